# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The Tunnel Encapsulation attribute on unicast routes (RFC 9012)."""

import pytest

from lib.srpolicy import wire
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.poll import expect, until

from .rig import EXTERNAL, EXTERNAL_AS

PREFIX = "2001:db8:23::/48"
GRE = wire.tunnel(wire.sub_tlv(6, bytes(4) + b"\0\1" + wire.packed("192.0.2.1")), kind=2)
GOOD = {
    "one-tunnel": GRE,
    "no-sub-tlv": wire.tunnel(kind=7),
    "empty-sub-tlv": wire.tunnel(wire.sub_tlv(99, b""), kind=7),
    "long-sub-tlv": wire.tunnel(wire.sub_tlv(200, bytes(300)), kind=2),
    "two-tunnels": GRE + wire.tunnel(wire.sub_tlv(8, b"\x12\xb5"), kind=8),
}
BAD = {"empty": b"", "cut-tunnel": GRE[:-1], "cut-second-tunnel": GRE + b"\0\2",
       "cut-sub-tlv": wire.tunnel(b"\6\5\0", kind=2), "cut-length": wire.tunnel(b"\xc8\0", kind=2)}


@pytest.fixture(scope="module", autouse=True)
def reflector(shared_rig):
    lines = ["neighbor CONTROLLERS route-reflector-client",
             f"neighbor {CONTROL.ipv6(EXTERNAL)} activate"]

    def configure(*commands):
        """A change of reflection resets both sessions; a test must not use the old ones."""
        shared_rig.configure("address-family ipv6 unicast", *commands)
        until(lambda: not shared_rig.sender.established and not shared_rig.client.established)

    configure(*lines)
    yield
    configure(*(f"no {line}" for line in lines))


@pytest.fixture
def sender(rig):
    yield rig.sender
    rig.sender.withdraw_routes([PREFIX])
    expect(lambda: has_route(rig), False)
    rig.settle()


def announce(sender, value):
    """The attribute comes first, so that all the others follow it."""
    sender.send(wire.update(
        wire.attribute(wire.TUNNEL_ENCAPSULATION, value), wire.basic_attributes(),
        wire.communities(1), wire.mp_reach(wire.IPV6_UNICAST, sender.address,
                                           wire.prefix_nlri(PREFIX))))


def has_route(rig):
    return PREFIX in rig.bgpd.json("show bgp ipv6 unicast json")["routes"]


def passed_on(speaker):
    return until(lambda: [update for update in speaker.updates
                          if update.family == wire.IPV6_UNICAST and update.next_hop])[0]


@pytest.mark.parametrize("name", GOOD)
def test_good_attribute_is_accepted_and_passed_on_unchanged(rig, sender, name):
    announce(sender, GOOD[name])
    assert passed_on(rig.client).tunnel == GOOD[name]


@pytest.mark.parametrize("name", BAD)
def test_bad_attribute_withdraws_the_route_and_keeps_the_session(rig, sender, name):
    announce(sender, GRE)
    until(lambda: has_route(rig))
    announce(sender, BAD[name])
    expect(lambda: has_route(rig), False)
    assert sender.established


def test_attribute_stays_within_the_as(rig, sender):
    with rig.speaker(EXTERNAL, asn=EXTERNAL_AS) as external:
        announce(sender, GRE)
        assert passed_on(external).tunnel is None


def test_attribute_is_kept_from_stock_frr_alone(rig, sender):
    paths_limit = [wire.add_path(wire.IPV6_UNICAST, mode=1), wire.capability(76, b"\0\2\1\0\0")]
    with (rig.speaker(rig.spare(), capabilities=paths_limit) as patched,
          rig.speaker(rig.spare(), capabilities=paths_limit,
                      families=[wire.IPV6_UNICAST]) as stock,
          rig.speaker(rig.spare(), capabilities=(), families=[wire.IPV6_UNICAST]) as other):
        announce(sender, GRE)
        assert [passed_on(peer).tunnel for peer in (patched, stock, other)] == [GRE, None, GRE]


def test_attribute_too_large_for_a_session_is_left_out_there_alone(rig, sender):
    large = wire.tunnel(wire.sub_tlv(200, bytes(30000)), kind=2)
    with rig.speaker(rig.spare(), capabilities=()) as small:
        announce(sender, large)
        assert passed_on(small).tunnel is None and passed_on(rig.client).tunnel == large
    assert "without its Tunnel Encapsulation attribute" in rig.bgpd.log()
