// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the policies that a daemon's routes ask for (RFC 9256 8.5).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * zebra and bgpd count the users of each color and next hop. pathd names the colors that have a
 * template, and hears when the first user of such a color comes and the last goes.
 */

#ifndef _FRR_SR_POLICY_DEMAND_H
#define _FRR_SR_POLICY_DEMAND_H

#include "lib/sr_policy_channel.h"

extern void sr_demand_add(const struct sr_policy_key *key);
extern void sr_demand_remove(const struct sr_policy_key *key);
/* Reads SR_RECORD_DEMAND_COLORS. The answers go to that channel. */
extern void sr_demand_receive(struct sr_channel *pathd, struct sr_reader *r);
/* Tells nobody. Later removals have no effect. */
extern void sr_demand_finish(void);

#endif /* _FRR_SR_POLICY_DEMAND_H */
