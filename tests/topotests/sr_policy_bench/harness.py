# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What the benchmarks share: quiet routers, stock FRR, workloads, clocks and the report."""

import socket
import statistics
import threading
import time
from contextlib import contextmanager
from functools import partial
from ipaddress import IPv4Address
from pathlib import Path
from struct import pack, unpack_from

from lib.srpolicy import wire
from lib.srpolicy.network import Network, PacketNetwork, run_without_pytest
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER
from lib.srpolicy.vty import Vty

RUNS = 3
STOCK = "/opt/stock-frr"
RTM_NEWROUTE, RTM_NEWNEXTHOP = 24, 104
RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE, RTNLGRP_NEXTHOP = 7, 11, 32
SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, SO_RCVBUFFORCE = 270, 1, 33
NLM_F_REPLACE = 0x100
# NHA_BLACKHOLE, which follows NHA_ID.
BLACKHOLE = pack("=HH", 4, 4)


class Quiet:
    """Logs only warnings, and ends without the tests' leak check. stock=True runs Debian's FRR."""

    def __init__(self, *args, stock=False, **options):
        run_without_pytest("bench", "/tmp/bench")
        super().__init__(*args, **options)
        self.stock = stock

    def build(self):
        super().build()
        for daemon in self.headend.daemons.values():
            daemon.spawn = partial(daemon.spawn, "--log-level", "warnings")
            if self.stock:
                program = f"/usr/lib/frr/{daemon.name}"
                self.headend.execute("mount", "--bind", STOCK + program, program)

    def __exit__(self, *error):
        for daemon in self.headend.daemons.values():
            if daemon.process:
                daemon.kill()
        super().__exit__(*error)


class QuietNetwork(Quiet, Network):
    pass


class QuietPacketNetwork(Quiet, PacketNetwork):
    def build(self):
        super().build()
        self.headend.sysctl({"ipv4/nexthop_compat_mode": 0})


def resident(process):
    """Bytes of memory."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return 1024 * int(status.partition("RssAnon:")[2].split()[0])


def wait_for(condition, interval=0.01, limit=900):
    deadline = time.monotonic() + limit
    while not condition():
        assert time.monotonic() < deadline, "the work was not finished"
        time.sleep(interval)


def timed(start, finished, interval=0.01):
    """Seconds from calling start until finished says so."""
    began = time.monotonic()
    start()
    wait_for(finished, interval)
    return time.monotonic() - began


@contextmanager
def slowest_answers(*daemons):
    """Asks each daemon ten times a second meanwhile, and keeps its longest wait by name."""
    slowest, done = {daemon.name: 0 for daemon in daemons}, threading.Event()

    def ask(name, client):
        while not done.wait(0.1):
            seconds = timed(lambda: client.command("echo PING"), lambda: True)
            slowest[name] = max(slowest[name], seconds)
        client.close()

    clients = {daemon.name: Vty(daemon.path) for daemon in daemons}
    assert all([client.connect() for client in clients.values()])
    threads = [threading.Thread(target=ask, args=item) for item in clients.items()]
    for thread in threads:
        thread.start()
    try:
        yield slowest
    finally:
        done.set()
        for thread in threads:
            thread.join()


def summary(net):
    return net.headend.pathd.json("show sr-te policy summary json")


def explicit_paths(speaker, count, first=1, **options):
    """UPDATEs for that many policies, each with a list of its own."""
    return b"".join(speaker.policy_update(
        color, wire.preference(100),
        wire.segment_list(GOLD.end(), f"2001:db8:e:{color >> 16:x}::{color & 0xffff:x}"),
        **options) for color in range(first, first + count))


def families(speaker, count):
    """UPDATEs for per-flow parents, and then for two children of each."""
    parents = [speaker.policy_update(3 * n, wire.per_flow({1: 3 * n + 1, 2: 3 * n + 2}))
               for n in range(1, count + 1)]
    children = [speaker.policy_update(3 * n + offset, wire.segment_list(transit.sid(n)))
                for n in range(1, count + 1) for offset, transit in ((1, GOLD), (2, SILVER))]
    return b"".join(parents + children)


def service_routes(speaker, count, *colors, next_hop=ENDPOINT):
    """UPDATEs for that many IPv4 host routes behind the endpoint."""
    base = int(IPv4Address("10.128.0.0"))
    tags = wire.extended_communities(*map(wire.color_community, colors)) if colors else b""
    return b"".join(wire.update(
        wire.mp_reach(wire.IPV4_UNICAST, next_hop, b"".join(
            b"\x20" + (base + n).to_bytes(4) for n in range(first, min(first + 500, count)))),
        speaker.basic_attributes(), tags) for first in range(0, count, 500))


class KernelEvents:
    """Counts a namespace's new routes and nexthops, and notes when the last came."""

    def __init__(self, namespace, groups=(RTNLGRP_IPV4_ROUTE, RTNLGRP_NEXTHOP)):
        self.socket = namespace.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 29)
        self.socket.bind((0, 0))
        for group in groups:
            self.socket.setsockopt(SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, group)
        self.reset()
        threading.Thread(target=self._listen, daemon=True).start()

    def reset(self):
        self.counts, self.last = {RTM_NEWROUTE: 0, RTM_NEWNEXTHOP: 0}, None
        # When a group or a nexthop was last replaced.
        self.changed_over = None

    def _listen(self):
        while True:
            message = self.socket.recv(65536)
            kind, flags = unpack_from("=HH", message, 4)
            replaced = kind == RTM_NEWNEXTHOP and flags & NLM_F_REPLACE
            # zebra makes a nexthop a blackhole just before it deletes it.
            if replaced and BLACKHOLE in message[24:36]:
                continue
            if kind in self.counts:
                self.counts[kind] += 1
                self.last = time.monotonic()
            if replaced:
                self.changed_over = self.last

    def settle(self, quiet):
        """The time of the last event, once there has been none for that long."""
        wait_for(lambda: self.last and time.monotonic() - self.last > quiet, quiet / 4)
        return self.last


def figure(title, values, unit, scale=1):
    """Prints the median and the spread, and returns the median."""
    low, middle, high = (scale * pick(values) for pick in (min, statistics.median, max))
    print(f"  {title:52} {middle:9.4g} {unit:3} ({low:.4g} to {high:.4g})", flush=True)
    return middle


def compare(title, value, at_least=None, at_most=None):
    met = value >= at_least if at_least else value <= at_most
    goal = f"at least {at_least}" if at_least else f"at most {at_most:.3g}"
    print(f"  {title:52} {value:9.3g}     ({goal}: {'met' if met else 'MISSED'})", flush=True)
