// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: bfdd's channel to pathd, which asks for sessions and tests, and gets their results.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bfdd/bfd_sr.h"
#include "bfdd/bfd_sr_delay.h"
#include "bfdd/bfd_sr_ping.h"
#include "bfdd/bfd_sr_session.h"
#include "bfdd/bfd_sr_stamp_reflector.h"
#include "bfdd/bfd_sr_watch.h"
#include "bfdd/bfd_sr_zebra.h"

static struct sr_channel pathd;

static void report(uint32_t id, bool up)
{
	bfd_sr_watch_report(id, up);
	sr_channel_send32(&pathd, up ? SR_RECORD_PROBE_UP : SR_RECORD_PROBE_DOWN, id);
}

static void report_result(const struct sr_test_result *result)
{
	sr_put_test_result(sr_channel_begin(&pathd, SR_RECORD_TEST_RESULT), result);
	sr_channel_end(&pathd);
}

/* Figures come again, so those that find pathd behind can be left out; a verdict does too. */
static void report_figures(const struct sr_delay_figures *figures)
{
	if (!sr_channel_has_room(&pathd))
		return;
	sr_put_delay_figures(sr_channel_begin(&pathd, SR_RECORD_DELAY_FIGURES), figures);
	sr_channel_end(&pathd);
}

/* Frees a probe that is malformed, or in a record that is. */
static bool is_sound(const struct sr_reader *r, struct sr_probe *probe)
{
	if (r->failed)
		sr_probe_free(probe);
	return !r->failed;
}

static void receive_number(enum sr_record type, struct sr_reader *r)
{
	uint32_t number = sr_get32(r);

	if (r->failed)
		return;
	if (type == SR_RECORD_PROBE_DELETE)
		bfd_sr_watch_own(number, false);
	else if (type == SR_RECORD_DELAY_DELETE)
		bfd_sr_delay_delete(number);
	else if (type == SR_RECORD_STAMP_REFLECTOR)
		bfd_sr_stamp_reflector_enable(number);
	else
		r->failed = true;
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	struct sr_delay_request request;
	struct sr_probe probe;
	struct sr_test test;

	if (type == SR_RECORD_PROBE_SET) {
		sr_get_probe(r, &probe);
		if (!is_sound(r, &probe))
			return;
		bfd_sr_watch_own(probe.id, true);
		bfd_sr_session_add(&probe);
	} else if (type == SR_RECORD_TEST) {
		sr_get_test(r, &test);
		if (is_sound(r, &test.probe))
			bfd_sr_ping(&test);
	} else if (type == SR_RECORD_DELAY_SET) {
		sr_get_delay_request(r, &request);
		if (is_sound(r, &request.probe))
			bfd_sr_delay_add(&request);
	} else if (type != SR_RECORD_SYNC_DONE) {
		receive_number(type, r);
	}
}

static void clear(void)
{
	bfd_sr_watch_disown_all();
	bfd_sr_pings_clear();
	bfd_sr_delays_clear();
	bfd_sr_stamp_reflector_enable(false);
}

void bfd_sr_init(struct zclient *zclient)
{
	bfd_sr_sessions_init(report);
	bfd_sr_pings_init(report_result);
	bfd_sr_delays_init(report_figures);
	bfd_sr_watch_init();
	bfd_sr_zebra_init(zclient);
	pathd.remote = SR_DAEMON_PATHD;
	pathd.receive = receive;
	pathd.changed = clear;
	sr_client_open(zclient, &pathd);
}

void bfd_sr_finish(void)
{
	clear();
	bfd_sr_sessions_clear();
	bfd_sr_watch_finish();
	sr_client_close();
}
