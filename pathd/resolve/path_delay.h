// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the delay and loss of segment lists, from sessions in bfdd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_DELAY_H
#define _FRR_PATH_DELAY_H

#include "lib/sr_policy_oam.h"

#include "pathd/policy/path_policy.h"

PREDECL_RBTREE_UNIQ(path_delays);
PREDECL_RBTREE_UNIQ(path_delay_ids);

/* Shared by the lists that have the same SIDs, endpoint and settings. */
struct path_delay {
	struct path_delays_item item;
	struct path_delay_ids_item id_item;
	struct path_users_head users;
	struct sr_probe probe;
	uint32_t bound_us;

	struct sr_delay_figures figures;
	/* Runs while selection waits for the first verdict on the bound. */
	struct event *t_verdict;
};

/* bfdd's figures; and bfdd has come, or gone. */
extern void path_delay_receive(struct sr_reader *r);
extern void path_delay_replay(void);
/* Tells bfdd whether to be a reflector. */
extern void path_delay_send_reflector(void);
extern void path_delay_fini(void);

/* The probe's id and settings do not count. It lasts while it has users, and a little longer. */
extern struct path_delay *path_delay_session(const struct sr_probe *probe,
					     const struct path_options *options);
/* Some sessions may have lost their last user. */
extern void path_delay_collect(void);

#endif /* _FRR_PATH_DELAY_H */
