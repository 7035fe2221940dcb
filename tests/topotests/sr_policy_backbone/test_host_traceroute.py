# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What a host in the VPN sees of a policy with its own traceroute."""

import pytest
from lib.srpolicy.backbone import HOST2, NUMBERS, SITES, loopback, node_sid
from lib.srpolicy.poll import expect
from lib.srpolicy.traceroute import traceroute

STEP, HIDE = "kernel forward-hooks", "traceroute hide-core"
# The settings, and the hops for IPv4 and for IPv6.
CASES = [
    ((), "pe1 host2", "pe1 p2 host2"),
    ((HIDE,), "pe1 host2", "pe1 host2"),
    ((STEP,), "pe1 endpoint host2", "pe1 pe1 p2 host2"),
    ((STEP, HIDE), "pe1 endpoint host2", "pe1 pe1 host2"),
]
NAMES = {address(number): name for edge, (host, subnet) in SITES.items()
         for number, name in ((1, edge), (2, host)) for address in (subnet.ipv4, subnet.ipv6)}
NAMES |= {address: "p2" for address in (loopback("p2"), f"2001:db8:13::{NUMBERS['p2']}")}


@pytest.fixture
def unlimited(net):
    """Linux sends one host only a few ICMP errors a second."""
    def set_limit(milliseconds):
        for node in net.nodes.values():
            node.sysctl({"ipv4/icmp_ratelimit": milliseconds, "ipv6/icmp/ratelimit": milliseconds})

    set_limit(0)
    yield
    set_limit(1000)


def test_it_starts_at_the_headend_and_ends_at_the_host(net, steer, unlimited):
    def hops():
        ipv4, ipv6 = ([NAMES.get(hop, hop) for hop in traceroute(net.host1, address)]
                      for address in HOST2)
        # Whether and from where pe2 answers in IPv4, over a core without it, is up to Linux.
        ipv4[1:-1] = ["endpoint"] * len(ipv4[1:-1])
        return [" ".join(ipv4), " ".join(ipv6)]

    steer(node_sid("p2"))
    net.expect_path("pe1", "p2", "pe2")
    for settings, *wanted in CASES:
        net.pe1.traffic_eng("\n".join(settings))
        try:
            expect(hops, wanted)
        finally:
            net.pe1.traffic_eng("\n".join(f"no {line}" for line in settings))
