# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A link goes down under protected policies: from its event to the first packet on the backup.

Beside zebra, replace_groups.c waits for that event and gives as many groups their backup.
"""

import select
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from struct import unpack_from

from harness import QuietPacketNetwork, compare, figure, wait_for
from lib.srpolicy import wire
from lib.srpolicy.namespace import run as run_command
from lib.srpolicy.plan import GOLD, SILVER

SIZES = (1, 1000)
RUNS = {1: 9, 1000: 3}
# Of many policies, packets follow so many. The last of them counts.
SAMPLES = 20
GAP, PORT = 0.001, 5009
RTM_NEWLINK, RTMGRP_LINK, IFF_RUNNING = 16, 1, 0x40
# The ids of the program's objects.
GROUPS, ACTIVE, BACKUPS = 100_000, 200_000, 300_000


def compiled(name, folder, *options):
    program = str(folder / name)
    run_command("gcc", "-O2", *options, "-o", program, str(Path(__file__).with_name(f"{name}.c")))
    return program


def cut(node, device):
    """Sets the link down, and returns as soon as the kernel tells of that."""
    index = node.ip_json(f"link show dev {device}")[0]["ifindex"]
    ip = node.popen(["ip", "-batch", "-"], stdin=subprocess.PIPE)
    time.sleep(0.5)
    with node.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as events:
        events.bind((0, RTMGRP_LINK))
        events.settimeout(60)
        ip.stdin.write(f"link set dev {device} down\n".encode())
        ip.stdin.flush()
        while True:
            kind, link, flags = unpack_from("=4xH14xiI", events.recv(65536))
            if (kind, link) == (RTM_NEWLINK, index) and not flags & IFF_RUNNING:
                return time.monotonic(), ip


@contextmanager
def small_program(node, program, device, count):
    index = node.ip_json(f"link show dev {device}")[0]["ifindex"]
    with node.popen([program, *map(str, (index, GROUPS + 1, BACKUPS + 1, count))],
                    stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        try:
            yield
            assert process.wait(60) == 0
        finally:
            process.kill()


def backups_ready(net, count):
    status = net.headend.zebra.json("show zebra sr-policy detail json")
    return ((status["protectedPolicies"], status["repairedPolicies"]) == (count, 0)
            and all(group.get("backupReady") for group in status["targets"]))


def announce(speaker, count, main, backup):
    speaker.send(*(speaker.policy_update(color, wire.preference(preference),
                                         wire.segment_list(transit.sid(color)),
                                         distinguisher=preference)
                   for color in range(1, count + 1)
                   for preference, transit in ((200, main), (100, backup))))


def address(block, number):
    return f"2001:db8:5e:{block}::{number:x}"


def change_over(net, block, count):
    """Once the link is down, only the backup can deliver."""
    numbers = sorted({1 + (count - 1) * n // (SAMPLES - 1) for n in range(SAMPLES)})
    for number in numbers:
        net.probe.expect([address(block, number)], "gold", [GOLD.sid(number)])
    net.headend.run("ping", "-c1", SILVER.near.ipv6(2))
    with (net.source.socket(socket.AF_INET6, socket.SOCK_DGRAM) as sender,
          net.sink.socket(socket.AF_INET6, socket.SOCK_DGRAM) as receiver):
        receiver.bind(("::", PORT))
        began, ip = cut(net.headend, GOLD.name)
        for number in numbers:
            tag, target = b"%d" % number, (address(block, number), PORT)
            while sender.sendto(tag, target) and not (select.select([receiver], [], [], GAP)[0]
                                                      and receiver.recv(16) == tag):
                assert time.monotonic() - began < 60, "no packet took the backup"
        seconds = time.monotonic() - began
    ip.communicate()
    for number in numbers:
        net.probe.expect([address(block, number)], "silver", [SILVER.sid(number)])
    return seconds


def by_zebra(net, speaker, count):
    announce(speaker, count, GOLD, SILVER)
    for color in range(1, count + 1):
        speaker.announce_routes([f"{address(1, color)}/128"], color)
    for _ in range(RUNS[count]):
        wait_for(lambda: backups_ready(net, count), 1)
        time.sleep(1)
        yield change_over(net, 1, count)
        wait_for(lambda: not net.headend.zebra.json("show zebra sr-policy json")
                 ["protectedPolicies"], 0.5)
        net.set_link(GOLD, True)


def by_program(net, program, count):
    numbers = range(1, count + 1)
    net.headend.ip("".join(
        f"nexthop replace id {first + n} encap seg6 mode encap segs {transit.sid(n)} dev hole\n"
        for n in numbers for first, transit in ((ACTIVE, GOLD), (BACKUPS, SILVER))), "-6")
    for _ in range(RUNS[count]):
        net.headend.ip(
            f"route replace {GOLD.locator} via {GOLD.near.ipv6(2)}\n" + "".join(
                f"nexthop replace id {GROUPS + n} group {ACTIVE + n}\n"
                f"route replace {address(2, n)}/128 nhid {GROUPS + n}\n" for n in numbers))
        with small_program(net.headend, program, GOLD.name, count):
            yield change_over(net, 2, count)
        net.set_link(GOLD, True)


def run():
    with QuietPacketNetwork() as net:
        program = compiled("replace_groups", net.headend.logdir)
        net.headend.traffic_eng("standby-protection")
        speaker = net.speaker().connect()
        ours = {count: list(by_zebra(net, speaker, count)) for count in SIZES}
        for daemon in net.headend.daemons.values():
            daemon.kill()
        net.headend.ip("link add name hole up type dummy")
        for count in SIZES:
            compare("our time to the program's",
                    figure(f"policies behind the link: {count}", ours[count], "ms", 1000)
                    / figure("  the small program", list(by_program(net, program, count)), "ms",
                             1000), at_most=2)


if __name__ == "__main__":
    run()
