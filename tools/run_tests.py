#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the linters, the unit tests, the fuzzers and the topotests, and counts their results.

A part is lint, unit, fuzz, topotests, regression, or a folder of tests/topotests, with or without
its "sr_policy_", and optionally with a file and a test: steering/test_weights.py::test_name.
Other options go to pytest, as with -x or -k=WORD. Logs of failures are kept in out/.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from xml.etree import ElementTree

CHECKOUT = Path(__file__).resolve().parent.parent
TREE = Path("/build/frr")
OUT = CHECKOUT / "out"
PARTS = ["lint", "unit", "fuzz", "topotests", "regression"]
# Lanes run side by side, each with its niceness. The lab keeps one processor busy, the tests on
# the host's kernel mostly wait, and what only computes takes the time that is left.
LANES = {"lab": 0, "host": 0, "compute": 19}
# A folder that hangs fails, and the others still run.
FOLDER_SECONDS = 1500
FUZZ_SECONDS = {"nlri": 5, "attribute": 25, "record": 10, "channel": 10, "reply": 5, "icmp": 5,
                "pcep": 10, "oam": 5, "link-state": 5}
# A topotest whose folder has this file needs no SRv6, MPLS or VRF, and skips emulation.
ANY_KERNEL = "any-kernel"
# One with this file changes the kernel for good, and so never runs on the host's. It also gets
# several processors.
OWN_KERNEL = "own-kernel"
# An emulated processor spins while it waits for another that the host has put aside.
ONE_PROCESSOR = ["env", f"SRPOLICY_CPUS={os.environ.get('SRPOLICY_CPUS', 1)}"]
PYTEST = ["python3", "-m", "pytest", "-p", "no:cacheprovider", "-ra", "--tb=short"]
# The lab's /tmp ends with it. Logs are copied out afterwards, as 9p is slow to append to.
KEEP_LOGS = '"$@" || { status=$?; cp -r /tmp/topotests "$0" 2>/dev/null; exit $status; }'

Tally = Counter[str]
Jobs = dict[str, Callable[[Path], Tally]]


def tally_of(status: int, reports: list[Path]) -> Tally:
    """Counts JUnit reports. A run that fails or finds nothing is a failure, whatever they say."""
    tally: Tally = Counter()
    for report in filter(Path.exists, reports):
        try:
            cases = list(ElementTree.parse(report).iter("testcase"))
        except ElementTree.ParseError:
            cases = []
            tally["failed"] += 1
        for case in cases:
            tags = {child.tag for child in case}
            tally["failed" if tags & {"failure", "error"}
                  else "skipped" if "skipped" in tags else "passed"] += 1
    if (status or not tally) and not tally["failed"]:
        tally["failed"] = 1
    return tally


def summary(tally: Tally) -> str:
    line = f"{tally['passed']} passed, {tally['failed']} failed"
    return line + (f", {tally['skipped']} skipped" if tally["skipped"] else "")


def passes(*command: str | Path) -> Tally:
    return Counter(["failed" if subprocess.call(command) else "passed"])


def lint(_logs: Path) -> Tally:
    return passes(CHECKOUT / "tools/lint.sh")


def checkpatch(_logs: Path) -> Tally:
    return passes(CHECKOUT / "tools/export.py", "--no-build")


def c_unit_tests(logs: Path) -> Tally:
    make = ["make", "-s", f"-j{os.cpu_count()}", "-C", str(TREE / "build"), "check-sr-policy"]
    status = subprocess.call(make, env=os.environ | {
        "CMOCKA_MESSAGE_OUTPUT": "xml", "CMOCKA_XML_FILE": f"{logs}/%g.xml"})
    reports = sorted(logs.glob("*.xml"))
    for report in reports:
        if "<failure" in (text := report.read_text(errors="replace")):
            print(text)
    return tally_of(status, reports)


def tool_tests(logs: Path) -> Tally:
    report = logs / "results.xml"
    command = [*PYTEST, "-q", "-p", "no:asyncio", f"--junitxml={report}", "tests/tools"]
    return tally_of(subprocess.call(command, cwd=CHECKOUT), [report])


def fuzz(parser: str, logs: Path) -> Tally:
    return passes(CHECKOUT / "tools/fuzz.sh", parser, logs,
                  f"-max_total_time={FUZZ_SECONDS[parser]}")


def regression(_logs: Path) -> Tally:
    return passes(CHECKOUT / "tools/regression.py", "quick")


def is_any_kernel(folder: str) -> bool:
    return (CHECKOUT / "tests/topotests" / folder / ANY_KERNEL).exists()


def topotest(folder: str, targets: list[str], options: list[str], logs: Path) -> Tally:
    report = logs / "results.xml"
    lab = ["timeout", "--foreground", "--verbose", "--kill-after=30", str(FOLDER_SECONDS),
           str(CHECKOUT / "tools/lab.py"), *(["--any-kernel"] if is_any_kernel(folder) else []),
           "--"]
    command = [*PYTEST, "-v", "-o", "log_cli=false", "--log-cli-level=CRITICAL",
               "--show-capture=stdout", "-o", "junit_logging=no", f"--junitxml={report}",
               "-o", f"faulthandler_timeout={FOLDER_SECONDS // 3}", *options, *targets]
    if (CHECKOUT / "tests/topotests" / folder / OWN_KERNEL).exists():
        lab = ["env", "-u", "SRPOLICY_LAB", *lab]
    else:
        lab = [*ONE_PROCESSOR, *lab]
    status = subprocess.call([*lab, "sh", "-c", KEEP_LOGS, str(logs), *command],
                             cwd=TREE / "tests/topotests", stdin=subprocess.DEVNULL)
    return tally_of(status, [report])


def jobs_of(part: str, options: list[str], chosen: dict[str, list[str]]) -> Jobs:
    """chosen gathers the targets in each folder, which share one lab and one network."""
    folders = sorted({path.parent.name for path in CHECKOUT.glob("tests/topotests/*/test_*.py")})
    if part == "lint":
        return {"lint": lint, "checkpatch": checkpatch}
    if part == "unit":
        return {"unit": c_unit_tests, "tools": tool_tests}
    if part == "fuzz":
        return {f"fuzz-{name}": partial(fuzz, name) for name in FUZZ_SECONDS}
    if part == "regression":
        return {"regression": regression}
    if part == "topotests":
        return {folder: partial(topotest, folder, [folder], options) for folder in folders}
    for target in (part, f"sr_policy_{part}"):
        if (folder := target.split("/")[0]) in folders:
            chosen.setdefault(folder, []).append(target)
            return {folder: partial(topotest, folder, chosen[folder], options)}
    sys.exit(f"no tests are called '{part}': try {', '.join(PARTS + folders)}")


def run(jobs: Jobs) -> list[tuple[str, Tally]]:
    """Returns each job's line for the summary, and its tally."""
    results = []
    for name, job in jobs.items():
        print(f"== {name}", flush=True)
        logs = OUT / name
        shutil.rmtree(logs, ignore_errors=True)
        logs.mkdir(parents=True)
        start = time.monotonic()
        tally = job(logs)
        result = f"FAILED, see {logs.relative_to(CHECKOUT)}" if tally["failed"] else "ok"
        results.append((f"{name:40} {time.monotonic() - start:5.0f} s  {result}", tally))
        if not tally["failed"]:
            shutil.rmtree(logs)
    return results


def lane_of(name: str) -> str:
    if (CHECKOUT / "tests/topotests" / name).is_dir():
        return "host" if is_any_kernel(name) else "lab"
    return "host" if name == "regression" else "compute"


def step_aside(output: int, niceness: int) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.nice(niceness)
    os.dup2(output, sys.stdout.fileno())
    os.dup2(output, sys.stderr.fileno())


def run_lanes(jobs: Jobs) -> list[tuple[str, Tally]]:
    """The first lane prints as it goes, and the others afterwards."""
    lanes = {lane: {name: job for name, job in jobs.items() if lane_of(name) == lane}
             for lane in LANES}
    first, *others = (lane for lane in LANES if lanes[lane])
    with ExitStack() as stack:
        beside = []
        for lane in others:
            output = stack.enter_context(tempfile.TemporaryFile("w+", errors="replace"))
            pool = stack.enter_context(Pool(1, step_aside, [output.fileno(), LANES[lane]]))
            beside.append((pool.apply_async(run, [lanes[lane]]), output))
        results = run(lanes[first])
        for pending, output in beside:
            results += pending.get()
            output.seek(0)
            shutil.copyfileobj(output, sys.stdout)
    return results


def main() -> int:
    options = [word for word in sys.argv[1:] if word.startswith("-")]
    parts = [word for word in sys.argv[1:] if word not in options] or PARTS
    if {"-h", "--help"} & set(options):
        print(__doc__, end="")
        return 0
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    jobs: Jobs = {}
    chosen: dict[str, list[str]] = {}
    for part in parts:
        jobs |= jobs_of(part, options, chosen)
    lines, tallies = zip(*run_lanes(jobs))
    total: Tally = sum(tallies, Counter())
    print("", *lines, summary(total), sep="\n")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
