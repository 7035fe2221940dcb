# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Our controller, our reflector and two of our headends.

    origin ── reflector ── headend ── (plan.py)
               │     └──── second ─┘
           controller

The speakers of the controller namespace watch the reflector, and give the headend its routes.
"""

import pytest

from lib.srpolicy.network import PacketNetwork, bgp_config
from lib.srpolicy.plan import ASN, GOLD, HEADEND_ID, SILVER, Subnet
from lib.srpolicy.poll import expect
from lib.srpolicy.router import DAEMONS
from lib.srpolicy.speaker import Speaker

ORIGIN_ID, REFLECTOR_ID, SECOND_ID = "192.0.2.50", "192.0.2.60", "192.0.2.101"
TO_ORIGIN, TO_HEADEND, TO_SECOND, TO_OBSERVER, BETWEEN = map(Subnet, range(40, 45))
REPORT = f"state-report route-target {ORIGIN_ID}"


def bgp(router_id, neighbors):
    """neighbors has the options of each address under ipv6 sr-policy."""
    lines = [f"router bgp {ASN}", f"bgp router-id {router_id}", "coalesce-time 0",
             "sr-policy state-report interval 100"]
    for address in neighbors:
        lines += [f"neighbor {address} remote-as {ASN}", f"neighbor {address} timers connect 1"]
    lines.append("address-family ipv6 sr-policy")
    for address, options in neighbors.items():
        lines += [f"neighbor {address} {option}" for option in ("activate", *options)]
    return "\n".join([*lines, "exit-address-family", "exit\n"])


class Chain(PacketNetwork):
    def __init__(self):
        super().__init__(bgp_config() + bgp(HEADEND_ID, {
            TO_HEADEND.ipv6(1): [REPORT], BETWEEN.ipv6(2): ["state-report"]}), (*DAEMONS, "bfdd"))

    def build(self):
        super().build()
        self.origin = self.add_router("origin", ("zebra", "bgpd", "pathd"))
        self.reflector = self.add_router("reflector", ("zebra", "bgpd"))
        self.second = self.add_router("second", ("zebra", "bgpd", "pathd"))
        for node, subnet in ((self.origin, TO_ORIGIN), (self.headend, TO_HEADEND),
                             (self.second, TO_SECOND), (self.controller, TO_OBSERVER)):
            self.link(self.reflector, node, subnet)
        self.link(self.headend, self.second, BETWEEN)

        client = ["route-reflector-client"]
        self.reflector.start(bgp(REFLECTOR_ID, {
            TO_ORIGIN.ipv6(2): [*client, "targeted-only"], TO_HEADEND.ipv6(2): client,
            TO_SECOND.ipv6(2): client, TO_OBSERVER.ipv6(2): client}))
        self.origin.start(bgp(ORIGIN_ID, {TO_ORIGIN.ipv6(1): []}))
        self.second.ip("\n".join(f"route add {transit.locator} via {BETWEEN.ipv6(1)}"
                                 for transit in (GOLD, SILVER)))
        self.second.start(bgp(SECOND_ID, {TO_SECOND.ipv6(1): [REPORT],
                                          BETWEEN.ipv6(1): ["state-report"]}))


def sessions(router):
    peers = router.bgpd.json("show bgp ipv6 sr-policy summary json")["peers"]
    return [peer["state"] for peer in peers.values()]


@pytest.fixture(scope="package")
def chain():
    with Chain() as network:
        network.settle()
        with (Speaker(network.controller, TO_OBSERVER.ipv6(2), TO_OBSERVER.ipv6(1),
                      TO_OBSERVER.ipv4(2)) as network.observer,
              network.speaker() as network.services):
            expect(lambda: sessions(network.reflector), ["Established"] * 4)
            expect(lambda: sessions(network.second), ["Established"] * 2)
            yield network


@pytest.fixture
def net(chain):
    yield chain
    chain.check()
    chain.mend()
    for router in (chain.origin, chain.headend, chain.second):
        config = router.pathd.command("show running-config").splitlines()
        policies = [line.strip() for line in config if line.startswith("  policy color")]
        router.traffic_eng("\n".join(f"no {line}" for line in policies))
    for router in (chain.headend, chain.second):
        expect(router.policies, [])
    expect(lambda: len(chain.observer.paths), 0)
