// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from a group's key and the present inputs to its forwarding value.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * These functions do no I/O and keep no state: all that they know comes through zsr_inputs.
 */

#ifndef _FRR_ZEBRA_SRTE_RESOLVE_H
#define _FRR_ZEBRA_SRTE_RESOLVE_H

#include "zebra/srte/forwarding.h"
#include "zebra/srte/log.h"

/* How an SRv6 SID is reached: over so many equal-cost paths, and their links' least MTU or 0. */
struct zsr_reach {
	uint32_t paths, mtu;
};

struct zsr_inputs {
	/* The policy that a color chooses (RFC 9256 8.8), or NULL. */
	const struct sr_policy_message *(*policy)(struct zsr_inputs *inputs,
						  const struct zsr_color *color);
	/* Each of these two returns a new darr of the hops on links that are up. */
	struct zsr_hop *(*route)(struct zsr_inputs *inputs, const struct zsr_nexthop *nexthop);
	struct zsr_hop *(*label)(struct zsr_inputs *inputs, mpls_label_t label);
	struct zsr_reach (*sid)(struct zsr_inputs *inputs, const struct in6_addr *sid);
	/* The id of the counter for one class of a policy's hop. */
	uint32_t (*counter)(const struct sr_policy_key *policy, const struct sr_hop *hop,
			    unsigned int fc);
};

/* Fills in each nexthop's policy or NULL (RFC 9256 8.4). Returns whether any packet is steered. */
extern bool zsr_choose(const struct zsr_key *key, struct zsr_inputs *inputs,
		       const struct sr_policy_message **policies);

/* The caller frees the members, also after a failure. */
extern bool zsr_resolve(const struct zsr_key *key, struct zsr_inputs *inputs,
			const struct sr_policy_message *const *policies,
			struct zsr_forwarding *forwarding, struct zsr_error *error);

#endif /* _FRR_ZEBRA_SRTE_RESOLVE_H */
