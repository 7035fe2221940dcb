# SPDX-License-Identifier: GPL-2.0-or-later
"""A link goes down under 20,000 service routes: a policy beside stock FRR's next hop."""

import time

from harness import (RTM_NEWROUTE, RUNS, KernelEvents, QuietPacketNetwork, compare, figure,
                     service_routes, wait_for)
from lib.srpolicy import wire
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER

ROUTES = 20_000
SAMPLES = ["10.128.0.1", "10.128.39.16", "10.128.78.31"]
# The IGP's path to the endpoint, for when it crosses the link too.
NEXT_HOP = "".join(f"ipv6 route {ENDPOINT}/128 {transit.near.ipv6(2)} {distance}\n"
                   for distance, transit in ((1, GOLD), (2, SILVER)))


def sent_by_bgpd(net):
    """How many IPv4 routes it has added, updated and deleted in zebra."""
    client = net.headend.zebra.command("show zebra client").partition("Client: bgp")[2]
    return sum(map(int, client.partition("\nIPv4")[2].split()[:3]))


def measure(underlay, stock=False):
    """From the link's end to the kernel's last change; packets then show that it was the one."""
    families = ("ipv4 unicast",) if stock else ("ipv4 unicast", "ipv6 sr-policy")
    with QuietPacketNetwork(underlay + bgp_config(families=families), stock=stock) as net:
        speaker, results = net.speaker().connect(), []

        def expect(transit):
            net.probe.expect(SAMPLES, transit.name, () if stock else (transit.sid(),))

        for preference, transit in () if stock else ((200, GOLD), (100, SILVER)):
            speaker.announce(100, wire.preference(preference), wire.segment_list(transit.sid()),
                             distinguisher=preference)
        events = KernelEvents(net.headend)
        speaker.send(service_routes(speaker, ROUTES, *(() if stock else (100,))))
        wait_for(lambda: events.counts[RTM_NEWROUTE] >= ROUTES, 0.2)
        for _ in range(RUNS):
            events.settle(5)
            expect(GOLD)
            sent = sent_by_bgpd(net)
            with net.headend.popen(["ip", "-batch", "-"], stdin=-1) as ip:
                time.sleep(1)
                events.reset()
                began = time.monotonic()
                ip.communicate(b"link set dev gold down\n")
            moved = events.settle(5) if stock else events.group_replaced()
            events.settle(5)
            results.append((moved - began, events.counts[RTM_NEWROUTE], sent_by_bgpd(net) - sent))
            expect(SILVER)
            events.reset()
            net.set_link(GOLD, True)
        return zip(*results)


def report(title, times, written, sent):
    seconds = figure(title, times, "s")
    figure("  IPv4 routes written to the kernel", written, "")
    figure("  IPv4 routes sent by bgpd", sent, "")
    return seconds


def run():
    stock = report("stock FRR, whose next hop moves", *measure(NEXT_HOP, stock=True))
    compare("times as fast", stock / report("a policy", *measure("")), 10)
    compare("times as fast",
            stock / report("a policy, as the next hop moves too", *measure(NEXT_HOP)), 10)


if __name__ == "__main__":
    run()
