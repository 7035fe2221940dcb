// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: works out what selection must know of a candidate path's lists and constituents.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/pathd.h"
#include "pathd/path_bsid.h"
#include "pathd/path_config.h"
#include "pathd/path_legs.h"
#include "pathd/path_liveness.h"
#include "pathd/path_reach.h"
#include "pathd/path_sid_database.h"
#include "pathd/path_stack.h"

static struct path_users_head database_users;
static size_t waiting_candidates;

/* One run of path_legs_build(); edges and subscriptions are darrs. */
struct build {
	struct path_candidate *candidate;
	const struct path_options *options;
	struct path_stack_options stack_options;
	struct path_edge *edges;
	struct path_users_head **subscriptions;
	bool waiting;
};

void path_legs_start(void)
{
	path_users_init(&database_users);
}

void path_legs_database_changed(void)
{
	path_users_rebuild(&database_users);
}

bool path_legs_waiting(void)
{
	return waiting_candidates;
}

static void set_waiting(struct path_candidate *candidate, bool waiting)
{
	waiting_candidates -= candidate->waiting;
	waiting_candidates += waiting;
	candidate->waiting = waiting;
}

static void unsubscribe(struct path_candidate *candidate)
{
	SR_EACH (use, candidate->uses, candidate->use_count)
		path_users_del(use->users, use);
	XFREE(MTYPE_PATH_MODULE, candidate->uses);
	candidate->use_count = 0;
}

static void subscribe(struct path_candidate *candidate, struct path_users_head **to, size_t count)
{
	candidate->use_count = count;
	if (count)
		candidate->uses = XCALLOC(MTYPE_PATH_MODULE, count * sizeof(*candidate->uses));
	for (size_t i = 0; i < count; i++) {
		candidate->uses[i].candidate = candidate;
		candidate->uses[i].users = to[i];
		path_users_add_tail(to[i], &candidate->uses[i]);
	}
}

static void link_constituents(struct path_choice *choice)
{
	struct path_edge *edges = NULL;

	for (size_t i = 0; i < choice->path->constituent_count; i++)
		darr_push(edges, ((struct path_edge){
					 .key = { choice->path->constituents[i].color,
						  choice->node->key.endpoint },
					 .index = i,
					 .kind = PATH_EDGE_CONSTITUENT,
				 }));
	path_graph_link(&path_graph, choice, edges, darr_len(edges));
	darr_free(edges);
}

void path_legs_init(struct path_candidate *candidate)
{
	struct path_choice *choice = &candidate->choice;
	size_t count = choice->path->list_count;

	if (count)
		choice->legs = XCALLOC(MTYPE_PATH_MODULE, count * sizeof(*choice->legs));
	SR_EACH (leg, choice->legs, count)
		leg->fault = leg->reason = SR_REASON_FIRST_SID_UNRESOLVED;
	link_constituents(choice);
}

void path_legs_free(struct path_candidate *candidate)
{
	struct path_choice *choice = &candidate->choice;

	if (candidate->use_count) {
		path_reach_collect();
		path_liveness_collect();
	}
	unsubscribe(candidate);
	set_waiting(candidate, false);
	path_graph_link(&path_graph, choice, NULL, 0);
	SR_EACH (leg, choice->legs, choice->path->list_count)
		sr_stack_unref(&leg->stack);
	XFREE(MTYPE_PATH_MODULE, choice->legs);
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
	const struct sr_policy_key *own = &build->candidate->choice.node->key;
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
	const struct srte_policy *bound = path_bsid_owner(&first);

	/* The watch also tells of a binding SID's change of hands. */
	darr_push(build->subscriptions, &watch->users);
	if (bound) {
		add_edge(build, PATH_EDGE_BINDING_SID, list, bound->color, &bound->endpoint);
		return SR_REASON_NONE;
	}

	build->waiting |= path_reach_waiting(watch);
	if (!watch->resolves)
		return SR_REASON_FIRST_SID_UNRESOLVED;
	if (watch->over_default && !path_config.resolve_via_default)
		return SR_REASON_FIRST_SID_DEFAULT_ROUTE;
	SR_EACH (color, watch->colors, darr_len(watch->colors))
		add_steering_edges(build, list, color);
	return SR_REASON_NONE;
}

static enum sr_reason check_liveness(struct build *build, const struct sr_list *list)
{
	struct path_stack_options plain = build->stack_options;
	struct sr_probe probe = { .settings = build->options->liveness };
	struct path_session *session;
	enum sr_reason reason;

	plain.reduced = plain.insert_path_segment = false;
	plain.enlp = SR_ENLP_UNSET;
	reason = path_stack_build(&probe.list, list, &plain);
	if (!reason && list->reverse && probe.settings.mode == SR_PROBE_ECHO)
		reason = path_stack_build(&probe.reverse, list->reverse, &plain);
	if (!reason && probe.reverse && probe.reverse->plane != probe.list->plane)
		reason = SR_REASON_MIXED_PLANES;

	if (!reason) {
		if (probe.settings.mode == SR_PROBE_SBFD || probe.list->plane == SR_PLANE_MPLS)
			probe.endpoint = build->candidate->choice.node->key.endpoint;
		session = path_liveness_session(&probe, build->options->revert_delay_ms);
		darr_push(build->subscriptions, &session->users);
		build->waiting |= path_liveness_waiting(session);
		reason = session->reason;
	}
	sr_probe_free(&probe);
	return reason;
}

static enum sr_reason build_leg(struct build *build, size_t index, struct path_leg *leg)
{
	const struct path_candidate *candidate = build->candidate;
	const struct sr_list *list = &candidate->choice.path->lists[index];
	enum sr_reason reason;

	if (path_stack_needs_database(list) ||
	    (list->reverse && path_stack_needs_database(list->reverse)))
		darr_push(build->subscriptions, &database_users);

	sr_stack_unref(&leg->stack);
	reason = path_stack_build(&leg->stack, list, &build->stack_options);
	if (list->shutdown)
		return SR_REASON_SHUTDOWN;
	if (reason)
		return reason;
	if (!list->weight)
		return SR_REASON_ZERO_WEIGHT;

	reason = check_first_sid(build, index, leg->stack);
	if (reason || !build->options->liveness.mode || candidate->shutdown ||
	    candidate->choice.node->shutdown)
		return reason;
	return check_liveness(build, list);
}

void path_legs_build(struct path_candidate *candidate, const struct path_options *options)
{
	struct path_choice *choice = &candidate->choice;
	struct build build = {
		.candidate = candidate,
		.options = options,
		.stack_options = {
			.reduced = options->reduced,
			.compress = options->compress,
			.insert_path_segment = options->insert_path_segment,
			/* What is configured overrides what is signalled (RFC 9830 2.4.5). */
			.enlp = options->enlp ? options->enlp : choice->path->enlp,
			.resolve = path_sid_resolve,
			.exists = path_sid_exists,
		},
	};

	candidate->changed = false;
	if (sr_path_is_composite(choice->path))
		return;

	for (size_t i = 0; i < choice->path->list_count; i++)
		choice->legs[i].fault = build_leg(&build, i, &choice->legs[i]);

	if (candidate->use_count) {
		path_reach_collect();
		path_liveness_collect();
	}
	unsubscribe(candidate);
	subscribe(candidate, build.subscriptions, darr_len(build.subscriptions));
	path_graph_link(&path_graph, choice, build.edges, darr_len(build.edges));
	set_waiting(candidate, build.waiting);
	darr_free(build.subscriptions);
	darr_free(build.edges);
}
