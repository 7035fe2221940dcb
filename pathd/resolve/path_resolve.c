// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: works out what selection must know of a policy's paths.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/policy/path_stack.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_bsid.h"
#include "pathd/resolve/path_delay.h"
#include "pathd/resolve/path_liveness.h"
#include "pathd/resolve/path_reach.h"
#include "pathd/resolve/path_resolve.h"
#include "pathd/resolve/path_sid_database.h"

static struct path_users_head database_users = INIT_DLIST(database_users);
static size_t waiting_candidates;

/* The resolution of one path; edges and subscriptions are darrs. */
struct build {
	struct path_candidate *candidate;
	const struct path_options *options;
	struct path_stack_options stack_options;
	struct path_edge *edges;
	struct path_users_head **subscriptions;
	bool waiting;
};

int path_resolve_database_changed(void)
{
	path_store_touch_users(&database_users);
	return 0;
}

bool path_resolve_waiting(void)
{
	return waiting_candidates;
}

static void set_waiting(struct path_candidate *candidate, bool waiting)
{
	waiting_candidates -= candidate->waiting;
	waiting_candidates += waiting;
	candidate->waiting = waiting;
}

/* Replaces all that the path is a user of. */
static void subscribe(struct path_candidate *candidate, struct path_users_head **to, size_t count)
{
	if (candidate->use_count) {
		path_reach_collect();
		path_liveness_collect();
		path_delay_collect();
	}
	SR_EACH (use, candidate->uses, candidate->use_count)
		path_users_del(use->users, use);
	XFREE(MTYPE_PATH_MODULE, candidate->uses);

	candidate->use_count = count;
	if (count)
		candidate->uses = XCALLOC(MTYPE_PATH_MODULE, count * sizeof(*candidate->uses));
	for (size_t i = 0; i < count; i++) {
		candidate->uses[i].candidate = candidate;
		candidate->uses[i].users = to[i];
		path_users_add_tail(to[i], &candidate->uses[i]);
	}
}

void path_resolve_forget(struct path_candidate *candidate)
{
	subscribe(candidate, NULL, 0);
	set_waiting(candidate, false);
	path_bsid_release(&candidate->claims);
}

static void add_edge(struct build *build, enum path_edge_kind kind, size_t list, uint32_t color,
		     const struct ipaddr *endpoint)
{
	darr_push(build->edges,
		  ((struct path_edge){ .key = { color, *endpoint }, .index = list, .kind = kind }));
}

/* Any policy that could steer the route counts, whether it is valid now or not. */
static void add_steering_edges(struct build *build, size_t list, const struct sr_color *color)
{
	const struct sr_policy_key *own = &build->candidate->policy->key;
	const struct ipaddr null_ipv4 = { IPADDR_V4 }, null_ipv6 = { IPADDR_V6 };

	add_edge(build, PATH_EDGE_STEERED_ROUTE, list, color->color, &color->endpoint);
	if (color->match != SR_MATCH_ENDPOINT) {
		add_edge(build, PATH_EDGE_STEERED_ROUTE, list, color->color, &null_ipv4);
		add_edge(build, PATH_EDGE_STEERED_ROUTE, list, color->color, &null_ipv6);
	}
	if (color->match == SR_MATCH_ANY_ENDPOINT)
		add_edge(build, PATH_EDGE_STEERED_ROUTE, list, color->color, &own->endpoint);
}

static enum sr_reason check_first_sid(struct build *build, size_t list,
				      const struct sr_stack *stack)
{
	struct sr_sid first = sr_stack_sid(stack, 0);
	struct path_watch *watch = path_reach_watch(&first);
	const struct path_policy *bound = path_bsid_owner(&first);

	/* The watch also tells of a binding SID's change of hands. */
	darr_push(build->subscriptions, &watch->users);
	if (bound) {
		add_edge(build, PATH_EDGE_BINDING_SID, list, bound->key.color,
			 &bound->key.endpoint);
		return SR_REASON_NONE;
	}

	build->waiting |= path_reach_waiting(watch);
	if (!watch->resolves)
		return SR_REASON_FIRST_SID_UNRESOLVED;
	if (watch->over_default && !path_settings.resolve_via_default)
		return SR_REASON_FIRST_SID_DEFAULT_ROUTE;
	SR_EACH (color, watch->colors, darr_len(watch->colors))
		add_steering_edges(build, list, color);
	return SR_REASON_NONE;
}

/* The caller frees the probe in any case. */
static enum sr_reason build_probe(struct sr_probe *probe, const struct build *build,
				  const struct sr_list *list, bool with_reverse)
{
	struct path_stack_options plain = build->stack_options;
	enum sr_reason reason;

	plain.reduced = plain.insert_path_segment = false;
	plain.enlp = SR_ENLP_UNSET;
	reason = path_stack_build(&probe->list, list, &plain);
	if (!reason && list->reverse && with_reverse)
		reason = path_stack_build(&probe->reverse, list->reverse, &plain);
	if (!reason && probe->reverse && probe->reverse->plane != probe->list->plane)
		reason = SR_REASON_MIXED_PLANES;
	return reason;
}

static enum sr_reason check_liveness(struct build *build, const struct sr_list *list, uint32_t *id)
{
	struct sr_probe probe = { .settings = build->options->liveness };
	enum sr_reason reason = build_probe(&probe, build, list,
					    probe.settings.mode == SR_PROBE_ECHO);
	struct path_session *session;

	if (!reason) {
		if (probe.settings.mode == SR_PROBE_SBFD || probe.list->plane == SR_PLANE_MPLS)
			probe.endpoint = build->candidate->policy->key.endpoint;
		session = path_liveness_session(&probe, build->options->revert_delay_ms);
		darr_push(build->subscriptions, &session->users);
		build->waiting |= path_liveness_waiting(session);
		reason = session->reason;
		*id = session->probe.id;
	}
	sr_probe_free(&probe);
	return reason;
}

/* A reverse list that cannot be built is no fault here: the probes return by plain routing. */
static enum sr_reason check_delay(struct build *build, size_t index)
{
	struct sr_probe probe = { .endpoint = build->candidate->policy->key.endpoint };
	struct path_delay *delay;

	if (build_probe(&probe, build, &build->candidate->path->lists[index], true))
		sr_stack_unref(&probe.reverse);
	if (!probe.list)
		return SR_REASON_NONE;
	delay = path_delay_session(&probe, build->options);
	sr_probe_free(&probe);

	build->candidate->lists[index].delay = delay;
	darr_push(build->subscriptions, &delay->users);
	build->waiting |= delay->t_verdict != NULL;
	return delay->figures.verdict == SR_DELAY_EXCEEDED ? SR_REASON_DELAY_BOUND : SR_REASON_NONE;
}

static enum sr_reason resolve_list(struct build *build, size_t index)
{
	const struct path_candidate *candidate = build->candidate;
	const struct sr_list *list = &candidate->path->lists[index];
	struct sr_stack **stack = &candidate->lists[index].stack;
	enum sr_reason reason, slow = SR_REASON_NONE;

	candidate->lists[index].delay = NULL;
	if (path_stack_needs_database(list) ||
	    (list->reverse && path_stack_needs_database(list->reverse)))
		darr_push(build->subscriptions, &database_users);

	sr_stack_unref(stack);
	candidate->lists[index].probe = 0;
	reason = path_stack_build(stack, list, &build->stack_options);
	if (!reason && candidate->computed)
		path_stack_add_plain(*stack, list, candidate->ends_with_node,
				     &candidate->policy->key.endpoint, &build->stack_options);
	if (list->shutdown)
		return SR_REASON_SHUTDOWN;
	if (reason)
		return reason;
	if (!list->weight)
		return SR_REASON_ZERO_WEIGHT;

	reason = check_first_sid(build, index, *stack);
	if (reason || candidate->withheld || path_policy_is_shut_down(candidate->policy))
		return reason;
	if (build->options->liveness.mode)
		reason = check_liveness(build, list, &candidate->lists[index].probe);
	if (build->options->delay_interval_ms || build->options->delay_bound_us)
		slow = check_delay(build, index);
	return reason ? reason : slow;
}

static void resolve_path(struct path_candidate *candidate, const struct path_options *options)
{
	struct build build = {
		.candidate = candidate,
		.options = options,
		.stack_options = {
			.reduced = options->reduced,
			.compress = options->compress,
			.insert_path_segment = options->insert_path_segment,
			/* What is configured overrides what is signalled (RFC 9830 2.4.5). */
			.enlp = options->enlp ? options->enlp : candidate->path->enlp,
			.resolve = path_sid_resolve,
			.exists = path_sid_exists,
		},
	};

	candidate->changed = false;
	for (size_t i = 0; i < candidate->path->list_count; i++)
		candidate->lists[i].fault = resolve_list(&build, i);
	subscribe(candidate, build.subscriptions, darr_len(build.subscriptions));
	set_waiting(candidate, build.waiting);
	if (!sr_path_is_composite(candidate->path))
		path_store_link(candidate, build.edges, darr_len(build.edges));
	darr_free(build.subscriptions);
	darr_free(build.edges);
}

void path_resolve(struct path_policy *policy)
{
	struct path_candidate *candidate;

	policy->waiting = path_bsid_claim(policy);
	frr_each (path_candidates, &policy->candidates, candidate) {
		if (candidate->changed)
			resolve_path(candidate, path_policy_options(policy));
		policy->waiting |= candidate->waiting || candidate->computing;
		candidate->fault = candidate->withheld ? candidate->withheld
						       : path_bsid_fault(candidate);
	}
}
