# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The parts of a change-over at the host's own speed: from each cause to the last route moved.

The host may lack SRv6, so no_encap.c stands in for that, and Bfdd for probes that return.
"""

import re
import socket
import threading
import time
from pathlib import Path
from struct import pack, unpack_from

from harness import (NETLINK_ADD_MEMBERSHIP, NLM_F_REPLACE, RTM_NEWNEXTHOP, RTNLGRP_NEXTHOP,
                     SO_RCVBUFFORCE, SOL_NETLINK, QuietNetwork, compare, figure, wait_for)
from lib.srpolicy.plan import GOLD, SILVER
from protect import (ACTIVE, BACKUPS, GROUPS, SIZES, announce, backups_ready, compiled,
                     small_program)

RUNS = 9
ZEBRA, PATHD, BFDD = 0, 2, 3
UP, WHOLE, ACK = 0, 2, 6
SOURCE = Path(__file__).resolve().parents[3]


def enumerators(header, end, prefix):
    """The values of the enum that ends so."""
    body = (SOURCE / header).read_text().partition(end)[0].rpartition("enum ")[2]
    return {name: n for n, name in enumerate(re.findall(rf"^\t{prefix}(\w+),", body, re.M))}


class Bfdd:
    """Says that each probe is up, and when asked, that those through gold are not."""

    COMMAND = enumerators("lib/zclient.h", "} zebra_message_types_t", "ZEBRA_")["SR_POLICY_MESSAGE"]
    RECORDS = enumerators("lib/sr_policy_message.h", "};", "SR_RECORD_")
    VERSION = int(re.search(r"SR_CHANNEL_VERSION (\d+)",
                            (SOURCE / "lib/sr_policy_channel.h").read_text())[1])

    def __init__(self, router):
        self.socket, self.gold = socket.socket(socket.AF_UNIX), []
        self.socket.connect(f"{router.root}/run/frr/zserv.api")
        self._send(BFDD, UP, bytes([self.VERSION]))
        threading.Thread(target=self._serve, daemon=True).start()

    def _frame(self, daemon, frame, data):
        return pack("!HBBIHBB", 12 + len(data), 254, 6, 0, self.COMMAND, daemon, frame) + data

    def _send(self, daemon, frame, data=b""):
        self.socket.sendall(self._frame(daemon, frame, data))

    def verdicts(self, verdict, probes):
        """As bfdd sends them: to zebra, and then to pathd."""
        records = b"".join(pack("!BII", self.RECORDS[verdict], 4, probe) for probe in probes)
        return self._frame(ZEBRA, WHOLE, records) + self._frame(PATHD, WHOLE, records)

    def _serve(self):
        stream, gold = self.socket.makefile("rb"), socket.inet_pton(socket.AF_INET6, GOLD.sid())[:6]
        while len(header := stream.read(10)) == 10:
            body = stream.read(unpack_from("!H", header)[0] - 10)
            if unpack_from("!H", header, 8)[0] != self.COMMAND or body[1] != WHOLE:
                continue
            batch, probes = body[2:], []
            while batch:
                kind, length = unpack_from("!BI", batch)
                record, batch = batch[5:5 + length], batch[5 + length:]
                if kind == self.RECORDS["PROBE_SET"]:
                    probes.append(int.from_bytes(record[:4]))
                    self.gold += probes[-1:] if gold in record else []
            self._send(body[0], ACK)
            if probes:
                self.socket.sendall(self.verdicts("PROBE_UP", probes))


def processor_seconds(process):
    tasks = Path(f"/proc/{process.pid}/task").glob("*/schedstat") if process else ()
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9


def timed(node, groups, command=None, act=None):
    """From giving iproute2 that command, or else from act(), to all those groups replaced.

    Returns the seconds by the clock, and those that zebra's threads have run for.
    """
    with (node.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as events,
          node.popen(["ip", "-batch", "-"], stdin=-1) as ip):
        time.sleep(0.5)
        events.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 26)
        events.bind((0, 0))
        events.setsockopt(SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, RTNLGRP_NEXTHOP)
        events.settimeout(60)
        waiting, used = set(groups), processor_seconds(node.zebra.process)
        began = time.monotonic()
        if act:
            act()
        else:
            ip.stdin.write(f"{command}\n".encode())
            ip.stdin.flush()
        while waiting:
            kind, flags, group = unpack_from("=HH20xI", events.recv(65536), 4)
            if kind == RTM_NEWNEXTHOP and flags & NLM_F_REPLACE:
                waiting.discard(group)
        return time.monotonic() - began, processor_seconds(node.zebra.process) - used


def route(transit):
    return f"{transit.locator} via {transit.near.ipv6(2)}"


def service(block, number):
    """IPv4, as a kernel after 6.12 may walk all IPv6 routes for each group that has one."""
    return f"10.{128 + block}.{number >> 8}.{number & 255}/32"


def link_down(net, groups):
    seconds = timed(net.headend, groups, f"link set dev {GOLD.name} down")
    return seconds, lambda: net.headend.ip(f"link set dev {GOLD.name} up\nroute add {route(GOLD)}")


def route_deleted(net, groups):
    seconds = timed(net.headend, groups, f"route del {route(GOLD)}")
    return seconds, lambda: net.headend.ip(f"route add {route(GOLD)}")


def groups_with_routes(net):
    return {route["nhid"] for route in net.headend.ip_json("-4 route show protocol bgp")}


def by_zebra(net, count, fault):
    for _ in range(RUNS):
        wait_for(lambda: len(groups_with_routes(net)) == count and backups_ready(net, count),
                 0.2, 60)
        seconds, mend = fault(net, groups_with_routes(net))
        wait_for(lambda: not net.headend.zebra.json("show zebra sr-policy json")
                 ["protectedPolicies"], 0.1, 60)
        mend()
        yield seconds


def by_program(net, program, count):
    numbers = range(1, count + 1)
    net.headend.ip("".join(f"nexthop replace id {first + n} via fe80::{n:x} dev {SILVER.name}\n"
                           for n in numbers for first in (ACTIVE, BACKUPS)))
    for _ in range(RUNS):
        net.headend.ip("\n".join(f"nexthop replace id {GROUPS + n} group {ACTIVE + n}\n"
                                 f"route replace {service(2, n)} nhid {GROUPS + n}"
                                 for n in numbers))
        with small_program(net.headend, program, GOLD.name, count):
            seconds, mend = link_down(net, [GROUPS + n for n in numbers])
        mend()
        yield seconds[0]


def report(title, results):
    clock, processor = zip(*results)
    median = figure(title, clock, "ms", 1000)
    figure("    zebra's processor time", processor, "ms", 1000)
    return median


def prepare(net):
    headend = net.headend
    headend.sysctl({"ipv4/nexthop_compat_mode": 0})
    for transit in (GOLD, SILVER):
        net.link(headend, net.add_namespace(transit.name), transit.near)
        headend.ip(f"route add {route(transit)}")
    headend.zebra.kill()
    headend.zebra.start(LD_PRELOAD=compiled("no_encap", headend.logdir, "-shared", "-fPIC"))
    headend.start()
    headend.traffic_eng("standby-protection")


def run():
    with QuietNetwork() as net:
        prepare(net)
        program, ours = compiled("replace_groups", net.headend.logdir), {}
        speaker, bfdd = net.speaker().connect(), Bfdd(net.headend)

        def probes_down(net, groups):
            down, up = (bfdd.verdicts(verdict, bfdd.gold) for verdict in ("PROBE_DOWN", "PROBE_UP"))
            return (timed(net.headend, groups, act=lambda: bfdd.socket.sendall(down)),
                    lambda: bfdd.socket.sendall(up))

        for count in SIZES:
            announce(speaker, count, GOLD, SILVER)
            for color in range(1, count + 1):
                speaker.announce_routes([service(1, color)], color)
            ours[count] = report(f"policies: {count}; the link goes down",
                                 by_zebra(net, count, link_down))
            report("  the route goes", by_zebra(net, count, route_deleted))
            bfdd.gold.clear()
            net.headend.traffic_eng("liveness echo")
            wait_for(lambda: len(bfdd.gold) == count, 0.1, 60)
            report("  bfdd says down", by_zebra(net, count, probes_down))
            net.headend.traffic_eng("no liveness")
        for daemon in net.headend.daemons.values():
            daemon.kill()
        for count in SIZES:
            compare("our time to the program's",
                    ours[count] / figure(f"the small program, groups: {count}",
                                         list(by_program(net, program, count)), "ms", 1000),
                    at_most=2)


if __name__ == "__main__":
    run()
