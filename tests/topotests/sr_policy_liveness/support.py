# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Faults that no routing protocol sees, and what pathd says of its sessions."""

import socket
from contextlib import contextmanager

from lib.srpolicy import wire
from lib.srpolicy.plan import GOLD, SILVER, service
from lib.srpolicy.poll import TIMEOUT, expect
from lib.srpolicy.probe import ETH_P_ALL

ROUTES = service()
ECHO = "liveness echo interval 200 multiplier 3"
ECHO_PORT, SBFD_PORT = 3785, 7784
# A probe ends in a UDP header and this many octets.
PAYLOAD = 24
DISCRIMINATOR = 4711
# The endpoint pops this label towards silver.
BACK_LABEL = 17001
# A SID of the endpoint, through gold, whose table has the endpoint's own addresses.
LOCAL_SID = "2001:db8:100:6::1"
PLANES = {"srv6": ([GOLD.sid()], [SILVER.sid()]),
          "mpls": ([GOLD.label, 16001], [SILVER.label, 16001])}


def set_forwarding(net, transit, on):
    switches = ("ipv6/conf/all/forwarding", "mpls/conf/headend/input", "ipv4/ip_forward")
    net.transits[transit.name].sysctl(dict.fromkeys(switches, int(on)))


@contextmanager
def black_hole(net, transit):
    """The node drops what it should forward; its links and everyone's routes stay."""
    set_forwarding(net, transit, False)
    try:
        yield
    finally:
        set_forwarding(net, transit, True)


def announce_pair(controller, plane="srv6"):
    """Policy 100, over gold with a standby over silver, and routes into it."""
    main, standby = PLANES[plane]
    controller.announce(100, wire.preference(200), wire.enlp(4), wire.segment_list(*main))
    controller.announce(100, wire.enlp(4), wire.segment_list(*standby), distinguisher=2)
    controller.announce_routes(ROUTES, 100)


def two_way(forward, reverse):
    """A list with a reverse list, which needs path segments."""
    ids = (900, 901) if isinstance(forward[0], int) else ("2001:db8:e::900", "2001:db8:b::901")
    return (wire.segment_list(wire.path_segment(ids[0]), *forward)
            + wire.reverse_list(wire.path_segment(ids[1]), *reverse))


def sessions(net):
    return net.headend.pathd.json("show sr-te liveness json")["sessions"]


def expect_states(net, *states):
    expect(lambda: sorted(session["state"] for session in sessions(net)), sorted(states))


def failures(net):
    """How often a list has gone down."""
    return net.headend.pathd.log().count("its liveness probes do not return")


@contextmanager
def arrivals(node, device, port=ECHO_PORT):
    """Yields a function that waits for the next probe on that link: (EtherType, packet)."""
    def next_probe():
        while True:
            packet, (_, protocol, direction, *_) = tap.recvfrom(2048)
            udp = packet[-PAYLOAD - 8:]
            if direction == socket.PACKET_HOST and port.to_bytes(2) in (udp[:2], udp[2:4]):
                return protocol, packet

    with node.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as tap:
        tap.bind((device, ETH_P_ALL))
        tap.settimeout(TIMEOUT)
        yield next_probe


def await_probes(net, count, transit=GOLD):
    """Lets time pass, as bfdd counts it."""
    with arrivals(net.transits[transit.name], "headend") as next_probe:
        return [next_probe()[1] for _ in range(count)]
