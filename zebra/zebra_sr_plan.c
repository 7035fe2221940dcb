// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the kernel nexthops that a target's policies, services and gateways add up to.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "zebra/interface.h"
#include "zebra/rib.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_rnh.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_plan.h"
#include "zebra/zebra_sr_policy.h"
#include "zebra/zebra_sr_route.h"
#include "zebra/zebra_sr_watch.h"

struct plan {
	struct zsr_target *target;
	const struct zsr_leg *leg;
	/* The policy and the origin of the ways that are being added. */
	struct zsr_way model;
	/* A darr. */
	struct zsr_way *ways;
	bool too_deep;
};

static struct zsr_way *add_way(struct plan *plan, const struct zsr_hop *hop)
{
	struct zsr_way *way = darr_append(plan->ways);

	*way = plan->model;
	way->hop = *hop;
	return way;
}

static void push_label(struct plan *plan, struct zsr_hop *hop, mpls_label_t label)
{
	if (label == MPLS_LABEL_IMPLICIT_NULL)
		return;

	if (hop->count < ZSR_LABELS_MAX)
		hop->labels[hop->count++] = label;
	else
		plan->too_deep = true;
}

static void push_service_labels(struct plan *plan, struct zsr_hop *hop)
{
	for (size_t i = 0; i < plan->leg->label_count; i++)
		push_label(plan, hop, plan->leg->labels[i]);
}

static struct zsr_hop link_hop(struct plan *plan, const struct nexthop *nexthop)
{
	struct zsr_hop hop = { .type = ZSR_HOP_LINK, .ifindex = nexthop->ifindex };

	hop.gate = zsr_nexthop_gate(nexthop);
	hop.onlink = CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK);
	for (size_t i = 0; nexthop->nh_label && i < nexthop->nh_label->num_labels; i++)
		push_label(plan, &hop, nexthop->nh_label->label[i]);
	return hop;
}

static void add_link(struct plan *plan, struct zsr_hop *hop)
{
	const struct interface *ifp = if_lookup_by_index_per_ns(zebra_ns_lookup(NS_DEFAULT),
								hop->ifindex);
	int family = plan->target->key.family;

	if (!ifp || !if_is_operative(ifp))
		return;

	if (hop->gate.ipa_type == IPADDR_NONE) {
		hop->gate = zsr_address(family, &in6addr_any);
	} else if (family == AF_INET6 && IS_IPADDR_V4(&hop->gate)) {
		struct in6_addr mapped;

		/* Only a labelled IPv6 packet can go to an IPv4 gateway (RFC 4798). */
		if (!hop->count)
			return;
		ipv4_to_ipv4_mapped_ipv6(&mapped, hop->gate.ipaddr_v4);
		hop->gate = zsr_address(AF_INET6, &mapped);
		hop->onlink = true;
	}
	add_way(plan, hop);
}

static void add_resolved(struct plan *plan, const struct route_entry *over)
{
	const struct nexthop *nexthop;

	for (ALL_NEXTHOPS(over->nhe->nhg, nexthop)) {
		struct zsr_hop hop;

		if (!rnh_nexthop_valid(over, nexthop) || nexthop->type == NEXTHOP_TYPE_BLACKHOLE)
			continue;

		hop = link_hop(plan, nexthop);
		if (nexthop->type == NEXTHOP_TYPE_IFINDEX) {
			/* A local address is no gateway. */
			if (over->type == ZEBRA_ROUTE_LOCAL)
				continue;
			hop.gate = plan->leg->gate;
			hop.onlink = over->type != ZEBRA_ROUTE_CONNECT;
		}
		push_service_labels(plan, &hop);
		add_link(plan, &hop);
	}
}

/* What the route would do unsteered. */
static void add_igp(struct plan *plan)
{
	const struct zsr_leg *leg = plan->leg;
	const struct route_entry *over;
	struct zsr_hop hop = {};

	if (leg->has_service_sid) {
		hop.type = ZSR_HOP_SRV6;
		hop.sids[hop.count++] = leg->service_sid;
		add_way(plan, &hop);
	} else if (leg->ifindex) {
		hop.type = ZSR_HOP_LINK;
		hop.ifindex = leg->ifindex;
		hop.gate = leg->gate;
		hop.onlink = leg->onlink;
		push_service_labels(plan, &hop);
		add_link(plan, &hop);
	} else if (!ipaddr_is_zero(&leg->gate)) {
		over = zsr_watch_gate(plan->target, leg->vrf_id, &leg->gate);
		if (over)
			add_resolved(plan, over);
	}
}

/* The SRH's last entry is the one that a reduced header leaves out. */
bool zsr_stack_is_reduced(const struct sr_stack *stack)
{
	return stack->reduced && stack->path_segment.plane != SR_PLANE_SRV6;
}

static void add_srv6(struct plan *plan, const struct sr_stack *stack)
{
	bool path_segment = stack->path_segment.plane == SR_PLANE_SRV6;
	struct zsr_hop hop = { .type = ZSR_HOP_SRV6, .reduced = zsr_stack_is_reduced(stack) };

	if (path_segment)
		hop.sids[hop.count++] = stack->path_segment.value.address;
	for (size_t i = 0; i < stack->count; i++)
		hop.sids[hop.count++] = stack->sids[i].address;
	if (plan->leg->has_service_sid)
		hop.sids[hop.count++] = plan->leg->service_sid;
	add_way(plan, &hop)->path_segment = path_segment;
}

/* RFC 9830 2.4.5, and without an ENLP, RFC 9256 4.1. */
bool zsr_wants_explicit_null(const struct zsr_policy *policy, const struct sr_stack *stack,
			     int family)
{
	enum sr_enlp enlp = stack->enlp;

	if (enlp == SR_ENLP_UNSET && IS_IPADDR_V4(&policy->key.endpoint))
		enlp = SR_ENLP_IPV6;
	return enlp == SR_ENLP_BOTH || enlp == (family == AF_INET ? SR_ENLP_IPV4 : SR_ENLP_IPV6);
}

static void push_explicit_null(struct plan *plan, struct zsr_hop *hop, const struct sr_stack *stack)
{
	int family = plan->target->key.family;
	mpls_label_t label = family == AF_INET ? MPLS_LABEL_IPV4_EXPLICIT_NULL
					       : MPLS_LABEL_IPV6_EXPLICIT_NULL;

	if (plan->leg->label_count || family == AF_MPLS ||
	    (hop->count && hop->labels[hop->count - 1] == label))
		return;

	if (zsr_wants_explicit_null(plan->model.policy, stack, family) ||
	    (family == AF_INET6 && !hop->count && IS_IPADDR_V4(&hop->gate)))
		push_label(plan, hop, label);
}

static struct zebra_lsp *lsp_of(mpls_label_t label)
{
	struct zebra_lsp *lsp = mpls_lsp_find(zebra_vrf_lookup_by_id(VRF_DEFAULT), label);

	return lsp && CHECK_FLAG(lsp->flags, LSP_FLAG_INSTALLED) ? lsp : NULL;
}

static bool nhlfe_leaves(const struct zebra_nhlfe *nhlfe)
{
	return CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED) &&
	       !CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED) && nhlfe->nexthop->ifindex &&
	       zsr_nexthop_gate(nhlfe->nexthop).ipa_type != IPADDR_NONE;
}

const struct nexthop *zsr_label_nexthop(mpls_label_t label)
{
	struct zebra_lsp *lsp = lsp_of(label);
	struct zebra_nhlfe *nhlfe;

	if (!lsp)
		return NULL;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (nhlfe_leaves(nhlfe))
			return nhlfe->nexthop;
	return NULL;
}

bool zsr_label_is_up(mpls_label_t label)
{
	return zsr_label_nexthop(label);
}

/* The first label is swapped or popped, as the label table would do it. */
static void add_mpls(struct plan *plan, const struct sr_stack *stack)
{
	struct zebra_lsp *lsp = lsp_of(stack->sids[0].label);
	struct zebra_nhlfe *nhlfe;

	zsr_watch_label(plan->target, stack->sids[0].label);
	if (!lsp)
		return;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
		struct zsr_hop hop;

		if (!nhlfe_leaves(nhlfe))
			continue;

		hop = link_hop(plan, nhlfe->nexthop);
		for (size_t i = 1; i < stack->count; i++)
			push_label(plan, &hop, stack->sids[i].label);
		/* RFC 9545 2 */
		if (stack->path_segment.plane == SR_PLANE_MPLS)
			push_label(plan, &hop, stack->path_segment.value.label);
		push_service_labels(plan, &hop);
		push_explicit_null(plan, &hop, stack);
		add_link(plan, &hop);
	}
}

/* Divides a share among the ways from that one on. */
static void divide(struct plan *plan, size_t first, uint32_t share)
{
	for (size_t i = first; i < darr_len(plan->ways); i++)
		plan->ways[i].share = sr_share_scale(share, 1, darr_len(plan->ways) - first);
}

static void add_hop(struct plan *plan, const struct sr_hop *hop, uint32_t leg_share)
{
	bool labelled = plan->leg->label_count || plan->target->key.family == AF_MPLS;
	enum sr_plane plane = hop->stack ? hop->stack->plane : SR_PLANE_NONE;
	size_t first = darr_len(plan->ways);

	plan->model.origin = hop;
	if (plane == SR_PLANE_SRV6 && !labelled) {
		add_srv6(plan, hop->stack);
	} else if (plane == SR_PLANE_MPLS && !plan->leg->has_service_sid) {
		add_mpls(plan, hop->stack);
	} else {
		/* A list of the other plane cannot carry the service, so it counts as the IGP. */
		if (hop->action != SR_ACTION_DROP)
			add_igp(plan);
		if (first == darr_len(plan->ways))
			add_way(plan, &(struct zsr_hop){ .type = ZSR_HOP_DROP });
	}
	divide(plan, first, sr_share_scale(leg_share, hop->share, SR_SHARE_WHOLE));
}

bool zsr_plan(struct zsr_target *target, const struct zsr_policy *const *policies, unsigned int fc,
	      struct zsr_way **ways)
{
	struct plan plan = { .target = target, .ways = *ways };
	const struct zsr_leg *legs = target->key.legs;
	uint64_t total = 0;

	SR_EACH (leg, legs, darr_len(legs))
		total += leg->weight;

	SR_EACH (leg, legs, darr_len(legs)) {
		const struct zsr_policy *policy = policies[leg - legs];
		uint32_t share = sr_share_scale(SR_SHARE_WHOLE, leg->weight, total);
		size_t first = darr_len(plan.ways);

		if (leg->inactive)
			continue;

		plan.leg = leg;
		plan.model = (struct zsr_way){ .policy = policy };
		if (!policy) {
			add_igp(&plan);
			divide(&plan, first, share);
			continue;
		}
		SR_EACH (hop, policy->forwarding.hops, policy->forwarding.count)
			if (hop->classes & (1U << fc))
				add_hop(&plan, hop, share);
	}

	*ways = plan.ways;
	return !plan.too_deep ||
	       zsr_fail("a packet would have more than %u labels", ZSR_LABELS_MAX);
}
