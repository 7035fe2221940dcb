# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""pathd's processor time for ten times the input, in each shape that a peer can choose."""

from pathlib import Path

from harness import (RUNS, QuietNetwork, compare, explicit_paths, figure, resident,
                     slowest_answers, summary, wait_for)
from lib.srpolicy import wire
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import CONTROL

LOCATOR = """\
segment-routing
 srv6
  locators
   locator main
    prefix 2001:db8:b::/48 block-len 32 node-len 16 func-bits 16
   exit
  exit
 exit
exit
"""


def binding_sids(speaker, number):
    return speaker.policy_update(1, wire.srv6_binding_sid(f"2001:db8:b:1::{number:x}"),
                                 wire.segment_list("2001:db8:dead::1"), distinguisher=number)


def refused(speaker, number):
    """The first SID resolves, and a kernel without SRv6 refuses every list."""
    return speaker.policy_update(1, wire.segment_list(CONTROL.ipv6(2), f"2001:db8:e::{number:x}"),
                                 distinguisher=number)


def chain(speaker, number):
    return speaker.policy_update(number, wire.constituent(number + 1))


SHAPES = {"paths of one policy, each with a binding SID": (binding_sids, 1000),
          "paths of one policy that the kernel refuses": (refused, 100),
          "composites in a chain": (chain, 2000)}


def processor_time(process):
    return int(Path(f"/proc/{process.pid}/schedstat").read_text().split()[0]) / 1e9


def rests(process):
    """A condition: it has hardly run since it was last asked."""
    times = [-1]

    def check():
        times.append(processor_time(process))
        return times[-1] - times[-2] < 0.002

    return check


def measure(update, count):
    """Seconds of processor time, and the longest that pathd was deaf; None if it does not apply."""
    with QuietNetwork(bgp_config() + LOCATOR) as net:
        speaker, pathd = net.speaker().connect(), net.headend.pathd
        updates = b"".join(update(speaker, number) for number in range(1, count + 1))
        before = processor_time(pathd.process)
        with slowest_answers(pathd) as slowest:
            speaker.send(updates)
            wait_for(lambda: summary(net)["candidatePaths"] == count, 0.1)
            if update is refused:
                wait_for(lambda: (totals := summary(net))["installed"] or not totals["valid"], 0.1)
            wait_for(rests(pathd.process), 0.2)
        if summary(net)["installed"]:
            return None
        return processor_time(pathd.process) - before, slowest["pathd"]


def show_yang_state(count):
    with QuietNetwork() as net:
        speaker, pathd = net.speaker().connect(), net.headend.pathd
        speaker.send(explicit_paths(speaker, count))
        wait_for(lambda: summary(net)["policies"] == count)
        wait_for(rests(pathd.process), 0.2)
        for top in ("frr-pathd-sr-policy:sr-policies", "frr-pathd:pathd"):
            print(f" show yang operational-data /{top}, {count:,} policies")
            size = resident(pathd.process)
            with slowest_answers(pathd) as slowest:
                for _ in range(RUNS):
                    pathd.command(f"show yang operational-data /{top}")
            compare("pathd's slowest answer, in seconds", slowest["pathd"], at_most=0.1)
            figure("it grows by", [resident(pathd.process) - size], "MB", 1e-6)


def run():
    show_yang_state(10_000)
    for title, (update, count) in SHAPES.items():
        print(f" {title}")
        small, large = ([measure(update, size) for _ in range(RUNS)]
                        for size in (count, 10 * count))
        if None in small:
            print("  not measured: this kernel installs them")
            continue
        compare("time for ten times as many",
                figure(f"{10 * count:,}", [seconds for seconds, _ in large], "s")
                / figure(f"{count:,}", [seconds for seconds, _ in small], "s"), at_most=12)
        compare("pathd's slowest answer, in seconds", max(deaf for _, deaf in large), at_most=0.1)


if __name__ == "__main__":
    run()
