// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the channel to pathd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_PATHD_H
#define _FRR_BGP_SR_PATHD_H

#include "lib/sr_policy_channel.h"

#include "bgpd/srte/base/bgp_sr_config.h"

extern void bgp_sr_pathd_selected(struct bgp_dest *dest, const struct bgp_path_info *former,
				  const struct bgp_path_info *best);
/* Sends every usable path again, and deletes those that no longer are. */
extern void bgp_sr_pathd_resend(struct bgp *bgp);
/* The instance is going. */
extern void bgp_sr_pathd_forget(struct bgp *bgp);
/* Sends the hold time and the intervals of reports, if they have changed. */
extern void bgp_sr_pathd_send_settings(void);

extern struct sr_channel bgp_sr_pathd_channel;
extern void bgp_sr_pathd_init(void);
extern void bgp_sr_pathd_finish(void);

#endif /* _FRR_BGP_SR_PATHD_H */
