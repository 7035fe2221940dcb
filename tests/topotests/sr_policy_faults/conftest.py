# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""One network for all the tests in this folder, with the per-flow example running on it."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.network import PacketNetwork, bgp_config
from lib.srpolicy.router import DAEMONS
from sr_policy_steering.conftest import configure, pytest_runtest_call, static  # noqa: F401
from sr_policy_steering.example import EXAMPLE, ROUTES, announce_example

GRACEFUL_FAMILIES = ((1, 1), (2, 1), (1, 73), (2, 73))


@pytest.fixture(scope="package")
def shared_network():
    config = bgp_config(peers=[2]).replace(" neighbor", " bgp graceful-restart\n neighbor", 1)
    with PacketNetwork(config, (*DAEMONS, "bfdd")).shared() as network:
        yield network


@pytest.fixture
def net(shared_network):
    yield shared_network
    shared_network.check()
    shared_network.mend()
    shared_network.expect_unused()


@pytest.fixture
def controller(net):
    """It can restart gracefully, so only a NOTIFICATION takes its paths away at once."""
    with net.speaker(capabilities=[wire.graceful_restart(*GRACEFUL_FAMILIES)]) as speaker:
        yield speaker
        speaker.cease()


@pytest.fixture
def example(net, controller):
    announce_example(controller)
    controller.end_of_rib(*GRACEFUL_FAMILIES)
    net.probe.expect_classes(ROUTES, EXAMPLE)
    return controller
