# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A link goes down under 20,000 service routes: a policy beside stock FRR's next hop."""

import time

from harness import (RTM_NEWROUTE, RUNS, KernelEvents, QuietPacketNetwork, compare, figure,
                     service_routes, wait_for)
from lib.srpolicy import wire
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER, Transit

ROUTES = 20_000
# bgpd may still be sending the last run's routes, which the kernel never sees.
QUIET = 20
SAMPLES = ["10.128.0.1", "10.128.39.16", "10.128.78.31"]
# The IGP's path to the endpoint, for when it crosses the link too.
NEXT_HOP = "".join(f"ipv6 route {ENDPOINT}/128 {transit.near.ipv6(2)} {distance}\n"
                   for distance, transit in ((1, GOLD), (2, SILVER)))


def sent_by_bgpd(net):
    """How many IPv4 routes it has added, updated and deleted in zebra."""
    client = net.headend.zebra.command("show zebra client").partition("Client: bgp")[2]
    return sum(map(int, client.partition("\nIPv4")[2].split()[:3]))


def announce_paths(speaker, segment):
    for preference, transit in ((200, GOLD), (100, SILVER)):
        speaker.announce(100, wire.preference(preference), wire.segment_list(segment(transit)),
                         wire.enlp(4), distinguisher=preference)


def fail_over(net, events, expect, stock=False):
    """From the link's end to the kernel's last change; packets then show that it was the one."""
    results = []
    for _ in range(RUNS):
        events.settle(QUIET)
        expect(GOLD)
        sent = sent_by_bgpd(net)
        with net.headend.popen(["ip", "-batch", "-"], stdin=-1) as ip:
            time.sleep(1)
            events.reset()
            began = time.monotonic()
            ip.communicate(b"link set dev gold down\n")
        last = events.settle(QUIET)
        results.append(((last if stock else events.changed_over) - began,
                        events.counts[RTM_NEWROUTE], sent_by_bgpd(net) - sent))
        expect(SILVER)
        events.reset()
        net.set_link(GOLD, True)
    return zip(*results)


def measure(underlay="", segment=Transit.sid, stock=False):
    families = ("ipv4 unicast",) if stock else ("ipv4 unicast", "ipv6 sr-policy")
    with QuietPacketNetwork(underlay + bgp_config(families=families), stock=stock) as net:
        def expect(transit):
            net.probe.expect(SAMPLES, transit.name, () if stock else (segment(transit),))

        speaker = net.speaker().connect()
        if not stock:
            announce_paths(speaker, segment)
        events = KernelEvents(net.headend)
        speaker.send(service_routes(speaker, ROUTES, *(() if stock else (100,))))
        wait_for(lambda: events.counts[RTM_NEWROUTE] >= ROUTES, 0.2)
        return fail_over(net, events, expect, stock)


def report(title, times, written, sent):
    seconds = figure(title, times, "s")
    figure("  IPv4 routes written to the kernel", written, "")
    figure("  IPv4 routes sent by bgpd", sent, "")
    return seconds


def run():
    srv6 = report("an SRv6 policy", *measure())
    mpls = report("an SR-MPLS policy", *measure(segment=lambda transit: transit.label))
    compare("SR-MPLS to SRv6", mpls / srv6, at_most=1.5)
    both = report("an SRv6 policy, as the next hop moves too", *measure(NEXT_HOP))
    stock = report("stock FRR, whose next hop moves", *measure(NEXT_HOP, stock=True))
    compare("times as fast", stock / max(srv6, both), 10)


if __name__ == "__main__":
    run()
