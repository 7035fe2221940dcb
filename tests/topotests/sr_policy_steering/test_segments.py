# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What a segment list puts on packets, and when it is invalid (RFC 9256 4 and 5.1)."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, GOLD, HEADEND_ADDRESS, IGP, SILVER
from lib.srpolicy.poll import expect
from lib.srpolicy.wire import described_segment

from .example import ROUTES, VIA_GOLD, expect_list_invalid

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

# RFC 9800: End with NEXT-CSID, and the lengths of block, node, function and argument.
MICRO = (43, 32, 16, 0, 80)


@pytest.fixture(autouse=True)
def routes(controller):
    controller.announce_routes(ROUTES, 100)


def test_long_lists_are_visited_in_order_and_never_cut(net, controller, probe):
    for count in (2, 9, 16):
        controller.announce(100, wire.segment_list(*GOLD.sids(count)))
        probe.expect(ROUTES, "gold", GOLD.sids(count))
    controller.announce(100, wire.segment_list(*GOLD.sids(17)))
    expect_list_invalid(net, 100, "list-too-long")
    probe.expect(ROUTES, "igp")


def test_lists_that_differ_only_in_their_last_sid_stay_apart(controller, probe):
    first, second = GOLD.sids(16), GOLD.sids(16)[:-1] + [GOLD.sid(2)]
    controller.announce(100, wire.segment_list(*first), wire.segment_list(*second))
    for prefix in ROUTES:
        expect(lambda: set(probe.shares(prefix, flows=40)), {tuple(first), tuple(second)})


def test_reduced_encapsulation_leaves_the_first_sid_out_of_the_srh(controller, probe, configure):
    sids = tuple(GOLD.sids(3))
    controller.announce(100, wire.segment_list(*sids))

    def seen():
        return {(trace.path, trace.source, trace.segments, trace.srh)
                for trace in map(probe.trace, ROUTES)}

    expect(seen, {("gold", HEADEND_ADDRESS, sids, sids)})
    configure("encapsulation-behavior reduced")
    expect(seen, {("gold", HEADEND_ADDRESS, sids, sids[1:])})
    controller.announce(100, wire.segment_list(GOLD.sid()))
    expect(seen, {("gold", HEADEND_ADDRESS, (GOLD.sid(),), ())})


def test_compressed_sids_share_a_container(net, controller, probe, configure, static):
    """The block fc00:0::/32 has node 1 on gold; the endpoint decapsulates for node 2."""
    static(f"ipv6 route fc00:0:1::/48 {GOLD.near.ipv6(2)}")
    net.transits["gold"].ip("route replace fc00:0:1::/48 encap seg6local action End "
                            "flavors next-csid lblen 32 nflen 16 dev endpoint")
    net.endpoint.ip("route replace fc00:0:2::/48 encap seg6local action End.DT46 vrftable 10 "
                    "dev services")
    controller.announce(100, wire.segment_list(
        wire.segment("fc00:0:1::", structure=MICRO),
        wire.segment("fc00:0:2:d::", structure=(20, 32, 16, 16, 0))))
    probe.expect(ROUTES, "gold", ["fc00:0:1::", "fc00:0:2:d::"])
    configure("compression next-csid")
    probe.expect(ROUTES, "gold", ["fc00:0:1:2:d::"])


def test_a_label_stack_is_pushed_in_order(controller, probe):
    labels = [GOLD.label, *range(16001, 16008)]
    controller.announce(100, wire.enlp(4), wire.segment_list(*labels))
    probe.expect(ROUTES, "gold", labels)


def test_explicit_null_follows_the_enlp(controller, probe):
    for enlp, ipv4, ipv6 in [(1, [0], []), (2, [], [2]), (3, [0], [2]), (4, [], [])]:
        controller.announce(100, wire.enlp(enlp), wire.segment_list(GOLD.label, 16001))
        probe.expect(ROUTES[:1], "gold", [GOLD.label, 16001, *ipv4])
        probe.expect(ROUTES[1:], "gold", [GOLD.label, 16001, *ipv6])


def test_explicit_null_follows_a_parents_enlp(controller, probe):
    controller.announce(10, wire.enlp(4), wire.segment_list(GOLD.label, 16001))
    controller.announce(100, wire.enlp(1), wire.constituent(10))
    probe.expect(ROUTES[:1], "gold", [GOLD.label, 16001, 0])
    probe.expect(ROUTES[1:], "gold", [GOLD.label, 16001])


def test_an_mpls_child_sits_beside_an_srv6_one(net, controller, probe):
    controller.announce(10, wire.segment_list(GOLD.sid()))
    controller.announce(20, wire.enlp(4), wire.segment_list(SILVER.label, 16001))
    controller.announce(100, wire.per_flow({1: 10, 2: 20}))
    probe.expect_classes(ROUTES, {1: VIA_GOLD, 2: ("silver", SILVER.label, 16001)})
    net.set_link(SILVER, False)
    probe.expect_classes(ROUTES, {1: VIA_GOLD})
    net.set_link(SILVER, True)
    controller.announce(100, wire.constituent(10), wire.constituent(20, 3))
    probe.expect_shares(ROUTES, {(GOLD.sid(),): 1 / 4, (SILVER.label, 16001): 3 / 4})


def test_types_c_to_k_use_the_sid_that_they_are_given(controller, probe):
    ipv4, ipv6 = "192.0.2.9", "2001:db8::9"
    fields = dict(C=[ipv4], D=[ipv6], E=[1, ipv4], F=[ipv4, ipv4], G=[1, ipv6, 2, ipv6],
                  H=[ipv6, ipv6], I=[ipv6], J=[1, ipv6, 2, ipv6], K=[ipv6, ipv6])
    for letters, sids in [("CDEFGH", [GOLD.label, *range(16001, 16006)]), ("IJK", GOLD.sids(3))]:
        controller.announce(100, wire.enlp(4), wire.segment_list(*(
            described_segment(letter, *fields[letter], sid=sid)
            for letter, sid in zip(letters, sids))))
        probe.expect(ROUTES, "gold", sids)


def test_an_invalid_list_carries_nothing_and_says_why(net, controller, probe):
    for reason, segments in [
        ("empty-list", []),
        ("mixed-data-planes", [GOLD.sid(), 16001]),
        ("first-sid-unresolved", [17000]),
        ("sid-unresolved", [GOLD.end(), described_segment("I", ENDPOINT)]),
        ("sid-unresolved", [GOLD.end(), "::"]),
        ("first-sid-unresolved", ["2001:db8:dead::1"]),
        ("sid-verification-failed", [GOLD.end(), wire.segment(GOLD.sid(), verify=True)]),
    ]:
        controller.announce(100, wire.segment_list(GOLD.sid()))
        probe.expect(ROUTES, "gold", [GOLD.sid()])
        controller.announce(100, wire.segment_list(*segments))
        expect_list_invalid(net, 100, reason)
        probe.expect(ROUTES, "igp")


def test_a_first_sid_takes_a_default_route_only_if_configured(net, controller, probe, configure,
                                                              static):
    net.set_route(GOLD, False)
    static(f"ipv6 route ::/0 {IGP.near.ipv6(2)}")
    controller.announce(100, wire.segment_list(GOLD.sid()))
    expect_list_invalid(net, 100, "first-sid-default-route")
    probe.expect(ROUTES, "igp")
    configure("first-sid resolve-via-default")
    probe.expect(ROUTES, "igp", [GOLD.sid()])


def test_a_first_sid_never_resolves_over_its_own_policy(net, controller, probe):
    net.set_route(GOLD, False)
    controller.announce_routes([GOLD.locator], 100)
    controller.announce(100, wire.segment_list(GOLD.sid()))
    expect_list_invalid(net, 100, "first-sid-loop")
    probe.expect(ROUTES, "igp")
