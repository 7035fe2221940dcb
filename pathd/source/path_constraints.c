// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what a configured dynamic path asks of pathd's computation.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/pathd.h"
#include "pathd/source/path_constraints.h"
#include "pathd/source/path_yang.h"

enum sr_plane path_constraints_plane(const struct lyd_node *path)
{
	return yang_choice(yang_child(path, "computation"), "local", SR_PLANE_NONE);
}

/* Where the goal keeps a bound on that metric of PCEP's, or NULL. */
static uint32_t *bound_of(struct path_goal *goal, int type)
{
	switch (type) {
	case SRTE_CANDIDATE_METRIC_TYPE_IGP:
		return &goal->bounds[PATH_METRIC_IGP];
	case SRTE_CANDIDATE_METRIC_TYPE_TE:
		return &goal->bounds[PATH_METRIC_TE];
	case SRTE_CANDIDATE_METRIC_TYPE_PD:
		return &goal->bounds[PATH_METRIC_DELAY];
	case SRTE_CANDIDATE_METRIC_TYPE_HC:
		return &goal->bounds[PATH_METRIC_HOPS];
	case SRTE_CANDIDATE_METRIC_TYPE_MSD:
		return &goal->sid_depth;
	default:
		return NULL;
	}
}

static void set_bound(uint32_t *bound, double value)
{
	if (value < PATH_NO_BOUND)
		*bound = value > 0 ? (uint32_t)value : 0;
}

static void read_metric(struct path_constraints *constraints, const struct lyd_node *metric)
{
	int type = yang_choice(metric, "type", 0);
	uint32_t *bound = bound_of(&constraints->goal, type);
	double value = yang_dnode_get_dec64(metric, "value");

	/* RFC 8664 4.5: the SID depth is always a bound. */
	if (!yang_flag(metric, "is-bound", false) && type != SRTE_CANDIDATE_METRIC_TYPE_MSD)
		return;
	if (!bound)
		constraints->unsupported |= yang_flag(metric, "required", true);
	else
		set_bound(bound, value);
}

struct path_constraints path_constraints_read(const struct lyd_node *path)
{
	const struct lyd_node *ours = yang_child(path, "computation");
	const struct lyd_node *stock = yang_child(path, "constraints");
	const struct lyd_node *affinity = yang_child(stock, "affinity");
	const struct lyd_node *bandwidth = yang_child(stock, "bandwidth");
	const struct lyd_node *function = yang_child(stock, "objective-function");
	struct path_constraints constraints = { path_constraints_plane(path), false,
						path_goal_default() };
	struct path_goal *goal = &constraints.goal;

	goal->objective = yang_choice(ours, "optimize", PATH_METRIC_IGP);
	YANG_EACH (node, ours, "exclude-node")
		str2ipaddr(lyd_get_value(node), darr_appendz(constraints.excluded));
	goal->exclude_any = yang_number(affinity, "exclude-any", 0);
	goal->include_any = yang_number(affinity, "include-any", 0);
	goal->include_all = yang_number(affinity, "include-all", 0);
	if (bandwidth)
		goal->bandwidth = (float)yang_dnode_get_dec64(bandwidth, "value");
	YANG_EACH (metric, stock, "metrics")
		read_metric(&constraints, metric);
	constraints.unsupported |= yang_choice(function, "type", OBJFUN_MCP) != OBJFUN_MCP &&
				   yang_flag(function, "required", true);
	return constraints;
}

struct path_constraints path_constraints_delegated(const struct srte_candidate *lsp)
{
	struct path_constraints constraints = { SR_PLANE_MPLS, false, path_goal_default() };
	struct path_goal *goal = &constraints.goal;

	goal->objective = PATH_METRICS;
	if (CHECK_FLAG(lsp->flags, F_CANDIDATE_HAS_EXCLUDE_ANY))
		goal->exclude_any = lsp->affinity_filters[AFFINITY_FILTER_EXCLUDE_ANY - 1];
	if (CHECK_FLAG(lsp->flags, F_CANDIDATE_HAS_INCLUDE_ANY))
		goal->include_any = lsp->affinity_filters[AFFINITY_FILTER_INCLUDE_ANY - 1];
	if (CHECK_FLAG(lsp->flags, F_CANDIDATE_HAS_INCLUDE_ALL))
		goal->include_all = lsp->affinity_filters[AFFINITY_FILTER_INCLUDE_ALL - 1];
	if (CHECK_FLAG(lsp->flags, F_CANDIDATE_HAS_BANDWIDTH))
		goal->bandwidth = lsp->bandwidth;

	for (int type = 1; type <= MAX_METRIC_TYPE; type++) {
		const struct srte_metric *metric = &lsp->metrics[type - 1];
		uint32_t *bound = bound_of(goal, type);

		if (!bound || !CHECK_FLAG(metric->flags, F_METRIC_IS_DEFINED))
			continue;
		if (CHECK_FLAG(metric->flags, F_METRIC_IS_BOUND) || bound == &goal->sid_depth)
			set_bound(bound, metric->value);
		else if (goal->objective == PATH_METRICS)
			goal->objective = bound - goal->bounds;
	}
	return constraints;
}

int path_constraints_cmp(const struct path_constraints *a, const struct path_constraints *b)
{
	int order = numcmp(a->plane, b->plane);

	order = order ? order : numcmp(a->unsupported, b->unsupported);
	order = order ? order : memcmp(&a->goal, &b->goal, offsetof(struct path_goal, bandwidth));
	order = order ? order : numcmp(a->goal.bandwidth, b->goal.bandwidth);
	order = order ? order : numcmp(darr_len(a->excluded), darr_len(b->excluded));
	for (size_t i = 0; !order && i < darr_len(a->excluded); i++)
		order = ipaddr_cmp(&a->excluded[i], &b->excluded[i]);
	return order;
}
