// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the dynamic paths that pathd computes itself, and when it does.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Paths with the same constraints share a search for all their endpoints, which runs in slices of
 * the event loop. The store hears only of the lists that have changed.
 */

#ifndef _FRR_PATH_COMPUTE_H
#define _FRR_PATH_COMPUTE_H

#include "lib/hook.h"

#include "pathd/policy/path_policy.h"
#include "pathd/source/path_constraints.h"

struct lyd_node;

/* What a candidate path's "computed" points to. */
struct path_computed {
	enum sr_plane plane;
	enum path_metric objective;
	/* The last result, and the network that its steps are in. Without steps, there is none. */
	struct path_solution solution;
	struct path_network *network;
};

/* A path has a result, whose metrics may be new even if its list is not. */
DECLARE_HOOK(path_compute_concluded, (struct path_policy *policy), (policy));

extern void path_compute_init(void);
extern void path_compute_fini(void);
/* Whether each path has its result for all that is known of the network. */
extern bool path_compute_idle(void);
/* Of a path that pathd computes. */
extern const struct path_constraints *
path_compute_constraints(const struct path_candidate *candidate);
/* The path is about to be freed. */
extern void path_compute_forget(struct path_candidate *candidate);

#endif /* _FRR_PATH_COMPUTE_H */
