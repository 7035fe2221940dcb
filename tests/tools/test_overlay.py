# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/overlay.py, on a source tree of two files."""

import subprocess
import sys
from pathlib import Path

import pytest

OVERLAY = Path(__file__).resolve().parents[2] / "tools/overlay.py"
HOOK = "Subject: lib: hook\n\n--- a/lib/a.c\n+++ b/lib/a.c\n@@ -1 +1,2 @@\n one\n+hook\n"


class Folders:
    def __init__(self, root):
        self.project, self.source, self.tree = root / "project", root / "source", root / "tree"
        for path, text in {
            self.source / "lib/a.c": "one\n",
            self.source / "zebra/b.c": "two\n",
            self.project / "lib/ours.c": "ours\n",
            self.project / "patches/series": "1-lib.patch\n2-zebra.patch\n",
            self.project / "patches/1-lib.patch": HOOK,
            self.project / "patches/2-zebra.patch": "Subject: zebra: hook\n\n",
        }.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)

    def run(self, *arguments):
        """The error message, which is empty after a success."""
        done = subprocess.run([sys.executable, OVERLAY, "--project", self.project, "--source",
                               self.source, "--tree", self.tree, *arguments],
                              capture_output=True, text=True)
        assert bool(done.returncode) == bool(done.stderr)
        return done.stderr


@pytest.fixture
def folders(tmp_path):
    made = Folders(tmp_path)
    assert made.run("apply") == ""
    return made


def test_the_tree_joins_source_patches_and_our_files(folders):
    assert (folders.tree / "lib/a.c").read_text() == "one\nhook\n"
    assert (folders.tree / "lib/ours.c").read_text() == "ours\n"
    assert (folders.source / "lib/a.c").read_text() == "one\n"


def test_only_an_edited_file_is_written_again(folders):
    before = {path: path.stat().st_ino for path in folders.tree.rglob("*.c")}
    (folders.project / "lib/ours.c").write_text("new\n")
    assert folders.run("apply") == ""
    assert [path.name for path in before if path.stat().st_ino != before[path]] == ["ours.c"]


def test_what_leaves_the_project_leaves_the_tree(folders):
    (folders.project / "lib/ours.c").unlink()
    (folders.project / "patches/1-lib.patch").write_text("")
    assert folders.run("apply") == ""
    assert not (folders.tree / "lib/ours.c").exists()
    assert (folders.tree / "lib/a.c").read_text() == "one\n"


def test_edits_survive_a_build_and_refresh_saves_them(folders):
    (folders.tree / "lib/a.c").write_text("one\nbetter hook\n")
    (folders.tree / "zebra/b.c").write_text("two\nhook\n")
    assert folders.run("apply") == folders.run("refresh") == ""
    assert (folders.project / "patches/2-zebra.patch").read_text().startswith("Subject: zebra")

    folders.tree = folders.tree.with_name("fresh")
    assert folders.run("apply") == ""
    assert (folders.tree / "lib/a.c").read_text() == "one\nbetter hook\n"
    assert (folders.tree / "zebra/b.c").read_text() == "two\nhook\n"


def test_a_changed_patch_does_not_overwrite_an_edit(folders):
    (folders.tree / "lib/a.c").write_text("mine\n")
    (folders.project / "patches/1-lib.patch").write_text(HOOK.replace("+hook", "+theirs"))
    assert "has edits that no patch holds" in folders.run("apply")
    assert (folders.tree / "lib/a.c").read_text() == "mine\n"


@pytest.mark.parametrize("name, text, message", [
    ("patches/2-zebra.patch", HOOK, "in an earlier patch"),
    ("patches/1-lib.patch", HOOK.replace(" one", " other").replace("+hook", "-gone\n+a\n+b")
     .replace("-1 +1,2", "-1,2 +1,3"), "does not apply"),
    ("lib/a.c", "a copy\n", "change it with a patch"),
])
def test_a_mistake_is_named(folders, name, text, message):
    (folders.project / name).write_text(text)
    assert message in folders.run("apply")
