# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The addresses, SIDs and labels of the test networks.

    controller       ┌── gold ───┐
            \\        │           │
    source ── headend ── silver ── endpoint ── sink
                     │           │
                     └── igp ────┘

An interface is named for the node at its far end.
"""

from collections import namedtuple
from ipaddress import ip_network

ASN = 65000
HEADEND_ID = "192.0.2.100"
# The headend's loopback, and the source of what it encapsulates.
HEADEND_ADDRESS = "2001:db8:ff::1"
HEADEND_LOCATOR = "2001:db8:b::/48"
ENDPOINT, ENDPOINT_V4 = "2001:db8::1", "192.0.2.1"
# The endpoint also answers to the rest of these.
ENDPOINT_PREFIXES = ("2001:db8::/64", "192.0.2.0/28")
# The sink answers to all of these.
SERVICE_PREFIXES = ("10.128.0.0/9", "2001:db8:5e::/48")
# The endpoint pops these.
ENDPOINT_LABELS = range(16001, 16021)


class Subnet(namedtuple("Subnet", "number")):
    """Host 1 is the end nearer to the headend, and host 2 the other."""

    def ipv4(self, host):
        return f"10.0.{self.number}.{host}"

    def ipv6(self, host):
        return f"2001:db8:f:{self.number}::{host}"


CONTROL, ACCESS, EGRESS = Subnet(1), Subnet(2), Subnet(3)
# The controller's namespace has these hosts on its link, one for each peer.
PEERS = range(2, 10)


class Transit(namedtuple("Transit", "name block near far")):
    """A node between headend and endpoint, and the locator that is routed through it."""

    @property
    def locator(self):
        return f"2001:db8:{self.block}::/48"

    @property
    def label(self):
        """Popped by this node, towards the endpoint."""
        return 16000 + self.block

    @property
    def route(self):
        """The headend's route to the locator, as configured."""
        return f"ipv6 route {self.locator} {self.near.ipv6(2)}"

    @property
    def lsp(self):
        """The headend's route for the label, as configured."""
        return f"mpls lsp {self.label} {self.near.ipv4(2)} {self.label}"

    def sid(self, number=1):
        """An End.DT46 SID of the endpoint, reached through this node."""
        return f"2001:db8:{self.block}::{number:x}"

    def end(self, number=1):
        """An End SID of this node."""
        return f"2001:db8:{self.block}:e::{number:x}"

    def sids(self, count):
        """A list that delivers. It visits two nodes in turn, as one may not run many SIDs."""
        return [self.end(n) if n % 2 else endpoint_end(n) for n in range(1, count)] + [self.sid()]


GOLD = Transit("gold", 100, Subnet(10), Subnet(11))
SILVER = Transit("silver", 200, Subnet(20), Subnet(21))
IGP = Transit("igp", 900, Subnet(90), Subnet(91))
TRANSITS = (GOLD, SILVER, IGP)


def endpoint_end(number=1):
    """An End SID of the endpoint."""
    return f"2001:db8:e::{number:x}"


def service(number=0):
    """An IPv4 and an IPv6 prefix behind the endpoint; there are 128 such pairs."""
    return f"10.{128 + number}.0.0/16", str(ip_network(f"2001:db8:5e:{number:x}::/64"))
