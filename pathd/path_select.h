// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy selection (RFC 9256 2.8 to 2.11, and 5): from candidate paths and what is known of
 * the network, to forwarding and reasons. It knows no daemon.
 */

#ifndef _FRR_PATH_SELECT_H
#define _FRR_PATH_SELECT_H

#include "lib/typesafe.h"
#include "lib/sr_policy_forwarding.h"
#include "lib/sr_policy_reason.h"

/* RFC 9256 2.3 */
enum path_origin {
	PATH_ORIGIN_PCEP = 10,
	PATH_ORIGIN_BGP = 20,
	PATH_ORIGIN_CONFIG = 30,
} __attribute__((packed));

PREDECL_DLIST(path_choices);
PREDECL_RBTREE_NONUNIQ(path_edges);
PREDECL_HEAP(path_agenda);

struct path_choice;
struct path_node;

enum path_edge_kind {
	PATH_EDGE_CONSTITUENT,
	/* A list starts with the child's binding SID. */
	PATH_EDGE_BINDING_SID,
	/* A list's first SID resolves over a route that the child would steer. */
	PATH_EDGE_STEERED_ROUTE,
} __attribute__((packed));

/* A candidate path's dependence on another policy, which need not exist. */
struct path_edge {
	struct path_edges_item item;
	struct path_choice *choice;
	struct sr_policy_key key;
	/* Of the constituent, or the list. A composite's edges are in its constituents' order. */
	uint16_t index;
	enum path_edge_kind kind;

	/* Input, from the graph; child is good only during an evaluation. */
	bool cycle;
	struct path_node *child;

	/* Output, for a constituent. */
	enum sr_reason reason;
};

/* The state of a segment list. */
struct path_leg {
	/* Input: the list's SIDs, and what stands against it but for its edges. */
	struct sr_stack *stack;
	enum sr_reason fault;

	/* Output */
	enum sr_reason reason;
};

/* A candidate path, as selection sees it. */
struct path_choice {
	struct path_choices_item item;
	struct path_node *node;

	/* Input */
	struct sr_path *path;
	struct path_leg *legs;
	struct path_edge *edges;
	uint32_t edge_count;
	struct sr_originator originator;
	uint32_t discriminator;
	enum path_origin origin;
	/* Makes it invalid, whatever its contents. */
	enum sr_reason fault;

	/* Output: why it is invalid; or else why it lost, unless it is active. */
	enum sr_reason reason;
	enum sr_reason loss;
};

/* Forwarding that the kernel has refused: a path that comes to the same is invalid. */
struct path_refusal {
	struct path_refusal *next;
	struct sr_forwarding forwarding;
	/* Output: the path that it stands against, if any. */
	const struct path_choice *choice;
	bool in_use;
};

/* A policy, as selection sees it. */
struct path_node {
	struct sr_policy_key key;

	/* Input */
	struct path_choices_head choices;
	struct path_refusal *refusals;
	uint16_t minimum_lists;
	uint8_t priority;
	bool shutdown;
	bool drop_upon_invalid;
	/* An answer is awaited. The outputs stay as they are, so that traffic does too. */
	bool waiting;

	/* Output */
	enum sr_reason reason;
	/* The number of composites from here down. */
	uint8_t depth;
	struct path_choice *active;
	/* Without an active path, this is empty or drops. */
	struct sr_forwarding forwarding;

	/* The graph's */
	struct path_agenda_item agenda;
	uint32_t ticket;
	uint32_t visit;
};

DECLARE_DLIST(path_choices, struct path_choice, item);

struct path_rules {
	uint8_t max_depth;
	/* RFC 9256 2.9, rule 2. */
	bool prefer_installed;
	/* Whether that SID is bound to the policy, as it has been selected. */
	bool (*binds)(const struct path_node *node, const struct sr_sid *sid);
};

/* Why a loses to b, or SR_REASON_NONE. The incumbent may be NULL. */
extern enum sr_reason path_choice_loss(const struct path_choice *a, const struct path_choice *b,
				       const struct path_choice *incumbent);

/*
 * The best path that is valid whatever other policies do, or NULL. Those that
 * it outranks cannot become active, so their edges cannot close a cycle.
 */
extern const struct path_choice *path_select_fallback(const struct path_node *node,
						      const struct path_rules *rules);

/* Sets all outputs. Returns whether the forwarding changed. */
extern bool path_select(struct path_node *node, const struct path_rules *rules);

/* The valid path that would take over from the active one, or NULL. */
extern const struct path_choice *path_select_standby(const struct path_node *node);

/* The constituent of a per-flow path for that class, as an index, or -1. */
extern int path_class_constituent(const struct sr_path *path, unsigned int forwarding_class);
/* SR_ACTION_LIST if the class goes to its constituent; else what it falls back to. */
extern enum sr_action path_class_action(const struct path_choice *choice,
					unsigned int forwarding_class);

#endif /* _FRR_PATH_SELECT_H */
