// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: EVPN routes with a service SID, into a VRF.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"
#include "lib/zclient.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_evpn_private.h"
#include "bgpd/bgp_evpn_mh.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_mplsvpn.h"
#include "bgpd/bgp_nexthop.h"
#include "bgpd/bgp_nht.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_import.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_route.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_vrf.h"

static struct bgp_path_info *parent_of(const struct bgp_path_info *path)
{
	return path->extra && path->extra->vrfleak ? path->extra->vrfleak->parent : NULL;
}

/* Only ours have their next hop in another instance than their own. */
const struct bgp_path_info *bgp_sr_evpn_imported(const struct bgp_path_info *path)
{
	for (const struct bgp_path_info *parent; (parent = parent_of(path)); path = parent)
		if (parent->net && bgp_dest_table(parent->net)->safi == SAFI_EVPN)
			return path->extra->vrfleak->bgp_orig ? path : NULL;
	return NULL;
}

void bgp_sr_evpn_leaked_nexthop(struct zapi_nexthop *nexthop, const struct bgp_path_info *path)
{
	const struct bgp_path_info *imported = bgp_sr_evpn_imported(path);

	if (!imported || imported == path)
		return;
	nexthop->vrf_id = imported->extra->vrfleak->bgp_orig->vrf_id;
	nexthop->seg6_segs[0] = bgp_attr_get_srv6_l3service(imported->attr)->sid;
	nexthop->seg_num = 1;
	nexthop->label_num = 0;
	SET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6);
	UNSET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_LABEL);
}

static struct bgp_path_info *child_in(struct bgp_dest *dest, const struct bgp_path_info *parent)
{
	struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest);

	while (path && parent_of(path) != parent)
		path = path->next;
	return path;
}

static void set_labels(struct bgp_path_info *path, struct bgp_labels *labels)
{
	bgp_labels_unintern(&path->extra->labels);
	path->extra->labels = labels ? bgp_labels_intern(labels) : NULL;
}

/* Interned. The SID is made whole, as FRR would transpose it from a label of 20 bits. */
static struct attr *attributes_in_vrf(const struct attr *received, afi_t afi,
				      const struct in6_addr *sid)
{
	struct bgp_attr_srv6_l3service *service;
	struct attr attr;

	service = XMALLOC(MTYPE_BGP_SRV6_L3SERVICE, sizeof(*service));
	*service = *bgp_attr_get_srv6_l3service(received);
	service->refcnt = 0;
	service->sid = *sid;
	service->transposition_len = service->transposition_offset = 0;
	bgp_attr_dup_into(&attr, received);
	bgp_attr_set_srv6_l3service(&attr, service);

	UNSET_FLAG(attr.flag, ATTR_FLAG_BIT(BGP_ATTR_NEXT_HOP));
	if (BGP_ATTR_MP_NEXTHOP_LEN_IP6(received)) {
		attr.nexthop.s_addr = INADDR_ANY;
		attr.mp_nexthop_len = BGP_ATTR_NHLEN_IPV6_GLOBAL;
	} else if (afi == AFI_IP6) {
		ipv4_to_ipv4_mapped_ipv6(&attr.mp_nexthop_global, attr.mp_nexthop_global_in);
		attr.mp_nexthop_len = BGP_ATTR_NHLEN_IPV6_GLOBAL;
	} else {
		attr.nexthop = attr.mp_nexthop_global_in;
		SET_FLAG(attr.flag, ATTR_FLAG_BIT(BGP_ATTR_NEXT_HOP));
	}
	return bgp_attr_intern(&attr);
}

static struct bgp_path_info *new_child(struct bgp_dest *dest, struct bgp_path_info *parent,
				       struct attr *attr)
{
	struct bgp_path_info *path = info_make(parent->type, BGP_ROUTE_IMPORTED, 0, parent->peer,
					       attr, dest);

	bgp_path_info_extra_get(path)->vrfleak = XCALLOC(MTYPE_BGP_ROUTE_EXTRA_VRFLEAK,
							 sizeof(*path->extra->vrfleak));
	path->extra->vrfleak->parent = bgp_path_info_lock(parent);
	bgp_dest_lock_node(parent->net);
	bgp_path_info_add(dest, path);
	return path;
}

/* FRR sends a SID to zebra only from a path that has a label. */
static void shape_for_srv6(struct bgp *vrf, struct bgp_path_info *path)
{
	struct bgp_labels null = { .num_labels = 1 };
	struct bgp **underlay = &path->extra->vrfleak->bgp_orig;

	encode_label(MPLS_LABEL_IMPLICIT_NULL, null.label);
	bgp_set_valid_label(null.label);
	set_labels(path, &null);
	bgp_evpn_path_nh_del(vrf, path);
	if (!*underlay)
		*underlay = bgp_lock(bgp_get_evpn());
}

/* FRR's import takes up a path that it finds, and expects it as it would have made it. */
static void shape_for_vxlan(struct bgp_path_info *path)
{
	bgp_unlink_nexthop(path);
	set_labels(path, parent_of(path)->extra->labels);
	bgp_unlock(path->extra->vrfleak->bgp_orig);
	path->extra->vrfleak->bgp_orig = NULL;
}

static void install(struct bgp *vrf, struct bgp_dest *dest, struct bgp_path_info *parent,
		    const struct in6_addr *sid)
{
	const struct prefix *prefix = bgp_dest_get_prefix(dest);
	afi_t afi = family2afi(prefix->family);
	struct attr *attr = attributes_in_vrf(parent->attr, afi, sid);
	struct bgp_path_info *path = child_in(dest, parent);

	if (path && path->attr == attr && bgp_sr_evpn_imported(path) &&
	    !CHECK_FLAG(path->flags, BGP_PATH_REMOVED)) {
		bgp_attr_unintern(&attr);
		return;
	}

	if (!path) {
		path = new_child(dest, parent, attr);
	} else {
		if (CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
			bgp_path_info_restore(dest, path);
		else
			bgp_aggregate_decrement(vrf, prefix, path, afi, SAFI_UNICAST);
		bgp_attr_unintern(&path->attr);
		path->attr = attr;
		path->uptime = monotime(NULL);
		bgp_path_info_set_flag(dest, path, BGP_PATH_ATTR_CHANGED);
	}
	shape_for_srv6(vrf, path);
	bgp_path_info_set_flag(dest, path, BGP_PATH_ANNC_NH_SELF);

	if (sr_bgp_find_or_add_nexthop(vrf, bgp_get_evpn(), afi, SAFI_UNICAST, path, NULL, 0,
				       NULL)) {
		bgp_path_info_set_flag(dest, path, BGP_PATH_VALID);
		vpn_leak_from_vrf_update(bgp_get_default(), vrf, path);
	} else {
		bgp_path_info_unset_flag(dest, path, BGP_PATH_VALID);
		vpn_leak_from_vrf_withdraw(bgp_get_default(), vrf, path);
	}
	bgp_aggregate_increment(vrf, prefix, path, afi, SAFI_UNICAST);
	bgp_process(vrf, dest, path, afi, SAFI_UNICAST);
}

bool bgp_sr_evpn_import(struct bgp *vrf, const struct prefix_evpn *prefix,
			struct bgp_path_info *parent)
{
	bool live = bgp_sr_evpn_is_live(vrf), usable;
	struct prefix own = {};
	struct bgp_path_info *path;
	struct bgp_dest *dest;
	struct in6_addr sid;

	if ((!live && !bgp_attr_get_srv6_l3service(parent->attr)) ||
	    is_evpn_prefix_ipaddr_none(prefix))
		return false;

	ip_prefix_from_evpn_prefix(prefix, &own);
	dest = bgp_node_get(vrf->rib[family2afi(own.family)][SAFI_UNICAST], &own);
	path = child_in(dest, parent);
	usable = live && bgp_sr_evpn_judge(parent, &sid) == BGP_SR_EVPN_USABLE;
	if (usable) {
		install(vrf, dest, parent, &sid);
	} else if (path && bgp_sr_evpn_imported(path)) {
		if (!CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
			uninstall_evpn_route_entry_in_vrf(vrf, prefix, parent);
		if (vrf->l3vni)
			shape_for_vxlan(path);
	}
	bgp_dest_unlock_node(dest);
	return usable || (live && !vrf->l3vni);
}
