# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Path segments from the controller to the packet, and the loss between a path's two ends."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import CONTROL, ENDPOINT, GOLD, SILVER
from lib.srpolicy.poll import expect, until
from lib.srpolicy.received import sub_tlvs

from .support import ECHO, ROUTES, black_hole, expect_states, sessions, two_way

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]

PSID, BACK_PSID, LABEL_PSID = "2001:db8:e::900", "2001:db8:b::901", 900
SRH_FLAGS = 45
LISTS = f"""\
segment-list OUT
 index 10 srv6-sid {GOLD.sid()}
 path-segment srv6-sid {PSID}
exit
segment-list BACK
 index 10 srv6-sid {SILVER.end()}
 path-segment srv6-sid {BACK_PSID}
exit
"""
PATH = """
 candidate-path preference 100 name both explicit
  segment-list OUT reverse BACK
 exit
exit
"""
SHOWN = {"candidatePaths": [{"active": True, "segmentLists": [{
    "pathSegment": {"sid": PSID},
    "reverse": {"segments": [{"sid": SILVER.end()}], "pathSegment": {"sid": BACK_PSID}}}]}]}


def expect_shown(net, *commands):
    expect(lambda: net.headend.policy(100), SHOWN)
    for command in ("show sr-te policy detail",
                    "show yang operational-data /frr-pathd-sr-policy:sr-policies pathd",
                    *commands):
        text = net.headend.vtysh(command)
        assert all(sid in text for sid in (PSID, BACK_PSID, SILVER.end())), text


def test_received_path_segments_and_reverse_lists_are_shown(net, controller):
    controller.announce(100, two_way([GOLD.sid()], [SILVER.end()]))
    expect_shown(net, "show bgp ipv6 sr-policy detail", "show bgp ipv6 sr-policy detail json")


def test_configured_ones_are_shown_inserted_and_probed(net, controller, configure):
    configure(f"{ECHO}\npath-segment insert\n{LISTS}policy color 100 endpoint {ENDPOINT}{PATH}")
    controller.announce_routes(ROUTES, 100)
    expect_shown(net)
    expect(lambda: sessions(net), [{"state": "up", "reverseSids": [SILVER.end()]}])
    net.probe.expect(ROUTES, "gold", [GOLD.sid()])
    trace = net.probe.trace(ROUTES[0])
    assert (trace.srh, trace.packet[SRH_FLAGS]) == ((PSID, GOLD.sid()), 0)


def test_configured_ones_are_originated(net, controller, configure):
    configure(f"{LISTS}policy color 100 endpoint {ENDPOINT} headend {CONTROL.ipv4(2)}{PATH}")
    update = until(lambda: next(iter(controller.paths.values()), None), "the announcement")
    out, back = (dict(sub_tlvs(dict(update.sub_tlvs)[kind][1:])) for kind in (128, 131))
    assert out[24][2:] == wire.packed(PSID)
    assert (back[24][2:], back[13][2:]) == (wire.packed(BACK_PSID), wire.packed(SILVER.end()))


@pytest.mark.parametrize("psid, sids, carried", [
    (PSID, [GOLD.end(), GOLD.sid()], []), (LABEL_PSID, [GOLD.label, 16001], [LABEL_PSID])],
    ids=["srv6", "mpls"])
def test_the_counters_of_both_ends_give_the_loss(net, controller, configure, psid, sids, carried):
    def counts():
        near, far = (node.zebra.json("show sr-te counters json")
                     for node in (net.headend, net.endpoint))
        return near["policies"][0]["packets"], far["pathSegments"][0]["packets"]

    def send(flows):
        return [trace.path for route in ROUTES for trace in net.probe.send(route, flows=flows)]

    # Probes run meanwhile, too patient to take the list down, and must not be counted.
    configure("counters\npath-segment insert\nliveness echo interval 300 multiplier 255")
    net.endpoint.traffic_eng(f"path-segment local {psid}")
    try:
        controller.announce(100, wire.enlp(4), wire.segment_list(wire.path_segment(psid), *sids))
        controller.announce_routes(ROUTES, 100)
        net.probe.expect(ROUTES, "gold", sids + carried)
        expect_states(net, "up")
        until(lambda: net.endpoint.zebra.json("show sr-te counters json")["pathSegments"], "a PSID")
        sent, received = counts()

        assert send(25) == ["gold"] * 50
        with black_hole(net, GOLD):
            assert send(7) == ["lost after gold"] * 14
        assert counts() == (sent + 64, received + 50)
    finally:
        net.endpoint.traffic_eng(f"no path-segment local {psid}")
