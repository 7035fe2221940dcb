# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What a router's kernel holds, in a form that two moments can be compared in."""

import re
import select
import socket
from contextlib import contextmanager

# Identifiers, timers and carrier, which differ between equal states.
VOLATILE = re.compile(r"\b(nhid|id|group|expires) \S+ ?| linkdown| dead")
# A tunnel module gives every namespace a device of its own.
MODULES_OWN = re.compile(r"(ip6tnl|gre|gretap|erspan)0@")
NETLINK_NETFILTER = 12
# Links, IPv4 and IPv6 routes and rules, MPLS routes, and nexthops; and nftables.
GROUPS = {socket.NETLINK_ROUTE: (1, 7, 8, 11, 19, 27, 32), NETLINK_NETFILTER: (7,)}


def objects(router):
    """Its devices, rules, routes, nexthops that encapsulate or drop, and firewall tables."""
    text = router.run("sh", "-ec", """
        ip -brief link | cut -d' ' -f1
        ip -4 rule; ip -6 rule; ip -4 route show table all; ip -6 route show table all
        ip -family mpls route
        ip nexthop | grep -E 'seg6|blackhole' || true
        nft list tables""")
    # The kernel adds the l3mdev rule with the first VRF, and keeps it after the last.
    return sorted(VOLATILE.sub("", line).strip() for line in text.splitlines()
                  if "[l3mdev-table]" not in line and not MODULES_OWN.match(line))


def surplus(router, baseline):
    """What it holds now and did not hold then."""
    return [line for line in objects(router) if line not in baseline]


@contextmanager
def changes(router, quiet=2):
    """Yields a list of the types of the kernel's notifications, from one calm until the next."""
    def until_calm():
        kinds = []
        while ready := select.select(listeners, [], [], quiet)[0]:
            kinds += [int.from_bytes(listener.recv(65536)[4:6], "little") for listener in ready]
        return kinds

    listeners = [router.socket(socket.AF_NETLINK, socket.SOCK_RAW, family) for family in GROUPS]
    for listener, groups in zip(listeners, GROUPS.values()):
        listener.bind((0, sum(1 << group - 1 for group in groups)))
    until_calm()
    seen = []
    try:
        yield seen
        seen += until_calm()
    finally:
        for listener in listeners:
            listener.close()
