# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Ping, traceroute, delay and its bound, over IS-IS's SIDs and over static labels."""

import pytest
from lib.srpolicy import oam
from lib.srpolicy.backbone import COLOR, NUMBERS, container, loopback, node_sid
from lib.srpolicy.poll import expect, matches, until

from .test_isis_sids import LISTS, sids

POLICY = (COLOR, loopback("pe2"))
LABELS = {name: 16000 + number for name, number in NUMBERS.items()}
SLOW_MS = 200


def address(near, far):
    """That of the far end of a numbered link."""
    subnet = "".join(map(str, sorted((NUMBERS[near], NUMBERS[far]))))
    return f"2001:db8:{subnet}::{NUMBERS[far]}"


def routers(trace):
    """A link's addresses end in the router's number, and a loopback has it in the middle.

    A router that pops its own label answers twice, by one of each.
    """
    names = {str(number): name for name, number in NUMBERS.items()}
    answers = [(names[hop["address"].split(":")[2 if own else -1]], own)
               for hop in trace["hops"] for own in [hop["address"].startswith("fc")]]
    return [name for (name, own), before in zip(answers, [None, *answers])
            if not (own and before == (name, False))]


@pytest.fixture(scope="module")
def labelled(backbone):
    """A P router pops its own label, and that of pe2 as the last hop but one."""
    net, transits = backbone, ("p1", "p2")
    lsps = [f"mpls lsp {LABELS[name]} {address('pe1', name)} {LABELS[name]}" for name in transits]
    net.pe1.sysctl({"mpls/platform_labels": 100000})
    for name in transits:
        net.nodes[name].sysctl({"mpls/platform_labels": 100000, "mpls/conf/pe1/input": 1,
                                "mpls/conf/lo/input": 1})
        net.nodes[name].ip(f"route add {LABELS[name]} dev lo\n"
                           f"route add {LABELS['pe2']} via inet6 {address(name, 'pe2')}",
                           "-family", "mpls")
    net.pe1.zebra.configure("\n".join(lsps))
    with oam.unlimited_icmp(*net.routers):
        yield
    net.pe1.zebra.configure("\n".join(f"no {lsp}" for lsp in lsps))
    for name in transits:
        net.nodes[name].sysctl({"mpls/platform_labels": 0})


@pytest.fixture
def paths(net, labelled):
    """paths(LIST...) gives the policy a path for each list, the first the most preferred."""
    policy, names = f"policy color {COLOR} endpoint {loopback('pe2')}", []

    def remove():
        if names:
            net.pe1.traffic_eng("\n".join([f"no {policy}",
                                           *(f"no segment-list {name}" for name in names)]))
        names.clear()
        expect(net.pe1.policies, [])

    def configure(*lists, options=""):
        remove()
        names.extend(f"PATH{number}" for number in range(len(lists)))
        for name, segments in zip(names, lists):
            kind = "mpls label" if isinstance(segments[0], int) else "srv6-sid"
            net.pe1.traffic_eng(f"segment-list {name}\n" + "\n".join(
                f"index {index} {kind} {sid}" for index, sid in enumerate(segments, 1)))
        net.pe1.traffic_eng(f"{policy}\n{options}\n" + "\n".join(
            f"candidate-path preference {9 - number} name {name} explicit segment-list {name}"
            for number, name in enumerate(names)))
        expect(net.pe1.policies, [{"valid": True}])

    yield configure
    remove()


def through(net, plane, transit):
    if plane == "mpls":
        return [LABELS[transit], LABELS["pe2"]]
    return [container(transit, "pe2")] if net.micro else [node_sid(transit), node_sid("pe2")]


def expect_routers(net, path, options=""):
    expect(lambda: oam.ping(net.pe1, *POLICY, f"count 3 {options}"), [{"sent": 3, "received": 3}])
    expect(lambda: [(routers(trace), trace["complete"])
                    for trace in oam.traceroute(net.pe1, *POLICY, options)], [(path, True)])


@pytest.mark.parametrize("name", LISTS)
def test_a_list_answers_pings_and_is_traced_to_the_endpoint(net, paths, name):
    segments, path = LISTS[name]
    paths(sids(net, segments))
    expect_routers(net, path.split()[1:])


@pytest.mark.parametrize("plane", ["srv6", "mpls"])
def test_the_active_path_and_a_standby_each_show_their_own_way(net, paths, plane):
    paths(through(net, plane, "p2"), through(net, plane, "p1"))
    expect_routers(net, ["p2", "pe2"])
    expect_routers(net, ["p1", "pe2"], "candidate-path PATH1")
    # An IPv6 header and an SRH, or the labels.
    count = len(through(net, plane, "p2"))
    overhead = 4 * count if plane == "mpls" else 48 + 16 * count
    expect(lambda: oam.ping(net.pe1, *POLICY, "count 1 size 1500"),
           [{"received": 0, "mtu": 1500 - overhead}])


@pytest.mark.parametrize("plane", ["srv6", "mpls"])
def test_a_broken_list_stops_at_the_router_that_lacks_its_sid(net, paths, plane):
    broken = [LABELS["p2"], 777] if plane == "mpls" else [node_sid("p2"), "fc00:0:9::"]
    paths(broken)
    (trace,) = oam.traceroute(net.pe1, *POLICY)
    assert routers(trace) == ["p2"] and not trace["complete"]
    assert f"on the way to {broken[1]}" in trace["error"]


@pytest.mark.parametrize("plane", ["srv6", "mpls"])
def test_a_slow_path_is_measured_and_left(net, paths, plane):
    def expect_slow(method):
        expect(lambda: oam.delays(net.pe1), [{"method": method}] * 2)
        until(lambda: (found := oam.least_ms(net.pe1)) and None not in found
              and found[1] < SLOW_MS <= found[0] < 2 * SLOW_MS, "netem's delay")

    paths(through(net, plane, "p2"), through(net, plane, "p1"),
          options=f"delay-measurement interval 100\ndelay-bound {SLOW_MS * 900}")
    with oam.netem(net.p2, "pe2", f"delay {SLOW_MS}ms"):
        expect_slow("loopback")
        until(lambda: matches(net.pe1.policy(COLOR)["candidatePaths"], [
            {"segmentLists": [{"reason": "delay-bound-exceeded"}]}, {"active": True}]))
        if plane == "srv6":
            net.expect_path("pe1", "p1", "pe2")
        with oam.stamp_reflector(net.pe2):
            expect_slow("stamp")
