// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: policies, routes and reachability in, a forwarding value out.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/backend.h"

#include "tests/sr_policy/zebra/inputs.h"

/* Each member of the class, as its percent and its hop. */
static void expect_class(unsigned int fc, const char *wanted)
{
	const struct zsr_forwarding *forwarding = resolve(NULL);
	char *text = NULL;

	assert_non_null(forwarding);
	darr_in_strdup(text, "");
	ZSR_EACH_MEMBER (member, forwarding, fc) {
		darr_in_strcatf(text, "%s%.0f ", *text ? ", " : "",
				100.0 * member->share / SR_SHARE_WHOLE);
		put_hop(&text, &member->hop);
		if (member->counter)
			darr_in_strcatf(text, " #%u", member->counter);
	}
	assert_string_equal(text, wanted);
	darr_free(text);
}

static void serve_by_sid(struct zsr_nexthop *nexthop)
{
	nexthop->has_service_sid = true;
	nexthop->service_sid = address_of("f::5").ipaddr_v6;
}

static void lists_keep_their_order_and_their_weights(void **state)
{
	via(ENDPOINT, 1);
	hop(1, ALL, 25, "a::1 a::2");
	hop(1, ALL, 75, "b::1");
	expect_class(3, "25 encap a::1 a::2, 75 encap b::1");
	assert_false(resolve(NULL)->by_class);
}

static void each_class_takes_its_list_the_igp_or_is_dropped(void **state)
{
	via(ENDPOINT, 1);
	hop(1, 0x02, 100, "a::1");
	hop(1, 0x04, 100, "drop");
	hop(1, 0xf9, 100, "igp");
	expect_class(0, "100 drop");
	igp_link(7, "fe80::7", 0);
	igp_link(8, "fe80::8", 0);
	expect_class(0, "50 link 7 fe80::7, 50 link 8 fe80::8");
	expect_class(1, "100 encap a::1");
	expect_class(2, "100 drop");
	assert_true(resolve(NULL)->by_class);
}

static void a_nexthop_without_a_policy_keeps_its_share_unsteered(void **state)
{
	via(ENDPOINT, 1)->weight = 3;
	via("2001:db8::2", 1);
	hop(1, ALL, 100, "a::1");
	igp_link(7, "fe80::7", 0);
	expect_class(0, "75 encap a::1, 25 link 7 fe80::7");
	key.nexthops[1].inactive = true;
	expect_class(0, "75 encap a::1");
}

static void a_service_sid_follows_the_list_and_is_all_of_the_igp_path(void **state)
{
	serve_by_sid(via(ENDPOINT, 1));
	hop(1, 0x01, 100, "a::1");
	hop(1, 0x02, 100, "16001");
	hop(1, 0xfc, 100, "igp");
	expect_class(0, "100 encap a::1 f::5");
	expect_class(1, "100 encap f::5");
	expect_class(2, "100 encap f::5");
}

static void a_policy_of_the_other_plane_is_passed_over_for_the_next_color(void **state)
{
	serve_by_sid(via(ENDPOINT, 2));
	also_color(1);
	hop(2, ALL, 100, "16001");
	expect_class(0, "100 encap f::5");
	hop(1, ALL, 100, "a::1");
	expect_class(0, "100 encap a::1 f::5");
}

static void the_first_label_is_swapped_or_popped_and_the_service_label_comes_last(void **state)
{
	struct zsr_nexthop *nexthop = via(ENDPOINT, 1);

	key.family = AF_INET;
	nexthop->labels[nexthop->label_count++] = 777;
	hop(1, ALL, 100, "16001 16002")->forwarding.hops->stack->path_segment =
		sr_sid_of_label(900);
	expect_class(0, "");
	igp_link(7, "10.0.0.7", 17001);
	igp_link(8, "10.0.0.8", 0);
	expect_class(0, "50 link 7 10.0.0.7 17001 16002 900 777, 50 link 8 10.0.0.8 16002 900 777");
}

static void ipv6_goes_to_an_ipv4_gateway_only_under_a_label(void **state)
{
	via(ENDPOINT, 1);
	hop(1, 0x01, 100, "16001");
	hop(1, 0xfe, 100, "igp");
	igp_link(7, "10.0.0.7", 0);
	expect_class(0, "100 link 7 ::ffff:10.0.0.7 2");
	expect_class(1, "100 drop");
}

static void a_path_segment_is_in_the_srh_and_forbids_reducing_it(void **state)
{
	struct sr_stack *stack = hop(1, ALL, 100, "a::1 a::2")->forwarding.hops->stack;
	const struct ipaddr path_segment = address_of("e::9");

	via(ENDPOINT, 1);
	key.reduced = true;
	expect_class(0, "100 red a::1 a::2");
	stack->path_segment = sr_sid_of_address(&path_segment.ipaddr_v6);
	expect_class(0, "100 encap e::9 a::1 a::2");
}

static void each_class_of_a_counted_policy_has_its_counter_and_drops_have_none(void **state)
{
	via(ENDPOINT, 1);
	hop(1, 0x7f, 100, "a::1")->count_packets = true;
	hop(1, 0x80, 100, "drop");
	expect_class(0, "100 encap a::1 #100");
	expect_class(6, "100 encap a::1 #106");
	expect_class(7, "100 drop");
}

static void too_many_labels_or_members_are_refused_and_never_cut(void **state)
{
	struct zsr_nexthop *nexthop = via(ENDPOINT, 1);
	struct zsr_error error = {};

	hop(1, ALL, 100, "21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36");
	igp_link(7, "fe80::7", 21);
	while (nexthop->label_count < ZSR_LABELS_MAX - SR_STACK_MAX)
		nexthop->labels[nexthop->label_count++] = 777;
	assert_non_null(resolve(&error));
	nexthop->labels[nexthop->label_count++] = 777;
	assert_null(resolve(&error));
	assert_string_equal(error.text, "a packet would have more than 30 labels");

	error = (struct zsr_error){};
	nexthop->label_count = 0;
	for (int link = 1; link <= ZSR_MEMBERS_MAX; link++)
		igp_link(100 + link, "fe80::7", 21);
	assert_null(resolve(&error));
	assert_string_equal(error.text, "a class would have 513 nexthops, and the limit is 512");
}

static void count_answer(struct zsr_change *change)
{
	change->id++;
}

static void without_linux_a_value_is_refused_with_the_reason(void **state)
{
	struct zsr_change change = { .done = count_answer };

	zsr_kernel_init()->apply(&change);
	assert_int_equal(change.id, 1);
	assert_non_null(strstr(change.error.text, "cannot install"));
	assert_string_equal(zsr_status.problem.text, change.error.text);
}

#define TEST(name) cmocka_unit_test_teardown(name, inputs_reset)

int test_resolve(void)
{
	const struct CMUnitTest tests[] = {
		TEST(lists_keep_their_order_and_their_weights),
		TEST(each_class_takes_its_list_the_igp_or_is_dropped),
		TEST(a_nexthop_without_a_policy_keeps_its_share_unsteered),
		TEST(a_service_sid_follows_the_list_and_is_all_of_the_igp_path),
		TEST(a_policy_of_the_other_plane_is_passed_over_for_the_next_color),
		TEST(the_first_label_is_swapped_or_popped_and_the_service_label_comes_last),
		TEST(ipv6_goes_to_an_ipv4_gateway_only_under_a_label),
		TEST(a_path_segment_is_in_the_srh_and_forbids_reducing_it),
		TEST(each_class_of_a_counted_policy_has_its_counter_and_drops_have_none),
		TEST(too_many_labels_or_members_are_refused_and_never_cut),
		TEST(without_linux_a_value_is_refused_with_the_reason),
	};

	return cmocka_run_group_tests_name("resolution", tests, NULL, NULL);
}
