# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Fragments, path MTUs, and offloaded bursts."""

import select
import socket

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ACCESS, ASN, GOLD, IGP, SILVER
from lib.srpolicy.poll import expect, until
from sr_policy_steering.example import announce_parent
from sr_policy_steering.test_classifier import reported_mtu

from .support import EXPLICIT, PER_FLOW, STEERED, family_of, host, payload_of, transfer

ETH_P_ALL = 3
with_and_without_the_step = pytest.mark.parametrize(
    "setting", ["kernel forward-hooks", "kernel forward-hooks disable"], ids=["step", "no step"])


@pytest.fixture(autouse=True)
def forget_path_mtus(net):
    yield
    for node in (net.source, net.tenant, net.headend):
        node.run("sh", "-c", "ip -4 route flush cache; ip -6 route flush cache")


def test_all_fragments_of_a_datagram_take_one_class(net, probe, steer, configure):
    def links_taken(address):
        taps = {node.socket(socket.AF_PACKET, socket.SOCK_DGRAM): name
                for name, node in net.transits.items()}
        with net.source.socket(family_of(address), socket.SOCK_DGRAM) as sender:
            for tap in taps:
                tap.bind(("headend", ETH_P_ALL))
            sender.sendto(b"\xa5" * 7000, (address, 5004))
        links = []
        while ready := select.select(taps, [], [], 0.5)[0]:
            links += [taps[tap] for tap in ready if tap.recv(2000).endswith(b"\xa5" * 8)]
        for tap in taps:
            tap.close()
        return links

    configure("forwarding-class-map\n rule 1 protocol udp destination-port 5004 "
              "forwarding-class 1\nexit")
    steer()
    probe.expect(PER_FLOW, "gold", [GOLD.sid()], port=5004)
    net.source.ip("link set dev headend mtu 1400")
    try:
        for prefix in PER_FLOW:
            assert links_taken(host(prefix)) == ["igp"] * 6
    finally:
        net.source.ip("link set dev headend mtu 1500")


def test_path_mtu_discovery_goes_on_while_a_route_has_only_its_service_sid(net, controller, probe):
    sid = IGP.sid(9)
    controller.announce(100, wire.segment_list(GOLD.end()))
    announce_parent(controller)
    controller.announce_routes(PER_FLOW, 300, target=(ASN, 1), sid=sid)
    probe.expect(PER_FLOW, "gold", [GOLD.end(), sid], origin=net.tenant, dscp=8)
    controller.withdraw(100)
    probe.expect(PER_FLOW, "igp", [sid], origin=net.tenant, dscp=8)
    until(lambda: "srpolicy0" not in net.headend.ip("link show"), "steering to end")
    for prefix, headers in zip(PER_FLOW, (28, 48)):
        expect(lambda: reported_mtu(net.tenant, host(prefix), 1500 - headers), 1500 - 64)


@with_and_without_the_step
def test_bulk_tcp_passes_plain_and_in_tunnels(net, steer, configure, setting):
    configure(setting)
    steer()
    for prefix in STEERED:
        assert transfer(net.source, net.sink, host(prefix)) == 400_000

    for kind in ("vxlan id 7 dstport 4789", "gre"):
        for prefix in (PER_FLOW[0], EXPLICIT[0]):
            ends = (ACCESS.ipv4(2), host(prefix, 7))
            for node, number in ((net.source, 0), (net.sink, 1)):
                node.ip(f"link add name inner mtu 1350 up type {kind} local {ends[number]} "
                        f"remote {ends[1 - number]} tos 0x20\n"
                        f"address add 192.168.7.{number + 1}/24 dev inner")
            try:
                assert transfer(net.source, net.sink, "192.168.7.2") == 400_000, (kind, prefix)
            finally:
                for node in (net.source, net.sink):
                    node.ip("link delete inner")


@with_and_without_the_step
def test_the_routers_own_tcp_finds_the_mtu_of_each_list(net, controller, probe, configure, setting):
    configure(setting)
    controller.announce(100, wire.segment_list(*GOLD.sids(1)), wire.segment_list(*SILVER.sids(5)))
    announce_parent(controller)
    controller.announce_routes(PER_FLOW, 300)
    controller.announce_routes(EXPLICIT, 100)
    for prefix in STEERED:
        expect(lambda: {trace.path for trace in probe.send(prefix, [8], 20, origin=net.headend)},
               {"gold", "silver"})
        source = ACCESS.ipv6(1) if ":" in prefix else ACCESS.ipv4(1)
        for number in range(1, 5):
            assert transfer(net.headend, net.sink, host(prefix, number), 50_000, source) == 50_000


def test_a_learned_path_mtu_does_not_keep_zebra_from_deleting_its_device(net, controller, probe):
    """The MTU holds its route, the route its group, and the group the nexthop that has the MTU."""
    def move(transit, prefix):
        controller.announce(100, wire.segment_list(transit.sid()))
        probe.expect([prefix], transit.name, [transit.sid()])

    gone, stays = PER_FLOW[1], EXPLICIT[1]
    controller.announce(200, wire.segment_list(GOLD.sid()))
    controller.announce_routes([gone, stays], 100)
    move(GOLD, gone)
    assert transfer(net.headend, net.sink, host(gone), 50_000, ACCESS.ipv6(1)) == 50_000
    assert host(gone) in net.headend.run("ip", "-6", "route", "show", "cache")
    move(SILVER, gone)
    controller.withdraw_routes([gone])
    expect(lambda: net.headend.ip_json(f"-6 route show {gone}"), [])
    move(GOLD, stays)

    controller.withdraw(100)
    controller.withdraw(200)
    until(lambda: "srpolicy0" not in net.headend.ip("link show"), "steering to end")
    move(SILVER, stays)


@with_and_without_the_step
def test_a_payload_keeps_its_ecn_bits(net, probe, steer, configure, setting):
    def ecn(packet):
        return packet[1] & 3 if packet[0] >> 4 == 4 else packet[1] >> 4 & 3

    configure(setting)
    steer()
    for prefix in STEERED:
        for bits in (1, 2, 3):
            trace = probe.trace(prefix, dscp=8, ecn=bits)
            assert (trace.path, ecn(payload_of(trace))) == ("gold", bits)
            assert ecn(trace.packet) == (bits if ":" in prefix else 0)


def test_a_parent_and_its_child_count_the_bytes_of_bulk_tcp(net, steer, configure):
    def counted():
        counters = net.headend.zebra.json("show sr-te counters json")
        return {policy["color"]: policy["bytes"] for policy in counters["policies"]}

    configure("counters")
    steer()
    before = counted()
    assert transfer(net.source, net.sink, host(PER_FLOW[1]), 2_100_000) == 2_100_000
    added = {color: size - before[color] for color, size in counted().items()}
    assert 2_100_000 < added[300] < 2_500_000
    assert (added[100], added[200]) == (added[300], 0)
    assert "Bursts" in net.headend.zebra.command("show sr-te counters")
