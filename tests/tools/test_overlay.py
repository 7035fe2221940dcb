# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/overlay.py, on a source tree of two files."""

import random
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
            self.source / "zebra/b.c": "".join(f"line {n}.\n" for n in range(40)),
            self.project / "lib/ours.c": "ours\n",
            self.project / "patches/series": "lib-hook.patch\n",
            self.project / "patches/lib-hook.patch": HOOK,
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

    def edit(self, old, new, name="zebra/b.c"):
        path = self.tree / name
        path.write_text(path.read_text().replace(old, new))

    def patches(self):
        folder = self.project / "patches"
        return {name: (folder / name).read_text()
                for name in (folder / "series").read_text().split()}

    def refresh(self, *arguments):
        """The patches that it changed."""
        before = self.patches()
        assert self.run("refresh", *arguments) == ""
        return [name for name, text in self.patches().items() if text != before.get(name)]

    def fresh(self, name="zebra/b.c"):
        tree, self.tree = self.tree, self.tree.with_name("fresh")
        assert self.run("apply") == ""
        text, self.tree = (self.tree / name).read_text(), tree
        return text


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
    (folders.project / "patches/lib-hook.patch").write_text("")
    assert folders.run("apply") == ""
    assert not (folders.tree / "lib/ours.c").exists()
    assert (folders.tree / "lib/a.c").read_text() == "one\n"


def test_edits_survive_a_build_and_refresh_saves_them(folders):
    folders.edit("hook", "better hook", "lib/a.c")
    folders.edit("line 9.", "hook")
    assert folders.run("apply") == ""
    assert folders.refresh("lib-hook", "lib/a.c") == ["lib-hook.patch"]
    assert folders.patches()["lib-hook.patch"].startswith("Subject: lib: hook")
    assert folders.fresh("lib/a.c") == "one\nbetter hook\n"
    assert "hook" not in folders.fresh()
    assert folders.refresh("zebra-hook") == ["zebra-hook.patch"]
    assert "hook" in folders.fresh()


def test_a_fix_goes_first_and_rewrites_no_hook_that_still_fits(folders):
    folders.edit("line 30.", "hook")
    folders.refresh("zebra-hook")
    folders.edit("line 2.", "a\nfix")
    assert folders.refresh("fix-zebra-b") == ["fix-zebra-b.patch"]
    folders.edit("line 29.", "near")
    assert folders.refresh("fix-zebra-a") == ["fix-zebra-a.patch", "zebra-hook.patch"]
    assert list(folders.patches()) == ["fix-zebra-a.patch", "fix-zebra-b.patch", "lib-hook.patch",
                                       "zebra-hook.patch"]
    assert "hook" not in folders.patches()["fix-zebra-a.patch"]
    assert folders.fresh() == (folders.tree / "zebra/b.c").read_text()


def test_a_deleted_hook_leaves_its_own_patch(folders):
    folders.edit("hook\n", "", "lib/a.c")
    folders.edit("line 9.", "hook")
    folders.refresh("zebra-hook")
    assert list(folders.patches()) == ["zebra-hook.patch"]
    assert not (folders.project / "patches/lib-hook.patch").exists()


def test_any_edits_to_any_patches_give_the_tree_again(folders):
    chance, path = random.Random(1), folders.tree / "zebra/b.c"
    for turn in range(12):
        lines = path.read_text().splitlines(keepends=True)
        for _ in range(3):
            place = chance.randrange(len(lines) + 1)
            lines[place:place + chance.randrange(3)] = [f"{turn}\n"] * chance.randrange(3)
        path.write_text("".join(lines))
        folders.refresh(chance.choice(["fix-a", "fix-b", "lib-hook", "zebra-hook"]))
        assert folders.fresh() == "".join(lines)


def test_a_changed_patch_is_merged_with_an_edit(folders):
    folders.edit("line 30.", "hook")
    folders.refresh("zebra-hook")
    folders.edit("line 2.", "mine")
    patch = folders.project / "patches/zebra-hook.patch"
    patch.write_text(patch.read_text().replace("+hook", "+theirs"))
    assert folders.run("apply") == ""
    assert {"mine", "theirs"} <= set((folders.tree / "zebra/b.c").read_text().split())


def test_a_changed_patch_does_not_overwrite_an_edit(folders):
    folders.edit("hook", "mine", "lib/a.c")
    (folders.project / "patches/lib-hook.patch").write_text(HOOK.replace("+hook", "+theirs"))
    assert "has edits that no patch holds" in folders.run("apply")
    assert {"mine", "theirs"} <= set((folders.tree / "lib/a.c").read_text().split())
    assert "still has marked lines" in folders.run("refresh", "lib-hook")


def test_a_tree_without_saved_copies_tells_edits_from_old_patches(folders):
    saved = folders.tree / ".overlay/lib/a.c.saved"
    saved.unlink()
    (folders.project / "patches/lib-hook.patch").write_text(HOOK.replace("+hook", "+theirs"))
    assert folders.run("apply") == ""
    saved.unlink()
    folders.edit("theirs", "mine", "lib/a.c")
    assert folders.run("apply") == ""
    assert (folders.tree / "lib/a.c").read_text() == "one\nmine\n"


@pytest.mark.parametrize("name, text, message", [
    ("patches/series", "gone.patch\n", "gone.patch, which does not exist"),
    ("patches/lib-hook.patch", HOOK.replace(" one", " other").replace("+hook", "-gone\n+a\n+b")
     .replace("-1 +1,2", "-1,2 +1,3"), "does not apply"),
    ("lib/a.c", "a copy\n", "change it with a patch"),
])
def test_a_mistake_is_named(folders, name, text, message):
    (folders.project / name).write_text(text)
    assert message in folders.run("apply")


def test_another_base_keeps_only_the_parts_that_differ(folders):
    patches = folders.project / "patches"
    (patches / "fix-old.patch").write_text(HOOK.replace("hook\n\n", "old\nOnly: 10.3\n\n"))
    (patches / "series").write_text("fix-old.patch\nlib-hook.patch\n")
    (folders.source / "configure.ac").write_text("AC_INIT([frr], [10.7.1], [address])\n")
    assert folders.run("apply") == ""
    assert (folders.tree / "lib/a.c").read_text() == "one\nhook\n"

    folders.edit("line 7.", "seven")
    assert folders.refresh("lib-hook") == []
    own = (patches / "10.7/lib-hook.patch").read_text()
    assert own.startswith("--- a/zebra/b.c\n") and "+seven" in own and "lib/a.c" not in own

    folders.edit("hook\n", "", "lib/a.c")
    folders.edit("seven", "line 7.")
    assert folders.refresh("lib-hook") == []
    assert (patches / "10.7/lib-hook.patch").read_text() == "--- a/lib/a.c\n+++ b/lib/a.c\n"
    assert folders.run("apply") == ""
    assert (folders.tree / "lib/a.c").read_text() == "one\n"


def test_an_edit_is_saved_once_if_a_link_leads_to_its_file(tmp_path):
    folders = Folders(tmp_path)
    (folders.source / "zebra/link.c").symlink_to("b.c")
    assert folders.run("apply") == ""
    folders.edit("line 3.", "edited")
    assert folders.refresh("lib-hook") == ["lib-hook.patch"]
    assert "link.c" not in folders.patches()["lib-hook.patch"]
    assert "edited" in folders.fresh("zebra/link.c")
