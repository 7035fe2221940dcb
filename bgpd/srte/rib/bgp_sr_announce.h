// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: what each neighbor is sent, and in which order (RFC 9830 4.2.3).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_ANNOUNCE_H
#define _FRR_BGP_SR_ANNOUNCE_H

#include "bgpd/bgp_family.h"
#include "bgpd/srte/base/bgp_sr_attr.h"

/* What such a neighbor is sent depends on who it is, so it has an update group to itself. */
#define PEER_FLAGS_SR_OWN_GROUP (PEER_FLAG_SR_STATE_REPORT | PEER_FLAG_SR_TARGETED_ONLY)

extern void bgp_sr_announce_dest(struct bgp *bgp, struct bgp_dest *dest);
extern void bgp_sr_announce_table(struct update_subgroup *subgroup);
/* The report for that candidate path has changed, or gone. */
extern int bgp_sr_announce_report(struct bgp *bgp, const struct sr_nlri *nlri);

extern bool bgp_sr_announce_check(struct update_subgroup *subgroup, struct bgp_dest *dest,
				  const struct bgp_path_info *path, struct attr *attr);
/* Whether the neighbors have, or are about to get, exactly these attributes. */
extern bool bgp_sr_already_sent(const struct bgp_adj_out *adj, const struct attr *attr);

/* A neighbor has changed its subgroup, or a subgroup its group. */
extern void bgp_sr_groups_changed(void);

#endif /* _FRR_BGP_SR_ANNOUNCE_H */
