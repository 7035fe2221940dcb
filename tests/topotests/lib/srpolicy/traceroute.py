# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A host's traceroute, with UDP as Linux's has it."""

import select
import socket
from ipaddress import ip_address

PORT, HOPS_MAX, WAIT_SECONDS = 33434, 8, 2
# The level, the option for the hop limit and for errors, and ICMP's type for Time Exceeded.
IPV4 = (socket.IPPROTO_IP, socket.IP_TTL, 11, 11)
IPV6 = (socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, 25, 3)


def hop(origin, address, limit, dscp=0):
    """Who answers such a packet, or "*"; and whether it says that the packet expired."""
    ipv6 = ":" in address
    level, hops, errors, time_exceeded = IPV6 if ipv6 else IPV4
    with origin.socket(socket.AF_INET6 if ipv6 else socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.setsockopt(level, errors, 1)
        sender.setsockopt(level, hops, limit)
        sender.setsockopt(level, socket.IPV6_TCLASS if ipv6 else socket.IP_TOS, dscp << 2)
        sender.sendto(b"trace", (address, PORT))
        if not select.select([sender], [], [], WAIT_SECONDS)[0]:
            return "*", True
        # struct sock_extended_err, and then the address of the error's sender
        error = sender.recvmsg(1, 256, socket.MSG_ERRQUEUE)[1][0][2]
    return str(ip_address(error[24:40] if ipv6 else error[20:24])), error[5] == time_exceeded


def traceroute(origin, address, dscp=0):
    found = []
    for limit in range(1, HOPS_MAX + 1):
        sender, expired = hop(origin, address, limit, dscp)
        found.append(sender)
        if not expired:
            break
    return found
