// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: packets and bytes per policy, class and list.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_COUNTER_H
#define _FRR_ZEBRA_SRTE_COUNTER_H

#include "zebra/srte/backend.h"

/* In the order of their policies. stack is NULL for the IGP. */
extern void zsr_counters_each(void (*visit)(const struct sr_policy_key *policy, uint8_t fc,
					    struct sr_stack *stack, struct zsr_count count));

/* Returns its id. */
extern uint32_t zsr_counter_get(const struct sr_policy_key *policy, const struct sr_hop *hop,
				unsigned int fc);
extern void zsr_counter_add(uint32_t id, struct zsr_count more);
extern void zsr_counters_forget(const struct sr_policy_key *policy);

/* Has the back end read all counts, and later answers with the number and a struct zsr_reading. */
extern void zsr_counters_read(void (*answer)(uint32_t number, const void *reading),
			      uint32_t number);

/*
 * Both end later, and the command must return the result. A key without an endpoint stands for
 * all policies of its color, and with color 0 for all that is counted.
 */
extern int zsr_counters_show(struct vty *vty, const struct sr_policy_key *wanted, bool as_json);
extern int zsr_counters_clear(struct vty *vty, struct sr_policy_key *wanted);

#endif /* _FRR_ZEBRA_SRTE_COUNTER_H */
