// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a candidate path's state in the terms of BGP-LS (RFC 9857).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The RFC leaves composite paths out. One of those gets the lists that it comes to, once flattened.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_link_state.h"
#include "lib/sr_policy_topology.h"

#include "pathd/pathd.h"
#include "pathd/output/path_link_state.h"
#include "pathd/policy/path_stack.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_sid_database.h"
#include "pathd/source/path_compute.h"

/* A list of class 2 has an identifier from 2001 on. */
#define IDS_PER_CLASS 1000

#define SEGMENT_SOUND (SR_LS_SEGMENT_VERIFIED | SR_LS_SEGMENT_RESOLVED)

static const uint8_t metric_types[PATH_METRICS] = {
	[PATH_METRIC_IGP] = SR_LS_METRIC_IGP,
	[PATH_METRIC_TE] = SR_LS_METRIC_TE,
	[PATH_METRIC_DELAY] = SR_LS_METRIC_DELAY,
	[PATH_METRIC_HOPS] = SR_LS_METRIC_HOPS,
};

static uint16_t flag(bool condition, uint16_t bit)
{
	return condition ? bit : 0;
}

void path_link_state_put_descriptor(struct sr_writer *w, const struct path_candidate *candidate)
{
	struct sr_ls_descriptor path = { candidate->policy->key, candidate->originator,
					 candidate->discriminator, SR_LS_ORIGIN_CONFIG };

	if (candidate->origin == PATH_ORIGIN_BGP)
		path.origin = SR_LS_ORIGIN_BGP;
	else if (candidate->origin == PATH_ORIGIN_PCEP)
		path.origin = SR_LS_ORIGIN_PCEP;
	sr_ls_put_descriptor(w, &path);
}

static struct sr_ls_binding binding_of(const struct path_claim *claim)
{
	return (struct sr_ls_binding){
		.sid = claim->reason ? (struct sr_sid){ .plane = claim->wanted.plane }
				     : claim->granted,
		.specified = claim->wanted,
		.allocated = !claim->reason,
		.unavailable = claim->reason && !path_claim_is_dynamic(claim),
	};
}

/* Returns whether the path has a binding SID. */
static bool add_bindings(struct sr_ls_state *state, const struct path_candidate *candidate)
{
	struct path_claim **claims = path_claims_of(candidate->policy, candidate);
	struct sr_sid bound[SR_POLICY_BSIDS_MAX];
	struct sr_ls_binding *binding = NULL;
	bool granted = false;

	SR_EACH (claim, claims, darr_len(claims)) {
		darr_push(state->bindings, binding_of(*claim));
		granted |= !(*claim)->reason;
	}
	if (granted || !path_candidate_is_active(candidate) ||
	    !path_policy_binding_sids(candidate->policy, bound))
		return granted;

	/* RFC 9256 6.2: the policy's dynamic SID stands in. */
	SR_EACH (refused, state->bindings, darr_len(state->bindings))
		if (!binding && refused->sid.plane == bound->plane)
			binding = refused;
	if (!binding)
		binding = darr_appendz(state->bindings);
	binding->sid = *bound;
	binding->allocated = true;
	binding->fallback = darr_len(claims);
	return true;
}

static void add_constraints(struct sr_ls_constraints *out, const struct path_constraints *asked)
{
	const struct path_goal *goal = &asked->goal;
	const uint32_t masks[SR_LS_AFFINITIES] = { goal->exclude_any, goal->include_any,
						   goal->include_all };
	struct sr_ls_metric *metric;

	out->present = true;
	out->flags = flag(asked->plane == SR_PLANE_SRV6, SR_LS_CONSTRAINTS_SRV6);
	out->bandwidth = goal->bandwidth;
	for (int i = 0; i < SR_LS_AFFINITIES; i++)
		if (masks[i])
			darr_push(out->affinities[i], masks[i]);

	for (enum path_metric i = 0; i < PATH_METRICS; i++) {
		if (i != goal->objective && goal->bounds[i] == PATH_NO_BOUND)
			continue;
		metric = darr_appendz(out->metrics);
		metric->type = metric_types[i];
		metric->optimized = i == goal->objective;
		metric->has_bound = goal->bounds[i] != PATH_NO_BOUND;
		metric->bound = metric->has_bound ? goal->bounds[i] : 0;
	}
	if (goal->sid_depth != PATH_NO_BOUND) {
		metric = darr_appendz(out->metrics);
		metric->type = SR_LS_METRIC_SIDS;
		metric->has_bound = true;
		metric->bound = goal->sid_depth;
	}
}

static void add_delegated(struct sr_ls_constraints *out, const struct path_candidate *candidate)
{
	const struct sr_policy_key *key = &candidate->policy->key;
	struct srte_policy *lsps = srte_policy_lookup(key->color, &key->endpoint,
						      candidate->origin == PATH_ORIGIN_PCEP);
	struct srte_candidate *lsp = lsps ? srte_candidate_find(lsps, candidate->path->preference)
					  : NULL;
	struct path_constraints asked;

	if (!lsp)
		return;
	asked = path_constraints_delegated(lsp);
	add_constraints(out, &asked);
}

static void add_segment(struct sr_ls_list *list, const struct sr_segment *segment, bool computed)
{
	static const struct path_stack_options database = { .resolve = path_sid_resolve,
							    .exists = path_sid_exists };
	struct sr_ls_segment entry = { *segment };
	enum sr_reason reason = path_stack_sid(segment, &database, &entry.segment.sid);
	bool unresolved = reason == SR_REASON_SID_UNRESOLVED;

	if (unresolved)
		entry.segment.sid = (struct sr_sid){};
	entry.flags = flag(!computed && path_stack_has_sid(segment), SR_LS_SEGMENT_EXPLICIT) |
		      flag(!reason || unresolved, SR_LS_SEGMENT_VERIFIED) |
		      flag(!unresolved &&
				   (darr_len(list->segments) || list->flags & SR_LS_LIST_RESOLVED),
			   SR_LS_SEGMENT_RESOLVED);
	darr_push(list->segments, entry);
}

static void add_metrics(struct sr_ls_list *list, const struct path_solution *solution)
{
	for (enum path_metric i = 0; solution->steps && i < PATH_METRICS; i++) {
		struct sr_ls_metric metric = { metric_types[i], .has_value = true,
					       .value = solution->metrics[i] };

		if (metric.value != SR_METRIC_UNKNOWN)
			darr_push(list->metrics, metric);
	}
}

static void add_list(struct sr_ls_state *state, const struct path_candidate *candidate,
		     size_t index)
{
	const struct sr_list *given = &candidate->path->lists[index];
	const struct path_list *judged = &candidate->lists[index];
	struct sr_ls_list *list = darr_appendz(state->lists);
	/* Only a list whose first SID resolves is probed. */
	bool fault = judged->reason == SR_REASON_LIVENESS_DOWN ||
		     judged->reason == SR_REASON_REVERT_DELAY ||
		     judged->reason == SR_REASON_DELAY_BOUND;
	bool srv6 = given->segment_count &&
		    sr_segment_shapes[given->segments->type].plane == SR_PLANE_SRV6;

	list->weight = given->weight;
	list->id = given->id;
	list->flags = SR_LS_LIST_COMPUTED | flag(srv6, SR_LS_LIST_SRV6) |
		      flag(candidate->path->type == SR_PATH_EXPLICIT, SR_LS_LIST_EXPLICIT) |
		      flag(judged->stack, SR_LS_LIST_VERIFIED) |
		      flag(!judged->reason || fault, SR_LS_LIST_RESOLVED) |
		      flag(fault, SR_LS_LIST_FAULT);
	/* The segments that we know would pass for the whole list. */
	if (given->unknown_segment)
		return;
	SR_EACH (segment, given->segments, given->segment_count)
		add_segment(list, segment, candidate->computed);
	if (candidate->computed)
		add_metrics(list, &candidate->computed->solution);
}

/* RFC 9857 5.7: an empty list says how the computation stands. */
static void add_unsolved(struct sr_ls_state *state, const struct path_candidate *candidate)
{
	struct sr_ls_list *list = darr_appendz(state->lists);

	list->weight = SR_DEFAULT_WEIGHT;
	list->flags = flag(candidate->unsolved, SR_LS_LIST_FAILED) |
		      flag(candidate->computed && candidate->computed->plane == SR_PLANE_SRV6,
			   SR_LS_LIST_SRV6);
}

/* The children's hops, as selection would weigh them. False if they are too many to install. */
static bool flatten(struct sr_forwarding *out, const struct path_candidate *candidate)
{
	const struct sr_constituent *constituents = candidate->path->constituents;
	bool per_flow = candidate->path->type == SR_PATH_PER_FLOW;
	uint64_t total = 0;

	SR_EACH (edge, candidate->edges, candidate->edge_count)
		if (!edge->reason)
			total += constituents[edge->index].weight;

	SR_EACH (edge, candidate->edges, candidate->edge_count) {
		const struct sr_constituent *constituent = &constituents[edge->index];
		const struct path_policy *child = edge->reason ? NULL : path_store_find(&edge->key);

		if (!child)
			continue;
		SR_EACH (each, child->state.forwarding.hops, child->state.forwarding.count) {
			struct sr_hop hop = *each;

			if (per_flow)
				hop.classes &= 1U << constituent->forwarding_class;
			else
				hop.share = sr_share_scale(hop.share, constituent->weight, total);
			if (hop.classes)
				sr_forwarding_add(out, hop);
			if (out->count > SR_CLASSES * SR_HOPS_MAX)
				return false;
		}
	}
	return sr_forwarding_width(out) <= SR_HOPS_MAX;
}

static void add_stack(struct sr_ls_state *state, const struct sr_stack *stack, uint32_t weight,
		      uint32_t id)
{
	bool srv6 = stack->plane == SR_PLANE_SRV6;
	struct sr_ls_list *list = darr_appendz(state->lists);

	list->weight = weight;
	list->id = id;
	list->flags = flag(srv6, SR_LS_LIST_SRV6) | SR_LS_LIST_EXPLICIT | SR_LS_LIST_COMPUTED |
		      SR_LS_LIST_VERIFIED | SR_LS_LIST_RESOLVED;
	for (size_t i = 0; i < stack->count; i++) {
		struct sr_ls_segment *entry = darr_appendz(list->segments);

		entry->segment.type = srv6 ? SR_SEGMENT_B : SR_SEGMENT_A;
		entry->segment.sid = sr_stack_sid(stack, i);
		entry->flags = SEGMENT_SOUND;
	}
}

static void add_class(struct sr_ls_state *state, const struct sr_forwarding *forwarding,
		      unsigned int forwarding_class, bool numbered)
{
	const struct sr_stack *stacks[SR_HOPS_MAX];
	uint32_t weights[SR_HOPS_MAX];
	size_t count = 0;

	SR_EACH (hop, forwarding->hops, forwarding->count) {
		if (hop->stack && hop->classes & 1U << forwarding_class) {
			stacks[count] = hop->stack;
			weights[count++] = hop->share;
		}
	}
	sr_shares_to_weights(weights, count, UINT16_MAX);
	for (size_t i = 0; i < count; i++)
		add_stack(state, stacks[i], weights[i],
			  numbered ? forwarding_class * IDS_PER_CLASS + i + 1 : 0);
}

/* Selection finds a path too wide only if it gets to flatten it. Returns false for such a one. */
static bool add_flattened(struct sr_ls_state *state, const struct path_candidate *candidate)
{
	struct sr_forwarding forwarding = {};
	bool fits = flatten(&forwarding, candidate);
	bool by_class = sr_forwarding_by_class(&forwarding);

	for (unsigned int fc = 0; fits && fc < (by_class ? SR_CLASSES : 1); fc++)
		add_class(state, &forwarding, fc, by_class);
	sr_forwarding_clear(&forwarding);
	return fits;
}

static uint16_t path_flags(const struct path_candidate *candidate)
{
	const struct path_policy *policy = candidate->policy;
	bool configured = candidate->origin == PATH_ORIGIN_CONFIG;

	return SR_LS_PATH_EVALUATED |
	       flag(candidate->reason == SR_REASON_SHUTDOWN, SR_LS_PATH_SHUTDOWN) |
	       flag(path_candidate_is_active(candidate), SR_LS_PATH_ACTIVE) |
	       flag(candidate == policy->state.backup, SR_LS_PATH_BACKUP) |
	       flag(!candidate->reason, SR_LS_PATH_VALID) |
	       flag(configured && policy->attributes && policy->attributes->on_demand,
		    SR_LS_PATH_ON_DEMAND) |
	       flag(candidate->path->type == SR_PATH_DYNAMIC && !candidate->computed,
		    SR_LS_PATH_DELEGATED) |
	       flag(!configured, SR_LS_PATH_PROVISIONED) |
	       flag(path_policy_options(policy)->drop_upon_invalid ||
			    sr_path_drops_upon_invalid(candidate->path),
		    SR_LS_PATH_DROP_UPON_INVALID) |
	       flag(candidate == policy->state.dropping, SR_LS_PATH_DROPPING);
}

static struct sr_name *copy_of(const struct sr_name *name)
{
	return name ? sr_name_new(name->bytes, name->length) : NULL;
}

void path_link_state_put_attribute(struct sr_writer *w, const struct path_candidate *candidate)
{
	const struct path_attributes *attributes = candidate->policy->attributes;
	const struct sr_path *path = candidate->path;
	struct sr_ls_state state = {
		.present = true,
		.priority = path->priority,
		.flags = path_flags(candidate),
		.preference = path->preference,
		.name = copy_of(path->name),
	};

	if (attributes && attributes->has_priority)
		state.priority = attributes->priority;
	if (attributes && attributes->name[0])
		state.policy_name = sr_name_new(attributes->name, strlen(attributes->name));
	else
		state.policy_name = copy_of(path->policy_name);
	if (add_bindings(&state, candidate))
		state.flags |= SR_LS_PATH_TRANSIT;
	if (candidate->computed)
		add_constraints(&state.constraints, path_compute_constraints(candidate));
	else if (path->type == SR_PATH_DYNAMIC)
		add_delegated(&state.constraints, candidate);

	for (size_t i = 0; i < path->list_count; i++)
		add_list(&state, candidate, i);
	if (path->type == SR_PATH_DYNAMIC && !path->list_count)
		add_unsolved(&state, candidate);
	if (sr_path_is_composite(path) && !add_flattened(&state, candidate))
		state.flags &= ~SR_LS_PATH_VALID;

	sr_ls_state_encode(w, &state);
	sr_ls_state_clear(&state);
}
