// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our nexthops and routes in the kernel's FIB.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * It knows which of them somebody else has removed, and which an earlier zebra left behind.
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_FIB_H
#define _FRR_ZEBRA_SRTE_LINUX_FIB_H

#include "zebra/srte/backend.h"

/* A nexthop's id, a host route's table and address, or a label. Unused bytes are zero. */
struct zsr_fib_key {
	uint32_t id;
	uint32_t table;
	struct ipaddr address;
	mpls_label_t label;
};

/* In the order in which they can be deleted: none leads to an earlier kind. */
enum zsr_fib_kind {
	/* Also a label. */
	ZSR_FIB_ROUTE,
	ZSR_FIB_GROUP,
	ZSR_FIB_NEXTHOP,
	ZSR_FIB_KINDS,
} __attribute__((packed));

/* The kernel has it. A later owner of the same key takes it over. Without one, it is stale. */
extern void zsr_fib_add(const struct zsr_fib_key *key, const void *owner, enum zsr_fib_kind kind,
			bool on_device);
/* Returns false, and keeps it, unless it is that owner's. */
extern bool zsr_fib_remove(const struct zsr_fib_key *key, const void *owner);
/* Whether it is ours, even if lost or stale. */
extern bool zsr_fib_has(const struct zsr_fib_key *key);
/* ZSR_FIB_KINDS if it is not ours. */
extern enum zsr_fib_kind zsr_fib_kind(const struct zsr_fib_key *key);
/* Whose it is, if it is in the kernel as that owner put it there. */
extern const void *zsr_fib_owner(const struct zsr_fib_key *key);
/* A new darr, with the first to be deleted last. */
extern struct zsr_fib_key *zsr_fib_stale(void);

/* A nexthop id of the back end's that is not in use. */
extern uint32_t zsr_fib_next_id(void);

/* Returns whether it is ours. */
extern bool zsr_fib_lose(const struct zsr_fib_key *key);
extern void zsr_fib_lose_on_device(void);
/* The second loses the nexthops that the first has not been told of, if the list was whole. */
extern void zsr_fib_seen(const struct zsr_fib_key *key);
extern void zsr_fib_lose_unseen(bool whole);

/* Only its numbers of nexthops, routes, stale and lost objects are filled. */
extern struct zsr_status zsr_fib_counts;

#endif /* _FRR_ZEBRA_SRTE_LINUX_FIB_H */
