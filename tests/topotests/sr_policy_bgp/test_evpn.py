# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""EVPN IP Prefix routes with a service SID, between the wire and zebra.

The VRFs are network namespaces, which any kernel has.
"""

from contextlib import contextmanager
from struct import pack

import pytest
from lib.srpolicy import evpn, wire
from lib.srpolicy.gobgp import GoBgp
from lib.srpolicy.network import FAMILIES, bgp_config
from lib.srpolicy.plan import ASN, CONTROL, ENDPOINT, ENDPOINT_V4, HEADEND_LOCATOR, service
from lib.srpolicy.poll import expect, until
from lib.srpolicy.vty import Refused

from .rig import AFIS, CLIENT, CONTROLLER, SPARES, undo

ROUTES, OWN = service(), ("10.77.0.0/16", "2001:db8:77::/48")
SID, OTHER_SID, DEAD = "2001:db8:900::12ab:cdef", "2001:db8:900::77", "2001:db8:dead::1"
OWN_SID = "2001:db8:b:100::"
MAC = "02:00:00:00:00:01"
LOCATOR_ROUTE = f"ipv6 route 2001:db8:900::/48 {CONTROL.ipv6(2)}"
EVPN = "address-family l2vpn evpn"

RED = f"""\
router bgp {ASN} vrf red
 bgp router-id 192.0.2.50
 no bgp network import-check
 sid vpn per-vrf export 256
 address-family ipv4 unicast
  network {OWN[0]}
 exit-address-family
 address-family ipv6 unicast
  network {OWN[1]}
 exit-address-family
 {EVPN}
  encapsulation srv6
  advertise ipv4 unicast route-map COLOR
  advertise ipv6 unicast route-map COLOR
  route-target import {ASN}:5
  route-target export {ASN}:6
 exit-address-family
exit
"""
CONFIG = f"""\
{LOCATOR_ROUTE}
ipv6 route 2001:db8::/64 {CONTROL.ipv6(2)}
ip route {ENDPOINT_V4}/32 {CONTROL.ipv4(2)}
segment-routing
 srv6
  locators
   locator main
    prefix {HEADEND_LOCATOR} block-len 32 node-len 16 func-bits 16
   exit
  exit
 exit
exit
route-map COLOR permit 10
 set extcommunity color 00:100
exit
{bgp_config(peers=(CONTROLLER, CLIENT, *SPARES), families=["l2vpn evpn"])}
router bgp {ASN}
 coalesce-time 0
 segment-routing srv6
  locator main
 exit
 {EVPN}
  neighbor CONTROLLERS route-reflector-client
 exit-address-family
exit
{RED}"""


def start_anew(router, config, options):
    for daemon in reversed(router.daemons.values()):
        daemon.stop()
        daemon.options = options
    router.start(config)


@pytest.fixture(scope="module")
def provider_edge(shared_rig):
    router = shared_rig.headend
    for vrf in ("red", "green"):
        router.execute("ip", "netns", "add", vrf)
        router.execute("ip", "-netns", vrf, "link", "set", "lo", "up")
    start_anew(router, CONFIG, ["--vrfwnetns"])
    usual = shared_rig.sender.families
    shared_rig.sender.families = shared_rig.client.families = [evpn.FAMILY]
    yield shared_rig
    shared_rig.sender.families = shared_rig.client.families = usual
    start_anew(router, shared_rig.config, [])
    for vrf in ("red", "green"):
        router.execute("ip", "netns", "delete", vrf)


@pytest.fixture
def pe(provider_edge):
    for speaker in (provider_edge.sender, provider_edge.client):
        if not speaker.established:
            speaker.connect()
    yield provider_edge
    provider_edge.check()
    for distinguisher in (1, 2):
        evpn.withdraw(provider_edge.sender, ROUTES, distinguisher)
    expect(lambda: [evpn.paths(provider_edge.headend, prefix) for prefix in ROUTES], [[], []])
    expect_sids(provider_edge)


def sids(pe, prefix, vrf):
    """Those of the nexthops that zebra was given, which must be in the default VRF."""
    family = "ipv6" if ":" in prefix else "ip"
    routes = pe.headend.zebra.json(f"show {family} route vrf {vrf} json").get(prefix, [])
    return sorted(hop.get("vrf") == "default" and hop["seg6"]["segs"]
                  for route in routes for hop in route["nexthops"] if not hop.get("resolver"))


def expect_sids(pe, *wanted, vrf="red"):
    expect(lambda: [sids(pe, prefix, vrf) for prefix in ROUTES], [sorted(wanted)] * len(ROUTES))


def in_red(pe, *lines):
    pe.bgpd.configure("\n".join([f"router bgp {ASN} vrf red", *lines]))


@contextmanager
def changed(pe, line, node=EVPN):
    in_red(pe, node, line)
    try:
        yield
    finally:
        in_red(pe, node, undo(line))


def announced(pe):
    """The Prefix-SID attribute of each of the VRF's own prefixes, at a peer."""
    held = evpn.held(pe.client)
    return [prefix in held and wire.attribute(wire.PREFIX_SID,
                                              held[prefix][2].attributes[wire.PREFIX_SID])
            for prefix in OWN]


def expect_announced(pe, sid=OWN_SID):
    expect(lambda: announced(pe), [bool(sid) and wire.service_sid(sid)] * len(OWN))


@pytest.mark.parametrize("bits", [0, 8, 16, 20, 24])
def test_the_sid_is_put_together_and_follows_the_label(pe, bits):
    for sid in (SID, SID[:-1] + "0"):
        evpn.announce(pe.sender, ROUTES, 100, sid=sid, transpose=bits)
        expect_sids(pe, sid)
    expect(lambda: evpn.paths(pe.headend, ROUTES[0]),
           [{"serviceSid": sid, "notSteeredReason": None}])


def test_the_next_hop_may_be_ipv4_and_the_label_zero(pe):
    evpn.announce_nlri(pe.sender, b"".join(evpn.prefix_route(prefix, 0) for prefix in ROUTES),
                       sid=SID, next_hop=ENDPOINT_V4)
    expect_sids(pe, SID)


def test_two_egresses_share_a_prefix_while_their_sids_are_reachable(pe):
    evpn.announce(pe.sender, ROUTES, sid=SID)
    for sid, used in ((OTHER_SID, [SID, OTHER_SID]), (DEAD, [SID]), (OTHER_SID, [SID, OTHER_SID])):
        evpn.announce(pe.sender, ROUTES, sid=sid, distinguisher=2, next_hop="2001:db8::2")
        expect_sids(pe, *used)
    pe.headend.mgmtd.configure(undo(LOCATOR_ROUTE))
    expect_sids(pe)
    pe.headend.mgmtd.configure(LOCATOR_ROUTE)
    expect_sids(pe, SID, OTHER_SID)


UNUSABLE = {
    "no-sid": ("no-service-sid", {}, {"sid": None}),
    "gateway": ("overlay-index", {"gateway": "10.9.9.9"}, {}),
    "esi": ("overlay-index", {"esi": bytes(9) + b"\1"}, {}),
    "mac": ("overlay-index", {"label": 0}, {"communities": [evpn.router_mac(MAC)]}),
    "zero-sid": ("invalid-service-sid", {}, {"sid": "::"}),
    "argument": ("invalid-service-sid", {}, {"structure": (32, 16, 16, 8, 0, 0)}),
    "over-128-bits": ("invalid-service-sid", {}, {"structure": (64, 64, 16, 0, 0, 0)}),
    "over-the-label": ("invalid-service-sid", {}, {"structure": (32, 16, 32, 0, 25, 48)}),
    "over-the-function": ("invalid-service-sid", {}, {"structure": (32, 16, 16, 0, 17, 47)}),
    "past-the-sid": ("invalid-service-sid", {}, {"structure": (32, 16, 16, 0, 16, 240)}),
    "offset-alone": ("invalid-service-sid", {}, {"structure": (32, 16, 16, 0, 0, 48)}),
}


@pytest.mark.parametrize("name", UNUSABLE)
def test_a_route_that_cannot_be_used_leaves_the_vrf_and_says_why(pe, name):
    reason, fields, options = UNUSABLE[name]
    evpn.announce(pe.sender, ROUTES[:1], 100, sid=SID)
    expect(lambda: sids(pe, ROUTES[0], "red"), [SID])
    evpn.announce_nlri(pe.sender, evpn.prefix_route(ROUTES[0], **fields), 100,
                       **{"sid": SID} | options)
    expect_sids(pe)
    (path,) = expect(lambda: evpn.paths(pe.headend, ROUTES[0]), [{"notSteeredReason": reason}])
    assert path["valid"] == (reason != "invalid-service-sid")
    assert (f"Not steered by an SR policy: {path['notSteeredReasonText']}"
            in pe.headend.vtysh("show bgp l2vpn evpn route detail"))


def tlv(kind, *parts):
    return pack("!BH", kind, sum(map(len, parts))) + b"".join(parts)


def information(sid, *parts):
    return tlv(1, b"\0", wire.packed(sid), pack("!BHB", 0, evpn.END_DT46, 0), *parts)


STRUCTURE, UNKNOWN = tlv(1, bytes([48, 48, 32, 0, 8, 120])), tlv(99, b"\1")
FIRST, SECOND = information(SID[:-2] + "00", STRUCTURE), information(OTHER_SID)
SERVICES = {
    "two-sids": (True, tlv(5, b"\0", FIRST, SECOND)),
    "two-services": (True, tlv(5, b"\0", FIRST) + tlv(5, b"\0", SECOND)),
    "layer-2-too": (True, tlv(6, b"\0", SECOND) + tlv(5, b"\0", FIRST)),
    "unknown-types": (True, tlv(5, b"\0", UNKNOWN,
                                information(SID[:-2] + "00", UNKNOWN, STRUCTURE, UNKNOWN))),
    "empty": (False, tlv(5)),
    "cut-service": (False, tlv(5, b"\0", FIRST)[:-1]),
    "cut-sid": (False, tlv(5, b"\0", FIRST[:-1])),
    "short-sid": (False, tlv(5, b"\0", tlv(1, bytes(20)))),
    "cut-structure": (False, tlv(5, b"\0", information(SID, STRUCTURE[:-1]))),
    "short-structure": (False, tlv(5, b"\0", information(SID, tlv(1, bytes(5))))),
}


@pytest.mark.parametrize("name", SERVICES)
def test_an_odd_service_is_read_and_a_malformed_one_withdraws_its_routes(pe, name):
    good, value = SERVICES[name]
    evpn.announce(pe.sender, ROUTES, sid=OTHER_SID)
    expect_sids(pe, OTHER_SID)
    pe.sender.send(wire.update(
        wire.attribute(wire.PREFIX_SID, value), wire.basic_attributes(),
        wire.extended_communities(wire.route_target(*evpn.TARGET)),
        wire.mp_reach(evpn.FAMILY, ENDPOINT,
                      b"".join(evpn.prefix_route(prefix, 0xef0000) for prefix in ROUTES))))
    expect_sids(pe, *[SID] * good)
    assert pe.sender.established and bool(evpn.paths(pe.headend, ROUTES[0])) == good


def test_a_bridged_route_says_why(pe):
    route = evpn.host_route(MAC, "10.9.9.9", 100)
    evpn.announce_nlri(pe.sender, route, 100, next_hop=ENDPOINT_V4, communities=[evpn.VXLAN])
    expect(lambda: evpn.paths(pe.headend, "10.9.9.9"),
           [{"valid": True, "notSteeredReason": "bridged"}])
    assert "10.9.9.9" not in pe.bgpd.command("show bgp vrf red ipv4 unicast")
    pe.sender.send(wire.update(wire.mp_unreach(evpn.FAMILY, route)))


def test_an_ipv4_prefix_of_too_many_bits_is_dropped(pe):
    evpn.announce_nlri(pe.sender, evpn.prefix_route("10.9.9.9", length=64), sid=SID)
    evpn.announce(pe.sender, ROUTES, sid=SID)
    expect_sids(pe, SID)
    assert not evpn.paths(pe.headend, "10.9.9.9")


def test_a_reflector_passes_the_sid_on_even_if_it_cannot_reach_it(pe):
    evpn.announce(pe.sender, ROUTES, sid=DEAD, transpose=16, target=(ASN, 99))
    _, label, update = until(lambda: evpn.held(pe.client).get(ROUTES[0]))
    assert (label, update.next_hop) == (0x100, wire.packed(ENDPOINT))
    assert wire.service_sid("2001:db8:dead::", structure=(48, 48, 32, 0, 16, 112)) in update.message


def test_own_prefixes_have_the_sid_and_the_color_and_nothing_of_vxlan(pe):
    expect_announced(pe)
    for prefix in OWN:
        _, label, update = evpn.held(pe.client)[prefix]
        tags = update.attributes[wire.EXTENDED_COMMUNITIES]
        assert (label, update.next_hop) == (evpn.IMPLICIT_NULL, wire.packed(CONTROL.ipv6(1)))
        assert {tags[at:at + 8] for at in range(0, len(tags), 8)} == {
            wire.color_community(100), wire.route_target(ASN, 6)}


def test_own_prefixes_follow_the_sid(pe):
    with changed(pe, "no sid vpn per-vrf export 256", node=""):
        expect_announced(pe, None)
        with changed(pe, "sid vpn export 512", node="address-family ipv4 unicast"):
            expect(lambda: announced(pe), [wire.service_sid("2001:db8:b:200::", 19), False])
        expect_announced(pe, None)
    expect_announced(pe)


def test_own_prefixes_follow_the_distinguisher_and_the_targets(pe):
    def distinguishers():
        return [evpn.held(pe.client).get(prefix, [b""])[0][:6] for prefix in OWN]

    for router_id in ("192.0.2.51", "192.0.2.50"):
        in_red(pe, f"bgp router-id {router_id}")
        expect(distinguishers, [b"\0\1" + wire.packed(router_id)] * 2)
    with changed(pe, f"rd {ASN}:9"):
        expect(distinguishers, [pack("!HHH", 0, ASN, 0)] * 2)
    with changed(pe, f"no route-target export {ASN}:6"):
        expect_announced(pe, None)
    expect_announced(pe)
    with changed(pe, "default-originate ipv4"):
        until(lambda: "0.0.0.0/0" in evpn.held(pe.client))
    expect(lambda: set(evpn.held(pe.client)), set(OWN))


def test_both_ways_end_with_the_command_and_begin_with_it(pe):
    evpn.announce(pe.sender, ROUTES, 100, sid=SID)
    expect_sids(pe, SID)
    with changed(pe, f"no route-target import {ASN}:5"):
        expect_sids(pe)
    expect_sids(pe, SID)
    with changed(pe, "no encapsulation srv6"):
        expect_sids(pe)
        expect_announced(pe, None)
        expect(lambda: evpn.paths(pe.headend, ROUTES[0]),
               [{"notSteeredReason": "no-encapsulation"}])
    expect_sids(pe, SID)
    expect_announced(pe)

    pe.bgpd.configure(f"no router bgp {ASN} vrf red")
    expect_sids(pe)
    expect_announced(pe, None)
    pe.bgpd.configure(RED)
    expect_sids(pe, SID)
    expect_announced(pe)


def test_a_route_keeps_its_sid_when_it_is_leaked_to_another_vrf(pe):
    pe.bgpd.configure(f"router bgp {ASN} vrf green\n" + "".join(
        f"address-family {afi} unicast\nimport vrf red\nexit\n" for afi in AFIS))
    try:
        for sid, used in ((SID, [SID]), (DEAD, []), (OTHER_SID, [OTHER_SID])):
            evpn.announce(pe.sender, ROUTES, sid=sid)
            expect_sids(pe, *used, vrf="green")
    finally:
        pe.bgpd.configure(f"no router bgp {ASN} vrf green")


def test_the_command_is_saved_and_reloaded_and_needs_a_vrf(pe):
    running = pe.headend.vtysh("show running-config").partition("Current configuration:")[2]
    without = running.replace("  encapsulation srv6\n", "")
    assert without != running
    pe.headend.reload(without)
    expect_announced(pe, None)
    pe.headend.reload(running)
    expect_announced(pe)
    with pytest.raises(Refused, match="in that VRF's instance"):
        pe.configure(EVPN, "encapsulation srv6")


def test_a_vrf_may_be_configured_before_the_default_instance(pe):
    start_anew(pe.headend, RED + CONFIG.removesuffix(RED), ["--vrfwnetns"])
    pe.client.connect()
    evpn.announce(pe.sender.connect(), ROUTES, sid=SID)
    expect_sids(pe, SID)
    expect_announced(pe)


def test_gobgp_sends_routes_and_reads_ours_on_a_session_with_every_family(pe):
    """bgpd's OPEN is then too long for the parameter that FRR gives each capability."""
    host = pe.spare()
    for family in (*FAMILIES, "ipv4 vpn", "ipv6 vpn"):
        pe.configure(f"address-family {family}", f"neighbor {CONTROL.ipv6(host)} activate")
    with GoBgp(pe, host, families=["l2vpn-evpn"]) as peer:
        for sid, bits in ((SID, 24), (OTHER_SID, 0)):
            peer.announce_evpn(ROUTES, 100, sid, bits)
            expect_sids(pe, sid)
        expect(lambda: sum(wire.packed(OWN_SID) in attribute.value and "PrefixSID" in
                           attribute.type_url for path in peer.paths(evpn.FAMILY)
                           for attribute in path.pattrs), len(OWN))
