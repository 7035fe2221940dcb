# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Ping, traceroute, delay and its bound, where the transit nodes are bare Linux."""

import json

import pytest
from lib.srpolicy import oam, wire
from lib.srpolicy.plan import ENDPOINT, ENDPOINT_V4, GOLD, SILVER, endpoint_end
from lib.srpolicy.poll import expect, until

from .support import LOCAL_SID, PLANES, ROUTES, black_hole, two_way

LISTS = {
    "dt46": [GOLD.sid()],
    "end-dt46": [GOLD.end(), GOLD.sid()],
    "end-end": [GOLD.end(), endpoint_end()],
    "end": [GOLD.end()],
    "label": [GOLD.label],
    "labels": [GOLD.label, 16001],
}
SLOW_MS = 200


@pytest.fixture(autouse=True)
def quick_errors(net):
    with oam.unlimited_icmp(net.endpoint, *net.transits.values()):
        yield


def addresses(net, color=100, endpoint=ENDPOINT, options=""):
    return [[hop["address"] for hop in trace["hops"]] + [trace["complete"]]
            for trace in oam.traceroute(net.headend, color, endpoint, options)]


def expect_valid(net, count):
    expect(net.headend.policies, [{"valid": True}] * count)


@pytest.mark.parametrize("name", LISTS)
def test_a_list_answers_pings_and_is_traced(net, controller, name):
    segments = LISTS[name]
    controller.announce(100, wire.segment_list(*segments))
    expect_valid(net, 1)
    expect(lambda: oam.ping(net.headend, 100, ENDPOINT, "count 3"),
           [{"sids": list(map(str, segments)), "sent": 3, "received": 3}])
    expect(lambda: addresses(net), [[GOLD.near.ipv6(2), GOLD.far.ipv6(2), True]])


def test_micro_sids_in_one_address_are_pinged_traced_and_measured(net, controller, configure):
    block = f"2001:db8:{GOLD.block}"
    nodes = {net.transits["gold"]: (f"{block}:a::", "endpoint"),
             net.endpoint: (f"{block}:b::", "igp")}
    for node, (sid, device) in nodes.items():
        node.ip(f"route add {sid}/64 encap seg6local action End flavors next-csid"
                f" lblen 48 nflen 16 dev {device}")
    try:
        configure("delay-measurement interval 200")
        controller.announce(100, wire.segment_list(f"{block}:a:b::"))
        with oam.stamp_reflector(net.endpoint):
            expect(lambda: oam.delays(net.headend), [{"method": "stamp", "lossPercent": 0}])
        expect(lambda: oam.ping(net.headend, 100, ENDPOINT, "count 1"), [{"received": 1}])
        expect(lambda: oam.traceroute(net.headend, 100, ENDPOINT), [{"complete": True, "hops": [
            {"address": GOLD.near.ipv6(2), "activeSid": f"{block}:b::"},
            {"address": GOLD.far.ipv6(2), "activeSid": None}]}])
    finally:
        for node, (sid, _) in nodes.items():
            node.ip(f"route del {sid}/64")


@pytest.mark.parametrize("segments", [[GOLD.end(), "2001:db8:dead::1"], [GOLD.label, 777]],
                         ids=PLANES)
def test_a_trace_says_where_a_broken_list_stops(net, controller, segments):
    controller.announce(100, wire.segment_list(*segments))
    expect_valid(net, 1)
    gold = net.transits["gold"]
    gold.ip("route add unreachable 2001:db8:dead::/48")
    try:
        trace, = expect(lambda: oam.traceroute(net.headend, 100, ENDPOINT), [{"complete": False}])
    finally:
        gold.ip("route del unreachable 2001:db8:dead::/48")
    # The label is popped on the way to the endpoint, which is the one to lack the next.
    last = (GOLD.far if isinstance(segments[0], int) else GOLD.near).ipv6(2)
    assert f"stops after {last}, on the way to {segments[1]} " in trace["error"]


def test_labels_to_an_ipv4_endpoint_are_traced_and_measured_over_ipv4(net, configure):
    configure(f"""
        segment-list LABELS
         index 1 mpls label {GOLD.label}
         index 2 mpls label 16001
        exit
        policy color 100 endpoint {ENDPOINT_V4}
         delay-measurement interval 100
         candidate-path preference 1 name labels explicit segment-list LABELS""")
    with oam.stamp_reflector(net.endpoint):
        expect(lambda: oam.delays(net.headend), [{"method": "stamp"}])
    expect(lambda: addresses(net, endpoint=ENDPOINT_V4)[0][1:], [ENDPOINT_V4, True])


def test_each_list_and_class_has_its_own_result(net, controller):
    controller.announce(100, wire.segment_list(GOLD.sid()), wire.segment_list(SILVER.sid()))
    controller.announce(200, wire.segment_list(SILVER.sid(2)))
    controller.announce(300, wire.per_flow({1: 100, 2: 200}))
    expect_valid(net, 3)

    def received(options):
        return {entry["sids"][0]: entry["received"]
                for entry in oam.ping(net.headend, 300, ENDPOINT, f"count 1 {options}")}.items()

    with black_hole(net, GOLD):
        expect(lambda: received(""), {GOLD.sid(): 0, SILVER.sid(): 1, SILVER.sid(2): 1}.items())
    expect(lambda: received("forwarding-class 2"), {SILVER.sid(2): 1}.items())
    assert "takes the IGP path" in net.headend.pathd.command(
        f"ping sr-te color 300 endpoint {ENDPOINT} forwarding-class 3")


@pytest.mark.parametrize("segments", [[GOLD.end(), GOLD.sid()], [GOLD.label, 16001]], ids=PLANES)
def test_the_mtu_that_ping_finds_is_the_largest_packet_that_arrives(net, controller, probe,
                                                                    segments):
    controller.announce(100, wire.enlp(4), wire.segment_list(*segments))
    controller.announce_routes(ROUTES, 100)
    probe.expect(ROUTES, "gold", segments)
    gold = net.transits["gold"]
    gold.ip("link set dev endpoint mtu 1400")
    try:
        # The first label is gone by that link.
        mtu = 1400 - (4 if isinstance(segments[0], int) else 40 + 8 + 2 * 16)
        expect(lambda: oam.ping(net.headend, 100, ENDPOINT, f"count 1 size {mtu + 8}"),
               [{"received": 0, "mtu": mtu}])
        expect(lambda: probe.trace(ROUTES[1], size=mtu - 48).delivered, True)
        assert not probe.trace(ROUTES[1], size=mtu - 47).delivered
    finally:
        gold.ip("link set dev endpoint mtu 1500")
        net.source.ip("route flush cache", "-6")


def test_stamp_takes_over_from_loopback_and_gives_way_again(net, controller, configure):
    def expect_methods(*methods):
        expect(lambda: oam.delays(net.headend),
               [{"method": method, "lossPercent": 0} for method in methods])

    configure("delay-measurement interval 200")
    # A reflector is behind the first two, and the last has a way back.
    for color, segments in enumerate(([LOCAL_SID], LISTS["end-end"]), 100):
        controller.announce(color, wire.segment_list(*segments))
    controller.announce(200, two_way([GOLD.end(), endpoint_end()], [SILVER.end()]))
    with oam.stamp_reflector(net.endpoint):
        expect_methods("stamp", "stamp", "loopback")
    expect(lambda: oam.delays(net.headend)[1:], [{"method": "loopback", "lossPercent": 0}] * 2)


def test_loss_and_variation_are_netems(net, controller, configure):
    def as_netem():
        return [20 <= entry.get("lossPercent", 0) <= 80 and times.get("minimum", 0) >= 50_000
                and 10_000 < times["variation"] < times["maximum"] - times["minimum"]
                and times["minimum"] < times["average"] < times["maximum"]
                for entry in oam.delays(net.headend) for times in [entry.get("roundTripUs", {})]]

    configure("delay-measurement interval 100")
    controller.announce(100, wire.segment_list(GOLD.sid()))
    expect(lambda: oam.delays(net.headend), [{"lossPercent": 0}])
    with oam.netem(net.transits["gold"], "endpoint", "delay 150ms 100ms loss 50%"):
        expect(as_netem, [True])
        top = "frr-pathd-sr-policy:sr-policies"
        tree = json.loads(net.headend.pathd.command(f"show yang operational-data /{top}"))
    delay = tree[top]["policy"][0]["state"]["candidate-paths"][0]["segment-lists"][0]["delay"]
    assert int(delay["sent"]) > int(delay["received"]) > 0 and delay["method"] == "loopback"
    assert delay["round-trip-us"]["maximum"] >= 50_000


@pytest.mark.parametrize("plane", PLANES)
def test_voice_leaves_a_slow_path_and_bulk_stays(net, controller, configure, probe, plane):
    gold, silver = PLANES[plane]
    configure(f"policy color 100 endpoint {ENDPOINT}\n delay-measurement interval 100\n"
              f" delay-bound {SLOW_MS * 900}")
    controller.announce(100, wire.preference(200), wire.enlp(4), wire.segment_list(*gold))
    controller.announce(100, wire.enlp(4), wire.segment_list(*silver), distinguisher=2)
    controller.announce(200, wire.enlp(4), wire.segment_list(*gold))
    controller.announce(300, wire.per_flow({5: 100, 1: 200}))
    controller.announce_routes(ROUTES, 300)
    probe.expect_classes(ROUTES, {5: ("gold", *gold), 1: ("gold", *gold)})

    # On the headend's own link, whose queue a timestamp must not miss.
    with oam.netem(net.headend, "gold", f"delay {SLOW_MS}ms"):
        probe.expect_classes(ROUTES, {5: ("silver", *silver), 1: ("gold", *gold)}, quiet=1)
        assert "its delay is above the bound" in net.headend.pathd.command(
            "show sr-te policy detail")
        until(lambda: SLOW_MS <= (oam.least_ms(net.headend)[0] or 0) < 2 * SLOW_MS)
    probe.expect_classes(ROUTES, {5: ("gold", *gold), 1: ("gold", *gold)})
