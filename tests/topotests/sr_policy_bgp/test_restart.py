# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Graceful restart (the composite draft's 6.4), and restarts of the daemons."""

import pytest

from lib.srpolicy import wire
from lib.srpolicy.plan import Subnet
from lib.srpolicy.poll import expect, until

from .rig import LIST

FAMILY = wire.IPV6_SR_POLICY


def graceful(seconds=120):
    return wire.graceful_restart(FAMILY, seconds=seconds)


def in_pathd(rig):
    return {policy["color"]: bool(policy["candidatePaths"][0].get("stale"))
            for policy in rig.headend.policies()}


def lose_session(rig, speaker):
    speaker.connect()
    speaker.announce(100, LIST)
    speaker.announce(300, wire.per_flow({1: 100}))
    speaker.end_of_rib(FAMILY)
    until(lambda: in_pathd(rig) == {100: False, 300: False})
    speaker.close()
    until(lambda: in_pathd(rig) == {100: True, 300: True}, "stale paths")


def test_stale_paths_stay_until_end_of_rib(rig):
    speaker = rig.speaker(rig.spare(), capabilities=[graceful()])
    lose_session(rig, speaker)
    expect(lambda: rig.paths(300), [{"stale": True, "originator": speaker.router_id}])
    rig.settle()
    assert rig.client.path(300)

    speaker.connect()
    speaker.announce(100, LIST)
    until(lambda: in_pathd(rig) == {100: False, 300: True})
    speaker.end_of_rib(FAMILY)
    until(lambda: in_pathd(rig) == {100: False})
    speaker.cease()
    assert "vnc_import" not in rig.headend.bgpd.log()


def test_stale_paths_go_when_the_restart_timer_ends(rig):
    lose_session(rig, rig.speaker(rig.spare(), capabilities=[graceful(3)]))
    expect(rig.headend.policies, [])


def test_long_lived_stale_paths_stay_until_their_own_timer_ends(rig):
    with rig.configured("bgp long-lived-graceful-restart stale-time 3600"):
        speaker = rig.speaker(rig.spare(), capabilities=[
            graceful(1), wire.long_lived_graceful_restart(FAMILY, seconds=8)])
        lose_session(rig, speaker)
        expect(lambda: rig.paths(300), [{"stale": True, "communities": "llgr-stale"}])
        assert in_pathd(rig) == {100: True, 300: True}
        expect(rig.headend.policies, [])


def test_a_policy_is_never_shown_without_its_last_path(rig):
    def counts():
        seen.update(map(len, paths := [each["candidatePaths"] for each in rig.headend.policies()]))
        return len(paths)

    seen, colors = set(), range(1, 2001)
    with rig.speaker(rig.spare()) as speaker:
        speaker.send(*(speaker.policy_update(color, LIST) for color in colors))
        expect(counts, len(colors))
    expect(counts, 0)
    assert seen == {1}


def test_restarted_pathd_gets_every_path_again(rig):
    colors = list(range(1, 3001))
    rig.sender.send(*(rig.sender.policy_update(color, wire.name("n" * 200), LIST)
                      for color in colors))
    rig.settle()
    rig.headend.pathd.kill()
    rig.sender.withdraw(colors.pop())
    expect(rig.colors, colors)
    rig.headend.pathd.start()
    expect(lambda: sorted(in_pathd(rig)), colors)


def test_paths_go_with_bgpd_without_graceful_restart(rig):
    rig.sender.announce(300, LIST)
    until(lambda: rig.candidates(300))
    rig.headend.vtysh("write memory")
    rig.bgpd.kill()
    expect(rig.headend.policies, [])
    rig.headend.start()


@pytest.mark.parametrize("kill", [True, False], ids=["killed", "stopped"])
def test_pathd_keeps_paths_over_a_graceful_restart_of_bgpd(rig, kill):
    absent = [f"neighbor {address} shutdown"
              for address in rig.bgpd.json("show bgp ipv6 sr-policy summary json")["peers"]
              if address != rig.sender.address]
    rig.sender.close()
    speaker = rig.speaker(2, capabilities=[graceful()])
    with rig.configured("bgp graceful-restart", *absent):
        speaker.connect()
        for color in (100, 200):
            speaker.announce(color, LIST)
        expect(lambda: sorted(in_pathd(rig)), [100, 200])
        rig.headend.restart("bgpd", kill=kill)

        speaker.connect()
        speaker.announce(100, LIST)
        speaker.announce(300, LIST)
        expect(lambda: sorted(in_pathd(rig)), [100, 200, 300])
        speaker.end_of_rib()
        until(lambda: in_pathd(rig) == {100: False, 300: False})
        speaker.cease()


def test_zebra_outlives_the_link_of_a_neighbor_with_extended_next_hops(rig):
    """bgpd turns router advertisements on there. Their timer is what ASan would report."""
    subnet, headend = Subnet(77), rig.headend
    headend.ip(f"link add name doomed up type veth peer name doomed-peer\n"
               f"link set dev doomed-peer up\naddress add {subnet.ipv6(1)}/64 dev doomed")
    with rig.configured(f"neighbor {subnet.ipv6(2)} peer-group CONTROLLERS"):
        until(lambda: "ND router advertisements are sent"
              in headend.zebra.command("show interface doomed"))
        headend.ip("link delete doomed")
        until(lambda: "doomed" not in headend.zebra.command("show interface brief"))
        before = wheel_runs(headend)
        until(lambda: wheel_runs(headend) > before + 2, "a turn of the wheel")
        headend.check()


def wheel_runs(router):
    rows = router.zebra.command("show event cpu").splitlines()
    return max(int(row.split()[2]) for row in rows if "wheel_timer_thread" in row)
