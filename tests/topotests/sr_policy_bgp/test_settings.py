# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Limits, code points, and the commands themselves."""

import pytest

from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, CONTROL, HEADEND_ID
from lib.srpolicy.poll import expect, matches, until
from lib.srpolicy.vty import Refused

from .rig import CONTROLLER, EXTERNAL, LIST, OTHER_HEADEND, SPARES


def constituents(number, kind=126):
    return b"".join(wire.constituent(1000 + n, kind=kind) for n in range(number))


def counters(rig):
    return rig.errors()["neighbors"][rig.sender.address]


def test_composites_over_the_limit_are_withdrawn_and_counted(rig):
    with rig.neighbor(CONTROLLER, "maximum-composite 2"):
        for color in (1, 2, 3):
            rig.sender.announce(color, constituents(1))
        rig.sender.announce(4, LIST)
        rig.sender.announce(2, constituents(2))
        rig.settle()
        assert rig.colors() == [1, 2, 4] and len(rig.paths(2)[0]["constituents"]) == 2
        assert matches(counters(rig), {"compositePaths": 2, "withdrawn": {"maximum-composite": 1}})
        assert "maximum-composite allows" in rig.bgpd.log()

        rig.sender.announce(1, LIST)
        rig.sender.withdraw(2)
        for color in (3, 5):
            rig.sender.announce(color, constituents(1))
        expect(rig.colors, [1, 3, 4, 5])
    until(lambda: rig.sender.refreshes, "a request for what was refused")


def test_lowering_a_limit_withdraws_the_excess(rig):
    for color in (1, 2, 3, 4):
        rig.sender.announce(color, constituents(color))
    expect(rig.colors, [1, 2, 3, 4])
    with rig.neighbor(CONTROLLER, "maximum-constituents 3"):
        expect(rig.colors, [1, 2, 3])
        with rig.neighbor(CONTROLLER, "maximum-composite 1"):
            expect(lambda: len(rig.headend.policies()), 1)


def test_limit_comes_from_the_neighbor_then_its_group_then_the_default(rig):
    def accepted(number):
        rig.sender.announce(1, constituents(number))
        rig.settle()
        return bool(rig.paths(1))

    assert accepted(256) and not accepted(257)
    with rig.configured("neighbor CONTROLLERS maximum-constituents 2", family="ipv6"):
        assert accepted(2) and not accepted(3)
        with rig.neighbor(CONTROLLER, "maximum-constituents 3"):
            assert accepted(3) and not accepted(4)
    assert counters(rig)["withdrawn"]["maximum-constituents"] >= 3


def test_maximum_prefix_ends_the_session(rig):
    host = rig.spare()
    with rig.neighbor(host, "maximum-prefix 2"), rig.speaker(host) as speaker:
        for color in (1, 2, 3):
            speaker.announce(color, LIST)
        assert until(lambda: speaker.notification) == (6, 1, bytes([0, 2, 73, 0, 0, 0, 2]))


def test_new_code_point_applies_to_routes_already_received(rig):
    rig.sender.announce(1, constituents(1))
    rig.sender.announce(2, constituents(1, kind=125))
    rig.sender.announce(3, wire.sub_tlv(125, b"short"))
    rig.settle()
    assert rig.candidates(1) and not rig.candidates(2) and rig.client.path(3)
    with rig.configured("sr-policy code-point constituent 125"):
        expect(rig.headend.policies, [{"color": 2, "candidatePaths": [{"type": "composite"}]}])
        expect(lambda: sorted(nlri.color for nlri in rig.client.paths), [1, 2])
        assert counters(rig)["compositePaths"] == 1
        rig.sender.refreshes.clear()
    expect(rig.headend.policies, [{"color": 1}])
    until(lambda: rig.sender.refreshes, "a request for what was refused")


@pytest.mark.parametrize("setting, other", [
    ("constituent 128", "Segment List"), ("constituent 100", "Policy State"),
    ("path-segment 13", "Segment"), ("policy-down-reason 109", "segment-list-invalid-reason"),
])
def test_colliding_code_point_is_refused(rig, setting, other):
    with pytest.raises(Refused, match=f"is taken by .*{other}"):
        rig.configure(f"sr-policy code-point {setting}")
    assert "code-point" not in rig.bgpd.command("show running-config")


@pytest.mark.parametrize("line", [
    "network 2001:db8::/32", "redistribute static", "neighbor CONTROLLERS default-originate",
    "neighbor CONTROLLERS prefix-list P in", "no neighbor CONTROLLERS send-community",
])
def test_command_that_cannot_apply_is_refused(rig, line):
    with pytest.raises(Refused, match="does not apply"):
        rig.configure(line, family="ipv6")
    assert "does not apply" in rig.headend.vtysh(
        "configure", f"router bgp {ASN}", "address-family ipv4 sr-policy", line, check=False)


def test_lookup_by_ip_prefix_is_refused(rig):
    for what in ("2001:db8::/32", "cidr-only"):
        with pytest.raises(Refused, match="no IP prefix"):
            rig.bgpd.command(f"show bgp ipv6 sr-policy {what}")


def test_family_is_refused_outside_the_default_instance(rig):
    for line in ("address-family ipv6 sr-policy", "sr-policy ignore-unknown"):
        with pytest.raises(Refused, match="default BGP instance"):
            rig.bgpd.configure(f"router bgp {ASN} vrf other\n{line}")
    rig.bgpd.configure(f"no router bgp {ASN} vrf other")


def test_new_router_id_changes_what_is_usable(rig):
    host = rig.spare()
    graceful = [wire.graceful_restart(wire.IPV6_SR_POLICY)]

    def announce():
        speaker.connect()
        speaker.announce(1, LIST)
        speaker.announce(2, LIST, targets=[OTHER_HEADEND])
        expect(rig.colors, [1, 2])

    speaker = rig.speaker(host, capabilities=graceful)
    announce()
    expect(rig.headend.policies, [{"color": 1}])
    # Graceful restart keeps the routes, so no new UPDATE does the judging.
    speaker.close()
    expect(lambda: rig.paths(1), [{"stale": True}])
    try:
        rig.configure(f"bgp router-id {OTHER_HEADEND}")
        expect(rig.headend.policies, [{"color": 2}])
    finally:
        rig.configure(f"bgp router-id {HEADEND_ID}")
        rig.speaker(host).connect().cease()


def test_settings_survive_a_restart_and_a_reload(rig):
    member = CONTROL.ipv6(SPARES[0])
    instance = ["sr-policy code-point constituent 125", "sr-policy code-point policy-state 110",
                "sr-policy ignore-unknown", "sr-policy state-report interval 250",
                "sr-policy code-point path-mtu 77", "bgp bestpath sr-policy reachable"]
    family = ["neighbor CONTROLLERS state-report", "neighbor CONTROLLERS maximum-composite 10",
              f"neighbor {member} state-report route-target 192.0.2.9",
              f"neighbor {member} maximum-constituents 4", f"neighbor {member} targeted-only",
              f"neighbor {member} maximum-prefix 100",
              f"neighbor {CONTROL.ipv6(EXTERNAL)} propagate-ebgp"]

    def running():
        return rig.headend.vtysh("show running-config")

    def body(config):
        return config[config.index("frr version"):]

    before = running()
    rig.configure(*instance)
    rig.configure(*family, family="ipv4")
    changed = running()
    assert sorted(set(map(str.strip, changed.splitlines()))
                  - set(map(str.strip, before.splitlines()))) == sorted(instance + family)
    rig.headend.restart("bgpd")
    assert running() == changed
    assert "sr-policy" not in rig.headend.reload(body(changed), "--test")
    rig.headend.reload(body(before))
    assert running() == before
    rig.headend.reload(body(changed))
    assert running() == changed
    rig.headend.reload(body(before))
    rig.headend.vtysh("write memory")


def test_removing_the_instance_takes_its_paths_from_pathd(rig):
    rig.sender.announce(300, LIST)
    until(lambda: rig.candidates(300))
    rig.bgpd.configure(f"no router bgp {ASN}")
    expect(rig.headend.policies, [])
    rig.headend.configure(rig.config)
    rig.sender.connect().announce(300, LIST)
    until(lambda: rig.candidates(300))
