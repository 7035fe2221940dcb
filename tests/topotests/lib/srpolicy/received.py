# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Takes apart what a speaker receives."""

from collections import namedtuple
from ipaddress import ip_address
from struct import unpack_from

from . import wire

Nlri = namedtuple("Nlri", "color endpoint distinguisher path_id", defaults=(1, None))


def sub_tlvs(data):
    """A list of (type, value)."""
    found = []
    while data:
        start = 3 if data[0] >= 128 else 2
        end = start + int.from_bytes(data[1:start])
        assert end <= len(data), f"sub-TLV {data[0]} overruns its container"
        found.append((data[0], data[start:end]))
        data = data[end:]
    return found


def _policy_nlris(data, with_path_ids):
    found = []
    while data:
        path_id = None
        if with_path_ids:
            path_id, data = int.from_bytes(data[:4]), data[4:]
        end = 1 + data[0] // 8
        distinguisher, color = unpack_from("!II", data, 1)
        found.append(Nlri(color, str(ip_address(data[9:end])), distinguisher, path_id))
        data = data[end:]
    return found


class Update:
    """attributes and flags go by type; announced and withdrawn list the SAFI 73 NLRI."""

    def __init__(self, body, add_path_families=()):
        self.message = wire.message(2, body)
        self.attributes, self.flags = {}, {}
        self.announced, self.withdrawn = [], []
        self.family, self.next_hop = wire.IPV4_UNICAST, None

        start = 4 + int.from_bytes(body[:2])
        data = body[start:start + int.from_bytes(body[start - 2:start])]
        while data:
            start = 4 if data[0] & wire.EXTENDED_LENGTH else 3
            end = start + int.from_bytes(data[2:start])
            self.flags[data[1]], self.attributes[data[1]] = data[0], data[start:end]
            data = data[end:]

        if reach := self.attributes.get(wire.MP_REACH):
            self.family, self.next_hop = unpack_from("!HB", reach), reach[4:4 + reach[3]]
            if self.family[1] == 73:
                self.announced = _policy_nlris(reach[5 + reach[3]:],
                                               self.family in add_path_families)
        if unreach := self.attributes.get(wire.MP_UNREACH):
            self.family = unpack_from("!HB", unreach)
            if self.family[1] == 73:
                self.withdrawn = _policy_nlris(unreach[3:], self.family in add_path_families)
        self.end_of_rib = body == bytes(4) or (len(self.attributes) == 1
                                               and len(unreach or b"") == 3)

    @property
    def tunnel(self):
        """The value of attribute 23, or None."""
        return self.attributes.get(wire.TUNNEL_ENCAPSULATION)

    @property
    def sub_tlvs(self):
        return sub_tlvs(self.tunnel[4:])
