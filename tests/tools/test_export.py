# SPDX-License-Identifier: GPL-2.0-or-later
"""How tools/export.py divides our work into commits."""

import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))

from export import Commit, divide  # noqa: E402


def series(source, commits, files):
    overlay = SimpleNamespace(source=source, patched_files=lambda: files, our_files=dict)
    return [(commit.message, taken) for commit, taken in divide(overlay, commits)]


def test_a_new_file_joins_its_folder_and_a_new_folder_gets_a_commit(tmp_path):
    files = {"lib/new/a.c": b"a", "staticd/b.c": b"b"}
    assert series(tmp_path, [Commit("lib: all", ["lib/*"])], files) == [
        ("lib: all", {"lib/new/a.c": b"a"}),
        ("staticd: support SR Policy", {"staticd/b.c": b"b"})]


def test_a_fix_takes_only_its_lines(tmp_path):
    (tmp_path / "a.c").write_text("one\ntwo\n")
    commits = [Commit("fix", ["a.c"], hunks=["fix"]), Commit("rest", ["a.c"])]
    assert series(tmp_path, commits, {"a.c": b"hook\none\ntwo\nfix\n"}) == [
        ("fix", {"a.c": b"one\ntwo\nfix\n"}), ("rest", {"a.c": b"hook\none\ntwo\nfix\n"})]


def test_a_fix_that_is_gone_is_named(tmp_path):
    with pytest.raises(SystemExit, match="no change to a.c holds .'fix'."):
        series(tmp_path, [Commit("fix", ["a.c"], hunks=["fix"])], {"a.c": b"hook\n"})
