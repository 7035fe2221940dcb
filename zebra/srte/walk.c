// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a walk over all unicast routes, which returns to the event loop as it goes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/walk.h"

bool zsr_walk(struct zsr_walk *walk, struct event *event,
	      void (*visit)(struct route_node *rn, struct route_entry *re))
{
	struct zebra_router_table *table = RB_NFIND(zebra_router_table_head, &zrouter.tables,
						    &walk->table);
	struct route_entry *re;
	struct route_node *rn;

	/* The table of last time may be gone. */
	if (table != RB_FIND(zebra_router_table_head, &zrouter.tables, &walk->table))
		walk->prefix.family = AF_UNSPEC;

	for (; table; table = RB_NEXT(zebra_router_table_head, table)) {
		if (table->safi != SAFI_UNICAST)
			continue;

		walk->table = *table;
		rn = walk->prefix.family ? route_table_get_next(table->table, &walk->prefix)
					 : route_top(table->table);
		for (; rn; rn = route_next(rn)) {
			RNODE_FOREACH_RE (rn, re)
				visit(rn, re);
			if (event_should_yield(event)) {
				prefix_copy(&walk->prefix, &rn->p);
				route_unlock_node(rn);
				return false;
			}
		}
		walk->prefix.family = AF_UNSPEC;
	}
	return true;
}
