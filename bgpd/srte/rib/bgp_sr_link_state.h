// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the states that pathd gives us for BGP-LS, under the NLRI of this headend.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_LINK_STATE_H
#define _FRR_BGP_SR_LINK_STATE_H

#include "lib/sr_policy_compat.h"
#include "lib/sr_policy_link_state.h"

#include "bgpd/srte/base/bgp_sr_config.h"

/*
 * The family whose PEER_FLAG_SR_STATE_REPORT says that a neighbor takes candidate paths in BGP-LS.
 * Without BGP-LS the flag is only saved, in a family that no neighbor can have.
 */
#if SR_HAVE_BGP_LS
#define BGP_SR_LS_AFI  AFI_BGP_LS
#define BGP_SR_LS_SAFI SAFI_BGP_LS
#else
#define BGP_SR_LS_AFI  AFI_L2VPN
#define BGP_SR_LS_SAFI SAFI_SR_POLICY
#endif

/* A route to originate, with the TLVs of its attribute; or with NULL, to withdraw. */
DECLARE_HOOK(bgp_sr_link_state_changed,
	     (struct bgp *bgp, const struct sr_writer *nlri, const struct sr_reader *attribute),
	     (bgp, nlri, attribute));

extern void bgp_sr_link_state_set(const struct sr_ls_descriptor *path, struct sr_reader attribute);
extern void bgp_sr_link_state_delete(const struct sr_ls_descriptor *path);

/* Moves every route to its new NLRI, if what identifies this headend has changed. */
extern void bgp_sr_link_state_refresh(void);
extern void bgp_sr_link_state_mark_stale(void);
extern void bgp_sr_link_state_sweep(void);
extern void bgp_sr_link_state_drop(void);

#endif /* _FRR_BGP_SR_LINK_STATE_H */
