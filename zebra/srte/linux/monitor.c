// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: notices what others do to the kernel, and what an earlier zebra left there.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Routes and nexthops come by way of zebra's own listener, on the main thread. For links, rules,
 * neighbors and nftables we listen ourselves. What Linux sends no event for is read by a timer.
 */

#include <zebra.h>

#include <linux/netfilter/nfnetlink.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>

#include "lib/jhash.h"

#include "zebra/srte/hooks.h"
#include "zebra/srte/linux/kernel.h"
#include "zebra/srte/linux/layout.h"
#include "zebra/srte/linux/monitor.h"
#include "zebra/srte/linux/netlink.h"
#include "zebra/srte/linux/path_segment.h"
#include "zebra/srte/linux/queue.h"
#include "zebra/srte/linux/shared.h"
#include "zebra/srte/linux/system.h"

#define SYSTEM_MSEC	2000
#define CHECK_SOON_MSEC 20

static struct listener {
	int protocol;
	uint32_t groups;
	int socket;
	struct event *t_read;
} listeners[] = {
	{ NETLINK_ROUTE,
	  RTMGRP_LINK | RTMGRP_NEIGH | RTMGRP_IPV4_RULE | 1U << (RTNLGRP_IPV6_RULE - 1) |
		  1U << (RTNLGRP_MPLS_NETCONF - 1),
	  -1 },
	{ NETLINK_NETFILTER, 1U << (NFNLGRP_NFTABLES - 1), -1 },
};

static struct event *t_check, *t_system;
static bool watching, audit_due;

/* What a message of the kernel's is about. */
struct subject {
	struct zsr_fib_key key;
	enum zsr_fib_kind kind;
};

static bool parse_nexthop(struct nlmsghdr *message, struct subject *subject, bool *ours)
{
	struct rtattr *attrs[NHA_GROUP + 1];
	const struct nhmsg *header = zsr_reply_parse(message, sizeof(*header), attrs, NHA_GROUP);

	if (!header)
		return false;

	subject->key = (struct zsr_fib_key){ .id = zsr_attr_get32(attrs[NHA_ID]) };
	subject->kind = attrs[NHA_GROUP] ? ZSR_FIB_GROUP : ZSR_FIB_NEXTHOP;
	*ours = header->nh_protocol == RTPROT_SRTE;
	return subject->key.id - ZSR_FIRST_ID < 2 * ZSR_IDS;
}

static void mark_seen(struct nlmsghdr *reply, void *arg)
{
	struct subject nexthop;
	bool ours;

	if (parse_nexthop(reply, &nexthop, &ours) && ours)
		zsr_fib_seen(&nexthop.key);
}

/* The kernel deletes nexthops in silence when a link goes down. */
static void audit_nexthops(void)
{
	struct zsr_request request;

	zsr_request_init(&request, RTM_GETNEXTHOP, NLM_F_DUMP, sizeof(struct nhmsg));
	zsr_fib_lose_unseen(!zsr_request_read(&request, NETLINK_ROUTE, mark_seen, NULL));
}

static void take_loss(void *id)
{
	zsr_core.lost(*(uint32_t *)id);
}

static void damaged(uint32_t id)
{
	zsr_to_main(take_loss, &id, sizeof(id));
}

/* It changes with the MTU of any link but our own. */
static uint32_t digest_of_mtus(void)
{
	struct zsr_link *links = zsr_uses(ZSR_SHARED_TUNNEL) ? zsr_links_get() : NULL;
	uint32_t digest = 0;

	SR_EACH (link, links, darr_len(links))
		if (link->ifindex != zsr_linux.tunnel_ifindex)
			digest += jhash_2words(link->ifindex, link->mtu, 0);
	darr_free(links);
	return digest;
}

static void check(struct event *event)
{
	/* All that can make a layout unfit. */
	static struct conditions {
		size_t losses, generation, forward_hooks, compat_mode, mtus;
	} before;
	struct conditions now;

	zsr_linux.system = zsr_system_read();
	if (watching || zsr_linux.shared)
		zsr_firewall_find(zsr_linux.firewall, sizeof(zsr_linux.firewall));
	zsr_shared_check();
	zsr_path_segments_update();
	if (audit_due)
		audit_nexthops();
	audit_due = false;

	now = (struct conditions){ zsr_fib_counts.losses, zsr_linux.generation, zsr_forward_hooks(),
				   zsr_linux.system.nexthop_compat_mode, digest_of_mtus() };
	if (memcmp(&now, &before, sizeof(now)) != 0)
		zsr_layouts_check(now.mtus != before.mtus, damaged);
	before = now;
	zsr_status_send();
}

static void check_soon(bool audit)
{
	audit_due |= audit;
	zsr_later(check, CHECK_SOON_MSEC, &t_check);
}

static void read_events(struct event *event)
{
	struct listener *listener = EVENT_ARG(event);
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} start;
	ssize_t size;

	event_add_read(event->master, read_events, listener, listener->socket, &listener->t_read);
	/* That something has changed is enough, but for which link. */
	while ((size = recv(listener->socket, &start, sizeof(start), 0)) > 0 ||
	       (size && errno == ENOBUFS)) {
		uint16_t type = size == sizeof(start) ? start.header.nlmsg_type : 0;
		bool link = type == RTM_NEWLINK || type == RTM_DELLINK;

		/* A neighbor's message has its link in the same place. */
		if (type == RTM_NEWNEIGH || type == RTM_GETNEIGH ||
		    (type == RTM_DELNEIGH && start.link.ifi_index != zsr_linux.ifindex))
			continue;
		check_soon(size < 0 || (link && (zsr_uses_link(start.link.ifi_index) ||
						 start.link.ifi_index == zsr_linux.ifindex)));
	}
}

static void listen_to(struct listener *listener)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = listener->groups };
	int sock = -1;

	frr_with_privs (&zserv_privs) {
		sock = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK,
			      listener->protocol);
		if (sock >= 0 && bind(sock, (struct sockaddr *)&address, sizeof(address))) {
			close(sock);
			sock = -1;
		}
	}
	listener->socket = sock;
	if (sock >= 0)
		event_add_read(dplane_get_thread_master(), read_events, listener, sock,
			       &listener->t_read);
}

static void read_system(struct event *event)
{
	struct zsr_system system = zsr_system_read();

	if (memcmp(&system, &zsr_linux.system, sizeof(system)) != 0)
		check(NULL);
	if (!watching || !dplane_get_thread_master())
		return;

	SR_EACH (listener, listeners, array_size(listeners))
		if (listener->socket < 0)
			listen_to(listener);
	zsr_later(read_system, SYSTEM_MSEC, &t_system);
}

void zsr_monitor_check(bool keep_on)
{
	watching = keep_on;
	check(NULL);
	read_system(NULL);
	/* zebra may have yet to give the kernel its source address. */
	check_soon(false);
}

static void inherit(void *arg)
{
	const struct subject *subject = arg;

	if (!zsr_fib_has(&subject->key))
		zsr_fib_add(&subject->key, NULL, subject->kind, false);
}

/* Our own changes are filtered out, so after the start each message is somebody's meddling. */
static void lose(void *arg)
{
	const struct subject *subject = arg;

	if (zsr_fib_lose(&subject->key))
		check_soon(subject->kind != ZSR_FIB_ROUTE);
}

static atomic_bool flush_due;

static void flush_route_cache(void *unused)
{
	flush_due = false;
	if (zsr_uses(ZSR_SHARED_DEVICE))
		zsr_kernel_flush_route_cache();
}

void zsr_monitor_route_deleted(void)
{
	if (zsr_status.shared[0] && !atomic_exchange(&flush_due, true))
		zsr_to_dplane(flush_route_cache, NULL, 0);
}

static bool notice_route(struct nlmsghdr *message, bool startup)
{
	struct rtattr *attrs[RTA_MAX + 1];
	const struct rtmsg *header = zsr_reply_parse(message, sizeof(*header), attrs, RTA_MAX);
	struct zsr_route_key route;
	struct zsr_fib_key key;

	if (!header || !zsr_route_parse(header, attrs, &key))
		return false;
	if (header->rtm_protocol == RTPROT_SRTE) {
		const struct subject subject = { key, ZSR_FIB_ROUTE };

		zsr_to_dplane(startup ? inherit : lose, &subject, sizeof(subject));
		return true;
	}

	if (message->nlmsg_type == RTM_DELROUTE && header->rtm_family == AF_INET6)
		zsr_monitor_route_deleted();

	/* The RIB cannot hold a route whose group it does not know. */
	if (message->nlmsg_type != RTM_NEWROUTE ||
	    zsr_attr_get32(attrs[RTA_NH_ID]) - ZSR_FIRST_ID >= 2 * ZSR_IDS)
		return false;

	route = (struct zsr_route_key){ key.table, header->rtm_family, header->rtm_dst_len };
	memcpy(route.address, &key.address.ip, IPADDRSZ(&key.address));
	if (startup)
		zsr_inherit_route(&route);
	return true;
}

bool zebra_sr_netlink_read(struct nlmsghdr *message, ns_id_t ns_id, bool startup)
{
	struct subject nexthop;
	bool ours;

	if (ns_id != zebra_ns_lookup(NS_DEFAULT)->ns_id)
		return false;
	if (message->nlmsg_type == RTM_NEWROUTE || message->nlmsg_type == RTM_DELROUTE)
		return notice_route(message, startup);
	if (!parse_nexthop(message, &nexthop, &ours))
		return false;

	if (startup)
		zsr_inherit_id(nexthop.key.id);
	if (ours)
		zsr_to_dplane(startup ? inherit : lose, &nexthop, sizeof(nexthop));
	return ours;
}

static void inherit_label(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *attrs[RTA_DST + 1];
	const struct rtmsg *route = zsr_reply_parse(reply, sizeof(*route), attrs, RTA_DST);

	if (route && route->rtm_family == AF_MPLS && route->rtm_protocol == RTPROT_SRTE)
		inherit(&(struct subject){
			.key.label = MPLS_LABEL_VALUE(ntohl(zsr_attr_get32(attrs[RTA_DST]))),
			.kind = ZSR_FIB_ROUTE });
}

void zsr_monitor_start(void)
{
	struct zsr_request request;
	struct rtmsg *route = zsr_request_init(&request, RTM_GETROUTE, NLM_F_DUMP, sizeof(*route));

	zsr_linux.system = zsr_system_read();
	route->rtm_family = AF_MPLS;
	if (zsr_linux.system.platform_labels > 0)
		zsr_request_read(&request, NETLINK_ROUTE, inherit_label, NULL);
}

void zsr_monitor_finish(void)
{
	SR_EACH (listener, listeners, array_size(listeners))
		if (listener->socket >= 0)
			close(listener->socket);
}
