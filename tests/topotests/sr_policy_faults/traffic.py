# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Traffic that goes on while a test does something."""

import threading
from collections import Counter
from contextlib import contextmanager

from lib.srpolicy.poll import until
from lib.srpolicy.probe import CLASSES


@contextmanager
def watching(probe, targets, pause=0.1, **options):
    """Yields a Counter of (class, path, segment, ...), from before the block until after it."""
    seen, stop, rounds = Counter(), threading.Event(), []

    def send():
        while not stop.wait(pause):
            for target in targets:
                for number, trace in enumerate(probe.classes(target, **options)):
                    seen[(number, trace.path, *trace.segments)] += 1
            rounds.append(None)

    def wait_for_a_round():
        before = len(rounds)
        until(lambda: len(rounds) > before + 1, "traffic")

    thread = threading.Thread(target=send)
    thread.start()
    try:
        wait_for_a_round()
        yield seen
        wait_for_a_round()
    finally:
        stop.set()
        thread.join()


def ways(*arrays):
    """All that packets may do under these class arrays."""
    return {(number, *array.get(number, ("igp",))) for array in arrays for number in CLASSES}
