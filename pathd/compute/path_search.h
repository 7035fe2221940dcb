// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the best segment lists from this router to others (RFC 9256 5.2).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A list stands for all the IGP's paths along its SIDs, and has the worst metrics of any of them.
 * It meets a goal if each of those paths does. The best has the lowest objective, and then the
 * fewest SIDs. It has an adjacency SID only for a link that its far end's node SID is no match
 * for. In SRv6 that SID is routed, so it needs no node SID in front.
 */

#ifndef _FRR_PATH_SEARCH_H
#define _FRR_PATH_SEARCH_H

#include "lib/sr_policy_reason.h"

#include "pathd/compute/path_network.h"

#define PATH_NO_BOUND UINT32_MAX

/* Up to the bandwidth, it is compared as bytes. */
struct path_goal {
	enum path_metric objective;
	uint32_t bounds[PATH_METRICS];
	uint32_t sid_depth;
	uint32_t exclude_any, include_any, include_all;
	float bandwidth;
};

/* A segment: the SID of that node, or of the link to it. */
struct path_step {
	uint32_t node, link;
};

struct path_solution {
	/* Why there is none. */
	enum sr_reason reason;
	uint32_t metrics[PATH_METRICS];
	/* A darr, which is the caller's. */
	struct path_step *steps;
};

/* The lowest IGP metric, under no constraint. */
extern struct path_goal path_goal_default(void);

/* excluded and targets are darrs of nodes. The network must outlast the search. */
extern struct path_search *path_search_new(const struct path_network *network,
					   const struct path_goal *goal, const uint32_t *excluded,
					   const uint32_t *targets);
extern void path_search_free(struct path_search **search);
/* Does about the work of one shortest-path tree. Returns whether there is more to do. */
extern bool path_search_step(struct path_search *search);
/* For a target, at the end. It does not depend on the other targets. */
extern struct path_solution path_search_solution(const struct path_search *search, uint32_t target);

extern struct sr_sid path_step_sid(const struct path_network *network,
				   const struct path_step *steps, size_t index);
/* A darr of the nodes after this router, on the list's path that is worst in the objective. */
extern uint32_t *path_steps_hops(const struct path_network *network, const struct path_step *steps,
				 enum path_metric objective);

#endif /* _FRR_PATH_SEARCH_H */
