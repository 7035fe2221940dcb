# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""zebra's tracked next hops follow the longest route that covers them, and no other."""

import random
import time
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


def test_a_first_sid_stays_resolved_while_its_route_is_replaced(net):
    """zebra has so much to do that a route's next version overtakes the kernel's answer."""
    def announce(metric):
        med = wire.attribute(wire.MED, metric.to_bytes(4, "big"), wire.OPTIONAL)
        for first in range(0, len(locators), 300):
            nlri = b"".join(map(wire.prefix_nlri, locators[first:first + 300]))
            speaker.send(wire.update(wire.mp_reach((2, 1), CONTROL.ipv6(2), nlri),
                                     wire.basic_attributes(), med))

    locators = [f"2001:db8:{0x1000 + number:x}::/48" for number in range(3000)]
    sids = {locator.replace("/48", "1"): locator for locator in locators[9::10]}
    chance, zebra = random.Random(1), net.headend.zebra
    with net.speaker() as speaker:
        announce(0)
        for color, sid in enumerate(sids, 1):
            speaker.announce(color, wire.segment_list(sid))
        expect(net.headend.tracked, sids)
        zebra.command("debug zebra nht")
        try:
            for metric in range(1, 31):
                announce(metric)
                time.sleep(chance.random() / 10)
            expect(lambda: zebra.json(f"show ipv6 route {locators[-1]} json"),
                   {locators[-1]: [{"metric": 30, "installed": True}]})
        finally:
            zebra.command("no debug zebra nht")
        log = zebra.log()
        assert "::1/128: NH resolved" in log
        assert log.count("::1/128: NH has become unresolved") == 0
    expect(net.headend.policies, [])
    expect(lambda: net.headend.ip_json("-6 route show protocol bgp"), [])
