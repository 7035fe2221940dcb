# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Writes a parser's first inputs for the fuzzer. usage: fuzz_seeds.py PARSER FOLDER"""

import sys
from pathlib import Path
from struct import pack

from srpolicy import pce, wire
from srpolicy.wire import tlv

SID, NODE = "2001:db8:100::1", "192.0.2.1"
STRUCTURE = (48, 32, 16, 16, 0)
SETUP_TYPE = bytes([0, 0, 0, 1, 1, 0, 0, 0])
PATHS = [
    wire.preference(70) + wire.name("pf300") + wire.per_flow({1: 100, 2: 200}, drop=[2]),
    wire.priority(5) + wire.policy_name("p") + wire.constituent(100, 3) + wire.constituent(200),
    wire.enlp(1) + wire.binding_sid(1000) + wire.segment_list(
        16001, wire.described_segment("C", NODE, sid=16002, algorithm=128),
        wire.described_segment("G", 1, SID, 2, SID), weight=2),
    wire.srv6_binding_sid(SID, structure=STRUCTURE)
    + wire.segment_list(wire.path_segment(SID), wire.segment(SID, structure=STRUCTURE),
                        wire.described_segment("K", SID, SID, sid=SID))
    + wire.reverse_list(wire.path_segment(SID), SID),
    wire.sub_tlv(100, bytes(6)) + wire.sub_tlv(103, bytes(6))
    + wire.segment_list(wire.sub_tlv(107, bytes(6)), SID),
]
ADDRESS = b"\x10" + wire.packed(SID)
KEY = pack("!I", 100) + ADDRESS
LABEL = pack("!BI", 1, 16001)
STACK = bytes([1, 2, 0, 0, 0]) + 2 * LABEL
COLORS = b"\1" + 2 * ADDRESS + pack("!IB", 100, 2)
PREFIX = ADDRESS + b"\x20"
# In the order of enum record_kind. Zeros stand in for the fields that may be anything.
RECORDS = [
    bytes(4) + KEY + bytes(200),
    KEY + bytes(9) + b"\1" + LABEL + pack("!HBBI", 1, 0, 0xFF, 1) + STACK,
    KEY + bytes(4) + b"\0\2no",
    KEY + 2 * LABEL + b"\0",
    PREFIX + bytes(3) + COLORS + b"\1" + ADDRESS + KEY + LABEL,
    bytes(76) + PREFIX + bytes([4, 240, 0, 0, 0, 8]) + pack("!I", 1) + b"\0\4eth0"
    + 2 * PREFIX + bytes(18) + pack("!I", 1) + LABEL,
    pack("!IBIBI", 1, 1, 300, 3, 0) + ADDRESS + 2 * STACK,
    bytes(8) + ADDRESS + bytes(6) + LABEL,
    COLORS,
    bytes(4) + b"\0\4blue" + ADDRESS,
]
UP, WHOLE, FIRST, MIDDLE, LAST = 0, 2, 3, 4, 5
VERSION = b"\4"
ECHO = bytes([1, 24]) + bytes(22)
UDP = pack("!4H", 3785, 49152, 32, 0)
TEST = UDP + b"\2" + bytes(23)
IPV4 = pack("!BxH5xB2x", 0x45, 1460, 17) + 2 * wire.packed(NODE)


def ipv6(protocol):
    return pack("!B3xHBB", 0x60, 1460, protocol, 64) + 2 * wire.packed(SID)


def too_big(quote):
    return pack("!B3xI", 2, 1400) + quote


def expired(quote):
    return pack("!B7x", 3) + quote


def frame(kind, data=b""):
    return bytes([2 + len(data), 0, kind]) + data


def conversation(kind, record):
    batch = pack("!BI", kind, len(record)) + record
    return (frame(UP, VERSION) + frame(WHOLE, batch) + frame(FIRST, batch[:3])
            + frame(MIDDLE, batch[3:9]) + frame(LAST, batch[9:]))


SEEDS = {
    "attribute": [wire.tunnel(path) for path in PATHS],
    "nlri": [wire.policy_nlri(100, endpoint) * 2 for endpoint in (SID, NODE)],
    "record": [bytes([kind]) + record for kind, record in enumerate(RECORDS)],
    "channel": [conversation(*entry) for entry in enumerate(RECORDS)],
    "reply": [ECHO, bytes([0x20, 0xC0, 3, 24]) + bytes(20), b"\x45" + bytes(19) + UDP + ECHO,
              b"\x60" + bytes(39) + bytes([17, 2, 4]) + bytes(21) + UDP + ECHO,
              bytes([0x60, 0, 0, 0, 0, 56, 43]) + bytes(33) + bytes([17, 2, 4, 1]) + bytes(22)
              + (7784).to_bytes(2) + bytes(28)],
    "oam": [bytes(44) + pack("!BBH", 0x80, 9, 16) + bytes(16) + pack("!BBH", 0x80, 1, 2) + bytes(2),
            too_big(ipv6(43) + bytes([41, 2, 4]) + bytes(21) + ipv6(17) + TEST),
            IPV4[:9] + b"\1" + IPV4[10:] + b"\x0b" + bytes(7) + IPV4 + TEST,
            bytes(5) + RECORDS[6], bytes(10) + 2 * ADDRESS + b"\0\2no"],
    "pcep": [bytes([pce.INITIATE]) + pce.request(1) + pce.pcep_object(kind, body) for kind, body in
             [(7, bytes([36, 12, 0x10, 1]) + bytes(8)), (34, pack("!III", 9, 0x10004, 100)),
              *((32, bytes(4) + pce.tlv(number, bytes(8))) for number in (4, 17, 21, 34, 61)),
              (32, bytes(4) + pce.tlv(34, SETUP_TYPE + pce.tlv(34, SETUP_TYPE))),
              (32, bytes(4) + pce.tlv(34, SETUP_TYPE + pack("!HHI", 17, 200, 0)))]],
    "link-state": [
        pack("!BQ", 9, 7) + tlv(256, tlv(512, bytes(4)) + tlv(1029, wire.packed(SID)))
        + tlv(554, b"\2" + bytes(3) + wire.packed(NODE) + bytes(16)),
        tlv(1201, bytes(12)) + tlv(1202, bytes(8)) + tlv(1203, b"path") + tlv(1213, b"policy")
        + tlv(1212, bytes(4) + 2 * wire.packed(SID)),
        tlv(1204, bytes(8) + tlv(1208, b"\0\1" + bytes(6)) + tlv(1210, bytes(4))
            + tlv(1215, bytes(12))),
        tlv(1205, bytes(12) + tlv(1206, b"\2\0\xf8\0" + wire.packed(SID) + b"\0")
            + tlv(1206, b"\3" + bytes(12)) + tlv(1207, bytes(16)) + tlv(1217, bytes(4)))],
    "icmp": [too_big(ipv6(4) + IPV4), too_big(ipv6(41) + ipv6(17)),
             expired(ipv6(4) + IPV4), expired(ipv6(41) + ipv6(17)),
             too_big(ipv6(43) + bytes([41, 2, 4]) + bytes(21) + ipv6(58) + b"\x80")],
}

for number, seed in enumerate(SEEDS[sys.argv[1]]):
    Path(sys.argv[2], str(number)).write_bytes(seed)
