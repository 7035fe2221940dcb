// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: policies and paths for pathd's selection, without a daemon.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "tests/sr_policy/world.h"

struct path_graph graph;
uint32_t *selection_order;

/* A darr, by colour. */
static struct path_node **nodes;

static struct sr_policy_key key_of(uint32_t color)
{
	return (struct sr_policy_key){ color, address_of("2001:db8::1") };
}

struct path_node *policy_find(uint32_t color)
{
	return color < darr_len(nodes) ? nodes[color] : NULL;
}

struct path_node *policy(uint32_t color)
{
	struct sr_policy_key key = key_of(color);

	darr_ensure_i(nodes, color);
	if (!nodes[color]) {
		nodes[color] = malloc(sizeof(struct path_node));
		path_node_init(nodes[color], &key);
	}
	return nodes[color];
}

static struct path_node *find(const struct sr_policy_key *key)
{
	return policy_find(key->color);
}

static void prepare(struct path_node *node)
{
}

static void selected(struct path_node *node, bool forwarding_changed)
{
	darr_push(selection_order, node->key.color);
	if (path_choices_count(&node->choices))
		return;
	nodes[node->key.color] = NULL;
	path_graph_remove(&graph, node);
	free(node);
}

static bool binds(const struct path_node *node, const struct sr_sid *sid)
{
	return true;
}

int world_start(void **state)
{
	graph = (struct path_graph){
		.rules = { .max_depth = 2, .binds = binds },
		.find = find,
		.prepare = prepare,
		.selected = selected,
	};
	path_graph_init(&graph);
	return 0;
}

int world_end(void **state)
{
	for (size_t i = 0; i < darr_len(nodes); i++) {
		if (!nodes[i])
			continue;
		nodes[i]->waiting = false;
		nodes[i]->refusals = NULL;
		while (path_choices_count(&nodes[i]->choices))
			path_remove(path_choices_first(&nodes[i]->choices));
		path_graph_touch(&graph, nodes[i]);
	}
	settle(SIZE_MAX);
	path_graph_fini(&graph);
	darr_free(nodes);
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

struct path_choice *path_add(uint32_t color, uint32_t discriminator, struct sr_path *path)
{
	struct path_choice *choice = calloc(1, sizeof(*choice));
	struct path_edge *edges = NULL;

	choice->node = policy(color);
	choice->path = path;
	choice->origin = PATH_ORIGIN_BGP;
	choice->discriminator = discriminator;
	choice->legs = calloc(path->list_count + 1, sizeof(*choice->legs));
	for (size_t i = 0; i < path->list_count; i++) {
		const struct sr_list *list = &path->lists[i];

		choice->legs[i].stack = sr_stack_new(SR_PLANE_MPLS, list->segment_count);
		for (size_t at = 0; at < list->segment_count; at++)
			choice->legs[i].stack->sids[at] = list->segments[at].sid.value;
	}
	for (size_t i = 0; i < path->constituent_count; i++)
		darr_push(edges, ((struct path_edge){ .key = key_of(path->constituents[i].color),
						      .index = i }));
	path_graph_link(&graph, choice, edges, darr_len(edges));
	darr_free(edges);

	path_choices_add_tail(&choice->node->choices, choice);
	path_graph_touch(&graph, choice->node);
	return choice;
}

void path_remove(struct path_choice *choice)
{
	if (choice->node->active == choice)
		choice->node->active = NULL;
	path_choices_del(&choice->node->choices, choice);
	path_graph_touch(&graph, choice->node);
	path_graph_link(&graph, choice, NULL, 0);
	SR_EACH (leg, choice->legs, choice->path->list_count)
		sr_stack_unref(&leg->stack);
	sr_path_free(&choice->path);
	free(choice->legs);
	free(choice);
}

void list_set_fault(struct path_choice *choice, size_t list, enum sr_reason fault)
{
	choice->legs[list].fault = fault;
	path_graph_touch(&graph, choice->node);
}

void settle(size_t batch)
{
	darr_free(selection_order);
	while (!path_graph_idle(&graph))
		path_graph_run(&graph, batch);
}

double share_of(const struct path_node *node, unsigned int fc, mpls_label_t label)
{
	double share = 0;

	SR_EACH (hop, node->forwarding.hops, node->forwarding.count) {
		mpls_label_t way = hop->action == SR_ACTION_IGP ? IGP : DROP;

		if (hop->stack)
			way = hop->stack->sids[0].label;
		if (way == label && (hop->classes >> fc & 1))
			share += (double)hop->share / SR_SHARE_WHOLE;
	}
	return share;
}
