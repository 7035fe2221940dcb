// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: unit tests of the encoding for BGP-LS (RFC 9857).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_link_state.h"
#include "tests/sr_policy/support.h"

#define MUTATIONS 20000

/* Each line is one TLV, or the fixed part of one. */
static const char nlri_hex[] = "090000000000000007\n"
			       "01000018\n"
			       "020000040000fde8\n"
			       "02040004c0000264\n"
			       "04040004c0000264\n"
			       "022a002402400000c0000201000000640000fde9\n"
			       "20010db800000000000000000000000700000009";

static const char state_hex[] = "04b1000c680000000001000000011000\n"
				"04b2000805005800000000c8\n"
				"04b3000200ff\n"
				"04b4002c8000000000000000\n"
				"04b800080001000000000030\n"
				"04ba0004447a0000\n"
				"04bf000c02900000000000000000000a\n"
				"04b50062f80000000000000000000003\n"
				"04b600250200f80020010db800000000000000000000000180\n"
				"04e2000400300080\n"
				"04e4000420100050\n"
				"04b6000d0300300000000000000a000001\n"
				"04b7001000100000000000000000000000000258\n"
				"04c1000400001267\n"
				"04bc002440000000\n"
				"0000000000000000000000000000000020010db8000b00000000000000000000\n"
				"04bd000170";

static struct sr_writer bytes_of(const char *hex)
{
	struct sr_writer w = {};

	put_hex(&w, hex);
	for (const char *end = strchr(hex, '\n'); end; end = strchr(end + 1, '\n'))
		put_hex(&w, end + 1);
	return w;
}

static struct sr_reader reader_of(const struct sr_writer *w)
{
	return sr_reader_of(w->data, w->length);
}

static void assert_bytes(struct sr_writer *w, const char *hex)
{
	struct sr_writer wanted = bytes_of(hex);

	assert_int_equal(w->length, wanted.length);
	assert_memory_equal(w->data, wanted.data, wanted.length);
	sr_writer_free(&wanted);
	sr_writer_free(w);
}

static struct sr_sid sid_of(const char *text)
{
	struct ipaddr address = address_of(text);

	return sr_sid_of_address(&address.ipaddr_v6);
}

static void an_nlri_has_the_layout_of_the_rfc(void **state)
{
	struct ipaddr originator = address_of("2001:db8::7");
	struct in_addr id = address_of("192.0.2.100").ipaddr_v4;
	struct sr_ls_nlri nlri = { SR_LS_PROTOCOL, 7, { 65000, 0, id, id } };
	struct sr_writer w = {}, again = {};

	nlri.path.key = (struct sr_policy_key){ 100, address_of("192.0.2.1") };
	nlri.path.originator = sr_originator_of(65001, &originator);
	nlri.path.discriminator = 9;
	nlri.path.origin = SR_LS_ORIGIN_BGP;
	sr_ls_nlri_encode(&w, &nlri);

	assert_true(sr_ls_nlri_decode(reader_of(&w), &nlri));
	assert_false(nlri.has_more);
	sr_ls_nlri_encode(&again, &nlri);
	assert_bytes(&again, nlri_hex);

	put_hex(&w, "ffff0000");
	assert_true(sr_ls_nlri_decode(reader_of(&w), &nlri) && nlri.has_more);
	w.length--;
	assert_false(sr_ls_nlri_decode(reader_of(&w), &nlri));
	w.length -= 3;
	assert_bytes(&w, nlri_hex);
}

static void add_list(struct sr_ls_state *state)
{
	struct sr_ls_list *list = darr_appendz(state->lists);
	struct sr_ls_segment *entry = darr_appendz(list->segments);
	struct sr_ls_metric metric = { SR_LS_METRIC_IGP, .has_value = true, .value = 600 };

	list->flags = SR_LS_LIST_SRV6 | SR_LS_LIST_EXPLICIT | SR_LS_LIST_COMPUTED |
		      SR_LS_LIST_VERIFIED | SR_LS_LIST_RESOLVED;
	list->weight = 3;
	list->id = 4711;
	darr_push(list->metrics, metric);

	entry->flags = SR_LS_SEGMENT_EXPLICIT | SR_LS_SEGMENT_VERIFIED | SR_LS_SEGMENT_RESOLVED;
	entry->segment = (struct sr_segment){ SR_SEGMENT_B, .has_algorithm = true, .algorithm = 128,
					      .sid = sid_of("2001:db8::1") };
	entry->segment.sid.has_structure = true;
	entry->segment.sid.structure = (struct sr_sid_structure){ 48, 32, 16, 0, 80 };

	entry = darr_appendz(list->segments);
	entry->flags = SR_LS_SEGMENT_VERIFIED | SR_LS_SEGMENT_RESOLVED;
	entry->segment = (struct sr_segment){ SR_SEGMENT_C, .local = address_of("10.0.0.1") };
}

static void an_attribute_has_the_layout_of_the_rfc(void **unused)
{
	const struct sr_ls_binding bindings[] = {
		{ sid_of("::"), sid_of("2001:db8:b::"), .unavailable = true },
		{ sr_sid_of_label(16), sr_sid_of_label(17), true, true, true },
		{ sr_sid_of_label(18), sr_sid_of_label(18), true },
	};
	struct sr_ls_metric metric = { SR_LS_METRIC_TE, true, true, .bound = 10 };
	struct sr_ls_state state = {
		.present = true,
		.priority = 5,
		.flags = SR_LS_PATH_ACTIVE | SR_LS_PATH_EVALUATED | SR_LS_PATH_VALID,
		.preference = 200,
		.name = sr_name_new("\0\xff", 2),
		.policy_name = sr_name_new("p", 1),
		.constraints = { true, SR_LS_CONSTRAINTS_SRV6, .bandwidth = 1000 },
	};
	struct sr_writer w = {}, again = {};

	for (size_t i = 0; i < array_size(bindings); i++)
		darr_push(state.bindings, bindings[i]);
	darr_push(state.constraints.affinities[SR_LS_INCLUDE_ANY], 0x30);
	darr_push(state.constraints.metrics, metric);
	add_list(&state);
	sr_ls_state_encode(&w, &state);
	sr_ls_state_clear(&state);

	sr_ls_state_decode(reader_of(&w), &state);
	assert_null(state.unread);
	sr_ls_state_encode(&again, &state);
	sr_ls_state_clear(&state);
	assert_bytes(&w, state_hex);
	assert_bytes(&again, state_hex);
}

static void a_list_is_read_whole_or_not_at_all(void **unused)
{
	/* A label, and a segment of type 99. */
	struct sr_writer w = bytes_of("04b5001e000000000000000000000001\n"
				      "04b60009010080000001000000\n"
				      "04b6000163");
	struct sr_ls_state state;

	sr_ls_state_decode(reader_of(&w), &state);
	assert_null(state.lists);
	assert_int_equal(darr_len(state.unread), 1);
	assert_int_equal(state.unread[0], 1205);
	sr_ls_state_clear(&state);
	sr_writer_free(&w);
}

/* Returns whether all of it was understood. */
static bool recode(struct sr_reader r, struct sr_writer *w)
{
	struct sr_ls_state state;
	bool understood;

	sr_ls_state_decode(r, &state);
	understood = !state.unread;
	sr_ls_state_encode(w, &state);
	sr_ls_state_clear(&state);
	return understood;
}

static void what_is_read_of_damaged_bytes_encodes_soundly(void **unused)
{
	struct sr_writer attribute = bytes_of(state_hex), nlri = bytes_of(nlri_hex);

	random_seed(9857);
	for (int i = 0; i < MUTATIONS; i++) {
		struct sr_writer first = {}, second = {};
		struct sr_ls_nlri decoded;
		size_t length;
		uint8_t *bytes = mutate(&attribute, &length);

		recode(sr_reader_of(bytes, length), &first);
		assert_true(recode(reader_of(&first), &second));
		assert_int_equal(first.length, second.length);
		free(bytes);

		first.length = 0;
		bytes = mutate(&nlri, &length);
		if (sr_ls_nlri_decode(sr_reader_of(bytes, length), &decoded)) {
			sr_ls_nlri_encode(&first, &decoded);
			assert_true(sr_ls_nlri_decode(reader_of(&first), &decoded));
			assert_false(decoded.has_more);
		}
		free(bytes);
		sr_writer_free(&first);
		sr_writer_free(&second);
	}
	sr_writer_free(&attribute);
	sr_writer_free(&nlri);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_nlri_has_the_layout_of_the_rfc),
		cmocka_unit_test(an_attribute_has_the_layout_of_the_rfc),
		cmocka_unit_test(a_list_is_read_whole_or_not_at_all),
		cmocka_unit_test(what_is_read_of_damaged_bytes_encodes_soundly),
	};

	return cmocka_run_group_tests_name("link state", tests, NULL, NULL);
}
