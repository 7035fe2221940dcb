# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Which policies routes and templates make. The policies drop, which any kernel can do."""

from contextlib import closing
from pathlib import Path

import pytest
from lib.srpolicy import wire
from lib.srpolicy.network import bgp_config
from lib.srpolicy.pce import CONFIG, REQUEST, Pce
from lib.srpolicy.plan import CONTROL, ENDPOINT_V4
from lib.srpolicy.poll import expect
from lib.srpolicy.vty import Refused

from .test_origins import PcepNetwork

TUTORIAL = Path(__file__).resolve().parents[3] / "doc/user/sr-policy/network/on-demand.conf"
NEAR, FAR = CONTROL.ipv6(2), "2001:db8:dead::1"
ONE, TWO, THREE = "2001:db8:5e:1::/64", "2001:db8:5e:2::/64", "2001:db8:5e:3::/64"
BASE = f"""\
hostname headend
{bgp_config()}segment-routing
 traffic-eng
  on-demand hold-down 0
 exit
exit
"""


@pytest.fixture(scope="module")
def network():
    with PcepNetwork(BASE) as shared:
        yield shared


@pytest.fixture
def net(network):
    yield network
    network.headend.reload(BASE)
    expect_policies(network)
    assert "on-demand color" not in network.headend.vtysh("show running-config")


@pytest.fixture
def speaker(net):
    with net.speaker() as connected:
        yield connected


def template(net, color, body="drop-upon-invalid"):
    net.headend.traffic_eng(f"on-demand color {color}\n{body}")


def per_flow(*colors):
    return "candidate-path preference 1 name classes per-flow\n" + "\n".join(
        f"forwarding-class {number} color {color}" for number, color in enumerate(colors))


def expect_policies(net, *keys):
    """Those of templates, and no others of templates."""
    expect(lambda: sorted((each["color"], each["endpoint"]) for each in net.headend.policies()
                          if each["onDemand"]), sorted(keys))


def expect_totals(net, *totals):
    expect(lambda: net.headend.pathd.json("show sr-te on-demand json")["templates"], list(totals))


def expect_steered(net, prefix):
    expect(lambda: net.headend.ip_json(f"-6 route show {prefix}"), [{"type": "blackhole"}])


@pytest.mark.parametrize("next_hop", [NEAR, FAR], ids=["reachable", "unreachable"])
def test_the_first_route_makes_a_policy_and_the_last_takes_it_along(net, speaker, next_hop):
    speaker.announce_routes([ONE, TWO], 100, 7, next_hop=next_hop)
    template(net, 100)
    template(net, 200)
    expect_policies(net, (100, next_hop))
    expect(net.headend.policies, [{"configured": False, "dropping": True, "installed": True}])
    expect_steered(net, ONE)
    assert "policy color" not in net.headend.vtysh("show running-config")

    speaker.withdraw_routes([ONE])
    speaker.announce_routes([THREE], 200, next_hop=next_hop)
    expect_policies(net, (100, next_hop), (200, next_hop))
    speaker.withdraw_routes([TWO])
    expect_policies(net, (200, next_hop))
    net.headend.traffic_eng("no on-demand color 200")
    expect(net.headend.policies, [])


@pytest.mark.parametrize("next_hop", [NEAR, FAR], ids=["reachable", "unreachable"])
def test_a_static_route_makes_a_policy(net, next_hop):
    template(net, 100)
    net.headend.configure(f"ipv6 route {ONE} {next_hop} color 100")
    expect_policies(net, (100, next_hop))
    expect_steered(net, ONE)
    net.headend.configure(f"no ipv6 route {ONE} {next_hop} color 100")
    expect_policies(net)


def test_a_policy_is_held_down_for_a_route_that_comes_back(net, speaker):
    template(net, 100)
    net.headend.traffic_eng("on-demand hold-down 60")
    speaker.announce_routes([ONE], 100, next_hop=NEAR)
    expect_totals(net, {"policies": 1, "heldDown": 0})
    speaker.withdraw_routes([ONE])
    expect_totals(net, {"policies": 1, "heldDown": 1})
    speaker.announce_routes([ONE], 100, next_hop=NEAR)
    expect_totals(net, {"policies": 1, "heldDown": 0})
    net.headend.traffic_eng("on-demand hold-down 1")
    speaker.withdraw_routes([ONE])
    expect_policies(net)


def test_children_follow_their_parents_template_and_a_cycle_keeps_none_alive(net, speaker):
    template(net, 100, "candidate-path preference 1 name up composite\nconstituent color 300")
    template(net, 200)
    template(net, 300, per_flow(100, 999))
    speaker.announce_routes([ONE], 300, next_hop=NEAR)
    expect_policies(net, (100, NEAR), (300, NEAR))
    template(net, 300, per_flow(100, 200))
    expect_policies(net, (100, NEAR), (200, NEAR), (300, NEAR))
    speaker.withdraw_routes([ONE])
    expect_policies(net)


def test_a_parent_from_bgp_or_the_configuration_makes_its_children(net, speaker):
    template(net, 100)
    speaker.announce(300, wire.per_flow({1: 100, 2: 200}), endpoint=FAR)
    expect_policies(net, (100, FAR))
    template(net, 200)
    expect_policies(net, (100, FAR), (200, FAR))
    speaker.announce(300, wire.per_flow({2: 200}), endpoint=FAR)
    expect_policies(net, (200, FAR))
    speaker.withdraw(300, FAR)
    net.headend.traffic_eng(f"policy color 300 endpoint {NEAR}\n{per_flow(100)}")
    expect_policies(net, (100, NEAR))


def test_a_policy_takes_paths_from_bgp_and_yields_to_a_configured_one(net, speaker):
    def expect_paths(*names, **rest):
        expect(net.headend.policies,
               [{"candidatePaths": [{"name": name} for name in names], **rest}])

    template(net, 100, "candidate-path preference 1 name made dynamic")
    speaker.announce_routes([ONE], 100, next_hop=NEAR)
    speaker.announce(100, wire.name("sent"), wire.segment_list(FAR), endpoint=NEAR)
    expect_paths("sent", "made", onDemand=True)
    net.headend.traffic_eng(f"policy color 100 endpoint {NEAR}\n"
                            "candidate-path preference 1 name mine dynamic")
    expect_paths("sent", "mine", onDemand=False, configured=True)
    net.headend.traffic_eng(f"no policy color 100 endpoint {NEAR}")
    expect_paths("sent", "made", onDemand=True)
    speaker.withdraw_routes([ONE])
    expect_paths("sent", onDemand=False)


def test_a_policy_follows_its_templates_lists_and_the_settings_for_all(net, speaker):
    net.headend.traffic_eng("segment-list L\nindex 1 mpls label 16001")
    template(net, 100, "candidate-path preference 1 name one explicit segment-list L")
    speaker.announce_routes([ONE], 100, next_hop=NEAR)
    expect(net.headend.policies, [{"candidatePaths": [{"segmentLists": [{"sids": ["16001"]}]}]}])
    net.headend.traffic_eng("segment-list L\nindex 1 mpls label 16002")
    expect(net.headend.policies, [{"candidatePaths": [{"segmentLists": [{"sids": ["16002"]}]}]}])
    net.headend.traffic_eng("drop-upon-invalid")
    expect(net.headend.policies, [{"dropping": True}])


def test_a_pce_computes_a_templates_dynamic_path_and_may_add_its_own(net, speaker):
    with closing(Pce(net.controller, CONTROL.ipv4(2))) as pce:
        net.headend.traffic_eng(CONFIG)
        pce.accept()
        template(net, 100, "candidate-path preference 1 name asked dynamic\n"
                           "affinity exclude-any 0x12345678")
        speaker.announce_routes(["10.128.0.0/16"], 100, next_hop=ENDPOINT_V4)
        request = pce.wait_for(REQUEST)
        assert wire.packed(ENDPOINT_V4) in request and bytes.fromhex("12345678") in request
        pce.reply(request, [16005])
        identifier = pce.initiate("theirs", 100, ENDPOINT_V4, [16002])
        expect(net.headend.policies, [{"onDemand": True, "candidatePaths": [
            {"name": "theirs"}, {"name": "asked", "segmentLists": [{"sids": ["16005"]}]}]}])
        pce.remove(identifier)
        speaker.withdraw_routes(["10.128.0.0/16"])
        expect(net.headend.policies, [])


def test_the_tutorials_templates_make_a_parent_and_a_computed_child(net, speaker):
    net.headend.configure(TUTORIAL.read_text())
    speaker.announce_routes([ONE], 100, next_hop=NEAR)
    expect(net.headend.policies, [
        {"color": 100, "candidatePaths": [{"constituents": [{"forwardingClass": 5}]}]},
        {"color": 200, "candidatePaths": [{"reason": "no-topology",
                                           "computed": {"optimize": "delay"}}]}])


def test_a_prefix_list_bounds_the_endpoints(net, speaker):
    template(net, 100, "restrict prefix-list PES")
    speaker.announce_routes([ONE], 100, next_hop=NEAR)
    speaker.announce_routes([TWO], 100, next_hop=FAR)
    expect_totals(net, {"policies": 0, "denied": 2})
    net.headend.configure(f"ipv6 prefix-list PES seq 5 permit {FAR}/128")
    expect_policies(net, (100, FAR))
    net.headend.configure(f"ipv6 prefix-list PES seq 5 permit {NEAR}/128")
    expect_policies(net, (100, NEAR))
    net.headend.configure("no ipv6 prefix-list PES")
    expect_policies(net)


def test_routes_past_the_maximum_stay_unsteered_until_there_is_room(net, speaker):
    template(net, 100)
    net.headend.traffic_eng("on-demand maximum 1")
    speaker.announce_routes([ONE], 100, next_hop=FAR)
    expect_policies(net, (100, FAR))
    speaker.announce_routes([TWO], 100, next_hop=NEAR)
    expect_totals(net, {"policies": 1, "overMaximum": 1})
    assert "the maximum of 1 on-demand policies is reached" in net.headend.pathd.log()
    expect(lambda: net.headend.ip_json(f"-6 route show {TWO}"), [{"dev": "controller"}])

    speaker.withdraw_routes([ONE])
    expect_policies(net, (100, NEAR))
    net.headend.traffic_eng("on-demand maximum 0")
    expect_policies(net)


@pytest.mark.parametrize("daemon", ["pathd", "zebra", "bgpd"])
def test_policies_outlive_a_daemon(net, daemon):
    def announce():
        speaker.announce_routes([ONE], 100, next_hop=NEAR)
        speaker.announce_routes([TWO], 100, next_hop=FAR)

    template(net, 100)
    net.headend.traffic_eng("on-demand hold-down 60")
    with net.speaker() as speaker:
        announce()
        expect_steered(net, TWO)
        start = len(net.headend.zebra.log())
        net.headend.zebra.command("debug zebra sr-policy")
        net.headend.restart(daemon, kill=True)
        if daemon == "bgpd":
            expect_totals(net, {"policies": 2, "heldDown": 2})
            speaker.close()
            speaker.connect()
            announce()
        expect_totals(net, {"policies": 2, "heldDown": 0})
        expect(lambda: net.headend.zebra.json("show zebra sr-policy json"),
               {"policies": 2, "stalePolicies": 0})
        for prefix in (ONE, TWO):
            expect_steered(net, prefix)
        net.headend.zebra.command("no debug zebra sr-policy")
        assert "is deleted" not in net.headend.zebra.log()[start:]


@pytest.mark.parametrize("lines, cause", [
    ("on-demand color 100\nbinding-sid 1000", "cannot share a binding SID"),
    ("on-demand color 100\nbinding-sid srv6 2001:db8:b::1", "cannot share a binding SID"),
    (f"on-demand color 100\n{per_flow(100)}", "its own color"),
    (f"policy color 1 endpoint {FAR}\nrestrict prefix-list PES", "only to an on-demand template"),
])
def test_a_bad_command_is_refused_with_its_cause(net, lines, cause):
    with pytest.raises(Refused, match=cause):
        net.headend.traffic_eng(lines)
