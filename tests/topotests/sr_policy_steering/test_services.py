# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Service SIDs and labels: which policies can carry them, and egresses that die."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, ENDPOINT, GOLD, IGP, SILVER
from lib.srpolicy.poll import expect, until

from .example import ROUTES

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

BLUE = (ASN, 1)
DEAD = "2001:db8:dead::1"


def validity(net):
    routes = net.headend.bgpd.json("show bgp vrf blue ipv6 unicast json")["routes"]
    return [bool(path.get("valid")) for path in routes.get(ROUTES[1], [])]


def test_a_unicast_route_has_its_service_sid_after_the_list(controller, probe):
    controller.announce_routes(ROUTES, 100, sid=IGP.sid(9))
    controller.announce(100, wire.segment_list(GOLD.end()))
    probe.expect(ROUTES, "gold", [GOLD.end(), IGP.sid(9)])
    controller.withdraw(100)
    probe.expect(ROUTES, "igp", [IGP.sid(9)])


def test_a_label_without_an_lsp_needs_an_mpls_policy(net, controller, probe):
    controller.announce(100, wire.segment_list(GOLD.sid()))
    expect(lambda: net.headend.policy(100), {"installed": True})
    # The first has the next hop resolved before the second comes.
    controller.announce_routes(ROUTES[:1], 100, target=BLUE, label=16020)
    until(lambda: f"{ENDPOINT} valid" in net.headend.bgpd.command("show bgp nexthop"))
    controller.announce_routes(ROUTES[1:], 100, target=BLUE, label=16020)
    for _ in range(2):
        expect(lambda: validity(net), [False])
        expect(lambda: list(net.headend.zebra.json("show ip route vrf blue bgp json")), [])
        controller.announce(100, wire.segment_list(GOLD.label))
        probe.expect(ROUTES, "gold", [GOLD.label, 16020], origin=net.tenant)
        controller.announce(100, wire.segment_list(GOLD.sid()))


def test_an_unreachable_service_sid_needs_an_srv6_policy(net, controller):
    controller.announce_routes(ROUTES, 100, target=BLUE, sid=DEAD)
    for segment, valid in ((GOLD.end(), True), (GOLD.label, False), (GOLD.end(), True)):
        controller.announce(100, wire.segment_list(segment))
        expect(lambda: validity(net), [valid])


def test_a_vpn_site_leaves_an_egress_whose_sid_goes(net, controller, other, probe):
    """The first egress's policy ends at a transit node, and so outlives it."""
    first, second = SILVER.sid(9), IGP.sid(9)
    controller.announce(100, wire.segment_list(GOLD.end()))
    for prefix in ROUTES:
        controller.send(wire.update(
            wire.mp_reach((wire.afi(prefix), 128), ENDPOINT, wire.vpn_nlri(prefix, 3, (ASN, 2))),
            controller.basic_attributes(200), wire.service_sid(first),
            wire.extended_communities(wire.color_community(100), wire.route_target(*BLUE))))
    other.announce_routes(ROUTES, next_hop="2001:db8::2", target=BLUE, sid=second)
    for _ in range(2):
        probe.expect(ROUTES, "gold", [GOLD.end(), first], origin=net.tenant)
        net.set_route(SILVER, False)
        probe.expect(ROUTES, "igp", [second], origin=net.tenant)
        assert net.headend.policy(100)["valid"] and validity(net) == [True, True]
        net.set_route(SILVER, True)
