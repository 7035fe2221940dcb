# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Reading state reports: draft-li-idr-bgp-sr-policy-state-report 2 and 4."""

import pytest

from lib.srpolicy import report, wire
from lib.srpolicy.plan import GOLD, HEADEND_ID
from lib.srpolicy.poll import expect, until
from lib.srpolicy.report import LIST_STATE, PATH_STATE, POLICY_STATE, state

from .rig import LIST

DIRECT = {"targets": [], "attributes": wire.communities(wire.NO_ADVERTISE), "local_pref": 0}
ACTIVE = state(POLICY_STATE) + state(PATH_STATE, "SV")


def reports(rig):
    return rig.bgpd.json("show bgp ipv6 sr-policy reports json")["reports"]


def test_all_ten_sub_tlvs_are_read(rig):
    rig.sender.announce(
        300, state(POLICY_STATE, "AD", sid="2001:db8:b::5", down="BIU"),
        state(PATH_STATE, "DBVI", down="I", inactive=2, invalid=1),
        wire.segment_list(state(LIST_STATE, "D", down="B", invalid=4), GOLD.sid()),
        wire.segment_list(state(LIST_STATE, "AV", invalid=77), 16), **DIRECT)
    expect(lambda: reports(rig), [{
        "color": 300, "distinguisher": 1, "reporter": rig.sender.router_id, "status": "down",
        "policyState": {"adminDown": True, "down": True, "activeBindingSid": "2001:db8:b::5",
                        "downReasons": ["liveness", "igp", "unknown"]},
        "candidatePathState": {
            "adminDown": False, "down": True, "active": False, "backup": True, "valid": True,
            "operationallyInvalid": True, "downReasons": ["igp"],
            "inactiveReason": "lower-protocol-origin", "invalidReason": "no-valid-segment-list"},
        "segmentLists": [
            {"state": {"down": True, "valid": False, "downReasons": ["liveness"],
                       "invalidReason": "first-sid-unresolved"}},
            {"state": {"adminDown": True, "valid": True, "invalidReason": "reason-77"}}]}])
    text = rig.headend.vtysh("show bgp ipv6 sr-policy reports")
    for words in ("shut down", "no valid segment list", "the first SID does not resolve",
                  "liveness detection failed", "reason 77"):
        assert words in text


def test_reserved_bits_of_a_report_are_ignored(rig):
    def read(noise):
        def field(kind, first, *nested):
            return wire.sub_tlv(kind, noise * 2 + first + noise * 2 + b"\0" + b"".join(nested))

        def code(kind):
            return wire.sub_tlv(kind, noise + b"\1")

        down = b"\x40"
        rig.sender.announce(
            300, field(POLICY_STATE, down, field(report.POLICY_DOWN, down), wire.sub_tlv(
                report.ACTIVE_PATH, bytes([noise[0] & 0x7F]) + noise + b"\0\1\0\0")),
            field(PATH_STATE, down, field(report.PATH_DOWN, down), code(report.PATH_INACTIVE),
                  code(report.PATH_INVALID)),
            wire.segment_list(field(LIST_STATE, down, field(report.LIST_DOWN, down),
                                    code(report.LIST_INVALID)), 16), **DIRECT)
        rig.settle()
        (found,) = reports(rig)
        return found | {"ageSeconds": 0}

    assert read(b"\xff") == read(b"\0")


def test_report_is_kept_per_reporter_and_is_never_a_candidate_path(rig):
    with rig.speaker(rig.spare()) as other:
        rig.sender.announce(300, ACTIVE, LIST, **DIRECT)
        other.announce(300, state(POLICY_STATE, sid=16), state(PATH_STATE, "V", inactive=1),
                       **DIRECT)
        expect(lambda: sorted((one["reporter"], one["status"]) for one in reports(rig)),
               [(rig.sender.router_id, "active"), (other.router_id, "standby")])
        rig.settle()
        assert not rig.candidates(300)
    expect(lambda: reports(rig), [{"reporter": rig.sender.router_id}])


def test_report_never_displaces_a_candidate_path(rig):
    with rig.speaker(rig.spare()) as reporter:
        rig.sender.announce(300, wire.name("real"), LIST, local_pref=1)
        reporter.announce(300, ACTIVE, wire.name("report"), LIST, local_pref=1000)
        until(lambda: reports(rig))
        rig.settle()
        assert [path["name"] for path in rig.candidates(300)] == ["real"]
        assert rig.client.path(300).tunnel == wire.tunnel(wire.name("real"), LIST)


def test_report_with_a_route_target_is_reflected_and_names_its_path(rig):
    distinguisher = report.reflected(7, rig.sender.router_id)
    rig.sender.announce(300, ACTIVE, LIST, distinguisher=distinguisher, targets=[HEADEND_ID])
    expect(lambda: reports(rig), [{"distinguisher": 7, "reporter": rig.sender.router_id}])
    until(lambda: rig.client.path(300, distinguisher=distinguisher))
    assert not rig.candidates(300)


@pytest.mark.parametrize("bad", [
    wire.sub_tlv(POLICY_STATE, bytes(5)),
    wire.sub_tlv(PATH_STATE, bytes(7)),
    wire.sub_tlv(POLICY_STATE, bytes(6) + wire.sub_tlv(report.ACTIVE_PATH, b"\x80" + bytes(5))),
    wire.sub_tlv(POLICY_STATE, bytes(6) + wire.sub_tlv(report.POLICY_DOWN, bytes(4))),
    wire.sub_tlv(PATH_STATE, bytes(6) + wire.sub_tlv(report.PATH_INACTIVE, bytes(3))),
    wire.segment_list(
        wire.sub_tlv(LIST_STATE, bytes(6) + wire.sub_tlv(report.LIST_INVALID, b"\1"))),
], ids=["policy", "path", "active-path", "down", "inactive", "list-invalid"])
def test_malformed_state_withdraws_the_report(rig, bad):
    rig.sender.announce(300, ACTIVE, **DIRECT)
    until(lambda: reports(rig))
    rig.sender.announce(300, bad, LIST, **DIRECT)
    rig.settle()
    assert not rig.paths(300) and len(rig.errors()["latest"]) == 1
