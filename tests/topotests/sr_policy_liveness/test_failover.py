# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What happens to traffic when a list silently loses it, or when bfdd does."""

import signal
import time
from contextlib import contextmanager

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD, IGP, SILVER
from lib.srpolicy.poll import expect

from .support import (ECHO, PLANES, ROUTES, announce_pair, await_probes, black_hole, expect_states,
                      failures, sessions)

pytestmark = [pytest.mark.bfdd, pytest.mark.pathd]

VIA_GOLD, VIA_SILVER = ("gold", [GOLD.sid()]), ("silver", [SILVER.sid()])


@pytest.fixture
def pair(net, controller, configure):
    configure(ECHO)
    announce_pair(controller)
    expect_states(net, "up", "up")
    net.probe.expect(ROUTES, *VIA_GOLD)


@contextmanager
def stalled(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


@pytest.mark.parametrize("plane", PLANES)
def test_a_black_hole_moves_traffic_to_the_standby_and_back(net, controller, configure, plane):
    main, standby = PLANES[plane]
    configure(ECHO)
    announce_pair(controller, plane)
    net.probe.expect(ROUTES, "gold", main)
    with black_hole(net, GOLD):
        net.probe.expect(ROUTES, "silver", standby)
        expect(lambda: net.headend.policy(100), {"candidatePaths": [
            {"segmentLists": [{"reason": "liveness-down"}]}, {"active": True}]})
    net.probe.expect(ROUTES, "gold", main)


def test_a_standby_is_probed_and_is_not_taken_while_down(net, pair):
    with black_hole(net, SILVER):
        expect_states(net, "up", "down")
        with black_hole(net, GOLD):
            net.probe.expect(ROUTES, "igp")


def test_a_class_falls_back_or_with_the_d_flag_drops_meanwhile(net, controller, configure):
    configure(ECHO)
    controller.announce(100, wire.segment_list(GOLD.sid()))
    controller.announce(101, wire.segment_list(GOLD.sid(2)))
    controller.announce(200, wire.segment_list(SILVER.sid()))
    controller.announce(300, wire.per_flow({1: 100, 2: 200, 3: 101}, drop=[1]))
    controller.announce_routes(ROUTES, 300)
    intact = {1: ("gold", GOLD.sid()), 2: ("silver", SILVER.sid()), 3: ("gold", GOLD.sid(2))}
    net.probe.expect_classes(ROUTES, intact)
    with black_hole(net, GOLD):
        net.probe.expect_classes(ROUTES, {1: ("drop",), 2: intact[2]})
    net.probe.expect_classes(ROUTES, intact)


def test_a_down_list_leaves_its_group_until_too_few_are_left(net, controller, configure):
    configure(ECHO)
    controller.announce(100, wire.preference(200), wire.segment_list(GOLD.sid()),
                        wire.segment_list(SILVER.sid()))
    controller.announce(100, wire.segment_list(IGP.sid()), wire.segment_list(IGP.sid(2)),
                        distinguisher=2)
    controller.announce_routes(ROUTES, 100)

    def paths():
        return {trace.path for trace in net.probe.send(ROUTES[1], flows=40)}

    expect(paths, {"gold", "silver"})
    with black_hole(net, GOLD):
        expect(paths, {"silver"})
        configure("liveness minimum-lists 2")
        expect(lambda: net.headend.policy(100),
               {"candidatePaths": [{"reason": "too-few-live-lists"}, {"active": True}]})
        expect(paths, {"igp"})
    expect(paths, {"gold", "silver"})


def test_a_list_that_never_comes_up_is_down_and_never_active(net, controller, configure):
    configure(ECHO)
    with black_hole(net, GOLD):
        announce_pair(controller)
        net.probe.expect(ROUTES, *VIA_SILVER)
        expect_states(net, "up", "down")
        history = net.headend.policy(100)["history"]
        assert {change["preference"] for change in history if change["valid"]} == {100}


def test_a_list_that_was_down_waits_out_the_revert_delay(net, controller, configure):
    delay = 4
    configure(f"{ECHO}\nliveness revert-delay {1000 * delay}")
    announce_pair(controller)
    net.probe.expect(ROUTES, *VIA_GOLD)
    with black_hole(net, GOLD):
        net.probe.expect(ROUTES, *VIA_SILVER)
    expect_states(net, "up", "reverting")
    with black_hole(net, GOLD):
        expect_states(net, "up", "down")
        mended = time.monotonic()
    net.probe.expect(ROUTES, *VIA_GOLD)
    assert time.monotonic() - mended >= delay


def test_lists_with_one_probe_path_share_a_session(net, controller, configure):
    configure(ECHO)
    for color in range(100, 110):
        controller.announce(color, wire.segment_list(GOLD.sid()), endpoint=f"2001:db8::{color}")
    expect(lambda: sessions(net), [{"state": "up", "lists": 10, "sids": [GOLD.sid()]}])
    assert len({packet[-16:-8] for packet in await_probes(net, 10)}) == 1
    assert GOLD.sid() in net.headend.vtysh("show sr-te liveness")
    with black_hole(net, GOLD):
        expect(lambda: [policy["valid"] for policy in net.headend.policies()], [False] * 10)


def test_hundreds_of_sessions_come_up_without_a_false_down(net, controller, configure):
    before = failures(net)
    configure("liveness echo interval 3000 multiplier 2")
    controller.announce(100, *(wire.segment_list(GOLD.sid(n)) for n in range(1, 101)))
    controller.announce(200, *(wire.segment_list(SILVER.sid(n)) for n in range(1, 101)))
    expect_states(net, *["up"] * 200)
    assert failures(net) == before


def test_a_stalled_bfdd_takes_no_path_down_and_holds_none_up(net, controller, pair):
    before = failures(net)
    with stalled(net.headend.bfdd):
        controller.announce(200, wire.segment_list(GOLD.sid(2)))
        expect(lambda: net.headend.policy(200), {"installed": True})
    expect_states(net, "up", "up", "up")
    await_probes(net, 10)
    assert failures(net) == before


def test_killing_bfdd_takes_no_path_down_and_the_next_one_probes(net, controller, pair):
    before = failures(net)
    net.headend.bfdd.kill()
    try:
        expect(lambda: net.headend.pathd.json("show sr-te liveness json"), {"bfddConnected": False})
        controller.announce(200, wire.segment_list(SILVER.sid(2)))
        expect(lambda: net.headend.policy(200), {"installed": True})
        assert net.probe.trace(ROUTES[0]).path == "gold"
    finally:
        net.headend.bfdd.start()
    expect_states(net, "up", "up", "up")
    assert failures(net) == before
    with black_hole(net, GOLD):
        net.probe.expect(ROUTES, *VIA_SILVER)

    # With sessions running, this is also the check for leaks.
    net.headend.bfdd.stop()
    net.headend.bfdd.start()
    net.probe.expect(ROUTES, *VIA_GOLD)
