# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""pathd's stop and start. The policies drop, which any kernel can do."""

import signal

import pytest
from lib.srpolicy import wire
from lib.srpolicy.network import Network, bgp_config
from lib.srpolicy.poll import expect, until

# bgpd awaits the End-of-RIB of its second neighbor, who never comes.
CONFIG = (bgp_config().replace(" neighbor", " bgp graceful-restart\n neighbor", 1)
          + "segment-routing\n traffic-eng\n  restart hold-time 3600\n exit\nexit\n")


@pytest.fixture
def net():
    with Network(CONFIG) as network:
        yield network


def announce(controller, color):
    controller.announce(color, wire.binding_sid(drop=True), wire.segment_list("2001:db8:dead::1"))


def expect_in_zebra(net, policies, stale=0):
    expect(lambda: net.headend.zebra.json("show zebra sr-policy json"),
           {"policies": policies, "stalePolicies": stale})


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "SIGINT"])
def test_a_clean_stop_removes_the_policies_though_zebra_reads_it_late(net, number):
    pathd = net.headend.pathd
    with net.speaker() as controller:
        announce(controller, 1)
        expect_in_zebra(net, 1)
        with net.headend.zebra.stalled():
            pathd.process.send_signal(number)
            until(lambda: "Terminating on signal" in pathd.log())
        pathd.process.wait()
        pathd.stop()
        expect_in_zebra(net, 0)


def test_a_restarted_pathd_installs_changes_while_bgpd_awaits_a_neighbor(net):
    with net.speaker() as controller:
        announce(controller, 1)
        announce(controller, 2)
        expect_in_zebra(net, 2)
        net.headend.pathd.kill()
        expect_in_zebra(net, 2, stale=2)
        controller.withdraw(2)
        net.headend.start()
        expect_in_zebra(net, 2, stale=1)
        announce(controller, 3)
        expect_in_zebra(net, 3, stale=1)
        controller.withdraw(1)
        expect_in_zebra(net, 2, stale=1)

        with net.speaker(3):
            expect_in_zebra(net, 1)
