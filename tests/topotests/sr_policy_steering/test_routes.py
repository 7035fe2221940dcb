# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Which routes go into which policy (RFC 9256 8)."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, ENDPOINT, ENDPOINT_V4, GOLD, IGP, SILVER, service
from lib.srpolicy.poll import expect

from .example import (EXAMPLE, ROUTES, VIA_GOLD, VIA_SILVER, announce_children, announce_example,
                      announce_parent)

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

BLUE = (ASN, 1)
MULTI_EXIT_DISC = 4
SERVICE_SID = IGP.sid(9)


def test_the_highest_color_with_a_valid_policy_steers(net, controller, probe):
    announce_children(controller)
    controller.announce_routes(ROUTES, 200, 900, 100)
    probe.expect(ROUTES, "silver", [SILVER.sid()])
    net.set_route(SILVER, False)
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    net.set_route(SILVER, True)
    probe.expect(ROUTES, "silver", [SILVER.sid()])
    controller.announce_routes(ROUTES, 100)
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    controller.announce_routes(ROUTES)
    probe.expect(ROUTES, "igp")


def test_color_only_bits_widen_the_match_in_the_order_of_the_rfc(controller, probe):
    endpoints = [ENDPOINT, "::", "0.0.0.0", "2001:db8::9", "192.0.2.9"]
    reach = {0: 1, 1: 3, 2: 5, 3: 1}
    for bits in reach:
        controller.announce_routes(service(bits), (100, bits))
    for number, endpoint in enumerate(endpoints, 1):
        controller.announce(100, wire.segment_list(GOLD.sid(number)), endpoint=endpoint)
    for number, endpoint in enumerate(endpoints, 1):
        for bits, last in reach.items():
            probe.expect(service(bits), *(("gold", [GOLD.sid(number)]) if number <= last
                                          else ("igp",)))
        controller.withdraw(100, endpoint)


def test_a_policy_stands_in_for_a_route_to_the_next_hop(controller, probe):
    controller.announce_routes(ROUTES, 100, next_hop="2001:db8:dead::1")
    controller.announce(100, wire.segment_list(GOLD.sid()), endpoint="2001:db8:dead::1")
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    controller.withdraw(100, "2001:db8:dead::1")
    probe.expect(ROUTES, "drop")


def test_drop_upon_invalid_keeps_traffic_off_the_igp(net, controller, probe):
    controller.announce_routes(ROUTES, 100)
    controller.announce(100, wire.binding_sid(drop=True), wire.segment_list(GOLD.sid()))
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    net.set_route(GOLD, False)
    expect(lambda: net.headend.policy(100), {"valid": False, "dropping": True, "installed": True})
    probe.expect(ROUTES, "drop")
    controller.withdraw(100)
    probe.expect(ROUTES, "igp")


def test_each_path_of_a_multipath_route_has_its_own_policy(controller, other, probe):
    controller.announce(100, wire.segment_list(GOLD.sid()))
    controller.announce(200, wire.segment_list(SILVER.sid()), endpoint="2001:db8::2")
    controller.announce_routes(ROUTES, 100)
    other.announce_routes(ROUTES, 200, next_hop="2001:db8::2")
    probe.expect_shares(ROUTES, {(GOLD.sid(),): 1 / 2, (SILVER.sid(),): 1 / 2})
    controller.withdraw(100)
    probe.expect_shares(ROUTES, {(): 1 / 2, (SILVER.sid(),): 1 / 2})


def test_a_route_map_color_wins_over_the_community(net, controller, probe):
    announce_children(controller)
    with net.route_map("set sr-te color 100"):
        controller.announce_routes(ROUTES, 200)
        probe.expect(ROUTES, "gold", [GOLD.sid()])


def test_static_routes_with_a_color_are_steered(controller, probe, static):
    static(f"ip route {ROUTES[0]} {ENDPOINT_V4} color 300",
           f"ipv6 route {ROUTES[1]} {ENDPOINT} color 300")
    for endpoint in (ENDPOINT, ENDPOINT_V4):
        announce_children(controller, endpoint)
        announce_parent(controller, endpoint=endpoint)
    probe.expect_classes(ROUTES, EXAMPLE)


def test_a_policy_stands_in_for_a_route_to_a_static_routes_gateway(controller, probe, static):
    gateway, prefixes = "2001:db8:dead::1", [service(number)[1] for number in range(2)]
    static(f"ipv6 route {prefixes[0]} {gateway} color 100")
    controller.announce(100, wire.segment_list(GOLD.sid()), endpoint=gateway)
    probe.expect(prefixes[:1], "gold", [GOLD.sid()])
    static(f"ipv6 route {prefixes[1]} {gateway} color 100")
    probe.expect(prefixes, "gold", [GOLD.sid()])
    controller.withdraw(100, gateway)
    probe.expect(prefixes, "drop")


def test_any_endpoint_means_a_valid_policy_before_one_that_drops(controller, probe):
    controller.announce_routes(ROUTES, (100, 2))
    controller.announce(100, wire.binding_sid(drop=True), wire.segment_list("2001:db8:dead::1"),
                        endpoint="2001:db8::8")
    probe.expect(ROUTES, "drop")
    controller.announce(100, wire.segment_list(GOLD.sid()), endpoint="2001:db8::9")
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    controller.withdraw(100, "2001:db8::9")
    probe.expect(ROUTES, "drop")


def test_a_route_that_resolves_over_a_steered_route_is_steered(controller, probe, static):
    announce_example(controller)
    controller.announce_routes(service(1), next_hop="2001:db8:5e::1")
    static(f"ipv6 route {service(2)[1]} 2001:db8:5e::1")
    for ways in (EXAMPLE, {2: VIA_SILVER}):
        probe.expect_classes([*service(1), service(2)[1]], ways)
        controller.withdraw(100)


def test_show_ip_route_names_the_policy(net, controller, probe):
    controller.announce(100, wire.policy_name("premium"), wire.segment_list(GOLD.sid()))
    controller.announce_routes(ROUTES, 100)
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    for family, prefix in zip(("ip", "ipv6"), ROUTES):
        expect(lambda: net.headend.zebra.json(f"show {family} route {prefix} json")[prefix],
               [{"srPolicies": [{"color": 100, "endpoint": ENDPOINT, "name": "premium"}]}])
        assert "premium" in net.headend.zebra.command(f"show {family} route")


def test_a_vpn_route_has_its_service_sid_after_the_list(net, controller, probe):
    controller.announce_routes(ROUTES, 100, target=BLUE, sid=SERVICE_SID)
    controller.announce_routes(service(1), 100, target=BLUE, sid=IGP.sid(8))
    controller.announce(100, wire.segment_list(GOLD.end()))
    probe.expect(ROUTES, "gold", [GOLD.end(), SERVICE_SID], origin=net.tenant)
    probe.expect(service(1), "gold", [GOLD.end(), IGP.sid(8)], origin=net.tenant)
    probe.expect(ROUTES, "drop")
    controller.withdraw(100)
    probe.expect(ROUTES, "igp", [SERVICE_SID], origin=net.tenant)


def test_a_vpn_route_keeps_its_service_sid_in_every_class(net, controller, probe):
    routes = (*ROUTES, "0.0.0.0/0", "::/0")
    controller.announce_routes(routes, 300, target=BLUE, sid=SERVICE_SID)
    controller.announce(100, wire.segment_list(GOLD.end()))
    controller.announce(200, wire.segment_list(SILVER.end()))
    announce_parent(controller)
    ways = {1: ("gold", GOLD.end(), SERVICE_SID), 2: ("silver", SILVER.end(), SERVICE_SID)}
    for options in (dict(origin=net.tenant), dict(origin=net.headend, device="blue")):
        probe.expect_classes((*ROUTES, *service(1)), ways, ("igp", SERVICE_SID), **options)


def test_a_vpn_route_has_its_label_after_the_list(net, controller, probe):
    controller.announce_routes(ROUTES, 300, target=BLUE, label=16020)
    controller.announce(300, wire.segment_list(GOLD.label))
    probe.expect(ROUTES, "gold", [GOLD.label, 16020], origin=net.tenant)

    controller.announce(100, wire.segment_list(GOLD.label))
    controller.announce(200, wire.segment_list(SILVER.label))
    controller.announce(300, wire.per_flow({0: 100, 1: 200}))
    probe.expect(ROUTES, "silver", [SILVER.label, 16020], origin=net.tenant, dscp=8)
    probe.expect(ROUTES, "gold", [GOLD.label, 16020], origin=net.tenant)
    # The IGP has no LSP for it, and its neighbor would take the label for one of its own.
    probe.expect(ROUTES, "drop", origin=net.tenant, dscp=16)


def test_a_colored_route_before_its_policy_is_steered_when_that_comes(controller, probe):
    controller.announce_routes(ROUTES, 100)
    probe.expect(ROUTES, "igp")
    announce_children(controller)
    probe.expect_classes(ROUTES, {}, default=VIA_GOLD)


def test_a_change_that_the_kernel_need_not_hear_leaves_the_next_hops_in_the_fib(net, controller):
    controller.announce(100, wire.segment_list(GOLD.sid()))
    for metric in (1, 2, 3):
        med = wire.attribute(MULTI_EXIT_DISC, metric.to_bytes(4), wire.OPTIONAL)
        controller.announce_routes(ROUTES, 100, attributes=med)
        for family, prefix in zip(("ip", "ipv6"), ROUTES):
            expect(lambda: net.headend.zebra.json(f"show {family} route bgp json"), {prefix: [{
                "metric": metric, "installed": True, "queued": None, "srPolicies": [{"color": 100}],
                "nexthops": [{"recursive": True}, {"fib": True}]}]})
