// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: policies and paths for pathd's selection, without a daemon.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "tests/sr_policy/world.h"

DEFINE_MGROUP(PATHD, "pathd");

struct path_graph graph;
uint32_t *selection_order;

/* A darr, by color. */
static struct path_policy **policies;

static struct sr_policy_key key_of(uint32_t color)
{
	return (struct sr_policy_key){ color, address_of("2001:db8::1") };
}

struct path_policy *policy_find(uint32_t color)
{
	return color < darr_len(policies) ? policies[color] : NULL;
}

struct path_policy *policy(uint32_t color)
{
	struct sr_policy_key key = key_of(color);

	darr_ensure_i(policies, color);
	if (!policies[color]) {
		policies[color] = malloc(sizeof(struct path_policy));
		*policies[color] = (struct path_policy){ .key = key,
							 .priority = SR_DEFAULT_PRIORITY,
							 .state.reason = SR_REASON_NO_VALID_PATH };
	}
	return policies[color];
}

static struct path_policy *find(const struct sr_policy_key *key)
{
	return policy_find(key->color);
}

static void prepare(struct path_policy *entry)
{
}

static void selected(struct path_policy *entry, bool forwarding_changed)
{
	darr_push(selection_order, entry->key.color);
	if (path_candidates_count(&entry->candidates))
		return;
	policies[entry->key.color] = NULL;
	path_graph_remove(&graph, entry);
	sr_forwarding_clear(&entry->state.forwarding);
	sr_protection_unref(&entry->state.protection);
	free(entry);
}

int world_start(void **state)
{
	path_settings = (struct path_settings){ .max_depth = 2 };
	graph = (struct path_graph){
		.find = find,
		.prepare = prepare,
		.selected = selected,
	};
	return 0;
}

int world_end(void **state)
{
	for (size_t i = 0; i < darr_len(policies); i++) {
		if (!policies[i])
			continue;
		policies[i]->waiting = false;
		while (path_candidates_count(&policies[i]->candidates))
			path_remove(path_candidates_first(&policies[i]->candidates));
		path_graph_touch(&graph, policies[i]);
	}
	settle(SIZE_MAX);
	path_graph_fini(&graph);
	darr_free(policies);
	darr_free(selection_order);
	return 0;
}

struct sr_path *path_of(enum sr_path_type type, uint32_t preference)
{
	struct sr_path *path = sr_path_new();

	path->type = type;
	path->preference = preference;
	return path;
}

struct sr_path *with_list(struct sr_path *path, mpls_label_t label, uint32_t weight)
{
	struct sr_list *list = sr_path_add_list(path);

	list->weight = weight;
	sr_list_add_segment(list, SR_SEGMENT_A)->sid = sr_sid_of_label(label);
	return path;
}

struct sr_path *with_child(struct sr_path *path, uint32_t color, uint32_t weight)
{
	*sr_path_add_constituent(path) = (struct sr_constituent){ color, weight };
	return path;
}

struct sr_path *with_class(struct sr_path *path, uint8_t fc, uint32_t color, bool drop)
{
	*sr_path_add_constituent(path) = (struct sr_constituent){ color, 0, fc, true, drop };
	return path;
}

struct path_candidate *path_add(uint32_t color, uint32_t discriminator, struct sr_path *path)
{
	return path_add_from(PATH_ORIGIN_BGP, 0, color, discriminator, path);
}

struct path_candidate *path_add_from(enum path_origin origin, uint32_t asn, uint32_t color,
				     uint32_t discriminator, struct sr_path *path)
{
	struct path_candidate *candidate = calloc(1, sizeof(*candidate));
	struct path_edge *edges = NULL;

	candidate->policy = policy(color);
	candidate->path = path;
	candidate->fresh = true;
	candidate->origin = origin;
	candidate->originator.asn = asn;
	candidate->discriminator = discriminator;
	candidate->lists = calloc(path->list_count + 1, sizeof(*candidate->lists));
	for (size_t i = 0; i < path->list_count; i++) {
		const struct sr_list *list = &path->lists[i];

		candidate->lists[i].stack = sr_stack_new(SR_PLANE_MPLS, list->segment_count);
		for (size_t at = 0; at < list->segment_count; at++)
			candidate->lists[i].stack->sids[at] = list->segments[at].sid.value;
	}
	for (size_t i = 0; i < path->constituent_count; i++)
		darr_push(edges, ((struct path_edge){ .key = key_of(path->constituents[i].color),
						      .index = i }));
	path_graph_link(&graph, candidate, edges, darr_len(edges));
	darr_free(edges);

	assert_null(path_candidates_add(&candidate->policy->candidates, candidate));
	path_graph_touch(&graph, candidate->policy);
	return candidate;
}

void path_remove(struct path_candidate *candidate)
{
	if (candidate->policy->state.active == candidate)
		candidate->policy->state.active = NULL;
	if (candidate->policy->state.backup == candidate)
		candidate->policy->state.backup = NULL;
	path_candidates_del(&candidate->policy->candidates, candidate);
	path_graph_touch(&graph, candidate->policy);
	path_graph_link(&graph, candidate, NULL, 0);
	SR_EACH (list, candidate->lists, candidate->path->list_count)
		sr_stack_unref(&list->stack);
	sr_path_free(&candidate->path);
	darr_free(candidate->claims);
	free(candidate->lists);
	free(candidate);
}

void list_set_fault(struct path_candidate *candidate, size_t list, enum sr_reason fault)
{
	candidate->lists[list].fault = fault;
	path_graph_touch(&graph, candidate->policy);
}

void settle(size_t batch)
{
	darr_free(selection_order);
	while (!path_graph_idle(&graph))
		path_graph_run(&graph, batch);
}

double share_of(const struct path_policy *entry, unsigned int fc, mpls_label_t label)
{
	double share = 0;

	SR_EACH (hop, entry->state.forwarding.hops, entry->state.forwarding.count) {
		mpls_label_t way = hop->action == SR_ACTION_IGP ? IGP : DROP;

		if (hop->stack)
			way = hop->stack->sids[0].label;
		if (way == label && (hop->classes >> fc & 1))
			share += (double)hop->share / SR_SHARE_WHOLE;
	}
	return share;
}
