// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what a policy does with packets. pathd works it out, and zebra installs it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Composites are flattened: a policy is a set of hops, each for some of the eight classes.
 */

#ifndef _FRR_SR_POLICY_FORWARDING_H
#define _FRR_SR_POLICY_FORWARDING_H

#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"

/* SIDs in a list, without its path segment or a service SID. */
#define SR_STACK_MAX 16
/* Hops in one class. */
#define SR_HOPS_MAX 256
/* The shares of one class's hops add up to this, but for rounding. */
#define SR_SHARE_WHOLE 0x80000000U

/* A segment list, as it is put on packets. Shared, and constant once it is filled. */
struct sr_stack {
	uint32_t references;
	enum sr_plane plane;
	uint8_t count;
	/* H.Encaps.Red, not H.Encaps. */
	bool reduced;
	enum sr_enlp enlp;
	/* To insert, if it has a plane. */
	struct sr_sid path_segment;
	/* Its own, or NULL: the list for packets that no service SID will decapsulate. */
	struct sr_stack *plain;
	/* The first segment comes first. */
	union sr_sid_value sids[];
};

extern struct sr_stack *sr_stack_new(enum sr_plane plane, uint8_t count);
extern struct sr_stack *sr_stack_ref(struct sr_stack *stack);
extern void sr_stack_unref(struct sr_stack **stack);
/* Orders by content; NULL comes first. */
extern int sr_stack_cmp(const struct sr_stack *a, const struct sr_stack *b);
extern struct sr_sid sr_stack_sid(const struct sr_stack *stack, size_t index);
extern void sr_put_stack(struct sr_writer *w, const struct sr_stack *stack);
extern struct sr_stack *sr_get_stack(struct sr_reader *r);

enum sr_action {
	SR_ACTION_LIST,
	/* What the route would do unsteered. */
	SR_ACTION_IGP,
	SR_ACTION_DROP,
} __attribute__((packed));

struct sr_hop {
	/* For SR_ACTION_LIST only. */
	struct sr_stack *stack;
	/* Of each of its classes' flows; never 0. */
	uint32_t share;
	/* A bit per class. */
	uint8_t classes;
	enum sr_action action;
	/* The innermost constituent that it comes from, or 0. Of merged hops, the first's. */
	uint32_t color;
};

/* Either empty, or every class has a hop. */
struct sr_forwarding {
	struct sr_hop *hops;
	uint16_t count;
};

/* Takes its own reference to the stack. A hop that is there already gains the share. */
extern void sr_forwarding_add(struct sr_forwarding *forwarding, struct sr_hop hop);
extern void sr_forwarding_clear(struct sr_forwarding *forwarding);
extern bool sr_forwarding_same(const struct sr_forwarding *a, const struct sr_forwarding *b);
/* Whether the classes go different ways. */
extern bool sr_forwarding_by_class(const struct sr_forwarding *forwarding);
/* The number of hops in the class that has most. */
extern size_t sr_forwarding_width(const struct sr_forwarding *forwarding);
extern void sr_put_forwarding(struct sr_writer *w, const struct sr_forwarding *forwarding);
/* Fails the reader, and leaves forwarding empty, unless all the above holds. */
extern void sr_get_forwarding(struct sr_reader *r, struct sr_forwarding *forwarding);

/* share * weight / total, and at least 1. The weight is part of the total. */
extern uint32_t sr_share_scale(uint32_t share, uint32_t weight, uint64_t total);

/* Turns shares into the smallest weights of 1 to limit that keep their ratios. */
extern void sr_shares_to_weights(uint32_t *values, size_t count, uint32_t limit);

#endif /* _FRR_SR_POLICY_FORWARDING_H */
