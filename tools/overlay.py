#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Joins FRR's source, our patches and our files in one tree, and refreshes patches from it.

Only files whose content changes are written, so make rebuilds what an edit
touches. An edit to one of FRR's files stays in the tree until a patch takes it,
and is merged with what the patches change meanwhile.
"""

import argparse
import hashlib
import json
import re
import shutil
import sys
from pathlib import Path

from patchset import Files, Series, applied, base_of, compare, with_edit

FOLDERS = ("bfdd", "bgpd", "doc", "isisd", "lib", "ospfd", "pathd", "tests", "vtysh", "yang",
           "zebra")
# These test this project and not FRR, whose "make check" would collect them.
APART = ("tests/packages/", "tests/tools/")
CONFLICT = re.compile(rb"^<<<<<<< ", re.MULTILINE)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    new = path.with_name(path.name + ".new")
    new.write_bytes(content)
    new.replace(path)


class Overlay:
    def __init__(self, project: Path, source: Path, tree: Path) -> None:
        self.project, self.source, self.tree = project, source, tree
        self.series = Series(project / "patches", base_of(source))
        # The files that we have written, with their digests.
        self.record = tree / ".overlay.json"
        self.written: dict[str, str] = {}
        if self.record.exists():
            self.written = json.loads(self.record.read_text())
        # FRR's files as the patches last left them: any difference is a developer's edit.
        self.saved = tree / ".overlay"

    def copy_source(self) -> None:
        new = self.tree.with_name(self.tree.name + ".new")
        shutil.rmtree(new, ignore_errors=True)
        shutil.copytree(self.source, new, symlinks=True,
                        ignore=shutil.ignore_patterns(".pc", ".git"))
        new.rename(self.tree)

    def patched_files(self) -> Files:
        return {name: self.series.stages(self.source, name)[-1] for name in self.series.names()}

    def our_files(self) -> Files:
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

    def write(self, name: str, content: bytes, like: Path) -> None:
        path = self.tree / name
        if not path.exists() or path.read_bytes() != content:
            replace(path, content)
            shutil.copymode(like / name, path)

    def save(self, name: str, content: bytes) -> None:
        replace(self.saved / f"{name}.saved", content)

    def update(self, name: str, content: bytes) -> bool:
        """Brings one of FRR's files up to its patches; false if an edit is in their way."""
        path, saved = self.tree / name, self.saved / f"{name}.saved"
        last = (saved if saved.exists() else self.source / name).read_bytes()
        present = path.read_bytes() if path.exists() else last
        if not saved.exists():
            last = {digest(c): c for c in (present, content)}.get(self.written.get(name, ""), last)
        clean = True
        if present in (last, content):
            present = content
        elif content != last:
            merge = compare(["diff3", "-mE", "-L", "tree", "-L", "last", "-L", "patches"],
                            present, last, content)
            present, clean = merge.stdout, not merge.returncode
        self.write(name, present, self.source)
        if content != last or not saved.exists():
            self.save(name, content)
        return clean

    def apply(self) -> None:
        if not self.tree.exists():
            self.copy_source()
        patched, ours = self.patched_files(), self.our_files()
        for name in self.written.keys() - patched.keys() - ours.keys():
            if (self.source / name).exists():
                patched[name] = (self.source / name).read_bytes()
            else:
                (self.tree / name).unlink(missing_ok=True)
        conflicts = [name for name, content in patched.items() if not self.update(name, content)]
        for name, content in ours.items():
            self.write(name, content, self.project)
        self.written = {name: digest(content) for name, content in (patched | ours).items()}
        self.save_record()
        if conflicts:
            sys.exit("".join(f"{self.tree / name} has edits that no patch holds, where a patch "
                             "changed too: choose between the marked lines\n"
                             for name in conflicts))

    def save_record(self) -> None:
        replace(self.record, json.dumps(self.written).encode())

    def edited_files(self) -> Files:
        edited, patched = {}, self.patched_files()
        for original in self.source.rglob("*"):
            name = str(original.relative_to(self.source))
            path = self.tree / name
            if path.is_symlink() or not path.is_file():
                continue
            if name in patched or path.stat().st_mtime != original.stat().st_mtime:
                content = path.read_bytes()
                if content != (patched.get(name) or original.read_bytes()):
                    edited[name] = content
        return edited

    def refresh(self, receiver: str | None, only: list[str]) -> None:
        """Puts the edits into that patch. Another is rewritten only if it no longer fits."""
        self.apply()
        edited = self.edited_files()
        if unknown := set(only) - edited.keys():
            sys.exit(f"there are no unsaved edits in {', '.join(sorted(unknown))}")
        edited = {name: content for name, content in edited.items() if name in only or not only}
        if not edited:
            print("there are no unsaved edits")
            return
        if not receiver:
            sys.exit(f"name the patch for the edits in {', '.join(sorted(edited))}")

        stage = self.series.place(receiver) + 1
        changed = {}
        for name, content in edited.items():
            if CONFLICT.search(content):
                sys.exit(f"{self.tree / name} still has marked lines to choose between")
            stages = with_edit(self.series.stages(self.source, name), content, stage)
            for patch, old, new in zip(self.series.patches, stages, stages[1:]):
                if applied(patch.sections.get(name, ""), old, fuzz=0) != new:
                    patch.change(name, old, new)
                    changed[patch.path] = patch

        for patch in changed.values():
            patch.write()
            todo = "" if patch.field("Subject") else ": give it a subject and a reason"
            print(f"refreshed {patch.path.name}{todo}")
        for patch in list(self.series.patches):
            if not (patch.sections or patch.field("Files") or patch.common):
                self.series.drop(patch)
                print(f"dropped {patch.path.name}, which changes nothing")
        self.series.write()
        for name, content in edited.items():
            self.save(name, content)
            self.written[name] = digest(content)
        self.save_record()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--project", "--source", "--tree"):
        parser.add_argument(option, type=Path, required=True)
    parser.add_argument("action", choices=("apply", "refresh"))
    parser.add_argument("patch", nargs="?", help="the patch that takes the edits, old or new")
    parser.add_argument("files", nargs="*", help="take only the edits in these")
    args = parser.parse_args()
    overlay = Overlay(args.project, args.source, args.tree)
    if args.action == "apply":
        overlay.apply()
    else:
        overlay.refresh(args.patch, args.files)


if __name__ == "__main__":
    main()
