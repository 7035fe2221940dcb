# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Colored routes whose next hop only a policy reaches. The policies drop, which any kernel can."""

import random
import re
from itertools import product

import pytest

from lib.srpolicy import wire
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.poll import expect, until

DEAD = ["2001:db8:dead::1", "2001:db8:dead::2", "198.18.0.1"]


@pytest.fixture
def speaker(rig):
    with rig.speaker(rig.spare()) as connected:
        yield connected
    until(lambda: not routes(rig))


def announce_policy(speaker, color, endpoint):
    speaker.announce(color, wire.binding_sid(drop=True), wire.segment_list("2001:db8:dead::9"),
                     endpoint=endpoint)


def routes(rig):
    return rig.bgpd.json("show bgp ipv4 unicast json")["routes"]


def valid(rig):
    return {prefix for prefix, paths in routes(rig).items() if paths[0].get("valid")}


def test_routes_are_valid_while_a_policy_matches_their_color_and_its_co_bits(rig, speaker):
    def matched(color, bits, next_hop):
        return any(has == color and (bits == 2 or endpoint == next_hop
                                     or bits == 1 and endpoint in ("::", "0.0.0.0"))
                   for has, endpoint in policies)

    colored = {f"10.8.{number}.0/24": route
               for number, route in enumerate(product((1, 2), range(3), DEAD))}
    for prefix, (color, bits, next_hop) in colored.items():
        speaker.announce_routes([prefix], (color, bits), 99, next_hop=next_hop)
    keys = list(product((1, 2), [*DEAD, "2001:db8:dead::3", "::", "0.0.0.0"]))
    chance, policies = random.Random(9256), set()
    for _ in range(40):
        key = chance.choice(sorted(policies) if len(policies) > 2 else keys)
        speaker.withdraw(*key) if key in policies else announce_policy(speaker, *key)
        policies ^= {key}
        expect(lambda: {(each["color"], each["endpoint"]) for each in rig.headend.policies()},
               policies)
        expect(lambda: valid(rig), {prefix for prefix in colored if matched(*colored[prefix])})


def test_a_policy_has_only_its_own_routes_evaluated(rig, speaker):
    others = [f"10.7.{number}.0/24" for number in range(100)]
    speaker.announce_routes(others[:50], 2, next_hop=DEAD[0])
    speaker.announce_routes(others[50:], 1, next_hop=DEAD[1])
    speaker.announce_routes(["10.8.0.0/24"], 1, next_hop=DEAD[0])
    expect(lambda: len(routes(rig)), 101)
    rig.settle(speaker)

    start = len(rig.bgpd.log())
    rig.bgpd.command("debug bgp nht")
    announce_policy(speaker, 1, DEAD[0])
    expect(lambda: valid(rig), {"10.8.0.0/24"})
    speaker.withdraw(1, DEAD[0])
    expect(lambda: valid(rig), set())
    rig.bgpd.command("no debug bgp nht")
    expect(lambda: re.findall(r"eval path \S+ (\S+/24)", rig.bgpd.log()[start:]),
           ["10.8.0.0/24"] * 2)


def best(rig):
    return [path["nexthops"][0]["ip"] for path in routes(rig).get("10.8.0.0/24", [])
            if path.get("bestpath") or path.get("multipath")]


def test_a_path_that_only_a_policy_reaches_loses_to_a_reachable_one(rig, speaker):
    first, second = "2001:db8:71::1", CONTROL.ipv6(3)
    route = f"ipv6 route {first}/128 {CONTROL.ipv6(2)}"
    announce_policy(speaker, 1, first)
    with rig.speaker(rig.spare()) as other, rig.configured(
            f"neighbor {speaker.address} weight 9"):
        rig.headend.mgmtd.configure(route)
        speaker.announce_routes(["10.8.0.0/24"], 1, next_hop=first)
        other.announce_routes(["10.8.0.0/24"], next_hop=second)
        expect(lambda: (len(routes(rig).get("10.8.0.0/24", [])), best(rig)), (2, [first]))

        rig.headend.mgmtd.configure(f"no {route}")
        expect(lambda: rig.bgpd.json("show bgp ipv4 unicast 10.8.0.0/24 json")["paths"], [
            {"bestpath": {"selectionReason": "Reachable Next Hop"}, "nexthops": [{"ip": second}]},
            {"valid": True, "nexthops": [{"ip": first, "srPolicyOnly": True}]}])
        assert f"{first} (only through an SR policy)" in rig.bgpd.command(
            "show bgp ipv4 unicast 10.8.0.0/24")
        with rig.configured("bgp bestpath sr-policy reachable"):
            expect(lambda: best(rig), [first])
        expect(lambda: best(rig), [second])

        rig.headend.mgmtd.configure(route)
        expect(lambda: best(rig), [first])
        rig.headend.mgmtd.configure(f"no {route}")
        expect(lambda: best(rig), [second])
        other.withdraw_routes(["10.8.0.0/24"])
        expect(lambda: best(rig), [first])


def steering(rig):
    shown = rig.headend.zebra.json("show ip route bgp json").get("10.8.0.0/24", [{}])
    return sorted({policy["color"] for policy in shown[0].get("srPolicies", [])})


@pytest.mark.parametrize("next_hop", [CONTROL.ipv6(2), DEAD[0]], ids=["reachable", "unreachable"])
def test_each_of_many_colors_can_steer(rig, speaker, next_hop):
    speaker.announce_routes(["10.8.0.0/24"], *range(1, 301), next_hop=next_hop)
    for color in (1, 150, 300):
        announce_policy(speaker, color, next_hop)
        expect(lambda: steering(rig), [color])
    for color, left in ((300, [150]), (150, [1]), (1, [])):
        speaker.withdraw(color, next_hop)
        expect(lambda: steering(rig), left)


def test_next_hops_share_the_room_for_colors(rig, speaker):
    with rig.speaker(rig.spare()) as other:
        for sender, color in ((speaker, 100), (other, 200)):
            sender.announce_routes(["10.8.0.0/24"], *range(color - 20, color + 44),
                                   next_hop=sender.address)
            announce_policy(speaker, color + 20, sender.address)
        expect(lambda: steering(rig), [120, 220])
