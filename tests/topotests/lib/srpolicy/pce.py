# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Just enough of a PCE to initiate an SR-MPLS path (RFC 5440, 8281 and 8664)."""

import socket
from struct import pack

from .plan import CONTROL
from .poll import TIMEOUT
from .wire import packed

PORT = 4189
OPEN, KEEPALIVE, REQUEST, REPLY, ERROR, REPORT, UPDATE, INITIATE = 1, 2, 3, 4, 6, 10, 11, 12
# Under traffic-eng, for a PCE on the control link.
CONFIG = f"""\
pcep
 pce PCE
  address ip {CONTROL.ipv4(2)}
  source-address ip {CONTROL.ipv4(1)}
  pce-initiated
 exit
 pcc
  peer PCE
 exit
exit
"""


def tlv(kind, value):
    return pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def pcep_object(kind, body, subtype=1):
    return pack("!BBH", kind, subtype << 4, 4 + len(body)) + body


def request(number, remove=False):
    return pcep_object(33, pack("!II", remove, number) + tlv(28, pack("!I", 1)))


def explicit_route(labels):
    return pcep_object(7, b"".join(pack("!BBHI", 36, 8, 0x009, label << 12) for label in labels))


class Pce:
    def __init__(self, namespace, address):
        self.listener = namespace.socket()
        self.listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.listener.settimeout(TIMEOUT)
        self.listener.bind((address, PORT))
        self.listener.listen()
        self.session = self.stream = None

    def close(self):
        for each in filter(None, (self.stream, self.session, self.listener)):
            each.close()

    def send(self, kind, body=b""):
        self.session.sendall(pack("!BBH", 0x20, kind, 4 + len(body)) + body)

    def wait_for(self, kind):
        while len(header := self.stream.read(4)) == 4:
            body = self.stream.read(int.from_bytes(header[2:]) - 4)
            if header[1] == kind:
                return body
        raise AssertionError("the PCC ended the session")

    def accept(self):
        """Opens the session, and waits for the PCC's state."""
        self.session, (self.client, _) = self.listener.accept()
        self.session.settimeout(TIMEOUT)
        self.session.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.stream = self.session.makefile("rb")
        stateful = tlv(16, pack("!I", 5))
        segment_routing = tlv(34, pack("!IB3x", 1, 1) + tlv(26, bytes(4)))
        self.wait_for(OPEN)
        self.send(OPEN, pcep_object(1, bytes([0x20, 60, 240, 1]) + stateful + segment_routing))
        self.send(KEEPALIVE)
        self.wait_for(REPORT)

    def initiate(self, name, color, endpoint, labels, binding_label=None):
        """The color may be None. Returns the PCC's identifier for the path."""
        # pathd takes the binding label and the color in this vendor's encoding.
        binding = tlv(65505, pack("!HI", 0, binding_label << 12)) if binding_label else b""
        self.send(INITIATE, b"".join([
            request(1),
            pcep_object(32, pack("!I", 0x009) + tlv(17, name.encode()) + binding),
            pcep_object(4, packed(self.client) + packed(endpoint)),
            explicit_route(labels),
            pcep_object(34, pack("!III", 9, 0x00010004, color)) if color else b""]))
        return self.report(name) >> 12

    def await_request(self):
        self.wait_for(REQUEST)

    def reply(self, asked, labels):
        """Answers the body of a request, which starts with its parameters."""
        self.send(REPLY, asked[:int.from_bytes(asked[2:4])] + explicit_route(labels))

    def report(self, name):
        """Waits for that path's next report, and returns its LSP object's identifier and flags."""
        while name.encode() not in (report := self.wait_for(REPORT)):
            pass
        while report[0] != 32:
            report = report[int.from_bytes(report[2:4]):]
        return int.from_bytes(report[4:8])

    def remove(self, identifier):
        self.send(INITIATE, request(2, True) + pcep_object(32, pack("!I", identifier << 12 | 1)))
