// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: dependencies between policies, and cycles among them.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/policy/path_graph.h"
#include "pathd/policy/path_protect.h"
#include "pathd/policy/path_select.h"

static int edge_cmp(const struct path_edge *a, const struct path_edge *b)
{
	return sr_policy_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_NONUNIQ(path_edges, struct path_edge, item, edge_cmp);

static int agenda_cmp(const struct path_policy *a, const struct path_policy *b)
{
	if (a->priority != b->priority)
		return numcmp(a->priority, b->priority);
	return numcmp(a->ticket, b->ticket);
}

DECLARE_HEAP(path_agenda, struct path_policy, agenda, agenda_cmp);

/* A policy that a run has reached; the policy's "visit" is its index, plus one. */
struct visit {
	struct path_policy *policy;

	/* Its most preferred path that has not proved invalid. Those after it are not in use. */
	struct path_candidate *tried;
	/* The edges to follow from here, as a range of run.edges. */
	uint32_t next_edge, end_edge;
	/* Its edges into this run that have not been followed. */
	uint32_t idle_edges;

	/* Tarjan's numbers, from 1; component is 0 while the policy is on the stack. */
	uint32_t number, lowest, component;
	bool changed;
};

/* All are darrs. */
struct run {
	struct path_graph *graph;
	struct visit *visits;
	struct path_edge **edges;
	struct visit **descent, **stack, **order;
	/* Those on the stack whose tried path is yet to be judged. */
	struct visit **unjudged;
	uint32_t numbers;
	/* Visits whose parents have been reached; edges of the ancestors that nobody touched. */
	size_t expanded, extra_edges;
};

void path_graph_fini(struct path_graph *graph)
{
	path_agenda_fini(&graph->agenda);
}

static void untouch(struct path_graph *graph, struct path_policy *policy)
{
	if (policy->ticket)
		path_agenda_del(&graph->agenda, policy);
	policy->ticket = 0;
}

void path_graph_touch(struct path_graph *graph, struct path_policy *policy)
{
	if (policy->ticket)
		return;
	while (!policy->ticket)
		policy->ticket = ++graph->tickets;
	path_agenda_add(&graph->agenda, policy);
}

void path_graph_set_priority(struct path_graph *graph, struct path_policy *policy, uint8_t priority)
{
	if (policy->ticket)
		path_agenda_del(&graph->agenda, policy);
	policy->priority = priority;
	if (policy->ticket)
		path_agenda_add(&graph->agenda, policy);
}

bool path_graph_idle(const struct path_graph *graph)
{
	return !path_agenda_count(&graph->agenda);
}

struct path_edge *path_graph_next_parent(struct path_graph *graph, const struct sr_policy_key *key,
					 struct path_edge *after)
{
	struct path_edge wanted = { .key = *key };

	if (!after)
		after = path_edges_find_lt(&graph->edges, &wanted);
	after = after ? path_edges_next(&graph->edges, after) : path_edges_first(&graph->edges);
	return after && !edge_cmp(after, &wanted) ? after : NULL;
}

void path_graph_remove(struct path_graph *graph, struct path_policy *policy)
{
	struct path_edge *edge = NULL;

	while ((edge = path_graph_next_parent(graph, &policy->key, edge)))
		path_graph_touch(graph, edge->candidate->policy);
	untouch(graph, policy);
}

void path_graph_link(struct path_graph *graph, struct path_candidate *candidate,
		     const struct path_edge *edges, size_t count)
{
	SR_EACH (edge, candidate->edges, candidate->edge_count)
		path_edges_del(&graph->edges, edge);
	XFREE(MTYPE_SR_PATH, candidate->edges);

	candidate->edge_count = count;
	if (count)
		candidate->edges = XCALLOC(MTYPE_SR_PATH, count * sizeof(*edges));
	for (size_t i = 0; i < count; i++) {
		candidate->edges[i] = (struct path_edge){
			.candidate = candidate,
			.key = edges[i].key,
			.index = edges[i].index,
			.kind = edges[i].kind,
			.reason = SR_REASON_CHILD_MISSING,
		};
		path_edges_add(&graph->edges, &candidate->edges[i]);
	}
}

static void reach(struct run *run, struct path_policy *policy)
{
	if (policy->visit)
		return;
	darr_appendz(run->visits)->policy = policy;
	policy->visit = darr_len(run->visits);
}

static size_t edge_count(const struct path_policy *policy)
{
	const struct path_candidate *candidate;
	size_t count = 0;

	frr_each (path_candidates_const, &policy->candidates, candidate)
		count += candidate->edge_count;
	return count;
}

/* Every cycle through a touched policy lies among its ancestors. */
static void reach_ancestors(struct run *run)
{
	for (; run->expanded < darr_len(run->visits); run->expanded++) {
		struct path_policy *policy = run->visits[run->expanded].policy;
		struct path_edge *edge = NULL;

		untouch(run->graph, policy);
		run->graph->prepare(policy);
		while ((edge = path_graph_next_parent(run->graph, &policy->key, edge))) {
			struct path_policy *parent = edge->candidate->policy;

			if (!parent->visit && !parent->ticket)
				run->extra_edges += edge_count(parent);
			reach(run, parent);
		}
	}
}

/* NULL also at a policy that was touched again during this run: it must be prepared anew. */
static struct path_policy *next_touched(struct path_graph *graph)
{
	struct path_policy *policy = path_agenda_first(&graph->agenda);

	return policy && !policy->visit ? policy : NULL;
}

/*
 * The next run may have the same ancestors. So that all runs together stay within the size of
 * the graph, this one takes a touched policy for each edge that it looks at again.
 */
static void take_touched(struct run *run, size_t limit)
{
	struct path_policy *policy;
	size_t taken = 0;

	do {
		for (; taken < limit && (policy = next_touched(run->graph)); taken++) {
			untouch(run->graph, policy);
			reach(run, policy);
		}
		reach_ancestors(run);
		limit = run->extra_edges;
	} while (taken < limit && next_touched(run->graph));
}

static bool can_carry_traffic(const struct path_edge *edge)
{
	const struct path_candidate *candidate = edge->candidate;
	const struct sr_constituent *constituent;

	if (candidate->fault || path_policy_is_shut_down(candidate->policy))
		return false;
	if (edge->kind != PATH_EDGE_CONSTITUENT)
		return !candidate->lists[edge->index].fault;
	constituent = &candidate->path->constituents[edge->index];
	return constituent->has_class || constituent->weight;
}

/* Has root follow the edges of the next path of a policy in its component. */
static void try_next(struct run *run, struct visit *visit, struct visit *root)
{
	struct path_policy *policy = visit->policy;

	visit->tried = policy->waiting ? policy->state.active
				       : path_select_next(policy, visit->tried);
	if (!visit->tried)
		return;
	root->next_edge = darr_len(run->edges);
	SR_EACH (edge, visit->tried->edges, visit->tried->edge_count)
		if (edge->child && edge->child->visit && can_carry_traffic(edge))
			darr_push(run->edges, edge);
	root->end_edge = darr_len(run->edges);
	visit->idle_edges -= root->end_edge - root->next_edge;
	if (visit->idle_edges && !policy->waiting)
		darr_push(run->unjudged, visit);
}

/*
 * Before a component is closed, all that its tried paths rest on is final, or on a cycle. Where
 * one is invalid, the next is in use, and may lead further. Returns whether there was such a one.
 */
static bool widen_component(struct run *run, struct visit *root)
{
	while (darr_len(run->unjudged) && (*darr_last(run->unjudged))->number >= root->number) {
		struct visit *visit = darr_pop(run->unjudged);

		if (!path_select_is_valid(visit->tried)) {
			try_next(run, visit, root);
			return true;
		}
	}
	return false;
}

static void select_for(struct run *run, struct visit *visit)
{
	if (!visit->policy->waiting)
		visit->changed |= path_select(visit->policy);
}

/* Edges inside a component are on a cycle, and all others lead to finished policies. */
static void close_component(struct run *run, const struct visit *root)
{
	size_t first = darr_len(run->order);
	struct visit *visit;

	do {
		visit = darr_pop(run->stack);
		visit->component = root->number;
		darr_push(run->order, visit);
	} while (visit != root);

	for (size_t i = first; i < darr_len(run->order); i++)
		select_for(run, run->order[i]);
}

static void enter(struct run *run, struct visit *visit)
{
	struct path_candidate *candidate;

	visit->number = visit->lowest = ++run->numbers;
	frr_each (path_candidates, &visit->policy->candidates, candidate) {
		SR_EACH (edge, candidate->edges, candidate->edge_count) {
			edge->child = run->graph->find(&edge->key);
			edge->cycle = false;
			visit->idle_edges += edge->child && edge->child->visit;
		}
	}
	if (visit->idle_edges)
		try_next(run, visit, visit);
	darr_push(run->descent, visit);
	darr_push(run->stack, visit);
}

/* Tarjan's algorithm, without recursion: a peer chooses the length of a chain. */
static void descend(struct run *run, struct visit *start)
{
	enter(run, start);
	while (darr_len(run->descent)) {
		struct visit *visit = *darr_last(run->descent), *child;
		struct path_edge *edge;

		if (!run->edges || visit->next_edge == visit->end_edge) {
			if (visit->lowest == visit->number && widen_component(run, visit))
				continue;
			darr_setlen(run->descent, darr_len(run->descent) - 1);
			if (visit->lowest == visit->number)
				close_component(run, visit);
			continue;
		}

		/* The edge is looked at again once the child is done. */
		edge = run->edges[visit->next_edge];
		child = &run->visits[edge->child->visit - 1];
		if (!child->number) {
			enter(run, child);
			continue;
		}
		/* A path that is in use already does not wait: another child may have failed. */
		if (child->policy->waiting && edge->candidate->fresh)
			edge->candidate->policy->waiting = true;
		edge->cycle = !child->component;
		if (edge->cycle)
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
		if (visit->idle_edges)
			select_for(&run, visit);
		visit->policy->visit = 0;
	}
	SR_EACH (visit, run.order, darr_len(run.order))
		if (!(*visit)->policy->waiting)
			path_protect((*visit)->policy);
	SR_EACH (visit, run.order, darr_len(run.order))
		if (!(*visit)->policy->waiting)
			graph->selected((*visit)->policy, (*visit)->changed);

	darr_free(run.visits);
	darr_free(run.edges);
	darr_free(run.descent);
	darr_free(run.stack);
	darr_free(run.unjudged);
	darr_free(run.order);
}
