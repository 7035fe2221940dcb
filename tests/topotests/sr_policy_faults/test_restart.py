# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A daemon is killed or stopped, and comes back."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, ENDPOINT_PREFIXES, GOLD, SILVER, service
from lib.srpolicy.poll import expect
from sr_policy_steering.example import EXAMPLE, ROUTES, announce_example

from .conftest import GRACEFUL_FAMILIES
from .traffic import watching, ways

SETTLED = {"pathdConnected": True, "policies": 3, "stalePolicies": 0, "staleKernelObjects": 0}


def status(net):
    return net.headend.zebra.json("show zebra sr-policy json")


def shape(net):
    """What the kernel holds, but for the addresses that zebra picks."""
    picked = ("fd73", "240.", "fe80::")
    return sorted(" ".join(word for word in line.split() if not word.startswith(picked))
                  for line in net.surplus())


def settled_shape(net):
    expect(lambda: status(net), SETTLED | {"kernelRoutes": 8})
    return shape(net)


def reconnect(controller):
    controller.close()
    controller.connect()
    announce_example(controller)
    controller.end_of_rib(*GRACEFUL_FAMILIES)


def test_a_pathd_restart_loses_no_packet_and_sweeps_what_went_meanwhile(net, example):
    before = settled_shape(net)
    example.announce(400, wire.segment_list(GOLD.sid(4)))
    expect(lambda: status(net), {"policies": 4})
    with watching(net.probe, ROUTES) as seen:
        net.headend.pathd.kill()
        expect(lambda: status(net), {"stalePolicies": 4})
        example.withdraw(400)
        net.headend.start()
        expect(lambda: status(net), SETTLED)
    assert set(seen) == ways(EXAMPLE)
    expect(lambda: shape(net), before)


def test_a_graceful_bgpd_restart_loses_no_packet(net, example):
    before = settled_shape(net)
    with watching(net.probe, ROUTES) as seen:
        net.headend.bgpd.kill()
        net.headend.start()
        reconnect(example)
        expect(lambda: net.headend.bgpd.json(f"show bgp ipv6 unicast {ROUTES[1]} json"),
               {"paths": [{"valid": True}]})
    assert set(seen) == ways(EXAMPLE)
    expect(lambda: shape(net), before)


def test_a_graceful_zebra_restart_loses_no_packet(net, example):
    before = settled_shape(net)
    with watching(net.probe, ROUTES) as seen:
        net.headend.zebra.kill()
        # With --retain, stock zebra does not free its tables.
        net.headend.zebra.start("--graceful_restart=600", "--retain", LSAN_OPTIONS="detect_leaks=0")
        net.headend.start()
        expect(lambda: status(net), {"policies": 3})
        with pytest.raises(AssertionError, match=r"leaked \['Route table'\]"):
            net.headend.zebra.stop()
        net.headend.zebra.start("--graceful_restart=30")
        net.headend.start()
        assert status(net)["staleKernelObjects"]
        expect(lambda: status(net), SETTLED)
    assert set(seen) == ways(EXAMPLE)
    expect(lambda: shape(net), before)


def test_a_graceful_zebra_restart_waits_for_late_labels_and_keeps_the_underlay(net, example):
    """zebra gets its LSPs only with its configuration, and reads routes by their nexthops' ids."""
    labelled, array = service(1), {1: ("gold", GOLD.label, 16001), 2: EXAMPLE[2]}
    example.announce(400, wire.preference(200), wire.enlp(4), wire.segment_list(GOLD.label, 16001))
    example.announce(400, wire.segment_list(SILVER.sid(4)), distinguisher=2)
    example.announce(500, wire.per_flow({1: 400, 2: 200}))
    example.announce_routes(labelled, 500)
    net.probe.expect_classes(labelled, array)
    history = net.headend.policy(500)["history"]
    net.headend.sysctl({"ipv4/nexthop_compat_mode": 0})
    try:
        with watching(net.probe, labelled) as seen:
            net.headend.zebra.kill()
            net.headend.zebra.start("--graceful_restart=600")
            expect(lambda: status(net), {"policies": 5})
            net.headend.start()
            expect(lambda: [route.get("srPolicies") is not None for prefix, family
                            in zip(labelled, ("ip", "ipv6")) for route in net.headend.zebra.json(
                                f"show {family} route {prefix} json").get(prefix, [])], [True] * 2)
        assert set(seen) == ways(array)
        assert net.headend.policy(500)["history"] == history
    finally:
        net.headend.sysctl({"ipv4/nexthop_compat_mode": 1})
        net.headend.zebra.kill()
        net.headend.start()
        expect(lambda: status(net), {"policies": 5, "staleKernelObjects": 0})
        net.settle()


def test_a_route_that_a_restarted_zebra_withholds_gets_no_blackhole_nexthop(net, example):
    """Its policy revives its next hop, to which the underlay has no route yet."""
    zebra, prefix = net.headend.zebra, ROUTES[1]
    zebra.kill()
    net.headend.ip(f"route delete {ENDPOINT_PREFIXES[0]}")
    try:
        with net.headend.staticd.stalled():
            zebra.start("--graceful_restart=600")
            expect(lambda: zebra.json("show ipv6 route bgp json"), {prefix: [{"installed": True}]})
            assert "blackhole proto zebra" not in net.headend.run("ip", "nexthop")
        net.headend.start()
        net.probe.expect_classes(ROUTES, EXAMPLE)
    finally:
        zebra.kill()
        net.headend.start()
        expect(lambda: status(net), SETTLED)
        net.settle()


def test_a_restarted_zebra_follows_a_link_and_keeps_routes_for_bgpd(net, example):
    net.headend.zebra.kill()
    net.headend.start()
    settled_shape(net)
    net.set_link(GOLD, False)
    net.probe.expect_classes(ROUTES, {2: EXAMPLE[2]})
    net.set_link(GOLD, True)
    net.probe.expect_classes(ROUTES, EXAMPLE)

    with watching(net.probe, ROUTES) as seen:
        net.headend.bgpd.kill()
        net.headend.start()
        reconnect(example)
    assert set(seen) == ways(EXAMPLE)


def test_a_silent_bgpd_does_not_cost_a_restarted_pathd_its_configured_policies(
        net, example, configure, static):
    """pathd waits for bgpd's paths, but only for half the time that zebra waits for pathd."""
    configure(f"""\
        restart hold-time 20
        segment-list silver
         index 1 srv6-sid {SILVER.sid(5)}
        exit
        policy color 500 endpoint {ENDPOINT}
         candidate-path preference 1 name only explicit segment-list silver
        exit""")
    prefix = service(1)[1]
    static(f"ipv6 route {prefix} {ENDPOINT} color 500")
    net.probe.expect([prefix], "silver", [SILVER.sid(5)])
    config = net.headend.pathd.command("write terminal")
    with watching(net.probe, [prefix]) as seen, net.headend.bgpd.stalled():
        net.headend.pathd.kill()
        net.headend.pathd.start()
        net.headend.pathd.configure(config[config.index("segment-routing"):].removesuffix("end\n"))
        expect(lambda: status(net), {"policies": 1, "stalePolicies": 0})
    assert set(seen) == ways(dict.fromkeys(range(8), ("silver", SILVER.sid(5))))
    net.probe.expect_classes(ROUTES, EXAMPLE)


class Burst:
    """An update that takes a while, and gives each daemon work."""

    COLORS = range(1001, 1041)

    def __init__(self, net, controller):
        self.net, self.controller = net, controller

    def announce(self, colors=COLORS):
        for color in colors:
            if color % 2:
                self.controller.announce(color, wire.segment_list(GOLD.sid(color)))
            else:
                self.controller.announce(color, wire.per_flow({color % 8: color - 1}))
                self.controller.announce_routes(service(color - 1000), color)

    def interrupt(self, names):
        """Kills those daemons, and starts them in that order."""
        daemons = [self.net.headend.daemons[name] for name in names]
        self.announce(self.COLORS[:10])
        expect(lambda: status(self.net)["policies"] > 4, True)
        self.announce(self.COLORS[10:])
        for daemon in daemons:
            daemon.kill()
        for daemon in daemons:
            daemon.start()
        self.net.headend.start()
        if "bgpd" in names:
            self.controller.close()
            self.controller.connect()
            announce_example(self.controller)
            self.announce()
            self.controller.end_of_rib(*GRACEFUL_FAMILIES)

    def outcome(self):
        """Waits until all of it forwards, and is probed."""
        def states():
            liveness = self.net.headend.pathd.json("show sr-te liveness json")
            return [liveness["bfddConnected"], *(row["state"] for row in liveness["sessions"])]

        expect(lambda: status(self.net), SETTLED | {"policies": 3 + len(self.COLORS)})
        expect(states, [True] + ["up"] * (2 + len(self.COLORS) // 2))
        self.net.probe.expect_classes(ROUTES, EXAMPLE)
        for color in self.COLORS[1::2]:
            self.net.probe.expect_classes(service(color - 1000),
                                          {color % 8: ("gold", GOLD.sid(color - 1))})

    def withdraw(self):
        for color in self.COLORS:
            self.controller.withdraw(color)
            self.controller.withdraw_routes(service(color - 1000))


def test_daemons_killed_in_mid_update_and_started_in_any_order_end_as_a_clean_start_does(
        net, example, configure):
    """Each dies alone, then all do. Of any two, each gets to be the first to come back."""
    configure("liveness echo interval 1000 multiplier 20")
    net.headend.vtysh("write memory")
    burst, before = Burst(net, example), settled_shape(net)
    burst.announce()
    burst.outcome()
    clean = shape(net)

    order = ["zebra", "bgpd", "pathd", "bfdd"]
    try:
        for names in (*([name] for name in order), order, order[::-1]):
            print("killing", *names)
            burst.withdraw()
            expect(lambda: shape(net), before)
            burst.interrupt(names)
            burst.outcome()
            expect(lambda: shape(net), clean)
    finally:
        net.headend.saved_config.write_text(net.config)


def test_what_was_withdrawn_while_all_daemons_were_dead_is_swept(net, example):
    before = settled_shape(net)
    example.announce(400, wire.binding_sid(20400), wire.srv6_binding_sid("2001:db8:b:400::"),
                     wire.segment_list(GOLD.label))
    example.announce(500, wire.per_flow({5: 100}))
    example.announce_routes(service(1), 500)
    expect(lambda: [sid in str(shape(net)) for sid in ("20400", "2001:db8:b:400::")], [True] * 2)
    net.probe.expect_classes(service(1), {5: EXAMPLE[1]})
    for daemon in net.headend.daemons.values():
        daemon.kill()
    net.headend.start()
    reconnect(example)
    net.probe.expect_classes(ROUTES, EXAMPLE)
    expect(lambda: shape(net), before)


def test_a_clean_stop_of_zebra_removes_all_and_its_start_restores_all(net, example):
    before = settled_shape(net)
    net.headend.ip("link delete srpolicy0")
    net.probe.expect_classes(ROUTES, EXAMPLE)
    net.headend.zebra.stop()
    assert net.surplus() == []
    assert net.headend.run("sysctl", "-n", "net.ipv6.seg6_flowlabel") == "0\n"
    net.headend.start()
    net.probe.expect_classes(ROUTES, EXAMPLE)
    expect(lambda: shape(net), before)
