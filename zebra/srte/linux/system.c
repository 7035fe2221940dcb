// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the kernel's settings, links and neighbors.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <fcntl.h>
#include <linux/genetlink.h>
#include <linux/neighbour.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <linux/seg6_genl.h>

#include "zebra/srte/linux/netlink.h"
#include "zebra/srte/linux/system.h"

long zsr_sysctl_get(const char *name)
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

void zsr_sysctl_set(const char *name, int digit)
{
	char path[PATH_MAX], text = (char)('0' + digit);

	if (zsr_sysctl_get(name) == digit)
		return;

	snprintf(path, sizeof(path), "/proc/sys/net/%s", name);
	frr_with_privs (&zserv_privs) {
		int fd = open(path, O_WRONLY | O_CLOEXEC);

		if (fd < 0 || write(fd, &text, 1) != 1)
			zsr_debug("cannot set %s: %s", path, safe_strerror(errno));
		if (fd >= 0)
			close(fd);
	}
}

static void read_family(struct nlmsghdr *reply, void *family)
{
	struct rtattr *attrs[CTRL_ATTR_MAX + 1];

	if (zsr_reply_parse(reply, GENL_HDRLEN, attrs, CTRL_ATTR_MAX))
		zsr_attr_get(attrs[CTRL_ATTR_FAMILY_ID], family, sizeof(uint16_t));
}

static void read_source(struct nlmsghdr *reply, void *source)
{
	struct rtattr *attrs[SEG6_ATTR_MAX + 1];

	if (zsr_reply_parse(reply, GENL_HDRLEN, attrs, SEG6_ATTR_MAX))
		zsr_attr_get(attrs[SEG6_ATTR_DST], source, sizeof(struct in6_addr));
}

/* All of its tables but "raw" have such a chain. */
static bool has_legacy_table(const char *path)
{
	bool found = false;
	FILE *file = NULL;
	char name[32];

	frr_with_privs (&zserv_privs) {
		file = fopen(path, "re");
	}
	if (!file)
		return false;

	while (fgets(name, sizeof(name), file))
		found |= !strmatch(name, "raw\n");
	fclose(file);
	return found;
}

struct zsr_system zsr_system_read(void)
{
	struct zsr_system system = {
		.platform_labels = zsr_sysctl_get("mpls/platform_labels"),
		.rp_filter = zsr_sysctl_get("ipv4/conf/all/rp_filter"),
		.nexthop_compat_mode = zsr_sysctl_get("ipv4/nexthop_compat_mode"),
		.legacy_firewall = has_legacy_table("/proc/net/ip_tables_names") ||
				   has_legacy_table("/proc/net/ip6_tables_names"),
	};
	struct zsr_request request;
	struct genlmsghdr *header;
	static uint16_t family;
	static bool asked;

	if (!asked) {
		header = zsr_request_init(&request, GENL_ID_CTRL, 0, GENL_HDRLEN);
		header->cmd = CTRL_CMD_GETFAMILY;
		zsr_attr_text(&request, CTRL_ATTR_FAMILY_NAME, SEG6_GENL_NAME);
		zsr_request_read(&request, NETLINK_GENERIC, read_family, &family);
		asked = true;
	}
	if (family) {
		header = zsr_request_init(&request, family, 0, GENL_HDRLEN);
		header->cmd = SEG6_CMD_GET_TUNSRC;
		header->version = SEG6_GENL_VERSION;
		zsr_request_read(&request, NETLINK_GENERIC, read_source, &system.source);
	}
	return system;
}

static void read_chain(struct nlmsghdr *reply, void *found)
{
	struct rtattr *attrs[NFTA_CHAIN_HOOK + 1], *hook[NFTA_HOOK_HOOKNUM + 1];
	const struct nfgenmsg *header = zsr_reply_parse(reply, sizeof(*header), attrs,
							NFTA_CHAIN_HOOK);
	const char *table;
	uint32_t number;

	if (!header || *(char **)found ||
	    (header->nfgen_family != NFPROTO_INET && header->nfgen_family != NFPROTO_IPV4 &&
	     header->nfgen_family != NFPROTO_IPV6))
		return;

	zsr_nest_parse(hook, NFTA_HOOK_HOOKNUM, attrs[NFTA_CHAIN_HOOK]);
	number = ntohl(zsr_attr_get32(hook[NFTA_HOOK_HOOKNUM]));
	table = zsr_attr_get_text(attrs[NFTA_CHAIN_TABLE]);
	if ((number == NF_INET_FORWARD || number == NF_INET_POST_ROUTING) &&
	    !(header->nfgen_family == NFPROTO_INET && strmatch(table, ZSR_NFT_TABLE)))
		*(char **)found = asprintfrr(MTYPE_TMP, "table %pSQq has a %s chain", table,
					     number == NF_INET_FORWARD ? "forward" : "postrouting");
}

void zsr_firewall_find(char *name, size_t size)
{
	struct zsr_request request;
	char *found = NULL;
	int failure;

	zsr_request_init(&request, NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETCHAIN, NLM_F_DUMP,
			 sizeof(struct nfgenmsg));
	failure = zsr_request_read(&request, NETLINK_NETFILTER, read_chain, &found);
	if (found || zsr_linux.system.legacy_firewall)
		strlcpy(name, found ? found : "iptables-legacy has tables", size);
	else if (!failure)
		name[0] = '\0';
	XFREE(MTYPE_TMP, found);
}

static void read_link(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *attrs[IFLA_LINK_NETNSID + 1], *info[IFLA_INFO_MAX + 1],
		*vrf[IFLA_VRF_MAX + 1];
	const struct ifinfomsg *header = zsr_reply_parse(reply, sizeof(*header), attrs,
							 IFLA_LINK_NETNSID);
	struct zsr_link **links = arg, *link;

	if (!header)
		return;

	link = darr_appendz(*links);
	link->ifindex = header->ifi_index;
	link->flags = header->ifi_flags;
	link->mtu = zsr_attr_get32(attrs[IFLA_MTU]);
	strlcpy(link->name, zsr_attr_get_text(attrs[IFLA_IFNAME]), sizeof(link->name));
	strlcpy(link->alias, zsr_attr_get_text(attrs[IFLA_IFALIAS]), sizeof(link->alias));
	zsr_attr_get(attrs[IFLA_ADDRESS], &link->mac, sizeof(link->mac));

	zsr_nest_parse(info, IFLA_INFO_MAX, attrs[IFLA_LINKINFO]);
	link->in_vrf = strmatch(zsr_attr_get_text(info[IFLA_INFO_SLAVE_KIND]), "vrf");
	link->master = zsr_attr_get32(attrs[IFLA_MASTER]);
	if (strmatch(zsr_attr_get_text(info[IFLA_INFO_KIND]), "vlan") && !attrs[IFLA_LINK_NETNSID])
		link->vlan_parent = zsr_attr_get32(attrs[IFLA_LINK]);
	if (strmatch(zsr_attr_get_text(info[IFLA_INFO_KIND]), "vrf")) {
		zsr_nest_parse(vrf, IFLA_VRF_MAX, info[IFLA_INFO_DATA]);
		link->vrf_table = zsr_attr_get32(vrf[IFLA_VRF_TABLE]);
	}
}

struct zsr_link zsr_link_get(const char *name, ifindex_t ifindex)
{
	struct zsr_request request;
	struct ifinfomsg *header = zsr_request_init(&request, RTM_GETLINK, 0, sizeof(*header));
	struct zsr_link *links = NULL, link = {};

	header->ifi_index = ifindex;
	if (name)
		zsr_attr_text(&request, IFLA_IFNAME, name);
	zsr_request_read(&request, NETLINK_ROUTE, read_link, &links);
	if (links)
		link = *links;
	darr_free(links);
	return link;
}

struct zsr_link *zsr_links_get(void)
{
	struct zsr_link *links = NULL;
	struct zsr_request request;

	zsr_request_init(&request, RTM_GETLINK, NLM_F_DUMP, sizeof(struct ifinfomsg));
	zsr_request_read(&request, NETLINK_ROUTE, read_link, &links);
	return links;
}

bool zsr_link_can_be_named(const struct zsr_link *link)
{
	return !strpbrk(link->name, "\"*\\");
}

bool zsr_link_takes_labels(const struct zsr_link *link)
{
	char setting[64];

	snprintf(setting, sizeof(setting), "mpls/conf/%s/input", link->name);
	return !link->in_vrf && !link->vrf_table && !CHECK_FLAG(link->flags, IFF_LOOPBACK) &&
	       !strmatch(link->name, ZSR_DEVICE_PEER) && zsr_link_can_be_named(link) &&
	       zsr_sysctl_get(setting) > 0;
}

struct neighbor {
	uint16_t state;
	struct ethaddr *mac;
};

static void read_neighbor(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *attrs[NDA_LLADDR + 1];
	const struct ndmsg *header = zsr_reply_parse(reply, sizeof(*header), attrs, NDA_LLADDR);
	struct neighbor *neighbor = arg;

	if (!header)
		return;
	neighbor->state = header->ndm_state;
	zsr_attr_get(attrs[NDA_LLADDR], neighbor->mac, sizeof(*neighbor->mac));
}

void zsr_neighbor_find(struct sr_label_way *way)
{
	struct neighbor neighbor = { .mac = &way->mac };
	struct zsr_request request;

	zsr_request_init_neighbor(&request, RTM_GETNEIGH, 0, way->ifindex, &way->gate);
	zsr_request_read(&request, NETLINK_ROUTE, read_neighbor, &neighbor);
	if (!CHECK_FLAG(neighbor.state, NUD_REACHABLE | NUD_PERMANENT | NUD_NOARP)) {
		zsr_request_init_neighbor(&request, RTM_NEWNEIGH, NLM_F_CREATE, way->ifindex,
					  &way->gate)
			->ndm_flags = NTF_USE;
		zsr_request_send(&request, NULL, NULL);
	}
	if (!CHECK_FLAG(neighbor.state, ~(NUD_INCOMPLETE | NUD_FAILED)))
		way->ifindex = 0;
}
