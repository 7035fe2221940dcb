# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Steering beside the rest of a Linux router, on the steering tests' network."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD
from lib.srpolicy.poll import expect
from sr_policy_steering.conftest import (  # noqa: F401
    configure, controller, net, probe, pytest_runtest_call, shared_network, static)
from sr_policy_steering.example import announce_example

from .support import EXPLICIT, STEERED, status


@pytest.fixture
def steer(controller, probe):  # noqa: F811
    """Announces a per-flow and an explicit policy, which both send DSCP 8 over gold."""
    def announce():
        announce_example(controller)
        controller.announce(400, wire.segment_list(GOLD.sid()))
        controller.announce_routes(EXPLICIT, 400)
        probe.expect(STEERED, "gold", [GOLD.sid()], dscp=8)

    return announce


@pytest.fixture
def firewall(net):  # noqa: F811
    """Loads a ruleset into the headend. zebra's own tables outlast the flush."""
    yield lambda ruleset: net.headend.run("nft", "-f", "-", stdin=ruleset)
    net.headend.run("nft", "flush", "ruleset")
    expect(lambda: status(net), {"forwardHooks": False})
