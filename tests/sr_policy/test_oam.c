// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the packets of tests, and delay figures with their verdicts.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bfdd/bfd_sr_answer.h"
#include "bfdd/bfd_sr_packet.h"
#include "bfdd/bfd_sr_samples.h"
#include "bfdd/bfd_sr_stamp.h"
#include "bfdd/bfd_sr_time.h"
#include "tests/sr_policy/properties.h"
#include "tests/sr_policy/support.h"

#define BOUND 1000
#define TOKEN UINT64_C(0x0102030405060708)

static int64_t now;

static enum sr_delay_verdict add(struct bfd_sr_samples *samples, uint32_t round_trip_us, int count,
				 int64_t interval)
{
	while (count--)
		bfd_sr_samples_add(samples, round_trip_us, now += interval);
	return samples->figures.verdict;
}

static void figures_are_of_the_latest_probes(void **state)
{
	struct bfd_sr_samples samples = {};

	add(&samples, 9000, 30, 1);
	for (int i = 0; i < BFD_SR_WINDOW / 4; i++) {
		add(&samples, 100, 1, 1);
		add(&samples, 0, 2, 1);
		add(&samples, 300, 1, 1);
	}
	assert_int_equal(samples.figures.sent, 50);
	assert_int_equal(samples.figures.received, 40);
	assert_int_equal(samples.figures.recent_sent, 20);
	assert_int_equal(samples.figures.recent_received, 10);
	assert_int_equal(samples.figures.minimum_us, 100);
	assert_int_equal(samples.figures.average_us, 200);
	assert_int_equal(samples.figures.maximum_us, 300);
	assert_int_equal(samples.figures.variation_us, 200);
	assert_int_equal(samples.figures.verdict, SR_DELAY_UNKNOWN);
}

static void spikes_and_losses_do_not_exceed_a_bound(void **state)
{
	struct bfd_sr_samples samples = { .bound_us = BOUND };

	assert_int_equal(add(&samples, 0, 50, 1), SR_DELAY_UNKNOWN);
	for (int i = 0; i < 50; i++) {
		assert_int_equal(add(&samples, BOUND, 1, 1), SR_DELAY_WITHIN);
		assert_int_equal(add(&samples, UINT32_MAX, 2, 1), SR_DELAY_WITHIN);
		assert_int_equal(add(&samples, 0, 5, 1), SR_DELAY_WITHIN);
	}
	assert_int_equal(add(&samples, BOUND + 1, 1, 1), SR_DELAY_EXCEEDED);
}

static void a_list_returns_only_when_it_has_long_been_well_within_its_bound(void **state)
{
	struct bfd_sr_samples samples = { .bound_us = BOUND };

	assert_int_equal(add(&samples, BOUND + 1, 3, 1), SR_DELAY_EXCEEDED);
	assert_int_equal(add(&samples, 901, 100, BFD_SR_SECOND), SR_DELAY_EXCEEDED);
	assert_int_equal(add(&samples, 900, 9, BFD_SR_SECOND), SR_DELAY_EXCEEDED);
	assert_int_equal(add(&samples, 901, 1, BFD_SR_SECOND), SR_DELAY_EXCEEDED);
	assert_int_equal(add(&samples, 900, 500, 10 * BFD_SR_MSEC), SR_DELAY_EXCEEDED);
	assert_int_equal(add(&samples, 900, 1, 10 * BFD_SR_MSEC), SR_DELAY_WITHIN);
}

static void a_delay_that_wanders_around_the_bound_changes_the_verdict_once(void **state)
{
	struct bfd_sr_samples samples = { .bound_us = BOUND };
	enum sr_delay_verdict verdict = add(&samples, 1, 1, 1);
	int changes = 0;

	random_seed(1);
	for (int i = 0; i < 10000; i++) {
		changes += verdict != add(&samples, 910 + random_below(180), 1, BFD_SR_SECOND);
		verdict = samples.figures.verdict;
	}
	assert_int_equal(changes, 1);
}

static void a_rate_allows_a_burst_and_then_its_pace(void **state)
{
	struct bfd_sr_rate rate = {};
	int allowed = 0;

	for (int64_t time = 0; time < 10 * BFD_SR_SECOND; time += 100)
		allowed += bfd_sr_rate_allows(&rate, 1000, BFD_SR_SECOND + time);
	assert_int_equal(allowed, 10250);
}

static int64_t residence(const char *sent, const char *error, const char *received)
{
	struct bfd_sr_reflection reflection;
	struct sr_writer w = {};

	put_hex(&w, "00000001");
	put_hex(&w, sent);
	put_hex(&w, error);
	put_hex(&w, "0000");
	put_hex(&w, received);
	put_hex(&w, "00000007010203040506070800010000ff");
	assert_true(bfd_sr_stamp_read(&reflection, sr_reader_of(w.data, w.length)));
	assert_int_equal(reflection.sequence, 7);
	assert_int_equal(reflection.time, TOKEN);
	sr_writer_free(&w);
	return reflection.residence;
}

static void the_time_in_a_reflector_is_read_in_either_format_and_across_an_era(void **state)
{
	assert_int_equal(residence("0000000040000000", "0001", "ffffffffc0000000"), 500000000);
	assert_int_equal(residence("0000000600000005", "4001", "000000053b9ac9ff"), 6);
	assert_int_equal(bfd_sr_stamp_time(1500000000), UINT64_C(0x83aa7e8180000000));
}

/* A Time Exceeded that quotes each shape of a test, and any damage to it. */
static void an_error_gives_back_the_token_of_a_packet_of_the_wanted_size(void **state)
{
	struct sr_probe probe = { .endpoint = address_of("2001:db8::1"),
				  .list = sr_stack_new(SR_PLANE_SRV6, 2) };
	struct bfd_sr_sender sender = { .probe = &probe,
					.payload = BFD_SR_PAYLOAD_TEST,
					.ipv4 = address_of("192.0.2.100"),
					.ipv6 = address_of("2001:db8:ff::1"),
					.secret = TOKEN,
					.size = 200,
					.hop_limit = 3 };

	probe.list->sids[0].address = address_of("2001:db8:100::1").ipaddr_v6;
	probe.list->sids[1].address = address_of("2001:db8:200::1").ipaddr_v6;
	random_seed(1);
	for (enum bfd_sr_shape shape = 0; shape < BFD_SR_SHAPES; shape++) {
		struct bfd_sr_answer answer;
		struct sr_writer w = {};

		put_hex(&w, "0300000000000000");
		assert_true(bfd_sr_packet_build(&w, &sender, shape));
		assert_int_equal(w.length, 8 + 40 + 8 + 2 * 16 + 200);
		assert_int_equal(w.data[8 + 7], 3);
		assert_true(bfd_sr_answer_read(&answer, BFD_SR_CARRIER_ICMPV6, 0,
					       sr_reader_of(w.data, w.length)));
		assert_int_equal(answer.outcome, SR_OUTCOME_EXPIRED);
		assert_int_equal(answer.token, TOKEN);
		assert_int_equal(answer.headers, shape == BFD_SR_SHAPE_DIRECT ? 1 : 2);
		assert_memory_equal(&answer.destination.ipaddr_v6, &probe.list->sids[0], 16);

		for (int i = 0; i < 5000; i++) {
			size_t length;
			uint8_t *damaged = mutate(&w, &length);

			check_oam(damaged, length);
			free(damaged);
		}
		sr_writer_free(&w);
	}
	sr_probe_free(&probe);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(figures_are_of_the_latest_probes),
		cmocka_unit_test(spikes_and_losses_do_not_exceed_a_bound),
		cmocka_unit_test(a_list_returns_only_when_it_has_long_been_well_within_its_bound),
		cmocka_unit_test(a_delay_that_wanders_around_the_bound_changes_the_verdict_once),
		cmocka_unit_test(a_rate_allows_a_burst_and_then_its_pace),
		cmocka_unit_test(
			the_time_in_a_reflector_is_read_in_either_format_and_across_an_era),
		cmocka_unit_test(an_error_gives_back_the_token_of_a_packet_of_the_wanted_size),
	};

	return cmocka_run_group_tests_name("oam", tests, NULL, NULL);
}
