# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""VPN routes with a service SID for each prefix: bgpd's processor time, beside stock's."""

from ipaddress import IPv4Address
from pathlib import Path

from harness import QuietNetwork, compare, figure, wait_for
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import ASN, CONTROL

FEW, MANY = 1_000, 10_000


def seconds(process):
    return int(Path(f"/proc/{process.pid}/schedstat").read_text().split()[0]) / 1e9


def measure(count, stock=False):
    """To learn the routes and resolve their SIDs, and then to lose them."""
    config = (f"ipv6 route 2001:db8:51d::/48 {CONTROL.ipv6(2)}\n"
              + bgp_config(peers=(2,), families=("ipv4 vpn",)))
    with QuietNetwork(config, daemons=("mgmtd", "zebra", "staticd", "bgpd"), stock=stock) as net:
        def resolved(number):
            sid = f"2001:db8:51d:{number:x}::"
            return f"{sid} valid" in bgpd.command(f"show bgp nexthop {sid}")

        def timed_work(start, finished):
            before = seconds(bgpd.process)
            start()
            wait_for(finished, 0.5)
            return seconds(bgpd.process) - before

        def announce():
            for number, prefix in enumerate(prefixes, 1):
                speaker.announce_routes([prefix], target=(ASN, 1), sid=f"2001:db8:51d:{number:x}::")

        bgpd, speaker = net.headend.bgpd, net.speaker().connect()
        prefixes = [f"{IPv4Address('10.128.0.0') + number}/32" for number in range(count)]
        return (timed_work(announce, lambda: resolved(count))
                + timed_work(lambda: speaker.withdraw_routes(prefixes, (ASN, 1)),
                             lambda: not resolved(count)))


def run():
    few, many = (figure(f"bgpd, {count} routes", [measure(count) for _ in range(3)], "s")
                 for count in (FEW, MANY))
    figure(f"stock bgpd, {MANY} routes", [measure(MANY, stock=True)], "s")
    compare("for ten times the routes", many / few, at_most=12)


if __name__ == "__main__":
    run()
