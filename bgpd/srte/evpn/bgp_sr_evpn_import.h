// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: EVPN routes with a service SID, into a VRF.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_EVPN_IMPORT_H
#define _FRR_BGP_SR_EVPN_IMPORT_H

#include "lib/prefix.h"

struct bgp;
struct bgp_path_info;
struct zapi_nexthop;

/* For a route that has one of the VRF's targets. False if it is left to FRR's import for VXLAN. */
extern bool bgp_sr_evpn_import(struct bgp *vrf, const struct prefix_evpn *prefix,
			       struct bgp_path_info *parent);
/* The path that this import made, if path is that or was leaked from it; else NULL. */
extern const struct bgp_path_info *bgp_sr_evpn_imported(const struct bgp_path_info *path);
/* A leaked path has lost the SID and the underlay's VRF. This gives its nexthop both again. */
extern void bgp_sr_evpn_leaked_nexthop(struct zapi_nexthop *nexthop,
				       const struct bgp_path_info *path);

#endif /* _FRR_BGP_SR_EVPN_IMPORT_H */
