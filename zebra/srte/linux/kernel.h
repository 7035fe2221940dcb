// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: writing nexthops, groups and routes to the kernel, and into our record of its FIB.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Each function that fails leaves the kernel as it was.
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_KERNEL_H
#define _FRR_ZEBRA_SRTE_LINUX_KERNEL_H

#include "zebra/srte/linux/state.h"

/* Compared as bytes: it has no padding. */
struct zsr_share {
	uint32_t id;
	uint32_t share;
	/* The last member may be one: it is never to be chosen. */
	uint32_t is_placeholder;
};

/* The key gets an id. If it has one, that nexthop is replaced. */
extern bool zsr_kernel_nexthop(struct zsr_fib_key *key, const void *owner,
			       const struct zsr_hop *hop, struct zsr_error *error);
/* A new nexthop into the tunnel, with the outer header's source and its steering SID. */
extern bool zsr_kernel_tunnel(struct zsr_fib_key *key, const void *owner,
			      const struct in6_addr *source, const struct in6_addr *sid,
			      struct zsr_error *error);
/*
 * Members are a darr. A key without an id gets one. With its last member, the kernel deletes a
 * group and all routes on it: *was_lost is set if the group that was to be replaced had gone.
 */
extern bool zsr_kernel_group(struct zsr_fib_key *key, const void *owner,
			     const struct zsr_share *members, bool *was_lost,
			     struct zsr_error *error);
extern bool zsr_kernel_route(const struct zsr_fib_key *key, const void *owner, uint32_t id,
			     struct zsr_error *error);
/* Adds a label with a darr of members on links. Returns 0 or an errno: EEXIST if it is taken. */
extern int zsr_kernel_label(const struct zsr_fib_key *key, const void *owner,
			    const struct zsr_member *members, struct zsr_error *error);

enum zsr_behavior {
	ZSR_END,
	/* It pops the SRH before the last segment. */
	ZSR_END_PSP,
	ZSR_END_X,
	/* End.DX4 or End.DX6, by the token's family. */
	ZSR_END_DX,
};

/* Adds or replaces a local SID. */
extern bool zsr_kernel_sid(const struct zsr_fib_key *key, const void *owner,
			   enum zsr_behavior behavior, const struct ipaddr *token, bool counts,
			   struct zsr_error *error);
/* Tells what that steering SID has counted, or for NULL, each of them. */
extern void zsr_kernel_counts(const struct zsr_fib_key *key,
			      void (*tell)(const struct zsr_fib_key *key, struct zsr_count count));

/* Makes each SRv6 nexthop look its first SID up again. */
extern void zsr_kernel_flush_route_cache(void);

/* Deletes it, if it is still that owner's. */
extern void zsr_kernel_remove(const struct zsr_fib_key *key, const void *owner);

#endif /* _FRR_ZEBRA_SRTE_LINUX_KERNEL_H */
