# SPDX-License-Identifier: GPL-2.0-or-later
import pytest

from lib.srpolicy.network import Network, bgp_config
from lib.srpolicy.router import DAEMONS


@pytest.fixture(scope="package")
def network():
    with Network(daemons=(*DAEMONS, "bfdd")) as net:
        yield net


@pytest.fixture
def net(network):
    """The shared network, with pathd's configuration emptied after each test."""
    yield network
    network.headend.reload(f"hostname headend\n{bgp_config()}")
    assert "policy" not in saved(network) and "segment-list" not in saved(network)


def saved(net):
    """What pathd would write under traffic-eng."""
    text = net.headend.pathd.command("write terminal")
    return text.partition(" traffic-eng\n")[2].rpartition("\n exit\n")[0] + "\n"


def traffic_eng(text):
    return f"segment-routing\n traffic-eng\n{text} exit\nexit\n"
