# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""State reports as bytes, from draft-li-idr-bgp-sr-policy-state-report and not from our codec.

Flags are the draft's letters, as in "DVI".
"""

from ipaddress import ip_address
from struct import pack, unpack, unpack_from

from . import wire
from .received import sub_tlvs

(POLICY_STATE, ACTIVE_PATH, POLICY_DOWN, PATH_STATE, PATH_DOWN, PATH_INACTIVE, PATH_INVALID,
 LIST_STATE, LIST_DOWN, LIST_INVALID) = range(100, 110)
SEGMENT_LIST = 128

DOWN_LETTERS = "BI" + "." * 29 + "U"
# The letters of each state from its highest bit down, and the sub-TLVs that it may hold.
STATES = {
    POLICY_STATE: ("AD", {"sid": ACTIVE_PATH, "down": POLICY_DOWN}),
    PATH_STATE: ("ADSBVI", {"down": PATH_DOWN, "inactive": PATH_INACTIVE, "invalid": PATH_INVALID}),
    LIST_STATE: ("ADV", {"down": LIST_DOWN, "invalid": LIST_INVALID}),
}


def _bits(letters, alphabet):
    return sum(1 << 31 - alphabet.index(letter) for letter in letters)


def _letters(value, alphabet):
    reserved, bits = unpack_from("!HI", value)
    letters = "".join(letter for letter in alphabet.replace(".", "")
                      if bits & _bits(letter, alphabet))
    assert (reserved, bits) == (0, _bits(letters, alphabet)), f"reserved bits in {value.hex()}"
    return letters


def _encode(field, value):
    if field == "down":
        return pack("!HI", 0, _bits(value, DOWN_LETTERS))
    if field == "sid":
        return pack("!HI", 0, value << 12) if isinstance(value, int) else (
            b"\x80\0" + wire.packed(value))
    return bytes([0, value])


def _decode(field, value):
    if field == "down":
        assert len(value) == 6
        return _letters(value, DOWN_LETTERS)
    if field == "sid":
        return str(ip_address(unpack("2x16s", value)[0])) if value[0] & 0x80 else (
            unpack("!2xI", value)[0] >> 12)
    reserved, code = value
    assert reserved == 0
    return code


def state(kind, flags="", **fields):
    """A state sub-TLV; the fields are those of STATES."""
    alphabet, kinds = STATES[kind]
    return wire.sub_tlv(kind, pack("!HI", 0, _bits(flags, alphabet)) + b"".join(
        wire.sub_tlv(kinds[field], _encode(field, value)) for field, value in fields.items()))


def _read_state(kind, container):
    alphabet, kinds = STATES[kind]
    (value,) = [value for found, value in container if found == kind]
    fields = {number: field for field, number in kinds.items()}
    return {"flags": _letters(value, alphabet)} | {
        fields[number]: _decode(fields[number], nested) for number, nested in sub_tlvs(value[6:])}


def read(update):
    """The states in an Update, or None if it is no report. Each is {"flags": ..., field: ...}."""
    if not update or not update.tunnel or POLICY_STATE not in dict(update.sub_tlvs):
        return None
    return {"policy": _read_state(POLICY_STATE, update.sub_tlvs),
            "path": _read_state(PATH_STATE, update.sub_tlvs),
            "lists": [_read_state(LIST_STATE, sub_tlvs(value[1:]))
                      for kind, value in update.sub_tlvs if kind == SEGMENT_LIST]}


def reflected(distinguisher, headend):
    """The distinguisher of a report that crosses a reflector."""
    return distinguisher ^ int(ip_address(headend)) * 2654435761 % 2**32
