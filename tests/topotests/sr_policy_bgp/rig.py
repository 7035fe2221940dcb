# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""One router between raw speakers: a headend to some paths, and a reflector of all."""

from contextlib import contextmanager
from itertools import count

from lib.srpolicy import wire
from lib.srpolicy.network import Network, bgp_config
from lib.srpolicy.plan import ASN, CONTROL, ENDPOINT, GOLD
from lib.srpolicy.poll import expect, until

# Hosts of the control link. The first two stay connected.
CONTROLLER, CLIENT, SPARES, EXTERNAL = 2, 3, (4, 5, 6, 7, 8), 9
EXTERNAL_AS = 65009
OTHER_HEADEND = "192.0.2.200"
LIST = wire.segment_list(GOLD.sid())
AFIS = ("ipv4", "ipv6")

CONFIG = bgp_config(peers=(CONTROLLER, CLIENT, *SPARES)) + f"""\
router bgp {ASN}
 coalesce-time 0
 no bgp ebgp-requires-policy
 neighbor {CONTROL.ipv6(EXTERNAL)} remote-as {EXTERNAL_AS}
 neighbor {CONTROL.ipv6(EXTERNAL)} passive
""" + "".join(f"""\
 address-family {afi} sr-policy
  neighbor CONTROLLERS route-reflector-client
  neighbor {CONTROL.ipv6(EXTERNAL)} activate
 exit-address-family
""" for afi in AFIS) + "exit\n"


def afi_of(endpoint):
    return "ipv6" if ":" in endpoint else "ipv4"


def undo(line):
    return line[3:] if line.startswith("no ") else f"no {line}"


class Rig(Network):
    def __init__(self):
        super().__init__(CONFIG)
        self._markers = count(4000000000)
        self._turn = count()

    def __enter__(self):
        super().__enter__()
        self.bgpd = self.headend.bgpd
        self.sender, self.client = self.speaker(CONTROLLER), self.speaker(CLIENT)
        return self

    def spare(self):
        """The host whose session ended longest ago: bgpd waits a while after a reset."""
        return SPARES[next(self._turn) % len(SPARES)]

    def all_paths(self, afi="ipv6"):
        routes = self.bgpd.json(f"show bgp {afi} sr-policy detail json")["routes"]
        return [path for paths in routes.values() for path in paths]

    def paths(self, color, endpoint=ENDPOINT):
        command = f"show bgp {afi_of(endpoint)} sr-policy color {color} json"
        routes = self.bgpd.json(command)["routes"]
        return [path for paths in routes.values() for path in paths if path["endpoint"] == endpoint]

    def colors(self):
        return sorted(path["color"] for path in self.all_paths())

    def candidates(self, color, endpoint=ENDPOINT):
        """What pathd holds."""
        return (self.headend.policy(color, endpoint) or {}).get("candidatePaths", [])

    def errors(self, afi="ipv6"):
        return self.bgpd.json(f"show bgp {afi} sr-policy errors json")

    def settle(self, sender=None, *receivers):
        """Waits until all that the sender has sent has had its effect, on pathd and receivers."""
        sender, color = sender or self.sender, next(self._markers)
        receivers = receivers or [self.client]
        sender.announce(color, LIST, targets=[self.router_id()] + [r.router_id for r in receivers])
        until(lambda: self.candidates(color) and all(r.path(color) for r in receivers), "a marker")
        sender.withdraw(color)
        until(lambda: not self.candidates(color) and not any(r.path(color) for r in receivers),
              "the marker to go")

    def router_id(self):
        return self.bgpd.json("show bgp ipv6 sr-policy color 1 json")["routerId"]

    def configure(self, *lines, family=None):
        self.bgpd.configure("\n".join(
            [f"router bgp {ASN}", f"address-family {family} sr-policy" if family else "", *lines]))

    @contextmanager
    def configured(self, *lines, family=None):
        self.configure(*lines, family=family)
        try:
            yield
        finally:
            self.configure(*map(undo, reversed(lines)), family=family)

    def neighbor(self, host, *options, family="ipv6"):
        return self.configured(*(f"neighbor {CONTROL.ipv6(host)} {option}" for option in options),
                               family=family)

    def prepare(self):
        for speaker in (self.sender, self.client):
            if not speaker.established:
                speaker.connect()
            speaker.updates.clear()
            speaker.refreshes.clear()
        for afi in AFIS:
            self.bgpd.command(f"clear bgp {afi} sr-policy errors")

    def tidy(self):
        self.check()
        for afi in AFIS:
            for path in self.all_paths(afi):
                for speaker in (self.sender, self.client):
                    if speaker.established and path["peerId"] == speaker.address:
                        speaker.withdraw(path["color"], path["endpoint"], path["distinguisher"])
            expect(lambda afi=afi: self.all_paths(afi), [])
        expect(self.headend.policies, [])
        until(lambda: not self.client.established or not self.client.paths, "the withdrawals")
