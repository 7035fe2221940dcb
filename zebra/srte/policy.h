// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the policies that pathd has given zebra, by key and by color.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_POLICY_H
#define _FRR_ZEBRA_SRTE_POLICY_H

#include "lib/typesafe.h"

#include "zebra/srte/forwarding.h"

struct zsr_group;
struct zsr_protection;

PREDECL_RBTREE_UNIQ(zsr_policies);
PREDECL_RBTREE_UNIQ(zsr_in_force);

struct zsr_policy {
	struct zsr_policies_item item;
	struct zsr_in_force_item force_item;
	/* What the back end last accepted. Until it has, there is only the key. */
	struct sr_policy_message accepted;
	/* It is invalid, and in force only to drop (RFC 9256 8.2). */
	bool drops;
	/* From a pathd that has gone. */
	bool stale;
	/* pathd has yet to hear how it fares. */
	bool result_due;
	/* protection.c has taken a failed part out of that forwarding; and what pathd was told. */
	bool repaired, told_repaired;
	struct zsr_protection *protection;

	/* The group of its plainest routes, held so that the kernel has it before any comes. */
	struct zsr_group *group;
	struct zsr_group *bindings[SR_POLICY_BSIDS_MAX];
};

extern struct zsr_policy *zsr_policy_get(const struct sr_policy_key *key);
extern struct zsr_policy *zsr_policy_find(const struct sr_policy_key *key);
/* The first whose key is not before that one. */
extern struct zsr_policy *zsr_policy_seek(const struct sr_policy_key *key);
/* Walks all policies in order, from NULL to NULL. */
extern struct zsr_policy *zsr_policy_next(struct zsr_policy *policy);
/* Takes the message's forwarding over. */
extern void zsr_policy_accept(struct zsr_policy *policy, const struct sr_policy_message *message);
extern void zsr_policy_free(struct zsr_policy *policy);

/* These see only the policies that have been accepted. */
extern size_t zsr_policy_count(void);
extern const struct sr_policy_message *zsr_policy_in_force(const struct sr_policy_key *key);
/* RFC 9256 8.8.1. One that only drops is the last resort. */
extern const struct sr_policy_message *zsr_policy_match(const struct zsr_color *color);
/* Whether a color that takes any endpoint might choose it. */
extern bool zsr_policy_is_first(const struct zsr_policy *policy);

#endif /* _FRR_ZEBRA_SRTE_POLICY_H */
