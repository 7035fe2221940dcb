# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Configured policies loaded with "vtysh -f": pathd beside stock FRR's."""

from harness import RUNS, QuietNetwork, compare, figure, resident, timed


def configuration(count):
    lists = (f"  segment-list L{n}\n   index 10 mpls label {16000 + n}\n  exit\n"
             for n in range(count))
    policies = (f"  policy color {n + 1} endpoint 192.0.2.1\n"
                f"   candidate-path preference 100 name p explicit segment-list L{n}\n  exit\n"
                for n in range(count))
    return "".join(("segment-routing\n traffic-eng\n", *lists, *policies, " exit\nexit\n"))


def measure(count, stock=False):
    with QuietNetwork("", daemons=("mgmtd", "zebra", "pathd"), stock=stock) as net:
        pathd, text = net.headend.pathd, configuration(count)
        before = resident(pathd.process)
        seconds = timed(lambda: net.headend.configure(text), lambda: pathd.command("show version"))
        size = (resident(pathd.process) - before) / count
        assert pathd.command("show sr-te policy detail").count("Preference: 100") == count
        return seconds, size


def run():
    small, large = ([measure(count)[0] for _ in range(RUNS)] for count in (2000, 20_000))
    ours = figure("2,000 policies", small, "s")
    compare("time for ten times as many", figure("20,000 policies", large, "s") / ours, at_most=12)
    seconds, size = measure(2000, stock=True)
    compare("times as fast", figure("stock FRR, 2,000 policies, once", [seconds], "s") / ours, 50)
    figure("stock pathd, per configured policy", [size], "B")


if __name__ == "__main__":
    run()
