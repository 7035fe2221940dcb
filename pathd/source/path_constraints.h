// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what a configured dynamic path asks of pathd's computation.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_CONSTRAINTS_H
#define _FRR_PATH_CONSTRAINTS_H

#include "pathd/compute/path_search.h"

struct lyd_node;
struct srte_candidate;

struct path_constraints {
	/* None, if the path is not for pathd to compute. */
	enum sr_plane plane;
	/* It requires something that only a PCE can judge. */
	bool unsupported;
	struct path_goal goal;
	/* A darr, which is the caller's. */
	struct ipaddr *excluded;
};

/* Each takes a candidate-path entry. */
extern enum sr_plane path_constraints_plane(const struct lyd_node *path);
extern struct path_constraints path_constraints_read(const struct lyd_node *path);
/* What a PCE is asked for, as far as a goal can say it. Its objective may be PATH_METRICS: none. */
extern struct path_constraints path_constraints_delegated(const struct srte_candidate *lsp);
extern int path_constraints_cmp(const struct path_constraints *a, const struct path_constraints *b);

#endif /* _FRR_PATH_CONSTRAINTS_H */
