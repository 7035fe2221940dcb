# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Lists of the SIDs that FRR's IS-IS makes carry packets, and liveness agrees."""

import pytest
from lib.srpolicy.backbone import container, discriminator, node_sid
from lib.srpolicy.poll import expect

ECHO = "liveness echo interval 300 multiplier 10"
SBFD = f"liveness sbfd remote-discriminator {discriminator('pe2')} interval 300 multiplier 10"
# A list's segments, where two names are a link, and the routers that its packets pass.
LISTS = {
    "node": ("p2", "pe1 p2 pe2"),
    "own-node": ("pe1 p2", "pe1 p2 pe2"),
    "endpoint": ("p2 pe2", "pe1 p2 pe2"),
    "link": ("p2-pe2", "pe1 p2 pe2"),
    "unnumbered-link": ("p1-p2", "pe1 p1 p2 pe2"),
    "own-link": ("pe1-p2", "pe1 p2 pe2"),
    "links": ("pe1-p2 p2-p1 p1-pe2", "pe1 p2 p1 pe2"),
}


def sids(net, segments):
    return [net.adjacency_sid(*name.split("-")) if "-" in name else node_sid(name)
            for name in segments.split()]


def expect_liveness(net, state):
    expect(lambda: net.pe1.pathd.json("show sr-te liveness json")["sessions"], [{"state": state}])


@pytest.mark.parametrize("name", LISTS)
def test_a_list_forwards_and_is_live(net, steer, name):
    segments, path = LISTS[name]
    for options in ("", ECHO, SBFD):
        steer(*sids(net, segments), options=options)
        if options:
            expect_liveness(net, "up")
        net.expect_path(*path.split())


def test_micro_sids_share_an_address(net, steer):
    if not net.micro:
        steer(container("p2", "pe2"), options=ECHO)
        return expect_liveness(net, "down")

    link = net.adjacency_sid("p1", "p2")
    for sid, path in ((container("pe1", "p2", "pe2"), "pe1 p2 pe2"),
                      (link.replace("::", ":4::"), "pe1 p1 p2 pe2")):
        for options in (ECHO, SBFD):
            steer(sid, options=options)
            expect_liveness(net, "up")
            net.expect_path(*path.split())


@pytest.mark.parametrize("options", [ECHO, SBFD], ids=["echo", "sbfd"])
def test_a_list_from_our_sid_to_the_endpoints_goes_down_with_a_router_between(net, steer, options):
    steer(*sids(net, "pe1-p2 pe2"), options=options)
    expect_liveness(net, "up")
    net.p2.sysctl({"ipv6/conf/all/forwarding": 0})
    try:
        expect_liveness(net, "down")
    finally:
        net.p2.sysctl({"ipv6/conf/all/forwarding": 1})
    expect_liveness(net, "up")


def test_the_reflector_does_not_answer_for_a_sid_that_its_router_lacks(net, steer):
    steer(node_sid("p2"), node_sid("pe2").replace("::", ":77::"), options=SBFD)
    expect_liveness(net, "down")


def test_a_link_sid_follows_the_links_addresses(net, steer):
    steer(*sids(net, "pe1-p2"))
    for word, nexthop in (("no", "fc00:0:1:"), ("", "2001:db8:13::3")):
        net.p2.mgmtd.configure(f"interface pe1\n{word} ipv6 address 2001:db8:13::3/64")
        expect(lambda: f"End.X nh6 {nexthop}" in net.pe1.run("ip", "-6", "route"), True)
        net.expect_path("pe1", "p2", "pe2")
    expect(lambda: [route for route in net.pe1.ip_json("-6 route show root fc00:0:1::/48")
                    if "gateway" in route], [])
