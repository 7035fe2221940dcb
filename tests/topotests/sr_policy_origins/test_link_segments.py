# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A type K segment names a link between two FRR routers, whenever that got its link-params."""

from lib.srpolicy import wire
from lib.srpolicy.network import Network, bgp_config
from lib.srpolicy.plan import Subnet
from lib.srpolicy.poll import expect, until
from lib.srpolicy.router import DAEMONS

LINK = Subnet(7)


def isis(number, interface):
    return f"""\
interface {interface}
 ipv6 router isis CORE
 isis hello-interval 1
 isis hello-multiplier 60
 isis network point-to-point
exit
segment-routing
 srv6
  locators
   locator MAIN
    prefix fc00:0:{number}::/48 block-len 32 node-len 16 func-bits 16
   exit
  exit
 exit
exit
router isis CORE
 lsp-gen-interval 1
 is-type level-2-only
 net 49.0000.0000.0000.000{number}.00
 mpls-te on
 mpls-te export
 segment-routing srv6
  locator MAIN
  interface lo
 exit
exit
"""


class Pair(Network):
    def build(self):
        super().build()
        self.core = self.add_router("core", ("mgmtd", "zebra", "isisd"))
        self.link(self.headend, self.core, LINK)
        self.core.start(isis(2, "headend"))


def test_it_resolves_when_link_params_come_after_the_adjacency():
    def link_params(word):
        net.headend.mgmtd.configure(f"interface core\n{word} link-params")

    def sids():
        (path,) = (net.headend.policy(1) or {"candidatePaths": [{}]})["candidatePaths"]
        return [sid[:9] for found in path.get("segmentLists", ()) for sid in found.get("sids", ())]

    config = bgp_config() + isis(1, "core") + (
        "segment-routing\n traffic-eng\n  mpls-te on\n  mpls-te import isis\n exit\nexit\n")
    with Pair(config, (*DAEMONS, "isisd")) as net, net.speaker() as speaker:
        speaker.announce(1, wire.segment_list(
            wire.described_segment("K", LINK.ipv6(1), LINK.ipv6(2))))
        until(lambda: "End.X" in net.headend.isisd.command("show isis database detail"), "its SID")
        for _ in range(2):
            link_params("")
            expect(sids, ["fc00:0:1:"])
            link_params("no")
            expect(sids, [])
