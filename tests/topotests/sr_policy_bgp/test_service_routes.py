# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Service routes between bgpd and zebra, as far as no policy is installed."""

import pytest

from lib.srpolicy.plan import CONTROL, service
from lib.srpolicy.poll import expect, until

NEIGHBOR = CONTROL.ipv6(2)


@pytest.fixture
def prefixes(rig):
    yield service()
    rig.sender.withdraw_routes(service())
    expect(lambda: installed(rig), [])


def installed(rig):
    return [prefix for prefix in service()
            if rig.headend.ip_json(f"-{6 if ':' in prefix else 4} route show {prefix}")]


def test_colored_route_without_a_policy_takes_its_next_hop(rig, prefixes):
    rig.sender.announce_routes(prefixes, 100, (200, 3), 0, next_hop=NEIGHBOR)
    expect(lambda: installed(rig), list(prefixes))
    assert "SR-TE color" not in rig.bgpd.command("show bgp nexthop")


def test_colored_route_with_neither_policy_nor_next_hop_is_invalid(rig, prefixes):
    rig.sender.announce_routes(prefixes, (100, 2), next_hop="2001:db8:dead::1")
    expect(lambda: rig.bgpd.json(f"show bgp ipv6 unicast {prefixes[1]} json"),
           {"paths": [{"valid": False}]})


def test_restarted_zebra_gets_routes_and_next_hops_again(rig, prefixes):
    rig.headend.mgmtd.configure(f"ipv6 route 2001:db8:77::/48 {NEIGHBOR}")
    rig.sender.announce_routes(prefixes, 100, next_hop="2001:db8:77::1")
    expect(lambda: installed(rig), list(prefixes))
    rig.headend.restart("zebra")
    expect(lambda: installed(rig), list(prefixes))
    until(lambda: "bgp(" in rig.headend.zebra.command("show ipv6 nht 2001:db8:77::1"))
    rig.headend.mgmtd.configure(f"no ipv6 route 2001:db8:77::/48 {NEIGHBOR}")
    expect(lambda: installed(rig), [])


def test_pathds_end_takes_none_of_the_routes_that_wait_in_zebra(rig):
    def routes():
        return set(headend.zebra.json("show ip route bgp json"))

    headend, many = rig.headend, [f"10.200.{number}.0/24" for number in range(250)]
    with headend.zebra.stalled():
        rig.sender.announce_routes(many, next_hop=NEIGHBOR)
        expect(lambda: set(rig.bgpd.json("show bgp ipv4 unicast json")["routes"]), set(many))
        headend.pathd.kill()
    headend.start()
    expect(routes, set(many))
    rig.sender.withdraw_routes(many)
    expect(routes, set())
