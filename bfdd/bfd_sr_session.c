// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: echo and S-BFD sessions over segment lists.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Neither kind has a peer with state: a session is up from a valid reply until the detection time
 * passes without one. Times are monotonic microseconds.
 */

#include <zebra.h>

#include "lib/network.h"
#include "lib/sr_policy_show.h"

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_sender.h"
#include "bfdd/bfd_sr_session.h"
#include "bfdd/bfd_sr_socket.h"
#include "bfdd/bfd_sr_time.h"

DEFINE_MTYPE_STATIC(BFDD, SR_SESSION, "SR Policy liveness session");

/* While a new session waits for zebra's answers. */
#define START_RETRY (20 * BFD_SR_MSEC)
/* The most that a reflector can slow us down to. */
#define INTERVAL_MAX (60 * BFD_SR_SECOND)

enum verdict {
	VERDICT_NONE,
	VERDICT_DOWN,
	VERDICT_UP
};

PREDECL_RBTREE_UNIQ(by_id);
PREDECL_RBTREE_UNIQ(by_discriminator);

struct session {
	struct by_id_item id_item;
	struct by_discriminator_item discriminator_item;
	struct sr_probe probe;
	struct bfd_sr_sender sender;

	enum verdict verdict;
	/* The best one answered since the last probe; BFD_SR_SHAPES if none was. */
	enum bfd_sr_shape shape;
	/* The latest echo that has returned. */
	uint64_t returned;
	/* Why probes cannot be sent has been logged. */
	bool complained;

	int64_t interval, next_probe, deadline;
	struct event *t_wake;
};

static int id_cmp(const struct session *a, const struct session *b)
{
	return numcmp(a->probe.id, b->probe.id);
}

static int discriminator_cmp(const struct session *a, const struct session *b)
{
	return numcmp(a->sender.discriminator, b->sender.discriminator);
}

DECLARE_RBTREE_UNIQ(by_id, struct session, id_item, id_cmp);
DECLARE_RBTREE_UNIQ(by_discriminator, struct session, discriminator_item, discriminator_cmp);

static struct by_id_head ids;
static struct by_discriminator_head discriminators;
static void (*report_verdict)(uint32_t id, bool up);

static void wake_event(struct event *event);

static void schedule(struct session *session)
{
	int64_t when = session->next_probe, delay;
	struct timeval time;

	if (session->verdict != VERDICT_DOWN)
		when = MIN(when, session->deadline);
	delay = MAX(when - bfd_sr_now(), 0);
	time = (struct timeval){ .tv_sec = delay / BFD_SR_SECOND,
				 .tv_usec = delay % BFD_SR_SECOND };
	event_cancel(&session->t_wake);
	event_add_timer_tv(master, wake_event, session, &time, &session->t_wake);
}

/* RFC 5880 6.8.7: 75 to 100 % of the interval, and at most 90 % with a multiplier of 1. */
static int64_t jittered_interval(const struct session *session)
{
	int64_t range = session->probe.settings.multiplier == 1 ? 150 : 250;

	return session->interval * (750 + frr_weak_random() % range) / 1000;
}

static int64_t detection_time(const struct session *session)
{
	return session->interval * session->probe.settings.multiplier;
}

static void restart_detection(struct session *session)
{
	session->deadline = bfd_sr_now() + detection_time(session);
}

static void set_verdict(struct session *session, enum verdict verdict)
{
	if (session->verdict == verdict)
		return;
	if (bglobal.debug_peer_event)
		zlog_debug("SR Policy segment list %pSRT is %s, after %" PRIu64 " probes",
			   session->probe.list, verdict == VERDICT_UP ? "up" : "down",
			   (uint64_t)session->sender.sequence);
	session->verdict = verdict;
	session->sender.up = verdict == VERDICT_UP;
	session->complained &= !session->sender.up;
	report_verdict(session->probe.id, session->sender.up);
}

/* Returns NULL, or why nothing was sent. */
static const char *send_probe(struct session *session)
{
	enum bfd_sr_shape known = session->shape;
	const char *problem = bfd_sr_sender_prepare(&session->sender, known == BFD_SR_SHAPES);
	bool sent = false;

	if (problem)
		return problem;

	session->sender.sequence++;
	session->shape = BFD_SR_SHAPES;
	errno = EADDRNOTAVAIL;
	for (enum bfd_sr_shape shape = 0; shape < BFD_SR_SHAPES; shape++)
		if (known == BFD_SR_SHAPES || known == shape)
			sent |= bfd_sr_sender_send(&session->sender, shape, NULL);
	return sent ? NULL : safe_strerror(errno);
}

static void probe_now(struct session *session)
{
	int64_t due = session->next_probe, time;
	const char *problem = send_probe(session);

	/* The time by which we were late is not held against the path. */
	time = bfd_sr_now();
	session->deadline = MIN(session->deadline + time - due, time + detection_time(session));
	session->next_probe = time + jittered_interval(session);

	if (problem && session->verdict == VERDICT_NONE) {
		session->next_probe = MIN(session->next_probe, time + START_RETRY);
	} else if (problem && !session->complained) {
		zlog_info("SR Policy segment list %pSRT cannot be probed: %s", session->probe.list,
			  problem);
		session->complained = true;
	}
}

static bool expired(const struct session *session)
{
	return session->verdict != VERDICT_DOWN && session->deadline < session->next_probe &&
	       session->deadline <= bfd_sr_now();
}

static void wake_event(struct event *event)
{
	struct session *session = EVENT_ARG(event);

	/* The reply may be here, and not yet read. */
	if (expired(session)) {
		bfd_sr_sockets_drain();
		if (expired(session))
			set_verdict(session, VERDICT_DOWN);
	}
	if (session->next_probe <= bfd_sr_now())
		probe_now(session);
	schedule(session);
}

static bool take_echo(struct session *session, const struct bfd_sr_reply *reply)
{
	/* A reverse list may end in a SID of ours, which passes nothing on to our own address. */
	if (reply->secret != session->sender.secret || reply->sequence > session->sender.sequence ||
	    reply->sequence < session->returned ||
	    reply->segments_left > (session->probe.reverse ? 1 : 0))
		return false;

	/* Another shape of the same probe can be a better one, but is no news of the path. */
	if (reply->sequence == session->sender.sequence)
		session->shape = MIN(session->shape, reply->discriminator & BFD_SR_SHAPE_MASK);
	if (reply->sequence == session->returned)
		return false;
	session->returned = reply->sequence;
	return true;
}

/* RFC 7880 7.3.3: a reflector that is out of service still shows the path to be live. */
static bool take_reflection(struct session *session, const struct bfd_sr_reply *reply)
{
	int64_t least = MIN(reply->min_interval_us, INTERVAL_MAX), before = session->interval;

	if (reply->reflector != session->probe.settings.discriminator)
		return false;

	session->shape = MIN(session->shape, reply->discriminator & BFD_SR_SHAPE_MASK);
	if (!reply->in_service)
		least = MAX(least, BFD_SR_SECOND * 4 / 3); /* a second, after jitter */
	session->interval = MAX(session->probe.settings.interval_ms * BFD_SR_MSEC, least);
	if (session->interval != before) {
		session->next_probe = bfd_sr_now() + jittered_interval(session);
		restart_detection(session);
		schedule(session);
	}
	return true;
}

static void receive(const struct bfd_sr_reply *reply)
{
	struct session wanted = { .sender.discriminator = reply->discriminator &
							  ~BFD_SR_SHAPE_MASK };
	struct session *session = by_discriminator_find(&discriminators, &wanted);

	if (!session || session->probe.settings.mode != reply->mode)
		return;
	if (reply->mode == SR_PROBE_ECHO ? take_echo(session, reply)
					 : take_reflection(session, reply)) {
		restart_detection(session);
		set_verdict(session, VERDICT_UP);
	}
}

void bfd_sr_session_add(const struct sr_probe *probe)
{
	struct session *session = XCALLOC(MTYPE_SR_SESSION, sizeof(*session));

	bfd_sr_session_delete(probe->id);
	session->probe = *probe;
	session->sender.payload = probe->settings.mode == SR_PROBE_ECHO ? BFD_SR_PAYLOAD_ECHO
									: BFD_SR_PAYLOAD_SBFD;
	session->sender.secret = bfd_sr_unguessable();
	do
		session->sender.discriminator = (uint32_t)bfd_sr_unguessable() & ~BFD_SR_SHAPE_MASK;
	while (!session->sender.discriminator || by_discriminator_add(&discriminators, session));
	by_id_add(&ids, session);
	bfd_sr_sender_open(&session->sender, &session->probe);

	session->shape = BFD_SR_SHAPES;
	session->interval = probe->settings.interval_ms * BFD_SR_MSEC;
	session->next_probe = bfd_sr_now();
	restart_detection(session);
	schedule(session);
}

void bfd_sr_session_delete(uint32_t id)
{
	struct session wanted = { .probe.id = id };
	struct session *session = by_id_find(&ids, &wanted);

	if (!session)
		return;
	event_cancel(&session->t_wake);
	by_id_del(&ids, session);
	by_discriminator_del(&discriminators, session);
	bfd_sr_sender_close(&session->sender);
	sr_probe_free(&session->probe);
	XFREE(MTYPE_SR_SESSION, session);
}

void bfd_sr_sessions_clear(void)
{
	while (by_id_count(&ids))
		bfd_sr_session_delete(by_id_first(&ids)->probe.id);
}

void bfd_sr_sessions_init(void (*report)(uint32_t id, bool up))
{
	report_verdict = report;
	bfd_sr_sockets_init(receive);
}
