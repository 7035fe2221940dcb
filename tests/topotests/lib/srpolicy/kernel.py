# SPDX-License-Identifier: GPL-2.0-or-later
"""What a router's kernel holds, in a form that two moments can be compared in."""

import re

# Identifiers, timers and carrier, which differ between equal states.
VOLATILE = re.compile(r"\b(nhid|id|group|expires) \S+ ?| linkdown| dead")


def objects(router):
    """Its devices, rules, routes, nexthops that encapsulate or drop, and firewall tables."""
    text = router.run("sh", "-ec", """
        ip -brief link | cut -d' ' -f1
        ip -4 rule; ip -6 rule; ip -4 route show table all; ip -6 route show table all
        ip -family mpls route
        ip nexthop | grep -E 'seg6|blackhole' || true
        nft list tables""")
    # The kernel adds the l3mdev rule with the first VRF, and keeps it after the last.
    return sorted(VOLATILE.sub("", line).strip() for line in text.splitlines()
                  if "[l3mdev-table]" not in line)


def surplus(router, baseline):
    """What it holds now and did not hold then."""
    return [line for line in objects(router) if line not in baseline]
