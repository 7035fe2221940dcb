// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the dynamic paths of on-demand policies, in the LSP database for a PCE to compute.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_PCE_DEMAND_H
#define _FRR_PATH_PCE_DEMAND_H

#include "lib/sr_policy.h"

struct lyd_node;

/* Follows what a policy has been read from. All but a template removes its paths. */
extern int path_pce_demand_follow(const struct sr_policy_key *key, const struct lyd_node *node);

#endif /* _FRR_PATH_PCE_DEMAND_H */
