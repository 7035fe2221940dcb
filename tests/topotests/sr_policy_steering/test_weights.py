# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Flows split by weight, over lists and through composites (RFC 9256 2.11)."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD, SILVER
from lib.srpolicy.poll import expect

from .example import ROUTES

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

LIGHT, HEAVY, OTHER = (GOLD.sid(1),), (GOLD.sid(2),), (SILVER.sid(),)


def announce_weighted_children(controller, unit=1):
    controller.announce(100, wire.segment_list(*LIGHT, weight=unit),
                        wire.segment_list(*HEAVY, weight=3 * unit))
    controller.announce(200, wire.segment_list(*OTHER))


@pytest.mark.parametrize("unit, weight", [(1, 1), (2**30, 2**31)], ids=["small", "2^31"])
def test_weights_multiply_through_a_composite(controller, probe, unit, weight):
    announce_weighted_children(controller, unit)
    controller.announce(300, wire.constituent(100, weight), wire.constituent(200, weight))
    controller.announce_routes(ROUTES, 300)
    probe.expect_shares(ROUTES, {LIGHT: 1 / 8, HEAVY: 3 / 8, OTHER: 1 / 2})


def test_a_missing_constituents_share_goes_to_the_others(net, controller, probe):
    announce_weighted_children(controller)
    controller.announce(300, wire.constituent(100), wire.constituent(200), wire.constituent(400, 6))
    controller.announce_routes(ROUTES, 300)
    probe.expect_shares(ROUTES, {LIGHT: 1 / 8, HEAVY: 3 / 8, OTHER: 1 / 2})
    net.set_route(SILVER, False)
    probe.expect_shares(ROUTES, {LIGHT: 1 / 4, HEAVY: 3 / 4})


def test_invalid_and_weightless_lists_carry_nothing(controller, probe):
    controller.announce(100, wire.segment_list("2001:db8:dead::1", weight=9),
                        wire.segment_list(*HEAVY, weight=0),
                        wire.segment_list(*LIGHT, weight=2**31),
                        wire.segment_list(*OTHER, weight=2**31))
    controller.announce_routes(ROUTES, 100)
    probe.expect_shares(ROUTES, {LIGHT: 1 / 2, OTHER: 1 / 2})


def test_a_class_splits_over_its_childs_lists(controller, probe):
    announce_weighted_children(controller)
    controller.announce(300, wire.per_flow({1: 100}))
    controller.announce_routes(ROUTES, 300)
    probe.expect_shares(ROUTES, {LIGHT: 1 / 4, HEAVY: 3 / 4}, dscp=8)


def test_labelled_ipv6_keeps_its_share_if_it_is_the_first_to_need_an_ipv4_gateway(
        net, controller, probe):
    lists = (GOLD.label, 16001), (SILVER.label, 16001)
    controller.announce(100, *(wire.segment_list(*labels) for labels in lists))
    controller.announce_routes(ROUTES, 100)
    expect(lambda: probe.trace(ROUTES[0]).path != "igp", True)
    net.headend.ip("neigh flush dev gold", "-4")
    probe.send(ROUTES[1], flows=20)
    expect(lambda: "ffff:" in net.headend.ip("neigh show nud incomplete", "-6"), False)
    probe.expect_shares(ROUTES[1:], dict.fromkeys(lists, 1 / 2))
