# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""All daemons' processor time for ten times the input, as it comes and as it goes again.

A daemon is deaf for as long as its longest event runs. That is taken in processor time, as FRR
records it, so that other work on the machine does not count.
"""

import re
from ipaddress import IPv6Address

from harness import RUNS, QuietNetwork, compare, figure, summary, wait_for
from lib.srpolicy import wire
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import CONTROL
from selection import LOCATOR, processor_time

NAMES = ("bgpd", "pathd", "zebra")
DEAD = "2001:db8:dead::"
# Any kernel installs a policy that drops.
DROPS = wire.binding_sid(drop=True) + wire.segment_list(f"{DEAD}1")
# A row of "show event cpu", with the most microseconds of processor time and the event's name.
EVENT = re.compile(r"^ *\d+ +[\d.]+ +\d+ +\d+ +(\d+) .* (\S+)$", re.MULTILINE)


def address(base, number):
    return str(IPv6Address(base) + number)


def route(speaker, number, next_hop, *colors):
    return wire.update(
        wire.mp_reach(wire.IPV6_UNICAST, next_hop,
                      b"\x80" + wire.packed(address("2001:db8:5e::", number))),
        speaker.basic_attributes(), wire.extended_communities(*colors) if colors else b"")


def first_sids(speaker, number):
    return speaker.policy_update(number, wire.segment_list(address(DEAD, number)))


def endpoints(color_only):
    def updates(speaker, number):
        endpoint = address("2001:db8:e::", number)
        return (route(speaker, number, endpoint, wire.color_community(1, color_only))
                + speaker.policy_update(1, DROPS, endpoint=endpoint))

    return updates


def binding_sids(speaker, number):
    return speaker.policy_update(number, wire.srv6_binding_sid(f"2001:db8:b:{number:x}::"),
                                 wire.segment_list(f"{DEAD}1"))


def rivals(speaker, number):
    return speaker.policy_update(number, wire.srv6_binding_sid("2001:db8:b:1::"),
                                 wire.segment_list(f"{DEAD}1"))


def parents(speaker, number):
    return speaker.policy_update(number, wire.constituent(1) if number > 1 else DROPS)


def paths(speaker, number):
    return speaker.policy_update(1, wire.segment_list(address(DEAD, number)), distinguisher=number)


SHAPES = {"policies with different, unresolved first SIDs": (first_sids, 5000),
          "paths of one policy with such SIDs": (paths, 1000),
          "endpoints of one color, routes with CO bits 01": (endpoints(1), 500),
          "endpoints of one color, routes with CO bits 10": (endpoints(2), 500),
          "policies with a binding SID each": (binding_sids, 1000),
          "policies that want the same binding SID": (rivals, 1000),
          "parents of one child": (parents, 2000)}


class Meter:
    """What the daemons have done since it was made."""

    def __init__(self, net):
        self.daemons = [net.headend.daemons[name] for name in NAMES]
        self.rest(1)
        for daemon in self.daemons:
            daemon.command("clear event cpu")
        self.start = self.times()

    def times(self):
        return [processor_time(daemon.process) for daemon in self.daemons]

    def rest(self, quiet):
        totals = [-1]
        wait_for(lambda: totals.append(sum(self.times())) or totals[-1] - totals[-2] < 0.004, quiet)

    def read(self):
        """Seconds for each daemon, and the longest event as (seconds, name)."""
        self.rest(1.2)
        seconds = [now - start for now, start in zip(self.times(), self.start)]
        main_threads = [daemon.command("show event cpu").split("for pthread")[1]
                        for daemon in self.daemons]
        return seconds, max((int(most) / 1e6, f"{name}'s {event}")
                            for name, text in zip(NAMES, main_threads)
                            for most, event in EVENT.findall(text))


def announce(net, speaker, update, count):
    speaker.send(b"".join(update(speaker, number) for number in range(1, count + 1)))
    wait_for(lambda: summary(net)["candidatePaths"] == count, 0.5)


def come_and_go(update, count):
    with QuietNetwork(bgp_config() + LOCATOR) as net:
        speaker, meter = net.speaker().connect(), Meter(net)
        announce(net, speaker, update, count)
        meter.rest(0.3)
        speaker.close()
        wait_for(lambda: not summary(net)["policies"], 0.5)
        return meter.read()


def plain_routes(sids, count=10_000):
    with QuietNetwork() as net:
        speaker = net.speaker().connect()
        announce(net, speaker, first_sids, sids)
        updates = b"".join(route(speaker, number, CONTROL.ipv6(2)) for number in range(count))
        meter = Meter(net)
        speaker.send(updates)
        wait_for(lambda: net.headend.zebra.json("show ipv6 route summary json")["routesTotalFib"]
                 > count, 1)
        return meter.read()


def report(title, runs):
    """Returns the median of all daemons' time together."""
    shares = ", ".join(f"{name} {seconds:.2f}" for name, seconds in zip(NAMES, runs[0][0]))
    return figure(f"{title} ({shares})", [sum(seconds) for seconds, _ in runs], "s")


def report_deafness(runs):
    seconds, event = sorted(longest for _, longest in runs)[len(runs) // 2]
    compare(f"longest event, {event}, in seconds", seconds, at_most=0.1)


def grow(title, runs=RUNS):
    print(f" {title}")
    update, count = SHAPES[title]
    small, large = ([come_and_go(update, size) for _ in range(runs)]
                    for size in (count, 10 * count))
    compare("time for ten times as many",
            report(f"{10 * count:,}", large) / report(f"{count:,}", small), at_most=12)
    report_deafness(large)


def beside_sids(runs=RUNS):
    print(" 10,000 plain routes beside unresolved first SIDs")
    none, many = ([plain_routes(sids) for _ in range(runs)] for sids in (0, 10_000))
    compare("time beside them", report("10,000 SIDs", many) / report("none", none), at_most=1.2)
    report_deafness(many)


if __name__ == "__main__":
    beside_sids()
    for shape in SHAPES:
        grow(shape)
