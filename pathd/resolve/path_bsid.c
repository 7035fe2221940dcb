// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: binding SIDs.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_show.h"

#include "pathd/path_errors.h"
#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_bsid.h"
#include "pathd/resolve/path_reach.h"

/* A claim may lose its SID twice in a row at no cost. After that the wait doubles, to an hour. */
#define FREE_LOSSES	  2
#define LOSSES_MAX	  (FREE_LOSSES + 13)
#define FORGIVING_SECONDS 60

/* Claims to one SID are neighbors, the winner first. */
static int rival_cmp(const struct path_claim *a, const struct path_claim *b)
{
	int order = sr_sid_cmp(&a->wanted, &b->wanted);

	if (!order)
		order = numcmp(b->need, a->need);
	if (!order)
		order = numcmp(b->configured, a->configured);
	return order ? order : sr_policy_key_cmp(&a->policy->key, &b->policy->key);
}

static int grant_cmp(const struct path_claim *a, const struct path_claim *b)
{
	return sr_sid_cmp(&a->granted, &b->granted);
}

DECLARE_RBTREE_UNIQ(path_rivals, struct path_claim, rival_item, rival_cmp);
DECLARE_RBTREE_UNIQ(path_grants, struct path_claim, grant_item, grant_cmp);

static struct path_rivals_head rivals;
static struct path_grants_head grants;

static void tell_zebra(const struct path_claim *claim, enum sr_record type)
{
	struct sr_bsid_message message = { claim->policy->key, claim->wanted };

	sr_put_bsid_message(sr_channel_begin(&path_zebra_channel, type), &message);
	sr_channel_end(&path_zebra_channel);
}

static void set_state(struct path_claim *claim, const struct sr_sid *granted, enum sr_reason reason)
{
	if (claim->granted.plane) {
		path_grants_del(&grants, claim);
		path_reach_touch(&claim->granted);
	}
	memset(&claim->granted, 0, sizeof(claim->granted));
	if (!reason) {
		claim->granted = *granted;
		if (path_grants_add(&grants, claim)) {
			memset(&claim->granted, 0, sizeof(claim->granted));
			reason = SR_REASON_BSID_CONFLICT;
		}
		path_reach_touch(granted);
	}

	/* RFC 9256 6.2 asks for an alert. */
	if (reason && reason != SR_REASON_BSID_PENDING && reason != claim->reason)
		flog_warn(EC_PATH_BINDING_SID, "SR Policy %pSRK cannot have binding SID %pSRS: %s",
			  &claim->policy->key, &claim->wanted, sr_reasons[reason].text);
	claim->reason = reason;
}

static void set_won(struct path_claim *claim, bool won, enum sr_reason reason)
{
	if (claim->won != won)
		tell_zebra(claim, won ? SR_RECORD_BSID_CLAIM : SR_RECORD_BSID_RELEASE);
	claim->won = won;
	set_state(claim, NULL, reason);
}

static void hand_over(struct path_claim *claim, bool won)
{
	if (!claim || claim->won == won)
		return;
	set_won(claim, won, won ? SR_REASON_BSID_PENDING : SR_REASON_BSID_CONFLICT);
	path_store_touch(claim->policy);
}

/* The other claim, if it is to the same SID. */
static struct path_claim *rival(const struct path_claim *claim, struct path_claim *other)
{
	if (!other || path_claim_is_dynamic(claim) || sr_sid_cmp(&claim->wanted, &other->wanted))
		return NULL;
	return other;
}

/* Takes a claim out of the contest. Returns the one that inherits its SID. */
static struct path_claim *leave(struct path_claim *claim)
{
	struct path_claim *heir = claim->won ? rival(claim, path_rivals_next(&rivals, claim))
					     : NULL;

	path_rivals_del(&rivals, claim);
	return heir;
}

/* A SID is always given up before it is claimed again. */
static void enter(struct path_claim *claim, struct path_claim *heir)
{
	path_rivals_add(&rivals, claim);
	if (rival(claim, path_rivals_prev(&rivals, claim))) {
		set_won(claim, false, SR_REASON_BSID_CONFLICT);
		hand_over(heir, true);
	} else if (!claim->won) {
		hand_over(rival(claim, path_rivals_next(&rivals, claim)), false);
		set_won(claim, true, SR_REASON_BSID_PENDING);
	}
}

static void rank(struct path_claim *claim, enum path_need need, bool configured)
{
	struct path_claim *heir;

	if (claim->barred || (claim->need == need && claim->configured == configured))
		return;
	heir = leave(claim);
	claim->need = need;
	claim->configured = configured;
	enter(claim, heir);
}

static struct path_claim *find(struct path_policy *policy, const struct sr_sid *sid,
			       enum sr_reason barred)
{
	const struct path_claim wanted = { .wanted = *sid, .barred = barred };

	return path_claims_find(&policy->claims, &wanted);
}

/* Adds the policy's claim to that SID to a darr, unless it is there. */
static void hold(struct path_claim ***claims, struct path_policy *policy, const struct sr_sid *sid)
{
	size_t count = darr_len(*claims);
	enum sr_reason barred = SR_REASON_NONE;
	struct path_claim *claim;

	if (!sid->plane)
		return;
	SR_EACH (held, *claims, MIN(count, SR_POLICY_BSIDS_MAX))
		if (!sr_sid_cmp(&(*held)->wanted, sid))
			return;
	if (count >= SR_POLICY_BSIDS_MAX)
		barred = SR_REASON_BSID_TOO_MANY;
	/* RFC 9830 2.4.2: label 0 is reserved, though to zebra it would mean any. */
	else if (sid->plane == SR_PLANE_MPLS && !sid->value.label &&
		 claims != &policy->dynamic_claims)
		barred = SR_REASON_BSID_IN_USE;

	claim = find(policy, sid, barred);
	if (!claim) {
		claim = XCALLOC(MTYPE_PATH_MODULE, sizeof(*claim));
		claim->policy = policy;
		claim->wanted = (struct sr_sid){ .plane = sid->plane, .value = sid->value };
		claim->barred = barred;
		claim->configured = claims == &policy->configured_claims;
		/* One alert serves all that are too many. */
		claim->reason = count > SR_POLICY_BSIDS_MAX ? barred : SR_REASON_NONE;
		path_claims_add(&policy->claims, claim);
		if (barred)
			set_state(claim, NULL, barred);
		else
			enter(claim, NULL);
	}
	claim->references++;
	darr_push(*claims, claim);
}

void path_bsid_release(struct path_claim ***claims)
{
	SR_EACH (held, *claims, darr_len(*claims)) {
		struct path_claim *claim = *held, *heir;

		if (--claim->references)
			continue;
		heir = claim->barred ? NULL : leave(claim);
		event_cancel(&claim->t_hold_down);
		set_won(claim, false, SR_REASON_BSID_PENDING);
		path_claims_del(&claim->policy->claims, claim);
		XFREE(MTYPE_PATH_MODULE, claim);
		hand_over(heir, true);
	}
	darr_free(*claims);
}

static bool is_configured(const struct path_claim *claim)
{
	struct path_claim **configured = claim->policy->configured_claims;

	SR_EACH (held, configured, darr_len(configured))
		if (*held == claim)
			return true;
	return false;
}

/* New claims are made before old ones are given up, so that a SID that stays is never let go. */
bool path_bsid_claim(struct path_policy *policy)
{
	struct sr_sid dynamic = { .plane = path_policy_options(policy)->dynamic_binding_sid };
	struct path_claim **old = policy->configured_claims, **old_dynamic = policy->dynamic_claims;
	struct path_candidate *candidate;
	struct path_claim *claim;
	bool pending = false;

	policy->configured_claims = policy->dynamic_claims = NULL;
	if (policy->attributes)
		SR_EACH (sid, policy->attributes->binding_sids, 2)
			hold(&policy->configured_claims, policy, sid);
	if (path_candidates_count(&policy->candidates))
		hold(&policy->dynamic_claims, policy, &dynamic);

	frr_each (path_candidates, &policy->candidates, candidate) {
		struct path_claim **former = candidate->claims;

		if (!candidate->changed)
			continue;
		candidate->claims = NULL;
		SR_EACH (binding, candidate->path->binding_sids, candidate->path->binding_sid_count)
			hold(&candidate->claims, policy, &binding->sid);
		path_bsid_release(&former);
	}
	path_bsid_release(&old);
	path_bsid_release(&old_dynamic);

	frr_each (path_claims, &policy->claims, claim) {
		rank(claim, claim->need, is_configured(claim));
		pending |= claim->reason == SR_REASON_BSID_PENDING;
	}
	return pending && path_zebra_channel.up;
}

static void hold_down_event(struct event *event)
{
	path_store_touch(EVENT_ARG(event));
}

/* Having the SID can be the very thing that makes a policy invalid, and it would never settle. */
static void hold_down(struct path_claim *claim)
{
	uint32_t now = monotime(NULL);

	if (now - claim->lost_at > FORGIVING_SECONDS + (1U << claim->losses))
		claim->losses = 0;
	claim->lost_at = now;
	claim->losses = MIN(claim->losses + 1, LOSSES_MAX);
	if (claim->losses > FREE_LOSSES)
		event_add_timer(master, hold_down_event, claim->policy,
				1 << (claim->losses - FREE_LOSSES - 1), &claim->t_hold_down);
}

static void raise_need(struct path_claim **claims, enum path_need need)
{
	SR_EACH (claim, claims, darr_len(claims))
		(*claim)->next_need = MAX((*claim)->next_need, need);
}

void path_bsid_review(struct path_policy *policy)
{
	const struct path_state *state = &policy->state;
	struct path_candidate *candidate;
	struct path_claim *claim;
	bool outranked = false;

	if (!path_claims_count(&policy->claims))
		return;
	frr_each (path_candidates, &policy->candidates, candidate) {
		if (!candidate->reason || candidate->lacks_only_binding_sid)
			raise_need(path_claims_of(policy, candidate), outranked || candidate->loss
									      ? PATH_NEED_STANDBY
									      : PATH_NEED_ACTIVE);
		outranked |= candidate == state->active;
	}
	if (state->forwarding.count)
		raise_need(path_claims_of(policy, state->dropping),
			   state->active ? PATH_NEED_STANDBY : PATH_NEED_DROP);

	frr_each (path_claims, &policy->claims, claim) {
		bool won = claim->won;

		if (!claim->t_hold_down || claim->next_need < claim->need)
			rank(claim, claim->next_need, claim->configured);
		claim->next_need = PATH_NEED_NONE;
		if (won && !claim->won)
			hold_down(claim);
		if (won != claim->won)
			path_store_touch(policy);
	}
}

static bool specified_only(const struct path_candidate *candidate)
{
	SR_EACH (binding, candidate->path->binding_sids, candidate->path->binding_sid_count)
		if (binding->specified_only)
			return true;
	return path_policy_options(candidate->policy)->specified_binding_sid_only;
}

enum sr_reason path_bsid_fault(const struct path_candidate *candidate)
{
	const struct path_policy *policy = candidate->policy;
	struct path_claim **claims = path_claims_of(policy, candidate);

	if (!specified_only(candidate))
		return SR_REASON_NONE;
	SR_EACH (claim, claims, darr_len(claims))
		if (!(*claim)->reason && !path_claim_is_dynamic(*claim))
			return SR_REASON_NONE;
	/* RFC 9256 6.2.3 asks for an alert. */
	if (candidate->reason != SR_REASON_BSID_REQUIRED && !policy->waiting)
		flog_warn(EC_PATH_BINDING_SID,
			  "SR Policy %pSRK: the path of preference %u is invalid: %s", &policy->key,
			  candidate->path->preference, sr_reasons[SR_REASON_BSID_REQUIRED].text);
	return SR_REASON_BSID_REQUIRED;
}

const struct path_policy *path_bsid_owner(const struct sr_sid *sid)
{
	struct path_claim wanted = { .granted = *sid };
	const struct path_claim *claim = path_grants_find(&grants, &wanted);

	return claim ? claim->policy : NULL;
}

void path_bsid_receive(struct sr_reader *r)
{
	struct sr_bsid_message message;
	struct path_policy *policy;
	struct path_claim *claim;

	sr_get_bsid_message(r, &message);
	r->failed |= !message.reason && !message.granted.plane;
	policy = r->failed ? NULL : path_store_find(&message.key);
	claim = policy ? find(policy, &message.wanted, SR_REASON_NONE) : NULL;
	if (!claim || !claim->won)
		return;
	set_state(claim, &message.granted, message.reason);
	path_store_touch(policy);
}

void path_bsid_replay(void)
{
	struct path_claim *claim;

	frr_each (path_rivals, &rivals, claim)
		if (claim->won)
			tell_zebra(claim, SR_RECORD_BSID_CLAIM);
}
