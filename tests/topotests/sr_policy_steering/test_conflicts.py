# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""One policy or path takes nothing from another that carries traffic."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER
from lib.srpolicy.poll import expect, until
from sr_policy_faults.traffic import watching, ways

from .example import ROUTES
from .test_binding_sids import BSID, LAST, arriving_with, expect_binding

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

CONFLICT = {"bound": False, "reason": "binding-sid-conflict"}


@pytest.mark.parametrize("flags", [{}, {"specified_only": True}, {"drop": True}], ids=str)
def test_an_invalid_policy_takes_no_binding_sid_from_a_valid_one(net, controller, probe, flags):
    controller.announce(200, wire.srv6_binding_sid(BSID), wire.segment_list(SILVER.sid()))
    net.set_route(GOLD, False)
    with arriving_with(net, BSID):
        probe.expect(ROUTES, "silver", [SILVER.sid(), LAST])
        controller.announce(100, wire.srv6_binding_sid(BSID, **flags),
                            wire.segment_list(GOLD.sid()))
        expect_binding(net, 100, CONFLICT)
        probe.expect(ROUTES, "silver", [SILVER.sid(), LAST])
        net.set_route(GOLD, True)
        probe.expect(ROUTES, "gold", [GOLD.sid(), LAST])
        net.set_route(GOLD, False)
        probe.expect(ROUTES, "silver", [SILVER.sid(), LAST])


def test_a_standby_path_takes_no_binding_sid_from_an_active_one(net, controller):
    controller.announce(200, wire.srv6_binding_sid(BSID), wire.segment_list(SILVER.sid()))
    controller.announce(100, wire.preference(200), wire.segment_list(GOLD.sid()))
    controller.announce(100, wire.srv6_binding_sid(BSID), wire.segment_list(GOLD.sid(2)),
                        distinguisher=2)
    expect_binding(net, 100, CONFLICT)
    expect_binding(net, 200, {"bound": True})
    controller.withdraw(100)
    expect_binding(net, 100, {"bound": True})


def test_a_policy_that_a_binding_sid_makes_invalid_leaves_it_to_its_holder(net, controller, probe):
    """100 is valid only while 200 has the SID, and would win the SID if it were valid."""
    controller.announce(200, wire.srv6_binding_sid(BSID), wire.segment_list(SILVER.sid()))
    controller.announce(100, wire.srv6_binding_sid(BSID), wire.segment_list(BSID))
    until(lambda: [(net.headend.policy(color) or {}).get("installed") for color in (100, 200)]
          == [True, True] and net.headend.policy(200)["bindingSids"][0]["bound"])
    with arriving_with(net, BSID):
        probe.expect(ROUTES, "silver", [SILVER.sid(), LAST])


def test_the_behavior_of_a_binding_sid_follows_the_active_path(net, controller):
    for behavior, reduced in ((27, True), (14, None)):
        controller.announce(100, wire.srv6_binding_sid(structure=(behavior, 32, 16, 16, 0)),
                            wire.segment_list(GOLD.sid()))
        expect(lambda: net.headend.policy(100),
               {"installed": True, "bindingSids": [{"bound": True, "reduced": reduced}]})


def test_one_write_moves_a_parent_to_a_new_child_without_a_packet_astray(net, controller, probe):
    def write(color, *withdrawals):
        controller.send(*withdrawals,
                        controller.policy_update(300, wire.per_flow({1: color}, drop=[1])),
                        controller.policy_update(color, wire.segment_list(GOLD.sid(color))))
        expect(lambda: net.headend.policy(300),
               {"installed": True, "classArray": [{}, {"color": color}, *[{}] * 6]})

    controller.announce_routes(ROUTES, 300)
    write(1)
    probe.expect_classes(ROUTES, {1: ("gold", GOLD.sid(1))})
    with watching(probe, ROUTES) as seen:
        for color in range(2, 6):
            write(color, wire.update(wire.mp_unreach(wire.IPV6_SR_POLICY,
                                                     wire.policy_nlri(color - 1, ENDPOINT))))
    assert set(seen) <= ways(*({1: ("gold", GOLD.sid(color))} for color in range(1, 6)))
    assert [change["valid"] for change in net.headend.policy(300)["history"]] == [True] * 5
