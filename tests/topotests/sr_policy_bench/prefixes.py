# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""VPN routes with a service SID for each prefix: into the kernel, and over to another path."""

import time
from ipaddress import IPv4Address
from types import SimpleNamespace

from failover import announce_paths, fail_over, report
from harness import RTM_NEWROUTE, KernelEvents, Quiet, compare, figure, wait_for
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import ASN, IGP, Transit
from lib.srpolicy.speaker import Speaker
from sr_policy_steering.conftest import VRF_CONFIG, SteeringNetwork

FIRST = IPv4Address("10.128.0.0")


class VpnNetwork(Quiet, SteeringNetwork):
    pass


def updates(speaker, count):
    """Made beforehand, as that is slow under emulation."""
    made = []
    recorder = SimpleNamespace(send=made.append, basic_attributes=speaker.basic_attributes)
    for number in range(1, count + 1):
        Speaker.announce_routes(recorder, [f"{FIRST + number}/32"], 100, target=(ASN, 1),
                                sid=IGP.sid(number))
    return b"".join(made)


def measure(net, events, count):
    def expect(transit):
        for number in (1, count):
            net.probe.expect([str(FIRST + number)], transit.name, (transit.end(), IGP.sid(number)),
                             origin=net.tenant)

    with net.speaker() as speaker:
        announce_paths(speaker, Transit.end)
        routes = updates(speaker, count)
        wait_for(lambda: (net.headend.policy(100) or {}).get("installed"), 0.2)
        events.reset()
        began = time.monotonic()
        speaker.send(routes)
        wait_for(lambda: events.counts[RTM_NEWROUTE] >= count, 0.05)
        install = figure(f"{count} routes into the kernel", [events.last - began], "s")
        failover = report("  their failover", *fail_over(net, events, expect))
    wait_for(lambda: not net.headend.run("ip", "nexthop", "show", "protocol", "198"), 1)
    return install, failover


def run():
    with VpnNetwork(bgp_config(families=("ipv4 vpn", "ipv6 sr-policy")) + VRF_CONFIG) as net:
        net.headend.sysctl({"ipv4/nexthop_compat_mode": 0})
        events = KernelEvents(net.headend)
        measure(net, events, 200)
        few, many = measure(net, events, 1_000), measure(net, events, 10_000)
    compare("installing ten times the routes", many[0] / few[0], at_most=12)
    compare("failover of ten times the routes", many[1] / few[1], at_most=2)


if __name__ == "__main__":
    run()
