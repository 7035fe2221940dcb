# SPDX-License-Identifier: GPL-2.0-or-later
"""How tools/export.py divides our work into commits."""

import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))

from export import divide  # noqa: E402
from patchset import Series, difference  # noqa: E402

STAGES = [b"one\n", b"one\nfix\n", b"hook\none\nfix\n"]


def commits(folder, headers, ours):
    (folder / "a.c").write_bytes(STAGES[0])
    (folder / "series").write_text("0\n1\n")
    for index, header in enumerate(headers):
        (folder / str(index)).write_text(header + difference("a.c", *STAGES[index:index + 2]))
    overlay = SimpleNamespace(source=folder, series=Series(folder), our_files=lambda: ours)
    return [(commit.message, commit.files) for commit in divide(overlay)]


def test_a_commit_has_its_patch_and_the_files_that_it_names(tmp_path):
    headers = ["Subject: fix\n\nWhy.\n", "Subject: hook\nFiles: lib/*\n\nBecause.\n"]
    assert commits(tmp_path, headers, {"lib/new/b.c": b"b"}) == [
        ("fix\n\nWhy.", {"a.c": STAGES[1]}),
        ("hook\n\nBecause.", {"a.c": STAGES[2], "lib/new/b.c": b"b"})]


def test_a_patch_that_needs_the_next_shares_its_commit(tmp_path):
    headers = ["Subject: half\nNeeds: next\n\nWhy.\n", "Subject: whole\n\nBecause.\n"]
    assert commits(tmp_path, headers, {}) == [("whole\n\nBecause.\n\nWhy.", {"a.c": STAGES[2]})]


@pytest.mark.parametrize("header, ours, message", [
    ("Subject:\n\nWhy.\n", {}, "1 needs a subject and a reason"),
    ("Subject: hook\n\n", {}, "1 needs a subject and a reason"),
    ("Subject: hook\n\nWhy.\n", {"lib/b.c": b"b"}, "no commit takes lib/b.c"),
])
def test_a_mistake_is_named(tmp_path, header, ours, message):
    with pytest.raises(SystemExit, match=message):
        commits(tmp_path, ["Subject: fix\n\nWhy.\n", header], ours)
