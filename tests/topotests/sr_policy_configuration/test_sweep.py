# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What a killed zebra left in the kernel."""

from lib.srpolicy.plan import CONTROL, service
from lib.srpolicy.poll import expect


def test_a_route_that_was_withdrawn_while_zebra_was_dead_leaves_the_kernel(net):
    def routes():
        return {route["dst"] for family in ("-4", "-6")
                for route in net.headend.ip_json(f"{family} route show proto bgp")}

    def in_bgpd():
        return {prefix for family in ("ipv4", "ipv6")
                for prefix in net.headend.bgpd.json(f"show bgp {family} json")["routes"]}

    kept, withdrawn = service(1), service(2)
    with net.speaker() as speaker:
        speaker.announce_routes(kept + withdrawn, next_hop=CONTROL.ipv6(2))
        expect(routes, {*kept, *withdrawn})
        net.headend.zebra.kill()
        speaker.withdraw_routes(withdrawn)
        expect(in_bgpd, set(kept))
        net.headend.zebra.start()
        expect(routes, set(kept))
    expect(routes, set())
