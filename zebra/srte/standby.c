// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: keeps the backups of a steering group's policies ready in the back end.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * They are applied as a second group, which has no routes. The back end shares equal objects, so
 * the change-over finds its nexthops there, and a refusal shows before the failure.
 */

#include <zebra.h>

#include "zebra/zebra_router.h"
#include "zebra/srte/inputs.h"
#include "zebra/srte/protection.h"
#include "zebra/srte/standby.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_STANDBY, "SR Policy standby group");

/* It keeps out of the way of a change-over. */
#define DELAY_MSEC 100
#define RETRY_MSEC 2000
/* With the back end at a time: a change-over waits behind them. */
#define WINDOW 16

PREDECL_DLIST(standbys);

struct zsr_standby {
	struct standbys_item item;
	struct standbys_head *queue;
	/* NULL once its group has gone, while the back end has yet to answer. */
	const struct zsr_steering *steering;
	struct zsr_dependent dependent;
	struct zsr_change change;
	bool is_own, applying, outdated, ready;
	char *error;
};

DECLARE_DLIST(standbys, struct zsr_standby, item);

static struct standbys_head due = INIT_DLIST(due), retries = INIT_DLIST(retries);
static struct event *t_work, *t_retry;
static size_t in_flight, count;

static void work(struct event *event);

static void enqueue(struct zsr_standby *standby, struct standbys_head *queue)
{
	if (standby->queue)
		standbys_del(standby->queue, standby);
	standby->queue = queue;
	if (queue)
		standbys_add_tail(queue, standby);
}

void zsr_standby_lost(struct zsr_standby *standby)
{
	if (!standby)
		return;

	standby->ready = false;
	standby->outdated = true;
	if (standby->applying || standby->queue == &due)
		return;
	enqueue(standby, &due);
	event_add_timer_msec(zrouter.master, work, NULL, DELAY_MSEC, &t_work);
}

static void wake(struct zsr_dependent *dependent)
{
	zsr_standby_lost(container_of(dependent, struct zsr_standby, dependent));
}

static void retry(struct event *event)
{
	while (standbys_count(&retries))
		zsr_standby_lost(standbys_first(&retries));
}

static void set_error(struct zsr_standby *standby, const char *error)
{
	const struct zsr_color *color = standby->steering->key.colors;

	if (error && !standby->error)
		zsr_warn("cannot hold a backup ready for color %u towards %pIA: %s", color->color,
			 &color->endpoint, error);
	XFREE(MTYPE_SR_STANDBY, standby->error);
	if (error)
		standby->error = XSTRDUP(MTYPE_SR_STANDBY, error);
	if (standby->is_own)
		zsr_protection_refused(standby->steering->policies, error);
}

static void applied(struct zsr_change *change)
{
	struct zsr_standby *standby = container_of(change, struct zsr_standby, change);

	darr_free(change->forwarding.members);
	standby->applying = false;
	if (in_flight-- == WINDOW && standbys_count(&due))
		event_add_timer_msec(zrouter.master, work, NULL, 0, &t_work);

	if (!standby->steering) {
		XFREE(MTYPE_SR_STANDBY, standby);
	} else if (standby->outdated) {
		zsr_standby_lost(standby);
	} else {
		set_error(standby, change->error.text[0] ? change->error.text : NULL);
		standby->ready = !standby->error && !change->partly;
		if (standby->ready)
			return;
		enqueue(standby, &retries);
		event_add_timer_msec(zrouter.master, retry, NULL, RETRY_MSEC, &t_retry);
	}
}

static const struct sr_policy_message *standby_of(const struct sr_policy_key *key)
{
	return key ? zsr_protection_standby(zsr_policy_find(key)) : NULL;
}

static void update(struct zsr_standby *standby)
{
	struct zsr_reader reader = zsr_reader(&standby->dependent, NULL);
	const struct sr_policy_message *policies[ZSR_NEXTHOPS_MAX] = {};
	const struct zsr_key *key = &standby->steering->key;
	struct zsr_change *change = &standby->change;
	bool ok;

	zsr_choose(key, &reader.inputs, policies);
	SR_EACH (policy, &policies[0], darr_len(key->nexthops))
		if (*policy && standby_of(&(*policy)->key))
			*policy = standby_of(&(*policy)->key);

	*change = (struct zsr_change){ .id = standby->steering->id + ZSR_STANDBY_OFFSET,
				       .done = applied };
	ok = zsr_resolve(key, &reader.inputs, policies, &change->forwarding, &change->error);
	zsr_reader_done(&standby->dependent);
	/* The binding SID itself stays with its own group. */
	change->forwarding.binding = (struct sr_sid){};

	standby->outdated = false;
	standby->applying = true;
	in_flight++;
	if (ok)
		zsr_backends_call(apply, change);
	else
		applied(change);
}

static void work(struct event *event)
{
	while (standbys_count(&due) && in_flight < WINDOW) {
		struct zsr_standby *standby = standbys_first(&due);

		enqueue(standby, NULL);
		update(standby);
		if (event_should_yield(event)) {
			event_add_timer_msec(zrouter.master, work, NULL, 0, &t_work);
			return;
		}
	}
}

void zsr_standby_free(struct zsr_standby **holder)
{
	struct zsr_standby *standby = *holder;

	*holder = NULL;
	if (!standby)
		return;

	if (standby->change.id)
		zsr_backends_call(remove, standby->change.id, 0);
	zsr_reader_close(&standby->dependent);
	enqueue(standby, NULL);
	standby->steering = NULL;
	XFREE(MTYPE_SR_STANDBY, standby->error);
	if (!standby->applying)
		XFREE(MTYPE_SR_STANDBY, standby);
	if (--count)
		return;
	event_cancel(&t_work);
	event_cancel(&t_retry);
}

/* A binding label's entry in the label table has its nexthops within it. */
static bool is_wanted(const struct zsr_steering *steering)
{
	if (!zsr_protection_count() || steering->key.family == AF_MPLS)
		return false;

	for (size_t i = 0; i < darr_len(steering->key.nexthops); i++)
		if (standby_of(zsr_steering_policy(steering, i)))
			return true;
	return false;
}

void zsr_standby_follow(struct zsr_standby **holder, const struct zsr_steering *steering,
			bool is_own)
{
	if (!is_wanted(steering)) {
		zsr_standby_free(holder);
		return;
	}

	if (!*holder) {
		*holder = XCALLOC(MTYPE_SR_STANDBY, sizeof(**holder));
		(*holder)->steering = steering;
		(*holder)->dependent.wake = wake;
		count++;
	}
	(*holder)->is_own = is_own;
	zsr_standby_lost(*holder);
}

bool zsr_standby_is_ready(const struct zsr_standby *standby)
{
	return standby && standby->ready;
}

const char *zsr_standby_error(const struct zsr_standby *standby)
{
	return standby ? standby->error : NULL;
}
