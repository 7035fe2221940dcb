// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the nexthops, groups, class arrays and local SIDs that forwarding is made of.
 *
 * An object is in the kernel when its getter returns; NULL is a refusal, with the reason in
 * zsr_error. Equal objects are shared and never change, so a change is prepared beside what is
 * in use. An object that nobody holds goes after a short grace, and so needs no cleaning up.
 */

#ifndef _FRR_ZEBRA_SR_OBJECT_H
#define _FRR_ZEBRA_SR_OBJECT_H

#include "zebra/zebra_sr_kernel.h"

/* Ours at the label manager. No session of pathd's own has this number. */
#define ZSR_LABEL_SESSION UINT32_MAX

struct zsr_object;
struct zsr_tally;

struct zsr_member {
	struct zsr_object *nexthop;
	uint32_t share;
};

/* sid, unless NULL, is the local SID that the hop's first segment leads to. */
extern struct zsr_object *zsr_nexthop_get(const struct zsr_hop *hop, struct zsr_object *sid);
/* Members are a darr. The group of one nexthop is that nexthop. */
extern struct zsr_object *zsr_group_get(const struct zsr_member *members);
/* A token, routed to each class's group. */
extern struct zsr_object *zsr_array_get(int family, struct zsr_object *const groups[SR_CLASSES]);
/* A label for each class, given its hops as a darr. The low bits of a label are its class. */
extern struct zsr_object *zsr_label_block_get(struct zsr_label_hop *const classes[SR_CLASSES]);
/* An End SID that takes a packet past its path segment. */
extern struct zsr_object *zsr_path_segment_get(const struct in6_addr *address);
/* A steering SID that counts what it passes to the array. */
extern struct zsr_object *zsr_meter_get(struct zsr_object *array, struct zsr_tally *tally);

/*
 * Points a holder's own SID at an array, in one step: a binding SID, or for NULL a steering SID.
 * Returns sid, or a new object if that is NULL or no longer fits the settings.
 */
extern struct zsr_object *zsr_sid_point(struct zsr_object *sid, const struct in6_addr *binding,
					struct zsr_object *array);
/* The nexthop that leads to a steering SID. */
extern struct zsr_object *zsr_sid_nexthop(struct zsr_object *sid);
extern const struct zsr_place *zsr_object_place(const struct zsr_object *object);

/* Makes *holder hold the object, or nothing, in place of what it held. */
extern void zsr_object_hold(struct zsr_object **holder, struct zsr_object *object);
/* Whether it is in the kernel, with all that it leads to. */
extern bool zsr_object_intact(const struct zsr_object *object);

/* Writes a group at a place that the caller owns. */
extern bool zsr_members_install(struct zsr_place *place, const void *owner,
				const struct zsr_member *members);

/* Calls zsr_base_trim() once all that nobody holds has gone. */
extern void zsr_objects_trim(void);

extern void zsr_objects_init(void);
extern void zsr_objects_finish(void);

#endif /* _FRR_ZEBRA_SR_OBJECT_H */
