# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""zebra's tracked next hops follow the longest route that covers them, and no other."""

import random
from ipaddress import ip_address, ip_network

from lib.srpolicy import wire
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.poll import expect

SIDS = [f"2001:db8:7{block}:{node}::{function}"
        for block in (0, 1) for node in (2, 3) for function in (1, 2)]
PREFIXES = sorted({ip_network(f"{sid}/{length}", strict=False)
                   for sid in SIDS[:5] for length in (47, 48, 64, 128)})


def test_first_sids_follow_routes_that_come_and_go_in_any_order(net):
    def resolved():
        return {sid: prefix for sid, prefix in net.headend.tracked().items() if sid in SIDS}.items()

    def longest(sid):
        covering = [prefix for prefix in present if ip_address(sid) in prefix]
        return str(max(covering, key=lambda prefix: prefix.prefixlen)) if covering else None

    def toggle(prefixes):
        net.headend.mgmtd.configure("\n".join(
            f"{'no ' * (prefix in present)}ipv6 route {prefix} {CONTROL.ipv6(2)}"
            for prefix in prefixes))
        present.symmetric_difference_update(prefixes)
        expect(resolved, {sid: longest(sid) for sid in SIDS}.items())

    chance, present = random.Random(1), set()
    with net.speaker() as speaker:
        speaker.announce(1, *(wire.segment_list(sid) for sid in SIDS))
        try:
            for _ in range(20):
                toggle(chance.sample(PREFIXES, chance.randint(1, 3)))
        finally:
            toggle(sorted(present))
    expect(net.headend.policies, [])
