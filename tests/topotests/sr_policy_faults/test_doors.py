# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""No outside packet reaches a steering SID or a token, or picks its class with a mark."""

import socket
from ipaddress import ip_address

import pytest
from lib.srpolicy.plan import HEADEND_ADDRESS
from lib.srpolicy.poll import expect, until
from sr_policy_steering.example import EXAMPLE, ROUTES

from .traffic import watching

LOCAL_END = "2001:db8:b::e"
# All bits but the three of the class.
OTHER_MARKS = 0xF8FFFFFF


def destinations(net, family, table):
    return [route["dst"] for route in net.headend.ip_json(f"-{family} route show table {table}")]


@pytest.fixture
def encapsulate(net):
    """Has the source put SIDs on its packets to the routes. The headend has an End SID."""
    def set_segments(*sids):
        net.source.ip("".join(f"route replace {route} encap seg6 mode encap segs {','.join(sids)} "
                              "dev headend\n" for route in ROUTES))

    net.headend.ip(f"route add {LOCAL_END} encap seg6local action End dev source")
    yield set_segments
    net.headend.ip(f"route delete {LOCAL_END}")
    net.source.ip("".join(f"route delete {route}\n" for route in ROUTES) + "sr tunsrc set ::")


def paths(net, targets):
    return {net.probe.trace(target, dscp=8).path for target in targets}


def test_tokens_take_no_packet_from_outside_whatever_happens_to_the_firewall(
        net, example, configure):
    def rebuild_table(bit):
        configure(f"kernel mark-bit {bit}")
        # nft 1.1 can abort if the table is replaced while it lists it.
        until(lambda: f"| 0x{7 << bit:08x}"
              in net.headend.run("nft", "list", "ruleset", check=False))

    tokens = destinations(net, 4, 7301) + destinations(net, 6, 7301)
    assert {ip_address(token).version for token in tokens} == {4, 6}
    with watching(net.probe, tokens, pause=0, quiet=0) as seen:
        for bit in (4, 24):
            net.headend.run("nft", "flush", "ruleset")
            net.headend.run("nft", "delete", "table", "inet", "frr_sr_policy", check=False)
            rebuild_table(bit)
        net.headend.zebra.kill()
        net.headend.start()
        until(lambda: destinations(net, 4, "all protocol 198"), "the new zebra's tokens")
    assert {way[1:] for way in seen} == {("drop",)}
    net.probe.expect_classes(ROUTES, EXAMPLE)


@pytest.mark.parametrize("source", ["::", HEADEND_ADDRESS])
def test_no_segment_leads_to_a_steering_sid_or_token(net, example, encapsulate, source):
    net.source.ip(f"sr tunsrc set {source}")
    encapsulate(LOCAL_END, "2001:db8:100::1")
    expect(lambda: paths(net, ROUTES), {"gold"})

    private = destinations(net, 6, 7308) + destinations(net, 6, 7301)
    assert len(private) >= 3
    for sid in private:
        for sids in ([sid], [LOCAL_END, sid]):
            encapsulate(*sids)
            assert paths(net, ROUTES) == {"drop"}, sids


def test_a_mark_does_not_pick_the_class_and_its_other_bits_stay(net, example):
    net.headend.run("nft", "-f", "-", stdin=f"""table inet operator {{
        chain before {{ type filter hook prerouting priority raw; meta mark set 0xffffffff; }}
        chain after {{
            type filter hook postrouting priority 0
            oifname {{ "gold", "silver" }} meta l4proto {{ 4, 41 }} \
                meta mark & {OTHER_MARKS} != {OTHER_MARKS} drop
        }}
    }}""")
    try:
        net.probe.expect_classes(ROUTES, EXAMPLE)
    finally:
        net.headend.run("nft", "delete", "table", "inet", "operator")
    net.probe.expect_classes(ROUTES, EXAMPLE, origin=net.headend, mark=2 << 24)


def test_a_forged_too_big_for_an_unsteered_packet_is_not_relayed(net, example):
    def too_big(destination):
        def header(length, protocol, source, to):
            return (bytes([0x60, 0, 0, 0, *length.to_bytes(2), protocol, 64])
                    + ip_address(source).packed + ip_address(to).packed)

        return (bytes([2, 0, 0, 0]) + (1400).to_bytes(4)
                + header(1500, 41, HEADEND_ADDRESS, "2001:db8:100::1")
                + header(1460, 17, "2001:db8:f:2::2", destination))

    raw = (socket.AF_INET6, socket.SOCK_RAW, socket.IPPROTO_ICMPV6)
    with net.source.socket(*raw) as listener, net.transits["gold"].socket(*raw) as forger:
        listener.settimeout(60)
        for message in (too_big("2001:db8:77::1"), too_big("2001:db8:5e::7")[:60],
                        too_big("2001:db8:5e::7777")):
            forger.sendto(message, (HEADEND_ADDRESS, 0))
        while (relayed := listener.recv(2000))[0] != 2:
            pass
    assert int.from_bytes(relayed[4:8]) == 1360
    assert ip_address(relayed[32:48]) == ip_address("2001:db8:5e::7777")
