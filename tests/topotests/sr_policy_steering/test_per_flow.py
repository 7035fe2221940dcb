# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Per-flow policies from BGP steer IPv4 and IPv6 packets by class."""

from itertools import permutations

import pytest
from lib.srpolicy import kernel, wire
from lib.srpolicy.plan import ENDPOINT, ENDPOINT_V4, GOLD, SILVER, service
from lib.srpolicy.poll import expect, until

from .example import (DROPPED, EXAMPLE, ROUTES, VIA_GOLD, VIA_IGP, VIA_SILVER, announce_children,
                      announce_example, announce_parent)

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]


def test_classes_take_their_children_and_the_rest_the_igp(net, controller, probe):
    announce_example(controller)
    probe.expect_classes(ROUTES, EXAMPLE)
    expect(lambda: net.headend.pathd.json("show sr-te policy summary json"), {"installed": 3})
    assert [path["name"] for path in net.headend.policy(300)["candidatePaths"]] == ["pf300"]


def test_an_ipv4_endpoint_steers_alike(controller, probe):
    announce_children(controller, ENDPOINT_V4)
    announce_parent(controller, endpoint=ENDPOINT_V4)
    controller.announce_routes(ROUTES[:1], 300, next_hop=ENDPOINT_V4)
    probe.expect_classes(ROUTES[:1], EXAMPLE)


@pytest.mark.parametrize("fault", ["set_route", "set_link"])
@pytest.mark.parametrize("drop, fallback", [((), VIA_IGP), ((1,), DROPPED)], ids=["D=0", "D=1"])
def test_a_failed_child_falls_back_and_returns(net, controller, probe, fault, drop, fallback):
    announce_example(controller, drop)
    probe.expect_classes(ROUTES, EXAMPLE)
    getattr(net, fault)(GOLD, False)
    probe.expect_classes(ROUTES, {1: fallback, 2: VIA_SILVER})
    if drop:
        # A missing route drops packets too, so ask whether the policy meant to.
        until(lambda: "first-sid-unresolved" in str(net.headend.policy(100)), "the child's reason")
        probe.expect_classes(ROUTES, {1: fallback, 2: VIA_SILVER})
    getattr(net, fault)(GOLD, True)
    probe.expect_classes(ROUTES, EXAMPLE)


def test_a_withdrawn_child_falls_back_and_returns(controller, probe):
    announce_example(controller, drop=[2])
    probe.expect_classes(ROUTES, EXAMPLE)
    controller.withdraw(200)
    probe.expect_classes(ROUTES, {1: VIA_GOLD, 2: DROPPED})
    announce_children(controller)
    probe.expect_classes(ROUTES, EXAMPLE)


def test_every_order_of_arrival_forwards_alike(net, controller, probe):
    """Each order has its own endpoint. A round of arrivals takes effect before the next begins."""
    orders = list(permutations(("routes", 300, 100, 200)))
    contents = {100: wire.segment_list(GOLD.sid()), 200: wire.segment_list(SILVER.sid()),
                300: wire.per_flow({1: 100, 2: 200})}

    def arrived(turn):
        known = {(policy["color"], policy["endpoint"]) for policy in net.headend.policies()}
        routes = net.headend.zebra.json("show ipv6 route bgp json")
        return all(service(n)[1] in routes if order[turn] == "routes"
                   else (order[turn], f"{ENDPOINT}{n:02}") in known
                   for n, order in enumerate(orders))

    for turn in range(4):
        for n, order in enumerate(orders):
            endpoint = f"{ENDPOINT}{n:02}"
            if order[turn] == "routes":
                controller.announce_routes(service(n), 300, next_hop=endpoint)
            else:
                controller.announce(order[turn], contents[order[turn]], endpoint=endpoint)
        until(lambda: arrived(turn), f"arrival {turn}")
    for n in range(len(orders)):
        probe.expect_classes(service(n), EXAMPLE)


@pytest.mark.parametrize("drop", [(), (1, 2)], ids=["D=0", "D=1"])
def test_with_every_constituent_invalid_routes_go_unsteered(net, controller, probe, drop):
    announce_example(controller, drop)
    probe.expect_classes(ROUTES, EXAMPLE)
    net.set_route(GOLD, False)
    controller.withdraw(200)
    probe.expect_classes(ROUTES, {})
    assert "no-valid-constituent" in str(net.headend.policy(300))
    net.set_route(GOLD, True)
    probe.expect_classes(ROUTES, {1: VIA_GOLD, 2: DROPPED if drop else VIA_IGP})


@pytest.mark.parametrize("ending", ["close", "cease"])
def test_nothing_is_left_after_the_session(net, controller, other, probe, ending):
    announce_children(controller)
    announce_parent(controller, drop=[2])
    other.announce_routes(ROUTES, 300)
    probe.expect_classes(ROUTES, EXAMPLE)
    assert len(kernel.surplus(net.headend, net.baseline)) > len(ROUTES)

    getattr(controller, ending)()
    expect(net.headend.policies, [])
    probe.expect_classes(ROUTES, {})
    expect(lambda: [line.split()[0] for line in kernel.surplus(net.headend, net.baseline)],
           sorted(ROUTES))
    other.close()
    expect(lambda: kernel.objects(net.headend), net.baseline)


def test_local_traffic_is_classified_too(net, controller, probe):
    announce_example(controller)
    probe.expect_classes(ROUTES, EXAMPLE, origin=net.headend)


def test_the_igp_class_follows_the_route_to_the_endpoint(controller, probe, static):
    announce_example(controller)
    probe.expect_classes(ROUTES, EXAMPLE)
    static(f"ipv6 route {ENDPOINT}/128 {SILVER.near.ipv6(2)}")
    probe.expect_classes(ROUTES, EXAMPLE, default=("silver",))
