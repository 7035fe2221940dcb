# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The networks that tests share, on FRR's Topogen. plan.py has the picture."""

import os
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from unittest import mock

from lib import topotest
from lib.topogen import Topogen
from munet.config import ConfigOptionsProxy

from . import kernel, plan
from .namespace import Namespace
from .plan import ACCESS, CONTROL, EGRESS, IGP, TRANSITS
from .poll import expect
from .probe import Probe
from .router import DAEMONS, Router
from .speaker import Speaker

FAMILIES = ("ipv4 unicast", "ipv6 unicast", "ipv4 sr-policy", "ipv6 sr-policy")
EVERYWHERE = ("0.0.0.0/0", "::/0")
HEADEND_SIDE = (f"{plan.HEADEND_ADDRESS}/128", f"{ACCESS.ipv4(0)}/24", f"{ACCESS.ipv6(0)}/64")
SERVICE_TABLE = 10
# End rewrites a packet in place, also the probe's clone of it. This write makes it a copy first.
COPY_PACKETS = """table ip6 probe {
    chain unshare { type filter hook prerouting priority raw; @nh,0,4 set 6; }
}
"""


def bgp_config(peers=(2, 3), families=FAMILIES):
    """The headend's BGP, with these hosts of the control link in the iBGP group CONTROLLERS."""
    return "\n".join([
        f"router bgp {plan.ASN}",
        f" bgp router-id {plan.HEADEND_ID}",
        " neighbor CONTROLLERS peer-group",
        f" neighbor CONTROLLERS remote-as {plan.ASN}",
        " neighbor CONTROLLERS passive",
        " neighbor CONTROLLERS capability extended-nexthop",
        *(f" neighbor {CONTROL.ipv6(host)} peer-group CONTROLLERS" for host in peers),
        *(f" address-family {family}\n  neighbor CONTROLLERS activate\n exit-address-family"
          for family in families),
        "exit\n"])


UNDERLAY_CONFIG = "\n".join([
    # Else zebra keeps the unused nexthops of unsteered routes for three minutes.
    "zebra nexthop-group keep 1",
    *(transit.route for transit in TRANSITS),
    f"ipv6 route {plan.ENDPOINT_PREFIXES[0]} {IGP.near.ipv6(2)}",
    f"ip route {plan.ENDPOINT_PREFIXES[1]} {IGP.near.ipv4(2)}",
    *(transit.lsp for transit in TRANSITS),
    f"""\
segment-routing
 srv6
  encapsulation
   source-address {plan.HEADEND_ADDRESS}
  exit
  locators
   locator main
    prefix {plan.HEADEND_LOCATOR} block-len 32 node-len 16 func-bits 16
   exit
  exit
 exit
exit
"""])


def run_without_pytest(name, rundir):
    """Topogen takes its options and its folder from pytest: this stands in, for a script."""
    config = SimpleNamespace(option=SimpleNamespace(rundir=rundir), getoption=lambda _: None)
    topotest.g_pytest_config = ConfigOptionsProxy(config)
    os.environ["PYTEST_CURRENT_TEST"] = f"{name}.py"


def _kernel_defaults():
    """Leaves out Topogen's sysctls: users do not have them, and they take a minute in QEMU."""
    return mock.patch.multiple(topotest, fix_host_limits=mock.Mock(), fix_netns_limits=mock.Mock())


class Network:
    """A headend, and a namespace for its peers. It works on any kernel.

    Use it in a with statement, whose end fails if a daemon crashed or leaked. To add nodes,
    extend build().
    """

    def __init__(self, config=None, daemons=DAEMONS):
        self.config = bgp_config() if config is None else config
        self.daemons = daemons
        self.routers = []
        self._cleanup = ExitStack()

    def __enter__(self):
        with self._cleanup:
            with _kernel_defaults():
                self.topogen = Topogen(None, type(self).__name__)
            self._cleanup.callback(self.topogen.net.stop)
            self.build()
            self.headend.start(self.config)
            self._cleanup = self._cleanup.pop_all()
        return self

    def __exit__(self, *error):
        self._cleanup.__exit__(*error)

    def build(self):
        self.headend = self.add_router("headend", self.daemons)
        self.controller = self.add_namespace("controller")
        self.link(self.headend, self.controller, CONTROL, plan.PEERS)

    def add_namespace(self, name):
        namespace = Namespace(name)
        self._cleanup.callback(namespace.delete)
        return namespace

    def add_router(self, name, daemons=DAEMONS):
        """Another FRR router, for the caller to link and start."""
        with _kernel_defaults():
            router = Router(self.topogen.add_router(name), daemons)
        self.routers.append(router)
        self._cleanup.callback(router.delete)
        for daemon in router.daemons.values():
            self._cleanup.callback(daemon.stop)
        return router

    @staticmethod
    def link(near, far, subnet, far_hosts=(2,)):
        def setup(device, hosts):
            return f"link set dev lo up\nlink set dev {device} up\n" + "".join(
                f"address add {subnet.ipv4(host)}/24 dev {device}\n"
                f"address add {subnet.ipv6(host)}/64 dev {device}\n" for host in hosts)

        near.ip(f"link add name {far.name} type veth peer name {near.name} netns {far.name}\n"
                + setup(far.name, [1]))
        far.ip(setup(near.name, far_hosts))

    def speaker(self, host=2, ipv4=False, **options):
        """A Speaker on the control link, not yet connected; its identifier is its IPv4 address."""
        address = CONTROL.ipv4 if ipv4 else CONTROL.ipv6
        options.setdefault("router_id", CONTROL.ipv4(host))
        speaker = Speaker(self.controller, address(host), address(1), **options)
        self._cleanup.callback(speaker.close)
        return speaker

    @contextmanager
    def route_map(self, action):
        """The headend applies it to the unicast routes that arrive meanwhile."""
        def attach(word):
            return f"router bgp {plan.ASN}\n" + "".join(
                f"address-family {family}\n{word} neighbor CONTROLLERS route-map IN in\nexit\n"
                for family in FAMILIES[:2]) + "exit\n"

        self.headend.bgpd.configure(f"route-map IN permit 10\n{action}\nexit\n" + attach(""))
        try:
            yield
        finally:
            self.headend.bgpd.configure(attach("no") + "no route-map IN")

    def check(self):
        """Fails if a daemon has died."""
        for router in self.routers:
            router.check()


def routes(prefixes, subnet, host, device):
    return "".join(
        f"route add {prefix} via {subnet.ipv6(host) if ':' in prefix else subnet.ipv4(host)} "
        f"dev {device}\n" for prefix in prefixes)


def _local(prefixes):
    return "".join(f"route add local {prefix} dev lo\n" for prefix in prefixes)


class PacketNetwork(Network):
    """The whole network of plan.py, with a Probe. It needs SRv6, MPLS and VRFs."""

    def __init__(self, config=None, daemons=DAEMONS):
        super().__init__(config, daemons)
        self.config = UNDERLAY_CONFIG + self.config
        self._cut, self._unrouted = set(), set()

    def build(self):
        super().build()
        self.source, self.endpoint, self.sink = map(self.add_namespace,
                                                    ("source", "endpoint", "sink"))
        self.transits = {transit.name: self.add_namespace(transit.name) for transit in TRANSITS}
        for node in (self.headend, self.endpoint, *self.transits.values()):
            node.sysctl({"ipv4/ip_forward": 1, "ipv6/conf/all/forwarding": 1,
                         "ipv6/conf/all/seg6_enabled": 1, "ipv6/conf/default/seg6_enabled": 1,
                         "mpls/platform_labels": 100000})
        self.link(self.headend, self.source, ACCESS)
        self.link(self.endpoint, self.sink, EGRESS)
        for transit in TRANSITS:
            self._build_transit(transit)
        self._build_endpoint()

        self.headend.ip(f"address add {plan.HEADEND_ADDRESS}/128 dev lo")
        self.headend.sysctl({"mpls/conf/source/input": 1})
        self.source.ip(routes(EVERYWHERE, ACCESS, 1, "headend"))
        self.sink.ip(routes(EVERYWHERE, EGRESS, 1, "endpoint") + _local(plan.SERVICE_PREFIXES))
        self.probe = Probe(self.source, self.transits, self.sink)
        self._cleanup.callback(self.probe.close)

    def _build_transit(self, transit):
        node = self.transits[transit.name]
        self.link(self.headend, node, transit.near)
        self.link(node, self.endpoint, transit.far)
        node.sysctl({"mpls/conf/headend/input": 1})
        node.run("nft", "-f", "-", stdin=COPY_PACKETS)
        self.endpoint.sysctl({f"mpls/conf/{transit.name}/input": 1})
        node.ip(routes(EVERYWHERE, transit.far, 2, "endpoint")
                + routes(HEADEND_SIDE, transit.near, 1, "headend")
                + f"route add {transit.end(0)}/64 encap seg6local action End dev endpoint")
        node.ip(f"route add {transit.label} via inet {transit.far.ipv4(2)}", "-family", "mpls")

    def _build_endpoint(self):
        # Only End.DT46 takes both families under one SID, and it needs a VRF.
        decapsulate = f"encap seg6local action End.DT46 vrftable {SERVICE_TABLE} dev services"
        self.endpoint.sysctl({"vrf/strict_mode": 1, "mpls/conf/lo/input": 1})
        self.endpoint.ip(
            f"link add name services up type vrf table {SERVICE_TABLE}\n"
            f"route add {plan.endpoint_end(0)}/64 encap seg6local action End dev igp\n"
            + _local(plan.ENDPOINT_PREFIXES)
            + routes(plan.SERVICE_PREFIXES, EGRESS, 2, "sink")
            + routes(plan.SERVICE_PREFIXES, EGRESS, 2, f"sink table {SERVICE_TABLE}")
            + routes(EVERYWHERE, IGP.far, 1, "igp")
            + "".join(f"route add {transit.sid(0)}/64 {decapsulate}\n"
                      + routes([f"{transit.end(0)}/64"], transit.far, 1, transit.name)
                      for transit in TRANSITS))
        self.endpoint.ip("".join(f"route add {label} dev lo\n" for label in plan.ENDPOINT_LABELS),
                         "-family", "mpls")

    def set_link(self, transit, up, far_end=False):
        """Cuts or mends the link to a transit node. At its far end, that is a loss of carrier."""
        (self._cut.discard if up else self._cut.add)((transit, far_end))
        state = "up" if up else "down"
        if far_end:
            back = routes(HEADEND_SIDE, transit.near, 1, "headend") if up else ""
            self.transits[transit.name].ip(f"link set dev headend {state}\n{back}")
        else:
            self.headend.ip(f"link set dev {transit.name} {state}")

    @contextmanager
    def source_route(self, prefixes, encapsulation):
        """The source encapsulates its packets to these prefixes, as "ip route ... encap" says."""
        self.source.ip(routes(prefixes, ACCESS, 1, "headend")
                       .replace(" via ", f" encap {encapsulation} via "))
        try:
            yield
        finally:
            self.source.ip("\n".join(f"route del {prefix}" for prefix in prefixes))

    def set_route(self, transit, present):
        """Removes or restores the headend's route to a locator."""
        self._unrouted.discard(transit) if present else self._unrouted.add(transit)
        self.headend.mgmtd.configure(transit.route if present else f"no {transit.route}")

    def mend(self):
        """Undoes set_link() and set_route()."""
        broken = self._cut or self._unrouted
        for transit, far_end in list(self._cut):
            self.set_link(transit, True, far_end)
        for transit in list(self._unrouted):
            self.set_route(transit, True)
        if broken:
            self.settle()

    @contextmanager
    def shared(self):
        """For a folder's tests, which must leave the headend's kernel as its baseline has it."""
        with self:
            self.settle()
            self.baseline = kernel.objects(self.headend)
            yield self
            expect(self.surplus, [])

    def expect_unused(self):
        """The kernel lags, and what a test has left there would forward the next one's packets."""
        expect(self.headend.policies, [])
        expect(lambda: self.headend.ip_json("route show table all protocol bgp"), [])

    def surplus(self):
        return kernel.surplus(self.headend, self.baseline)

    def settle(self):
        """Waits until the kernel has the headend's underlay."""
        wanted = [*plan.ENDPOINT_PREFIXES, *(transit.locator for transit in TRANSITS),
                  *(f"\n{transit.label} " for transit in TRANSITS)]

        def missing():
            routes = self.headend.run("sh", "-c", "ip -4 route; ip -6 route; ip -f mpls route")
            return [item for item in wanted if item not in routes]

        expect(missing, [])
