# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""How packets get their class, and what the outer header takes from them."""

import socket
from struct import unpack_from

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ACCESS, GOLD
from lib.srpolicy.poll import expect, until

from .example import EXAMPLE, ROUTES, VIA_GOLD, VIA_SILVER, announce_example

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

GOLDEN, SILVERY = ("gold", VIA_GOLD[1:]), ("silver", VIA_SILVER[1:])
IP_RECVERR, IPV6_RECVERR = 11, 25


@pytest.fixture(autouse=True)
def example(controller, probe):
    announce_example(controller)
    probe.expect_classes(ROUTES, EXAMPLE)


def test_every_dscp_has_its_top_three_bits_unless_mapped(net, probe, configure):
    wanted = ["igp"] * 8 + ["gold"] * 8 + ["silver"] * 8 + ["igp"] * 40

    def paths():
        return [[trace.path for trace in probe.send(prefix, range(64), origin=origin)]
                for prefix in ROUTES for origin in (net.source, net.headend)]

    expect(paths, [wanted] * 4)
    configure("forwarding-class-map\n dscp 46 forwarding-class 1\n dscp 9 forwarding-class 0")
    wanted[46], wanted[9] = "gold", "igp"
    expect(paths, [wanted] * 4)


def test_rules_match_interface_prefix_protocol_and_port_in_order(net, probe, configure):
    configure(f"""
        forwarding-class-map
         rule 10 protocol udp destination-port 5060 5061 forwarding-class 2
         rule 20 protocol tcp forwarding-class 2
         rule 30 destination 10.128.7.0/24 forwarding-class 2
         rule 40 source {ACCESS.ipv6(0)}/64 protocol udp source-port 7000 forwarding-class 2
         rule 50 interface source dscp 0 forwarding-class 1""")
    probe.expect(ROUTES, *GOLDEN)
    probe.expect(ROUTES, "igp", dscp=1)
    probe.expect(ROUTES, "igp", origin=net.headend)
    probe.expect(ROUTES, *SILVERY, port=5061)
    probe.expect(ROUTES, *SILVERY, port=5060, origin=net.headend)
    probe.expect(ROUTES, *GOLDEN, port=5062)
    probe.expect(["10.128.7.1"], *SILVERY)
    probe.expect(ROUTES[1:], *SILVERY, source_port=7000)
    probe.expect(ROUTES[:1], *GOLDEN, source_port=7000)


def test_the_operators_mark_gives_the_class(net, probe, configure):
    configure("kernel mark-bit 4\nforwarding-class-map\n operator-mark")
    net.headend.run("nft", "-f", "-", stdin="""table inet site {
        chain own { type filter hook prerouting priority raw; udp dport 5060 meta mark set 0x12f; }
    }""")
    try:
        probe.expect(ROUTES, *SILVERY, port=5060)
        probe.expect(ROUTES, "igp", dscp=8)
        probe.expect(ROUTES, *GOLDEN, origin=net.headend, mark=0x10)
    finally:
        net.headend.run("nft", "delete table inet site")


@pytest.mark.parametrize("color", [100, 300], ids=["explicit", "per-flow"])
def test_the_outer_header_has_the_inner_dscp_and_a_label_per_flow(controller, probe, color):
    controller.announce_routes(ROUTES, color)
    probe.expect(ROUTES, *(GOLDEN if color == 100 else ("igp",)))
    for prefix in ROUTES:
        expect(lambda: [trace.dscp for trace in probe.send(prefix, [8, 10, 23])], [8, 10, 23])
        traces = probe.send(prefix, [8, 8], 20)
        first, again = ([trace.flow_label for trace in half] for half in (traces[:20], traces[20:]))
        assert first == again and len(set(first)) > 15


def reported_mtu(origin, address, size):
    """Sends one packet that may not be fragmented, and returns the MTU of an ICMP error."""
    ipv6 = ":" in address
    family = socket.AF_INET6 if ipv6 else socket.AF_INET
    with origin.socket(family, socket.SOCK_DGRAM) as sender:
        level = socket.IPPROTO_IPV6 if ipv6 else socket.IPPROTO_IP
        sender.setsockopt(level, IPV6_RECVERR if ipv6 else IP_RECVERR, 1)
        sender.setsockopt(level, socket.IPV6_TCLASS if ipv6 else socket.IP_TOS, 8 << 2)
        sender.settimeout(1)
        try:
            sender.sendto(bytes(size), (address, 9))
            sender.recv(1)
        except TimeoutError:
            return None
        except OSError:
            # struct sock_extended_err, whose ee_info is the MTU
            return unpack_from("I", sender.recvmsg(1, 256, socket.MSG_ERRQUEUE)[1][0][2], 8)[0]


@pytest.mark.parametrize("color, host", [(100, 201), (300, 202)], ids=["explicit", "per-flow"])
def test_a_packet_too_big_gets_icmp_with_the_right_mtu(net, controller, probe, color, host):
    sids = GOLD.sids(3)
    controller.announce(100, wire.segment_list(*sids))
    controller.announce_routes(ROUTES, color)
    probe.expect(ROUTES, *(("gold", sids) if color == 100 else ("igp",)))
    probe.expect(ROUTES, "gold", sids, dscp=8)
    mtu = 1500 - 40 - 8 - 16 * len(sids)
    for address, headers in ((f"10.128.200.{host}", 28), (f"2001:db8:5e::ff:{host}", 48)):
        assert until(lambda: reported_mtu(net.source, address, 1500 - headers), "an error") == mtu
        probe.expect([address], "gold", sids, dscp=8, size=mtu - headers)
