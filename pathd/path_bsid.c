// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: binding SIDs.
 */

#include <zebra.h>

#include "lib/sr_policy_show.h"

#include "pathd/pathd.h"
#include "pathd/path_bsid.h"
#include "pathd/path_errors.h"
#include "pathd/path_install.h"
#include "pathd/path_reach.h"

/* Claims to one SID are neighbours, the winner first. */
static int claim_cmp(const struct path_claim *a, const struct path_claim *b)
{
	int order = sr_sid_cmp(&a->wanted, &b->wanted);

	if (order)
		return order;
	if (a->configured != b->configured)
		return a->configured ? -1 : 1;
	if (!a->policy || !b->policy)
		return numcmp(!!a->policy, !!b->policy);
	return sr_policy_key_cmp(&a->policy->sr.node.key, &b->policy->sr.node.key);
}

static int grant_cmp(const struct path_claim *a, const struct path_claim *b)
{
	return sr_sid_cmp(&a->granted, &b->granted);
}

DECLARE_RBTREE_UNIQ(path_claims, struct path_claim, item, claim_cmp);
DECLARE_RBTREE_UNIQ(path_grants, struct path_claim, grant_item, grant_cmp);

static struct path_claims_head claims = INIT_RBTREE_UNIQ(claims);
static struct path_grants_head grants = INIT_RBTREE_UNIQ(grants);

static bool is_specified(const struct sr_sid *sid)
{
	return !IN6_IS_ADDR_UNSPECIFIED(&sid->value.address);
}

/* pathd reserves the label of "binding-sid LABEL" as it is configured, or sent by a PCE. */
static bool is_reserved(const struct path_claim *claim)
{
	return claim->wanted.plane == SR_PLANE_MPLS &&
	       claim->wanted.value.label == claim->policy->binding_sid;
}

static void tell_zebra(const struct path_claim *claim, enum sr_record type)
{
	struct sr_bsid_message message = { claim->policy->sr.node.key, claim->wanted };

	sr_put_bsid_message(sr_channel_begin(&path_zebra_channel, type), &message);
	sr_channel_end(&path_zebra_channel);
}

static void set_state(struct path_claim *claim, const struct sr_sid *granted, enum sr_reason reason)
{
	if (claim->granted.plane) {
		path_grants_del(&grants, claim);
		path_reach_rebuild(&claim->granted);
	}
	memset(&claim->granted, 0, sizeof(claim->granted));
	if (!reason) {
		claim->granted = *granted;
		if (path_grants_add(&grants, claim)) {
			memset(&claim->granted, 0, sizeof(claim->granted));
			reason = SR_REASON_BSID_CONFLICT;
		}
		path_reach_rebuild(granted);
	}

	/* RFC 9256 6.2 asks for an alert. */
	if (reason && reason != SR_REASON_BSID_PENDING && reason != claim->reason)
		flog_warn(EC_PATH_BINDING_SID, "SR Policy %pSRK cannot have binding SID %pSRS: %s",
			  &claim->policy->sr.node.key, &claim->wanted, sr_reasons[reason].text);
	claim->reason = reason;
}

static void win(struct path_claim *claim)
{
	claim->won = true;
	if (is_reserved(claim)) {
		set_state(claim, &claim->wanted, SR_REASON_NONE);
		return;
	}
	set_state(claim, NULL, SR_REASON_BSID_PENDING);
	tell_zebra(claim, SR_RECORD_BSID_CLAIM);
}

static void lose(struct path_claim *claim, enum sr_reason reason)
{
	if (claim->won)
		tell_zebra(claim, SR_RECORD_BSID_RELEASE);
	claim->won = false;
	set_state(claim, NULL, reason);
}

/* The first claim to the same SID that comes after this one, or NULL. */
static struct path_claim *rival_after(struct path_claim *claim)
{
	struct path_claim *next = path_claims_next(&claims, claim);

	if (!next || !is_specified(&claim->wanted) || sr_sid_cmp(&next->wanted, &claim->wanted))
		return NULL;
	return next;
}

static void claim_add(struct srte_policy *policy, const struct sr_sid *sid, bool configured)
{
	struct path_claim *claim = XCALLOC(MTYPE_PATH_MODULE, sizeof(*claim));
	struct path_claim *before, *after;

	claim->policy = policy;
	claim->wanted.plane = sid->plane;
	claim->wanted.value = sid->value;
	claim->configured = configured;
	claim->needed = true;
	claim->next = policy->sr.claims;
	policy->sr.claims = claim;
	path_claims_add(&claims, claim);

	before = path_claims_prev(&claims, claim);
	if (before && rival_after(before)) {
		lose(claim, SR_REASON_BSID_CONFLICT);
		return;
	}
	after = rival_after(claim);
	if (after) {
		lose(after, SR_REASON_BSID_CONFLICT);
		path_policy_touch(after->policy);
	}
	win(claim);
}

static void claim_free(struct path_claim *claim)
{
	struct path_claim *heir = claim->won ? rival_after(claim) : NULL;

	lose(claim, SR_REASON_BSID_PENDING);
	path_claims_del(&claims, claim);
	XFREE(MTYPE_PATH_MODULE, claim);
	if (heir) {
		win(heir);
		path_policy_touch(heir->policy);
	}
}

static void free_unneeded(struct srte_policy *policy)
{
	struct path_claim **link = &policy->sr.claims;

	while (*link) {
		struct path_claim *claim = *link;

		if (claim->needed) {
			link = &claim->next;
		} else {
			*link = claim->next;
			claim_free(claim);
		}
	}
}

void path_bsid_release_all(struct srte_policy *policy)
{
	for (struct path_claim *claim = policy->sr.claims; claim; claim = claim->next)
		claim->needed = false;
	free_unneeded(policy);
}

static struct path_claim *claim_of(const struct srte_policy *policy, const struct sr_sid *sid)
{
	for (struct path_claim *claim = policy->sr.claims; claim; claim = claim->next)
		if (!sr_sid_cmp(&claim->wanted, sid))
			return claim;
	return NULL;
}

/* What a path asks for: its own SIDs, or else those configured for the policy. */
static size_t wanted_by(const struct srte_policy *policy, const struct path_choice *choice,
			struct sr_sid sids[SR_POLICY_BSIDS_MAX])
{
	size_t count = 0;

	if (choice)
		SR_EACH (binding, choice->path->binding_sids, choice->path->binding_sid_count)
			if (binding->sid.plane && count < SR_POLICY_BSIDS_MAX)
				sids[count++] = binding->sid;
	if (count)
		return count;

	if (policy->binding_sid != MPLS_LABEL_NONE)
		sids[count++] = sr_sid_of_label(policy->binding_sid);
	if (policy->sr.config && policy->sr.config->srv6_binding_sid.plane)
		sids[count++] = policy->sr.config->srv6_binding_sid;
	return count;
}

static void need(struct srte_policy *policy, const struct sr_sid *sids, size_t count,
		 bool configured)
{
	SR_EACH (sid, sids, count) {
		struct path_claim **link = &policy->sr.claims, *claim;

		while (*link && sr_sid_cmp(&(*link)->wanted, sid))
			link = &(*link)->next;
		claim = *link;
		if (claim && (claim->needed || claim->configured == configured)) {
			claim->needed = true;
			continue;
		}
		/* Its rank has changed: the old claim goes first, and the new one takes over. */
		if (claim) {
			*link = claim->next;
			claim_free(claim);
		}
		claim_add(policy, sid, configured);
	}
}

static bool specified_only(const struct path_choice *choice)
{
	SR_EACH (binding, choice->path->binding_sids, choice->path->binding_sid_count)
		if (binding->specified_only)
			return true;
	return path_policy_options(path_policy_of(choice->node))->specified_binding_sid_only;
}

bool path_bsid_claim(struct srte_policy *policy)
{
	struct sr_sid dynamic = { .plane = path_policy_options(policy)->dynamic_binding_sid };
	struct sr_sid sids[SR_POLICY_BSIDS_MAX];
	struct path_choice *choice;
	bool pending = false;

	for (struct path_claim *claim = policy->sr.claims; claim; claim = claim->next)
		claim->needed = false;
	need(policy, sids, wanted_by(policy, NULL, sids), true);
	frr_each (path_choices, &policy->sr.node.choices, choice)
		need(policy, sids, wanted_by(policy, choice, sids), false);
	if (dynamic.plane && path_choices_count(&policy->sr.node.choices))
		need(policy, &dynamic, 1, false);
	free_unneeded(policy);

	for (struct path_claim *claim = policy->sr.claims; claim; claim = claim->next)
		pending |= claim->reason == SR_REASON_BSID_PENDING;
	return pending && path_zebra_channel.up;
}

static size_t granted_to(const struct srte_policy *policy, const struct path_choice *choice,
			 bool specified, struct sr_sid sids[SR_POLICY_BSIDS_MAX])
{
	struct sr_sid wanted[SR_POLICY_BSIDS_MAX];
	size_t wanted_count = wanted_by(policy, choice, wanted), count = 0;

	SR_EACH (sid, wanted, wanted_count) {
		const struct path_claim *claim = claim_of(policy, sid);
		bool repeat = false;

		for (const struct sr_sid *earlier = wanted; earlier < sid; earlier++)
			repeat |= !sr_sid_cmp(earlier, sid);
		if (claim && !claim->reason && !repeat && (!specified || is_specified(sid)))
			sids[count++] = claim->granted;
	}
	return count;
}

enum sr_reason path_bsid_fault(const struct path_choice *choice)
{
	const struct srte_policy *policy = path_policy_of(choice->node);
	struct sr_sid sids[SR_POLICY_BSIDS_MAX];

	if (!specified_only(choice) || granted_to(policy, choice, true, sids))
		return SR_REASON_NONE;
	/* RFC 9256 6.2.3 asks for an alert. */
	if (choice->reason != SR_REASON_BSID_REQUIRED && !choice->node->waiting)
		flog_warn(EC_PATH_BINDING_SID,
			  "SR Policy %pSRK: the path of preference %u is invalid: %s",
			  &choice->node->key, choice->path->preference,
			  sr_reasons[SR_REASON_BSID_REQUIRED].text);
	return SR_REASON_BSID_REQUIRED;
}

/* A policy that drops keeps the SIDs of the best path that asks for that (RFC 9830 2.4.2). */
static const struct path_choice *binding_choice(const struct path_node *node)
{
	const struct path_choice *choice, *best = NULL;

	if (node->active)
		return node->active;
	frr_each (path_choices_const, &node->choices, choice)
		if (sr_path_drops_upon_invalid(choice->path) &&
		    (!best || path_choice_loss(best, choice, NULL)))
			best = choice;
	return best;
}

size_t path_bsid_bound(const struct srte_policy *policy, struct sr_sid sids[SR_POLICY_BSIDS_MAX])
{
	struct sr_sid dynamic = { .plane = path_policy_options(policy)->dynamic_binding_sid };
	const struct path_claim *claim;
	size_t count;

	if (!policy->sr.claims || !policy->sr.node.forwarding.count)
		return 0;
	count = granted_to(policy, binding_choice(&policy->sr.node), false, sids);
	claim = claim_of(policy, &dynamic);
	if (!count && claim && !claim->reason)
		sids[count++] = claim->granted;
	return count;
}

bool path_bsid_binds(const struct path_node *node, const struct sr_sid *sid)
{
	struct sr_sid sids[SR_POLICY_BSIDS_MAX];
	size_t count = path_bsid_bound(path_policy_of((struct path_node *)node), sids);

	SR_EACH (bound, sids, count)
		if (!sr_sid_cmp(bound, sid))
			return true;
	return false;
}

const struct srte_policy *path_bsid_owner(const struct sr_sid *sid)
{
	struct path_claim wanted = { .granted = *sid };
	const struct path_claim *claim = path_grants_find(&grants, &wanted);

	return claim ? claim->policy : NULL;
}

void path_bsid_receive(struct sr_reader *r)
{
	struct sr_bsid_message message;
	struct srte_policy *policy;
	struct path_claim *claim;

	sr_get_bsid_message(r, &message);
	r->failed |= !message.reason && !message.granted.plane;
	policy = r->failed ? NULL : path_policy_find(&message.key);
	claim = policy ? claim_of(policy, &message.wanted) : NULL;
	if (!claim || !claim->won || is_reserved(claim))
		return;
	set_state(claim, &message.granted, message.reason);
	path_policy_touch(policy);
}

void path_bsid_replay(void)
{
	struct path_claim *claim;

	frr_each (path_claims, &claims, claim)
		if (claim->won && !is_reserved(claim))
			tell_zebra(claim, SR_RECORD_BSID_CLAIM);
}
