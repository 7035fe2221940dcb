// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colors and endpoints that the RIB's routes ask for, for on-demand policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_DEMAND_H
#define _FRR_ZEBRA_SRTE_DEMAND_H

#include "zebra/srte/forwarding.h"

/* The steering group of that key has got its first route, or lost its last. */
extern void zsr_demand(const struct zsr_key *key, bool has_routes);

#endif /* _FRR_ZEBRA_SRTE_DEMAND_H */
