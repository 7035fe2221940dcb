# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""10,000 and 100,000 paths from bgpd into pathd. No first SID resolves, so zebra has no work."""

from harness import RUNS, QuietNetwork, compare, explicit_paths, figure, resident, summary, timed


def measure(count):
    with QuietNetwork() as net:
        speaker, pathd = net.speaker().connect(), net.headend.pathd.process
        updates, before = explicit_paths(speaker, count), resident(pathd)

        def holds(wanted):
            return summary(net)["policies"] == wanted

        seconds = timed(lambda: speaker.send(updates), lambda: holds(count), 0.005)
        sizes = [resident(pathd) - before]
        for _ in range(2):
            timed(speaker.close, lambda: holds(0))
            timed(lambda: speaker.connect().send(updates), lambda: holds(count))
            sizes.append(resident(pathd) - before)
        return seconds, sizes[0], sizes[-1] / sizes[0]


def run():
    small, large = ([*zip(*(measure(count) for _ in range(RUNS)))] for count in (10_000, 100_000))
    compare("time for ten times as many", figure("100,000 paths", large[0], "s")
            / figure("10,000 paths", small[0], "s"), at_most=12)
    compare("memory for ten times as many", figure("100,000 paths", large[1], "MB", 1e-6)
            / figure("10,000 paths", small[1], "MB", 1e-6), at_most=12)
    figure("memory after two more rounds, to the first's", large[2], "")


if __name__ == "__main__":
    run()
