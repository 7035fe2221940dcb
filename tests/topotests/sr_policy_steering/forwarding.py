# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What each steered route and binding SID does: by the kernel's objects, and by zebra's stream.

Both give {(table, prefix) or binding SID: [for each class, {way: share}]}.
"""

from collections import Counter
from fractions import Fraction
from ipaddress import ip_address, ip_network

from lib.srpolicy.listener import prefix_text

PROTOCOL, CLASS_TABLES, SID_TABLE, MAIN_TABLE = "198", range(7300, 7308), 7308, 254
STEERING_SIDS = ip_network("fd73:5250::/32")
DEAD_GATEWAY = "fe80::dead"
CLASSES = range(8)
IGP, DROP = ("igp",), ("drop",)


def _mix(parts):
    """Joins (weight, {way: share}) pairs."""
    total, ways = sum(weight for weight, _ in parts), Counter()
    for weight, shares in parts:
        ways.update({way: share * Fraction(weight, total) for way, share in shares.items()})
    return dict(ways)


def _labelled(labels):
    return ("mpls", *labels) if labels else IGP


class _Kernel:
    def __init__(self, router):
        self.nexthops = {nexthop["id"]: nexthop for nexthop in router.ip_json("-N nexthop")}
        self.routes = {
            (int(route.get("table", MAIN_TABLE)), route["dst"].replace("default", default)): route
            for family, default in (("-4", "0.0.0.0/0"), ("-6", "::/0"))
            for route in router.ip_json(f"-N {family} route show table all")}
        self.labels = router.ip_json("-N -M route")

    def sid(self, route, number):
        token = route["encap"].get("nh4") or route["encap"]["nh6"]
        entry = self.routes.get((CLASS_TABLES[number], token)) or self.routes[SID_TABLE, token]
        return self.nexthop(entry["nhid"], number)

    def nexthop(self, identifier, number):
        nexthop = self.nexthops[identifier]
        if "group" in nexthop:
            return _mix([(member.get("weight", 1), self.nexthop(member["id"], number))
                         for member in nexthop["group"]
                         if self.nexthops[member["id"]].get("gateway") != DEAD_GATEWAY])
        if "blackhole" in nexthop:
            return {DROP: 1}
        encap = nexthop.get("encap", {})
        if "segs" not in encap:
            labels = encap["dst"].split("/") if encap else []
            return {_labelled([int(label) for label in labels]): 1}
        first = encap["segs"][0]
        if ip_address(first) not in STEERING_SIDS:
            return {(encap["mode"], *encap["segs"]): 1}
        route = self.routes.get((SID_TABLE, first))
        return self.sid(route, number) if route else {DROP: 1}

    def forwarding(self):
        found = {}
        for (table, destination), route in self.routes.items():
            if table in CLASS_TABLES or table == SID_TABLE:
                continue
            if self.nexthops.get(route.get("nhid"), {}).get("protocol") == PROTOCOL:
                found[table, str(ip_network(destination))] = [
                    self.nexthop(route["nhid"], number) for number in CLASSES]
            elif (route.get("protocol") == PROTOCOL
                  and route.get("encap", {}).get("action") == "End.X"):
                found[destination] = [self.sid(route, number) for number in CLASSES]
        for route in self.labels:
            if route.get("protocol") == PROTOCOL:
                found[int(route["dst"])] = [_mix([
                    (1, {_labelled([int(label) for label in hop["to"].split("/")]): 1})
                    for hop in route.get("nexthops", [route])])]
        return found


def of_kernel(router):
    try:
        return _Kernel(router).forwarding()
    except KeyError as missing:
        return f"the kernel changed while it was read: {missing}"


def _way(policy, member, next_hop, family):
    """As the schema describes it. The network's label table swaps each label for itself."""
    sid = [next_hop["service_sid"]] if "service_sid" in next_hop else []
    labels = next_hop.get("service_labels", [])
    chosen = policy["lists"][member["list"]] if member["action"] == "LIST" else {}
    inserted = list(chosen.get("path_segment", {}).values())
    if member["action"] == "DROP":
        return DROP
    if chosen.get("sids") and not labels:
        return ("encap.red" if chosen["reduced"] else "encap", *inserted, *chosen["sids"], *sid)
    if chosen.get("labels") and not sid:
        null = [{4: 0, 6: 2}[family]] if chosen.get(f"ipv{family}_explicit_null") else []
        return _labelled(chosen["labels"] + inserted + (labels or null))
    return ("encap", *sid) if sid else _labelled(labels)


def of_stream(tables):
    policies = {str(policy["key"]): policy for policy in tables["policies"]}
    groups = {group["id"]: group["next_hops"] for group in tables["groups"]}

    def ways(next_hop, family, number):
        policy = policies[str(next_hop["policy"])] if "policy" in next_hop else None
        members = (policy["spreads"][policy["class_array"][number]]["members"] if policy
                   else [{"action": "IGP", "weight": 1}])
        return _mix([(member["weight"], {_way(policy, member, next_hop, family): 1})
                     for member in members])

    found = {}
    for route in tables["routes"]:
        prefix = prefix_text(route["key"]["prefix"])
        found[route["key"]["table"], prefix] = [
            _mix([(next_hop["weight"], ways(next_hop, ip_network(prefix).version, number))
                  for next_hop in groups[route["group"]]]) for number in CLASSES]
    for binding in tables["bindings"]:
        (kind, sid), = binding["sid"].items()
        # The tests' binding labels have one entry of the label table, without classes.
        found[sid] = [ways(binding, None, number)
                      for number in ([0] if kind == "label" else CLASSES)]
    return found
