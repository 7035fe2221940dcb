# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The policy of the manual's page on this network."""

from lib.srpolicy.backbone import COLOR, container, loopback, node_sid
from lib.srpolicy.poll import expect

from .conftest import MANUAL


def test_the_policy_moves_the_vpn_to_p2_for_as_long_as_that_forwards(net):
    policy = (MANUAL / "policy.conf").read_text()
    if not net.micro:
        policy = policy.replace(container("p2", "pe2"),
                                f"{node_sid('p2')}\nindex 20 srv6-sid {node_sid('pe2')}")
    net.pe1.configure(policy)
    try:
        net.expect_path("pe1", "p2", "pe2")
        net.p2.sysctl({"ipv6/conf/all/forwarding": 0})
        net.expect_path("pe1", "p1", "pe2")
    finally:
        net.p2.sysctl({"ipv6/conf/all/forwarding": 1})
        net.pe1.traffic_eng(f"no policy color {COLOR} endpoint {loopback('pe2')}\n"
                            "no segment-list VIA-P2")
    expect(net.pe1.policies, [])
