// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the state of paths in the LSP database.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/zclient.h"

#include "pathd/pathd.h"
#include "pathd/output/path_lsp.h"

/* To PCEP and frr-pathd, a policy that is down still has a best path: the first that has a list. */
static const struct path_candidate *best_of(const struct path_policy *policy)
{
	const struct path_candidate *candidate;

	if (policy->state.active)
		return policy->state.active;
	frr_each (path_candidates_const, &policy->candidates, candidate)
		if (candidate->origin != PATH_ORIGIN_BGP && candidate->path->list_count &&
		    candidate->lists[0].fault != SR_REASON_SID_UNRESOLVED)
			return candidate;
	return NULL;
}

static void update(const struct path_policy *policy, enum path_origin origin)
{
	struct srte_policy *lsps = srte_policy_lookup(policy->key.color, &policy->key.endpoint,
						      origin == PATH_ORIGIN_PCEP);
	enum srte_policy_status status = SRTE_POLICY_STATUS_DOWN, former;
	const struct path_candidate *best;
	struct srte_candidate *lsp;

	if (!lsps)
		return;
	best = best_of(policy);
	former = lsps->status;
	if (!policy->state.reason)
		status = policy->state.installed ? SRTE_POLICY_STATUS_UP
						 : SRTE_POLICY_STATUS_GOING_UP;

	RB_FOREACH (lsp, srte_candidate_head, &lsps->candidate_paths) {
		bool was_best = CHECK_FLAG(lsp->flags, F_CANDIDATE_BEST);
		bool is_best = best && best->origin == origin &&
			       best->path->preference == lsp->preference;

		COND_FLAG(lsp->flags, F_CANDIDATE_BEST, is_best);
		if (is_best == was_best && (!is_best || status == former))
			continue;
		/* From an unknown status, the update always reaches PCEP. */
		lsps->status = SRTE_POLICY_STATUS_UNKNOWN;
		srte_candidate_status_update(lsp, path_policy_is_up(policy) ? ZEBRA_SR_POLICY_UP
									    : ZEBRA_SR_POLICY_DOWN);
	}
	lsps->status = status;
}

void path_lsp_update(const struct path_policy *policy)
{
	update(policy, PATH_ORIGIN_CONFIG);
	update(policy, PATH_ORIGIN_PCEP);
}
