// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the Color communities of service routes (RFC 9830 3, RFC 9256 8).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * zebra chooses the policy. bgpd passes the colors on, and only needs to know of policies to
 * keep a route whose next hop cannot be reached without one.
 */

#ifndef _FRR_BGP_SR_COLOR_H
#define _FRR_BGP_SR_COLOR_H

#include "lib/sr_policy_channel.h"

struct attr;
struct bgp_nexthop_cache;
struct bgp_path_info;

/*
 * Adds the colors of the path that this nexthop came from, which is one of so many, and a unicast
 * route's service SID. attr is the path's after a table map. False if the route has no more room.
 */
extern bool bgp_sr_colors_add(struct zapi_route *route, struct zapi_nexthop *nexthop,
			      struct bgp_path_info *path, const struct attr *attr, uint32_t paths);
/* How many Color communities there are, and how many can steer the path. */
extern uint32_t bgp_sr_count_colors(const struct attr *attr);
extern uint32_t bgp_sr_path_colors(const struct bgp_path_info *path);

/*
 * Whether the path is valid, by its next hop or else by a policy. It is evaluated again when a
 * policy that it needs comes or goes, until it is untracked. path may be NULL.
 */
extern bool bgp_sr_path_resolves(struct bgp_path_info *path, bool reachable);
extern void bgp_sr_path_untrack(struct bgp_path_info *path);

/* Notes the colors of the route that resolves a next hop, and returns whether they changed. */
extern bool bgp_sr_nexthop_update(struct bgp_nexthop_cache *bnc, const struct zapi_route *update);

extern struct sr_channel bgp_sr_zebra_channel;
extern void bgp_sr_color_finish(void);

#endif /* _FRR_BGP_SR_COLOR_H */
