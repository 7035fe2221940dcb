# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""While a file loads, as at boot, a monitor or an operator is at vtysh too. No line is lost."""

import re
from contextlib import closing

import pytest
from lib.srpolicy.plan import ENDPOINT
from lib.srpolicy.poll import expect
from lib.srpolicy.vty import Refused, Vty

from .conftest import saved

TYPING = "configure terminal\n"
LOADING = "configure terminal file-lock\nXFRR_start_configuration\n"
END = "XFRR_end_configuration"
TRAFFIC_ENG = "segment-routing\ntraffic-eng\n"


@pytest.fixture
def sessions(net):
    """Two of their own with pathd."""
    with closing(Vty(net.headend.pathd.path)) as one, closing(Vty(one.path)) as other:
        assert one.connect() and other.connect()
        yield one, other


def enter(session, text):
    return "".join(map(session.command, text.splitlines()))


def good(color):
    return f"policy color {color} endpoint {ENDPOINT}\nname n{color}\nexit\n"


def naming(color, segment_list):
    return (f"policy color {color} endpoint {ENDPOINT}\n"
            f"candidate-path preference 1 name p explicit segment-list {segment_list}\nexit\n")


def names(net):
    return [line.split()[1] for line in saved(net).splitlines() if line.startswith("   name")]


def test_a_vtysh_that_ends_takes_no_line_of_the_file_from_mgmtd(net):
    def count_sessions():
        return mgmtd.command("do show mgmt frontend-adapter all").count("Session-Id")

    first, last = (f"ipv6 route 2001:db8:7{number}::/48 Null0\n" for number in (1, 2))
    mgmtd = net.headend.mgmtd
    enter(mgmtd, LOADING + first)
    try:
        before = count_sessions()
        net.headend.vtysh("show version")
        expect(count_sessions, before)
    finally:
        enter(mgmtd, f"{last}{END}\nend")
    assert first + last in net.headend.vtysh("show running-config")


def test_a_refused_command_takes_no_line_of_the_file_from_pathd(net, sessions):
    loader, operator = sessions
    enter(operator, TYPING + TRAFFIC_ENG)
    enter(loader, LOADING + TRAFFIC_ENG + good(1))
    with pytest.raises(Refused, match="Configuration failed"):
        operator.command("kernel ipv6-range fd00::/96")
    enter(loader, good(2) + END)
    assert names(net) == ["n1", "n2"]


@pytest.mark.parametrize("opening", [TYPING, LOADING], ids=["typed", "file"])
def test_a_bad_line_of_the_file_fails_alone_and_in_its_own_session(net, sessions, opening):
    loader, other = sessions
    enter(other, opening + TRAFFIC_ENG)
    enter(loader, LOADING + TRAFFIC_ENG + good(1) + naming(2, "NONE") + naming(3, "LATER"))
    assert enter(other, good(4)) == ""
    enter(loader, good(5) + "segment-list LATER\nindex 1 srv6-sid 2001:db8::9\nexit")
    assert enter(other, good(6) + END) == ""
    assert re.findall("failed: candidate-path .* (.*)", loader.command(END)) == ["NONE"]
    assert names(net) == ["n1", "n4", "n5", "n6"]
    assert saved(net).count("LATER") == 2 and "NONE" not in saved(net)


def test_a_session_that_breaks_off_keeps_the_lines_that_it_sent(net, sessions):
    loader, operator = sessions
    enter(loader, LOADING + TRAFFIC_ENG + good(1))
    enter(operator, TYPING + TRAFFIC_ENG + good(2))
    loader.close()
    expect(lambda: names(net), ["n1", "n2"])
