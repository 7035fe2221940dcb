// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sessions that measure a segment list's delay and loss.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Nothing says whether the endpoint has a reflector. So a session starts with echoes, and now and
 * then sends a STAMP packet too. Once that is answered it keeps to STAMP, until only echoes return.
 */

#include <zebra.h>

#include "lib/network.h"
#include "lib/sr_policy_show.h"

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_delay.h"
#include "bfdd/bfd_sr_samples.h"
#include "bfdd/bfd_sr_test.h"
#include "bfdd/bfd_sr_time.h"

DEFINE_MTYPE_STATIC(BFDD, SR_DELAY, "SR Policy delay session");

/* All sessions together. With more of them, each one's interval grows. */
#define PROBES_PER_SECOND 1000
/* A probe is lost after that long, or after twice the bound. */
#define TIMEOUT_MSEC 3000
/* Between the first probes, for whose verdict pathd waits. */
#define START_MSEC 100
/* The search for a reflector slows down: each try costs one of the endpoint's few ICMP errors. */
#define SEARCH_FIRST_MSEC 500
#define SEARCH_LAST_MSEC  10000
/* So many STAMP packets in a row are lost before echoes take over. */
#define STAMP_LOSSES   3
#define REPORT_SECONDS 1

PREDECL_RBTREE_UNIQ(delays);

struct delay {
	struct delays_item item;
	struct sr_probe probe;
	struct bfd_sr_tester tester;
	struct bfd_sr_samples samples;

	/* The probes sent so far, up to a few; and the latest ones that were lost in a row. */
	unsigned int started, losses;
	int64_t search_msec, next_search;
	/* Why probes cannot be sent has been logged. */
	bool complained;
	struct event *t_probe, *t_report;
};

static int delay_cmp(const struct delay *a, const struct delay *b)
{
	return numcmp(a->probe.id, b->probe.id);
}

DECLARE_RBTREE_UNIQ(delays, struct delay, item, delay_cmp);

static struct delays_head delays;
static void (*report_figures)(const struct sr_delay_figures *figures);

static void run(struct delay *delay, bool stamp)
{
	struct sr_test test = { .kind = stamp ? SR_TEST_STAMP : SR_TEST_ECHO };

	test.probe.settings.interval_ms = MAX(TIMEOUT_MSEC, delay->samples.bound_us / 1000 * 2);
	bfd_sr_tester_run(&delay->tester, &test);
}

/* A reflector would answer by plain routing, and leave a reverse list unmeasured. */
static bool search_is_due(struct delay *delay)
{
	int64_t now = bfd_sr_now();

	if (delay->probe.reverse || ipaddr_is_zero(&delay->probe.endpoint) ||
	    now < delay->next_search)
		return false;
	delay->next_search = now + delay->search_msec * BFD_SR_MSEC;
	delay->search_msec = MIN(2 * delay->search_msec, SEARCH_LAST_MSEC);
	return true;
}

static void probe_event(struct event *event)
{
	struct delay *delay = EVENT_ARG(event);
	long interval = delay->probe.settings.interval_ms;
	bool stamp = delay->samples.figures.stamp;

	run(delay, stamp);
	if (stamp ? delay->losses >= STAMP_LOSSES : search_is_due(delay))
		run(delay, !stamp);

	if (delay->started < BFD_SR_SLOW_SAMPLES) {
		delay->started++;
		interval = MIN(interval, START_MSEC);
	}
	interval = MAX(interval, (long)delays_count(&delays) * 1000 / PROBES_PER_SECOND);
	/* Up to a tenth more, so that sessions do not keep step. */
	interval += frr_weak_random() % (interval / 10 + 1);
	event_add_timer_msec(master, probe_event, delay, interval, &delay->t_probe);
}

static void report_event(struct event *event)
{
	struct delay *delay = EVENT_ARG(event);

	report_figures(&delay->samples.figures);
}

static void change_method(struct delay *delay, bool stamp)
{
	delay->samples.figures.stamp = stamp;
	bfd_sr_samples_clear(&delay->samples);
	delay->search_msec = SEARCH_FIRST_MSEC;
}

static void done(struct bfd_sr_tester *tester, enum sr_test_kind kind,
		 const struct sr_test_result *result)
{
	struct delay *delay = container_of(tester, struct delay, tester);
	struct sr_delay_figures *figures = &delay->samples.figures;
	bool stamp = kind == SR_TEST_STAMP, returned = result->outcome == SR_OUTCOME_RETURNED;
	enum sr_delay_verdict before = figures->verdict;

	if (stamp != figures->stamp && returned && (stamp || delay->losses >= STAMP_LOSSES))
		change_method(delay, stamp);
	if (stamp != figures->stamp)
		return;

	if (result->outcome == SR_OUTCOME_UNSENT && !delay->complained)
		zlog_info("SR Policy segment list %pSRT cannot be measured: %s", delay->probe.list,
			  result->error);
	delay->complained = result->outcome == SR_OUTCOME_UNSENT ||
			    (delay->complained && !returned);
	delay->losses = returned ? 0 : MIN(delay->losses + 1, STAMP_LOSSES);
	bfd_sr_samples_add(&delay->samples, returned ? result->round_trip_us : 0, bfd_sr_now());

	if (figures->verdict != before || figures->sent == 1)
		report_figures(figures);
	else
		event_add_timer(master, report_event, delay, REPORT_SECONDS, &delay->t_report);
}

void bfd_sr_delay_add(const struct sr_delay_request *request)
{
	struct delay *delay = XCALLOC(MTYPE_SR_DELAY, sizeof(*delay));

	bfd_sr_delay_delete(request->probe.id);
	delay->probe = request->probe;
	delay->samples.bound_us = request->bound_us;
	delay->samples.figures.id = request->probe.id;
	delay->samples.figures.verdict = request->verdict;
	delay->search_msec = SEARCH_FIRST_MSEC;
	delay->tester.done = done;
	delay->tester.session = request->probe.id % UINT16_MAX + 1;
	delays_add(&delays, delay);
	bfd_sr_tester_open(&delay->tester, &delay->probe);
	event_add_event(master, probe_event, delay, 0, &delay->t_probe);
}

void bfd_sr_delay_delete(uint32_t id)
{
	struct delay wanted = { .probe.id = id };
	struct delay *delay = delays_find(&delays, &wanted);

	if (!delay)
		return;
	event_cancel(&delay->t_probe);
	event_cancel(&delay->t_report);
	delays_del(&delays, delay);
	bfd_sr_tester_close(&delay->tester);
	sr_probe_free(&delay->probe);
	XFREE(MTYPE_SR_DELAY, delay);
}

void bfd_sr_delays_clear(void)
{
	while (delays_count(&delays))
		bfd_sr_delay_delete(delays_first(&delays)->probe.id);
}

void bfd_sr_delays_init(void (*report)(const struct sr_delay_figures *figures))
{
	report_figures = report;
}
