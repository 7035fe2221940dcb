# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The time from a silent fault in mid-path to the first packet that takes the standby path."""

import random
import select
import socket
import statistics
import time
from ipaddress import ip_network

from lib.srpolicy.network import PacketNetwork, run_without_pytest
from lib.srpolicy.plan import GOLD
from lib.srpolicy.poll import TIMEOUT
from lib.srpolicy.router import DAEMONS
from sr_policy_liveness.support import (ECHO, PLANES, ROUTES, announce_pair, black_hole,
                                        expect_states)

FAULTS = 20
INTERVAL, MULTIPLIER = 0.2, 3
# Between the packets that look for the new path.
GAP = 0.005
PORT = 5009


def failover_seconds(net):
    """Only the standby path can deliver what is sent after the fault."""
    target = (str(ip_network(ROUTES[1])[1]), PORT)
    with (net.source.socket(socket.AF_INET6, socket.SOCK_DGRAM) as sender,
          net.sink.socket(socket.AF_INET6, socket.SOCK_DGRAM) as receiver):
        receiver.bind(("::", PORT))
        start = time.monotonic()
        with black_hole(net, GOLD):
            while not select.select([receiver], [], [], GAP)[0]:
                assert time.monotonic() - start < TIMEOUT, "no packet took the standby path"
                sender.sendto(b"", target)
            return time.monotonic() - start


def measure(net, plane, phases):
    times = []
    with net.speaker() as controller:
        announce_pair(controller, plane)
        for _ in range(FAULTS):
            net.probe.expect(ROUTES, "gold", PLANES[plane][0])
            expect_states(net, "up", "up")
            # A fault comes at any moment between two probes.
            time.sleep(INTERVAL * (1 + phases.random()))
            times.append(1000 * failover_seconds(net))
    expect_states(net)
    return times


def run():
    run_without_pytest("liveness", "/tmp/topotests")
    print(f"Fault to rerouted packet, {FAULTS} faults, "
          f"detection time {1000 * INTERVAL * MULTIPLIER:.0f} ms ({ECHO})")
    with PacketNetwork(daemons=(*DAEMONS, "bfdd")) as net:
        net.settle()
        net.headend.traffic_eng(ECHO)
        for plane in PLANES:
            times = measure(net, plane, random.Random(1))
            print(f"  {plane}: median {statistics.median(times):.0f} ms, "
                  f"least {min(times):.0f} ms, most {max(times):.0f} ms", flush=True)


if __name__ == "__main__":
    run()
