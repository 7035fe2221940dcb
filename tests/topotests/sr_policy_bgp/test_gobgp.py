# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""GoBGP as the controller, and as the reflector."""

import pytest

from lib.srpolicy import wire
from lib.srpolicy.gobgp import GoBgp
from lib.srpolicy.plan import CONTROL, ENDPOINT, ENDPOINT_V4, GOLD
from lib.srpolicy.poll import expect, until
from lib.srpolicy.speaker import Speaker

from .rig import LIST, afi_of


def test_gobgp_as_controller(rig):
    with GoBgp(rig, rig.spare()) as controller:
        until(controller.established)
        for endpoint in (ENDPOINT, ENDPOINT_V4):
            controller.announce_explicit(100, "gold", GOLD.sids(3), preference=7, endpoint=endpoint)
            controller.announce(300, wire.per_flow({1: 100}), endpoint=endpoint)
            expect(lambda endpoint=endpoint: rig.candidates(100, endpoint),
                   [{"name": "gold", "preference": 7, "segmentLists": [{"segments": [{}] * 3}]}])
            expect(lambda endpoint=endpoint: rig.candidates(300, endpoint), [{"type": "per-flow"}])
        controller.withdraw(100)
        expect(lambda: rig.candidates(100), [])
    expect(rig.headend.policies, [])


@pytest.mark.parametrize("endpoint", [ENDPOINT, ENDPOINT_V4])
def test_gobgp_as_reflector(rig, endpoint):
    host, behind = rig.spare(), rig.spare()
    # Each is the other's client here, and GoBGP would keep its own routes if they came back.
    with (rig.neighbor(host, "targeted-only", family=afi_of(endpoint)),
          GoBgp(rig, host, clients=[CONTROL.ipv6(1), CONTROL.ipv6(behind)]) as reflector,
          Speaker(rig.controller, CONTROL.ipv6(behind), reflector.address, CONTROL.ipv4(behind),
                  families=[(wire.afi(endpoint), 73)], capabilities=()) as controller):
        until(reflector.established)
        controller.announce(100, wire.preference(7), wire.segment_list(GOLD.sid(), weight=1),
                            endpoint=endpoint)
        controller.announce(300, wire.per_flow({1: 100}), endpoint=endpoint)
        expect(lambda: rig.paths(100, endpoint), [{"originator": controller.router_id}])
        expect(lambda: rig.candidates(300, endpoint), [{"type": "per-flow"}])

        rig.sender.announce(400, wire.preference(9), LIST, endpoint=endpoint,
                            targets=[CONTROL.ipv4(host)])
        assert wire.packed(GOLD.sid()) in until(lambda: controller.path(400, endpoint)).tunnel
        controller.withdraw(100, endpoint)
        expect(lambda: rig.candidates(100, endpoint), [])
