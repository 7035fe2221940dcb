# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The labels that pathd computes from IS-IS and from OSPF. No packet is sent: any kernel will do.

    headend ── two ── four
       │               │
       └──── three ────┘

The IGP prefers two. The link from the headend to three is a LAN, and only those of three have TE
parameters. Each router has an SRGB of its own.
"""

from contextlib import contextmanager

import pytest
from lib.srpolicy.network import Network
from lib.srpolicy.poll import expect

NUMBERS = {"headend": 1, "two": 2, "three": 3, "four": 4}
COSTS = {("headend", "two"): 300, ("two", "four"): 300, ("headend", "three"): 400,
         ("three", "four"): 400}
LAN = ("headend", "three")
DAEMONS = {"isis": "isisd", "ospf": "ospfd"}
ROUTER = {"isis": "router isis CORE", "ospf": "router ospf"}
# A LAN has no designated router before the dead interval has passed.
PATIENCE = {"isis": "isis hello-multiplier 60", "ospf": "ip ospf dead-interval 10"}
PARAMETERS = " link-params\n  enable\n  metric 5\n  delay 700\n  admin-grp 0x2\n exit-link-params\n"


def address(name):
    return f"192.0.2.{NUMBERS[name]}"


def label(reader, name):
    return str(16000 + 1000 * NUMBERS[reader] + NUMBERS[name])


def cost(igp, value):
    return f"{'isis metric' if igp == 'isis' else 'ip ospf cost'} {value}"


def config(igp, name):
    number = NUMBERS[name]
    member = "ip router isis CORE" if igp == "isis" else "ip ospf area 0"
    prefix = "isis" if igp == "isis" else "ip ospf"
    text = f"interface lo\n ip address {address(name)}/32\n {member}\n {prefix} passive\nexit\n"
    for link in filter(lambda link: name in link, COSTS):
        text += (f"interface {link[1 - link.index(name)]}\n"
                 f" ip address 10.{NUMBERS[link[0]]}.{NUMBERS[link[1]]}.{number}/24\n"
                 f" {member}\n {prefix} hello-interval 1\n {cost(igp, COSTS[link])}\n"
                 + f" {PATIENCE[igp]}\n"
                 + f" {prefix} network point-to-point\n" * (link != LAN)
                 + PARAMETERS * ("three" in link) + "exit\n")
    text += ROUTER[igp] + (f"""
 lsp-gen-interval 1
 is-type level-2-only
 net 49.0000.0000.0000.000{number}.00
""" if igp == "isis" else f"""
 ospf router-id {address(name)}
 timers throttle lsa all 100
 timers lsa min-arrival 0
 capability opaque
 router-info area
""")
    base = 16000 + 1000 * number
    return text + f"""\
 mpls-te on
 mpls-te router-address {address(name)}
 mpls-te export
 segment-routing on
 segment-routing global-block {base} {base + 999}
 segment-routing prefix {address(name)}/32 index {number}
exit
"""


class Square(Network):
    def __init__(self, igp):
        self.igp = igp
        self.imported = f"mpls-te import {igp.replace('ospf', 'ospfv2')}"
        super().__init__(config(igp, "headend")
                         + f"segment-routing\ntraffic-eng\nmpls-te on\n{self.imported}\n")

    def build(self):
        daemons = ("mgmtd", "zebra", DAEMONS[self.igp])
        self.nodes = {name: self.add_router(name, daemons + ("pathd",) * (name == "headend"))
                      for name in NUMBERS}
        self.headend = self.nodes["headend"]
        for near, far in COSTS:
            self.nodes[near].ip(f"link add name {far} up type veth peer name {near} netns {far}")
            self.nodes[far].ip(f"link set dev {near} up")
        for router in self.routers:
            router.ip("link set dev lo up")
        for router in self.routers[1:]:
            router.start(config(self.igp, router.name))

    def configure(self, name, text):
        self.nodes[name].daemons[DAEMONS[self.igp]].configure(text)

    @contextmanager
    def path(self, *lines, endpoint=address("four"), color=1):
        """Gives a function that waits for the path's JSON to match."""
        policy = f"policy color {color} endpoint {endpoint}"
        self.headend.traffic_eng("\n".join([
            policy, "candidate-path preference 1 name mine dynamic", "compute local mpls", *lines]))
        try:
            yield lambda **wanted: expect(lambda: self.headend.policy(color),
                                          {"candidatePaths": [wanted]})
        finally:
            self.headend.traffic_eng(f"no {policy}")


@pytest.fixture(scope="module", params=DAEMONS)
def net(request):
    with Square(request.param) as network:
        yield network


DIRECT = [{"sids": [label("headend", "four")]}]
AROUND = [{"sids": [label("headend", "three"), label("three", "four")]}]


@pytest.mark.parametrize("lines, lists, metric", [
    ("", DIRECT, 600),
    ("optimize te", AROUND, 10),
    ("optimize delay", AROUND, 1400),
    (f"exclude node {address('two')}", AROUND, 800),
    ("affinity include-any 0x6", AROUND, 800),
    ("optimize te\naffinity exclude-any 0x2", DIRECT, 600),
    ("bandwidth 1000", AROUND, 800),
    ("metric bound te 10", AROUND, 800),
    ("optimize te\nmetric bound msd 1", DIRECT, 600),
])
def test_constraints_choose_the_list(net, lines, lists, metric):
    with net.path(lines) as expect_path:
        expect_path(segmentLists=lists, computed={"dataPlane": "mpls", "metric": metric})


@pytest.mark.parametrize("lines, reason", [
    ("affinity include-all 0x3", "no-path"),
    ("bandwidth 100000000000", "no-path"),
    (f"exclude node {address('four')}", "no-path"),
    ("metric bound hc 1", "bound-exceeded"),
    ("optimize delay\nmetric bound msd 1", "sid-depth-exceeded"),
    ("compute local srv6", "sids-lacking"),
    ("metric bound pl 1 required", "unsupported-constraint"),
    ("no compute local", "not-computed"),
])
def test_a_path_says_why_it_has_no_list(net, lines, reason):
    with net.path(lines) as expect_path:
        expect_path(reason=reason)


@pytest.mark.parametrize("endpoint", ["192.0.2.9", address("headend")])
def test_the_endpoint_is_another_router(net, endpoint):
    with net.path(endpoint=endpoint) as expect_path:
        expect_path(reason="endpoint-unknown")


def test_an_equal_cost_path_counts_and_only_a_changed_result_is_installed(net):
    def other():
        """Its metrics may still follow what the test before has undone."""
        policy = net.headend.policy(2)
        return policy["candidatePaths"][0]["segmentLists"][0]["sids"], policy.get("history")

    with (net.path(f"exclude node {address('three')}") as expect_path,
          net.path(endpoint=address("two"), color=2) as expect_other):
        expect_path(segmentLists=DIRECT)
        expect_other(segmentLists=[{"sids": [label("headend", "two")]}])
        before = other()
        net.configure("two", "interface four\n" + cost(net.igp, 500))
        try:
            expect_path(segmentLists=[{"sids": [label("headend", "two"), label("two", "four")]}])
            assert other() == before
        finally:
            net.configure("two", "interface four\n" + cost(net.igp, 300))
        expect_path(segmentLists=DIRECT)


def test_a_link_that_the_igp_shuns_gets_its_adjacency_sid(net):
    with net.path("optimize delay") as expect_path:
        net.configure("three", "interface four\n" + cost(net.igp, 5000))
        try:
            found = expect_path(computed={"igpMetric": 5400, "metric": 1400})
        finally:
            net.configure("three", "interface four\n" + cost(net.igp, 400))
        first, second = found["candidatePaths"][0]["segmentLists"][0]["sids"]
        assert first == label("headend", "three") and int(second) in range(15000, 16000)
        expect_path(segmentLists=AROUND)


def test_an_overloaded_router_is_drained(net):
    overload = "set-overload-bit" if net.igp == "isis" else "max-metric router-lsa administrative"
    with net.path("optimize te") as expect_path:
        expect_path(segmentLists=AROUND)
        net.configure("three", f"{ROUTER[net.igp]}\n{overload}")
        try:
            expect_path(segmentLists=DIRECT)
        finally:
            net.configure("three", f"{ROUTER[net.igp]}\nno {overload}")
        expect_path(segmentLists=AROUND)


def test_the_database_needs_both_the_export_and_the_import(net):
    with net.path() as expect_path:
        for configure, line in (
                (net.headend.traffic_eng, net.imported),
                (lambda text: net.configure("headend", f"{ROUTER[net.igp]}\n{text}"),
                 "mpls-te export")):
            expect_path(segmentLists=DIRECT)
            configure(f"no {line}")
            try:
                expect_path(reason="no-topology")
            finally:
                configure(line)
        expect_path(segmentLists=DIRECT)


@pytest.mark.parametrize("daemon", ["pathd", "zebra", "igp"])
def test_changes_arrive_after_a_restart(net, daemon):
    with net.path() as expect_path:
        net.headend.restart(DAEMONS[net.igp] if daemon == "igp" else daemon, kill=True)
        net.configure("two", "interface four\n" + cost(net.igp, 301))
        try:
            expect_path(segmentLists=DIRECT, computed={"metric": 601})
        finally:
            net.configure("two", "interface four\n" + cost(net.igp, 300))
        expect_path(computed={"metric": 600})
