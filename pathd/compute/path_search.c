// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the best segment lists from this router to others.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Round n extends the lists of n - 1 SIDs by one, with a tree from each node that they end at. The
 * first pass may use only the links of the best paths, so its trees are small, and nodes that lead
 * nowhere have none. The second pass is for the targets whose best paths break a bound or need too
 * many SIDs. It has all the permitted links.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/compute/path_search.h"
#include "pathd/compute/path_tree.h"

/* With bounds on other metrics the problem is NP-hard. A node keeps so many trade-offs. */
#define LISTS_PER_NODE 64

/* A segment list: its last step, and the list before that. */
struct partial {
	struct path_step step;
	uint32_t parent;
	/* The next that ends at this node. */
	uint32_t next;
	uint32_t metrics[PATH_METRICS];
	uint8_t sids, adjacency_sids;
};

struct place {
	/* The lowest objective over the permitted links. */
	uint64_t optimum;
	/* The first of the lists that end here, of which none is as good as another in all. */
	uint32_t lists;
	uint32_t best;
	enum sr_reason reason;
	/* It is a target that this pass may yet do better for; it leads to such a one. */
	bool open, useful;
	bool excluded;
};

enum stage {
	STAGE_START,
	/* These two take one node in a step. */
	STAGE_ADJACENCIES,
	STAGE_ROUND,
	STAGE_DONE,
};

struct path_search {
	const struct path_network *network;
	struct path_goal goal;
	struct path_tree tree;
	struct place *places;
	/* Darrs. The second has the nodes that can be reached, the nearest first. */
	struct partial *lists;
	uint32_t *reached;
	/* For each link: it meets the constraints; this pass may take it; only by its own SID. */
	bool *permitted, *usable, *needs_sid;

	enum stage stage;
	bool second_pass;
	uint32_t node, round;
	/* This round has made a list. */
	bool extended;
};

struct path_goal path_goal_default(void)
{
	return (struct path_goal){ PATH_METRIC_IGP,
				   { PATH_NO_BOUND, PATH_NO_BOUND, PATH_NO_BOUND, PATH_NO_BOUND },
				   PATH_NO_BOUND };
}

static bool matters(const struct path_goal *goal, enum path_metric metric)
{
	return metric == goal->objective || goal->bounds[metric] != PATH_NO_BOUND;
}

static bool is_as_good(const struct path_goal *goal, const uint32_t *a, const uint32_t *b)
{
	for (enum path_metric metric = 0; metric < PATH_METRICS; metric++)
		if (a[metric] > b[metric] && matters(goal, metric))
			return false;
	return true;
}

static bool is_permitted(const struct path_search *search, const struct path_link *link)
{
	const struct path_network *network = search->network;
	const struct path_goal *goal = &search->goal;

	for (enum path_metric metric = 0; metric < PATH_METRICS; metric++)
		if (link->metrics[metric] == SR_METRIC_UNKNOWN && matters(goal, metric))
			return false;
	return link->to != network->self && !search->places[link->to].excluded &&
	       !network->nodes[link->to].unfit && !network->nodes[link->from].unfit &&
	       (!network->nodes[link->from].overloaded || link->from == network->self) &&
	       !(link->admin_groups & goal->exclude_any) &&
	       (!goal->include_any || link->admin_groups & goal->include_any) &&
	       (link->admin_groups & goal->include_all) == goal->include_all &&
	       link->bandwidth >= goal->bandwidth;
}

/* Gives up the targets that no path reaches, or none within one of the bounds. */
static void measure(struct path_search *search, enum path_metric metric)
{
	struct path_tree *tree = &search->tree;

	path_tree_minimize(tree, search->network->self, search->permitted, metric);
	for (uint32_t node = 0; node < search->network->node_count; node++) {
		const struct path_branch *branch = path_tree_branch(tree, node);
		struct place *place = &search->places[node];

		if (metric == search->goal.objective)
			place->optimum = branch ? branch->distance : UINT64_MAX;
		if (branch && branch->distance <= search->goal.bounds[metric])
			continue;
		place->reason = branch ? SR_REASON_BOUND_EXCEEDED : SR_REASON_NO_PATH;
		place->open = false;
	}
	if (metric == search->goal.objective)
		SR_EACH (node, tree->clean, tree->clean_count)
			darr_push(search->reached, *node);
}

static bool leads_on(const struct path_search *search, uint32_t node)
{
	PATH_EACH_LINK (link, search->network, node)
		if (search->usable[link] && search->places[search->network->links[link].to].useful)
			return true;
	return false;
}

/* Keeps only the links that lead to an open target. Returns whether there are any. */
static bool narrow(struct path_search *search)
{
	const struct path_network *network = search->network;
	bool more = true;

	SR_EACH (place, search->places, network->node_count)
		place->useful = place->open;
	while (more) {
		more = false;
		for (size_t i = darr_len(search->reached); i--;) {
			struct place *place = &search->places[search->reached[i]];

			if (!place->useful && leads_on(search, search->reached[i]))
				more = place->useful = true;
		}
	}
	for (size_t link = 0; link < darr_len(network->links); link++)
		search->usable[link] &= search->places[network->links[link].to].useful;
	return search->places[network->self].useful;
}

static void start_pass(struct path_search *search)
{
	const struct path_network *network = search->network;

	for (size_t i = 0; i < darr_len(network->links); i++) {
		const struct path_link *link = &network->links[i];
		uint64_t before = search->places[link->from].optimum;

		search->needs_sid[i] = false;
		search->usable[i] = search->permitted[i] && before != UINT64_MAX &&
				    (search->second_pass ||
				     before + link->metrics[search->goal.objective] ==
					     search->places[link->to].optimum);
	}
	SR_EACH (place, search->places, network->node_count)
		place->lists = PATH_NONE;
	search->places[network->self].lists = 0;
	search->node = search->round = 0;
	search->stage = narrow(search) ? STAGE_ADJACENCIES : STAGE_DONE;
}

static void start(struct path_search *search)
{
	const struct path_network *network = search->network;

	for (size_t link = 0; link < darr_len(network->links); link++)
		search->permitted[link] = is_permitted(search, &network->links[link]);
	for (enum path_metric metric = 0; metric < PATH_METRICS; metric++)
		if (matters(&search->goal, metric))
			measure(search, metric);
	darr_push(search->lists,
		  ((struct partial){ { network->self, PATH_NONE }, PATH_NONE, PATH_NONE }));
	start_pass(search);
}

/* A neighbor is never farther than its link is long, so the tree can end there. */
static void find_adjacencies(struct path_search *search, uint32_t node)
{
	const struct path_network *network = search->network;
	uint32_t radius = 0;

	PATH_EACH_LINK (link, network, node)
		if (search->usable[link] && network->adjacency_sids[link].plane)
			radius = MAX(radius, network->links[link].metrics[PATH_METRIC_IGP]);
	if (!radius)
		return;

	path_tree_follow_igp(&search->tree, node, search->usable, radius);
	PATH_EACH_LINK (index, network, node) {
		const struct path_link *link = &network->links[index];
		const struct path_branch *branch = path_tree_branch(&search->tree, link->to);
		bool node_sid_will_do = branch && network->nodes[link->to].has_sid &&
					is_as_good(&search->goal, branch->metrics, link->metrics);

		search->needs_sid[index] = search->usable[index] &&
					   network->adjacency_sids[index].plane &&
					   !node_sid_will_do;
	}
}

/* Between lists that are alike in all else. The order of the nodes is that of their ids. */
static bool wins_tie(const struct path_search *search, const struct partial *a,
		     const struct partial *b)
{
	uint32_t a_from = search->lists[a->parent].step.node,
		 b_from = search->lists[b->parent].step.node;

	if (a->adjacency_sids != b->adjacency_sids)
		return a->adjacency_sids < b->adjacency_sids;
	return a_from != b_from ? a_from < b_from : a->step.link < b->step.link;
}

static bool makes_needless(const struct path_search *search, const struct partial *a,
			   const struct partial *b)
{
	if (a->sids > b->sids || !is_as_good(&search->goal, a->metrics, b->metrics))
		return false;
	return a->sids < b->sids || !is_as_good(&search->goal, b->metrics, a->metrics) ||
	       !wins_tie(search, b, a);
}

/* Keeps the list, unless it breaks a bound or another is as good. */
static void offer(struct path_search *search, struct partial list)
{
	enum path_metric objective = search->goal.objective;
	struct place *place = &search->places[list.step.node];
	uint32_t count = 0, lowest = UINT32_MAX;

	if (!is_as_good(&search->goal, list.metrics, search->goal.bounds))
		return;
	for (uint32_t *at = &place->lists; *at != PATH_NONE;) {
		struct partial *other = &search->lists[*at];

		if (makes_needless(search, other, &list))
			return;
		if (makes_needless(search, &list, other)) {
			*at = other->next;
			continue;
		}
		count++;
		lowest = MIN(lowest, other->metrics[objective]);
		at = &other->next;
	}
	if (count >= LISTS_PER_NODE && list.metrics[objective] >= lowest)
		return;
	list.next = place->lists;
	place->lists = darr_len(search->lists);
	darr_push(search->lists, list);
	search->extended = true;
}

static struct partial plus(struct partial list, const uint32_t *metrics)
{
	for (enum path_metric metric = 0; metric < PATH_METRICS; metric++)
		list.metrics[metric] = path_metric_add(list.metrics[metric], metrics[metric]);
	return list;
}

/* Offers that list with each SID that can follow it. The tree is that of its end. */
static void extend(struct path_search *search, uint32_t parent)
{
	const struct path_network *network = search->network;
	const struct path_tree *tree = &search->tree;

	SR_EACH (node, tree->clean, tree->clean_count) {
		struct partial list = plus(search->lists[parent], tree->branches[*node].metrics);
		bool is_root = node == tree->clean;

		list.step = (struct path_step){ *node, PATH_NONE };
		list.parent = parent;
		list.sids++;
		if (!is_root && network->nodes[*node].has_sid)
			offer(search, list);
		if (!is_root && network->plane != SR_PLANE_SRV6)
			continue;

		list.adjacency_sids++;
		PATH_EACH_LINK (link, network, *node) {
			if (!search->needs_sid[link] || !search->usable[link])
				continue;
			list.step = (struct path_step){ network->links[link].to, link };
			offer(search, plus(list, network->links[link].metrics));
		}
	}
}

/* No new list ends where it set out, so this node's lists stay as they are meanwhile. */
static void extend_from(struct path_search *search, uint32_t node)
{
	bool has_tree = false;

	for (uint32_t at = search->places[node].lists; at != PATH_NONE;
	     at = search->lists[at].next) {
		if (search->lists[at].sids + 1U != search->round)
			continue;
		if (!has_tree && !leads_on(search, node))
			return;
		if (!has_tree)
			path_tree_follow_igp(&search->tree, node, search->usable, UINT64_MAX);
		has_tree = true;
		extend(search, at);
	}
}

static bool is_better(const struct partial *a, const struct partial *b, enum path_metric objective)
{
	if (a->metrics[objective] != b->metrics[objective])
		return a->metrics[objective] < b->metrics[objective];
	return a->sids != b->sids ? a->sids < b->sids : a->adjacency_sids < b->adjacency_sids;
}

static bool has_bound(const struct path_goal *goal)
{
	SR_EACH (bound, goal->bounds, PATH_METRICS)
		if (*bound != PATH_NO_BOUND)
			return true;
	return false;
}

/* A later round can only do better for a target with a lower objective. */
static void note_best(struct path_search *search)
{
	const struct partial *lists = search->lists;
	enum path_metric objective = search->goal.objective;

	SR_EACH (place, search->places, search->network->node_count) {
		for (uint32_t at = place->lists; place->open && at != PATH_NONE;
		     at = lists[at].next)
			if (place->best == PATH_NONE ||
			    is_better(&lists[at], &lists[place->best], objective))
				place->best = at;
		if (place->best != PATH_NONE &&
		    lists[place->best].metrics[objective] == place->optimum)
			place->open = false;
	}
}

static void next_round(struct path_search *search)
{
	bool more = !search->round || search->extended;

	note_best(search);
	if (!narrow(search)) {
		search->stage = STAGE_DONE;
	} else if (more && search->round < search->goal.sid_depth) {
		search->stage = STAGE_ROUND;
		search->round++;
		search->node = 0;
		search->extended = false;
	} else if (!search->second_pass) {
		search->second_pass = true;
		start_pass(search);
	} else {
		enum sr_reason lack = has_bound(&search->goal) ? SR_REASON_BOUND_EXCEEDED
							       : SR_REASON_SIDS_LACKING;

		SR_EACH (place, search->places, search->network->node_count)
			if (place->open)
				place->reason = more ? SR_REASON_SID_DEPTH_EXCEEDED : lack;
		search->stage = STAGE_DONE;
	}
}

bool path_search_step(struct path_search *search)
{
	const uint32_t count = search->network->node_count, trees = search->tree.generation;

	if (search->stage == STAGE_START)
		start(search);
	else if (search->stage != STAGE_DONE && search->node == count)
		next_round(search);

	for (; search->stage != STAGE_DONE && search->node < count &&
	       search->tree.generation == trees;
	     search->node++) {
		if (search->stage == STAGE_ADJACENCIES)
			find_adjacencies(search, search->node);
		else
			extend_from(search, search->node);
	}
	return search->stage != STAGE_DONE;
}

struct path_search *path_search_new(const struct path_network *network,
				    const struct path_goal *goal, const uint32_t *excluded,
				    const uint32_t *targets)
{
	struct path_search *search = XCALLOC(MTYPE_PATH_COMPUTE, sizeof(*search));
	size_t links = darr_len(network->links) + 1;

	search->network = network;
	search->goal = *goal;
	search->goal.sid_depth = MIN(goal->sid_depth, (uint32_t)network->sid_depth);
	path_tree_init(&search->tree, network, goal->objective);
	search->permitted = XCALLOC(MTYPE_PATH_COMPUTE, 3 * links);
	search->usable = search->permitted + links;
	search->needs_sid = search->usable + links;
	search->places = XCALLOC(MTYPE_PATH_COMPUTE, network->node_count * sizeof(struct place));
	SR_EACH (place, search->places, network->node_count)
		place->best = PATH_NONE;
	SR_EACH (node, excluded, darr_len(excluded))
		search->places[*node].excluded = true;
	SR_EACH (node, targets, darr_len(targets))
		search->places[*node].open = *node != network->self;
	search->places[network->self].reason = SR_REASON_ENDPOINT_UNKNOWN;
	return search;
}

void path_search_free(struct path_search **holder)
{
	struct path_search *search = *holder;

	if (!search)
		return;
	path_tree_fini(&search->tree);
	darr_free(search->lists);
	darr_free(search->reached);
	XFREE(MTYPE_PATH_COMPUTE, search->permitted);
	XFREE(MTYPE_PATH_COMPUTE, search->places);
	XFREE(MTYPE_PATH_COMPUTE, *holder);
}

struct path_solution path_search_solution(const struct path_search *search, uint32_t target)
{
	const struct place *place = &search->places[target];
	struct path_solution solution = {};
	const struct partial *list;

	if (place->best == PATH_NONE)
		return (struct path_solution){ place->reason };
	list = &search->lists[place->best];
	memcpy(solution.metrics, list->metrics, sizeof(solution.metrics));
	darr_append_nz(solution.steps, list->sids);
	for (; list->sids; list = &search->lists[list->parent])
		solution.steps[list->sids - 1] = list->step;
	return solution;
}

struct sr_sid path_step_sid(const struct path_network *network, const struct path_step *steps,
			    size_t index)
{
	if (steps[index].link != PATH_NONE)
		return network->adjacency_sids[steps[index].link];
	return path_network_node_sid(network, index ? steps[index - 1].node : network->self,
				     steps[index].node);
}

uint32_t *path_steps_hops(const struct path_network *network, const struct path_step *steps,
			  enum path_metric objective)
{
	uint32_t *hops = NULL, from = network->self;
	struct path_tree tree;

	path_tree_init(&tree, network, objective);
	SR_EACH (step, steps, darr_len(steps)) {
		uint32_t to = step->link == PATH_NONE ? step->node
						      : network->links[step->link].from;
		size_t at = darr_len(hops);

		if (to != from)
			path_tree_follow_igp(&tree, from, NULL, UINT64_MAX);
		for (; to != from; to = network->links[tree.branches[to].link].from)
			*darr_insert(hops, at) = to;
		if (step->link != PATH_NONE)
			darr_push(hops, step->node);
		from = step->node;
	}
	path_tree_fini(&tree);
	return hops;
}
