// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy selection: validity, the active path, and its forwarding.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "pathd/policy/path_select.h"

/* Each refusal costs a selection over all the policy's paths. */
#define REFUSALS_MAX 64

static const struct path_candidate *kept_path(const struct path_policy *policy)
{
	return path_settings.prefer_installed ? policy->state.active : NULL;
}

static bool ties(const struct path_candidate *a, const struct path_candidate *b)
{
	return a && b && a->path->preference == b->path->preference && a->origin == b->origin;
}

/* The store has them in order, but for a kept path, which goes before those that it ties with. */
struct path_candidate *path_select_next(struct path_policy *policy, struct path_candidate *after)
{
	struct path_candidates_head *all = &policy->candidates;
	const struct path_candidate *kept = kept_path(policy);
	struct path_candidate *next = after;

	if (after && after == kept) {
		while (ties(path_candidates_prev(all, next), kept))
			next = path_candidates_prev(all, next);
	} else {
		next = after ? path_candidates_next(all, after) : path_candidates_first(all);
		if (ties(next, kept) && !ties(after, kept))
			return policy->state.active;
	}
	return next && next == kept ? path_candidates_next(all, next) : next;
}

/*
 * The kernel expands an SRv6 binding SID that has more SIDs after it. In every
 * other case the list takes on the bound policy's own hops.
 */
static bool splices(const struct sr_stack *stack)
{
	return stack->plane == SR_PLANE_MPLS || stack->count == 1;
}

enum sr_reason path_splice_fault(const struct sr_hop *hop, const struct sr_stack *stack)
{
	if (stack->count == 1 || hop->action == SR_ACTION_DROP)
		return SR_REASON_NONE;
	if (hop->action == SR_ACTION_IGP)
		return SR_REASON_FIRST_SID_UNRESOLVED;
	if (hop->stack->plane != stack->plane)
		return SR_REASON_MIXED_PLANES;
	return hop->stack->count + stack->count - 1 > SR_STACK_MAX ? SR_REASON_LIST_TOO_LONG
								   : SR_REASON_NONE;
}

static enum sr_reason judge_binding(const struct path_edge *edge, const struct sr_stack *stack)
{
	const struct path_policy *child = edge->child;
	struct sr_sid first = sr_stack_sid(stack, 0);

	if (!child || child->state.reason || !path_policy_binds(child, &first))
		return SR_REASON_FIRST_SID_UNRESOLVED;
	if (!splices(stack))
		return SR_REASON_NONE;

	SR_EACH (hop, child->state.forwarding.hops, child->state.forwarding.count) {
		enum sr_reason fault = path_splice_fault(hop, stack);

		if (fault)
			return fault;
	}
	return SR_REASON_NONE;
}

size_t path_minimum_lists(const struct path_candidate *candidate)
{
	const struct path_options *options = path_policy_options(candidate->policy);

	return options->liveness.mode ? options->minimum_live_lists : 0;
}

/* RFC 9256 5.1 */
static enum sr_reason judge_lists(struct path_candidate *candidate)
{
	size_t count = candidate->path->list_count, valid = 0;

	SR_EACH (list, candidate->lists, count)
		list->reason = list->fault;
	SR_EACH (edge, candidate->edges, candidate->edge_count) {
		struct path_list *list = &candidate->lists[edge->index];

		if (!list->reason && edge->cycle)
			list->reason = SR_REASON_FIRST_SID_LOOP;
		else if (!list->reason && edge->kind == PATH_EDGE_BINDING_SID)
			list->reason = judge_binding(edge, list->stack);
	}
	SR_EACH (list, candidate->lists, count)
		valid += !list->reason;

	if (!count && candidate->path->type == SR_PATH_DYNAMIC)
		return candidate->unsolved ? candidate->unsolved : SR_REASON_NOT_COMPUTED;
	if (!valid)
		return SR_REASON_NO_VALID_LIST;
	if (valid < path_minimum_lists(candidate))
		return SR_REASON_TOO_FEW_LISTS;
	return valid > SR_HOPS_MAX ? SR_REASON_TOO_WIDE : SR_REASON_NONE;
}

/* The composite draft's 4.2, 6.2 and 7. */
static enum sr_reason judge_constituent(const struct path_edge *edge)
{
	const struct sr_constituent *constituent =
		&edge->candidate->path->constituents[edge->index];

	if (!constituent->has_class && !constituent->weight)
		return SR_REASON_ZERO_WEIGHT;
	if (!edge->child)
		return SR_REASON_CHILD_MISSING;
	if (edge->cycle)
		return SR_REASON_CYCLE;
	if (edge->child->state.reason)
		return SR_REASON_CHILD_INVALID;
	return edge->child->state.depth >= path_settings.max_depth ? SR_REASON_TOO_DEEP
								   : SR_REASON_NONE;
}

static enum sr_reason judge_constituents(struct path_candidate *candidate)
{
	enum sr_reason reason = SR_REASON_NO_VALID_CONSTITUENT;

	SR_EACH (edge, candidate->edges, candidate->edge_count) {
		edge->reason = judge_constituent(edge);
		if (!edge->reason)
			reason = SR_REASON_NONE;
	}
	return reason;
}

static void judge(struct path_candidate *candidate)
{
	enum sr_reason contents = sr_path_is_composite(candidate->path)
					  ? judge_constituents(candidate)
					  : judge_lists(candidate);

	if (path_policy_is_shut_down(candidate->policy))
		candidate->reason = SR_REASON_SHUTDOWN;
	else
		candidate->reason = candidate->fault ? candidate->fault : contents;
	candidate->lacks_only_binding_sid = candidate->reason == SR_REASON_BSID_REQUIRED &&
					    !contents;
	candidate->loss = SR_REASON_NONE;
}

/* One part of a path's traffic: those classes, and weight out of total. */
struct portion {
	uint8_t classes;
	uint32_t weight;
	uint64_t total;
};

static void add_hop(struct sr_forwarding *out, struct sr_hop hop, struct portion portion)
{
	hop.classes &= portion.classes;
	hop.share = sr_share_scale(hop.share, portion.weight, portion.total);
	/* Past this count some class is too wide already, and more would only cost time. */
	if (hop.classes && out->count <= SR_CLASSES * SR_HOPS_MAX)
		sr_forwarding_add(out, hop);
}

static struct sr_hop whole(enum sr_action action, struct sr_stack *stack)
{
	return (struct sr_hop){ stack, SR_SHARE_WHOLE, SR_ALL_CLASSES, action };
}

/* The bound policy's list, in place of the first SID of this one. */
static struct sr_stack *splice(const struct sr_stack *bound, const struct sr_stack *stack)
{
	struct sr_stack *joined = sr_stack_new(stack->plane, bound->count + stack->count - 1);

	memcpy(joined->sids, bound->sids, bound->count * sizeof(bound->sids[0]));
	memcpy(joined->sids + bound->count, stack->sids + 1,
	       (stack->count - 1) * sizeof(stack->sids[0]));
	joined->enlp = stack->enlp;
	joined->path_segment = stack->path_segment;
	return joined;
}

static struct sr_stack *with_enlp(const struct sr_stack *stack, enum sr_enlp enlp)
{
	struct sr_stack *copy = sr_stack_new(stack->plane, stack->count);

	memcpy(copy->sids, stack->sids, stack->count * sizeof(stack->sids[0]));
	copy->enlp = enlp;
	copy->path_segment = stack->path_segment;
	return copy;
}

/* What is configured for all policies has reached the child already, unless that overrides it. */
static enum sr_enlp own_enlp(const struct path_candidate *parent)
{
	enum sr_enlp configured = path_policy_options(parent->policy)->enlp;

	if (configured != path_settings.options.enlp)
		return configured;
	return configured ? SR_ENLP_UNSET : parent->path->enlp;
}

struct sr_hop path_child_hop(const struct path_candidate *parent, const struct path_policy *child,
			     const struct sr_stack *rest, const struct sr_hop *hop)
{
	enum sr_enlp enlp = own_enlp(parent);
	struct sr_hop copy = *hop;

	/* A policy whose binding SID starts a list is no constituent. */
	if (rest)
		copy.color = 0;
	else if (!copy.color)
		copy.color = child->key.color;
	if (hop->stack && rest && rest->count > 1)
		copy.stack = splice(hop->stack, rest);
	else if (hop->stack && hop->stack->plane == SR_PLANE_MPLS && enlp)
		copy.stack = with_enlp(hop->stack, enlp);
	else
		sr_stack_ref(copy.stack);
	return copy;
}

static void add_child(struct sr_forwarding *out, const struct path_candidate *parent,
		      const struct path_policy *child, const struct sr_stack *rest,
		      struct portion portion)
{
	SR_EACH (hop, child->state.forwarding.hops, child->state.forwarding.count) {
		struct sr_hop copy = path_child_hop(parent, child, rest, hop);

		add_hop(out, copy, portion);
		sr_stack_unref(&copy.stack);
	}
}

const struct path_policy *path_spliced_child(const struct path_candidate *candidate, size_t list)
{
	SR_EACH (edge, candidate->edges, candidate->edge_count)
		if (edge->index == list && edge->kind == PATH_EDGE_BINDING_SID &&
		    splices(candidate->lists[list].stack))
			return edge->child;
	return NULL;
}

static void forward_lists(struct sr_forwarding *out, const struct path_candidate *candidate)
{
	const struct sr_path *path = candidate->path;
	struct portion portion = { .classes = SR_ALL_CLASSES };

	for (size_t i = 0; i < path->list_count; i++)
		if (!candidate->lists[i].reason)
			portion.total += path->lists[i].weight;

	for (size_t i = 0; i < path->list_count; i++) {
		const struct path_list *list = &candidate->lists[i];
		const struct path_policy *child;

		if (list->reason)
			continue;
		portion.weight = path->lists[i].weight;
		child = path_spliced_child(candidate, i);
		if (child)
			add_child(out, candidate, child, list->stack, portion);
		else
			add_hop(out, whole(SR_ACTION_LIST, list->stack), portion);
	}
}

static void forward_weighted(struct sr_forwarding *out, const struct path_candidate *candidate)
{
	const struct sr_constituent *constituents = candidate->path->constituents;
	struct portion portion = { .classes = SR_ALL_CLASSES };

	SR_EACH (edge, candidate->edges, candidate->edge_count)
		if (!edge->reason)
			portion.total += constituents[edge->index].weight;

	SR_EACH (edge, candidate->edges, candidate->edge_count) {
		portion.weight = constituents[edge->index].weight;
		if (!edge->reason)
			add_child(out, candidate, edge->child, NULL, portion);
	}
}

int path_class_constituent(const struct sr_path *path, unsigned int forwarding_class)
{
	for (int i = 0; i < path->constituent_count; i++)
		if (path->constituents[i].forwarding_class == forwarding_class)
			return i;
	return -1;
}

enum sr_action path_class_action(const struct path_candidate *candidate,
				 unsigned int forwarding_class)
{
	const struct sr_path *path = candidate->path;
	int index = path_class_constituent(path, forwarding_class);

	if (index < 0)
		return path->default_drop ? SR_ACTION_DROP : SR_ACTION_IGP;
	if (!candidate->edges[index].reason)
		return SR_ACTION_LIST;
	return path->constituents[index].drop_upon_invalid ? SR_ACTION_DROP : SR_ACTION_IGP;
}

/* A per-flow child gives the same class again. */
static void forward_per_flow(struct sr_forwarding *out, const struct path_candidate *candidate)
{
	uint8_t classes[SR_ACTION_DROP + 1] = {};

	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		enum sr_action action = path_class_action(candidate, fc);

		classes[action] |= 1U << fc;
		if (action == SR_ACTION_LIST)
			add_child(out, candidate,
				  candidate->edges[path_class_constituent(candidate->path, fc)]
					  .child,
				  NULL, (struct portion){ 1U << fc, 1, 1 });
	}
	add_hop(out, whole(SR_ACTION_IGP, NULL), (struct portion){ classes[SR_ACTION_IGP], 1, 1 });
	add_hop(out, whole(SR_ACTION_DROP, NULL),
		(struct portion){ classes[SR_ACTION_DROP], 1, 1 });
}

static bool is_refused(struct path_policy *policy, const struct sr_forwarding *forwarding,
		       const struct path_candidate *candidate)
{
	const struct path_refusal wanted = { .forwarding = *forwarding };
	struct path_refusal *refusal;

	if (!path_refusals_count(&policy->refusals))
		return false;
	refusal = path_refusals_find(&policy->refusals, &wanted);
	if (refusal && !refusal->candidate)
		refusal->candidate = candidate;
	if (refusal)
		refusal->in_use = true;
	return refusal;
}

/* Some faults show only once the path is flattened. */
static enum sr_reason forward(struct sr_forwarding *out, struct path_candidate *candidate)
{
	enum sr_reason reason = SR_REASON_NONE;

	if (candidate->path->type == SR_PATH_PER_FLOW)
		forward_per_flow(out, candidate);
	else if (candidate->path->type == SR_PATH_COMPOSITE)
		forward_weighted(out, candidate);
	else
		forward_lists(out, candidate);

	if (out->count > SR_HOPS_MAX && sr_forwarding_width(out) > SR_HOPS_MAX)
		reason = SR_REASON_TOO_WIDE;
	else if (is_refused(candidate->policy, out, candidate))
		reason = SR_REASON_REFUSED;
	if (reason)
		sr_forwarding_clear(out);
	return reason;
}

static uint8_t depth_of(const struct path_candidate *candidate)
{
	uint8_t depth = 0;

	SR_EACH (edge, candidate->edges, candidate->edge_count)
		if (edge->kind == PATH_EDGE_CONSTITUENT && !edge->reason)
			depth = MAX(depth, edge->child->state.depth + 1);
	return depth;
}

/* RFC 9256 8.2, and RFC 9830 2.4.2 */
static void drop_upon_invalid(struct path_policy *policy, struct path_state *state)
{
	bool always = path_policy_options(policy)->drop_upon_invalid;
	struct path_candidate *candidate;

	frr_each (path_candidates, &policy->candidates, candidate)
		if (!state->dropping && !candidate->withheld &&
		    (always || sr_path_drops_upon_invalid(candidate->path)))
			state->dropping = candidate;
	if (state->dropping || always)
		sr_forwarding_add(&state->forwarding, whole(SR_ACTION_DROP, NULL));
	if (is_refused(policy, &state->forwarding, NULL)) {
		sr_forwarding_clear(&state->forwarding);
		state->dropping = NULL;
	}
}

bool path_select(struct path_policy *policy)
{
	struct path_state state = { .installed = policy->state.installed,
				    .repaired = policy->state.repaired,
				    .protection = policy->state.protection };
	struct path_candidate *candidate = NULL;
	struct path_refusal *refusal;
	unsigned int refused = 0;
	bool changed;

	frr_each (path_refusals, &policy->refusals, refusal) {
		refusal->in_use = false;
		refusal->candidate = NULL;
	}
	/* RFC 9256 2.9: the first valid path is active, and the other valid ones lose to it. */
	while ((candidate = path_select_next(policy, candidate))) {
		candidate->fresh = false;
		judge(candidate);
		if (!candidate->reason && refused == REFUSALS_MAX)
			candidate->reason = SR_REASON_TOO_MANY_REFUSALS;
		if (!candidate->reason && !state.active)
			candidate->reason = forward(&state.forwarding, candidate);
		refused += candidate->reason == SR_REASON_REFUSED;
		if (candidate->reason)
			continue;
		if (!state.active) {
			state.active = candidate;
			state.depth = depth_of(candidate);
			continue;
		}
		candidate->loss = path_candidate_loss(candidate, state.active, kept_path(policy));
		if (!state.backup && path_policy_options(policy)->standby_protection)
			state.backup = candidate;
	}

	if (path_policy_is_shut_down(policy)) {
		state.reason = SR_REASON_SHUTDOWN;
	} else if (!state.active) {
		state.reason = SR_REASON_NO_VALID_PATH;
		drop_upon_invalid(policy, &state);
	}

	changed = !sr_forwarding_same(&policy->state.forwarding, &state.forwarding);
	sr_forwarding_clear(&policy->state.forwarding);
	policy->state = state;
	return changed;
}

bool path_select_is_valid(struct path_candidate *candidate)
{
	struct sr_forwarding forwarding = {};

	judge(candidate);
	if (!candidate->reason)
		candidate->reason = forward(&forwarding, candidate);
	sr_forwarding_clear(&forwarding);
	return !candidate->reason;
}
