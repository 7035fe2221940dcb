# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Path segments on the wire, and the counters at both ends of a path."""

import socket

from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER
from lib.srpolicy.poll import expect, until
from sr_policy_steering.example import EXAMPLE, ROUTES

PSID, LABEL_PSID, LOCAL_END = "2001:db8:e::900", 16020, "2001:db8:b::e"
# The probe's payload, with UDP and each family's header.
BYTES = (12 + 8 + 20) + (12 + 8 + 40)


def counters(net):
    return net.headend.zebra.json("show sr-te counters json")


def packets(net, color):
    policy = next(policy for policy in counters(net)["policies"] if policy["color"] == color)
    found = {(row["forwardingClass"], row["action"]): (row["packets"], row["bytes"])
             for row in policy["counters"]}
    assert policy["packets"] == sum(count for count, _ in found.values())
    return found


def test_the_path_segment_is_the_last_entry_or_follows_the_last_label(net, controller, configure):
    controller.announce(100, wire.segment_list(wire.path_segment(PSID), *GOLD.sids(3)))
    controller.announce(200, wire.segment_list(wire.path_segment(LABEL_PSID), SILVER.label, 16001))
    controller.announce(300, wire.per_flow({1: 100, 2: 200}))
    controller.announce_routes(ROUTES, 300)
    srv6 = ("gold", *GOLD.sids(3))
    net.probe.expect_classes(ROUTES, {1: srv6, 2: ("silver", SILVER.label, 16001)})

    configure("path-segment insert")
    for origin in (net.source, net.headend):
        net.probe.expect_classes(ROUTES, {1: srv6, 2: ("silver", SILVER.label, 16001, LABEL_PSID)},
                                 origin=origin)
        assert net.probe.trace(ROUTES[1], dscp=8, origin=origin).srh == (PSID, *GOLD.sids(3))


def test_the_headend_counts_each_class_and_keeps_counts_over_a_change(net, example, configure):
    configure("counters")
    until(lambda: len(counters(net)["policies"]) == 3, "counters")
    net.probe.expect_classes(ROUTES, EXAMPLE)
    before = packets(net, 300)
    for route in ROUTES:
        net.probe.send(route, [0], flows=3)
        net.probe.send(route, [8], flows=20)
    example.announce(100, wire.segment_list(GOLD.sid(2)))
    until(lambda: f"[ {GOLD.sid()} ]" not in net.headend.run("ip", "nexthop"), "the old list to go")

    added = {key: (count - before.get(key, (0, 0))[0], size - before.get(key, (0, 0))[1])
             for key, (count, size) in packets(net, 300).items()}
    assert {key: value for key, value in added.items() if value[0]} == {
        (0, "igp"): (6, 3 * BYTES), (1, "segment-list"): (40, 20 * BYTES)}


def test_an_endpoint_counts_and_pops_its_path_segments(net, example, configure):
    """Here the source is the path's headend, and our router its endpoint."""
    configure(f"path-segment local {PSID}")
    configure(f"path-segment local {LABEL_PSID}")
    net.headend.sysctl({"mpls/conf/lo/input": 1})
    net.headend.ip(f"route add {LOCAL_END} encap seg6local action End dev source")
    net.source.ip(f"route add {ROUTES[0]} encap mpls {LABEL_PSID} via 10.0.2.1")
    sids = (GOLD.sid(), LOCAL_END, PSID)
    srh = bytes([socket.IPPROTO_NONE, 6, 4, 1, 2, 0, 0, 0]) + b"".join(map(wire.packed, sids))
    try:
        expect(lambda: net.probe.trace(ROUTES[0]).path, "igp")
        before = [row["packets"] for row in counters(net)["pathSegments"]]
        assert {trace.path for trace in net.probe.send(ROUTES[0], flows=7)} == {"igp"}
        with net.source.socket(socket.AF_INET6, socket.SOCK_RAW, socket.IPPROTO_ROUTING) as raw:
            for _ in range(5):
                raw.sendto(srh, (LOCAL_END, 0))

        def added():
            return {row["pathSegment"]: row["packets"] - count
                    for row, count in zip(counters(net)["pathSegments"], before)}

        expect(added, {PSID: 5, str(LABEL_PSID): 7})
        assert "frr_sr_path_segments" in net.headend.run("nft", "list", "ruleset")
        net.headend.vtysh("clear sr-te counters")
        assert [row["packets"] for row in counters(net)["pathSegments"]] == [0, 0]
    finally:
        net.headend.ip(f"route delete {LOCAL_END}")
        net.source.ip(f"route delete {ROUTES[0]}")


def test_counters_are_shown_and_cleared_by_policy(net, example, configure):
    def totals(words=""):
        shown = net.headend.zebra.json(f"show sr-te counters {words} json")
        return {policy["color"]: policy["packets"] for policy in shown["policies"]}.items()

    configure("counters")
    until(lambda: len(totals()) == 3, "counters")
    until(lambda: net.probe.send(ROUTES[0], [8]) and dict(totals())[100], "a counted packet")
    net.headend.vtysh("clear sr-te counters")
    net.probe.send(ROUTES[0], [8], flows=5)
    assert totals() == {100: 5, 200: 0, 300: 5}.items()
    assert totals("color 100") == totals(f"color 100 endpoint {ENDPOINT}") == {100: 5}.items()
    assert not totals("color 100 endpoint 192.0.2.1") and not totals("color 150")
    assert "no such installed policy" in net.headend.vtysh("show sr-te counters color 150")
    net.headend.vtysh("clear sr-te counters color 100")
    assert totals() == {100: 0, 200: 0, 300: 5}.items()
