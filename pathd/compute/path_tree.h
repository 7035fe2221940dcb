// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: shortest-path trees that stop as soon as the rest is of no use.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_TREE_H
#define _FRR_PATH_TREE_H

#include "pathd/compute/path_network.h"

/* How the root reaches a node. */
struct path_branch {
	uint64_t distance;
	uint32_t generation;
	/* Each of the shortest paths has only usable links. Without that, the rest is unset. */
	bool clean;
	/* The last link of the path that is worst in the objective. */
	uint32_t link;
	/* The worst that any of those paths has. */
	uint32_t metrics[PATH_METRICS];
};

struct path_tree {
	const struct path_network *network;
	enum path_metric objective;
	/* For each node. */
	struct path_branch *branches;
	/* The clean nodes, from the root outwards. */
	uint32_t *clean, clean_count;

	uint32_t generation;
	struct path_tree_entry *heap;
	uint32_t heap_count;
};

extern void path_tree_init(struct path_tree *tree, const struct path_network *network,
			   enum path_metric objective);
extern void path_tree_fini(struct path_tree *tree);

/* Follows the IGP, up to that distance. usable has a flag for each link; NULL has all set. */
extern void path_tree_follow_igp(struct path_tree *tree, uint32_t root, const bool *usable,
				 uint64_t radius);
/* The shortest paths by one metric, over the usable links alone. */
extern void path_tree_minimize(struct path_tree *tree, uint32_t root, const bool *usable,
			       enum path_metric metric);

/* NULL unless the node is clean. */
static inline const struct path_branch *path_tree_branch(const struct path_tree *tree,
							 uint32_t node)
{
	const struct path_branch *branch = &tree->branches[node];

	return branch->generation == tree->generation && branch->clean ? branch : NULL;
}

/* What is unknown, or too large, stays so. */
static inline uint32_t path_metric_add(uint32_t a, uint32_t b)
{
	return a + b < a ? SR_METRIC_UNKNOWN : a + b;
}

#endif /* _FRR_PATH_TREE_H */
