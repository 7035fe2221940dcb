# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/layers.py, on a daemon of three layers."""

import subprocess
import sys
from pathlib import Path

import pytest

LAYERS = Path(__file__).resolve().parents[2] / "tools/layers.py"
TABLE = """
[[layer]]
name = "inputs"
files = ["d/srte/*"]
[[layer]]
name = "linux"
files = ["d/srte/linux/*"]
never = ["d/rib.h"]
[[layer]]
name = "resolve"
files = ["d/srte/resolve.*"]
never = ["linux/*", "lib/vty.h"]
"""
FILES = {
    "d/srte/a.c": ["d/srte/a.h", "b.h", "d/rib.h", "d/srte/linux/k.h"],
    "d/srte/a.h": [], "d/srte/b.c": ["d/srte/b.h"], "d/srte/b.h": [],
    "d/srte/linux/k.h": ["d/srte/resolve.h", "linux/netlink.h"],
    "d/srte/resolve.h": [],
    # A folder without a table.
    "e/a.h": ["e/b.h"], "e/b.h": ["e/a.h"],
}


@pytest.mark.parametrize("more, finding", [
    ({}, ""),
    ({"d/srte/b.c": ["a.h"]}, "a circle of includes: d/srte/a -> d/srte/b -> d/srte/a"),
    ({"d/srte/linux/k.c": ["../b.h"]},
     "d/srte/linux/k.c includes d/srte/b.h, which points up from 'linux' to 'inputs'"),
    ({"d/srte/linux/k.c": ["d/rib.h"]},
     "d/srte/linux/k.c includes d/rib.h, which 'linux' never does"),
    ({"d/srte/resolve.c": ["vty.h"]},
     "d/srte/resolve.c includes vty.h, which 'resolve' never does"),
    ({"d/srte/resolve.c": ["ours.h"], "lib/ours.h": ["linux/if.h"]},
     "d/srte/resolve.c includes linux/if.h through lib/ours.h, which 'resolve' never does"),
    ({"d/stray.c": []}, "d/stray.c is in no layer of tools/layers/d.toml"),
])
def test_each_fault_is_named(tmp_path, more, finding):
    texts = {name: "".join(f'#include "{header}"\n' for header in headers)
             for name, headers in (FILES | more).items()}
    for name, text in (texts | {"tools/layers/d.toml": TABLE}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    done = subprocess.run([sys.executable, LAYERS, tmp_path], capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr, done.returncode) == (finding, "", bool(finding))
