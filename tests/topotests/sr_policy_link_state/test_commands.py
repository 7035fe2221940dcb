# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The commands are the same on every release of FRR, with BGP-LS or without."""

import pytest
from lib.srpolicy import link_state, wire
from lib.srpolicy.network import Network, bgp_config
from lib.srpolicy.plan import ASN, CONTROL
from lib.srpolicy.poll import expect
from lib.srpolicy.vty import Refused

LINES = ["sr-policy link-state instance-id 7", "neighbor CONTROLLERS sr-policy link-state",
         "neighbor 10.0.1.9 sr-policy link-state"]
BASE = bgp_config().replace(" address-family", f" neighbor 10.0.1.9 remote-as {ASN}\n"
                            " neighbor 10.0.1.9 passive\n address-family", 1)


@pytest.fixture(scope="module")
def net():
    with Network(BASE) as network:
        yield network


def saved(net):
    return [line.strip() for line in net.headend.vtysh("show running-config").splitlines()
            if "link-state" in line]


def test_each_is_saved_and_says_so_if_there_is_no_bgp_ls(net):
    with net.speaker() as controller:
        for line in LINES:
            said = net.headend.bgpd.configure(f"router bgp {ASN}\n{line}").splitlines()
            assert ["has no BGP-LS" in each for each in said] == [True] * (not link_state.AVAILABLE)
        controller.announce(1, wire.segment_list(16))
        expect(net.headend.policies, [{"color": 1}])
        assert controller.established and not controller.notification
    assert saved(net) == LINES
    net.headend.restart("bgpd")
    assert saved(net) == LINES
    for line in LINES:
        assert not net.headend.bgpd.configure(f"router bgp {ASN}\nno {line}")
    assert not saved(net)


def test_a_reload_adds_changes_and_removes_them(net):
    for lines in (LINES, ["sr-policy link-state", LINES[2]], []):
        net.headend.reload(BASE.replace(
            " address-family", "".join(f" {line}\n" for line in lines) + " address-family", 1))
        assert saved(net) == lines


@pytest.mark.parametrize("instance, line", [
    (" view other", "sr-policy link-state"),
    ("", f"neighbor {CONTROL.ipv4(8)} sr-policy link-state")])
def test_they_need_the_default_instance_and_a_neighbor(net, instance, line):
    with pytest.raises(Refused):
        net.headend.bgpd.configure(f"router bgp {ASN}{instance}\n{line}")
    assert not saved(net)
