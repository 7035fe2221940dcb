# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""SAFI 73 in BMP (RFC 7854, RFC 9069) and in MRT table dumps (RFC 6396)."""

import socket
import threading
from contextlib import suppress
from struct import pack, unpack_from

import pytest

from lib.srpolicy import report, wire
from lib.srpolicy.plan import CONTROL, ENDPOINT, ENDPOINT_V4, HEADEND_ID
from lib.srpolicy.poll import TIMEOUT, expect, until
from lib.srpolicy.received import Update
from lib.srpolicy.vty import Refused

from .rig import AFIS, LIST

PORT = 1790
VIEWS = ("pre-policy", "post-policy", "loc-rib")
MONITOR = [f"bmp monitor {afi} sr-policy {view}" for afi in AFIS for view in VIEWS]
ROUTE_MONITORING, LOC_RIB, POST_POLICY = 0, 3, 0x40
STATES = report.state(report.POLICY_STATE) + report.state(report.PATH_STATE, "SV")


class Collector:
    """messages: all that came. views: for each, {color: the value of attribute 23}."""

    def __init__(self, rig):
        self.messages, self.views = [], {view: {} for view in VIEWS}
        with rig.controller.socket() as listener:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind((CONTROL.ipv4(2), PORT))
            listener.listen()
            listener.settimeout(TIMEOUT)
            rig.configure("bmp targets T", *MONITOR,
                          f"bmp connect {CONTROL.ipv4(2)} port {PORT} min-retry 100 max-retry 100")
            threading.Thread(target=self._read, args=listener.accept()[:1], daemon=True).start()

    def _read(self, connection):
        with suppress(OSError), connection, connection.makefile("rb") as stream:
            while header := stream.read(6):
                body = stream.read(int.from_bytes(header[1:5]) - 6)
                self.messages.append(header + body)
                if header[5] == ROUTE_MONITORING:
                    self._note(body[0], body[1], Update(body[42 + 19:]))

    def _note(self, peer_type, flags, update):
        view = self.views[VIEWS[2 if peer_type == LOC_RIB else bool(flags & POST_POLICY)]]
        for nlri in update.withdrawn:
            view.pop(nlri.color, None)
        view.update({nlri.color: update.tunnel for nlri in update.announced})

    def expect(self, view, wanted):
        until(lambda: self.views[view] == wanted, f"{view} to have {list(wanted)}")


@pytest.fixture(scope="module")
def module(shared_rig):
    shared_rig.bgpd.options = ["-M", "bmp"]
    shared_rig.headend.restart("bgpd")
    yield
    shared_rig.bgpd.options = []
    shared_rig.headend.restart("bgpd")


@pytest.fixture
def monitored(module, rig):
    line = "neighbor CONTROLLERS soft-reconfiguration inbound"
    with rig.configured(line, family="ipv4"), rig.configured(line, family="ipv6"):
        yield rig
        rig.configure("no bmp targets T")


def test_collector_gets_the_table_and_its_changes_in_each_view(monitored):
    rig, good, empty = monitored, wire.tunnel(LIST), wire.tunnel(wire.preference(1))
    with rig.speaker(rig.spare()) as speaker:
        speaker.announce(100, LIST)
        speaker.announce(200, LIST, endpoint=ENDPOINT_V4)
        speaker.announce(300, value=empty)
        rig.settle(speaker)
        collector = Collector(rig)
        accepted = {100: good, 200: good}
        for view in VIEWS:
            collector.expect(view, accepted | ({300: empty} if view == "pre-policy" else {}))

        speaker.announce(300, STATES, targets=[], attributes=wire.communities(wire.NO_ADVERTISE))
        speaker.announce(100, wire.preference(7), LIST)
        speaker.withdraw(200, ENDPOINT_V4)
        for view in VIEWS:
            collector.expect(view, {100: wire.tunnel(wire.preference(7), LIST),
                                    300: wire.tunnel(STATES)})
    collector.expect("loc-rib", {})


def test_local_rib_has_what_we_originate(monitored):
    collector = Collector(monitored)
    policy = "policy color 7 endpoint 2001:db8::7 headend 192.0.2.7"
    monitored.headend.traffic_eng(
        f"{policy}\ncandidate-path preference 1 name both composite\nconstituent color 8")
    expect(lambda: list(collector.views["loc-rib"]), [7])
    monitored.headend.traffic_eng(f"no {policy}")
    collector.expect("loc-rib", {})


def test_tshark_reads_the_stream(monitored, tmp_path):
    collector = Collector(monitored)
    monitored.sender.announce(400, wire.preference(9), LIST, endpoint=ENDPOINT_V4)
    until(lambda: all(400 in view for view in collector.views.values()))
    dump, capture = tmp_path / "bmp.txt", tmp_path / "bmp.pcap"
    dump.write_text("".join(f"000000 {message.hex(' ')}\n" for message in list(collector.messages)))
    monitored.controller.run("text2pcap", "-q", "-T", f"40000,{PORT}", dump, capture)
    fields = ("bmp.peer.type", "bgp.sr_policy_nlri_policy_color",
              "bgp.sr_policy_nlri_endpoint_ipv4",
              "bgp.update.encaps_tunnel_tlv_subtlv.pref.preference")
    output = monitored.controller.run(
        "tshark", "-r", capture, "-d", f"tcp.port=={PORT},bmp", "-Y", fields[-1], "-T", "fields",
        *(f"-e{field}" for field in fields))
    assert {line for line in output.splitlines() if "\t" in line} == {
        f"{peer_type}\t{400:08x}\t{ENDPOINT_V4}\t{9:08x}" for peer_type in (0, LOC_RIB)}


def test_route_that_fills_an_extended_message_does_not_end_bgpd(monitored):
    def update(length):
        return monitored.sender.policy_update(500, wire.name("n" * length), LIST)

    collector = Collector(monitored)
    monitored.sender.send(update(65535 - len(update(300)) + 300))
    monitored.sender.announce(600, LIST)
    for view in VIEWS:
        collector.expect(view, {600: wire.tunnel(LIST)})
    assert "does not fit an UPDATE" in monitored.bgpd.log()


def test_monitors_are_saved_and_need_an_ip_family(monitored):
    monitored.configure("bmp targets T", *MONITOR, f"no {MONITOR[0]}")
    saved = monitored.headend.vtysh("show running-config")
    assert [line for line in MONITOR if line in saved] == MONITOR[1:]
    with pytest.raises(Refused, match="no family l2vpn sr-policy"):
        monitored.configure("bmp targets T", "bmp monitor l2vpn sr-policy loc-rib")


def generic_records(data):
    """{(subtype, AFI, NLRI): (peer index, attributes)} of an MRT file."""
    found = {}
    while data:
        kind, subtype, length = unpack_from("!4xHHI", data)
        body, data = data[12:12 + length], data[12 + length:]
        if kind == 13 and subtype in (6, 12):
            afi, safi = unpack_from("!4xHB", body)
            start = 7 + 4 * (subtype == 12)
            end = start + 1 + body[start] // 8
            count, peer, size = unpack_from("!HH4xH", body, end)
            assert (safi, count, size) == (73, 1, len(body) - end - 10)
            found[subtype, afi, body[7:end]] = peer, attributes_of(body[end + 10:])
    return found


def attributes_of(data):
    found = {}
    while data:
        start = 4 if data[0] & wire.EXTENDED_LENGTH else 3
        end = start + int.from_bytes(data[2:start])
        found[data[1]], data = data[start:end], data[end:]
    return found


def test_mrt_dump_has_each_path(rig):
    large, path = wire.tunnel(wire.name("n" * 9000), LIST), rig.headend.logdir / "routes.mrt"
    with rig.speaker(rig.spare(), capabilities=[wire.add_path(wire.IPV6_SR_POLICY)]) as speaker:
        rig.sender.announce(100, value=large)
        rig.sender.announce(200, LIST, endpoint=ENDPOINT_V4)
        speaker.announce(100, LIST, path_id=77)
        expect(lambda: len(rig.all_paths()) + len(rig.all_paths("ipv4")), 3)
        rig.bgpd.configure(f"dump bgp routes-mrt {path}")
        until(path.exists)
        rig.bgpd.configure("no dump bgp routes-mrt")
    records = generic_records(path.read_bytes())
    wanted = {(6, 2, wire.policy_nlri(100, ENDPOINT)): (rig.sender, large),
              (6, 1, wire.policy_nlri(200, ENDPOINT_V4)): (rig.sender, wire.tunnel(LIST)),
              (12, 2, pack("!I", 77) + wire.policy_nlri(100, ENDPOINT)):
              (speaker, wire.tunnel(LIST))}
    assert records.keys() == wanted.keys() and len({peer for peer, _ in records.values()}) == 2
    for key, (sender, value) in wanted.items():
        attributes = records[key][1]
        assert attributes[wire.TUNNEL_ENCAPSULATION] == value
        assert attributes[wire.MP_REACH] == b"\x10" + wire.packed(sender.address)
        assert attributes[wire.EXTENDED_COMMUNITIES] == wire.route_target(HEADEND_ID)
