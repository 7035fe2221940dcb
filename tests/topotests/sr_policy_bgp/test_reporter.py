# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Sending state reports: draft-li-idr-bgp-sr-policy-state-report 3.

No route leads to the first SID here, so every path is down.
"""

from struct import pack

import pytest

from lib.srpolicy import report, wire
from lib.srpolicy.plan import CONTROL, ENDPOINT, ENDPOINT_V4, HEADEND_ID
from lib.srpolicy.poll import expect, until

from .rig import CLIENT, CONTROLLER, EXTERNAL, EXTERNAL_AS, LIST

DOWN = {"policy": {"flags": "D", "down": "I"}, "path": {"flags": "DVI", "down": "I", "invalid": 1},
        "lists": [{"flags": "D", "down": "I", "invalid": 4}]}


@pytest.fixture(autouse=True)
def quick_reports(rig):
    with rig.configured("sr-policy state-report interval 10"):
        yield


def reports_of(speaker, color):
    return [update for update in speaker.updates
            if report.read(update) and update.announced[0].color == color]


@pytest.mark.parametrize("endpoint", [ENDPOINT, ENDPOINT_V4])
def test_report_has_its_paths_nlri_and_goes_with_it(rig, endpoint):
    with rig.neighbor(CONTROLLER, "state-report", family="ipv6" if ":" in endpoint else "ipv4"):
        rig.sender.announce(300, wire.preference(7), LIST, endpoint=endpoint, distinguisher=9)
        expect(lambda: report.read(rig.sender.path(300, endpoint, 9)), DOWN)
        update = rig.sender.path(300, endpoint, 9)
        assert update.attributes[wire.COMMUNITIES] == pack("!I", wire.NO_ADVERTISE)
        assert update.attributes[wire.LOCAL_PREF] == bytes(4)
        assert (12, pack("!HI", 0, 7)) in update.sub_tlvs
        reflected = until(lambda: rig.client.path(300, endpoint, 9))
        assert reflected.tunnel == wire.tunnel(wire.preference(7), LIST)
        rig.sender.withdraw(300, endpoint, 9)
        expect(lambda: rig.sender.path(300, endpoint, 9), None)


def test_report_repeats_what_its_lists_carry(rig):
    def carried(noise):
        return [wire.sub_tlv(19, noise * 2 + pack("!I", 4711)),
                wire.sub_tlv(25, noise * 2 + pack("!I", 1400)),
                wire.sub_tlv(24, b"\0" + noise + b"\0\1\0" + noise)]

    reverse = wire.path_segment(16) + wire.segment(17)
    with rig.neighbor(CONTROLLER, "state-report"):
        rig.sender.announce(300, wire.segment_list(*carried(b"\xff"), 18),
                            wire.sub_tlv(131, b"\xff" + reverse))
        sent = dict(until(lambda: rig.sender.path(300)).sub_tlvs)
        assert all(sub_tlv in sent[128] for sub_tlv in carried(b"\0")) and sent[131][0] == 0


def test_the_path_that_drops_is_reported_active_and_down(rig):
    with rig.neighbor(CONTROLLER, "state-report"):
        for distinguisher, preference, drop in ((1, 300, False), (2, 200, True), (3, 100, True)):
            rig.sender.announce(300, wire.preference(preference), wire.binding_sid(drop=drop), LIST,
                                distinguisher=distinguisher)
        expect(lambda: [report.read(rig.sender.path(300, distinguisher=n)) for n in (1, 2, 3)],
               [{"path": {"flags": flags}} for flags in ("DVI", "DSVI", "DVI")])
        assert [path["dropping"] for path in rig.candidates(300)] == [False, True, False]
        assert not any(path["active"] for path in rig.candidates(300))


def test_report_stands_in_for_the_route_while_it_is_configured(rig):
    rig.sender.announce(300, LIST)
    until(lambda: rig.client.path(300))
    with rig.neighbor(CLIENT, "state-report"):
        expect(lambda: report.read(rig.client.path(300)), DOWN)
    expect(lambda: getattr(rig.client.path(300), "tunnel", None), wire.tunnel(LIST))


def test_report_does_not_take_a_candidate_path_from_its_headend(rig):
    with rig.neighbor(CLIENT, "state-report"):
        rig.sender.announce(300, LIST, targets=[HEADEND_ID, rig.client.router_id])
        rig.sender.announce(400, LIST)
        expect(lambda: report.read(rig.client.path(400)), DOWN)
        assert rig.client.path(300).tunnel == wire.tunnel(LIST) and not reports_of(rig.client, 300)


def test_new_session_gets_every_report_also_over_ebgp(rig):
    with rig.neighbor(EXTERNAL, "state-report"):
        for color in range(1, 51):
            rig.sender.announce(color, LIST)
        for _ in range(2):
            with rig.speaker(EXTERNAL, asn=EXTERNAL_AS) as external:
                expect(lambda: [report.read(update) for update in list(external.paths.values())],
                       [DOWN] * 50)


def test_mode_for_a_reflector_has_its_own_nlri_and_a_route_target(rig):
    distinguisher = report.reflected(1, HEADEND_ID)
    rig.sender.announce(300, LIST)
    with rig.neighbor(CLIENT, "state-report"):
        expect(lambda: report.read(rig.client.path(300)), DOWN)
        rig.configure(f"neighbor {CONTROL.ipv6(CLIENT)} state-report route-target 192.0.2.9",
                      family="ipv6")
        update = until(lambda: rig.client.path(300, distinguisher=distinguisher))
        assert report.read(update) == DOWN and wire.COMMUNITIES not in update.attributes
        assert wire.route_target("192.0.2.9") in update.attributes[wire.EXTENDED_COMMUNITIES]
        expect(lambda: rig.client.path(300).tunnel, wire.tunnel(LIST))
        show = f"show bgp ipv6 sr-policy neighbors {rig.client.address} advertised-routes"
        for options in ("", "json", "detail", "detail json"):
            assert "[1][300]" in rig.bgpd.command(f"{show} {options}")
    expect(lambda: rig.client.path(300, distinguisher=distinguisher), None)


def test_reports_are_coalesced_and_the_last_state_arrives(rig):
    def send_and_await(preference):
        rig.sender.announce(300, wire.preference(preference), LIST)
        expect(lambda: rig.candidates(300), [{"preference": preference}])

    def reported():
        return [int.from_bytes(dict(update.sub_tlvs)[12]) for update in reports_of(consumer, 300)]

    rig.configure("sr-policy state-report interval 3600000")
    host = rig.spare()
    with rig.neighbor(host, "state-report"), rig.speaker(host) as consumer:
        until(lambda: any(update.end_of_rib and update.family == wire.IPV6_SR_POLICY
                          for update in consumer.updates))
        send_and_await(1)
        expect(reported, [1])
        for preference in range(2, 30):
            send_and_await(preference)
        assert reported() == [1]
        rig.configure("sr-policy state-report interval 10")
        expect(reported, [1, 29])
        rig.sender.announce(300, wire.preference(29), LIST, local_pref=5)
        rig.sender.announce(400, LIST)
        until(lambda: reports_of(consumer, 400))
        assert reported() == [1, 29]


def test_reports_use_the_configured_code_points(rig):
    with rig.neighbor(CLIENT, "state-report"):
        rig.sender.announce(300, LIST)
        expect(lambda: report.read(rig.client.path(300)), DOWN)
        with rig.configured("sr-policy code-point policy-state 120"):
            until(lambda: 120 in dict(rig.client.path(300).sub_tlvs))
