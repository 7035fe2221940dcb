# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Per-flow parents and their children into the kernel, beside "ip -batch" writing the same."""

from itertools import count

from harness import (RUNS, QuietPacketNetwork, compare, families, figure, resident, summary, timed,
                     wait_for)

NUMBERS = count()


def as_commands(net):
    """Our nexthops, groups and routes, as iproute2 prints them and can read them again."""
    def listing(*command):
        return net.headend.run("ip", *command, "protocol", "198").splitlines()

    def segments(line):
        # "segs 2 [ a b ]", first segment last
        before, _, rest = line.partition(" segs ")
        inside, _, after = rest.partition("[")[2].partition("]")
        return f"{before} segs {','.join(inside.split()[::-1])} {after}" if rest else line

    nexthops = [segments(line).replace(" scope link", "").replace(" scope host", "")
                for line in listing("nexthop", "show")]
    routes = listing("-6", "route", "show", "table", "all")
    return ([f"nexthop add {line}" for line in nexthops if " group " not in line],
            [f"nexthop add {line}" for line in nexthops if " group " in line]
            + [f"route add {line}" for line in routes])


def by_hand(net, links, leaves, rest):
    """Seconds for the same objects in an empty namespace with devices of the same names."""
    namespace = net.add_namespace(f"by-hand-{next(NUMBERS)}")
    namespace.ip("link set dev lo up\n" + "".join(
        f"link add name {link['ifname']} up type dummy\n" + "".join(
            f"address add {address['local']}/{address['prefixlen']} dev {link['ifname']}\n"
            for address in link["addr_info"]) for link in links))
    namespace.sysctl({"ipv4/nexthop_compat_mode": 0})
    return timed(lambda: (namespace.ip("\n".join(leaves), "-6"), namespace.ip("\n".join(rest))),
                 lambda: True)


def measure(net, parents):
    with net.speaker() as speaker:
        updates = families(speaker, parents)
        seconds = timed(lambda: speaker.send(updates),
                        lambda: summary(net)["installed"] == 3 * parents, 0.05)
        sizes = [resident(daemon.process) for daemon in (net.headend.pathd, net.headend.zebra)]
        commands = as_commands(net)
        links = [link for link in net.headend.ip_json("address show") if link["ifname"] != "lo"]
    wait_for(lambda: not net.headend.run("ip", "nexthop", "show", "protocol", "198"), 1)
    return seconds, sizes, by_hand(net, links, *commands), sum(map(len, commands))


def run():
    with QuietPacketNetwork() as net:
        idle = [resident(daemon.process) for daemon in (net.headend.pathd, net.headend.zebra)]
        small, large = ([*zip(*(measure(net, size) for _ in range(RUNS)))] for size in (300, 3000))
    ours = figure("3,000 parents", large[0], "s")
    compare("our time to iproute2's",
            ours / figure(f"ip -batch, the same {large[3][0]} objects", large[2], "s"), at_most=1.1)
    compare("time for ten times as many", ours / figure("300 parents", small[0], "s"), at_most=12)
    compare("memory for ten times as many",
            figure("pathd and zebra, 3,000 parents", [sum(large[1][0]) - sum(idle)], "MB", 1e-6)
            / figure("pathd and zebra, 300 parents", [sum(small[1][0]) - sum(idle)], "MB", 1e-6),
            at_most=12)


if __name__ == "__main__":
    run()
