# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Liveness sessions and path segment counters in the YANG operational data."""

from lib.srpolicy.plan import CONTROL, ENDPOINT
from lib.srpolicy.poll import expect


def state(daemon, top):
    return daemon.json(f"show yang operational-data /{top}").get(top, {})


def test_a_liveness_session_is_there_as_vtysh_shows_it(net):
    sids = [CONTROL.ipv6(2), ENDPOINT]
    net.headend.traffic_eng(f"""\
        segment-list L
         index 1 srv6-sid {sids[0]}
         index 2 srv6-sid {sids[1]}
        exit
        policy color 1 endpoint {ENDPOINT}
         liveness echo interval 50 multiplier 2
         candidate-path preference 1 name a explicit segment-list L""")
    expect(lambda: state(net.headend.pathd, "frr-pathd-sr-policy:liveness-sessions"),
           {"session": [{"mode": "echo", "state": "down", "interval-msec": 50, "multiplier": 2,
                         "lists": 1, "sids": sids}]})


def test_a_local_path_segment_is_there_with_its_count(net):
    net.headend.traffic_eng("path-segment local 2001:db8:e::900")
    expect(lambda: state(net.headend.zebra, "frr-zebra-sr-policy:counters"),
           {"path-segment": [{"sid": "2001:db8:e::900", "bursts": "0", "bytes": "0"}]})
