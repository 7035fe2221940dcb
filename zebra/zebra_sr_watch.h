// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the index from a policy, a label or a gateway to the targets that depend on it.
 */

#ifndef _FRR_ZEBRA_SR_WATCH_H
#define _FRR_ZEBRA_SR_WATCH_H

#include "zebra/zebra_sr_target.h"

struct route_entry;

/* At the end, a target stops watching what it has not asked for again since the beginning. */
extern void zsr_watch_begin(struct zsr_target *target);
extern void zsr_watch_end(struct zsr_target *target);
extern void zsr_watch_clear(struct zsr_target *target);

extern void zsr_watch_color(struct zsr_target *target, const struct zsr_color *color);
extern void zsr_watch_label(struct zsr_target *target, mpls_label_t label);
/* Returns the route that the gateway resolves over, or NULL. */
extern struct route_entry *zsr_watch_gate(struct zsr_target *target, vrf_id_t vrf_id,
					  const struct ipaddr *gate);

extern void zsr_wake_policy(const struct sr_policy_key *key);
extern void zsr_wake_label(mpls_label_t label);

#endif /* _FRR_ZEBRA_SR_WATCH_H */
