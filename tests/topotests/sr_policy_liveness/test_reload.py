# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A reload without any of traffic-eng leaves nothing in the kernel."""

from lib.srpolicy.plan import ENDPOINT, GOLD
from lib.srpolicy.poll import expect
from sr_policy_configuration.test_commands import EVERY_COMMAND

from .support import ROUTES


def test_a_reload_without_our_commands_empties_the_kernel(net, controller):
    without = net.headend.vtysh("show running-config no-header")
    net.headend.traffic_eng(EVERY_COMMAND + f"""
        forwarding-class-map
         no operator-mark
        exit
        segment-list PLAIN
         index 1 srv6-sid {GOLD.sid()}
        exit
        policy color 7 endpoint {ENDPOINT}
         liveness disable
         liveness minimum-lists 1
         candidate-path preference 1 name plain explicit segment-list PLAIN
        exit
        policy color 8 endpoint {ENDPOINT}
         liveness minimum-lists 1
         candidate-path preference 1 name classes per-flow
          forwarding-class 1 color 7""")
    controller.announce_routes(ROUTES, 8)
    net.probe.expect(ROUTES, "gold", [GOLD.sid()], dscp=46)

    net.headend.reload(without)
    net.probe.expect(ROUTES, "igp", dscp=46)
    controller.withdraw_routes(ROUTES)
    expect(net.surplus, [])
