// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: whether first SIDs resolve, by zebra's nexthop tracking and its label table.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_REACH_H
#define _FRR_PATH_REACH_H

#include "lib/zclient.h"

#include "pathd/policy/path_policy.h"

PREDECL_HASH(path_watches);

/* One first SID, shared by the lists that start with it. */
struct path_watch {
	struct path_watches_item item;
	struct path_users_head users;
	struct sr_sid sid;

	bool answered;
	bool resolves;
	bool over_default;
	/* It resolved in the zebra before this one; and this one says that it does not yet. */
	bool inherited, late;
	/* A darr: the colors of the route that it resolves over. */
	struct sr_color *colors;
};

extern void path_reach_fini(void);

/* It lasts while it has users, and a little longer. */
extern struct path_watch *path_reach_watch(const struct sr_sid *sid);
extern bool path_reach_waiting(const struct path_watch *watch);
/* Some watches may have lost their last user. */
extern void path_reach_collect(void);

/* Has the lists that start with this SID judged again. */
extern void path_reach_touch(const struct sr_sid *sid);

/* Asks zebra for everything again. */
extern void path_reach_replay(void);
/* For so long, a first SID that resolved before zebra's graceful restart still counts. */
extern void path_reach_receive_restart(struct sr_reader *r);
/* zebra's answers, for a label and for an SRv6 SID. */
extern void path_reach_receive(enum sr_record type, struct sr_reader *r);
extern void path_reach_nexthop_update(struct vrf *vrf, struct prefix *match,
				      struct zapi_route *route);

#endif /* _FRR_PATH_REACH_H */
