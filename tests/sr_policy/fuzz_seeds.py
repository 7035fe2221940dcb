# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes a parser's first inputs for the fuzzer. usage: fuzz_seeds.py PARSER FOLDER"""

import sys
from pathlib import Path

from srpolicy import wire

SID, NODE = "2001:db8:100::1", "192.0.2.1"
STRUCTURE = (48, 32, 16, 16, 0)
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
# An octet for the kind of record, then zeros: the fuzzer soon finds the few fields that matter.
RECORDS = [bytes([kind]) + bytes(200) for kind in range(6)]
SEEDS = {
    "attribute": [wire.tunnel(path) for path in PATHS],
    "nlri": [wire.policy_nlri(100, endpoint) * 2 for endpoint in (SID, NODE)],
    "record": RECORDS,
}

for number, seed in enumerate(SEEDS[sys.argv[1]]):
    Path(sys.argv[2], str(number)).write_bytes(seed)
