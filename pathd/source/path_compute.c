// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the dynamic paths that pathd computes itself.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/source/path_compute.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_constraints.h"
#include "pathd/source/path_topology.h"
#include "pathd/source/path_yang.h"

/* A link's change comes from both its ends. */
#define GATHER_MSEC 50

DEFINE_HOOK(path_compute_concluded, (struct path_policy *policy), (policy));

PREDECL_DLIST(jobs);
PREDECL_RBTREE_UNIQ(groups);
PREDECL_RBTREE_UNIQ(agenda);

struct job {
	struct path_computed computed;
	struct path_candidate *candidate;
	struct group *group;
	/* It is in its group's list of due or of done ones, or in the run's. */
	struct jobs_head *list;
	struct jobs_item item;
	/* In the run's network. */
	uint32_t target;
};

/* The paths that can share a search. */
struct group {
	struct groups_item item;
	struct agenda_item agenda_item;
	uint8_t priority;
	struct path_constraints constraints;
	struct jobs_head due, done;
	size_t job_count;
	bool on_agenda;
};

/* RFC 9256 2.12 */
static int group_cmp(const struct group *a, const struct group *b)
{
	return a->priority != b->priority ? numcmp(a->priority, b->priority)
					  : path_constraints_cmp(&a->constraints, &b->constraints);
}

DECLARE_DLIST(jobs, struct job, item);
DECLARE_RBTREE_UNIQ(groups, struct group, item, group_cmp);
DECLARE_RBTREE_UNIQ(agenda, struct group, agenda_item, group_cmp);

static struct groups_head groups;
/* The groups that may have jobs due. */
static struct agenda_head agenda;
/* One search, for the jobs of one group whose endpoints are in one network. */
static struct {
	struct jobs_head jobs;
	struct path_network *network;
	struct path_search *search;
} run = { INIT_DLIST(run.jobs) };
/* The network has changed. The work in hand ends first, so that churn starves no path. */
static bool outdated;
static struct event *t_work, *t_gather;

static void work(struct event *event);

static struct job *job_of(const struct path_candidate *candidate)
{
	return candidate->computed ? container_of(candidate->computed, struct job, computed) : NULL;
}

const struct path_constraints *path_compute_constraints(const struct path_candidate *candidate)
{
	return &job_of(candidate)->group->constraints;
}

static void move(struct job *job, struct jobs_head *list)
{
	if (job->list)
		jobs_del(job->list, job);
	job->list = list;
	if (list)
		jobs_add_tail(list, job);
}

static void make_due(struct job *job)
{
	move(job, &job->group->due);
	if (!job->group->on_agenda)
		agenda_add(&agenda, job->group);
	job->group->on_agenda = true;
	event_add_event(master, work, NULL, 0, &t_work);
}

static bool same_sids(const struct sr_path *a, const struct sr_path *b)
{
	if (!a->list_count || !b->list_count)
		return a->list_count == b->list_count;
	if (a->lists->segment_count != b->lists->segment_count)
		return false;
	for (size_t i = 0; i < a->lists->segment_count; i++) {
		const struct sr_sid *one = &a->lists->segments[i].sid,
				    *other = &b->lists->segments[i].sid;

		if (sr_sid_cmp(one, other) ||
		    memcmp(&one->structure, &other->structure, sizeof(one->structure)) != 0)
			return false;
	}
	return true;
}

/* Takes the solution over. */
static void conclude(struct job *job, struct path_solution solution, struct path_network *network)
{
	enum sr_segment_type type = job->computed.plane == SR_PLANE_MPLS ? SR_SEGMENT_A
									 : SR_SEGMENT_B;
	struct path_candidate *candidate = job->candidate;
	struct sr_path *path = sr_path_new();
	struct sr_list *list = solution.steps ? sr_path_add_list(path) : NULL;

	for (size_t i = 0; i < darr_len(solution.steps); i++)
		sr_list_add_segment(list, type)->sid = path_step_sid(network, solution.steps, i);
	darr_free(job->computed.solution.steps);
	path_network_unref(&job->computed.network);
	job->computed.solution = solution;
	job->computed.objective = job->group->constraints.goal.objective;
	job->computed.network = solution.steps ? path_network_ref(network) : NULL;
	move(job, &job->group->done);

	if (candidate->computing || candidate->unsolved != solution.reason ||
	    !same_sids(candidate->path, path))
		path_store_solve(candidate, path);
	else
		sr_path_free(&path);
	candidate->computing = false;
	candidate->unsolved = solution.reason;
	candidate->ends_with_node = solution.steps && darr_last(solution.steps)->link == PATH_NONE;
	hook_call(path_compute_concluded, candidate->policy);
}

/* Answers the group's jobs that need no search, and starts one for those in the first network. */
static void start_run(struct group *group)
{
	const struct path_constraints *constraints = &group->constraints;
	uint32_t *targets = NULL, *excluded = NULL;
	struct job *job;

	frr_each_safe (jobs, &group->due, job) {
		enum sr_reason reason = SR_REASON_UNSUPPORTED_CONSTRAINT;
		struct path_network *network = NULL;

		if (!constraints->unsupported)
			reason = path_topology_locate(constraints->plane,
						      &job->candidate->policy->key.endpoint,
						      &network, &job->target);
		if (reason) {
			conclude(job, (struct path_solution){ reason }, NULL);
		} else if (!run.network || network == run.network) {
			run.network = run.network ? run.network : path_network_ref(network);
			darr_push(targets, job->target);
			move(job, &run.jobs);
		}
	}
	group->on_agenda = jobs_count(&group->due);
	if (!group->on_agenda)
		agenda_del(&agenda, group);
	if (!run.network)
		return;

	SR_EACH (address, constraints->excluded, darr_len(constraints->excluded)) {
		uint32_t node = path_network_find(run.network, address);

		if (node != PATH_NONE)
			darr_push(excluded, node);
	}
	run.search = path_search_new(run.network, &constraints->goal, excluded, targets);
	darr_free(targets);
	darr_free(excluded);
}

static void end_run(void)
{
	path_search_free(&run.search);
	path_network_unref(&run.network);
}

static void renew_all(void)
{
	struct group *group;

	outdated = false;
	frr_each (groups, &groups, group)
		while (jobs_count(&group->done))
			make_due(jobs_first(&group->done));
}

/* Returns whether there was anything to do. */
static bool work_a_little(void)
{
	struct job *job = jobs_first(&run.jobs);

	if (job) {
		if (!path_search_step(run.search))
			conclude(job, path_search_solution(run.search, job->target), run.network);
	} else if (run.search) {
		end_run();
	} else if (agenda_count(&agenda)) {
		start_run(agenda_first(&agenda));
	} else if (outdated && !t_gather) {
		renew_all();
	} else {
		return false;
	}
	return true;
}

static void work(struct event *event)
{
	while (work_a_little()) {
		if (event_should_yield(event)) {
			event_add_event(master, work, NULL, 0, &t_work);
			return;
		}
	}
}

static int topology_changed(void)
{
	if (!outdated)
		event_add_timer_msec(master, work, NULL, GATHER_MSEC, &t_gather);
	outdated = true;
	return 0;
}

/* Takes the constraints over. */
static struct group *group_get(uint8_t priority, struct path_constraints constraints)
{
	struct group *group = XCALLOC(MTYPE_PATH_COMPUTE, sizeof(*group)), *former;

	group->priority = priority;
	group->constraints = constraints;
	jobs_init(&group->due);
	jobs_init(&group->done);
	former = groups_add(&groups, group);
	if (!former)
		return group;
	darr_free(constraints.excluded);
	XFREE(MTYPE_PATH_COMPUTE, group);
	return former;
}

static void leave_group(struct job *job)
{
	struct group *group = job->group;

	move(job, NULL);
	if (!group || --group->job_count)
		return;
	if (group->on_agenda)
		agenda_del(&agenda, group);
	groups_del(&groups, group);
	darr_free(group->constraints.excluded);
	XFREE(MTYPE_PATH_COMPUTE, group);
}

void path_compute_forget(struct path_candidate *candidate)
{
	struct job *job = job_of(candidate);

	if (!job)
		return;
	leave_group(job);
	darr_free(job->computed.solution.steps);
	path_network_unref(&job->computed.network);
	XFREE(MTYPE_PATH_COMPUTE, job);
	candidate->computed = NULL;
	candidate->computing = false;
	candidate->unsolved = SR_REASON_NONE;
}

/* Until its first result, the policy stays as it is. Afterwards the path keeps its last list. */
static void ask(struct path_candidate *candidate, struct group *group)
{
	struct job *job = job_of(candidate);

	if (!job) {
		job = XCALLOC(MTYPE_PATH_COMPUTE, sizeof(*job));
		job->candidate = candidate;
		candidate->computed = &job->computed;
		candidate->computing = true;
	}
	if (job->group == group)
		return;
	leave_group(job);
	job->group = group;
	group->job_count++;
	job->computed.plane = group->constraints.plane;
	make_due(job);
}

static int follow_config(const struct sr_policy_key *key, const struct lyd_node *node)
{
	YANG_EACH (path, node, "candidate-path") {
		struct path_candidate *candidate =
			path_store_candidate(key, PATH_ORIGIN_CONFIG,
					     PATH_DISCRIMINATOR(
						     yang_number(path, "preference", 0)));

		if (path_constraints_plane(path)) {
			ask(candidate, group_get(yang_number(node, "priority", SR_DEFAULT_PRIORITY),
						 path_constraints_read(path)));
		} else if (candidate->computed) {
			path_compute_forget(candidate);
			path_store_solve(candidate, sr_path_new());
		}
	}
	return 0;
}

bool path_compute_idle(void)
{
	return !groups_count(&groups) || (!t_work && !outdated && path_topology_in_sync());
}

void path_compute_init(void)
{
	path_topology_init();
	hook_register(path_topology_changed, topology_changed);
	/* Before a PCE's list may take the place of ours. */
	hook_register_prio(path_config_applied, HOOK_DEFAULT_PRIORITY - 1, follow_config);
}

void path_compute_fini(void)
{
	path_topology_fini();
	end_run();
	event_cancel(&t_work);
	event_cancel(&t_gather);
}
