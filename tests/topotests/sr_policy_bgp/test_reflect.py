# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Propagation: RFC 9830 4.2.3."""

from contextlib import contextmanager

import pytest

from lib.srpolicy import wire
from lib.srpolicy.plan import ASN, CONTROL, ENDPOINT, ENDPOINT_V4, GOLD, HEADEND_ID
from lib.srpolicy.poll import expect, matches, until

from .rig import CLIENT, CONTROLLER, EXTERNAL, EXTERNAL_AS, LIST, OTHER_HEADEND

FAMILY = wire.IPV6_SR_POLICY
# Reserved bits, a repeat, an unknown sub-TLV, two-octet lengths, and an unusual order.
ODD = wire.tunnel(wire.name("n" * 300), wire.sub_tlv(200, b"?" * 260), LIST,
                  wire.sub_tlv(12, b"\xff\xff\0\0\0\7"), wire.preference(9))


def announced(speaker):
    return [nlri.color for update in speaker.updates for nlri in update.announced]


@pytest.mark.parametrize("endpoint", [ENDPOINT, ENDPOINT_V4])
def test_attribute_is_reflected_byte_for_byte_with_no_pathd(rig, endpoint):
    rig.headend.pathd.stop()
    try:
        rig.sender.announce(300, value=ODD, endpoint=endpoint, targets=[OTHER_HEADEND])
        update = until(lambda: rig.client.path(300, endpoint))
    finally:
        rig.headend.pathd.start()
    assert update.tunnel == ODD
    assert update.attributes[wire.EXTENDED_COMMUNITIES] == wire.route_target(OTHER_HEADEND)
    assert update.attributes[wire.ORIGINATOR_ID] == wire.packed(rig.sender.router_id)
    assert update.attributes[wire.CLUSTER_LIST] == wire.packed(HEADEND_ID)


def test_sources_get_each_others_routes_and_withdrawals(rig):
    """Each lacks its own route, so equal counts must not merge their subgroups."""
    with rig.speaker(rig.spare()) as one, rig.speaker(rig.spare()) as two:
        one.announce(100, LIST)
        two.announce(200, LIST)
        until(lambda: one.path(200) and two.path(100))
        one.withdraw(100)
        two.withdraw(200)
        expect(lambda: len(one.paths) + len(two.paths), 0)


def test_large_table_is_read_without_waiting_for_a_keepalive(rig):
    rig.bgpd.configure("bgp input-queue-limit 10")
    try:
        with rig.speaker(rig.spare(), families=[FAMILY]) as sender:
            sender.send(*(sender.policy_update(color, LIST, targets=[OTHER_HEADEND])
                          for color in range(1, 2001)))
            expect(lambda: len(rig.client.paths), 2000, timeout=30)
    finally:
        rig.bgpd.configure("no bgp input-queue-limit")


def test_partial_bit_is_kept(rig):
    rig.sender.send(wire.update(
        wire.mp_reach(FAMILY, rig.sender.address, wire.policy_nlri(300, ENDPOINT)),
        wire.basic_attributes(), wire.extended_communities(wire.route_target(HEADEND_ID)),
        wire.attribute(23, wire.tunnel(LIST), 0xE0)))
    assert until(lambda: rig.client.path(300)).flags[23] == 0xE0


def test_every_change_of_the_attribute_is_sent_and_a_repeat_is_not(rig):
    first, second = LIST, wire.segment_list(GOLD.sid(2))
    for lists in ([first, second], [second, first], [second, first], [second, first, first]):
        rig.sender.announce(300, wire.preference(1), *lists)
        rig.settle()
        assert rig.client.path(300).tunnel == wire.tunnel(wire.preference(1), *lists)
    assert announced(rig.client).count(300) == 3


def test_no_advertise_is_not_reflected(rig):
    rig.sender.announce(300, LIST, attributes=wire.communities(wire.NO_ADVERTISE))
    rig.settle()
    assert rig.candidates(300) and not rig.client.path(300)


def test_each_update_has_one_nlri(rig):
    nlri = b"".join(wire.policy_nlri(color, ENDPOINT) for color in range(1, 21))
    rig.sender.announce(0, LIST, nlri=nlri)
    expect(lambda: len(rig.client.paths), 20)
    rig.sender.send(wire.update(wire.mp_unreach(FAMILY, nlri)))
    expect(lambda: len(rig.client.paths), 0)
    assert max(len(update.announced + update.withdrawn) for update in rig.client.updates) == 1


def test_external_neighbor_gets_nothing_until_enabled(rig):
    with rig.speaker(EXTERNAL, asn=EXTERNAL_AS) as external:
        rig.sender.announce(300, value=ODD)
        external.announce(400, LIST)
        expect(lambda: rig.paths(400), [{"usable": True, "originatorAs": EXTERNAL_AS}])
        rig.settle()
        until(lambda: any(update.end_of_rib for update in external.updates))
        assert not external.paths
        with rig.neighbor(EXTERNAL, "propagate-ebgp"):
            update = until(lambda: external.path(300))
            assert update.tunnel == ODD
            assert update.attributes[wire.AS_PATH] == b"\2\1" + ASN.to_bytes(4)
        expect(lambda: len(external.paths), 0)


@contextmanager
def in_as(rig, host, asn, *options):
    """A speaker that is not in the peer group for a while."""
    name = f"neighbor {CONTROL.ipv4(host)}"
    with rig.configured(f"{name} remote-as {asn}"):
        rig.configure(f"{name} passive", "address-family ipv6 sr-policy",
                      *(f"{name} {option}" for option in ("activate", *options)))
        with rig.speaker(host, ipv4=True, asn=asn) as speaker:
            yield speaker


def test_no_advertise_stays_with_a_route_server(rig):
    options = ("route-server-client", "propagate-ebgp")
    with in_as(rig, 4, 65004, *options) as one, in_as(rig, 5, 65005, *options) as two:
        one.announce(300, LIST)
        until(lambda: two.path(300))
        for color in (300, 400):
            one.announce(color, LIST, attributes=wire.communities(wire.NO_ADVERTISE))
        rig.settle(one, two)
        assert rig.candidates(400) and not two.paths


def test_confederation_neighbor_gets_nothing_until_enabled(rig):
    with rig.configured("bgp confederation identifier 64999", "bgp confederation peers 65004"), \
            in_as(rig, 4, 65004) as member:
        rig.prepare()
        rig.sender.announce(300, LIST)
        rig.settle()
        until(lambda: any(update.end_of_rib and update.family == FAMILY
                          for update in member.updates))
        assert not member.paths
        rig.configure(f"neighbor {member.address} propagate-ebgp", family="ipv6")
        until(lambda: member.path(300))


def test_route_too_large_for_a_session_is_withheld_from_it_alone(rig):
    def value(length):
        return wire.tunnel(wire.name("n" * length), LIST)

    with rig.speaker(rig.spare(), capabilities=()) as small:
        rig.sender.announce(300, value=value(1000))
        room = 4096 - len(until(lambda: small.path(300)).message)
        rig.sender.announce(300, value=value(1000 + room))
        expect(lambda: len(small.path(300).message), 4096)
        for length in (1001 + room, 60000):
            rig.sender.announce(300, value=value(length))
            rig.settle(rig.sender, small, rig.client)
            assert rig.client.path(300).tunnel == value(length) and not small.path(300)
    assert "is not sent to" in rig.bgpd.log()


def test_new_session_gets_children_before_parents(rig):
    rig.sender.announce(10, wire.constituent(20), wire.constituent(40))
    rig.sender.announce(20, wire.per_flow({1: 30}))
    rig.sender.announce(30, wire.constituent(50))
    for color in (40, 50):
        rig.sender.announce(color, LIST)
    rig.settle()
    with rig.speaker(rig.spare()) as late:
        expect(lambda: announced(late), [40, 50, 30, 20, 10])


def test_route_refresh_and_clear_send_the_table_again(rig):
    rig.sender.announce(300, LIST)
    until(lambda: rig.client.path(300))
    rig.client.ask_refresh(FAMILY)
    expect(lambda: announced(rig.client), [300] * 2)
    rig.bgpd.command(f"clear bgp ipv6 sr-policy {rig.client.address} soft out")
    expect(lambda: announced(rig.client), [300] * 3)
    rig.bgpd.command(f"clear bgp ipv6 sr-policy {rig.sender.address} soft in")
    expect(lambda: rig.sender.refreshes, [FAMILY])
    rig.bgpd.command(f"clear bgp ipv6 sr-policy {rig.sender.address}")
    until(lambda: rig.sender.notification)
    expect(lambda: rig.candidates(300), [])


@pytest.fixture
def route_map(rig):
    rig.bgpd.configure("""
        bgp route-map delay-timer 0
        bgp community-list standard BLOCKED permit 65000:666
        route-map FILTER deny 10
         match community BLOCKED
        exit
        route-map FILTER permit 20
         set local-preference 150
        exit""")
    yield "route-map FILTER"
    rig.bgpd.configure("no route-map FILTER\nno bgp community-list standard BLOCKED")


def announce_tagged_and_plain(rig):
    rig.sender.announce(300, LIST, attributes=wire.communities(65000 << 16 | 666))
    rig.sender.announce(400, LIST)
    rig.settle()


def test_inbound_route_map_applies_by_soft_reconfiguration(rig, route_map):
    with rig.neighbor(CONTROLLER, "soft-reconfiguration inbound"):
        announce_tagged_and_plain(rig)
        with rig.neighbor(CONTROLLER, f"{route_map} in"):
            expect(rig.all_paths, [{"color": 400, "localPreference": 150}])
            expect(lambda: rig.candidates(300), [])
            received = rig.bgpd.json(
                f"show bgp ipv6 sr-policy neighbors {rig.sender.address} received-routes json")
            assert len(received["receivedRoutes"]) == 2
        until(lambda: rig.candidates(300))


def test_outbound_route_map_filters_on_communities(rig, route_map):
    with rig.neighbor(CLIENT, f"{route_map} out"):
        announce_tagged_and_plain(rig)
        assert [nlri.color for nlri in rig.client.paths] == [400]


def test_add_path_carries_several_paths_of_one_nlri(rig):
    sending, receiving = rig.spare(), rig.spare()
    with (rig.neighbor(receiving, "addpath-tx-all-paths"),
          rig.speaker(sending, capabilities=[wire.add_path(FAMILY, mode=2)]) as sender,
          rig.speaker(receiving, capabilities=[wire.add_path(FAMILY, mode=1)]) as receiver):
        for number in (1, 2):
            sender.announce(300, wire.name(f"p{number}"), LIST, path_id=number,
                            local_pref=100 + number)
        expect(lambda: len(receiver.paths), 2)
        expect(lambda: rig.candidates(300), [{"name": "p2"}])
        sender.withdraw(300, path_id=2)
        expect(lambda: [update.tunnel for update in receiver.paths.values()],
               [wire.tunnel(wire.name("p1"), LIST)])
        expect(lambda: rig.candidates(300), [{"name": "p1"}])


def test_next_hop_self_rewrites_the_next_hop(rig):
    with rig.neighbor(CLIENT, "next-hop-self force"):
        rig.sender.announce(300, LIST)
        expect(lambda: getattr(rig.client.path(300), "next_hop", None),
               wire.packed(CONTROL.ipv6(1)))


def test_targeted_clients_get_only_their_own_paths(rig):
    def held(speaker):
        return sorted(nlri.color for nlri in speaker.paths)

    with (rig.speaker(rig.spare()) as one, rig.speaker(rig.spare()) as two):
        rig.sender.announce(100, LIST, targets=[one.router_id])
        rig.sender.announce(200, LIST, targets=[one.router_id, two.router_id])
        expect(lambda: held(two), [100, 200])
        with rig.configured("neighbor CONTROLLERS targeted-only", family="ipv6"):
            expect(lambda: [held(one), held(two), held(rig.client)], [[100, 200], [200], []])
            rig.sender.announce(100, LIST, targets=[two.router_id])
            rig.sender.withdraw(200)
            rig.sender.announce(300, wire.constituent(100), targets=[two.router_id])
            expect(lambda: [held(one), held(two)], [[], [100, 300]])
            assert 300 not in announced(one)
            two.connect()
            expect(lambda: announced(two), [100, 300])
        expect(lambda: held(one), [100, 300])
        rig.sender.announce(400, LIST)
        expect(lambda: held(one), [100, 300, 400])


def test_general_show_commands_know_the_family(rig):
    rig.sender.announce(300, wire.name("a\x1b[2J"), LIST, attributes=wire.communities(65000 << 16))
    rig.settle()
    key, show = f"[1][300][{ENDPOINT}]", "show bgp ipv6 sr-policy"
    assert matches(rig.bgpd.json(f"{show} summary json")["peers"],
                   {rig.sender.address: {"pfxRcd": 1}, rig.client.address: {"pfxSnt": 1}})
    for view in ("", "community 65000:0", "regexp .*", f"neighbors {rig.sender.address} routes",
                 f"neighbors {rig.client.address} advertised-routes",
                 f"neighbors {rig.client.address} advertised-routes detail"):
        assert key in rig.bgpd.command(f"{show} {view}"), view
        assert key in str(rig.bgpd.json(f"{show} {view} json")), view
    assert key in rig.bgpd.json("show bgp all json")["ipv6SrPolicy"]["routes"]
    assert "a\\x1b[2J" in rig.headend.vtysh(f"{show} detail")
    for other in (f"{show} statistics", f"{show} update-groups", "show bgp all", "show bgp summary",
                  "show bgp statistics-all", f"show bgp neighbors {rig.sender.address}"):
        assert "SR Policy" in rig.bgpd.command(other) or "Update-group" in rig.bgpd.command(other)
