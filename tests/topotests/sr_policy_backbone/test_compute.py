# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The manual's on-demand policies: class 5 of the VPN follows the path that pe1 computes."""

from contextlib import ExitStack, closing, contextmanager

import pytest
from lib.srpolicy.backbone import COLOR, HOST2, METRICS, NUMBERS, container, loopback, node_sid
from lib.srpolicy.poll import expect, until
from lib.srpolicy.probe import Probe

from .conftest import MANUAL

CHILD, EF = 200, 46
PATH = f"on-demand color {CHILD}\ncandidate-path preference 100 name quick dynamic\n"
SLOW, QUICK = 10000, 1000
# An address of pe2 that IS-IS does not know.
BEHIND = "2001:db8:5e::1"


def delay(far, microseconds):
    return f"interface {far}\nlink-params\nenable\ndelay {microseconds}\nexit-link-params\nexit\n"


def neighbors(name):
    return [link[1 - link.index(name)] for link in METRICS if name in link]


def delay_of(*ends):
    return SLOW if "p1" in ends and "p2" not in ends else QUICK


@pytest.fixture(scope="module")
def computing(backbone):
    """The links between the PEs and p1 are slow."""
    for name in NUMBERS:
        node = backbone.nodes[name]
        node.isisd.configure("router isis CORE\nmpls-te on\n"
                             f"mpls-te router-address ipv6 {loopback(name)}")
        node.mgmtd.configure("".join(delay(far, delay_of(name, far)) for far in neighbors(name)))
    backbone.pe1.configure((MANUAL / "delay.conf").read_text()
                           + (MANUAL / "on-demand.conf").read_text())
    yield backbone
    backbone.pe1.traffic_eng(f"no on-demand color {COLOR}\nno on-demand color {CHILD}\nno mpls-te")
    backbone.pe1.isisd.configure("router isis CORE\nno mpls-te export")
    for name in NUMBERS:
        node = backbone.nodes[name]
        node.mgmtd.configure("".join(f"interface {far}\nno link-params\nexit\n"
                                     for far in neighbors(name)))
        node.isisd.configure("router isis CORE\nno mpls-te")
    expect(backbone.pe1.policies, [])
    backbone.settle()


@pytest.fixture
def net(computing):
    expect_way(computing, "pe1 p2 pe2")
    yield computing
    computing.check()


def links(way):
    return set(map("-".join, zip(way.split(), way.split()[1:])))


def expect_way(net, way, lossless=False):
    def seen():
        traces = [net.probe.trace(host, EF) for host in HOST2]
        assert not lossless or all(trace.delivered for trace in traces), traces
        return [(trace.delivered, trace.links) for trace in traces]

    expect(seen, [(True, links(way))] * len(HOST2))


def expect_computed(net, **wanted):
    expect(lambda: net.pe1.policy(CHILD), {"onDemand": True, "candidatePaths": [wanted]})


@contextmanager
def changed(configure, change, back):
    configure(change)
    try:
        yield
    finally:
        configure(back)


def test_one_class_takes_the_quick_path_by_node_sids(net):
    net.expect_path("pe1", "p1", "pe2")
    expect_computed(net, segmentLists=[{"sids": [node_sid("p2"), node_sid("pe2")]}], computed={
        "optimize": "delay", "metric": 2 * QUICK, "igpMetric": 40,
        "hops": [{"name": name, "address": loopback(name)} for name in ("p2", "pe2")]})
    assert f"Hops: p2 ({loopback('p2')}), pe2" in net.pe1.vtysh("show sr-te policy detail")

    with changed(net.pe1.traffic_eng, "compression next-csid", "no compression"):
        if net.micro:
            expect_computed(net, segmentLists=[{"sids": [container("p2", "pe2")]}])
        expect_way(net, "pe1 p2 pe2", lossless=True)


def test_it_moves_with_a_links_delay_and_state(net):
    with changed(net.p2.mgmtd.configure, delay("pe2", 5 * SLOW), delay("pe2", QUICK)):
        expect_way(net, "pe1 p2 p1 pe2", lossless=True)
        with changed(net.p2.ip, "link set dev p1 down", "link set dev p1 up"):
            expect_way(net, "pe1 p1 pe2")
            expect_computed(net, segmentLists=[{"sids": [node_sid("pe2")]}])
        expect_way(net, "pe1 p2 p1 pe2")


def test_it_keeps_off_an_excluded_or_overloaded_router(net):
    exclude = f"exclude node {loopback('p2')}"
    with changed(net.pe1.traffic_eng, PATH + exclude, f"{PATH}no {exclude}"):
        expect_way(net, "pe1 p1 pe2", lossless=True)
        assert all(trace.delivered and trace.links == links("pe1 p1 pe2")
                   for trace in net.probe.send(HOST2[1], [EF], flows=32))
        with changed(net.pe1.traffic_eng, f"{PATH}metric bound pd {SLOW}", f"{PATH}no metric pd"):
            expect_computed(net, reason="bound-exceeded")
    expect_way(net, "pe1 p2 pe2", lossless=True)

    with changed(net.p2.isisd.configure, "router isis CORE\nset-overload-bit",
                 "router isis CORE\nno set-overload-bit"):
        expect_way(net, "pe1 p1 pe2", lossless=True)


@pytest.fixture
def plain(net):
    """Gives a function that waits for a static route's packet by way of p2, and returns it."""
    def arrived():
        trace = probe.trace(BEHIND)
        return trace.delivered and trace.links == links("pe1 p2 pe2") and trace

    route = f"ipv6 route {BEHIND}/128 {loopback('pe2')} color {CHILD}"
    with (closing(Probe(net.pe1, {}, net.pe2)) as probe,
          changed(net.pe2.ip, f"address add {BEHIND}/128 dev sr0 nodad",
                  f"address del {BEHIND}/128 dev sr0"),
          changed(net.pe1.mgmtd.configure, route, f"no {route}")):
        probe.tap("pe1-p2", net.p2, "pe1")
        probe.tap("p2-pe2", net.pe2, "p2")
        yield lambda: until(arrived, "a packet by way of p2")


def test_a_route_without_a_service_sid_ends_at_the_endpoints_address(net, plain):
    assert plain().segments == (node_sid("p2"), loopback("pe2"))


def test_a_link_that_the_igp_shuns_gets_its_adjacency_sid(net, plain):
    sid = net.adjacency_sid("p2", "pe2")
    with changed(net.p2.isisd.configure, "interface pe2\nisis metric 100",
                 "interface pe2\nisis metric 20"):
        expect_computed(net, segmentLists=[{"sids": [sid]}])
        expect_way(net, "pe1 p2 pe2")
        expect(lambda: plain().segments, (sid, loopback("pe2")))
    expect_computed(net, segmentLists=[{"sids": [node_sid("p2"), node_sid("pe2")]}])


def test_labels_take_the_quick_path_too(net, plain):
    with ExitStack() as undo:
        for name, number in NUMBERS.items():
            node, prefix = net.nodes[name], f"segment-routing prefix {loopback(name)}/128"
            node.sysctl({"mpls/platform_labels": 100000}
                        | {f"mpls/conf/{far}/input": 1 for far in neighbors(name)})
            # Without one, isisd advertises no SRGB.
            identifier = f"ip router-id 192.0.2.{number}"
            undo.enter_context(changed(node.mgmtd.configure, identifier, f"no {identifier}"))
            undo.enter_context(changed(
                node.isisd.configure,
                f"router isis CORE\nsegment-routing on\n{prefix} index {number}",
                f"router isis CORE\nno {prefix}\nno segment-routing on"))
        undo.enter_context(changed(net.pe1.traffic_eng, f"{PATH}compute local mpls",
                                   f"{PATH}compute local srv6"))
        expect_computed(net, segmentLists=[{"sids": ["16003", "16004"]}])
        # p2 is a neighbor, so pe1 pops its label.
        expect(lambda: plain().segments, (16004,))


def test_it_stays_while_pathd_restarts(net):
    def synchronized():
        expect_way(net, "pe1 p2 pe2", lossless=True)
        assert net.probe.trace(HOST2[0], EF).links == links("pe1 p2 pe2")
        return not net.pe1.zebra.json("show zebra sr-policy json")["stalePolicies"]

    net.pe1.restart("pathd", kill=True)
    until(synchronized)
    expect_computed(net, active=True)
