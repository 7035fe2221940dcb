// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the channel to pathd.
 */

#ifndef _FRR_BGP_SR_PATHD_H
#define _FRR_BGP_SR_PATHD_H

#include "bgpd/bgp_sr_policy.h"

struct zclient;

/* Best-path selection has run, or graceful restart has made a path stale. */
extern void bgp_sr_pathd_selected(struct bgp_dest *dest, const struct bgp_path_info *former,
				  const struct bgp_path_info *best);
/* Sends every usable path again, and deletes those that no longer are. */
extern void bgp_sr_pathd_resend(struct bgp *bgp);
/* The instance is going. */
extern void bgp_sr_pathd_forget(struct bgp *bgp);
/* Sends the hold time and the report interval, if they have changed. */
extern void bgp_sr_pathd_review(void);

extern void bgp_sr_pathd_open(struct zclient *client);
extern void bgp_sr_pathd_init(void);
extern void bgp_sr_pathd_finish(void);

#endif /* _FRR_BGP_SR_PATHD_H */
