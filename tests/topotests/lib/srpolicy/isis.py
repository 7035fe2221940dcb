# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Just enough of a level-2 IS-IS neighbour to fill a TE database (RFC 5305, 8667 and 9352).

isisd itself advertises no link identifiers, which segments of types E, G and J name.
"""

import socket
from ipaddress import ip_network
from struct import pack

from .wire import packed

SYSTEM_ID, FAR_SYSTEM_ID = bytes(5) + b"\2", bytes(5) + b"\3"
ALL_ROUTERS = bytes.fromhex("09002b000005")
HELLO, LSP = 17, 20
SRGB = 16000
END, END_X = 1, 5


def _tlv(kind, value):
    return bytes([kind, len(value)]) + value


def _counted(value):
    return bytes([len(value)]) + value


def node_address(address, label):
    """A host prefix with a node SID."""
    sid = _counted(_tlv(3, pack("!BBI", 0x40, 0, label - SRGB)))
    if ":" in address:
        return _tlv(236, pack("!IBB", 10, 0x20, 128) + packed(address) + sid)
    return _tlv(135, pack("!IB", 10, 0x40 | 32) + packed(address) + sid)


def locator(prefix, end_sid):
    network = ip_network(prefix)
    return _tlv(27, pack("!HIBBB", 0, 10, 0, 0, network.prefixlen)
                + network.network_address.packed[:network.prefixlen // 8]
                + _counted(_tlv(5, pack("!BH", 0, END) + packed(end_sid) + b"\0")))


def link(ends, ipv4_label, ipv6_label, end_x_sid):
    """Its ends are pairs of link identifiers, of IPv4 addresses or of IPv6 addresses."""
    parts = []
    for local, remote in ends:
        if isinstance(local, int):
            parts.append(_tlv(4, pack("!II", local, remote)))
        else:
            kinds = (12, 13) if ":" in local else (6, 8)
            parts += [_tlv(kind, packed(end)) for kind, end in zip(kinds, (local, remote))]
    parts += [_tlv(31, bytes([flags, 0]) + label.to_bytes(3))
              for flags, label in ((0x30, ipv4_label), (0xB0, ipv6_label))]
    parts.append(_tlv(43, pack("!3xH", END_X) + packed(end_x_sid) + b"\0"))
    return _tlv(22, FAR_SYSTEM_ID + b"\0" + (10).to_bytes(3) + _counted(b"".join(parts)))


def te_link(system_id, metric, te_metric, delay, end_x_sid):
    parts = (_tlv(18, te_metric.to_bytes(3)) + _tlv(33, pack("!I", delay))
             + _tlv(43, pack("!3xH", END_X) + packed(end_x_sid) + b"\0"))
    return _tlv(22, system_id + b"\0" + metric.to_bytes(3) + _counted(parts))


def _with_checksum(data, offset):
    """Fletcher's, as in RFC 905 annex B."""
    first = second = 0
    for byte in data:
        first = (first + byte) % 255
        second = (second + first) % 255
    x = ((len(data) - offset - 1) * first - second) % 255 or 255
    y = (-first - x) % 255 or 255
    return data[:offset] + bytes([x, y]) + data[offset + 2:]


class IsisNeighbour:
    def __init__(self, namespace, device, address):
        self._socket = namespace.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self._socket.bind((device, 0))
        self._address, self._sequence = address, 0
        self._common = _tlv(1, _counted(bytes.fromhex("490000"))) + _tlv(129, b"\xcc\x8e")

    def close(self):
        self._socket.close()

    def _send(self, kind, header_length, body):
        pdu = b"\xfe\xfe\x03" + bytes([0x83, header_length, 1, 0, kind, 1, 0, 0]) + body
        self._socket.send(ALL_ROUTERS + self._socket.getsockname()[4] + pack("!H", len(pdu)) + pdu)

    def advertise(self, *tlvs):
        """Says hello, and floods an LSP. Nothing is sent again, so repeat it until it shows."""
        hello = self._common + _tlv(132, packed(self._address))
        self._send(HELLO, 20, b"\2" + SYSTEM_ID + pack("!HHB", 600, 20 + len(hello), 0) + hello)

        srgb = _tlv(2, b"\xc0" + (100).to_bytes(3) + _tlv(1, SRGB.to_bytes(3)))
        self.flood(SYSTEM_ID, _tlv(242, packed(self._address) + b"\0" + srgb), *tlvs)

    def flood(self, system_id, *tlvs):
        """Sends an LSP, which may be that of a router behind this one."""
        self._sequence += 1
        contents = self._common + b"".join(tlvs)
        self._send(LSP, 27, pack("!HH", 27 + len(contents), 1200) + _with_checksum(
            system_id + pack("!2xI2xB", self._sequence, 3) + contents, 12))
