// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: puts pathd's policies in force, and tells pathd and bgpd how they fare.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A policy's own group goes first. Only when the back end has taken that do the other groups see
 * the new forwarding, so a refusal leaves all as it was.
 */

#include <zebra.h>

#include "zebra/srte/binding_sid.h"
#include "zebra/srte/counter.h"
#include "zebra/srte/group.h"
#include "zebra/srte/install.h"
#include "zebra/srte/protection.h"
#include "zebra/srte/relay.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_TRIAL, "SR Policy on trial");

static void send_result(const struct sr_policy_key *key, uint32_t sequence, const char *error)
{
	struct sr_result result = { .key = *key, .sequence = sequence };

	strlcpy(result.error, error ? error : "", sizeof(result.error));
	sr_put_result(sr_channel_begin(&zsr_pathd, SR_RECORD_POLICY_RESULT), &result);
	sr_channel_end(&zsr_pathd);
}

static uint8_t planes_of(const struct sr_forwarding *forwarding)
{
	uint8_t planes = 0;

	SR_EACH (hop, forwarding->hops, forwarding->count)
		if (hop->stack)
			planes |= 1U << hop->stack->plane;
	return planes;
}

void zsr_announce(const struct zsr_policy *policy, bool up)
{
	struct sr_writer *w;

	if (!policy->accepted.forwarding.count)
		return;

	w = sr_channel_begin(&zsr_bgpd, up ? SR_RECORD_POLICY_UP : SR_RECORD_POLICY_DOWN);
	sr_put_key(w, &policy->accepted.key);
	sr_put8(w, planes_of(&policy->accepted.forwarding));
	sr_channel_end(&zsr_bgpd);
}

static struct zsr_group *own_group(struct zsr_policy *policy, const struct sr_sid *binding,
				   bool reduced)
{
	struct zsr_key key = zsr_key_of(&policy->accepted.key, binding);
	struct zsr_group *group;
	bool is_new;

	key.reduced = reduced;
	group = zsr_group_get(&key, &is_new);
	group->owner = policy;
	return group;
}

static void free_policy(struct zsr_policy *policy)
{
	const struct sr_policy_key key = policy->accepted.key;

	SR_EACH (binding, policy->bindings, SR_POLICY_BSIDS_MAX)
		zsr_group_unref(binding);
	zsr_group_propose(policy->group, NULL);
	policy->group->owner = NULL;
	zsr_group_unref(&policy->group);
	zsr_counters_forget(&key);
	zsr_protection_end(policy);
	zsr_policy_free(policy);
	zsr_backends_call(policy, &key);
}

void zsr_uninstall(struct zsr_policy *policy)
{
	zsr_debug("%pSRK is deleted", &policy->accepted.key);
	zsr_announce(policy, false);
	zsr_wake_policy(policy);
	free_policy(policy);
}

static int unbind(const struct sr_policy_key *key, const struct sr_sid *sid)
{
	struct zsr_policy *policy = zsr_policy_find(key);

	if (!policy)
		return 0;

	SR_EACH (binding, policy->bindings, SR_POLICY_BSIDS_MAX)
		if (*binding && !sr_sid_cmp(&(*binding)->steering.key.binding, sid))
			zsr_group_unref(binding);
	/* Its result may have been waiting for that group. */
	zsr_group_update_soon(policy->group);
	return 0;
}

static void set_bindings(struct zsr_policy *policy)
{
	const struct sr_policy_message *accepted = &policy->accepted;
	struct zsr_group *bindings[SR_POLICY_BSIDS_MAX] = {};

	for (size_t i = 0; i < accepted->binding_sid_count; i++)
		if (zsr_binding_sid_granted(&accepted->key, &accepted->binding_sids[i]))
			bindings[i] = own_group(policy, &accepted->binding_sids[i],
						accepted->reduced_binding_sids >> i & 1);

	for (size_t i = 0; i < SR_POLICY_BSIDS_MAX; i++) {
		zsr_group_unref(&policy->bindings[i]);
		policy->bindings[i] = bindings[i];
		if (bindings[i])
			zsr_group_update_soon(bindings[i]);
	}
}

static int answered(struct zsr_policy *policy, struct sr_policy_message *proposal,
		    const char *error)
{
	bool is_new = !policy->accepted.forwarding.count;
	bool other_planes = planes_of(&policy->accepted.forwarding) !=
			    planes_of(&proposal->forwarding);

	if (error) {
		zsr_warn("cannot install %pSRK: %s", &proposal->key, error);
		send_result(&proposal->key, proposal->sequence, error);
		if (is_new && !policy->group->proposal)
			free_policy(policy);
		return 0;
	}

	zsr_debug("%pSRK is on group %u", &proposal->key, policy->group->steering.id);
	zsr_wake_policy(policy);
	zsr_policy_accept(policy, proposal);
	proposal->forwarding = (struct sr_forwarding){};
	proposal->protection = NULL;
	policy->told_repaired = false;
	zsr_protection_follow(policy);
	zsr_wake_policy(policy);
	set_bindings(policy);
	zsr_backends_call(policy, &proposal->key);
	if (!proposal->count_packets)
		zsr_counters_forget(&proposal->key);
	if (is_new || other_planes)
		zsr_announce(policy, true);
	policy->result_due = true;
	return 0;
}

/* pathd hears of a repair once the kernel has it. */
static void tell_repair(struct zsr_policy *policy)
{
	struct sr_repair repair = { policy->accepted.key, policy->accepted.sequence };

	if (policy->repaired == policy->told_repaired || policy->stale ||
	    zsr_group_is_busy(policy->group))
		return;

	repair.time = time(NULL);
	repair.repaired = policy->told_repaired = policy->repaired;
	sr_put_repair(sr_channel_begin(&zsr_pathd, SR_RECORD_POLICY_REPAIR), &repair);
	sr_channel_end(&zsr_pathd);
}

static int repaired(struct zsr_policy *policy, const struct sr_forwarding *former)
{
	zsr_debug("%pSRK changes %s by itself", &policy->accepted.key,
		  policy->repaired ? "over" : "back");
	zsr_backends_call(policy, &policy->accepted.key);
	if (planes_of(former) != planes_of(&policy->accepted.forwarding))
		zsr_announce(policy, true);
	tell_repair(policy);
	return 0;
}

/* pathd hears once all of the policy has been tried, and again if the outcome changes. */
static int updated(struct zsr_policy *policy)
{
	const char *error = policy->group->error;

	tell_repair(policy);
	if (!policy->result_due || policy->stale)
		return 0;

	SR_EACH (binding, policy->bindings, SR_POLICY_BSIDS_MAX) {
		if (*binding && zsr_group_is_busy(*binding))
			return 0;
		if (*binding && (*binding)->error)
			error = (*binding)->error;
	}
	policy->result_due = false;
	send_result(&policy->accepted.key, policy->accepted.sequence, error);
	return 0;
}

void zsr_install(struct sr_policy_message *message)
{
	struct zsr_policy *policy = zsr_policy_get(&message->key);

	if (!policy->group)
		policy->group = own_group(policy, NULL, false);
	/* Another pathd gave that number. */
	if (policy->stale)
		policy->accepted.sequence = 0;
	policy->stale = false;
	zsr_protection_amend(message);
	zsr_group_propose(policy->group, message);
}

struct trial {
	struct zsr_change change;
	struct sr_policy_key key;
	uint32_t sequence;
};

static void tried(struct zsr_change *change)
{
	struct trial *trial = container_of(change, struct trial, change);

	send_result(&trial->key, trial->sequence, change->error.text);
	darr_free(change->forwarding.members);
	XFREE(MTYPE_SR_TRIAL, trial);
}

void zsr_install_try(struct sr_policy_message *message)
{
	struct trial *trial = XCALLOC(MTYPE_SR_TRIAL, sizeof(*trial));
	const struct sr_policy_message *policies[] = { message };
	struct zsr_key key = zsr_key_of(&message->key, NULL);
	struct zsr_dependent nobody = {};
	struct zsr_reader reader = zsr_reader(&nobody, NULL);
	struct zsr_change *change = &trial->change;
	bool ok;

	*trial = (struct trial){ { .done = tried }, message->key, message->sequence };
	message->count_packets = false;
	ok = zsr_resolve(&key, &reader.inputs, policies, &change->forwarding, &change->error);
	zsr_reader_close(&nobody);
	zsr_key_free(&key);
	sr_policy_message_clear(message);
	if (ok)
		zsr_backends_call(apply, change);
	else
		tried(change);
}

void zsr_install_init(void)
{
	hook_register(zsr_group_answered, answered);
	hook_register(zsr_group_updated, updated);
	hook_register(zsr_protection_moved, repaired);
	hook_register(zsr_protection_reviewed, zsr_groups_hurry);
	hook_register(zsr_binding_sid_revoked, unbind);
}
