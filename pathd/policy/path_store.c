// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the store of all policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "pathd/policy/path_graph.h"
#include "pathd/policy/path_store.h"

/* Policies selected for in one event, beside their ancestors. */
#define BATCH 256
/* Turns of the event loop that selection waits at most for the end of a burst of news. */
#define BURST 4096
/*
 * A run that looks at this many paths is mostly going over old ground. Whatever comes next, but for
 * news of the network, gathers for a multiple of its time, so that all runs together cost less
 * than it takes the paths to arrive.
 */
#define LARGE_RUN    (4 * BATCH)
#define PAUSE_FACTOR 4

static int policy_cmp(const struct path_policy *a, const struct path_policy *b)
{
	return sr_policy_compare(&a->key.endpoint, &b->key.endpoint, a->key.color, b->key.color);
}

static int identity_cmp(const struct path_candidate *a, const struct path_candidate *b)
{
	if (a->policy != b->policy)
		return numcmp((uintptr_t)a->policy, (uintptr_t)b->policy);
	return a->origin != b->origin ? numcmp(a->origin, b->origin)
				      : numcmp(a->discriminator, b->discriminator);
}

static uint32_t identity_hash(const struct path_candidate *candidate)
{
	return jhash_2words((uintptr_t)candidate->policy, candidate->discriminator, 0);
}

DECLARE_RBTREE_UNIQ(path_policies, struct path_policy, item, policy_cmp);
DECLARE_HASH(path_identities, struct path_candidate, identity_item, identity_cmp, identity_hash);

struct path_totals path_totals;

static struct path_policies_head policies;
static struct path_identities_head identities;
static struct path_graph graph;
static const struct path_listener *listener;
static struct event_loop *loop;
static struct event *t_select, *t_pause;
static bool news;
static unsigned int turns_waited;
static size_t paths_looked_at;

struct path_policy *path_store_find(const struct sr_policy_key *key)
{
	struct path_policy wanted;

	wanted.key = *key;
	return path_policies_find(&policies, &wanted);
}

struct path_policy *path_store_next(const struct path_policy *policy)
{
	return path_policies_next(&policies, (struct path_policy *)policy);
}

struct path_policy *path_store_after(const struct sr_policy_key *key)
{
	struct path_policy wanted, *policy;

	if (!key)
		return path_policies_first(&policies);
	wanted.key = *key;
	policy = path_policies_find_gteq(&policies, &wanted);
	return policy && !policy_cmp(policy, &wanted) ? path_store_next(policy) : policy;
}

static struct path_candidate *candidate_of(struct path_policy *policy, enum path_origin origin,
					   uint32_t discriminator)
{
	const struct path_candidate wanted = { .policy = policy,
					       .origin = origin,
					       .discriminator = discriminator };

	return path_identities_find(&identities, &wanted);
}

struct path_candidate *path_store_candidate(const struct sr_policy_key *key,
					    enum path_origin origin, uint32_t discriminator)
{
	return candidate_of(path_store_find(key), origin, discriminator);
}

struct path_edge *path_store_next_parent(const struct sr_policy_key *key, struct path_edge *after)
{
	return path_graph_next_parent(&graph, key, after);
}

bool path_store_idle(void)
{
	return path_graph_idle(&graph);
}

/*
 * zebra tells of one SID in each message, and we read one in each turn. Selecting after each would
 * judge all of a path's lists again for every one of them, and install every state in between.
 */
static void select_event(struct event *event)
{
	struct timeval start;

	turns_waited = news && turns_waited < BURST ? turns_waited + 1 : 0;
	news = false;
	paths_looked_at = 0;
	monotime(&start);
	if (!turns_waited)
		path_graph_run(&graph, BATCH);

	if (!path_graph_idle(&graph))
		event_add_event(loop, select_event, NULL, 0, &t_select);
	else if (paths_looked_at >= LARGE_RUN)
		event_add_timer_msec(loop, select_event, NULL,
				     PAUSE_FACTOR * monotime_since(&start, NULL) / 1000 + 1,
				     &t_pause);
}

void path_store_touch(struct path_policy *policy)
{
	path_graph_touch(&graph, policy);
	if (!t_pause || news)
		event_add_event(loop, select_event, NULL, 0, &t_select);
}

void path_store_touch_users(struct path_users_head *users)
{
	struct path_use *use;

	frr_each (path_users, users, use) {
		news = use->candidate->changed = true;
		path_store_touch(use->candidate->policy);
	}
}

static void touch_candidates(struct path_policy *policy)
{
	struct path_candidate *candidate;

	frr_each (path_candidates, &policy->candidates, candidate)
		candidate->changed = true;
	path_store_touch(policy);
}

void path_store_touch_all(void)
{
	PATH_EACH_POLICY(policy)
	touch_candidates(policy);
}

void path_store_link(struct path_candidate *candidate, const struct path_edge *edges, size_t count)
{
	path_graph_link(&graph, candidate, edges, count);
}

static struct path_policy *policy_get(const struct sr_policy_key *key)
{
	struct path_policy *policy = path_store_find(key);

	if (policy)
		return policy;
	policy = XCALLOC(MTYPE_PATH_MODULE, sizeof(*policy));
	policy->key = *key;
	policy->priority = SR_DEFAULT_PRIORITY;
	policy->state.reason = SR_REASON_NO_VALID_PATH;
	path_policies_add(&policies, policy);
	path_totals.policies++;
	return policy;
}

static void policy_free(struct path_policy *policy)
{
	path_policies_del(&policies, policy);
	listener->policy_removed(policy);
	path_graph_remove(&graph, policy);
	path_totals.policies--;
	path_totals.valid -= policy->counted;
	path_totals.installed -= policy->state.installed;
	sr_forwarding_clear(&policy->state.forwarding);
	sr_protection_unref(&policy->state.protection);
	XFREE(MTYPE_PATH_MODULE, policy->attributes);
	XFREE(MTYPE_PATH_MODULE, policy);
}

void path_store_configure(const struct sr_policy_key *key, const struct path_attributes *attributes)
{
	struct path_policy *policy = attributes ? policy_get(key) : path_store_find(key);

	if (!policy)
		return;
	XFREE(MTYPE_PATH_MODULE, policy->attributes);
	if (attributes) {
		policy->attributes = XMALLOC(MTYPE_PATH_MODULE, sizeof(*attributes));
		*policy->attributes = *attributes;
	}
	touch_candidates(policy);
}

static void clear_contents(struct path_candidate *candidate)
{
	path_candidates_del(&candidate->policy->candidates, candidate);
	path_graph_link(&graph, candidate, NULL, 0);
	SR_EACH (list, candidate->lists, candidate->path->list_count)
		sr_stack_unref(&list->stack);
	XFREE(MTYPE_PATH_MODULE, candidate->lists);
}

static void set_contents(struct path_candidate *candidate, struct sr_path *path)
{
	struct path_policy *policy = candidate->policy;
	struct path_edge *edges = NULL;

	candidate->path = path;
	candidate->changed = candidate->fresh = true;
	path_candidates_add(&policy->candidates, candidate);
	if (path->list_count)
		candidate->lists = XCALLOC(MTYPE_PATH_MODULE,
					   path->list_count * sizeof(*candidate->lists));
	SR_EACH (list, candidate->lists, path->list_count)
		list->fault = list->reason = SR_REASON_FIRST_SID_UNRESOLVED;
	for (size_t i = 0; i < path->constituent_count; i++)
		darr_push(edges, ((struct path_edge){ .key = { path->constituents[i].color,
							       policy->key.endpoint },
						      .index = i }));
	path_graph_link(&graph, candidate, edges, darr_len(edges));
	darr_free(edges);

	path_graph_set_priority(&graph, policy, MIN(policy->priority, path->priority));
	path_store_touch(policy);
}

static void swap_lists(struct sr_path *a, struct sr_path *b)
{
	const struct sr_path former = *a;

	a->lists = b->lists;
	a->list_count = b->list_count;
	b->lists = former.lists;
	b->list_count = former.list_count;
}

void path_store_set(const struct path_offer *offer, struct sr_path *path)
{
	struct path_policy *policy = policy_get(&offer->key);
	struct path_candidate *candidate = candidate_of(policy, offer->origin,
							offer->discriminator);

	if (candidate) {
		clear_contents(candidate);
		if (path->type == SR_PATH_DYNAMIC && candidate->path->type == SR_PATH_DYNAMIC)
			swap_lists(path, candidate->path);
		sr_path_free(&candidate->path);
	} else {
		candidate = XCALLOC(MTYPE_PATH_MODULE, sizeof(*candidate));
		candidate->policy = policy;
		candidate->origin = offer->origin;
		candidate->discriminator = offer->discriminator;
		candidate->reason = SR_REASON_NOT_COMPUTED;
		path_identities_add(&identities, candidate);
		path_totals.candidates++;
		path_totals.from_bgp += offer->origin == PATH_ORIGIN_BGP;
	}
	candidate->originator = offer->originator;
	candidate->withheld = offer->withheld;
	candidate->stale = offer->stale;
	candidate->unconfirmed = false;
	set_contents(candidate, path);
}

void path_store_solve(struct path_candidate *candidate, struct sr_path *solution)
{
	if (candidate && candidate->path->type == SR_PATH_DYNAMIC) {
		clear_contents(candidate);
		swap_lists(candidate->path, solution);
		set_contents(candidate, candidate->path);
	}
	sr_path_free(&solution);
}

void path_store_remove(struct path_candidate *candidate)
{
	struct path_policy *policy = candidate ? candidate->policy : NULL;
	struct path_refusal *refusal;

	if (!policy)
		return;
	listener->candidate_removed(candidate);
	if (policy->state.active == candidate) {
		policy->state.active = NULL;
		policy->lost_active = true;
	}
	if (policy->state.backup == candidate)
		policy->state.backup = NULL;
	if (policy->state.dropping == candidate)
		policy->state.dropping = NULL;
	frr_each (path_refusals, &policy->refusals, refusal)
		if (refusal->candidate == candidate)
			refusal->candidate = NULL;

	clear_contents(candidate);
	path_identities_del(&identities, candidate);
	path_totals.candidates--;
	path_totals.from_bgp -= candidate->origin == PATH_ORIGIN_BGP;
	sr_path_free(&candidate->path);
	XFREE(MTYPE_PATH_MODULE, candidate);
	path_store_touch(policy);
}

void path_store_mark(struct path_policy *policy, enum path_origin origin, bool stale)
{
	struct path_candidate *candidate;

	frr_each (path_candidates, &policy->candidates, candidate) {
		if (candidate->origin == origin) {
			candidate->unconfirmed = true;
			candidate->stale = stale;
		}
	}
}

void path_store_sweep(struct path_policy *policy, enum path_origin origin)
{
	struct path_candidate *candidate;

	frr_each_safe (path_candidates, &policy->candidates, candidate)
		if (candidate->origin == origin && candidate->unconfirmed)
			path_store_remove(candidate);
}

void path_store_set_installed(struct path_policy *policy, bool installed)
{
	if (installed == policy->state.installed)
		return;
	path_totals.installed -= policy->state.installed;
	path_totals.installed += installed;
	policy->state.installed = installed;
	listener->installed(policy);
}

/* RFC 9256 2.12 */
static uint8_t priority_of(const struct path_policy *policy)
{
	const struct path_candidate *candidate;
	unsigned int lowest = UINT_MAX;

	if (policy->attributes && policy->attributes->has_priority)
		return policy->attributes->priority;
	frr_each (path_candidates_const, &policy->candidates, candidate)
		if (candidate->path->priority != SR_DEFAULT_PRIORITY)
			lowest = MIN(lowest, candidate->path->priority);
	return lowest == UINT_MAX ? SR_DEFAULT_PRIORITY : lowest;
}

static void prepare(struct path_policy *policy)
{
	paths_looked_at += path_candidates_count(&policy->candidates);
	listener->resolve(policy);
	path_graph_set_priority(&graph, policy, priority_of(policy));
}

static void selected(struct path_policy *policy, bool forwarding_changed)
{
	if (path_policy_is_gone(policy)) {
		policy_free(policy);
		return;
	}
	path_totals.valid -= policy->counted;
	policy->counted = !policy->state.reason;
	path_totals.valid += policy->counted;
	listener->selected(policy, forwarding_changed);
	policy->lost_active = false;
}

void path_store_init(struct event_loop *event_loop, const struct path_listener *new_listener)
{
	loop = event_loop;
	listener = new_listener;
	graph = (struct path_graph){ path_store_find, prepare, selected };
}

void path_store_fini(void)
{
	struct path_policy *policy;

	while ((policy = path_policies_first(&policies))) {
		while (path_candidates_count(&policy->candidates))
			path_store_remove(path_candidates_first(&policy->candidates));
		policy_free(policy);
	}
	event_cancel(&t_select);
	event_cancel(&t_pause);
	path_identities_fini(&identities);
	path_graph_fini(&graph);
}
