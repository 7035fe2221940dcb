#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Checks that our includes point down, and never in a circle.

tools/layers/FOLDER.toml lists a folder's layers from the top down, each as a [[layer]]:

  name   what it is called
  files  patterns of its files; "*" crosses folders, and the longest pattern that fits wins
  never  patterns of headers that it may not include, not even through a header of ours

A source and its header count as one module. A folder without a table is not checked.
"""

import argparse
import graphlib
import re
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path

INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)


@dataclass
class Layer:
    name: str
    files: list[str]
    never: list[str] = field(default_factory=list)


def includes(project: Path, name: str) -> list[str]:
    """Ours by their path in the project, and others as they are written."""
    found = []
    for written in INCLUDE.findall((project / name).read_text()):
        places = ((project / folder / written).resolve()
                  for folder in (Path(name).parent, ".", "lib"))
        ours = next(filter(Path.is_file, places), None)
        found.append(str(ours.relative_to(project)) if ours else written)
    return found


def reached(project: Path, name: str) -> dict[str, str]:
    """Each header that a file includes, itself or through ours, and the file that names it."""
    found: dict[str, str] = {}
    waiting = [name]
    for includer in waiting:
        for header in includes(project, includer):
            if header not in found and (project / header).is_file():
                waiting.append(header)
            found.setdefault(header, includer)
    return found


def forbids(layer: Layer, name: str, header: str) -> bool:
    """FRR lets a header of lib, or of the file's own folder, go by its bare name."""
    spellings = (header, f"lib/{header}", f"{Path(name).parent}/{header}")
    return any(fnmatch(spelling, pattern) for pattern in layer.never
               for spelling in (spellings if "/" not in header else spellings[:1]))


def findings(project: Path, table: Path) -> Iterator[str]:
    layers = [Layer(**layer) for layer in tomllib.loads(table.read_text())["layer"]]
    depths = {}
    for path in sorted((project / table.stem).rglob("*.[ch]")):
        name = str(path.relative_to(project))
        fitting = [(len(pattern), depth) for depth, layer in enumerate(layers)
                   for pattern in layer.files if fnmatch(name, pattern)]
        if fitting:
            depths[name] = max(fitting)[1]
        else:
            yield f"{name} is in no layer of {table.relative_to(project)}"

    modules: dict[str, set[str]] = {}
    for name, depth in depths.items():
        layer = layers[depth]
        for header in filter(depths.__contains__, includes(project, name)):
            if depths[header] < depth:
                yield (f"{name} includes {header}, which points up from '{layer.name}' "
                       f"to '{layers[depths[header]].name}'")
            if header[:-2] != name[:-2]:
                modules.setdefault(name[:-2], set()).add(header[:-2])
        for header, includer in reached(project, name).items():
            if forbids(layer, name, header):
                way = "" if includer == name else f" through {includer}"
                yield f"{name} includes {header}{way}, which '{layer.name}' never does"
    try:
        graphlib.TopologicalSorter({name: sorted(used) for name, used in modules.items()}).prepare()
    except graphlib.CycleError as error:
        yield f"a circle of includes: {' -> '.join(reversed(error.args[1]))}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("project", nargs="?", type=Path, default=Path(__file__).parent.parent)
    project = parser.parse_args().project.resolve()
    found = [finding for table in sorted(project.glob("tools/layers/*.toml"))
             for finding in findings(project, table)]
    print("".join(f"{finding}\n" for finding in found), end="")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
