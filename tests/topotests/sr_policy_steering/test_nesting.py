# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Composites of composites: depth and cycles."""

from itertools import permutations

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD, SILVER, service
from lib.srpolicy.poll import expect, until

from .example import ROUTES, VIA_GOLD, VIA_SILVER, announce_children, expect_path

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]


def test_a_per_flow_child_uses_the_same_class_again(controller, probe):
    announce_children(controller)
    controller.announce(300, wire.per_flow({1: 100, 2: 200}))
    controller.announce(400, wire.per_flow({2: 300, 3: 100}))
    controller.announce_routes(ROUTES, 400)
    probe.expect_classes(ROUTES, {2: VIA_SILVER, 3: VIA_GOLD})


def test_too_great_a_depth_invalidates_that_constituent_alone(net, controller, probe, configure):
    announce_children(controller)
    controller.announce(300, wire.constituent(100))
    controller.announce(400, wire.constituent(300))
    controller.announce(500, wire.per_flow({1: 400, 2: 200}))
    controller.announce_routes(ROUTES, 500)
    expect_path(net, 500, {"constituents": [{"reason": "too-deep"}, {"valid": True}]})
    probe.expect_classes(ROUTES, {2: VIA_SILVER})
    configure("composite max-depth 3")
    probe.expect_classes(ROUTES, {1: VIA_GOLD, 2: VIA_SILVER})


def test_a_cycle_invalidates_its_constituents_alone_in_any_order(net, controller, probe):
    """Each order has its own endpoint, and each arrival takes effect before the next."""
    contents = {300: wire.per_flow({1: 100, 3: 400}), 400: wire.per_flow({3: 300, 2: 200}),
                100: wire.segment_list(GOLD.sid())}
    for n, order in enumerate(permutations(contents)):
        endpoint = f"2001:db8::1:{n}"
        controller.announce_routes(service(2 * n), 300, next_hop=endpoint)
        controller.announce_routes(service(2 * n + 1), 400, next_hop=endpoint)
        controller.announce(200, wire.segment_list(SILVER.sid()), endpoint=endpoint)
        for color in order:
            controller.announce(color, contents[color], endpoint=endpoint)
            until(lambda: net.headend.policy(color, endpoint), f"color {color}")
        expect(lambda: net.headend.policy(300, endpoint),
               {"candidatePaths": [{"constituents": [{"valid": True}, {"reason": "cycle"}]}]})
        probe.expect_classes(service(2 * n), {1: VIA_GOLD})
        probe.expect_classes(service(2 * n + 1), {2: VIA_SILVER})

    controller.announce(400, wire.constituent(200), endpoint=endpoint)
    probe.expect_classes(service(2 * n), {1: VIA_GOLD, 3: VIA_SILVER})
