# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Encodes EVPN routes (RFC 7432, RFC 9136), and their service SIDs (RFC 9252)."""

from ipaddress import ip_address, ip_network
from struct import pack

from . import wire
from .plan import ASN, ENDPOINT

FAMILY = (25, 70)
TARGET = (ASN, 5)
IMPLICIT_NULL = 0x30
END_DT46 = 20
VXLAN = pack("!BBIH", 3, 12, 0, 8)


def router_mac(mac):
    return b"\6\3" + bytes.fromhex(mac.replace(":", ""))


def _route(kind, distinguisher, esi, rest):
    body = pack("!HHI", 0, ASN, distinguisher) + esi + bytes(4) + rest
    return bytes([kind, len(body)]) + body


def prefix_route(prefix, label=IMPLICIT_NULL, distinguisher=1, gateway=None, esi=bytes(10),
                 length=None):
    """label is the whole field of 24 bits."""
    network = ip_network(prefix)
    address = network.network_address.packed
    return _route(5, distinguisher, esi, bytes([length or network.prefixlen]) + address
                  + (wire.packed(gateway) if gateway else bytes(len(address))) + label.to_bytes(3))


def host_route(mac, address, vni):
    packed = wire.packed(address)
    return _route(2, 1, bytes(10), b"\x30" + router_mac(mac)[2:] + bytes([8 * len(packed)]) + packed
                  + 2 * vni.to_bytes(3))


def transposed(sid, length, offset):
    """The SID without those bits, and the label field that has them."""
    shift, number = 128 - offset - length, int(ip_address(sid))
    bits = number >> shift & (1 << length) - 1
    return str(ip_address(number ^ bits << shift)), bits << 24 - length


def announce_nlri(speaker, nlri, *colors, next_hop=ENDPOINT, sid=None,
                  structure=wire.UNTRANSPOSED, target=TARGET, communities=()):
    speaker.send(wire.update(
        wire.mp_reach(FAMILY, next_hop, nlri), speaker.basic_attributes(),
        wire.extended_communities(wire.route_target(*target), *map(wire.color_community, colors),
                                  *communities),
        wire.service_sid(sid, END_DT46, structure) if sid else b""))


def announce(speaker, prefixes, *colors, sid, transpose=0, distinguisher=1, **options):
    """The SID's last bits, so many, go into the label."""
    label = IMPLICIT_NULL
    if transpose:
        sid, label = transposed(sid, transpose, 128 - transpose)
        options["structure"] = (48, 48, 32, 0, transpose, 128 - transpose)
    announce_nlri(speaker, b"".join(prefix_route(prefix, label, distinguisher)
                                    for prefix in prefixes), *colors, sid=sid, **options)


def withdraw(speaker, prefixes, distinguisher=1):
    speaker.send(wire.update(wire.mp_unreach(FAMILY, b"".join(
        prefix_route(prefix, 0, distinguisher) for prefix in prefixes))))


def held(speaker):
    """The IP Prefix routes that a speaker has: {prefix: (distinguisher, label field, Update)}."""
    def routes(data):
        while data:
            kind, body, data = data[0], data[2:2 + data[1]], data[2 + data[1]:]
            if kind == 5:
                address = ip_address(body[23:23 + (len(body) - 26) // 2])
                yield body[:8], f"{address}/{body[22]}", int.from_bytes(body[-3:])

    table = {}
    for update in [update for update in speaker.updates if update.family == FAMILY]:
        for distinguisher, prefix, _ in routes(update.attributes.get(wire.MP_UNREACH, b"")[3:]):
            table.pop((distinguisher, prefix), None)
        if reach := update.attributes.get(wire.MP_REACH):
            table.update({(distinguisher, prefix): (label, update)
                          for distinguisher, prefix, label in routes(reach[5 + reach[3]:])})
    return {prefix: (distinguisher, *rest) for (distinguisher, prefix), rest in table.items()}


def paths(router, prefix):
    """The JSON of the paths in a router's EVPN table whose NLRI has that address."""
    table = router.bgpd.json("show bgp l2vpn evpn route detail json")
    return [path for routes in table.values() if isinstance(routes, dict)
            for name, route in routes.items() if f"[{prefix.split('/')[0]}]" in name
            for group in route["paths"] for path in group]
