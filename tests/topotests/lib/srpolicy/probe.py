# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Sends tagged UDP packets, and reports what the links and the sink saw of each."""

import os
import select
import socket
import time
from collections import Counter
from dataclasses import dataclass, field
from ipaddress import ip_network
from struct import unpack_from

from .poll import expect

PORT = 9
TAG_LENGTH = 12
# A packet has crossed every veth by the time sendto() returns, unless it waits for a neighbour.
QUIET_SECONDS = 0.25
CLASSES = range(8)
DROP = "drop"

ETH_P_ALL, ETH_P_IPV6, ETH_P_MPLS = 3, 0x86DD, 0x8847
SO_RCVBUFFORCE, SOL_PACKET, PACKET_IGNORE_OUTGOING = 33, 263, 23


def _ipv6(data):
    return socket.inet_ntop(socket.AF_INET6, data[:16])


@dataclass
class Trace:
    """One packet, as it left the headend."""

    link: str | None = None
    delivered: bool = False
    # SIDs or labels, the first to be visited first. Nested encapsulations follow each other.
    segments: tuple = ()
    # The outermost SRH's list in that order; shorter than segments if it is reduced.
    srh: tuple = ()
    # Of the outermost IPv6 header, if the packet is encapsulated.
    source: str | None = None
    dscp: int | None = None
    flow_label: int | None = None
    packet: bytes = b""
    # Every tapped link that it crossed.
    links: set = field(default_factory=set)

    @property
    def path(self):
        """The link that took it to the sink, "drop" if it never left, else where it got lost."""
        if self.delivered:
            return self.link
        return f"lost after {self.link}" if self.link else DROP

    def read(self, link, protocol, packet):
        self.link, self.packet = link, packet
        if protocol == ETH_P_MPLS:
            entry = 0
            while not entry & 0x100:
                entry, packet = int.from_bytes(packet[:4]), packet[4:]
                self.segments += (entry >> 12,)
        while packet[0] >> 4 == 6 and packet[6] != socket.IPPROTO_UDP:
            packet = self._read_encapsulation(packet)

    def _read_encapsulation(self, packet):
        listed, ahead, end = (), (), 40
        if packet[6] == socket.IPPROTO_ROUTING:
            length, _, left, last = unpack_from("4B", packet, 41)
            entries = [_ipv6(packet[48 + 16 * index:]) for index in range(last + 1)]
            listed, ahead, end = tuple(entries[::-1]), tuple(entries[:left][::-1]), 48 + 8 * length
        if self.source is None:
            word = int.from_bytes(packet[:4])
            self.source, self.srh = _ipv6(packet[8:]), listed
            self.dscp, self.flow_label = word >> 22 & 63, word & 0xFFFFF
        self.segments += (_ipv6(packet[24:]), *ahead)
        return packet[end:]


class Probe:
    """Targets are prefixes or addresses. Flows differ in their destination within a prefix."""

    def __init__(self, source, transits, sink):
        self.source = source
        self._taps = {}
        for name, node in transits.items():
            self.tap(name, node, "headend")
        self._sink = sink
        self._listeners = {}
        self._listen(PORT)

    def tap(self, name, node, device):
        """Watches what arrives on that device."""
        tap = node.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
        tap.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
        tap.bind((device, ETH_P_ALL))
        self._taps[tap] = name

    def _listen(self, port):
        if port not in self._listeners:
            listener = self._listeners[port] = self._sink.socket(socket.AF_INET6, socket.SOCK_DGRAM)
            listener.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
            listener.bind(("::", port))

    def close(self):
        for capture in (*self._taps, *self._listeners.values()):
            capture.close()

    def _collect(self, traces, quiet):
        missing = len(traces)
        captures = [*self._taps, *self._listeners.values()]
        # Other packets, such as liveness probes, do not prolong the wait.
        end = time.monotonic() + quiet
        while ready := select.select(captures, [], [],
                                     max(end - time.monotonic(), 0) if missing else 0)[0]:
            for capture in ready:
                try:
                    packet, origin = capture.recvfrom(65536)
                except OSError:
                    continue  # a tap reports once that its link went down
                trace = traces.get(packet[-TAG_LENGTH:])
                if trace:
                    end = time.monotonic() + quiet
                if trace and capture not in self._taps:
                    missing -= not trace.delivered
                    trace.delivered = True
                elif trace:
                    trace.links.add(self._taps[capture])
                    if not trace.link:
                        trace.read(self._taps[capture], origin[1], packet)

    def _sender(self, version, origin=None, device=None, mark=0, source_port=0, prepare=None):
        sender = (origin or self.source).socket(
            socket.AF_INET6 if version == 6 else socket.AF_INET, socket.SOCK_DGRAM)
        if device:
            sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, device.encode())
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_MARK, mark)
        if source_port:
            sender.bind(("", source_port))
        if prepare:
            prepare(sender)
        return sender

    def send(self, target, dscps=(0,), flows=1, size=TAG_LENGTH, port=PORT, quiet=QUIET_SECONDS,
             ecn=0, **options):
        """Sends a packet for each DSCP and flow, and returns their Traces.

        A packet counts as lost once none has been seen for quiet seconds.
        Options: origin (a namespace, such as the headend), device (such as a VRF), mark,
        source_port, and prepare, a function that gets the socket first.
        """
        network, traces = ip_network(target), {}
        option = ((socket.IPPROTO_IPV6, socket.IPV6_TCLASS) if network.version == 6
                  else (socket.IPPROTO_IP, socket.IP_TOS))
        self._listen(port)
        with self._sender(network.version, **options) as sender:
            for dscp in dscps:
                sender.setsockopt(*option, dscp << 2 | ecn)
                for flow in range(1, flows + 1):
                    tag = os.urandom(TAG_LENGTH)
                    traces[tag] = Trace()
                    address = str(network[flow % network.num_addresses])
                    try:
                        sender.sendto(tag.rjust(size, b"\0"), (address, port))
                    except OSError:
                        pass  # a sender on the headend is told of a drop at once
            self._collect(traces, quiet)
        return list(traces.values())

    def trace(self, target, dscp=0, **options):
        return self.send(target, [dscp], **options)[0]

    def classes(self, target, **options):
        """The Trace of each forwarding class, under the default DSCP map."""
        return self.send(target, [number << 3 for number in CLASSES], **options)

    def shares(self, target, flows=1200, dscp=0, **options):
        """The part of the flows that each list of segments delivered; None has the rest."""
        counts = Counter(trace.segments if trace.delivered else None
                         for trace in self.send(target, [dscp], flows, **options))
        return {segments: count / flows for segments, count in counts.items()}

    def expect(self, targets, path, segments=(), **options):
        """Waits until a packet to each target takes that path, with just those segments."""
        def seen():
            traces = [self.trace(target, **options) for target in targets]
            return [(trace.path, trace.segments) for trace in traces]

        expect(seen, [(path, tuple(segments))] * len(targets))

    def expect_classes(self, targets, ways, default=("igp",), **options):
        """Waits until each class goes its way: {class: (path, segment, ...)}."""
        def seen():
            return [[(trace.path, *trace.segments) for trace in self.classes(target, **options)]
                    for target in targets]

        expect(seen, [[ways.get(number, default) for number in CLASSES]] * len(targets))

    def expect_shares(self, targets, wanted, **options):
        """Waits until flows split as {segments: share} says, within five standard deviations."""
        def seen(target):
            return {key: wanted[key] if abs(share - wanted.get(key, -1)) < 0.07 else share
                    for key, share in self.shares(target, **options).items()}.items()

        for target in targets:
            expect(lambda: seen(target), wanted.items())
