# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Segments of types C to K, looked up in the database that IS-IS fills (RFC 9256 3 and 4)."""

from contextlib import closing

import pytest
from lib.srpolicy import isis, wire
from lib.srpolicy.plan import GOLD, HEADEND_ID, IGP, endpoint_end
from lib.srpolicy.poll import expect
from lib.srpolicy.router import Daemon
from lib.srpolicy.wire import described_segment

from .example import ROUTES, expect_list_invalid

pytestmark = [pytest.mark.bgpd, pytest.mark.isisd, pytest.mark.pathd]

NODE_V4, NODE_V6, FAR_NODE = "192.0.2.9", "2001:db8::9", "2001:db8::a"
LINK_V4, LINK_V6 = ("10.9.0.1", "10.9.0.2"), ("2001:db8:9::1", "2001:db8:9::2")
# A node with a dual-stack link, and an unnumbered one.
NODE = [isis.node_address(NODE_V4, 16011), isis.node_address(NODE_V6, 16012),
        isis.locator("2001:db8:e::/48", endpoint_end(0x11)),
        isis.link([LINK_V4, LINK_V6], 16013, 16014, endpoint_end(0x12))]
UNNUMBERED = isis.link([(7, 8)], 16015, 16016, endpoint_end(0x13))
# Each type's fields, and the SID that they stand for.
SEGMENTS = {
    "C": ([NODE_V4], 16011), "D": ([NODE_V6], 16012), "E": ([7, NODE_V4], 16015),
    "F": (LINK_V4, 16013), "G": ([7, NODE_V6, 8, FAR_NODE], 16016), "H": (LINK_V6, 16014),
    "I": ([NODE_V6], endpoint_end(0x11)), "J": ([7, NODE_V6, 8, FAR_NODE], endpoint_end(0x13)),
    "K": (LINK_V6, endpoint_end(0x12)),
}


@pytest.fixture(autouse=True)
def routes(controller):
    controller.announce_routes(ROUTES, 100)


@pytest.fixture
def isisd(net):
    """Alone, isisd fills the database with the headend's own prefix SID: label 16005."""
    isisd = Daemon(net.headend, "isisd")
    net.headend.ip(f"address add {HEADEND_ID}/32 dev lo")
    isisd.start()
    isisd.configure(f"""
        router isis 1
         is-type level-2-only
         lsp-gen-interval 1
         net 49.0000.0000.0000.0001.00
         mpls-te on
         mpls-te router-address {HEADEND_ID}
         mpls-te export
         segment-routing on
         segment-routing global-block 16000 16099
         segment-routing prefix {HEADEND_ID}/32 index 5
        exit
        interface lo
         ip router isis 1
         isis passive
        exit
        interface igp
         ip router isis 1
         isis network point-to-point""")
    net.headend.traffic_eng("mpls-te on\nmpls-te import isis")
    yield isisd
    net.headend.traffic_eng("no mpls-te import\nno mpls-te")
    isisd.configure("no router isis 1")
    isisd.kill()
    net.headend.ip(f"address del {HEADEND_ID}/32 dev lo")


def test_segments_resolve_and_verify_in_the_te_database(net, controller, probe, isisd):
    def announce(segment):
        controller.announce(100, wire.enlp(4), wire.segment_list(GOLD.label, segment))

    announce(described_segment("C", HEADEND_ID))
    probe.expect(ROUTES, "gold", [GOLD.label, 16005])
    announce(described_segment("C", HEADEND_ID, sid=16006, verify=True))
    expect_list_invalid(net, 100, "sid-verification-failed")
    probe.expect(ROUTES, "igp")
    isisd.configure(f"router isis 1\nsegment-routing prefix {HEADEND_ID}/32 index 6")
    probe.expect(ROUTES, "gold", [GOLD.label, 16006])


def test_every_type_resolves_to_the_sid_of_its_node_or_link(net, controller, probe, isisd):
    with closing(isis.IsisNeighbour(net.transits["igp"], "headend", IGP.near.ipv4(2))) as neighbour:
        def advertise(*tlvs, valid):
            expect(lambda: neighbour.advertise(*tlvs) or net.headend.policy(100),
                   {"candidatePaths": [{"valid": valid}]})

        for letter, (fields, sid) in SEGMENTS.items():
            before, after = ([GOLD.end()], [GOLD.sid()]) if letter in "IJK" else ([GOLD.label], [])
            controller.announce(100, wire.enlp(4), wire.segment_list(
                *before, described_segment(letter, *fields), *after))
            advertise(*NODE, UNNUMBERED, valid=True)
            probe.expect(ROUTES, "gold", [*before, sid, *after])
            if letter in "IJK":
                controller.announce(100, wire.segment_list(
                    *before, described_segment(letter, *fields, sid="::"), GOLD.sid(2)))
                probe.expect(ROUTES, "gold", [*before, sid, GOLD.sid(2)])
            if letter == "I":
                for last, warned in ((sid, True), (GOLD.sid(), None)):
                    controller.announce(100, wire.segment_list(*before, last))
                    expect(lambda: net.headend.pathd.json("show sr-te steering 10.128.0.1 json"),
                           {"nexthops": [{"forwarding": [{"sids": [*before, last],
                                                          "endsInEndSid": warned}]}]})
            if letter in "GJ":
                for remote, found in (((9, FAR_NODE), False), ((0, "::"), True),
                                      ((8, NODE_V6), False), ((8, FAR_NODE), True)):
                    controller.announce(100, wire.segment_list(
                        *before, described_segment(letter, *fields[:2], *remote), *after))
                    expect(lambda: net.headend.policy(100), {"valid": found})
            if letter == "J":
                advertise(*NODE, valid=False)
                expect_list_invalid(net, 100, "sid-unresolved")
                probe.expect(ROUTES, "igp")
