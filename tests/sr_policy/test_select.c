// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: selection, composites and their limits.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "tests/sr_policy/world.h"

#define assert_share(color, fc, label, wanted)                                                     \
	assert_float_equal(share_of(policy(color), fc, label), wanted, 1e-6)

static struct path_candidate *add_explicit(uint32_t color, uint32_t preference, mpls_label_t label)
{
	return path_add(color, preference,
			with_list(path_of(SR_PATH_EXPLICIT, preference), label, 1));
}

static struct path_candidate *add_parent(uint32_t color, uint32_t first, uint32_t second)
{
	struct sr_path *path = with_child(path_of(SR_PATH_COMPOSITE, 100), first, 1);

	return path_add(color, 1, second ? with_child(path, second, 1) : path);
}

static void preferences_sort_over_all_32_bits(void **state)
{
	struct path_candidate *low = add_explicit(1, 1, 100),
			      *high = add_explicit(1, 0x80000002, 200);

	path_settings.options.standby_protection = true;
	settle(1);
	assert_ptr_equal(policy(1)->state.active, high);
	assert_int_equal(low->loss, SR_REASON_LOWER_PREFERENCE);
	assert_ptr_equal(policy(1)->state.backup, low);
}

static struct path_candidate *add_tied(enum path_origin origin, uint32_t asn,
				       uint32_t discriminator)
{
	return path_add_from(origin, asn, 1, discriminator,
			     with_list(path_of(SR_PATH_EXPLICIT, 100), 100, 1));
}

static void ties_go_to_origin_then_originator_then_discriminator(void **state)
{
	struct path_candidate *candidates[] = {
		add_tied(PATH_ORIGIN_PCEP, 0, 100),
		add_tied(PATH_ORIGIN_BGP, 0x80000001, UINT32_MAX),
		add_tied(PATH_ORIGIN_BGP, 0, 100),
		add_tied(PATH_ORIGIN_BGP, 0, 0x80000100),
	};

	settle(1);
	assert_ptr_equal(policy(1)->state.active, candidates[3]);
	assert_int_equal(candidates[0]->loss, SR_REASON_LOWER_ORIGIN);
	assert_int_equal(candidates[1]->loss, SR_REASON_HIGHER_ORIGINATOR);
	assert_int_equal(candidates[2]->loss, SR_REASON_LOWER_DISCRIMINATOR);
}

static void the_installed_path_is_kept_only_against_its_own_origin(void **state)
{
	struct path_candidate *kept = add_tied(PATH_ORIGIN_BGP, 0, 2), *worse, *better, *best;

	path_settings.prefer_installed = true;
	settle(1);
	worse = add_tied(PATH_ORIGIN_BGP, 0, 1);
	better = add_tied(PATH_ORIGIN_BGP, 0, 3);
	best = add_tied(PATH_ORIGIN_BGP, 0, 4);
	settle(1);
	assert_ptr_equal(policy(1)->state.active, kept);
	assert_int_equal(worse->loss, SR_REASON_NOT_INCUMBENT);
	assert_int_equal(better->loss, SR_REASON_NOT_INCUMBENT);

	list_set_fault(kept, 0, SR_REASON_LIVENESS_DOWN);
	settle(1);
	assert_ptr_equal(policy(1)->state.active, best);

	best = add_tied(PATH_ORIGIN_CONFIG, 0, 1);
	settle(1);
	assert_ptr_equal(policy(1)->state.active, best);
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

static void a_parents_enlp_goes_before_its_childs(void **state)
{
	struct path_candidate *child = add_explicit(1, 100, 100), *parent = add_parent(2, 1, 0);

	child->lists[0].stack->enlp = SR_ENLP_NONE;
	settle(1);
	assert_int_equal(policy(2)->state.forwarding.hops[0].stack->enlp, SR_ENLP_NONE);

	parent->path->enlp = SR_ENLP_IPV4;
	path_graph_touch(&graph, policy(2));
	settle(1);
	assert_int_equal(policy(2)->state.forwarding.hops[0].stack->enlp, SR_ENLP_IPV4);
	assert_int_equal(policy(1)->state.forwarding.hops[0].stack->enlp, SR_ENLP_NONE);
}

static void a_refused_path_makes_way_until_its_forwarding_changes(void **state)
{
	struct sr_path *lists = with_list(with_list(path_of(SR_PATH_EXPLICIT, 200), 100, 1), 101,
					  1);
	struct path_candidate *best = path_add(1, 1, lists), *next = add_explicit(1, 100, 200);
	struct path_refusal refusal = {};

	settle(1);
	SR_EACH (hop, policy(1)->state.forwarding.hops, policy(1)->state.forwarding.count)
		sr_forwarding_add(&refusal.forwarding, *hop);
	path_refusals_add(&policy(1)->refusals, &refusal);
	path_graph_touch(&graph, policy(1));
	settle(1);
	assert_ptr_equal(policy(1)->state.active, next);
	assert_int_equal(best->reason, SR_REASON_REFUSED);

	list_set_fault(best, 1, SR_REASON_FIRST_SID_UNRESOLVED);
	settle(1);
	assert_ptr_equal(policy(1)->state.active, best);
	assert_false(refusal.in_use);
	path_refusals_del(&policy(1)->refusals, &refusal);
	sr_forwarding_clear(&refusal.forwarding);
}

static void no_path_is_tried_after_64_that_were_refused(void **state)
{
	struct path_candidate *last = add_explicit(1, 1, 100), *first = NULL;
	struct path_refusal refusals[64] = {};

	for (uint32_t i = 0; i < array_size(refusals); i++) {
		first = add_explicit(1, 2 + i, 200 + i);
		sr_forwarding_add(&refusals[i].forwarding,
				  (struct sr_hop){ first->lists[0].stack, SR_SHARE_WHOLE,
						   SR_ALL_CLASSES });
		path_refusals_add(&policy(1)->refusals, &refusals[i]);
	}
	settle(1);
	assert_int_equal(last->reason, SR_REASON_TOO_MANY_REFUSALS);
	path_remove(first);
	settle(1);
	assert_ptr_equal(policy(1)->state.active, last);

	SR_EACH (refusal, refusals, array_size(refusals)) {
		path_refusals_del(&policy(1)->refusals, refusal);
		sr_forwarding_clear(&refusal->forwarding);
	}
}

static void a_waiting_policy_and_its_parent_keep_forwarding(void **state)
{
	struct path_candidate *old = add_explicit(1, 100, 100);

	add_parent(2, 1, 0);
	settle(1);
	path_remove(old);
	list_set_fault(add_explicit(1, 100, 200), 0, SR_REASON_FIRST_SID_UNRESOLVED);
	policy(1)->waiting = true;
	settle(1);
	assert_share(1, 0, 100, 1);
	assert_share(2, 0, 100, 1);
}

static void a_new_parent_waits_for_its_new_child_and_an_old_one_does_not(void **state)
{
	struct path_candidate *old_child = add_explicit(1, 100, 100), *parent = add_parent(9, 1, 0);
	struct path_candidate *other = add_explicit(3, 100, 300), *child;

	add_parent(8, 2, 3);
	settle(1);
	path_remove(old_child);
	path_remove(parent);
	child = add_explicit(2, 100, 200);
	policy(2)->waiting = true;
	add_parent(9, 2, 0);
	list_set_fault(other, 0, SR_REASON_LIVENESS_DOWN);
	settle(256);
	assert_share(9, 0, 100, 1);
	assert_int_equal(policy(8)->state.reason, SR_REASON_NO_VALID_PATH);

	policy(2)->waiting = policy(9)->waiting = false;
	list_set_fault(child, 0, SR_REASON_NONE);
	settle(256);
	assert_share(9, 0, 200, 1);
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
	list_set_fault(policy(2)->state.active, 0, SR_REASON_LIVENESS_DOWN);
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
	assert_int_equal(policy(500)->state.active->edges[0].reason, SR_REASON_CYCLE);
	assert_share(500, 0, 100, 1);
}

static void a_standby_path_closes_a_cycle_only_once_it_is_in_use(void **state)
{
	struct path_candidate *leaf = add_explicit(100, 100, 1000), *standby;

	add_parent(300, 200, 0);
	add_parent(200, 100, 0);
	standby = path_add(200, 2, with_child(path_of(SR_PATH_COMPOSITE, 50), 300, 1));
	settle(1);
	assert_share(300, 0, 1000, 1);

	list_set_fault(leaf, 0, SR_REASON_LIVENESS_DOWN);
	settle(1);
	assert_int_equal(standby->edges[0].reason, SR_REASON_CYCLE);
	assert_int_equal(policy(300)->state.reason, SR_REASON_NO_VALID_PATH);

	list_set_fault(leaf, 0, SR_REASON_NONE);
	settle(1);
	assert_share(300, 0, 1000, 1);
}

static void eight_full_layers_of_composites_flatten_to_their_leaves(void **state)
{
	const uint32_t width = 64, layers = 8;

	path_settings.max_depth = layers;
	for (uint32_t i = 1; i <= width; i++)
		add_explicit(i, 100, 100 + i);
	for (uint32_t color = width + 1; color <= (layers + 1) * width; color++) {
		struct sr_path *path = path_of(SR_PATH_COMPOSITE, 100);

		for (uint32_t i = 1; i <= width; i++)
			with_child(path, ((color - 1) / width - 1) * width + i, 1);
		path_add(color, 1, path);
	}
	settle(256);
	assert_int_equal(policy((layers + 1) * width)->state.forwarding.count, width);
	assert_share((layers + 1) * width, 0, 101, 1.0 / width);
}

static void a_class_over_too_many_lists_is_refused_whole(void **state)
{
	struct sr_path *wide = path_of(SR_PATH_COMPOSITE, 200);
	struct path_candidate *candidate, *narrow = add_explicit(1, 100, 100);

	for (uint32_t i = 0; i <= SR_HOPS_MAX; i++) {
		add_explicit(2 + i, 100, 1000 + i);
		with_child(wide, 2 + i, 1);
	}
	candidate = path_add(1, 1, wide);
	settle(256);
	assert_int_equal(candidate->reason, SR_REASON_TOO_WIDE);
	assert_ptr_equal(policy(1)->state.active, narrow);

	path_remove(policy(2)->state.active);
	settle(256);
	assert_int_equal(policy(1)->state.forwarding.count, SR_HOPS_MAX);
}

static struct path_candidate *add_bound_list(uint32_t color, uint32_t bound_color)
{
	struct sr_path *path = with_list(path_of(SR_PATH_EXPLICIT, 100), 900, 1);
	struct path_edge edge = { .key = policy(bound_color)->key, .kind = PATH_EDGE_BINDING_SID };
	struct path_candidate *candidate;

	sr_list_add_segment(path->lists, SR_SEGMENT_A)->sid = sr_sid_of_label(555);
	candidate = path_add(color, 1, path);
	path_graph_link(&graph, candidate, &edge, 1);
	return candidate;
}

static void a_binding_label_is_replaced_by_its_policy_and_a_loop_is_invalid(void **state)
{
	struct path_candidate *inner = add_explicit(1, 100, 100), *outer = add_bound_list(2, 1);
	struct path_claim claim = { .granted = sr_sid_of_label(900) };
	const struct sr_stack *stack;

	darr_push(inner->claims, &claim);
	settle(1);
	stack = policy(2)->state.forwarding.hops[0].stack;
	assert_int_equal(stack->count, 2);
	assert_int_equal(stack->sids[0].label, 100);
	assert_int_equal(stack->sids[1].label, 555);

	path_remove(inner);
	inner = add_bound_list(1, 2);
	settle(1);
	assert_int_equal(inner->lists[0].reason, SR_REASON_FIRST_SID_LOOP);
	assert_int_equal(outer->lists[0].reason, SR_REASON_FIRST_SID_LOOP);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, world_start, world_end)

int test_select(void)
{
	const struct CMUnitTest tests[] = {
		TEST(preferences_sort_over_all_32_bits),
		TEST(ties_go_to_origin_then_originator_then_discriminator),
		TEST(the_installed_path_is_kept_only_against_its_own_origin),
		TEST(the_largest_weights_multiply_and_no_path_rounds_to_nothing),
		TEST(a_parents_enlp_goes_before_its_childs),
		TEST(a_refused_path_makes_way_until_its_forwarding_changes),
		TEST(no_path_is_tried_after_64_that_were_refused),
		TEST(a_waiting_policy_and_its_parent_keep_forwarding),
		TEST(a_new_parent_waits_for_its_new_child_and_an_old_one_does_not),
		TEST(policies_are_selected_for_by_priority),
		TEST(a_change_reaches_only_the_policy_and_its_ancestors),
		TEST(a_cycle_of_100000_is_visited_once_and_keeps_its_other_constituents),
		TEST(a_standby_path_closes_a_cycle_only_once_it_is_in_use),
		TEST(eight_full_layers_of_composites_flatten_to_their_leaves),
		TEST(a_class_over_too_many_lists_is_refused_whole),
		TEST(a_binding_label_is_replaced_by_its_policy_and_a_loop_is_invalid),
	};

	return cmocka_run_group_tests_name("selection", tests, NULL, NULL);
}
