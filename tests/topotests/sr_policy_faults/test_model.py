# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Real packets do what model.py says, after each of many random steps."""

import random
from collections import Counter

from lib.srpolicy import wire
from lib.srpolicy.plan import ENDPOINT, GOLD, SILVER, service
from lib.srpolicy.poll import expect

from .model import BGP, CONFIGURED, DROP, IGP, Model, Path

SEED, STEPS = 1, 200
COLORS, CLASSES, PREFERENCES = range(1, 6), range(3), (10, 20, 30)
ROUTES = [service(number) for number in range(3)]
# The ways of a segment list: its link, and its SID or labels.
WAYS = [way for transit in (GOLD, SILVER) for way in (
    *((transit.name, transit.sid(number)) for number in (1, 2, 3)),
    (transit.name, transit.label, 16001))]


def segment_list(way):
    kind = "mpls label" if isinstance(way[1], int) else "srv6-sid"
    return "".join([f"segment-list way{WAYS.index(way)}\n",
                    *(f"index {index} {kind} {sid}\n" for index, sid in enumerate(way[1:], 1)),
                    "exit\n"])


def toggle(members, member):
    """Returns whether it is one of them now."""
    members ^= {member}
    return member in members


class Walk:
    """Each step changes the router and the model alike."""

    def __init__(self, net, controller, seed):
        self.net, self.controller = net, controller
        self.random, self.model = random.Random(seed), Model()
        net.headend.traffic_eng("".join(map(segment_list, WAYS)))
        for prefixes in ROUTES:
            self.color_routes(prefixes)

    def finish(self):
        self.net.headend.traffic_eng("\n".join([
            *(f"no policy color {color} endpoint {ENDPOINT}" for color in COLORS),
            *(f"no segment-list way{number}" for number in range(len(WAYS))),
            "no composite max-depth"]))

    def _some(self, population, most):
        return self.random.sample(list(population), self.random.randint(1, most))

    def _path(self, color, *rank):
        """High colours, which steer first, tend to be parents."""
        if self.random.randint(0, len(COLORS) + 1) > color:
            return Path(*rank, lists={way: self.random.choice((0, 1, 1, 1, 2, 2))
                                      for way in self._some(WAYS, 2)})
        children = self._some((other for other in COLORS if other != color), 2)
        if self.random.random() < 0.4:
            return Path(*rank, weights={child: self.random.randint(1, 2) for child in children})
        classes = dict(zip(self.random.sample(CLASSES, len(children)), children))
        return Path(*rank, classes=classes,
                    drop=tuple(number for number in classes if self.random.random() < 0.4))

    def _configure(self, color, *lines):
        self.net.headend.traffic_eng(
            "\n".join([f"policy color {color} endpoint {ENDPOINT}", *lines]))

    def announce(self):
        color, slot = self.random.choice(COLORS), self.random.randint(1, 2)
        path = self._path(color, self.random.choice(PREFERENCES), BGP, slot)
        self.model.paths[color, BGP, slot] = path
        self.controller.announce(
            color, wire.preference(path.preference), wire.per_flow(path.classes, path.drop),
            *(wire.segment_list(*way[1:], weight=weight) for way, weight in path.lists.items()),
            *(wire.constituent(*entry) for entry in path.weights.items()), distinguisher=slot)

    def configure(self):
        color, preference = self.random.choice(COLORS), self.random.choice(PREFERENCES)
        if (color, CONFIGURED, preference) in self.model.paths:
            return self.remove((color, CONFIGURED, preference))
        path = self._path(color, preference, CONFIGURED, 0)
        self.model.paths[color, CONFIGURED, preference] = path
        kind = "explicit" if path.lists else "composite" if path.weights else "per-flow"
        self._configure(
            color, f"candidate-path preference {preference} name p{preference} {kind}",
            *(f"segment-list way{WAYS.index(way)} weight {weight}"
              for way, weight in path.lists.items()),
            *(f"constituent color {child} weight {weight}"
              for child, weight in path.weights.items()),
            *(f"forwarding-class {number} color {child}"
              + " drop-upon-invalid" * (number in path.drop)
              for number, child in path.classes.items()))

    def remove(self, key=None):
        if not self.model.paths:
            return self.announce()
        color, origin, slot = key or self.random.choice(sorted(self.model.paths))
        del self.model.paths[color, origin, slot]
        if origin == BGP:
            self.controller.withdraw(color, distinguisher=slot)
        else:
            self._configure(color, f"no candidate-path preference {slot}")

    def color_routes(self, prefixes=None):
        prefixes = prefixes or self.random.choice(ROUTES)
        self.model.routes[prefixes] = self._some(COLORS, 2)
        self.controller.announce_routes(prefixes, *self.model.routes[prefixes])

    def shut_down(self):
        color = min(self.model.shut_down, default=self.random.choice(COLORS))
        self._configure(color, "shutdown" if toggle(self.model.shut_down, color) else "no shutdown")

    def drop_upon_invalid(self):
        color = self.random.choice(COLORS)
        self._configure(color, "no " * (not toggle(self.model.dropping, color))
                        + "drop-upon-invalid")

    def limit_depth(self):
        self.model.max_depth = self.random.randint(1, 3)
        self.net.headend.traffic_eng(f"composite max-depth {self.model.max_depth}")

    def break_or_mend(self):
        if self.model.cut or self.model.unrouted:
            self.model.cut, self.model.unrouted = set(), set()
            return self.net.mend()
        transit = self.random.choice((GOLD, SILVER))
        if self.random.random() < 0.3:
            self.model.unrouted.add(transit.name)
            self.net.set_route(transit, False)
        else:
            self.model.cut.add(transit.name)
            self.net.set_link(transit, False, far_end=self.random.random() < 0.5)

    def step(self):
        odds = {self.announce: 8, self.configure: 2, self.remove: 4, self.color_routes: 2,
                self.shut_down: 1, self.drop_upon_invalid: 1, self.limit_depth: 1,
                self.break_or_mend: 2}
        action, = self.random.choices(list(odds), odds.values())
        action()
        return action.__name__


def selection(net):
    """Each policy's number of paths, and the preference of the one in the kernel."""
    return {policy["color"]: (len(paths), [path["preference"] for path in paths
                                           if path["active"] and policy["installed"]])
            for policy in net.headend.policies() if (paths := policy.get("candidatePaths"))}.items()


def predicted_selection(model):
    return {color: (count, [path.preference] if (path := model.active(color)) else [])
            for color, count in Counter(key[0] for key in model.paths).items()}.items()


def expect_ways(probe, target, wanted):
    """Every packet takes a way of its class, and each way has some, with more flows if need be."""
    flows = 8 * max(map(len, wanted)) - 7

    def seen():
        nonlocal flows
        traces = probe.send(target, [number << 3 for number in CLASSES], flows, quiet=0.02)
        found = [{(trace.path, *trace.segments) for trace in traces[at:at + flows]}
                 for at in range(0, len(traces), flows)]
        if found != wanted and all(map(set.issubset, found, wanted)):
            flows = min(2 * flows, 250)
        return found

    expect(seen, wanted)


def test_packets_match_the_model_after_each_of_200_random_steps(net, controller):
    walk = Walk(net, controller, SEED)
    model, history = walk.model, []
    try:
        for step in range(STEPS):
            print(step, walk.step())
            expect(lambda: selection(net), predicted_selection(model))
            history.append([[model.ways(pair, number) for number in CLASSES] for pair in ROUTES])
            for pair, wanted in zip(ROUTES, history[-1]):
                for target in pair:
                    expect_ways(net.probe, target, wanted)
    finally:
        print(model)
        walk.finish()

    # The walk is worth its time: it keeps changing the ways, and meets them all.
    assert sum(before != after for before, after in zip(history, history[1:])) > STEPS / 3
    assert {way for state in history for route in state for ways in route for way in ways} == {
        *WAYS, IGP, DROP}
