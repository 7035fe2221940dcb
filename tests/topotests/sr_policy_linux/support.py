# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What this folder's tests share."""

import socket
import threading
from ipaddress import ip_network

from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, GOLD, IGP, service
from lib.srpolicy.poll import TIMEOUT, until
from sr_policy_steering.example import EXAMPLE, ROUTES

PER_FLOW, EXPLICIT = ROUTES, service(1)
STEERED = (*PER_FLOW, *EXPLICIT)
IP_MTU_DISCOVER, PMTUDISC_DONT = 10, 0


def status(net):
    return net.headend.zebra.json("show zebra sr-policy json")


def wait_for_the_step(net, count=len(STEERED)):
    def routes_in_tunnel():
        return net.headend.run("sh", "-c", "ip -4 route; ip -6 route").count("dev srpolicy2")

    until(lambda: routes_in_tunnel() == count, "the routes to lead into the tunnel")


def expect_classes_from_everywhere(net, controller):
    """From a host, the router itself and a VRF. Returns the way of the VRF's class 1."""
    net.probe.expect_classes(PER_FLOW, EXAMPLE)
    net.probe.expect_classes(PER_FLOW, EXAMPLE, origin=net.headend)

    sid = IGP.sid(9)
    gold = ("gold", GOLD.end(), sid)
    controller.announce(100, wire.segment_list(GOLD.end()))
    controller.withdraw(200)
    controller.announce_routes(EXPLICIT, 300, target=(ASN, 1), sid=sid)
    net.probe.expect_classes(EXPLICIT, {1: gold}, ("igp", sid), origin=net.tenant)
    return gold


def host(prefix, number=1):
    return str(ip_network(prefix)[number])


def family_of(address):
    return socket.AF_INET6 if ":" in address else socket.AF_INET


def payload_of(trace):
    """The packet within the outer header and its SRH."""
    return trace.packet[48 + 8 * trace.packet[41]:]


def transfer(sender, receiver, address, size=400_000, source=""):
    """Sends that much by TCP with DSCP 8, and returns the bytes that arrived."""
    with (receiver.socket(family_of(address)) as server,
          sender.socket(family_of(address)) as client):
        server.bind(("", 0))
        server.listen()
        client.setsockopt(*((socket.IPPROTO_IPV6, socket.IPV6_TCLASS) if ":" in address
                            else (socket.IPPROTO_IP, socket.IP_TOS)), 8 << 2)
        client.bind((source, 0))
        client.settimeout(TIMEOUT)
        client.connect((address, server.getsockname()[1]))

        def send():
            client.sendall(bytes(size))
            client.shutdown(socket.SHUT_WR)

        thread = threading.Thread(target=send)
        thread.start()
        with server.accept()[0] as connection, connection.makefile("rb") as stream:
            connection.settimeout(TIMEOUT)
            arrived = len(stream.read())
        thread.join()
        return arrived
