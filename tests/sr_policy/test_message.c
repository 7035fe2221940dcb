// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: unit tests of the records that the daemons send each other.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_message.h"
#include "lib/sr_policy_probe.h"
#include "lib/sr_policy_settings.h"
#include "tests/sr_policy/properties.h"
#include "tests/sr_policy/test_lib.h"

static struct sr_policy_key some_key(void)
{
	return (struct sr_policy_key){ 0x80000001U, address_of("2001:db8::1") };
}

static void put_policy(struct sr_writer *w, uint8_t list_classes, uint8_t sids)
{
	struct sr_policy_message message = {
		.key = some_key(),
		.sequence = 7,
		.name = "gold",
		.binding_sid_count = 1,
		.binding_sids = { sr_sid_of_label(1000) },
	};
	struct sr_stack *stack = sr_stack_new(SR_PLANE_SRV6, sids);

	for (uint8_t i = 0; i < sids; i++)
		stack->sids[i].address.s6_addr[15] = i;
	sr_forwarding_add(&message.forwarding,
			  (struct sr_hop){ stack, SR_SHARE_WHOLE, list_classes, SR_ACTION_LIST });
	sr_forwarding_add(&message.forwarding,
			  (struct sr_hop){ NULL, SR_SHARE_WHOLE, 0xf0, SR_ACTION_IGP });
	sr_put_policy_message(w, &message);
	sr_forwarding_clear(&message.forwarding);
	sr_stack_unref(&stack);
}

static void put_settings(struct sr_writer *w, const char *interface)
{
	struct sr_settings settings;
	struct sr_class_rule *rule;

	sr_settings_default(&settings);
	rule = darr_appendz(settings.rules);
	strlcpy(rule->interface, interface, sizeof(rule->interface));
	rule->destination_ports = (struct sr_port_range){ 5060, 5061 };
	rule->forwarding_class = 5;
	sr_put_settings(w, &settings);
	sr_settings_free(&settings);
}

static void put_probe(struct sr_writer *w)
{
	struct sr_probe probe = { .settings = { SR_PROBE_SBFD, 300, 3, 4711 },
				  .endpoint = some_key().endpoint,
				  .list = sr_stack_new(SR_PLANE_SRV6, 2) };

	sr_put_probe(w, &probe);
	sr_probe_free(&probe);
}

static void put_sample(struct sr_writer *w, enum record_kind kind)
{
	const struct sr_policy_key key = some_key();
	const struct sr_steering steering = {
		.colors = { 1, { { key.endpoint, key.endpoint, 5, SR_MATCH_ANY_ENDPOINT } } },
		.nexthop_count = 1,
		.nexthops = { { key.endpoint, key, sr_sid_of_label(99) } },
	};

	if (kind == RECORD_PATH)
		sr_put_path_message(w,
				    &(struct sr_path_message){ .nlri = { 1, key },
							       .codes = sr_default_code_points });
	else if (kind == RECORD_POLICY)
		put_policy(w, 0x0f, SR_STACK_MAX);
	else if (kind == RECORD_RESULT)
		sr_put_result(w, &(struct sr_result){ key, 9, "Invalid argument" });
	else if (kind == RECORD_BSID)
		sr_put_bsid_message(w,
				    &(struct sr_bsid_message){ key, sr_sid_of_label(1000),
							       .reason = SR_REASON_BSID_IN_USE });
	else if (kind == RECORD_STEERING)
		sr_put_steering(w, &steering);
	else if (kind == RECORD_STEERING_QUESTION)
		sr_put_steering_question(w,
					 &(struct sr_steering_question){ 7, "blue", key.endpoint });
	else if (kind == RECORD_PROBE)
		put_probe(w);
	else if (kind == RECORD_LABEL_WAY)
		sr_put_label_way(w, &(struct sr_label_way){ 16001, 2, key.endpoint, .count = 2 });
	else if (kind == RECORD_ROUTE_COLORS)
		sr_put_colors(w, steering.colors.entries, steering.colors.count);
	else
		put_settings(w, "eth0.100");
}

/* Frees the record. */
static bool accepted(enum record_kind kind, struct sr_writer *record)
{
	struct sr_writer copy = {};
	bool sound = recode_record(kind, sr_reader_of(record->data, record->length), &copy);

	if (sound) {
		assert_int_equal(copy.length, record->length);
		assert_memory_equal(copy.data, record->data, copy.length);
	}
	sr_writer_free(&copy);
	sr_writer_free(record);
	return sound;
}

static void records_survive_and_cut_ones_are_refused(void **state)
{
	for (int kind = 0; kind < RECORD_KINDS; kind++) {
		struct sr_writer w = {};

		put_sample(&w, kind);
		for (size_t length = 0; length < w.length; length++)
			assert_false(recode_record(kind, sr_reader_of(w.data, length), NULL));
		assert_true(accepted(kind, &w));
	}
}

static void mutated_records_are_refused_or_stable(void **state)
{
	random_seed(1);
	for (int kind = 0; kind < RECORD_KINDS; kind++) {
		unsigned int outcomes[2] = {};
		struct sr_writer w = {};

		sr_put8(&w, kind);
		put_sample(&w, kind);
		for (int i = 0; i < 5000; i++) {
			size_t length;
			uint8_t *mutant = mutate(&w, &length);

			outcomes[check_record(mutant, length)]++;
			free(mutant);
		}
		assert_true(outcomes[false] && outcomes[true]);
		sr_writer_free(&w);
	}
}

static void forwarding_must_be_whole_and_within_bounds(void **state)
{
	struct sr_writer w = {};

	put_policy(&w, 0x07, 1);
	assert_false(accepted(RECORD_POLICY, &w));
	put_policy(&w, 0x0f, 0);
	assert_false(accepted(RECORD_POLICY, &w));
	put_policy(&w, 0x0f, SR_STACK_MAX + 1);
	assert_false(accepted(RECORD_POLICY, &w));
}

static void an_interface_name_cannot_carry_firewall_syntax(void **state)
{
	static const char *const names[] = { "a\" drop", "a;b", "a\nb", "eth*" };

	SR_EACH (name, names, array_size(names)) {
		struct sr_writer w = {};

		put_settings(&w, *name);
		assert_false(accepted(RECORD_SETTINGS, &w));
	}
}

int test_message(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(records_survive_and_cut_ones_are_refused),
		cmocka_unit_test(mutated_records_are_refused_or_stable),
		cmocka_unit_test(forwarding_must_be_whole_and_within_bounds),
		cmocka_unit_test(an_interface_name_cannot_carry_firewall_syntax),
	};

	return cmocka_run_group_tests_name("message", tests, NULL, NULL);
}
