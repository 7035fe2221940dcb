# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A headend that also reflects BGP-LS, and speakers that collect it."""

from contextlib import contextmanager

from lib.srpolicy import link_state, wire
from lib.srpolicy.network import Network, bgp_config
from lib.srpolicy.plan import ASN, CONTROL

# Hosts of the control link. All but the first have BGP-LS; UNASKED gets no candidate paths.
CONTROLLER, COLLECTOR, UNASKED, SPARES = 2, 3, 4, (5, 6, 7, 8, 9)
TAKERS = (COLLECTOR, *SPARES)
LIST = wire.segment_list("2001:db8:dead::1")

CONFIG = bgp_config(peers=(CONTROLLER,)) + f"""\
router bgp {ASN}
 coalesce-time 0
 sr-policy link-state
 sr-policy state-report interval 10
 neighbor TAKERS peer-group
 neighbor TAKERS remote-as {ASN}
 neighbor TAKERS passive
 neighbor TAKERS sr-policy link-state
 neighbor {CONTROL.ipv6(UNASKED)} remote-as {ASN}
 neighbor {CONTROL.ipv6(UNASKED)} passive
""" + "".join(f" neighbor {CONTROL.ipv6(host)} peer-group TAKERS\n" for host in TAKERS) + f"""\
 address-family link-state link-state
  neighbor TAKERS activate
  neighbor TAKERS route-reflector-client
  neighbor {CONTROL.ipv6(UNASKED)} activate
 exit-address-family
exit
"""


class Rig(Network):
    def __init__(self):
        super().__init__(CONFIG)
        self._turns = 0

    def build(self):
        super().build()
        self.headend.pathd.options = ["-M", "pathd_pcep"]

    def collector(self, host=None, **options):
        """Unless told, the host whose session ended longest ago: bgpd waits after a reset."""
        self._turns += not host
        return self.speaker(host or SPARES[self._turns % len(SPARES)],
                            families=[link_state.FAMILY], **options)

    def configure(self, *lines):
        self.headend.bgpd.configure("\n".join([f"router bgp {ASN}", *lines]))

    @contextmanager
    def policy(self, key, *lines):
        self.headend.traffic_eng("\n".join([f"policy {key}", *lines]))
        try:
            yield
        finally:
            self.headend.traffic_eng(f"no policy {key}")

    def table(self):
        return self.headend.bgpd.json("show bgp link-state link-state json").get("routes", {})
