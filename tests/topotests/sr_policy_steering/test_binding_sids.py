# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Binding SIDs (RFC 9256 6), and packets that arrive with one."""

import time
from ipaddress import ip_address, ip_network

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD, HEADEND_LOCATOR, IGP, SILVER, endpoint_end
from lib.srpolicy.poll import expect

from .example import (DROPPED, ROUTES, VIA_GOLD, VIA_SILVER, announce_children, announce_parent,
                      expect_list_invalid)

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

BSID, OTHER_BSID = "2001:db8:b:f001::", "2001:db8:b:f002::"
# What the source wants visited after the policy.
LAST = SILVER.sid(9)
TRAFFIC_CLASS_2 = """table netdev traffic_class {
    chain remark { @nh,20,3 set 2; }
    chain out {
        type filter hook egress device headend priority 0; meta protocol 0x8847 goto remark
    }
}
"""


def expect_binding(net, color, wanted):
    return expect(lambda: net.headend.policy(color), {"bindingSids": [wanted]})["bindingSids"][0]


def arriving_with(net, sid):
    """The source puts the binding SID, and one more segment, on its packets."""
    encapsulation = (f"mpls {sid}/16009" if isinstance(sid, int)
                     else f"seg6 mode encap segs {sid},{LAST}")
    return net.source_route(ROUTES, encapsulation)


def test_a_packet_to_an_srv6_binding_sid_takes_the_list(net, controller, probe):
    controller.announce(100, wire.srv6_binding_sid(BSID), wire.segment_list(GOLD.sid()))
    with arriving_with(net, BSID):
        probe.expect(ROUTES, "gold", [GOLD.sid(), LAST])
        controller.announce(100, wire.srv6_binding_sid(BSID), wire.segment_list(SILVER.sid()))
        probe.expect(ROUTES, "silver", [SILVER.sid(), LAST])
        controller.withdraw(100)
        probe.expect(ROUTES, "drop")


@pytest.mark.parametrize("behavior, left_out", [(14, 0), (27, 1)])
def test_a_binding_sids_behavior_says_whether_its_srh_is_reduced(net, controller, probe, behavior,
                                                                 left_out):
    sids = tuple(GOLD.sids(3))
    controller.announce(100, wire.srv6_binding_sid(BSID, structure=(behavior, 32, 16, 16, 0)),
                        wire.segment_list(*sids))
    with arriving_with(net, BSID):
        expect(lambda: {(trace.path, trace.segments, trace.srh)
                        for trace in map(probe.trace, ROUTES)},
               {("gold", (*sids, LAST), sids[left_out:])})


def test_a_binding_label_is_swapped_for_the_list(net, controller, probe):
    controller.announce(100, wire.binding_sid(5000), wire.enlp(4),
                        wire.segment_list(GOLD.label, 16001))
    with arriving_with(net, 5000):
        probe.expect(ROUTES, "gold", [GOLD.label, 16001, 16009])
        controller.withdraw(100)
        probe.expect(ROUTES, "drop")


def test_a_binding_label_that_goes_while_it_is_being_installed_leaves_the_kernel(net, controller):
    def labels():
        return [route["dst"] for route in net.headend.ip_json("-N -M route")
                if route.get("protocol") == "198"]

    def announce(color):
        controller.announce(color, wire.binding_sid(color), wire.segment_list(GOLD.label, 16001))

    announce(5000)
    expect(labels, ["5000"])
    # Each round's labels live a little longer, so that some go at every stage of their way.
    for milliseconds in range(0, 100, 4):
        colors = range(5001 + 5 * milliseconds, 5021 + 5 * milliseconds)
        for color in colors:
            announce(color)
        time.sleep(milliseconds / 1000)
        for color in colors:
            controller.withdraw(color)
    announce(6000)
    expect(labels, ["5000", "6000"])


def test_binding_sids_are_allocated_and_outlast_a_change_of_path(net, controller, probe, configure):
    configure("binding-sid dynamic srv6")
    controller.announce(100, wire.segment_list(GOLD.sid()))
    sid = expect_binding(net, 100, {"dynamic": True, "bound": True})["sid"]
    assert ip_address(sid) in ip_network(HEADEND_LOCATOR)
    with arriving_with(net, sid):
        probe.expect(ROUTES, "gold", [GOLD.sid(), LAST])
        controller.announce(100, wire.segment_list(SILVER.sid()), distinguisher=2)
        probe.expect(ROUTES, "silver", [SILVER.sid(), LAST])


def test_binding_labels_are_allocated(net, controller, probe, configure):
    configure("binding-sid dynamic mpls")
    controller.announce(100, wire.enlp(4), wire.segment_list(GOLD.label))
    label = expect_binding(net, 100, {"dynamic": True, "bound": True})["label"]
    with arriving_with(net, label):
        probe.expect(ROUTES, "gold", [GOLD.label, 16009])


def test_a_conflict_leaves_one_owner_and_the_other_follows_it(net, controller, probe):
    controller.announce(100, wire.srv6_binding_sid(BSID), wire.segment_list(GOLD.sid()))
    controller.announce(200, wire.srv6_binding_sid(BSID), wire.segment_list(SILVER.sid()))
    expect_binding(net, 200, {"bound": False, "reason": "binding-sid-conflict"})
    controller.announce_routes(ROUTES, 200)
    probe.expect(ROUTES, "silver", [SILVER.sid()])
    with arriving_with(net, BSID):
        probe.expect(ROUTES, "gold", [GOLD.sid(), LAST])
        controller.withdraw(100)
        probe.expect(ROUTES, "silver", [SILVER.sid(), LAST])


@pytest.mark.parametrize("binding", [wire.srv6_binding_sid("2001:db8:dead::1", True),
                                     wire.binding_sid(GOLD.label, True),
                                     wire.binding_sid(None, True)],
                         ids=["outside the locator", "label in use", "unspecified"])
def test_specified_bsid_only_makes_way_for_the_next_path(net, controller, probe, binding):
    controller.announce_routes(ROUTES, 100)
    controller.announce(100, wire.preference(200), binding, wire.segment_list(GOLD.sid()))
    controller.announce(100, wire.segment_list(SILVER.sid()), distinguisher=2)
    expect(lambda: net.headend.policy(100),
           {"candidatePaths": [{"reason": "binding-sid-unavailable"}, {"active": True}]})
    probe.expect(ROUTES, "silver", [SILVER.sid()])
    controller.announce(100, wire.preference(200), wire.srv6_binding_sid(BSID, True),
                        wire.segment_list(GOLD.sid()))
    probe.expect(ROUTES, "gold", [GOLD.sid()])


def test_a_parents_binding_sid_steers_by_class(net, controller, probe):
    announce_children(controller)
    announce_parent(controller, wire.srv6_binding_sid(BSID))
    with net.source_route(ROUTES[1:], f"seg6 mode encap segs {BSID},{LAST}"):
        probe.expect_classes(ROUTES[1:], {1: (*VIA_GOLD, LAST), 2: (*VIA_SILVER, LAST)},
                             default=("igp", LAST))


def announce_labelled_parent(controller, classes, drop=()):
    controller.announce(100, wire.enlp(4), wire.segment_list(GOLD.label))
    controller.announce(200, wire.enlp(4), wire.segment_list(SILVER.label))
    controller.announce(300, wire.binding_sid(5000), wire.per_flow(classes, drop))


def test_a_parents_binding_label_steers_by_class(net, controller, probe):
    gold, silver, igp = ("gold", GOLD.label, 16009), ("silver", SILVER.label, 16009), ("igp", 16009)
    announce_labelled_parent(controller, {1: 100, 7: 200}, drop=[7])
    net.transits["igp"].ip(f"route replace 16009 via inet {IGP.far.ipv4(2)}", "-family", "mpls")
    with arriving_with(net, 5000):
        probe.expect_classes(ROUTES, {1: gold, 7: silver}, default=igp)
        net.set_link(SILVER, False)
        probe.expect_classes(ROUTES, {1: gold, 7: DROPPED}, default=igp)
        net.set_link(SILVER, True)
        announce_labelled_parent(controller, {1: 200, 2: 100})
        probe.expect_classes(ROUTES, {1: silver, 2: gold}, default=igp)

        # A Traffic Class in the label counts before the payload's DSCP.
        net.source.run("nft", "-f", "-", stdin=TRAFFIC_CLASS_2)
        try:
            probe.expect_classes(ROUTES, {}, default=gold)
        finally:
            net.source.run("nft", "delete table netdev traffic_class")

        controller.announce(300, wire.binding_sid(5000), wire.segment_list(SILVER.label))
        probe.expect_classes(ROUTES, {}, default=silver)


def test_a_binding_label_keeps_the_weights_of_lists_to_one_neighbour(net, controller, probe):
    controller.announce(100, wire.binding_sid(5000), wire.segment_list(GOLD.label, 16001, weight=1),
                        wire.segment_list(GOLD.label, 16002, weight=3))
    with arriving_with(net, 5000):
        probe.expect_shares(ROUTES, {(GOLD.label, 16001, 16009): 1 / 4,
                                     (GOLD.label, 16002, 16009): 3 / 4})


def test_a_list_may_start_with_a_binding_sid(net, controller, probe):
    controller.announce_routes(ROUTES, 200)
    controller.announce(200, wire.segment_list(BSID, endpoint_end(), LAST))
    expect_list_invalid(net, 200, "first-sid-unresolved")
    controller.announce(100, wire.srv6_binding_sid(BSID), wire.segment_list(GOLD.sid()))
    probe.expect(ROUTES, "gold", [GOLD.sid(), endpoint_end(), LAST])
    net.set_route(GOLD, False)
    probe.expect(ROUTES, "igp")


def test_a_list_may_start_with_a_binding_label(controller, probe):
    controller.announce_routes(ROUTES, 200)
    controller.announce(200, wire.enlp(4), wire.segment_list(5000, 16002))
    controller.announce(100, wire.binding_sid(5000), wire.segment_list(GOLD.label, 16001))
    probe.expect(ROUTES, "gold", [GOLD.label, 16001, 16002])


def test_a_loop_of_binding_sids_is_invalid(net, controller, probe):
    controller.announce_routes(ROUTES, 100)
    controller.announce(100, wire.srv6_binding_sid(BSID), wire.segment_list(OTHER_BSID, LAST))
    controller.announce(200, wire.srv6_binding_sid(OTHER_BSID), wire.segment_list(GOLD.sid()))
    probe.expect(ROUTES, "gold", [GOLD.sid(), LAST])
    controller.announce(200, wire.srv6_binding_sid(OTHER_BSID), wire.segment_list(BSID, LAST))
    for color in (100, 200):
        expect_list_invalid(net, color, "first-sid-loop")
    probe.expect(ROUTES, "igp")
