# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What the operator is shown."""

import json
from xml.etree import ElementTree

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import CONTROL, ENDPOINT
from lib.srpolicy.poll import expect, until

TOP = "frr-pathd-sr-policy:sr-policies"


def test_the_yang_state_of_many_policies_is_one_document(net):
    colors, pathd = list(range(1, 301)), net.headend.pathd
    with net.speaker() as speaker:
        speaker.send(*(speaker.policy_update(color, wire.segment_list(99)) for color in colors))
        expect(lambda: pathd.json("show sr-te policy summary json"), {"policies": len(colors)})
        expect(lambda: net.headend.policy(300), {"reason": "no-valid-path"})

        command = f"show yang operational-data /{TOP}"
        policies = json.loads(net.headend.vtysh(f"{command} pathd"))[TOP]["policy"]
        assert [policy["color"] for policy in policies] == colors
        first = f"{command}/policy[color='1'][endpoint='{ENDPOINT}']"
        assert policies[:1] == pathd.json(first)[TOP]["policy"]
        tree = ElementTree.fromstring(pathd.command(f"{command}/policy format xml"))
        assert [int(policy.findtext("{*}color")) for policy in tree] == colors
    expect(net.headend.policies, [])


def test_a_change_is_logged_and_notified_and_a_flood_of_them_is_counted(net):
    """The first SID resolves, so each policy is valid at least until the kernel has seen it."""
    pathd, start = net.headend.pathd, len(net.headend.pathd.log())
    pathd.command("debug northbound notifications")
    with net.speaker() as speaker:
        speaker.send(*(speaker.policy_update(color, wire.segment_list(CONTROL.ipv6(2)))
                       for color in range(1, 151)))
        until(lambda: "more changes were not logged" in pathd.log()[start:])
    expect(net.headend.policies, [])
    pathd.command("no debug northbound notifications")
    log = pathd.log()[start:].partition("more changes were not logged")[0]
    assert f"color 1 endpoint {ENDPOINT} is up: preference 100 from bgp is active" in log
    assert log.count(" is up: ") + log.count(" is down: ") == 100
    assert log.count("notification: /frr-pathd-sr-policy:policy-changed") == 100


def test_a_parent_names_the_child_that_it_lacks_and_why(net):
    with net.speaker() as speaker:
        speaker.announce(300, wire.per_flow({1: 100}))
        speaker.announce(100, wire.segment_list("2001:db8:dead::1"))
        until(lambda: "color 100: that policy has no valid path: the first SID does not resolve"
              in net.headend.pathd.command("show sr-te policy color 300"))
    expect(net.headend.policies, [])


@pytest.mark.parametrize("words, wanted, undecided", [
    ("", 0, 2), ("interface eth1", 1, 0), ("interface eth2 protocol tcp", 0, 0),
    ("interface eth2 source 10.1.0.1 protocol udp", 0, 1),
    ("interface eth2 source 10.1.0.1 protocol udp destination-port 5061", 2, 0),
    ("source 10.1.0.1 protocol 17 destination-port 5062", 0, 1),
    ("interface eth2 source 10.2.0.1", 0, 0)])
def test_steering_decides_the_rules_that_it_is_told_enough_for(net, words, wanted, undecided):
    net.headend.traffic_eng("""\
        forwarding-class-map
         rule 10 interface eth1 forwarding-class 1
         rule 20 source 10.1.0.0/16 protocol udp destination-port 5060 5061 forwarding-class 2""")
    expect(lambda: net.headend.pathd.json(f"show sr-te steering 198.51.100.1 {words} json"),
           {"forwardingClass": wanted, "undecidedRules": undecided})


def test_steering_says_why_no_path_is_valid(net):
    with net.speaker() as speaker:
        speaker.announce(100, wire.segment_list("2001:db8:dead::1"), endpoint=CONTROL.ipv4(2))
        speaker.announce_routes(["198.51.100.0/24"], 100, next_hop=CONTROL.ipv4(2))
        until(lambda: "no candidate path is valid: the first SID does not resolve"
              in net.headend.pathd.command("show sr-te steering 198.51.100.1"))
    expect(net.headend.policies, [])


def test_segment_lists_are_shown_with_the_paths_that_use_them(net):
    pathd = net.headend.pathd
    net.headend.traffic_eng(f"""\
        segment-list B
         index 1 mpls label 99
        segment-list A
         index 1 srv6-sid 2001:db8:dead::1
        policy color 1 endpoint {ENDPOINT}
         candidate-path preference 5 name p explicit segment-list A""")
    expect(lambda: pathd.json("show sr-te segment-list json"),
           {"segmentLists": [{"name": "A"}, {"name": "B", "segments": [{"label": 99}]}]})
    expect(lambda: pathd.json("show sr-te segment-list name A json"), {"segmentLists": [
        {"usedBy": [{"color": 1, "preference": 5, "reason": "first-sid-unresolved"}]}]})
    text = net.headend.vtysh("show sr-te segment-list name A")
    assert "2001:db8:dead::1" in text and "preference 5 of color 1" in text and "99" not in text
    assert pathd.json("show sr-te segment-list name AB json") == {"segmentLists": []}


def test_the_class_map_is_shown_with_its_defaults(net):
    net.headend.traffic_eng("forwarding-class-map\ndscp 0 forwarding-class 7\n"
                            "rule 1 protocol tcp forwarding-class 7")
    expect(lambda: net.headend.pathd.json("show sr-te forwarding-class-map json")["classes"][7],
           {"forwardingClass": 7, "rules": 1, "dscps": [0, *range(56, 64)]})
    assert "\n0      0      1 2 3 4 5 6 7\n" in net.headend.vtysh("show sr-te forwarding-class-map")
