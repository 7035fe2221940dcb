// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: routes, errors and state reports as text and JSON.
 */

#ifndef _FRR_BGP_SR_SHOW_H
#define _FRR_BGP_SR_SHOW_H

#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "bgpd/bgp_sr_policy.h"
#include "bgpd/bgp_route.h"

/* Beside bgp_route.h's flags: more output follows, so the table is printed at once. */
#define BGP_SHOW_OPT_NESTED (1 << 15)

/* How far a command has come through a table. */
struct bgp_sr_view {
	uint64_t instance;
	afi_t afi;
	bool json, detail;
	uint32_t color;
	struct prefix last;
	unsigned long routes, paths;
};

/* Takes over from bgp_show() and returns true, unless its general table suits the request. */
extern bool bgp_sr_show(struct vty *vty, struct bgp *bgp, afi_t afi, enum bgp_show_type type,
			uint16_t flags, int *result);

/* Those with a result are walks: the command must return it. A colour of 0 stands for all. */
extern int bgp_sr_show_routes(struct vty *vty, struct bgp *bgp, afi_t afi, uint32_t color,
			      uint16_t flags);
extern int bgp_sr_show_reports(struct vty *vty, struct bgp *bgp, afi_t afi, bool json);
extern int bgp_sr_show_originated(struct vty *vty, struct bgp *bgp, afi_t afi, bool json);
extern void bgp_sr_show_errors(struct vty *vty, struct bgp *bgp, afi_t afi, bool json);

/* Shared by the views. The first returns NULL for a path that is about to be withdrawn. */
extern struct sr_path *bgp_sr_contents(const struct bgp_path_info *path,
				       struct sr_verdict *verdict);
extern void bgp_sr_nlri_json(json_object *json, const struct prefix *prefix);
extern struct bgp_sr_view bgp_sr_view(struct bgp *bgp, afi_t afi, bool json);
/* The next route, locked; NULL after the last, or if the instance has gone. */
extern struct bgp_dest *bgp_sr_view_next(struct bgp_sr_view *view);
/* As sr_path_json() and sr_path_show(), with the states if it is a report. */
extern void bgp_sr_contents_json(json_object *json, const struct sr_path *path);
extern void bgp_sr_contents_show(struct vty *vty, int indent, const struct sr_path *path);

#endif /* _FRR_BGP_SR_SHOW_H */
