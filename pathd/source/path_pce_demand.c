// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the dynamic paths of on-demand policies, in the LSP database for a PCE to compute.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * For a configured policy, frr-pathd's northbound callbacks do the same.
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "pathd/pathd.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_constraints.h"
#include "pathd/source/path_pce_demand.h"
#include "pathd/source/path_yang.h"

static bool is_for_pce(const struct lyd_node *path)
{
	return yang_choice(path, "type", 0) == SRTE_CANDIDATE_TYPE_DYNAMIC &&
	       !path_constraints_plane(path);
}

static float value_of(const struct lyd_node *constraint)
{
	return (float)yang_dnode_get_dec64(constraint, "value");
}

static void set_constraints(struct srte_candidate *lsp, const struct lyd_node *constraints)
{
	static const char *const filters[] = { [AFFINITY_FILTER_EXCLUDE_ANY] = "exclude-any",
					       [AFFINITY_FILTER_INCLUDE_ANY] = "include-any",
					       [AFFINITY_FILTER_INCLUDE_ALL] = "include-all" };
	const struct lyd_node *affinity = yang_child(constraints, "affinity");
	const struct lyd_node *bandwidth = yang_child(constraints, "bandwidth");
	const struct lyd_node *objective = yang_child(constraints, "objective-function");

	srte_candidate_unset_bandwidth(lsp);
	if (bandwidth)
		srte_candidate_set_bandwidth(lsp, value_of(bandwidth),
					     yang_flag(bandwidth, "required", true));
	srte_candidate_unset_objfun(lsp);
	if (objective)
		srte_candidate_set_objfun(lsp, yang_flag(objective, "required", true),
					  yang_choice(objective, "type", 0));

	for (int type = 1; type <= MAX_AFFINITY_FILTER_TYPE; type++) {
		srte_candidate_unset_affinity_filter(lsp, type);
		if (yang_child(affinity, filters[type]))
			srte_candidate_set_affinity_filter(lsp, type,
							   yang_number(affinity, filters[type], 0));
	}
	for (int type = 1; type <= MAX_METRIC_TYPE; type++)
		srte_candidate_unset_metric(lsp, type);
	YANG_EACH (metric, constraints, "metrics")
		srte_candidate_set_metric(lsp, yang_choice(metric, "type", 0), value_of(metric),
					  yang_flag(metric, "required", true),
					  yang_flag(metric, "is-bound", false),
					  yang_flag(metric, "is-computed", false));
}

static void set_path(struct srte_policy *lsps, const struct lyd_node *path)
{
	uint32_t preference = yang_number(path, "preference", 0);
	struct srte_candidate *lsp = srte_candidate_find(lsps, preference);

	if (!lsp) {
		lsp = srte_candidate_add(lsps, preference, SRTE_ORIGIN_LOCAL, "config");
		lsp->type = SRTE_CANDIDATE_TYPE_DYNAMIC;
		SET_FLAG(lsp->flags, F_CANDIDATE_NEW);
	}
	UNSET_FLAG(lsp->flags, F_CANDIDATE_DELETED);
	strlcpy(lsp->name, yang_text(path, "name"), sizeof(lsp->name));
	set_constraints(lsp, yang_child(path, "constraints"));
}

static struct srte_policy *add_policy(const struct sr_policy_key *key)
{
	struct ipaddr endpoint = key->endpoint;
	struct srte_policy *lsps = srte_policy_add(key->color, &endpoint, SRTE_ORIGIN_LOCAL, NULL);

	lsps->on_demand = true;
	return lsps;
}

int path_pce_demand_follow(const struct sr_policy_key *key, const struct lyd_node *node)
{
	struct srte_policy *lsps = srte_policy_lookup(key->color, &key->endpoint, false);
	struct srte_candidate *lsp;

	if (lsps && !lsps->on_demand)
		return 0;
	if (lsps)
		RB_FOREACH (lsp, srte_candidate_head, &lsps->candidate_paths)
			SET_FLAG(lsp->flags, F_CANDIDATE_DELETED);
	YANG_EACH (path, path_config_is_template(node) ? node : NULL, "candidate-path") {
		if (!is_for_pce(path))
			continue;
		lsps = lsps ? lsps : add_policy(key);
		set_path(lsps, path);
	}
	if (!lsps)
		return 0;

	/* PCEP needs a name for each LSP that no other has. */
	snprintfrr(lsps->name, sizeof(lsps->name), "%u-%pIA", key->color, &key->endpoint);
	RB_FOREACH (lsp, srte_candidate_head, &lsps->candidate_paths)
		if (CHECK_FLAG(lsp->flags, F_CANDIDATE_DELETED) && lsp->lsp->segment_list)
			SET_FLAG(lsp->lsp->segment_list->flags, F_SEGMENT_LIST_DELETED);
	srte_policy_apply_changes(lsps);
	if (RB_EMPTY(srte_candidate_head, &lsps->candidate_paths))
		srte_policy_del(lsps);
	return 0;
}
