// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from a group's key and the present inputs to its forwarding value.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/resolve.h"

#define ALL_CLASSES ((1U << SR_CLASSES) - 1)

/* A service SID can follow only an SRv6 list, and a service label only an MPLS one. */
static bool can_carry(const struct sr_policy_message *policy, const struct zsr_nexthop *nexthop)
{
	enum sr_plane plane = nexthop->has_service_sid ? SR_PLANE_SRV6 : SR_PLANE_MPLS;
	bool has_list = false;

	if (!nexthop->has_service_sid && !nexthop->label_count)
		return true;

	SR_EACH (hop, policy->forwarding.hops, policy->forwarding.count) {
		if (hop->stack && hop->stack->plane == plane)
			return true;
		has_list |= hop->stack != NULL;
	}
	return !has_list;
}

bool zsr_choose(const struct zsr_key *key, struct zsr_inputs *inputs,
		const struct sr_policy_message **policies)
{
	bool steered = false;

	SR_EACH (nexthop, key->nexthops, darr_len(key->nexthops)) {
		*policies = NULL;
		for (size_t i = 0; i < nexthop->color_count && !*policies; i++) {
			*policies = inputs->policy(inputs, &key->colors[nexthop->first_color + i]);
			if (*policies && !can_carry(*policies, nexthop))
				*policies = NULL;
		}
		steered |= *policies++ && !nexthop->inactive;
	}
	return steered;
}

struct resolver {
	const struct zsr_key *key;
	struct zsr_inputs *inputs;
	/* What is being resolved. Without a policy, it goes unsteered. */
	const struct zsr_nexthop *nexthop;
	const struct sr_policy_message *policy;
	/* A darr: what one hop of that policy comes to. */
	struct zsr_hop *hops;
	bool too_deep;
};

static void push_label(struct resolver *r, struct zsr_hop *hop, mpls_label_t label)
{
	if (label == MPLS_LABEL_IMPLICIT_NULL)
		return;

	if (hop->count < ZSR_LABELS_MAX)
		hop->labels[hop->count++] = label;
	else
		r->too_deep = true;
}

static void push_service_labels(struct resolver *r, struct zsr_hop *hop)
{
	for (size_t i = 0; i < r->nexthop->label_count; i++)
		push_label(r, hop, r->nexthop->labels[i]);
}

static void add_link(struct resolver *r, struct zsr_hop *hop)
{
	if (IS_IPADDR_NONE(&hop->gate)) {
		hop->gate = zsr_address(r->key->family, &in6addr_any);
	} else if (r->key->family == AF_INET6 && IS_IPADDR_V4(&hop->gate)) {
		struct in6_addr mapped;

		/* Only a labelled IPv6 packet can go to an IPv4 gateway (RFC 4798). */
		if (!hop->count)
			return;
		ipv4_to_ipv4_mapped_ipv6(&mapped, hop->gate.ipaddr_v4);
		hop->gate = zsr_address(AF_INET6, &mapped);
		hop->onlink = true;
	}
	darr_push(r->hops, *hop);
}

/* Without a list, it goes straight to the service SID. */
static void add_srv6(struct resolver *r, const struct sr_stack *stack)
{
	struct zsr_hop *hop = darr_appendz(r->hops);

	if (stack && stack->plain && !r->nexthop->has_service_sid)
		stack = stack->plain;
	hop->type = ZSR_HOP_SRV6;
	if (stack && stack->path_segment.plane == SR_PLANE_SRV6)
		hop->sids[hop->count++] = stack->path_segment.value.address;
	else if (stack)
		hop->reduced = stack->reduced || r->key->reduced;
	for (size_t i = 0; stack && i < stack->count; i++)
		hop->sids[hop->count++] = stack->sids[i].address;
	if (r->nexthop->has_service_sid)
		hop->sids[hop->count++] = r->nexthop->service_sid;
}

/* What the route would do unsteered. */
static void add_igp(struct resolver *r)
{
	struct zsr_hop *links;

	if (r->nexthop->has_service_sid) {
		add_srv6(r, NULL);
		return;
	}

	links = r->inputs->route(r->inputs, r->nexthop);
	SR_EACH (hop, links, darr_len(links)) {
		push_service_labels(r, hop);
		add_link(r, hop);
	}
	darr_free(links);
}

static void push_explicit_null(struct resolver *r, struct zsr_hop *hop,
			       const struct sr_stack *stack)
{
	int family = r->key->family;
	mpls_label_t label = family == AF_INET ? MPLS_LABEL_IPV4_EXPLICIT_NULL
					       : MPLS_LABEL_IPV6_EXPLICIT_NULL;

	if (r->nexthop->label_count || family == AF_MPLS ||
	    (hop->count && hop->labels[hop->count - 1] == label))
		return;

	if (zsr_wants_explicit_null(&r->policy->key, stack, family) ||
	    (family == AF_INET6 && !hop->count && IS_IPADDR_V4(&hop->gate)))
		push_label(r, hop, label);
}

/* The first label is swapped or popped, as the label table would do it. */
static void add_mpls(struct resolver *r, const struct sr_stack *stack)
{
	struct zsr_hop *links = r->inputs->label(r->inputs, stack->sids[0].label);

	SR_EACH (hop, links, darr_len(links)) {
		for (size_t i = 1; i < stack->count; i++)
			push_label(r, hop, stack->sids[i].label);
		/* RFC 9545 2 */
		if (stack->path_segment.plane == SR_PLANE_MPLS)
			push_label(r, hop, stack->path_segment.value.label);
		push_service_labels(r, hop);
		push_explicit_null(r, hop, stack);
		add_link(r, hop);
	}
	darr_free(links);
}

/* Fills r->hops, and returns whether with the hop's own list. */
static bool resolve_hop(struct resolver *r, const struct sr_hop *hop)
{
	bool labelled = r->nexthop->label_count || r->key->family == AF_MPLS;
	enum sr_plane plane = hop->stack ? hop->stack->plane : SR_PLANE_NONE;

	darr_reset(r->hops);
	if (plane == SR_PLANE_SRV6 && !labelled) {
		add_srv6(r, hop->stack);
		return true;
	}
	if (plane == SR_PLANE_MPLS && !r->nexthop->has_service_sid) {
		add_mpls(r, hop->stack);
		return true;
	}

	/* A list of the other plane cannot carry the service, so it counts as the IGP. */
	if (hop->action != SR_ACTION_DROP)
		add_igp(r);
	if (r->policy && !darr_len(r->hops))
		darr_appendz(r->hops)->type = ZSR_HOP_DROP;
	return false;
}

static void reach_first_sid(struct resolver *r, struct zsr_member *member)
{
	struct zsr_reach reach = r->inputs->sid(r->inputs, &member->hop.sids[member->path_segment]);

	member->multipath = reach.paths > 1;
	member->mtu = reach.mtu - MIN(reach.mtu, zsr_hop_overhead(&member->hop));
}

static void add_members(struct resolver *r, const struct sr_hop *hop, uint32_t share,
			struct zsr_forwarding *forwarding)
{
	bool counted = r->policy && r->policy->count_packets && r->key->family != AF_MPLS;
	bool is_list = resolve_hop(r, hop);

	share = sr_share_scale(share, hop->share, SR_SHARE_WHOLE);
	forwarding->by_class |= counted || hop->classes != ALL_CLASSES;

	/* Each class has its own counter, and so its own members. */
	for (unsigned int fc = 0; fc < (counted ? SR_CLASSES : 1); fc++) {
		uint8_t classes = counted ? hop->classes & 1U << fc : hop->classes;

		SR_EACH (each, r->hops, classes ? darr_len(r->hops) : 0) {
			struct zsr_member *member = darr_appendz(forwarding->members);

			member->hop = *each;
			member->share = sr_share_scale(share, 1, darr_len(r->hops));
			member->classes = classes;
			member->is_list = is_list;
			member->path_segment = is_list &&
					       hop->stack->path_segment.plane == SR_PLANE_SRV6 &&
					       each->type == ZSR_HOP_SRV6;
			if (each->type == ZSR_HOP_SRV6)
				reach_first_sid(r, member);
			if (counted && each->type != ZSR_HOP_DROP)
				member->counter = r->inputs->counter(&r->policy->key, hop, fc);
		}
	}
}

static bool within_limits(const struct resolver *r, const struct zsr_forwarding *forwarding,
			  struct zsr_error *error)
{
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		unsigned int count = 0;

		ZSR_EACH_MEMBER (member, forwarding, fc)
			count++;
		if (count > ZSR_MEMBERS_MAX)
			return zsr_fail(error,
					"a class would have %u nexthops, and the limit is %u",
					count, ZSR_MEMBERS_MAX);
	}
	return !r->too_deep ||
	       zsr_fail(error, "a packet would have more than %u labels", ZSR_LABELS_MAX);
}

bool zsr_resolve(const struct zsr_key *key, struct zsr_inputs *inputs,
		 const struct sr_policy_message *const *policies, struct zsr_forwarding *forwarding,
		 struct zsr_error *error)
{
	const struct sr_hop unsteered = { NULL, SR_SHARE_WHOLE, ALL_CLASSES, SR_ACTION_IGP };
	struct resolver r = { .key = key, .inputs = inputs };
	uint64_t total = 0;

	*forwarding = (struct zsr_forwarding){ key->family, key->in_vrf, key->binding };
	SR_EACH (nexthop, key->nexthops, darr_len(key->nexthops))
		total += nexthop->weight;

	SR_EACH (nexthop, key->nexthops, darr_len(key->nexthops)) {
		uint32_t share = sr_share_scale(SR_SHARE_WHOLE, nexthop->weight, total);

		r.nexthop = nexthop;
		r.policy = *policies++;
		if (nexthop->inactive)
			continue;
		if (!r.policy) {
			add_members(&r, &unsteered, share, forwarding);
			continue;
		}
		SR_EACH (hop, r.policy->forwarding.hops, r.policy->forwarding.count)
			add_members(&r, hop, share, forwarding);
	}
	darr_free(r.hops);
	return within_limits(&r, forwarding, error);
}
