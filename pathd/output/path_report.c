// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a state report for each candidate path.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Changed policies wait in a queue, and their reports are made from the state as it is when
 * their round comes: the last state always arrives, and the states between cost nothing.
 * The form for SAFI 73 is that of draft-li-idr-bgp-sr-policy-state-report.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "pathd/channel/path_channel.h"
#include "pathd/output/path_link_state.h"
#include "pathd/output/path_report.h"
#include "pathd/policy/path_store.h"

/* The draft's Candidate Path Invalid Reason 2. */
#define INVALID_MIXED_PLANES 2

DECLARE_DLIST(path_report_queue, struct path_policy, report_item);

static struct path_report_queue_head queue = INIT_DLIST(queue);
/* How many at the head of the queue belong to the round being sent. */
static size_t round_left;
/* What each form asks for, and the longest of those. */
static uint32_t intervals[PATH_REPORT_FORMS], interval_ms;
static struct event *t_send, *t_pause;

static struct sr_nlri nlri_of(const struct path_candidate *candidate)
{
	return (struct sr_nlri){ candidate->discriminator, candidate->policy->key };
}

static uint32_t down_reason(enum sr_reason reason)
{
	if (!reason || reason == SR_REASON_SHUTDOWN)
		return 0;
	return sr_reasons[reason].report_down ? sr_reasons[reason].report_down : SR_DOWN_UNKNOWN;
}

/* U stands only where no other reason does. */
static uint32_t merge_down(uint32_t a, uint32_t b)
{
	uint32_t known = (a | b) & ~SR_DOWN_UNKNOWN;

	return known ? known : a | b;
}

static struct sr_state list_state(enum sr_reason reason)
{
	struct sr_state state = { .present = true, .down_reason = down_reason(reason) };

	state.invalid_reason = sr_reasons[reason].report_code;
	state.flags = (reason == SR_REASON_SHUTDOWN ? SR_STATE_ADMIN_DOWN : 0) |
		      (reason ? SR_STATE_DOWN : 0) |
		      (state.invalid_reason ? 0 : SR_STATE_LIST_VALID);
	return state;
}

static uint32_t policy_down_reason(const struct path_policy *policy, unsigned int depth);

/* A composite is down for the reasons of its children, as far as they are near. */
static uint32_t path_down_reason(const struct path_candidate *candidate, unsigned int depth)
{
	uint32_t reasons = down_reason(candidate->reason);

	if (!reasons)
		return 0;
	SR_EACH (list, candidate->lists, candidate->path->list_count)
		reasons = merge_down(reasons, down_reason(list->reason));
	SR_EACH (edge, candidate->edges, candidate->edge_count) {
		const struct path_policy *child;

		if (!depth || edge->reason != SR_REASON_CHILD_INVALID)
			continue;
		child = path_store_find(&edge->key);
		if (child)
			reasons = merge_down(reasons, policy_down_reason(child, depth - 1));
	}
	return reasons;
}

static uint32_t policy_down_reason(const struct path_policy *policy, unsigned int depth)
{
	const struct path_candidate *candidate;
	uint32_t reasons = down_reason(policy->state.reason);

	if (reasons)
		frr_each (path_candidates_const, &policy->candidates, candidate)
			reasons = merge_down(reasons, path_down_reason(candidate, depth));
	return reasons;
}

/* The draft's V flag: whether the path could be valid if the network were right. */
static bool is_well_formed(const struct path_candidate *candidate)
{
	if (candidate->reason == SR_REASON_TOO_WIDE)
		return false;
	SR_EACH (list, candidate->lists, candidate->path->list_count)
		if (!sr_reasons[list->reason].report_code || sr_reasons[list->reason].report_down)
			return true;
	SR_EACH (edge, candidate->edges, candidate->edge_count)
		if (edge->kind == PATH_EDGE_CONSTITUENT &&
		    (!edge->reason || edge->reason == SR_REASON_CHILD_MISSING ||
		     edge->reason == SR_REASON_CHILD_INVALID))
			return true;
	return candidate->path->type == SR_PATH_DYNAMIC && !candidate->path->list_count;
}

static struct sr_state path_state(const struct path_candidate *candidate)
{
	struct sr_state state = { .present = true };
	bool well_formed = is_well_formed(candidate);

	state.flags = (well_formed ? SR_STATE_PATH_VALID : 0) |
		      (candidate == candidate->policy->state.backup ? SR_STATE_PATH_BACKUP : 0) |
		      (path_candidate_is_active(candidate) ? SR_STATE_PATH_ACTIVE : 0);
	state.inactive_reason = sr_reasons[candidate->loss].report_code;
	if (!candidate->reason)
		return state;

	state.flags |= SR_STATE_DOWN;
	if (candidate->reason == SR_REASON_SHUTDOWN) {
		state.flags |= SR_STATE_ADMIN_DOWN;
		state.inactive_reason = sr_reasons[SR_REASON_NOT_INCUMBENT].report_code;
		return state;
	}
	if (well_formed)
		state.flags |= SR_STATE_PATH_INVALID;
	state.down_reason = path_down_reason(candidate, 1);
	state.invalid_reason = sr_reasons[candidate->reason].report_code;
	if (path_candidate_cause(candidate) == SR_REASON_MIXED_PLANES)
		state.invalid_reason = INVALID_MIXED_PLANES;
	return state;
}

static void describe_policy(const struct path_policy *policy, struct sr_report *report)
{
	struct sr_sid sids[SR_POLICY_BSIDS_MAX];

	report->policy.present = true;
	report->policy.flags = (path_policy_is_shut_down(policy) ? SR_STATE_ADMIN_DOWN : 0) |
			       (policy->state.reason ? SR_STATE_DOWN : 0);
	report->policy.down_reason = policy_down_reason(policy, 1);
	if (path_policy_binding_sids(policy, sids))
		report->active_binding_sid = sids[0];
}

/* A configured path may say what the wire cannot. Its report then leaves that out. */
static void encode(struct sr_writer *w, const struct path_candidate *candidate,
		   struct sr_report *report)
{
	struct sr_path path = *candidate->path;

	path.report = report;
	path.lists = XCALLOC(MTYPE_TMP, (path.list_count + 1) * sizeof(*path.lists));
	for (size_t i = 0; i < path.list_count; i++) {
		struct sr_list *list = &path.lists[i];

		*list = candidate->path->lists[i];
		list->state = list_state(candidate->lists[i].reason);
		if (list->reverse &&
		    (!list->reverse->path_segment.present || !list->reverse->segment_count))
			list->reverse = NULL;
	}
	if (sr_wire_check(&path, candidate->policy->key.color))
		path.list_count = path.constituent_count = 0;
	sr_wire_encode(w, &path, &sr_default_code_points);
	XFREE(MTYPE_TMP, path.lists);
}

/* Of paths that have one NLRI, the report is the learned one's, or else the configured one's. */
static bool is_shadowed(const struct path_candidate *candidate)
{
	const struct sr_policy_key *key = &candidate->policy->key;

	return (candidate->origin != PATH_ORIGIN_BGP &&
		path_store_candidate(key, PATH_ORIGIN_BGP, candidate->discriminator)) ||
	       (candidate->origin == PATH_ORIGIN_PCEP &&
		path_store_candidate(key, PATH_ORIGIN_CONFIG, candidate->discriminator));
}

/* Whether the report differs from the path's last in that form, which it then is. */
static bool is_news(struct path_candidate *candidate, enum path_report_form form,
		    const struct sr_writer *w)
{
	uint64_t former = candidate->reported[form];

	candidate->reported[form] = (uint64_t)jhash(w->data, w->length, 1) << 32 |
				    jhash(w->data, w->length, 2) | 1;
	return candidate->reported[form] != former;
}

static void report_path(struct path_candidate *candidate, struct sr_report *report)
{
	struct sr_nlri nlri = nlri_of(candidate);
	struct sr_writer w = {};

	if (is_shadowed(candidate)) {
		candidate->reported[PATH_REPORT_SAFI_73] = 0;
		return;
	}
	report->path = path_state(candidate);
	encode(&w, candidate, report);
	if (is_news(candidate, PATH_REPORT_SAFI_73, &w))
		path_bgpd_send(SR_RECORD_REPORT_SET, &nlri, (struct in_addr){}, &w);
	sr_writer_free(&w);
}

static void report_link_state(struct path_candidate *candidate)
{
	struct sr_writer w = {};

	path_link_state_put_descriptor(&w, candidate);
	path_link_state_put_attribute(&w, candidate);
	if (is_news(candidate, PATH_REPORT_LINK_STATE, &w)) {
		sr_put(sr_channel_begin(&path_bgpd_channel, SR_RECORD_LINK_STATE_SET), w.data,
		       w.length);
		sr_channel_end(&path_bgpd_channel);
	}
	sr_writer_free(&w);
}

static void report_policy(struct path_policy *policy)
{
	struct sr_report report = {};
	struct path_candidate *candidate;

	/* One that is being selected for, or installed, is queued again when that is done. */
	if (!policy->key.color || policy->ticket || policy->waiting ||
	    (!policy->state.reason && !policy->state.installed))
		return;

	describe_policy(policy, &report);
	frr_each (path_candidates, &policy->candidates, candidate) {
		if (intervals[PATH_REPORT_SAFI_73])
			report_path(candidate, &report);
		if (intervals[PATH_REPORT_LINK_STATE])
			report_link_state(candidate);
	}
}

static void send_event(struct event *event)
{
	if (!round_left && !t_pause)
		round_left = path_report_queue_count(&queue);

	while (round_left && sr_channel_has_room(&path_bgpd_channel)) {
		struct path_policy *policy = path_report_queue_pop(&queue);

		if (policy)
			report_policy(policy);
		if (!--round_left)
			event_add_timer_msec(master, send_event, NULL, interval_ms, &t_pause);
	}
}

void path_report_resume(void)
{
	event_add_event(master, send_event, NULL, 0, &t_send);
}

bool path_report_idle(void)
{
	return !path_report_queue_count(&queue);
}

void path_report_update(struct path_policy *policy)
{
	if (!interval_ms || path_report_queue_anywhere(policy))
		return;
	path_report_queue_add_tail(&queue, policy);
	path_report_resume();
}

static void withdraw(struct path_candidate *candidate, enum path_report_form form)
{
	struct sr_nlri nlri = nlri_of(candidate);

	if (!candidate->reported[form])
		return;
	candidate->reported[form] = 0;
	if (form == PATH_REPORT_SAFI_73) {
		path_bgpd_send(SR_RECORD_REPORT_DELETE, &nlri, (struct in_addr){}, NULL);
		return;
	}
	path_link_state_put_descriptor(sr_channel_begin(&path_bgpd_channel,
							SR_RECORD_LINK_STATE_DELETE),
				       candidate);
	sr_channel_end(&path_bgpd_channel);
}

void path_report_withdraw(struct path_candidate *candidate)
{
	withdraw(candidate, PATH_REPORT_SAFI_73);
	withdraw(candidate, PATH_REPORT_LINK_STATE);
}

void path_report_forget(struct path_policy *policy)
{
	if (path_report_queue_anywhere(policy))
		path_report_queue_del(&queue, policy);
}

void path_report_set_interval(enum path_report_form form, uint32_t milliseconds)
{
	bool toggled = !milliseconds != !intervals[form];
	struct path_candidate *candidate;

	intervals[form] = milliseconds;
	interval_ms = MAX(intervals[PATH_REPORT_SAFI_73], intervals[PATH_REPORT_LINK_STATE]);
	event_cancel(&t_pause);
	path_report_resume();
	if (!toggled)
		return;

	round_left = 0;
	PATH_EACH_POLICY(policy)
	{
		frr_each (path_candidates, &policy->candidates, candidate)
			withdraw(candidate, form);
		path_report_forget(policy);
		path_report_update(policy);
	}
}

void path_report_fini(void)
{
	event_cancel(&t_pause);
	event_cancel(&t_send);
}
