// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the Color communities of service routes (RFC 9830 3, RFC 9256 8).
 *
 * zebra chooses the policy. bgpd passes the colours on, and only needs to know of policies to
 * keep a route whose next hop cannot be reached without one.
 */

#ifndef _FRR_BGP_SR_COLOR_H
#define _FRR_BGP_SR_COLOR_H

#include "lib/zclient.h"

struct attr;
struct bgp_nexthop_cache;
struct bgp_path_info;

/* Adds the colours of the path that this nexthop came from. */
extern void bgp_sr_colors_add(struct zapi_route *route, const struct zapi_nexthop *nexthop,
			      const struct attr *attr);

/* Whether a policy carries the path, whose next hop is of no use by itself. path may be NULL. */
extern bool bgp_sr_policy_reaches(struct bgp_nexthop_cache *bnc, struct bgp_path_info *path);

/* Notes the colours of the route that resolves a next hop, and returns whether they changed. */
extern bool bgp_sr_nexthop_update(struct bgp_nexthop_cache *bnc, const struct zapi_route *update);
extern void bgp_sr_nexthop_free(struct bgp_nexthop_cache *bnc);

extern void bgp_sr_color_open(struct zclient *client);
extern void bgp_sr_color_finish(void);

#endif /* _FRR_BGP_SR_COLOR_H */
