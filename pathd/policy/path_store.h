// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the store of all policies. Every source of paths writes to it through these calls.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A write only marks its policy. An event selects for the marked ones, and tells the listener.
 */

#ifndef _FRR_PATH_STORE_H
#define _FRR_PATH_STORE_H

#include "lib/frrevent.h"

#include "pathd/policy/path_policy.h"

struct path_listener {
	/* Before selection: brings what is known of the network up to date. */
	void (*resolve)(struct path_policy *policy);
	/* The state is new. */
	void (*selected)(struct path_policy *policy, bool forwarding_changed);
	/* Of the state, only "installed" is new. */
	void (*installed)(struct path_policy *policy);
	/* Each is about to be freed. */
	void (*candidate_removed)(struct path_candidate *candidate);
	void (*policy_removed)(struct path_policy *policy);
};

/* What a source says of a path, beside its contents. */
struct path_offer {
	/* These three identify it. */
	struct sr_policy_key key;
	enum path_origin origin;
	uint32_t discriminator;

	struct sr_originator originator;
	enum sr_reason withheld;
	bool stale;
};

extern struct path_totals {
	size_t policies, valid, installed, candidates, from_bgp;
} path_totals;

extern void path_store_init(struct event_loop *loop, const struct path_listener *listener);
extern void path_store_fini(void);
/* Whether selection has caught up. */
extern bool path_store_idle(void);

extern struct path_policy *path_store_find(const struct sr_policy_key *key);
/* By endpoint, then color: the first policy after that key, or with NULL the first of all. */
extern struct path_policy *path_store_after(const struct sr_policy_key *key);
extern struct path_policy *path_store_next(const struct path_policy *policy);
extern struct path_candidate *path_store_candidate(const struct sr_policy_key *key,
						   enum path_origin origin, uint32_t discriminator);
/* The edges that lead to that key, from NULL to NULL. */
extern struct path_edge *path_store_next_parent(const struct sr_policy_key *key,
						struct path_edge *after);

#define PATH_EACH_POLICY(policy)                                                                   \
	for (struct path_policy *policy = path_store_after(NULL); policy;                          \
	     policy = path_store_next(policy))

/* For sources. Adds or replaces a path, and takes the contents over. */
extern void path_store_set(const struct path_offer *offer, struct sr_path *path);
/* The path may be NULL. */
extern void path_store_remove(struct path_candidate *candidate);
/* Gives a dynamic path the lists of a solution, and frees that. They outlast a path_store_set(). */
extern void path_store_solve(struct path_candidate *candidate, struct sr_path *solution);
/* Copies a policy's attributes; NULL removes them. */
extern void path_store_configure(const struct sr_policy_key *key,
				 const struct path_attributes *attributes);
/* Around a replay: the paths of that origin that were not set in between are removed. */
extern void path_store_mark(struct path_policy *policy, enum path_origin origin, bool stale);
extern void path_store_sweep(struct path_policy *policy, enum path_origin origin);

/* For what is known of the network. Selection runs again; for the last two, resolution too. */
extern void path_store_touch(struct path_policy *policy);
extern void path_store_touch_users(struct path_users_head *users);
extern void path_store_touch_all(void);
/* Replaces the edges of a path that has lists. */
extern void path_store_link(struct path_candidate *candidate, const struct path_edge *edges,
			    size_t count);
/* For what the kernel says. */
extern void path_store_set_installed(struct path_policy *policy, bool installed);

#endif /* _FRR_PATH_STORE_H */
