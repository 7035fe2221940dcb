// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: computed paths, against brute force on random networks.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The model knows the routers' links and nothing of the search. It lists every path between each
 * two routers to find the IGP's, and then tries every list of SIDs.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "tests/sr_policy/networks.h"
#include "tests/sr_policy/support.h"

#define NODES_MAX 7
#define TRIALS	  3000
#define FAR	  UINT32_MAX

/* All the IGP's paths between two routers, or one link, or a list of those. */
struct stretch {
	uint64_t worst[PATH_METRICS];
	bool allowed;
};

struct model {
	struct sr_router *routers;
	uint32_t count, *excluded;
	enum sr_plane plane;
	struct path_goal goal;

	uint32_t distance[NODES_MAX][NODES_MAX];
	struct stretch igp[NODES_MAX][NODES_MAX];
	/* For each router: the lowest objective, and the fewest SIDs with that. */
	uint64_t best[NODES_MAX];
	uint32_t best_sids[NODES_MAX];
};

static const struct stretch nothing = { .allowed = true };

static bool one_in(uint32_t count)
{
	return !random_below(count);
}

static uint32_t far_end(const struct sr_router_link *link)
{
	return link->neighbor >> 8;
}

static bool counts(const struct model *m, enum path_metric metric)
{
	return metric == m->goal.objective || m->goal.bounds[metric] != PATH_NO_BOUND;
}

static struct stretch over_link(const struct model *m, uint32_t from,
				const struct sr_router_link *link)
{
	const struct path_goal *goal = &m->goal;
	uint32_t groups = link->admin_groups, to = far_end(link);
	struct stretch stretch = { { link->igp_metric, link->te_metric, link->delay, 1 }, true };

	SR_EACH (node, m->excluded, darr_len(m->excluded))
		stretch.allowed &= !to || *node != to;
	if ((from && m->routers[from].overloaded) || groups & goal->exclude_any ||
	    (goal->include_any && !(groups & goal->include_any)) || ~groups & goal->include_all ||
	    link->bandwidth < goal->bandwidth ||
	    (link->delay == SR_METRIC_UNKNOWN && counts(m, PATH_METRIC_DELAY)) ||
	    (m->plane == SR_PLANE_MPLS && !m->routers[to].srgb_size))
		stretch.allowed = false;
	return stretch;
}

static struct stretch joined(struct stretch a, struct stretch b)
{
	for (int metric = 0; metric < PATH_METRICS; metric++)
		a.worst[metric] += b.worst[metric];
	a.allowed &= b.allowed;
	return a;
}

/* NOLINTNEXTLINE(misc-no-recursion): a path has each router once */
static void list_paths(struct model *m, uint32_t root, uint32_t at, uint32_t seen,
		       struct stretch path)
{
	struct stretch *all = &m->igp[root][at];

	if (path.worst[PATH_METRIC_IGP] < m->distance[root][at]) {
		m->distance[root][at] = path.worst[PATH_METRIC_IGP];
		*all = path;
	} else if (path.worst[PATH_METRIC_IGP] == m->distance[root][at]) {
		all->allowed &= path.allowed;
		for (int metric = 0; metric < PATH_METRICS; metric++)
			all->worst[metric] = MAX(all->worst[metric], path.worst[metric]);
	}
	if (at != root && m->routers[at].overloaded)
		return;
	SR_EACH (link, m->routers[at].links, darr_len(m->routers[at].links))
		if (!(seen >> far_end(link) & 1))
			list_paths(m, root, far_end(link), seen | 1U << far_end(link),
				   joined(path, over_link(m, at, link)));
}

static bool has_node_sid(const struct model *m, uint32_t node)
{
	return m->routers[node].end_sid.plane;
}

static const struct sr_sid *link_sid(const struct model *m, uint32_t node,
				     const struct sr_router_link *link)
{
	const struct sr_router *router = &m->routers[node];

	SR_EACH (each, router->adjacency_sids, darr_len(router->adjacency_sids))
		if (&router->links[each->link] == link && each->sid.plane == m->plane)
			return &each->sid;
	return NULL;
}

static bool node_sid_will_do(const struct model *m, uint32_t node,
			     const struct sr_router_link *link)
{
	const struct stretch *igp = &m->igp[node][far_end(link)], direct = over_link(m, node, link);
	bool will_do = has_node_sid(m, far_end(link)) && igp->allowed;

	for (int metric = 0; metric < PATH_METRICS; metric++)
		will_do &= !counts(m, metric) || igp->worst[metric] <= direct.worst[metric];
	return will_do;
}

static bool meets_goal(const struct model *m, const struct stretch *list)
{
	bool meets = list->allowed;

	for (int metric = 0; metric < PATH_METRICS; metric++)
		meets &= !counts(m, metric) || list->worst[metric] <= m->goal.bounds[metric];
	return meets;
}

/* A list that comes back to the end of one of its SIDs is never the best. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void try_lists(struct model *m, uint32_t at, uint32_t seen, uint32_t sids,
		      struct stretch list)
{
	uint64_t cost = list.worst[m->goal.objective];

	if (seen >> at & 1 || sids > m->goal.sid_depth || !meets_goal(m, &list))
		return;
	if (cost < m->best[at] || (cost == m->best[at] && sids < m->best_sids[at])) {
		m->best[at] = cost;
		m->best_sids[at] = sids;
	}
	seen |= 1U << at;
	for (uint32_t node = 0; node < m->count; node++) {
		struct stretch there = joined(list, m->igp[at][node]);

		if (has_node_sid(m, node))
			try_lists(m, node, seen, sids + 1, there);
		if (node != at && m->plane == SR_PLANE_MPLS)
			continue;
		SR_EACH (link, m->routers[node].links, darr_len(m->routers[node].links))
			if (link_sid(m, node, link) && !node_sid_will_do(m, node, link))
				try_lists(m, far_end(link), seen, sids + 1,
					  joined(there, over_link(m, node, link)));
	}
}

static void solve(struct model *m)
{
	for (uint32_t root = 0; root < m->count; root++) {
		m->best[root] = FAR;
		for (uint32_t node = 0; node < m->count; node++)
			m->distance[root][node] = FAR;
		list_paths(m, root, root, 1U << root, nothing);
	}
	try_lists(m, 0, 0, 0, nothing);
}

/* Small numbers make for many ties. */
static void add_random_link(struct model *m, uint32_t from, uint32_t to)
{
	struct sr_router_link *link = router_link(m->routers, from, to, 1 + random_below(3),
						  !one_in(8));

	link->te_metric = random_below(4);
	link->delay = one_in(15) ? SR_METRIC_UNKNOWN : 1 + random_below(9);
	link->admin_groups = one_in(4) ? random_below(8) : 3;
	link->bandwidth = one_in(6) ? 10 : 100;
}

static void make_up(struct model *m)
{
	*m = (struct model){ .count = 3 + random_below(NODES_MAX - 2),
			     .goal = path_goal_default() };
	m->plane = one_in(2) ? SR_PLANE_MPLS : SR_PLANE_SRV6;
	m->routers = routers_new(m->count);
	for (uint32_t links = m->count + random_below(m->count + 1); links; links--) {
		uint32_t a = random_below(m->count),
			 b = (a + 1 + random_below(m->count - 1)) % m->count;

		add_random_link(m, a, b);
		add_random_link(m, b, a);
	}
	SR_EACH (router, m->routers, m->count) {
		router->overloaded = one_in(12) << SR_FAMILY_IPV6;
		if (one_in(15))
			darr_push(m->excluded, router - m->routers);
		if (!router->self && one_in(30))
			router->srgb_size = 0;
		if (one_in(12)) {
			router->end_sid = (struct sr_sid){};
			router->node_sid_index[SR_FAMILY_IPV6] = SR_NO_INDEX;
		}
	}

	m->goal.objective = random_below(PATH_METRIC_HOPS);
	for (int metric = 0; metric < PATH_METRICS; metric++)
		if (one_in(6))
			m->goal.bounds[metric] = 2 +
						 random_below(metric == PATH_METRIC_DELAY ? 16 : 4);
	if (one_in(3))
		m->goal.sid_depth = 1 + random_below(3);
	m->goal.exclude_any = one_in(5) ? 4 : 0;
	m->goal.include_any = one_in(5) ? 5 : 0;
	m->goal.include_all = one_in(5) ? 3 : 0;
	m->goal.bandwidth = one_in(5) ? 50 : 0;
}

/* Does what the routers would do with a packet that has this SID, and returns where it ends. */
static uint32_t follow(const struct model *m, uint32_t at, struct sr_sid sid, struct stretch *list)
{
	for (uint32_t node = 0; node < m->count; node++) {
		const struct sr_router *router = &m->routers[node];
		struct sr_sid own = m->plane == SR_PLANE_SRV6
					    ? router->end_sid
					    : sr_sid_of_label(m->routers[at].srgb_base + node);

		if (has_node_sid(m, node) && !sr_sid_cmp(&own, &sid)) {
			*list = joined(*list, m->igp[at][node]);
			return node;
		}
		SR_EACH (link, router->links, darr_len(router->links)) {
			if ((node != at && m->plane == SR_PLANE_MPLS) || !link_sid(m, node, link) ||
			    sr_sid_cmp(link_sid(m, node, link), &sid))
				continue;
			assert_false(node_sid_will_do(m, node, link));
			*list = joined(joined(*list, m->igp[at][node]), over_link(m, node, link));
			return far_end(link);
		}
	}
	fail_msg("a SID that nobody has");
	return at;
}

static void check(const struct model *m, const struct path_network *network,
		  const struct path_solution *solution, uint32_t target)
{
	struct stretch list = nothing;
	uint32_t at = 0, *hops;

	assert_int_equal(solution->reason != SR_REASON_NONE, m->best[target] == FAR);
	if (solution->reason)
		return;
	for (size_t i = 0; i < darr_len(solution->steps); i++)
		at = follow(m, at, path_step_sid(network, solution->steps, i), &list);
	assert_int_equal(at, target);
	assert_true(meets_goal(m, &list));
	assert_int_equal(list.worst[m->goal.objective], m->best[target]);
	assert_int_equal(darr_len(solution->steps), m->best_sids[target]);
	for (int metric = 0; metric < PATH_METRICS; metric++)
		assert_int_equal(solution->metrics[metric],
				 MIN(list.worst[metric], (uint64_t)SR_METRIC_UNKNOWN));

	hops = path_steps_hops(network, solution->steps, m->goal.objective);
	assert_in_range(darr_len(hops), 1, solution->metrics[PATH_METRIC_HOPS]);
	SR_EACH (hop, hops, darr_len(hops))
		at = *hop;
	assert_int_equal(at, target);
	darr_free(hops);
}

static struct path_search *searched(const struct path_network *network,
				    const struct path_goal *goal, const uint32_t *excluded,
				    const uint32_t *targets)
{
	struct path_search *search = path_search_new(network, goal, excluded, targets);

	while (path_search_step(search))
		continue;
	return search;
}

static struct path_solution solution_for(const struct path_network *network,
					 const struct path_goal *goal, const uint32_t *excluded,
					 uint32_t target)
{
	struct path_solution solution;
	struct path_search *search;
	uint32_t *targets = NULL;

	darr_push(targets, target);
	search = searched(network, goal, excluded, targets);
	solution = path_search_solution(search, target);
	path_search_free(&search);
	darr_free(targets);
	return solution;
}

static void test_the_best_list_is_that_of_brute_force(void **state)
{
	size_t reasons[SR_REASONS] = {}, long_lists = 0, adjacencies = 0;

	random_seed(9256);
	for (int trial = 0; trial < TRIALS; trial++) {
		struct path_network *network;
		struct path_search *search;
		uint32_t *targets;
		struct model m;

		make_up(&m);
		solve(&m);
		network = network_of(m.routers, m.plane);
		targets = other_nodes(network);
		search = searched(network, &m.goal, m.excluded, targets);
		SR_EACH (target, targets, darr_len(targets)) {
			struct path_solution solution = path_search_solution(search, *target);
			struct path_solution alone = solution_for(network, &m.goal, m.excluded,
								  *target);

			check(&m, network, &solution, *target);
			assert_int_equal(darr_len(alone.steps), darr_len(solution.steps));
			if (solution.steps)
				assert_memory_equal(alone.steps, solution.steps,
						    darr_len(alone.steps) * sizeof(*alone.steps));
			reasons[solution.reason]++;
			long_lists += darr_len(solution.steps) > 2;
			SR_EACH (step, solution.steps, darr_len(solution.steps))
				adjacencies += step->link != PATH_NONE;
			darr_free(solution.steps);
			darr_free(alone.steps);
		}
		path_search_free(&search);
		path_network_unref(&network);
		routers_free(m.routers);
		darr_free(m.excluded);
		darr_free(targets);
	}
	/* The networks reach every outcome. */
	assert_true(long_lists > 50 && adjacencies > 500 && reasons[SR_REASON_NONE] > TRIALS);
	assert_true(reasons[SR_REASON_NO_PATH] && reasons[SR_REASON_BOUND_EXCEEDED] &&
		    reasons[SR_REASON_SID_DEPTH_EXCEEDED] && reasons[SR_REASON_SIDS_LACKING]);
}

static void join(struct sr_router *routers, uint32_t a, uint32_t b, uint32_t metric)
{
	router_link(routers, a, b, metric, true);
	router_link(routers, b, a, metric, true);
}

static void test_a_lan_joins_its_routers_and_a_one_way_link_joins_none(void **state)
{
	struct sr_router *routers = routers_new(5);
	const struct path_goal goal = path_goal_default();
	struct path_solution solution;
	struct path_network *network;

	routers[4].id.node++;
	for (uint32_t node = 0; node < 3; node++) {
		router_link(routers, node, 4, 10, false);
		router_link(routers, 4, node, 0, false);
	}
	sr_router_add_adjacency_sid(routers, routers[2].id.node, SR_FAMILY_IPV6,
				    sr_sid_of_label(77));
	routers[2].node_sid_index[SR_FAMILY_IPV6] = SR_NO_INDEX;
	router_link(routers, 1, 3, 1, true);
	network = network_of(routers, SR_PLANE_MPLS);

	assert_int_equal(network->node_count, 4);
	solution = solution_for(network, &goal, NULL, 2);
	assert_int_equal(solution.metrics[PATH_METRIC_IGP], 10);
	assert_int_equal(path_step_sid(network, solution.steps, 0).value.label, 77);
	darr_free(solution.steps);
	assert_int_equal(solution_for(network, &goal, NULL, 3).reason, SR_REASON_NO_PATH);
	path_network_unref(&network);
	routers_free(routers);
}

static void test_this_routers_sid_depth_bounds_a_list_of_labels(void **state)
{
	struct sr_router *routers = routers_new(3);
	struct path_goal goal = path_goal_default();

	join(routers, 0, 1, 10);
	join(routers, 1, 2, 10);
	router_link(routers, 0, 2, 1, false)->admin_groups = goal.exclude_any = 1;
	router_link(routers, 2, 0, 100, false);
	for (uint8_t depth = 1; depth <= 2; depth++) {
		struct path_solution solution;
		struct path_network *network;

		routers->sid_depth = depth;
		network = network_of(routers, SR_PLANE_MPLS);
		solution = solution_for(network, &goal, NULL, 2);
		assert_int_equal(solution.reason, depth == 1 ? SR_REASON_SID_DEPTH_EXCEEDED : 0);
		darr_free(solution.steps);
		path_network_unref(&network);
	}
	routers_free(routers);
}

static void test_an_address_is_one_routers_or_nobodys(void **state)
{
	const struct ipaddr anycast = address_of("10.9.9.9"), te = router_address(2),
			    inside = address_of("fc00:0:1::1"), outside = address_of("fc00:0:9::1");
	struct sr_router *routers = routers_new(3);
	struct path_network *network;

	SR_EACH (router, routers, 3) {
		sr_router_add_address(router, AF_INET, &anycast.ip);
		sr_router_add_address(router, AF_INET, &te.ip);
	}
	str2prefix("fc00:0:1::/48", darr_appendz(routers[1].prefixes));
	network = network_of(routers, SR_PLANE_SRV6);
	assert_int_equal(path_network_find(network, &anycast), PATH_NONE);
	assert_int_equal(path_network_find(network, &te), 2);
	assert_int_equal(path_network_find(network, &inside), 1);
	assert_int_equal(path_network_find(network, &outside), PATH_NONE);
	path_network_unref(&network);
	routers_free(routers);
}

static void test_a_routers_record_comes_back_whole_and_a_cut_one_fails(void **state)
{
	struct sr_writer first = {}, second = {};
	struct model m;

	random_seed(8570);
	make_up(&m);
	join(m.routers, 0, 1, 10);
	strlcpy(m.routers->name, "one", sizeof(m.routers->name));
	m.routers->end_sid.has_structure = true;
	m.routers->end_sid.structure = (struct sr_sid_structure){ 43, 32, 16, 0, 80 };
	sr_router_add_address(m.routers, AF_INET6, &in6addr_loopback);
	sr_put_router(&first, m.routers);
	for (size_t length = 0; length <= first.length; length++) {
		struct sr_reader r = sr_reader_of(first.data, length);
		struct sr_router router;

		sr_get_router(&r, &router);
		assert_int_equal(r.failed, length < first.length);
		if (!r.failed)
			sr_put_router(&second, &router);
		sr_router_clear(&router);
	}
	assert_int_equal(second.length, first.length);
	assert_memory_equal(second.data, first.data, first.length);
	sr_writer_free(&first);
	sr_writer_free(&second);
	routers_free(m.routers);
	darr_free(m.excluded);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_best_list_is_that_of_brute_force),
		cmocka_unit_test(test_a_lan_joins_its_routers_and_a_one_way_link_joins_none),
		cmocka_unit_test(test_this_routers_sid_depth_bounds_a_list_of_labels),
		cmocka_unit_test(test_an_address_is_one_routers_or_nobodys),
		cmocka_unit_test(test_a_routers_record_comes_back_whole_and_a_cut_one_fails),
	};

	return cmocka_run_group_tests(tests, NULL, NULL) ? EXIT_FAILURE : EXIT_SUCCESS;
}
