// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: on-demand policies (RFC 9256 8.5).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * zebra tells of the colors and next hops of its routes, and bgpd of those of the paths that only
 * a policy can make valid. Such a demand, or a parent that no template made, calls for the policy
 * of that color's template, and for those of its constituents in turn. All of these have one
 * endpoint, so an endpoint is reviewed as a whole, and templates that name each other keep nothing
 * alive. A policy is then read from its template as a configured one is from its own entry.
 */

#ifndef _FRR_PATH_DEMAND_H
#define _FRR_PATH_DEMAND_H

#include "lib/sr_policy_channel.h"

#include "pathd/policy/path_policy.h"

/* Of the policies of one template. */
struct path_demand_totals {
	size_t made, held_down, denied, over_maximum;
};

extern void path_demand_init(void);
extern void path_demand_fini(void);

/* Of zebra or bgpd. The first returns whether the record was for it. */
extern bool path_demand_receive(const struct sr_channel *from, enum sr_record type,
				struct sr_reader *r);
extern void path_demand_channel_changed(struct sr_channel *channel);
/* Whether all that routes ask for is in the store. */
extern bool path_demand_idle(void);

/* The policy has a new composite path. Its children are made before it is selected for. */
extern void path_demand_children(const struct sr_policy_key *parent);
/* The policy may have lost a path that had children. */
extern void path_demand_review(const struct sr_policy_key *parent);

/* A darr, in the order of path_templates.all. */
extern struct path_demand_totals *path_demand_totals(void);

#endif /* _FRR_PATH_DEMAND_H */
