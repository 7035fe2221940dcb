# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""100,000 candidate paths reflected: to 10 clients beside GoBGP, and to 100 headends by target."""

from contextlib import ExitStack, suppress
from socket import MSG_WAITALL

from harness import RUNS, QuietNetwork, compare, explicit_paths, figure, timed
from ingest import GOBGP_HOST, OPTIONS, PATHS
from lib.srpolicy.gobgp import GoBgp
from lib.srpolicy.network import bgp_config
from lib.srpolicy.plan import CONTROL
from lib.srpolicy.speaker import UPDATE, Speaker

FIRST_CLIENT = 100
# In each path's list, and nowhere else in an UPDATE.
MARK = bytes.fromhex("20010db8000e")


class Client(Speaker):
    """Counts paths without decoding them, so that the reflector is what is measured."""

    received = 0

    def _read(self):
        with suppress(OSError):
            self._count()

    def _count(self):
        while not self.established:
            header = self._socket.recv(19, MSG_WAITALL)
            if len(header) < 19:
                return
            length = int.from_bytes(header[16:18]) - 19
            body = self._socket.recv(length, MSG_WAITALL) if length else b""
            if header[18] != UPDATE:
                self._handle(header[18], body)
        tail = b""
        while data := self._socket.recv(1 << 20):
            self.received += (tail + data).count(MARK)
            tail = data[1 - len(MARK):]


def measure(net, reflector_host, hosts, targeted=False):
    def speaker(kind, host):
        addresses = CONTROL.ipv6(host), CONTROL.ipv6(reflector_host), CONTROL.ipv4(host)
        return stack.enter_context(kind(net.controller, *addresses, **OPTIONS))

    net.controller.ip("".join(f"address add {CONTROL.ipv6(n)}/64 dev headend\n" for n in hosts))
    with ExitStack() as stack:
        clients, source = [speaker(Client, host) for host in hosts], speaker(Speaker, 2)
        share = PATHS // len(hosts)
        updates = b"".join(
            explicit_paths(source, share, 1 + n * share, targets=[CONTROL.ipv4(host)])
            for n, host in enumerate(hosts))
        wanted = share if targeted else PATHS
        seconds = timed(lambda: source.send(updates),
                        lambda: all(client.received >= wanted for client in clients))
        assert all(client.received == wanted for client in clients)
        return seconds


def ours(count, targeted=False):
    hosts = range(FIRST_CLIENT, FIRST_CLIENT + count)
    config = (bgp_config(peers=(2, *hosts)) + "router bgp 65000\n coalesce-time 0\n"
              " address-family ipv6 sr-policy\n  neighbor CONTROLLERS route-reflector-client\n"
              + "  neighbor CONTROLLERS targeted-only\n" * targeted)
    with QuietNetwork(config, daemons=("mgmtd", "zebra", "bgpd")) as net:
        return measure(net, 1, hosts, targeted)


def gobgp(count):
    hosts = range(FIRST_CLIENT, FIRST_CLIENT + count)
    with QuietNetwork("", daemons=("mgmtd",)) as net, GoBgp(
            net, GOBGP_HOST, [CONTROL.ipv6(2)], [*map(CONTROL.ipv6, hosts)], ["ipv6-srpolicy"]):
        return measure(net, GOBGP_HOST, hosts)


def run():
    our_times, its_times = zip(*((ours(10), gobgp(10)) for _ in range(RUNS)))
    compare("times as fast", figure("GoBGP, all to 10 clients", its_times, "s")
            / figure("bgpd, all to 10 clients", our_times, "s"), 3)
    for count in (10, 100):
        figure(f"bgpd, each to its own of {count} headends",
               [ours(count, targeted=True) for _ in range(RUNS)], "s")


if __name__ == "__main__":
    run()
