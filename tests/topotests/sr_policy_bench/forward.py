# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The cost of forwarding through a policy, beside a hand-made SRv6 route on a plain router."""

import re
import statistics
from pathlib import Path

from harness import QuietPacketNetwork, compare, figure, summary, timed, wait_for
from lib.srpolicy import kernel, wire
from lib.srpolicy.plan import ACCESS, GOLD, HEADEND_ADDRESS, service
from sr_policy_linux.support import host, status, transfer

PACKETS = 2_000
ROUNDS = 31
TCP_BYTES = 20_000_000
# Routed into a dummy device, so that nothing after the headend is measured.
SID, LOCATOR = "2001:db8:d::1", "2001:db8:d::/48"
HOLE = "link add name hole up type dummy\naddress add 2001:db8:dd::1/64 dev hole\n"
ROUTE = f"ipv6 route {LOCATOR} 2001:db8:dd::%d"
BY_HAND, EXPLICIT, PER_FLOW = (service(n)[1] for n in range(3))
HAND_MADE = f"route add {BY_HAND} encap seg6 mode encap segs {SID} dev hole"


class Router:
    """The kernel's generator forwards each packet through it in its own thread."""

    def __init__(self, node, source):
        self.node, self.source = node, source
        self.mac = node.ip_json(f"link show dev {source.name}")[0]["address"]

    def sent(self):
        with self.node.entered():
            devices = Path("/proc/thread-self/net/dev").read_text()
        return int(devices.partition("hole:")[2].split()[9])

    def cost(self, prefix):
        """Microseconds per packet."""
        before, device = self.sent(), self.node.name
        with self.source.entered():
            pktgen = Path("/proc/thread-self/net/pktgen")
            (pktgen / "kpktgend_0").write_text("rem_device_all\n")
            (pktgen / "kpktgend_0").write_text(f"add_device {device}\n")
            for setting in (f"count {PACKETS}", "pkt_size 128", f"dst_mac {self.mac}",
                            "traffic_class 20", f"src6 {ACCESS.ipv6(2)}", f"dst6 {host(prefix)}"):
                (pktgen / device).write_text(setting + "\n")
            (pktgen / "pgctrl").write_text("start\n")
            elapsed = int(re.search(r"Result: OK: (\d+)", (pktgen / device).read_text())[1])
        assert self.sent() - before >= PACKETS
        return elapsed / PACKETS


def plain_router(net):
    node, source = net.add_namespace("plain"), net.add_namespace("generator")
    node.sysctl({"ipv6/conf/all/forwarding": 1, "ipv6/seg6_flowlabel": 1})
    net.link(node, source, ACCESS)
    node.ip(f"{HOLE}sr tunsrc set {HEADEND_ADDRESS}\nroute add {LOCATOR} via 2001:db8:dd::2\n"
            + HAND_MADE)
    return Router(node, source)


def per_packet(net, speaker):
    def ratio(name, prefix, at_most):
        """Each round has all three, so that the host's other work bears on them alike."""
        def median_to(others):
            return statistics.median(ours / theirs for ours, theirs in zip(costs, others))

        bare, beside, costs = zip(*((plain.cost(BY_HAND), headend.cost(BY_HAND),
                                     headend.cost(prefix)) for _ in range(ROUNDS)))
        figure(name, costs, "us")
        compare("  to a hand-made route on a bare router", median_to(bare), at_most=at_most[0])
        compare("  to one on the same router", median_to(beside), at_most=at_most[1])
        return median_to(bare) + 0.15, median_to(beside) + 0.15

    def steer(prefix, color, policies):
        speaker.announce_routes([prefix], color)
        wait_for(lambda: summary(net)["installed"] == policies
                 and net.headend.ip_json(f"-6 route show {prefix}"), 0.2)

    def change(configure, text):
        with kernel.changes(net.headend, quiet=3) as seen:
            configure(text)
        assert seen

    plain, headend = plain_router(net), Router(net.headend, net.source)
    net.headend.ip(HOLE + HAND_MADE)
    net.headend.mgmtd.configure(ROUTE % 2)
    speaker.announce(100, wire.segment_list(SID))
    steer(EXPLICIT, 100, 1)
    explicit = ratio("explicit policy", EXPLICIT, (1.05, 1.05))

    change(net.headend.mgmtd.configure, ROUTE % 3)
    ratio("explicit policy over two routes", EXPLICIT, (1.2, 1.2))
    change(net.headend.mgmtd.configure, "no " + ROUTE % 3)

    speaker.announce(300, wire.per_flow({1: 100}))
    steer(PER_FLOW, 300, 2)
    per_flow = ratio("per-flow policy", PER_FLOW, (1.2, 1.2))

    change(net.headend.traffic_eng, "counters")
    ratio("explicit policy with counters", EXPLICIT, explicit)
    ratio("per-flow policy with counters", PER_FLOW, per_flow)

    change(net.headend.traffic_eng, "no counters\nkernel forward-hooks")
    ratio("explicit policy with the forwarding step", EXPLICIT, (2.5, 2.5))
    ratio("per-flow policy with the forwarding step", PER_FLOW, (2.5, 2.5))


def bulk_tcp(net, speaker):
    """From the source to the sink, and so with the cost of all four nodes."""
    def rate(prefix):
        return 8e-6 * TCP_BYTES / timed(
            lambda: transfer(net.source, net.sink, host(prefix), TCP_BYTES), lambda: True)

    net.headend.ip(f"route replace {BY_HAND} encap seg6 mode encap segs {GOLD.sid()} dev gold")
    net.source.ip("link set dev headend mtu 1400")
    speaker.announce(100, wire.segment_list(GOLD.sid()))
    for step in (True, False):
        net.headend.traffic_eng("kernel forward-hooks" + ("" if step else " disable"))
        wait_for(lambda: ("tunnel" in status(net)["sharedParts"]) == step, 0.2)
        net.probe.expect([EXPLICIT, PER_FLOW], "gold", [GOLD.sid()], dscp=8)
        rates = zip(*([rate(prefix) for prefix in (BY_HAND, EXPLICIT, PER_FLOW)] for _ in range(5)))
        for name, found in zip(("hand-made route", "explicit policy", "per-flow policy"), rates):
            figure(f"bulk TCP, {name}, forwarding step {'on' if step else 'off'}", found, "Mbit/s")


def run():
    with QuietPacketNetwork() as net, net.speaker() as speaker:
        net.headend.run("modprobe", "pktgen")
        per_packet(net, speaker)
        bulk_tcp(net, speaker)


if __name__ == "__main__":
    run()
