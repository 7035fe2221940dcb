# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Packets that are lost or misled while zebra restarts gracefully under 300 per-flow policies."""

import re
import sys
import time
from collections import Counter
from ipaddress import IPv4Address

from harness import QuietPacketNetwork, families, figure, summary, wait_for
from lib.srpolicy.plan import GOLD, SILVER
from sr_policy_faults.traffic import watching, ways

PARENTS = 300
RESTARTS = 20
# Seconds until the new zebra sweeps what the old one left. A route whose policy is not back by
# then goes unsteered, and on a busy host the lab needs 17 s for all.
GRACE = 30
WATCHED = (1, PARENTS // 2, PARENTS)
# The longest run of a timer of the back end's in "show event cpu". The sweep is one of them.
TIMER = re.compile(r"^ *\d+ +[\d.]+(?: +\d+){4} +(\d+) .* run$", re.MULTILINE)


def route(number):
    return f"{IPv4Address('10.128.0.0') + number}/32"


def count_astray(title, seen, allowed):
    astray = Counter({way: seen[way] for way in seen.keys() - allowed})
    print(f"  {title:52} {astray.total()} of {seen.total()} packets lost or misled",
          f"(none: MISSED) {dict(astray)}" if astray else "(none: met)", flush=True)


def settled(net):
    status = net.headend.zebra.json("show zebra sr-policy json")
    return status["policies"] == 3 * PARENTS and not status["staleKernelObjects"]


def restart(net, compat_mode):
    """Returns what all packets did, and the seconds of the longest timer.

    The mode decides how zebra reads the kernel's routes.
    """
    net.headend.sysctl({"ipv4/nexthop_compat_mode": compat_mode})
    with watching(net.probe, [route(number) for number in WATCHED], 0.02) as seen:
        net.headend.zebra.kill()
        net.headend.zebra.start(f"--graceful_restart={GRACE}")
        net.headend.start()
        time.sleep(GRACE / 2)
        wait_for(lambda: settled(net), 0.5)
    return seen, max(map(int, TIMER.findall(net.headend.zebra.command("show event cpu")))) / 1e6


def run(restarts):
    arrays = [{1: ("gold", GOLD.sid(n)), 2: ("silver", SILVER.sid(n))} for n in WATCHED]
    with QuietPacketNetwork() as net, net.speaker() as speaker:
        speaker.send(families(speaker, PARENTS))
        wait_for(lambda: summary(net)["installed"] == 3 * PARENTS, 0.2)
        for number in range(1, PARENTS + 1):
            speaker.announce_routes([route(number)], 3 * number)
        for number, array in zip(WATCHED, arrays):
            net.probe.expect_classes([route(number)], array)
        seen, timers = zip(*(restart(net, number % 2) for number in range(restarts)))
    count_astray(f"{restarts} restarts", sum(seen, Counter()), ways(*arrays))
    figure("the data plane's longest timer", timers, "ms", 1000)


if __name__ == "__main__":
    run(int(sys.argv[1]) if sys.argv[1:] else RESTARTS)
