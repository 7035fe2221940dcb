// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what zebra changes over to by itself is what pathd selects afterwards.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/policy/path_protect.h"

#include "tests/sr_policy/world.h"

#define LABELS 1000

/* By first label. */
static bool down[LABELS];

static bool is_down(const struct sr_protection *node, void *unused)
{
	return node->first_sid && down[node->forwarding.hops->stack->sids[0].label];
}

/* By way of the channel's encoding, as zebra gets it. */
static bool repair(uint32_t color, struct sr_forwarding *out)
{
	struct sr_writer w = {};
	struct sr_protection *tree;
	struct sr_reader r;
	bool repaired;

	assert_non_null(path_protection(policy(color)));
	sr_put_protection(&w, path_protection(policy(color)));
	r = sr_reader_of(w.data, w.length);
	tree = sr_get_protection(&r);
	assert_true(sr_protection_same(tree, path_protection(policy(color))));
	repaired = sr_protection_repair(tree, is_down, NULL, out);
	sr_protection_unref(&tree);
	sr_writer_free(&w);
	return repaired;
}

static double repaired_share(uint32_t color, unsigned int fc, mpls_label_t label)
{
	struct path_policy repaired = {};
	double share;

	repair(color, &repaired.state.forwarding);
	share = share_of(&repaired, fc, label);
	sr_forwarding_clear(&repaired.state.forwarding);
	return share;
}

#define assert_repaired(color, fc, label, wanted)                                                  \
	assert_float_equal(repaired_share(color, fc, label), wanted, 1e-6)

static struct path_candidate *add_explicit(uint32_t color, uint32_t preference, mpls_label_t label)
{
	return path_add(color, preference,
			with_list(path_of(SR_PATH_EXPLICIT, preference), label, 1));
}

/* Its active path has the label color * 10, and its backup the next. */
static struct path_candidate *add_pair(uint32_t color)
{
	add_explicit(color, 100, color * 10 + 1);
	return add_explicit(color, 200, color * 10);
}

static void a_class_with_no_way_left_stays_for_pathd_to_decide(void **state)
{
	add_pair(10);
	add_pair(20);
	add_explicit(10, 50, 102);
	path_add(1, 1,
		 with_class(with_class(path_of(SR_PATH_PER_FLOW, 100), 1, 10, false), 2, 20,
			    false));
	settle(SIZE_MAX);

	down[100] = down[101] = down[200] = true;
	assert_repaired(10, 0, 100, 1);
	assert_repaired(1, 0, IGP, 1);
	assert_repaired(1, 1, 100, 1);
	assert_repaired(1, 2, 201, 1);
}

static void a_parent_takes_its_own_backup_once_all_children_have_failed(void **state)
{
	add_pair(10);
	path_add(1, 1, with_class(path_of(SR_PATH_PER_FLOW, 200), 1, 10, false));
	add_explicit(1, 100, 500);
	settle(SIZE_MAX);

	down[100] = true;
	assert_repaired(1, 1, 101, 1);
	down[101] = true;
	assert_repaired(1, 0, 500, 1);
	assert_repaired(1, 1, 500, 1);
}

static void too_few_live_lists_give_way_to_the_backup(void **state)
{
	path_settings.options.liveness.mode = SR_PROBE_ECHO;
	path_settings.options.minimum_live_lists = 2;
	path_add(1, 1, with_list(with_list(path_of(SR_PATH_EXPLICIT, 200), 100, 1), 101, 1));
	path_add(1, 2, with_list(with_list(path_of(SR_PATH_EXPLICIT, 100), 200, 1), 201, 3));
	settle(SIZE_MAX);

	down[100] = true;
	assert_repaired(1, 0, 201, 0.75);
}

static void only_policies_with_the_option_are_watched(void **state)
{
	static struct path_attributes protected = { .options.standby_protection = true };

	path_settings.options.standby_protection = false;
	add_pair(10);
	add_pair(20);
	policy(20)->attributes = &protected;
	path_add(1, 1, with_child(with_child(path_of(SR_PATH_COMPOSITE, 100), 10, 1), 20, 3));
	settle(SIZE_MAX);

	assert_null(path_protection(policy(10)));
	down[100] = down[200] = true;
	assert_repaired(1, 0, 100, 0.25);
	assert_repaired(1, 0, 201, 0.75);
}

static void a_backup_behind_a_binding_label_leads_the_rest_of_the_list(void **state)
{
	static struct path_claim claim;
	struct sr_path *path = with_list(path_of(SR_PATH_EXPLICIT, 100), 900, 1);
	struct path_candidate *bound = add_pair(10);
	struct sr_forwarding repaired;

	claim.granted = sr_sid_of_label(900);
	darr_push(bound->claims, &claim);
	sr_list_add_segment(path->lists, SR_SEGMENT_A)->sid = sr_sid_of_label(901);
	path_graph_link(&graph, path_add(1, 1, path),
			&(struct path_edge){ .key = policy(10)->key,
					     .kind = PATH_EDGE_BINDING_SID },
			1);
	settle(SIZE_MAX);

	down[100] = true;
	assert_true(repair(1, &repaired));
	assert_int_equal(repaired.hops->stack->count, 2);
	assert_int_equal(repaired.hops->stack->sids[0].label, 101);
	assert_int_equal(repaired.hops->stack->sids[1].label, 901);
	sr_forwarding_clear(&repaired);
}

static void a_new_backup_is_news_and_one_that_leads_back_settles(void **state)
{
	add_explicit(10, 200, 100);
	path_add(1, 1, with_child(path_of(SR_PATH_COMPOSITE, 100), 10, 1));
	settle(SIZE_MAX);
	assert_null(path_protection(policy(1)));

	path_add(10, 1, with_child(path_of(SR_PATH_COMPOSITE, 100), 1, 1));
	settle(SIZE_MAX);
	assert_true(policy(1)->state.protection_changed);
	path_graph_touch(&graph, policy(10));
	settle(SIZE_MAX);
	assert_false(policy(1)->state.protection_changed);
	assert_false(policy(10)->state.protection_changed);
}

static void a_tree_that_is_too_large_says_so(void **state)
{
	struct sr_path *parent = path_of(SR_PATH_COMPOSITE, 100);

	for (uint32_t color = 2; color < 2 + SR_PROTECTION_HOPS_MAX / SR_HOPS_MAX; color++) {
		struct sr_path *backup = path_of(SR_PATH_EXPLICIT, 100);

		for (mpls_label_t label = 0; label < SR_HOPS_MAX; label++)
			with_list(backup, 500 + label, 1);
		path_add(color, 1, backup);
		add_explicit(color, 200, 100 + color);
		with_child(parent, color, 1);
	}
	path_add(1, 1, parent);
	settle(SIZE_MAX);
	assert_string_equal(path_protection_status(policy(2)), "ready");
	assert_string_equal(path_protection_status(policy(1)), "too-large");
	assert_null(path_protection(policy(1)));
}

#define CHILDREN 4
#define COLORS	 9

/* Children have up to three lists in each of two paths; each other policy is over earlier ones. */
static void add_random_policies(void)
{
	for (uint32_t color = 1; color <= CHILDREN; color++) {
		for (uint32_t rank = 0; rank < 2; rank++) {
			struct sr_path *path = path_of(SR_PATH_EXPLICIT, 200 - rank);

			for (uint32_t list = random_below(3); list < 3; list++)
				with_list(path, 100 * color + 10 * rank + list,
					  1 + random_below(9));
			path_add(color, rank, path);
		}
	}
	for (uint32_t color = CHILDREN + 1; color <= COLORS; color++) {
		bool per_flow = random_below(2);
		struct sr_path *path = path_of(per_flow ? SR_PATH_PER_FLOW : SR_PATH_COMPOSITE,
					       100);

		for (uint32_t child = 1; child < color; child++) {
			if (child > 1 && random_below(2))
				continue;
			if (per_flow)
				with_class(path, child - 1, child, false);
			else
				with_child(path, child, 1 + random_below(9));
		}
		path_add(color, 1, path);
	}
}

/* The backup's last list stays. */
static void fail_random_lists(void)
{
	for (uint32_t color = 1; color <= CHILDREN; color++) {
		struct path_candidate *candidate;

		frr_each (path_candidates, &policy(color)->candidates, candidate) {
			for (size_t i = 0; i < candidate->path->list_count; i++) {
				mpls_label_t label = candidate->lists[i].stack->sids[0].label;

				down[label] = label % 100 != 12 && random_below(2);
				if (down[label])
					list_set_fault(candidate, i, SR_REASON_LIVENESS_DOWN);
			}
		}
	}
}

static int start(void **state)
{
	memset(down, 0, sizeof(down));
	world_start(state);
	path_settings.max_depth = COLORS;
	path_settings.options.standby_protection = true;
	return 0;
}

static void random_failures_come_to_what_pathd_selects(void **state)
{
	random_seed(1);
	for (int round = 0; round < 200; round++) {
		struct sr_forwarding repaired[COLORS + 1];

		add_random_policies();
		settle(1 + random_below(COLORS));
		for (uint32_t color = 1; color <= COLORS; color++) {
			assert_false(repair(color, repaired));
			assert_true(sr_forwarding_same(repaired, &policy(color)->state.forwarding));
			sr_forwarding_clear(repaired);
		}

		fail_random_lists();
		for (uint32_t color = 1; color <= COLORS; color++)
			repair(color, &repaired[color]);
		settle(SIZE_MAX);
		for (uint32_t color = 1; color <= COLORS; color++) {
			assert_true(sr_forwarding_same(&repaired[color],
						       &policy(color)->state.forwarding));
			sr_forwarding_clear(&repaired[color]);
		}
		world_end(state);
		start(state);
	}
}

static void a_damaged_tree_is_refused_or_gives_every_class_a_way(void **state)
{
	struct sr_writer w = {};

	random_seed(2);
	add_random_policies();
	settle(SIZE_MAX);
	sr_put_protection(&w, path_protection(policy(CHILDREN + 1)));
	for (int round = 0; round < 5000; round++) {
		size_t length;
		uint8_t *bytes = mutate(&w, &length), classes = 0;
		struct sr_reader r = sr_reader_of(bytes, length);
		struct sr_protection *tree = sr_get_protection(&r);
		struct sr_forwarding standby = {};

		assert_int_equal(!tree, r.failed);
		if (tree)
			sr_protection_standby(tree, &standby);
		SR_EACH (hop, standby.hops, standby.count)
			classes |= hop->classes;
		assert_int_equal(classes, tree ? SR_ALL_CLASSES : 0);
		sr_forwarding_clear(&standby);
		sr_protection_unref(&tree);
		free(bytes);
	}
	sr_writer_free(&w);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, world_end)

int test_protect(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_class_with_no_way_left_stays_for_pathd_to_decide),
		TEST(a_parent_takes_its_own_backup_once_all_children_have_failed),
		TEST(too_few_live_lists_give_way_to_the_backup),
		TEST(only_policies_with_the_option_are_watched),
		TEST(a_backup_behind_a_binding_label_leads_the_rest_of_the_list),
		TEST(a_new_backup_is_news_and_one_that_leads_back_settles),
		TEST(a_tree_that_is_too_large_says_so),
		TEST(random_failures_come_to_what_pathd_selects),
		TEST(a_damaged_tree_is_refused_or_gives_every_class_a_way),
	};

	return cmocka_run_group_tests_name("protection", tests, NULL, NULL);
}
