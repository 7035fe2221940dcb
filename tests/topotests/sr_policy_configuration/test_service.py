# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""watchfrr on a router that boots slowly."""

import subprocess

from lib.srpolicy.poll import TIMEOUT, expect, until


def test_no_daemon_is_started_twice_while_the_service_starts_all(net):
    """A second mgmtd would take the first one's sockets, and no static route would be installed."""
    def attempts():
        """watchfrr has wanted to start staticd this many times, with zebra up."""
        return log.read_text().partition("zebra state -> up")[2].count("staticd: postponing")

    router = net.add_router("slow", ("zebra",))
    jobs, hold, log = (router.logdir / name for name in ("jobs", "hold", "watchfrr.log"))
    for path in (jobs, hold, log):
        path.touch()
    job = f"echo %s >>{jobs}; while [ -e {hold} ]; do sleep 0.1; done"
    watchfrr = subprocess.Popen(
        [*router.enter, "/usr/lib/frr/watchfrr", "--interval=1", f"--log=file:{log}",
         "--log-level=debug", "--loglevel=7", f"--restart={job}", "zebra", "staticd"],
        stdin=subprocess.DEVNULL)
    try:
        expect(jobs.read_text, "all\n")
        router.zebra.start()
        until(lambda: attempts() >= 2 or jobs.read_text() != "all\n", "watchfrr to miss staticd")
        assert jobs.read_text() == "all\n"
        hold.unlink()
        expect(jobs.read_text, "all\nstaticd\n")
    finally:
        hold.unlink(missing_ok=True)
        watchfrr.terminate()
        watchfrr.wait(TIMEOUT)
        router.zebra.stop()
