# SPDX-License-Identifier: GPL-2.0-or-later
"""A daemon is killed or stopped, and comes back."""

import pytest
from lib.srpolicy import kernel, wire
from lib.srpolicy.plan import GOLD, service
from lib.srpolicy.poll import expect
from sr_policy_steering.example import EXAMPLE, ROUTES, announce_example

from .conftest import GRACEFUL_FAMILIES
from .traffic import watching, ways

SETTLED = {"pathdConnected": True, "policies": 3, "stalePolicies": 0, "staleKernelObjects": 0}


def status(net):
    return net.headend.zebra.json("show zebra sr-policy json")


def shape(net):
    """What the kernel holds, but for the addresses that zebra picks."""
    return sorted(" ".join(word for word in line.split() if not word.startswith(("fd73", "240.")))
                  for line in kernel.surplus(net.headend, net.baseline))


def settled_shape(net):
    expect(lambda: status(net), SETTLED | {"kernelRoutes": 18})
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
        net.headend.zebra.start("--graceful_restart=600", "--retain")
        net.headend.start()
        expect(lambda: status(net), {"policies": 3})
        # With --retain, stock zebra does not free its tables.
        with pytest.raises(AssertionError, match=r"leaked \['Route table'\]"):
            net.headend.zebra.stop()
        net.headend.zebra.start("--graceful_restart=30")
        net.headend.start()
        assert status(net)["staleKernelObjects"]
        expect(lambda: status(net), SETTLED)
    assert set(seen) == ways(EXAMPLE)
    expect(lambda: shape(net), before)


def test_all_daemons_killed_in_mid_update_converge_to_a_clean_start(net, example):
    before = settled_shape(net)
    example.announce(400, wire.binding_sid(20400), wire.srv6_binding_sid("2001:db8:b:400::"),
                     wire.segment_list(GOLD.label))
    expect(lambda: [sid in str(shape(net)) for sid in ("20400", "2001:db8:b:400::")], [True] * 2)
    for color in range(1000, 1100):
        example.announce(color, wire.per_flow({color % 8: 100}))
        example.announce_routes(service(color - 999), color)
    expect(lambda: status(net)["policies"] > 4, True)
    for daemon in net.headend.daemons.values():
        daemon.kill()
    net.headend.start()
    reconnect(example)
    net.probe.expect_classes(ROUTES, EXAMPLE)
    expect(lambda: shape(net), before)


def test_a_clean_stop_of_zebra_removes_all_and_its_start_restores_all(net, example):
    before = settled_shape(net)
    net.headend.zebra.stop()
    assert kernel.surplus(net.headend, net.baseline) == []
    assert net.headend.run("sysctl", "-n", "net.ipv6.seg6_flowlabel") == "0\n"
    net.headend.start()
    net.probe.expect_classes(ROUTES, EXAMPLE)
    expect(lambda: shape(net), before)
