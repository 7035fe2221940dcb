# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The manual's configuration examples load, and it explains every reason."""

import re
from pathlib import Path
from textwrap import dedent

import pytest

TREE = Path(__file__).resolve().parents[3]
MANUAL = TREE / "doc/user/sr-policy"
EXAMPLE = re.compile(r"^( *)\.\. code-block:: frr\n\n((?:\1 .*\n)+)", re.MULTILINE)
EXAMPLES = {f"{page.stem}-{number}": dedent(match[2])
            for page in sorted(MANUAL.glob("*.rst"))
            for number, match in enumerate(EXAMPLE.finditer(page.read_text()), 1)}


def test_every_example_is_found():
    pages = "".join(page.read_text() for page in MANUAL.glob("*.rst"))
    assert len(EXAMPLES) == pages.count("code-block:: frr") > 0


def restart_bgpd(net, options):
    net.headend.bgpd.stop()
    net.headend.bgpd.options = options
    net.headend.start(net.config)


@pytest.fixture
def modules(net, name):
    """Loads the module that an example's commands are in."""
    needs_bmp = "bmp targets" in EXAMPLES[name]
    if needs_bmp:
        restart_bgpd(net, ["-M", "bmp"])
    yield
    if needs_bmp:
        restart_bgpd(net, [])


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_loads_and_is_saved_as_it_is_printed(net, modules, name):
    net.headend.configure(EXAMPLES[name])
    running = net.headend.vtysh("show running-config")
    assert set(map(str.strip, EXAMPLES[name].splitlines())) <= set(
        map(str.strip, running.splitlines()))


def test_troubleshooting_has_every_reason():
    source = (TREE / "lib/sr_policy_reason.c").read_text()
    reasons = set(re.findall(r'\[SR_REASON_\w+\] = \{\s*"([^"]+)"', source)) - {"none"}
    explained = set(re.findall(r"``([a-z-]+)``", (MANUAL / "troubleshooting.rst").read_text()))
    assert "cycle" in reasons and reasons <= explained
