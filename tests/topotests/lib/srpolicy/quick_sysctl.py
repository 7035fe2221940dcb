# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""A pytest plugin for FRR's own topotests under emulation.

Topogen starts two processes for each of a router's sysctls, which there takes minutes. This
writes the same values itself.
"""

import os
from contextlib import suppress
from pathlib import Path


def sysctl_assure(commander, variable, value):
    namespaces = [os.open(f"/proc/{pid}/ns/net", os.O_RDONLY)
                  for pid in (getattr(commander, "pid", "self"), "self")]
    try:
        os.setns(namespaces[0], os.CLONE_NEWNET)
        with suppress(OSError):  # Topogen too goes on without a setting
            Path("/proc/sys", *variable.split(".")).write_text(str(value))
    finally:
        os.setns(namespaces[1], os.CLONE_NEWNET)
        for descriptor in namespaces:
            os.close(descriptor)


def pytest_sessionstart():
    from lib import topotest

    topotest._sysctl_assure = sysctl_assure
