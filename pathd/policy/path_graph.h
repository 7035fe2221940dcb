// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: which policies depend on which, and the order in which to select for them.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A change reaches the policy and its ancestors, children first, in time proportional to their
 * edges. The result depends on the graph alone, never on the order of changes.
 */

#ifndef _FRR_PATH_GRAPH_H
#define _FRR_PATH_GRAPH_H

#include "pathd/policy/path_policy.h"

struct path_graph {
	struct path_policy *(*find)(const struct sr_policy_key *key);
	/* Brings a policy's inputs up to date, its edges too. */
	void (*prepare)(struct path_policy *policy);
	/* Its state is final. This may remove the policy. */
	void (*selected)(struct path_policy *policy, bool forwarding_changed);

	/* By the child's key. */
	struct path_edges_head edges;
	struct path_agenda_head agenda;
	uint32_t tickets;
};

extern void path_graph_fini(struct path_graph *graph);

/* The policy must have no candidates left. */
extern void path_graph_remove(struct path_graph *graph, struct path_policy *policy);

/* Replaces a candidate's edges with copies of these, of which key, index and kind count. */
extern void path_graph_link(struct path_graph *graph, struct path_candidate *candidate,
			    const struct path_edge *edges, size_t count);

/* The next edge that leads to key; the first, if after is NULL. */
extern struct path_edge *path_graph_next_parent(struct path_graph *graph,
						const struct sr_policy_key *key,
						struct path_edge *after);

/* The policy's inputs have changed. */
extern void path_graph_touch(struct path_graph *graph, struct path_policy *policy);
extern void path_graph_set_priority(struct path_graph *graph, struct path_policy *policy,
				    uint8_t priority);
extern bool path_graph_idle(const struct path_graph *graph);
/*
 * Selects for that many touched policies, by priority (RFC 9256 2.12), and their ancestors. It
 * takes more of them if the ancestors are many.
 */
extern void path_graph_run(struct path_graph *graph, size_t limit);

#endif /* _FRR_PATH_GRAPH_H */
