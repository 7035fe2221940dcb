#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Joins FRR's source, our patches and our files in one tree, and refreshes patches from it.

Only files whose content changes are written, so make rebuilds what an edit
touches. Each of FRR's files belongs to one patch, so a patch is the difference
between the source and the tree over its files.
"""

import argparse
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDERS = ("bfdd", "bgpd", "doc", "lib", "pathd", "tests", "vtysh", "yang", "zebra")
# These test this project and not FRR, whose "make check" would collect them.
APART = ("tests/packages/", "tests/tools/")
TARGET = re.compile(r"^\+\+\+ b/(\S+)", re.MULTILINE)
HUNKS = re.compile(r"^--- a/", re.MULTILINE)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Overlay:
    def __init__(self, project: Path, source: Path, tree: Path) -> None:
        self.project, self.source, self.tree = project, source, tree
        series = (project / "patches/series").read_text().split()
        self.patches = [project / "patches" / name for name in series]
        # What we last wrote to each file: anything else there is a developer's edit.
        self.record = tree / ".overlay.json"
        self.written: dict[str, str] = {}
        if self.record.exists():
            self.written = json.loads(self.record.read_text())

    def save_record(self) -> None:
        new = self.record.with_suffix(".new")
        new.write_text(json.dumps(self.written))
        new.replace(self.record)

    def copy_source(self) -> None:
        new = self.tree.with_name(self.tree.name + ".new")
        shutil.rmtree(new, ignore_errors=True)
        shutil.copytree(self.source, new, symlinks=True,
                        ignore=shutil.ignore_patterns(".pc", ".git"))
        new.rename(self.tree)

    def patched_files(self) -> dict[str, bytes]:
        files = {}
        for patch in self.patches:
            names = TARGET.findall(patch.read_text())
            with tempfile.TemporaryDirectory() as scratch:
                for name in names:
                    if name in files:
                        sys.exit(f"{name} is in {patch.name} and in an earlier patch")
                    Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copy(self.source / name, Path(scratch, name))
                command = ["patch", "-p1", "--silent", "--batch", "-i", str(patch.resolve())]
                if names and subprocess.run(command, cwd=scratch).returncode:
                    sys.exit(f"{patch.name} does not apply to {self.source}")
                files.update({name: Path(scratch, name).read_bytes() for name in names})
        return files

    def our_files(self) -> dict[str, bytes]:
        files = {}
        for folder in FOLDERS:
            for path in (self.project / folder).rglob("*"):
                name = str(path.relative_to(self.project))
                if not path.is_file() or "__pycache__" in name or name.startswith(APART):
                    continue
                if (self.source / name).exists():
                    sys.exit(f"{name} is one of FRR's files: change it with a patch")
                files[name] = path.read_bytes()
        return files

    def write(self, name: str, content: bytes) -> None:
        path, original = self.tree / name, self.source / name
        present = path.read_bytes() if path.exists() else None
        if present == content:
            return
        if present is not None and original.exists():
            last = self.written.get(name) or digest(original.read_bytes())
            if digest(content) == last:
                return  # edited in the tree, and not yet refreshed
            if digest(present) != last:
                sys.exit(f"{path} has edits that no patch holds, and its patch changed too: "
                         "save them with './dev refresh', or delete the file")
        path.parent.mkdir(parents=True, exist_ok=True)
        new = path.with_name(path.name + ".new")
        new.write_bytes(content)
        shutil.copymode(original if original.exists() else self.project / name, new)
        new.replace(path)

    def apply(self) -> None:
        if not self.tree.exists():
            self.copy_source()
        wanted = self.patched_files() | self.our_files()
        for name in self.written.keys() - wanted.keys():
            if (self.source / name).exists():
                self.write(name, (self.source / name).read_bytes())
            else:
                (self.tree / name).unlink(missing_ok=True)
        for name, content in wanted.items():
            self.write(name, content)
        self.written = {name: digest(content) for name, content in wanted.items()}
        self.save_record()

    def edited_files(self) -> set[str]:
        edited = set()
        for original in self.source.rglob("*"):
            name = str(original.relative_to(self.source))
            path = self.tree / name
            if (path.is_file() and path.stat().st_mtime != original.stat().st_mtime
                    and path.read_bytes() != original.read_bytes()):
                edited.add(name)
        return edited

    def difference(self, name: str) -> str:
        command = ["diff", "-up", "--label", f"a/{name}", "--label", f"b/{name}",
                   str(self.source / name), str(self.tree / name)]
        return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout

    def refresh(self, receiver: str | None) -> None:
        """Rewrites every patch; newly edited files join the receiver, else their folder's patch."""
        self.apply()
        owned = {patch: set(TARGET.findall(patch.read_text())) for patch in self.patches}
        for name in sorted(self.edited_files().difference(*owned.values())):
            word = receiver or name.split("/")[0]
            matches = [patch for patch in self.patches if word in patch.name]
            if len(matches) != 1:
                sys.exit(f"no patch holds {name} yet: name one from patches/series")
            owned[matches[0]].add(name)
        for patch, names in owned.items():
            old = patch.read_text()
            new = HUNKS.split(old)[0] + "".join(map(self.difference, sorted(names)))
            if new != old:
                patch.write_text(new)
                print(f"refreshed {patch.name}")
            self.written.update({name: digest((self.tree / name).read_bytes()) for name in names})
        self.save_record()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--project", "--source", "--tree"):
        parser.add_argument(option, type=Path, required=True)
    parser.add_argument("action", choices=("apply", "refresh"))
    parser.add_argument("patch", nargs="?", help="part of the name of the patch for new files")
    args = parser.parse_args()
    overlay = Overlay(args.project, args.source, args.tree)
    if args.action == "apply":
        overlay.apply()
    else:
        overlay.refresh(args.patch)


if __name__ == "__main__":
    main()
