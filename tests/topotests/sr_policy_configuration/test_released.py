# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""released.conf was saved by our first release, with every command that it had. Never edit it.

released-10.7.conf is what a build on FRR 10.7 saved of it.
"""

from collections import Counter
from pathlib import Path

import pytest

from .conftest import stripped_lines

RELEASED = Path(__file__).with_name("released.conf").read_text()


def commands(config):
    """Without the lines that only describe the router, or end a node."""
    return Counter(line for line in stripped_lines(config)
                   if not line.startswith(("!", "exit", "frr ", "no ip")))


def lost(config, router):
    return list(commands(config) - commands(router.vtysh("show running-config")))


@pytest.mark.parametrize("name", ["released.conf", "released-10.7.conf"])
def test_what_a_release_saved_on_either_base_loads_whole(pcc, name):
    config = Path(__file__).with_name(name).read_text()
    pcc.configure(config)
    assert lost(config, pcc) == []
    pcc.restart()
    assert lost(config, pcc) == []
