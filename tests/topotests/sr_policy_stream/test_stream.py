# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The stream's framing, queues and replays. The policies drop, which any kernel can do."""

import random
import re
import socket
import struct
import sys
from ipaddress import IPv4Address, ip_network
from pathlib import Path

import pytest
from grpc_tools import protoc
from lib.srpolicy import wire
from lib.srpolicy.listener import COMMAND, Listener, prefix_text
from lib.srpolicy.network import Network
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.poll import TIMEOUT, expect, until
from lib.srpolicy.vty import Refused

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

NEXT_HOP = CONTROL.ipv4(2)
MANY = 100_000
SCHEMA = Path(__file__).parents[3] / "zebra/sr_policy_stream.proto"


@pytest.fixture(scope="module")
def network():
    with Network() as net:
        yield net


@pytest.fixture
def headend(network):
    yield network.headend
    network.check()
    expect(lambda: steered(network.headend), {})


@pytest.fixture
def controller(network, headend):
    with network.speaker() as speaker:
        yield speaker


@pytest.fixture
def listener(headend):
    with Listener(headend) as running:
        expect(running.status, {"state": "current"})
        yield running


def announce_policy(controller, color):
    controller.announce(color, wire.binding_sid(drop=True), wire.segment_list("2001:db8:dead::1"),
                        endpoint=NEXT_HOP)


def hosts(numbers):
    return [f"{IPv4Address('10.128.0.0') + number}/32" for number in numbers]


def send_routes(controller, prefixes, color=None):
    """Announces them, or without a colour withdraws them."""
    for start in range(0, len(prefixes), 700):
        nlri = b"".join(map(wire.prefix_nlri, prefixes[start:start + 700]))
        controller.send(wire.update(withdrawn=nlri) if color is None else wire.update(
            wire.mp_reach(wire.IPV4_UNICAST, NEXT_HOP, nlri), controller.basic_attributes(),
            wire.extended_communities(wire.color_community(color))))


def steered(headend):
    """The kernel's routes on our groups, as {prefix: group}."""
    ours = {nexthop["id"] for nexthop in headend.ip_json("nexthop show protocol 198")}
    routes = re.findall(r"^(?:blackhole )?(\S+) nhid (\d+)", headend.run("ip", "route"), re.M)
    return {prefix if "/" in prefix else f"{prefix}/32": int(group)
            for prefix, group in routes if int(group) in ours}


def streamed(listener):
    return {prefix_text(route["key"]["prefix"]): route["group"]
            for route in (listener.tables() or {"routes": []})["routes"]}


def agree(headend, listener, prefixes):
    wanted = set(prefixes)
    until(lambda: steered(headend).keys() == wanted, f"{len(wanted)} routes in the kernel")
    until(lambda: streamed(listener) == steered(headend), "the listener to have the same")


def allocations(headend):
    """The stream's memory in zebra, as {type: count}."""
    found = re.findall(r"^SR Policy stream (.*?) *: +(\d+)", headend.zebra.command("show memory"),
                       re.M)
    return {name: int(count) for name, count in found if int(count)}


def test_without_a_listener_nothing_is_kept_and_the_log_says_why(headend, controller):
    announce_policy(controller, 100)
    send_routes(controller, hosts(range(10)), 100)
    until(lambda: len(steered(headend)) == 10)
    assert headend.zebra.json("show zebra sr-policy stream json") == {"state": "off"}
    assert not allocations(headend)

    headend.zebra.configure(f"{COMMAND} port 2631")
    until(lambda: "Connection refused" in headend.zebra.command("show zebra sr-policy stream"))
    assert not allocations(headend)
    headend.zebra.configure("no zebra sr-policy stream")
    code = re.search(r"\[EC (\d+)\] SR Policy: no stream to 127.0.0.1 port 2631",
                     headend.zebra.log())
    assert "listener runs" in headend.vtysh(f"show error {code[1]}")
    with pytest.raises(Refused, match="link-local"):
        headend.zebra.configure("zebra sr-policy stream address fe80::1")


def test_a_stuck_listener_delays_nothing_and_the_queue_stays_within_the_state(
        headend, controller, listener):
    announce_policy(controller, 100)
    announce_policy(controller, 200)
    with listener.stuck():
        send_routes(controller, hosts(range(MANY)), 100)
        until(lambda: len(steered(headend)) == MANY)
        first = expect(listener.status, {"state": "behind", "routes": MANY})
        assert first["queued"] > MANY / 2

        # Routes and policies that come and go unseen leave nothing behind.
        for round_ in range(1, 4):
            passing = hosts(range(round_ * MANY, round_ * MANY + 5000))
            announce_policy(controller, 1000 + round_)
            send_routes(controller, passing, 1000 + round_)
            expect(listener.status, {"routes": MANY + 5000})
            send_routes(controller, passing)
            controller.withdraw(1000 + round_, NEXT_HOP)
            expect(listener.status, {"routes": MANY, "objects": first["objects"]})
        assert allocations(headend) == {"route": MANY, "object": first["objects"]}
        send_routes(controller, hosts(range(1000)), 200)
        until(lambda: len(set(steered(headend).values())) == 2)
    agree(headend, listener, hosts(range(MANY)))
    assert listener.status()["messages"] < MANY + 1100

    # The replay takes many turns of the event loop, and routes change meanwhile.
    listener.kill()
    listener.start()
    expect(listener.status, {"connections": 2})
    send_routes(controller, hosts(range(0, MANY, 10)))
    agree(headend, listener, hosts(number for number in range(MANY) if number % 10))


def test_random_changes_end_in_the_kernels_state(headend, controller, listener):
    choose = random.Random(73)
    colors, routes = set(), {}
    for step in range(400):
        color, prefixes = choose.randrange(1, 6), hosts(choose.sample(range(200), 20))
        action = choose.randrange(5)
        if action == 0:
            announce_policy(controller, color)
            colors.add(color)
        elif action == 1:
            controller.withdraw(color, NEXT_HOP)
            colors.discard(color)
        else:
            send_routes(controller, prefixes, None if action == 2 else color)
            routes.update(dict.fromkeys(prefixes, None if action == 2 else color))
        if step % 20 == 19:
            agree(headend, listener, [prefix for prefix in routes if routes[prefix] in colors])
            listener.expect(policies=[{}] * len(colors))


def test_a_restart_leaves_the_listener_what_it_leaves_the_kernel(headend, controller, listener):
    announce_policy(controller, 100)
    send_routes(controller, hosts(range(10)), 100)
    agree(headend, listener, hosts(range(10)))
    headend.vtysh("write memory")

    before = streamed(listener)
    headend.zebra.kill()
    headend.zebra.start("--graceful_restart", "3600")
    headend.start()
    expect(listener.status, {"state": "replaying", "routes": 10, "queued": 0})
    assert streamed(listener) == before

    headend.zebra.stop()
    listener.expect(policies=[], groups=[], routes=[])
    headend.start()
    agree(headend, listener, hosts(range(10)))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_googles_protobuf_reads_the_frames_and_joins_a_long_message(headend, tmp_path):
    assert not protoc.main(["", f"-I{SCHEMA.parent}", f"--python_out={tmp_path}", str(SCHEMA)])
    sys.path.append(str(tmp_path))
    from sr_policy_stream_pb2 import Message

    def read(stream):
        version, kind, length = struct.unpack("!BBH", stream.read(4))
        assert (version, kind) == (1, 2)
        return Message.FromString(stream.read(length - 4))

    rules = "".join(f"rule {n} interface a-long-name-{n % 10} source 2001:db8:{n}::/48 destination "
                    f"2001:db8::/32 protocol udp source-port 1000 2000 destination-port {n} dscp 0 "
                    "forwarding-class 2\n" for n in range(1, 1001))
    headend.configure(f"segment-routing\ntraffic-eng\nforwarding-class-map\n{rules}")
    with Listener(headend) as listener:
        listener.expect(settings={"rules": [{"dscps": {"first": 0, "last": 0}}] * 1000})

    with headend.socket(socket.AF_INET6) as server:
        server.settimeout(TIMEOUT)
        server.bind(("::1", 2630))
        server.listen()
        headend.zebra.configure("zebra sr-policy stream address ::1")
        with server.accept()[0] as connection, connection.makefile("rb") as stream:
            connection.settimeout(TIMEOUT)
            start, first, last, end = (read(stream) for _ in range(4))
    headend.zebra.configure("no zebra sr-policy stream")
    headend.traffic_eng("no forwarding-class-map")

    assert start.replay_start.version == 1 and end.HasField("replay_end")
    assert (first.fragment.last, last.fragment.last) == (False, True)
    settings = Message.FromString(first.fragment.data + last.fragment.data).settings
    assert list(settings.dscp_classes) == [dscp >> 3 for dscp in range(64)]
    assert [rule.destination_ports.last for rule in settings.rules] == list(range(1, 1001))
    source = settings.rules[-1].source
    assert ip_network((source.address, source.length)) == ip_network("2001:db8:1000::/48")
