# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A host's own traceroute through a per-flow policy, outside any VRF."""

import pytest
from lib.srpolicy.plan import ACCESS, GOLD
from lib.srpolicy.poll import expect
from lib.srpolicy.traceroute import hop

from .example import EXAMPLE, ROUTES, announce_example

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]


def test_the_headend_and_the_core_answer_for_a_class(net, controller, probe):
    announce_example(controller)
    probe.expect_classes(ROUTES, EXAMPLE)
    for address, limit, wanted in (("10.128.0.1", 1, ACCESS.ipv4(1)),
                                   ("2001:db8:5e::1", 1, ACCESS.ipv6(1)),
                                   ("2001:db8:5e::1", 2, GOLD.near.ipv6(2))):
        expect(lambda: hop(net.source, address, limit, dscp=8), (wanted, True))
