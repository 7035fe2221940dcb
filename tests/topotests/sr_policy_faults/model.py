# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Where a packet goes, by RFC 9256 and the composite draft. It knows nothing of the product."""

from collections import Counter
from dataclasses import dataclass, field

BGP, CONFIGURED = 20, 30
IGP, DROP = ("igp",), ("drop",)


@dataclass
class Path:
    preference: int
    origin: int
    discriminator: int
    # One of these three: {(link, segment, ...): weight}, {colour: weight}, {class: colour}.
    lists: dict = field(default_factory=dict)
    weights: dict = field(default_factory=dict)
    classes: dict = field(default_factory=dict)
    # The classes with the D flag.
    drop: tuple = ()

    @property
    def rank(self):
        """RFC 9256 2.9, with one originator for each origin."""
        return self.preference, self.origin, self.discriminator

    @property
    def children(self):
        return [*self.weights, *self.classes.values()]


@dataclass
class Model:
    # {(colour, origin, slot): Path}
    paths: dict = field(default_factory=dict)
    # {prefixes: colours}
    routes: dict = field(default_factory=dict)
    # Colours.
    shut_down: set = field(default_factory=set)
    dropping: set = field(default_factory=set)
    # Links that are down, and links whose locator has no route.
    cut: set = field(default_factory=set)
    unrouted: set = field(default_factory=set)
    max_depth: int = 2

    def _valid_lists(self, path):
        """RFC 9256 5.1. A label needs no route."""
        return [(link, first, *rest) for (link, first, *rest), weight in path.lists.items()
                if weight and link not in self.cut
                and (isinstance(first, int) or link not in self.unrouted)]

    def _ranked(self, color):
        paths = [path for key, path in self.paths.items()
                 if key[0] == color and color not in self.shut_down]
        return sorted(paths, key=lambda path: path.rank, reverse=True)

    def _contenders(self, color):
        """The policy's paths, best first, down to the one in use."""
        return self._ranked(color)[:self._failed[color] + 1]

    def _try_paths(self):
        """A policy moves on to its next path once none below it has still to move on."""
        self._failed = Counter()
        while failing := {color for color, _, _ in self.paths
                          if self._ranked(color)[self._failed[color]:] and not self._active(color)}:
            self._failed[next(color for color in failing if all(
                self._leads_to(other, color) for other in failing
                if self._leads_to(color, other)))] += 1

    def _leads_to(self, start, goal):
        reached = [start]
        for color in reached:
            reached += {child for path in self._contenders(color) for child in path.children
                        if child not in reached}
        return goal in reached

    def _valid_children(self, color, path):
        return [child for child in path.children if not self._leads_to(child, color)
                and self._active(child) and self._depth(child) < self.max_depth]

    def _depth(self, color):
        children = self._valid_children(color, self._active(color))
        return max((self._depth(child) + 1 for child in children), default=0)

    def _active(self, color):
        return next((path for path in self._contenders(color)[self._failed[color]:]
                     if self._valid_lists(path) or self._valid_children(color, path)), None)

    def active(self, color):
        self._try_paths()
        return self._active(color)

    def _policy_ways(self, color, number):
        path = self._active(color)
        children = self._valid_children(color, path)
        if path.classes:
            if path.classes.get(number) not in children:
                return {DROP if number in path.drop else IGP}
            children = [path.classes[number]]
        return set(self._valid_lists(path)).union(
            *(self._policy_ways(child, number) for child in children))

    def ways(self, prefixes, number):
        """All that the flows of that class to those prefixes do (RFC 9256 8.2 and 8.4.1)."""
        for color in sorted(self.routes[prefixes], reverse=True):
            if self.active(color):
                return self._policy_ways(color, number)
            if color in self.dropping - self.shut_down:
                return {DROP}
        return {IGP}
