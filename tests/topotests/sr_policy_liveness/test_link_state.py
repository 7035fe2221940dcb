# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Paths that are up, in BGP-LS (RFC 9857). sr_policy_link_state/ has all that needs no SRv6."""

from ipaddress import ip_address, ip_network

import pytest
from lib.srpolicy import link_state, wire
from lib.srpolicy.plan import ASN, CONTROL, GOLD, HEADEND_LOCATOR, SILVER
from lib.srpolicy.poll import expect

from .support import ECHO, announce_pair, black_hole

__test__ = link_state.AVAILABLE

COLLECTOR = 9


@pytest.fixture(scope="module")
def collector(shared_network):
    bgpd, neighbor = shared_network.headend.bgpd, f"neighbor {CONTROL.ipv6(COLLECTOR)}"
    bgpd.configure(f"""router bgp {ASN}
        sr-policy link-state
        {neighbor} remote-as {ASN}
        {neighbor} passive
        {neighbor} sr-policy link-state
        address-family link-state link-state
        {neighbor} activate""")
    with shared_network.speaker(COLLECTOR, families=[link_state.FAMILY]) as speaker:
        yield speaker
    bgpd.configure(f"router bgp {ASN}\nno sr-policy link-state\nno {neighbor}")


def expect_states(collector, color, *wanted):
    return expect(lambda: link_state.states(collector, color), list(wanted))


def flat(sid, weight, number=None):
    return {"flags": "DECVR", "sids": [sid], "weight": weight, "id": number}


def test_a_failed_probe_marks_its_list_and_the_backup_is_active(net, controller, configure,
                                                                collector):
    configure(f"{ECHO}\nstandby-protection")
    announce_pair(controller)
    up = [{"flags": "DECVR", "segments": [{"flags": "SEVR"}]}]
    expect_states(collector, 100, {"flags": "AEVC", "lists": up}, {"flags": "BEVC", "lists": up})
    with black_hole(net, GOLD):
        expect_states(collector, 100, {"flags": "EC", "lists": [{"flags": "DECVRM"}]},
                      {"flags": "AEVC"})


def test_a_binding_sid_is_the_specified_one_or_a_fallback(controller, configure, collector):
    inside, outside = "2001:db8:b:f001::", "2001:db8:dead::"
    configure("binding-sid dynamic srv6")
    controller.announce(100, wire.binding_sid(5000), wire.srv6_binding_sid(inside),
                        wire.segment_list(GOLD.sid()))
    expect_states(collector, 100,
                  {"flags": "AEVCT", "bindings": [("B", 5000, 5000), ("B", inside, inside)]})
    controller.announce(200, wire.srv6_binding_sid(outside), wire.segment_list(GOLD.sid()))
    (found,) = expect_states(collector, 200, {"flags": "AEVCT"})
    ((flags, sid, specified),) = found["bindings"]
    assert (flags, specified) == ("BUF", outside) and ip_address(sid) in ip_network(HEADEND_LOCATOR)


def test_a_composite_has_its_flattened_lists_and_follows_its_children(controller, collector):
    one, two, three = GOLD.sid(1), GOLD.sid(2), SILVER.sid()
    controller.announce(100, wire.segment_list(one, weight=3), wire.segment_list(two))
    controller.announce(200, wire.segment_list(three))
    controller.announce(300, wire.preference(200), wire.constituent(100), wire.constituent(200))
    controller.announce(300, wire.per_flow({0: 200, 2: 100, 3: 999}), distinguisher=2)
    expect_states(
        collector, 300,
        {"flags": "AEVC", "lists": [flat(one, 3), flat(two, 1), flat(three, 4)]},
        {"flags": "EVC", "lists": [flat(three, 1, 1), flat(one, 3, 2001), flat(two, 1, 2002)]})
    controller.announce(200, wire.segment_list(one))
    expect_states(collector, 300, {"lists": [flat(one, 7), flat(two, 1)]},
                  {"lists": [flat(one, 1, 1), {}, {}]})
    controller.withdraw(100)
    controller.withdraw(200)
    expect_states(collector, 300, {"flags": "EC", "lists": []}, {"flags": "EC", "lists": []})
