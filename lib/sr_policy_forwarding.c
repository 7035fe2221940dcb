// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what a policy does with packets.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_field.h"
#include "lib/sr_policy_forwarding.h"

DEFINE_MTYPE_STATIC(LIB, SR_FORWARDING, "SR Policy forwarding");

/* Ratios that weights up to this one express are kept exactly. */
#define SMALL_WEIGHTS 255U
/* What rounding in sr_share_scale() can have cost a share. */
#define SHARE_ERROR 16U

struct sr_stack *sr_stack_new(enum sr_plane plane, uint8_t count)
{
	struct sr_stack *stack;

	stack = XCALLOC(MTYPE_SR_FORWARDING, sizeof(*stack) + count * sizeof(stack->sids[0]));
	stack->references = 1;
	stack->plane = plane;
	stack->count = count;
	return stack;
}

struct sr_stack *sr_stack_ref(struct sr_stack *stack)
{
	if (stack)
		stack->references++;
	return stack;
}

void sr_stack_unref(struct sr_stack **stack)
{
	if (*stack && !--(*stack)->references) {
		XFREE(MTYPE_SR_FORWARDING, (*stack)->plain);
		XFREE(MTYPE_SR_FORWARDING, *stack);
	}
	*stack = NULL;
}

static int own_cmp(const struct sr_stack *a, const struct sr_stack *b)
{
	int order;

	if (a == b || !a || !b)
		return numcmp(!!a, !!b);
	if (a->plane != b->plane)
		return numcmp(a->plane, b->plane);
	if (a->count != b->count)
		return numcmp(a->count, b->count);
	if (a->reduced != b->reduced)
		return numcmp(a->reduced, b->reduced);
	if (a->enlp != b->enlp)
		return numcmp(a->enlp, b->enlp);
	order = memcmp(a->sids, b->sids, a->count * sizeof(struct in6_addr));
	return order ? order : sr_sid_cmp(&a->path_segment, &b->path_segment);
}

int sr_stack_cmp(const struct sr_stack *a, const struct sr_stack *b)
{
	int order = own_cmp(a, b);

	return order || !a || !b ? order : own_cmp(a->plain, b->plain);
}

struct sr_sid sr_stack_sid(const struct sr_stack *stack, size_t index)
{
	return (struct sr_sid){ .plane = stack->plane, .value = stack->sids[index] };
}

static void put_own(struct sr_writer *w, const struct sr_stack *stack)
{
	sr_put8(w, stack->plane);
	sr_put8(w, stack->count);
	sr_put8(w, stack->reduced);
	sr_put8(w, stack->enlp);
	sr_put_sid(w, &stack->path_segment);
	for (size_t i = 0; i < stack->count; i++) {
		struct sr_sid sid = sr_stack_sid(stack, i);

		sr_put_sid(w, &sid);
	}
}

void sr_put_stack(struct sr_writer *w, const struct sr_stack *stack)
{
	put_own(w, stack);
	sr_put8(w, stack->plain != NULL);
	if (stack->plain)
		put_own(w, stack->plain);
}

static struct sr_stack *get_own(struct sr_reader *r)
{
	enum sr_plane plane = sr_get_upto(r, SR_PLANE_SRV6);
	struct sr_stack *stack = sr_stack_new(plane, sr_get_upto(r, SR_STACK_MAX));

	stack->reduced = sr_get_upto(r, true);
	stack->enlp = sr_get_upto(r, SR_ENLP_NONE);
	sr_get_sid(r, &stack->path_segment);
	if (!plane || !stack->count ||
	    (stack->path_segment.plane && stack->path_segment.plane != plane))
		r->failed = true;

	for (size_t i = 0; i < stack->count; i++) {
		struct sr_sid sid;

		sr_get_sid(r, &sid);
		stack->sids[i] = sid.value;
		r->failed |= sid.plane != plane;
	}
	if (r->failed)
		sr_stack_unref(&stack);
	return stack;
}

struct sr_stack *sr_get_stack(struct sr_reader *r)
{
	struct sr_stack *stack = get_own(r);

	if (stack && sr_get_upto(r, true))
		stack->plain = get_own(r);
	r->failed |= stack && stack->plain && stack->plain->plane != stack->plane;
	if (r->failed)
		sr_stack_unref(&stack);
	return stack;
}

static bool same_way(const struct sr_hop *a, const struct sr_hop *b)
{
	return a->classes == b->classes && a->action == b->action &&
	       !sr_stack_cmp(a->stack, b->stack);
}

static void append(struct sr_forwarding *forwarding, struct sr_hop hop)
{
	forwarding->hops = XREALLOC(MTYPE_SR_FORWARDING, forwarding->hops,
				    (forwarding->count + 1) * sizeof(hop));
	forwarding->hops[forwarding->count++] = hop;
}

void sr_forwarding_add(struct sr_forwarding *forwarding, struct sr_hop hop)
{
	SR_EACH (other, forwarding->hops, forwarding->count) {
		if (same_way(other, &hop)) {
			other->share = MIN((uint64_t)other->share + hop.share, SR_SHARE_WHOLE);
			return;
		}
	}
	sr_stack_ref(hop.stack);
	append(forwarding, hop);
}

void sr_forwarding_clear(struct sr_forwarding *forwarding)
{
	SR_EACH (hop, forwarding->hops, forwarding->count)
		sr_stack_unref(&hop->stack);
	XFREE(MTYPE_SR_FORWARDING, forwarding->hops);
	forwarding->count = 0;
}

bool sr_forwarding_same(const struct sr_forwarding *a, const struct sr_forwarding *b)
{
	if (a->count != b->count)
		return false;
	for (size_t i = 0; i < a->count; i++)
		if (!same_way(&a->hops[i], &b->hops[i]) || a->hops[i].share != b->hops[i].share ||
		    a->hops[i].color != b->hops[i].color)
			return false;
	return true;
}

bool sr_forwarding_by_class(const struct sr_forwarding *forwarding)
{
	SR_EACH (hop, forwarding->hops, forwarding->count)
		if (hop->classes != SR_ALL_CLASSES)
			return true;
	return false;
}

size_t sr_forwarding_width(const struct sr_forwarding *forwarding)
{
	size_t widest = 0;

	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		size_t width = 0;

		SR_EACH (hop, forwarding->hops, forwarding->count)
			width += hop->classes >> fc & 1;
		widest = MAX(widest, width);
	}
	return widest;
}

void sr_put_forwarding(struct sr_writer *w, const struct sr_forwarding *forwarding)
{
	sr_put16(w, forwarding->count);
	SR_EACH (hop, forwarding->hops, forwarding->count) {
		sr_put8(w, hop->action);
		sr_put8(w, hop->classes);
		sr_put32(w, hop->share);
		sr_put32(w, hop->color);
		if (hop->action == SR_ACTION_LIST)
			sr_put_stack(w, hop->stack);
	}
}

void sr_get_forwarding(struct sr_reader *r, struct sr_forwarding *forwarding)
{
	size_t count = sr_get16(r);
	uint8_t classes = 0;

	*forwarding = (struct sr_forwarding){};
	r->failed |= count > (size_t)SR_CLASSES * SR_HOPS_MAX;
	while (!r->failed && forwarding->count < count) {
		struct sr_hop hop = { .action = sr_get_upto(r, SR_ACTION_DROP) };

		hop.classes = sr_get8(r);
		hop.share = sr_get32(r);
		hop.color = sr_get32(r);
		if (hop.action == SR_ACTION_LIST)
			hop.stack = sr_get_stack(r);
		append(forwarding, hop);
		classes |= hop.classes;
		r->failed |= !hop.classes || !hop.share || hop.share > SR_SHARE_WHOLE;
	}
	if ((count && classes != SR_ALL_CLASSES) || sr_forwarding_width(forwarding) > SR_HOPS_MAX)
		r->failed = true;
	if (r->failed)
		sr_forwarding_clear(forwarding);
}

uint32_t sr_share_scale(uint32_t share, uint32_t weight, uint64_t total)
{
	return MAX(((uint64_t)share * weight + total / 2) / total, 1U);
}

/* Whether the ratios survive when the largest share gets that weight. */
static bool exact_with(const uint32_t *shares, size_t count, uint32_t largest, uint32_t weight)
{
	SR_EACH (share, shares, count) {
		int64_t scaled = sr_share_scale(weight, *share, largest);

		if (llabs(scaled * largest - (int64_t)*share * weight) >
		    (int64_t)SHARE_ERROR * weight)
			return false;
	}
	return true;
}

void sr_shares_to_weights(uint32_t *values, size_t count, uint32_t limit)
{
	uint32_t largest = 1, weight = 1;

	SR_EACH (share, values, count)
		largest = MAX(largest, *share);
	while (weight < limit && !exact_with(values, count, largest, weight))
		weight = weight < SMALL_WEIGHTS ? weight + 1 : limit;
	SR_EACH (value, values, count)
		*value = sr_share_scale(weight, *value, largest);
}
