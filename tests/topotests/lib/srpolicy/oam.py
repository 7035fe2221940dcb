# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Ping, traceroute and delay figures, and the faults that they show."""

from contextlib import contextmanager

STAMP_PORT = 862


def ping(router, color, endpoint, options=""):
    return router.pathd.json(
        f"ping sr-te color {color} endpoint {endpoint} interval 10 {options} json")["lists"]


def traceroute(router, color, endpoint, options=""):
    return router.pathd.json(
        f"traceroute sr-te color {color} endpoint {endpoint} {options} json")["lists"]


def delays(router):
    return router.pathd.json("show sr-te delay json")["lists"]


def least_ms(router):
    """Each list's shortest recent round trip, which a slow machine hardly lengthens; or None."""
    return [entry["roundTripUs"]["minimum"] / 1000 if "roundTripUs" in entry else None
            for entry in delays(router)]


@contextmanager
def netem(node, device, impairment):
    node.run("tc", "qdisc", "add", "dev", device, "root", "netem", *impairment.split())
    try:
        yield
    finally:
        node.run("tc", "qdisc", "del", "dev", device, "root")


@contextmanager
def stamp_reflector(router):
    router.traffic_eng("stamp reflector")
    try:
        yield
    finally:
        router.traffic_eng("no stamp reflector")


@contextmanager
def unlimited_icmp(*nodes):
    """Else a node sends one error a second, and traceroute waits for each."""
    def set_limits(ipv4, ipv6):
        for node in nodes:
            node.sysctl({"ipv4/icmp_ratelimit": ipv4, "ipv6/icmp/ratelimit": ipv6})

    set_limits(0, 0)
    try:
        yield
    finally:
        set_limits(1000, 1000)
