# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The rules for single sub-TLVs: RFC 9830 2.4, RFC 9831, and the composite draft's 4."""

import pytest

from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD
from lib.srpolicy.poll import expect, matches

from .rig import LIST

SID = wire.packed(GOLD.sid())
BSID = wire.packed("2001:db8:b::1")
STRUCTURE = (1, 32, 16, 16, 0)
NOT_CONTENTS = ("tunnelEncapsulation", "age")


def in_list(kind, value):
    return wire.segment_list(wire.sub_tlv(kind, value))


def contents(rig, *sub_tlvs):
    """What bgpd reads from them, or None if it withdraws the route."""
    rig.sender.announce(300, *sub_tlvs)
    rig.settle()
    for path in rig.paths(300):
        assert path["usable"]
        return {key: value for key, value in path.items() if key not in NOT_CONTENTS}
    return None


# As the RFC has a sender write it, and with every bit set that a receiver must ignore.
RESERVED = {
    "preference": (wire.preference(7), wire.sub_tlv(12, b"\xff\xff\0\0\0\7")),
    "binding-sid": (wire.binding_sid(16), wire.sub_tlv(13, b"\x3f\xff\0\1\x0f\xff")),
    "srv6-binding-sid": (wire.srv6_binding_sid("2001:db8:b::1"),
                         wire.sub_tlv(20, b"\x1f\xff" + BSID)),
    "enlp": (wire.enlp(1), wire.sub_tlv(14, b"\xff\xff\1")),
    "unknown-enlp": (b"", wire.enlp(9)),
    "priority": (wire.priority(3), wire.sub_tlv(15, b"\3\xff")),
    "name": (wire.name("n"), wire.sub_tlv(129, b"\xffn")),
    "policy-name": (wire.policy_name("n"), wire.sub_tlv(130, b"\xffn")),
    "list": (LIST, wire.sub_tlv(128, b"\xff" + wire.segment(GOLD.sid()))),
    "weight": (wire.segment_list(weight=2), in_list(9, b"\xff\xff\0\0\0\2")),
    "list-id": (in_list(19, b"\0\0\0\0\0\2"), in_list(19, b"\xff\xff\0\0\0\2")),
    "path-label": (wire.segment_list(wire.path_segment(16)),
                   in_list(24, b"\xfe\xff\0\1\x0f\xff")),
    "reverse-list": (LIST + wire.reverse_list(wire.path_segment(16), 17), LIST + wire.sub_tlv(
        131, b"\xff" + wire.path_segment(16) + wire.segment(17))),
    "type-a": (wire.segment_list(16), in_list(1, b"\x1f\xff\0\1\1\0")),
    "type-b": (LIST, in_list(13, b"\x0f\xff" + SID)),
    "structure": (wire.segment_list(wire.segment(GOLD.sid(), structure=STRUCTURE)),
                  in_list(13, b"\x10\0" + SID + b"\0\1\xff\xff\x20\x10\x10\0")),
}


@pytest.mark.parametrize("name", RESERVED)
def test_reserved_bits_are_ignored(rig, name):
    clean, noisy = RESERVED[name]
    wanted = contents(rig, clean, LIST)
    assert wanted and contents(rig, noisy, LIST) == wanted


def test_reserved_bits_of_a_constituent_are_ignored(rig):
    noisy = wire.sub_tlv(126, b"\xff\xff\0\0\0\x64\0\0\0\1" + b"\1\2\x7f\xf9")
    wanted = contents(rig, wire.per_flow({1: 100}))
    assert wanted and contents(rig, noisy) == wanted


def test_weights_of_a_per_flow_path_are_ignored(rig):
    assert contents(rig, wire.constituent(100, 0, 1), wire.constituent(200, 0, 2))
    expect(lambda: rig.candidates(300), [{"constituents": [{"reason": "policy-missing"}] * 2}])


@pytest.mark.parametrize("make", [
    wire.preference, wire.priority, wire.enlp, lambda n: wire.binding_sid(16 * n),
    lambda n: wire.name(str(n)), lambda n: wire.policy_name(str(n)),
], ids=["preference", "priority", "enlp", "binding-sid", "name", "policy-name"])
def test_only_the_first_of_a_single_sub_tlv_counts(rig, make):
    first = contents(rig, make(1), LIST)
    assert contents(rig, make(1), make(2), LIST) == first != contents(rig, make(2), LIST)


def test_only_the_first_weight_counts(rig):
    second = wire.sub_tlv(9, bytes([0, 0, 0, 0, 0, 9]))
    assert contents(rig, wire.segment_list(second, 16, weight=2))["segmentLists"][0]["weight"] == 2


@pytest.mark.parametrize("nested, kind, lengths", [
    (False, 12, [6]), (False, 13, [2, 6, 18]), (False, 14, [3]), (False, 15, [2]),
    (False, 20, [18, 26]), (True, 9, [6]), (True, 1, [6]), (True, 13, [18, 26]),
    (True, 3, [6, 10]), (True, 4, [18, 22]), (True, 5, [10, 14]), (True, 6, [10, 14]),
    (True, 7, [42, 46]), (True, 8, [34, 38]), (True, 14, [18, 34, 42]), (True, 15, [42, 58, 66]),
    (True, 16, [34, 50, 58]), (True, 19, [6]), (True, 25, [6]),
])
def test_only_the_lengths_of_the_rfc_are_accepted(rig, nested, kind, lengths):
    for length in range(70):
        sub_tlv = in_list(kind, bytes(length)) if nested else wire.sub_tlv(kind, bytes(length))
        rig.sender.announce(1000 + length, sub_tlv, LIST)
    rig.settle()
    assert [color - 1000 for color in rig.colors()] == lengths


def number(kind, value):
    return wire.sub_tlv(kind, value.to_bytes(6))


def test_list_id_and_path_mtu_are_shown_and_the_first_counts(rig):
    wanted = {"segmentLists": [{"segmentListId": 4711, "pathMtu": 1400}]}
    sent = wire.segment_list(number(19, 4711), number(25, 1400), number(19, 1), number(25, 2), 16)
    assert matches(contents(rig, sent), wanted)
    expect(lambda: rig.candidates(300), [wanted])
    assert "ID 4711 path MTU 1400" in rig.headend.pathd.command("show sr-te policy detail")
    with rig.configured("sr-policy code-point path-mtu 77"):
        assert matches(contents(rig, wire.segment_list(number(19, 4711), number(77, 1400), 16)),
                       wanted)


@pytest.mark.parametrize("kind", [2, 10, 11, 12, 99])
@pytest.mark.parametrize("position", range(3))
def test_an_unknown_segment_is_never_skipped(rig, kind, position):
    segments = [GOLD.sid(), GOLD.sid()]
    segments.insert(position, wire.sub_tlv(kind, bytes(2) + SID))
    with rig.configured("sr-policy ignore-unknown"):
        assert contents(rig, wire.segment_list(*segments), LIST)
        expect(lambda: [found.get("reason") == "unknown-segment"
                        for path in rig.candidates(300) for found in path["segmentLists"]],
               [True, False])


def test_each_path_segment_is_checked_and_the_first_counts(rig):
    first = wire.path_segment(16)
    wanted = contents(rig, wire.segment_list(first, 17))
    assert wanted and contents(rig, wire.segment_list(first, wire.path_segment(18), 17)) == wanted
    for bad in (wire.sub_tlv(24, bytes(3)), wire.sub_tlv(24, bytes(10)), wire.path_segment(3)):
        assert not contents(rig, wire.segment_list(bad, 17))
        assert not contents(rig, wire.segment_list(first, bad, 17))


def test_a_reverse_list_directly_follows_its_list(rig):
    reverse = wire.reverse_list(wire.path_segment(16), 17)
    lists = contents(rig, LIST, reverse, LIST)["segmentLists"]
    assert ["reverse" in found for found in lists] == [True, False]
    for order in ((reverse, LIST), (LIST, wire.preference(7), reverse), (LIST, reverse, reverse)):
        assert not contents(rig, *order)


def test_every_segment_type_is_shown(rig):
    v4, v6 = ("192.0.2.1", "192.0.2.2"), ("2001:db8::1", "2001:db8::2")
    fields = {"C": v4[:1], "D": v6[:1], "E": (7, v4[0]), "F": v4, "G": (7, v6[0], 8, v6[1]),
              "H": v6, "I": v6[:1], "J": (7, v6[0], 8, v6[1]), "K": v6}
    segments = [wire.described_segment(letter, *values, sid=16 if letter < "I" else GOLD.sid())
                for letter, values in fields.items()]
    shown = contents(rig, wire.segment_list(16, GOLD.sid(), *segments))["segmentLists"][0]
    assert "".join(segment["type"] for segment in shown["segments"]) == "ABCDEFGHIJK"
    for segment, values in zip(shown["segments"][2:], fields.values()):
        assert all(value in segment.values() for value in values)


def test_meaning_is_for_pathd_to_judge(rig):
    too_long = wire.segment(GOLD.sid(), structure=(1, 64, 64, 64, 0))
    assert contents(rig, wire.binding_sid(3), wire.segment_list(too_long), wire.segment_list())
    expect(lambda: rig.candidates(300),
           [{"segmentLists": [{"reason": "bad-sid-structure"}, {"reason": "empty-list"}]}])
