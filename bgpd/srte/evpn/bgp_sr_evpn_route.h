// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: EVPN IP Prefix routes over SRv6 (RFC 9136, RFC 9252 6.5).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This folder lets a VRF use EVPN without a VNI. FRR's EVPN code still matches route targets and
 * picks the prefixes to announce. A route with a service SID enters the VRF in the shape of an
 * L3VPN route, so from there on it is tracked, steered and installed like one.
 */

#ifndef _FRR_BGP_SR_EVPN_ROUTE_H
#define _FRR_BGP_SR_EVPN_ROUTE_H

#include "lib/prefix.h"

struct attr;
struct bgp_path_info;
struct bgp_route_evpn;

/* Why a route of the EVPN table is not forwarded over SRv6. */
enum bgp_sr_evpn_reason {
	BGP_SR_EVPN_USABLE,
	BGP_SR_EVPN_BRIDGED,
	BGP_SR_EVPN_OVERLAY_INDEX,
	BGP_SR_EVPN_NO_SID,
	BGP_SR_EVPN_INVALID_SID,
	/* The route would do, but its VRF is not set up for it. */
	BGP_SR_EVPN_NO_ENCAPSULATION,
};

/* For a path of the EVPN table. If it is usable, *sid is its whole service SID. */
extern enum bgp_sr_evpn_reason bgp_sr_evpn_judge(const struct bgp_path_info *path,
						 struct in6_addr *sid);
/* Whether a path of the EVPN table is valid, given whether its next hop is reachable. */
extern bool bgp_sr_evpn_is_valid(const struct bgp_path_info *path, bool reachable);
/* bgpd keeps an overlay index only with soft reconfiguration. A route with a SID needs it. */
extern void bgp_sr_evpn_keep_overlay(struct attr *attr, const struct bgp_route_evpn *overlay);

#endif /* _FRR_BGP_SR_EVPN_ROUTE_H */
