# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Faults of stock bgpd that our patches mend. Ending a daemon fails if it leaked."""

import re

import pytest

from lib.srpolicy import kernel, wire
from lib.srpolicy.plan import ASN, CONTROL
from lib.srpolicy.poll import expect, until

TARGET = (ASN, 1)
PREFIXES = [f"10.9.{number}.0/24" for number in range(20)]
RTM_DELROUTE = 25


@pytest.fixture
def fresh(rig):
    """Afterwards the router starts again, with the configuration that it had."""
    rig.headend.vtysh("write memory")
    yield rig
    try:
        rig.bgpd.stop()
    finally:
        rig.headend.start()
        rig.prepare()


def test_an_instance_that_goes_with_a_path_queued_leaks_nothing(fresh):
    fresh.headend.traffic_eng(
        "policy color 7 endpoint 2001:db8::7 headend 192.0.2.7\n"
        "candidate-path preference 1 name both composite\nconstituent color 8")
    until(fresh.all_paths)
    # The new code point changes the path, which then waits 50 ms for best-path selection.
    fresh.configure("sr-policy code-point constituent 125", "exit", f"no router bgp {ASN}")
    fresh.headend.traffic_eng("no policy color 7 endpoint 2001:db8::7 headend 192.0.2.7")
    until(lambda: not re.search(r"BGP instance *: *[1-9]", fresh.bgpd.command("show memory")))
    fresh.bgpd.stop()


@pytest.mark.parametrize("family, target", [(wire.IPV4_UNICAST, None), (wire.IPV4_VPN, TARGET)],
                         ids=["unicast", "vpn"])
def test_long_lived_stale_routes_release_their_former_attributes(fresh, family, target):
    def references():
        text = fresh.bgpd.command("show bgp attribute-info")
        return sum(map(int, re.findall(r"attr\[(\d+)\]", text)))

    fresh.configure("bgp long-lived-graceful-restart stale-time 3600", "address-family ipv4 vpn",
                    "neighbor CONTROLLERS activate")
    show = f"show bgp ipv4 {'vpn' if target else 'unicast'} detail-routes"
    with fresh.speaker(fresh.spare(), capabilities=[
            wire.extended_next_hop(family), wire.graceful_restart(family, seconds=1),
            wire.long_lived_graceful_restart(family, seconds=3600)]) as speaker:
        for color, prefix in enumerate(PREFIXES, 1):
            speaker.announce_routes([prefix], color, target=target, label=16)
        until(lambda: PREFIXES[-1] in fresh.bgpd.command(show))
        before = references()
    until(lambda: "llgr-stale" in fresh.bgpd.command(show))
    assert references() == before >= len(PREFIXES)


def test_only_unicast_routes_are_imported_into_vnc(fresh):
    def imports():
        return set(re.findall(r"vnc_import_bgp_add_route: pfx (\S+),", fresh.bgpd.log()))

    def reroute(host):
        fresh.headend.mgmtd.configure(f"ipv6 route 2001:db8:78::/48 {CONTROL.ipv6(host)}")

    fresh.configure("address-family ipv4 vpn", "neighbor CONTROLLERS activate")
    with fresh.speaker(fresh.spare()) as speaker:
        reroute(2)
        speaker.announce_routes(PREFIXES[:1], next_hop="2001:db8:78::1", target=TARGET, label=16)
        speaker.announce_routes(PREFIXES[1:2], next_hop="2001:db8:78::1")
        until(lambda: fresh.headend.ip_json(f"route show {PREFIXES[1]}"))
        fresh.bgpd.command("debug bgp vnc verbose")
        reroute(3)
        until(imports)
        fresh.settle(speaker, fresh.client.connect())
        assert imports() == {PREFIXES[1]}
    for host in (2, 3):
        fresh.headend.mgmtd.configure(f"no ipv6 route 2001:db8:78::/48 {CONTROL.ipv6(host)}")


def test_zebra_sweeps_only_after_a_restarted_bgpd_has_sent_its_routes(fresh):
    """End-of-RIB comes before zebra has said that the routes' next hop is reachable."""
    def ages():
        routes = headend.zebra.json("show ip route bgp json")
        return {prefix: entries[0]["uptime"] for prefix, entries in routes.items()}

    def announce(prefixes):
        speaker.announce_routes(prefixes, 1, next_hop=CONTROL.ipv6(77))
        speaker.end_of_rib()

    headend, family = fresh.headend, wire.IPV4_UNICAST
    speaker = fresh.speaker(fresh.spare(), capabilities=[
        wire.extended_next_hop(family), wire.graceful_restart(family)])
    fresh.configure("bgp graceful-restart", *(
        f"neighbor {address} shutdown"
        for address in fresh.bgpd.json("show bgp ipv6 sr-policy summary json")["peers"]
        if address != speaker.address))
    config = headend.vtysh("show running-config")
    speaker.connect()
    announce(PREFIXES)
    # zebra tells a stale route by its age in whole seconds.
    until(lambda: len(ages()) == len(PREFIXES) and min(ages().values()) > "00:00:01")

    with kernel.changes(headend) as seen:
        fresh.bgpd.kill()
        fresh.bgpd.start("--graceful_restart")
        headend.configure(config[config.index("frr version"):])
        speaker.connect()
        with headend.zebra.stalled():
            announce(PREFIXES[1:])
            expect(lambda: fresh.bgpd.json(f"show bgp neighbors {speaker.address} json"), {
                speaker.address: {"gracefulRestartInfo": {"endOfRibRecv": {"ipv4Unicast": True}}}})
        expect(lambda: set(ages()), set(PREFIXES[1:]))
    speaker.cease()
    fresh.configure("no bgp graceful-restart")
    assert seen.count(RTM_DELROUTE) == 1
