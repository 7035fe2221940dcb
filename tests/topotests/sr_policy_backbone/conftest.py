# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The four routers of backbone.py, once with micro-SIDs and once with classic ones."""

from pathlib import Path

import pytest
from lib.srpolicy.backbone import COLOR, Backbone, loopback
from lib.srpolicy.poll import expect

MANUAL = Path(__file__).resolve().parents[3] / "doc/user/sr-policy/network"


@pytest.fixture(scope="package", params=["micro", "classic"])
def backbone(request):
    """With micro-SIDs, the PEs start from the manual's configurations."""
    micro = request.param == "micro"
    configs = {name: (MANUAL / f"{name}.conf").read_text() for name in ("pe1", "pe2") if micro}
    with Backbone(micro, configs) as network:
        network.settle()
        yield network


@pytest.fixture
def net(backbone):
    yield backbone
    backbone.check()


@pytest.fixture
def steer(net):
    """steer(SID...) makes that list the only path of pe1's policy towards pe2."""
    policy = f"policy color {COLOR} endpoint {loopback('pe2')}"

    def remove():
        if net.pe1.policies():
            net.pe1.traffic_eng(f"no {policy}\nno segment-list ONLY")
        expect(net.pe1.policies, [])

    def configure(*sids, options=""):
        remove()
        net.pe1.traffic_eng("\n".join([
            "segment-list ONLY", *(f"index {n} srv6-sid {sid}" for n, sid in enumerate(sids, 1)),
            "exit", policy, options,
            "candidate-path preference 1 name only explicit segment-list ONLY"]))

    yield configure
    remove()
