#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes our work to out/series, as patches for "git am" on FRR as released, and checks them.

Each patch of patches/series becomes a commit, with those of our files that its header names. Each
must apply, be clean under FRR's checkpatch, and build.
"""

import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from email.utils import parseaddr
from fnmatch import fnmatch
from pathlib import Path

from overlay import Overlay
from patchset import Files, version_of

CHECKOUT = Path(__file__).resolve().parent.parent
SERIES = CHECKOUT / "out/series"
TREE = Path("/build/series")
NOBODY = "frr-srpolicy <nobody@frr-srpolicy.invalid>"


@dataclass
class Commit:
    message: str
    files: Files
    make: list[str]


def divide(overlay: Overlay) -> Iterator[Commit]:
    ours = overlay.our_files()
    stages = {name: overlay.series.stages(overlay.source, name) for name in overlay.series.names()}
    files: Files = {}
    reasons: list[str] = []
    for stage, patch in enumerate(overlay.series.patches, 1):
        if not patch.field("Subject") or not patch.reason():
            sys.exit(f"{patch.path.name} needs a subject and a reason in its header")
        files |= {name: stages[name][stage] for name in patch.sections}
        for pattern in patch.field("Files").split():
            files |= {name: ours.pop(name) for name in list(ours) if fnmatch(name, pattern)}
        if patch.field("Needs") == "next":
            reasons.append(patch.reason())
            continue
        message = "\n\n".join([patch.field("Subject"), patch.reason(), *reasons])
        yield Commit(message, files, patch.field("Make").split())
        files, reasons = {}, []
    if files or ours:
        sys.exit(f"no commit takes {', '.join(sorted(files | ours))}: see the patches' headers")


def git(*arguments: str | Path) -> str:
    """Its housekeeping would go on in the background, in a tree that we delete."""
    return subprocess.check_output(["git", "-C", TREE, "-c", "gc.auto=0", "-c",
                                    "maintenance.auto=false", *arguments], text=True)


def record(message: str) -> None:
    git("add", "--force", ".")
    git("commit", "--quiet", "--allow-empty", "--message", message)


def start(source: Path) -> None:
    """Commits FRR as released, and then the source, which has Debian's fixes too."""
    shutil.rmtree(TREE, ignore_errors=True)
    shutil.copytree(source, TREE, symlinks=True, ignore=shutil.ignore_patterns(".pc", ".git"))
    git("init", "--quiet", "--initial-branch=series")
    record(f"FRR {version_of(source)}, with Debian's fixes if it has any")
    git("tag", "source")

    git("checkout", "--quiet", "--detach")
    applied = source / ".pc/applied-patches"
    for name in reversed(applied.read_text().split() if applied.exists() else []):
        subprocess.run(["patch", "-Rsp1", "--no-backup-if-mismatch", "-d", TREE,
                        "-i", source / "debian/patches" / name], check=True)
    record(f"FRR {version_of(source)}")
    git("tag", "release")
    git("checkout", "--quiet", "series")


def write_series(source: Path, sign_off: bool) -> dict[Path, list[str]]:
    """Each patch, with the targets to make after it."""
    commits = list(divide(Overlay(CHECKOUT, source, TREE)))
    start(source)
    for commit in commits:
        for name, content in commit.files.items():
            (TREE / name).parent.mkdir(parents=True, exist_ok=True)
            (TREE / name).write_bytes(content)
            shutil.copymode((source if (source / name).exists() else CHECKOUT) / name, TREE / name)
        record(commit.message)
    try:
        git("rebase", "--quiet", *["--signoff"] * sign_off, "--onto", "release", "source")
    except subprocess.CalledProcessError:
        sys.exit(f"{git('diff')}\nA patch of ours changes lines that only Debian's FRR has")
    shutil.rmtree(SERIES, ignore_errors=True)
    patches = git("format-patch", "--no-signature", "-o", SERIES, "release").splitlines()
    return {Path(patch): commit.make for patch, commit in zip(patches, commits, strict=True)}


def checkpatch(revision: str) -> str:
    """Its findings in a commit's C files, which are all that FRR's checkpatch.sh looks at."""
    difference = git("diff", f"{revision}~", revision, "--", "*.[ch]")
    command = ["tools/checkpatch.pl", "--no-tree", "--terse", "--showfile", "--no-summary", "-"]
    return difference and subprocess.run(command, cwd=TREE, input=difference, text=True,
                                         stdout=subprocess.PIPE).stdout


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev export", description=__doc__)
    parser.add_argument("--author", default=NOBODY, metavar="'NAME <ADDRESS>'",
                        help="who sends the patches, and signs them off")
    parser.add_argument("--no-build", action="store_true", help="do not build each patch")
    args = parser.parse_args()
    name, address = parseaddr(args.author)
    if not name or "@" not in address:
        parser.error(f"the author '{args.author}' is not of the form 'NAME <ADDRESS>'")
    for role in ("AUTHOR", "COMMITTER"):
        os.environ.update({f"GIT_{role}_NAME": name, f"GIT_{role}_EMAIL": address})

    patches = write_series(Path(os.environ["FRR_SOURCE"]), args.author != NOBODY)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = "".join(pool.map(checkpatch, git("rev-list", "release..").split()))
    print(findings or "checkpatch finds nothing\n", end="", flush=True)

    git("checkout", "--quiet", "--detach", "release")
    for patch, targets in patches.items():
        print(patch.relative_to(CHECKOUT), flush=True)
        git("am", "--quiet", patch)
        if args.no_build:
            continue
        build = subprocess.run([CHECKOUT / "tools/build-plain.sh", TREE, "all", *targets],
                               text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if build.returncode:
            sys.exit(f"{build.stdout[-4000:]}\nFRR does not build after {patch.name}")
    git("diff", "--exit-code", "series")
    shutil.rmtree(TREE)
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
