# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Every command under segment-routing, stock's too, as the daemons list them.

What is accepted saves and loads, and its "no" form, or a reload without it, leaves nothing.
"""

import random
from contextlib import suppress

import pytest
from lib.srpolicy.grammar import NAME, samples
from lib.srpolicy.vty import Refused

from .test_released import RELEASED

TE, POLICY = "traffic-eng", "traffic-eng/policy color 1 endpoint 192.0.2.1"
PATH = f"{POLICY}/candidate-path preference 1 name one"
REMOTE = f"{POLICY} headend 192.0.2.9"
TEMPLATE = f"{TE}/on-demand color 1"
NODES = [
    "srv6/encapsulation", "srv6/locators/locator ONE", "srv6/formats/format usid-f3216",
    "srv6/formats/format uncompressed-f4024",
    TE, f"{TE}/segment-list ONE", f"{TE}/forwarding-class-map", POLICY, REMOTE,
    *(f"{PATH} {kind}" for kind in ("explicit", "composite", "per-flow", "dynamic")),
    f"{REMOTE}/candidate-path preference 1 name one explicit",
    TEMPLATE, f"{TEMPLATE}/candidate-path preference 1 name one dynamic",
    f"{TE}/pcep", f"{TE}/pcep/pce-config ONE", f"{TE}/pcep/pce ONE", f"{TE}/pcep/pcc",
]
# What commands may name, and what the nodes above need in order to exist.
NAMED = f"""\
segment-routing
 srv6
  locators
   locator ONE
    prefix fd00:1::/48 block-len 32 node-len 16 func-bits 16
   exit
  exit
 exit
 traffic-eng
  segment-list {NAME}
  exit
  pcep
   pce-config {NAME}
   exit
   pce {NAME}
    address ip 127.0.0.2
   exit
   pce ONE
    address ip 127.0.0.3
   exit
  exit
 exit
exit
"""


class Node:
    def __init__(self, router, path):
        self.router, self.path = router, ("segment-routing", *path.split("/"))
        self.daemon = router.zebra if path.startswith("srv6") else router.pathd
        router.configure(NAMED)
        self.enter()
        self.base, self.base_text = self.saved(), self.text()

    def enter(self, *lines):
        return self.daemon.configure("\n".join((*self.path, *lines)))

    def accepts(self, line):
        with suppress(Refused):
            return self.enter(line) is not None

    def forms(self):
        common = self.daemon.configure("line vty\nlist").splitlines()
        return [form for syntax in self.enter("list").splitlines() if syntax not in common
                for form in samples(syntax.strip(), random.Random(syntax))]

    def text(self):
        text = self.daemon.command("write terminal")
        return text[text.index("segment-routing\n"):].removesuffix("end\n")

    def saved(self):
        """Each line, after those of the nodes that it is in."""
        found, path = [], []
        for line in self.text().splitlines():
            if line.strip() not in ("", "!", "exit"):
                path[len(line) - len(line.lstrip()):] = [line.strip()]
                found.append(tuple(path))
        return found

    def undo(self):
        """Gives back each line that was replaced, and says "no" to each new one as it is saved."""
        for path in sorted(set(self.base) - set(self.saved())):
            self.daemon.configure("\n".join(path))
        for path in reversed(self.saved()):
            if path not in self.base and path in self.saved():
                self.daemon.configure("\n".join((*path[:-1], f"no {path[-1]}")))
        assert set(self.saved()) == set(self.base), f"left {set(self.saved()) - set(self.base)}"

    def fault(self, *lines):
        """What goes wrong with those commands, one after the other."""
        try:
            for line in lines:
                self.accepts(line)
            text, saved = self.text(), self.saved()
            self.undo()
            self.daemon.configure(text)
            assert set(self.saved()) == set(saved), f"loads as {set(self.saved()) - set(saved)}"
            self.undo()
        except AssertionError as error:
            self.daemon.process.kill()
            self.daemon.process.wait()
            self.daemon.start()
            self.daemon.configure(self.base_text)
            return f"{' / '.join(lines)}: {str(error).splitlines()[0]}"


@pytest.mark.parametrize("path", NODES)
def test_a_nodes_commands_save_load_and_go(pcc, path):
    """Each alone, each after one of its like, and then all by a reload."""
    node, chance = Node(pcc, path), random.Random(1)
    forms = node.forms()
    pairs = {(first, chance.choice([form for form in forms if form.split()[0] == first.split()[0]]))
             for first in forms * 3}
    faults = [node.fault(form) for form in forms] + [node.fault(*pair) for pair in sorted(pairs)]
    assert not any(faults), "\n".join(filter(None, faults))

    without = pcc.vtysh("show running-config no-header")
    assert list(filter(node.accepts, forms))
    full, saved = pcc.vtysh("show running-config no-header"), node.saved()
    for config, wanted in ((without, node.base), (full, saved)):
        pcc.reload(config)
        assert set(node.saved()) == set(wanted)
    node.undo()


def remains(router):
    lines = router.vtysh("show running-config").partition("\nsegment-routing\n")[2].splitlines()
    return set(map(str.strip, lines)) - {"traffic-eng", "pcep", "exit", "!", "end", ""}


def test_a_reload_without_segment_routing_leaves_none_of_it(pcc):
    pcc.configure(RELEASED)
    pcc.reload("!\n")
    assert not remains(pcc)


def test_srv6s_settings_are_saved_without_a_locator_and_go_with_no_srv6(pcc):
    lines = ["srv6", "encapsulation", "source-address ::1", "formats", "format uncompressed-f4024",
             "explicit start 77"]
    pcc.zebra.configure("\n".join(["segment-routing", *lines]))
    assert set(lines) <= remains(pcc)
    pcc.zebra.configure("segment-routing\nno srv6")
    assert not remains(pcc)
