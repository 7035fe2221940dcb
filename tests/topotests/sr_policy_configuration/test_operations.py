# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Files as people save them, reloads over all daemons, and the aids to finding a fault."""

import re
from ipaddress import ip_address
from pathlib import Path

import pytest
from lib.srpolicy import wire
from lib.srpolicy.network import bgp_config
from lib.srpolicy.poll import expect, until

from .conftest import saved, stripped_lines, traffic_eng
from .test_commands import EVERY_COMMAND

TREE = Path(__file__).resolve().parents[3]
CLEAN = traffic_eng(EVERY_COMMAND)
IPV6 = re.compile(r"[0-9a-f]+:[0-9a-f:]*:[0-9a-f]*")
DEBUGS = "debug bgp sr-policy\ndebug pathd policy\ndebug zebra sr-policy\n"
OTHER_DAEMONS = DEBUGS + """\
zebra sr-policy stream address 127.0.0.1 port 2631
bfd
 sbfd reflector source-address 2001:db8::1 discriminator 4711
exit
segment-routing
 srv6
  encapsulation
   source-address 2001:db8:ff::1
  exit
  locators
   locator main
    prefix 2001:db8:b::/48 block-len 32 node-len 16 func-bits 16
   exit
  exit
 exit
exit
router bgp 65000
 sr-policy code-point constituent 125
 sr-policy ignore-unknown
 sr-policy state-report interval 250
 address-family ipv6 sr-policy
  neighbor CONTROLLERS state-report route-target 192.0.2.9
  neighbor CONTROLLERS maximum-composite 200000
  neighbor CONTROLLERS maximum-constituents 300
  neighbor CONTROLLERS targeted-only
 exit-address-family
exit
"""

SAME = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "byte-order-mark": "\ufeff" + CLEAN,
    "byte-order-mark-and-comment": "\ufeff! saved on Windows\n" + CLEAN,
    "tabs": CLEAN.replace(" ", "\t").replace("\n", " \t\n\n").rstrip(),
    "no-break-spaces": CLEAN.replace(" ", "\xa0").replace("\n", "\u202f\n"),
    "upper-case": IPV6.sub(lambda match: match[0].upper(), CLEAN),
    "padded-addresses": IPV6.sub(lambda match: ip_address(match[0]).exploded, CLEAN),
    "padded-numbers": re.sub(r"(color|index|preference|weight|rule) ", r"\1 00", CLEAN),
    "comments": CLEAN.replace("\n", "\n  ! caf\xe9\n# exit\n").encode("latin-1"),
}
REFUSED = {
    "UTF-16": CLEAN.encode("utf-16"),
    "ends its lines with CR": f"! one\n{traffic_eng('  counters\n')}".replace("\n", "\r"),
    "line 3: % A comment needs a line of its own": traffic_eng("  counters ! for billing\n"),
    "line 3: % A comment starts with ! or #": traffic_eng("  // counters\n"),
    "line 3: % An IPv4 address cannot have leading zeros":
        traffic_eng("  policy color 1 endpoint 192.000.002.001\n"),
    "line 3: % The line has a character outside ASCII":
        traffic_eng("  composite max\u2013depth 3\n"),
}


def running(net):
    return lines_of(net.headend.vtysh("show running-config"))


def lines_of(config):
    return set(stripped_lines(config))


def removals(net, config):
    """What frr-reload.py would take away first."""
    report = net.headend.reload(config, "--test").partition("Lines To Add")[0]
    return {line for line in lines_of(report) if line.startswith("no ")}


@pytest.mark.parametrize("form", SAME)
def test_a_file_as_people_save_it_is_the_same_configuration(net, form):
    net.headend.configure(SAME[form])
    assert saved(net) == EVERY_COMMAND
    assert removals(net, SAME[form]) == removals(net, CLEAN)


def test_a_typed_no_break_space_is_a_space(net):
    net.headend.vtysh("configure\xa0terminal", "segment-routing", "traffic-eng",
                      "segment-list\xa0A\xa0")
    assert saved(net) == "  segment-list A\n  exit\n"


def test_a_no_break_space_inside_a_password_stays(net):
    line = "neighbor CONTROLLERS password a\xa0b"
    path = net.headend.logdir / "password.conf"
    path.write_text(f"router bgp 65000\n{line}\n")
    assert line in net.headend.execute("vtysh", "--mark", "--inputfile", str(path))


def test_a_color_in_a_route_map_needs_no_bits(net):
    route_map = "route-map PLAIN permit 1\n set extcommunity color 300 01:200 10\nexit\n"
    net.headend.configure(route_map)
    assert "set extcommunity color 00:300 01:200 00:10" in running(net)
    assert not [line for line in removals(net, route_map) if "extcommunity" in line]
    net.headend.configure("no route-map PLAIN")


@pytest.mark.parametrize("value", ["0", "02:200", "00:0", "00:4294967296", "00:1 x"])
def test_a_malformed_color_in_a_route_map_is_refused(net, value):
    with pytest.raises(AssertionError, match="A color is"):
        net.headend.configure(f"route-map BAD permit 1\n set extcommunity color {value}\n")
    assert not [line for line in running(net) if "extcommunity" in line]


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_has_its_cause_named_and_is_not_reloaded(net, cause):
    net.headend.traffic_eng("restart hold-time 30")
    for load in (net.headend.configure, net.headend.reload):
        with pytest.raises(AssertionError, match=re.escape(cause)):
            load(REFUSED[cause])
        assert saved(net) == "  restart hold-time 30\n"


def test_every_daemons_commands_survive_a_restart_and_reloads_to_nothing_and_back(net):
    config = bgp_config() + OTHER_DAEMONS + CLEAN
    net.headend.reload("!\n")
    empty = running(net)
    assert not [line for line in empty if re.search("policy|router bgp|segment-list", line)]

    net.headend.reload(config)
    full = running(net)
    assert lines_of(OTHER_DAEMONS + CLEAN) <= full
    net.headend.restart()
    assert running(net) == full
    net.headend.reload("!\n")
    assert running(net) - {"segment-routing", "traffic-eng", "exit"} <= empty


def test_a_reload_replaces_values_without_passing_through_their_defaults(net):
    changed = config = bgp_config() + OTHER_DAEMONS + CLEAN
    for old, new in (("2631", "2632"), ("constituent 125", "constituent 124"), ("250", "500"),
                     (" route-target 192.0.2.9", ""), ("200000", "300000"), ("ents 300", "ents 9"),
                     ("hold-time 30", "hold-time 40"), ("insert disable", "insert"),
                     ("liveness disable", "liveness echo"), ("label 777", "label 778")):
        changed = changed.replace(old, new)
    net.headend.reload(config)
    before = running(net)
    assert removals(net, changed) == removals(net, config)
    assert not [line for line in removals(net, config) if "format" in line]
    net.headend.reload(changed)
    assert running(net) - before == lines_of(changed) - lines_of(config)
    assert before - running(net) == lines_of(config) - lines_of(changed)


def test_debug_commands_follow_a_path_through_the_daemons(net):
    headend = net.headend
    headend.configure(DEBUGS)
    assert all(f"{name} debugging is on" in headend.vtysh("show debugging")
               for name in ("BGP SR Policy", "Zebra SR Policy"))
    with net.speaker() as speaker:
        speaker.announce(4711, wire.binding_sid(drop=True), wire.segment_list("::7"))
        for daemon in (headend.bgpd, headend.pathd, headend.zebra):
            until(lambda: re.search(r"(SR Policy|policy:).*4711", daemon.log()), daemon.name)
    expect(headend.policies, [])


def test_each_error_code_that_we_log_has_advice(net):
    with net.speaker() as speaker:
        speaker.announce(0, wire.segment_list("::7"))
        code = until(lambda: re.search(r"\[EC (\d+)\].*treated as withdrawn",
                                       net.headend.bgpd.log()))[1]
    assert "sr-policy errors" in net.headend.vtysh(f"show error {code}")

    for daemon, pattern in (("bgpd", "**/bgp_sr_*.c"), ("zebra", "srte/**/*.[ch]"),
                            ("pathd", "*/path_*.c")):
        codes = {code for path in (TREE / daemon).glob(pattern)
                 for code in re.findall(r"flog_\w+\(\s*(EC_(?!LIB)\w+)", path.read_text())}
        entries = net.headend.daemons[daemon].json("show error all json").values()
        advised = [entry for entry in entries
                   if re.search("SR Policy|binding SID|colors", entry["title"])
                   and entry["suggestion"]]
        assert len(advised) == len(codes) > 0, daemon


def test_the_support_bundle_has_our_state(net):
    headend = net.headend
    with net.speaker() as speaker:
        speaker.announce(300, wire.name("bundled"), wire.segment_list("::7"))
        until(headend.policies)
        headend.execute("/usr/lib/frr/generate_support_bundle.py", f"--log-dir={headend.logdir}",
                        f"--config={TREE}/tools/etc/frr/support_bundle_commands.conf")
    expect(headend.policies, [])
    (bundle,) = (path.read_text() for path in headend.logdir.glob("sr_policy*_support_bundle.log"))
    assert bundle.count("bundled") >= 2 and "No stream is configured" in bundle
    assert "Unknown command" not in bundle
