// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the kernel nexthops that a target's policies, services and gateways add up to.
 */

#ifndef _FRR_ZEBRA_SR_PLAN_H
#define _FRR_ZEBRA_SR_PLAN_H

#include "zebra/zebra_sr_target.h"

struct zsr_way {
	struct zsr_hop hop;
	uint32_t share;
	/* The hop's first SID is a path segment. */
	bool path_segment;
	/* Where it comes from; NULL for a leg without a policy. */
	const struct zsr_policy *policy;
	const struct sr_hop *origin;
};

/*
 * Appends one class's ways to a darr, given each leg's policy or NULL, and makes the target
 * watch what they depend on. Fails, with zsr_error, if a label stack is too deep.
 */
extern bool zsr_plan(struct zsr_target *target, const struct zsr_policy *const *policies,
		     unsigned int fc, struct zsr_way **ways);

/* Whether an SRv6 list is sent with H.Encaps.Red. */
extern bool zsr_stack_is_reduced(const struct sr_stack *stack);
/* Whether the policy's SR-MPLS list ends in an explicit null, for unlabelled packets. */
extern bool zsr_wants_explicit_null(const struct zsr_policy *policy, const struct sr_stack *stack,
				    int family);

/* Whether packets can leave by that label of the label table. */
extern bool zsr_label_is_up(mpls_label_t label);
/* The first of its nexthops that leave this router, or NULL. */
extern const struct nexthop *zsr_label_nexthop(mpls_label_t label);

#endif /* _FRR_ZEBRA_SR_PLAN_H */
