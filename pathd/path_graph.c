// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: dependencies between policies, and cycles among them.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/path_graph.h"

static int edge_cmp(const struct path_edge *a, const struct path_edge *b)
{
	return sr_policy_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_NONUNIQ(path_edges, struct path_edge, item, edge_cmp);

static int agenda_cmp(const struct path_node *a, const struct path_node *b)
{
	if (a->priority != b->priority)
		return numcmp(a->priority, b->priority);
	return numcmp(a->ticket, b->ticket);
}

DECLARE_HEAP(path_agenda, struct path_node, agenda, agenda_cmp);

/* A node that a run has reached; the node's "visit" is its index, plus one. */
struct visit {
	struct path_node *node;

	/* Its edges that can carry traffic, as a range of run.edges. */
	uint32_t first_edge, next_edge, end_edge;
	bool has_idle_edges;

	/* Tarjan's numbers, from 1; component is 0 while the node is on the stack. */
	uint32_t number, lowest, component;
	bool changed;
};

/* All are darrs. */
struct run {
	struct path_graph *graph;
	struct visit *visits;
	struct path_edge **edges;
	struct visit **descent, **stack, **order;
	uint32_t numbers;
	/* Visits whose parents have been reached; edges of the ancestors that nobody touched. */
	size_t expanded, extra_edges;
};

void path_graph_init(struct path_graph *graph)
{
	path_edges_init(&graph->edges);
	path_agenda_init(&graph->agenda);
}

void path_graph_fini(struct path_graph *graph)
{
	path_edges_fini(&graph->edges);
	path_agenda_fini(&graph->agenda);
}

void path_node_init(struct path_node *node, const struct sr_policy_key *key)
{
	memset(node, 0, sizeof(*node));
	node->key = *key;
	node->priority = SR_DEFAULT_PRIORITY;
	node->reason = SR_REASON_NO_VALID_PATH;
	path_choices_init(&node->choices);
}

static void untouch(struct path_graph *graph, struct path_node *node)
{
	if (node->ticket)
		path_agenda_del(&graph->agenda, node);
	node->ticket = 0;
}

void path_graph_touch(struct path_graph *graph, struct path_node *node)
{
	if (node->ticket)
		return;
	while (!node->ticket)
		node->ticket = ++graph->tickets;
	path_agenda_add(&graph->agenda, node);
}

void path_graph_set_priority(struct path_graph *graph, struct path_node *node, uint8_t priority)
{
	if (node->ticket)
		path_agenda_del(&graph->agenda, node);
	node->priority = priority;
	if (node->ticket)
		path_agenda_add(&graph->agenda, node);
}

bool path_graph_idle(const struct path_graph *graph)
{
	return !path_agenda_count(&graph->agenda);
}

/* The next edge that leads to key; the first, if after is NULL. */
static struct path_edge *parent_edge(struct path_graph *graph, const struct sr_policy_key *key,
				     struct path_edge *after)
{
	struct path_edge wanted = { .key = *key };

	if (!after)
		after = path_edges_find_lt(&graph->edges, &wanted);
	after = after ? path_edges_next(&graph->edges, after) : path_edges_first(&graph->edges);
	return after && !edge_cmp(after, &wanted) ? after : NULL;
}

void path_graph_remove(struct path_graph *graph, struct path_node *node)
{
	struct path_edge *edge = NULL;

	while ((edge = parent_edge(graph, &node->key, edge)))
		path_graph_touch(graph, edge->choice->node);
	untouch(graph, node);
	sr_forwarding_clear(&node->forwarding);
	path_choices_fini(&node->choices);
}

void path_graph_link(struct path_graph *graph, struct path_choice *choice,
		     const struct path_edge *edges, size_t count)
{
	SR_EACH (edge, choice->edges, choice->edge_count)
		path_edges_del(&graph->edges, edge);
	XFREE(MTYPE_SR_PATH, choice->edges);

	choice->edge_count = count;
	if (count)
		choice->edges = XCALLOC(MTYPE_SR_PATH, count * sizeof(*edges));
	for (size_t i = 0; i < count; i++) {
		choice->edges[i] = (struct path_edge){
			.choice = choice,
			.key = edges[i].key,
			.index = edges[i].index,
			.kind = edges[i].kind,
			.reason = SR_REASON_CHILD_MISSING,
		};
		path_edges_add(&graph->edges, &choice->edges[i]);
	}
}

static void reach(struct run *run, struct path_node *node)
{
	if (node->visit)
		return;
	darr_appendz(run->visits)->node = node;
	node->visit = darr_len(run->visits);
}

static size_t edge_count(const struct path_node *node)
{
	const struct path_choice *choice;
	size_t count = 0;

	frr_each (path_choices_const, &node->choices, choice)
		count += choice->edge_count;
	return count;
}

/* Every cycle through a touched node lies among its ancestors. */
static void reach_ancestors(struct run *run)
{
	for (; run->expanded < darr_len(run->visits); run->expanded++) {
		struct path_node *node = run->visits[run->expanded].node;
		struct path_edge *edge = NULL;

		untouch(run->graph, node);
		run->graph->prepare(node);
		while ((edge = parent_edge(run->graph, &node->key, edge))) {
			struct path_node *parent = edge->choice->node;

			if (!parent->visit && !parent->ticket)
				run->extra_edges += edge_count(parent);
			reach(run, parent);
		}
	}
}

/* NULL also at a node that was touched again during this run: it must be prepared anew. */
static struct path_node *next_touched(struct path_graph *graph)
{
	struct path_node *node = path_agenda_first(&graph->agenda);

	return node && !node->visit ? node : NULL;
}

/*
 * The next run may have the same ancestors. So that all runs together stay within the size of
 * the graph, this one takes a touched node for each edge that it looks at again.
 */
static void take_touched(struct run *run, size_t limit)
{
	struct path_node *node;
	size_t taken = 0;

	do {
		for (; taken < limit && (node = next_touched(run->graph)); taken++) {
			untouch(run->graph, node);
			reach(run, node);
		}
		reach_ancestors(run);
		limit = run->extra_edges;
	} while (taken < limit && next_touched(run->graph));
}

static bool can_carry_traffic(const struct path_edge *edge)
{
	const struct path_choice *choice = edge->choice;
	const struct sr_constituent *constituent;

	if (choice->fault || choice->node->shutdown)
		return false;
	if (edge->kind != PATH_EDGE_CONSTITUENT)
		return !choice->legs[edge->index].fault;
	constituent = &choice->path->constituents[edge->index];
	return constituent->has_class || constituent->weight;
}

static void gather_edges(struct run *run, struct visit *visit)
{
	const struct path_rules *rules = &run->graph->rules;
	struct path_node *node = visit->node;
	const struct path_choice *fallback = path_select_fallback(node, rules);
	const struct path_choice *incumbent = rules->prefer_installed ? node->active : NULL;
	struct path_choice *choice;

	visit->first_edge = visit->next_edge = darr_len(run->edges);
	frr_each (path_choices, &node->choices, choice) {
		SR_EACH (edge, choice->edges, choice->edge_count) {
			edge->child = run->graph->find(&edge->key);
			edge->cycle = false;
			if (!edge->child || !edge->child->visit)
				continue;
			if (can_carry_traffic(edge) &&
			    !(fallback && path_choice_loss(choice, fallback, incumbent)))
				darr_push(run->edges, edge);
			else
				visit->has_idle_edges = true;
		}
	}
	visit->end_edge = darr_len(run->edges);
}

static struct visit *child_visit(struct run *run, uint32_t edge)
{
	return &run->visits[run->edges[edge]->child->visit - 1];
}

static void select_for(struct run *run, struct visit *visit)
{
	if (!visit->node->waiting)
		visit->changed |= path_select(visit->node, &run->graph->rules);
}

/* Edges inside a component are on a cycle, and all others lead to finished nodes. */
static void close_component(struct run *run, const struct visit *root)
{
	size_t first = darr_len(run->order);
	struct visit *visit;

	do {
		visit = darr_pop(run->stack);
		visit->component = root->number;
		darr_push(run->order, visit);
	} while (visit != root);

	for (size_t i = first; i < darr_len(run->order); i++) {
		visit = run->order[i];
		for (uint32_t edge = visit->first_edge; edge < visit->end_edge; edge++)
			run->edges[edge]->cycle = child_visit(run, edge)->component == root->number;
		select_for(run, visit);
	}
}

static void enter(struct run *run, struct visit *visit)
{
	visit->number = visit->lowest = ++run->numbers;
	gather_edges(run, visit);
	darr_push(run->descent, visit);
	darr_push(run->stack, visit);
}

/* Tarjan's algorithm, without recursion: a peer chooses the length of a chain. */
static void descend(struct run *run, struct visit *start)
{
	enter(run, start);
	while (darr_len(run->descent)) {
		struct visit *visit = *darr_last(run->descent), *child;

		if (visit->next_edge == visit->end_edge) {
			darr_setlen(run->descent, darr_len(run->descent) - 1);
			if (visit->lowest == visit->number)
				close_component(run, visit);
			continue;
		}

		/* The edge is looked at again once the child is done. */
		child = child_visit(run, visit->next_edge);
		if (!child->number) {
			enter(run, child);
			continue;
		}
		if (!child->component)
			visit->lowest = MIN(visit->lowest, child->lowest);
		visit->next_edge++;
	}
}

void path_graph_run(struct path_graph *graph, size_t limit)
{
	struct run run = { .graph = graph };

	take_touched(&run, limit);
	SR_EACH (visit, run.visits, darr_len(run.visits))
		if (!visit->number)
			descend(&run, visit);

	/* An idle edge's child may have come later. That affects reasons, and nothing else. */
	SR_EACH (visit, run.visits, darr_len(run.visits)) {
		if (visit->has_idle_edges)
			select_for(&run, visit);
		visit->node->visit = 0;
	}
	SR_EACH (visit, run.order, darr_len(run.order))
		if (!(*visit)->node->waiting)
			graph->selected((*visit)->node, (*visit)->changed);

	darr_free(run.visits);
	darr_free(run.edges);
	darr_free(run.descent);
	darr_free(run.stack);
	darr_free(run.order);
}
