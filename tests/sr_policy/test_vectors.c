// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: unit tests of the wire codec, on bytes that are kept beside the checkout.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/json.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"
#include "lib/sr_policy_wire.h"
#include "tests/sr_policy/properties.h"
#include "tests/sr_policy/test_lib.h"

#define COLOR		   300
#define BGP_HEADER_LENGTH  19
#define ATTR_EXTENDED	   0x10
#define ATTR_MP_REACH	   14
#define ATTR_MP_UNREACH	   15
#define ATTR_TUNNEL_ENCAPS 23

static struct sr_path *decode(struct sr_reader value, struct sr_verdict *verdict)
{
	check_attribute(value.data, value.left);
	return sr_wire_decode(value.data, value.left, COLOR, &sr_default_code_points, verdict);
}

static void wire_cases_get_their_verdicts(void **state)
{
	FILE *file = fopen(shared_file("wire-cases.tsv"), "r");
	char line[4096];
	int cases = 0;

	assert(file);
	while (fgets(line, sizeof(line), file)) {
		char *rest = line;
		const char *name = strsep(&rest, "\t"), *wanted = strsep(&rest, "\t"), *found;
		unsigned long condition = strtoul(name, NULL, 10);
		struct sr_verdict verdict;
		struct sr_writer w = {};
		struct sr_path *path;

		if (strmatch(name, "case"))
			continue;
		put_hex(&w, rest);
		path = decode(sr_reader_of(w.data, w.length), &verdict);
		found = !path ? "withdraw" : verdict.unknown ? "keep" : "use";
		if (strcmp(found, wanted) != 0)
			fail_msg("%s: %s, not %s", name, found, wanted);
		if (!path && condition)
			assert_int_equal(verdict.fault, condition);
		sr_path_free(&path);
		sr_writer_free(&w);
		cases++;
	}
	fclose(file);
	assert_true(cases >= 11);
}

static json_object *member(json_object *object, const char *key)
{
	return sr_json_member(object, key);
}

static void expect_number(json_object *expect, const char *key, uint32_t found)
{
	if (member(expect, key))
		assert_int_equal(found, json_object_get_int64(member(expect, key)));
}

static void PRINTFRR(3, 4)
	expect_text(json_object *expect, const char *key, const char *format, ...)
{
	char found[256];
	va_list arguments;

	if (!member(expect, key))
		return;
	va_start(arguments, format);
	vsnprintfrr(found, sizeof(found), format, arguments);
	va_end(arguments);
	assert_string_equal(found, json_object_get_string(member(expect, key)));
}

static void expect_lists(json_object *lists, const struct sr_path *path)
{
	assert_int_equal(path->list_count, json_object_array_length(lists));
	for (size_t i = 0; i < path->list_count; i++) {
		const struct sr_list *list = &path->lists[i];
		json_object *segments = member(json_object_array_get_idx(lists, i), "segments");

		expect_number(json_object_array_get_idx(lists, i), "weight", list->weight);
		assert_int_equal(list->segment_count,
				 segments ? json_object_array_length(segments) : 0);
		for (size_t j = 0; j < list->segment_count; j++) {
			json_object *expect = json_object_array_get_idx(segments, j);
			const struct sr_segment *segment = &list->segments[j];

			expect_text(expect, "type", "%c", 'A' + segment->type);
			expect_text(expect, "sid", "%pI6", &segment->sid.value.address);
			expect_text(expect, "node", "%pIA", &segment->local);
			expect_number(expect, "label", segment->sid.value.label);
			expect_number(expect, "ttl", segment->ttl);
		}
	}
}

/* The vectors whose sources are more lenient than the specifications. */
static enum sr_fault fault_of(const char *name, json_object *expect)
{
	if (strmatch(name, "gobmp-enlp-length-4") || strmatch(name, "gobmp-priority-length-1"))
		return SR_FAULT_LENGTH;
	if (!member(expect, "segment_lists") && !strmatch(name, "gobmp-unknown-sub-tlv-200"))
		return SR_FAULT_EMPTY;
	return SR_FAULT_NONE;
}

static void expect_attribute(const char *name, json_object *expect, struct sr_reader value)
{
	struct sr_verdict verdict;
	struct sr_path *path = decode(value, &verdict);

	if (verdict.fault != fault_of(name, expect))
		fail_msg("%s: %s", name, sr_faults[verdict.fault].text);
	if (!path)
		return;

	expect_number(expect, "preference", path->preference);
	expect_text(expect, "candidate_path_name", "%pSRN", path->name);
	expect_text(expect, "policy_name", "%pSRN", path->policy_name);
	if (member(expect, "binding_sid") || member(expect, "srv6_binding_sid")) {
		assert_int_equal(path->binding_sid_count, 1);
		expect_number(member(expect, "binding_sid"), "label",
			      path->binding_sids[0].sid.value.label);
		expect_text(expect, "srv6_binding_sid", "%pSRS", &path->binding_sids[0].sid);
	}
	if (member(expect, "segment_lists"))
		expect_lists(member(expect, "segment_lists"), path);
	sr_path_free(&path);
}

static void expect_nlri(json_object *expect, afi_t afi, struct sr_reader *r)
{
	struct sr_nlri nlri;

	assert_non_null(expect);
	assert_int_equal(sr_nlri_decode(r, afi, &nlri), SR_FAULT_NONE);
	expect_number(expect, "distinguisher", nlri.distinguisher);
	expect_number(expect, "color", nlri.key.color);
	expect_text(expect, "endpoint", "%pIA", &nlri.key.endpoint);
}

static void expect_update(const char *name, json_object *expect, struct sr_reader r)
{
	sr_skip(&r, BGP_HEADER_LENGTH);
	sr_skip(&r, sr_get16(&r));
	r = sr_get_reader(&r, sr_get16(&r));
	while (r.left) {
		uint8_t flags = sr_get8(&r), type = sr_get8(&r);
		struct sr_reader value = sr_get_reader(&r, flags & ATTR_EXTENDED ? sr_get16(&r)
										 : sr_get8(&r));
		json_object *nlris = member(expect, type == ATTR_MP_REACH ? "nlri" : "withdraw");
		afi_t afi;

		if (type == ATTR_TUNNEL_ENCAPS)
			expect_attribute(name, expect, value);
		if (type != ATTR_MP_REACH && type != ATTR_MP_UNREACH)
			continue;
		afi = sr_get16(&value);
		sr_skip(&value, 1);
		if (type == ATTR_MP_REACH)
			sr_skip(&value, sr_get8(&value) + 1);
		for (size_t i = 0; value.left; i++)
			expect_nlri(json_object_array_get_idx(nlris, i), afi, &value);
	}
	assert_false(r.failed);
}

static void other_implementations_bytes_read_as_they_say(void **state)
{
	json_object *vectors = json_object_from_file(shared_file("vectors/vectors.json"));

	assert_true(json_object_array_length(vectors) > 0);
	for (size_t i = 0; i < json_object_array_length(vectors); i++) {
		json_object *vector = json_object_array_get_idx(vectors, i);
		json_object *expect = member(vector, "expect");
		const char *name = json_object_get_string(member(vector, "name"));
		const char *kind = json_object_get_string(member(vector, "kind"));
		struct sr_writer w = {};
		struct sr_reader r;

		put_hex(&w, json_object_get_string(member(vector, "hex")));
		r = sr_reader_of(w.data, w.length);
		if (strmatch(kind, "update"))
			expect_update(name, expect, r);
		else if (strmatch(kind, "attribute"))
			expect_attribute(name, expect, r);
		else
			expect_nlri(expect, json_object_get_int(member(vector, "afi")), &r);
		sr_writer_free(&w);
	}
	json_object_free(vectors);
}

int test_vectors(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(wire_cases_get_their_verdicts),
		cmocka_unit_test(other_implementations_bytes_read_as_they_say),
	};

	return cmocka_run_group_tests_name("vectors", tests, NULL, NULL);
}
