// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: bfdd's verdicts on the probes of protected policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Without bfdd each keeps its last one, as it does in pathd.
 */

#include <zebra.h>

#include "lib/typesafe.h"

#include "zebra/rib.h"
#include "zebra/zebra_router.h"
#include "zebra/srte/verdict.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_VERDICT, "SR Policy probe verdict");

DEFINE_HOOK(zsr_verdict_wanted, (uint32_t probe, bool wanted), (probe, wanted));

PREDECL_RBTREE_UNIQ(verdicts);

struct verdict {
	struct verdicts_item item;
	uint32_t probe, holders, revert_delay_ms;
	bool down;
	struct event *t_revert;
};

static int verdict_cmp(const struct verdict *a, const struct verdict *b)
{
	return numcmp(a->probe, b->probe);
}

DECLARE_RBTREE_UNIQ(verdicts, struct verdict, item, verdict_cmp);

static struct verdicts_head all;

static struct verdict *find(uint32_t probe)
{
	return verdicts_find(&all, &(struct verdict){ .probe = probe });
}

void zsr_verdict_hold(uint32_t probe, uint32_t revert_delay_ms)
{
	struct verdict *verdict = find(probe);

	if (!verdict) {
		verdict = XCALLOC(MTYPE_SR_VERDICT, sizeof(*verdict));
		verdict->probe = probe;
		verdict->revert_delay_ms = revert_delay_ms;
		verdicts_add(&all, verdict);
		hook_call(zsr_verdict_wanted, probe, true);
	}
	verdict->holders++;
}

void zsr_verdict_release(uint32_t probe)
{
	struct verdict *verdict = find(probe);

	if (--verdict->holders)
		return;

	hook_call(zsr_verdict_wanted, probe, false);
	event_cancel(&verdict->t_revert);
	verdicts_del(&all, verdict);
	XFREE(MTYPE_SR_VERDICT, verdict);
}

bool zsr_verdict_is_down(uint32_t probe, struct zsr_dependent *dependent)
{
	const struct verdict *verdict = find(probe);

	zsr_depend(dependent, (struct zsr_topic){ ZSR_TOPIC_PROBE, probe });
	return verdict && verdict->down;
}

static void set_down(struct verdict *verdict, bool down)
{
	event_cancel(&verdict->t_revert);
	if (verdict->down != down)
		zsr_wake((struct zsr_topic){ ZSR_TOPIC_PROBE, verdict->probe });
	verdict->down = down;
}

static void revert(struct event *event)
{
	set_down(EVENT_ARG(event), false);
}

void zsr_verdict_set(uint32_t probe, bool up)
{
	struct verdict *verdict = find(probe);

	if (verdict && up && verdict->down && verdict->revert_delay_ms)
		event_add_timer_msec(zrouter.master, revert, verdict, verdict->revert_delay_ms,
				     &verdict->t_revert);
	else if (verdict)
		set_down(verdict, !up);
}

void zsr_verdicts_replay(void)
{
	struct verdict *verdict;

	frr_each (verdicts, &all, verdict)
		hook_call(zsr_verdict_wanted, verdict->probe, true);
}
