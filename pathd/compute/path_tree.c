// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: shortest-path trees, by Dijkstra's algorithm.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * lib/cspf.c finds one path to one destination, and forgets those of equal cost.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/compute/path_tree.h"

/* A node may have several. All but its nearest are passed over. */
struct path_tree_entry {
	uint64_t distance;
	uint32_t node;
};

void path_tree_init(struct path_tree *tree, const struct path_network *network,
		    enum path_metric objective)
{
	*tree = (struct path_tree){ network, objective };
	tree->branches = XCALLOC(MTYPE_PATH_COMPUTE, network->node_count * sizeof(*tree->branches));
	tree->clean = XMALLOC(MTYPE_PATH_COMPUTE, network->node_count * sizeof(*tree->clean));
	tree->heap = XMALLOC(MTYPE_PATH_COMPUTE,
			     (darr_len(network->links) + 1) * sizeof(*tree->heap));
}

void path_tree_fini(struct path_tree *tree)
{
	XFREE(MTYPE_PATH_COMPUTE, tree->branches);
	XFREE(MTYPE_PATH_COMPUTE, tree->clean);
	XFREE(MTYPE_PATH_COMPUTE, tree->heap);
}

static void push(struct path_tree *tree, uint64_t distance, uint32_t node)
{
	uint32_t at = tree->heap_count++;

	for (; at && tree->heap[(at - 1) / 2].distance > distance; at = (at - 1) / 2)
		tree->heap[at] = tree->heap[(at - 1) / 2];
	tree->heap[at] = (struct path_tree_entry){ distance, node };
}

/* The nearest node whose turn has not come yet, or PATH_NONE. */
static uint32_t pop(struct path_tree *tree)
{
	struct path_tree_entry *heap = tree->heap;

	while (tree->heap_count) {
		const struct path_tree_entry first = heap[0], last = heap[--tree->heap_count];
		uint32_t at = 0, child;

		for (; (child = 2 * at + 1) < tree->heap_count; at = child) {
			child += child + 1 < tree->heap_count &&
				 heap[child + 1].distance < heap[child].distance;
			if (heap[child].distance >= last.distance)
				break;
			heap[at] = heap[child];
		}
		heap[at] = last;
		if (first.distance == tree->branches[first.node].distance)
			return first.node;
	}
	return PATH_NONE;
}

static void start(struct path_tree *tree, uint32_t root)
{
	tree->clean_count = tree->heap_count = 0;
	tree->branches[root] = (struct path_branch){ 0, ++tree->generation, true, PATH_NONE };
	push(tree, 0, root);
}

/* Returns whether the node is nearer than it was, and then leaves it unclean. */
static bool approach(struct path_tree *tree, uint32_t node, uint64_t distance)
{
	struct path_branch *branch = &tree->branches[node];

	if (branch->generation == tree->generation && branch->distance <= distance)
		return false;
	branch->generation = tree->generation;
	branch->distance = distance;
	branch->clean = false;
	push(tree, distance, node);
	return true;
}

/* One more clean path, or with "first" the only one so far. */
static void add_path(struct path_tree *tree, uint32_t index, bool first)
{
	const struct path_link *link = &tree->network->links[index];
	struct path_branch *to = &tree->branches[link->to];

	for (enum path_metric metric = 0; metric < PATH_METRICS; metric++) {
		uint32_t sum = path_metric_add(tree->branches[link->from].metrics[metric],
					       link->metrics[metric]);

		if (!first && sum <= to->metrics[metric])
			continue;
		to->metrics[metric] = sum;
		if (metric == tree->objective)
			to->link = index;
	}
	to->clean = true;
}

/* A clean node has only clean nodes before it. So once none is waiting, there are no more. */
void path_tree_follow_igp(struct path_tree *tree, uint32_t root, const bool *usable,
			  uint64_t radius)
{
	const struct path_network *network = tree->network;
	uint32_t clean_waiting = 1;

	start(tree, root);
	while (clean_waiting) {
		uint32_t node = pop(tree);
		const struct path_branch *from = &tree->branches[node];

		if (from->clean) {
			tree->clean[tree->clean_count++] = node;
			clean_waiting--;
		}
		if (network->nodes[node].overloaded && node != root)
			continue;

		PATH_EACH_LINK (index, network, node) {
			const struct path_link *link = &network->links[index];
			uint64_t distance = from->distance + link->metrics[PATH_METRIC_IGP];
			struct path_branch *to = &tree->branches[link->to];
			bool was_clean, nearer;

			if (distance > radius)
				continue;
			was_clean = path_tree_branch(tree, link->to);
			nearer = approach(tree, link->to, distance);
			if (!nearer && (!was_clean || to->distance < distance))
				continue;
			if (from->clean && (!usable || usable[index]))
				add_path(tree, index, nearer);
			else
				to->clean = false;
			clean_waiting += to->clean - was_clean;
		}
	}
}

void path_tree_minimize(struct path_tree *tree, uint32_t root, const bool *usable,
			enum path_metric metric)
{
	const struct path_network *network = tree->network;
	uint32_t node;

	start(tree, root);
	while ((node = pop(tree)) != PATH_NONE) {
		struct path_branch *from = &tree->branches[node];

		from->clean = true;
		tree->clean[tree->clean_count++] = node;
		PATH_EACH_LINK (link, network, node)
			if (usable[link])
				approach(tree, network->links[link].to,
					 from->distance + network->links[link].metrics[metric]);
	}
}
