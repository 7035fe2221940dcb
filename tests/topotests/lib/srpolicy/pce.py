# SPDX-License-Identifier: GPL-2.0-or-later
"""Just enough of a PCE to initiate an SR-MPLS path (RFC 5440, 8281 and 8664)."""

import socket
from struct import pack

from .poll import TIMEOUT
from .wire import packed

PORT = 4189
OPEN, KEEPALIVE, REPORT, INITIATE = 1, 2, 10, 12


def _tlv(kind, value):
    return pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def _object(kind, body):
    return pack("!BBH", kind, 0x10, 4 + len(body)) + body


def _request(number, remove=False):
    return _object(33, pack("!II", remove, number) + _tlv(28, pack("!I", 1)))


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

    def _send(self, kind, body=b""):
        self.session.sendall(pack("!BBH", 0x20, kind, 4 + len(body)) + body)

    def _wait_for(self, kind):
        while len(header := self.stream.read(4)) == 4:
            body = self.stream.read(int.from_bytes(header[2:]) - 4)
            if header[1] == kind:
                return body
        raise AssertionError("the PCC ended the session")

    def accept(self):
        """Opens the session, and waits for the PCC's state."""
        self.session, (self.client, _) = self.listener.accept()
        self.session.settimeout(TIMEOUT)
        self.stream = self.session.makefile("rb")
        stateful = _tlv(16, pack("!I", 5))
        segment_routing = _tlv(34, pack("!IB3x", 1, 1) + _tlv(26, bytes(4)))
        self._wait_for(OPEN)
        self._send(OPEN, _object(1, bytes([0x20, 60, 240, 1]) + stateful + segment_routing))
        self._send(KEEPALIVE)
        self._wait_for(REPORT)

    def initiate(self, name, color, endpoint, labels):
        """Returns the PCC's identifier for the path."""
        hops = b"".join(pack("!BBHI", 36, 8, 0x009, label << 12) for label in labels)
        self._send(INITIATE, b"".join([
            _request(1),
            _object(32, pack("!I", 0x009) + _tlv(17, name.encode())),
            _object(4, packed(self.client) + packed(endpoint)),
            _object(7, hops),
            # pathd takes the colour from this vendor's object.
            _object(34, pack("!III", 9, 0x00010004, color))]))
        report = self._wait_for(REPORT)
        while report[0] != 32:
            report = report[int.from_bytes(report[2:4]):]
        return int.from_bytes(report[4:8]) >> 12

    def remove(self, identifier):
        self._send(INITIATE, _request(2, True) + _object(32, pack("!I", identifier << 12 | 1)))
