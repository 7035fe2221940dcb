# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""STAMP's packets, and how ping behaves at vtysh. The controller stands in for the network."""

import os
import select
import signal
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from struct import pack, unpack_from

import pytest
from lib.srpolicy import oam, report, wire
from lib.srpolicy.namespace import run
from lib.srpolicy.oam import STAMP_PORT
from lib.srpolicy.plan import ASN, CONTROL
from lib.srpolicy.poll import TIMEOUT, expect, until
from lib.srpolicy.probe import ETH_P_IPV6
from lib.srpolicy.vty import Refused, Vty

PEER = CONTROL.ipv6(2)
# A list whose SID is its endpoint needs no SRH, and so no SRv6 in the kernel.
POLICY = f"""\
segment-list PEER
 index 1 srv6-sid {PEER}
exit
policy color 1 endpoint {PEER}
 candidate-path preference 1 name peer explicit segment-list PEER
"""
PING = f"ping sr-te color 1 endpoint {PEER}"
NTP_EPOCH = 2208988800
PADDING, DESTINATION_NODE, RETURN_PATH = 1, 9, 10
UNRECOGNIZED, MALFORMED = 0x80, 0x40


@pytest.fixture
def headend(net):
    until(lambda: net.headend.pathd.json("show sr-te delay json")["bfddConnected"], "bfdd")
    net.headend.traffic_eng(POLICY)
    until(lambda: net.headend.policy(1))
    return net.headend


def request(sequence=7, tlvs=b""):
    return pack("!IQHH28x", sequence, 0x1122334455667788, 0x8001, 4711) + tlvs


def tlv(flags, kind, value):
    return pack("!BBH", flags, kind, len(value)) + value


@contextmanager
def sender(net, address, port=0):
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    with net.controller.socket(family, socket.SOCK_DGRAM) as udp:
        udp.bind(("", port))
        udp.connect((address, STAMP_PORT))
        udp.settimeout(TIMEOUT)
        yield udp


@pytest.fixture
def reflector(net):
    def listening():
        return f":{STAMP_PORT:04X} " in net.headend.run("cat", "/proc/net/udp6")

    with oam.stamp_reflector(net.headend):
        until(listening, "the reflector")
        yield
    expect(listening, False)


def dissect(tmp_path, packet, *fields):
    """What tshark makes of an IPv6 packet. It knows STAMP's layout as TWAMP's."""
    capture = tmp_path / "stamp.pcap"
    capture.write_bytes(pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)
                        + pack("<4I", 0, 0, len(packet), len(packet)) + packet)
    return run("tshark", "-r", str(capture), "-d", f"udp.port=={STAMP_PORT},twamp.test",
               "-o", "udp.check_checksum:TRUE", "-T", "fields",
               *(f"-e{field}" for field in fields)).splitlines()[-1].split("\t")


@contextmanager
def stamp_packets(net):
    """Yields a function that waits for the next IPv6 packet from or to STAMP's port."""
    def next_packet():
        deadline = time.monotonic() + TIMEOUT
        while time.monotonic() < deadline:
            packet = tap.recv(2048)
            if packet[6] == socket.IPPROTO_UDP and STAMP_PORT in unpack_from("!HH", packet, 40):
                return packet
        raise AssertionError("no STAMP packet came")

    with net.controller.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as tap:
        tap.bind(("headend", ETH_P_IPV6))
        tap.settimeout(TIMEOUT)
        yield next_packet


@pytest.mark.parametrize("address", [CONTROL.ipv6(1), CONTROL.ipv4(1)])
def test_a_reflection_has_the_requests_fields_size_and_tlvs(net, reflector, address):
    ours, other = wire.packed(address), wire.packed(PEER)
    tlvs = [(PADDING, bytes(300), 0), (DESTINATION_NODE, ours, 0),
            (DESTINATION_NODE, other, UNRECOGNIZED), (RETURN_PATH, bytes(8), UNRECOGNIZED),
            (DESTINATION_NODE, bytes(3), MALFORMED), (PADDING, b"", UNRECOGNIZED)]
    with sender(net, address) as udp:
        udp.setsockopt(*((socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS) if ":" in address
                         else (socket.IPPROTO_IP, socket.IP_TTL)), 33)
        before = int(time.time())
        udp.send(request(7, b"".join(tlv(UNRECOGNIZED, kind, value) for kind, value, _ in tlvs)))
        reply = udp.recv(2048)
    sequence, sent, error, session, received = unpack_from("!IQHHQ", reply)
    assert (sequence, session, error & 0x4000) == (7, 4711, 0) and error & 0xFF
    assert before + NTP_EPOCH << 32 <= received <= sent
    assert reply[24:44] == request()[:14] + bytes([0, 0, 33, 0, 0, 0])
    assert reply[44:] == b"".join(tlv(flags, kind, value) for kind, value, flags in tlvs)


def test_tshark_reads_a_reflection_and_a_request(net, headend, reflector, tmp_path):
    with stamp_packets(net) as next_packet, sender(net, CONTROL.ipv6(1)) as udp:
        udp.send(request())
        assert dissect(tmp_path, next_packet(), "twamp.test.seq_number",
                       "twamp.test.sender_seq_number", "twamp.test.sender_ttl") == ["7", "7", "64"]
        headend.traffic_eng("delay-measurement interval 100")
        packet = next_packet()
    fields = ("udp.length", "udp.checksum.status", "twamp.test.seq_number", "twamp.test.timestamp")
    *found, timestamp = dissect(tmp_path, packet, *fields)
    assert found == ["52", "1", "0"] and time.strftime(" %Y ", time.gmtime()) in timestamp
    assert packet[62:64] != bytes(2) and packet[64:] == bytes(28)


def test_the_reflector_amplifies_nothing_and_cannot_be_made_to_loop(net, reflector):
    address = CONTROL.ipv6(1)
    with sender(net, address, STAMP_PORT) as udp, sender(net, address, 123) as service:
        udp.send(request(1))
        reflection = udp.recv(2048)
        for refused in (request(2)[:43], reflection):
            udp.send(refused)
        service.send(request(3))
        # It works in order, so the last one's reply comes after any to those before.
        udp.send(request(4))
        assert udp.recv(2048)[:4] == pack("!I", 4)
        assert not select.select([service], [], [], 0)[0]


def test_a_flood_is_answered_at_a_limited_rate(net, reflector):
    with sender(net, CONTROL.ipv6(1)) as udp:
        udp.setblocking(False)
        replies, start = 0, time.monotonic()
        for sequence in range(30000):
            with suppress(BlockingIOError):
                udp.send(request(sequence))
                replies += bool(udp.recv(2048))
        assert 0 < replies <= 2000 * (time.monotonic() - start) + 501


@contextmanager
def slow_reflector(net, honest):
    """Holds each request for 50 ms. Unless it is honest, its timestamps do not say so."""
    def serve():
        while not done.is_set():
            with suppress(TimeoutError):
                data, origin = udp.recvfrom(2048)
                time.sleep(0.05)
                udp.sendto(data[:4] + pack("!QHHQ", (1 << 32) // 20 * honest, 1, 0, 0) + data[:14]
                           + bytes(6), origin)

    done = threading.Event()
    with net.controller.socket(socket.AF_INET6, socket.SOCK_DGRAM) as udp:
        udp.bind((PEER, STAMP_PORT))
        udp.settimeout(0.1)
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


def test_the_time_in_a_reflector_does_not_count(net, headend):
    with slow_reflector(net, honest=True):
        headend.traffic_eng("delay-measurement interval 100")
        until(lambda: 0 < sum(filter(None, oam.least_ms(headend))) < 50, "a round trip")


def test_a_slow_list_is_reported_down_and_stays_so_without_bfdd(net, headend):
    def lists():
        return (report.read(controller.path(1, PEER, 2**32 - 2)) or {}).get("lists")

    def reason():
        return headend.policy(1)["candidatePaths"][0]["segmentLists"][0].get("reason")

    headend.configure(f"router bgp {ASN}\naddress-family ipv6 sr-policy\n"
                      "neighbor CONTROLLERS state-report")
    with slow_reflector(net, honest=False), net.speaker() as controller:
        headend.traffic_eng("delay-bound 40000")
        expect(lists, [{"flags": "DV", "down": "U"}])
        headend.bfdd.kill()
        try:
            expect(lambda: oam.delays(headend), [{"boundState": "exceeded", "roundTripUs": None}])
            assert reason() == "delay-bound-exceeded"
            with pytest.raises(Refused, match="bfdd .* is not running"):
                headend.pathd.command(PING)
        finally:
            headend.bfdd.start()
        until(lambda: any(oam.least_ms(headend)), "figures from the new bfdd")
        headend.traffic_eng(f"policy color 1 endpoint {PEER}\ndelay-bound disable")
        expect(reason, None)


def test_a_neighbor_that_follows_the_srh_returns_a_ping_and_ends_a_trace(net, headend):
    switches = [f"ipv6/conf/{key}" for key in
                ("all/forwarding", "all/seg6_enabled", "headend/seg6_enabled")]
    net.controller.sysctl(dict.fromkeys(switches, 1))
    try:
        expect(lambda: oam.ping(headend, 1, PEER, "count 3"), [{"sent": 3, "received": 3}])
        expect(lambda: oam.ping(headend, 1, PEER, "count 1 size 1500"), [{"mtu": 1500 - 64}])
        expect(lambda: oam.traceroute(headend, 1, PEER),
               [{"hops": [{"address": PEER}], "complete": True}])
        headend.traffic_eng("liveness echo interval 100")
        expect(lambda: headend.pathd.json("show sr-te liveness json")["sessions"],
               [{"state": "up"}])
    finally:
        net.controller.sysctl(dict.fromkeys(switches, 0))


def read_until(process, text):
    output = b""
    while text.encode() not in output:
        assert select.select([process.stdout], [], [], TIMEOUT)[0], output
        output += (data := os.read(process.stdout.fileno(), 4096))
        assert data, output


def test_ping_prints_as_it_goes_and_ctrl_c_ends_it_with_a_summary(headend):
    with subprocess.Popen([*headend.enter, "vtysh", "-c", f"{PING} count 1000000 size 2000",
                           "-c", "show sr-te delay"], stdout=subprocess.PIPE) as vtysh:
        try:
            read_until(vtysh, "probe 1: too big for this router's link")
            assert headend.policy(1)
            vtysh.send_signal(signal.SIGINT)
            rest = vtysh.communicate(timeout=TIMEOUT)[0].decode()
        finally:
            vtysh.kill()
    assert "0 received, 100% loss\nNo list is measured" in rest and vtysh.returncode == 0


def test_a_run_ends_with_its_client_or_with_bfdd_and_there_is_a_limit_to_runs(headend):
    def refused():
        with suppress(Refused):
            return not headend.pathd.command(f"{PING} count 1 size 2000")
        return True

    with subprocess.Popen([*headend.enter, "vtysh", "-c", f"{PING} count 1000000"],
                          stdout=subprocess.PIPE) as vtysh:
        clients = [Vty(headend.pathd.path) for _ in range(15)]
        try:
            read_until(vtysh, "List 1")
            for client in clients:
                assert client.connect() and "List 1" in client.begin(f"{PING} count 1000000")
            assert refused()
            clients.pop().close()
            expect(refused, False)
            headend.bfdd.stop()
            headend.bfdd.start()
            assert b"% The connection to bfdd has ended" in vtysh.communicate(timeout=TIMEOUT)[0]
        finally:
            vtysh.kill()
            for client in clients:
                client.close()


@pytest.mark.parametrize("command, cause", [
    (f"ping sr-te color 2 endpoint {PEER}", "There is no policy"),
    (f"traceroute sr-te color 1 endpoint {PEER} candidate-path other", "no such candidate path"),
    (f"{PING} preference 2", "no such candidate path"),
])
def test_what_does_not_exist_is_named(headend, command, cause):
    with pytest.raises(Refused, match=cause):
        headend.pathd.command(command)


def test_a_reload_changes_a_bound_in_place(headend):
    headend.traffic_eng("delay-bound 1000\ndelay-measurement interval 100")
    config = headend.vtysh("show running-config no-header").replace(" 100", " 200")
    assert "no delay" not in headend.reload(config, "--test")
