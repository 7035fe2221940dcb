# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Processor time for three colors to each of 1,000 routers, with 5,000 links between them."""

import random
import subprocess
import time
from pathlib import Path

from harness import RUNS, QuietNetwork, compare, figure, slowest_answers, summary, wait_for
from lib.srpolicy import isis
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.router import DAEMONS
from selection import processor_time, rests

BUILD = Path(__file__).resolve().parents[3] / "build"
PROGRAM = "tests/sr_policy/bench_compute"
# The data plane, the highest IGP metric, and the SID depth.
CASES = {"SRv6, IGP metrics of 1 to 100": ("srv6", 100, 16),
         "SRv6, all IGP metrics alike": ("srv6", 1, 16),
         "SR-MPLS, IGP metrics of 1 to 100": ("mpls", 100, 16),
         "SR-MPLS, with a SID depth of 3 that most best paths exceed": ("mpls", 100, 3)}
# The headend is router 1, and has one link, to router 2.
ROUTERS = range(2, 1002)
OBJECTIVES = {1: "igp", 2: "te", 3: "delay"}
CONFIG = bgp_config() + """\
interface controller
 ip router isis CORE
 ipv6 router isis CORE
 isis network point-to-point
 no isis three-way-handshake
 link-params
  enable
  delay 1
 exit-link-params
exit
router isis CORE
 is-type level-2-only
 lsp-gen-interval 1
 net 49.0000.0000.0000.0001.00
 mpls-te on
 mpls-te export
exit
segment-routing
 traffic-eng
  mpls-te on
  mpls-te import isis
""" + "".join(f"""\
  on-demand color {color}
   candidate-path preference 1 name computed dynamic
    compute local srv6
    optimize {objective}
   exit
  exit
""" for color, objective in OBJECTIVES.items())


def random_links(chance):
    """For each router, ten of [neighbor, IGP metric, TE metric, delay]. They are five rings."""
    links = {router: [] for router in ROUTERS}
    for _ in range(5):
        ring = chance.sample(ROUTERS, len(ROUTERS))
        for near, far in zip(ring, ring[1:] + ring[:1]):
            metrics = [chance.randint(1, highest) for highest in (100, 100, 10000)]
            links[near].append([far, *metrics])
            links[far].append([near, *metrics])
    links[ROUTERS[0]].append([1, 10, 10, 10])
    return links


def lsp(router, links):
    return [isis.locator(f"fc00:0:{router:x}::/48", f"fc00:0:{router:x}::"),
            *(isis.te_link(far.to_bytes(6), *metrics, f"fc00:0:{router:x}:{number + 1:x}::")
              for number, (far, *metrics) in enumerate(links[router]))]


def lists(net):
    return [[each["sids"] for each in policy["candidatePaths"][0]["segmentLists"]]
            for policy in net.headend.pathd.json("show sr-te policy json")["policies"]]


def in_the_daemons():
    """From LSPs and colored routes. pathd's time includes selection, and the stock TE database."""
    print(" in pathd, with 3,000 on-demand policies")
    links = random_links(random.Random(9256))
    with QuietNetwork(CONFIG, (*DAEMONS, "isisd")) as net:
        pathd, speaker = net.headend.pathd, net.speaker().connect()
        neighbor = isis.IsisNeighbour(net.controller, "headend", CONTROL.ipv4(2))
        for router in ROUTERS:
            speaker.announce_routes([f"2001:db8:5e:{router:x}::/64"], *OBJECTIVES,
                                    next_hop=f"fc00:0:{router:x}::1")
        wait_for(lambda: summary(net)["policies"] == len(OBJECTIVES) * len(ROUTERS), 0.1)

        def flooded():
            neighbor.advertise(*lsp(ROUTERS[0], links))
            for router in ROUTERS[1:]:
                neighbor.flood(router.to_bytes(6), *lsp(router, links))
                time.sleep(0.002)
            wait_for(rests(pathd.process), 0.3)
            return all(lists(net))

        wait_for(flooded, limit=120)
        seconds, changed, deaf = [], [], []
        for router, *_ in sorted(links[ROUTERS[0]], key=lambda link: link[3])[1:1 + RUNS]:
            former, before = lists(net), processor_time(pathd.process)
            min(links[router], key=lambda link: (link[0] == ROUTERS[0], link[3]))[3] = 100000
            with slowest_answers(pathd) as slowest:
                neighbor.flood(router.to_bytes(6), *lsp(router, links))
                time.sleep(0.5)
                wait_for(rests(pathd.process), 0.3)
            seconds.append(processor_time(pathd.process) - before)
            deaf.append(slowest["pathd"])
            changed.append(sum(old != new for old, new in zip(former, lists(net))))
        neighbor.close()
    figure("processor time after a link's delay has changed", seconds, "ms", 1000)
    figure("lists that changed", changed, "")
    compare("pathd's slowest answer, in seconds", max(deaf), at_most=0.1)


def as_a_function():
    for title, case in CASES.items():
        print(f" {title}")
        output = subprocess.check_output([BUILD / PROGRAM, *map(str, case)], text=True)
        trees, ours, steps, lists, sids = zip(*(map(float, line.split())
                                                for line in output.splitlines()))
        print(f"  {lists[0]:,.0f} lists, of {sids[0] / lists[0]:.1f} SIDs on average")
        ratio = (figure("three colors, SIDs included", ours, "ms", 1000)
                 / figure("a plain tree from each router", trees, "ms", 1000))
        figure("the longest step between two chances to yield", steps, "ms", 1000)
        if case[2] == 16:
            compare("time against the trees", ratio, at_most=1)


if __name__ == "__main__":
    as_a_function()
    in_the_daemons()
