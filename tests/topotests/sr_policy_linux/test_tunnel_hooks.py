# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""nf_hooks_lwtunnel cannot be turned off again, so this file comes last, on a kernel of its own."""

from .support import expect_classes_from_everywhere


def test_classes_hold_with_netfilter_hooks_in_lightweight_tunnels(net, controller, steer):
    net.headend.sysctl({"netfilter/nf_hooks_lwtunnel": 1})
    steer()
    expect_classes_from_everywhere(net, controller)
