# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The forwarding step: the operator's firewall, the TTL and fragmentation."""

import re
import socket
from itertools import product
from pathlib import Path
from select import select
from struct import pack
from textwrap import dedent

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ACCESS, GOLD, IGP, SILVER
from lib.srpolicy.poll import TIMEOUT, expect, until
from sr_policy_faults.traffic import watching, ways
from sr_policy_steering.example import EXAMPLE

from .support import (EXPLICIT, IP_MTU_DISCOVER, PER_FLOW, PMTUDISC_DONT, STEERED,
                      expect_classes_from_everywhere, family_of, host, payload_of, status, transfer,
                      wait_for_the_step)

MANUAL = Path(__file__).parents[3] / "doc/user/sr-policy/firewall.rst"
MIXED = [(GOLD.sid(),), (SILVER.label, 16001)]


def chain(hook, *rules, kind="filter"):
    return (f"table inet operator {{\nchain {kind}_{hook} {{\n"
            f"type {kind} hook {hook} priority 0\n" + "\n".join(rules) + "\n}\n}\n")


def to(prefix):
    return f"{'ip6' if ':' in prefix else 'ip'} daddr {prefix}"


def with_ttl(ttl):
    def prepare(sender):
        sender.setsockopt(*((socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS)
                            if sender.family == socket.AF_INET6
                            else (socket.IPPROTO_IP, socket.IP_TTL)), ttl)

    return prepare


def counts(net):
    return list(map(int, re.findall(r"packets (\d+)",
                                    net.headend.run("nft", "list table inet operator"))))


def ttl_of(trace):
    """A label's, or else the IP packet's."""
    if trace.segments and isinstance(trace.segments[0], int):
        return trace.packet[3]
    packet = payload_of(trace) if trace.segments else trace.packet
    return packet[7 if packet[0] >> 4 == 6 else 8]


def expect_time_exceeded(net, prefix, dscp):
    """Linux limits the rate of errors, and packets that came before their route had some too."""
    def reported():
        assert net.probe.trace(prefix, dscp=dscp, prepare=with_ttl(1)).path == "drop"
        while select([icmp], [], [], 0)[0]:
            if icmp.recv(2000)[0 if ipv6 else 20] == (3 if ipv6 else 11):
                return True
        return False

    ipv6 = ":" in prefix
    with net.source.socket(family_of(prefix), socket.SOCK_RAW,
                           socket.IPPROTO_ICMPV6 if ipv6 else socket.IPPROTO_ICMP) as icmp:
        until(reported, "a Time Exceeded")


def mix_class_2(controller, probe):
    """Gives the example's DSCP 16 an SRv6 list and an SR-MPLS list."""
    controller.announce(200, wire.enlp(4), *(wire.segment_list(*sids) for sids in MIXED))
    for prefix in PER_FLOW:
        expect(lambda: set(probe.shares(prefix, flows=30, dscp=16)), set(MIXED))


def test_a_policy_opens_no_firewall_and_each_hook_sees_a_packet_once(net, probe, firewall, steer):
    counted = [f"{to(prefix)} counter" for prefix in STEERED]
    firewall(chain("forward", *(f"{to(host(prefix, 2))} drop" for prefix in STEERED), *counted)
             + chain("postrouting", *counted))
    steer()
    before = counts(net)
    for prefix in STEERED:
        assert [trace.path for trace in probe.send(prefix, [8], flows=3)] == [
            "gold", "drop", "gold"]
    assert [now - then for now, then in zip(counts(net), before)] == [2] * 2 * len(STEERED)


def test_steered_traffic_is_masqueraded_and_its_replies_come_back(net, probe, firewall, steer):
    addresses = {socket.AF_INET: IGP.near.ipv4(1), socket.AF_INET6: IGP.near.ipv6(1)}
    firewall(chain("postrouting", f'oifname "srpolicy2" snat ip to {addresses[socket.AF_INET]}',
                   f'oifname "srpolicy2" snat ip6 to {addresses[socket.AF_INET6]}', kind="nat"))
    steer()
    for prefix in STEERED:
        family = family_of(prefix)
        inner = payload_of(probe.trace(prefix, dscp=8))
        source = inner[8:24] if family == socket.AF_INET6 else inner[12:16]
        assert socket.inet_ntop(family, source) == addresses[family]
        assert transfer(net.source, net.sink, host(prefix), 10_000) == 10_000

    firewall("flush ruleset\n" + chain("postrouting", "oifname srpolicy2 masquerade", kind="nat"))
    for prefix in (PER_FLOW[0], EXPLICIT[0]):
        assert socket.inet_ntoa(payload_of(probe.trace(prefix, dscp=8))[12:16]) != "10.0.2.2"


def test_the_manuals_ruleset_passes_connections_in_one_direction(net, probe, firewall, steer):
    firewall(dedent(re.search(r"^   table inet.*?^   }$", MANUAL.read_text(), re.M | re.S)[0]))
    steer()
    probe.expect_classes(PER_FLOW, EXAMPLE)
    probe.expect_classes(PER_FLOW, EXAMPLE, origin=net.headend)
    for prefix in STEERED:
        assert transfer(net.source, net.sink, host(prefix)) == 400_000

    net.transits["silver"].ip(f"route add {EXPLICIT[0]} via {SILVER.near.ipv4(1)}")
    try:
        assert probe.trace(EXPLICIT[0], origin=net.transits["silver"]).path == "drop"
    finally:
        net.transits["silver"].ip(f"route delete {EXPLICIT[0]}")


def test_the_step_comes_and_goes_with_a_chain_and_loses_nothing(net, probe, firewall, steer):
    steer()
    assert status(net)["forwardHooks"] is False
    with watching(probe, PER_FLOW, pause=0) as seen:
        for _ in range(2):
            firewall(chain("forward", "counter"))
            wait_for_the_step(net)
            assert 'on, as table "operator" has a forward chain' in net.headend.zebra.command(
                "show zebra sr-policy")
            firewall("flush ruleset")
            wait_for_the_step(net, 0)
            expect(lambda: "tunnel" in status(net)["sharedParts"], False)
    assert set(seen) == ways(EXAMPLE)


def test_without_the_step_no_steered_packet_is_invalid(net, probe, firewall, steer, configure):
    configure("kernel forward-hooks disable")
    firewall(chain("forward", "ct state invalid drop"))
    steer()
    expect(lambda: status(net), {"forwardHooks": False, "forwardHooksReason": "configured"})
    wait_for_the_step(net, 0)


def test_with_the_step_the_ttl_drops_and_runs_out(net, probe, steer, configure):
    configure("kernel forward-hooks")
    steer()
    for prefix in STEERED:
        trace = probe.trace(prefix, dscp=8, prepare=with_ttl(64))
        assert (trace.segments, ttl_of(trace)) == ((GOLD.sid(),), 63)
        expect_time_exceeded(net, prefix, 8)


@pytest.mark.parametrize("step", [True, False], ids=["with the step", "without it"])
def test_igp_and_mpls_classes_lose_one_from_their_ttl(
        net, controller, probe, firewall, steer, configure, step):
    labels = (SILVER.label, 16001)
    accept, count = 'iifname "srpolicy1" accept', "udp dport 9 counter"
    igp, mpls = 0, 16
    cases = [(prefix, dscp) for prefix in PER_FLOW for dscp in (igp, mpls)] + [
        (prefix, igp) for prefix in EXPLICIT]
    if not step:
        configure("kernel forward-hooks disable")
    configure("counters")
    firewall(chain("forward", accept, "ct state invalid drop", count)
             + chain("postrouting", accept, count))
    steer()
    for color in (200, 400):
        controller.announce(color, wire.enlp(4), wire.segment_list(*labels))
    probe.expect_classes(PER_FLOW, {1: EXAMPLE[1], 2: ("silver", *labels)})
    probe.expect(EXPLICIT, "silver", labels)
    wait_for_the_step(net, len(STEERED) * step)

    before = counts(net)
    assert [ttl_of(probe.trace(*case, prepare=with_ttl(64))) for case in cases] == [63] * len(cases)
    assert [now - then for now, then in zip(counts(net), before)] == [len(cases)] * 2
    for prefix in PER_FLOW:
        assert [ttl_of(probe.trace(prefix, igp, prepare=with_ttl(ttl)))
                for ttl in (2, 3, 128, 255)] == [1, 2, 127, 254]
        assert ttl_of(probe.trace(prefix, 8, prepare=with_ttl(64))) == 64 - step
        expect_time_exceeded(net, prefix, igp)


@pytest.mark.parametrize("counted", [False, True], ids=["uncounted", "counted"])
def test_a_class_of_srv6_and_mpls_lists_loses_one_from_its_ttl(
        net, controller, probe, steer, configure, counted):
    def ttls(prefix, ttl, **options):
        return {(trace.segments, ttl_of(trace)) for trace in
                probe.send(prefix, [16], flows=30, prepare=with_ttl(ttl), **options)}

    configure("kernel forward-hooks" + "\ncounters" * counted)
    steer()
    mix_class_2(controller, probe)
    for prefix in PER_FLOW:
        expect(lambda: ttls(prefix, 64), {(sids, 63) for sids in MIXED})
        assert ttls(prefix, 64, origin=net.headend) == {(sids, 64) for sids in MIXED}
        for ttl in (8, 128, 129, 255):
            assert ttls(prefix, ttl) == {(sids, ttl - 1) for sids in MIXED}
        assert ttl_of(probe.trace(prefix, 8, prepare=with_ttl(64))) == 63


@pytest.mark.parametrize("dscp, flows", [(0, 1), (16, 16)], ids=["IGP", "SRv6 and MPLS"])
def test_with_the_step_a_class_on_a_link_keeps_any_checksum_valid(
        net, controller, probe, steer, configure, dscp, flows):
    # Each length of a borrow in the checksum that the step leaves, with a TTL of 63.
    checksums = [0, *(1 << bit for bit in range(16))]

    def packet(target, checksum):
        def header(ttl, identification):
            return pack("!BBHH2xBB2x4s4s", 0x45, dscp << 2, 28, identification, ttl,
                        socket.IPPROTO_UDP, socket.inet_aton(ACCESS.ipv4(2)),
                        socket.inet_aton(target))

        identification = -(int.from_bytes(header(63, 0)) + checksum) % 0xFFFF or 0xFFFF
        return header(64, identification) + pack("!4H", 9, 5013, 8, 0)

    configure("kernel forward-hooks")
    steer()
    mix_class_2(controller, probe)
    with (net.source.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_RAW) as sender,
          net.sink.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver):
        receiver.bind(("", 5013))
        receiver.settimeout(TIMEOUT)
        for flow, checksum in product(range(flows), checksums):
            target = host(PER_FLOW[0], flow + 1)
            sender.sendto(packet(target, checksum), (target, 0))
            assert receiver.recvfrom(1)[1] == (ACCESS.ipv4(2), 9)
    assert "chain refund" in net.headend.run("nft", "list ruleset")


def test_with_the_step_ipv4_is_fragmented_to_fit_the_links(net, probe, steer, configure):
    def without_df(sender):
        sender.setsockopt(socket.IPPROTO_IP, IP_MTU_DISCOVER, PMTUDISC_DONT)

    def delivered():
        return [probe.trace(prefix, dscp=8, size=1472, prepare=without_df).delivered
                for prefix in (PER_FLOW[0], EXPLICIT[0])]

    configure("kernel forward-hooks")
    steer()
    expect(delivered, [True, True])
    try:
        net.headend.ip("link set dev gold mtu 1400")
        expect(lambda: net.headend.ip_json("link show dev srpolicy2"), [{"mtu": 1400 - 64}])
        expect(delivered, [True, True])
    finally:
        net.headend.ip("link set dev gold mtu 1500")


def test_the_tunnel_takes_nothing_from_outside(net, probe, steer, configure):
    configure("kernel forward-hooks")
    steer()
    with net.source_route(EXPLICIT, "seg6 mode encap.red segs 2001:db8:f:2::1"):
        assert [probe.trace(prefix).path for prefix in EXPLICIT] == ["drop"] * 2


def test_a_policy_is_refused_if_the_step_cannot_be_had(net, controller, probe, firewall):
    expect(net.surplus, [])
    net.headend.ip("link add name theirs type ip6tnl external")
    try:
        firewall(chain("forward", "counter"))
        expect(lambda: status(net), {"forwardHooks": True})
        controller.announce(100, wire.segment_list(GOLD.sid()))
        controller.announce_routes(EXPLICIT, 100)
        expect(lambda: "ip6tnl" in str(net.headend.policy(100)), True)
        probe.expect(EXPLICIT, "igp")
    finally:
        net.headend.ip("link delete theirs")
    probe.expect(EXPLICIT, "gold", [GOLD.sid()])


@pytest.mark.parametrize("hooks", [("prerouting", "output"),
                                   ("prerouting", "output", "forward", "postrouting")],
                         ids=["without the step", "with it"])
def test_classes_hold_whatever_mark_the_operator_sets(
        net, controller, probe, firewall, steer, configure, hooks):
    firewall("".join(chain(hook, "meta mark set 7") for hook in hooks))
    steer()
    gold = expect_classes_from_everywhere(net, controller)
    configure("forwarding-class-map\n rule 1 interface tenant forwarding-class 1\nexit")
    probe.expect_classes(EXPLICIT, {}, gold, origin=net.tenant)
