# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The stream to an external data plane says what the kernel does."""

from fractions import Fraction

import pytest
from lib.srpolicy import wire
from lib.srpolicy.listener import Listener
from lib.srpolicy.plan import ASN, GOLD, HEADEND_ADDRESS, IGP, SILVER, service
from lib.srpolicy.poll import expect

from . import forwarding
from .example import EXAMPLE, ROUTES, announce_example, announce_parent

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

BSID, SERVICE_SID, BLUE = "2001:db8:b:f001::", IGP.sid(9), (ASN, 1)
MAIN, BLUE_TABLE = 254, 10


@pytest.fixture
def listener(net):
    with Listener(net.headend) as running:
        yield running


def agree(net, listener, count, sample):
    """Waits until both have the same, for so many routes and binding SIDs.

    The sample has what some of them must then do, as {(key, class): {way: share}}.
    """
    def compare():
        tables = listener.tables()
        stream = forwarding.of_stream(tables) if tables else {}
        if len(stream) != count or any(key not in stream or stream[key][number] != ways
                                       for (key, number), ways in sample.items()):
            return "unexpected", stream
        kernel = forwarding.of_kernel(net.headend)
        return "equal" if kernel == stream else ("different", kernel, stream)

    expect(compare, "equal")


def test_the_stream_equals_the_kernel_through_changes_and_a_reconnect(
        net, controller, other, probe, configure, listener):
    gold, silver = ("encap", GOLD.sid()), ("encap", SILVER.sid())
    example, weighted, labelled, multipath = ((MAIN, service(n)[1]) for n in range(4))
    vpn = BLUE_TABLE, ROUTES[0]

    announce_example(controller, drop=[2])
    announce_parent(controller, wire.srv6_binding_sid(BSID), drop=[2])
    controller.announce(400, wire.constituent(100, 3), wire.constituent(200, 1))
    controller.announce(500, wire.binding_sid(5000), wire.enlp(3),
                        wire.segment_list(GOLD.label, 16001))
    controller.announce_routes(service(1), 400)
    controller.announce_routes(service(2), 500)
    controller.announce_routes(service(3), 100)
    other.announce_routes(service(3), 900, next_hop="2001:db8::2")
    controller.announce_routes(ROUTES, 300, target=BLUE, sid=SERVICE_SID)
    controller.announce_routes(service(1), 500, target=BLUE, label=16020)
    controller.announce_routes(service(4), 900)
    agree(net, listener, 14, {
        (example, 0): {forwarding.IGP: 1}, (example, 1): {gold: 1}, (BSID, 2): {silver: 1},
        (weighted, 0): {gold: Fraction(3, 4), silver: Fraction(1, 4)},
        (labelled, 0): {("mpls", GOLD.label, 16001, 2): 1},
        (multipath, 0): {gold: Fraction(1, 2), forwarding.IGP: Fraction(1, 2)},
        (vpn, 1): {(*gold, SERVICE_SID): 1}, (5000, 0): {("mpls", GOLD.label, 16001): 1}})
    probe.expect_classes(ROUTES, EXAMPLE)
    listener.expect(settings={"source": HEADEND_ADDRESS})

    before = len(listener.messages())
    net.set_route(SILVER, False)
    agree(net, listener, 14, {(example, 2): {forwarding.DROP: 1}, (weighted, 0): {gold: 1}})
    assert {name for message in listener.messages()[before:] for name in message} == {
        "policy", "policy_delete"}

    listener.kill()
    expect(listener.status, {"state": "connecting"})
    net.set_route(SILVER, True)
    configure("encapsulation-behavior reduced")
    controller.withdraw(500)
    controller.withdraw_routes(service(1))
    controller.announce(900, wire.segment_list(*SILVER.sids(2)))
    listener.start()
    agree(net, listener, 9, {((MAIN, service(4)[0]), 0): {("encap.red", *SILVER.sids(2)): 1}})

    controller.close()
    other.close()
    agree(net, listener, 0, {})
    listener.expect(policies=[], groups=[])
