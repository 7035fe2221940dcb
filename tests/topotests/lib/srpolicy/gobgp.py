# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""GoBGP as a controller or a reflector, driven over gRPC on a Unix socket."""

import importlib
import subprocess
import sys
import tempfile
from ipaddress import ip_network
from pathlib import Path

import grpc
from google.protobuf.any_pb2 import Any

from . import evpn, wire
from .namespace import run
from .plan import ASN, CONTROL, ENDPOINT, HEADEND_ID
from .poll import TIMEOUT, until

SCHEMA = Path("/usr/share/gocode/src/github.com/osrg/gobgp/api")
FAMILIES = ("ipv4-unicast", "ipv6-unicast", "ipv4-srpolicy", "ipv6-srpolicy")


def _compile_schema():
    """The modules are kept for the next run, as protoc is slow under emulation."""
    folder = Path(f"/var/tmp/gobgp-api-{(SCHEMA / 'gobgp.proto').stat().st_mtime:.0f}")
    if not folder.exists():
        new = Path(tempfile.mkdtemp(dir=folder.parent))
        run(sys.executable, "-m", "grpc_tools.protoc", f"-I{SCHEMA}", f"--python_out={new}",
            f"--grpc_python_out={new}", "gobgp.proto", "attribute.proto", "capability.proto")
        try:
            new.rename(folder)
        except OSError:
            assert folder.exists()  # another run was first
    sys.path.append(str(folder))
    return map(importlib.import_module, ("gobgp_pb2", "gobgp_pb2_grpc", "attribute_pb2"))


api, services, attributes = _compile_schema()


def _any(message):
    packed = Any()
    packed.Pack(message)
    return packed


class GoBgp:
    """Runs on a host of the control link, for a with statement. Clients are reflected to."""

    program = "gobgpd"

    def __init__(self, net, host=2, neighbors=(CONTROL.ipv6(1),), clients=(), families=FAMILIES):
        self.namespace, self.address = net.controller, CONTROL.ipv6(host)
        self.files = Path(net.topogen.logdir, f"gobgpd-{host}")
        self.config = (f'[global.config]\nas = {ASN}\nrouter-id = "{CONTROL.ipv4(host)}"\n'
                       f'local-address-list = ["{self.address}"]\n')
        for neighbor in dict.fromkeys((*neighbors, *clients)):
            self.config += f"""
                [[neighbors]]
                config = {{ neighbor-address = "{neighbor}", peer-as = {ASN} }}
                transport.config.local-address = "{self.address}"
                timers.config.connect-retry = 1
                route-reflector.config.route-reflector-client = {str(neighbor in clients).lower()}
                """ + "".join(f'[[neighbors.afi-safis]]\nconfig.afi-safi-name = "{family}"\n'
                              for family in families)

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory()
        target = f"unix://{self._folder.name}/api"
        self.files.with_suffix(".toml").write_text(self.config)
        with self.files.with_suffix(".out").open("a") as log:
            self.process = self.namespace.popen(
                [self.program, "-f", self.files.with_suffix(".toml"), "--api-hosts", target,
                 "--pprof-disable"], stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                start_new_session=True)
        until(Path(self._folder.name, "api").exists, "gobgpd to start")
        self._channel = grpc.insecure_channel(target)
        self.stub = self._stub(self._channel)
        until(self._peers, "gobgpd's configuration")
        return self

    def __exit__(self, *_):
        self._channel.close()
        self.process.terminate()
        self.process.wait()
        self._folder.cleanup()

    def _stub(self, channel):
        return services.GobgpApiStub(channel)

    def _peers(self):
        replies = self.stub.ListPeer(api.ListPeerRequest(), timeout=TIMEOUT, wait_for_ready=True)
        return {reply.peer.conf.neighbor_address: reply.peer.state for reply in replies}

    def established(self, neighbor=CONTROL.ipv6(1)):
        state = self._peers().get(neighbor)
        return bool(state) and state.session_state == api.PeerState.ESTABLISHED

    def _path(self, family, nlri, next_hop, *others):
        family, nlri = api.Family(afi=family[0], safi=family[1]), _any(nlri)
        reach = attributes.MpReachNLRIAttribute(family=family, next_hops=[next_hop], nlris=[nlri])
        return api.Path(family=family, nlri=nlri,
                        pattrs=map(_any, (attributes.OriginAttribute(), reach, *others)))

    def _policy(self, color, endpoint, distinguisher, *others):
        address = wire.packed(endpoint)
        nlri = attributes.SRPolicyNLRI(length=64 + 8 * len(address), distinguisher=distinguisher,
                                       color=color, endpoint=address)
        return self._path((wire.afi(endpoint), 73), nlri, self.address, *others)

    def _add(self, path):
        self.stub.AddPath(api.AddPathRequest(path=path), timeout=TIMEOUT)

    def _announce(self, color, tunnel, endpoint=ENDPOINT, distinguisher=1, target=HEADEND_ID):
        route_target = attributes.IPv4AddressSpecificExtended(is_transitive=True, sub_type=2,
                                                              address=target)
        self._add(self._policy(
            color, endpoint, distinguisher,
            attributes.ExtendedCommunitiesAttribute(communities=[_any(route_target)]), tunnel))

    def announce(self, color, *sub_tlvs, **options):
        """A candidate path from wire.py's sub-TLVs, which GoBGP passes on as they are."""
        self._announce(color, attributes.UnknownAttribute(
            flags=wire.OPTIONAL_TRANSITIVE, type=wire.TUNNEL_ENCAPSULATION,
            value=wire.tunnel(*sub_tlvs)), **options)

    def announce_explicit(self, color, name, sids, preference=100, **options):
        """An explicit SRv6 path in GoBGP's own encoding."""
        segments = [attributes.SegmentTypeB(flags=attributes.SegmentFlags(), sid=wire.packed(sid))
                    for sid in sids]
        sub_tlvs = (attributes.TunnelEncapSubTLVSRPreference(preference=preference),
                    attributes.TunnelEncapSubTLVSRCandidatePathName(candidate_path_name=name),
                    attributes.TunnelEncapSubTLVSRSegmentList(weight=attributes.SRWeight(weight=1),
                                                              segments=map(_any, segments)))
        self._announce(color, attributes.TunnelEncapAttribute(
            tlvs=[attributes.TunnelEncapTLV(type=15, tlvs=map(_any, sub_tlvs))]), **options)

    def withdraw(self, color, endpoint=ENDPOINT, distinguisher=1):
        path = self._policy(color, endpoint, distinguisher)
        self.stub.DeletePath(api.DeletePathRequest(family=path.family, path=path), timeout=TIMEOUT)

    def announce_routes(self, prefixes, color, next_hop=ENDPOINT):
        tag = attributes.ExtendedCommunitiesAttribute(
            communities=[_any(attributes.ColorExtended(color=color))])
        for prefix in prefixes:
            network = ip_network(prefix)
            nlri = attributes.IPAddressPrefix(prefix=str(network.network_address),
                                              prefix_len=network.prefixlen)
            self._add(self._path((wire.afi(prefix), 1), nlri, next_hop, tag))

    def announce_evpn(self, prefixes, color, sid, transpose=0, next_hop=ENDPOINT):
        """IP Prefix routes in GoBGP's own encoding. The SID's last bits may go into the label."""
        offset, label = (128 - transpose) % 128, evpn.IMPLICIT_NULL
        if transpose:
            sid, label = evpn.transposed(sid, transpose, offset)
        structure = attributes.SRv6StructureSubSubTLV(
            locator_block_length=48, locator_node_length=48, function_length=32,
            transposition_length=transpose, transposition_offset=offset)
        information = attributes.SRv6InformationSubTLV(
            sid=wire.packed(sid), flags=attributes.SRv6SIDFlags(), endpoint_behavior=evpn.END_DT46,
            sub_sub_tlvs={1: attributes.SRv6TLV(tlv=[_any(structure)])})
        service = attributes.PrefixSID(tlvs=[_any(attributes.SRv6L3ServiceTLV(
            sub_tlvs={1: attributes.SRv6TLV(tlv=[_any(information)])}))])
        tags = attributes.ExtendedCommunitiesAttribute(communities=map(_any, (
            attributes.TwoOctetAsSpecificExtended(is_transitive=True, sub_type=2,
                                                  asn=evpn.TARGET[0], local_admin=evpn.TARGET[1]),
            attributes.ColorExtended(color=color))))
        for network in map(ip_network, prefixes):
            nlri = attributes.EVPNIPPrefixRoute(
                rd=_any(attributes.RouteDistinguisherTwoOctetASN(admin=ASN, assigned=1)),
                esi=attributes.EthernetSegmentIdentifier(value=bytes(9)), label=label,
                ip_prefix=str(network.network_address), ip_prefix_len=network.prefixlen,
                gw_address="::" if network.version == 6 else "0.0.0.0")
            self._add(self._path(evpn.FAMILY, nlri, next_hop, tags, service))

    def paths(self, family=wire.IPV6_SR_POLICY):
        """The api.Path messages in its table."""
        request = api.ListPathRequest(family=api.Family(afi=family[0], safi=family[1]))
        return [path for reply in self.stub.ListPath(request, timeout=TIMEOUT)
                for path in reply.destination.paths]
