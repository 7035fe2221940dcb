# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Encodes SAFI 73 and service routes, from the specifications and apart from the product's codec.

Everything is bytes, so a test can put anything anywhere.
"""

from ipaddress import ip_address, ip_network
from struct import pack

IPV4_UNICAST, IPV6_UNICAST = (1, 1), (2, 1)
IPV4_SR_POLICY, IPV6_SR_POLICY = (1, 73), (2, 73)
IPV4_VPN, IPV6_VPN = (1, 128), (2, 128)

ORIGIN, AS_PATH, NEXT_HOP, MED, LOCAL_PREF = 1, 2, 3, 4, 5
COMMUNITIES, ORIGINATOR_ID, CLUSTER_LIST, MP_REACH, MP_UNREACH = 8, 9, 10, 14, 15
EXTENDED_COMMUNITIES, TUNNEL_ENCAPSULATION, PREFIX_SID = 16, 23, 40
NO_ADVERTISE = 0xFFFFFF02

WELL_KNOWN, OPTIONAL, OPTIONAL_TRANSITIVE, EXTENDED_LENGTH = 0x40, 0x80, 0xC0, 0x10
# Block, node, function, argument, and the length and offset of the transposition.
UNTRANSPOSED = (32, 16, 16, 0, 0, 0)
SEGMENT_TYPES = dict(C=3, D=4, E=5, F=6, G=7, H=8, I=14, J=15, K=16)


def packed(address):
    return ip_address(address).packed


def afi(address):
    """Of an address or a prefix."""
    return 2 if ":" in address else 1


def flags(*bits):
    """An octet, from its highest bit down."""
    return sum(0x80 >> position for position, bit in enumerate(bits) if bit)


def tlv(kind, value=b""):
    """RFC 9552 5.1: BGP-LS has two octets for each of type and length."""
    return pack("!HH", kind, len(value)) + value


def sub_tlv(kind, value):
    """RFC 9012 2: types from 128 have a length of two octets."""
    return pack("!BH" if kind >= 128 else "!BB", kind, len(value)) + value


def tunnel(*sub_tlvs, kind=15):
    """The value of attribute 23."""
    value = b"".join(sub_tlvs)
    return pack("!HH", kind, len(value)) + value


# Sub-TLVs of a candidate path: RFC 9830 2.4, and the composite draft


def preference(value):
    return sub_tlv(12, pack("!HI", 0, value))


def priority(value):
    return sub_tlv(15, bytes([value, 0]))


def enlp(value):
    return sub_tlv(14, bytes([0, 0, value]))


def _name(kind, text):
    return sub_tlv(kind, b"\0" + (text.encode() if isinstance(text, str) else text))


def name(text):
    return _name(129, text)


def policy_name(text):
    return _name(130, text)


def _sid(sid):
    """A label is a number, and an SRv6 SID is text."""
    if sid is None:
        return b""
    return pack("!I", sid << 12) if isinstance(sid, int) else packed(sid)


def _structure(structure):
    """(behaviour, block, node, function, argument), or None."""
    return pack("!HxxBBBB", *structure) if structure else b""


def binding_sid(sid=None, specified_only=False, drop=False):
    return sub_tlv(13, bytes([flags(specified_only, drop), 0]) + _sid(sid))


def srv6_binding_sid(sid="::", specified_only=False, drop=False, structure=None):
    return sub_tlv(20, bytes([flags(specified_only, drop, structure), 0]) + packed(sid)
                   + _structure(structure))


def constituent(color, weight=1, forwarding_class=None, drop=False, kind=126):
    nested = b"" if forwarding_class is None else bytes([1, 2, flags(drop), forwarding_class])
    return sub_tlv(kind, pack("!HII", 0, color, weight) + nested)


def per_flow(colors, drop=()):
    """Constituents from {class: colour}; the classes in drop have the D flag."""
    return b"".join(constituent(color, 1, number, number in drop)
                    for number, color in colors.items())


def segment_list(*segments, weight=None, kind=128):
    """Each segment is a label, an SRv6 SID, or an encoded sub-TLV."""
    parts = [] if weight is None else [sub_tlv(9, pack("!HI", 0, weight))]
    parts += [item if isinstance(item, bytes) else segment(item) for item in segments]
    return sub_tlv(kind, b"\0" + b"".join(parts))


def reverse_list(*segments, kind=131):
    return segment_list(*segments, kind=kind)


def segment(sid, verify=False, structure=None):
    """Type A or B."""
    return sub_tlv(1 if isinstance(sid, int) else 13,
                   bytes([flags(verify, 0, 0, structure), 0]) + _sid(sid) + _structure(structure))


def described_segment(letter, *fields, sid=None, algorithm=None, verify=False, structure=None):
    """Types C to K (RFC 9831). The fields are addresses and interface ids, in wire order."""
    head = bytes([flags(verify, algorithm is not None, sid is not None, structure), algorithm or 0])
    body = b"".join(pack("!I", item) if isinstance(item, int) else packed(item) for item in fields)
    return sub_tlv(SEGMENT_TYPES[letter], head + body + _sid(sid) + _structure(structure))


def path_segment(sid=None, flag_bits=0, structure=None, kind=24):
    return sub_tlv(kind, bytes([flag_bits, 0]) + _sid(sid) + _structure(structure))


# NLRI


def policy_nlri(color, endpoint, distinguisher=1):
    body = pack("!II", distinguisher, color) + packed(endpoint)
    return bytes([8 * len(body)]) + body


def prefix_nlri(prefix, before=b""):
    network = ip_network(prefix)
    return (bytes([8 * len(before) + network.prefixlen]) + before
            + network.network_address.packed[:(network.prefixlen + 7) // 8])


def vpn_nlri(prefix, label=3, distinguisher=(65000, 1)):
    return prefix_nlri(prefix, (label << 4 | 1).to_bytes(3) + pack("!HHI", 0, *distinguisher))


# Path attributes


def attribute(kind, value, flag_bits=OPTIONAL_TRANSITIVE):
    if len(value) > 255 or flag_bits & EXTENDED_LENGTH:
        return pack("!BBH", flag_bits | EXTENDED_LENGTH, kind, len(value)) + value
    return pack("!BBB", flag_bits, kind, len(value)) + value


def basic_attributes(as_path=(), local_pref=100):
    """ORIGIN, AS_PATH with four-octet numbers, and LOCAL_PREF unless it is None."""
    path = pack(f"!BB{len(as_path)}I", 2, len(as_path), *as_path) if as_path else b""
    result = attribute(ORIGIN, b"\0", WELL_KNOWN) + attribute(AS_PATH, path, WELL_KNOWN)
    if local_pref is not None:
        result += attribute(LOCAL_PREF, pack("!I", local_pref), WELL_KNOWN)
    return result


def communities(*values):
    return attribute(COMMUNITIES, pack(f"!{len(values)}I", *values))


def extended_communities(*values):
    return attribute(EXTENDED_COMMUNITIES, b"".join(values)) if values else b""


def route_target(administrator, number=0):
    """The administrator is a BGP identifier, or a two-octet AS number."""
    if isinstance(administrator, int):
        return pack("!BBHI", 0, 2, administrator, number)
    return b"\x01\x02" + packed(administrator) + pack("!H", number)


def color_community(color, color_only=0):
    return pack("!BBHI", 3, 11, color_only << 14, color)


def service_sid(sid, behavior=20, structure=UNTRANSPOSED):
    """A Prefix-SID attribute with an SRv6 L3 service (RFC 9252)."""
    information = (b"\0" + packed(sid) + pack("!BHB", 0, behavior, 0)
                   + pack("!BH6B", 1, 6, *structure))
    service = b"\0" + pack("!BH", 1, len(information)) + information
    return attribute(PREFIX_SID, pack("!BH", 5, len(service)) + service)


def mp_reach(family, next_hop, nlri):
    hop = next_hop if isinstance(next_hop, bytes) else packed(next_hop)
    if family[1] == 128:
        hop = bytes(8) + hop
    return attribute(MP_REACH, pack("!HBB", *family, len(hop)) + hop + b"\0" + nlri, OPTIONAL)


def mp_unreach(family, nlri=b""):
    return attribute(MP_UNREACH, pack("!HB", *family) + nlri, OPTIONAL)


# Messages


def message(kind, body=b""):
    return b"\xff" * 16 + pack("!HB", 19 + len(body), kind) + body


def update(*attributes, nlri=b"", withdrawn=b""):
    joined = b"".join(attributes)
    return message(2, pack("!H", len(withdrawn)) + withdrawn + pack("!H", len(joined)) + joined
                   + nlri)


# Capabilities


def capability(code, value=b""):
    return bytes([code, len(value)]) + value


def extended_messages():
    return capability(6)


def extended_next_hop(*families):
    return capability(5, b"".join(pack("!HHH", *family, 2) for family in families))


def add_path(*families, mode=3):
    """Mode 1 receives, 2 sends, 3 does both."""
    return capability(69, b"".join(pack("!HBB", *family, mode) for family in families))


def graceful_restart(*families, seconds=120, restarted=False, forwarding=True):
    return capability(64, pack("!H", restarted << 15 | seconds) + b"".join(
        pack("!HBB", *family, flags(forwarding)) for family in families))


def long_lived_graceful_restart(*families, seconds=3600):
    return capability(71, b"".join(pack("!HBB", *family, 0x80) + seconds.to_bytes(3)
                                   for family in families))
