// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: liveness of segment lists.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Without bfdd every session keeps its last verdict, and a new one counts as live: losing bfdd
 * takes no path down.
 */

#include <zebra.h>

#include "lib/sr_policy_show.h"

#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_liveness.h"

#define COLLECT_SECONDS 1
/* Past the detection time: a bfdd that is this late with a first verdict counts as lost. */
#define PATIENCE_MS 5000

static int session_cmp(const struct path_session *a, const struct path_session *b)
{
	int order = sr_stack_cmp(a->probe.list, b->probe.list);

	if (!order)
		order = sr_stack_cmp(a->probe.reverse, b->probe.reverse);
	if (!order)
		order = ipaddr_cmp(&a->probe.endpoint, &b->probe.endpoint);
	if (!order)
		order = memcmp(&a->probe.settings, &b->probe.settings, sizeof(a->probe.settings));
	return order ? order : numcmp(a->revert_delay_ms, b->revert_delay_ms);
}

static int id_cmp(const struct path_session *a, const struct path_session *b)
{
	return numcmp(a->probe.id, b->probe.id);
}

DECLARE_RBTREE_UNIQ(path_sessions, struct path_session, item, session_cmp);
DECLARE_RBTREE_UNIQ(path_session_ids, struct path_session, id_item, id_cmp);

static struct path_sessions_head sessions;
static struct path_session_ids_head ids;
static struct event *t_collect;

static void overdue_event(struct event *event)
{
	struct path_session *session = EVENT_ARG(event);

	path_store_touch_users(&session->users);
}

static void request(struct path_session *session)
{
	const struct sr_probe_settings *settings = &session->probe.settings;

	event_cancel(&session->t_verdict);
	if (path_bfdd_channel.up && !session->answered)
		event_add_timer_msec(master, overdue_event, session,
				     (long)settings->interval_ms * settings->multiplier +
					     PATIENCE_MS,
				     &session->t_verdict);
	sr_put_probe(sr_channel_begin(&path_bfdd_channel, SR_RECORD_PROBE_SET), &session->probe);
	sr_channel_end(&path_bfdd_channel);
}

/* bfdd may still have an earlier pathd's sessions, whose ids began at an earlier microsecond. */
static uint32_t next_id(void)
{
	static uint32_t last;
	struct timeval now;

	if (!last) {
		monotime(&now);
		last = now.tv_sec * 1000000 + now.tv_usec;
	}
	last = last % UINT32_MAX + 1;
	return last;
}

struct path_session *path_liveness_session(const struct sr_probe *probe, uint32_t revert_delay_ms)
{
	struct path_session wanted = { .probe = *probe, .revert_delay_ms = revert_delay_ms };
	struct path_session *session = path_sessions_find(&sessions, &wanted);

	if (session)
		return session;
	session = XMALLOC(MTYPE_PATH_MODULE, sizeof(*session));
	*session = wanted;
	session->probe.id = next_id();
	sr_stack_ref(probe->list);
	sr_stack_ref(probe->reverse);
	path_users_init(&session->users);
	path_sessions_add(&sessions, session);
	path_session_ids_add(&ids, session);
	request(session);
	return session;
}

bool path_liveness_waiting(const struct path_session *session)
{
	return session->t_verdict;
}

static void session_free(struct path_session *session)
{
	sr_channel_send32(&path_bfdd_channel, SR_RECORD_PROBE_DELETE, session->probe.id);
	event_cancel(&session->t_verdict);
	event_cancel(&session->t_revert);
	path_sessions_del(&sessions, session);
	path_session_ids_del(&ids, session);
	path_users_fini(&session->users);
	sr_probe_free(&session->probe);
	XFREE(MTYPE_PATH_MODULE, session);
}

static void collect_event(struct event *event)
{
	struct path_session *session;

	frr_each_safe (path_sessions, &sessions, session)
		if (!path_users_count(&session->users))
			session_free(session);
}

void path_liveness_collect(void)
{
	if (path_sessions_count(&sessions))
		event_add_timer(master, collect_event, NULL, COLLECT_SECONDS, &t_collect);
}

static void set_reason(struct path_session *session, enum sr_reason reason)
{
	if (session->answered && session->reason == reason)
		return;
	if (session->reason != reason)
		zlog_info("SR Policy segment list %pSRT: %s", session->probe.list,
			  reason ? sr_reasons[reason].text : "it is live");
	event_cancel(&session->t_verdict);
	session->answered = true;
	session->reason = reason;
	path_store_touch_users(&session->users);
}

static void revert_event(struct event *event)
{
	set_reason(EVENT_ARG(event), SR_REASON_NONE);
}

void path_liveness_receive(enum sr_record type, struct sr_reader *r)
{
	struct path_session wanted = {}, *session;

	if (type != SR_RECORD_PROBE_UP && type != SR_RECORD_PROBE_DOWN)
		return;
	wanted.probe.id = sr_get32(r);
	session = r->failed ? NULL : path_session_ids_find(&ids, &wanted);
	if (!session)
		return;

	if (type == SR_RECORD_PROBE_DOWN) {
		event_cancel(&session->t_revert);
		set_reason(session, SR_REASON_LIVENESS_DOWN);
	} else if (session->reason && session->revert_delay_ms) {
		event_add_timer_msec(master, revert_event, session, session->revert_delay_ms,
				     &session->t_revert);
		set_reason(session, SR_REASON_REVERT_DELAY);
	} else {
		set_reason(session, SR_REASON_NONE);
	}
}

void path_liveness_replay(void)
{
	struct path_session *session;

	frr_each (path_sessions, &sessions, session) {
		request(session);
		if (!session->answered)
			path_store_touch_users(&session->users);
	}
	sr_channel_send(&path_bfdd_channel, SR_RECORD_SYNC_DONE);
}

static const char *state_name(const struct path_session *session)
{
	if (!session->answered)
		return "unknown";
	if (session->reason == SR_REASON_REVERT_DELAY)
		return "reverting";
	return session->reason ? "down" : "up";
}

static const char *mode_name(const struct path_session *session)
{
	return session->probe.settings.mode == SR_PROBE_ECHO ? "echo" : "sbfd";
}

const struct path_session *path_liveness_next(const struct path_session *last)
{
	return last ? path_sessions_const_next(&sessions, last) : path_sessions_first(&sessions);
}

json_object *path_liveness_json(const struct path_session *session)
{
	json_object *json = json_object_new_object();
	const struct sr_probe *probe = &session->probe;

	json_object_string_add(json, "mode", mode_name(session));
	json_object_string_add(json, "state", state_name(session));
	json_object_int_add(json, "intervalMsec", probe->settings.interval_ms);
	json_object_int_add(json, "multiplier", probe->settings.multiplier);
	json_object_int_add(json, "lists", (int64_t)path_users_count(&session->users));
	json_object_object_add(json, "sids", sr_stack_json(probe->list));
	if (probe->reverse)
		json_object_object_add(json, "reverseSids", sr_stack_json(probe->reverse));
	return json;
}

void path_liveness_show(struct vty *vty, bool json)
{
	struct path_session *session;

	if (json) {
		json_object *top = json_object_new_object();

		json_object_boolean_add(top, "bfddConnected", path_bfdd_channel.up);
		sr_json_open(vty, top, "sessions");
		frr_each (path_sessions, &sessions, session)
			sr_json_stream(vty, NULL, path_liveness_json(session),
				       session == path_sessions_first(&sessions));
		vty_out(vty, "\n]}\n");
		return;
	}

	if (!path_bfdd_channel.up)
		vty_out(vty, "bfdd is not running: each list keeps its last state.\n");
	vty_out(vty, "%-5s %-10s %-14s %-6s %s\n", "Mode", "State", "Timers", "Lists", "Path");
	frr_each (path_sessions, &sessions, session) {
		const struct sr_probe *probe = &session->probe;

		vty_out(vty, "%-5s %-10s %5u ms x %-3u %-6zu %pSRT", mode_name(session),
			state_name(session), probe->settings.interval_ms,
			probe->settings.multiplier, path_users_count(&session->users), probe->list);
		if (probe->reverse)
			vty_out(vty, " back over %pSRT", probe->reverse);
		vty_out(vty, "\n");
	}
}

void path_liveness_fini(void)
{
	event_cancel(&t_collect);
	collect_event(NULL);
}
