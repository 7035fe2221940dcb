// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the policies that pathd has given zebra, by key and by color.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/log.h"
#include "zebra/srte/policy.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_POLICY, "SR Policy");

static int policy_cmp(const struct zsr_policy *a, const struct zsr_policy *b)
{
	return sr_policy_key_cmp(&a->accepted.key, &b->accepted.key);
}

DECLARE_RBTREE_UNIQ(zsr_policies, struct zsr_policy, item, policy_cmp);
DECLARE_RBTREE_UNIQ(zsr_in_force, struct zsr_policy, force_item, policy_cmp);

static struct zsr_policies_head policies;
/* Those that forward, and those that drop. */
static struct zsr_in_force_head in_force[2];

struct zsr_policy *zsr_policy_find(const struct sr_policy_key *key)
{
	return zsr_policies_find(&policies, &(struct zsr_policy){ .accepted.key = *key });
}

struct zsr_policy *zsr_policy_seek(const struct sr_policy_key *key)
{
	return zsr_policies_find_gteq(&policies, &(struct zsr_policy){ .accepted.key = *key });
}

struct zsr_policy *zsr_policy_next(struct zsr_policy *policy)
{
	return policy ? zsr_policies_next(&policies, policy) : zsr_policies_first(&policies);
}

struct zsr_policy *zsr_policy_get(const struct sr_policy_key *key)
{
	struct zsr_policy *policy = zsr_policy_find(key);

	if (!policy) {
		policy = XCALLOC(MTYPE_SR_POLICY, sizeof(*policy));
		policy->accepted.key = *key;
		zsr_policies_add(&policies, policy);
	}
	return policy;
}

static void revoke_policy(struct zsr_policy *policy)
{
	if (policy->accepted.forwarding.count)
		zsr_in_force_del(&in_force[policy->drops], policy);
	sr_policy_message_clear(&policy->accepted);
}

void zsr_policy_accept(struct zsr_policy *policy, const struct sr_policy_message *message)
{
	revoke_policy(policy);
	policy->accepted = *message;
	policy->drops = true;
	SR_EACH (hop, message->forwarding.hops, message->forwarding.count)
		policy->drops &= hop->action == SR_ACTION_DROP;
	for (char *c = policy->accepted.name; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
	zsr_in_force_add(&in_force[policy->drops], policy);
}

void zsr_policy_free(struct zsr_policy *policy)
{
	revoke_policy(policy);
	zsr_policies_del(&policies, policy);
	XFREE(MTYPE_SR_POLICY, policy);
}

size_t zsr_policy_count(void)
{
	return zsr_in_force_count(&in_force[false]) + zsr_in_force_count(&in_force[true]);
}

const struct sr_policy_message *zsr_policy_in_force(const struct sr_policy_key *key)
{
	const struct zsr_policy *policy = zsr_policy_find(key);

	return policy && policy->accepted.forwarding.count ? &policy->accepted : NULL;
}

static const struct sr_policy_key *seek(bool drops, const struct sr_policy_key *key)
{
	const struct zsr_policy *policy =
		zsr_in_force_find_gteq(&in_force[drops],
				       &(struct zsr_policy){ .accepted.key = *key });

	return policy ? &policy->accepted.key : NULL;
}

static const struct sr_policy_key *seek_forwarding(const struct sr_policy_key *key)
{
	return seek(false, key);
}

static const struct sr_policy_key *seek_dropping(const struct sr_policy_key *key)
{
	return seek(true, key);
}

const struct sr_policy_message *zsr_policy_match(const struct zsr_color *color)
{
	const struct sr_color wanted = { {}, color->endpoint, color->color, color->match };
	const struct sr_policy_key *key;

	if (color->match == SR_MATCH_ENDPOINT)
		return zsr_policy_in_force(
			&(struct sr_policy_key){ color->color, color->endpoint });

	key = sr_color_match(&wanted, seek_forwarding);
	key = key ? key : sr_color_match(&wanted, seek_dropping);
	return key ? container_of(key, struct sr_policy_message, key) : NULL;
}

bool zsr_policy_is_first(const struct zsr_policy *policy)
{
	const struct sr_policy_key *key = &policy->accepted.key;

	return seek(policy->drops,
		    &(struct sr_policy_key){ key->color, { key->endpoint.ipa_type } }) == key;
}
