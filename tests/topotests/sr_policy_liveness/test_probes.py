# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The probes themselves: their segments, their way back, and the replies that count."""

import socket
from struct import pack, unpack

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import (ENDPOINT_V4, GOLD, HEADEND_ADDRESS, IGP, SILVER, ACCESS,
                               endpoint_end)
from lib.srpolicy.poll import TIMEOUT, expect, until
from lib.srpolicy.probe import Trace

from .support import (BACK_LABEL, DISCRIMINATOR, ECHO, ECHO_PORT, LOCAL_SID, PAYLOAD, SBFD_PORT,
                      arrivals, await_probes, black_hole, expect_states, sessions, two_way)

pytestmark = [pytest.mark.bfdd, pytest.mark.pathd]

ENDS = [*GOLD.sids(16)[:-1], endpoint_end(16)]
BACK = [endpoint_end(100 + n) if n % 2 else SILVER.end(n) for n in range(1, 17)]
LABELS = list(range(16001, 16016))
# Forward and reverse lists, and what follows them in the probe.
TWO_WAY = {"End only": (ENDS, BACK, [HEADEND_ADDRESS]),
           "decapsulating": (GOLD.sids(16), BACK, [HEADEND_ADDRESS]),
           "mpls": ([GOLD.label, *LABELS], [*LABELS, BACK_LABEL], [])}


def sbfd(discriminator=DISCRIMINATOR):
    return f"liveness sbfd remote-discriminator {discriminator} interval 200 multiplier 10"


def segments_on(net, transit=GOLD):
    """Of the next probe: its labels, or the SIDs that its headers have yet to visit."""
    with arrivals(net.transits[transit.name], "headend") as next_probe:
        protocol, packet = next_probe()
    trace = Trace()
    # Without its UDP part, and with a first octet that ends the chain of IPv6 headers.
    trace.read(transit.name, protocol, packet[:-PAYLOAD - 8] + b"\0")
    return list(trace.segments)


@pytest.mark.parametrize("kind", TWO_WAY)
def test_an_echo_takes_the_reverse_list_while_the_igp_is_cut(net, controller, configure, kind):
    forward, reverse, last = TWO_WAY[kind]
    configure(ECHO)
    controller.announce(100, two_way(forward, reverse))
    controller.announce(200, wire.segment_list(*forward))
    expect_states(net, "up", "up")
    with black_hole(net, IGP):
        expect(lambda: {"reverseSids" in each: each["state"] for each in sessions(net)}.items(),
               {True: "up", False: "down"}.items())
        controller.withdraw(200)
        expect_states(net, "up")
        expect(lambda: segments_on(net), forward + reverse + last)
        with arrivals(net.headend, "silver") as next_probe:
            next_probe()
        with black_hole(net, SILVER):
            expect_states(net, "down")
        expect_states(net, "up")


def test_a_reverse_list_may_end_in_a_sid_of_the_headend(net, controller, configure):
    configure(ECHO)
    own = "2001:db8:f:2::e"
    net.headend.ip(f"route add {own} encap seg6local action End dev source")
    try:
        controller.announce(100, two_way([GOLD.sid()], [SILVER.end(), own]))
        # This one passes through the headend, and is lost afterwards.
        controller.announce(200, wire.segment_list(GOLD.end(), own, "2001:db8:dead::1"))
        expect_states(net, "up", "down")
        expect(lambda: [policy["valid"] for policy in net.headend.policies()], [True, False])
    finally:
        net.headend.ip(f"route delete {own}")


@pytest.mark.parametrize("binding, inner, outer", [
    (wire.srv6_binding_sid("2001:db8:b:f001::"), [GOLD.sid()], ["2001:db8:b:f001::", SILVER.sid()]),
    (wire.binding_sid(5000), [GOLD.label, 16001], [5000, 16002])], ids=["srv6", "mpls"])
def test_a_list_that_starts_with_a_binding_sid_is_probed(net, controller, configure, binding, inner,
                                                         outer):
    configure(ECHO)
    controller.announce(100, binding, wire.enlp(4), wire.segment_list(*inner))
    controller.announce(200, wire.segment_list(*outer))
    expect_states(net, "up", "up")
    expect(lambda: segments_on(net), inner + outer[1:])
    with black_hole(net, GOLD):
        expect(lambda: [policy["valid"] for policy in net.headend.policies()], [False, False])
    expect(lambda: [policy["valid"] for policy in net.headend.policies()], [True, True])


def test_probes_follow_the_source_address(net, controller, configure):
    def set_source(address):
        net.headend.zebra.configure(
            f"segment-routing\nsrv6\nencapsulation\nsource-address {address}")

    configure(ECHO)
    forward = [GOLD.end(), endpoint_end()]
    controller.announce(100, wire.segment_list(*forward))
    try:
        # Without one, it is the address that the kernel encapsulates from.
        for address, used in ((ACCESS.ipv6(1), ACCESS.ipv6(1)), ("::", GOLD.near.ipv6(1))):
            set_source(address)
            expect(lambda: segments_on(net), [*forward, used])
            expect_states(net, "up")
    finally:
        set_source(HEADEND_ADDRESS)


def test_probes_follow_the_first_label_to_a_new_neighbor(net, controller, configure):
    configure(ECHO)
    over_gold, over_silver = (f"mpls lsp 18000 {transit.near.ipv4(2)} {transit.label}"
                              for transit in (GOLD, SILVER))
    net.headend.zebra.configure(over_gold)
    controller.announce(100, wire.segment_list(18000, 16001))
    expect_states(net, "up")
    net.headend.ip("neighbour flush dev silver")
    net.headend.zebra.configure(f"{over_silver}\nno {over_gold}")
    try:
        assert segments_on(net, SILVER) == [SILVER.label, 16001]
        expect_states(net, "up")
    finally:
        net.headend.zebra.configure("no mpls lsp 18000")


def test_an_mpls_echo_returns_where_only_ipv4_does(net, controller, configure):
    configure(ECHO)
    net.endpoint.ip(f"route add blackhole {HEADEND_ADDRESS}")
    try:
        controller.announce(100, wire.segment_list(GOLD.label, 16001), endpoint=ENDPOINT_V4)
        expect_states(net, "up")
    finally:
        net.endpoint.ip(f"route delete blackhole {HEADEND_ADDRESS}")


def test_only_a_fresh_echo_with_the_secret_counts(net, controller, configure):
    configure(ECHO)
    controller.announce(100, wire.segment_list(GOLD.sid()))
    expect_states(net, "up")
    old = await_probes(net, 1)[0][-PAYLOAD:]

    def state_after(forge):
        packet = await_probes(net, 1)[0]
        for payload in forge(packet[-PAYLOAD:]):
            sender.sendto(payload, (HEADEND_ADDRESS, int.from_bytes(packet[-PAYLOAD - 6:][:2])))
        return sessions(net)[0]["state"]

    def forgeries(fresh):
        return [old, b"", fresh[:-1], fresh + b"\0", fresh[:8] + bytes(8) + fresh[16:],
                fresh[:16] + b"\xff" * 8, fresh[:4] + bytes(4) + fresh[8:]]

    with black_hole(net, GOLD), net.source.socket(socket.AF_INET6, socket.SOCK_DGRAM) as sender:
        sender.bind(("", ECHO_PORT))
        expect(lambda: state_after(forgeries), "down")
        assert {state_after(forgeries) for _ in range(6)} == {"down"}
        expect(lambda: state_after(lambda fresh: [fresh]), "up")


@pytest.mark.parametrize("sids", [[*ENDS[:-1], LOCAL_SID], [GOLD.end()], [GOLD.label, *LABELS]],
                         ids=["decapsulating", "End only", "mpls"])
def test_sbfd_is_answered_by_frrs_reflector(net, controller, configure, sids):
    configure(sbfd())
    controller.announce(100, wire.segment_list(*sids))
    expect(lambda: sessions(net), [{"mode": "sbfd", "state": "up"}])
    with black_hole(net, GOLD):
        expect_states(net, "down")
    expect_states(net, "up")


def test_sbfd_to_an_unknown_discriminator_is_down(net, controller, configure):
    configure(sbfd(DISCRIMINATOR + 1))
    controller.announce(100, wire.segment_list(LOCAL_SID))
    expect_states(net, "down")


def test_sbfd_over_ipv4_takes_only_a_valid_reflection(net, controller, configure):
    up, demand, authenticated = 0xC0, 0x02, 0x04

    def state_after(*replies):
        request, origin = reflector.recvfrom(100)
        version, flags, multiplier, length, mine, yours, interval = unpack("!4B3I8x", request)
        assert (version, flags & 0x3F, multiplier, length) == (0x20, demand, 10, PAYLOAD)
        assert (yours, interval) == (DISCRIMINATOR, 200000)
        valid = dict(version=version, flags=up, multiplier=1, length=length, mine=yours, yours=mine)
        for changes in replies:
            reflector.sendto(pack("!4B2I12x", *(valid | changes).values()), origin)
        return sessions(net)[0]["state"]

    faults = (dict(version=0), dict(flags=up | demand), dict(flags=up | authenticated),
              dict(flags=0x40), dict(multiplier=0), dict(length=25), dict(mine=1), dict(yours=4))
    with net.endpoint.socket(socket.AF_INET, socket.SOCK_DGRAM) as reflector:
        reflector.bind((ENDPOINT_V4, SBFD_PORT))
        reflector.settimeout(TIMEOUT)
        configure(sbfd())
        controller.announce(100, wire.segment_list(GOLD.label, 16001), endpoint=ENDPOINT_V4)
        until(lambda: sessions(net), "the session")
        expect(lambda: state_after(*faults), "down")
        assert {state_after(*faults) for _ in range(5)} == {"down"}
        expect(lambda: state_after({}), "up")
