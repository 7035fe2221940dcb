# SPDX-License-Identifier: GPL-2.0-or-later
"""100,000 different candidate paths into the RIB: bgpd beside GoBGP."""

from harness import RUNS, QuietNetwork, compare, explicit_paths, figure, resident, timed
from lib.srpolicy import wire
from lib.srpolicy.gobgp import GoBgp, api
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.speaker import Speaker

PATHS = 100_000
OPTIONS = {"families": (wire.IPV6_SR_POLICY,), "capabilities": ()}
GOBGP_HOST = 9


def gobgp_speaker(net, host):
    return Speaker(net.controller, CONTROL.ipv6(host), CONTROL.ipv6(GOBGP_HOST), CONTROL.ipv4(host),
                   **OPTIONS)


def measure(speaker, process, count, interval):
    updates, before = explicit_paths(speaker, PATHS), resident(process)
    seconds = timed(lambda: speaker.send(updates), lambda: count() == PATHS, interval)
    return seconds, (resident(process) - before) / PATHS


def ours():
    with QuietNetwork(bgp_config(peers=(2,)), daemons=("mgmtd", "zebra", "bgpd")) as net:
        def count():
            peers = net.headend.bgpd.json("show bgp ipv6 sr-policy summary json")["peers"]
            return peers[CONTROL.ipv6(2)]["pfxRcd"]

        return measure(net.speaker(**OPTIONS).connect(), net.headend.bgpd.process, count, 0.02)


def gobgp():
    with QuietNetwork("", daemons=("mgmtd",)) as net, GoBgp(
            net, GOBGP_HOST, [CONTROL.ipv6(2)], families=["ipv6-srpolicy"]) as peer:
        request = api.GetTableRequest(family=api.Family(afi=2, safi=73))
        with gobgp_speaker(net, 2) as speaker:
            # Counting walks its table, so ask rarely.
            return measure(speaker, peer.process, lambda: peer.stub.GetTable(request).num_path, 0.2)


def run():
    (our_time, our_size), (its_time, its_size) = (
        zip(*runs) for runs in zip(*((ours(), gobgp()) for _ in range(RUNS))))
    compare("times as fast", figure("GoBGP", its_time, "s") / figure("bgpd", our_time, "s"), 3)
    compare("part of its memory", figure("bgpd, per path", our_size, "B")
            / figure("GoBGP, per path", its_size, "B"), at_most=0.5)


if __name__ == "__main__":
    run()
