// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the single tests that pathd asks for.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_ping.h"
#include "bfdd/bfd_sr_test.h"

DEFINE_MTYPE_STATIC(BFDD, SR_PING, "SR Policy ping");

/* The next test is likely to follow, and then finds the sockets and zebra's answers there. */
#define LINGER_SECONDS 2

PREDECL_DLIST(pings);

struct ping {
	struct pings_item item;
	struct sr_probe probe;
	struct bfd_sr_tester tester;
	struct event *t_linger;
};

DECLARE_DLIST(pings, struct ping, item);

static struct pings_head pings = INIT_DLIST(pings);
static void (*report_result)(const struct sr_test_result *result);

static void ping_free(struct ping *ping)
{
	event_cancel(&ping->t_linger);
	bfd_sr_tester_close(&ping->tester);
	sr_probe_free(&ping->probe);
	pings_del(&pings, ping);
	XFREE(MTYPE_SR_PING, ping);
}

static void linger_event(struct event *event)
{
	ping_free(EVENT_ARG(event));
}

static void done(struct bfd_sr_tester *tester, enum sr_test_kind kind,
		 const struct sr_test_result *result)
{
	struct ping *ping = container_of(tester, struct ping, tester);

	event_add_timer(master, linger_event, ping, LINGER_SECONDS, &ping->t_linger);
	report_result(result);
}

void bfd_sr_ping(const struct sr_test *test)
{
	struct ping *ping = XCALLOC(MTYPE_SR_PING, sizeof(*ping));

	ping->probe = test->probe;
	ping->tester.done = done;
	ping->tester.errors = true;
	pings_add_tail(&pings, ping);
	bfd_sr_tester_open(&ping->tester, &ping->probe);
	bfd_sr_tester_run(&ping->tester, test);
}

void bfd_sr_pings_clear(void)
{
	while (pings_count(&pings))
		ping_free(pings_first(&pings));
}

void bfd_sr_pings_init(void (*report)(const struct sr_test_result *result))
{
	report_result = report;
}
