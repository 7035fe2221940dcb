#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs FRR's own tests on our build and on stock FRR, and compares their results.

It fails if a test does better on stock, or if no test of a suite passes. A suite that passes whole
on ours can do no better there, so stock runs only the others. It is built on first use, from the
same source with the same options.
"""

import argparse
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from os import environ
from pathlib import Path
from xml.etree import ElementTree

from run_tests import CHECKOUT, KEEP_LOGS, ONE_PROCESSOR, OUT, PYTEST, TREE

STOCK = Path("/build/stock")
MAKE_CHECK = "make-check"
RANK = {"failed": 0, "absent": 0, "skipped": 1, "passed": 2}
# These skip themselves unless a variable of the environment asks for them.
NOT_OPT_IN = "not test_memory_leak and not test_shutdown_check_"
ON_STOCK = f'mount --bind {STOCK}/stage /build/stage && exec "$@"'

Results = dict[str, str]


@dataclass(frozen=True)
class Suite:
    topic: str
    any_kernel: bool = True
    quick: bool = False
    # The only base that has it, if the other does not.
    base: str = ""


SUITES = {
    MAKE_CHECK: Suite("unit"),
    "isis_sr_te_topo1": Suite("sr-te", any_kernel=False),
    "ospf_sr_te_topo1": Suite("sr-te", any_kernel=False),
    **dict.fromkeys(("isis_te_topo1", "ospf_te_topo1", "cspf_topo1"), Suite("te-database")),
    "bgp_color_extcommunities": Suite("colors", quick=True),
    "bgp_srv6l3vpn_to_bgp_vrf3": Suite("srv6-vpn", any_kernel=False),
    "bgp_srv6_unicast": Suite("srv6-vpn", any_kernel=False, base="10.7"),
    "all_protocol_startup": Suite("nexthop-groups"),
    "v6_nexthop_group_recursive_resolution": Suite("nexthop-groups", quick=True),
    "bfd_topo1": Suite("bfd"),
    "bgp_bfd_down_cease_notification": Suite("bfd", quick=True),
    "bgp_gr_restart_retain_routes": Suite("graceful-restart", quick=True),
    "bgp_gr_notification": Suite("graceful-restart"),
    "bgp_llgr": Suite("graceful-restart"),
    **dict.fromkeys(("bgp_evpn_maximum_prefix", "bgp_evpn_route_map_match"), Suite("evpn")),
    # FRR has switched off every test of bgp_evpn_overlay_index_gateway.
    **dict.fromkeys(("bgp_evpn_mh", "bgp_evpn_rt5", "bgp_evpn_vxlan_macvrf_soo_topo1",
                     "bgp_evpn_vxlan_svd_topo1", "bgp_evpn_vxlan_topo1", "evpn_pim_1",
                     "evpn_type5_test_topo1"), Suite("evpn", any_kernel=False)),
    **dict.fromkeys(("bgp_link_state", "bgp_link_state_bgp_fabric"),
                    Suite("link-state", base="10.7")),
    **dict.fromkeys(("bgp_link_state_srv6", "bgp_link_state_bgp_fabric_srv6"),
                    Suite("link-state", any_kernel=False, base="10.7")),
}
SUITES = {name: suite for name, suite in SUITES.items()
          if suite.base in ("", environ.get("SRPOLICY_FRR"))}


def read_results(report: Path) -> Results:
    """A test whose teardown fails is listed twice, and the worse outcome counts."""
    results: Results = {}
    for case in ElementTree.parse(report).iter("testcase") if report.exists() else ():
        tags = {child.tag for child in case}
        outcome = ("failed" if tags & {"failure", "error"}
                   else "skipped" if "skipped" in tags else "passed")
        name = f"{case.get('classname')}.{case.get('name')}"
        results[name] = min(outcome, results.get(name, outcome), key=RANK.__getitem__)
    return results


def compare(stock: Results, ours: Results) -> tuple[bool, list[str]]:
    """Whether ours holds up, and a line for each test that differs or fails."""
    pairs = {name: (stock.get(name, "absent"), ours.get(name, "absent")) for name in stock | ours}
    lines = [f"{name}: {before} on stock, {after} on ours"
             for name, (before, after) in sorted(pairs.items())
             if before != after or after == "failed"]
    no_worse = all(RANK[after] >= RANK[before] for before, after in pairs.values())
    return no_worse and "passed" in stock.values(), lines


def logged(command: list[str], log: Path, cwd: Path = CHECKOUT) -> int:
    with log.open("w") as output:
        return subprocess.call(command, cwd=cwd, stdin=subprocess.DEVNULL, stdout=output,
                               stderr=subprocess.STDOUT)


def build_stock() -> None:
    if (STOCK / "stage").exists():
        return
    print("Building stock FRR", flush=True)
    if not STOCK.exists():
        shutil.copytree(environ["FRR_SOURCE"], f"{STOCK}.new", dirs_exist_ok=True)
        Path(f"{STOCK}.new").rename(STOCK)
    log = OUT / "regression/stock-build.log"
    if logged(["tools/build-plain.sh", str(STOCK), "install", f"DESTDIR={STOCK}/stage.new"], log):
        sys.exit(f"stock FRR does not build: see {log.relative_to(CHECKOUT)}")
    (STOCK / "stage.new").rename(STOCK / "stage")


def run(name: str, stock: bool, logs: Path) -> Results:
    shutil.rmtree(logs, ignore_errors=True)
    logs.mkdir(parents=True)
    any_kernel = name in SUITES and SUITES[name].any_kernel
    lab = [*ONE_PROCESSOR, str(CHECKOUT / "tools/lab.py"),
           *(["--any-kernel"] if any_kernel else []), "--"]
    if name == MAKE_CHECK:
        tree = STOCK if stock else TREE
        report = tree / "build/tests/tests.xml"
        report.unlink(missing_ok=True)
        command = [str(CHECKOUT / "tools/build-plain.sh"), str(tree), "check"]
    else:
        report = logs / "results.xml"
        command = [*(["sh", "-c", ON_STOCK, "stock"] if stock else []),
                   "sh", "-c", KEEP_LOGS, str(logs), *PYTEST, "-v", "-o", "log_cli=false",
                   "--log-cli-level=CRITICAL", "-o", "junit_logging=no", f"--junitxml={report}",
                   "-p", "lib.srpolicy.quick_sysctl", "-k", NOT_OPT_IN, name]
    logged(lab + command, logs / "output.log", TREE / "tests/topotests")
    return read_results(report)


def count(results: Results) -> str:
    tally = Counter(results.values())
    return ", ".join(f"{tally[outcome]} {outcome}" for outcome in sorted(tally)) or "no results"


def check(name: str, both: bool) -> bool:
    logs = OUT / "regression" / name
    print(f"== {name}", flush=True)
    ours = run(name, False, logs / "ours")
    print(f"ours:  {count(ours)}", flush=True)
    if "failed" in ours.values():
        # FRR's tests wait for fixed times, which a busy machine can miss.
        ours = run(name, False, logs / "again")
        print(f"again: {count(ours)}", flush=True)
    good, lines = set(ours.values()) == {"passed"}, list[str]()
    if both or not good:
        build_stock()
        stock = run(name, True, logs / "stock")
        print(f"stock: {count(stock)}")
        good, lines = compare(stock, ours)
    if good and not lines:
        shutil.rmtree(logs)
    else:
        print(*lines, f"see {logs.relative_to(CHECKOUT)}", sep="\n", flush=True)
    return good


def suites_of(word: str) -> list[str]:
    names = [name for name, suite in SUITES.items()
             if word in (name, suite.topic) or word == "quick" and suite.quick]
    if not names and not any((TREE / "tests/topotests" / word).glob("test_*.py")):
        topics = ", ".join(dict.fromkeys(suite.topic for suite in SUITES.values()))
        sys.exit(f"no tests are called '{word}': try quick, {topics}, or one of FRR's topotests")
    return names or [word]


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev regression", description=__doc__)
    parser.add_argument("--both", action="store_true", help="run every suite on stock too")
    parser.add_argument("part", nargs="*", help="a topic, a folder of FRR's topotests, or quick")
    args = parser.parse_args()
    names = [name for word in args.part or SUITES for name in suites_of(word)]
    failed = [name for name in names if not check(name, args.both)]
    print(f"\nFAILED: {' '.join(failed)}" if failed else f"\nNo regression in {len(names)} suites")
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
