# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""EVPN from the tenant's VRF to the sink: with a service SID, and by the manual's VTEP."""

from collections import Counter
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from lib.srpolicy import evpn, wire
from lib.srpolicy.gobgp import GoBgp
from lib.srpolicy.listener import Listener
from lib.srpolicy.network import COPY_PACKETS, EVERYWHERE, routes
from lib.srpolicy.plan import (ACCESS, ASN, CONTROL, ENDPOINT, GOLD, HEADEND_LOCATOR, IGP, SILVER,
                               Subnet)
from lib.srpolicy.poll import expect, until
from lib.srpolicy.probe import Probe
from sr_policy_linux.support import host, transfer

from .conftest import TENANT
from .example import EXAMPLE, ROUTES, announce_example, announce_parent
from .test_stream import BLUE_TABLE, agree

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

SID, OTHER_SID = IGP.sid(0xe009), IGP.sid(0xe00a)
GOLD_LIST, SILVER_LIST = (GOLD.end(), SID), (SILVER.end(), SID)
# They are neighbors of their own: with one more family, an OPEN would outgrow what peers can read.
EGRESS, OTHER_EGRESS, GOBGP = PEERS = 7, 8, 9

MANUAL = Path(__file__).resolve().parents[3] / "doc/user/sr-policy/evpn"
VNI, REMOTE_VTEP = 100, host(ROUTES[0], 7)
OWN_MAC, REMOTE_MAC = "02:00:00:00:01:00", "02:00:00:00:02:00"
SITE = ("10.200.0.0/24", "2001:db8:5e:c8::/64")

CORE, FAR_SITE = Subnet(5), Subnet(6)
FAR_LOCATOR, FAR_END, FAR_SID = "2001:db8:c::/48", "2001:db8:c:e::1", "2001:db8:c:100::"


def blue(word):
    return (f"router bgp {ASN} vrf blue\naddress-family l2vpn evpn\n{word} encapsulation srv6\n"
            f"{word} route-target import {ASN}:{evpn.TARGET[1]}\nexit\nexit\nrouter bgp {ASN}\n")


@pytest.fixture(scope="module", autouse=True)
def evpn_neighbors(shared_network):
    bgpd, neighbors = shared_network.headend.bgpd, [CONTROL.ipv6(peer) for peer in PEERS]
    bgpd.configure(blue("") + "".join(f"""\
        neighbor {neighbor} remote-as {ASN}
        neighbor {neighbor} passive
        address-family l2vpn evpn
         neighbor {neighbor} activate
        exit-address-family
        address-family ipv6 sr-policy
         neighbor {neighbor} activate
        exit-address-family
        """ for neighbor in neighbors))
    yield
    bgpd.configure(blue("no") + "".join(f"no neighbor {neighbor}\n" for neighbor in neighbors))


@pytest.fixture
def egress(net):
    with net.speaker(EGRESS, families=[evpn.FAMILY]) as speaker:
        yield speaker


@pytest.fixture
def path(net, probe):
    """path(link, segments) waits until the tenant's packets take it."""
    return partial(probe.expect, ROUTES, origin=net.tenant)


def announce_children(controller):
    controller.announce(100, wire.segment_list(GOLD.end()))
    controller.announce(200, wire.segment_list(SILVER.end()))


@pytest.fixture
def vteps(net):
    """The sink is the remote one."""
    net.sink.ip(f"""\
link add name vxlan100 up address {REMOTE_MAC} mtu 1350 type vxlan id {VNI} dstport 4789 \
local {REMOTE_VTEP} remote {ACCESS.ipv4(1)}
neighbor add 169.254.0.1 lladdr {OWN_MAC} dev vxlan100
neighbor add fe80::1 lladdr {OWN_MAC} dev vxlan100
route add {TENANT.ipv4(0)}/24 via 169.254.0.1 dev vxlan100 onlink
route add {TENANT.ipv6(0)}/64 via fe80::1 dev vxlan100""")
    # A veth would pass on a burst that no network card could cut into packets.
    net.headend.ip("link set dev gold gso_max_segs 1")
    net.headend.run("sh", "-e", str(MANUAL / "vtep.sh"))
    net.headend.configure((MANUAL / "vtep.conf").read_text())
    yield
    net.headend.configure(f"vrf blue\nno vni {VNI}\nexit-vrf\nrouter bgp {ASN}\n"
                          "address-family l2vpn evpn\nno advertise-all-vni\n")
    net.headend.ip("link delete vxlan100\nlink delete br100\nlink set dev gold gso_max_segs 65535")
    net.sink.ip("link delete vxlan100")
    net.tenant.run("sh", "-c", "ip -4 route flush cache; ip -6 route flush cache")


def segments(node):
    names, values = (line.split()[1:] for line in node.run("cat", "/proc/net/snmp").splitlines()
                     if line.startswith("Tcp:"))
    return Counter(dict(zip(names, map(int, values))))


def test_a_per_flow_policy_steers_counts_and_explains(net, controller, egress, probe, configure):
    configure("counters")
    announce_children(controller)
    announce_parent(controller)
    evpn.announce(egress, ROUTES, 300, sid=SID, transpose=24)
    probe.expect_classes(ROUTES, {1: ("gold", *GOLD_LIST), 2: ("silver", *SILVER_LIST)},
                         ("igp", SID), origin=net.tenant)

    def counted():
        return sum(policy["packets"] for policy
                   in net.headend.zebra.json("show sr-te counters json")["policies"]
                   if policy["color"] == 300)

    before = counted()
    for prefix in ROUTES:
        probe.send(prefix, [8], 5, origin=net.tenant)
    assert counted() - before == 10
    tree = net.headend.zebra.json("show yang operational-data /frr-zebra-sr-policy:counters")
    (parent,) = (policy for policy in tree["frr-zebra-sr-policy:counters"]["policy"]
                 if policy["color"] == 300)
    assert int(parent["bursts"]) == before + 10
    assert [row["segment-list"] for row in parent["counter"]
            if row["forwarding-class"] == 1] == [[GOLD.end()]]

    expect(lambda: net.headend.pathd.json("show sr-te steering 10.128.0.1 vrf blue dscp 8 json"),
           {"nexthops": [{"nexthop": ENDPOINT, "serviceSid": SID, "policy": {"color": 300},
                          "forwarding": [{"sids": [GOLD.end()]}]}]})


def test_vxlan_has_a_path_for_each_inner_class_and_bulk_tcp(net, vteps, controller, egress, probe):
    def over_vxlan():
        evpn.announce_nlri(egress, b"".join(evpn.prefix_route(prefix, VNI) for prefix in SITE),
                           100, next_hop=REMOTE_VTEP,
                           communities=[evpn.VXLAN, evpn.router_mac(REMOTE_MAC)])

    announce_example(controller)
    over_vxlan()
    probe.expect_classes(SITE, EXAMPLE, origin=net.tenant)
    before = segments(net.tenant)
    for prefix in SITE:
        assert transfer(net.tenant, net.sink, host(prefix)) == 400_000
    added = segments(net.tenant) - before
    assert added["RetransSegs"] < added["OutSegs"] / 4
    expect(lambda: net.headend.bgpd.json(f"show bgp vrf blue ipv4 unicast {SITE[0]} json"),
           {"paths": [{"vni": str(VNI), "notSteeredReason": "no-service-sid"}]})

    # The site moves to SRv6, and back.
    evpn.announce(egress, SITE, sid=IGP.sid(9))
    probe.expect(SITE, "igp", [IGP.sid(9)], origin=net.tenant, dscp=8)
    over_vxlan()
    probe.expect_classes(SITE, EXAMPLE, origin=net.tenant)


def provider_edge(vrf, neighbor):
    """The manual's example, and what it takes from the page on the network."""
    return f"""\
route-map COLOR permit 10
 set extcommunity color 00:100
exit
router bgp {ASN}
 neighbor {neighbor} remote-as {ASN}
 neighbor {neighbor} timers connect 1
 segment-routing srv6
  locator main
 exit
 address-family l2vpn evpn
  neighbor {neighbor} activate
 exit-address-family
exit
router bgp {ASN} vrf {vrf}
 sid vpn per-vrf export 256
 address-family ipv4 unicast
  redistribute connected
 exit-address-family
 address-family ipv6 unicast
  redistribute connected
 exit-address-family
exit
""" + (MANUAL / "srv6.conf").read_text().replace("vrf red", f"vrf {vrf}")


@pytest.fixture
def far_site(net):
    """A host behind a second PE of ours, and a probe from the tenant to it."""
    pe, site = net.add_router("pe2", ("mgmtd", "zebra", "bgpd")), net.add_namespace("site")
    pe.sysctl({"ipv4/ip_forward": 1, "ipv6/conf/all/forwarding": 1, "ipv6/conf/all/seg6_enabled": 1,
               "ipv6/conf/default/seg6_enabled": 1, "vrf/strict_mode": 1})
    pe.run("nft", "-f", "-", stdin=COPY_PACKETS)
    net.headend.sysctl({"vrf/strict_mode": 1})
    net.link(net.headend, pe, CORE)
    net.link(pe, site, FAR_SITE)
    site.ip(routes(EVERYWHERE, FAR_SITE, 1, "pe2"))
    net.headend.ip(routes([FAR_LOCATOR], CORE, 2, "pe2"))
    pe.ip("link add name red up type vrf table 10\nlink set dev site master red\n"
          f"route add {FAR_END} encap seg6local action End dev headend\n"
          + routes([HEADEND_LOCATOR], CORE, 1, "headend"))
    pe.start(f"segment-routing\nsrv6\nlocators\nlocator main\nprefix {FAR_LOCATOR} block-len 32 "
             "node-len 16 func-bits 16\nexit\nexit\nexit\nexit\n"
             + provider_edge("red", CORE.ipv6(1)))
    net.headend.bgpd.configure(provider_edge("blue", CORE.ipv6(2)).replace(
        f"  route-target import {ASN}:5\n", ""))
    for version, prefix in (4, f"{TENANT.ipv4(0)}/24"), (6, f"{TENANT.ipv6(0)}/64"):
        until(lambda: pe.ip_json(f"-{version} route show vrf red {prefix}"), "the way back")
    with closing(Probe(net.tenant, {"pe2": pe}, site)) as probe:
        yield site, probe
    net.headend.bgpd.configure(
        f"router bgp {ASN} vrf blue\nno sid vpn per-vrf export\n" + "".join(
            f"address-family {afi} unicast\nno redistribute connected\nexit\n"
            f"address-family l2vpn evpn\nno advertise {afi} unicast\nexit\n"
            for afi in ("ipv4", "ipv6"))
        + f"address-family l2vpn evpn\nno route-target export {ASN}:5\nexit\nexit\n"
          f"router bgp {ASN}\nno neighbor {CORE.ipv6(2)}\nno segment-routing srv6\nexit\n"
          "no route-map COLOR")
    for daemon in reversed(pe.daemons.values()):
        daemon.stop()
    net.headend.ip("link delete pe2")
    net.headend.sysctl({"vrf/strict_mode": 0})


def test_two_of_our_pes_exchange_prefixes_and_packets(net, far_site, controller):
    (site, probe), hosts = far_site, (FAR_SITE.ipv4(2), FAR_SITE.ipv6(2))
    probe.expect(hosts, "pe2", [FAR_SID])
    controller.announce(100, wire.segment_list(FAR_END), endpoint=CORE.ipv6(2))
    probe.expect(hosts, "pe2", [FAR_END, FAR_SID])
    for address in (TENANT.ipv4(2), TENANT.ipv6(2)):
        assert transfer(site, net.tenant, address, 1000) == 1000


def test_a_composite_fails_over_without_a_route_written(net, controller, egress, probe, path):
    def written():
        return [(route["nhid"], net.headend.bgpd.json(f"show bgp vrf blue ipv{version} json")
                 ["tableVersion"]) for version, prefix in zip((4, 6), ROUTES)
                for route in net.headend.ip_json(f"-{version} route show vrf blue {prefix}")]

    announce_children(controller)
    controller.announce(400, wire.constituent(100), wire.constituent(200))
    evpn.announce(egress, ROUTES, 400, sid=SID)
    expect(lambda: set(probe.shares(ROUTES[0], 40, origin=net.tenant)), {GOLD_LIST, SILVER_LIST})
    before = written()
    with Listener(net.headend) as listener:
        net.set_route(GOLD, False)
        agree(net, listener, 2, {((BLUE_TABLE, ROUTES[0]), 0): {("encap", *SILVER_LIST): 1}})
    path("silver", SILVER_LIST)
    assert written() == before and len(before) == 2


def test_a_route_makes_its_policy_on_demand(net, egress, path, configure):
    configure(f"""\
        on-demand hold-down 0
        segment-list GOLD
         index 10 srv6-sid {GOLD.end()}
        exit
        on-demand color 700
         candidate-path preference 1 name gold explicit segment-list GOLD
        exit""")
    evpn.announce(egress, ROUTES, 700, sid=SID)
    path("gold", GOLD_LIST)
    expect(net.headend.policies, [{"color": 700, "endpoint": ENDPOINT, "onDemand": True}])
    evpn.withdraw(egress, ROUTES)
    expect(net.headend.policies, [])


def test_each_egress_has_its_own_policy_and_sid(net, controller, egress, probe, path):
    announce_children(controller)
    evpn.announce(egress, ROUTES, 100, sid=SID)
    with net.speaker(OTHER_EGRESS, families=[evpn.FAMILY]) as other:
        evpn.announce(other, ROUTES, 900, sid=OTHER_SID, next_hop="2001:db8::2", distinguisher=2)
        for prefix in ROUTES:
            expect(lambda: set(probe.shares(prefix, 40, origin=net.tenant)),
                   {GOLD_LIST, (OTHER_SID,)})
    path("gold", GOLD_LIST)


def test_a_policy_reaches_a_sid_that_has_no_route(net, controller, egress, path):
    net.set_route(SILVER, False)
    evpn.announce(egress, ROUTES, 100, sid=SILVER.sid(9))
    until(lambda: evpn.paths(net.headend, ROUTES[1]))
    path("drop")
    controller.announce(100, wire.segment_list(GOLD.end()))
    path("gold", [GOLD.end(), SILVER.sid(9)])


def test_gobgps_routes_go_unsteered_and_on_its_policy(net, path):
    with GoBgp(net, GOBGP, families=["l2vpn-evpn", "ipv6-srpolicy"]) as peer:
        peer.announce_evpn(ROUTES, 100, OTHER_SID)
        path("igp", [OTHER_SID])
        peer.announce_evpn(ROUTES, 100, SID, transpose=16)
        peer.announce_explicit(100, "gold", [GOLD.end()])
        path("gold", GOLD_LIST)
        peer.withdraw(100)
        path("igp", [SID])
