# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The composite draft's example (sections 1.1 and 5), and the ways that its packets can go."""

from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER, service
from lib.srpolicy.poll import expect

ROUTES = service()
VIA_GOLD, VIA_SILVER = ("gold", GOLD.sid()), ("silver", SILVER.sid())
VIA_IGP, DROPPED = ("igp",), ("drop",)
EXAMPLE = {1: VIA_GOLD, 2: VIA_SILVER}


def announce_children(controller, endpoint=ENDPOINT):
    controller.announce(100, wire.name("p100"), wire.segment_list(GOLD.sid()), endpoint=endpoint)
    controller.announce(200, wire.name("p200"), wire.segment_list(SILVER.sid()), endpoint=endpoint)


def announce_parent(controller, *sub_tlvs, drop=(), endpoint=ENDPOINT):
    controller.announce(300, wire.preference(70), wire.name("pf300"), *sub_tlvs,
                        wire.per_flow({1: 100, 2: 200}, drop), endpoint=endpoint)


def announce_example(controller, drop=(), endpoint=ENDPOINT):
    announce_children(controller, endpoint)
    announce_parent(controller, drop=drop, endpoint=endpoint)
    controller.announce_routes(ROUTES, 300, next_hop=endpoint)


def expect_path(net, color, wanted):
    """Waits until the policy's only candidate path has these members."""
    return expect(lambda: net.headend.policy(color), {"candidatePaths": [wanted]})


def expect_list_invalid(net, color, reason):
    expect_path(net, color, {"valid": False, "segmentLists": [{"reason": reason}]})
