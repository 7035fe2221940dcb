// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: liveness of segment lists, from sessions in bfdd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_LIVENESS_H
#define _FRR_PATH_LIVENESS_H

#include "lib/json.h"
#include "lib/vty.h"

#include "pathd/policy/path_policy.h"

PREDECL_RBTREE_UNIQ(path_sessions);
PREDECL_RBTREE_UNIQ(path_session_ids);

/* Shared by the lists that have the same probe path and settings. */
struct path_session {
	struct path_sessions_item item;
	struct path_session_ids_item id_item;
	struct path_users_head users;
	struct sr_probe probe;
	uint32_t revert_delay_ms;

	bool answered;
	/* SR_REASON_NONE while its lists may be used. */
	enum sr_reason reason;
	/* Runs while selection waits for the first verdict. */
	struct event *t_verdict;
	struct event *t_revert;
};

/* bfdd's verdicts; and bfdd has come, or gone. */
extern void path_liveness_receive(enum sr_record type, struct sr_reader *r);
extern void path_liveness_replay(void);
extern void path_liveness_fini(void);

/* The probe's id does not count. The session lasts while it has users, and a little longer. */
extern struct path_session *path_liveness_session(const struct sr_probe *probe,
						  uint32_t revert_delay_ms);
extern bool path_liveness_waiting(const struct path_session *session);
/* Some sessions may have lost their last user. */
extern void path_liveness_collect(void);

/* The first session after NULL, and NULL after the last. */
extern const struct path_session *path_liveness_next(const struct path_session *last);
extern json_object *path_liveness_json(const struct path_session *session);
extern void path_liveness_show(struct vty *vty, bool json);

#endif /* _FRR_PATH_LIVENESS_H */
