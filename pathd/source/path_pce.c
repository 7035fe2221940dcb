// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what PCEs initiate and compute.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "pathd/policy/path_store.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_pce.h"

static struct sr_path *solution_of(struct srte_segment_list *computed)
{
	struct sr_path *solution = sr_path_new();
	struct srte_segment_entry *entry;
	struct sr_list *list;

	if (!computed || CHECK_FLAG(computed->flags, F_SEGMENT_LIST_SID_CONFLICT))
		return solution;
	list = sr_path_add_list(solution);
	RB_FOREACH (entry, srte_segment_entry_head, &computed->segments)
		sr_list_add_segment(list, SR_SEGMENT_A)->sid =
			sr_sid_of_label(entry->sid_value & MPLS_LABEL_VALUE_MASK);
	return solution;
}

/* pathd names a PCE by its address and port. */
static struct sr_originator originator_of(const struct srte_candidate *lsp)
{
	char text[sizeof(lsp->originator)];
	struct ipaddr address = {};
	char *port;

	strlcpy(text, lsp->originator, sizeof(text));
	port = strrchr(text, ':');
	if (port)
		*port = '\0';
	str2ipaddr(text, &address);
	return sr_originator_of(0, &address);
}

/* The name and the binding label are the path's, and go with it. */
static void initiate(const struct path_offer *offer, const struct srte_candidate *lsp)
{
	struct sr_path *path = sr_path_new();

	path->type = SR_PATH_DYNAMIC;
	path->preference = lsp->preference;
	path->name = sr_name_new(lsp->name, strlen(lsp->name));
	path->policy_name = sr_name_new(lsp->name, strlen(lsp->name));
	if (lsp->policy->binding_sid != MPLS_LABEL_NONE)
		sr_path_add_binding_sid(path)->sid = sr_sid_of_label(lsp->policy->binding_sid);
	path_store_set(offer, path);
}

/* The LSP database files a path without a color under color 1. We do, while it is alone there. */
static uint32_t color_of(const struct srte_policy *lsps)
{
	const struct path_policy *policy =
		path_store_find(&(struct sr_policy_key){ lsps->color, lsps->endpoint });
	const struct path_candidate *candidate;

	if (!lsps->colorless || !policy)
		return lsps->color;
	frr_each (path_candidates_const, &policy->candidates, candidate)
		if (candidate->origin != PATH_ORIGIN_PCEP)
			return 0;
	return policy->attributes ? 0 : lsps->color;
}

/* Removes such a path from the color where it no longer belongs. Returns whether it was there. */
static bool evict(const struct srte_candidate *lsp)
{
	const struct srte_policy *lsps = lsp->policy;
	struct sr_policy_key key = { color_of(lsps) ? 0 : lsps->color, lsps->endpoint };
	struct path_candidate *candidate = NULL;

	if (lsps->colorless)
		candidate = path_store_candidate(&key, PATH_ORIGIN_PCEP,
						 PATH_DISCRIMINATOR(lsp->preference));
	path_store_remove(candidate);
	return candidate;
}

static void pass_on(const struct srte_candidate *lsp)
{
	bool initiated = lsp->policy->protocol_origin == SRTE_ORIGIN_PCEP;
	bool removed = CHECK_FLAG(lsp->flags, F_CANDIDATE_DELETED);
	struct path_offer offer = {
		.key = { color_of(lsp->policy), lsp->policy->endpoint },
		.origin = initiated ? PATH_ORIGIN_PCEP : PATH_ORIGIN_CONFIG,
		.discriminator = PATH_DISCRIMINATOR(lsp->preference),
		.originator = originator_of(lsp),
	};
	struct path_candidate *candidate;

	if (offer.key.color != lsp->policy->color)
		offer.withheld = SR_REASON_NO_COLOR;
	evict(lsp);
	if (initiated && !removed)
		initiate(&offer, lsp);
	candidate = path_store_candidate(&offer.key, offer.origin, offer.discriminator);
	if (initiated && removed)
		path_store_remove(candidate);
	else if (!candidate || !candidate->computed)
		path_store_solve(candidate, solution_of(removed ? NULL : lsp->lsp->segment_list));
}

int path_pce_changed(struct srte_policy *lsps)
{
	struct srte_candidate *lsp;

	RB_FOREACH (lsp, srte_candidate_head, &lsps->candidate_paths) {
		const struct srte_segment_list *list = lsp->lsp->segment_list;

		if (lsp->type == SRTE_CANDIDATE_TYPE_DYNAMIC &&
		    (CHECK_FLAG(lsp->flags,
				F_CANDIDATE_NEW | F_CANDIDATE_MODIFIED | F_CANDIDATE_DELETED) ||
		     (list && CHECK_FLAG(list->flags, F_SEGMENT_LIST_MODIFIED))))
			pass_on(lsp);
	}
	return 0;
}

int path_pce_follow_config(const struct sr_policy_key *key, const struct lyd_node *node)
{
	struct srte_policy *lsps = srte_policy_lookup(key->color, &key->endpoint, false);
	struct srte_candidate *lsp;

	if (!lsps)
		return 0;
	RB_FOREACH (lsp, srte_candidate_head, &lsps->candidate_paths) {
		const struct path_candidate *candidate =
			path_store_candidate(key, PATH_ORIGIN_CONFIG,
					     PATH_DISCRIMINATOR(lsp->preference));
		bool computed = candidate && candidate->computed;

		if (!computed && CHECK_FLAG(lsp->flags, F_CANDIDATE_COMPUTED)) {
			SET_FLAG(lsp->flags, F_CANDIDATE_NEW);
			pass_on(lsp);
		}
		COND_FLAG(lsp->flags, F_CANDIDATE_COMPUTED, computed);
	}
	srte_policy_apply_changes(lsps);
	return 0;
}

void path_pce_review(const struct sr_policy_key *key)
{
	struct srte_policy *lsps = srte_policy_lookup(key->color, &key->endpoint, true);
	struct srte_candidate *lsp;

	if (lsps)
		RB_FOREACH (lsp, srte_candidate_head, &lsps->candidate_paths)
			if (evict(lsp))
				pass_on(lsp);
}
