// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: runs of "ping sr-te" and "traceroute sr-te": their lists, their tests and their end.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/channel/path_channel.h"
#include "pathd/northbound/path_oam.h"
#include "pathd/policy/path_store.h"

#define RUNS_MAX  16
#define LISTS_MAX SR_HOPS_MAX
/* Of the policies below one that is not active. */
#define VISITS_MAX 4096
/* Past twice a test's timeout: it may wait as long to be sent. */
#define PATIENCE_MSEC 5000
/* While the reader, such as a pager, takes no more. */
#define STALL_MSEC 200

DECLARE_DLIST(path_oam_runs, struct path_oam_run, item);

static struct path_oam_runs_head runs = INIT_DLIST(runs);

struct search {
	uint8_t classes;
	unsigned int visits;
	/* A darr, which holds no references. */
	struct sr_stack **stacks;
};

static void add_stack(struct search *search, struct sr_stack *stack)
{
	SR_EACH (known, search->stacks, darr_len(search->stacks))
		if (!sr_stack_cmp(*known, stack))
			return;
	if (stack && darr_len(search->stacks) <= LISTS_MAX)
		darr_push(search->stacks, stack);
}

static void add_policy(struct search *search, const struct path_policy *policy, unsigned int depth);

/* Invalid lists too: they are what the operator wants to see. */
static void add_path(struct search *search, const struct path_candidate *candidate,
		     unsigned int depth)
{
	const struct sr_path *path = candidate->path;

	SR_EACH (list, candidate->lists, path->list_count)
		add_stack(search, list->stack);
	SR_EACH (constituent, path->constituents, depth ? path->constituent_count : 0) {
		struct sr_policy_key key = { constituent->color, candidate->policy->key.endpoint };
		const struct path_policy *child = path_store_find(&key);

		if (child && search->visits++ < VISITS_MAX &&
		    (!constituent->has_class ||
		     search->classes >> constituent->forwarding_class & 1))
			add_policy(search, child, depth - 1);
	}
}

/* What carries its traffic; or while nothing does, its most preferred path. */
static void add_policy(struct search *search, const struct path_policy *policy, unsigned int depth)
{
	const struct path_candidate *first = path_candidates_const_first(&policy->candidates);

	if (!policy->state.active && first)
		add_path(search, first, depth);
	SR_EACH (hop, policy->state.forwarding.hops, policy->state.forwarding.count)
		if (hop->classes & search->classes)
			add_stack(search, hop->stack);
}

static bool is_named(const struct path_candidate *candidate, const struct path_oam_target *target)
{
	char name[PATH_NAME_TEXT_SIZE] = "";

	if (candidate->path->name)
		snprintfrr(name, sizeof(name), "%pSRN", candidate->path->name);
	return (!target->name || strmatch(name, target->name)) &&
	       (!target->preference ||
		candidate->path->preference == strtoul(target->preference, NULL, 10));
}

/* Says why not. */
static bool find_lists(struct vty *vty, struct search *search, const struct sr_policy_key *key,
		       const struct path_oam_target *target)
{
	const struct path_policy *policy = path_store_find(key);
	const struct path_candidate *candidate;

	if (!policy) {
		vty_out(vty, "%% There is no policy %pSRK\n", key);
		return false;
	}
	search->classes = target->forwarding_class
				  ? 1U << strtoul(target->forwarding_class, NULL, 10)
				  : SR_ALL_CLASSES;
	if (!target->name && !target->preference) {
		add_policy(search, policy, path_settings.max_depth);
		return true;
	}
	frr_each (path_candidates_const, &policy->candidates, candidate) {
		if (!is_named(candidate, target))
			continue;
		add_path(search, candidate, path_settings.max_depth);
		return true;
	}
	vty_out(vty, "%% Policy %pSRK has no such candidate path\n", key);
	return false;
}

static const char *why_no_list(const struct path_policy *policy,
			       const struct path_oam_target *target, uint8_t classes)
{
	if (!policy->state.active || target->name || target->preference)
		return "the path has none whose SIDs are known";
	SR_EACH (hop, policy->state.forwarding.hops, policy->state.forwarding.count)
		if (hop->classes & classes && hop->action == SR_ACTION_IGP)
			return "that traffic takes the IGP path";
	return "that traffic is dropped";
}

static void run_free(struct path_oam_run *run)
{
	SR_EACH (list, run->lists, darr_len(run->lists)) {
		event_cancel(&list->t_next);
		sr_stack_unref(&list->stack);
		XFREE(MTYPE_PATH_MODULE, list->state);
	}
	darr_free(run->lists);
	json_object_put(run->report);
	path_oam_runs_del(&runs, run);
	XFREE(MTYPE_PATH_MODULE, run);
}

/* The error may be NULL. */
static void run_end(struct path_oam_run *run, const char *error)
{
	if (run->command->summary)
		SR_EACH (list, run->lists, darr_len(run->lists))
			run->command->summary(list);
	if (error)
		json_object_string_add(run->report, "error", error);
	if (run->json)
		vty_stream_out(run->stream, "%s\n",
			       json_object_to_json_string_ext(
				       run->report,
				       JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_NOSLASHESCAPE));
	else if (error)
		vty_stream_out(run->stream, "%% %s\n", error);
	vty_stream_end(run->stream, error ? CMD_WARNING : CMD_SUCCESS);
	run_free(run);
}

static void stop(void *arg, bool gone)
{
	if (gone)
		run_free(arg);
	else
		run_end(arg, NULL);
}

static void next_event(struct event *event)
{
	struct path_oam_list *list = EVENT_ARG(event);
	struct path_oam_run *run = list->run;

	if (list->test)
		run_end(run, "bfdd does not answer: it is busy, or has stopped");
	else if (run->finished == darr_len(run->lists))
		run_end(run, NULL);
	else if (vty_stream_stalled(run->stream))
		path_oam_later(list, STALL_MSEC);
	else if (!list->finished)
		run->command->next(list);
}

void path_oam_later(struct path_oam_list *list, long msec)
{
	event_cancel(&list->t_next);
	event_add_timer_msec(master, next_event, list, msec, &list->t_next);
}

void path_oam_finish(struct path_oam_list *list)
{
	struct path_oam_run *run = list->run;

	list->finished = true;
	if (++run->finished == darr_len(run->lists))
		path_oam_later(list, 0);
	else if (!run->command->together)
		path_oam_later(list + 1, 0);
}

void path_oam_send(struct path_oam_list *list, struct sr_test test, uint32_t timeout_ms)
{
	static uint32_t last_id;

	last_id = last_id % UINT32_MAX + 1;
	list->test = last_id;
	test.probe = (struct sr_probe){ .id = last_id,
					.settings = { SR_PROBE_ECHO, timeout_ms, 1 },
					.endpoint = list->run->key.endpoint,
					.list = list->stack };
	sr_put_test(sr_channel_begin(&path_bfdd_channel, SR_RECORD_TEST), &test);
	sr_channel_end(&path_bfdd_channel);
	path_oam_later(list, 2L * timeout_ms + PATIENCE_MSEC);
}

void path_oam_receive(struct sr_reader *r)
{
	struct sr_test_result result;
	struct path_oam_run *run;

	sr_get_test_result(r, &result);
	if (r->failed || !result.id)
		return;
	frr_each (path_oam_runs, &runs, run) {
		SR_EACH (list, run->lists, darr_len(run->lists)) {
			if (list->test != result.id)
				continue;
			list->test = 0;
			event_cancel(&list->t_next);
			run->command->result(list, &result);
			return;
		}
	}
}

void path_oam_abort(void)
{
	while (path_oam_runs_count(&runs))
		run_end(path_oam_runs_first(&runs), "The connection to bfdd has ended");
}

static json_object *report_new(const struct sr_policy_key *key)
{
	json_object *report = json_object_new_object();

	json_object_int_add(report, "color", key->color);
	json_object_string_addf(report, "endpoint", "%pIA", &key->endpoint);
	sr_json_array(report, "lists");
	return report;
}

static int run_begin(struct vty *vty, const struct path_oam_run *settings, struct sr_stack **stacks)
{
	struct path_oam_run *run = XMALLOC(MTYPE_PATH_MODULE, sizeof(*run));
	int status;

	*run = *settings;
	run->report = report_new(&run->key);
	SR_EACH (stack, stacks, darr_len(stacks)) {
		struct path_oam_list list = {
			.run = run,
			.stack = sr_stack_ref(*stack),
			.json = sr_json_element(sr_json_member(run->report, "lists")),
			.state = XCALLOC(MTYPE_PATH_MODULE, run->command->state_size),
		};

		json_object_object_add(list.json, "sids", sr_stack_json(*stack));
		darr_push(run->lists, list);
	}
	run->stream = vty_stream_begin(master, vty, stop, run, &status);
	path_oam_runs_add_tail(&runs, run);
	SR_EACH (list, run->lists, run->command->together ? darr_len(run->lists) : 1)
		path_oam_later(list, 0);
	return status;
}

static void show_no_list(struct vty *vty, const struct path_oam_run *settings, const char *why)
{
	json_object *report;

	if (!settings->json) {
		vty_out(vty, "There is no segment list to test: %s.\n", why);
		return;
	}
	report = report_new(&settings->key);
	json_object_string_add(report, "reasonText", why);
	vty_json(vty, report);
}

int path_oam_start(struct vty *vty, const struct path_oam_run *settings,
		   const struct path_oam_target *target)
{
	struct path_oam_run wanted = *settings;
	struct search search = {};
	int status = CMD_WARNING;

	wanted.key.color = target->color;
	str2ipaddr(target->endpoint, &wanted.key.endpoint);
	if (!find_lists(vty, &search, &wanted.key, target))
		return CMD_WARNING;

	if (!search.stacks) {
		show_no_list(vty, &wanted,
			     why_no_list(path_store_find(&wanted.key), target, search.classes));
		status = CMD_SUCCESS;
	} else if (darr_len(search.stacks) > LISTS_MAX) {
		vty_out(vty, "%% That is more than %d segment lists: name a class, or a child\n",
			LISTS_MAX);
	} else if (!path_bfdd_channel.up) {
		vty_out(vty, "%% bfdd sends the probes, and is not running\n");
	} else if (path_oam_runs_count(&runs) >= RUNS_MAX) {
		vty_out(vty, "%% %d pings and traceroutes are running, which is the most\n",
			RUNS_MAX);
	} else {
		status = run_begin(vty, &wanted, search.stacks);
	}
	darr_free(search.stacks);
	return status;
}
