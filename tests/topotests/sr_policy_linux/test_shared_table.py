# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""End.DT4 needs a VRF, so a router that decapsulates into the main table gives that table one."""

from lib.srpolicy.poll import expect

GATE, SUBNET = "2001:db8:77::2", "2001:db8:77::/64"
VRFS = ("default", "alias")


def test_both_vrfs_of_the_main_table_track_their_next_hops(net):
    def resolved():
        return [router.tracked(vrf).get(GATE, "untracked") for vrf in VRFS]

    router = net.add_router("shared", ("mgmtd", "zebra", "staticd"))
    router.ip("link add name alias up type vrf table 254\nlink add name late up type dummy")
    try:
        router.start("".join(f"ipv6 route 2001:db8:78:{number}::/64 {GATE} vrf {vrf}\n"
                             for number, vrf in enumerate(VRFS)))
        expect(resolved, [None, None])
        router.ip("address add 2001:db8:77::1/64 dev late nodad")
        expect(resolved, [SUBNET, SUBNET])
    finally:
        # What stock zebra does with such a table at its exit is not under test.
        for daemon in router.daemons.values():
            daemon.kill()
