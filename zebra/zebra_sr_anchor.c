// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the anchor, a veth pair that holds our SRv6 nexthops whatever the links do.
 */

#include <zebra.h>

#include <fcntl.h>
#include <linux/rtnetlink.h>
#include <linux/veth.h>

#include "lib/privs.h"

#include "zebra/zebra_sr_anchor.h"
#include "zebra/zebra_sr_ledger.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_netlink.h"

extern struct zebra_privs_t zserv_privs;

#define ANCHOR_MTU 65535
/* 127.73.0.1, which zebra neither redistributes nor takes for a router id. */
#define PEER_ADDRESS 0x7f490001

#define FLOW_LABEL_SYSCTL "ipv6/seg6_flowlabel"
/* The alias outlives zebra, and tells the next one what to undo. */
#define ALIAS_PLAIN	 "FRR SR Policy"
#define ALIAS_FLOW_LABEL "FRR SR Policy, which set seg6_flowlabel"

/* Without ARP a frame goes to its sender's address, so both ends have this one. */
static const uint8_t anchor_mac[ETH_ALEN] = { 0x02, 0x73, 0x52, 0x50, 0x00, 0x01 };

const struct in6_addr zsr_anchor_gate = { .s6_addr = { 0xfe, 0x80, [15] = 1 } };

static ifindex_t anchor_ifindex;
/* What the alias says, in case somebody deletes the device. */
static bool flow_label_ours;

struct link {
	/* 0 if there is no such link. */
	ifindex_t ifindex;
	bool ours, up, set_flow_label;
};

/* -1 if there is no such setting. */
static long sysctl_get(const char *name)
{
	char path[PATH_MAX], text[16] = {};
	ssize_t length;
	int fd;

	snprintf(path, sizeof(path), "/proc/sys/net/%s", name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return -1;

	length = read(fd, text, sizeof(text) - 1);
	close(fd);
	return length > 0 ? strtol(text, NULL, 10) : -1;
}

static void sysctl_set(const char *name, int value)
{
	char path[PATH_MAX], digit = (char)('0' + value);

	if (sysctl_get(name) == value)
		return;

	snprintf(path, sizeof(path), "/proc/sys/net/%s", name);
	frr_with_privs (&zserv_privs) {
		int fd = open(path, O_WRONLY | O_CLOEXEC);

		if (fd < 0 || write(fd, &digit, 1) != 1)
			zsr_debug("cannot set %s: %s", path, safe_strerror(errno));
		if (fd >= 0)
			close(fd);
	}
}

static void read_link(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *attrs[IFLA_IFALIAS + 1];
	const struct ifinfomsg *header = zsr_reply_parse(reply, sizeof(*header), attrs,
							 IFLA_IFALIAS);
	char alias[sizeof(ALIAS_FLOW_LABEL)];
	struct link *link = arg;
	uint8_t mac[ETH_ALEN];

	if (!header)
		return;

	link->ifindex = header->ifi_index;
	link->up = CHECK_FLAG(header->ifi_flags, IFF_UP);
	link->ours = zsr_attr_get(attrs[IFLA_ADDRESS], mac, sizeof(mac)) &&
		     !memcmp(mac, anchor_mac, sizeof(mac));
	link->set_flow_label = zsr_attr_get(attrs[IFLA_IFALIAS], alias, sizeof(alias)) &&
			       !memcmp(alias, ALIAS_FLOW_LABEL, sizeof(alias));
}

static struct link link_get(const char *name)
{
	struct zsr_request request;
	struct link link = {};

	zsr_request_init(&request, RTM_GETLINK, 0, sizeof(struct ifinfomsg));
	zsr_attr_text(&request, IFLA_IFNAME, name);
	request.read = read_link;
	request.arg = &link;
	zsr_request_send(&request, NULL);
	return link;
}

static void put_end(struct zsr_request *request, const char *name)
{
	zsr_attr_text(request, IFLA_IFNAME, name);
	zsr_attr(request, IFLA_ADDRESS, anchor_mac, sizeof(anchor_mac));
	zsr_attr32(request, IFLA_MTU, ANCHOR_MTU);
}

static bool create(void)
{
	struct rtattr *info, *data, *peer;
	const struct ifinfomsg blank = {};
	struct zsr_request request;

	zsr_request_init(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, sizeof(blank));
	put_end(&request, ZSR_ANCHOR);
	info = zsr_nest(&request, IFLA_LINKINFO);
	zsr_attr_text(&request, IFLA_INFO_KIND, "veth");
	data = zsr_nest(&request, IFLA_INFO_DATA);
	peer = (struct rtattr *)((uint8_t *)&request + NLMSG_ALIGN(request.n.nlmsg_len));
	zsr_attr(&request, VETH_INFO_PEER, &blank, sizeof(blank));
	put_end(&request, ZSR_ANCHOR_PEER);
	nl_attr_nest_end(&request.n, peer);
	nl_attr_nest_end(&request.n, data);
	nl_attr_nest_end(&request.n, info);
	return !zsr_request_send(&request, "the veth pair " ZSR_ANCHOR);
}

static bool link_up(const struct link *link, bool set_flow_label)
{
	struct zsr_request request;
	struct ifinfomsg *header = zsr_request_init(&request, RTM_NEWLINK, 0, sizeof(*header));

	header->ifi_index = link->ifindex;
	header->ifi_flags = IFF_UP | IFF_NOARP;
	header->ifi_change = IFF_UP | IFF_NOARP | IFF_MULTICAST;
	zsr_attr_text(&request, IFLA_IFALIAS, set_flow_label ? ALIAS_FLOW_LABEL : ALIAS_PLAIN);
	return !zsr_request_send(&request, "to bring up " ZSR_ANCHOR);
}

/* Even loose reverse path filtering drops all that comes in by a device without an address. */
static void add_peer_address(const struct link *peer)
{
	struct zsr_request request;
	struct ifaddrmsg *header = zsr_request_init(&request, RTM_NEWADDR,
						    NLM_F_CREATE | NLM_F_EXCL, sizeof(*header));

	header->ifa_family = AF_INET;
	header->ifa_prefixlen = IPV4_MAX_BITLEN;
	header->ifa_scope = RT_SCOPE_HOST;
	header->ifa_index = peer->ifindex;
	zsr_attr32(&request, IFA_LOCAL, htonl(PEER_ADDRESS));
	zsr_request_send(&request, NULL);
}

static void configure(const struct link *peer)
{
	/* The higher of the two settings counts, and 2 is the loose one. */
	bool filtered = sysctl_get("ipv4/conf/all/rp_filter") > 0;

	sysctl_set("ipv6/conf/" ZSR_ANCHOR "/addr_gen_mode", 1);
	sysctl_set("ipv6/conf/" ZSR_ANCHOR "/disable_ipv6", 0);
	sysctl_set("ipv6/conf/" ZSR_ANCHOR_PEER "/addr_gen_mode", 1);
	sysctl_set("ipv6/conf/" ZSR_ANCHOR_PEER "/disable_ipv6", 0);
	sysctl_set("ipv4/conf/" ZSR_ANCHOR_PEER "/forwarding", 1);
	sysctl_set("ipv4/conf/" ZSR_ANCHOR_PEER "/accept_local", 1);
	sysctl_set("ipv4/conf/" ZSR_ANCHOR_PEER "/rp_filter", filtered ? 2 : 0);
	if (!sysctl_get("mpls/conf/" ZSR_ANCHOR_PEER "/input"))
		sysctl_set("mpls/conf/" ZSR_ANCHOR_PEER "/input", 1);
	if (filtered)
		add_peer_address(peer);
}

bool zsr_anchor_ensure(void)
{
	struct link anchor = link_get(ZSR_ANCHOR), peer;

	if (!anchor.ifindex) {
		zsr_ledger_lose_anchored();
		if (!create())
			return false;
		anchor = link_get(ZSR_ANCHOR);
	}

	peer = link_get(ZSR_ANCHOR_PEER);
	if (!anchor.ours || !peer.ours)
		return zsr_fail("another device has the name %s",
				anchor.ours ? ZSR_ANCHOR_PEER : ZSR_ANCHOR);

	configure(&peer);
	anchor_ifindex = anchor.ifindex;
	flow_label_ours |= anchor.set_flow_label;
	if (anchor.up && peer.up)
		return true;

	/* At its default, IPv4 payloads and many IPv6 ones would have no flow label. */
	flow_label_ours |= sysctl_get(FLOW_LABEL_SYSCTL) == 0;
	zsr_ledger_lose_anchored();
	if (!link_up(&peer, false) || !link_up(&anchor, flow_label_ours))
		return false;

	if (flow_label_ours)
		sysctl_set(FLOW_LABEL_SYSCTL, 1);
	return true;
}

bool zsr_anchor_exists(void)
{
	return link_get(ZSR_ANCHOR).ours;
}

void zsr_anchor_remove(void)
{
	struct link anchor = link_get(ZSR_ANCHOR);
	struct zsr_request request;
	struct ifinfomsg *header;

	if (flow_label_ours || anchor.set_flow_label)
		sysctl_set(FLOW_LABEL_SYSCTL, 0);
	flow_label_ours = false;
	anchor_ifindex = 0;
	if (!anchor.ours)
		return;

	header = zsr_request_init(&request, RTM_DELLINK, 0, sizeof(*header));
	header->ifi_index = anchor.ifindex;
	if (zsr_request_send(&request, "to delete " ZSR_ANCHOR))
		flog_warn(EC_ZEBRA_SR_POLICY_KERNEL, "SR Policy: %s", zsr_error);
}

ifindex_t zsr_anchor_ifindex(void)
{
	return anchor_ifindex;
}
