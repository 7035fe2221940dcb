# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A peer chooses the shape of the composites' graph, and the order in which it arrives."""

import pytest
from lib.srpolicy import wire
from lib.srpolicy.poll import expect

SIZE = 60000
# Each policy's constituents. Parents come first, so that each arrival has the most ancestors.
GRAPHS = {
    "deep": lambda color: [color + 1],
    "cyclic": lambda color: [color % SIZE + 1],
    "wide": lambda color: range(1001, SIZE, 250) if color <= 1000 else [SIZE + 1],
}


@pytest.mark.parametrize("shape", GRAPHS)
def test_a_large_graph_is_taken_in_and_let_go_under_a_cap(network, shape):
    headend = network.headend

    def policies():
        return headend.pathd.json("show sr-te policy summary json")["policies"]

    with headend.pathd.capped(megabytes=256, seconds=100):
        with network.speaker() as controller:
            controller.send(*(
                controller.policy_update(color, *map(wire.constituent, GRAPHS[shape](color)))
                for color in range(1, SIZE + 1)))
            expect(policies, SIZE)
        expect(policies, 0)
