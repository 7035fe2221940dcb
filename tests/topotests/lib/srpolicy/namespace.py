# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Plain network namespaces, entered by this process: a new one is slow under emulation."""

import json
import os
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path


def run(*command, stdin="", check=True):
    """The command's output, errors included."""
    done = subprocess.run(command, input=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, errors="replace")
    assert not (check and done.returncode), f"{' '.join(command)}\n{stdin}\n{done.stdout}"
    return done.stdout


class Namespace:
    def __init__(self, name, pid=None):
        """Makes a namespace, or names that of a process."""
        self.name = name
        run("ip", "netns", *(("attach", name, str(pid)) if pid else ("add", name)))
        self._descriptor = os.open(f"/run/netns/{name}", os.O_RDONLY)
        self.sysctl({f"ipv6/conf/{scope}/{key}": value for scope in ("all", "default")
                     for key, value in (("accept_dad", 0), ("keep_addr_on_down", 1))})

    def delete(self):
        os.close(self._descriptor)
        run("ip", "netns", "delete", self.name)

    @contextmanager
    def entered(self):
        """Sockets and processes that this thread makes meanwhile belong to the namespace."""
        home = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        os.setns(self._descriptor, os.CLONE_NEWNET)
        try:
            yield
        finally:
            os.setns(home, os.CLONE_NEWNET)
            os.close(home)

    def socket(self, *args):
        with self.entered():
            return socket.socket(*args)

    def run(self, *command, **options):
        with self.entered():
            return run(*command, **options)

    def popen(self, command, **options):
        with self.entered():
            return subprocess.Popen(command, **options)

    def ip(self, commands, *options):
        """Runs iproute2 commands, one to a line."""
        return self.run("ip", *options, "-batch", "-", stdin=commands + "\n")

    def ip_json(self, command):
        return json.loads(self.run("ip", "-json", *command.split()) or "[]")

    def sysctl(self, settings):
        """Keys are paths under /proc/sys/net."""
        with self.entered():
            for key, value in settings.items():
                Path("/proc/sys/net", key).write_text(str(value))
