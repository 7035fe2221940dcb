# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A small BGP speaker that sends any bytes, and records what it receives."""

import socket
import threading
from contextlib import suppress
from struct import pack, unpack_from

from . import wire
from .plan import ASN, ENDPOINT, HEADEND_ID
from .poll import TIMEOUT, until
from .received import Nlri, Update

OPEN, UPDATE, NOTIFICATION, KEEPALIVE, ROUTE_REFRESH = 1, 2, 3, 4, 5
AS_TRANS = 23456
FAMILIES = (wire.IPV4_UNICAST, wire.IPV6_UNICAST, wire.IPV4_SR_POLICY, wire.IPV6_SR_POLICY,
            wire.IPV4_VPN, wire.IPV6_VPN)
CAPABILITIES = (wire.extended_messages(), wire.extended_next_hop(wire.IPV4_UNICAST, wire.IPV4_VPN))


def _add_path_families(capabilities, mode):
    entries = capabilities.get(69, b"")
    return {unpack_from("!HB", entries, at) for at in range(0, len(entries), 4)
            if entries[at + 3] & mode}


def _capabilities(body):
    """The values of an OPEN's capabilities, joined by code."""
    found, parameters = {}, body[10:]
    while parameters:
        data, parameters = parameters[2:2 + parameters[1]], parameters[2 + parameters[1]:]
        while data:
            found[data[0]] = found.get(data[0], b"") + data[2:2 + data[1]]
            data = data[2 + data[1]:]
    return found


class Speaker:
    """Connects from an address in a namespace. The records start afresh with each session.

    updates: every Update received. paths: the SAFI 73 routes held, as {Nlri: Update}.
    notification: (code, subcode, data), if one came. refreshes: families asked for again.
    """

    def __init__(self, namespace, address, peer, router_id, asn=ASN, peer_asn=ASN,
                 families=FAMILIES, capabilities=CAPABILITIES):
        self.namespace, self.address, self.peer = namespace, address, peer
        self.router_id, self.asn, self.peer_asn = router_id, asn, peer_asn
        self.families, self.capabilities = families, capabilities
        self._socket = self._reader = None
        self._sending = threading.Lock()
        self._forget()

    def _forget(self):
        self.established = False
        self.updates, self.paths, self.refreshes = [], {}, []
        self.notification, self.peer_capabilities = None, {}

    def __enter__(self):
        return self if self.established else self.connect()

    def __exit__(self, *_):
        self.close()

    def connect(self):
        until(self._try_session, f"a BGP session from {self.address}")
        return self

    def close(self):
        """Drops the connection, without a NOTIFICATION."""
        if self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
            if self._reader:
                self._reader.join()
            self._socket.close()
        self._socket = self._reader = None

    def _open(self):
        capabilities = b"".join([
            *(wire.capability(1, pack("!HxB", *family)) for family in self.families),
            wire.capability(2), wire.capability(65, pack("!I", self.asn)), *self.capabilities])
        return (pack("!BHH4s", 4, self.asn if self.asn < 65536 else AS_TRANS, 180,
                     wire.packed(self.router_id))
                + bytes([len(capabilities) + 2, 2, len(capabilities)]) + capabilities)

    def _try_session(self):
        self.close()
        self._forget()
        self._socket = self.namespace.socket(
            socket.AF_INET6 if ":" in self.address else socket.AF_INET)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.bind((self.address, 0))
        try:
            self._socket.connect((self.peer, 179))
            self.send(wire.message(OPEN, self._open()))
        except OSError:
            return False
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        until(lambda: self.established or not self._reader.is_alive(), "the peer's OPEN", TIMEOUT)
        return self.established

    def _read(self):
        with suppress(OSError), self._socket.makefile("rb") as stream:
            while len(header := stream.read(19)) == 19:
                length = int.from_bytes(header[16:18]) - 19
                if len(body := stream.read(length)) == length:  # else the session has ended
                    self._handle(header[18], body)
        self.established = False

    def _handle(self, kind, body):
        if kind == OPEN:
            self.peer_capabilities = _capabilities(body)
            self._path_ids = (_add_path_families(self.peer_capabilities, 2)
                              & _add_path_families(_capabilities(self._open()), 1))
        elif kind == KEEPALIVE:
            # Answering each one keeps the session up without a timer.
            self.send(wire.message(KEEPALIVE))
            self.established = True
        elif kind == NOTIFICATION:
            self.notification = (body[0], body[1], body[2:])
        elif kind == ROUTE_REFRESH:
            self.refreshes.append(unpack_from("!HxB", body))
        elif kind == UPDATE:
            update = Update(body, self._path_ids)
            for nlri in update.withdrawn:
                self.paths.pop(nlri, None)
            self.paths.update(dict.fromkeys(update.announced, update))
            self.updates.append(update)

    def path(self, color, endpoint=ENDPOINT, distinguisher=1, path_id=None):
        """The Update that brought a route that is still held, or None."""
        return self.paths.get(Nlri(color, endpoint, distinguisher, path_id))

    def send(self, *messages):
        with self._sending:
            self._socket.sendall(b"".join(messages))

    def basic_attributes(self, local_pref=100):
        if self.asn != self.peer_asn:
            return wire.basic_attributes([self.asn], None)
        return wire.basic_attributes(local_pref=local_pref)

    def policy_update(self, color, *sub_tlvs, endpoint=ENDPOINT, distinguisher=1, value=None,
                      targets=(HEADEND_ID,), attributes=b"", local_pref=100, path_id=None,
                      nlri=None):
        """value replaces all of attribute 23's, nlri all the NLRI; attributes are added."""
        if nlri is None:
            nlri = _path_id(path_id) + wire.policy_nlri(color, endpoint, distinguisher)
        return wire.update(
            wire.mp_reach((wire.afi(endpoint), 73), self.address, nlri),
            self.basic_attributes(local_pref), attributes,
            wire.extended_communities(*map(wire.route_target, targets)),
            wire.attribute(wire.TUNNEL_ENCAPSULATION,
                           wire.tunnel(*sub_tlvs) if value is None else value))

    def announce(self, color, *sub_tlvs, **options):
        """Announces a candidate path; see policy_update()."""
        self.send(self.policy_update(color, *sub_tlvs, **options))

    def withdraw(self, color, endpoint=ENDPOINT, distinguisher=1, path_id=None):
        self.send(wire.update(wire.mp_unreach(
            (wire.afi(endpoint), 73),
            _path_id(path_id) + wire.policy_nlri(color, endpoint, distinguisher))))

    def announce_routes(self, prefixes, *colors, next_hop=ENDPOINT, target=None, label=3, sid=None,
                        attributes=b""):
        """A colour is a number, or (number, CO bits). With a target (AS, n) they are VPN routes."""
        tags = [wire.color_community(*(c if isinstance(c, tuple) else (c,))) for c in colors]
        if target:
            tags.append(wire.route_target(*target))
        for prefix in prefixes:
            family, nlri = _service_nlri(prefix, target, label)
            hop = next_hop if wire.afi(next_hop) >= family[0] else f"::ffff:{next_hop}"
            self.send(wire.update(wire.mp_reach(family, hop, nlri), self.basic_attributes(),
                                  wire.extended_communities(*tags),
                                  wire.service_sid(sid) if sid else b"", attributes))

    def withdraw_routes(self, prefixes, target=None):
        for prefix in prefixes:
            self.send(wire.update(wire.mp_unreach(*_service_nlri(prefix, target, 0))))

    def end_of_rib(self, *families):
        for family in families or self.families:
            self.send(wire.update(b"" if family == wire.IPV4_UNICAST else wire.mp_unreach(family)))

    def ask_refresh(self, family):
        self.send(wire.message(ROUTE_REFRESH, pack("!HxB", *family)))

    def cease(self):
        """Ends the session with a NOTIFICATION."""
        self.send(wire.message(NOTIFICATION, b"\x06\x02"))
        self.close()


def _path_id(number):
    return b"" if number is None else pack("!I", number)


def _service_nlri(prefix, target, label):
    if target:
        return (wire.afi(prefix), 128), wire.vpn_nlri(prefix, label, target)
    return (wire.afi(prefix), 1), wire.prefix_nlri(prefix)
