# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The show commands say what packets do, and why."""

import json

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, ENDPOINT, GOLD, IGP, SILVER
from lib.srpolicy.poll import expect

from .example import EXAMPLE, ROUTES, VIA_GOLD, announce_example

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

ADDRESSES = ("10.128.0.1", "2001:db8:5e::1")


@pytest.fixture(autouse=True)
def example(controller, probe):
    announce_example(controller, drop=[2])
    probe.expect_classes(ROUTES, EXAMPLE)


def test_steering_foretells_the_way_of_each_class(net, controller, probe):
    controller.withdraw(200)
    probe.expect_classes(ROUTES, {1: VIA_GOLD, 2: ("drop",)})
    for address, prefix in zip(ADDRESSES, ROUTES):
        for number, trace in enumerate(probe.classes(address)):
            told = net.headend.pathd.json(f"show sr-te steering {address} dscp {number << 3} json")
            assert (told["route"], told["forwardingClass"]) == (prefix, number)
            (nexthop,) = told["nexthops"]
            (hop,) = nexthop["forwarding"]
            assert nexthop["policy"]["color"] == 300
            assert hop["action"] == ("segment-list" if trace.segments else trace.path)
            assert tuple(hop.get("sids", ())) == trace.segments


def test_steering_tells_why_colors_and_paths_lost(net, controller):
    controller.announce(100, wire.preference(5), wire.segment_list(SILVER.sid()), distinguisher=2)
    controller.announce_routes(ROUTES, 300, 900)
    command = f"show sr-te steering {ADDRESSES[0]} dscp 8"
    expect(lambda: net.headend.pathd.json(f"{command} json"),
           {"colors": [{"color": 900, "reason": "policy-missing"}, {"color": 300, "reason": None}],
            "nexthops": [{"children": [{"color": 100, "valid": True}]}]})
    text = net.headend.vtysh(command)
    for part in (ROUTES[0], "pf300", "Class 1 goes to color 100", "Preference: 5", GOLD.sid()):
        assert part in text


def test_steering_looks_in_a_vrf(net, controller):
    command = f"show sr-te steering {ADDRESSES[1]} vrf blue json"
    assert "route" not in net.headend.pathd.json(command)
    controller.announce_routes(ROUTES, 100, target=(ASN, 1), sid=IGP.sid(9))
    expect(lambda: net.headend.pathd.json(command),
           {"nexthops": [{"serviceSid": IGP.sid(9), "policy": {"color": 100}}]})


def test_policies_are_filtered_and_drawn_as_a_tree(net, controller):
    controller.announce(100, wire.segment_list("2001:db8:dead::1"), endpoint="2001:db8::2")
    for words, colors in [("state inactive", [100]), ("color 100", [100, 100]), ("color 5", []),
                          (f"endpoint {ENDPOINT} state active", [100, 200, 300]),
                          ("name p200", [200])]:
        expect(lambda: net.headend.pathd.json(f"show sr-te policy {words} json"),
               {"policies": [{"color": color} for color in colors]})
    tree = net.headend.pathd.command("show sr-te policy color 300 tree")
    parts = ("pf300", "class 1 -> color 100", GOLD.sid(), "class 2 -> color 200", SILVER.sid())
    assert sorted(parts, key=tree.index) == list(parts)


def test_history_has_each_change_with_its_time_and_reason(net):
    for present in (False, True):
        net.set_route(GOLD, present)
        policy = expect(lambda: net.headend.policy(100), {"valid": present})
    down, up = policy["history"][-2:]
    assert (down["valid"], down["reason"], up["valid"]) == (False, "first-sid-unresolved", True)
    assert 0 < down["time"] <= up["time"]


def test_a_name_of_any_bytes_stays_text(net, controller, probe):
    name = b'"%n%s`x`|\x1b[2J\n\0\xff\xc3'
    controller.announce(100, wire.name(name), wire.policy_name(name),
                        wire.segment_list(GOLD.sid(2)))
    probe.expect(ROUTES, "gold", [GOLD.sid(2)], dscp=8)
    shown = json.loads(net.headend.vtysh("show sr-te policy color 100 json"))["policies"][0]
    assert shown["candidatePaths"][0]["name"] == r'"%n%s`x`|\x1b[2J\x0a\x00\xff\xc3'
    text = net.headend.vtysh("show sr-te policy", "show sr-te policy detail", "show ip route",
                             "show zebra sr-policy detail", "show bgp ipv6 sr-policy detail")
    assert text.replace("\n", "").replace("\t", "").isprintable() and text.isascii()


def test_a_parents_history_names_the_child_and_the_sids(net, controller):
    controller.withdraw(200)
    expect(lambda: net.headend.policy(300)["history"][-1]["text"],
           "preference 70 from bgp forwards differently (a part of it is invalid: color 200: that"
           f" policy has no valid path): class 1 over <{GOLD.sid()}>; class 0 3 4 5 6 7 by the"
           " IGP; class 2 dropped")
