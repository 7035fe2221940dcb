# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""One child changes among 100 policies and among 10,000; and pathd's memory for each."""

import time

from harness import (RTNLGRP_IPV6_ROUTE, RTNLGRP_NEXTHOP, KernelEvents, QuietPacketNetwork, compare,
                     explicit_paths, families, figure, resident, summary, timed)
from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD

CHANGES = 15
CHILD = 4


def changes(net, speaker):
    """From each UPDATE to the last thing that the kernel is given for it."""
    events, times = KernelEvents(net.headend, (RTNLGRP_IPV6_ROUTE, RTNLGRP_NEXTHOP)), []
    for number in range(CHANGES):
        update = speaker.policy_update(CHILD, wire.segment_list(GOLD.end(), GOLD.sid(2 + number)))
        events.reset()
        began = time.monotonic()
        speaker.send(update)
        times.append(events.settle(0.6) - began)
    return times


def run():
    with QuietPacketNetwork() as net, net.speaker() as speaker:
        def fill(updates, total):
            timed(lambda: speaker.send(updates), lambda: summary(net)["installed"] == total, 0.2)

        fill(families(speaker, 1) + explicit_paths(speaker, 97, 10), 100)
        few, before = changes(net, speaker), resident(net.headend.pathd.process)
        fill(explicit_paths(speaker, 9900, 1000), 10_000)
        size = (resident(net.headend.pathd.process) - before) / 9900
        many = changes(net, speaker)
    compare("time among 100 times as many", figure("among 10,000", many, "ms", 1000)
            / figure("among 100", few, "ms", 1000), at_most=1.5)
    figure("pathd, per learned and installed policy", [size], "B")


if __name__ == "__main__":
    run()
