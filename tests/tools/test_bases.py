# SPDX-License-Identifier: GPL-2.0-or-later
"""Our patches, on the source of each version of FRR that they are for."""

import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(CHECKOUT / "tools"))

from export import divide  # noqa: E402
from overlay import Overlay  # noqa: E402
from patchset import DEFAULT_BASE  # noqa: E402

FLAG = re.compile(r"#define\s+(\w+)\s+(?:\(1U?L*\s*<<\s*(\d+)\)|(0x0*[1248]0*)\s*$)")
FIELD = re.compile(r"\s+\w[^(#]*;")


@pytest.fixture(scope="module", params=["10.3", "10.7"])
def base(request, tmp_path_factory):
    version, source = request.param, Path(f"/usr/src/frr-{request.param}")
    if version == os.environ["SRPOLICY_FRR"]:
        source = Path(os.environ["FRR_SOURCE"])
    elif not source.exists() and subprocess.call([CHECKOUT / "tools/fetch-frr.sh", version]):
        pytest.skip(f"FRR {version} cannot be fetched, so its patches are NOT CHECKED")
    overlay = Overlay(CHECKOUT, source, tmp_path_factory.mktemp("tree"))
    return SimpleNamespace(version=version, source=source, overlay=overlay, series=overlay.series)


def clashes(header):
    """Each pair of flags that follow one field, and have the same bit."""
    pairs, bits = set(), {}
    for line in header.splitlines():
        if FIELD.match(line):
            bits = {}
        elif found := FLAG.match(line):
            name, shift, mask = found.groups()
            bit = name.split("_")[0], 1 << int(shift) if shift else int(mask, 16)
            pairs |= {(other, name) for other in bits.get(bit, [])}
            bits.setdefault(bit, []).append(name)
    return pairs


def test_flags_clash_only_within_a_field():
    assert clashes("\tint a;\n#define A_X (1 << 3)\n#define A_Y (1ULL << 4)\n#define A_Z 0x08\n"
                   "\tint b;\n#define A_W (1 << 4)\n") == {("A_X", "A_Z")}


def test_the_patches_apply_and_no_flag_of_ours_takes_a_bit_of_frrs(base):
    # Debian's fixes move lines, and a release never changes.
    fuzz = 2 if base.version == DEFAULT_BASE else 0
    for name in base.series.names():
        stock, *_, ours = base.series.stages(base.source, name, fuzz)
        assert ours != stock, name
        if name.endswith(".h"):
            assert clashes(ours.decode()) == clashes(stock.decode()), name


def test_fixes_come_first_and_need_no_file_of_ours(base):
    ours = base.overlay.our_files().keys()
    fixes = sum(patch.path.name.startswith("fix-") for patch in base.series.patches)
    assert all(patch.path.name.startswith("fix-") for patch in base.series.patches[:fixes])
    for commit in list(divide(base.overlay))[:fixes]:
        assert not commit.files.keys() & ours, commit.message
