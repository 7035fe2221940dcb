// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: writing nexthops, groups and routes to the kernel, and into our record of its FIB.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <linux/seg6_iptunnel.h>
#include <linux/seg6_local.h>

#include "lib/jhash.h"

#include "zebra/srte/linux/kernel.h"
#include "zebra/srte/linux/netlink.h"
#include "zebra/srte/linux/system.h"

/* SEG6_IPTUN_MODE_ENCAP_RED of Linux 6.0, which FRR's copy of the header lacks. */
#define MODE_ENCAP_RED 3
#define SRH_TYPE       4
/* Just ahead of zebra's own routes. */
#define ROUTE_METRIC 19

static struct rtattr *begin_encap(struct zsr_request *request, int type_attr, int attr,
				  uint16_t type)
{
	zsr_attr(request, type_attr, &type, sizeof(type));
	return zsr_nest(request, attr);
}

static void put_segments(struct zsr_request *request, const struct zsr_hop *hop)
{
	struct rtattr *nest = begin_encap(request, NHA_ENCAP_TYPE, NHA_ENCAP, LWTUNNEL_ENCAP_SEG6);
	struct {
		int mode;
		uint8_t next_header, length, type, segments_left, last_entry, flags;
		uint16_t tag;
		struct in6_addr segments[ZSR_SIDS_MAX];
	} encap = {
		.mode = hop->reduced ? MODE_ENCAP_RED : SEG6_IPTUN_MODE_ENCAP,
		.length = hop->count * 2,
		.type = SRH_TYPE,
		.segments_left = hop->count - 1,
		.last_entry = hop->count - 1,
	};

	/* RFC 8754 2: the SRH starts with the last segment. */
	for (size_t i = 0; i < hop->count; i++)
		encap.segments[hop->count - 1 - i] = hop->sids[i];
	zsr_attr(request, SEG6_IPTUNNEL_SRH, &encap,
		 offsetof(typeof(encap), segments) + hop->count * sizeof(struct in6_addr));
	nl_attr_nest_end(&request->n, nest);
}

static void put_labels(struct zsr_request *request, const struct zsr_hop *hop)
{
	struct rtattr *nest = begin_encap(request, NHA_ENCAP_TYPE, NHA_ENCAP, LWTUNNEL_ENCAP_MPLS);

	zsr_attr_labels(request, MPLS_IPTUNNEL_DST, hop);
	nl_attr_nest_end(&request->n, nest);
}

static struct nhmsg *begin_nexthop(struct zsr_request *request, uint16_t flags)
{
	struct nhmsg *header = zsr_request_init(request, RTM_NEWNEXTHOP, flags, sizeof(*header));

	header->nh_family = AF_INET6;
	header->nh_protocol = RTPROT_SRTE;
	return header;
}

/* Ends the request with the id. For a new one, it passes over any that somebody else has taken. */
static int send_nexthop(struct zsr_request *request, struct zsr_fib_key *key, const char *what,
			struct zsr_error *error)
{
	uint32_t length = request->n.nlmsg_len, id;
	struct zsr_error refusal;
	int failure;

	do {
		id = key->id ? key->id : zsr_fib_next_id();
		request->n.nlmsg_len = length;
		zsr_attr32(request, NHA_ID, id);
		refusal.text[0] = '\0';
		failure = zsr_request_send(request, what, &refusal);
	} while (failure == EEXIST && !key->id);

	if (failure)
		zsr_fail(error, "%s", refusal.text);
	else
		key->id = id;
	return failure;
}

/*
 * If labelled IPv6 packets have waited for ARP, the kernel looks for the mapped gateway among its
 * IPv6 neighbors. That entry fails, and groups then pass the nexthop over for as long as it is
 * cached. This one is valid, and has an address that takes those few packets nowhere.
 */
static void vouch_for_mapped_gate(const struct zsr_hop *hop)
{
	const struct zsr_link link = zsr_link_get(NULL, hop->ifindex);
	struct zsr_request request;

	zsr_request_init_neighbor(&request, RTM_NEWNEIGH, NLM_F_CREATE | NLM_F_REPLACE,
				  hop->ifindex, &hop->gate)
		->ndm_state = NUD_NOARP;
	zsr_attr(&request, NDA_LLADDR, &link.mac, sizeof(link.mac));
	zsr_request_send(&request, NULL, NULL);
}

bool zsr_kernel_nexthop(struct zsr_fib_key *key, const void *owner, const struct zsr_hop *hop,
			struct zsr_error *error)
{
	struct zsr_request request;
	struct nhmsg *header = begin_nexthop(&request,
					     key->id ? NLM_F_REPLACE : NLM_F_CREATE | NLM_F_EXCL);
	struct in6_addr gate = zsr_device_gate;
	const char *what = "a nexthop";

	switch (hop->type) {
	case ZSR_HOP_DROP:
		zsr_attr(&request, NHA_BLACKHOLE, NULL, 0);
		break;
	case ZSR_HOP_LINK:
		header->nh_family = ipaddr_family(&hop->gate);
		zsr_attr32(&request, NHA_OIF, hop->ifindex);
		if (!ipaddr_is_zero(&hop->gate)) {
			header->nh_flags = hop->onlink ? RTNH_F_ONLINK : 0;
			zsr_attr(&request, NHA_GATEWAY, &hop->gate.ip, IPADDRSZ(&hop->gate));
		}
		if (IS_IPADDR_V6(&hop->gate) && IS_MAPPED_IPV6(&hop->gate.ipaddr_v6))
			vouch_for_mapped_gate(hop);
		if (hop->count) {
			what = "an MPLS nexthop";
			put_labels(&request, hop);
		}
		break;
	case ZSR_HOP_SRV6:
		what = "an SRv6 nexthop";
		zsr_attr32(&request, NHA_OIF, zsr_linux.ifindex);
		/* Linux files a path MTU under the first member with that device and gateway. */
		gate.s6_addr32[2] = jhash(hop, zsr_hop_size(hop), 0);
		zsr_attr(&request, NHA_GATEWAY, &gate, sizeof(gate));
		put_segments(&request, hop);
		break;
	}

	if (send_nexthop(&request, key, what, error))
		return false;

	zsr_fib_add(key, owner, ZSR_FIB_NEXTHOP, hop->type == ZSR_HOP_SRV6);
	return true;
}

bool zsr_kernel_tunnel(struct zsr_fib_key *key, const void *owner, const struct in6_addr *source,
		       const struct in6_addr *sid, struct zsr_error *error)
{
	const uint8_t hop_limit = IPDEFTTL;
	struct zsr_request request;
	struct rtattr *nest;

	begin_nexthop(&request, NLM_F_CREATE | NLM_F_EXCL);
	zsr_attr32(&request, NHA_OIF, zsr_linux.tunnel_ifindex);
	zsr_attr(&request, NHA_GATEWAY, &zsr_device_gate, sizeof(zsr_device_gate));
	nest = begin_encap(&request, NHA_ENCAP_TYPE, NHA_ENCAP, LWTUNNEL_ENCAP_IP6);
	zsr_attr(&request, LWTUNNEL_IP6_SRC, source, sizeof(*source));
	zsr_attr(&request, LWTUNNEL_IP6_DST, sid, sizeof(*sid));
	zsr_attr(&request, LWTUNNEL_IP6_HOPLIMIT, &hop_limit, sizeof(hop_limit));
	nl_attr_nest_end(&request.n, nest);
	if (send_nexthop(&request, key, "a nexthop on " ZSR_TUNNEL, error))
		return false;

	zsr_fib_add(key, owner, ZSR_FIB_NEXTHOP, false);
	return true;
}

/*
 * Returns how many members to send. The placeholder's flows go to the first member, so the others
 * get all the weight that there is. With 8 bits that is too little, and it is left out.
 */
static size_t weigh(const struct zsr_share *members, uint32_t *weights, uint32_t limit)
{
	size_t count = darr_len(members), used = 0;
	uint32_t most = 1;

	SR_EACH (member, members, count)
		if (!member->is_placeholder)
			weights[used++] = member->share;
	sr_shares_to_weights(weights, used, limit);
	if (used == count || limit <= UINT8_MAX)
		return used;

	SR_EACH (weight, weights, used)
		most = MAX(most, *weight);
	SR_EACH (weight, weights, used)
		*weight *= limit / most;
	weights[used] = 1;
	return count;
}

static int send_group(struct zsr_fib_key *key, const struct zsr_share *members, uint16_t flags,
		      uint32_t weight_limit, struct zsr_error *error)
{
	struct zsr_request request;
	struct nhmsg *header = zsr_request_init(&request, RTM_NEWNEXTHOP, flags, sizeof(*header));
	uint32_t weights[ZSR_MEMBERS_MAX + 1];
	/* struct nexthop_grp, as of Linux 6.12. */
	struct {
		uint32_t id;
		uint8_t weight, weight_high;
		uint16_t reserved;
	} entries[ZSR_MEMBERS_MAX + 1];
	size_t count = weigh(members, weights, weight_limit);

	for (size_t i = 0; i < count; i++)
		entries[i] = (typeof(entries[0])){ .id = members[i].id,
						   .weight = (weights[i] - 1) & 0xff,
						   .weight_high = (weights[i] - 1) >> 8 };

	header->nh_protocol = RTPROT_SRTE;
	zsr_attr(&request, NHA_GROUP, entries, count * sizeof(entries[0]));
	return send_nexthop(&request, key, "a nexthop group", error);
}

/* Before Linux 6.12, weights have 8 bits. */
static int write_group(struct zsr_fib_key *key, const struct zsr_share *members, uint16_t flags,
		       struct zsr_error *error)
{
	int failure = send_group(key, members, flags, UINT16_MAX, NULL);

	return failure ? send_group(key, members, flags, UINT8_MAX, error) : 0;
}

bool zsr_kernel_group(struct zsr_fib_key *key, const void *owner, const struct zsr_share *members,
		      bool *was_lost, struct zsr_error *error)
{
	bool ours = key->id && zsr_fib_has(key);
	struct zsr_error refusal = {};
	int failure = ours ? write_group(key, members, NLM_F_REPLACE, &refusal) : ENOENT;

	if (failure == ENOENT) {
		failure = write_group(key, members, NLM_F_CREATE | NLM_F_EXCL, error);
		if (ours && !failure)
			*was_lost = true;
	}
	if (failure)
		return zsr_fail(error, "%s", refusal.text);

	zsr_fib_add(key, owner, ZSR_FIB_GROUP, false);
	return true;
}

static void begin_route(struct zsr_request *request, const struct zsr_fib_key *key)
{
	zsr_request_init_route(request, RTM_NEWROUTE,
			       NLM_F_CREATE | (zsr_fib_has(key) ? NLM_F_REPLACE : NLM_F_EXCL), key);
	zsr_attr32(request, RTA_PRIORITY, ROUTE_METRIC);
}

bool zsr_kernel_route(const struct zsr_fib_key *key, const void *owner, uint32_t id,
		      struct zsr_error *error)
{
	struct zsr_request request;

	begin_route(&request, key);
	zsr_attr32(&request, RTA_NH_ID, id);
	if (zsr_request_send(&request, "a class's route", error))
		return false;

	zsr_fib_add(key, owner, ZSR_FIB_ROUTE, false);
	return true;
}

static void put_counters(struct zsr_request *request)
{
	struct rtattr *nest = zsr_nest(request, SEG6_LOCAL_COUNTERS);
	const uint64_t zero = 0;

	for (int type = SEG6_LOCAL_CNT_PACKETS; type <= SEG6_LOCAL_CNT_ERRORS; type++)
		zsr_attr(request, type, &zero, sizeof(zero));
	nl_attr_nest_end(&request->n, nest);
}

static void put_psp(struct zsr_request *request)
{
	struct rtattr *nest = zsr_nest(request, SEG6_LOCAL_FLAVORS);

	zsr_attr32(request, SEG6_LOCAL_FLV_OPERATION, 1U << SEG6_LOCAL_FLV_OP_PSP);
	nl_attr_nest_end(&request->n, nest);
}

bool zsr_kernel_sid(const struct zsr_fib_key *key, const void *owner, enum zsr_behavior behavior,
		    const struct ipaddr *token, bool counts, struct zsr_error *error)
{
	uint32_t action = SEG6_LOCAL_ACTION_END;
	struct zsr_request request;
	struct rtattr *nest;

	if (behavior == ZSR_END_X)
		action = SEG6_LOCAL_ACTION_END_X;
	else if (behavior == ZSR_END_DX)
		action = IS_IPADDR_V4(token) ? SEG6_LOCAL_ACTION_END_DX4
					     : SEG6_LOCAL_ACTION_END_DX6;

	begin_route(&request, key);
	zsr_attr32(&request, RTA_OIF, zsr_linux.ifindex);
	zsr_attr(&request, RTA_GATEWAY, &zsr_device_gate, sizeof(zsr_device_gate));
	nest = begin_encap(&request, RTA_ENCAP_TYPE, RTA_ENCAP, LWTUNNEL_ENCAP_SEG6_LOCAL);
	zsr_attr32(&request, SEG6_LOCAL_ACTION, action);
	if (behavior == ZSR_END_PSP)
		put_psp(&request);
	if (token)
		zsr_attr(&request, IS_IPADDR_V4(token) ? SEG6_LOCAL_NH4 : SEG6_LOCAL_NH6,
			 &token->ip, IPADDRSZ(token));
	if (counts)
		put_counters(&request);
	nl_attr_nest_end(&request.n, nest);

	if (zsr_request_send(&request, "a local SID", error))
		return false;

	zsr_fib_add(key, owner, ZSR_FIB_ROUTE, true);
	return true;
}

struct count_reader {
	void (*tell)(const struct zsr_fib_key *key, struct zsr_count count);
};

static void read_count(struct nlmsghdr *reply, void *reader)
{
	struct rtattr *attrs[RTA_MAX + 1], *sid[SEG6_LOCAL_MAX + 1];
	const struct rtmsg *route = zsr_reply_parse(reply, sizeof(*route), attrs, RTA_MAX);
	struct rtattr *counters[SEG6_LOCAL_CNT_MAX + 1];
	struct zsr_count count = {};
	struct zsr_fib_key key;

	if (!route || !zsr_route_parse(route, attrs, &key))
		return;

	zsr_nest_parse(sid, SEG6_LOCAL_MAX, attrs[RTA_ENCAP]);
	zsr_nest_parse(counters, SEG6_LOCAL_CNT_MAX, sid[SEG6_LOCAL_COUNTERS]);
	zsr_attr_get(counters[SEG6_LOCAL_CNT_BYTES], &count.bytes, sizeof(count.bytes));
	if (zsr_attr_get(counters[SEG6_LOCAL_CNT_PACKETS], &count.packets, sizeof(count.packets)))
		((struct count_reader *)reader)->tell(&key, count);
}

void zsr_kernel_counts(const struct zsr_fib_key *key,
		       void (*tell)(const struct zsr_fib_key *key, struct zsr_count count))
{
	struct zsr_request request;
	struct rtmsg *route = zsr_request_init(&request, RTM_GETROUTE, key ? 0 : NLM_F_DUMP,
					       sizeof(*route));

	route->rtm_family = AF_INET6;
	if (key) {
		route->rtm_dst_len = route->rtm_src_len = IPV6_MAX_BITLEN;
		route->rtm_flags = RTM_F_FIB_MATCH;
		zsr_attr(&request, RTA_DST, &key->address.ipaddr_v6, sizeof(struct in6_addr));
		zsr_attr(&request, RTA_SRC, &zsr_linux.system.source, sizeof(struct in6_addr));
	} else {
		zsr_attr32(&request, RTA_TABLE, zsr_shared_table());
	}
	zsr_request_read(&request, NETLINK_ROUTE, read_count, &(struct count_reader){ tell });
}

/* A cached route that was on a nexthop object outlives its deletion, until any route is added. */
void zsr_kernel_flush_route_cache(void)
{
	static const uint16_t types[] = { RTM_NEWROUTE, RTM_DELROUTE };
	const struct in6_addr unused = zsr_no_sid();
	const struct zsr_fib_key key = { .table = zsr_linux.main_table,
					 .address = zsr_address(AF_INET6, &unused) };
	struct zsr_request request;

	SR_EACH (type, types, array_size(types)) {
		zsr_request_init_route(&request, *type, *type == RTM_NEWROUTE ? NLM_F_CREATE : 0,
				       &key)
			->rtm_type = RTN_BLACKHOLE;
		zsr_request_send(&request, NULL, NULL);
	}
}

/*
 * A path MTU that Linux has learned for a nexthop holds its route, and through that the route's
 * group and members, even once all are deleted. Such a circle would hold our device for ever, and
 * with it the thread that deletes the device. A nexthop that is replaced lets go of both.
 */
static void release_nexthop(uint32_t id)
{
	struct zsr_request request;

	begin_nexthop(&request, NLM_F_REPLACE);
	zsr_attr(&request, NHA_BLACKHOLE, NULL, 0);
	zsr_attr32(&request, NHA_ID, id);
	zsr_request_send(&request, NULL, NULL);
}

void zsr_kernel_remove(const struct zsr_fib_key *key, const void *owner)
{
	enum zsr_fib_kind kind = zsr_fib_kind(key);
	struct zsr_request request;
	struct zsr_error error = {};
	struct rtmsg *route;
	int failure;

	if (!zsr_fib_remove(key, owner) || zsr_linux.retain)
		return;

	if (key->id) {
		if (kind == ZSR_FIB_NEXTHOP)
			release_nexthop(key->id);
		zsr_request_init(&request, RTM_DELNEXTHOP, 0, sizeof(struct nhmsg));
		zsr_attr32(&request, NHA_ID, key->id);
	} else {
		route = zsr_request_init_route(&request, RTM_DELROUTE, 0, key);
		if (!key->label) {
			route->rtm_scope = RT_SCOPE_NOWHERE;
			route->rtm_type = RTN_UNSPEC;
		}
	}
	failure = zsr_request_send(&request, key->id ? "to delete a nexthop" : "to delete a route",
				   &error);
	if (failure && failure != ENOENT && failure != ESRCH)
		zsr_warn("%s", error.text);
}
