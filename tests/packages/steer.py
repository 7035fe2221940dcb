#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the demo with an installed FRR as its headend. usage: steer.py ROOT

That FRR is started by its service script, with its root's kernel settings and not the tests'.
"""

import subprocess
import sys
from pathlib import Path

from lib.srpolicy.gobgp import GoBgp
from lib.srpolicy.namespace import Namespace, run
from lib.srpolicy.network import run_without_pytest
from lib.srpolicy.poll import until
from sr_policy_demo.demo import DemoNetwork, demonstrate

DAEMONS = ("zebra", "mgmtd", "staticd", "bgpd", "pathd")


class InstalledRouter(Namespace):
    def __init__(self, name, root):
        super().__init__(name)
        self.root = root
        for folder in ("/dev", "/proc", "/sys", "/usr/lib/modules"):
            run("mount", "--mkdir", "--rbind", folder, root + folder)
        for folder in ("/etc/frr", "/run", "/tmp", "/var/lib/frr", "/var/tmp"):
            run("mount", "-t", "tmpfs", "tmp", root + folder)
        self.sysctl = lambda settings: None

        # What systemd does for it at boot.
        self.execute("/usr/lib/systemd/systemd-modules-load")
        self.execute("/usr/lib/systemd/systemd-sysctl", "--prefix=/net")
        self.execute("systemd-tmpfiles", "--create", "frr.conf")
        assert self.execute("sysctl", "-n", "net.mpls.platform_labels") == "1048575\n"

    def execute(self, *command, **options):
        return self.run("chroot", self.root, *command, **options)

    def vtysh(self, command):
        return self.execute("vtysh", "--command", command)

    def start(self, config):
        folder = Path(self.root, "etc/frr")
        # Emulation on a busy host can take longer than watchfrr allows for a start.
        (folder / "daemons").write_text('bgpd=yes\npathd=yes\nwatchfrr_options="-T 300"\n')
        (folder / "vtysh.conf").write_text("service integrated-vtysh-config\n")
        (folder / "frr.conf").write_text("ip forwarding\nipv6 forwarding\n" + config)
        self.popen(["chroot", self.root, "/usr/lib/frr/frrinit.sh", "start"],
                   stdin=subprocess.DEVNULL).wait()
        until(lambda: "state-report" in self.execute("vtysh", "-c", "write terminal", check=False),
              "the service to load its configuration", 300)
        self.pids = self.running()

    def running(self):
        pids = [Path(self.root, f"run/frr/{name}.pid").read_text().strip() for name in DAEMONS]
        assert self.execute("ps", "-o", "user=", *pids).split() == ["frr"] * len(DAEMONS)
        return pids


class InstalledNetwork(DemoNetwork):
    def add_router(self, name, daemons):
        if name == "headend":
            return InstalledRouter(name, sys.argv[1])
        return super().add_router(name, daemons)


def main():
    sys.stdout.reconfigure(line_buffering=True)
    run_without_pytest("packages", "/tmp/topotests")
    with InstalledNetwork() as net, GoBgp(net) as controller:
        print(net.headend.vtysh("show version").splitlines()[0])
        strays = demonstrate(net, controller)
        assert net.headend.running() == net.headend.pids, "a daemon has restarted"
        net.headend.execute("/usr/lib/frr/frrinit.sh", "stop")
    return 1 if strays else 0


if __name__ == "__main__":
    sys.exit(main())
