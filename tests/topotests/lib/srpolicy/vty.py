# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A client of one daemon's vty socket: vtysh costs half a second a call under emulation."""

import json
import socket

from .poll import TIMEOUT

END_OF_REPLY = b"\0\0\0"


class Refused(AssertionError):
    """The daemon did not accept a command."""

    def __init__(self, line, status, answer):
        super().__init__(f"'{line}' gave status {status}: {answer}")
        self.answer = answer


class Vty:
    def __init__(self, path):
        self.path = path
        self._socket = None

    def connect(self):
        """Whether the daemon listens."""
        self.close()
        candidate = socket.socket(socket.AF_UNIX)
        if candidate.connect_ex(self.path):
            candidate.close()
            return False
        candidate.settimeout(5 * TIMEOUT)
        self._socket = candidate
        self.command("enable")
        return True

    def close(self):
        if self._socket:
            self._socket.close()
        self._socket = None

    def begin(self, line):
        """For a command that goes on: returns its first output, and leaves the rest unread."""
        self._socket.sendall(line.encode() + b"\0")
        return self._socket.recv(4096).decode()

    def command(self, line):
        assert self._socket, f"{self.path} is not connected"
        self._socket.sendall(line.encode() + b"\0")
        reply = bytearray()
        while reply[-4:-1] != END_OF_REPLY:
            data = self._socket.recv(1 << 20)
            assert data, f"the daemon at {self.path} died during '{line}'"
            reply += data
        output = reply[:-4].decode()
        if reply[-1]:
            raise Refused(line, reply[-1], output)
        return output

    def json(self, line):
        return json.loads(self.command(line))

    def configure(self, text):
        """Enters the lines as an operator would, and raises Refused at the first bad one."""
        self.command("configure terminal")
        try:
            lines = filter(None, map(str.strip, text.splitlines()))
            return "".join(self.command(line) for line in lines if not line.startswith("!"))
        finally:
            self.command("end")
