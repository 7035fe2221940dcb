# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Configured policies: loading, validation, shutdown, saving and reloading."""

import re

import pytest
from lib.srpolicy import kernel, wire
from lib.srpolicy.plan import ENDPOINT, ENDPOINT_V4, GOLD, SILVER, service
from lib.srpolicy.poll import expect
from lib.srpolicy.vty import Refused

from .example import DROPPED, EXAMPLE, ROUTES, VIA_GOLD, VIA_SILVER, announce_example

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

# The commands of the composite draft's section 1.1, which has no "exit".
DRAFT = """
segment-list SL_GOLD
  index 10 srv6-sid 2001:db8:100::1
segment-list SL_SILVER
  index 10 srv6-sid 2001:db8:200::1
! Children
policy color 100 endpoint 2001:db8::1
  candidate-path preference 100 name p100 explicit
    segment-list SL_GOLD
policy color 200 endpoint 2001:db8::1
  candidate-path preference 100 name p200 explicit
    segment-list SL_SILVER
! Parent
policy color 300 endpoint 2001:db8::1
  candidate-path preference 70 name pf300 per-flow
    forwarding-class 1 color 100
    forwarding-class 2 color 200
    forwarding-class default action igp
"""
PARENT = f"policy color 300 endpoint {ENDPOINT}\n candidate-path preference 70 name pf300 per-flow"


@pytest.fixture
def draft(net, controller, probe, configure):
    """Pasted into vtysh. Entering it again changes nothing, and has it removed afterwards."""
    net.headend.configure(f"segment-routing\ntraffic-eng\n{DRAFT}")
    controller.announce_routes(ROUTES, 300)
    probe.expect_classes(ROUTES, EXAMPLE)
    configure(DRAFT)


def test_the_drafts_example_loads_as_pasted_and_has_state_in_yang(net, draft):
    net.set_route(SILVER, False)

    def state():
        top = "frr-pathd-sr-policy:sr-policies"
        data = net.headend.pathd.json(f"show yang operational-data /{top} format json")
        return {policy["color"]: policy["state"] for policy in data[top]["policy"]}[300]

    expect(state, {
        "class-array": [{"action": "igp"}, {"action": "policy", "color": 100},
                        {"action": "igp", "reason": "policy-invalid"}, *[{"action": "igp"}] * 5],
        "candidate-paths": [{"constituents": [{"valid": True}, {"reason": "policy-invalid"}]}]})


def test_a_configured_default_action_drops(probe, configure, draft):
    configure(f"{PARENT}\n  forwarding-class default action drop")
    probe.expect_classes(ROUTES, EXAMPLE, default=DROPPED)
    configure(f"{PARENT}\n  no forwarding-class default\n  no forwarding-class 1")
    probe.expect_classes(ROUTES, {2: VIA_SILVER})


@pytest.mark.parametrize("node", [
    "segment-list SL_GOLD",
    f"policy color 100 endpoint {ENDPOINT}",
    f"policy color 100 endpoint {ENDPOINT}\n candidate-path preference 100 name p100 explicit",
], ids=["list", "policy", "path"])
def test_shutdown_takes_traffic_off_until_it_is_undone(net, probe, configure, draft, node):
    configure(f"{node}\n shutdown")
    probe.expect_classes(ROUTES, {2: VIA_SILVER})
    assert "'shutdown'" in str(net.headend.policy(100))
    configure(f"{node}\n no shutdown")
    probe.expect_classes(ROUTES, EXAMPLE)


def test_a_refused_command_names_the_cause_and_changes_nothing(net, probe, draft):
    before = net.headend.pathd.command("show running-config")
    for text, cause in [
        (f"{PARENT}\nforwarding-class 3 color 300", "own color"),
        (f"policy color 100 endpoint {ENDPOINT}\ncandidate-path preference 100 name p100 explicit\n"
         "segment-list MISSING", "MISSING"),
        ("no segment-list SL_GOLD", "SL_GOLD"),
        ("forwarding-class-map\nrule 1 destination-port 80 forwarding-class 1", "need protocol"),
    ]:
        with pytest.raises(Refused) as refusal:
            net.headend.traffic_eng(text)
        assert cause in refusal.value.answer
    assert net.headend.pathd.command("show running-config") == before
    probe.expect_classes(ROUTES, EXAMPLE)


def test_learned_paths_are_not_configuration(net, controller, probe):
    before = net.headend.pathd.command("show running-config")
    announce_example(controller)
    probe.expect_classes(ROUTES, EXAMPLE)
    assert net.headend.pathd.command("show running-config") == before


def test_a_saved_configuration_loads_again_and_a_reload_changes_only_what_differs(
        net, controller, probe, configure, draft):
    configure(f"""
        composite max-depth 3
        selection prefer-installed
        forwarding-class-map
         dscp 46 forwarding-class 1
         rule 10 protocol udp destination-port 5060 5061 forwarding-class 2
        exit
        policy color 4294967295 endpoint {ENDPOINT}
         priority 5
         binding-sid srv6 2001:db8:b:f::1
         encapsulation-behavior reduced
         candidate-path preference 4294967295 name w composite
          constituent color 100 weight 3
         exit
         candidate-path preference 2 name b explicit
          segment-list SL_GOLD weight 3
          segment-list SL_SILVER
         exit
         candidate-path preference 1 name a explicit segment-list SL_GOLD
        exit""")
    controller.announce(400, wire.segment_list(SILVER.sid()))
    before = net.headend.pathd.command("show running-config")
    net.headend.restart("pathd")
    assert net.headend.pathd.command("show running-config") == before
    probe.expect_classes(ROUTES, EXAMPLE)

    saved = net.headend.saved_config.read_text()
    assert "color 400" not in saved
    with kernel.changes(net.headend) as changes:
        net.headend.reload("\ufeff" + saved.replace("db8:100::1", "DB8:0100:0::1")
                           .replace("5060 5061", "05060 5061").replace("\n", "\r\n"))
    assert changes == []

    start = len(net.headend.pathd.log())
    with kernel.changes(net.headend) as changes:
        net.headend.reload(saved.replace("class 2 color 200", "class 3 color 200"))
    assert changes
    probe.expect_classes(ROUTES, {1: VIA_GOLD, 3: VIA_SILVER})
    removals = re.findall(r"@\(config\S*# +(no .*\S)", net.headend.pathd.log()[start:])
    assert set(removals) == {"no forwarding-class 2 color 200"}


def test_a_stock_sr_mpls_configuration_still_steers(net, controller, probe, configure):
    configure(f"""
        segment-list STOCK
         index 10 mpls label {GOLD.label}
         index 20 mpls label 16001
        exit
        policy color 1 endpoint {ENDPOINT_V4}
         name stock
         binding-sid 1111
         candidate-path preference 100 name first explicit segment-list STOCK
        exit""")
    routes = service()[:1]
    with net.route_map("set sr-te color 1"):
        controller.announce_routes(routes, next_hop=ENDPOINT_V4)
        probe.expect(routes, "gold", [GOLD.label, 16001])
    assert "Name: stock  BSID: 1111  Status: Active" in net.headend.pathd.command(
        "show sr-te policy detail")
    state = net.headend.pathd.json("show yang operational-data /frr-pathd:pathd format json")
    expect(lambda: state["frr-pathd:pathd"]["srte"]["policy"], [
        {"is-operational": True, "candidate-path": [{"is-best-candidate-path": True}]}])
    expect(lambda: net.headend.zebra.json("show mpls table json").get("1111"),
           {"installed": True, "nexthops": [
               {"type": "SR-TE", "outLabelStack": [GOLD.label, 16001], "installed": True}]})
    with net.source_route(routes, "mpls 1111"):
        probe.expect(routes, "gold", [GOLD.label, 16001])
