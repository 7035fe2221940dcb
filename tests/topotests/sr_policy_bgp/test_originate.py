# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Announcing configured policies to other headends: the composite draft's 6.1."""

from struct import pack

import pytest

from lib.srpolicy import received, wire
from lib.srpolicy.gobgp import GoBgp, api
from lib.srpolicy.plan import CONTROL, ENDPOINT, ENDPOINT_V4, GOLD, SILVER
from lib.srpolicy.poll import TIMEOUT, expect, matches, until
from lib.srpolicy.report import PATH_STATE, POLICY_STATE, state
from lib.srpolicy.vty import Refused

from .rig import CLIENT, LIST

HEADEND = CONTROL.ipv4(CLIENT)
LISTS = f"""
segment-list GOLD
 index 10 srv6-sid {GOLD.end()}
 index 20 srv6-sid {GOLD.sid()}
exit
segment-list SILVER
 index 10 srv6-sid {SILVER.sid()}
exit
segment-list LABELS
 index 10 mpls label 16100
 index 20 mpls label 16001
exit
"""


def policy(color, endpoint=ENDPOINT):
    return f"policy color {color} endpoint {endpoint} headend {HEADEND}"


# Parents first, and with the lowest colours, so that neither gives the order on the wire.
POLICIES = {
    policy(10): """candidate-path preference 60 name w composite
                    constituent color 20 weight 3
                   exit""",
    policy(20): """candidate-path preference 70 name pf per-flow
                    forwarding-class 1 color 100
                    forwarding-class 2 color 200 drop-upon-invalid
                   exit""",
    policy(100): """name gold
                    candidate-path preference 200 name a explicit
                     segment-list GOLD weight 3
                    exit""",
    policy(200): "candidate-path preference 100 name b explicit segment-list SILVER",
    policy(400, ENDPOINT_V4): """name mpls
                                 binding-sid 1111
                                 candidate-path preference 9 name labels explicit
                                  segment-list LABELS weight 5
                                 exit""",
}
CONFIG = "segment-routing\ntraffic-eng\n" + LISTS + "".join(
    f"{head}\n{body}\nexit\n" for head, body in POLICIES.items())
REMOVAL = "segment-routing\ntraffic-eng\n" + "".join(f"no {head}\n" for head in reversed(POLICIES))


def held(speaker):
    return {nlri.color: update for nlri, update in list(speaker.paths.items())}


def order(speaker, what):
    return [nlri.color for update in speaker.updates for nlri in getattr(update, what)
            if nlri.endpoint == ENDPOINT]


@pytest.fixture
def sent(rig):
    rig.headend.configure(CONFIG)
    expect(lambda: len(rig.client.paths), len(POLICIES))
    yield held(rig.client)
    if rig.client.paths or not rig.client.established:
        rig.headend.configure(REMOVAL)


def test_policies_are_announced_and_not_installed(rig, sent):
    assert sent[10].sub_tlvs[-1] == (126, pack("!HII", 0, 20, 3))
    assert sent[20].tunnel.endswith(wire.per_flow({1: 100, 2: 200}, drop=[2]))
    assert sent[100].tunnel.endswith(wire.segment_list(GOLD.end(), GOLD.sid(), weight=3))
    assert {(12, pack("!HI", 0, 200)), (129, b"\0a"), (130, b"\0gold")} <= set(sent[100].sub_tlvs)
    for update in sent.values():
        assert len(update.announced) == 1
        assert update.attributes[wire.EXTENDED_COMMUNITIES] == wire.route_target(HEADEND)
        assert {wire.ORIGIN, wire.AS_PATH, wire.LOCAL_PREF} <= update.attributes.keys()
    assert sent[100].next_hop == wire.packed(CONTROL.ipv6(1))
    assert sent[400].next_hop == wire.packed(CONTROL.ipv4(1))
    assert not rig.headend.policies()


def test_what_we_announce_has_exactly_the_bytes_of_the_rfc(rig, sent):
    def parts(*sub_tlvs):
        return sorted(received.sub_tlvs(b"".join(sub_tlvs)))

    rig.headend.traffic_eng(f"{policy(100)}\npriority 5\nexplicit-null ipv6\n"
                            "binding-sid srv6 2001:db8:b::1\ndrop-upon-invalid")
    expect(lambda: sorted(held(rig.client)[100].sub_tlvs), parts(
        wire.preference(200), wire.priority(5), wire.enlp(2), wire.name("a"),
        wire.policy_name("gold"), wire.srv6_binding_sid("2001:db8:b::1", drop=True),
        wire.segment_list(GOLD.end(), GOLD.sid(), weight=3)))
    assert sorted(sent[20].sub_tlvs) == parts(wire.preference(70), wire.name("pf"),
                                              wire.per_flow({1: 100, 2: 200}, drop=[2]))
    assert (13, wire.binding_sid(1111)[2:]) in sent[400].sub_tlvs


def test_reserved_binding_label_is_neither_announced_nor_bound(rig, sent):
    with pytest.raises(Refused):
        rig.headend.traffic_eng(f"{policy(200)}\nbinding-sid 15")
    rig.headend.mgmtd.configure(f"ipv6 route {GOLD.locator} {rig.sender.address}")
    try:
        rig.sender.announce(500, wire.binding_sid(15, specified_only=True), LIST)
        expect(lambda: rig.candidates(500), [{"reason": "binding-sid-unavailable"}])
    finally:
        rig.headend.mgmtd.configure(f"no ipv6 route {GOLD.locator} {rig.sender.address}")


def test_children_come_before_parents_and_go_after_them(rig, sent):
    assert order(rig.client, "announced")[2:] == [20, 10]
    with rig.speaker(rig.spare()) as late:
        expect(lambda: order(late, "announced"), [100, 200, 20, 10])
    rig.headend.configure(REMOVAL)
    expect(lambda: len(rig.client.paths), 0)
    assert order(rig.client, "withdrawn")[:2] == [10, 20]


@pytest.mark.parametrize("lines, reason", [
    ("constituent color 10 weight 1", "parent's color|own color"),
    ("constituent color 20 weight 0", "weight is zero"),
])
def test_what_would_be_malformed_is_refused(rig, sent, lines, reason):
    with pytest.raises(Refused, match=reason):
        rig.headend.pathd.configure(f"segment-routing\ntraffic-eng\n{policy(10)}\n"
                                    f"candidate-path preference 60 name w composite\n{lines}")
    rig.settle()
    assert held(rig.client)[10].tunnel == sent[10].tunnel


def test_new_code_point_applies_to_what_we_announce(rig, sent):
    with rig.configured("sr-policy code-point constituent 200"):
        expect(lambda: held(rig.client)[10].sub_tlvs[-1], (200, pack("!HII", 0, 20, 3)))
    expect(lambda: held(rig.client)[10].tunnel, sent[10].tunnel)
    assert order(rig.client, "announced").count(100) == 1


def test_restarted_bgpd_announces_the_same(rig, sent):
    rig.headend.restart("bgpd")
    rig.client.connect()
    expect(lambda: {color: update.message for color, update in held(rig.client).items()},
           {color: update.message for color, update in sent.items()})


def test_each_policy_is_shown_beside_its_headends_report(rig, sent):
    def answer(speaker, color, *states):
        speaker.announce(color, state(POLICY_STATE), *states, targets=[],
                         distinguisher=sent[color].announced[0].distinguisher,
                         attributes=wire.communities(wire.NO_ADVERTISE), local_pref=0)

    answer(rig.client, 20, state(PATH_STATE, "DVI", invalid=4))
    answer(rig.client, 100, state(PATH_STATE, "SV"))
    answer(rig.client, 200, state(PATH_STATE, "V", inactive=1))
    answer(rig.sender, 10, state(PATH_STATE, "SV"))
    expect(lambda: len(rig.bgpd.json("show bgp ipv6 sr-policy reports json")["reports"]), 4)
    assert matches(rig.bgpd.json("show bgp ipv6 sr-policy originated json")["originated"], [
        {"color": 10, "headend": HEADEND, "status": "no-answer"},
        {"color": 20, "status": "down", "reasonText": "no valid constituent"},
        {"color": 100, "status": "active"},
        {"color": 200, "status": "standby", "reasonText": "lower preference"}])
    assert "down: no valid constituent" in rig.bgpd.command("show bgp ipv6 sr-policy originated")
    assert held(rig.client).keys() == sent.keys()


def as_gobgp_encodes(receiver, family):
    request = api.ListPathRequest(family=api.Family(afi=family[0], safi=family[1]),
                                  enable_only_binary=True)
    return b"".join(attribute for reply in receiver.stub.ListPath(request, timeout=TIMEOUT)
                    for path in reply.destination.paths for attribute in path.pattrs_binary)


def test_gobgp_receives_what_we_originate(rig, sent):
    with GoBgp(rig, rig.spare()) as receiver:
        expect(lambda: len(receiver.paths()), 4)
        assert wire.segment(GOLD.end()) + wire.segment(GOLD.sid()) in as_gobgp_encodes(
            receiver, wire.IPV6_SR_POLICY)
        until(lambda: wire.preference(9) in as_gobgp_encodes(receiver, wire.IPV4_SR_POLICY))
        rig.headend.configure(REMOVAL)
        expect(receiver.paths, [])
        assert receiver.established()
    expect(lambda: len(rig.client.paths), 0)


def test_tshark_decodes_the_configured_values(rig, sent, tmp_path):
    dump, capture = tmp_path / "update.txt", tmp_path / "update.pcap"
    dump.write_text(f"000000 {sent[400].message.hex(' ')}\n")
    rig.controller.run("text2pcap", "-q", "-T", "179,40000", dump, capture)
    sub = "bgp.update.encaps_tunnel_tlv_subtlv"
    wanted = {
        "bgp.sr_policy_nlri_policy_color": f"{400:08x}",
        "bgp.sr_policy_nlri_endpoint_ipv4": ENDPOINT_V4,
        "bgp.ext_com.value_IP4": HEADEND,
        "bgp.update.encaps_tunnel_tlv_type": "15",
        f"{sub}.pref.preference": f"{9:08x}",
        f"{sub}.binding_sid.sid": f"{1111 << 12:08x}",
        f"{sub}.policy_name.name": "mpls",
        f"{sub}.segment_list.subtlv.data": f"{5:012x}",
        f"{sub}.segment_list_subtlv.mpls_label": f"{16100:#08x},{16001:#08x}",
    }
    output = rig.controller.run("tshark", "-r", capture, "-T", "fields",
                                *(f"-e{field}" for field in wanted))
    assert dict(zip(wanted, output.splitlines()[-1].split("\t"))) == wanted
