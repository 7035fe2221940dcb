# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Policies go from our controller to one headend, and reports come back."""

import pytest

from lib.srpolicy import report, wire
from lib.srpolicy.plan import ENDPOINT, GOLD, HEADEND_ID, SILVER, service
from lib.srpolicy.poll import expect, matches, until

from .conftest import SECOND_ID

LISTS = f"""
    segment-list GOLD
     index 10 srv6-sid {GOLD.sid()}
    exit
    segment-list SILVER
     index 10 srv6-sid {SILVER.sid()}
    exit
    segment-list ECHO
     index 10 srv6-sid {GOLD.end()}
    exit
    """
GOLD_LIST = wire.segment_list(GOLD.sid())
FLAGS = {"A": "adminDown", "D": "down", "S": "active", "B": "backup", "V": "valid",
         "I": "operationallyInvalid"}
DOWN_REASONS = {"B": "liveness", "I": "igp", "U": "unknown"}
INACTIVE_REASONS = (None, "lower-preference", "lower-protocol-origin", "configuration",
                    "lower-discriminator")
UP = {"flags": ""}
VALID_LIST = {"flags": "V"}


def policy(color, *lines, headend=None):
    head = f"policy color {color} endpoint {ENDPOINT}" + (f" headend {headend}" if headend else "")
    return "\n".join([head, *lines, "exit\n"])


def explicit(preference, name, *lines):
    head = f"candidate-path preference {preference} name {name} explicit"
    return "\n".join([head, *lines, "exit"])


def example(headend):
    """The composite draft's 1.1."""
    return (policy(300, "candidate-path preference 70 name pf300 per-flow",
                   "forwarding-class 1 color 100", "forwarding-class 2 color 200", "exit",
                   headend=headend)
            + policy(100, explicit(100, "gold", "segment-list GOLD"), headend=headend)
            + policy(200, explicit(100, "silver", "segment-list SILVER"), headend=headend))


def answers(net):
    """What the controller sets beside each path that it announces."""
    paths = net.origin.bgpd.json("show bgp ipv6 sr-policy originated json")["originated"]
    return {(path["headend"], path["name"]): (path["status"], path.get("reasonText"))
            for path in paths}


def on_the_wire(net, name, headend=HEADEND_ID):
    for update in list(net.observer.paths.values()):
        if ((129, b"\0" + name.encode()) in update.sub_tlvs and report.read(update)
                and update.attributes[wire.ORIGINATOR_ID] == wire.packed(headend)):
            return report.read(update)
    return None


def at_the_controller(net, name):
    reports = net.origin.bgpd.json("show bgp ipv6 sr-policy reports json")["reports"]
    return next((one for one in reports if one.get("name") == name), None)


def expect_report(net, name, path, policy_state=None, lists=None):
    """Waits for exactly these states in the bytes, and for the controller to read the same."""
    def seen():
        found = on_the_wire(net, name) or {}
        return [found.get("path") == path, policy_state in (None, found.get("policy")),
                lists in (None, found.get("lists")), found]

    expect(lambda: all((result := seen())[:3]) or result, True)
    wanted = {key: letter in path["flags"] for letter, key in FLAGS.items()} | {
        "downReasons": [DOWN_REASONS[letter] for letter in path.get("down", "")],
        "inactiveReason": INACTIVE_REASONS[path.get("inactive", 0)]}
    return expect(lambda: at_the_controller(net, name), {"candidatePathState": wanted})


@pytest.fixture
def configure(net):
    """Gives the headend lists and policies of its own."""
    return lambda text: net.headend.traffic_eng(LISTS + text)


@pytest.fixture
def announce(net):
    """Gives the headend a path that no configuration could, through the reflector."""
    def send(name, *sub_tlvs, distinguisher=1):
        sent.add(distinguisher)
        net.observer.announce(500, wire.name(name), *sub_tlvs, distinguisher=distinguisher)

    sent = set()
    yield send
    for distinguisher in sent:
        net.observer.withdraw(500, distinguisher=distinguisher)


def test_only_the_targeted_headend_steers(net):
    ways = {1: ("gold", GOLD.sid()), 2: ("silver", SILVER.sid())}
    net.services.announce_routes(service(), 300)
    net.origin.traffic_eng(LISTS + example(SECOND_ID))
    expect(lambda: answers(net),
           {(SECOND_ID, name): ("active", None) for name in ("pf300", "gold", "silver")})
    until(lambda: "for another headend" in net.headend.bgpd.command("show bgp ipv6 sr-policy"))
    net.probe.expect_classes(service(), {})
    assert not net.headend.policies()

    net.origin.traffic_eng(example(HEADEND_ID) + "".join(
        f"no policy color {color} endpoint {ENDPOINT} headend {SECOND_ID}\n"
        for color in (300, 100, 200)))
    net.probe.expect_classes(service(), ways)
    expect(net.second.policies, [])

    net.set_link(GOLD, False)
    net.probe.expect_classes(service(), {2: ways[2]})
    expect(lambda: answers(net)[HEADEND_ID, "gold"][0], "down")
    assert "the first SID does not resolve" in answers(net)[HEADEND_ID, "gold"][1]
    net.set_link(GOLD, True)
    expect(lambda: answers(net)[HEADEND_ID, "gold"], ("active", None))
    net.probe.expect_classes(service(), ways)
    net.services.withdraw_routes(service())


def test_route_with_an_unreachable_next_hop_lives_as_long_as_its_policy(net, configure):
    def valid():
        paths = net.headend.bgpd.json(f"show bgp ipv6 unicast {service()[1]} json").get("paths", [])
        return [path["valid"] for path in paths]

    net.services.announce_routes(service(), (100, 2), next_hop="2001:db8:dead::1")
    expect(valid, [False])
    configure(policy(100, explicit(1, "a", "segment-list GOLD")))
    net.probe.expect(service(), "gold", (GOLD.sid(),))
    net.set_route(GOLD, False)
    expect(valid, [False])
    net.services.withdraw_routes(service())


def test_active_backup_and_inactive_paths(net, configure):
    configure(policy(500, "binding-sid srv6 2001:db8:b:500::", "standby-protection",
                     explicit(30, "a", "segment-list GOLD"),
                     explicit(20, "b", "segment-list SILVER"),
                     explicit(10, "c", "segment-list SILVER")))
    up = {"flags": "", "sid": "2001:db8:b:500::"}
    assert expect_report(net, "a", {"flags": "SV"}, up, [VALID_LIST])["status"] == "active"
    assert expect_report(net, "b", {"flags": "BV", "inactive": 1})["status"] == "standby"
    expect_report(net, "c", {"flags": "V", "inactive": 1})

    net.set_route(GOLD, False)
    expect_report(net, "a", {"flags": "DVI", "down": "I", "invalid": 1}, up,
                  [{"flags": "D", "down": "I", "invalid": 4}])
    expect_report(net, "b", {"flags": "SV"})
    net.set_route(SILVER, False)
    expect_report(net, "b", {"flags": "DVI", "down": "I", "invalid": 1},
                  {"flags": "D", "down": "I"})


def test_reasons_for_losing_a_tie(net, configure, announce):
    announce("one", GOLD_LIST, distinguisher=1)
    announce("two", GOLD_LIST, distinguisher=2)
    read = expect_report(net, "one", {"flags": "V", "inactive": 4})
    assert matches(read, {"distinguisher": 1, "reasonText": "lower discriminator"})

    configure("selection prefer-installed")
    announce("three", GOLD_LIST, distinguisher=3)
    expect_report(net, "three", {"flags": "V", "inactive": 3})
    configure("no selection prefer-installed\n"
              + policy(500, explicit(100, "a", "segment-list GOLD")))
    expect_report(net, "three", {"flags": "V", "inactive": 2})


def test_shutdown_sets_the_admin_flags(net, configure):
    configure(f"segment-list SHUT\nindex 10 srv6-sid {GOLD.sid()}\nshutdown\nexit\n" + policy(
        500, explicit(2, "a", "segment-list GOLD", "shutdown"),
        explicit(1, "b", "segment-list GOLD", "segment-list SHUT")))
    expect_report(net, "a", {"flags": "ADV", "inactive": 3}, UP)
    expect_report(net, "b", {"flags": "SV"}, UP, [VALID_LIST, {"flags": "ADV"}])
    configure(policy(500, "shutdown"))
    expect(lambda: on_the_wire(net, "b")["policy"], {"flags": "AD"})
    expect(lambda: at_the_controller(net, "b"), {"policyState": {"adminDown": True, "down": True}})


def test_every_reason_for_an_invalid_list(net, announce):
    announce("lists", wire.segment_list(), wire.segment_list(GOLD.sid(), weight=0),
             wire.segment_list(GOLD.sid(), 16001), wire.segment_list("2001:db8:dead::1"),
             wire.segment_list(GOLD.sid(), wire.described_segment("I", "2001:db8:dead::1")),
             wire.segment_list(*GOLD.sids(17)), GOLD_LIST)
    read = expect_report(net, "lists", {"flags": "SV"}, UP, [
        *({"flags": "D", "down": down, "invalid": number}
          for number, down in enumerate("UUUIIU", 1)), VALID_LIST])
    assert [one["state"].get("invalidReason") for one in read["segmentLists"]] == [
        "empty", "zero-weight", "mixed-planes", "first-sid-unresolved", "sid-unknown",
        "inconsistent-sids", None]


def test_every_reason_for_an_invalid_path(net, configure, announce):
    announce("empty", wire.segment_list(), distinguisher=1)
    announce("mixed", wire.segment_list(GOLD.sid(), 16001), distinguisher=2)
    announce("orphan", wire.constituent(501), distinguisher=3)
    configure(policy(500, "candidate-path preference 5 name dynamic dynamic", "exit"))
    for name, flags, number, reason in (
            ("empty", "D", 1, "no-valid-segment-list"), ("mixed", "D", 2, "mixed-planes"),
            ("dynamic", "DVI", 3, "not-computed"), ("orphan", "DVI", 4, "no-valid-constituent")):
        read = expect_report(net, name, {"flags": flags, "down": "U", "invalid": number},
                             {"flags": "D", "down": "U"})
        assert matches(read, {"status": "down", "candidatePathState": {"invalidReason": reason}})


def test_failed_liveness_is_the_down_reason(net, configure):
    configure(policy(500, "liveness echo interval 500 multiplier 5",
                     explicit(1, "a", "segment-list ECHO")))
    expect_report(net, "a", {"flags": "SV"}, UP, [VALID_LIST])
    gold = net.transits["gold"]
    gold.ip(f"route add blackhole {GOLD.end()}/128")
    try:
        expect_report(net, "a", {"flags": "DVI", "down": "B", "invalid": 1},
                      {"flags": "D", "down": "B"}, [{"flags": "DV", "down": "B"}])
    finally:
        gold.ip(f"route del blackhole {GOLD.end()}/128")
    expect_report(net, "a", {"flags": "SV"}, UP, [VALID_LIST])


def test_two_headends_report_to_each_other_without_a_loop(net):
    def reporters(router):
        return sorted({(one["reporter"], one["distinguisher"], one["status"]) for one in
                       router.bgpd.json("show bgp ipv6 sr-policy reports json")["reports"]})

    def updates_sent():
        return [peer["messageStats"]["updatesSent"] for router in net.routers
                for peer in router.bgpd.json("show bgp neighbors json").values()]

    net.observer.announce(500, wire.name("both"), GOLD_LIST, targets=[HEADEND_ID, SECOND_ID])
    expect(lambda: reporters(net.origin), [(HEADEND_ID, 1, "active"), (SECOND_ID, 1, "active")])
    for router, other in ((net.headend, SECOND_ID), (net.second, HEADEND_ID)):
        expect(lambda router=router: reporters(router), [(other, 1, "active")])
        expect(lambda router=router: len(router.bgpd.json(
            "show bgp ipv6 sr-policy color 500 json")["routes"][f"[1][500][{ENDPOINT}]"]), 2)
        assert matches(router.policy(500), {"candidatePaths": [{"name": "both", "active": True}]})
    until(lambda: updates_sent() == updates_sent() == updates_sent(), "the routers to fall silent")
    net.observer.withdraw(500)
    for router in net.routers:
        expect(lambda router=router: reporters(router), [])
