# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The active path, among those from configuration, BGP and PCEP (RFC 9256 2.9)."""

import re
from contextlib import closing

import pytest
from lib.srpolicy import wire
from lib.srpolicy.pce import CONFIG, Pce
from lib.srpolicy.plan import CONTROL, ENDPOINT, ENDPOINT_V4, GOLD, SILVER, service
from lib.srpolicy.poll import expect, until

from .example import ROUTES

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]


def announce(speaker, number, preference=100, **options):
    """A path that its SID's number tells from the others."""
    speaker.announce(100, wire.preference(preference), wire.segment_list(GOLD.sid(number)),
                     **options)


def expect_active(net, number, losses):
    expect(lambda: [path.get("reason") for policy in net.headend.policies()
                    for path in policy["candidatePaths"] if not path["active"]], losses)
    net.probe.expect(ROUTES, "gold", [GOLD.sid(number)])


def test_traffic_follows_the_highest_preference_over_the_whole_range(net, controller):
    controller.announce_routes(ROUTES, 100)
    preferences = list(enumerate([0, 2**31 - 1, 2**31, 2**32 - 1], 1))
    for number, preference in preferences:
        announce(controller, number, preference, distinguisher=10 - number)
        expect_active(net, number, ["lower-preference"] * (number - 1))
    # Each withdrawal takes one path, and leaves the others.
    for number, _ in preferences[:0:-1]:
        controller.withdraw(100, distinguisher=10 - number)
        expect_active(net, number - 1, ["lower-preference"] * (number - 2))


def test_ties_go_to_origin_then_originator_then_discriminator(net, controller, other, configure):
    controller.announce_routes(ROUTES, 100)
    announce(other, 1, distinguisher=1)
    announce(other, 2, distinguisher=2**32 - 1)
    expect_active(net, 2, ["lower-discriminator"])
    announce(controller, 3, distinguisher=0)
    expect_active(net, 3, ["higher-originator"] * 2)
    configure(f"""
        segment-list FOUR
         index 10 srv6-sid {GOLD.sid(4)}
        exit
        policy color 100 endpoint {ENDPOINT}
         candidate-path preference 100 name configured explicit segment-list FOUR
        exit""")
    expect_active(net, 4, ["lower-origin"] * 3)


def test_the_installed_path_can_be_kept(net, controller, other, configure):
    configure("selection prefer-installed")
    controller.announce_routes(ROUTES, 100)
    announce(other, 1)
    expect_active(net, 1, [])
    announce(controller, 2, distinguisher=2)
    expect_active(net, 1, ["installed-path-kept"])
    announce(controller, 2, 101, distinguisher=2)
    expect_active(net, 2, ["lower-preference"])


def test_a_flapping_link_ends_on_the_preferred_path(net, controller, probe):
    controller.announce_routes(ROUTES, 100)
    announce(controller, 1, 200)
    controller.announce(100, wire.segment_list(SILVER.sid()), distinguisher=2)
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    net.set_link(GOLD, False)
    probe.expect(ROUTES, "silver", [SILVER.sid()])
    net.headend.ip("link set dev gold up\nlink set dev gold down\n" * 10)
    net.set_link(GOLD, True)
    probe.expect(ROUTES, "gold", [GOLD.sid()])

    net.set_link(GOLD, False, far_end=True)
    probe.expect(ROUTES, "silver", [SILVER.sid()])
    net.set_link(GOLD, True, far_end=True)
    probe.expect(ROUTES, "gold", [GOLD.sid()])


def test_colors_past_2_31_are_policies_and_the_highest_steers(net, controller, probe):
    colors = [1, 2**31 - 1, 2**31, 2**32 - 1]
    for number, color in enumerate(colors, 1):
        controller.announce(color, wire.segment_list(GOLD.sid(number)))
    controller.announce_routes(ROUTES, *colors[2:], *colors[:2])
    expect(lambda: [policy["color"] for policy in net.headend.policies()], colors)
    for number in (4, 3, 2, 1):
        probe.expect(ROUTES, "gold", [GOLD.sid(number)])
        controller.withdraw(colors[number - 1])
    probe.expect(ROUTES, "igp")


def test_color_zero_is_no_policy(net, controller, probe):
    controller.announce(0, wire.segment_list(GOLD.sid()))
    controller.announce_routes(ROUTES, 0)
    controller.announce(100, wire.segment_list(SILVER.sid()))
    controller.announce_routes(service(1), 100)
    probe.expect(service(1), "silver", [SILVER.sid()])
    probe.expect(ROUTES, "igp")
    assert net.headend.policy(0) is None


def test_the_lowest_priority_is_recomputed_first(net, controller, probe):
    for color, priority in {100: 200, 200: 7, 300: 130, 400: 0}.items():
        controller.announce(color, wire.priority(priority), wire.segment_list(GOLD.sid()))
    controller.announce_routes(ROUTES, 400)
    probe.expect(ROUTES, "gold", [GOLD.sid()])
    pathd = net.headend.pathd
    expect(lambda: pathd.json("show sr-te policy summary json"), {"installed": 4})

    start = len(pathd.log())
    pathd.command("debug pathd policy")
    net.set_route(GOLD, False)
    probe.expect(ROUTES, "igp")
    expect(lambda: re.findall(r"policy: \D*(\d+).*no path is valid", pathd.log()[start:]),
           ["400", "200", "300", "100"])
    pathd.command("no debug pathd policy")


@pytest.fixture
def pce_path(net, configure):
    """A PCE initiates a path through gold for colour 100."""
    with closing(Pce(net.controller, CONTROL.ipv4(2))) as pce:
        configure(CONFIG)
        pce.accept()
        identifier = pce.initiate("computed", 100, ENDPOINT_V4, [GOLD.label, 16001])
        yield until(lambda: net.headend.policy(100), "the PCE's policy")["candidatePaths"][0]
        pce.remove(identifier)
        expect(lambda: "pcep" in str(net.headend.policy(100)), False)


def test_a_pce_path_steers_and_loses_a_tie_with_bgp(net, controller, probe, pce_path):
    routes = ROUTES[:1]
    controller.announce_routes(routes, 100, next_hop=ENDPOINT_V4)
    assert pce_path["origin"] == "pcep"
    probe.expect(routes, "gold", [GOLD.label, 16001])

    controller.announce(100, wire.preference(pce_path["preference"]),
                        wire.segment_list(SILVER.label), endpoint=ENDPOINT_V4)
    probe.expect(routes, "silver", [SILVER.label])
    assert net.headend.policy(100)["candidatePaths"][1]["reason"] == "lower-origin"
    controller.withdraw(100, ENDPOINT_V4)
    probe.expect(routes, "gold", [GOLD.label, 16001])
