// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sends forwarding to zebra, and follows what the kernel makes of it.
 *
 * Forwarding that the kernel refuses is set aside, so that the next path takes over. It is
 * retried out of the way of traffic, and only comes back once the kernel would take it.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/sr_policy_show.h"

#include "pathd/pathd.h"
#include "pathd/path_bsid.h"
#include "pathd/path_config.h"
#include "pathd/path_errors.h"
#include "pathd/path_install.h"
#include "pathd/path_reach.h"
#include "pathd/path_report.h"
#include "pathd/path_zebra.h"

#define RETRY_FIRST_SECONDS 1U
#define RETRY_LAST_SECONDS  16U

DECLARE_DLIST(path_install_queue, struct srte_policy, sr.install_item);

struct retry {
	struct path_refusal refusal;
	struct srte_policy *policy;
	struct event *t_retry;
	unsigned int seconds;
	uint32_t sequence;
	char error[SR_ERROR_SIZE];
};

#define retry_of(pointer) container_of(pointer, struct retry, refusal)

struct sr_channel path_zebra_channel;

static struct path_install_queue_head queue;
static struct event *t_send;
static uint32_t last_sequence;
static size_t installed_count;

/* zebra has said what it holds from before us; it holds something; it awaits our SYNC_DONE. */
static bool greeted, zebra_has_stale, sync_due;

size_t path_install_count(void)
{
	return installed_count;
}

const char *path_install_error(const struct path_node *node, const struct path_choice *choice)
{
	for (struct path_refusal *refusal = node->refusals; refusal; refusal = refusal->next)
		if (refusal->in_use && refusal->choice == choice)
			return retry_of(refusal)->error;
	return NULL;
}

static void set_installed(struct srte_policy *policy, bool installed)
{
	enum srte_policy_status status = SRTE_POLICY_STATUS_DOWN;

	installed_count -= policy->sr.installed;
	installed_count += installed;
	policy->sr.installed = installed;

	if (!policy->sr.node.reason)
		status = installed ? SRTE_POLICY_STATUS_UP : SRTE_POLICY_STATUS_GOING_UP;
	if (status != policy->status && policy->best_candidate)
		srte_candidate_notify(policy->best_candidate);
	policy->status = status;
}

/* What stock pathd could install still goes its way too: that gives the same RIB and LSPs. */
static struct srte_segment_list *stock_list(const struct srte_policy *policy)
{
	const struct path_choice *active = policy->sr.node.active;
	struct srte_segment_list *list;
	const struct sr_stack *stack;

	if (!policy->best_candidate || active->path->list_count != 1 || active->edge_count)
		return NULL;
	list = policy->best_candidate->lsp->segment_list;
	stack = active->legs[0].stack;
	if (!list || CHECK_FLAG(list->flags, F_SEGMENT_LIST_SID_CONFLICT) || !stack ||
	    stack->plane != SR_PLANE_MPLS || stack->enlp || stack->path_segment.plane)
		return NULL;
	return list;
}

static void describe(const struct srte_policy *policy, struct sr_policy_message *message)
{
	memset(message, 0, sizeof(*message));
	message->key = policy->sr.node.key;
	path_policy_name(policy, message->name, sizeof(message->name));
	message->stock = stock_list(policy) != NULL;
	message->count_packets = path_policy_options(policy)->counters;
	message->binding_sid_count = path_bsid_bound(policy, message->binding_sids);
}

static void send_message(enum sr_record type, const struct sr_policy_message *message)
{
	sr_put_policy_message(sr_channel_begin(&path_zebra_channel, type), message);
	sr_channel_end(&path_zebra_channel);
}

static void send_stock(struct srte_policy *policy, struct srte_segment_list *list)
{
	enum srte_policy_status status = policy->status;

	if (list)
		path_zebra_add_sr_policy(policy, list);
	else if (policy->sr.sent_stock && path_zebra_channel.up)
		path_zebra_delete_sr_policy(policy);
	policy->sr.sent_stock = list != NULL;
	policy->status = status;
}

static void send_delete(struct srte_policy *policy)
{
	send_stock(policy, NULL);
	if (policy->sr.sent) {
		sr_put_key(sr_channel_begin(&path_zebra_channel, SR_RECORD_POLICY_DELETE),
			   &policy->sr.node.key);
		sr_channel_end(&path_zebra_channel);
	}
	policy->sr.sent = false;
}

static void send_policy(struct srte_policy *policy)
{
	struct sr_policy_message message;

	if (!policy->sr.node.forwarding.count) {
		send_delete(policy);
		return;
	}
	describe(policy, &message);
	message.sequence = policy->sr.sequence = ++last_sequence;
	message.forwarding = policy->sr.node.forwarding;
	send_stock(policy, stock_list(policy));
	send_message(SR_RECORD_POLICY_SET, &message);
	policy->sr.sent = true;
}

static void send_event(struct event *event)
{
	/* Half of our state would tear down what zebra has kept forwarding. */
	if (!greeted || (zebra_has_stale && !path_module_settled()))
		return;

	while (sr_channel_has_room(&path_zebra_channel) && path_install_queue_count(&queue)) {
		struct srte_policy *policy = path_install_queue_pop(&queue);

		/* A policy that is about to be selected for comes back, if it still has news. */
		if (policy->sr.node.ticket || policy->sr.node.waiting)
			policy->sr.extras_digest = 0;
		else
			send_policy(policy);
	}
	if (sync_due && path_module_settled() && !path_install_queue_count(&queue)) {
		sr_channel_send(&path_zebra_channel, SR_RECORD_SYNC_DONE);
		sync_due = zebra_has_stale = false;
	}
}

void path_install_resume(void)
{
	event_add_event(master, send_event, NULL, 0, &t_send);
}

static void enqueue(struct srte_policy *policy)
{
	policy->sr.sequence = 0;
	set_installed(policy, false);
	if (!path_install_queue_anywhere(policy))
		path_install_queue_add_tail(&queue, policy);
	path_install_resume();
}

void path_install_update(struct srte_policy *policy, bool forwarding_changed)
{
	struct sr_policy_message message;
	uint32_t digest;

	describe(policy, &message);
	digest = jhash(&message, sizeof(message), 0) | 1;
	if (forwarding_changed || digest != policy->sr.extras_digest)
		enqueue(policy);
	else
		set_installed(policy, policy->sr.installed);
	policy->sr.extras_digest = digest;
}

static void retry_free(struct retry *retry)
{
	struct path_refusal **link = &retry->policy->sr.node.refusals;

	while (*link != &retry->refusal)
		link = &(*link)->next;
	*link = retry->refusal.next;
	event_cancel(&retry->t_retry);
	sr_forwarding_clear(&retry->refusal.forwarding);
	XFREE(MTYPE_PATH_MODULE, retry);
}

static void retry_event(struct event *event)
{
	struct retry *retry = EVENT_ARG(event);
	struct sr_policy_message message;

	if (!retry->refusal.in_use) {
		path_policy_touch(retry->policy);
		retry_free(retry);
		return;
	}
	describe(retry->policy, &message);
	message.sequence = retry->sequence = ++last_sequence;
	message.forwarding = retry->refusal.forwarding;
	send_message(SR_RECORD_POLICY_TRY, &message);

	retry->seconds = MIN(2 * retry->seconds, RETRY_LAST_SECONDS);
	event_add_timer(master, retry_event, retry, retry->seconds, &retry->t_retry);
}

static void refuse(struct srte_policy *policy, const char *error)
{
	struct retry *retry = XCALLOC(MTYPE_PATH_MODULE, sizeof(*retry));
	struct path_node *node = &policy->sr.node;

	flog_warn(EC_PATH_POLICY_REFUSED, "SR Policy %pSRK could not be installed: %s", &node->key,
		  error);
	SR_EACH (hop, node->forwarding.hops, node->forwarding.count)
		sr_forwarding_add(&retry->refusal.forwarding, *hop);
	strlcpy(retry->error, error, sizeof(retry->error));
	retry->policy = policy;
	retry->seconds = RETRY_FIRST_SECONDS;
	retry->refusal.in_use = true;
	retry->refusal.next = node->refusals;
	node->refusals = &retry->refusal;
	event_add_timer(master, retry_event, retry, retry->seconds, &retry->t_retry);

	policy->sr.sequence = 0;
	path_policy_touch(policy);
}

static void receive_result(struct sr_reader *r)
{
	struct srte_policy *policy;
	struct sr_result result;

	sr_get_result(r, &result);
	policy = r->failed || !result.sequence ? NULL : path_policy_find(&result.key);
	if (!policy)
		return;

	if (result.sequence == policy->sr.sequence) {
		set_installed(policy, !result.error[0]);
		if (result.error[0])
			refuse(policy, result.error);
		path_report_update(policy);
		return;
	}
	for (struct path_refusal *next = policy->sr.node.refusals; next; next = next->next) {
		struct retry *retry = retry_of(next);

		if (retry->sequence != result.sequence)
			continue;
		strlcpy(retry->error, result.error, sizeof(retry->error));
		if (!result.error[0]) {
			retry_free(retry);
			path_policy_touch(policy);
		}
		return;
	}
}

void path_install_forget(struct srte_policy *policy)
{
	if (path_install_queue_anywhere(policy))
		path_install_queue_del(&queue, policy);
	while (policy->sr.node.refusals)
		retry_free(retry_of(policy->sr.node.refusals));
	set_installed(policy, false);
	send_delete(policy);
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_POLICY_RESULT) {
		receive_result(r);
	} else if (type == SR_RECORD_BSID_STATE) {
		path_bsid_receive(r);
	} else if (type == SR_RECORD_LABEL_UP || type == SR_RECORD_LABEL_DOWN) {
		mpls_label_t label = sr_get32(r);

		if (!r->failed)
			path_reach_label_update(label, type == SR_RECORD_LABEL_UP);
	} else if (type == SR_RECORD_STALE_POLICIES) {
		zebra_has_stale = sr_get32(r);
		greeted = true;
		path_install_resume();
	}
}

void path_install_settings(void)
{
	sr_put_settings(sr_channel_begin(&path_zebra_channel, SR_RECORD_SETTINGS),
			&path_config.settings);
	sr_channel_end(&path_zebra_channel);
}

void path_install_hold(uint32_t seconds)
{
	sr_channel_send32(&path_zebra_channel, SR_RECORD_HOLD, seconds);
}

static void channel_changed(void)
{
	struct srte_policy *policy;

	greeted = false;
	sync_due = path_zebra_channel.up;
	if (!path_zebra_channel.up)
		return;

	path_install_hold(path_config.hold_seconds);
	path_install_settings();
	path_reach_replay();
	path_bsid_replay();
	RB_FOREACH (policy, srte_policy_head, &srte_policies) {
		policy->sr.sent = policy->sr.sent_stock = false;
		enqueue(policy);
	}
}

void path_install_init(void)
{
	path_install_queue_init(&queue);
	path_zebra_channel.remote = SR_DAEMON_ZEBRA;
	path_zebra_channel.receive = receive;
	path_zebra_channel.changed = channel_changed;
	path_zebra_channel.writable = path_install_resume;
	sr_client_open(zclient, &path_zebra_channel);
}

void path_install_fini(void)
{
	event_cancel(&t_send);
	path_install_queue_fini(&queue);
}
