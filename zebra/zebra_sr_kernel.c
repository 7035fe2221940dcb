// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: writing nexthops, groups and routes to the kernel, and into the ledger.
 */

#include <zebra.h>

#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/neighbour.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <linux/seg6_iptunnel.h>
#include <linux/seg6_local.h>
#include <netinet/ip6.h>

#include "zebra/interface.h"
#include "zebra/zebra_sr_anchor.h"
#include "zebra/zebra_sr_kernel.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_netlink.h"

/* SEG6_IPTUN_MODE_ENCAP_RED of Linux 6.0, which FRR's copy of the header lacks. */
#define MODE_ENCAP_RED 3
#define SRH_TYPE       4
/* Just ahead of zebra's own routes. */
#define ROUTE_METRIC 19

size_t zsr_hop_size(const struct zsr_hop *hop)
{
	size_t each = hop->type == ZSR_HOP_SRV6 ? sizeof(hop->sids[0]) : sizeof(hop->labels[0]);

	return offsetof(struct zsr_hop, sids) + hop->count * each;
}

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

void zsr_attr_labels(struct zsr_request *request, int type, const struct zsr_hop *hop)
{
	mpls_lse_t entries[ZSR_LABELS_MAX];

	for (size_t i = 0; i < hop->count; i++)
		entries[i] = mpls_lse_encode(hop->labels[i], 0, 0, i + 1 == hop->count);
	zsr_attr(request, type, entries, hop->count * sizeof(entries[0]));
}

static void put_labels(struct zsr_request *request, const struct zsr_hop *hop)
{
	struct rtattr *nest = begin_encap(request, NHA_ENCAP_TYPE, NHA_ENCAP, LWTUNNEL_ENCAP_MPLS);

	zsr_attr_labels(request, MPLS_IPTUNNEL_DST, hop);
	nl_attr_nest_end(&request->n, nest);
}

/* Ends the request with the id, passing over any that somebody else has taken. */
static int send_nexthop(struct zsr_request *request, struct zsr_place *place, const char *what)
{
	uint32_t length = request->n.nlmsg_len, id;
	int error;

	request->n.nlmsg_flags |= NLM_F_CREATE | (place->id ? NLM_F_REPLACE : NLM_F_EXCL);
	do {
		id = place->id ? place->id : zsr_ledger_next_id();
		request->n.nlmsg_len = length;
		zsr_attr32(request, NHA_ID, id);
		error = zsr_request_send(request, what);
	} while (error == EEXIST && !place->id);

	if (!error)
		place->id = id;
	return error;
}

/*
 * If labelled IPv6 packets have waited for ARP, the kernel looks for the mapped gateway among its
 * IPv6 neighbours. That entry fails, and groups then pass the nexthop over for as long as it is
 * cached. This one is valid, and has an address that takes those few packets nowhere.
 */
static void vouch_for_mapped_gate(const struct zsr_hop *hop)
{
	const struct interface *ifp = if_lookup_by_index_per_ns(zebra_ns_lookup(NS_DEFAULT),
								hop->ifindex);
	struct zsr_request request;
	struct ndmsg *header = zsr_request_init(&request, RTM_NEWNEIGH,
						NLM_F_CREATE | NLM_F_REPLACE, sizeof(*header));

	if (!ifp)
		return;

	header->ndm_family = AF_INET6;
	header->ndm_ifindex = hop->ifindex;
	header->ndm_state = NUD_NOARP;
	zsr_attr(&request, NDA_DST, &hop->gate.ip, IPADDRSZ(&hop->gate));
	zsr_attr(&request, NDA_LLADDR, ifp->hw_addr, ifp->hw_addr_len);
	zsr_request_send(&request, NULL);
}

bool zsr_kernel_nexthop(struct zsr_place *place, const void *owner, const struct zsr_hop *hop)
{
	struct zsr_request request;
	struct nhmsg *header = zsr_request_init(&request, RTM_NEWNEXTHOP, 0, sizeof(*header));
	const char *what = "a nexthop";

	header->nh_family = AF_INET6;
	header->nh_protocol = RTPROT_SRTE;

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
		zsr_attr32(&request, NHA_OIF, zsr_anchor_ifindex());
		zsr_attr(&request, NHA_GATEWAY, &zsr_anchor_gate, sizeof(zsr_anchor_gate));
		put_segments(&request, hop);
		break;
	}

	if (send_nexthop(&request, place, what))
		return false;

	zsr_ledger_add(place, owner, hop->type == ZSR_HOP_SRV6);
	return true;
}

static int send_group(struct zsr_place *place, const struct zsr_share *members, size_t count,
		      uint32_t weight_limit)
{
	struct zsr_request request;
	struct nhmsg *header = zsr_request_init(&request, RTM_NEWNEXTHOP, 0, sizeof(*header));
	uint32_t weights[ZSR_MEMBERS_MAX];
	/* struct nexthop_grp, as of Linux 6.12. */
	struct {
		uint32_t id;
		uint8_t weight, weight_high;
		uint16_t reserved;
	} entries[ZSR_MEMBERS_MAX];

	for (size_t i = 0; i < count; i++)
		weights[i] = members[i].share;
	sr_shares_to_weights(weights, count, weight_limit);
	for (size_t i = 0; i < count; i++)
		entries[i] = (typeof(entries[0])){ .id = members[i].id,
						   .weight = (weights[i] - 1) & 0xff,
						   .weight_high = (weights[i] - 1) >> 8 };

	header->nh_protocol = RTPROT_SRTE;
	zsr_attr(&request, NHA_GROUP, entries, count * sizeof(entries[0]));
	return send_nexthop(&request, place, "a nexthop group");
}

bool zsr_kernel_group(struct zsr_place *place, const void *owner, const struct zsr_share *members,
		      size_t count)
{
	int error;

	if (count > ZSR_MEMBERS_MAX)
		return zsr_fail("a group would have %zu nexthops, and the limit is %u", count,
				ZSR_MEMBERS_MAX);

	/* Before Linux 6.12, weights have 8 bits. */
	error = send_group(place, members, count, UINT16_MAX);
	if (error == EINVAL)
		error = send_group(place, members, count, UINT8_MAX);
	if (error)
		return false;

	zsr_ledger_add(place, owner, false);
	return true;
}

static void begin_route(struct zsr_request *request, const struct zsr_place *place)
{
	uint16_t flags = NLM_F_CREATE | (zsr_ledger_has(place) ? NLM_F_REPLACE : NLM_F_EXCL);
	struct rtmsg *route = zsr_request_init(request, RTM_NEWROUTE, flags, sizeof(*route));

	route->rtm_family = ipaddr_family(&place->address);
	route->rtm_dst_len = IPADDRSZ(&place->address) * 8;
	route->rtm_protocol = RTPROT_SRTE;
	route->rtm_type = RTN_UNICAST;
	zsr_attr(request, RTA_DST, &place->address.ip, IPADDRSZ(&place->address));
	zsr_attr32(request, RTA_TABLE, place->table);
	zsr_attr32(request, RTA_PRIORITY, ROUTE_METRIC);
}

bool zsr_kernel_route(const struct zsr_place *place, const void *owner, uint32_t id)
{
	struct zsr_request request;

	begin_route(&request, place);
	zsr_attr32(&request, RTA_NH_ID, id);
	if (zsr_request_send(&request, "a class's route"))
		return false;

	zsr_ledger_add(place, owner, false);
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

bool zsr_kernel_sid(const struct zsr_place *place, const void *owner, enum zsr_behavior behavior,
		    const struct ipaddr *token)
{
	uint32_t action = SEG6_LOCAL_ACTION_END;
	struct zsr_request request;
	struct rtattr *nest;

	if (behavior == ZSR_END_X)
		action = SEG6_LOCAL_ACTION_END_X;
	else if (behavior != ZSR_END)
		action = IS_IPADDR_V4(token) ? SEG6_LOCAL_ACTION_END_DX4
					     : SEG6_LOCAL_ACTION_END_DX6;

	begin_route(&request, place);
	zsr_attr32(&request, RTA_OIF, zsr_anchor_ifindex());
	zsr_attr(&request, RTA_GATEWAY, &zsr_anchor_gate, sizeof(zsr_anchor_gate));
	nest = begin_encap(&request, RTA_ENCAP_TYPE, RTA_ENCAP, LWTUNNEL_ENCAP_SEG6_LOCAL);
	zsr_attr32(&request, SEG6_LOCAL_ACTION, action);
	if (behavior != ZSR_END)
		zsr_attr(&request, IS_IPADDR_V4(token) ? SEG6_LOCAL_NH4 : SEG6_LOCAL_NH6,
			 &token->ip, IPADDRSZ(token));
	if (behavior == ZSR_END_DX_COUNTED)
		put_counters(&request);
	nl_attr_nest_end(&request.n, nest);

	if (zsr_request_send(&request, "a local SID"))
		return false;

	zsr_ledger_add(place, owner, true);
	return true;
}

static void parse_nest(struct rtattr **attrs, int max, struct rtattr *nest)
{
	netlink_parse_rtattr_flags(attrs, max, nest ? RTA_DATA(nest) : NULL,
				   nest ? (int)RTA_PAYLOAD(nest) : 0, NLA_F_NESTED);
}

static void read_count(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *route[RTA_MAX + 1], *sid[SEG6_LOCAL_MAX + 1];
	struct rtattr *counters[SEG6_LOCAL_CNT_MAX + 1];
	struct zsr_count *count = arg;

	if (!zsr_reply_parse(reply, sizeof(struct rtmsg), route, RTA_MAX))
		return;

	parse_nest(sid, SEG6_LOCAL_MAX, route[RTA_ENCAP]);
	parse_nest(counters, SEG6_LOCAL_CNT_MAX, sid[SEG6_LOCAL_COUNTERS]);
	zsr_attr_get(counters[SEG6_LOCAL_CNT_PACKETS], &count->packets, sizeof(count->packets));
	zsr_attr_get(counters[SEG6_LOCAL_CNT_BYTES], &count->bytes, sizeof(count->bytes));
	/* The header that led to the SID never leaves this router. */
	count->bytes -= MIN(count->bytes, count->packets * sizeof(struct ip6_hdr));
}

struct zsr_count zsr_kernel_sid_count(const struct zsr_place *place)
{
	struct in6_addr source = zsr_tunnel_source_read();
	struct zsr_request request;
	struct rtmsg *route = zsr_request_init(&request, RTM_GETROUTE, 0, sizeof(*route));
	struct zsr_count count = {};

	route->rtm_family = AF_INET6;
	route->rtm_dst_len = route->rtm_src_len = IPV6_MAX_BITLEN;
	route->rtm_flags = RTM_F_FIB_MATCH;
	zsr_attr(&request, RTA_DST, &place->address.ipaddr_v6, sizeof(struct in6_addr));
	zsr_attr(&request, RTA_SRC, &source, sizeof(source));
	request.read = read_count;
	request.arg = &count;
	zsr_request_send(&request, NULL);
	return count;
}

static void read_foreign(struct nlmsghdr *reply, void *taken)
{
	const struct rtmsg *route = NLMSG_DATA(reply);

	if (route->rtm_protocol != RTPROT_SRTE && !CHECK_FLAG(route->rtm_flags, RTM_F_CLONED))
		*(bool *)taken = true;
}

bool zsr_kernel_table_taken(uint32_t table)
{
	static const uint8_t families[] = { AF_INET, AF_INET6 };
	struct zsr_request request;
	bool taken = false;

	SR_EACH (family, families, array_size(families)) {
		struct rtmsg *route = zsr_request_init(&request, RTM_GETROUTE, NLM_F_DUMP,
						       sizeof(*route));

		route->rtm_family = *family;
		zsr_attr32(&request, RTA_TABLE, table);
		request.read = read_foreign;
		request.arg = &taken;
		zsr_request_send(&request, NULL);
	}
	return taken;
}
