// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: whether first SIDs resolve, by zebra's nexthop tracking and its label table.
 */

#ifndef _FRR_PATH_REACH_H
#define _FRR_PATH_REACH_H

#include "lib/sr_policy_color.h"

#include "pathd/path_module.h"

PREDECL_HASH(path_watches);

/* One first SID, shared by the lists that start with it. */
struct path_watch {
	struct path_watches_item item;
	struct path_users_head users;
	struct sr_sid sid;

	bool answered;
	bool resolves;
	bool over_default;
	/* A darr: the colours of the route that it resolves over. */
	struct sr_color *colors;
};

extern void path_reach_init(void);
extern void path_reach_fini(void);

/* It lasts while it has users, and a little longer. */
extern struct path_watch *path_reach_watch(const struct sr_sid *sid);
extern bool path_reach_waiting(const struct path_watch *watch);
/* Some watches may have lost their last user. */
extern void path_reach_collect(void);

/* Has the lists that start with this SID judged again. */
extern void path_reach_rebuild(const struct sr_sid *sid);

/* Asks zebra for everything again. */
extern void path_reach_replay(void);
extern void path_reach_label_update(mpls_label_t label, bool resolves);

#endif /* _FRR_PATH_REACH_H */
