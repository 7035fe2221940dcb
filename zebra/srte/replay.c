// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells the back ends of all policies, binding SIDs and steered routes again.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/replay.h"
#include "zebra/srte/route.h"
#include "zebra/srte/walk.h"

#define SWEEP_POLL_MSEC 250

static struct {
	void (*done)(void);
	struct sr_policy_key next_policy;
	bool policies_done;
	struct zsr_walk routes;
	struct event *t_step;
} replay;

/* Returns false if it has stopped for the event loop's sake. */
static bool walk_policies(struct event *event)
{
	for (struct zsr_policy *policy = zsr_policy_seek(&replay.next_policy); policy;
	     policy = zsr_policy_next(policy)) {
		replay.next_policy = policy->accepted.key;
		zsr_backends_call(policy, &policy->accepted.key);
		SR_EACH (binding, policy->bindings, SR_POLICY_BSIDS_MAX)
			if (*binding)
				zsr_backends_call(group, &(*binding)->steering, false);
		if (event_should_yield(event))
			return false;
	}
	return true;
}

static void visit(struct route_node *rn, struct route_entry *re)
{
	if (re->sr && re->sr->written)
		zsr_route_tell(re->sr);
}

/* In a graceful restart, what was there before stays for as long as it does in the kernel. */
static void end(struct event *event)
{
	if (zrouter.rib_sweep_time)
		replay.done();
	else
		event_add_timer_msec(zrouter.master, end, NULL, SWEEP_POLL_MSEC, &replay.t_step);
}

static void step(struct event *event)
{
	replay.policies_done = replay.policies_done || walk_policies(event);
	if (replay.policies_done && zsr_walk(&replay.routes, event, visit))
		end(event);
	else
		event_add_timer_msec(zrouter.master, step, NULL, 0, &replay.t_step);
}

void zsr_replay(void (*done)(void))
{
	event_cancel(&replay.t_step);
	memset(&replay, 0, sizeof(replay));
	replay.done = done;
	if (done)
		event_add_event(zrouter.master, step, NULL, 0, &replay.t_step);
}
