// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the records of tests and delay measurements.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_oam.h"

void sr_put_test(struct sr_writer *w, const struct sr_test *test)
{
	sr_put8(w, test->kind);
	sr_put16(w, test->size);
	sr_put8(w, test->hop_limit);
	sr_put8(w, test->labels);
	sr_put_probe(w, &test->probe);
}

void sr_get_test(struct sr_reader *r, struct sr_test *test)
{
	test->kind = sr_get_upto(r, SR_TEST_STAMP);
	test->size = sr_get16(r);
	test->hop_limit = sr_get8(r);
	test->labels = sr_get8(r);
	sr_get_probe(r, &test->probe);
	r->failed |= test->size > SR_TEST_SIZE_MAX || !test->probe.list ||
		     test->labels > test->probe.list->count;
}

void sr_put_test_result(struct sr_writer *w, const struct sr_test_result *result)
{
	sr_put32(w, result->id);
	sr_put8(w, result->outcome);
	sr_put8(w, result->hop_limit);
	sr_put32(w, result->round_trip_us);
	sr_put_address(w, &result->from);
	sr_put_address(w, &result->destination);
	sr_put_text(w, result->error);
}

void sr_get_test_result(struct sr_reader *r, struct sr_test_result *result)
{
	result->id = sr_get32(r);
	result->outcome = sr_get_upto(r, SR_OUTCOME_TOO_BIG);
	result->hop_limit = sr_get8(r);
	result->round_trip_us = sr_get32(r);
	sr_get_address(r, &result->from);
	sr_get_address(r, &result->destination);
	sr_get_text(r, result->error, sizeof(result->error));
}

void sr_put_delay_request(struct sr_writer *w, const struct sr_delay_request *request)
{
	sr_put32(w, request->bound_us);
	sr_put8(w, request->verdict);
	sr_put_probe(w, &request->probe);
}

void sr_get_delay_request(struct sr_reader *r, struct sr_delay_request *request)
{
	request->bound_us = sr_get32(r);
	request->verdict = sr_get_upto(r, SR_DELAY_EXCEEDED);
	sr_get_probe(r, &request->probe);
}

void sr_put_delay_figures(struct sr_writer *w, const struct sr_delay_figures *figures)
{
	sr_put32(w, figures->id);
	sr_put8(w, figures->stamp);
	sr_put8(w, figures->verdict);
	sr_put64(w, figures->sent);
	sr_put64(w, figures->received);
	sr_put8(w, figures->recent_sent);
	sr_put8(w, figures->recent_received);
	sr_put32(w, figures->minimum_us);
	sr_put32(w, figures->average_us);
	sr_put32(w, figures->maximum_us);
	sr_put32(w, figures->variation_us);
}

void sr_get_delay_figures(struct sr_reader *r, struct sr_delay_figures *figures)
{
	figures->id = sr_get32(r);
	figures->stamp = sr_get_upto(r, true);
	figures->verdict = sr_get_upto(r, SR_DELAY_EXCEEDED);
	figures->sent = sr_get64(r);
	figures->received = sr_get64(r);
	figures->recent_sent = sr_get8(r);
	figures->recent_received = sr_get_upto(r, figures->recent_sent);
	figures->minimum_us = sr_get32(r);
	figures->average_us = sr_get32(r);
	figures->maximum_us = sr_get32(r);
	figures->variation_us = sr_get32(r);
}
