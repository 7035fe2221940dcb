#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes our work to out/series, as patches for "git am" on FRR 10.3, and checks them.

patches/upstream.toml divides the work. Each patch must apply, be clean under FRR's checkpatch,
and build.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from email.utils import parseaddr
from fnmatch import fnmatch
from pathlib import Path

from overlay import Overlay

CHECKOUT = Path(__file__).resolve().parent.parent
SERIES = CHECKOUT / "out/series"
TREE = Path("/build/series")
NOBODY = "frr-srpolicy <nobody@frr-srpolicy.invalid>"

Files = dict[str, bytes]


@dataclass
class Commit:
    message: str
    files: list[str]
    hunks: list[str] = field(default_factory=list)
    without: str = ""
    make: list[str] = field(default_factory=list)

    def part_of(self, old: bytes, new: bytes) -> bytes:
        """old, with those of new's changes that are this commit's."""
        if not self.hunks:
            return new
        before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
        missing, result = set(self.hunks), b""
        for tag, i, j, k, m in SequenceMatcher(None, before, after).get_opcodes():
            run = b"".join(after[k:m])
            found = {text for text in self.hunks if tag != "equal" and text.encode() in run}
            missing -= found
            result += run.replace(self.without.encode(), b"") if found else b"".join(before[i:j])
        if missing:
            sys.exit(f"upstream.toml: no change to {self.files[0]} holds {sorted(missing)}")
        return result


def matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatch(name, pattern) for pattern in patterns)


def read_plan() -> list[Commit]:
    plan = tomllib.loads((CHECKOUT / "patches/upstream.toml").read_text())
    return [Commit(**commit) for commit in plan["commit"]]


def with_other_folders(commits: list[Commit], names: list[str]) -> list[Commit]:
    """A folder that the plan does not know gets a commit of its own, at the end."""
    known = [pattern for commit in commits if not commit.hunks for pattern in commit.files]
    folders = sorted({name.split("/")[0] for name in names if not matches(name, known)})
    return commits + [Commit(f"{folder}: support SR Policy", [folder, f"{folder}/*"])
                      for folder in folders]


def divide(overlay: Overlay, commits: list[Commit]) -> Iterator[tuple[Commit, Files]]:
    """Each commit, and what it makes of its files."""
    left = overlay.patched_files() | overlay.our_files()
    present = {name: path.read_bytes() if (path := overlay.source / name).exists() else None
               for name in left}
    for commit in with_other_folders(commits, list(left)):
        files = {name: commit.part_of(present[name] or b"", content)
                 for name, content in left.items() if matches(name, commit.files)}
        if not files:
            sys.exit(f"upstream.toml: nothing is left for '{commit.message.splitlines()[0]}'")
        present.update(files)
        left = {name: content for name, content in left.items() if content != present[name]}
        yield commit, files


def git(*arguments: str | Path) -> str:
    return subprocess.check_output(["git", "-C", TREE, *arguments], text=True)


def record(message: str) -> None:
    git("add", "--force", ".")
    git("commit", "--quiet", "--allow-empty", "--message", message)


def start(source: Path) -> None:
    """Commits FRR as released, and then the source, which has Debian's fixes too."""
    shutil.rmtree(TREE, ignore_errors=True)
    shutil.copytree(source, TREE, symlinks=True, ignore=shutil.ignore_patterns(".pc", ".git"))
    git("init", "--quiet", "--initial-branch=series")
    record("FRR 10.3, with Debian's fixes")
    git("tag", "source")

    git("checkout", "--quiet", "--detach")
    applied = source / ".pc/applied-patches"
    for name in reversed(applied.read_text().split() if applied.exists() else []):
        subprocess.run(["patch", "-Rsp1", "--no-backup-if-mismatch", "-d", TREE,
                        "-i", source / "debian/patches" / name], check=True)
    record("FRR 10.3")
    git("tag", "release")
    git("checkout", "--quiet", "series")


def write_series(source: Path, sign_off: bool) -> dict[Path, list[str]]:
    """Each patch, with the targets to make after it."""
    changes = list(divide(Overlay(CHECKOUT, source, TREE), read_plan()))
    start(source)
    for commit, files in changes:
        for name, content in files.items():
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
    return {Path(patch): commit.make for patch, (commit, _) in zip(patches, changes, strict=True)}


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
