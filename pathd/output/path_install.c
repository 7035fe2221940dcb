// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sends forwarding to zebra, and tells the store what the kernel makes of it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Forwarding that the kernel refuses is set aside, so that the next path takes over. It is
 * retried out of the way of traffic, and only comes back once the kernel would take it.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/sr_policy_show.h"

#include "pathd/path_errors.h"
#include "pathd/channel/path_channel.h"
#include "pathd/output/path_history.h"
#include "pathd/output/path_install.h"
#include "pathd/policy/path_protect.h"
#include "pathd/policy/path_store.h"

#define RETRY_FIRST_SECONDS 1U
#define RETRY_LAST_SECONDS  16U

DECLARE_DLIST(path_install_queue, struct path_policy, install_item);

struct retry {
	struct path_refusal refusal;
	struct path_policy *policy;
	struct event *t_retry;
	unsigned int seconds;
	uint32_t sequence;
};

#define retry_of(pointer) container_of(pointer, struct retry, refusal)

static struct path_install_queue_head queue = INIT_DLIST(queue);
static struct event *t_send;
static uint32_t last_sequence;
static enum path_install_scope scope;

/* All but the sequence number, the forwarding and its protection. */
static void describe(const struct path_policy *policy, struct sr_policy_message *message)
{
	memset(message, 0, sizeof(*message));
	message->key = policy->key;
	path_policy_name(policy, message->name, sizeof(message->name));
	message->count_packets = path_policy_options(policy)->counters;
	message->binding_sid_count = path_policy_binding_sids(policy, message->binding_sids);
	for (size_t i = 0; i < message->binding_sid_count; i++)
		message->reduced_binding_sids |=
			path_policy_reduces(policy, &message->binding_sids[i]) << i;
}

/* Returns the sequence number. */
static uint32_t send_forwarding(enum sr_record type, const struct path_policy *policy,
				const struct sr_forwarding *forwarding)
{
	struct sr_policy_message message;

	describe(policy, &message);
	message.sequence = ++last_sequence;
	message.forwarding = *forwarding;
	if (type == SR_RECORD_POLICY_SET)
		message.protection = path_protection(policy);
	sr_put_policy_message(sr_channel_begin(&path_zebra_channel, type), &message);
	sr_channel_end(&path_zebra_channel);
	return message.sequence;
}

static void send_policy(struct path_policy *policy, bool present)
{
	if (present) {
		policy->sequence = send_forwarding(SR_RECORD_POLICY_SET, policy,
						   &policy->state.forwarding);
	} else if (policy->sent) {
		sr_put_key(sr_channel_begin(&path_zebra_channel, SR_RECORD_POLICY_DELETE),
			   &policy->key);
		sr_channel_end(&path_zebra_channel);
	}
	policy->sent = present;
}

static bool may_lack_a_path(const struct path_policy *policy)
{
	const struct path_candidate *active = policy->state.active,
				    *dropping = policy->state.dropping;

	if (!active)
		return !dropping || dropping->origin != PATH_ORIGIN_BGP;
	SR_EACH (edge, active->edges, active->path->constituent_count)
		if (edge->reason == SR_REASON_CHILD_MISSING)
			return true;
	return false;
}

static void send_event(struct event *event)
{
	while (scope && sr_channel_has_room(&path_zebra_channel) && !path_install_idle()) {
		struct path_policy *policy = path_install_queue_pop(&queue);

		/* A policy that is about to be selected for comes back, if it still has news. */
		if (policy->ticket || policy->waiting)
			policy->sent_digest = 0;
		else if (scope == PATH_INSTALL_ALL || policy->sent || !may_lack_a_path(policy))
			send_policy(policy, policy->state.forwarding.count);
	}
}

void path_install_resume(void)
{
	event_add_event(master, send_event, NULL, 0, &t_send);
}

bool path_install_idle(void)
{
	return !path_install_queue_count(&queue);
}

static void enqueue(struct path_policy *policy)
{
	policy->sequence = 0;
	policy->state.repaired = false;
	path_store_set_installed(policy, false);
	if (!path_install_queue_anywhere(policy))
		path_install_queue_add_tail(&queue, policy);
	path_install_resume();
}

void path_install_allow(enum path_install_scope new_scope)
{
	if (scope == PATH_INSTALL_CHANGES && new_scope == PATH_INSTALL_ALL)
		PATH_EACH_POLICY(policy)
	if (!policy->sent && policy->state.forwarding.count)
		enqueue(policy);
	scope = new_scope;
	path_install_resume();
}

void path_install_update(struct path_policy *policy, bool forwarding_changed)
{
	struct sr_policy_message message;
	uint32_t digest;

	describe(policy, &message);
	digest = jhash(&message, sizeof(message), 0) | 1;
	if (forwarding_changed || policy->state.protection_changed || digest != policy->sent_digest)
		enqueue(policy);
	policy->sent_digest = digest;
}

void path_install_replay(void)
{
	PATH_EACH_POLICY(policy)
	{
		policy->sent = false;
		enqueue(policy);
	}
}

static void retry_free(struct retry *retry)
{
	path_refusals_del(&retry->policy->refusals, &retry->refusal);
	event_cancel(&retry->t_retry);
	sr_forwarding_clear(&retry->refusal.forwarding);
	XFREE(MTYPE_PATH_MODULE, retry);
}

static void retry_event(struct event *event)
{
	struct retry *retry = EVENT_ARG(event);

	if (!retry->refusal.in_use) {
		path_store_touch(retry->policy);
		retry_free(retry);
		return;
	}
	retry->sequence = send_forwarding(SR_RECORD_POLICY_TRY, retry->policy,
					  &retry->refusal.forwarding);
	retry->seconds = MIN(2 * retry->seconds, RETRY_LAST_SECONDS);
	event_add_timer(master, retry_event, retry, retry->seconds, &retry->t_retry);
}

static void refuse(struct path_policy *policy, const char *error)
{
	struct retry *retry = XCALLOC(MTYPE_PATH_MODULE, sizeof(*retry));

	flog_warn(EC_PATH_POLICY_REFUSED, "SR Policy %pSRK could not be installed: %s",
		  &policy->key, error);
	SR_EACH (hop, policy->state.forwarding.hops, policy->state.forwarding.count)
		sr_forwarding_add(&retry->refusal.forwarding, *hop);
	strlcpy(retry->refusal.error, error, sizeof(retry->refusal.error));
	retry->policy = policy;
	retry->seconds = RETRY_FIRST_SECONDS;
	retry->refusal.in_use = true;
	path_refusals_add(&policy->refusals, &retry->refusal);
	event_add_timer(master, retry_event, retry, retry->seconds, &retry->t_retry);

	policy->sequence = 0;
	path_store_touch(policy);
}

void path_install_receive(struct sr_reader *r)
{
	struct path_policy *policy;
	struct path_refusal *refusal;
	struct sr_result result;

	sr_get_result(r, &result);
	policy = r->failed || !result.sequence ? NULL : path_store_find(&result.key);
	if (!policy)
		return;

	if (result.sequence == policy->sequence) {
		if (result.error[0])
			refuse(policy, result.error);
		path_store_set_installed(policy, !result.error[0]);
		return;
	}
	frr_each (path_refusals, &policy->refusals, refusal) {
		if (retry_of(refusal)->sequence != result.sequence)
			continue;
		strlcpy(refusal->error, result.error, sizeof(refusal->error));
		if (!result.error[0]) {
			retry_free(retry_of(refusal));
			path_store_touch(policy);
		}
		return;
	}
}

void path_install_receive_repair(struct sr_reader *r)
{
	struct path_policy *policy;
	struct sr_repair repair;

	sr_get_repair(r, &repair);
	policy = r->failed || !repair.sequence ? NULL : path_store_find(&repair.key);
	if (!policy)
		return;

	if (repair.sequence == policy->sequence)
		policy->state.repaired = repair.repaired;
	path_history_record_repair(policy, &repair, repair.sequence != policy->sequence);
}

void path_install_forget(struct path_policy *policy)
{
	struct path_refusal *refusal;

	if (path_install_queue_anywhere(policy))
		path_install_queue_del(&queue, policy);
	while ((refusal = path_refusals_first(&policy->refusals)))
		retry_free(retry_of(refusal));
	send_policy(policy, false);
}

void path_install_fini(void)
{
	event_cancel(&t_send);
}
