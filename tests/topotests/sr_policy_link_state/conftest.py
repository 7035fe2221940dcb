# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The tests of a file share one router, and each leaves it with no policy."""

import pytest
from lib.srpolicy.poll import expect

from .rig import COLLECTOR, CONTROLLER, Rig


@pytest.fixture(scope="module")
def shared_rig():
    with Rig() as started:
        started.sessions = started.speaker(CONTROLLER), started.collector(COLLECTOR)
        yield started


@pytest.fixture
def rig(shared_rig):
    yield shared_rig
    shared_rig.check()
    expect(shared_rig.headend.policies, [])
    expect(lambda: list(shared_rig.table()), [])


@pytest.fixture
def controller(rig):
    speaker = rig.sessions[0]
    yield speaker if speaker.established else speaker.connect()
    for policy in rig.headend.policies():
        for path in policy["candidatePaths"]:
            speaker.withdraw(policy["color"], policy["endpoint"], path["discriminator"])


@pytest.fixture
def collector(rig):
    speaker = rig.sessions[1]
    return speaker if speaker.established else speaker.connect()
