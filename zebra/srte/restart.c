// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: how long a gracefully restarted zebra takes a missing route or label to be late.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/zebra_router.h"
#include "zebra/srte/backend.h"
#include "zebra/srte/restart.h"

DEFINE_HOOK(zsr_restart_passed, (enum zsr_awaited kind), (kind));

#define ROUTES_SECONDS 10

static bool passed[ZSR_AWAITED_KINDS];
static struct event *t_routes;

static void pass(enum zsr_awaited kind)
{
	if (passed[kind])
		return;

	passed[kind] = true;
	zsr_wake((struct zsr_topic){ ZSR_TOPIC_RESTART, kind });
	hook_call(zsr_restart_passed, kind);
}

static void routes_event(struct event *event)
{
	pass(ZSR_AWAITED_ROUTES);
}

uint32_t zsr_restart_seconds(enum zsr_awaited kind)
{
	uint32_t to_sweep;

	if (passed[kind] || !zrouter.t_rib_sweep || !zsr_status.stale)
		return 0;

	to_sweep = event_timer_remain_second(zrouter.t_rib_sweep) + 1;
	if (kind == ZSR_AWAITED_LABELS)
		return to_sweep;

	/* They run from the first question, as the clients take a while to come back. */
	event_add_timer(zrouter.master, routes_event, NULL, ROUTES_SECONDS, &t_routes);
	return MIN(event_timer_remain_second(t_routes) + 1, to_sweep);
}

bool zsr_restart_awaits(enum zsr_awaited kind, struct zsr_dependent *dependent)
{
	if (!zsr_restart_seconds(kind))
		return false;

	if (dependent)
		zsr_depend(dependent, (struct zsr_topic){ ZSR_TOPIC_RESTART, kind });
	return true;
}

void zsr_restart_end(void)
{
	event_cancel(&t_routes);
	pass(ZSR_AWAITED_ROUTES);
	pass(ZSR_AWAITED_LABELS);
}
