// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a graph of composites costs work in proportion to its edges, whatever its shape.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "tests/sr_policy/world.h"

#define BATCH 16
#define SIZE  4096U
/* How often, on average, selection may look at a policy or an edge. */
#define LOOKS 4

enum order {
	PARENTS_FIRST,
	CHILDREN_FIRST,
	SHUFFLED,
	ORDERS
};

/* A policy's constituent of that index, or 0 after the last. Without any, it has a list. */
typedef uint32_t shape(uint32_t color, uint32_t index);

static uint32_t chain(uint32_t color, uint32_t index)
{
	return !index && color < SIZE ? color + 1 : 0;
}

static uint32_t ring(uint32_t color, uint32_t index)
{
	return index ? 0 : color % SIZE + 1;
}

/* It has more ways from top to bottom than could ever be walked. */
static uint32_t ladder(uint32_t color, uint32_t index)
{
	return index < 4 && color + index < SIZE ? color + index + 1 : 0;
}

/* 64 parents, each with 256 children from all over the rest. */
static uint32_t fan(uint32_t color, uint32_t index)
{
	return color <= 64 && index < 256 ? 65 + color + 15 * index : 0;
}

static uint32_t tangle(uint32_t color, uint32_t index)
{
	return index < 3 ? color * (2 * index + 3) % SIZE + 1 : 0;
}

static size_t looks;

static struct path_policy *counted_find(const struct sr_policy_key *key)
{
	looks++;
	return policy_find(key->color);
}

static void counted_prepare(struct path_policy *entry)
{
	looks++;
}

static void put_in_order(uint32_t *colors, enum order order)
{
	for (uint32_t i = 0; i < SIZE; i++) {
		uint32_t other = order == SHUFFLED ? random_below(i + 1) : i;

		colors[i] = colors[other];
		colors[other] = order == CHILDREN_FIRST ? SIZE - i : i + 1;
	}
}

/* Returns its number of edges. */
static size_t add_policy(shape *child_of, uint32_t color)
{
	struct sr_path *path = path_of(child_of(color, 0) ? SR_PATH_COMPOSITE : SR_PATH_EXPLICIT,
				       1);

	for (uint32_t i = 0; child_of(color, i); i++)
		with_child(path, child_of(color, i), 1);
	if (!path->constituent_count)
		with_list(path, 100, 1);
	return path_add(color, 1, path)->edge_count;
}

static void check_work(shape *child_of)
{
	static uint32_t colors[SIZE];

	random_seed(1);
	for (int order = 0; order < ORDERS; order++) {
		size_t size = SIZE;

		graph.find = counted_find;
		graph.prepare = counted_prepare;
		put_in_order(colors, order);
		SR_EACH (color, colors, SIZE)
			size += add_policy(child_of, *color);

		looks = 0;
		settle(BATCH);
		assert_in_range(looks, size, LOOKS * size);

		looks = 0;
		path_graph_touch(&graph, policy(SIZE));
		settle(BATCH);
		assert_in_range(looks, 1, size);
		world_end(NULL);
		world_start(NULL);
	}
}

static void deep_graphs_take_work_in_proportion_to_their_edges(void **state)
{
	check_work(chain);
	check_work(ladder);
}

static void wide_graphs_take_work_in_proportion_to_their_edges(void **state)
{
	check_work(fan);
}

static void cyclic_graphs_take_work_in_proportion_to_their_edges(void **state)
{
	check_work(ring);
	check_work(tangle);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, world_start, world_end)

int test_graph(void)
{
	const struct CMUnitTest tests[] = {
		TEST(deep_graphs_take_work_in_proportion_to_their_edges),
		TEST(wide_graphs_take_work_in_proportion_to_their_edges),
		TEST(cyclic_graphs_take_work_in_proportion_to_their_edges),
	};

	return cmocka_run_group_tests_name("graph", tests, NULL, NULL);
}
