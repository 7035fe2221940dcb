# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A headend's candidate paths in BGP-LS (RFC 9857).

No route leads to a first SID here. sr_policy_steering/test_link_state.py has paths that are up.
"""

from contextlib import closing
from struct import pack

import pytest
from lib.srpolicy import link_state, pce, report, wire
from lib.srpolicy.link_state import BGP, CONFIGURATION, PCEP, paths, states
from lib.srpolicy.plan import ASN, CONTROL, ENDPOINT, ENDPOINT_V4, HEADEND_ID
from lib.srpolicy.poll import expect, until

from .rig import CONTROLLER, LIST, UNASKED

__test__ = link_state.AVAILABLE

HEADEND = ((512, ASN), (516, HEADEND_ID), (1028, HEADEND_ID))
KEY = f"color 100 endpoint {ENDPOINT_V4}"
NAME = b'"\x1b[2J\0\xff%s\n'


def expect_states(collector, color, *wanted):
    return expect(lambda: states(collector, color), list(wanted))


def changes(collector):
    return [update for update in collector.updates if not update.end_of_rib]


def expect_colors(collector, colors):
    expect(lambda: sorted(path.color for path in paths(collector)), list(colors))


@pytest.mark.parametrize("endpoint", [ENDPOINT, ENDPOINT_V4])
def test_a_learned_path_comes_changes_and_goes(controller, collector, endpoint):
    controller.announce(
        100, wire.preference(7), wire.priority(3), wire.name("path"), wire.policy_name("policy"),
        wire.segment_list(wire.sub_tlv(19, pack("!HI", 0, 4711)), 16001, 16002, weight=5), LIST,
        endpoint=endpoint, distinguisher=9)
    expect_states(collector, 100, {
        "headend": HEADEND, "identifier": 0, "endpoint": endpoint, "origin": BGP,
        "originator": (ASN, controller.router_id), "discriminator": 9, "flags": "EC",
        "preference": 7, "priority": 3, "name": b"path", "policy_name": b"policy", "bindings": [],
        "lists": [
            {"flags": "ECV", "weight": 5, "id": 4711, "segments": [
                {"type": "A", "sid": 16001, "flags": "SEV"},
                {"type": "A", "sid": 16002, "flags": "SEVR"}]},
            {"flags": "DECV", "weight": 1, "id": None, "sids": ["2001:db8:dead::1"]}]})
    (update,) = link_state.routes(collector).values()
    assert update.flags[link_state.ATTRIBUTE] & wire.OPTIONAL_TRANSITIVE == wire.OPTIONAL
    assert update.next_hop[:16] == wire.packed(CONTROL.ipv6(1))

    controller.announce(100, LIST, endpoint=endpoint, distinguisher=9)
    expect_states(collector, 100, {"preference": 100, "name": None, "lists": [{}]})
    controller.withdraw(100, endpoint, 9)
    expect_states(collector, 100)


def test_every_type_of_segment_has_its_descriptor(controller, collector):
    one, two = "2001:db8::a", "2001:db8::b"
    fields = dict(C=["10.0.0.1"], D=[one], E=["10.0.0.1", 7], F=["10.0.0.1", "10.0.0.2"],
                  G=[one, 7, two, 8], H=[one, two], I=[one], J=[one, 7, two, 8], K=[one, two])
    # RFC 9831 has an interface before its address, and RFC 9857 after it.
    sent = fields | dict(E=[7, "10.0.0.1"], G=[7, one, 8, two], J=[7, one, 8, two])
    controller.announce(100, *(wire.segment_list(wire.described_segment(
        letter, *sent[letter], algorithm=128 if letter in "CDI" else None)) for letter in sent))
    expect_states(collector, 100, {"lists": [
        {"flags": "DEC" if letter in "IJK" else "EC", "segments": [
            {"type": letter, "flags": "VA" if letter in "CDI" else "V",
             "fields": [128] * (letter in "CDI") + fields[letter]}]} for letter in fields]})

    controller.announce(100, wire.segment_list(
        wire.segment(one, structure=(48, 32, 16, 0, 80)), wire.segment(two, verify=True)))
    expect_states(collector, 100, {"lists": [{"flags": "DEC", "segments": [
        {"sid": one, "flags": "SEV", "behavior": 48, "structure": (32, 16, 0, 80)},
        {"sid": two, "flags": "SER", "behavior": None}]}]})


def test_a_path_that_drops_is_active_and_has_its_binding_sids(controller, collector):
    sid = "2001:db8:b:1::"
    controller.announce(100, wire.preference(200), wire.binding_sid(0), LIST)
    controller.announce(100, wire.srv6_binding_sid(sid, drop=True), LIST, distinguisher=2)
    expect_states(collector, 100, {"flags": "EC", "bindings": [("U", 0, 0)]},
                  {"flags": "AECIU", "bindings": [("U", "::", sid)]})


def test_a_new_originator_replaces_the_route(controller, collector):
    for originator in ("192.0.2.7", "192.0.2.8"):
        controller.announce(100, LIST, attributes=wire.attribute(
            wire.ORIGINATOR_ID, wire.packed(originator), wire.OPTIONAL))
        expect_states(collector, 100, {"originator": (ASN, originator)})


def test_paths_of_all_origins_stand_side_by_side(rig, controller, collector):
    with closing(pce.Pce(rig.controller, CONTROL.ipv4(2))) as server:
        rig.headend.traffic_eng(pce.CONFIG)
        server.accept()
        identifier = server.initiate("theirs", 100, ENDPOINT_V4, [16002])
        (theirs,) = expect_states(collector, 100, {
            "origin": PCEP, "originator": (0, CONTROL.ipv4(2)), "flags": "EDC", "name": b"theirs",
            "lists": [{"flags": "CV", "sids": [16002]}]})
        # In SAFI 73, one report would stand for these three.
        controller.announce(100, LIST, endpoint=ENDPOINT_V4, distinguisher=theirs["discriminator"])
        with rig.policy(KEY, "name ours", "priority 9",
                        "candidate-path preference 255 name asked dynamic"):
            expect_states(
                collector, 100,
                {"origin": CONFIGURATION, "discriminator": theirs["discriminator"], "flags": "ED",
                 "policy_name": b"ours", "priority": 9, "lists": [{"flags": "", "sids": []}]},
                {"origin": PCEP}, {"origin": BGP})
            rig.headend.traffic_eng(f"policy {KEY}\nshutdown")
            expect_states(collector, 100, {"flags": "SED"}, {"flags": "SEDC"}, {"flags": "SEC"})
        server.remove(identifier)
        expect_states(collector, 100, {"origin": BGP, "flags": "EC"})
        rig.headend.traffic_eng("no pcep")


def test_a_computed_path_has_its_constraints(rig, collector):
    with rig.policy(KEY, "candidate-path preference 1 name near dynamic", "compute local srv6",
                    "optimize delay", "affinity exclude-any 0x2", "affinity include-all 0x30",
                    "bandwidth 1000", "metric bound te 10", "metric bound msd 3"):
        expect_states(collector, 100, {
            "flags": "E", "lists": [{"flags": "DF", "sids": []}],
            "constraints": {"flags": "D", "affinities": [[2], [], [0x30]], "bandwidth": 1000,
                            "metrics": [(2, "B", 10), (6, "O", 0), (4, "B", 3)]}})


def test_a_delegated_path_has_what_its_pce_is_asked_for(rig, collector):
    path = "candidate-path preference 1 name asked dynamic"
    with rig.policy(KEY, path):
        expect_states(collector, 100, {"constraints": {"flags": "", "metrics": []}})
        rig.headend.traffic_eng(f"policy {KEY}\n{path}\naffinity include-any 0x4\n"
                                "bandwidth 500\nmetric te 0\nmetric bound hc 6")
        expect_states(collector, 100, {"constraints": {
            "affinities": [[], [4], []], "bandwidth": 500, "metrics": [(2, "O", 0), (3, "B", 6)]}})


def test_a_path_from_a_template_is_on_demand(rig, controller, collector):
    prefixes = ["2001:db8:5e:1::/64"]
    rig.headend.traffic_eng("on-demand hold-down 0\non-demand color 100\n"
                            "candidate-path preference 1 name near dynamic\ncompute local mpls")
    controller.announce_routes(prefixes, 100)
    expect_states(collector, 100, {"endpoint": ENDPOINT, "origin": CONFIGURATION, "flags": "EO"})
    controller.withdraw_routes(prefixes)
    expect_states(collector, 100)
    rig.headend.traffic_eng("no on-demand color 100")


def test_show_has_the_state_and_a_name_stays_text(rig, controller, collector):
    controller.announce(100, wire.name(NAME), wire.policy_name(NAME * 100),
                        wire.srv6_binding_sid("2001:db8:b:1::"), wire.segment_list(16, weight=5))
    expect_states(collector, 100, {"name": NAME, "policy_name": NAME * 100,
                                   "bindings": [("U", "::", "2001:db8:b:1::")]})
    key = (f"[SP][SR][I0x0][N[c{ASN}][q{HEADEND_ID}][te{HEADEND_ID}]]"
           f"[C[po2][e{ENDPOINT}][cl100][as{ASN}][oa{controller.router_id}][di1]]")
    escaped = r'"\x1b[2J\x00\xff%s\x0a'
    shown = {"nlri": {"nlriType": "srPolicyCandidatePath", "protocolId": 9,
                      "localNodeDescriptors": {"asn": ASN, "ipv4RouterId": HEADEND_ID},
                      "candidatePathDescriptor": {"color": 100, "origin": "bgp"}}}
    attributes = {"linkStateAttrs": {"srPolicy": {
        "name": escaped, "policyName": escaped * 100, "flags": ["evaluated", "provisioned"],
        "bindingSids": [{"unavailable": True, "specified": {"sid": "2001:db8:b:1::"}}],
        "segmentLists": [{"weight": 5, "segments": [{"type": "A", "label": 16}]}]}}}
    expect(rig.table, {key: [shown | attributes]})
    command = f"show bgp link-state link-state {key}"
    expect(lambda: rig.headend.bgpd.json(f"{command} json"), shown | {"paths": [attributes]})

    assert key in rig.headend.vtysh("show bgp link-state link-state")
    lines = list(map(str.strip, rig.headend.vtysh(command).splitlines()))
    assert {f"Policy: color 100 endpoint {ENDPOINT}", f"Path name {escaped}",
            "Preference 100, priority 128: evaluated, provisioned",
            "Binding SID not allocated, specified 2001:db8:b:1::, unavailable",
            "Segment list, weight 5: explicit, computed, verified",
            "Segment 16: explicit, verified"} <= set(lines)


def test_a_neighbor_gets_them_only_while_it_is_configured_to(rig, controller, collector):
    line = f"neighbor {CONTROL.ipv6(UNASKED)} sr-policy link-state"
    controller.announce(100, LIST)
    expect_colors(collector, [100])
    with rig.collector(UNASKED, capabilities=[wire.graceful_restart()]) as other:
        until(lambda: any(update.end_of_rib for update in other.updates), "End-of-RIB")
        assert not paths(other)
        rig.configure(line)
        expect_colors(other, [100])
        rig.configure(f"no {line}")
        expect_colors(other, [])


def test_many_paths_fit_their_updates_and_one_change_sends_one(rig, controller):
    colors = range(1, 301)
    for color in colors:
        controller.announce(color, LIST)
    expect(lambda: len(rig.table()), len(colors))
    with rig.collector(capabilities=[]) as small:
        expect_colors(small, colors)
        before = len(changes(small))
        controller.announce(8, LIST)
        controller.announce(7, wire.preference(5), LIST)
        expect_states(small, 7, {"preference": 5})
        assert [len(update.message) < 300 for update in changes(small)[before:]] == [True]
        rig.configure("no sr-policy link-state")
        expect_colors(small, [])
        rig.configure("sr-policy link-state")
        expect_colors(small, colors)
        assert max(len(update.message) for update in small.updates) <= 4096


def test_a_path_too_long_for_a_session_is_withdrawn_there_and_logged(rig, controller, collector):
    def announce(count):
        controller.announce(100, *(wire.segment_list(16 + n, 16, 17, 18) for n in range(count)))

    with rig.collector(capabilities=[]) as small:
        announce(40)
        expect_states(small, 100, {"lists": [{}] * 40})
        announce(100)
        expect_states(collector, 100, {"lists": [{}] * 100})
        expect_states(small, 100)
        until(lambda: "does not fit an UPDATE of 4096" in rig.headend.bgpd.log(), "the log")
    announce(1000)
    expect_states(collector, 100)
    until(lambda: "no attribute holds" in rig.headend.bgpd.log(), "the log")


def test_state_reports_come_and_go_beside_it(rig, controller, collector):
    line = f"neighbor {CONTROL.ipv6(CONTROLLER)} state-report"
    controller.announce(100, LIST)
    expect_colors(collector, [100])
    before = len(changes(collector))
    rig.configure("address-family ipv6 sr-policy", line)
    until(lambda: report.read(controller.path(100)), "a report")
    rig.configure("address-family ipv6 sr-policy", f"no {line}")
    expect(lambda: controller.path(100), None)
    controller.announce(200, LIST)
    expect_colors(collector, [100, 200])
    assert len(changes(collector)) == before + 1


def test_they_outlast_the_withdrawal_of_the_topology(rig, controller, collector):
    def types():
        return sorted({kind for kind, _ in link_state.routes(collector)})

    family = "address-family link-state link-state"
    controller.announce(100, LIST)
    rig.configure(family, "distribute bgp-fabric-link-state")
    until(lambda: {1, 5} <= set(types()), "a node and a path")
    rig.configure(family, "no distribute bgp-fabric-link-state")
    expect(types, [5])

    # FRR withdraws it too when the family loses its last neighbor.
    neighbors = [f"neighbor {name} activate" for name in ("TAKERS", CONTROL.ipv6(UNASKED))]
    rig.configure(family, *(f"no {line}" for line in neighbors), *neighbors)
    with rig.collector() as fresh:
        expect_colors(fresh, [100])


def test_a_new_identity_moves_every_route(rig, collector):
    with rig.policy(KEY, "candidate-path preference 1 name asked dynamic"):
        expect_states(collector, 100, {"identifier": 0})
        rig.configure("sr-policy link-state instance-id 4294967295")
        expect_states(collector, 100, {"identifier": 4294967295})
        rig.configure("sr-policy link-state", "bgp confederation identifier 7",
                      "bgp router-id 192.0.2.101")
        with rig.collector() as fresh:
            expect_states(fresh, 100, {"identifier": 0, "headend": (
                (512, 7), (516, "192.0.2.101"), (517, ASN), (1028, "192.0.2.101"))})
        rig.configure("no bgp confederation identifier", f"bgp router-id {HEADEND_ID}")


def test_they_follow_the_daemons(rig, controller, collector):
    for color in (100, 200):
        controller.announce(color, LIST)
    expect_colors(collector, [100, 200])
    rig.headend.vtysh("write memory")
    for daemon in (rig.headend.pathd, rig.headend.zebra):
        daemon.stop()
        expect_colors(collector, [])
        rig.headend.start()
        expect_colors(collector, [100, 200])

    # They are held over a crash, until pathd has said which are left.
    before = len(changes(collector))
    rig.headend.pathd.kill()
    controller.withdraw(200)
    rig.headend.start()
    expect_colors(collector, [100])
    assert len(changes(collector)) == before + 1


def test_they_go_with_the_instance_and_return_with_it(rig):
    with rig.policy(KEY, "candidate-path preference 1 name asked dynamic"):
        expect(lambda: len(rig.table()), 1)
        rig.headend.bgpd.configure(f"no router bgp {ASN}")
        rig.headend.configure(rig.config)
        with rig.collector() as fresh:
            expect_states(fresh, 100, {"headend": HEADEND})
