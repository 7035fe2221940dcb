#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Runs the example of the composite draft (sections 1.1 and 5) with real daemons and packets.

The exit status is 1 if a packet went astray.
"""

import argparse
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from lib.srpolicy import wire  # noqa: E402
from lib.srpolicy.gobgp import GoBgp  # noqa: E402
from lib.srpolicy.network import PacketNetwork, bgp_config, run_without_pytest  # noqa: E402
from lib.srpolicy.plan import ASN, ENDPOINT, GOLD, SILVER, Subnet, service  # noqa: E402
from lib.srpolicy.poll import until  # noqa: E402
from lib.srpolicy.probe import CLASSES  # noqa: E402

PICTURE = f"""\
    GoBGP   collector ┌─── gold ────┐
         ╲      │     │             │
    source ── headend ┼── silver ───┼ endpoint ── sink
              (FRR)   │             │ {ENDPOINT}
                      └─── igp ─────┘
"""
ROUTES = service()
FLOWS = 10
VIA_GOLD, VIA_SILVER, VIA_IGP = ("gold", GOLD.sid()), ("silver", SILVER.sid()), ("igp",)
REPORTS = Subnet(40)


def report_session(neighbor, *options):
    return "\n".join([
        f"router bgp {ASN}", f"neighbor {neighbor} remote-as {ASN}",
        f"neighbor {neighbor} timers connect 1", "address-family ipv6 sr-policy",
        *(f"neighbor {neighbor} {option}" for option in ("activate", *options)),
        "exit-address-family", "exit\n"])


class DemoNetwork(PacketNetwork):
    """GoBGP cannot read state reports, so a bgpd of ours collects them for the controller."""

    def __init__(self):
        super().__init__(bgp_config(peers=[2]) + report_session(REPORTS.ipv6(2), "state-report"))

    def build(self):
        super().build()
        self.collector = self.add_router("collector", ("zebra", "bgpd"))
        self.link(self.headend, self.collector, REPORTS)
        self.collector.start(report_session(REPORTS.ipv6(1)))


def heading(text):
    print(f"\n== {text}\n")


def show(router, command):
    print(f"{router.name}# {command}", router.vtysh(command).strip("\n"), "", sep="\n")


def await_report(net, color, status):
    def reported():
        reports = net.collector.bgpd.json("show bgp ipv6 sr-policy reports json")["reports"]
        return any((one["color"], one["status"]) == (color, status) for one in reports)

    until(reported, f"a report that color {color} is {status}")


def announce(controller):
    print(f"color 100  explicit  {GOLD.sid()}, reached through gold")
    controller.announce_explicit(100, "p100", [GOLD.sid()])
    print(f"color 200  explicit  {SILVER.sid()}, reached through silver")
    controller.announce_explicit(200, "p200", [SILVER.sid()])
    print("color 300  per-flow  class 1 to color 100, class 2 to color 200, the rest to the IGP")
    controller.announce(300, wire.preference(70), wire.name("pf300"),
                        wire.per_flow({1: 100, 2: 200}))
    print(f"routes     {' and '.join(ROUTES)}, with color 300 and next hop {ENDPOINT}")
    controller.announce_routes(ROUTES, 300)


def converge(net, ways):
    """If it never does, the table says what happened instead."""
    with suppress(AssertionError):
        net.probe.expect_classes(ROUTES, ways)


def measure(net, ways):
    """Prints what the links carried for each class, and returns the number of stray packets."""
    strays = 0
    row = "{:<7}{:<6}{:<36}{:<36}{}".format
    print(row("class", "DSCP", *(f"IPv{n}: packets, link, SIDs" for n in (4, 6)), "").rstrip())
    for number in CLASSES:
        cells, astray = [], 0
        for prefix in ROUTES:
            seen = [(trace.path, *trace.segments)
                    for trace in net.probe.send(prefix, [number << 3], FLOWS)]
            astray += sum(way != ways.get(number, VIA_IGP) for way in seen)
            cells.append("; ".join(f"{seen.count(way)} {way[0]:<6} {' '.join(way[1:])}"
                                   for way in dict.fromkeys(seen)))
        print(row(number, number << 3, *cells, f"{astray} ASTRAY" if astray else "").rstrip())
        strays += astray
    return strays


def demonstrate(net, controller):
    intact, broken = {1: VIA_GOLD, 2: VIA_SILVER}, {2: VIA_SILVER}

    heading("GoBGP announces three policies and two routes")
    until(controller.established, "GoBGP's session")
    announce(controller)
    converge(net, intact)

    heading("The headend has learned them")
    show(net.headend, "show bgp ipv6 sr-policy")
    show(net.headend, "show sr-te policy detail")

    heading("What the links carried from source to sink, from captured packets")
    strays = measure(net, intact)

    heading("The link to gold goes down: class 1 falls back to the IGP, with no word from GoBGP")
    net.set_link(GOLD, False)
    converge(net, broken)
    show(net.headend, "show sr-te policy")
    strays += measure(net, broken)

    heading("The controller's collector has learned in BGP which path broke, and why")
    await_report(net, 100, "down")
    show(net.collector, "show bgp ipv6 sr-policy reports")

    heading("The link comes back, and class 1 with it")
    net.set_link(GOLD, True)
    converge(net, intact)
    await_report(net, 100, "active")
    strays += measure(net, intact)

    total = 3 * len(CLASSES) * len(ROUTES) * FLOWS
    print(f"\n{strays} of {total} packets went astray." if strays
          else f"\nAll {total} packets went where their policy says.")
    return strays


def main():
    parser = argparse.ArgumentParser(prog="./dev demo", description=__doc__)
    parser.add_argument("--keep", action="store_true",
                        help="then keep the network up, with vtysh on the headend")
    args = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)

    heading("Starting the network")
    print(PICTURE, end="")
    run_without_pytest("demo", "/tmp/topotests")
    with DemoNetwork() as net, GoBgp(net) as controller:
        strays = demonstrate(net, controller)
        if args.keep:
            heading("This is vtysh on the headend; 'exit' takes the network down")
            net.headend.execute("hostname", "headend")
            subprocess.call([*net.headend.enter, "vtysh"])
    return 1 if strays else 0


if __name__ == "__main__":
    sys.exit(main())
