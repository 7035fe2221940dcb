// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the family's table, whose key is the NLRI as a prefix.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_TABLE_H
#define _FRR_BGP_SR_TABLE_H

#include "lib/json.h"
#include "lib/sr_policy_wire.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#define FOREACH_SR_AFI(afi) for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++)

static inline afi_t bgp_sr_nlri_afi(const struct sr_nlri *nlri)
{
	return IS_IPADDR_V4(&nlri->key.endpoint) ? AFI_IP : AFI_IP6;
}

extern struct prefix bgp_sr_prefix(const struct sr_nlri *nlri);
extern struct sr_nlri bgp_sr_nlri(const struct prefix *prefix);
extern void bgp_sr_nlri_json(json_object *json, const struct prefix *prefix);
extern void bgp_sr_nlri_put(struct stream *s, const struct prefix *prefix, bool addpath,
			    uint32_t addpath_id);

/* Both return a locked node; a lookup may return NULL. */
extern struct bgp_dest *bgp_sr_dest_get(struct bgp *bgp, const struct sr_nlri *nlri);
extern struct bgp_dest *bgp_sr_dest_lookup(struct bgp *bgp, const struct sr_nlri *nlri);
extern struct bgp_path_info *bgp_sr_best(struct bgp_dest *dest);

#define BGP_SR_EACH_DEST(bgp, afi, dest)                                                           \
	for (struct bgp_dest *dest = bgp_table_top((bgp)->rib[afi][SAFI_SR_POLICY]); dest;         \
	     dest = bgp_route_next(dest))

/* The body may move its path, as bgp_process() does. */
#define BGP_SR_EACH_PATH(dest, path)                                                               \
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest), *next_##path;          \
	     path && (next_##path = path->next, true); path = next_##path)

/* How far a command has come through a table. */
struct bgp_sr_view {
	uint64_t instance;
	afi_t afi;
	bool json, detail;
	uint32_t color;
	struct prefix last;
	unsigned long routes, paths;
};

extern struct bgp_sr_view bgp_sr_view(struct bgp *bgp, afi_t afi, bool json);
/* The next route, locked; NULL after the last, or if the instance has gone. */
extern struct bgp_dest *bgp_sr_view_next(struct bgp_sr_view *view);

#endif /* _FRR_BGP_SR_TABLE_H */
