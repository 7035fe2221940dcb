// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the order of candidate paths, and what follows from a policy's state.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/policy/path_policy.h"

DEFINE_MTYPE(PATHD, PATH_MODULE, "SR Policy Module");

/* RFC 8986 10.2 */
#define END_B6_ENCAPS_RED 27

struct path_settings path_settings;

/* RFC 9256 2.9 */
enum sr_reason path_candidate_loss(const struct path_candidate *a, const struct path_candidate *b,
				   const struct path_candidate *installed)
{
	int order;

	if (a->path->preference != b->path->preference)
		return a->path->preference < b->path->preference ? SR_REASON_LOWER_PREFERENCE
								 : SR_REASON_NONE;

	/* 1. The higher protocol origin. */
	if (a->origin != b->origin)
		return a->origin < b->origin ? SR_REASON_LOWER_ORIGIN : SR_REASON_NONE;

	/* 2. If so configured, the installed path. */
	if (a == installed || b == installed)
		return a == installed ? SR_REASON_NONE : SR_REASON_NOT_INCUMBENT;

	/* 3. The lower originator. */
	order = sr_originator_cmp(&a->originator, &b->originator);
	if (order)
		return order > 0 ? SR_REASON_HIGHER_ORIGINATOR : SR_REASON_NONE;

	/* 4. The higher discriminator. */
	return a->discriminator < b->discriminator ? SR_REASON_LOWER_DISCRIMINATOR : SR_REASON_NONE;
}

int path_candidate_cmp(const struct path_candidate *a, const struct path_candidate *b)
{
	return path_candidate_loss(a, b, NULL) ? 1 : -!!path_candidate_loss(b, a, NULL);
}

int path_claim_cmp(const struct path_claim *a, const struct path_claim *b)
{
	return a->barred != b->barred ? numcmp(a->barred, b->barred)
				      : sr_sid_cmp(&a->wanted, &b->wanted);
}

int path_refusal_cmp(const struct path_refusal *a, const struct path_refusal *b)
{
	return !sr_forwarding_same(&a->forwarding, &b->forwarding);
}

uint32_t path_refusal_hash(const struct path_refusal *refusal)
{
	uint32_t hash = 0;

	SR_EACH (hop, refusal->forwarding.hops, refusal->forwarding.count) {
		hash = jhash_2words(hop->share, hop->classes, hash);
		if (hop->stack)
			hash = jhash(hop->stack->sids,
				     hop->stack->count * sizeof(hop->stack->sids[0]), hash);
	}
	return hash;
}

const char *path_origin_name(enum path_origin origin)
{
	if (origin == PATH_ORIGIN_CONFIG)
		return "configuration";
	return origin == PATH_ORIGIN_BGP ? "bgp" : "pcep";
}

bool path_candidate_is_active(const struct path_candidate *candidate)
{
	const struct path_state *state = &candidate->policy->state;

	return candidate == state->active || candidate == state->dropping;
}

enum sr_reason path_candidate_invalid_part(const struct path_candidate *candidate)
{
	SR_EACH (list, candidate->lists, candidate->path->list_count)
		if (list->reason)
			return list->reason;
	SR_EACH (edge, candidate->edges, candidate->edge_count)
		if (edge->kind == PATH_EDGE_CONSTITUENT && edge->reason)
			return edge->reason;
	return SR_REASON_NONE;
}

uint32_t path_candidate_invalid_child(const struct path_candidate *candidate)
{
	SR_EACH (edge, candidate->edges, candidate->path->constituent_count)
		if (edge->reason)
			return edge->key.color;
	return 0;
}

enum sr_reason path_candidate_cause(const struct path_candidate *candidate)
{
	enum sr_reason part = path_candidate_invalid_part(candidate);

	if (part && (candidate->reason == SR_REASON_NO_VALID_LIST ||
		     candidate->reason == SR_REASON_NO_VALID_CONSTITUENT))
		return part;
	return candidate->reason ? candidate->reason : candidate->loss;
}

const struct path_options *path_policy_options(const struct path_policy *policy)
{
	return policy->attributes ? &policy->attributes->options : &path_settings.options;
}

bool path_policy_is_shut_down(const struct path_policy *policy)
{
	return policy->attributes && policy->attributes->shutdown;
}

bool path_policy_is_up(const struct path_policy *policy)
{
	return !policy->state.reason && policy->state.installed;
}

bool path_policy_is_gone(const struct path_policy *policy)
{
	return !policy->attributes && !path_candidates_count(&policy->candidates);
}

const char *path_policy_name(const struct path_policy *policy, char *buffer, size_t size)
{
	const struct path_candidate *candidate;

	strlcpy(buffer, policy->attributes ? policy->attributes->name : "", size);
	frr_each (path_candidates_const, &policy->candidates, candidate) {
		if (buffer[0])
			break;
		if (candidate->path->policy_name &&
		    snprintfrr(buffer, size, "%pSRN", candidate->path->policy_name) >=
			    (ssize_t)size)
			strlcpy(buffer + size - sizeof("..."), "...", sizeof("..."));
	}
	return buffer;
}

const char *path_policy_error(const struct path_policy *policy,
			      const struct path_candidate *candidate)
{
	const struct path_refusal *refusal;

	if (candidate && candidate->reason != SR_REASON_REFUSED)
		return NULL;
	frr_each (path_refusals_const, &policy->refusals, refusal)
		if (refusal->in_use && refusal->candidate == candidate)
			return refusal->error;
	return NULL;
}

struct path_claim **path_claims_of(const struct path_policy *policy,
				   const struct path_candidate *candidate)
{
	return candidate && candidate->claims ? candidate->claims : policy->configured_claims;
}

bool path_claim_is_dynamic(const struct path_claim *claim)
{
	return !claim->barred && IN6_IS_ADDR_UNSPECIFIED(&claim->wanted.value.address);
}

static size_t granted_sids(struct path_claim **claims, struct sr_sid *sids)
{
	size_t count = 0;

	SR_EACH (claim, claims, darr_len(claims))
		if (!(*claim)->reason)
			sids[count++] = (*claim)->granted;
	return count;
}

/* A policy that drops keeps the SIDs of the path that asks for that (RFC 9830 2.4.2). */
size_t path_policy_binding_sids(const struct path_policy *policy,
				struct sr_sid sids[SR_POLICY_BSIDS_MAX])
{
	const struct path_state *state = &policy->state;
	size_t count;

	if (!state->forwarding.count)
		return 0;
	count = granted_sids(path_claims_of(policy,
					    state->active ? state->active : state->dropping),
			     sids);
	return count ? count : granted_sids(policy->dynamic_claims, sids);
}

bool path_policy_binds(const struct path_policy *policy, const struct sr_sid *sid)
{
	struct sr_sid sids[SR_POLICY_BSIDS_MAX];
	size_t count = path_policy_binding_sids(policy, sids);

	SR_EACH (bound, sids, count)
		if (!sr_sid_cmp(bound, sid))
			return true;
	return false;
}

bool path_policy_reduces(const struct path_policy *policy, const struct sr_sid *sid)
{
	const struct path_candidate *active = policy->state.active;

	if (!active)
		return false;
	SR_EACH (binding, active->path->binding_sids, active->path->binding_sid_count) {
		const struct path_claim wanted = { .wanted = binding->sid }, *claim;

		if (!binding->sid.has_structure ||
		    binding->sid.structure.behavior != END_B6_ENCAPS_RED)
			continue;
		claim = path_claims_const_find(&policy->claims, &wanted);
		if (claim && !sr_sid_cmp(&claim->granted, sid))
			return true;
	}
	return false;
}
