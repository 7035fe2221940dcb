// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: steering groups. All routes with the same nexthops, colors and service SIDs or labels
 * share one, and are installed on its nexthop group. It follows their policies in place.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_GROUP_H
#define _FRR_ZEBRA_SRTE_GROUP_H

#include "lib/hook.h"

#include "zebra/srte/inputs.h"
#include "zebra/srte/label.h"
#include "zebra/srte/standby.h"

PREDECL_HASH(zsr_groups);
PREDECL_RBTREE_UNIQ(zsr_group_ids);
PREDECL_DLIST(zsr_group_queue);
PREDECL_DLIST(zsr_group_idle);
PREDECL_DLIST(zsr_routes);

struct zsr_group {
	struct zsr_groups_item item;
	struct zsr_group_ids_item id_item;
	struct zsr_steering steering;
	uint32_t references;
	struct zsr_routes_head routes;
	/* The number of routes that the kernel has on the group. */
	uint32_t written;
	/* Counts the times that the kernel has lost the group, and the routes with it. */
	uint32_t losses;
	/* The back end may have something of it; it goes by class there. */
	bool applied, by_class;
	/* The RIB shows its routes with a list's labels. */
	bool labels_in_rib;
	/* Why it is not steered in spite of a policy, or NULL. */
	char *error;
	/* For a binding label. */
	struct zsr_label *label;
	/* While one of its policies has a backup. */
	struct zsr_standby *standby;

	/* The policy whose result depends on it, if any, and what pathd wants that to be next. */
	struct zsr_policy *owner;
	struct sr_policy_message *proposal;

	/* With the back end. There is one at a time. */
	struct zsr_update *update;
	struct zsr_dependent dependent;
	struct zsr_group_queue_head *queue;
	struct zsr_group_queue_item queue_item;
	struct zsr_group_idle_item idle_item;
	struct timeval idle_since;
};

/* The back end has taken the owner's proposal, or with an error, left all as it was. */
DECLARE_HOOK(zsr_group_answered,
	     (struct zsr_policy *owner, struct sr_policy_message *proposal, const char *error),
	     (owner, proposal, error));
/* An update of one of the owner's groups has ended. */
DECLARE_HOOK(zsr_group_updated, (struct zsr_policy *owner), (owner));
/* The RIB must look at its routes again. */
DECLARE_HOOK(zsr_group_moved, (struct zsr_group *group), (group));

/* Returns a reference, and takes the key over. A new group has yet to be updated. */
extern struct zsr_group *zsr_group_get(struct zsr_key *key, bool *is_new);
extern void zsr_group_unref(struct zsr_group **group);
/* A route has left the group. */
extern void zsr_group_unwrite(struct zsr_group **group);
/* Walks all groups by id, from 0 to NULL. */
extern struct zsr_group *zsr_group_after(uint32_t id);

/* Follows the present inputs. After a refusal it goes unsteered, and tries again later. */
extern void zsr_group_update_soon(struct zsr_group *group);
/* Likewise, for a new group, and at once: its first route may follow without waiting. */
extern void zsr_group_start(struct zsr_group *group);
/* Updates the first few groups that packets wait for, so that the back end can begin. */
extern int zsr_groups_hurry(void);
extern bool zsr_group_is_busy(const struct zsr_group *group);
/* Takes the message's forwarding over. NULL withdraws what is not yet answered. */
extern void zsr_group_propose(struct zsr_group *group, const struct sr_policy_message *message);
extern void zsr_group_lost(uint32_t id);

/* The one plain SR-MPLS list that is all of a policy, or NULL. FRR's own SR-TE has only those. */
extern const struct sr_stack *zsr_sole_label_stack(const struct sr_policy_message *policy);

extern void zsr_groups_finish(void);

#endif /* _FRR_ZEBRA_SRTE_GROUP_H */
