# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Waiting for a state. The limit is generous, as the lab may be emulated and busy."""

import os
import time

TIMEOUT = int(os.environ.get("SRPOLICY_TIMEOUT", 120))


def matches(found, wanted):
    """Equality, but a wanted dict names only the keys that matter; None is an absent key."""
    if isinstance(wanted, dict):
        return isinstance(found, dict) and all(
            matches(found.get(key), value) for key, value in wanted.items())
    if isinstance(wanted, list):
        return (isinstance(found, list) and len(found) == len(wanted)
                and all(map(matches, found, wanted)))
    return found == wanted


def _poll(read, accept, what, timeout):
    deadline, pause = time.monotonic() + timeout, 0.02
    while not accept(found := read()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}\nlast found: {found!r}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.5)
    return found


def until(read, what="a condition", timeout=TIMEOUT):
    """Polls until read() is true, and returns its value."""
    return _poll(read, bool, what, timeout)


def expect(read, wanted, timeout=TIMEOUT):
    """Polls until read() matches, and returns its value."""
    return _poll(read, lambda found: matches(found, wanted), repr(wanted), timeout)
