// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the delay and loss of segment lists.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * As with liveness, losing bfdd takes no path down: each list keeps its last verdict, and one
 * that has none is valid.
 */

#include <zebra.h>

#include "lib/sr_policy_show.h"

#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_delay.h"

#define COLLECT_SECONDS 1
/* For a bound on a list whose delay would not be measured otherwise. */
#define DEFAULT_INTERVAL_MSEC 1000
#define PATIENCE_SECONDS      3

static int delay_cmp(const struct path_delay *a, const struct path_delay *b)
{
	int order = sr_stack_cmp(a->probe.list, b->probe.list);

	if (!order)
		order = sr_stack_cmp(a->probe.reverse, b->probe.reverse);
	if (!order)
		order = ipaddr_cmp(&a->probe.endpoint, &b->probe.endpoint);
	if (!order)
		order = numcmp(a->probe.settings.interval_ms, b->probe.settings.interval_ms);
	return order ? order : numcmp(a->bound_us, b->bound_us);
}

static int id_cmp(const struct path_delay *a, const struct path_delay *b)
{
	return numcmp(a->probe.id, b->probe.id);
}

DECLARE_RBTREE_UNIQ(path_delays, struct path_delay, item, delay_cmp);
DECLARE_RBTREE_UNIQ(path_delay_ids, struct path_delay, id_item, id_cmp);

static struct path_delays_head delays;
static struct path_delay_ids_head ids;
static uint32_t last_id;
static struct event *t_collect;

static void overdue_event(struct event *event)
{
	struct path_delay *delay = EVENT_ARG(event);

	path_store_touch_users(&delay->users);
}

static void request(const struct path_delay *delay)
{
	const struct sr_delay_request request = { delay->bound_us, delay->figures.verdict,
						  delay->probe };

	sr_put_delay_request(sr_channel_begin(&path_bfdd_channel, SR_RECORD_DELAY_SET), &request);
	sr_channel_end(&path_bfdd_channel);
}

struct path_delay *path_delay_session(const struct sr_probe *probe,
				      const struct path_options *options)
{
	struct path_delay wanted = { .probe = *probe, .bound_us = options->delay_bound_us };
	struct path_delay *delay;

	wanted.probe.settings = (struct sr_probe_settings){
		.mode = SR_PROBE_ECHO,
		.interval_ms = options->delay_interval_ms ? options->delay_interval_ms
							  : DEFAULT_INTERVAL_MSEC,
		.multiplier = 1,
	};
	delay = path_delays_find(&delays, &wanted);
	if (delay)
		return delay;

	delay = XMALLOC(MTYPE_PATH_MODULE, sizeof(*delay));
	*delay = wanted;
	delay->probe.id = ++last_id;
	sr_stack_ref(probe->list);
	sr_stack_ref(probe->reverse);
	path_users_init(&delay->users);
	path_delays_add(&delays, delay);
	path_delay_ids_add(&ids, delay);
	if (path_bfdd_channel.up && delay->bound_us)
		event_add_timer(master, overdue_event, delay, PATIENCE_SECONDS, &delay->t_verdict);
	request(delay);
	return delay;
}

static void delay_free(struct path_delay *delay)
{
	sr_channel_send32(&path_bfdd_channel, SR_RECORD_DELAY_DELETE, delay->probe.id);
	event_cancel(&delay->t_verdict);
	path_delays_del(&delays, delay);
	path_delay_ids_del(&ids, delay);
	path_users_fini(&delay->users);
	sr_probe_free(&delay->probe);
	XFREE(MTYPE_PATH_MODULE, delay);
}

static void collect_event(struct event *event)
{
	struct path_delay *delay;

	frr_each_safe (path_delays, &delays, delay)
		if (!path_users_count(&delay->users))
			delay_free(delay);
}

void path_delay_collect(void)
{
	if (path_delays_count(&delays))
		event_add_timer(master, collect_event, NULL, COLLECT_SECONDS, &t_collect);
}

void path_delay_receive(struct sr_reader *r)
{
	struct path_delay wanted = {}, *delay;
	struct sr_delay_figures figures;
	enum sr_delay_verdict before;

	sr_get_delay_figures(r, &figures);
	wanted.probe.id = figures.id;
	delay = r->failed ? NULL : path_delay_ids_find(&ids, &wanted);
	if (!delay)
		return;

	before = delay->figures.verdict;
	delay->figures = figures;
	if (figures.verdict == before)
		return;
	if (figures.verdict == SR_DELAY_EXCEEDED || before == SR_DELAY_EXCEEDED)
		zlog_info("SR Policy segment list %pSRT: its delay is %s the bound of %u us",
			  delay->probe.list, before == SR_DELAY_EXCEEDED ? "within" : "above",
			  delay->bound_us);
	event_cancel(&delay->t_verdict);
	path_store_touch_users(&delay->users);
}

void path_delay_send_reflector(void)
{
	sr_channel_send32(&path_bfdd_channel, SR_RECORD_STAMP_REFLECTOR,
			  path_settings.stamp_reflector);
}

void path_delay_replay(void)
{
	struct path_delay *delay;

	path_delay_send_reflector();
	frr_each (path_delays, &delays, delay) {
		/* Old figures must not pass for present ones. */
		delay->figures = (struct sr_delay_figures){ .verdict = delay->figures.verdict };
		request(delay);
	}
}

void path_delay_fini(void)
{
	event_cancel(&t_collect);
	collect_event(NULL);
}
