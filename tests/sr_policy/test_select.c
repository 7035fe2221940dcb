// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: selection, composites and their limits.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "tests/sr_policy/world.h"

#define assert_share(color, fc, label, wanted)                                                     \
	assert_float_equal(share_of(policy(color), fc, label), wanted, 1e-6)

static struct path_choice *add_explicit(uint32_t color, uint32_t preference, mpls_label_t label)
{
	return path_add(color, preference,
			with_list(path_of(SR_PATH_EXPLICIT, preference), label, 1));
}

static struct path_choice *add_parent(uint32_t color, uint32_t first, uint32_t second)
{
	struct sr_path *path = with_child(path_of(SR_PATH_COMPOSITE, 100), first, 1);

	return path_add(color, 1, second ? with_child(path, second, 1) : path);
}

static void preferences_sort_over_all_32_bits(void **state)
{
	struct path_choice *low = add_explicit(1, 1, 100), *high = add_explicit(1, 0x80000002, 200);

	settle(1);
	assert_ptr_equal(policy(1)->active, high);
	assert_int_equal(low->loss, SR_REASON_LOWER_PREFERENCE);
	assert_ptr_equal(path_select_standby(policy(1)), low);
}

static void ties_go_to_origin_then_originator_then_discriminator(void **state)
{
	struct path_choice *choices[4];

	for (size_t i = 0; i < array_size(choices); i++)
		choices[i] = add_explicit(1, 100, 100 + i);
	choices[0]->origin = PATH_ORIGIN_PCEP;
	choices[1]->originator.asn = 0x80000001;
	choices[1]->discriminator = UINT32_MAX;
	choices[3]->discriminator = 0x80000100;
	settle(1);

	assert_ptr_equal(policy(1)->active, choices[3]);
	assert_int_equal(choices[0]->loss, SR_REASON_LOWER_ORIGIN);
	assert_int_equal(choices[1]->loss, SR_REASON_HIGHER_ORIGINATOR);
	assert_int_equal(choices[2]->loss, SR_REASON_LOWER_DISCRIMINATOR);
}

static void the_installed_path_is_kept_only_against_its_own_origin(void **state)
{
	struct path_choice *first = add_explicit(1, 100, 100), *second;

	graph.rules.prefer_installed = true;
	settle(1);
	second = add_explicit(1, 100, 200);
	second->discriminator++;
	settle(1);
	assert_ptr_equal(policy(1)->active, first);
	assert_int_equal(second->loss, SR_REASON_NOT_INCUMBENT);

	second->origin = PATH_ORIGIN_CONFIG;
	path_graph_touch(&graph, policy(1));
	settle(1);
	assert_ptr_equal(policy(1)->active, second);
}

static void the_largest_weights_multiply_and_no_path_rounds_to_nothing(void **state)
{
	struct sr_path *lists = with_list(path_of(SR_PATH_EXPLICIT, 1), 100, 1);

	path_add(1, 1, with_list(lists, 101, UINT32_MAX));
	add_explicit(2, 1, 200);
	path_add(3, 1,
		 with_child(with_child(path_of(SR_PATH_COMPOSITE, 1), 1, 1U << 31), 2, 1U << 31));
	settle(1);
	assert_share(3, 0, 101, 0.5);
	assert_share(3, 7, 200, 0.5);
	assert_true(share_of(policy(3), 0, 100) > 0);
}

static void a_refused_path_makes_way_until_its_forwarding_changes(void **state)
{
	struct sr_path *lists = with_list(with_list(path_of(SR_PATH_EXPLICIT, 200), 100, 1), 101,
					  1);
	struct path_choice *best = path_add(1, 1, lists), *next = add_explicit(1, 100, 200);
	struct path_refusal refusal = {};

	settle(1);
	SR_EACH (hop, policy(1)->forwarding.hops, policy(1)->forwarding.count)
		sr_forwarding_add(&refusal.forwarding, *hop);
	policy(1)->refusals = &refusal;
	path_graph_touch(&graph, policy(1));
	settle(1);
	assert_ptr_equal(policy(1)->active, next);
	assert_int_equal(best->reason, SR_REASON_REFUSED);

	list_set_fault(best, 1, SR_REASON_FIRST_SID_UNRESOLVED);
	settle(1);
	assert_ptr_equal(policy(1)->active, best);
	assert_false(refusal.in_use);
	sr_forwarding_clear(&refusal.forwarding);
}

static void a_waiting_policy_and_its_parent_keep_forwarding(void **state)
{
	struct path_choice *old = add_explicit(1, 100, 100);

	add_parent(2, 1, 0);
	settle(1);
	path_remove(old);
	list_set_fault(add_explicit(1, 100, 200), 0, SR_REASON_FIRST_SID_UNRESOLVED);
	policy(1)->waiting = true;
	settle(1);
	assert_share(1, 0, 100, 1);
	assert_share(2, 0, 100, 1);
}

static void policies_are_selected_for_by_priority(void **state)
{
	static const uint32_t wanted[] = { 3, 1, 2 };

	for (uint32_t color = 1; color <= 3; color++)
		add_explicit(color, 100, 100);
	path_graph_set_priority(&graph, policy(2), 200);
	path_graph_set_priority(&graph, policy(3), 0);
	settle(2);
	assert_memory_equal(selection_order, wanted, sizeof(wanted));
}

static void a_change_reaches_only_the_policy_and_its_ancestors(void **state)
{
	static const uint32_t wanted[] = { 2, 1 };

	for (uint32_t color = 1; color < 1000; color += 2) {
		add_parent(color, color + 1, 0);
		add_explicit(color + 1, 100, 100);
	}
	settle(64);
	list_set_fault(policy(2)->active, 0, SR_REASON_LIVENESS_DOWN);
	settle(64);
	assert_int_equal(darr_len(selection_order), 2);
	assert_memory_equal(selection_order, wanted, sizeof(wanted));
}

static void a_cycle_of_100000_is_visited_once_and_keeps_its_other_constituents(void **state)
{
	const uint32_t count = 100000;

	add_explicit(count + 1, 100, 100);
	for (uint32_t color = 1; color <= count; color++)
		add_parent(color, color % count + 1, count + 1);
	settle(256);
	assert_int_equal(darr_len(selection_order), count + 1);
	assert_int_equal(policy(500)->active->edges[0].reason, SR_REASON_CYCLE);
	assert_share(500, 0, 100, 1);
}

static void eight_full_layers_of_composites_flatten_to_their_leaves(void **state)
{
	const uint32_t width = 64, layers = 8;

	graph.rules.max_depth = layers;
	for (uint32_t i = 1; i <= width; i++)
		add_explicit(i, 100, 100 + i);
	for (uint32_t color = width + 1; color <= (layers + 1) * width; color++) {
		struct sr_path *path = path_of(SR_PATH_COMPOSITE, 100);

		for (uint32_t i = 1; i <= width; i++)
			with_child(path, ((color - 1) / width - 1) * width + i, 1);
		path_add(color, 1, path);
	}
	settle(256);
	assert_int_equal(policy((layers + 1) * width)->forwarding.count, width);
	assert_share((layers + 1) * width, 0, 101, 1.0 / width);
}

static void a_class_over_too_many_lists_is_refused_whole(void **state)
{
	struct sr_path *wide = path_of(SR_PATH_COMPOSITE, 200);
	struct path_choice *choice, *narrow = add_explicit(1, 100, 100);

	for (uint32_t i = 0; i <= SR_HOPS_MAX; i++) {
		add_explicit(2 + i, 100, 1000 + i);
		with_child(wide, 2 + i, 1);
	}
	choice = path_add(1, 1, wide);
	settle(256);
	assert_int_equal(choice->reason, SR_REASON_TOO_WIDE);
	assert_ptr_equal(policy(1)->active, narrow);

	path_remove(policy(2)->active);
	settle(256);
	assert_int_equal(policy(1)->forwarding.count, SR_HOPS_MAX);
}

static struct path_choice *add_bound_list(uint32_t color, uint32_t bound_color)
{
	struct sr_path *path = with_list(path_of(SR_PATH_EXPLICIT, 100), 900, 1);
	struct path_edge edge = { .key = policy(bound_color)->key, .kind = PATH_EDGE_BINDING_SID };
	struct path_choice *choice;

	sr_list_add_segment(path->lists, SR_SEGMENT_A)->sid = sr_sid_of_label(555);
	choice = path_add(color, 1, path);
	path_graph_link(&graph, choice, &edge, 1);
	return choice;
}

static void a_binding_label_is_replaced_by_its_policy_and_a_loop_is_invalid(void **state)
{
	struct path_choice *inner = add_explicit(1, 100, 100), *outer = add_bound_list(2, 1);
	const struct sr_stack *stack;

	settle(1);
	stack = policy(2)->forwarding.hops[0].stack;
	assert_int_equal(stack->count, 2);
	assert_int_equal(stack->sids[0].label, 100);
	assert_int_equal(stack->sids[1].label, 555);

	path_remove(inner);
	inner = add_bound_list(1, 2);
	settle(1);
	assert_int_equal(inner->legs[0].reason, SR_REASON_FIRST_SID_LOOP);
	assert_int_equal(outer->legs[0].reason, SR_REASON_FIRST_SID_LOOP);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, world_start, world_end)

int test_select(void)
{
	const struct CMUnitTest tests[] = {
		TEST(preferences_sort_over_all_32_bits),
		TEST(ties_go_to_origin_then_originator_then_discriminator),
		TEST(the_installed_path_is_kept_only_against_its_own_origin),
		TEST(the_largest_weights_multiply_and_no_path_rounds_to_nothing),
		TEST(a_refused_path_makes_way_until_its_forwarding_changes),
		TEST(a_waiting_policy_and_its_parent_keep_forwarding),
		TEST(policies_are_selected_for_by_priority),
		TEST(a_change_reaches_only_the_policy_and_its_ancestors),
		TEST(a_cycle_of_100000_is_visited_once_and_keeps_its_other_constituents),
		TEST(eight_full_layers_of_composites_flatten_to_their_leaves),
		TEST(a_class_over_too_many_lists_is_refused_whole),
		TEST(a_binding_label_is_replaced_by_its_policy_and_a_loop_is_invalid),
	};

	return cmocka_run_group_tests_name("selection", tests, NULL, NULL);
}
