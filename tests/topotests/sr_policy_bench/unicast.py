# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""500,000 uncoloured routes from BGP into the kernel: our FRR beside stock."""

from harness import RUNS, QuietNetwork, compare, figure, resident, service_routes, timed
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import CONTROL

ROUTES = 500_000


def measure(stock):
    config = bgp_config(families=("ipv4 unicast",))
    with QuietNetwork(config, daemons=("mgmtd", "zebra", "bgpd"), stock=stock) as net:
        speaker, headend = net.speaker().connect(), net.headend
        updates = service_routes(speaker, ROUTES, next_hop=CONTROL.ipv6(2))

        def installed():
            table = headend.zebra.command("show zebra").splitlines()
            return int(next(row for row in table if row.startswith("default")).split()[1]) >= ROUTES

        seconds = timed(lambda: speaker.send(updates), installed, 0.05)
        return seconds, resident(headend.bgpd.process) + resident(headend.zebra.process)


def run():
    (our_time, our_size), (its_time, its_size) = (
        zip(*runs) for runs in zip(*((measure(False), measure(True)) for _ in range(RUNS))))
    compare("our time to stock's", figure("ours", our_time, "s") / figure("stock", its_time, "s"),
            at_most=1.03)
    compare("our memory to stock's", figure("ours, bgpd and zebra", our_size, "MB", 1e-6)
            / figure("stock, bgpd and zebra", its_size, "MB", 1e-6), at_most=1.03)


if __name__ == "__main__":
    run()
