# SPDX-License-Identifier: GPL-2.0-or-later
"""Our patches to FRR's own files: their order, their headers, and what each makes of a file.

The patches are written for FRR 10.3. Another base has a folder of its own, with the parts that
differ there: a patch in it replaces the header's fields and the files that it names.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

FIX = "fix-"
DEFAULT_BASE = "10.3"
SECTION = re.compile(r"^(?=--- a/\S+\n\+\+\+ b/)", re.MULTILINE)
RANGES = re.compile(rb"^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@", re.MULTILINE)

Files = dict[str, bytes]


def version_of(source: Path) -> str:
    """As in 10.7.1."""
    configure = source / "configure.ac"
    text = configure.read_text() if configure.exists() else ""
    found = re.search(r"^AC_INIT\(\[frr\], \[([0-9.]+)", text, re.MULTILINE)
    return found[1] if found else DEFAULT_BASE


def base_of(source: Path) -> str:
    return ".".join(version_of(source).split(".")[:2])


def compare(command: list[str], *contents: bytes) -> subprocess.CompletedProcess[bytes]:
    """Runs diff or diff3, whose status 1 is an answer and no failure."""
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, str(index)) for index in range(len(contents))]
        for path, content in zip(paths, contents):
            path.write_bytes(content)
        done = subprocess.run([*command, *paths], stdout=subprocess.PIPE)
    if done.returncode > 1:
        sys.exit(f"{command[0]} failed")
    return done


def difference(name: str, old: bytes, new: bytes) -> str:
    command = ["diff", "-up", "--label", f"a/{name}", "--label", f"b/{name}"]
    return compare(command, old, new).stdout.decode()


def no_difference(name: str) -> str:
    return f"--- a/{name}\n+++ b/{name}\n"


def applied(section: str, old: bytes, fuzz: int = 2) -> bytes | None:
    """old after one file's part of a patch, or None if that does not fit."""
    if not RANGES.search(section.encode()):
        return old
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "file")
        path.write_bytes(old)
        done = subprocess.run(["patch", "--force", f"--fuzz={fuzz}", path], input=section.encode(),
                              stdout=subprocess.DEVNULL)
        return None if done.returncode else path.read_bytes()


@dataclass
class Patch:
    path: Path
    header: str
    own: dict[str, str]
    # On another base: the default base's patch of that name, with all that this one leaves out.
    common: "Patch | None" = None

    @classmethod
    def read(cls, path: Path, common: "Patch | None" = None) -> "Patch":
        header, *sections = SECTION.split(path.read_bytes().decode() if path.exists() else "")
        return cls(path, header, {text.split()[1].removeprefix("a/"): text for text in sections},
                   common)

    @property
    def sections(self) -> dict[str, str]:
        """What it does to each file."""
        sections = (self.common.own if self.common else {}) | self.own
        return {name: text for name, text in sections.items() if text != no_difference(name)}

    def change(self, name: str, old: bytes, new: bytes) -> None:
        self.own.pop(name, None)
        if applied(self.sections.get(name, ""), old, fuzz=0) != new:
            self.own[name] = difference(name, old, new) or no_difference(name)

    def write(self) -> None:
        if text := self.header + "".join(self.own[name] for name in sorted(self.own)):
            self.path.parent.mkdir(exist_ok=True)
            self.path.write_bytes(text.encode())
        else:
            self.path.unlink(missing_ok=True)

    def field(self, name: str) -> str:
        """A line that starts with a space continues it."""
        fields = self.header.partition("\n\n")[0]
        found = re.search(rf"^{name}:(.*(?:\n .*)*)", fields, re.MULTILINE)
        return found[1].strip() if found else self.common.field(name) if self.common else ""

    def reason(self) -> str:
        own = self.header.partition("\n\n")[2].strip()
        return own or (self.common.reason() if self.common else "")


class Series:
    def __init__(self, folder: Path, base: str = DEFAULT_BASE) -> None:
        self.path = folder / "series"
        self.folder = folder if base == DEFAULT_BASE else folder / base
        # Those of all bases. Git joins two changes to the list, and so may repeat a name.
        self.order = list(dict.fromkeys(self.path.read_text().split()))
        self.patches = []
        for name in self.order:
            common = Patch.read(folder / name) if (folder / name).exists() else None
            if not common and not any(folder.glob(f"*/{name}")):
                sys.exit(f"patches/series names {name}, which does not exist")
            if common and common.field("Only") not in ("", base):
                continue
            if common and base == DEFAULT_BASE:
                self.patches.append(common)
            elif common or (self.folder / name).exists():
                self.patches.append(Patch.read(self.folder / name, common))

    def write(self) -> None:
        self.path.write_text("".join(f"{name}\n" for name in self.order))

    def place(self, name: str) -> int:
        """The index of that patch. A new one goes among the fixes, or after its daemon's hooks."""
        name = Path(name).name.removesuffix(".patch") + ".patch"
        names = [patch.path.name for patch in self.patches]
        if name in names:
            return names.index(name)
        if name in self.order:
            sys.exit(f"{name} is for another version of FRR")
        if name.startswith(FIX):
            earlier = [other for other in self.order if other.startswith(FIX) and other < name]
        else:
            earlier = [other for other in self.order if other.split("-")[0] == name.split("-")[0]]
            earlier = earlier or self.order
        position = self.order.index(earlier[-1]) + 1 if earlier else 0
        self.order.insert(position, name)
        index = len(set(names) & set(self.order[:position]))
        self.patches.insert(index, Patch(self.folder / name, "Subject:\n\n", {}))
        return index

    def drop(self, patch: Patch) -> None:
        self.patches.remove(patch)
        patch.path.unlink(missing_ok=True)
        if not any(self.path.parent.rglob(patch.path.name)):
            self.order.remove(patch.path.name)

    def names(self) -> set[str]:
        return {name for patch in self.patches for name in patch.sections}

    def stages(self, source: Path, name: str, fuzz: int = 2) -> list[bytes]:
        """A file as FRR has it, and after each patch."""
        stages = [(source / name).read_bytes()]
        for patch in self.patches:
            content = applied(patch.sections.get(name, ""), stages[-1], fuzz)
            if content is None:
                sys.exit(f"{patch.path.name} does not apply to {source / name}")
            stages.append(content)
        return stages


@dataclass
class Line:
    """A line that a file has from stage "added" on, until stage "removed"."""

    text: bytes
    added: int
    removed: int = sys.maxsize


def changes(old: bytes, new: bytes) -> Iterator[tuple[int, int, list[bytes]]]:
    """Each run of old's lines that differs, from the last to the first, and what replaces it."""
    lines = new.splitlines(keepends=True)
    for found in reversed(RANGES.findall(compare(["diff", "-U0"], old, new).stdout)):
        start, count, new_start, new_count = (int(number or 1) for number in found)
        start -= bool(count)
        yield start, start + count, lines[new_start - 1:new_start - 1 + new_count]


def weave(lines: list[Line], new: bytes, stage: int, final: bool) -> None:
    """Changes the lines into new at that stage, or later where they only come later."""
    live = [index for index, line in enumerate(lines) if line.removed == sys.maxsize]
    for start, end, texts in changes(b"".join(lines[index].text for index in live), new):
        old = [lines[index] for index in live[start:end]]
        around = [lines[index].added for index in live[max(start - 1, 0):end + 1]]
        when = max(stage, *(line.added for line in old), min(around, default=0))
        for line in old:
            # To delete what a patch added is to take it out of that patch.
            line.removed = line.added if final and line.added and not texts else when
        place = live[end - 1] + 1 if end else 0
        lines[place:place] = [Line(text, when) for text in texts]


def with_edit(stages: list[bytes], edited: bytes, stage: int) -> list[bytes]:
    """The stages of a file, changed from that one on so that they end in edited."""
    if edited in stages:
        kept = stages.index(edited)
        return stages[:kept] + [edited] * (len(stages) - kept)
    lines = [Line(text, 0) for text in stages[0].splitlines(keepends=True)]
    for index in range(1, len(stages)):
        if stages[index] != stages[index - 1]:
            weave(lines, stages[index], index, final=False)
    weave(lines, edited, stage, final=True)
    return [b"".join(line.text for line in lines if line.added <= index < line.removed)
            for index in range(len(stages))]
