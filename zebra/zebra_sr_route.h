// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routes that have a colour, or resolve over one that has.
 */

#ifndef _FRR_ZEBRA_SR_ROUTE_H
#define _FRR_ZEBRA_SR_ROUTE_H

#include "zebra/rib.h"
#include "zebra/zebra_sr_target.h"

struct zsr_route {
	/* While it has a target. */
	struct zsr_routes_item item;
	struct zsr_target *target;
	struct route_node *rn;
	struct route_entry *re;

	/* The target whose group the kernel has it on, and a digest of the rest of that route. */
	struct zsr_target *written;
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

/* The route has been put on a group, or taken off it: see written. */
DECLARE_HOOK(zsr_route_changed, (const struct zsr_route *route), (route));

/* Its gateway, if any, with an IPv4-mapped address as IPv4. */
extern struct ipaddr zsr_nexthop_gate(const struct nexthop *nexthop);

/* Has the RIB look at them again. */
extern void zsr_routes_requeue(struct zsr_target *target);
extern void zsr_routes_release_withheld(void);

/* All colours that steer the route. */
extern void zsr_route_colors(const struct route_entry *re, struct sr_colors *colors);

/* The route that packets for the address take, or NULL. */
extern struct route_entry *zsr_route_lookup(vrf_id_t vrf_id, const struct ipaddr *address,
					    struct route_node **rn);
/* The VRF in which such a packet is steered, or NULL. */
extern const struct vrf *zsr_route_origin(const struct ipaddr *sender,
					  const struct ipaddr *destination,
					  const struct in6_addr *last_sid);

extern void zsr_routes_finish(bool retain);

#endif /* _FRR_ZEBRA_SR_ROUTE_H */
