# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""pathd never waits for zebra, and zebra refuses a daemon of another release."""

import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from struct import pack, unpack

import pytest
from lib.srpolicy import report, wire
from lib.srpolicy.plan import ASN, CONTROL, ENDPOINT
from lib.srpolicy.poll import TIMEOUT, expect, until
from lib.srpolicy.vty import Refused, Vty

ON_LINK = f"show sr-te steering {CONTROL.ipv4(2)}"
NO_ROUTE = "show sr-te steering 198.51.100.1"
ZEBRA, PATHD = 0, 2
UP, DOWN, WHOLE, QUERY = 0, 1, 2, 7


def test_a_stopped_zebra_suspends_one_question_and_its_late_answer_is_dropped(net):
    pathd = net.headend.pathd
    with closing(Vty(pathd.path)) as other, ThreadPoolExecutor() as pool:
        assert other.connect()
        with net.headend.zebra.stalled():
            question = pool.submit(other.command, f"{NO_ROUTE} dscp 1")
            until(lambda: f"{NO_ROUTE} dscp 1" in pathd.log())
            assert pathd.json("show sr-te policy summary json")["policies"] == 0
            assert not question.done()
            with pytest.raises(Refused, match="zebra has not answered"):
                question.result()
        for client in (other, pathd):
            assert client.json(f"{ON_LINK} json")["route"] == f"{CONTROL.ipv4(0)}/24"
            assert "route" not in client.json(f"{NO_ROUTE} json")


def test_a_client_may_leave_before_its_answer(net):
    pathd = net.headend.pathd
    with net.headend.zebra.stalled():
        with socket.socket(socket.AF_UNIX) as client:
            client.connect(pathd.path)
            client.sendall(f"{NO_ROUTE} dscp 2 | include route\0".encode())
            until(lambda: f"{NO_ROUTE} dscp 2" in pathd.log())
    assert net.headend.vtysh(f"{NO_ROUTE} | include route") == "There is no route.\n"


def test_steering_names_a_vrf_that_does_not_exist(net):
    with pytest.raises(Refused, match="There is no VRF nosuch"):
        net.headend.pathd.command(f"{NO_ROUTE} vrf nosuch")


def test_a_binding_label_is_configured_and_removed_while_zebra_is_stopped(net):
    policy = f"policy color 1 endpoint {ENDPOINT}\n"
    with net.headend.zebra.stalled():
        net.headend.traffic_eng(f"{policy}binding-sid 1111\nbinding-sid 1112")
        expect(lambda: net.headend.policy(1),
               {"bindingSids": [{"label": 1112, "reason": "binding-sid-pending"}]})
    with net.headend.entered():
        table = Path("/proc/sys/net/mpls/platform_labels")
        fits = table.exists() and int(table.read_text()) > 1112
    expect(lambda: net.headend.policy(1), {"bindingSids": [
        {"label": 1112, "reason": None if fits else "binding-sid-beyond-table"}]})
    with net.headend.zebra.stalled():
        net.headend.traffic_eng(f"no {policy}")
        expect(net.headend.policies, [])


def test_while_zebra_is_down_nothing_is_installed_or_reported(net):
    def state():
        return [(net.headend.policy(1) or {}).get("installed"),
                bool(report.read(controller.path(1)))]

    net.headend.configure(f"router bgp {ASN}\naddress-family ipv6 sr-policy\n"
                          "neighbor CONTROLLERS state-report")
    net.headend.vtysh("write memory")
    with net.speaker() as controller:
        controller.announce(1, wire.binding_sid(drop=True), wire.segment_list("2001:db8:dead::1"))
        expect(state, [True, True])
        net.headend.zebra.stop()
        try:
            expect(state, [False, False])
            with pytest.raises(Refused, match="zebra is not connected"):
                net.headend.pathd.command(NO_ROUTE)
        finally:
            net.headend.start()
        expect(state, [True, True])
    expect(net.headend.policies, [])


def zapi_command():
    header = (Path(__file__).resolve().parents[3] / "lib/zclient.h").read_text()
    commands = header.partition("} zebra_message_types_t")[0].rpartition("typedef enum {")[2]
    return re.findall(r"^\t(ZEBRA_\w+),", commands, re.M).index("ZEBRA_SR_POLICY_MESSAGE")


@pytest.mark.parametrize("said, version", [(b"", 1), (b"\xff", 255)])
def test_zebra_refuses_another_version_by_name_and_keeps_its_pathd(net, said, version):
    with socket.socket(socket.AF_UNIX) as client:
        client.settimeout(TIMEOUT)
        client.connect(f"{net.headend.root}/run/frr/zserv.api")
        client.sendall(pack("!HBBIHBB", 12 + len(said), 254, 6, 0, zapi_command(), PATHD, UP)
                       + said)
        assert unpack("!10xBBx", client.recv(100)) == (ZEBRA, DOWN)
    until(lambda: f"refusing pathd, whose channel has version {version} "
          in net.headend.zebra.log())
    assert "route" in net.headend.pathd.json(f"{ON_LINK} json")


def test_any_program_may_ask_how_an_address_is_steered(net):
    def ask(address):
        data = pack("!BBBHB4s", ZEBRA, QUERY, 0, 0, 4, socket.inet_aton(address))
        client.sendall(pack("!HBBIH", 10 + len(data), 254, 6, 0, zapi_command()) + data)
        answer = client.recv(1000)
        assert answer[10:12] == bytes([ZEBRA, WHOLE])
        return answer[12:]

    with socket.socket(socket.AF_UNIX) as client:
        client.settimeout(TIMEOUT)
        client.connect(f"{net.headend.root}/run/frr/zserv.api")
        assert socket.inet_aton(CONTROL.ipv4(0)) in ask(CONTROL.ipv4(2))
        assert socket.inet_aton(CONTROL.ipv4(0)) not in ask("198.51.100.1")
