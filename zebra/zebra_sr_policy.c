// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the policies that pathd has given zebra.
 */

#include <zebra.h>

#include "zebra/rib.h"
#include "zebra/zebra_sr_claim.h"
#include "zebra/zebra_sr_counter.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_policy.h"
#include "zebra/zebra_sr_watch.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_POLICY, "SR Policy");

DEFINE_HOOK(zsr_policy_changed, (const struct sr_policy_key *key), (key));

static int policy_cmp(const struct zsr_policy *a, const struct zsr_policy *b)
{
	return sr_policy_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(zsr_policies, struct zsr_policy, item, policy_cmp);

static struct zsr_policies_head policies;
/* Its result is sent once, when all of it has been tried. */
static const struct zsr_policy *being_set;

struct zsr_policy *zsr_policy_find(const struct sr_policy_key *key)
{
	const struct zsr_policy wanted = { .key = *key };

	return zsr_policies_find(&policies, &wanted);
}

const struct sr_policy_key *zsr_policy_seek(const struct sr_policy_key *key)
{
	const struct zsr_policy wanted = { .key = *key };
	const struct zsr_policy *policy = zsr_policies_find_gteq(&policies, &wanted);

	return policy ? &policy->key : NULL;
}

struct zsr_policy *zsr_policy_next(struct zsr_policy *policy)
{
	return policy ? zsr_policies_next(&policies, policy) : zsr_policies_first(&policies);
}

size_t zsr_policy_count(void)
{
	return zsr_policies_count(&policies);
}

static void send_result(const struct sr_policy_key *key, uint32_t sequence, const char *error)
{
	struct sr_result result = { .key = *key, .sequence = sequence };

	strlcpy(result.error, error ? error : "", sizeof(result.error));
	sr_put_result(sr_channel_begin(&zsr_pathd, SR_RECORD_POLICY_RESULT), &result);
	sr_channel_end(&zsr_pathd);
}

const char *zsr_policy_error(const struct zsr_policy *policy)
{
	SR_EACH (binding, policy->bindings, SR_POLICY_BSIDS_MAX)
		if (*binding && (*binding)->error)
			return (*binding)->error;
	return policy->target->error;
}

void zsr_policy_report(const struct zsr_policy *policy)
{
	if (policy != being_set && !policy->stale && !policy->refused)
		send_result(&policy->key, policy->sequence, zsr_policy_error(policy));
}

void zsr_policy_announce(const struct zsr_policy *policy, bool up)
{
	sr_put_key(sr_channel_begin(&zsr_bgpd, up ? SR_RECORD_POLICY_UP : SR_RECORD_POLICY_DOWN),
		   &policy->key);
	sr_channel_end(&zsr_bgpd);
}

static struct zsr_target *own_target(struct zsr_policy *policy, const struct sr_sid *binding)
{
	struct zsr_target_key key = zsr_target_key_of(&policy->key, binding);
	struct zsr_target *target;
	bool is_new;

	target = zsr_target_get(&key, &is_new);
	target->owner = policy;
	return target;
}

static void disown(struct zsr_target **target)
{
	if (*target && ((*target)->references == 1 || !(*target)->key.binding.plane))
		(*target)->owner = NULL;
	zsr_target_unref(target);
}

static void policy_free(struct zsr_policy *policy)
{
	zsr_policies_del(&policies, policy);
	hook_call(zsr_policy_changed, &policy->key);
	SR_EACH (binding, policy->bindings, SR_POLICY_BSIDS_MAX)
		disown(binding);
	disown(&policy->target);
	zsr_tallies_forget(&policy->key);
	sr_forwarding_clear(&policy->forwarding);
	XFREE(MTYPE_SR_POLICY, policy);
}

void zsr_policy_delete(struct zsr_policy *policy)
{
	zsr_debug("%pSRK is deleted", &policy->key);
	zsr_policy_announce(policy, false);
	zsr_wake_policy(&policy->key);
	policy_free(policy);
}

void zsr_policy_unbind(const struct sr_policy_key *key, const struct sr_sid *sid)
{
	struct zsr_policy *policy = zsr_policy_find(key);

	if (!policy)
		return;

	SR_EACH (binding, policy->bindings, SR_POLICY_BSIDS_MAX)
		if (*binding && !sr_sid_cmp(&(*binding)->key.binding, sid))
			disown(binding);
}

static void set_bindings(struct zsr_policy *policy, const struct sr_policy_message *message)
{
	struct zsr_target *bindings[SR_POLICY_BSIDS_MAX] = {};

	for (size_t i = 0; i < message->binding_sid_count; i++)
		if (zsr_claim_granted(&policy->key, &message->binding_sids[i]))
			bindings[i] = own_target(policy, &message->binding_sids[i]);

	for (size_t i = 0; i < SR_POLICY_BSIDS_MAX; i++) {
		disown(&policy->bindings[i]);
		policy->bindings[i] = bindings[i];
		if (bindings[i])
			zsr_target_update(bindings[i]);
	}
}

static void set_name(struct zsr_policy *policy, const char *name)
{
	strlcpy(policy->name, name, sizeof(policy->name));
	for (char *c = policy->name; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
}

static void exchange(struct zsr_policy *policy, struct sr_policy_message *message)
{
	const struct zsr_policy old = *policy;

	policy->forwarding = message->forwarding;
	policy->stock = message->stock;
	policy->count_packets = message->count_packets;
	message->forwarding = old.forwarding;
	message->stock = old.stock;
	message->count_packets = old.count_packets;
}

void zsr_policy_set(struct sr_policy_message *message)
{
	struct zsr_policy *policy = zsr_policy_find(&message->key);
	bool is_new = !policy;

	if (is_new) {
		policy = XCALLOC(MTYPE_SR_POLICY, sizeof(*policy));
		policy->key = message->key;
		zsr_policies_add(&policies, policy);
		policy->target = own_target(policy, NULL);
	}
	policy->stale = false;
	policy->sequence = message->sequence;

	being_set = policy;
	exchange(policy, message);
	zsr_wake_policy(&policy->key);
	policy->refused = !zsr_target_attempt(policy->target);
	if (policy->refused) {
		flog_warn(EC_ZEBRA_SR_POLICY_KERNEL, "SR Policy: cannot install %pSRK: %s",
			  &policy->key, zsr_error);
		send_result(&policy->key, policy->sequence, zsr_error);
		exchange(policy, message);
		if (is_new)
			policy_free(policy);
	} else {
		zsr_debug("%pSRK is on group %u", &policy->key, policy->target->group.id);
		set_name(policy, message->name);
		set_bindings(policy, message);
		hook_call(zsr_policy_changed, &policy->key);
		send_result(&policy->key, policy->sequence, zsr_policy_error(policy));
		if (!policy->count_packets)
			zsr_tallies_forget(&policy->key);
		if (is_new)
			zsr_policy_announce(policy, true);
	}
	being_set = NULL;
	sr_forwarding_clear(&message->forwarding);
}

void zsr_policy_try(struct sr_policy_message *message)
{
	const struct zsr_policy policy = { .key = message->key, .forwarding = message->forwarding };

	send_result(&message->key, message->sequence, zsr_target_try(&policy) ? NULL : zsr_error);
	sr_forwarding_clear(&message->forwarding);
}
