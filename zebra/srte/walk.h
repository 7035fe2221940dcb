// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a walk over all unicast routes, which returns to the event loop as it goes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_WALK_H
#define _FRR_ZEBRA_SRTE_WALK_H

#include "zebra/rib.h"
#include "zebra/zebra_router.h"

/* All zeros is the beginning. */
struct zsr_walk {
	/* Where it goes on: in this table, after this prefix if that has a family. */
	struct zebra_router_table table;
	struct prefix prefix;
};

/* Returns false if it has stopped for the event's sake, and must be called again. */
extern bool zsr_walk(struct zsr_walk *walk, struct event *event,
		     void (*visit)(struct route_node *rn, struct route_entry *re));

#endif /* _FRR_ZEBRA_SRTE_WALK_H */
