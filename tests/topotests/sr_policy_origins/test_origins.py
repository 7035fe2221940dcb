# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Paths from the configuration, BGP and a PCE share a policy, and none harms another's."""

from contextlib import closing

import pytest
from lib.srpolicy import wire
from lib.srpolicy.network import Network
from lib.srpolicy.pce import CONFIG, Pce
from lib.srpolicy.plan import CONTROL, ENDPOINT_V4, HEADEND_LOCATOR
from lib.srpolicy.poll import expect

POLICY = f"policy color 100 endpoint {ENDPOINT_V4}\n"
PATH = "candidate-path preference 255 name mine explicit segment-list MINE"
MINE = {"origin": "configuration", "preference": 255, "segmentLists": [{"sids": ["16001"]}]}
THEIRS = {"origin": "pcep", "preference": 255, "segmentLists": [{"sids": ["16002"]}]}


class PcepNetwork(Network):
    def build(self):
        super().build()
        self.headend.pathd.options = ["-M", "pathd_pcep"]


@pytest.fixture
def net():
    with PcepNetwork() as network:
        network.headend.traffic_eng("segment-list MINE\nindex 1 mpls label 16001")
        yield network


@pytest.fixture
def pce(net):
    with closing(Pce(net.controller, CONTROL.ipv4(2))) as pce:
        net.headend.traffic_eng(CONFIG)
        pce.accept()
        yield pce


def expect_paths(net, *paths):
    expect(net.headend.policies, [{"candidatePaths": list(paths)}] if paths else [])


def test_a_pces_path_and_a_configured_one_of_its_preference_come_and_go_in_any_order(net, pce):
    identifier = pce.initiate("theirs", 100, ENDPOINT_V4, [16002])
    expect_paths(net, THEIRS)
    net.headend.traffic_eng(POLICY + PATH)
    expect_paths(net, MINE, THEIRS)
    pce.remove(identifier)
    expect_paths(net, MINE)

    identifier = pce.initiate("theirs", 100, ENDPOINT_V4, [16002])
    expect_paths(net, MINE, THEIRS)
    state = net.headend.pathd.json("show yang operational-data /frr-pathd:pathd format json")
    assert len(state["frr-pathd:pathd"]["srte"]["policy"]) == 1
    net.headend.traffic_eng(f"no {POLICY}")
    expect_paths(net, THEIRS)
    pce.remove(identifier)
    expect_paths(net)


def test_a_pces_name_and_binding_label_go_with_its_path(net, pce):
    with net.speaker() as controller:
        controller.announce(100, wire.segment_list(16003), endpoint=ENDPOINT_V4)
        expect_paths(net, {"origin": "bgp"})
        identifier = pce.initiate("theirs", 100, ENDPOINT_V4, [16002], binding_label=5000)
        expect(net.headend.policies, [{"name": "theirs", "bindingSids": [{"label": 5000}]}])
        pce.remove(identifier)
        expect(net.headend.policies,
               [{"name": None, "bindingSids": None, "candidatePaths": [{"origin": "bgp"}]}])
        net.headend.traffic_eng(POLICY + "name mine")
        expect(net.headend.policies, [{"name": "mine"}])


def test_a_pce_cannot_remove_a_configured_path(net, pce):
    net.headend.traffic_eng(POLICY + "name ours\ncandidate-path preference 1 name asked dynamic")
    pce.await_request()
    pce.remove(1)
    pce.initiate("theirs", 100, ENDPOINT_V4, [16002])
    expect_paths(net, THEIRS, {"origin": "configuration", "name": "asked"})
    net.headend.traffic_eng(f"no {POLICY}")
    expect_paths(net, THEIRS)


def test_binding_label_0_and_a_fifth_binding_sid_are_shown_as_unavailable(net):
    sids = [f"2001:db8:b:{number}::" for number in range(1, 7)]
    with net.speaker() as controller:
        controller.announce(100, wire.binding_sid(0), wire.segment_list(16003))
        controller.announce(200, *map(wire.srv6_binding_sid, sids), wire.segment_list(16003))
        expect(net.headend.policies, [
            {"bindingSids": [{"label": 0, "dynamic": False, "reason": "binding-sid-in-use"}]},
            {"bindingSids": [{"sid": sid, "reason": "binding-sid-no-locator"} for sid in sids[:4]]
             + [{"sid": sid, "reason": "too-many-binding-sids"} for sid in sids[4:]]}])
    assert net.headend.pathd.log().count("only the first four") == 1


def test_a_binding_sid_past_the_limit_waits_for_another_to_go(net):
    def update(color, sid):
        return controller.policy_update(color, wire.srv6_binding_sid(sid), wire.segment_list(16003))

    def reason(color):
        found = net.headend.pathd.json(f"show sr-te policy color {color} json")["policies"]
        return [sid.get("reason") for policy in found for sid in policy.get("bindingSids", ())]

    limit = 4000
    net.headend.configure("segment-routing\nsrv6\nlocators\nlocator main\n"
                          f"prefix {HEADEND_LOCATOR} block-len 32 node-len 16 func-bits 16")
    with net.speaker() as controller:
        controller.send(*(update(color, f"2001:db8:b:{color:x}::") for color in range(1, limit)))
        expect(lambda: net.headend.pathd.json("show sr-te policy summary json"),
               {"candidatePaths": limit - 1})
        for color, sid, wanted in ((limit, "2001:db8:b:f000::", None),
                                   (limit + 1, "2001:db8:b:f001::", "binding-sid-limit"),
                                   (limit + 2, "2001:db8:b:f002::1", None)):
            controller.send(update(color, sid))
            expect(lambda: reason(color), [wanted])
        controller.withdraw(1)
        expect(lambda: reason(limit + 1), [None])


def test_a_pces_path_without_a_color_has_color_1_only_while_it_is_alone_there(net, pce):
    def expect_apart(origin):
        expect(net.headend.policies,
               [{"color": 0, "candidatePaths": [{"origin": "pcep", "reason": "no-color"}]},
                {"color": 1, "name": None, "candidatePaths": [{"origin": origin}]}])

    with net.speaker() as controller:
        controller.announce(1, wire.segment_list(16003), endpoint=ENDPOINT_V4)
        expect_paths(net, {"origin": "bgp"})
        identifier = pce.initiate("theirs", None, ENDPOINT_V4, [16002])
        expect_apart("bgp")
    expect(net.headend.policies, [{"color": 1, "candidatePaths": [THEIRS]}])
    net.headend.traffic_eng(POLICY.replace("100", "1") + PATH)
    expect_apart("configuration")
    pce.remove(identifier)
    expect_paths(net, MINE)
