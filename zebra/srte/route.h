// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routes that have a color, or resolve over one that has.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_ROUTE_H
#define _FRR_ZEBRA_SRTE_ROUTE_H

#include "zebra/srte/group.h"

struct zsr_route {
	/* While it has a group. */
	struct zsr_routes_item item;
	struct zsr_group *group;
	struct route_node *rn;
	struct route_entry *re;

	/* The group that the kernel has it on, and a digest of the rest of that route. */
	struct zsr_group *written;
	uint32_t digest;
	uint32_t losses;

	/* A nexthop is active only for its policy's sake. */
	bool revived;
	/* It stays on an earlier zebra's group, in the hope that its policy comes back. */
	bool withheld;

	/* As its owner sent them; in a tracked nexthop's copy, all that steer it. */
	uint8_t color_count;
	struct sr_color colors[];
};

DECLARE_DLIST(zsr_routes, struct zsr_route, item);

/* Tells the back ends which group it is written on. */
extern void zsr_route_tell(const struct zsr_route *route);
/* All colors that steer the route. */
extern void zsr_route_colors(const struct route_entry *re, struct sr_colors *colors);
extern void zsr_routes_release_withheld(void);

extern void zsr_route_init(void);
extern void zsr_route_finish(bool retain);

#endif /* _FRR_ZEBRA_SRTE_ROUTE_H */
