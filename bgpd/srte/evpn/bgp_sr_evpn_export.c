// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: a VRF's own prefixes, as EVPN routes with its service SID.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_evpn_private.h"
#include "bgpd/bgp_label.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_export.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_vrf.h"

/* RFC 9252 6.5 */
#define IMPLICIT_NULL_FIELD (MPLS_LABEL_IMPLICIT_NULL << 4)

bool bgp_sr_evpn_withhold(struct bgp *vrf, const struct prefix *prefix, struct attr *attr)
{
	afi_t afi = family2afi(prefix->family);
	struct attr copy;

	if (!bgp_sr_evpn_is_live(vrf) ||
	    (bgp_sr_evpn_service(vrf, afi) && !list_isempty(vrf->vrf_export_rtl)))
		return false;
	/* What a route-map has added is ours to free. The attributes may be a path's own. */
	if (attr) {
		bgp_attr_dup_into(&copy, attr);
		bgp_attr_flush(&copy);
	}
	sr_bgp_withdraw_type5(vrf, prefix, afi);
	return true;
}

static void add_route_targets(const struct bgp *vrf, struct attr *attr)
{
	struct ecommunity *old = bgp_attr_get_ecommunity(attr);
	struct ecommunity *all = old ? ecommunity_dup(old) : ecommunity_new();
	struct vrf_route_target *target;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(vrf->vrf_export_rtl, node, target))
		ecommunity_merge(all, target->ecom);
	if (old && !old->refcnt)
		ecommunity_free(&old);
	bgp_attr_set_ecommunity(attr, all);
}

/* An address of :: becomes each session's own. */
static void set_next_hop(const struct bgp *vrf, afi_t afi, struct attr *attr)
{
	if (!vrf->adv_cmd_rmap[afi][SAFI_UNICAST].map ||
	    !CHECK_FLAG(attr->rmap_change_flags, BATTR_RMAP_IPV6_GLOBAL_NHOP_CHANGED))
		attr->mp_nexthop_global = in6addr_any;
	attr->mp_nexthop_local = in6addr_any;
	attr->mp_nexthop_len = BGP_ATTR_NHLEN_IPV6_GLOBAL;
	attr->nexthop.s_addr = attr->mp_nexthop_global_in.s_addr = INADDR_ANY;
	UNSET_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_NEXT_HOP));
	RESET_FLAG(attr->rmap_change_flags);
}

bool bgp_sr_evpn_export(struct bgp *vrf, afi_t afi, struct attr *attr)
{
	struct bgp_attr_srv6_l3service *service;

	/* A route from an L3VPN has the SID of another PE. */
	bgp_attr_set_srv6_l3service(attr, NULL);
	bgp_attr_set_srv6_vpn(attr, NULL);
	if (!bgp_sr_evpn_is_live(vrf))
		return false;

	service = XMALLOC(MTYPE_BGP_SRV6_L3SERVICE, sizeof(*service));
	*service = *bgp_sr_evpn_service(vrf, afi);
	bgp_attr_set_srv6_l3service(attr, service);
	attr->rmac = (struct ethaddr){};
	set_next_hop(vrf, afi, attr);
	add_route_targets(vrf, attr);
	return true;
}

void bgp_sr_evpn_set_label(const struct bgp *vrf, struct bgp_path_info *path)
{
	struct bgp_labels labels = { .num_labels = 1 };

	vni2label(bgp_attr_get_srv6_l3service(path->attr) ? IMPLICIT_NULL_FIELD : vrf->l3vni,
		  labels.label);
	bgp_labels_unintern(&path->extra->labels);
	path->extra->labels = bgp_labels_intern(&labels);
}
