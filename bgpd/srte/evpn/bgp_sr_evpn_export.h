// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: a VRF's own prefixes, as EVPN routes with its service SID.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_EVPN_EXPORT_H
#define _FRR_BGP_SR_EVPN_EXPORT_H

#include "lib/prefix.h"

struct attr;
struct bgp;
struct bgp_path_info;

/*
 * Withdraws the prefix and returns true if the VRF lacks a SID or a route target for it. What a
 * route-map has added to attr, which may be NULL, is then freed.
 */
extern bool bgp_sr_evpn_withhold(struct bgp *vrf, const struct prefix *prefix, struct attr *attr);
/* Completes a route's attributes, not yet interned. False if it is left to FRR, for VXLAN. */
extern bool bgp_sr_evpn_export(struct bgp *vrf, afi_t afi, struct attr *attr);
/* Gives the path in the EVPN table the label that goes with its attributes. */
extern void bgp_sr_evpn_set_label(const struct bgp *vrf, struct bgp_path_info *path);

#endif /* _FRR_BGP_SR_EVPN_EXPORT_H */
