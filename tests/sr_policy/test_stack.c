// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from segment lists to SIDs.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "pathd/policy/path_stack.h"

#include "tests/sr_policy/world.h"

#define END_NEXT_CSID 43
#define END_DT46      20

static struct sr_path *path;
static struct sr_list *list;
static struct path_stack_options options;

/* The TE database has one node, 192.0.2.1, of label 16001. */
static struct sr_sid resolve(const struct sr_segment *segment)
{
	struct ipaddr known = address_of("192.0.2.1");

	return ipaddr_cmp(&segment->local, &known) ? (struct sr_sid){} : sr_sid_of_label(16001);
}

static bool exists(const struct sr_sid *sid)
{
	return sid->plane == SR_PLANE_MPLS && sid->value.label == 16001;
}

static int start(void **state)
{
	path = sr_path_new();
	list = sr_path_add_list(path);
	options = (struct path_stack_options){ .compress = true,
					       .resolve = resolve,
					       .exists = exists };
	return 0;
}

static int end(void **state)
{
	sr_path_free(&path);
	return 0;
}

static struct sr_segment *add_sid(const char *text, uint16_t behavior, uint8_t function)
{
	struct sr_segment *segment = sr_list_add_segment(list, SR_SEGMENT_B);
	struct ipaddr address = address_of(text);

	segment->sid = sr_sid_of_address(&address.ipaddr_v6);
	segment->sid.has_structure = behavior != 0;
	segment->sid.structure = (struct sr_sid_structure){ behavior, 32, 16, function,
							    behavior == END_NEXT_CSID ? 80 : 0 };
	return segment;
}

static void assert_builds(const char *wanted)
{
	struct sr_stack *stack;
	enum sr_reason reason = path_stack_build(&stack, list, &options);
	char text[1024];

	if (reason)
		strlcpy(text, sr_reasons[reason].name, sizeof(text));
	else
		snprintfrr(text, sizeof(text), "%pSRT", stack);
	sr_stack_unref(&stack);
	assert_string_equal(text, wanted);
}

static void sixteen_sids_keep_their_order_and_seventeen_are_not_cut(void **state)
{
	assert_builds("empty-list");
	for (mpls_label_t label = 21; label <= 36; label++)
		sr_list_add_segment(list, SR_SEGMENT_A)->sid = sr_sid_of_label(label);
	assert_builds("<21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36>");
	sr_list_add_segment(list, SR_SEGMENT_A)->sid = sr_sid_of_label(37);
	assert_builds("list-too-long");
}

static void next_csids_fill_a_container_and_a_last_sid_joins(void **state)
{
	for (int node = 1; node <= 7; node++) {
		char text[32];

		snprintf(text, sizeof(text), "fc00:0:%d::", node);
		add_sid(text, END_NEXT_CSID, 0);
	}
	add_sid("fc00:0:8:e::", END_DT46, 16);
	assert_builds("<fc00:0:1:2:3:4:5:6, fc00:0:7:8:e::>");
	add_sid("fc00:0:9::", END_NEXT_CSID, 0);
	assert_builds("<fc00:0:1:2:3:4:5:6, fc00:0:7:8:e::, fc00:0:9::>");
}

static void only_next_csids_of_one_block_without_an_argument_are_packed(void **state)
{
	add_sid("fc00:0:1::", END_NEXT_CSID, 0);
	add_sid("fc00:1:2::", END_NEXT_CSID, 0);
	add_sid("fc00:1:3::", 0, 0);
	add_sid("fc00:1:4::", 1, 0);
	add_sid("fc00:1:5:6::", END_NEXT_CSID, 0);
	add_sid("fc00:1:7::", END_NEXT_CSID, 0);
	assert_builds("<fc00:0:1::, fc00:1:2::, fc00:1:3::, fc00:1:4::, fc00:1:5:6::, fc00:1:7::>");
}

static void nothing_is_packed_unless_asked(void **state)
{
	options.compress = false;
	add_sid("fc00:0:1::", END_NEXT_CSID, 0);
	add_sid("fc00:0:2::", END_NEXT_CSID, 0);
	assert_builds("<fc00:0:1::, fc00:0:2::>");
}

static void a_structure_of_over_128_bits_and_mixed_planes_are_invalid(void **state)
{
	add_sid("fc00:0:1::", END_NEXT_CSID, 1);
	assert_builds("bad-sid-structure");
	sr_list_add_segment(list, SR_SEGMENT_C);
	assert_builds("mixed-data-planes");
}

static void a_described_segment_uses_its_sid_or_the_database(void **state)
{
	struct sr_segment *segment = sr_list_add_segment(list, SR_SEGMENT_C);

	segment->local = address_of("192.0.2.2");
	assert_builds("sid-unresolved");
	segment->local = address_of("192.0.2.1");
	assert_builds("<16001>");
	segment->sid = sr_sid_of_label(777);
	assert_builds("<777>");
	segment->verify = true;
	assert_builds("sid-verification-failed");
	segment->sid = sr_sid_of_label(16001);
	assert_builds("<16001>");
}

static void a_label_to_verify_must_be_in_the_database(void **state)
{
	struct sr_segment *segment = sr_list_add_segment(list, SR_SEGMENT_A);

	segment->verify = true;
	segment->sid = sr_sid_of_label(16002);
	assert_builds("sid-verification-failed");
	segment->sid = sr_sid_of_label(16001);
	assert_builds("<16001>");
}

/* As zebra gets it. */
static void assert_plain(bool ends_with_node, const char *first, size_t count, bool reduced)
{
	const struct ipaddr endpoint = address_of("fc00:0:4::1"), start = address_of(first);
	struct sr_stack *stack, *received;
	struct sr_writer w = {};
	struct sr_reader r;

	assert_int_equal(path_stack_build(&stack, list, &options), SR_REASON_NONE);
	path_stack_add_plain(stack, list, ends_with_node, &endpoint, &options);
	sr_put_stack(&w, stack);
	r = sr_reader_of(w.data, w.length);
	received = sr_get_stack(&r);
	assert_int_equal(sr_stack_cmp(stack, received), 0);
	assert_int_equal(received->plain->count, count);
	assert_int_equal(received->plain->reduced, reduced);
	assert_memory_equal(&received->plain->sids[0], &start.ip, sizeof(struct in6_addr));
	assert_memory_equal(&received->plain->sids[count - 1], &endpoint.ip,
			    sizeof(struct in6_addr));
	sr_stack_unref(&stack);
	sr_stack_unref(&received);
	sr_writer_free(&w);
}

static void a_plain_list_ends_with_the_endpoints_address_behind_an_srh(void **state)
{
	options.reduced = true;
	add_sid("fc00:0:3::", END_NEXT_CSID, 0);
	assert_plain(true, "fc00:0:4::1", 1, false);
	add_sid("fc00:0:4::", END_NEXT_CSID, 0);
	assert_plain(true, "fc00:0:3::", 2, true);
	assert_plain(false, "fc00:0:3:4::", 2, true);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, end)

int test_stack(void)
{
	const struct CMUnitTest tests[] = {
		TEST(sixteen_sids_keep_their_order_and_seventeen_are_not_cut),
		TEST(next_csids_fill_a_container_and_a_last_sid_joins),
		TEST(only_next_csids_of_one_block_without_an_argument_are_packed),
		TEST(nothing_is_packed_unless_asked),
		TEST(a_structure_of_over_128_bits_and_mixed_planes_are_invalid),
		TEST(a_described_segment_uses_its_sid_or_the_database),
		TEST(a_label_to_verify_must_be_in_the_database),
		TEST(a_plain_list_ends_with_the_endpoints_address_behind_an_srh),
	};

	return cmocka_run_group_tests_name("segment lists", tests, NULL, NULL);
}
