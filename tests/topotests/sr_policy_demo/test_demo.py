# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The demo runs as a user runs it."""

import re
import sys
from pathlib import Path

import pytest
from lib.srpolicy.namespace import run

pytestmark = [pytest.mark.bgpd, pytest.mark.pathd]


def test_the_demo_steers_falls_back_and_keeps_the_network_up():
    output = run(sys.executable, str(Path(__file__).with_name("demo.py")), "--keep",
                 stdin="show sr-te policy summary json\nexit\n")
    print(output)
    assert re.findall(r"^1 +8 +10 (\w+) .* 10 \1", output, re.MULTILINE) == ["gold", "igp", "gold"]
    assert "the first SID does not resolve" in output.partition("collector# ")[2]
    assert "All 480 packets went where their policy says." in output
    assert re.search(r'"installed": ?3', output)
