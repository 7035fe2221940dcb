# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Long views are made as their reader takes them, and the daemon works on meanwhile."""

import json
import socket
from contextlib import contextmanager

import pytest
from lib.srpolicy.poll import TIMEOUT, expect
from lib.srpolicy.vty import END_OF_REPLY

from .rig import LIST

# Their detail is larger than any socket's buffer.
COLORS = list(range(1, 30_001))
VIEWS = {
    "pathd": ("show sr-te policy detail json",
              lambda view: [policy["color"] for policy in view["policies"]]),
    "bgpd": ("show bgp ipv6 sr-policy detail json",
             lambda view: [paths[0]["color"] for paths in view["routes"].values()]),
}


def expect_policies(rig, count):
    expect(lambda: rig.headend.pathd.json("show sr-te policy summary json")["policies"], count)


@pytest.fixture
def controller(rig):
    with rig.speaker(rig.spare()) as speaker:
        speaker.send(*(speaker.policy_update(color, LIST) for color in COLORS))
        expect_policies(rig, len(COLORS))
        yield speaker
    expect_policies(rig, 0)


@contextmanager
def stalled_reader(daemon, command):
    """A client whose answer has begun, and that does not read it."""
    with socket.socket(socket.AF_UNIX) as client:
        client.settimeout(TIMEOUT)
        client.connect(daemon.path)
        client.sendall(command.encode() + b"\0")
        assert client.recv(1, socket.MSG_PEEK)
        yield client


def read_answer(client):
    reply = bytearray()
    while reply[-4:-1] != END_OF_REPLY:
        data = client.recv(1 << 20)
        assert data
        reply += data
    assert reply[-1] == 0
    return reply[:-4].decode()


def test_a_long_view_is_whole_and_outlives_other_readers(rig, controller):
    for name, (command, colors_of) in VIEWS.items():
        daemon = rig.headend.daemons[name]
        with stalled_reader(daemon, command):
            pass
        assert sorted(colors_of(daemon.json(command))) == COLORS

    table = rig.headend.vtysh("show sr-te policy", "show bgp ipv6 sr-policy")
    assert table.count(" Inactive ") == table.count(" usable") == len(COLORS)
    nested = rig.bgpd.json("show bgp vrf all ipv6 sr-policy detail json")
    assert nested["default"]["totalRoutes"] == len(COLORS)


def test_paths_may_go_while_a_reader_stalls(rig, controller):
    with (stalled_reader(rig.headend.pathd, VIEWS["pathd"][0]) as policies,
          stalled_reader(rig.bgpd, VIEWS["bgpd"][0]) as routes):
        controller.close()
        expect_policies(rig, 0)
        expect(rig.colors, [])
        for client, (_, colors_of) in zip((policies, routes), VIEWS.values()):
            shown = colors_of(json.loads(read_answer(client)))
            assert 0 < len(shown) == len(set(shown)) < len(COLORS)
            client.sendall(b"show version\0")
            assert "FRRouting" in read_answer(client)
