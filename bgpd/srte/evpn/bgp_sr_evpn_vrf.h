// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: a VRF with "encapsulation srv6", from its configuration to its end.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_EVPN_VRF_H
#define _FRR_BGP_SR_EVPN_VRF_H

#include "lib/prefix.h"
#include "lib/sr_policy_compat.h"

struct bgp;
struct bgp_attr_srv6_l3service;

extern void bgp_sr_evpn_configure(struct bgp *vrf, bool srv6);
extern bool bgp_sr_evpn_is_configured(const struct bgp *vrf);
/* It is configured, and both the VRF and the EVPN instance exist. That stands in for an L3VNI. */
extern bool bgp_sr_evpn_is_live(const struct bgp *vrf);
/* What a live VRF announces with a family's prefixes; NULL while it has no SID for them. */
extern const struct bgp_attr_srv6_l3service *bgp_sr_evpn_service(const struct bgp *vrf, afi_t afi);

/* A VRF's SIDs, or its existence, may have changed. */
extern void bgp_sr_evpn_changed(void);
/* Before another instance becomes the EVPN instance. */
extern void bgp_sr_evpn_leave_instance(void);
/* After FRR has taken a VRF's routes and route targets away with its L3VNI. */
extern void bgp_sr_evpn_lost_vni(struct bgp *vrf);

extern void bgp_sr_evpn_init(void);
extern void bgp_sr_evpn_finish(void);

#endif /* _FRR_BGP_SR_EVPN_VRF_H */
