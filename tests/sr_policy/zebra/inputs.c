// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: a made-up router for zebra to resolve in.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/frrstr.h"

#include "tests/sr_policy/zebra/inputs.h"

#define COLORS 8

DEFINE_MGROUP(ZEBRA, "zebra");

struct zsr_key key;

static struct sr_policy_message policies[COLORS];
static struct zsr_forwarding forwarding;
/* A darr. */
static struct zsr_hop *links;

void also_color(uint32_t color)
{
	const struct zsr_nexthop *nexthop = darr_last(key.nexthops);

	if (!nexthop)
		abort();
	zsr_key_add_color(&key, &(struct zsr_color){ nexthop->gate, color });
}

struct zsr_nexthop *via(const char *gate, uint32_t color)
{
	struct zsr_nexthop *nexthop = darr_appendz(key.nexthops);

	nexthop->gate = address_of(gate);
	nexthop->weight = 1;
	also_color(color);
	return nexthop;
}

static struct sr_stack *stack_of(const char *list)
{
	struct sr_stack *stack;
	char **words;
	int count;

	frrstr_split(list, " ", &words, &count);
	stack = sr_stack_new(strchr(list, ':') ? SR_PLANE_SRV6 : SR_PLANE_MPLS, count);
	for (int i = 0; i < count; i++) {
		if (stack->plane == SR_PLANE_SRV6)
			stack->sids[i].address = address_of(words[i]).ipaddr_v6;
		else
			stack->sids[i].label = strtoul(words[i], NULL, 10);
		XFREE(MTYPE_TMP, words[i]);
	}
	XFREE(MTYPE_TMP, words);
	return stack;
}

struct sr_policy_message *hop(uint32_t color, uint8_t classes, unsigned int percent,
			      const char *list)
{
	struct sr_hop added = { .share = sr_share_scale(SR_SHARE_WHOLE, percent, 100),
				.classes = classes };

	if (strmatch(list, "igp"))
		added.action = SR_ACTION_IGP;
	else if (strmatch(list, "drop"))
		added.action = SR_ACTION_DROP;
	else
		added.stack = stack_of(list);

	policies[color].key = (struct sr_policy_key){ color, address_of(ENDPOINT) };
	sr_forwarding_add(&policies[color].forwarding, added);
	if (added.stack)
		sr_stack_unref(&added.stack);
	return &policies[color];
}

void igp_link(ifindex_t ifindex, const char *gate, mpls_label_t label)
{
	struct zsr_hop *link = darr_appendz(links);

	link->type = ZSR_HOP_LINK;
	link->ifindex = ifindex;
	link->gate = address_of(gate);
	if (label)
		link->labels[link->count++] = label;
}

static const struct sr_policy_message *read_policy(struct zsr_inputs *inputs,
						   const struct zsr_color *color)
{
	const struct sr_policy_message *policy = &policies[color->color];

	if (!policy->forwarding.count || ipaddr_cmp(&policy->key.endpoint, &color->endpoint))
		return NULL;
	return policy;
}

static struct zsr_hop *read_label(struct zsr_inputs *inputs, mpls_label_t label)
{
	struct zsr_hop *copy = NULL;

	SR_EACH (link, links, darr_len(links))
		darr_push(copy, *link);
	return copy;
}

static struct zsr_hop *read_route(struct zsr_inputs *inputs, const struct zsr_nexthop *nexthop)
{
	struct zsr_hop *copy = read_label(inputs, 0);

	SR_EACH (link, copy, darr_len(copy))
		link->count = 0;
	return copy;
}

static struct zsr_reach read_sid(struct zsr_inputs *inputs, const struct in6_addr *sid)
{
	return (struct zsr_reach){ darr_len(links), links ? 1500 : 0 };
}

static uint32_t counter(const struct sr_policy_key *policy, const struct sr_hop *counted,
			unsigned int fc)
{
	return 100 * policy->color + fc;
}

struct zsr_forwarding *resolve(struct zsr_error *error)
{
	struct zsr_inputs inputs = { read_policy, read_route, read_label, read_sid, counter };
	const struct sr_policy_message *chosen[ZSR_NEXTHOPS_MAX];

	darr_free(forwarding.members);
	zsr_choose(&key, &inputs, chosen);
	return zsr_resolve(&key, &inputs, chosen, &forwarding, error) ? &forwarding : NULL;
}

void put_hop(char **text, const struct zsr_hop *shown)
{
	char piece[64];

	if (shown->type == ZSR_HOP_LINK)
		snprintfrr(piece, sizeof(piece), "link %d %pIA", shown->ifindex, &shown->gate);
	else
		strlcpy(piece,
			shown->type == ZSR_HOP_DROP ? "drop" : (shown->reduced ? "red" : "encap"),
			sizeof(piece));
	darr_in_strcat(*text, piece);

	for (size_t i = 0; i < shown->count; i++) {
		if (shown->type == ZSR_HOP_LINK)
			snprintfrr(piece, sizeof(piece), " %u", shown->labels[i]);
		else
			snprintfrr(piece, sizeof(piece), " %pI6", &shown->sids[i]);
		darr_in_strcat(*text, piece);
	}
}

int inputs_reset(void **state)
{
	SR_EACH (policy, policies, COLORS)
		sr_forwarding_clear(&policy->forwarding);
	memset(policies, 0, sizeof(policies));
	darr_free(forwarding.members);
	darr_free(links);
	zsr_key_free(&key);
	key = (struct zsr_key){ .family = AF_INET6 };
	return 0;
}

int main(void)
{
	inputs_reset(NULL);
	return test_resolve() + test_layout() ? EXIT_FAILURE : EXIT_SUCCESS;
}
