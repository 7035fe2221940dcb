// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: packets and bytes per policy, class and list.
 */

#ifndef _FRR_ZEBRA_SR_COUNTER_H
#define _FRR_ZEBRA_SR_COUNTER_H

#include "lib/json.h"
#include "lib/vty.h"

#include "zebra/zebra_sr_kernel.h"

/* Adds up the meters that a policy has, and has had, for one class and list. */
struct zsr_tally;

/* A stack of NULL is the IGP. */
extern struct zsr_tally *zsr_tally_get(const struct sr_policy_key *key, uint8_t fc,
				       struct sr_stack *stack);
extern void zsr_tally_attach(struct zsr_tally *tally, const struct zsr_place *meter);
/* Call this while the kernel still has the meter. */
extern void zsr_tally_detach(struct zsr_tally *tally, const struct zsr_place *meter);
extern void zsr_tallies_forget(const struct sr_policy_key *key);

extern void zsr_count_json(json_object *json, struct zsr_count count);
extern void zsr_counters_show(struct vty *vty, bool as_json);

#endif /* _FRR_ZEBRA_SR_COUNTER_H */
