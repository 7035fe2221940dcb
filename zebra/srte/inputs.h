// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: resolution's inputs, read from the policies, the RIB and the label table.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_INPUTS_H
#define _FRR_ZEBRA_SRTE_INPUTS_H

#include "zebra/rib.h"
#include "zebra/srte/dependency.h"
#include "zebra/srte/policy.h"
#include "zebra/srte/resolve.h"

struct zsr_reader {
	struct zsr_inputs inputs;
	/* Unless NULL, it comes to depend on all that is read. */
	struct zsr_dependent *dependent;
	/* Unless NULL, it stands in for the policy of its key. */
	const struct sr_policy_message *proposal;
	/* A route or label was missing that may only be late: see restart.h. */
	bool premature;
};

extern struct zsr_reader zsr_reader(struct zsr_dependent *dependent,
				    const struct sr_policy_message *proposal);
/* It no longer depends on what it has not read since the last call. */
extern void zsr_reader_done(struct zsr_dependent *dependent);
extern void zsr_reader_close(struct zsr_dependent *dependent);
/* Call it before and after a change to a policy. */
extern void zsr_wake_policy(const struct zsr_policy *policy);

/* As pathd judges it, but that a link which is down counts before its routes have gone. */
extern bool zsr_first_sid_resolves(struct zsr_dependent *dependent, const struct sr_sid *sid,
				   bool via_default);

/* Its gateway, if any, with an IPv4-mapped address as IPv4. */
extern struct ipaddr zsr_nexthop_gate(const struct nexthop *nexthop);
/* The route that packets for the address take, or NULL. */
extern struct route_entry *zsr_route_lookup(vrf_id_t vrf_id, const struct ipaddr *address,
					    struct route_node **rn);
/* The installed LSP for a label, or NULL. */
extern struct zebra_lsp *zsr_label_lsp(mpls_label_t label);
/* The first of its nexthops that leave this router, or NULL. */
extern const struct nexthop *zsr_label_nexthop(mpls_label_t label);

#endif /* _FRR_ZEBRA_SRTE_INPUTS_H */
