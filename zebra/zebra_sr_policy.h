// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the policies that pathd has given zebra.
 */

#ifndef _FRR_ZEBRA_SR_POLICY_H
#define _FRR_ZEBRA_SR_POLICY_H

#include "lib/sr_policy_channel.h"

#include "zebra/zebra_sr_target.h"

PREDECL_RBTREE_UNIQ(zsr_policies);

struct zsr_policy {
	struct zsr_policies_item item;
	struct sr_policy_key key;
	struct sr_forwarding forwarding;
	bool stock, count_packets;
	/* From a pathd that has gone. */
	bool stale;
	/* Of the latest SET; refused means that the forwarding is from an earlier one. */
	uint32_t sequence;
	bool refused;
	/* Printable. */
	char name[SRTE_POLICY_NAME_MAX_LENGTH];

	/* The target of its plainest routes, held so that the kernel has it before any comes. */
	struct zsr_target *target;
	struct zsr_target *bindings[SR_POLICY_BSIDS_MAX];
};

/* The policy has been set or deleted. */
DECLARE_HOOK(zsr_policy_changed, (const struct sr_policy_key *key), (key));

/* zebra's ends of the channels. */
extern struct sr_channel zsr_pathd, zsr_bgpd;

extern struct zsr_policy *zsr_policy_find(const struct sr_policy_key *key);
extern const struct sr_policy_key *zsr_policy_seek(const struct sr_policy_key *key);
/* Walks all policies in order, from NULL to NULL. */
extern struct zsr_policy *zsr_policy_next(struct zsr_policy *policy);
extern size_t zsr_policy_count(void);

/* These two take the message's forwarding over, and answer pathd. */
extern void zsr_policy_set(struct sr_policy_message *message);
extern void zsr_policy_try(struct sr_policy_message *message);
extern void zsr_policy_delete(struct zsr_policy *policy);

/* Why the kernel does not have all of it, or NULL. */
extern const char *zsr_policy_error(const struct zsr_policy *policy);
/* Tells pathd that this has changed. */
extern void zsr_policy_report(const struct zsr_policy *policy);
/* Tells bgpd. */
extern void zsr_policy_announce(const struct zsr_policy *policy, bool up);
/* The binding SID is no longer the policy's. */
extern void zsr_policy_unbind(const struct sr_policy_key *key, const struct sr_sid *sid);

#endif /* _FRR_ZEBRA_SR_POLICY_H */
