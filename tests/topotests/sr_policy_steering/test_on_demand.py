# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A VPN's packets over an on-demand policy, also one that is the only way to its egress."""

import pytest
from lib.srpolicy.plan import GOLD, IGP, SILVER
from lib.srpolicy.poll import until

from .example import ROUTES
from .test_services import BLUE, DEAD, validity

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]


def template(color, transit):
    return f"""\
segment-list {transit.name}
 index 1 srv6-sid {transit.end()}
 exit
on-demand color {color}
 candidate-path preference 1 name one explicit segment-list {transit.name}
 exit
"""


def test_a_vpn_route_makes_a_parent_and_its_child_and_follows_an_edit(net, configure, controller,
                                                                      probe):
    def moved():
        trace = probe.trace(ROUTES[0], origin=net.tenant)
        assert trace.delivered
        return trace.path == "silver"

    parent = " candidate-path preference 1 name classes per-flow\n  forwarding-class 0 color "
    configure(template(100, GOLD) + template(200, SILVER) + f"on-demand color 300\n{parent}100")
    controller.announce_routes(ROUTES, 300, target=BLUE, next_hop=DEAD, sid=DEAD)
    until(lambda: validity(net) == [True], "the policy to make the route valid")
    controller.announce_routes(ROUTES, 300, target=BLUE, next_hop=DEAD, sid=IGP.sid(9))
    probe.expect(ROUTES, "gold", [GOLD.end(), IGP.sid(9)], origin=net.tenant)
    net.headend.traffic_eng(f"on-demand color 300\n{parent}200")
    until(moved)
