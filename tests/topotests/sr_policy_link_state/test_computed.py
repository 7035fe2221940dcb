# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A path that pathd computes has its list and its metrics in BGP-LS."""

from lib.srpolicy import link_state, plan
from lib.srpolicy.poll import expect
from lib.srpolicy.router import Daemon
from sr_policy_origins.test_compute import Square, cost, label

from .rig import COLLECTOR, CONFIG

__test__ = link_state.AVAILABLE

IGP, HOPS = 0, 3


class Reporting(Square):
    def __init__(self):
        super().__init__("isis")
        self.config = CONFIG + self.config

    def build(self):
        super().build()
        self.headend.daemons["bgpd"] = Daemon(self.headend, "bgpd")
        self._cleanup.callback(self.headend.daemons["bgpd"].stop)
        self.controller = self.add_namespace("controller")
        self.link(self.headend, self.controller, plan.CONTROL, plan.PEERS)


def test_a_new_metric_is_sent_though_the_list_stays():
    def expect_metric(metric):
        expect(lambda: link_state.states(collector, 1), [{
            "constraints": {"flags": "", "metrics": [(IGP, "O", 0)]},
            "lists": [{"sids": [int(label("headend", "four"))], "metrics": {IGP: metric, HOPS: 2}}]
        }])

    with (Reporting() as net, net.path(),
          net.speaker(COLLECTOR, families=[link_state.FAMILY]) as collector):
        expect_metric(600)
        (found,) = link_state.states(collector, 1)[0]["lists"]
        assert found["flags"].startswith("CV") and found["segments"][0]["flags"].startswith("SV")
        net.configure("two", "interface four\n" + cost("isis", 310))
        expect_metric(610)
