# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Packets that are lost or misled as one write points a parent at a child with a new first SID."""

from harness import QuietPacketNetwork
from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, GOLD, service
from lib.srpolicy.poll import expect
from restart import count_astray
from sr_policy_faults.traffic import watching, ways

WRITES = 20
PARENT = 300
ROUTES = service()


def write(net, speaker, child, drop, withdraw):
    """The parent comes first, and any withdrawal of its old child before that."""
    gone = wire.mp_unreach(wire.IPV6_SR_POLICY, wire.policy_nlri(child - 1, ENDPOINT))
    speaker.send(wire.update(gone) if withdraw else b"",
                 speaker.policy_update(PARENT, wire.per_flow({1: child}, drop=[1] if drop else [])),
                 speaker.policy_update(child, wire.segment_list(GOLD.sid(child))))
    array = [{}, {"color": child, "action": "policy"}, *[{}] * 6]
    expect(lambda: net.headend.policy(PARENT), {"installed": True, "classArray": array})


def run():
    with QuietPacketNetwork() as net, net.speaker() as speaker:
        speaker.announce_routes(ROUTES, PARENT)
        child = 1
        write(net, speaker, child, False, False)
        net.probe.expect_classes(ROUTES, {1: ("gold", GOLD.sid(child))})
        for withdraw in (False, True):
            for drop in (False, True):
                children = range(child, child + WRITES + 1)
                with watching(net.probe, ROUTES, 0.005) as seen:
                    for child in children[1:]:
                        write(net, speaker, child, drop, withdraw)
                count_astray(f"the old child {'goes' if withdraw else 'stays'}, "
                             f"{'with' if drop else 'without'} the D flag",
                             seen, ways(*({1: ("gold", GOLD.sid(n))} for n in children)))


if __name__ == "__main__":
    run()
