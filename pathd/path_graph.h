// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: which policies depend on which, and the order in which to select for them.
 *
 * A change reaches the policy and its ancestors, children first, in time proportional to their
 * edges. The result depends on the graph alone, never on the order of changes.
 */

#ifndef _FRR_PATH_GRAPH_H
#define _FRR_PATH_GRAPH_H

#include "pathd/path_select.h"

struct path_graph {
	struct path_rules rules;
	struct path_node *(*find)(const struct sr_policy_key *key);
	/* Brings a node's inputs up to date, its edges too. */
	void (*prepare)(struct path_node *node);
	/* The outputs are final. This may remove the node. */
	void (*selected)(struct path_node *node, bool forwarding_changed);

	/* By the child's key. */
	struct path_edges_head edges;
	struct path_agenda_head agenda;
	uint32_t tickets;
};

extern void path_graph_init(struct path_graph *graph);
extern void path_graph_fini(struct path_graph *graph);

extern void path_node_init(struct path_node *node, const struct sr_policy_key *key);
/* The node must have no choices left. */
extern void path_graph_remove(struct path_graph *graph, struct path_node *node);

/* Replaces a choice's edges with copies of these, of which key, index and kind count. */
extern void path_graph_link(struct path_graph *graph, struct path_choice *choice,
			    const struct path_edge *edges, size_t count);

/* The node's inputs have changed. */
extern void path_graph_touch(struct path_graph *graph, struct path_node *node);
extern void path_graph_set_priority(struct path_graph *graph, struct path_node *node,
				    uint8_t priority);
extern bool path_graph_idle(const struct path_graph *graph);
/*
 * Selects for that many touched nodes, by priority (RFC 9256 2.12), and their ancestors. It takes
 * more of them if the ancestors are many.
 */
extern void path_graph_run(struct path_graph *graph, size_t limit);

#endif /* _FRR_PATH_GRAPH_H */
