# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""VRFs, routes to the first SID, and the kernel's settings."""

import os
import socket
from collections import Counter

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, GOLD, HEADEND_ADDRESS, IGP, SILVER
from lib.srpolicy.poll import expect, until
from sr_policy_steering.example import expect_path

from .support import EXPLICIT, STEERED, status

IPV6_FREEBIND = 78


def test_a_host_in_a_vrf_gets_no_further_with_the_headends_source_address(net, controller, probe):
    def with_our_source(sender):
        sender.setsockopt(socket.IPPROTO_IPV6, IPV6_FREEBIND, 1)
        sender.bind((HEADEND_ADDRESS, 0))

    # Otherwise the VRF would fall back on the main table for any source.
    last_resort = "unreachable ::/0 table 10 metric 4278198272"
    net.headend.ip(f"route add {last_resort}")
    try:
        controller.announce(100, wire.segment_list(GOLD.end()))
        controller.announce_routes(EXPLICIT, 100, target=(ASN, 1), sid=IGP.sid(9))
        probe.expect(EXPLICIT, "gold", [GOLD.end(), IGP.sid(9)], origin=net.tenant)
        forged = probe.trace(SILVER.sid(), origin=net.tenant, prepare=with_our_source)
        assert forged.path == "drop"
    finally:
        net.headend.ip(f"route delete {last_resort}")


def test_traffic_follows_the_rib_on_every_processor(net, probe, steer, static):
    def links():
        found, allowed = set(), os.sched_getaffinity(0)
        try:
            for processor in allowed:
                os.sched_setaffinity(0, [processor])
                found |= {probe.trace(prefix, dscp=8).link for prefix in STEERED}
        finally:
            os.sched_setaffinity(0, allowed)
        return found

    static(f"ipv6 route 2001:db8:100::/40 {SILVER.near.ipv6(2)}")
    steer()
    assert links() == {"gold"}
    net.set_route(GOLD, False)
    expect(links, {"silver"})


@pytest.mark.parametrize("reduced", [False, True], ids=["H.Encaps", "H.Encaps.Red"])
def test_flows_spread_over_equal_cost_routes_to_the_first_sid(
        probe, steer, static, configure, reduced):
    def spread(prefix):
        traces = probe.send(prefix, [8], flows=100)
        assert {(trace.segments, trace.srh) for trace in traces} == {
            ((GOLD.sid(),), () if reduced else (GOLD.sid(),))}
        return {path: count > 20 for path, count in Counter(t.path for t in traces).items()}

    if reduced:
        configure("encapsulation-behavior reduced")
    steer()
    static(f"ipv6 route {GOLD.locator} {SILVER.near.ipv6(2)}")
    for prefix in STEERED:
        expect(lambda: spread(prefix), {"gold": True, "silver": True})


@pytest.mark.parametrize("lists, sids", [(64, 1), (32, 4), (12, 16)])
def test_no_policy_ends_a_dump_of_routes(net, controller, probe, lists, sids):
    def announce(count):
        controller.announce(100, *(wire.segment_list(*GOLD.sids(sids)[:-1], GOLD.sid(number))
                                   for number in range(1, count + 1)))

    def listed():
        return "ff00::/8" in net.headend.run("ip", "-6", "route", "show", "table", "all")

    controller.announce_routes(EXPLICIT, 100)
    announce(3500 // (60 + 16 * sids))
    expect(lambda: probe.trace(EXPLICIT[1]).path, "gold")
    assert listed() and EXPLICIT[1] in net.headend.run("ip", "-6", "route")

    announce(lists)
    expect_path(net, 100, {"reason": "kernel-refused"})
    assert "nexthop_compat_mode" in net.headend.pathd.command("show sr-te policy detail")
    assert listed()


def test_a_setting_or_a_rule_that_is_in_the_way_is_named(net, steer):
    def problem():
        return status(net).get("problem", "")

    steer()
    try:
        net.headend.sysctl({"ipv4/conf/all/rp_filter": 1})
        until(lambda: "net.ipv4.conf.all.rp_filter is 1" in problem())
        assert "rp_filter is 1" in net.headend.zebra.log()
    finally:
        net.headend.sysctl({"ipv4/conf/all/rp_filter": 0})

    net.headend.ip("rule add from 10.0.2.0/24 lookup main")
    try:
        until(lambda: "rule at priority 899 comes before ours" in problem())
    finally:
        net.headend.ip("rule delete from 10.0.2.0/24 lookup main")
    expect(problem, "")


def test_a_binding_label_past_the_label_table_is_not_bound(net, controller):
    def expect_binding(wanted):
        expect(lambda: net.headend.policy(100), {"installed": True, "bindingSids": [wanted]})

    controller.announce(100, wire.binding_sid(200000), wire.segment_list(GOLD.label))
    expect_binding({"bound": False, "reason": "binding-sid-beyond-table"})
    try:
        net.headend.sysctl({"mpls/platform_labels": 200001})
        expect_binding({"bound": True})
        until(lambda: "200000 " in net.headend.ip("route show", "-M"))
    finally:
        net.headend.sysctl({"mpls/platform_labels": 100000})
    expect_binding({"bound": False})
