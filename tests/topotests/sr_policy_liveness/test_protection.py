# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""With standby protection, zebra changes over to the backup without pathd."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD, IGP, SILVER, service
from lib.srpolicy.poll import expect

from .support import ECHO, PLANES, ROUTES, announce_pair, black_hole, expect_states

pytestmark = [pytest.mark.bfdd, pytest.mark.pathd]

PER_FLOW, COMPOSITE = service(1), service(2)


def status(net):
    return net.headend.zebra.json("show zebra sr-policy detail json")


def await_backups(net, policies):
    def ready():
        now = status(net)
        return now["protectedPolicies"], {group.get("backupReady", True)
                                          for group in now["targets"]}

    expect(ready, (policies, {True}))


def announce_family(net, controller, plane):
    """Policy 100, with a backup, is a child of a per-flow policy and of a composite."""
    announce_pair(controller, plane)
    controller.announce(200, wire.segment_list(IGP.sid()))
    controller.announce(300, wire.per_flow({1: 100, 2: 200}, drop=[1]))
    controller.announce(400, wire.constituent(100, 3), wire.constituent(200, 1))
    controller.announce_routes(PER_FLOW, 300)
    controller.announce_routes(COMPOSITE, 400)
    expect_family(net, "gold", PLANES[plane][0])
    await_backups(net, 3)


def expect_family(net, path, segments):
    net.probe.expect(ROUTES, path, segments)
    net.probe.expect_classes(PER_FLOW, {1: (path, *segments), 2: ("igp", IGP.sid())})
    expect(lambda: {trace.segments if trace.delivered else None
                    for trace in net.probe.send(COMPOSITE[0], flows=40)},
           {tuple(segments), (IGP.sid(),)})


def last_changes(net, color):
    return " | ".join(change["text"] for change in net.headend.policy(color)["history"][-2:])


@pytest.mark.parametrize("plane", PLANES)
def test_a_link_fails_with_pathd_stopped_and_pathd_confirms(net, controller, configure, plane):
    main, standby = PLANES[plane]
    configure("standby-protection")
    announce_family(net, controller, plane)
    assert net.headend.policy(300)["protection"] == "ready"
    try:
        with net.headend.pathd.stalled():
            net.set_link(GOLD, False)
            expect_family(net, "silver", standby)
            assert status(net)["repairedPolicies"] == 3
        expect(lambda: net.headend.policy(100), {
            "installed": True, "protection": None,
            "candidatePaths": [{"valid": False}, {"active": True, "backup": False}]})
        expect(lambda: status(net), {"protectedPolicies": 0, "repairedPolicies": 0})
        for color in (100, 300, 400):
            expect(lambda: "changed over by itself" in last_changes(net, color), True)
        expect_family(net, "silver", standby)
    finally:
        net.mend()
    expect_family(net, "gold", main)


def test_a_route_goes_and_comes_back_with_pathd_stopped(net, controller, configure):
    configure("policy color 100 endpoint 2001:db8::1\n standby-protection\nexit")
    announce_family(net, controller, "srv6")
    with net.headend.pathd.stalled():
        try:
            net.set_route(GOLD, False)
            expect_family(net, "silver", [SILVER.sid()])
        finally:
            net.mend()
        expect_family(net, "gold", [GOLD.sid()])
    expect(lambda: net.headend.policy(100), {
        "installed": True, "protection": "ready",
        "candidatePaths": [{"active": True}, {"backup": True}]})


@pytest.mark.parametrize("plane", PLANES)
def test_probes_fail_with_pathd_dead_and_the_next_pathd_agrees(net, controller, configure, plane):
    main, standby = PLANES[plane]
    settings = f"{ECHO}\nstandby-protection"
    configure(settings)
    announce_family(net, controller, plane)
    expect_states(net, "up", "up", "up")
    net.headend.pathd.kill()
    try:
        expect(lambda: status(net), {"stalePolicies": 4})
        with black_hole(net, GOLD):
            expect_family(net, "silver", standby)
        expect_family(net, "gold", main)
    finally:
        net.headend.pathd.start()
        net.headend.traffic_eng(settings)
    expect(lambda: status(net), {"stalePolicies": 0})
    expect_states(net, "up", "up", "up")
    await_backups(net, 3)
    with net.headend.pathd.stalled(), black_hole(net, GOLD):
        net.probe.expect(ROUTES, "silver", standby)


def test_the_kernel_has_the_backup_before_the_failure_and_only_with_the_option(net, controller,
                                                                               configure):
    def in_kernel():
        return SILVER.sid() in net.headend.run("ip", "nexthop")

    announce_pair(controller)
    net.probe.expect(ROUTES, "gold", [GOLD.sid()])
    expect(in_kernel, False)
    configure("standby-protection")
    await_backups(net, 1)
    assert in_kernel()
    controller.withdraw(100, distinguisher=2)
    expect(in_kernel, False)
    assert status(net)["protectedPolicies"] == 0
