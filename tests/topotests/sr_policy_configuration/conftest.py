# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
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


@pytest.fixture
def pcc(network):
    """The headend, started empty and with the PCEP module. It is started anew afterwards."""
    def restart(options, config):
        for daemon in reversed(headend.daemons.values()):
            daemon.stop()
        headend.pathd.options = options
        headend.start(config)

    headend = network.headend
    restart(["-M", "pathd_pcep"], "")
    yield headend
    restart([], network.config)


def saved(net):
    """What pathd would write under traffic-eng."""
    text = net.headend.pathd.command("write terminal")
    return text.partition(" traffic-eng\n")[2].rpartition("\n exit\n")[0] + "\n"


def stripped_lines(config):
    """Alike on both bases: FRR 10.7 leaves a locator's default length out."""
    return [line.strip() for line in config.replace(" func-bits 16", "").splitlines()]


def traffic_eng(text):
    return f"segment-routing\n traffic-eng\n{text} exit\nexit\n"
