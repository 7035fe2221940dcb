// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: writing routes of the kernel's label table, which zebra's own cannot express.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <linux/rtnetlink.h>

#include "zebra/srte/linux/kernel.h"
#include "zebra/srte/linux/netlink.h"

/* The kernel keeps a label's nexthops in one page, each at the size of the largest. */
#define LABEL_ROUTE_BYTES   4032
#define LABEL_NEXTHOP_BYTES 40
#define LABEL_NEXTHOPS_MAX  64

/* Labels have no weights, so each hop is repeated. Returns false if they do not fit even once. */
static bool count_repeats(const struct zsr_member *members, uint32_t *repeats,
			  struct zsr_error *error)
{
	size_t count = darr_len(members), room = LABEL_NEXTHOPS_MAX, sum;

	SR_EACH (each, members, count)
		room = MIN(room, LABEL_ROUTE_BYTES / (LABEL_NEXTHOP_BYTES +
						      each->hop.count * sizeof(mpls_lse_t)));
	if (count > room)
		return zsr_fail(error,
				"a binding label would have %zu nexthops, and the limit is %zu",
				count, room);

	for (uint32_t limit = room;; limit--) {
		for (size_t i = 0; i < count; i++)
			repeats[i] = members[i].share;
		sr_shares_to_weights(repeats, count, limit);

		sum = 0;
		SR_EACH (repeat, repeats, count)
			sum += *repeat;
		if (sum <= room)
			return true;
	}
}

static void put_nexthop(struct zsr_request *request, const struct zsr_hop *hop)
{
	struct rtnexthop *nexthop = nl_attr_rtnh(&request->n, sizeof(*request));
	struct {
		sa_family_t family;
		uint8_t address[IPV6_MAX_BYTELEN];
	} via = { .family = ipaddr_family(&hop->gate) };

	nexthop->rtnh_ifindex = hop->ifindex;
	memcpy(via.address, &hop->gate.ip, IPADDRSZ(&hop->gate));
	if (!ipaddr_is_zero(&hop->gate))
		zsr_attr(request, RTA_VIA, &via, sizeof(via.family) + IPADDRSZ(&hop->gate));
	if (hop->count)
		zsr_attr_labels(request, RTA_NEWDST, hop);
	nl_attr_rtnh_end(&request->n, nexthop);
}

int zsr_kernel_label(const struct zsr_fib_key *key, const void *owner,
		     const struct zsr_member *members, struct zsr_error *error)
{
	uint32_t repeats[LABEL_NEXTHOPS_MAX] = {};
	struct zsr_request request;
	struct rtattr *nest;
	int failure;

	if (!count_repeats(members, repeats, error))
		return E2BIG;

	zsr_request_init_route(&request, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_EXCL, key);
	nest = zsr_nest(&request, RTA_MULTIPATH);
	for (size_t i = 0; i < darr_len(members); i++)
		for (uint32_t n = 0; n < repeats[i]; n++)
			put_nexthop(&request, &members[i].hop);
	nl_attr_nest_end(&request.n, nest);

	failure = zsr_request_send(&request, "a class's label", error);
	if (!failure)
		zsr_fib_add(key, owner, ZSR_FIB_ROUTE, true);
	return failure;
}
