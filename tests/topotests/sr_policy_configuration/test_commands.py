# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""pathd's commands: what loads, how it is written, and what is refused."""

import json
import re

import pytest

from lib.srpolicy import wire
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import ENDPOINT
from lib.srpolicy.poll import expect, until
from lib.srpolicy.vty import Refused

from .conftest import saved, traffic_eng

EVERY_COMMAND = """\
  composite max-depth 3
  selection prefer-installed
  first-sid resolve-via-default
  traceroute hide-core
  restart hold-time 30
  path-segment local 2001:db8:9999::1
  kernel mark-bit 8
  kernel table-base 9000
  kernel rule-priority 700
  kernel ipv6-range fd00:1::/48
  kernel ipv4-range 241.0.0.0/16
  kernel forward-hooks disable
  encapsulation-behavior reduced
  compression next-csid
  explicit-null both
  path-segment insert
  counters
  standby-protection
  binding-sid dynamic srv6
  liveness minimum-lists 2
  liveness revert-delay 500
  liveness echo interval 200 multiplier 3
  forwarding-class-map
   operator-mark
   rule 10 interface eth1 source 10.0.0.0/8 protocol udp source-port 1 9 forwarding-class 2
   rule 20 destination 2001:db8::/32 protocol tcp destination-port 443 dscp 8 forwarding-class 3
   rule 30 protocol 47 forwarding-class 4
   rule 40 dscp 16 23 forwarding-class 5
   rule 50 vrf red dot1p 5 forwarding-class 6
   dscp 46 forwarding-class 1
  exit
  segment-list BACK
   index 10 srv6-sid 2001:db8:200::1 behavior 43 structure 32 16 0 80 verify
   path-segment srv6-sid 2001:db8:9999::2
  exit
  segment-list GOLD
   index 10 srv6-sid 2001:db8:100::1
   index 4000000000 srv6-sid 2001:db8:100::2
  exit
  segment-list LABELS
   index 10 mpls label 16100
   description true
   path-segment mpls label 777
   shutdown
  exit
  policy color 100 endpoint 2001:db8::1
   description voice, to Paris
   priority 5
   binding-sid srv6 2001:db8:b:1::
   path-segment insert disable
   drop-upon-invalid
   binding-sid specified-only
   liveness sbfd remote-discriminator 9 interval 50
   name first
   candidate-path preference 100 name b explicit
    shutdown
    segment-list GOLD weight 3 reverse BACK
    segment-list LABELS
   exit
   candidate-path preference 200 name a explicit segment-list GOLD
   candidate-path preference 300 name d dynamic
    shutdown
   exit
  exit
  policy color 300 endpoint 2001:db8::1
   shutdown
   liveness disable
   candidate-path preference 60 name w composite
    constituent color 100 weight 3
    constituent color 4000000000
   exit
   candidate-path preference 70 name pf300 per-flow
    forwarding-class 1 color 100
    forwarding-class 2 color 200 drop-upon-invalid
    forwarding-class default action igp
   exit
  exit
  policy color 300 endpoint 2001:db8::1 headend 192.0.2.103
   priority 7
   explicit-null ipv4
   name remote
   binding-sid 1000
   candidate-path preference 10 name one explicit segment-list GOLD
   candidate-path preference 20 name two per-flow
    distinguisher 5
    forwarding-class 1 color 100
   exit
  exit
"""

# Section 1.1 of the composite draft gives its example without a single "exit".
WITHOUT_EXITS = """\
! the lists
segment-list SL_GOLD
  index 10 srv6-sid 2001:db8:100::1
segment-list SL_SILVER
  index 10 srv6-sid 2001:db8:200::1
policy color 100 endpoint 2001:db8::1
  candidate-path preference 100 name p100 explicit
    segment-list SL_GOLD
policy color 200 endpoint 2001:db8::1
  candidate-path preference 100 name p200 explicit
    segment-list SL_SILVER
policy color 300 endpoint 2001:db8::1
  candidate-path preference 70 name pf300 per-flow
    forwarding-class 1 color 100
    forwarding-class 2 color 200
    forwarding-class default action igp
"""


def whole(text):
    return f"hostname headend\n{bgp_config()}{traffic_eng(text)}"


def test_every_command_is_written_as_given_and_survives_a_restart(net):
    net.headend.configure(traffic_eng(EVERY_COMMAND))
    assert saved(net) == EVERY_COMMAND
    net.headend.restart("pathd")
    assert saved(net) == EVERY_COMMAND


def test_a_reload_adds_and_removes_every_command_and_leaves_the_unchanged_alone(net):
    net.headend.reload(whole(EVERY_COMMAND))
    assert saved(net) == EVERY_COMMAND
    assert "traffic-eng" not in net.headend.reload(whole(EVERY_COMMAND), "--test")
    net.headend.reload(whole(""))
    assert saved(net).strip() == ""


def test_a_reload_changes_values_and_the_form_of_a_path(net):
    changed = EVERY_COMMAND
    for old, new in (("max-depth 3", "max-depth 4"), ("weight 3", "weight 5"),
                     ("interval 200", "interval 100"), ("forward-hooks disable", "forward-hooks"),
                     ("srv6-sid 2001:db8:100::2", "mpls label 99"),
                     ("2 color 200 drop-upon-invalid", "2 color 201"), ("protocol 47", "dscp 1"),
                     ("name a explicit segment-list GOLD\n",
                      "name a composite\n    constituent color 7\n   exit\n")):
        changed = changed.replace(old, new)
    for config in (EVERY_COMMAND, changed, EVERY_COMMAND):
        net.headend.reload(whole(config))
        assert sorted(saved(net).splitlines()) == sorted(config.splitlines())


@pytest.mark.parametrize("how", ["file", "typed"])
def test_an_example_without_exits_loads_as_pasted(net, how):
    text = "segment-routing\ntraffic-eng\n" + WITHOUT_EXITS
    if how == "file":
        net.headend.configure(text)
    else:
        net.headend.execute("vtysh", stdin="configure\n" + text)
    expect(net.headend.policies, [
        {"color": 100, "candidatePaths": [{"segmentLists": [{"sids": ["2001:db8:100::1"]}]}]},
        {"color": 200, "candidatePaths": [{"segmentLists": [{"sids": ["2001:db8:200::1"]}]}]},
        {"color": 300, "candidatePaths": [{"name": "pf300", "constituents": [
            {"forwardingClass": 1, "color": 100}, {"forwardingClass": 2, "color": 200}]}]}])


LOCAL = f"policy color 300 endpoint {ENDPOINT}\n"
REMOTE = f"policy color 300 endpoint {ENDPOINT} headend 192.0.2.103\n"
PER_FLOW = "candidate-path preference 1 name p per-flow\n"
COMPOSITE = "candidate-path preference 1 name p composite\n"
EXPLICIT = "candidate-path preference 1 name p explicit\n"
LIST = "segment-list L\nindex 1 srv6-sid 2001:db8::9\nexit\n"

REFUSALS = [
    (LOCAL + COMPOSITE, "constituent color 300", "its own color"),
    (LOCAL + PER_FLOW, "forwarding-class 1 color 300", "its own color"),
    (LOCAL + EXPLICIT, "segment-list NONE", "no segment list NONE"),
    (LOCAL + EXPLICIT, "distinguisher 1", "with a headend"),
    ("segment-list L\n", "index 1 srv6-sid ::1 behavior 1 structure 64 64 16 0", "128 bits"),
    ("forwarding-class-map\n", "rule 1 source-port 5 forwarding-class 1", "tcp, udp or sctp"),
    ("forwarding-class-map\n", "rule 1 protocol udp source-port 5 4 forwarding-class 1", "range"),
    ("forwarding-class-map\n", "rule 1 source ::/0 destination 0.0.0.0/0 forwarding-class 1",
     "different families"),
    ("forwarding-class-map\n", 'rule 1 interface a";b forwarding-class 1', "letters, digits"),
    ("forwarding-class-map\n", 'rule 1 vrf a";b forwarding-class 1', "letters, digits"),
    ("forwarding-class-map\n", "rule 1 dscp 9 8 forwarding-class 1", "DSCPs ends before"),
    ("forwarding-class-map\n", "dscp tcp forwarding-class 1", "af11 to af43"),
    ("forwarding-class-map\n" + "".join(f"rule {n} dscp 0 63 forwarding-class 1\n"
                                        for n in range(1, 17)),
     "rule 17 dscp 1 forwarding-class 1", "at most 1024 rules"),
    (LOCAL, "description " + "x" * 81, "at most 80"),
    (LOCAL, EXPLICIT.strip() + " segment-list OTHER", "no segment list OTHER"),
    (LIST + LOCAL + EXPLICIT + "segment-list L\nexit\nexit\n", "no segment-list L",
     "Path p of policy color 300"),
    ("", "kernel ipv6-range fd00::/96", "from /8 to /64"),
    ("", f"policy color 0 endpoint {ENDPOINT} headend 192.0.2.103", "color 0"),
    (REMOTE, "liveness echo", "without a headend"),
    (REMOTE, "candidate-path preference 1 name p dynamic", "dynamic"),
    (REMOTE + COMPOSITE, "constituent color 300", "condition 7"),
    (REMOTE + COMPOSITE, "constituent color 100 weight 0", "condition 3"),
    (REMOTE + PER_FLOW + "forwarding-class 1 color 7\n", "forwarding-class 2 color 7",
     "condition 10"),
    (REMOTE + PER_FLOW, "forwarding-class default action drop", "cannot signal"),
    (LIST + REMOTE + EXPLICIT, "segment-list L reverse L", "no path segment"),
    (REMOTE + COMPOSITE + "distinguisher 1\nexit\ncandidate-path preference 2 name q composite\n",
     "distinguisher 1", "has its distinguisher"),
    (LOCAL + COMPOSITE + "exit\n", PER_FLOW, "another type"),
]


@pytest.mark.parametrize("accepted, refused, cause", REFUSALS, ids=[row[2] for row in REFUSALS])
def test_a_bad_command_is_refused_with_its_cause_and_changes_nothing(net, accepted, refused, cause):
    context = "segment-routing\ntraffic-eng\n" + accepted
    net.headend.pathd.configure(context)
    before = saved(net)
    with pytest.raises(Refused, match=cause):
        net.headend.pathd.configure(context + refused)
    assert saved(net) == before


def test_names_are_saved_as_numbers_and_a_reload_takes_them_for_the_same(net):
    text = """\
  forwarding-class-map
   rule 1 protocol {} dscp {} forwarding-class 2
   dscp {} forwarding-class 1
  exit
  segment-list L
   index 1 srv6-sid 2001:db8:1:: behavior {} structure 32 16 0 80
  exit
"""
    names = whole(text.format("icmp", "af41", "ef", "uN"))
    net.headend.reload(names)
    assert saved(net) == text.format(1, 34, 46, 43)
    assert not re.search("no (rule|dscp|index)", net.headend.reload(names, "--test"))


def test_a_range_of_dscps_gives_each_its_class(net):
    net.headend.traffic_eng("forwarding-class-map\nrule 1 dscp 9 11 forwarding-class 7")
    expect(lambda: [net.headend.pathd.json(f"show sr-te steering 192.0.2.9 dscp {dscp} json")
                    ["forwardingClass"] for dscp in (8, 9, "af11", 11, 12)], [1, 7, 7, 7, 1])


@pytest.mark.parametrize("lines, warning", [
    ("segment-list L\nindex 1 srv6-sid ff02::1", "no global unicast address"),
    ("forwarding-class-map\nrule 1 vrf nosuch forwarding-class 1", "no VRF nosuch"),
    ("forwarding-class-map\nrule 1 interface nosuch0 forwarding-class 1", "no interface nosuch0")])
def test_a_likely_slip_is_accepted_with_a_warning(net, lines, warning):
    assert warning in net.headend.traffic_eng(lines)
    assert lines.partition("\n")[2] in saved(net)


def test_bad_lines_in_a_file_are_named_and_the_rest_loads(net):
    def policy(color, list_name):
        return (f"policy color {color} endpoint {ENDPOINT}\nname n{color}\n"
                f"binding-sid {1000 + color}\n"
                f"candidate-path preference 1 name p explicit segment-list {list_name}\nexit\n")

    path = net.headend.logdir / "partly-bad.conf"
    path.write_text(traffic_eng(LIST + "".join(policy(color, "NONE" if color in (7, 30) else "L")
                                               for color in range(1, 41))))
    output = net.headend.execute("vtysh", "--inputfile", str(path), check=False)
    refused = "candidate-path preference 1 name p explicit segment-list NONE"
    assert output.count(f"failed: {refused}") == 2
    expect(lambda: net.headend.pathd.json("show sr-te policy summary json"),
           {"policies": 40, "candidatePaths": 38})
    assert saved(net).count("binding-sid") == 40


def test_a_reload_replaces_a_value_in_place_and_a_list_with_its_use(net):
    def config(name, weight):
        return whole(f"{LIST}segment-list {name}\nindex 1 srv6-sid ::1\nexit\n{LOCAL}{EXPLICIT}"
                     f"segment-list L weight {weight}\nsegment-list {name}\nexit\nexit\n")

    net.headend.reload(config("OLD", 2))
    assert "no segment-list L" not in net.headend.reload(config("NEW", 3))
    assert "segment-list L weight 3" in saved(net) and "OLD" not in saved(net)


def test_configuration_and_bgp_share_a_policy_and_each_can_leave_it(net):
    def origins():
        policy = net.headend.policy(300)
        return policy and [path["origin"] for path in policy["candidatePaths"]]

    configure = traffic_eng(LIST + LOCAL + "candidate-path preference 100 name p explicit "
                            "segment-list L\nexit\n")
    with net.speaker() as speaker:
        speaker.announce(300, wire.name("learned"), wire.segment_list("2001:db8::7"))
        expect(origins, ["bgp"])
        assert saved(net).strip() == ""
        net.headend.configure(configure)
        expect(origins, ["configuration", "bgp"])
        assert "learned" not in saved(net)
        net.headend.configure(traffic_eng("no " + LOCAL))
        expect(origins, ["bgp"])
        net.headend.configure(configure)
    expect(origins, ["configuration"])
    net.headend.configure(traffic_eng("no " + LOCAL))
    until(lambda: origins() is None)
    assert net.headend.pathd.json("show sr-te policy summary json") == {
        "policies": 0, "valid": 0, "installed": 0, "candidatePaths": 0, "bgpCandidatePaths": 0}


def test_editing_a_list_reaches_the_paths_that_name_it(net):
    net.headend.configure(traffic_eng(LIST + LOCAL + EXPLICIT + "segment-list L\nexit\nexit\n"))
    for edit, wanted in (
            ("index 4000000000 srv6-sid ::3\nindex 0 srv6-sid ::1",
             {"sids": ["::1", "2001:db8::9", "::3"]}),
            ("index 1 srv6-sid ::2\nno index 0", {"sids": ["::2", "::3"]}),
            ("index 2 mpls label 99", {"reason": "mixed-data-planes"}),
            ("shutdown", {"reason": "shutdown"})):
        net.headend.configure(traffic_eng(f"segment-list L\n{edit}\nexit\n"))
        expect(lambda: net.headend.policy(300), {"candidatePaths": [{"segmentLists": [wanted]}]})


def test_names_from_the_wire_stay_text(net):
    shown = '%s%n|"\\x00\\x1b[2J\\xff'
    with net.speaker() as speaker:
        name = b'%s%n|"\0\x1b[2J\xff'
        speaker.announce(9, wire.policy_name(name), wire.name(name), wire.segment_list("::7"))
        expect(lambda: net.headend.policy(9), {"name": shown, "candidatePaths": [{"name": shown}]})
        for command in ("show sr-te policy", "show sr-te policy detail"):
            assert shown in net.headend.vtysh(command)
    until(lambda: not net.headend.policies())


def test_show_filters_by_color_endpoint_name_and_state(net):
    net.headend.configure("segment-routing\ntraffic-eng\n" + WITHOUT_EXITS
                          + "policy color 100 endpoint 192.0.2.1\nname four\n")

    def found(words):
        policies = net.headend.pathd.json(f"show sr-te policy {words} json")["policies"]
        return [(policy["color"], policy["endpoint"]) for policy in policies]

    assert found("color 100") == [(100, "192.0.2.1"), (100, ENDPOINT)]
    assert found(f"color 100 endpoint {ENDPOINT}") == [(100, ENDPOINT)]
    assert found("name four") == [(100, "192.0.2.1")]
    assert found("name pf300") == [(300, ENDPOINT)]
    assert (len(found("state inactive")), found("state active")) == (4, [])


def test_yang_state_has_constituents_and_reasons_of_learned_and_configured_paths(net):
    net.headend.configure("segment-routing\ntraffic-eng\n" + WITHOUT_EXITS)
    with net.speaker() as speaker:
        speaker.announce(400, wire.segment_list(99, 99))
        until(lambda: net.headend.policy(400))

        def state():
            top = "frr-pathd-sr-policy:sr-policies"
            tree = json.loads(net.headend.vtysh(f"show yang operational-data /{top} pathd"))
            return {policy["color"]: policy["state"] for policy in tree[top]["policy"]}

        expect(state, {
            300: {"valid": False, "reason": "no-valid-path", "candidate-paths": [{
                "name": "pf300", "reason": "no-valid-constituent", "constituents": [
                    {"color": 100, "forwarding-class": 1, "reason": "policy-invalid"},
                    {"color": 200, "forwarding-class": 2, "reason": "policy-invalid"}]}]},
            400: {"candidate-paths": [{"origin": "bgp", "segment-lists": [{
                "reason": "first-sid-unresolved", "segments": [{"label": 99}, {"label": 99}]}]}]}})
    until(lambda: not net.headend.policy(400))


def test_the_stock_yang_state_of_a_policy_that_is_down_is_as_in_stock_frr(net):
    net.headend.traffic_eng("""\
segment-list nowhere
 index 10 mpls label 99
exit
policy color 77 endpoint 192.0.2.77
 candidate-path preference 10 name low explicit segment-list nowhere
 candidate-path preference 20 name high explicit segment-list nowhere
exit""")

    def state():
        tree = net.headend.pathd.json("show yang operational-data /frr-pathd:pathd format json")
        policy, = (one for one in tree["frr-pathd:pathd"]["srte"]["policy"] if one["color"] == 77)
        return [sorted(policy), policy["is-operational"],
                [path["is-best-candidate-path"] for path in policy["candidate-path"]]]

    expect(state, [["candidate-path", "color", "endpoint", "is-operational"], False, [False, True]])
