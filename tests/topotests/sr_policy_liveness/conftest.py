# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""One network for all the tests in this folder. Its endpoint runs FRR too."""

import pytest
from lib.srpolicy.network import PacketNetwork
from lib.srpolicy.plan import ENDPOINT, SILVER
from lib.srpolicy.poll import expect, until
from lib.srpolicy.router import DAEMONS
from sr_policy_steering.conftest import configure, controller, probe  # noqa: F401

from .support import BACK_LABEL, DISCRIMINATOR, LOCAL_SID, sessions


class LivenessNetwork(PacketNetwork):
    def add_namespace(self, name):
        if name == "endpoint":
            return self.add_router(name, ("zebra", "pathd", "bfdd"))
        return super().add_namespace(name)

    def build(self):
        super().build()
        self.headend.sysctl({f"ipv6/conf/{device}/seg6_enabled": 0
                             for device in ("all", *self.transits)})
        self.endpoint.ip(
            f"route add {LOCAL_SID} encap seg6local action End.DT6 table local dev igp")
        self.endpoint.ip(f"route add {BACK_LABEL} via inet {SILVER.far.ipv4(1)}", "-family", "mpls")
        self.endpoint.start(
            f"bfd\n sbfd reflector source-address {ENDPOINT} discriminator {DISCRIMINATOR}\nexit\n")


@pytest.fixture(scope="package")
def shared_network():
    with LivenessNetwork(daemons=(*DAEMONS, "bfdd")).shared() as network:
        yield network


@pytest.fixture
def net(shared_network):
    headend = shared_network.headend
    until(lambda: headend.pathd.json("show sr-te liveness json")["bfddConnected"], "bfdd")
    yield shared_network
    shared_network.check()
    shared_network.expect_unused()
    expect(lambda: sessions(shared_network), [])
