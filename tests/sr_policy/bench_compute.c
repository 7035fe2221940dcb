// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the processor time of computing three colors to every router of a random network,
 * beside that of a plain shortest-path tree from each router.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/compute/path_tree.h"
#include "tests/sr_policy/networks.h"

#define ROUTERS 1000
#define LINKS	5000
#define RUNS	5

struct result {
	double seconds, longest_step;
	size_t lists, sids;
};

static unsigned short seed[3] = { 9256 };

static uint32_t below(uint32_t limit)
{
	return nrand48(seed) % limit;
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* A ring, so that it hangs together, and then chords. No metric follows another. */
static struct sr_router *random_routers(uint32_t igp_metrics)
{
	struct sr_router *routers = routers_new(ROUTERS);

	for (uint32_t i = 0; i < LINKS; i++) {
		uint32_t a = i % ROUTERS,
			 b = (a + 1 + (i < ROUTERS ? 0 : below(ROUTERS - 1))) % ROUTERS;
		uint32_t igp = 1 + below(igp_metrics), te = 1 + below(100),
			 delay = 1 + below(10000);
		uint32_t groups = !below(10);

		for (int back = false; back <= true; back++) {
			struct sr_router_link *link = router_link(routers, back ? b : a,
								  back ? a : b, igp, true);

			link->te_metric = te;
			link->delay = delay;
			link->admin_groups = groups;
		}
	}
	return routers;
}

static void compute(struct result *result, const struct path_network *network,
		    const struct path_goal *goal, const uint32_t *excluded)
{
	uint32_t *targets = other_nodes(network);
	struct path_search *search = path_search_new(network, goal, excluded, targets);

	for (bool more = true; more;) {
		double start = now();

		more = path_search_step(search);
		result->longest_step = MAX(result->longest_step, now() - start);
	}
	SR_EACH (target, targets, darr_len(targets)) {
		struct path_solution solution = path_search_solution(search, *target);

		result->lists += solution.steps != NULL;
		for (size_t i = 0; i < darr_len(solution.steps); i++)
			result->sids += path_step_sid(network, solution.steps, i).plane != 0;
		darr_free(solution.steps);
	}
	path_search_free(&search);
	darr_free(targets);
}

/* The IGP metric under an affinity, the TE metric without ten routers, and delay. */
static struct result three_colors(const struct sr_router *routers, enum sr_plane plane,
				  uint32_t sid_depth)
{
	struct result result = { -now() };
	struct path_network *network = network_of(routers, plane);

	for (enum path_metric objective = 0; objective <= PATH_METRIC_DELAY; objective++) {
		struct path_goal goal = path_goal_default();
		uint32_t *excluded = NULL;

		goal.objective = objective;
		goal.sid_depth = sid_depth;
		goal.exclude_any = objective == PATH_METRIC_IGP;
		for (uint32_t i = 1; objective == PATH_METRIC_TE && i <= 10; i++)
			darr_push(excluded, i * 97);
		compute(&result, network, &goal, excluded);
		darr_free(excluded);
	}
	path_network_unref(&network);
	result.seconds += now();
	return result;
}

static double plain_trees(const struct sr_router *routers)
{
	struct path_network *network = network_of(routers, SR_PLANE_SRV6);
	bool usable[2 * LINKS];
	struct path_tree tree;
	double seconds;

	memset(usable, true, sizeof(usable));
	path_tree_init(&tree, network, PATH_METRIC_IGP);
	seconds = -now();
	for (uint32_t root = 0; root < ROUTERS; root++)
		path_tree_minimize(&tree, root, usable, PATH_METRIC_IGP);
	seconds += now();
	path_tree_fini(&tree);
	path_network_unref(&network);
	return seconds;
}

/* Prints a line for each run, which sr_policy_bench/compute.py reads. */
int main(int argc, char **argv)
{
	struct sr_router *routers;

	if (argc != 4 || !strtoul(argv[2], NULL, 10)) {
		fprintf(stderr, "usage: %s <srv6|mpls> HIGHEST-IGP-METRIC SID-DEPTH\n", argv[0]);
		return EXIT_FAILURE;
	}
	routers = random_routers(strtoul(argv[2], NULL, 10));
	for (int run = 0; run < RUNS; run++) {
		struct result result = three_colors(routers,
						    strmatch(argv[1], "mpls") ? SR_PLANE_MPLS
									      : SR_PLANE_SRV6,
						    strtoul(argv[3], NULL, 10));

		printf("%f %f %f %zu %zu\n", plain_trees(routers), result.seconds,
		       result.longest_step, result.lists, result.sids);
	}
	routers_free(routers);
	return EXIT_SUCCESS;
}
