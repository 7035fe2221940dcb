# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Up to each limit a path forwards. Past it, it is refused with the reason, at a bounded cost."""

from contextlib import ExitStack
from itertools import permutations

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, ENDPOINT_V4, GOLD, SILVER, service
from lib.srpolicy.poll import expect, until
from sr_policy_steering.example import ROUTES, VIA_SILVER

PARENT = 1


@pytest.fixture
def controller(net):
    """Each daemon is capped, and the parent has a lesser path to fall back on."""
    with net.speaker() as speaker, ExitStack() as caps:
        for daemon in (net.headend.bgpd, net.headend.pathd, net.headend.zebra):
            caps.enter_context(daemon.capped(megabytes=64, seconds=30))
        # The widest groups need this.
        net.headend.sysctl({"ipv4/nexthop_compat_mode": 0})
        caps.callback(net.headend.sysctl, {"ipv4/nexthop_compat_mode": 1})
        speaker.announce(PARENT, wire.preference(1), wire.segment_list(SILVER.sid()),
                         distinguisher=2)
        speaker.announce_routes(ROUTES, PARENT)
        yield speaker


def lists(numbers):
    return b"".join(wire.segment_list(GOLD.sid(number)) for number in numbers)


def expect_accepted(net):
    expect(lambda: {net.probe.trace(route).path for route in ROUTES}, {"gold"})


def expect_refused(net, wanted):
    def path():
        policy, = net.headend.pathd.json(f"show sr-te policy color {PARENT} json")["policies"]
        return next((path for path in policy["candidatePaths"] if path["preference"] > 1), None)

    net.probe.expect_classes(ROUTES, {}, default=VIA_SILVER)
    expect(path, wanted)


def test_sids_in_a_list(net, controller):
    for count in (17, 3000):
        controller.announce(PARENT, wire.segment_list(*GOLD.sids(16)))
        expect_accepted(net)
        controller.announce(PARENT, wire.segment_list(*GOLD.sids(count)))
        expect_refused(net, {"segmentLists": [{"reason": "list-too-long"}]})


def test_lists_in_a_path(net, controller):
    for count in (257, 2500):
        controller.announce(PARENT, lists(range(1, 257)))
        expect_accepted(net)
        controller.announce(PARENT, lists(range(1, count + 1)))
        expect_refused(net, {"reason": "too-many-lists"})


def test_lists_that_fail_together_cause_one_selection(net, controller):
    def preferences():
        return [change["preference"] for change in net.headend.policy(PARENT)["history"]]

    def unresolved():
        return net.headend.zebra.command("show ipv6 nht").count("unresolved")

    controller.announce(PARENT, lists(range(1, 65)))
    expect_accepted(net)
    before = preferences()
    with net.headend.pathd.stalled():
        net.set_route(GOLD, False)
        until(lambda: unresolved() >= 64, "zebra to tell of every SID")
    net.probe.expect_classes(ROUTES, {}, default=VIA_SILVER)
    assert preferences() == before + [1]


def test_constituents_in_a_path(net, controller):
    controller.announce(2, lists([1]))
    for count in (257, 5000):
        controller.announce(PARENT, *map(wire.constituent, range(2, 2 + 256)))
        expect_accepted(net)
        controller.announce(PARENT, *map(wire.constituent, range(2, 2 + count)))
        expect_refused(net, None)
    assert "more constituents than maximum-constituents allows" in net.headend.bgpd.log()
    assert controller.established


def test_lists_of_a_flattened_composite(net, controller):
    controller.announce(PARENT, wire.constituent(2), wire.constituent(3))
    controller.announce(2, lists(range(1, 201)))
    controller.announce(3, lists(range(101, 257)))
    expect_accepted(net)
    controller.announce(3, lists(range(101, 258)))
    expect_refused(net, {"reason": "too-many-lists"})


def test_nexthops_of_a_multipath_route(net, controller, static):
    def route():
        return net.headend.zebra.command(f"show ipv6 route {prefix}")

    prefix, endpoints = service(1)[1], [ENDPOINT, "2001:db8::2", "2001:db8::3"]
    static(*(f"ipv6 route {prefix} {endpoint} color 2" for endpoint in endpoints))
    for endpoint, count in zip(endpoints, (256, 255, 1)):
        controller.announce(2, lists(range(1, count + 1)), endpoint=endpoint)
    expect(lambda: route().count("steered into"), len(endpoints))
    expect(lambda: net.probe.trace(prefix).path, "gold")
    controller.announce(2, lists([1, 2]), endpoint=endpoints[2])
    until(lambda: "not steered: a class would have 513 nexthops, and the limit is 512" in route())
    net.probe.expect([prefix], "igp")


def test_depth(net, controller, configure):
    configure("composite max-depth 8")
    for color in range(PARENT, 9):
        controller.announce(color, wire.constituent(color + 1))
    controller.announce(9, lists([1]))
    expect_accepted(net)
    controller.announce(10, lists([1]))
    controller.announce(9, wire.constituent(10))
    expect_refused(net, {"constituents": [{"reason": "too-deep"}]})


def test_steering_addresses(net, controller, configure):
    """A /24 has 254 tokens, and each class array that IPv4 routes use takes one."""
    def announce(color, *sub_tlvs, **options):
        controller.announce(color, *sub_tlvs, endpoint=ENDPOINT_V4, **options)

    configure("kernel ipv4-range 198.18.0.0/24")
    children, prefix = (2, 3, 4), service(1)[0]
    arrays = (wire.per_flow(dict(zip(classes, children))) for classes in permutations(range(8), 3))
    for color in children:
        announce(color, lists([color]))
    for color in range(1000, 1000 + 254):
        announce(color, next(arrays))
    # A parent that came before its children holds a token more for a moment.
    expect(lambda: net.headend.pathd.json("show sr-te policy summary json"),
           {"installed": 1 + len(children) + 254})
    expect(lambda: len(net.headend.ip_json("-4 route show table all protocol 198")), 254 * 4)

    announce(5, wire.per_flow({0: 2}))
    announce(5, wire.preference(1), wire.segment_list(SILVER.sid()), distinguisher=2)
    controller.announce_routes([prefix], 5, next_hop=ENDPOINT_V4)
    net.probe.expect([prefix], "silver", [SILVER.sid()])
    assert ("all IPv4 steering addresses in 198.18.0.0/24 are in use"
            in net.headend.pathd.command("show sr-te policy color 5 detail"))
    controller.withdraw(1000, ENDPOINT_V4)
    net.probe.expect([prefix], "gold", [GOLD.sid(2)])
