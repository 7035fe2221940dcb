# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Validity, usability and error handling: RFC 9830 2.1, 4.2 and 5."""

import random
from struct import pack

import pytest

from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, CONTROL, ENDPOINT, ENDPOINT_V4, GOLD, HEADEND_ID
from lib.srpolicy.poll import expect, matches, until

from .rig import LIST, OTHER_HEADEND

NO_ADVERTISE = wire.communities(wire.NO_ADVERTISE)
TARGET = wire.extended_communities(wire.route_target(HEADEND_ID))
VALUE = wire.tunnel(LIST)
TUNNEL = wire.attribute(wire.TUNNEL_ENCAPSULATION, VALUE)
BASIC = wire.basic_attributes()
NLRI = wire.policy_nlri(300, ENDPOINT)
UNKNOWN = wire.sub_tlv(99, b"abc")


def reach(nlri=NLRI, next_hop=CONTROL.ipv6(2)):
    return wire.mp_reach(wire.IPV6_SR_POLICY, next_hop, nlri)


@pytest.mark.parametrize("endpoint", [ENDPOINT, ENDPOINT_V4, "::", "0.0.0.0"])
def test_path_reaches_pathd_and_goes_with_its_withdrawal(rig, endpoint):
    rig.sender.announce(300, wire.preference(70), wire.name("one"), LIST, endpoint=endpoint)
    expect(lambda: rig.candidates(300, endpoint), [{"name": "one", "preference": 70}])
    assert matches(rig.paths(300, endpoint), [{"usable": True, "bestpath": True, "stale": False}])
    rig.sender.withdraw(300, endpoint)
    expect(lambda: rig.candidates(300, endpoint), [])


def test_withdrawing_one_distinguisher_leaves_the_other(rig):
    for number in (1, 2):
        rig.sender.announce(300, wire.name(f"p{number}"), LIST, distinguisher=number)
    expect(lambda: len(rig.candidates(300)), 2)
    rig.sender.withdraw(300, distinguisher=1)
    expect(lambda: rig.candidates(300), [{"name": "p2"}])


def test_only_the_best_path_goes_to_pathd_and_the_next_follows_a_lost_session(rig):
    with rig.speaker(rig.spare()) as preferred:
        rig.sender.announce(300, wire.name("second"), wire.preference(900), LIST)
        preferred.announce(300, wire.name("first"), wire.preference(1), LIST, local_pref=200)
        preferred.announce(400, LIST)
        until(lambda: rig.candidates(400))
        expect(lambda: rig.candidates(300), [{"name": "first"}])
    expect(lambda: rig.candidates(300), [{"name": "second"}])
    expect(lambda: rig.candidates(400), [])


def test_every_nlri_of_an_update_is_read(rig):
    colors = [1, 300, 2**31, 2**32 - 1]
    nlri = b"".join(wire.policy_nlri(color, ENDPOINT) for color in colors)
    rig.sender.announce(0, LIST, nlri=nlri)
    expect(lambda: sorted(policy["color"] for policy in rig.headend.policies()), colors)
    rig.sender.send(wire.update(wire.mp_unreach(wire.IPV6_SR_POLICY, nlri)))
    expect(rig.colors, [])


def test_own_color_is_judged_for_each_nlri(rig):
    rig.sender.announce(0, wire.constituent(300),
                        nlri=NLRI + wire.policy_nlri(400, ENDPOINT))
    rig.settle()
    assert rig.colors() == [400]


@pytest.mark.parametrize("next_hop", ["127.0.0.1", "203.0.113.9", "::1", "2001:db8:dead::1",
                                      wire.packed("2001:db8::7") + wire.packed("fe80::7")])
@pytest.mark.parametrize("endpoint", [ENDPOINT, ENDPOINT_V4])
def test_next_hop_of_either_family_needs_no_route(rig, endpoint, next_hop):
    rig.sender.send(wire.update(BASIC, TARGET, TUNNEL, wire.mp_reach(
        (wire.afi(endpoint), 73), next_hop, wire.policy_nlri(300, endpoint))))
    until(lambda: rig.candidates(300, endpoint))
    sent = next_hop[:16] if isinstance(next_hop, bytes) else wire.packed(next_hop)
    assert until(lambda: rig.client.path(300, endpoint)).next_hop == sent


@pytest.mark.parametrize("options, reason", [
    ({"targets": [OTHER_HEADEND, HEADEND_ID]}, None),
    ({"targets": [], "attributes": NO_ADVERTISE}, None),
    ({"targets": [HEADEND_ID], "attributes": NO_ADVERTISE}, None),
    ({"targets": [OTHER_HEADEND]}, "other-headend"),
    ({"targets": [OTHER_HEADEND], "attributes": NO_ADVERTISE}, "other-headend"),
    ({"targets": [ASN], "attributes": NO_ADVERTISE}, "other-headend"),
])
def test_route_targets_decide_usability(rig, options, reason):
    rig.sender.announce(300, LIST)
    until(lambda: rig.candidates(300))
    rig.sender.announce(300, LIST, **options)
    rig.settle()
    assert matches(rig.paths(300), [{"usable": not reason, "unusableReason": reason}])
    assert bool(rig.candidates(300)) == (not reason)


def test_unknown_sub_tlv_keeps_a_path_from_pathd_unless_ignored(rig):
    rig.sender.announce(300, UNKNOWN, LIST)
    rig.settle()
    assert matches(rig.paths(300), [{"unusableReason": "unknown-sub-tlv", "unknownSubTlv": 99}])
    assert not rig.candidates(300)
    with rig.configured("sr-policy ignore-unknown"):
        until(lambda: rig.candidates(300))
    expect(lambda: rig.candidates(300), [])


def test_sub_tlvs_of_other_tunnel_types_are_ignored(rig):
    color, egress = wire.sub_tlv(4, wire.color_community(5)), wire.sub_tlv(6, b"odd")
    rig.sender.announce(300, color, egress, wire.sub_tlv(8, b"\0\1"), LIST)
    until(lambda: rig.candidates(300))


@pytest.mark.parametrize("attributes, asn, address", [
    ([BASIC, TARGET], ASN, CONTROL.ipv4(2)),
    ([wire.basic_attributes([7, 8]), TARGET,
      wire.attribute(wire.ORIGINATOR_ID, wire.packed("10.9.9.9"), wire.OPTIONAL)], 8, "10.9.9.9"),
    ([BASIC, wire.attribute(wire.ORIGINATOR_ID, wire.packed("10.9.9.9"), wire.OPTIONAL),
      wire.extended_communities(wire.route_target(HEADEND_ID),
                                b"\x01\x03" + wire.packed("10.8.8.8") + bytes(2))],
     ASN, "10.8.8.8"),
    ([BASIC, TARGET, wire.attribute(25, b"\x00\x03" + wire.packed("2001:db8::8") + bytes(2))],
     ASN, "2001:db8::8"),
], ids=["peer", "originator-id", "route-origin", "ipv6-route-origin"])
def test_originator_is_found_in_the_order_of_the_rfc(rig, attributes, asn, address):
    rig.sender.send(wire.update(reach(), *attributes, TUNNEL))
    expect(lambda: rig.paths(300), [{"originatorAs": asn, "originator": address}])
    assert address in str(until(lambda: rig.candidates(300)))


BAD_UPDATES = {
    "no-tunnel": ("no-attribute", [BASIC, TARGET]),
    "no-target": ("no-target", [BASIC, TUNNEL]),
    "as-target": ("no-target", [BASIC, wire.extended_communities(wire.route_target(ASN)), TUNNEL]),
    "empty": ("truncated", [BASIC, TARGET, wire.attribute(23, b"")]),
    "cut": ("truncated", [BASIC, TARGET, wire.attribute(23, VALUE[:-1])]),
    "vxlan": ("tunnel-type", [BASIC, TARGET, wire.attribute(23, wire.tunnel(LIST, kind=8))]),
    "two-tunnels": ("second-tunnel", [BASIC, TARGET, wire.attribute(23, VALUE + VALUE)]),
    "not-transitive": ("bad-attribute", [BASIC, TARGET, wire.attribute(23, VALUE, wire.OPTIONAL)]),
    "well-known": ("bad-attribute", [BASIC, TARGET, wire.attribute(23, VALUE, wire.WELL_KNOWN)]),
    "no-origin": ("bad-attribute", [BASIC[4:], TARGET, TUNNEL]),
    "bad-origin": ("bad-attribute", [wire.attribute(1, b"\7", wire.WELL_KNOWN), BASIC[4:], TARGET,
                                     TUNNEL]),
    "bad-communities": ("bad-attribute", [BASIC, wire.attribute(8, b"abc"), TARGET, TUNNEL]),
    "bad-targets": ("bad-attribute", [BASIC, wire.attribute(16, b"abc"), TUNNEL]),
    "bad-med": ("bad-attribute", [BASIC, TARGET, TUNNEL, wire.attribute(4, b"a", wire.OPTIONAL)]),
}


@pytest.mark.parametrize("nlri_last", [False, True])
@pytest.mark.parametrize("name", BAD_UPDATES)
def test_bad_update_withdraws_the_route_and_keeps_the_session(rig, name, nlri_last):
    reason, attributes = BAD_UPDATES[name]
    rig.sender.announce(300, LIST)
    until(lambda: rig.candidates(300))
    rig.sender.send(wire.update(*([*attributes, reach()] if nlri_last else [reach(), *attributes])))
    rig.settle()
    assert not rig.paths(300) and not rig.candidates(300) and not rig.client.path(300)
    assert rig.errors()["neighbors"][rig.sender.address]["withdrawn"] == {reason: 1}


@pytest.mark.parametrize("tail", [b"\xc0\x17\x40ab", b"\xc0\x17", b"\xd0\x17\x00"])
def test_attribute_that_overruns_the_update_withdraws_the_route(rig, tail):
    rig.sender.announce(300, LIST)
    until(lambda: rig.paths(300))
    rig.sender.send(wire.update(reach(), BASIC, TARGET, tail))
    rig.settle()
    assert not rig.paths(300)


def test_second_tunnel_attribute_is_discarded(rig):
    rig.sender.send(wire.update(reach(), BASIC, TARGET, TUNNEL, wire.attribute(23, b"junk")))
    assert until(lambda: rig.client.path(300)).tunnel == VALUE


def test_bad_nlri_is_skipped_and_the_others_count(rig):
    short = wire.policy_nlri(7, ENDPOINT_V4)
    rig.sender.announce(0, LIST, nlri=short + wire.policy_nlri(0, ENDPOINT) + NLRI)
    rig.settle()
    assert rig.colors() == [300]
    assert matches(rig.errors()["latest"], [{"reason": "color-zero", "color": 0},
                                            {"reason": "nlri-length", "bytes": short.hex()}])


UNREADABLE = {
    "cut-nlri": reach(NLRI[:-1]),
    **{f"next-hop-of-{length}": reach(next_hop=bytes(length)) for length in (0, 5, 12)},
    "cut-next-hop": wire.attribute(wire.MP_REACH, b"\0\2\x49\x10" + bytes(9), wire.OPTIONAL),
}


def send_unreadable(speaker, kind):
    speaker.send(wire.update(
        UNREADABLE[kind], wire.basic_attributes(), wire.communities(wire.NO_ADVERTISE),
        wire.attribute(wire.TUNNEL_ENCAPSULATION, wire.tunnel(LIST))))


@pytest.mark.parametrize("kind", UNREADABLE)
def test_unreadable_nlri_disables_the_family_if_the_session_has_others(rig, kind):
    host = rig.spare()
    with rig.speaker(host) as speaker:
        speaker.announce(400, LIST)
        until(lambda: rig.candidates(400))
        send_unreadable(speaker, kind)
        speaker.announce(500, LIST)
        speaker.announce(600, LIST, endpoint=ENDPOINT_V4)
        until(lambda: rig.paths(600, ENDPOINT_V4))
        expect(rig.colors, [])
        assert rig.errors()["neighbors"][speaker.address]["familyDisabled"]
    with rig.speaker(host) as speaker:
        speaker.announce(400, LIST)
        until(lambda: rig.candidates(400))


@pytest.mark.parametrize("kind", ["cut-nlri", "next-hop-of-5"])
def test_unreadable_nlri_resets_a_session_that_has_only_sr_policy(rig, kind):
    with rig.speaker(rig.spare(), families=[wire.IPV6_SR_POLICY]) as speaker:
        send_unreadable(speaker, kind)
        assert until(lambda: speaker.notification)[0] == 3


def test_end_of_rib_of_a_family_that_was_not_negotiated_is_harmless(rig):
    with rig.speaker(rig.spare(), families=[wire.IPV6_SR_POLICY]) as speaker:
        speaker.end_of_rib(wire.IPV4_SR_POLICY, (16388, 71), (25, 73))
        rig.settle(speaker)


def test_error_shows_its_bytes_and_is_logged_once(rig):
    bad = wire.sub_tlv(12, b"short")
    with rig.speaker(rig.spare()) as speaker:
        start = len(rig.bgpd.log())
        for color in range(1, 101):
            speaker.announce(color, LIST, bad)
        rig.settle(speaker)
        errors = rig.errors()
        assert errors["neighbors"][speaker.address]["withdrawn"] == {"bad-length": 100}
        assert matches(errors["latest"][0], {"color": 100, "subTlv": "Preference",
                                             "bytes": bad.hex(), "offset": 4 + len(LIST)})
        assert bad.hex() in rig.bgpd.command("show bgp ipv6 sr-policy errors")
    lines = [line for line in rig.bgpd.log()[start:].splitlines() if "treated as withdrawn" in line]
    assert 1 <= len(lines) < 10
    assert "[1][1][2001:db8::1]" in lines[0] and "Preference" in lines[0]


def test_extended_message_reaches_pathd(rig):
    lists = [wire.segment_list(*(GOLD.sid(16 * n + i + 1) for i in range(16))) for n in range(190)]
    rig.sender.announce(300, *lists)
    assert len(until(lambda: rig.candidates(300))[0]["segmentLists"]) == len(lists)
    assert until(lambda: rig.client.path(300)).tunnel == wire.tunnel(*lists)


def test_mutated_attributes_neither_reset_nor_crash(rig):
    generator = random.Random(9830)
    seeds = [wire.tunnel(wire.preference(5), wire.binding_sid(16), wire.name("n"),
                         wire.segment_list(GOLD.sid(), 16, weight=2), wire.enlp(1)),
             wire.tunnel(wire.srv6_binding_sid("2001:db8:b::1"), wire.per_flow({1: 100, 2: 200}))]
    for number in range(3000):
        value = bytearray(generator.choice(seeds))
        for _ in range(generator.randint(1, 3)):
            value[generator.randrange(len(value))] = generator.choice(
                [0, 1, 255, generator.randrange(256)])
        if generator.random() < 0.2:
            del value[generator.randrange(4, len(value)):]
            value[2:4] = pack("!H", len(value) - 4)
        rig.sender.announce(1000 + number % 300, value=bytes(value))
    rig.settle()
    assert rig.colors() and rig.errors()["latest"]
    assert "Candidate path" in rig.bgpd.command("show bgp ipv6 sr-policy detail")
