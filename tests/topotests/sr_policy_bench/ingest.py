# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""100,000 different candidate paths into the RIB: bgpd beside GoBGP 3 and 4."""

import os
from pathlib import Path
from types import SimpleNamespace

from harness import RUNS, QuietNetwork, compare, explicit_paths, figure, resident, timed
from lib.srpolicy import wire
from lib.srpolicy.gobgp import GoBgp, api
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.speaker import Speaker

PATHS = 100_000
OPTIONS = {"families": (wire.IPV6_SR_POLICY,), "capabilities": ()}
GOBGP_HOST = 9


class GoBgp4(GoBgp):
    """Its service has another name, and the few messages that are read here the same fields."""

    program = "/opt/gobgp-4/usr/bin/gobgpd"

    def _stub(self, channel):
        def renamed(call):
            return lambda path, **options: call(
                "/api.GoBgpService/" + path.rpartition("/")[2], **options)

        return super()._stub(SimpleNamespace(**{
            kind: renamed(getattr(channel, kind))
            for kind in ("unary_unary", "unary_stream", "stream_unary")}))


def processor_seconds(process):
    """Of all its threads."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def gobgp_speaker(net, host):
    return Speaker(net.controller, CONTROL.ipv6(host), CONTROL.ipv6(GOBGP_HOST), CONTROL.ipv4(host),
                   **OPTIONS)


def measure(speaker, process, count, interval):
    updates, before = explicit_paths(speaker, PATHS), resident(process)
    used = processor_seconds(process)
    seconds = timed(lambda: speaker.send(updates), lambda: count() == PATHS, interval)
    return seconds, processor_seconds(process) - used, (resident(process) - before) / PATHS


def ours():
    with QuietNetwork(bgp_config(peers=(2,)), daemons=("mgmtd", "zebra", "bgpd")) as net:
        def count():
            peers = net.headend.bgpd.json("show bgp ipv6 sr-policy summary json")["peers"]
            return peers[CONTROL.ipv6(2)]["pfxRcd"]

        return measure(net.speaker(**OPTIONS).connect(), net.headend.bgpd.process, count, 0.02)


def gobgp(kind, global_table):
    with QuietNetwork("", daemons=("mgmtd",)) as net, kind(
            net, GOBGP_HOST, [CONTROL.ipv6(2)], families=["ipv6-srpolicy"]) as peer:
        request = api.GetTableRequest(table_type=global_table, family=api.Family(afi=2, safi=73))
        with gobgp_speaker(net, 2) as speaker:
            # Counting walks its table, so ask rarely.
            return measure(speaker, peer.process, lambda: peer.stub.GetTable(request).num_path, 0.2)


def report(name, runs):
    seconds, processor, size = zip(*runs)
    return (figure(name, seconds, "s"), figure(f"{name}, processor time", processor, "s"),
            figure(f"{name}, per path", size, "B"))


def run():
    own, *others = zip(*((ours(), gobgp(GoBgp, 0), gobgp(GoBgp4, 1)) for _ in range(RUNS)))
    our_seconds, our_processor, our_size = report("bgpd", own)
    compare("bytes a path", our_size, at_most=750)
    for name, runs in zip(("GoBGP 3", "GoBGP 4"), others):
        seconds, processor, _ = report(name, runs)
        compare(f"times as fast as {name}", seconds / our_seconds, 6)
        compare("the same in processor time", processor / our_processor, 6)


if __name__ == "__main__":
    run()
