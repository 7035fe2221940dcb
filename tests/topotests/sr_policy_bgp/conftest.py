# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The tests of this folder share one router, and each leaves it with empty tables."""

import pytest

from .rig import Rig


@pytest.fixture(scope="package")
def shared_rig():
    with Rig() as started:
        yield started


@pytest.fixture
def rig(shared_rig):
    shared_rig.prepare()
    yield shared_rig
    shared_rig.tidy()
