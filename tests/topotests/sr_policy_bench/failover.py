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
# In both cases the IGP path to the endpoint changes too.
NEXT_HOP = "".join(f"ipv6 route {ENDPOINT}/128 {transit.near.ipv6(2)} {distance}\n"
                   for distance, transit in ((1, GOLD), (2, SILVER)))


def measure(stock):
    """From the link's end to the kernel's last change; packets then show that it was the one."""
    families = ("ipv4 unicast",) if stock else ("ipv4 unicast", "ipv6 sr-policy")
    with QuietPacketNetwork(NEXT_HOP + bgp_config(families=families), stock=stock) as net:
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
            with net.headend.popen(["ip", "-batch", "-"], stdin=-1) as ip:
                time.sleep(1)
                events.reset()
                began = time.monotonic()
                ip.communicate(b"link set dev gold down\n")
            moved = events.settle(5) if stock else events.group_replaced()
            events.settle(5)
            results.append((moved - began, events.counts[RTM_NEWROUTE]))
            expect(SILVER)
            events.reset()
            net.set_link(GOLD, True)
        return zip(*results)


def run():
    (our_time, our_writes), (its_time, its_writes) = measure(False), measure(True)
    compare("times as fast", figure("stock FRR", its_time, "s") / figure("ours", our_time, "s"), 10)
    figure("IPv4 routes written, stock FRR", its_writes, "")
    figure("IPv4 routes written, ours", our_writes, "")


if __name__ == "__main__":
    run()
