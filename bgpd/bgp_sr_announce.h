// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: what each neighbour is sent, and in which order (RFC 9830 4.2.3).
 */

#ifndef _FRR_BGP_SR_ANNOUNCE_H
#define _FRR_BGP_SR_ANNOUNCE_H

#include "bgpd/bgp_sr_policy.h"

struct bgp_adj_out;
struct update_subgroup;

/* What such a neighbour is sent depends on who it is, so it has an update group to itself. */
#define PEER_FLAGS_SR_OWN_GROUP (PEER_FLAG_SR_STATE_REPORT | PEER_FLAG_SR_TARGETED_ONLY)

/* In place of group_announce_route() and subgroup_announce_table(). */
extern void bgp_sr_announce_dest(struct bgp *bgp, struct bgp_dest *dest);
extern void bgp_sr_announce_table(struct update_subgroup *subgroup);
/* The report for that candidate path has changed, or gone. */
extern void bgp_sr_announce_report(struct bgp *bgp, const struct sr_nlri *nlri);

/* The last step of subgroup_announce_check(); attr is what would be sent. */
extern bool bgp_sr_announce_check(struct update_subgroup *subgroup, struct bgp_dest *dest,
				  const struct bgp_path_info *path, struct attr *attr);
/* Whether the neighbours have, or are about to get, exactly these attributes. */
extern bool bgp_sr_already_sent(const struct bgp_adj_out *adj, const struct attr *attr);

/* A neighbour has changed its subgroup, or a subgroup its group. */
extern void bgp_sr_groups_changed(void);

#endif /* _FRR_BGP_SR_ANNOUNCE_H */
