// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: unit tests of the wire codec, on paths of our own.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"
#include "lib/sr_policy_wire.h"
#include "tests/sr_policy/properties.h"
#include "tests/sr_policy/test_lib.h"

#define COLOR 300

/* Sub-TLVs, in hexadecimal. */
#define SID		    "20010db8010000000000000000000001"
#define LIST		    "800015000d120000" SID
#define WEIGHTED(color, w)  "7e0a00000000" color "000000" w
#define PER_FLOW(color, fc) "7e0e00000000" color "000000010102" fc

static struct sr_path *decode(const char *sub_tlvs, struct sr_verdict *verdict)
{
	struct sr_writer w = {};
	struct sr_path *path;

	sr_put16(&w, 15);
	sr_put16(&w, strlen(sub_tlvs) / 2);
	put_hex(&w, sub_tlvs);
	path = sr_wire_decode(w.data, w.length, COLOR, &sr_default_code_points, verdict);
	sr_writer_free(&w);
	return path;
}

static void each_fault_is_named(void **state)
{
	static const struct {
		enum sr_fault fault;
		const char *sub_tlvs;
	} cases[] = {
		{ 1, LIST WEIGHTED("0064", "01") },
		{ 2, PER_FLOW("0064", "0001") PER_FLOW("00c8", "8001") },
		{ 3, WEIGHTED("0064", "00") WEIGHTED("00c8", "00") },
		{ 4, "7e12000000000064000000010102000101020002" },
		{ 5, "7e0d00000000006400000001010100" },
		{ 6, WEIGHTED("0064", "01") PER_FLOW("00c8", "0001") },
		{ 7, WEIGHTED("012c", "01") },
		{ 8, "7e00" },
		{ 9, WEIGHTED("0000", "01") },
		{ 10, WEIGHTED("0064", "01") WEIGHTED("00c8", "01") WEIGHTED("0064", "01") },
		{ 11, "" },
		{ SR_FAULT_TRUNCATED, LIST "0c06" },
		{ SR_FAULT_TRUNCATED, "800003000d12" },
		{ SR_FAULT_LENGTH, LIST "0f0100" },
		{ SR_FAULT_LENGTH, "800000" },
		{ SR_FAULT_PATH_SEGMENT_LABEL, "800009001806000000003000" },
		{ SR_FAULT_LENGTH, "80000a00180200001803000000" },
		{ SR_FAULT_PATH_SEGMENT_LABEL, "80000d00180200001806000000003000" },
		{ SR_FAULT_REVERSE_MISPLACED, "8300290018120000" SID "0d120000" SID LIST },
		{ SR_FAULT_REVERSE_INCOMPLETE, LIST "830015000d120000" SID },
	};

	SR_EACH (entry, cases, array_size(cases)) {
		struct sr_verdict verdict;

		assert_null(decode(entry->sub_tlvs, &verdict));
		assert_string_equal(sr_faults[verdict.fault].name, sr_faults[entry->fault].name);
	}
}

static void the_innermost_sub_tlv_is_blamed(void **state)
{
	struct sr_verdict verdict;

	assert_null(decode("8000050009020000", &verdict));
	assert_string_equal(verdict.tlv, "Weight");
	assert_int_equal(verdict.offset, 8);
	assert_int_equal(verdict.length, 4);
}

static void omitted_values_have_their_defaults(void **state)
{
	struct sr_verdict verdict;
	struct sr_path *path = decode(LIST, &verdict);

	assert_int_equal(path->preference, 100);
	assert_int_equal(path->priority, 128);
	assert_int_equal(path->lists[0].weight, 1);
	sr_path_free(&path);
}

static void reserved_bits_of_a_class_are_ignored(void **state)
{
	struct sr_verdict verdict;
	struct sr_path *path = decode(PER_FLOW("0064", "7ffd") PER_FLOW("00c8", "8000"), &verdict);

	assert_int_equal(path->type, SR_PATH_PER_FLOW);
	assert_int_equal(path->constituents[0].forwarding_class, 5);
	assert_false(path->constituents[0].drop_upon_invalid);
	assert_int_equal(path->constituents[1].forwarding_class, 0);
	assert_true(path->constituents[1].drop_upon_invalid);
	sr_path_free(&path);
}

static void a_name_shows_as_printable_text(void **state)
{
	struct sr_verdict verdict;
	struct sr_path *path = decode("8100070061256e0aff00" LIST, &verdict);
	char text[64];

	snprintfrr(text, sizeof(text), "%pSRN", path->name);
	assert_string_equal(text, "a%n\\x0a\\xff\\x00");
	sr_path_free(&path);
}

static void random_sid(struct sr_sid *sid, enum sr_plane plane)
{
	sid->plane = plane;
	if (plane == SR_PLANE_MPLS) {
		sid->value.label = 16 + random_below(MPLS_LABEL_MAX - 15);
		return;
	}
	random_fill(&sid->value.address, sizeof(sid->value.address));
	sid->has_structure = random_below(2);
	if (sid->has_structure)
		random_fill(&sid->structure, sizeof(sid->structure));
}

static void random_node(const struct sr_segment_shape *shape, struct ipaddr *address,
			uint32_t *interface)
{
	address->ipa_type = shape->family;
	random_fill(&address->ip, IPADDRSZ(address));
	*interface = shape->interfaces ? random32() : 0;
}

static void random_list(struct sr_list *list, bool path_segment)
{
	list->weight = random32();
	list->id = random_below(2) * random32();
	list->mtu = random_below(2) * random32();
	list->path_segment.present = path_segment;
	if (path_segment)
		random_sid(&list->path_segment.sid, SR_PLANE_MPLS + random_below(2));

	for (uint32_t left = 1 + random_below(4); left; left--) {
		struct sr_segment *segment = sr_list_add_segment(list,
								 random_below(SR_SEGMENT_TYPES));
		const struct sr_segment_shape *shape = &sr_segment_shapes[segment->type];

		segment->verify = random_below(2);
		segment->has_algorithm = shape->algorithm && random_below(2);
		segment->algorithm = segment->has_algorithm ? random_below(256) : 0;
		if (shape->family)
			random_node(shape, &segment->local, &segment->local_interface);
		if (shape->remote)
			random_node(shape, &segment->remote, &segment->remote_interface);
		if (!shape->family || random_below(2))
			random_sid(&segment->sid, shape->plane);
		if (segment->sid.plane == SR_PLANE_MPLS)
			segment->ttl = random_below(256);
	}
}

static void random_constituents(struct sr_path *path, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++) {
		struct sr_constituent *constituent = sr_path_add_constituent(path);

		constituent->color = UINT32_MAX - i;
		constituent->weight = random32() | 1;
		constituent->has_class = path->type == SR_PATH_PER_FLOW;
		constituent->forwarding_class = constituent->has_class ? i : 0;
		constituent->drop_upon_invalid = constituent->has_class && random_below(2);
	}
}

static struct sr_path *random_path(void)
{
	static const enum sr_path_type types[] = { SR_PATH_EXPLICIT, SR_PATH_EXPLICIT,
						   SR_PATH_COMPOSITE, SR_PATH_PER_FLOW };
	struct sr_path *path = sr_path_new();
	uint32_t count = 1 + random_below(SR_CLASSES);
	uint8_t name[300];

	path->type = types[random_below(array_size(types))];
	path->preference = random32();
	path->priority = random_below(256);
	path->enlp = random_below(SR_ENLP_NONE + 1);
	random_fill(name, sizeof(name));
	if (!random_below(4))
		path->name = sr_name_new(name, 1 + random_below(sizeof(name)));
	if (random_below(2))
		path->policy_name = sr_name_new(name + 1, 1 + random_below(8));
	if (random_below(2)) {
		struct sr_binding_sid *binding = sr_path_add_binding_sid(path);

		binding->srv6_form = random_below(2);
		binding->specified_only = random_below(2);
		binding->drop_upon_invalid = random_below(2);
		random_sid(&binding->sid, binding->srv6_form ? SR_PLANE_SRV6 : SR_PLANE_MPLS);
	}

	if (sr_path_is_composite(path))
		random_constituents(path, count);
	for (; path->type == SR_PATH_EXPLICIT && count; count /= 2) {
		struct sr_list *list = sr_path_add_list(path);

		random_list(list, random_below(2));
		if (!random_below(4))
			random_list(sr_list_add_reverse(list), true);
	}
	return path;
}

static void assert_same_paths(const struct sr_path *a, const struct sr_path *b)
{
	json_object *left = json_object_new_object(), *right = json_object_new_object();

	sr_path_json(left, a);
	sr_path_json(right, b);
	assert_string_equal(json_object_to_json_string(left), json_object_to_json_string(right));
	json_object_free(left);
	json_object_free(right);
	for (size_t i = 0; i < a->list_count; i++)
		assert_memory_equal(a->lists[i].segments, b->lists[i].segments,
				    a->lists[i].segment_count * sizeof(struct sr_segment));
}

static void random_paths_survive_the_wire(void **state)
{
	/* Past 127 a constituent has two octets of length, and a class still has one. */
	struct sr_code_points moved = sr_default_code_points;

	moved.type[SR_CODE_CONSTITUENT] = 200;
	moved.type[SR_CODE_PATH_SEGMENT] = 77;
	moved.type[SR_CODE_FORWARDING_CLASS] = 129;

	random_seed(9830);
	for (int round = 0; round < 3000; round++) {
		const struct sr_code_points *codes = round % 2 ? &moved : &sr_default_code_points;
		struct sr_path *path = random_path(), *copy;
		struct sr_verdict verdict;
		struct sr_writer w = {};

		assert_true(sr_wire_encode(&w, path, codes));
		copy = sr_wire_decode(w.data, w.length, COLOR, codes, &verdict);
		assert_int_equal(verdict.fault, SR_FAULT_NONE);
		assert_false(verdict.unknown);
		assert_same_paths(path, copy);
		sr_path_free(&path);
		sr_path_free(&copy);
		sr_writer_free(&w);
	}
}

static void mutated_attributes_are_refused_or_stable(void **state)
{
	unsigned int outcomes[2] = {};

	random_seed(7606);
	for (int round = 0; round < 1000; round++) {
		struct sr_path *path = random_path();
		struct sr_writer w = {};

		sr_wire_encode(&w, path, &sr_default_code_points);
		for (int i = 0; i < 20; i++) {
			size_t length;
			uint8_t *mutant = mutate(&w, &length);

			outcomes[check_attribute(mutant, length)]++;
			free(mutant);
		}
		sr_path_free(&path);
		sr_writer_free(&w);
	}
	assert_true(outcomes[false] > 1000 && outcomes[true] > 1000);
}

static void a_path_too_large_is_not_cut(void **state)
{
	struct sr_path *path = sr_path_new();
	struct sr_list *list = sr_path_add_list(path);

	for (int i = 0; i < 3300; i++)
		sr_list_add_segment(list, SR_SEGMENT_B)->sid.plane = SR_PLANE_SRV6;
	assert_int_equal(sr_wire_check(path, COLOR), SR_FAULT_TOO_LARGE);
	sr_path_free(&path);
}

static void a_bad_nlri_does_not_hide_the_next(void **state)
{
	static const enum sr_fault faults[] = { SR_FAULT_NLRI_LENGTH, SR_FAULT_COLOR_ZERO,
						SR_FAULT_NONE, SR_FAULT_TRUNCATED };
	struct sr_writer w = {};
	struct sr_reader r;
	struct sr_nlri nlri;

	put_hex(&w, "c00000000100000064" SID);
	put_hex(&w, "600000000100000000c0000201");
	put_hex(&w, "60ffffffff80000000c0000201");
	put_hex(&w, "6000000001");
	r = sr_reader_of(w.data, w.length);
	SR_EACH (fault, faults, array_size(faults)) {
		assert_int_equal(sr_nlri_decode(&r, AFI_IP, &nlri), *fault);
		if (!*fault)
			assert_int_equal(nlri.key.color, 0x80000000U);
	}
	assert_false(check_nlri(w.data, w.length));
	sr_writer_free(&w);
}

static void a_code_point_may_not_take_another_type(void **state)
{
	struct sr_code_points codes = sr_default_code_points;

	for (int point = 0; point < SR_CODE_POINTS; point++)
		assert_null(sr_code_point_collision(&codes, point));
	codes.type[SR_CODE_CONSTITUENT] = 12;
	assert_string_equal(sr_code_point_collision(&codes, SR_CODE_CONSTITUENT), "Preference");
	codes.type[SR_CODE_PATH_SEGMENT] = 9;
	assert_string_equal(sr_code_point_collision(&codes, SR_CODE_PATH_SEGMENT), "Weight");
	codes.type[SR_CODE_PATH_MTU] = 19;
	assert_string_equal(sr_code_point_collision(&codes, SR_CODE_PATH_MTU), "Segment List ID");
}

static void a_path_segment_may_take_the_type_of_the_list_id_or_the_mtu(void **state)
{
	static const uint8_t types[] = { 19, 25 };

	SR_EACH (type, types, array_size(types)) {
		const uint8_t value[] = { 0, 15, 0, 12, 128, 0, 9, 0, *type, 6, 0, 0, 0, 1, 0, 0 };
		struct sr_code_points codes = sr_default_code_points;
		struct sr_verdict verdict;
		struct sr_path *path;

		codes.type[SR_CODE_PATH_SEGMENT] = *type;
		assert_null(sr_code_point_collision(&codes, SR_CODE_PATH_SEGMENT));
		path = sr_wire_decode(value, sizeof(value), COLOR, &codes, &verdict);
		assert_int_equal(path->lists[0].path_segment.sid.value.label, 16);
		sr_path_free(&path);
	}
}

int test_wire(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_fault_is_named),
		cmocka_unit_test(the_innermost_sub_tlv_is_blamed),
		cmocka_unit_test(omitted_values_have_their_defaults),
		cmocka_unit_test(reserved_bits_of_a_class_are_ignored),
		cmocka_unit_test(a_name_shows_as_printable_text),
		cmocka_unit_test(random_paths_survive_the_wire),
		cmocka_unit_test(mutated_attributes_are_refused_or_stable),
		cmocka_unit_test(a_path_too_large_is_not_cut),
		cmocka_unit_test(a_bad_nlri_does_not_hide_the_next),
		cmocka_unit_test(a_code_point_may_not_take_another_type),
		cmocka_unit_test(a_path_segment_may_take_the_type_of_the_list_id_or_the_mtu),
	};

	return cmocka_run_group_tests_name("wire", tests, NULL, NULL);
}
