# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""100,000 paths come, are shown and go, beside BGP and BFD sessions with short timers."""

from subprocess import DEVNULL

from harness import (RUNS, QuietNetwork, compare, explicit_paths, figure, resident,
                     slowest_answers, summary, timed, wait_for)
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import ACCESS, ASN
from lib.srpolicy.router import DAEMONS

PATHS = 100_000
VIEWS = {"pathd": "show sr-te policy detail json", "bgpd": "show bgp ipv6 sr-policy detail json"}


def session(host):
    """A hold time of 3 s, and BFD at 100 ms x 3."""
    peer = ACCESS.ipv4(host)
    return ("bfd\n profile quick\n  receive-interval 100\n  transmit-interval 100\n exit\nexit\n"
            f"router bgp {ASN}\n neighbor {peer} remote-as {ASN}\n neighbor {peer} timers 1 3\n"
            f" neighbor {peer} timers connect 1\n neighbor {peer} bfd profile quick\nexit\n")


class BusyNetwork(QuietNetwork):
    def build(self):
        super().build()
        self.neighbour = self.add_router("neighbour", ("mgmtd", "zebra", "bgpd", "bfdd"))
        self.link(self.headend, self.neighbour, ACCESS)


def show(net, name):
    """Seconds for vtysh to print the view, and what the daemon has grown by."""
    process = net.headend.daemons[name].process
    before, sizes = resident(process), []
    with net.headend.popen([*net.headend.enter, "vtysh", "-c", VIEWS[name]],
                           stdout=DEVNULL) as vtysh:
        seconds = timed(lambda: None,
                        lambda: sizes.append(resident(process)) or vtysh.poll() is not None)
    assert vtysh.returncode == 0
    return seconds, max(sizes) - before


def run():
    with BusyNetwork(bgp_config() + session(2), (*DAEMONS, "bfdd")) as net:
        headend, speaker, shown = net.headend, net.speaker(), []
        net.neighbour.start(session(1))
        wait_for(lambda: [peer["status"] for peer in headend.bfdd.json("show bfd peers json")]
                 == ["up"], 0.2, 60)
        updates = explicit_paths(speaker, PATHS)

        with slowest_answers(headend.bgpd, headend.pathd, headend.zebra) as slowest:
            for _ in range(RUNS):
                timed(lambda: speaker.connect().send(updates),
                      lambda: summary(net)["policies"] == PATHS)
                shown.append([show(net, name) for name in VIEWS])
                timed(speaker.close, lambda: not summary(net)["policies"])

        neighbor = headend.bgpd.json(f"show bgp neighbors {ACCESS.ipv4(2)} json")[ACCESS.ipv4(2)]
        figure("BGP sessions dropped", [neighbor["connectionsDropped"]], "")
        figure("BFD sessions dropped",
               [headend.bfdd.json("show bfd peers counters json")[0]["session-down"]], "")

    for name, seconds in slowest.items():
        compare(f"{name}'s slowest answer, in seconds", seconds, at_most=1)
    for name, runs in zip(VIEWS, zip(*shown)):
        times, growth = zip(*runs)
        figure(VIEWS[name], times, "s")
        figure(f"  {name} grows meanwhile by", growth, "MB", 1e-6)


if __name__ == "__main__":
    run()
