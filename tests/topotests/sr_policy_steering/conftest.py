# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""One network for all the tests in this folder. Each test leaves it as it was."""

from textwrap import dedent

import pytest
from lib.srpolicy.network import FAMILIES, PacketNetwork, bgp_config
from lib.srpolicy.plan import ASN, Subnet
from lib.srpolicy.poll import expect

TENANT = Subnet(4)
VRF_CONFIG = f"router bgp {ASN} vrf blue\n" + "".join(f"""\
 address-family {family} unicast
  rt vpn import {ASN}:1
  import vpn
 exit-address-family
""" for family in ("ipv4", "ipv6")) + "exit\n"


class SteeringNetwork(PacketNetwork):
    """Adds a second source, the tenant, in the headend's VRF blue."""

    def build(self):
        super().build()
        self.headend.pathd.options = ["-M", "pathd_pcep"]
        self.tenant = self.add_namespace("tenant")
        self.link(self.headend, self.tenant, TENANT)
        self.headend.ip("link add name blue up type vrf table 10\nlink set dev tenant master blue")
        self.tenant.ip(f"route add 0.0.0.0/0 via {TENANT.ipv4(1)}\n"
                       f"route add ::/0 via {TENANT.ipv6(1)}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """After a failure, prints the headend's state before the fixtures clear it."""
    try:
        return (yield)
    except AssertionError:
        headend = item.funcargs["net"].headend
        print(headend.vtysh("show sr-te policy detail", "show zebra sr-policy detail",
                            "show ip route vrf all bgp", "show ipv6 route vrf all bgp",
                            check=False))
        print(headend.run("sh", "-c",
                          "ip nexthop; ip neigh; for f in 4 6 M; do ip -$f route; done"))
        raise


@pytest.fixture(scope="package")
def shared_network():
    config = bgp_config(families=(*FAMILIES, "ipv4 vpn", "ipv6 vpn")) + VRF_CONFIG
    with SteeringNetwork(config).shared() as network:
        yield network


@pytest.fixture
def net(shared_network):
    headend = shared_network.headend
    yield shared_network
    shared_network.check()
    shared_network.mend()
    shared_network.expect_unused()
    for family in ("ip", "ipv6"):
        expect(lambda: list(headend.zebra.json(f"show {family} route bgp json")), [])


@pytest.fixture
def probe(net):
    return net.probe


@pytest.fixture
def controller(net):
    with net.speaker() as speaker:
        yield speaker


@pytest.fixture
def other(net):
    """A second controller, with a higher BGP identifier."""
    with net.speaker(3) as speaker:
        yield speaker


@pytest.fixture
def configure(net):
    """Enters lines under traffic-eng; those at the left margin are negated after the test."""
    entered = {}

    def enter(text):
        text = dedent(text)
        entered.update(dict.fromkeys(line for line in text.splitlines()
                                     if line[:1].isalpha() and line != "exit"))
        return net.headend.traffic_eng(text)

    yield enter
    for line in reversed(entered):
        net.headend.traffic_eng(f"no {line}")


@pytest.fixture
def static(net):
    """Enters static routes, and removes them after the test."""
    entered = []

    def enter(*lines):
        entered.extend(lines)
        net.headend.mgmtd.configure("\n".join(lines))

    yield enter
    net.headend.mgmtd.configure("\n".join(f"no {line}" for line in entered))
