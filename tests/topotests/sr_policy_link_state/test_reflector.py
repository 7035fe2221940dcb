# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Other routers' candidate paths in BGP-LS are kept, and passed on as they came."""

from struct import pack

import pytest
from lib.srpolicy import link_state, wire
from lib.srpolicy.link_state import ATTRIBUTE, CANDIDATE_PATH, FAMILY, routes, states
from lib.srpolicy.plan import ASN, CONTROL, ENDPOINT, HEADEND_ID, Subnet
from lib.srpolicy.poll import expect, until
from lib.srpolicy.wire import tlv

from .rig import LIST

__test__ = link_state.AVAILABLE

STATE = tlv(1202, pack("!BxHI", 128, 0x5800, 100))
LINK = Subnet(7)


def nlri(color, node=b""):
    descriptor = pack("!BBxx4sII16sI", 30, 0x40, wire.packed("192.0.2.1"), color, 7,
                      wire.packed("2001:db8::7"), 1)
    return (pack("!BQ", 9, 1 << 63) + tlv(256, node + tlv(1029, wire.packed("2001:db8::9")))
            + tlv(554, descriptor))


def announce(speaker, attribute, *nlris):
    speaker.send(wire.update(wire.mp_reach(FAMILY, speaker.address, b"".join(nlris)),
                             speaker.basic_attributes(),
                             wire.attribute(ATTRIBUTE, attribute, wire.OPTIONAL)))


def expect_routes(collector, attribute, *values):
    expect(lambda: sorted((key, update.attributes.get(ATTRIBUTE))
                          for key, update in routes(collector).items()),
           sorted(((CANDIDATE_PATH, value), attribute) for value in values))


@pytest.fixture
def sender(rig):
    with rig.collector() as speaker:
        yield speaker
        assert speaker.established and not speaker.notification


def test_what_we_do_not_know_is_reflected_too(rig, sender, collector):
    values = nlri(1), nlri(1, tlv(515, bytes(6))), nlri(1, tlv(515, b"\1" * 6)), nlri(1)[:9]
    attribute = STATE + tlv(1205, bytes(12) + tlv(1206, b"\x63")) + tlv(65000, b"private")
    announce(sender, attribute, *(tlv(CANDIDATE_PATH, value) for value in values))
    expect_routes(collector, attribute, *values)
    for update in routes(collector).values():
        assert update.attributes[wire.ORIGINATOR_ID] == wire.packed(sender.router_id)

    table = rig.table()
    assert len(table) == len(values)
    key = ("[SP][SR][I0x8000000000000000][N[te2001:db8::9]]"
           "[C[po30][e192.0.2.1][cl1][as7][oa2001:db8::7][di1]]")
    expect(lambda: table[key], [{
        "nlri": {"identifier": 1 << 63, "candidatePathDescriptor": {"origin": "configuration"}},
        "linkStateAttrs": {"unreadTlvs": [1205, 65000], "srPolicy": {
            "flags": ["active", "evaluated", "valid"], "segmentLists": []}}}])
    for key in table:
        assert "TLV 1205 is unknown or malformed" in rig.headend.bgpd.command(
            f"show bgp link-state link-state {key}")

    sender.send(wire.update(wire.mp_unreach(FAMILY, tlv(CANDIDATE_PATH, values[0]))))
    expect_routes(collector, attribute, *values[1:])


@pytest.mark.parametrize("bad", [
    tlv(99, b"unknown type"), tlv(CANDIDATE_PATH), tlv(CANDIDATE_PATH, nlri(1)[:-1]),
    tlv(CANDIDATE_PATH, nlri(1, tlv(515, bytes(200))))], ids=["type", "empty", "cut", "long"])
def test_an_nlri_that_cannot_be_kept_is_passed_over(sender, collector, bad):
    announce(sender, STATE, bad, tlv(CANDIDATE_PATH, nlri(2)))
    expect_routes(collector, STATE, nlri(2))


def test_another_frr_keeps_what_we_send(rig, controller, collector):
    other = rig.add_router("other", ("mgmtd", "zebra", "bgpd"))
    rig.link(rig.headend, other, LINK)
    family = "address-family link-state link-state"
    other.start(f"router bgp 65001\n no bgp ebgp-requires-policy\n"
                f" neighbor {LINK.ipv4(1)} remote-as {ASN}\n"
                f" neighbor {LINK.ipv4(1)} timers connect 1\n"
                f" {family}\n  neighbor {LINK.ipv4(1)} activate\n")
    neighbor = f"neighbor {LINK.ipv4(2)}"
    rig.configure("no bgp ebgp-requires-policy", f"{neighbor} remote-as 65001",
                  f"{neighbor} sr-policy link-state", family, f"{neighbor} activate")

    def held():
        return list(other.bgpd.json("show bgp link-state link-state json")["routes"].values())

    controller.announce(100, wire.name("far"), LIST)
    until(lambda: states(collector, 100), "the path")
    expect(held, [[{
        "valid": True, "linkStateAttrs": {"srPolicy": {"name": "far"}},
        "nlri": {"localNodeDescriptors": {"bgpRouterId": HEADEND_ID},
                 "candidatePathDescriptor": {"endpoint": ENDPOINT,
                                             "originator": f"{ASN}:{CONTROL.ipv4(2)}"}}}]])
    dropped = other.bgpd.json("show bgp neighbors json")[LINK.ipv4(1)]["connectionsDropped"]
    controller.withdraw(100)
    expect(held, [])
    assert other.bgpd.json("show bgp neighbors json")[LINK.ipv4(1)]["connectionsDropped"] == dropped
