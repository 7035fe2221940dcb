// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SR Policy Module: keeps selection's inputs current, and passes its results on.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/pathd.h"
#include "pathd/path_bgp.h"
#include "pathd/path_bsid.h"
#include "pathd/path_config.h"
#include "pathd/path_install.h"
#include "pathd/path_legs.h"
#include "pathd/path_liveness.h"
#include "pathd/path_originate.h"
#include "pathd/path_reach.h"
#include "pathd/path_report.h"
#include "pathd/path_show.h"
#include "pathd/path_sr_cli.h"
#include "pathd/path_sr_nb.h"

DEFINE_MTYPE(PATHD, PATH_MODULE, "SR Policy Module");

/* Policies selected for in one event, beside their ancestors. */
#define BATCH 256
/* Turns of the event loop that selection waits at most for the end of a burst of news. */
#define BURST 4096

/* How long after our start the configuration may begin to arrive. */
#define CONFIG_WAIT_SECONDS  8
#define SETTLE_LIMIT_SECONDS 600
#define SETTLE_POLL_MS	     100

struct path_graph path_graph;
struct path_totals path_totals;

static struct event *t_select, *t_settle;
static time_t start_time;
static bool config_loading, config_loaded, settled;
static bool news;
static unsigned int turns_waited;

struct srte_policy *path_policy_find(const struct sr_policy_key *key)
{
	struct ipaddr endpoint = key->endpoint;

	return srte_policy_find(key->color, &endpoint);
}

static struct path_node *find_node(const struct sr_policy_key *key)
{
	struct srte_policy *policy = path_policy_find(key);

	return policy ? &policy->sr.node : NULL;
}

bool path_policy_is_gone(const struct srte_policy *policy)
{
	return !policy->sr.configured && !path_choices_count(&policy->sr.node.choices);
}

const struct path_options *path_policy_options(const struct srte_policy *policy)
{
	return policy->sr.config ? &policy->sr.config->options : &path_config.options;
}

const char *path_policy_name(const struct srte_policy *policy, char *buffer, size_t size)
{
	const struct path_choice *choice, *best = NULL;

	if (policy->name[0]) {
		strlcpy(buffer, policy->name, size);
		return buffer;
	}
	frr_each (path_choices_const, &policy->sr.node.choices, choice)
		if (choice->path->policy_name && (!best || path_choice_loss(best, choice, NULL)))
			best = choice;
	if (snprintfrr(buffer, size, "%pSRN", best ? best->path->policy_name : NULL) >=
	    (ssize_t)size)
		strlcpy(buffer + size - sizeof("..."), "...", sizeof("..."));
	return buffer;
}

enum sr_reason path_choice_invalid_part(const struct path_choice *choice)
{
	SR_EACH (leg, choice->legs, choice->path->list_count)
		if (leg->reason)
			return leg->reason;
	SR_EACH (edge, choice->edges, choice->edge_count)
		if (edge->kind == PATH_EDGE_CONSTITUENT && edge->reason)
			return edge->reason;
	return SR_REASON_NONE;
}

enum sr_reason path_choice_cause(const struct path_choice *choice)
{
	enum sr_reason part = path_choice_invalid_part(choice);

	if (part && (choice->reason == SR_REASON_NO_VALID_LIST ||
		     choice->reason == SR_REASON_NO_VALID_CONSTITUENT))
		return part;
	return choice->reason ? choice->reason : choice->loss;
}

const struct path_choice *path_policy_backup(const struct srte_policy *policy)
{
	if (!path_policy_options(policy)->standby_protection)
		return NULL;
	return path_select_standby(&policy->sr.node);
}

struct srte_candidate *path_candidate_stock(const struct path_choice *choice)
{
	if (!choice || choice->origin == PATH_ORIGIN_BGP)
		return NULL;
	return container_of((struct path_choice *)choice, struct srte_candidate, sr.choice);
}

/*
 * zebra tells of one SID in each message, and we read one in each turn. Selecting after each would
 * judge all of a path's lists again for every one of them, and install every state in between.
 */
static bool burst_goes_on(void)
{
	turns_waited = news && turns_waited < BURST ? turns_waited + 1 : 0;
	news = false;
	return turns_waited;
}

static void select_event(struct event *event)
{
	if (!burst_goes_on())
		path_graph_run(&path_graph, BATCH);
	if (!path_graph_idle(&path_graph))
		event_add_event(master, select_event, NULL, 0, &t_select);
}

void path_policy_touch(struct srte_policy *policy)
{
	path_graph_touch(&path_graph, &policy->sr.node);
	event_add_event(master, select_event, NULL, 0, &t_select);
}

void path_policy_hasten(struct srte_policy *policy, uint8_t priority)
{
	struct path_node *node = &policy->sr.node;

	path_graph_set_priority(&path_graph, node, MIN(node->priority, priority));
	path_policy_touch(policy);
}

void path_policy_rebuild(struct srte_policy *policy)
{
	struct path_choice *choice;

	frr_each (path_choices, &policy->sr.node.choices, choice)
		path_candidate_of(choice)->changed = true;
	path_policy_touch(policy);
}

void path_users_rebuild(struct path_users_head *users)
{
	struct path_use *use;

	frr_each (path_users, users, use) {
		news = use->candidate->changed = true;
		path_policy_touch(path_policy_of(use->candidate->choice.node));
	}
}

void path_rebuild_all(void)
{
	struct srte_policy *policy;

	RB_FOREACH (policy, srte_policy_head, &srte_policies) {
		policy->sr.config_changed = policy->sr.configured;
		path_policy_rebuild(policy);
	}
}

void path_candidate_init(struct path_candidate *candidate, struct srte_policy *policy,
			 enum path_origin origin, uint32_t discriminator)
{
	struct path_choice *choice = &candidate->choice;

	choice->node = &policy->sr.node;
	choice->origin = origin;
	choice->discriminator = discriminator;
	choice->reason = SR_REASON_NOT_COMPUTED;
	path_choices_add_tail(&choice->node->choices, choice);
	path_totals.candidates++;
	path_candidate_set(candidate, sr_path_new());
	path_policy_touch(policy);
}

void path_stock_candidate_init(struct srte_candidate *candidate)
{
	bool pcep = candidate->protocol_origin == SRTE_ORIGIN_PCEP;

	/*
	 * It is the distinguisher of the path's state report, so it stays the same
	 * over a restart, and away from the low numbers that controllers use.
	 */
	candidate->discriminator = UINT32_MAX - candidate->preference;
	path_candidate_init(&candidate->sr, candidate->policy,
			    pcep ? PATH_ORIGIN_PCEP : PATH_ORIGIN_CONFIG, candidate->discriminator);
	candidate->sr.choice.path->preference = candidate->preference;
}

void path_candidate_set(struct path_candidate *candidate, struct sr_path *path)
{
	path_legs_free(candidate);
	sr_path_free(&candidate->choice.path);
	candidate->choice.path = path;
	path_legs_init(candidate);
	candidate->changed = true;
}

void path_candidate_fini(struct path_candidate *candidate)
{
	struct path_choice *choice = &candidate->choice;
	struct path_node *node = choice->node;
	struct srte_policy *policy = path_policy_of(node);

	if (node->active == choice) {
		node->active = NULL;
		policy->best_candidate = NULL;
		policy->sr.lost_active = true;
	}
	for (struct path_refusal *refusal = node->refusals; refusal; refusal = refusal->next)
		if (refusal->choice == choice)
			refusal->choice = NULL;

	path_report_withdraw(candidate);
	path_legs_free(candidate);
	sr_path_free(&choice->path);
	path_choices_del(&node->choices, choice);
	path_totals.candidates--;
	path_policy_touch(policy);
}

static void set_valid(struct srte_policy *policy, bool valid)
{
	path_totals.valid -= policy->sr.valid;
	path_totals.valid += valid;
	policy->sr.valid = valid;
}

void path_policy_init(struct srte_policy *policy)
{
	struct sr_policy_key key = { policy->color, policy->endpoint };

	path_node_init(&policy->sr.node, &key);
	path_totals.policies++;
	policy->status = SRTE_POLICY_STATUS_DOWN;
}

void path_policy_fini(struct srte_policy *policy)
{
	set_valid(policy, false);
	path_totals.policies--;
	path_bsid_release_all(policy);
	path_install_forget(policy);
	path_report_forget(policy);
	path_config_forget(policy);
	path_graph_remove(&path_graph, &policy->sr.node);
	XFREE(MTYPE_PATH_MODULE, policy->sr.history);
}

/* Paths from BGP and PCEP keep the policy; it goes with the last of them. */
void path_policy_unconfigure(struct srte_policy *policy)
{
	struct srte_candidate *candidate;

	RB_FOREACH (candidate, srte_candidate_head, &policy->candidate_paths)
		if (candidate->sr.choice.origin == PATH_ORIGIN_CONFIG)
			SET_FLAG(candidate->flags, F_CANDIDATE_DELETED);
	policy->name[0] = '\0';
	srte_policy_update_binding_sid(policy, MPLS_LABEL_NONE);
	policy->sr.configured = false;
	path_config_forget(policy);
	path_policy_rebuild(policy);
}

/* Configuration, PCEP and the TE database flag what they have changed in pathd's store. */
void path_policy_sync(struct srte_policy *policy)
{
	struct path_policy_config *config = policy->sr.config;
	bool changed = CHECK_FLAG(policy->flags, F_POLICY_NEW | F_POLICY_MODIFIED);
	struct srte_candidate *candidate;

	RB_FOREACH (candidate, srte_candidate_head, &policy->candidate_paths) {
		const struct srte_segment_list *list = candidate->lsp->segment_list;

		changed |= CHECK_FLAG(candidate->flags, F_CANDIDATE_NEW | F_CANDIDATE_MODIFIED) ||
			   (list && CHECK_FLAG(list->flags, F_SEGMENT_LIST_MODIFIED));
	}
	/* Once the configuration has changed, these lists may be gone. */
	if (config && !changed && !policy->sr.config_changed)
		SR_EACH (list, config->lists, darr_len(config->lists))
			changed |= CHECK_FLAG((*list)->flags, F_SEGMENT_LIST_MODIFIED) != 0;

	if (changed) {
		policy->sr.config_changed = true;
		path_policy_rebuild(policy);
	}
}

/* RFC 9256 2.12 */
static uint8_t priority_of(const struct srte_policy *policy)
{
	const struct path_choice *choice;
	unsigned int lowest = UINT_MAX;

	if (policy->sr.config && policy->sr.config->has_priority)
		return policy->sr.config->priority;
	frr_each (path_choices_const, &policy->sr.node.choices, choice)
		if (choice->path->priority != SR_DEFAULT_PRIORITY)
			lowest = MIN(lowest, choice->path->priority);
	return lowest == UINT_MAX ? SR_DEFAULT_PRIORITY : lowest;
}

static void prepare(struct path_node *node)
{
	struct srte_policy *policy = path_policy_of(node);
	const struct path_options *options;
	struct path_choice *choice;

	if (policy->sr.config_changed)
		path_config_load(policy);
	options = path_policy_options(policy);

	node->waiting = path_bsid_claim(policy);
	frr_each (path_choices, &node->choices, choice) {
		struct path_candidate *candidate = path_candidate_of(choice);

		if (candidate->changed)
			path_legs_build(candidate, options);
		node->waiting |= candidate->waiting;
		choice->fault = candidate->shutdown ? SR_REASON_SHUTDOWN : path_bsid_fault(choice);
	}
	node->drop_upon_invalid = options->drop_upon_invalid;
	node->minimum_lists = options->liveness.mode ? options->minimum_live_lists : 0;

	path_graph_set_priority(&path_graph, node, priority_of(policy));
}

/* The configured or PCEP path that has the highest preference and a list, valid or not. */
static struct srte_candidate *preferred_candidate(struct srte_policy *policy)
{
	struct srte_candidate *candidate;

	RB_FOREACH_REVERSE(candidate, srte_candidate_head, &policy->candidate_paths)
	{
		const struct srte_segment_list *list = candidate->lsp->segment_list;

		if (list && !CHECK_FLAG(list->flags, F_SEGMENT_LIST_SID_CONFLICT))
			return candidate;
	}
	return NULL;
}

/*
 * PCEP and the stock YANG state know the active path by these. To them a policy that is down
 * still has a best path.
 */
static void set_best_candidate(struct srte_policy *policy)
{
	struct srte_candidate *active = path_candidate_stock(policy->sr.node.active);
	struct srte_candidate *best = policy->sr.node.active ? active : preferred_candidate(policy);
	struct srte_candidate *former = policy->best_candidate, *candidate;

	RB_FOREACH (candidate, srte_candidate_head, &policy->candidate_paths)
		COND_FLAG(candidate->flags, F_CANDIDATE_BEST, candidate == best);

	if (active == former)
		return;
	policy->best_candidate = active;
	if (former)
		srte_candidate_notify(former);
	if (active)
		srte_candidate_notify(active);
}

static void selected(struct path_node *node, bool forwarding_changed)
{
	struct srte_policy *policy = path_policy_of(node);

	if (path_policy_is_gone(policy)) {
		srte_policy_del(policy);
		return;
	}
	set_best_candidate(policy);
	set_valid(policy, !node->reason);
	path_history_record(policy, forwarding_changed);
	path_install_update(policy, forwarding_changed);
	path_report_update(policy);
}

bool path_module_settled(void)
{
	return settled;
}

/* After a restart, zebra and bgpd keep what they had from us until we know all of it again. */
static void settle_event(struct event *event)
{
	time_t uptime = monotime(NULL) - start_time;
	/* bgpd may wait minutes for a peer's End-of-RIB: longer than zebra waits for us. */
	bool have_paths = path_bgp_in_sync() || uptime >= (time_t)path_config.hold_seconds / 2;

	settled = !config_loading && (config_loaded || uptime >= CONFIG_WAIT_SECONDS) &&
		  have_paths && path_graph_idle(&path_graph) && !path_legs_waiting();
	if (uptime >= SETTLE_LIMIT_SECONDS)
		settled = true;
	if (!settled) {
		event_add_timer_msec(master, settle_event, NULL, SETTLE_POLL_MS, &t_settle);
		return;
	}
	path_install_resume();
	path_bgp_resume();
}

static void config_start(void)
{
	config_loading = true;
}

static void config_end(void)
{
	config_loading = false;
	config_loaded = true;
}

void path_module_init(void)
{
	path_graph.find = find_node;
	path_graph.prepare = prepare;
	path_graph.selected = selected;
	path_graph.rules.binds = path_bsid_binds;
	path_graph_init(&path_graph);

	path_config_init();
	path_legs_start();
	path_reach_init();
	path_install_init();
	path_liveness_init();
	path_report_init();
	path_bgp_init();
	path_sr_cli_init();
	path_sr_nb_init();
	path_show_init();

	start_time = monotime(NULL);
	cmd_init_config_callbacks(config_start, config_end);
	event_add_timer_msec(master, settle_event, NULL, SETTLE_POLL_MS, &t_settle);
}

/* A clean stop leaves nothing behind: with no hold time, our peers drop all that was ours. */
void path_module_stop(void)
{
	path_install_hold(0);
	path_bgp_hold(0);
	sr_client_close();
	path_bgp_fini();
	path_originate_fini();
}

void path_module_fini(void)
{
	event_cancel(&t_select);
	event_cancel(&t_settle);
	path_sr_state_fini();
	path_report_fini();
	path_liveness_fini();
	path_install_fini();
	path_reach_fini();
	path_config_fini();
	path_graph_fini(&path_graph);
}
