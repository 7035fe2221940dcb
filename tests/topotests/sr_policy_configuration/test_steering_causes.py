# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What "show sr-te steering" learns from bgpd and zebra about a route that is not steered."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.poll import expect

PREFIX, COMMAND = "198.51.100.0/24", "show sr-te steering 198.51.100.1"
GATE, LIST = CONTROL.ipv4(2), wire.segment_list("2001:db8:dead::1")


@pytest.fixture
def speaker(net):
    with net.speaker() as speaker:
        yield speaker
    expect(lambda: "route" in steering(net), False)
    expect(net.headend.policies, [])


def steering(net, words=""):
    return net.headend.pathd.json(f"{COMMAND} {words} json")


def causes(net):
    return [color.get("cause", "")[:21] for color in steering(net)["colors"]]


def test_a_policy_that_bgp_holds_and_does_not_use_is_named(net, speaker):
    speaker.announce(100, LIST, endpoint=GATE, distinguisher=7, targets=("192.0.2.9",))
    speaker.announce(200, LIST, endpoint=CONTROL.ipv4(3), targets=("192.0.2.9",))
    speaker.announce(300, LIST, wire.sub_tlv(77, bytes(2)), endpoint=GATE)
    speaker.announce_routes([PREFIX], 100, 200, 300, 400, next_hop=GATE)
    expect(lambda: causes(net), ["", "BGP has it, with a su", "", "BGP has it for anothe"])
    assert "BGP has it for another headend" in net.headend.vtysh(COMMAND)
    with net.headend.bgpd.stalled():
        assert causes(net) == [""] * 4


@pytest.mark.parametrize("colors", [(), (100,)], ids=["plain", "colored"])
def test_a_next_hop_over_a_blackhole_is_not_called_the_igp_path(net, speaker, colors):
    def lead_to(where, word=""):
        net.headend.mgmtd.configure(f"{word} ip route 192.0.2.64/28 {where}")

    speaker.announce_routes([PREFIX], *colors, next_hop="192.0.2.65")
    for where, dropped in ((GATE, False), ("blackhole", True)):
        lead_to(where)
        try:
            expect(lambda: steering(net), {"route": PREFIX, "blackhole": dropped,
                                           "nexthops": [{"igpDropped": dropped}]})
            assert ("dropped" in net.headend.vtysh(COMMAND)) == dropped
        finally:
            lead_to(where, "no")


@pytest.mark.parametrize("words, rule, undecided", [("", 30, 1), ("dot1p 5", 20, 0),
                                                    ("dot1p 0", 30, 0)])
def test_rules_by_vrf_and_802_1p_are_decided(net, words, rule, undecided):
    assert "Warning" not in net.headend.traffic_eng("""\
        forwarding-class-map
         rule 20 dot1p 5 forwarding-class 2
         rule 30 vrf default forwarding-class 3""")
    net.headend.traffic_eng("forwarding-class-map\nrule 10 vrf red forwarding-class 1")
    expect(lambda: steering(net, words), {"rule": rule, "undecidedRules": undecided})
