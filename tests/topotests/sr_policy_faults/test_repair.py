# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The kernel changes under zebra, or refuses it."""

import pytest
from lib.srpolicy import kernel, wire
from lib.srpolicy.plan import (
    ENDPOINT, ENDPOINT_V4, GOLD, HEADEND_ADDRESS, HEADEND_LOCATOR, IGP, SILVER)
from lib.srpolicy.poll import expect, until
from sr_policy_steering.example import (
    EXAMPLE, ROUTES, VIA_GOLD, VIA_SILVER, announce_children, announce_example, announce_parent)

from .traffic import watching, ways

DAMAGE = {
    "firewall flushed": "nft flush ruleset",
    "rules deleted": "ip -4 rule flush protocol 198; ip -6 rule flush protocol 198",
    "a class's rule deleted": "for v in -4 -6; do ip $v rule delete lookup 7301; done",
    "nexthops deleted": "ip nexthop flush protocol 198",
    "tokens deleted": "for v in -4 -6; do ip $v route show table 7301 | cut -d' ' -f1 |"
                      " xargs -I_ ip $v route delete _ table 7301; done",
    "steering SIDs deleted": "ip -6 route show table 7308 | grep seg6local | cut -d' ' -f1 |"
                             " xargs -I_ ip -6 route delete _ table 7308",
    "device deleted": "ip link delete srpolicy0",
    "device down": "ip link set dev srpolicy1 down",
    "IGP link flapped": "ip link set dev igp down; ip link set dev igp up",
}


def status(net):
    return net.headend.zebra.json("show zebra sr-policy json")


def object_counts(net):
    return {key: status(net)[key] for key in ("kernelNexthops", "kernelRoutes")}


def test_each_kind_of_damage_is_repaired_and_leaks_nothing(net, example):
    # For each family, a steering SID and a token in three tables. Four groups, and five nexthops.
    before = expect(lambda: object_counts(net), {"kernelRoutes": 8, "kernelNexthops": 9})
    for name, command in DAMAGE.items():
        print(name)
        net.headend.run("sh", "-ec", command)
        net.probe.expect_classes(ROUTES, EXAMPLE)
        net.probe.expect_classes(ROUTES, EXAMPLE, origin=net.headend)
    expect(lambda: object_counts(net), before)


def test_routes_return_after_the_only_link_of_an_mpls_policy_flaps(net, controller):
    controller.announce(100, wire.segment_list(GOLD.label), wire.enlp(4), endpoint=ENDPOINT_V4)
    controller.announce_routes(ROUTES, 100, next_hop=ENDPOINT_V4)
    net.probe.expect(ROUTES, "gold", [GOLD.label])
    # zebra may look at the group or at the LSP first.
    for _ in range(5):
        net.headend.ip("link set dev gold down\nlink set dev gold up")
        net.probe.expect(ROUTES, "gold", [GOLD.label])


def test_an_mpls_policy_fails_over_and_no_route_leaves_the_kernel(net, controller):
    def routes():
        return [route["dst"] for route in net.headend.ip_json("route show table all protocol bgp")]

    def placeholder():
        return net.headend.ip_json("neigh show fe80::dead dev srpolicy0 nud failed")

    for preference, transit in ((200, GOLD), (100, SILVER)):
        controller.announce(100, wire.preference(preference), wire.segment_list(transit.label),
                            wire.enlp(4), endpoint=ENDPOINT_V4, distinguisher=preference)
    controller.announce_routes(ROUTES, 100, next_hop=ENDPOINT_V4)
    net.probe.expect(ROUTES, "gold", [GOLD.label])
    net.headend.ip("neigh delete fe80::dead dev srpolicy0")
    until(placeholder, "the placeholder's neighbor to fail again")

    with net.headend.zebra.stalled():
        net.set_link(GOLD, False)
        assert routes() == list(ROUTES)
        assert {net.probe.trace(route).path for route in ROUTES} == {"drop"}
    net.probe.expect(ROUTES, "silver", [SILVER.label])
    assert placeholder()


def test_locators_return_after_a_flap_that_is_over_before_zebra_hears_of_it(net, example):
    # zebra may hear of the link or of the route first.
    for _ in range(4):
        with net.headend.zebra.stalled():
            net.set_link(GOLD, False)
            until(lambda: GOLD.locator not in net.headend.ip("route show", "-6"))
            net.set_link(GOLD, True)
            until(lambda: "state UP" in net.headend.ip("link show dev gold"))
        net.probe.expect_classes(ROUTES, EXAMPLE)


def test_classes_follow_a_new_source_address(net, example):
    try:
        net.headend.ip("sr tunsrc set 2001:db8:ff::2")
        net.probe.expect_classes(ROUTES, EXAMPLE)
        expect(lambda: [vars(net.probe.trace(route, dscp=9)) for route in ROUTES],
               [{"source": "2001:db8:ff::2", "dscp": 9}] * 2)
    finally:
        net.headend.ip(f"sr tunsrc set {HEADEND_ADDRESS}")


@pytest.mark.parametrize("mode", [1, 2])
def test_local_traffic_passes_reverse_path_filtering(net, example, mode):
    try:
        net.headend.sysctl({"ipv4/conf/all/rp_filter": mode})
        net.probe.expect_classes(ROUTES, EXAMPLE, origin=net.headend)
        net.probe.expect_classes(ROUTES, EXAMPLE)
    finally:
        net.headend.sysctl({"ipv4/conf/all/rp_filter": 0})


def test_a_table_in_use_is_left_alone_and_the_next_path_is_taken(net, controller):
    expect(net.surplus, [])
    route = f"198.51.100.0/24 via {IGP.near.ipv4(2)} table 7303"
    net.headend.ip(f"route add {route}")
    announce_example(controller)
    controller.announce(300, wire.preference(10), wire.segment_list(SILVER.sid()), distinguisher=2)
    net.probe.expect_classes(ROUTES, {}, default=VIA_SILVER)
    assert "table 7303 is in use" in net.headend.pathd.command("show sr-te policy detail")
    assert "table 7303 is in use" in net.headend.zebra.log()

    net.headend.ip(f"route delete {route}")
    net.probe.expect_classes(ROUTES, EXAMPLE)


def test_another_rule_at_our_priority_is_reported_and_kept(net, example):
    rule = "priority 900 to 198.51.100.0/24 prohibit"
    net.headend.ip(f"rule add {rule}")
    expect(lambda: status(net), {"problem": "priority 900 is shared with another routing rule"})
    assert "Permission denied" in net.headend.run("ip", "route", "get", "198.51.100.1", check=False)
    example.withdraw(300)
    until(lambda: "rules" not in status(net)["sharedParts"], "our rules to go")
    net.headend.ip(f"rule delete {rule}")


def test_swapping_the_class_array_loses_and_misleads_no_packet(net, example):
    swapped = {1: VIA_SILVER, 5: VIA_GOLD}
    arrays = ({1: 200, 5: 100}, {1: 100, 2: 200})

    def steering_sids():
        return net.headend.run("ip", "-6", "route", "show", "table", "7308")

    with watching(net.probe, ROUTES, pause=0) as seen:
        for swap in range(100):
            before = steering_sids()
            example.announce(300, wire.preference(70), wire.per_flow(arrays[swap % 2]))
            until(lambda: steering_sids() != before, "the next array")
    assert set(seen) == ways(EXAMPLE, swapped)


def test_changes_of_policy_rewrite_no_route(net, example):
    def writes():
        return net.headend.zebra.command("show zebra dplane").split("Route updates:")[1].split()[0]

    before = writes()
    example.announce(100, wire.segment_list(GOLD.sid(2)))
    net.probe.expect_classes(ROUTES, EXAMPLE | {1: ("gold", GOLD.sid(2))})
    example.announce(300, wire.segment_list(SILVER.sid()))
    net.probe.expect_classes(ROUTES, {}, default=VIA_SILVER)
    announce_children(example)
    announce_parent(example)
    net.probe.expect_classes(ROUTES, EXAMPLE)
    assert writes() == before


def test_steering_moves_to_other_tables_marks_and_addresses(net, example):
    settings = ("mark-bit 4", "table-base 9000", "rule-priority 500", "ipv6-range fd00:1::/64",
                "ipv4-range 198.18.0.0/24")
    try:
        net.headend.traffic_eng("\n".join(f"kernel {setting}" for setting in settings))
        expect(lambda: [line for line in kernel.objects(net.headend)
                        if any(old in line for old in (" 730", "fd73", "240.0", "900:\t"))], [])
        net.probe.expect_classes(ROUTES, EXAMPLE)
    finally:
        net.headend.traffic_eng("\n".join(f"no kernel {setting}" for setting in settings))
    net.probe.expect_classes(ROUTES, EXAMPLE)


def test_a_binding_sid_follows_its_locator(net, controller):
    def binding_sids():
        return [route["dst"] for route in net.headend.ip_json("-6 route show protocol 198")]

    def set_locator(prefix):
        net.headend.zebra.configure(
            "segment-routing\nsrv6\nlocators\nno locator main\nlocator main\n"
            f"prefix {prefix} block-len 32 node-len 16 func-bits 16")

    controller.announce(100, wire.srv6_binding_sid("2001:db8:b:100::"),
                        wire.segment_list(GOLD.sid()))
    expect(binding_sids, ["2001:db8:b:100::"])
    try:
        set_locator("2001:db8:c::/48")
        until(lambda: "2001:db8:b:100::" not in binding_sids(), "the SID to go")
    finally:
        set_locator(HEADEND_LOCATOR)
    expect(binding_sids, ["2001:db8:b:100::"])


def test_steering_goes_with_a_deleted_vrf_and_returns_with_it(net, example):
    route = f"ipv6 route {ROUTES[1]} {ENDPOINT} color 300 nexthop-vrf default"
    net.headend.mgmtd.configure(f"vrf red\n{route}")
    # Without it, a packet that the VRF has no route for takes the main table's.
    last_resort = "unreachable ::/0 table 20 metric 4278198272"
    for _ in range(2):
        net.headend.ip("link add name red up type vrf table 20\n"
                       f"route add {last_resort}\naddress add 2001:db8:20::1 dev red")
        net.probe.expect_classes(ROUTES[1:], EXAMPLE, origin=net.headend, device="red")
        assert "vrf-rule" in status(net)["sharedParts"]
        net.headend.ip(f"route delete {last_resort}\nlink delete red")
        until(lambda: "vrf-rule" not in status(net)["sharedParts"], "the VRF's rule to go")
    net.headend.mgmtd.configure(f"vrf red\nno {route}")
    net.probe.expect_classes(ROUTES, EXAMPLE)
