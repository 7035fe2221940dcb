# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The example listener to zebra's stream, on a router's loopback."""

import json
import signal
from collections import Counter
from contextlib import contextmanager

from .poll import expect

COMMAND = "zebra sr-policy stream address 127.0.0.1"
KEYS = {"policy": "key", "binding": "sid", "group": "id", "route": "key"}


def _identity(kind, key):
    return kind, json.dumps(key)


def _named(kind, body):
    if kind == "route":
        return [_identity("group", body["group"])]
    users = body["next_hops"] if kind == "group" else [body] if kind == "binding" else []
    return [_identity("policy", user["policy"]) for user in users if "policy" in user]


def check_order(messages):
    """Fails unless each object comes before those that name it, and goes after them."""
    held, holders = {}, Counter()
    for message in messages:
        (name, body), = message.items()
        kind = name.removesuffix("_delete")
        if name == "replay_start":
            held, holders = {}, Counter()
        elif name in KEYS:
            identity, named = _identity(kind, body[KEYS[kind]]), _named(kind, body)
            assert all(other in held for other in named), f"{message} names what is not there"
            holders.subtract(held.get(identity, []))
            holders.update(named)
            held[identity] = named
        elif kind in KEYS:
            identity = _identity(kind, body)
            assert identity in held and not holders[identity], f"{message} is out of order"
            holders.subtract(held.pop(identity))


class Listener:
    """In a with statement it runs, and zebra is configured for it. Its end checks the order."""

    def __init__(self, router):
        self.router, self.process = router, None
        self._state, self._log = router.logdir / "stream.json", router.logdir / "stream.log"

    def __enter__(self):
        self._log.write_text("")
        self.start()
        self.router.zebra.configure(COMMAND)
        return self

    def __exit__(self, *error):
        self.router.zebra.configure(f"no {COMMAND}")
        self.kill()
        if not any(error):
            check_order(self.messages())

    def start(self):
        self._state.unlink(missing_ok=True)
        with self._log.open("a") as log:
            self.process = self.router.popen(
                ["/usr/lib/frr/sr_policy_listener", "-s", str(self._state)], stdout=log)

    def kill(self):
        assert self.process.poll() is None, "the listener has died"
        self.process.kill()
        self.process.wait()
        # It may have been in the middle of a line.
        with self._log.open("rb+") as log:
            log.truncate(log.read().rfind(b"\n") + 1)

    @contextmanager
    def stuck(self):
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def status(self):
        """What zebra says of the stream."""
        return self.router.zebra.json("show zebra sr-policy stream json")

    def messages(self):
        return [json.loads(line) for line in self._log.read_text().split("\n")[:-1]]

    def tables(self):
        """Its settings, and a list of the entries of each table; None before the first replay."""
        if not self._state.exists():
            return None
        return {name: table if name == "settings" else list(table.values())
                for name, table in json.loads(self._state.read_text()).items()}

    def expect(self, **tables):
        return expect(self.tables, tables)


def prefix_text(prefix):
    return f"{prefix['address']}/{prefix['length']}"
