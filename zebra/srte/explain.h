// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: answers for pathd's commands: how a route is steered, and the class map's hits.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_EXPLAIN_H
#define _FRR_ZEBRA_SRTE_EXPLAIN_H

#include "lib/sr_policy_message.h"

/* They take SR_RECORD_STEERING_QUESTION and SR_RECORD_HITS, and answer pathd. */
extern void zsr_explain_steering(struct sr_reader *r);
extern void zsr_explain_hits(struct sr_reader *r);
/* The first, for an SR_FRAME_QUERY. */
extern void zsr_explain_query(struct sr_reader *query, struct sr_writer *answer);

#endif /* _FRR_ZEBRA_SRTE_EXPLAIN_H */
