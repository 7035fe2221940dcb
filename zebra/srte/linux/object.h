// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the nexthops, groups, tokens and local SIDs that forwarding is made of.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * An object is in the kernel when its getter returns; NULL is a refusal. Equal objects are shared
 * and so do not change: a change is prepared beside what is in use. An object without references
 * goes after a short grace, and so needs no cleaning up.
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_OBJECT_H
#define _FRR_ZEBRA_SRTE_LINUX_OBJECT_H

#include "zebra/srte/linux/kernel.h"

struct zsr_object;

struct zsr_weighted {
	struct zsr_object *nexthop;
	uint32_t share;
	/* It comes last, and has no share. */
	bool is_placeholder;
};

/* Two local SIDs that the hop's first segments lead to, each of which may be NULL. */
extern struct zsr_object *zsr_nexthop_get(const struct zsr_hop *hop, struct zsr_object *first,
					  struct zsr_object *second, struct zsr_error *error);
/* Gives an SRv6 nexthop another list in place, if it has one holder and the same SID in front. */
extern bool zsr_nexthop_replace(struct zsr_object *nexthop, const struct zsr_hop *hop,
				const struct zsr_object *first);
/* Members are a darr. The group of one nexthop is that nexthop. */
extern struct zsr_object *zsr_nexthop_group_get(const struct zsr_weighted *members,
						struct zsr_error *error);
/* A token, routed to each class's group. */
extern struct zsr_object *zsr_token_get(int family, struct zsr_object *const groups[SR_CLASSES],
					struct zsr_error *error);
/* A label for each class, from the first one up, given its members as a darr. */
extern struct zsr_object *zsr_label_block_get(mpls_label_t first,
					      struct zsr_member *const classes[SR_CLASSES],
					      bool *taken, struct zsr_error *error);
/* An End SID that takes a packet past its path segment. */
extern struct zsr_object *zsr_path_segment_get(const struct in6_addr *address,
					       struct zsr_error *error);
/* A steering SID that passes packets to the token, and counts them unless the counter is 0. */
extern struct zsr_object *zsr_steering_sid_get(struct zsr_object *token, uint32_t counter,
					       struct zsr_error *error);
/*
 * An End SID to put before a hop's segments, which leaves the wire as it is. It counts likewise.
 * One that does not count is in the main table, and needs no rules.
 */
extern struct zsr_object *zsr_front_sid_get(const struct zsr_hop *hop, uint32_t counter,
					    struct zsr_error *error);
extern struct in6_addr zsr_sid_address(const struct zsr_object *sid);

/*
 * Points a layout's own SID at a token, in one step: a binding SID, or for NULL a steering SID.
 * Returns sid, or a new object if that is NULL or no longer fits the settings.
 */
extern struct zsr_object *zsr_sid_point(struct zsr_object *sid, const struct in6_addr *binding,
					struct zsr_object *token, struct zsr_error *error);
/* The nexthop that leads to a steering SID at once. */
extern struct zsr_object *zsr_sid_nexthop(struct zsr_object *sid, struct zsr_error *error);
/* The one by way of the tunnel, given the classes that then leave by a link. */
extern struct zsr_object *zsr_tunnel_nexthop(struct zsr_object *sid, struct zsr_link_classes links,
					     struct zsr_error *error);
/* At most so many bytes describe these nexthops in each route of a dump that spells them out. */
extern size_t zsr_members_dump_size(const struct zsr_weighted *members);

/* Both take NULL. */
extern void zsr_object_ref(struct zsr_object *object);
extern void zsr_object_unref(struct zsr_object *object);
/* Whether it is in the kernel, with all that it leads to. */
extern bool zsr_object_intact(const struct zsr_object *object);

/* Writes a group that the caller owns. See zsr_kernel_group(). */
extern bool zsr_members_write(struct zsr_fib_key *key, const void *owner,
			      const struct zsr_weighted *members, bool *was_lost,
			      struct zsr_error *error);

/* Tells the main thread what all SIDs have counted since the last time. */
extern void zsr_objects_count(void);
/* Calls zsr_shared_trim() once all that has no reference has gone. */
extern void zsr_objects_trim(void);
/* Destroys it without a grace. */
extern void zsr_objects_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_OBJECT_H */
