// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the key of a steering group, and the forwarding value that it resolves to.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/forwarding.h"

struct ipaddr zsr_address(int family, const void *bytes)
{
	struct ipaddr address;

	memset(&address, 0, sizeof(address));
	address.ipa_type = family == AF_INET ? IPADDR_V4 : IPADDR_V6;
	memcpy(&address.ip, bytes, family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN);
	return address;
}

struct ipaddr zsr_unmapped(int family, const void *bytes)
{
	const struct in6_addr *address = bytes;

	if (family == AF_INET6 && IS_MAPPED_IPV6(address))
		return zsr_address(AF_INET, &address->s6_addr32[3]);
	return zsr_address(family, bytes);
}

struct prefix zsr_host_prefix(const struct ipaddr *address)
{
	struct prefix prefix = { .family = ipaddr_family(address),
				 .prefixlen = IPADDRSZ(address) * 8 };

	memcpy(&prefix.u, &address->ip, IPADDRSZ(address));
	return prefix;
}

int zsr_key_cmp(const struct zsr_key *a, const struct zsr_key *b)
{
	int order = numcmp(a->family, b->family);

	order = order ? order : numcmp(a->in_vrf, b->in_vrf);
	order = order ? order : numcmp(a->reduced, b->reduced);
	order = order ? order : sr_sid_cmp(&a->binding, &b->binding);
	order = order ? order : numcmp(darr_len(a->nexthops), darr_len(b->nexthops));
	/* Equal nexthops have equal numbers of colors. */
	order = order ? order : memcmp(a->nexthops, b->nexthops, darr_size(a->nexthops));
	return order ? order : memcmp(a->colors, b->colors, darr_size(a->colors));
}

void zsr_key_free(struct zsr_key *key)
{
	darr_free(key->nexthops);
	darr_free(key->colors);
}

void zsr_key_add_color(struct zsr_key *key, const struct zsr_color *color)
{
	struct zsr_nexthop *nexthop = darr_last(key->nexthops);

	if (!nexthop->color_count)
		nexthop->first_color = darr_len(key->colors);
	if (!color->color || nexthop->color_count == SR_COLORS_MAX)
		return;

	for (size_t i = nexthop->first_color; i < darr_len(key->colors); i++)
		if (key->colors[i].color == color->color && key->colors[i].match == color->match &&
		    !ipaddr_cmp(&key->colors[i].endpoint, &color->endpoint))
			return;
	darr_push(key->colors, *color);
	nexthop->color_count++;
}

struct zsr_key zsr_key_of(const struct sr_policy_key *policy, const struct sr_sid *binding)
{
	struct zsr_key key = { .family = ipaddr_family(&policy->endpoint) };
	struct zsr_nexthop *nexthop = darr_appendz(key.nexthops);
	struct zsr_color *color = darr_appendz(key.colors);

	color->color = policy->color;
	color->endpoint = nexthop->gate = zsr_address(key.family, &policy->endpoint.ip);
	nexthop->weight = nexthop->color_count = 1;
	if (binding) {
		key.binding = *binding;
		key.family = binding->plane == SR_PLANE_SRV6 ? AF_INET6 : AF_MPLS;
	}
	return key;
}

const struct sr_policy_key *zsr_steering_policy(const struct zsr_steering *steering, size_t nexthop)
{
	const struct sr_policy_key *policy = &steering->policies[nexthop];

	if (!steering->steered || steering->key.nexthops[nexthop].inactive)
		return NULL;
	return IS_IPADDR_NONE(&policy->endpoint) ? NULL : policy;
}

size_t zsr_hop_size(const struct zsr_hop *hop)
{
	size_t each = hop->type == ZSR_HOP_SRV6 ? sizeof(hop->sids[0]) : sizeof(hop->labels[0]);

	return offsetof(struct zsr_hop, sids) + hop->count * each;
}

/* An IPv6 header, and an SRH unless that would be empty (RFC 8754 2, RFC 8986 5.2). */
uint32_t zsr_hop_overhead(const struct zsr_hop *hop)
{
	uint32_t listed = hop->count - hop->reduced;

	return 40 + (listed ? 8 + listed * sizeof(struct in6_addr) : 0);
}

/* The SRH's last entry is the one that a reduced header leaves out. */
bool zsr_stack_is_reduced(const struct sr_stack *stack)
{
	return stack->reduced && stack->path_segment.plane != SR_PLANE_SRV6;
}

/* RFC 9830 2.4.5, and without an ENLP, RFC 9256 4.1. */
bool zsr_wants_explicit_null(const struct sr_policy_key *policy, const struct sr_stack *stack,
			     int family)
{
	enum sr_enlp enlp = stack->enlp;

	if (enlp == SR_ENLP_UNSET && IS_IPADDR_V4(&policy->endpoint))
		enlp = SR_ENLP_IPV6;
	return enlp == SR_ENLP_BOTH || enlp == (family == AF_INET ? SR_ENLP_IPV4 : SR_ENLP_IPV6);
}
