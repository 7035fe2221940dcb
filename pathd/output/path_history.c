// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: each policy's last changes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/debug.h"
#include "lib/northbound.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/pathd.h"
#include "pathd/output/path_history.h"
#include "pathd/policy/path_store.h"

#define PATH_HISTORY 8
#define HOPS_KEPT    4
#define LOG_LINES    100
#define LOG_SECONDS  10
#define NOTIFICATION "/frr-pathd-sr-policy:policy-changed"

static unsigned int changes_in_period;
static struct event *t_period;

static void add_hops(struct fbuf *out, const struct path_change *change)
{
	SR_EACH (hop, change->forwarding.hops, change->forwarding.count) {
		bputs(out, hop == change->forwarding.hops ? ": " : "; ");
		for (int fc = 0; hop->classes != SR_ALL_CLASSES && fc < SR_CLASSES; fc++)
			if (hop->classes >> fc & 1)
				bprintfrr(out, "%s%d ", hop->classes % (1 << fc) ? "" : "class ",
					  fc);
		if (hop->stack)
			bprintfrr(out, "over %pSRT", hop->stack);
		else
			bputs(out, hop->action == SR_ACTION_DROP ? "dropped" : "by the IGP");
	}
	if (change->hop_count > change->forwarding.count)
		bprintfrr(out, "; and %d more", change->hop_count - change->forwarding.count);
}

const char *path_change_text(const struct path_change *change, char *buffer, size_t size)
{
	struct fbuf out = { .buf = buffer, .pos = buffer, .len = size - 1 };

	if (change->repair == PATH_REPAIR_BEGUN)
		bputs(&out, "zebra has changed over by itself");
	else if (change->repair == PATH_REPAIR_ENDED)
		bputs(&out, "zebra has changed back by itself");
	else if (change->origin)
		bprintfrr(&out, "preference %u from %s %s", change->preference,
			  path_origin_name(change->origin),
			  change->same_path ? "forwards differently" : "is active");
	else
		bputs(&out, "no path is valid");

	if (change->withdrawn) {
		bputs(&out, " (the former path was removed)");
	} else if (change->reason) {
		bputs(&out,
		      change->same_path ? " (a part of it is invalid: " : " (the former path: ");
		if (change->child)
			bprintfrr(&out, "color %u: ", change->child);
		bprintfrr(&out, "%s)", sr_reasons[change->reason].text);
	}
	add_hops(&out, change);
	if (change->repair == PATH_REPAIR_CONFIRMED)
		bputs(&out, "; zebra had changed over by itself");
	*out.pos = '\0';
	return buffer;
}

const char *path_cause_text(const struct path_policy *policy, char *buffer, size_t size)
{
	struct fbuf out = { .buf = buffer, .pos = buffer, .len = size - 1 };

	for (int depth = 0; policy && depth <= path_settings.max_depth; depth++) {
		const struct path_candidate *best =
			path_candidates_const_first(&policy->candidates);
		enum sr_reason cause = best ? path_candidate_cause(best) : policy->state.reason;
		struct sr_policy_key child = { 0, policy->key.endpoint };

		if (best && best->reason == SR_REASON_NO_VALID_CONSTITUENT)
			child.color = path_candidate_invalid_child(best);
		bputs(&out, depth ? ": " : "");
		if (child.color)
			bprintfrr(&out, "color %u: ", child.color);
		bputs(&out, sr_reasons[cause].text);
		policy = cause == SR_REASON_CHILD_INVALID ? path_store_find(&child) : NULL;
	}
	*out.pos = '\0';
	return buffer;
}

static void period_event(struct event *event)
{
	if (changes_in_period > LOG_LINES)
		zlog_info(
			"SR Policy: %u more changes were not logged; see \"show sr-te policy detail\"",
			changes_in_period - LOG_LINES);
	changes_in_period = 0;
}

static void notify(const struct sr_policy_key *key, bool valid, const char *text)
{
	struct list *leaves = yang_data_list_new();

	listnode_add(leaves, yang_data_new_uint32(NOTIFICATION "/color", key->color));
	listnode_add(leaves, yang_data_new_ip(NOTIFICATION "/endpoint", &key->endpoint));
	listnode_add(leaves, yang_data_new_bool(NOTIFICATION "/valid", valid));
	listnode_add(leaves, yang_data_new_string(NOTIFICATION "/text", text));
	nb_notification_send(NOTIFICATION, leaves);
}

/* A subscriber to notifications hears of every change, however many there are. */
static void announce(const struct sr_policy_key *key, const struct path_change *change)
{
	bool logged = ++changes_in_period <= LOG_LINES;
	char text[PATH_CHANGE_TEXT_SIZE];

	event_add_timer(master, period_event, NULL, LOG_SECONDS, &t_period);
	DEBUGD(&path_policy_debug, "policy: %pSRK: %s", key,
	       path_change_text(change, text, sizeof(text)));
	if (!logged && !hook_have_hooks(nb_notification_send) &&
	    !hook_have_hooks(nb_notification_tree_send))
		return;
	path_change_text(change, text, sizeof(text));
	if (logged)
		zlog_info("SR Policy %pSRK is %s: %s", key, change->origin ? "up" : "down", text);
	notify(key, change->origin, text);
}

static void append(struct path_policy *policy, struct path_change change)
{
	announce(&policy->key, &change);

	if (policy->history_count == PATH_HISTORY) {
		sr_forwarding_clear(&policy->history->forwarding);
		memmove(policy->history, policy->history + 1,
			--policy->history_count * sizeof(change));
	} else {
		policy->history = XREALLOC(MTYPE_PATH_MODULE, policy->history,
					   (policy->history_count + 1) * sizeof(change));
	}
	policy->history[policy->history_count++] = change;
}

void path_history_record(struct path_policy *policy, bool forwarding_changed)
{
	const struct path_candidate *active = policy->state.active, *former = NULL;
	struct path_change change = { .time = time(NULL), .withdrawn = policy->lost_active };

	if (policy->history_count && !change.withdrawn) {
		const struct path_change *last = &policy->history[policy->history_count - 1];

		former = path_store_candidate(&policy->key, last->origin, last->discriminator);
	}
	if (former == active && !forwarding_changed && !change.withdrawn)
		return;

	if (active) {
		change.origin = active->origin;
		change.preference = active->path->preference;
		change.discriminator = active->discriminator;
		change.same_path = former == active;
	}
	if (former) {
		change.reason = change.same_path ? path_candidate_invalid_part(former)
						 : path_candidate_cause(former);
		if (change.reason == path_candidate_invalid_part(former))
			change.child = path_candidate_invalid_child(former);
	}
	if (change.same_path)
		change.hop_count = policy->state.forwarding.count;
	SR_EACH (hop, policy->state.forwarding.hops, MIN(change.hop_count, HOPS_KEPT))
		sr_forwarding_add(&change.forwarding, *hop);
	append(policy, change);
}

void path_history_record_repair(struct path_policy *policy, const struct sr_repair *repair,
				bool late)
{
	struct path_change *last;

	if (!policy->history_count)
		return;

	last = &policy->history[policy->history_count - 1];
	if (late && repair->repaired && !last->repair && last->time >= repair->time)
		last->repair = PATH_REPAIR_CONFIRMED;
	if (late || !last->origin)
		return;
	append(policy, (struct path_change){ .time = repair->time,
					     .preference = last->preference,
					     .discriminator = last->discriminator,
					     .origin = last->origin,
					     .same_path = true,
					     .repair = repair->repaired ? PATH_REPAIR_BEGUN
									: PATH_REPAIR_ENDED });
}

void path_history_forget(struct path_policy *policy)
{
	if (policy->lost_active)
		announce(&policy->key, &(struct path_change){ .withdrawn = true });
	SR_EACH (change, policy->history, policy->history_count)
		sr_forwarding_clear(&change->forwarding);
	XFREE(MTYPE_PATH_MODULE, policy->history);
}

void path_history_fini(void)
{
	event_cancel(&t_period);
}
