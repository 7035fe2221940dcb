# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Reads candidate paths in BGP-LS, from RFC 9552 and 9857 and apart from the product's codec.

It is strict: a reserved bit, a stray octet or an unknown TLV fails the test. Flags are the RFC's
letters.
"""

import os
from collections import namedtuple
from ipaddress import ip_address
from struct import unpack

from . import wire

AVAILABLE = os.environ.get("SRPOLICY_FRR") == "10.7"
FAMILY = (16388, 71)
ATTRIBUTE, CANDIDATE_PATH = 29, 5
PCEP, BGP, CONFIGURATION = 1, 2, 3

Path = namedtuple("Path", "color endpoint origin originator discriminator headend identifier")

# What follows the SID, by segment type: an algorithm, a number, or an address of that many octets.
DESCRIPTORS = dict(A=["algorithm"], B=["algorithm"], C=["algorithm", 4], D=["algorithm", 16],
                   E=[4, "number"], F=[4, 4], G=[16, "number", 16, "number"], H=[16, 16],
                   I=["algorithm", 16], J=[16, "number", 16, "number"], K=[16, 16])


class Octets:
    def __init__(self, data):
        self.data = data

    def take(self, count):
        assert count <= len(self.data), "a field overruns its TLV"
        taken, self.data = self.data[:count], self.data[count:]
        return taken

    def number(self, count=4):
        return int.from_bytes(self.take(count))

    def reserved(self, count):
        assert not self.number(count), "a reserved field is set"

    def flags(self, letters, count=2):
        bits = f"{self.number(count):0{8 * count}b}"
        assert "1" not in bits[len(letters):], "an undefined flag is set"
        return "".join(letter for letter, bit in zip(letters, bits) if bit == "1")

    def address(self, count):
        return str(ip_address(self.take(count)))

    def label(self):
        label, rest = divmod(self.number(), 1 << 12)
        assert not rest, "a label has a traffic class or a TTL"
        return label

    def tlvs(self):
        """Each must have been read to its end when the next is asked for."""
        while self.data:
            kind, value = self.number(2), Octets(self.take(self.number(2)))
            yield kind, value
            assert not value.data, f"TLV {kind} is unknown, or too long"


def _path(nlri):
    assert nlri.number(1) == 9, "the protocol is not Segment Routing"
    identifier, parts = nlri.number(8), nlri.tlvs()
    kind, node = next(parts)
    assert kind == 256
    headend = tuple((kind, value.number() if kind in (512, 517) else value.address(4))
                    for kind, value in node.tlvs())
    kind, value = next(parts)
    assert kind == 554
    origin, flags = value.number(1), value.flags("EO", 1)
    value.reserved(2)
    endpoint, color = value.address(16 if "E" in flags else 4), value.number()
    originator = value.number(), value.address(16 if "O" in flags else 4)
    path = Path(color, endpoint, origin, originator, value.number(), headend, identifier)
    assert not list(parts)
    return path


def _structure(value, found):
    for kind, part in value.tlvs():
        if kind == 1250:
            found["behavior"] = part.number(2)
            part.take(2)
        elif kind == 1252:
            found["structure"] = tuple(part.take(4))
    return found


def _segment(value):
    letter = " ABCDEFGHIJK"[value.number(1)]
    value.reserved(1)
    flags = value.flags("SEVRA")
    sid = value.address(16) if letter in "BIJK" else value.label()
    fields = [value.number(1) if field == "algorithm" else value.number() if field == "number"
              else value.address(field) for field in DESCRIPTORS[letter]]
    return _structure(value, {"type": letter, "flags": flags, "sid": sid, "fields": fields})


def _metric(value, letters):
    kind, flags = value.number(1), value.flags(letters, 1)
    value.reserved(2 + 4)
    return kind, flags, value.number()


def _list(value):
    found = {"flags": value.flags("DECVRFATM"), "segments": [], "metrics": {}}
    value.reserved(2 + 4)
    found["weight"] = value.number()
    for kind, part in value.tlvs():
        if kind == 1206:
            found["segments"].append(_segment(part))
        elif kind == 1207:
            metric, flags, _ = _metric(part, "MABV")
            assert flags == "V"
            found["metrics"][metric] = part.number()
        elif kind == 1217:
            found["id"] = part.number()
    return found | {"sids": [segment["sid"] for segment in found["segments"]]}


def _constraints(value):
    found = {"flags": value.flags("DPUATSFH"), "metrics": []}
    value.reserved(2 + 4)
    for kind, part in value.tlvs():
        if kind == 1208:
            sizes = part.take(3)
            part.reserved(1)
            found["affinities"] = [[part.number() for _ in range(size)] for size in sizes]
        elif kind == 1210:
            (found["bandwidth"],) = unpack("!f", part.take(4))
        elif kind == 1215:
            found["metrics"].append(_metric(part, "OMAB"))
    return found


def state(attribute):
    found, seen = {"lists": [], "bindings": []}, set()
    for kind, value in Octets(attribute).tlvs():
        assert kind in (1205, 1212) or kind not in seen, f"TLV {kind} is repeated"
        seen.add(kind)
        if kind == 1201:
            flags = value.flags("DBULF")
            value.reserved(2)
            found["bindings"].append((flags, value.label(), value.label()))
        elif kind == 1212:
            flags = value.flags("BUF")
            value.reserved(2)
            found["bindings"].append((flags, value.address(16), value.address(16)))
            _structure(value, {})
        elif kind == 1202:
            found["priority"] = value.number(1)
            value.reserved(1)
            found["flags"], found["preference"] = value.flags("SABEVODCITU"), value.number()
        elif kind in (1203, 1213):
            found["name" if kind == 1203 else "policy_name"] = value.take(len(value.data))
        elif kind == 1204:
            found["constraints"] = _constraints(value)
        elif kind == 1205:
            found["lists"].append(_list(value))
    return found


def _nlris(data):
    return [(kind, value.take(len(value.data))) for kind, value in Octets(data).tlvs()]


def routes(speaker):
    """The BGP-LS routes that it holds, as {(type, value): Update}."""
    held = {}
    for update in list(speaker.updates):
        if update.family == FAMILY:
            for nlri in _nlris(update.attributes.get(wire.MP_UNREACH, b"")[3:]):
                held.pop(nlri, None)
            if reach := update.attributes.get(wire.MP_REACH):
                held.update(dict.fromkeys(_nlris(reach[5 + reach[3]:]), update))
    return held


def paths(speaker):
    """The candidate paths among them, as {Path: state}."""
    return {_path(Octets(value)): state(update.attributes[ATTRIBUTE])
            for (kind, value), update in routes(speaker).items() if kind == CANDIDATE_PATH}


def states(speaker, color):
    """Of a policy's paths, the most preferred first."""
    found = [(path, each) for path, each in paths(speaker).items() if path.color == color]
    found.sort(key=lambda entry: (entry[1]["preference"], entry[0].origin), reverse=True)
    return [each | path._asdict() for path, each in found]
