# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A malformed attribute withdraws its own route, and costs nothing else."""

import random

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER, service
from lib.srpolicy.poll import expect, until
from lib.srpolicy.wire import constituent, sub_tlv

from .example import EXAMPLE, ROUTES, announce_children, announce_example, announce_parent

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

CHILD = constituent(100)[2:]
# The composite draft's section 7, in its order.
CONDITIONS = [
    wire.segment_list(GOLD.sid()) + constituent(100),
    constituent(100, 1, 1) + constituent(200, 1, 1),
    constituent(100, 0) + constituent(200, 0),
    sub_tlv(126, CHILD + bytes([1, 2, 0, 1, 1, 2, 0, 2])),
    sub_tlv(126, CHILD + bytes([1, 3, 0, 0, 1])),
    constituent(100, 1, 1) + constituent(200),
    constituent(300),
    sub_tlv(126, CHILD[:9]),
    constituent(0),
    constituent(100) + constituent(100, 2),
    wire.preference(70),
]


def test_each_condition_withdraws_the_parent_and_is_logged(net, controller, probe):
    announce_children(controller)
    controller.announce_routes(ROUTES, 300)
    for number, sub_tlvs in enumerate(CONDITIONS, 1):
        announce_parent(controller)
        probe.expect_classes(ROUTES, EXAMPLE)
        controller.announce(300, sub_tlvs)
        probe.expect_classes(ROUTES, {})
        expect(lambda: net.headend.policy(300), None)
        until(lambda: f"(condition {number})" in net.headend.bgpd.log(), f"condition {number}")
    assert controller.established and not controller.notification


def mutations(value, count):
    """Every cut, then seeded changes of a few octets."""
    yield from (value[:length] for length in range(len(value)))
    generator = random.Random(7606)
    for _ in range(count):
        mutant = bytearray(value)
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(mutant))
            mutant[at] = generator.choice([0, 255, mutant[at] + 1, generator.randrange(256)]) % 256
        yield bytes(mutant)


def test_no_attribute_resets_the_session_or_disturbs_other_policies(net, controller, probe):
    announce_example(controller)
    originals = [
        wire.tunnel(wire.preference(70), wire.name("pf"), wire.per_flow({1: 100, 2: 200})),
        wire.tunnel(wire.priority(1), wire.srv6_binding_sid("2001:db8:b:f::1"), wire.segment_list(
            wire.segment(GOLD.end(), verify=True), GOLD.sid(), weight=2)),
        wire.tunnel(wire.enlp(3), wire.binding_sid(5000), wire.segment_list(
            GOLD.label, wire.described_segment("C", "192.0.2.1", sid=16001))),
    ]
    mutants = [mutant for value in originals for mutant in mutations(value, 100)]
    controller.send(*(controller.policy_update(1000 + number % 50, value=mutant,
                                               distinguisher=number)
                      for number, mutant in enumerate(mutants)))

    # Updates are handled in order, so this one comes after them all.
    controller.announce(400, wire.segment_list(SILVER.sid(4)))
    controller.announce_routes(service(1), 400)
    probe.expect(service(1), "silver", [SILVER.sid(4)])
    probe.expect_classes(ROUTES, EXAMPLE)
    assert controller.established and not controller.notification
    assert len(net.headend.policies()) > 4


def test_every_nlri_steers_also_behind_a_long_sub_tlv(controller, probe):
    colors = (100, 0, 200, 400)
    controller.announce(None, wire.name("n" * 300), wire.segment_list(GOLD.sid()),
                        nlri=b"".join(wire.policy_nlri(color, ENDPOINT) for color in colors))
    for number, color in enumerate(filter(None, colors)):
        controller.announce_routes(service(number), color)
        probe.expect(service(number), "gold", [GOLD.sid()])
