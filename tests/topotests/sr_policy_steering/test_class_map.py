# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Rules by VRF and by 802.1p priority, and the hits of every rule."""

import pytest
from lib.srpolicy.network import routes
from lib.srpolicy.plan import ASN, IGP, Subnet
from lib.srpolicy.poll import expect

from .example import EXAMPLE, ROUTES, announce_example

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

VLAN = Subnet(5)
PORT = 5060


@pytest.fixture(autouse=True)
def example(net, controller, probe):
    announce_example(controller)
    controller.announce_routes(ROUTES, 300, target=(ASN, 1), sid=IGP.sid(9))
    probe.expect_classes(ROUTES, EXAMPLE)
    expect_links(probe, "gold", origin=net.tenant, dscp=8)


def expect_links(probe, link, **options):
    """Waits until packets leave the headend that way; in the VRF, they have two SIDs that end."""
    expect(lambda: [probe.trace(route, **options).link for route in ROUTES], [link] * len(ROUTES))


def hits(net):
    shown = net.headend.pathd.json("show sr-te forwarding-class-map json")
    return [rule["packets"] for rule in shown["rules"]], shown["classes"][3]["packets"]


def test_rules_by_vrf_match_in_order_and_each_packet_is_one_hit(net, probe, configure):
    def send_two_from_each():
        for origin in (net.source, net.tenant):
            for route in ROUTES:
                probe.trace(route, port=PORT, origin=origin)
                probe.trace(route, dscp=24, origin=origin)

    configure(f"""
        forwarding-class-map
         rule 10 vrf blue protocol udp destination-port {PORT} forwarding-class 1
         rule 20 vrf default protocol udp destination-port {PORT} forwarding-class 2""")
    expect_links(probe, "gold", origin=net.tenant, port=PORT)
    expect_links(probe, "silver", port=PORT)
    expect_links(probe, "igp", origin=net.headend, port=PORT)
    net.headend.vtysh("clear sr-te counters")
    send_two_from_each()
    assert hits(net) == ([2, 2], 4)

    configure("forwarding-class-map\n"
              " rule 30 interface tenant dscp 0 protocol udp forwarding-class 2")
    expect_links(probe, "silver", origin=net.tenant)
    send_two_from_each()
    assert (hits(net)[0][:2], hits(net)[1]) == ([4, 4], 8)
    expect_links(probe, "gold", origin=net.tenant, port=PORT)
    assert "   rule 30 interface tenant" in net.headend.vtysh("show sr-te forwarding-class-map")
    assert 'blue is a VRF, not the interface that a packet arrives on: use "vrf blue"' in configure(
        "forwarding-class-map\n rule 40 interface blue forwarding-class 1")


def test_the_802_1p_priority_gives_the_class_whatever_marks_the_packet(net, probe, configure):
    configure("""
        forwarding-class-map
         rule 10 dot1p 5 forwarding-class 1
         rule 20 interface tagged dot1p 0 forwarding-class 2""")
    net.headend.run("nft", "-f", "-", stdin="""table inet site {
        chain own { type filter hook prerouting priority raw; meta mark set 0xffffffff; }
    }""")
    try:
        for node, parent, host in ((net.headend, "source", 1), (net.source, "headend", 2)):
            node.ip(f"link add name tagged link {parent} up type vlan id 7\n"
                    f"address add {VLAN.ipv4(host)}/24 dev tagged\n"
                    f"address add {VLAN.ipv6(host)}/64 dev tagged")
        expect_links(probe, "igp")
        net.source.ip(routes(ROUTES, VLAN, 1, "tagged"))
        for master in ("nomaster", "master blue"):
            net.headend.ip(f"link set dev tagged {master}")
            for priority, link in ((5, "gold"), (0, "silver"), (4, "igp")):
                net.source.ip(f"link set dev tagged type vlan egress-qos-map 0:{priority}")
                expect_links(probe, link)
    finally:
        net.headend.run("nft", "delete table inet site")
        for node in (net.headend, net.source):
            node.run("ip", "link", "delete", "tagged", check=False)
