# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""An FRR router of a Topogen network.

Its daemons are our children, so they start side by side, get as long as a slow machine needs,
and have an exit status. Their files have the names that FRR's conftest.py looks for.
"""

import os
import re
import signal
import subprocess
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from .namespace import Namespace, run
from .poll import TIMEOUT, until
from .vty import Vty

DAEMONS = ("mgmtd", "zebra", "staticd", "bgpd", "pathd")
LEAK = re.compile(r"memstats: +(.*?) *: +\d+ \*")
# What pathd's PCEP module, which is FRR's own, leaves after a session.
PCEP_MEMORY = {"PCEP module", "PCEPlib PCEP Messages", "PCEPlib Infrastructure",
               "Typed-hash bucket"}
# What stock isisd leaves once it has had a neighbor.
ISIS_MEMORY = {"ISIS MT Area Setting", "Temporary memory"}
# Stock ospfd does not free its TE database.
OSPF_MEMORY = {"Bitfield memory", "Link List", "Link Node", "Link State Database"}
# A test may preload a library before ASan's. The defaults of the rest are too slow for emulation.
ASAN_OPTIONS = ("verify_asan_link_order=0:detect_stack_use_after_return=0:quarantine_size_mb=32"
                ":malloc_context_size=8")
LSAN_OPTIONS = f"suppressions={Path(__file__).with_name('leaks.supp')}:print_suppressions=0"
OUR_MEMORY = re.compile(r"\bSR\b")


class Daemon(Vty):
    def __init__(self, router, name):
        super().__init__(f"{router.root}/run/frr/{name}.vty")
        self.router, self.name = router, name
        self.process = None
        # For every start.
        self.options = []

    def _file(self, suffix):
        return self.router.logdir / f"{self.name}.{suffix}"

    def log(self):
        return self._file("log").read_text(errors="replace")

    def spawn(self, *options, **environment):
        command = [f"/usr/lib/frr/{self.name}", "--log", f"file:{self._file('log')}",
                   "--log-level", "debug", "--command-log-always", *self.options, *options]
        environment["ASAN_OPTIONS"] = f"log_path={self._file('asan')}:{ASAN_OPTIONS}"
        environment.setdefault("LSAN_OPTIONS", LSAN_OPTIONS)
        with self._file("err").open("w") as errors:
            self.process = subprocess.Popen(
                self.router.enter + command, stdin=subprocess.DEVNULL, stdout=errors, stderr=errors,
                env=os.environ | environment, start_new_session=True)

    def wait_ready(self):
        until(lambda: self.check() or self.connect(), f"{self.name} to start", max(TIMEOUT, 120))

    def start(self, *options, **environment):
        """Starts it without configuration: see Router.start()."""
        self.spawn(*options, **environment)
        self.wait_ready()

    def check(self):
        assert not self.process or self.process.poll() is None, self._obituary()
        assert not self._asan_report(), self._asan_report()

    def _asan_report(self):
        return "".join(path.read_text(errors="replace")
                       for path in self.router.logdir.glob(f"{self.name}.asan.*"))

    def _obituary(self):
        log = self.log() if self._file("log").exists() else ""
        return (f"{self.name} ended with status {self.process.returncode}\n{log[-3000:]}\n"
                + self._file("err").read_text(errors="replace")[-3000:] + self._asan_report())

    @contextmanager
    def stalled(self):
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    @contextmanager
    def capped(self, megabytes, seconds):
        """It dies if it takes that much more memory or processor time meanwhile."""
        pid = self.process.pid
        fields = Path(f"/proc/{pid}/stat").read_text().split()
        used = (int(fields[13]) + int(fields[14])) // os.sysconf("SC_CLK_TCK") + 1
        caps = [f"--cpu={used + seconds}:", f"--as={int(fields[22]) + (megabytes << 20)}:"]
        # ASan reserves its address space at the start, and takes many times as long.
        if "libasan" in Path(f"/proc/{pid}/maps").read_text():
            caps = [f"--cpu={used + 20 * seconds}:"]
        # Its own user may set its soft limits, where root may lack CAP_SYS_RESOURCE.
        prlimit = partial(subprocess.check_call, user="frr", group="frr")
        prlimit(["prlimit", f"--pid={pid}", *caps])
        try:
            yield
        finally:
            self.check()
            prlimit(["prlimit", f"--pid={pid}", "--cpu=unlimited:", "--as=unlimited:"])

    def kill(self):
        self.check()
        self.process.kill()
        self.process.wait(TIMEOUT)
        self.process = None
        self.close()

    def stop(self):
        """Ends it, and fails if it had crashed, does not end cleanly, or leaks."""
        self.close()
        if not self.process:
            return
        try:
            self.process.terminate()
            try:
                self.process.wait(TIMEOUT)
            except subprocess.TimeoutExpired:
                self.process.send_signal(signal.SIGABRT)  # for a backtrace in the log
                self.process.wait(TIMEOUT)
            assert self.process.returncode == 0, self._obituary()
        finally:
            self.process = None
        self.check()
        leaks = set(LEAK.findall(self._file("err").read_text(errors="replace")))
        if "BGP instance" in leaks:
            # Stock bgpd leaves all of it, if it held VPN routes or is still clearing a peer.
            leaks = set(filter(OUR_MEMORY.search, leaks))
        if "PCEP module" in leaks:
            leaks -= PCEP_MEMORY
        if self.name == "isisd":
            leaks -= ISIS_MEMORY
        if self.name == "ospfd":
            leaks -= OSPF_MEMORY
        assert not leaks, f"{self.name} leaked {sorted(leaks)}"


class Router(Namespace):
    """Each daemon is an attribute, as in router.bgpd.json("show bgp summary json")."""

    def __init__(self, gear, daemons=DAEMONS):
        super().__init__(gear.name, gear.net.pid)
        self.root = f"/proc/{gear.net.pid}/root"
        self.logdir = Path(gear.gearlogdir)
        self.logdir.chmod(0o1777)
        self.enter = ["nsenter", f"--target={gear.net.pid}", "--mount", "--net", "--uts",
                      f"--wd={self.logdir}"]
        self.daemons = {name: Daemon(self, name) for name in daemons}
        vars(self).update(self.daemons)
        self.saved_config = Path(self.root, "etc/frr/frr.conf")
        Path(self.root, "etc/frr/vtysh.conf").write_text("service integrated-vtysh-config\n")
        self.saved_config.touch()
        self.execute("chown", "-R", "frr:frr", "/etc/frr", "/run/frr", "/var/lib/frr")

    def execute(self, *command, **options):
        """Like run(), but also with the router's own /etc/frr and /run/frr."""
        return run(*self.enter, *command, **options)

    def start(self, config=None):
        """Starts the daemons that are not running, with this or else the saved configuration."""
        if config is not None:
            self.saved_config.write_text(config)
        stopped = [daemon for daemon in self.daemons.values() if not daemon.process]
        # A client that misses mgmtd or zebra takes seconds to try again.
        for stage in (["mgmtd"], ["zebra"], self.daemons.keys() - {"mgmtd", "zebra"}):
            starting = [daemon for daemon in stopped if daemon.name in stage]
            for daemon in starting:
                daemon.spawn()
            for daemon in starting:
                daemon.wait_ready()
        self.execute("vtysh", "--boot")

    def restart(self, *names, kill=False):
        """Saves the configuration, and restarts these daemons, or all, with it."""
        self.vtysh("write memory")
        for name in names or reversed(self.daemons):
            self.daemons[name].kill() if kill else self.daemons[name].stop()
        self.start()

    def vtysh(self, *lines, check=True):
        return self.execute("vtysh", *(f"--command={line}" for line in lines), check=check)

    def configure(self, text):
        """Loads a file of commands through vtysh, for any daemons."""
        path = self.logdir / "commands.conf"
        path.write_bytes(os.fsencode(text))
        return self.execute("vtysh", "--inputfile", str(path))

    def reload(self, config, *options):
        """Runs frr-reload.py; the option "--test" only prints the difference."""
        path = self.logdir / "reload.conf"
        path.write_bytes(os.fsencode(config))
        return self.execute("/usr/lib/frr/frr-reload.py", "--stdout", *(options or ["--reload"]),
                            str(path))

    def traffic_eng(self, text):
        """Gives pathd commands under "segment-routing traffic-eng"."""
        return self.pathd.configure(f"segment-routing\ntraffic-eng\n{text}")

    def tracked(self, vrf="default"):
        """Each IPv6 next hop that zebra tracks, with the prefix that it resolves over, or None."""
        entries = self.zebra.json(f"show ipv6 nht vrf {vrf} json")[vrf]["ipv6"]
        # FRR 10.7 has a resolution for each client.
        return {address: entry.get("resolutions", [entry])[0].get("prefix")
                for address, entry in entries.items() if isinstance(entry, dict)}

    def policies(self):
        return self.pathd.json("show sr-te policy detail json").get("policies", [])

    def policy(self, color, endpoint=None):
        """One policy's JSON, or None."""
        return next((policy for policy in self.policies()
                     if policy["color"] == color and endpoint in (None, policy["endpoint"])), None)

    def check(self):
        for daemon in self.daemons.values():
            daemon.check()
