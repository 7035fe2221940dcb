// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a state report for each candidate path.
 *
 * Changed policies wait in a queue, and their reports are made from the state as it is when
 * their round comes: the last state always arrives, and the states between cost nothing.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "pathd/pathd.h"
#include "pathd/path_bgp.h"
#include "pathd/path_bsid.h"
#include "pathd/path_report.h"

/* The draft's Candidate Path Invalid Reason 2. */
#define INVALID_MIXED_PLANES 2

DECLARE_DLIST(path_report_queue, struct srte_policy, sr.report_item);

static struct path_report_queue_head queue;
/* How many at the head of the queue belong to the round being sent. */
static size_t round_left;
static uint32_t interval_ms;
static struct event *t_pause;

static struct sr_nlri nlri_of(const struct path_choice *choice)
{
	return (struct sr_nlri){ choice->discriminator, choice->node->key };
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

static uint32_t policy_down_reason(const struct path_node *node, unsigned int depth);

/* A composite is down for the reasons of its children, as far as they are near. */
static uint32_t path_down_reason(const struct path_choice *choice, unsigned int depth)
{
	uint32_t reasons = down_reason(choice->reason);

	if (!reasons)
		return 0;
	SR_EACH (leg, choice->legs, choice->path->list_count)
		reasons = merge_down(reasons, down_reason(leg->reason));
	SR_EACH (edge, choice->edges, choice->edge_count) {
		const struct srte_policy *child;

		if (!depth || edge->reason != SR_REASON_CHILD_INVALID)
			continue;
		child = path_policy_find(&edge->key);
		if (child)
			reasons = merge_down(reasons,
					     policy_down_reason(&child->sr.node, depth - 1));
	}
	return reasons;
}

static uint32_t policy_down_reason(const struct path_node *node, unsigned int depth)
{
	const struct path_choice *choice;
	uint32_t reasons = down_reason(node->reason);

	if (reasons)
		frr_each (path_choices_const, &node->choices, choice)
			reasons = merge_down(reasons, path_down_reason(choice, depth));
	return reasons;
}

/* The draft's V flag: whether the path could be valid if the network were right. */
static bool is_well_formed(const struct path_choice *choice)
{
	if (choice->reason == SR_REASON_TOO_WIDE)
		return false;
	SR_EACH (leg, choice->legs, choice->path->list_count)
		if (!sr_reasons[leg->reason].report_code || sr_reasons[leg->reason].report_down)
			return true;
	SR_EACH (edge, choice->edges, choice->edge_count)
		if (edge->kind == PATH_EDGE_CONSTITUENT &&
		    (!edge->reason || edge->reason == SR_REASON_CHILD_MISSING ||
		     edge->reason == SR_REASON_CHILD_INVALID))
			return true;
	return choice->path->type == SR_PATH_DYNAMIC && !choice->path->list_count;
}

static struct sr_state path_state(const struct path_choice *choice, bool backup)
{
	struct sr_state state = { .present = true };
	bool well_formed = is_well_formed(choice);

	state.flags = (well_formed ? SR_STATE_PATH_VALID : 0) |
		      (backup ? SR_STATE_PATH_BACKUP : 0) |
		      (choice == choice->node->active ? SR_STATE_PATH_ACTIVE : 0);
	state.inactive_reason = sr_reasons[choice->loss].report_code;
	if (!choice->reason)
		return state;

	state.flags |= SR_STATE_DOWN;
	if (choice->reason == SR_REASON_SHUTDOWN) {
		state.flags |= SR_STATE_ADMIN_DOWN;
		state.inactive_reason = sr_reasons[SR_REASON_NOT_INCUMBENT].report_code;
		return state;
	}
	if (well_formed)
		state.flags |= SR_STATE_PATH_INVALID;
	state.down_reason = path_down_reason(choice, 1);
	state.invalid_reason = sr_reasons[choice->reason].report_code;
	if (path_choice_cause(choice) == SR_REASON_MIXED_PLANES)
		state.invalid_reason = INVALID_MIXED_PLANES;
	return state;
}

static void describe_policy(const struct srte_policy *policy, struct sr_report *report)
{
	const struct path_node *node = &policy->sr.node;
	struct sr_sid sids[SR_POLICY_BSIDS_MAX];

	report->policy.present = true;
	report->policy.flags = (node->shutdown ? SR_STATE_ADMIN_DOWN : 0) |
			       (node->reason ? SR_STATE_DOWN : 0);
	report->policy.down_reason = policy_down_reason(node, 1);
	if (node->active && path_bsid_bound(policy, sids))
		report->active_binding_sid = sids[0];
}

/* A configured path may say what the wire cannot. Its report then leaves that out. */
static void encode(struct sr_writer *w, const struct path_choice *choice, struct sr_report *report)
{
	struct sr_path path = *choice->path;

	path.report = report;
	path.lists = XCALLOC(MTYPE_TMP, (path.list_count + 1) * sizeof(*path.lists));
	for (size_t i = 0; i < path.list_count; i++) {
		struct sr_list *list = &path.lists[i];

		*list = choice->path->lists[i];
		list->state = list_state(choice->legs[i].reason);
		if (list->reverse &&
		    (!list->reverse->path_segment.present || !list->reverse->segment_count))
			list->reverse = NULL;
	}
	if (sr_wire_check(&path, choice->node->key.color))
		path.list_count = path.constituent_count = 0;
	sr_wire_encode(w, &path, &sr_default_code_points);
	XFREE(MTYPE_TMP, path.lists);
}

static void report_path(struct path_choice *choice, struct sr_report *report)
{
	struct path_candidate *candidate = path_candidate_of(choice);
	struct sr_nlri nlri = nlri_of(choice);
	struct sr_writer w = {};
	uint64_t digest;

	/* Where a learned path has the same NLRI, the report is that one's. */
	if (choice->origin != PATH_ORIGIN_BGP && path_bgp_has(&nlri)) {
		candidate->reported = 0;
		return;
	}
	encode(&w, choice, report);
	digest = (uint64_t)jhash(w.data, w.length, 1) << 32 | jhash(w.data, w.length, 2) | 1;
	if (digest != candidate->reported)
		path_bgp_send(SR_RECORD_REPORT_SET, &nlri, (struct in_addr){}, &w);
	candidate->reported = digest;
	sr_writer_free(&w);
}

static void report_policy(struct srte_policy *policy)
{
	const struct path_choice *standby = path_policy_backup(policy);
	struct sr_report report = {};
	struct path_choice *choice;

	/* One that is being selected for, or installed, is queued again when that is done. */
	if (!policy->color || policy->sr.node.ticket || policy->sr.node.waiting ||
	    policy->status == SRTE_POLICY_STATUS_GOING_UP)
		return;

	describe_policy(policy, &report);
	frr_each (path_choices, &policy->sr.node.choices, choice) {
		report.path = path_state(choice, choice == standby);
		report_path(choice, &report);
	}
}

static void pause_event(struct event *event)
{
	path_bgp_resume();
}

bool path_report_send(void)
{
	if (!round_left && !t_pause)
		round_left = path_report_queue_count(&queue);

	while (round_left && sr_channel_has_room(&path_bgp_channel)) {
		struct srte_policy *policy = path_report_queue_pop(&queue);

		if (policy)
			report_policy(policy);
		if (!--round_left)
			event_add_timer_msec(master, pause_event, NULL, interval_ms, &t_pause);
	}
	return !path_report_queue_count(&queue);
}

void path_report_update(struct srte_policy *policy)
{
	if (!interval_ms || path_report_queue_anywhere(policy))
		return;
	path_report_queue_add_tail(&queue, policy);
	path_bgp_resume();
}

void path_report_withdraw(struct path_candidate *candidate)
{
	struct sr_nlri nlri = nlri_of(&candidate->choice);

	if (candidate->reported)
		path_bgp_send(SR_RECORD_REPORT_DELETE, &nlri, (struct in_addr){}, NULL);
	candidate->reported = 0;
}

void path_report_forget(struct srte_policy *policy)
{
	if (path_report_queue_anywhere(policy))
		path_report_queue_del(&queue, policy);
}

void path_report_set_interval(uint32_t milliseconds)
{
	bool toggled = !milliseconds != !interval_ms;
	struct srte_policy *policy;
	struct path_choice *choice;

	interval_ms = milliseconds;
	event_cancel(&t_pause);
	path_bgp_resume();
	if (!toggled)
		return;

	round_left = 0;
	RB_FOREACH (policy, srte_policy_head, &srte_policies) {
		frr_each (path_choices, &policy->sr.node.choices, choice)
			path_report_withdraw(path_candidate_of(choice));
		path_report_forget(policy);
		path_report_update(policy);
	}
}

void path_report_init(void)
{
	path_report_queue_init(&queue);
}

void path_report_fini(void)
{
	event_cancel(&t_pause);
	path_report_queue_fini(&queue);
}
