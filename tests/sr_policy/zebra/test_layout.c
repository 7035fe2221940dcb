// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a forwarding value in, the kernel's objects out.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/linux/layout.h"
#include "zebra/srte/linux/object.h"

#include "tests/sr_policy/zebra/inputs.h"
#include "tests/sr_policy/zebra/kernel.h"

#define GROUP 1
#define BLOCK 800

static const struct zsr_fib_key group = { .id = GROUP };
/* A bit for each group that was found damaged. */
static unsigned int damage;

static struct zsr_change apply_to(uint32_t id, mpls_label_t block)
{
	struct zsr_change change = { id, block, *resolve(NULL) };

	zsr_layout_apply(&change);
	return change;
}

static void apply(void)
{
	struct zsr_change change = apply_to(GROUP, 0);

	assert_string_equal(change.error.text, "");
}

static void expect(struct zsr_fib_key start, unsigned int fc, const char *wanted)
{
	char *text = fake_kernel_follow(start, fc);

	assert_string_equal(text, wanted);
	darr_free(text);
}

static void per_flow(const char *list)
{
	inputs_reset(NULL);
	via(ENDPOINT, 1);
	igp_link(7, "fe80::7", 0);
	hop(1, 0x02, 100, list);
	hop(1, 0x04, 25, "b::1");
	hop(1, 0x04, 75, "b::2");
	hop(1, 0xf9, 100, "igp");
}

static void note_damage(uint32_t id)
{
	damage |= 1U << id;
}

static void an_explicit_policy_is_a_group_of_its_lists_and_needs_only_the_device(void **state)
{
	via(ENDPOINT, 1);
	hop(1, ALL, 25, "a::1 a::2");
	hop(1, ALL, 75, "b::1");
	apply();
	expect(group, 0, "1: encap a::1 a::2 | 3: encap b::1");
	assert_int_equal(fake_kernel_size(), 3);
	assert_int_equal(zsr_linux.shared, 1U << ZSR_SHARED_DEVICE);
}

static void classes_part_at_a_token_behind_the_steering_sid(void **state)
{
	per_flow("a::1");
	apply();
	expect(group, 0, "End.DX > link 7 fe80::7");
	expect(group, 1, "End.DX > encap a::1");
	expect(group, 2, "End.DX > 1: encap b::1 | 3: encap b::2");
	assert_true(zsr_uses(ZSR_SHARED_CLASSIFIER) && zsr_uses(ZSR_SHARED_RULES));
}

static void a_new_class_array_replaces_one_object_and_the_same_one_writes_none(void **state)
{
	unsigned int writes;

	per_flow("a::1");
	apply();
	per_flow("a::2");
	apply();
	expect(group, 1, "End.DX > encap a::2");
	assert_int_equal(fake_kernel.replacements, 1);
	writes = fake_kernel.writes;
	apply();
	assert_int_equal(fake_kernel.writes, writes);
}

static void one_list(const char *list)
{
	inputs_reset(NULL);
	via(ENDPOINT, 1);
	igp_link(7, "fe80::7", 17001);
	hop(1, ALL, 100, list);
}

static void a_nexthop_is_replaced_in_place_only_while_no_other_group_has_it(void **state)
{
	unsigned int writes;

	one_list("a::1");
	apply();
	writes = fake_kernel.writes;
	one_list("a::2 a::3");
	apply();
	expect(group, 0, "encap a::2 a::3");
	assert_int_equal(fake_kernel.writes, writes + 1);

	apply_to(GROUP + 1, 0);
	one_list("a::1");
	apply();
	expect(group, 0, "encap a::1");
	expect((struct zsr_fib_key){ .id = GROUP + 1 }, 0, "encap a::2 a::3");
}

static void a_group_on_links_has_a_placeholder_that_takes_no_flows(void **state)
{
	one_list("16001");
	apply();
	expect(group, 0, "link 7 fe80::7 17001");
	assert_int_equal(fake_kernel_size(), 3);
	assert_true(zsr_uses(ZSR_SHARED_DEVICE));
}

static void a_refusal_at_any_step_leaves_all_as_it_was(void **state)
{
	unsigned int step = 0;

	per_flow("a::1");
	apply();
	for (bool refused = true; refused;) {
		expect(group, 1, "End.DX > encap a::1");
		per_flow("a::2");
		fake_kernel.refuse_at = fake_kernel.writes + ++step;
		refused = apply_to(GROUP, 0).error.text[0];
		zsr_objects_finish();
	}
	/* The nexthop, routes for two classes and for the rest, and the SID. */
	assert_int_equal(step, 1 + 3 + 1 + 1);
	expect(group, 1, "End.DX > encap a::2");
}

static void a_trial_touches_no_group_and_leaves_nothing(void **state)
{
	per_flow("a::1");
	assert_false(apply_to(0, 0).error.text[0]);
	assert_int_equal(fake_kernel.holds, 0);
	zsr_objects_finish();
	assert_int_equal(fake_kernel_size(), 0);
}

static void groups_share_what_is_equal_and_each_hears_of_damage_to_it(void **state)
{
	size_t size;

	per_flow("a::1");
	apply();
	size = fake_kernel_size();
	apply_to(GROUP + 1, 0);
	/* A group, its nexthop and its steering SID. */
	assert_int_equal(fake_kernel_size(), size + 3);

	zsr_layouts_check(false, note_damage);
	assert_int_equal(damage, 0);
	zsr_linux.generation++;
	zsr_layouts_check(false, note_damage);
	assert_int_equal(damage, 3U << GROUP);
}

static void routes_are_said_to_be_lost_only_if_their_group_was(void **state)
{
	per_flow("a::1");
	assert_false(apply_to(GROUP, 0).routes_lost);
	fake_kernel_delete(group);
	zsr_fib_lose(&group);
	assert_true(apply_to(GROUP, 0).routes_lost);
	expect(group, 1, "End.DX > encap a::1");
}

static void a_binding_sid_leads_to_a_token_and_has_no_group(void **state)
{
	const struct ipaddr address = address_of("c::1");

	per_flow("a::1");
	key.binding = sr_sid_of_address(&address.ipaddr_v6);
	apply();
	expect((struct zsr_fib_key){ .address = address }, 1, "End.X > encap a::1");
	assert_false(zsr_fib_has(&group));
}

static void a_block_has_a_label_for_each_class_and_says_if_one_is_taken(void **state)
{
	key.family = AF_MPLS;
	via(ENDPOINT, 1);
	igp_link(7, "fe80::7", 17001);
	hop(1, 0x02, 100, "16001 16002");
	hop(1, 0xfd, 100, "drop");
	assert_int_equal(apply_to(GROUP, BLOCK).to_block.labels[0], BLOCK);
	expect((struct zsr_fib_key){ .label = BLOCK + 1 }, 0, "link 7 fe80::7 17001 16002");
	expect((struct zsr_fib_key){ .label = BLOCK + 2 }, 0, "link 0 fe80::1 4");
	assert_true(apply_to(GROUP + 1, BLOCK).block_taken);
}

static void an_end_sid_in_front_spreads_flows_and_counts(void **state)
{
	struct sr_policy_message *policy = hop(1, ALL, 100, "a::1");

	via(ENDPOINT, 1);
	igp_link(7, "fe80::7", 0);
	apply();
	expect(group, 0, "encap a::1");
	igp_link(8, "fe80::8", 0);
	apply();
	expect(group, 0, "End > encap a::1");
	assert_false(zsr_uses(ZSR_SHARED_RULES));
	policy->forwarding.hops->stack->reduced = true;
	apply();
	expect(group, 0, "End PSP > red a::1");
	policy->count_packets = true;
	apply();
	expect(group, 0, "End.DX > End PSP count > red a::1");
}

static void a_reduced_srh_stays_reduced_and_is_counted_by_a_steering_sid(void **state)
{
	struct sr_policy_message *policy = hop(1, ALL, 100, "a::1 a::2");

	via(ENDPOINT, 1);
	policy->forwarding.hops->stack->reduced = policy->count_packets = true;
	apply();
	expect(group, 0, "End.DX > End.DX count > red a::1 a::2");
}

static void with_a_firewall_each_srv6_packet_takes_the_tunnel_once(void **state)
{
	per_flow("a::1");
	apply();
	strlcpy(zsr_linux.firewall, "there is one", sizeof(zsr_linux.firewall));
	zsr_layouts_check(false, note_damage);
	assert_int_equal(damage, 1U << GROUP);
	apply();
	expect(group, 1, "tunnel > End.DX > encap a::1");

	inputs_reset(NULL);
	via(ENDPOINT, 1);
	igp_link(7, "fe80::7", 17001);
	hop(1, ALL, 50, "a::1");
	apply();
	expect(group, 0, "tunnel > End.DX > encap a::1");
	hop(1, ALL, 50, "16001");
	apply();
	expect(group, 0, "1: tunnel > End.DX > encap a::1 | 1: link 7 fe80::7 17001");
}

static void only_a_class_that_leaves_by_a_link_gets_its_ttl_back(void **state)
{
	zsr_linux.settings.forward_hooks = SR_FORWARD_HOOKS_ON;
	per_flow("a::1");
	apply();
	expect(group, 0, "tunnel > TTL + 1 > End.DX > link 7 fe80::7");
	expect(group, 1, "tunnel > End.DX > encap a::1");
	per_flow("igp");
	apply();
	expect(group, 1, "tunnel > TTL + 1 > End.DX > link 7 fe80::7");
	hop(1, 0x02, 100, "a::1");
	apply();
	expect(group, 1,
	       "tunnel > TTL + 1 > SRv6's TTL - 1 > End.DX > 1: link 7 fe80::7 | 1: encap a::1");
}

static void the_tunnel_has_the_least_mtu_of_all_lists(void **state)
{
	zsr_linux.settings.forward_hooks = SR_FORWARD_HOOKS_ON;
	per_flow("a::1");
	apply();
	assert_int_equal(zsr_linux.tunnel_mtu, 1500 - 40 - 8 - 16);
	per_flow("a::1 a::2 a::3");
	apply_to(GROUP + 1, 0);
	assert_int_equal(zsr_linux.tunnel_mtu, 1500 - 40 - 8 - 3 * 16);
	zsr_layout_remove(GROUP + 1, 0);
	assert_int_equal(zsr_linux.tunnel_mtu, 1500 - 40 - 8 - 16);
}

static void a_group_that_would_end_a_dump_needs_compat_mode_off(void **state)
{
	struct zsr_change change;

	via(ENDPOINT, 1);
	for (int number = 1; number <= 64; number++) {
		char list[16];

		snprintf(list, sizeof(list), "a::%d", number);
		hop(1, ALL, 1, list);
	}
	apply();
	zsr_linux.system.nexthop_compat_mode = 1;
	zsr_layouts_check(false, note_damage);
	assert_int_equal(damage, 1U << GROUP);
	change = apply_to(GROUP, 0);
	assert_non_null(strstr(change.error.text, "nexthop_compat_mode"));
}

static int start(void **state)
{
	zsr_linux = (struct zsr_linux){};
	sr_settings_default(&zsr_linux.settings);
	fake_kernel = (struct fake_kernel){};
	damage = 0;
	return 0;
}

/* Unused means absent. */
static int finish(void **state)
{
	zsr_layouts_finish();
	zsr_objects_finish();
	darr_free(zsr_linux.links);
	inputs_reset(state);
	return fake_kernel_size() || fake_kernel.holds ? -1 : 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)

int test_layout(void)
{
	const struct CMUnitTest tests[] = {
		TEST(an_explicit_policy_is_a_group_of_its_lists_and_needs_only_the_device),
		TEST(classes_part_at_a_token_behind_the_steering_sid),
		TEST(a_new_class_array_replaces_one_object_and_the_same_one_writes_none),
		TEST(a_nexthop_is_replaced_in_place_only_while_no_other_group_has_it),
		TEST(a_group_on_links_has_a_placeholder_that_takes_no_flows),
		TEST(a_refusal_at_any_step_leaves_all_as_it_was),
		TEST(a_trial_touches_no_group_and_leaves_nothing),
		TEST(groups_share_what_is_equal_and_each_hears_of_damage_to_it),
		TEST(routes_are_said_to_be_lost_only_if_their_group_was),
		TEST(a_binding_sid_leads_to_a_token_and_has_no_group),
		TEST(an_end_sid_in_front_spreads_flows_and_counts),
		TEST(a_reduced_srh_stays_reduced_and_is_counted_by_a_steering_sid),
		TEST(with_a_firewall_each_srv6_packet_takes_the_tunnel_once),
		TEST(only_a_class_that_leaves_by_a_link_gets_its_ttl_back),
		TEST(the_tunnel_has_the_least_mtu_of_all_lists),
		TEST(a_group_that_would_end_a_dump_needs_compat_mode_off),
		TEST(a_block_has_a_label_for_each_class_and_says_if_one_is_taken),
	};

	return cmocka_run_group_tests_name("Linux layout", tests, NULL, NULL);
}
