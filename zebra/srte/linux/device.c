// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the veth pair that holds our SRv6 nexthops whatever the links do, and the tunnel.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <linux/rtnetlink.h>
#include <linux/veth.h>

#include "zebra/srte/linux/device.h"
#include "zebra/srte/linux/netlink.h"
#include "zebra/srte/linux/system.h"

#define DEVICE_MTU 65535
/* IFLA_IPTUN_COLLECT_METADATA, which FRR's copy of the header lacks. */
#define TUNNEL_EXTERNAL 19
#define IPV6_MTU_MIN	1280U
/* For lists whose first link is unknown. */
#define TUNNEL_MTU_MAX 65000U
/* 127.73.0.1, which zebra neither redistributes nor takes for a router id. */
#define PEER_ADDRESS 0x7f490001

#define FLOW_LABEL_SYSCTL "ipv6/seg6_flowlabel"
/* The alias outlives zebra, and tells the next one what to undo. */
#define ALIAS_PLAIN	 "FRR SR Policy"
#define ALIAS_FLOW_LABEL "FRR SR Policy, which set seg6_flowlabel"

/* Without ARP a frame goes to its sender's address, so both ends have this one. */
static const uint8_t device_mac[ETH_ALEN] = { 0x02, 0x73, 0x52, 0x50, 0x00, 0x01 };

/* What the alias says, in case somebody deletes the device. */
static bool flow_label_ours;

static bool is_ours(const struct zsr_link *link)
{
	return !memcmp(&link->mac, device_mac, sizeof(device_mac));
}

static void put_end(struct zsr_request *request, const char *name)
{
	zsr_attr_text(request, IFLA_IFNAME, name);
	zsr_attr(request, IFLA_ADDRESS, device_mac, sizeof(device_mac));
	zsr_attr32(request, IFLA_MTU, DEVICE_MTU);
}

static bool create(struct zsr_error *error)
{
	struct rtattr *info, *data, *peer;
	const struct ifinfomsg blank = {};
	struct zsr_request request;

	zsr_request_init(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, sizeof(blank));
	put_end(&request, ZSR_DEVICE);
	info = zsr_nest(&request, IFLA_LINKINFO);
	zsr_attr_text(&request, IFLA_INFO_KIND, "veth");
	data = zsr_nest(&request, IFLA_INFO_DATA);
	peer = (struct rtattr *)((uint8_t *)&request + NLMSG_ALIGN(request.n.nlmsg_len));
	zsr_attr(&request, VETH_INFO_PEER, &blank, sizeof(blank));
	put_end(&request, ZSR_DEVICE_PEER);
	nl_attr_nest_end(&request.n, peer);
	nl_attr_nest_end(&request.n, data);
	nl_attr_nest_end(&request.n, info);
	return !zsr_request_send(&request, "the veth pair " ZSR_DEVICE, error);
}

static bool link_up(const struct zsr_link *link, bool set_flow_label, struct zsr_error *error)
{
	struct zsr_request request;
	struct ifinfomsg *header = zsr_request_init(&request, RTM_NEWLINK, 0, sizeof(*header));

	header->ifi_index = link->ifindex;
	header->ifi_flags = IFF_UP | IFF_NOARP;
	header->ifi_change = IFF_UP | IFF_NOARP | IFF_MULTICAST;
	zsr_attr_text(&request, IFLA_IFALIAS, set_flow_label ? ALIAS_FLOW_LABEL : ALIAS_PLAIN);
	return !zsr_request_send(&request, "to bring up our device", error);
}

/* Even loose reverse path filtering drops all that comes in by a device without an address. */
static void add_peer_address(const struct zsr_link *peer)
{
	struct zsr_request request;
	struct ifaddrmsg *header = zsr_request_init(&request, RTM_NEWADDR,
						    NLM_F_CREATE | NLM_F_EXCL, sizeof(*header));

	header->ifa_family = AF_INET;
	header->ifa_prefixlen = IPV4_MAX_BITLEN;
	header->ifa_scope = RT_SCOPE_HOST;
	header->ifa_index = peer->ifindex;
	zsr_attr32(&request, IFA_LOCAL, htonl(PEER_ADDRESS));
	zsr_request_send(&request, NULL, NULL);
}

static void configure(const struct zsr_link *peer)
{
	/* The higher of the two settings counts, and 2 is the loose one. */
	bool filtered = zsr_linux.system.rp_filter > 0;

	zsr_sysctl_set("ipv6/conf/" ZSR_DEVICE "/addr_gen_mode", 1);
	zsr_sysctl_set("ipv6/conf/" ZSR_DEVICE "/disable_ipv6", 0);
	zsr_sysctl_set("ipv6/conf/" ZSR_DEVICE_PEER "/addr_gen_mode", 1);
	zsr_sysctl_set("ipv6/conf/" ZSR_DEVICE_PEER "/disable_ipv6", 0);
	zsr_sysctl_set("ipv4/conf/" ZSR_DEVICE_PEER "/forwarding", 1);
	zsr_sysctl_set("ipv4/conf/" ZSR_DEVICE_PEER "/accept_local", 1);
	zsr_sysctl_set("ipv4/conf/" ZSR_DEVICE_PEER "/rp_filter", filtered ? 2 : 0);
	if (!zsr_sysctl_get("mpls/conf/" ZSR_DEVICE_PEER "/input"))
		zsr_sysctl_set("mpls/conf/" ZSR_DEVICE_PEER "/input", 1);
	if (filtered)
		add_peer_address(peer);
}

/* Linux never collects an entry that was "learned", and with no probes to send, it stays failed. */
static void bury_dead_gate(void)
{
	const struct ipaddr gate = zsr_address(AF_INET6, &zsr_dead_gate);
	struct zsr_request request;
	struct ndmsg *header = zsr_request_init_neighbor(&request, RTM_NEWNEIGH,
							 NLM_F_CREATE | NLM_F_REPLACE,
							 zsr_linux.ifindex, &gate);

	zsr_sysctl_set("ipv6/neigh/" ZSR_DEVICE "/mcast_solicit", 0);
	header->ndm_state = NUD_FAILED;
	header->ndm_flags = NTF_EXT_LEARNED;
	zsr_request_send(&request, NULL, NULL);
}

static bool bring_up(const struct zsr_link *device, const struct zsr_link *peer,
		     struct zsr_error *error)
{
	/* At its default, IPv4 payloads and many IPv6 ones would have no flow label. */
	flow_label_ours |= zsr_sysctl_get(FLOW_LABEL_SYSCTL) == 0;
	zsr_fib_lose_on_device();
	if (!link_up(peer, false, error) || !link_up(device, flow_label_ours, error))
		return false;

	if (flow_label_ours)
		zsr_sysctl_set(FLOW_LABEL_SYSCTL, 1);
	return true;
}

bool zsr_device_ensure(struct zsr_error *error)
{
	struct zsr_link device = zsr_link_get(ZSR_DEVICE, 0), peer;

	if (!device.ifindex) {
		zsr_fib_lose_on_device();
		if (!create(error))
			return false;
		device = zsr_link_get(ZSR_DEVICE, 0);
	}

	peer = zsr_link_get(ZSR_DEVICE_PEER, 0);
	if (!is_ours(&device) || !is_ours(&peer))
		return zsr_fail(error, "another device has the name %s",
				is_ours(&device) ? ZSR_DEVICE_PEER : ZSR_DEVICE);

	configure(&peer);
	zsr_linux.ifindex = device.ifindex;
	flow_label_ours |= strmatch(device.alias, ALIAS_FLOW_LABEL);
	if (!CHECK_FLAG(device.flags & peer.flags, IFF_UP) && !bring_up(&device, &peer, error))
		return false;

	bury_dead_gate();
	return true;
}

bool zsr_device_exists(void)
{
	const struct zsr_link device = zsr_link_get(ZSR_DEVICE, 0);

	return is_ours(&device);
}

static void link_delete(const struct zsr_link *link, struct zsr_error *error)
{
	struct zsr_request request;
	struct ifinfomsg *header = zsr_request_init(&request, RTM_DELLINK, 0, sizeof(*header));

	header->ifi_index = link->ifindex;
	zsr_request_send(&request, "to delete our device", error);
}

void zsr_device_remove(struct zsr_error *error)
{
	struct zsr_link device = zsr_link_get(ZSR_DEVICE, 0);

	if (flow_label_ours || strmatch(device.alias, ALIAS_FLOW_LABEL))
		zsr_sysctl_set(FLOW_LABEL_SYSCTL, 0);
	flow_label_ours = false;
	zsr_linux.ifindex = 0;
	if (is_ours(&device))
		link_delete(&device, error);
}

/* It is "external": each nexthop on it names its own remote end, a steering SID. */
static bool create_tunnel(struct zsr_error *error)
{
	struct zsr_request request;
	struct rtattr *info, *data;

	zsr_request_init(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL,
			 sizeof(struct ifinfomsg));
	zsr_attr_text(&request, IFLA_IFNAME, ZSR_TUNNEL);
	info = zsr_nest(&request, IFLA_LINKINFO);
	zsr_attr_text(&request, IFLA_INFO_KIND, "ip6tnl");
	data = zsr_nest(&request, IFLA_INFO_DATA);
	zsr_attr(&request, TUNNEL_EXTERNAL, NULL, 0);
	nl_attr_nest_end(&request.n, data);
	nl_attr_nest_end(&request.n, info);
	return !zsr_request_send(&request, "an external ip6tnl device for the forward hooks",
				 error);
}

bool zsr_tunnel_ensure(struct zsr_error *error)
{
	uint32_t mtu = zsr_linux.tunnel_mtu ? zsr_linux.tunnel_mtu : TUNNEL_MTU_MAX;
	struct zsr_link tunnel = zsr_link_get(ZSR_TUNNEL, 0);
	struct zsr_request request;
	struct ifinfomsg *header;

	if (!tunnel.ifindex) {
		if (!create_tunnel(error))
			return false;
		tunnel = zsr_link_get(ZSR_TUNNEL, 0);
	} else if (!strmatch(tunnel.alias, ALIAS_PLAIN)) {
		return zsr_fail(error, "another device has the name %s", ZSR_TUNNEL);
	}

	zsr_linux.tunnel_ifindex = tunnel.ifindex;
	zsr_sysctl_set("ipv6/conf/" ZSR_TUNNEL "/addr_gen_mode", 1);
	zsr_sysctl_set("ipv6/conf/" ZSR_TUNNEL "/disable_ipv6", 0);
	if (!CHECK_FLAG(tunnel.flags, IFF_UP) && !link_up(&tunnel, false, error))
		return false;

	mtu = MAX(MIN(mtu, TUNNEL_MTU_MAX), IPV6_MTU_MIN);
	if (mtu == tunnel.mtu)
		return true;

	header = zsr_request_init(&request, RTM_NEWLINK, 0, sizeof(*header));
	header->ifi_index = tunnel.ifindex;
	zsr_attr32(&request, IFLA_MTU, mtu);
	return !zsr_request_send(&request, "the MTU of " ZSR_TUNNEL, error);
}

void zsr_tunnel_stop(bool delete, struct zsr_error *error)
{
	const struct zsr_link tunnel = zsr_link_get(ZSR_TUNNEL, 0);
	struct zsr_request request;
	struct ifinfomsg *header = zsr_request_init(&request, RTM_NEWLINK, 0, sizeof(*header));

	zsr_linux.tunnel_ifindex = 0;
	if (!strmatch(tunnel.alias, ALIAS_PLAIN))
		return;

	header->ifi_index = tunnel.ifindex;
	header->ifi_change = IFF_UP;
	if (delete)
		link_delete(&tunnel, error);
	else if (CHECK_FLAG(tunnel.flags, IFF_UP))
		zsr_request_send(&request, "to set " ZSR_TUNNEL " down", error);
}
