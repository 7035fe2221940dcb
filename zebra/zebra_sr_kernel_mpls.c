// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: writing routes of the kernel's label table, which zebra's own cannot express.
 */

#include <zebra.h>

#include <linux/rtnetlink.h>

#include "lib/darr.h"

#include "zebra/zebra_mpls.h"
#include "zebra/zebra_sr_kernel.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_netlink.h"

/* The kernel keeps a label's nexthops in one page, each at the size of the largest. */
#define LABEL_ROUTE_BYTES   4032
#define LABEL_NEXTHOP_BYTES 40
#define LABEL_NEXTHOPS_MAX  64

/* Labels have no weights, so each hop is repeated. Returns false if they do not fit even once. */
static bool count_repeats(const struct zsr_label_hop *hops, uint32_t *repeats)
{
	size_t count = darr_len(hops), room = LABEL_NEXTHOPS_MAX, sum;

	SR_EACH (each, hops, count)
		room = MIN(room, LABEL_ROUTE_BYTES / (LABEL_NEXTHOP_BYTES +
						      each->hop.count * sizeof(mpls_lse_t)));
	if (count > room)
		return zsr_fail("a binding label would have %zu nexthops, and the limit is %zu",
				count, room);

	for (uint32_t limit = room;; limit--) {
		for (size_t i = 0; i < count; i++)
			repeats[i] = hops[i].share;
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
	struct rtnexthop *nexthop = nl_attr_rtnh(&request->n, ZSR_REQUEST_SIZE);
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

int zsr_kernel_label(const struct zsr_place *place, const void *owner,
		     const struct zsr_label_hop *hops)
{
	uint32_t repeats[LABEL_NEXTHOPS_MAX] = {};
	struct zsr_request request;
	struct rtattr *nest;
	int error;

	if (!count_repeats(hops, repeats))
		return E2BIG;

	zsr_request_init_label(&request, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_EXCL, place->label);
	nest = zsr_nest(&request, RTA_MULTIPATH);
	for (size_t i = 0; i < darr_len(hops); i++)
		for (uint32_t n = 0; n < repeats[i]; n++)
			put_nexthop(&request, &hops[i].hop);
	nl_attr_nest_end(&request.n, nest);

	error = zsr_request_send(&request, "a class's label");
	if (!error)
		zsr_ledger_add(place, owner, true);
	return error;
}

static void read_stale_label(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *attrs[RTA_DST + 1];
	const struct rtmsg *route = zsr_reply_parse(reply, sizeof(*route), attrs, RTA_DST);
	struct zsr_place place = {}, **stale = arg;

	if (!route || route->rtm_family != AF_MPLS || route->rtm_protocol != RTPROT_SRTE)
		return;

	place.label = MPLS_LABEL_VALUE(ntohl(zsr_attr_get32(attrs[RTA_DST])));
	if (!zsr_ledger_has(&place) &&
	    !mpls_lsp_find(zebra_vrf_lookup_by_id(VRF_DEFAULT), place.label))
		darr_push(*stale, place);
}

void zsr_kernel_sweep_labels(void)
{
	struct zsr_place *stale = NULL;
	struct zsr_request request;
	struct rtmsg *route;

	if (!mpls_enabled)
		return;

	route = zsr_request_init(&request, RTM_GETROUTE, NLM_F_DUMP, sizeof(*route));
	route->rtm_family = AF_MPLS;
	request.read = read_stale_label;
	request.arg = &stale;
	zsr_request_send(&request, NULL);

	SR_EACH (place, stale, darr_len(stale))
		zsr_kernel_delete(place);
	darr_free(stale);
}
