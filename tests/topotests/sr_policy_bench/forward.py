# SPDX-License-Identifier: GPL-2.0-or-later
"""The cost of forwarding a packet through a policy, beside a hand-made SRv6 route."""

import re
from pathlib import Path

from harness import QuietPacketNetwork, compare, figure, summary, wait_for
from lib.srpolicy import wire
from lib.srpolicy.plan import ACCESS, service

PACKETS = 30_000
ROUNDS = 7
# Routed into a dummy device, so that nothing after the headend is measured.
SID, LOCATOR = "2001:db8:d::1", "2001:db8:d::/48"
BY_HAND, EXPLICIT, PER_FLOW = (service(n)[1] for n in range(3))


def cost(net, prefix):
    """Microseconds per packet: the kernel's generator forwards each in its own thread."""
    def sent():
        return net.headend.ip_json("-s link show dev hole")[0]["stats64"]["tx"]["packets"]

    mac, before = net.headend.ip_json("link show dev source")[0]["address"], sent()
    with net.source.entered():
        pktgen = Path("/proc/thread-self/net/pktgen")
        (pktgen / "kpktgend_0").write_text("rem_device_all\n")
        (pktgen / "kpktgend_0").write_text("add_device headend\n")
        for setting in (f"count {PACKETS}", "pkt_size 128", f"dst_mac {mac}", "traffic_class 20",
                        f"src6 {ACCESS.ipv6(2)}", f"dst6 {prefix.partition('/')[0]}1"):
            (pktgen / "headend").write_text(setting + "\n")
        (pktgen / "pgctrl").write_text("start\n")
        elapsed = int(re.search(r"Result: OK: (\d+)", (pktgen / "headend").read_text())[1])
    assert sent() - before >= PACKETS
    return elapsed / PACKETS


def run():
    with QuietPacketNetwork() as net, net.speaker() as speaker:
        def costs(*prefixes):
            return zip(*([cost(net, prefix) for prefix in prefixes] for _ in range(ROUNDS)))

        def steer(prefix, color, policies):
            speaker.announce_routes([prefix], color)
            wait_for(lambda: summary(net)["installed"] == policies
                     and net.headend.ip_json(f"-6 route show {prefix}"), 0.2)

        def counted():
            counters = net.headend.zebra.json("show sr-te counters json")
            return [policy["packets"] for policy in counters.get("policies", [])]

        net.headend.run("modprobe", "pktgen")
        net.headend.ip(f"link add name hole up type dummy\nroute add {LOCATOR} dev hole\n"
                       f"route add {BY_HAND} encap seg6 mode encap segs {SID} dev hole")
        speaker.announce(100, wire.segment_list(SID))
        steer(EXPLICIT, 100, 1)
        by_hand, explicit = costs(BY_HAND, EXPLICIT)
        speaker.announce(300, wire.per_flow({1: 100}))
        steer(PER_FLOW, 300, 2)
        classified, per_flow = costs(BY_HAND, PER_FLOW)
        net.headend.traffic_eng("counters")
        wait_for(lambda: len(counted()) == 2, 0.2)
        counted_explicit, counted_per_flow = costs(EXPLICIT, PER_FLOW)
        assert min(counted()) >= ROUNDS * PACKETS

    base = figure("hand-made route", by_hand, "us")
    compare("explicit to hand-made", figure("explicit policy", explicit, "us") / base, at_most=1.05)
    figure("hand-made route, with the classifier on", classified, "us")
    compare("per-flow to hand-made", figure("per-flow policy", per_flow, "us") / base, at_most=1.5)
    figure("explicit policy, with counters", counted_explicit, "us")
    figure("per-flow policy, with counters", counted_per_flow, "us")


if __name__ == "__main__":
    run()
