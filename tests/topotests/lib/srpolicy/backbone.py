# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Four FRR routers with IS-IS and SRv6, and a VPN between the hosts behind two of them.

                 ┌── p1 ──┐
    host1 ── pe1      │    pe2 ── host2
                 └── p2 ──┘

IS-IS prefers p1. The link between p1 and p2 has only link-local addresses. Each PE gives its VPN
routes COLOR, and runs an S-BFD reflector. An interface is named for the node at its far end.
"""

from .network import COPY_PACKETS, EVERYWHERE, Network, routes
from .plan import ASN, Subnet
from .poll import expect, until
from .probe import Probe

NUMBERS = {"pe1": 1, "p1": 2, "p2": 3, "pe2": 4}
METRICS = {("pe1", "p1"): 10, ("p1", "pe2"): 10, ("pe1", "p2"): 20, ("p2", "pe2"): 20,
           ("p1", "p2"): 20}
UNNUMBERED = ("p1", "p2")
SITES = {"pe1": ("host1", Subnet(1)), "pe2": ("host2", Subnet(2))}
HOST2 = (SITES["pe2"][1].ipv4(2), SITES["pe2"][1].ipv6(2))
VRF, COLOR = "red", 100
P_DAEMONS = ("mgmtd", "zebra", "isisd")
PE_DAEMONS = (*P_DAEMONS, "staticd", "bgpd", "pathd", "bfdd")


def node_sid(name):
    """Its End or uN SID, which is the first address of its locator."""
    return f"fc00:0:{NUMBERS[name]}::"


def loopback(name):
    return node_sid(name) + "1"


def container(*names):
    """The uN SIDs of those routers in one address."""
    return "fc00:0:" + ":".join(str(NUMBERS[name]) for name in names) + "::"


def discriminator(name):
    return 4710 + NUMBERS[name]


def _interfaces(name):
    text = f"""\
interface lo
 ipv6 address {loopback(name)}/128
 ipv6 router isis CORE
 isis passive
exit
"""
    for link in filter(lambda link: name in link, METRICS):
        side = link.index(name)
        subnet = "".join(str(NUMBERS[end]) for end in link)
        address = f" ipv6 address 2001:db8:{subnet}::{NUMBERS[name]}/64\n" * (link != UNNUMBERED)
        text += f"""\
interface {link[1 - side]}
{address} ipv6 router isis CORE
 isis hello-interval 1
 isis hello-multiplier 60
 isis metric {METRICS[link]}
 isis network point-to-point
exit
"""
    return text


def _underlay(name, micro):
    flavor = "    behavior usid\n    format usid-f3216\n" * micro
    return _interfaces(name) + f"""\
segment-routing
 srv6
  encapsulation
   source-address {loopback(name)}
  exit
  locators
   locator MAIN
    prefix {node_sid(name)}/48 block-len 32 node-len 16 func-bits 16
{flavor}   exit
  exit
 exit
exit
router isis CORE
 lsp-gen-interval 1
 is-type level-2-only
 net 49.0000.0000.0000.000{NUMBERS[name]}.00
 segment-routing srv6
  locator MAIN
 exit
exit
"""


def _vpn(name):
    (peer,) = (loopback(other) for other in SITES if other != name)
    text = f"""\
route-map COLOR permit 10
 set extcommunity color 00:{COLOR}
exit
bfd
 sbfd reflector source-address {loopback(name)} discriminator {discriminator(name)}
exit
router bgp {ASN}
 bgp router-id 192.0.2.{NUMBERS[name]}
 no bgp default ipv4-unicast
 neighbor {peer} remote-as {ASN}
 neighbor {peer} update-source {loopback(name)}
 neighbor {peer} timers connect 1
 neighbor {peer} capability extended-nexthop
 segment-routing srv6
  locator MAIN
 exit
"""
    for family in ("ipv4", "ipv6"):
        text += f" address-family {family} vpn\n  neighbor {peer} activate\n exit-address-family\n"
    text += f"""\
exit
router bgp {ASN} vrf {VRF}
 bgp router-id 192.0.2.{NUMBERS[name]}
 sid vpn per-vrf export auto
"""
    for family in ("ipv4", "ipv6"):
        text += f"""\
 address-family {family} unicast
  redistribute connected
  rd vpn export {ASN}:{NUMBERS[name]}
  rt vpn both {ASN}:1
  route-map vpn export COLOR
  export vpn
  import vpn
 exit-address-family
"""
    return text + "exit\n"


class Backbone(Network):
    """Each node is an attribute, and pe1 is the headend. The probe goes from host1 to host2."""

    def __init__(self, micro, configs=None):
        """configs replaces the configurations of the routers that it names."""
        self.micro = micro
        self.configs = {name: _underlay(name, micro) + (_vpn(name) if name in SITES else "")
                        for name in NUMBERS} | (configs or {})
        super().__init__(self.configs["pe1"])

    def build(self):
        self.nodes = {name: self.add_router(name, PE_DAEMONS if name in SITES else P_DAEMONS)
                      for name in NUMBERS}
        for node in self.routers:
            node.sysctl({"ipv4/ip_forward": 1, "ipv6/conf/all/forwarding": 1, "vrf/strict_mode": 1,
                         "ipv6/conf/all/seg6_enabled": 1, "ipv6/conf/default/seg6_enabled": 1})
            node.ip("link set dev lo up\nlink add name sr0 up type dummy")
            node.run("nft", "-f", "-", stdin=COPY_PACKETS)
        for near, far in METRICS:
            self.nodes[near].ip(f"link add name {far} up type veth peer name {near} netns {far}")
            self.nodes[far].ip(f"link set dev {near} up")
        for name, (host, subnet) in SITES.items():
            self.nodes[host] = self.add_namespace(host)
            self.link(self.nodes[name], self.nodes[host], subnet)
            self.nodes[name].ip(f"link add name {VRF} up type vrf table 10\n"
                                f"link set dev {host} master {VRF}")
            self.nodes[host].ip(routes(EVERYWHERE, subnet, 1, name))
        vars(self).update(self.nodes)
        self.headend = self.pe1
        for router in self.routers[1:]:
            router.start(self.configs[router.name])

        self.probe = Probe(self.host1, {}, self.host2)
        self._cleanup.callback(self.probe.close)
        for link in METRICS:
            for near, far in (link, link[::-1]):
                self.probe.tap(f"{near}-{far}", self.nodes[far], near)

    def settle(self):
        """Waits until the VPN's packets take the shortest path."""
        self.expect_path("pe1", "p1", "pe2")
        for name in NUMBERS:
            until(lambda: self.pe1.ip_json(f"-6 route show {node_sid(name)}/48")
                  or name == "pe1", f"a route to {name}")

    def expect_path(self, *names):
        """Waits until packets of both families reach host2 over just the links between those."""
        def seen():
            return [(trace.delivered, trace.links) for trace in map(self.probe.trace, HOST2)]

        expect(seen, [(True, set(map("-".join, zip(names, names[1:]))))] * len(HOST2))

    def adjacency_sid(self, near, far):
        """The End.X or uA SID that IS-IS has made for that link."""
        def find():
            table = self.nodes[near].zebra.json("show ipv6 route isis json")
            return next((prefix.split("/")[0] for prefix, (route, *_) in table.items()
                         for hop in route["nexthops"] if hop.get("interfaceName") == far
                         and hop.get("seg6local", {}).get("action") in ("End.X", "uA")), None)

        return until(find, f"a SID from {near} to {far}")
