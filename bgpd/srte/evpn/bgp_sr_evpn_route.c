// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: which EVPN routes have a usable service SID.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"
#include "lib/srv6.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_route.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_route.h"

/* Unlike L3VPN's, which has 20. */
#define LABEL_BITS 24

static uint32_t label_field(const struct bgp_path_info *path)
{
	return BGP_PATH_INFO_NUM_LABELS(path) ? label2vni(path->extra->labels->label) : 0;
}

/* RFC 9252 3.2.1, 6.5 and 7. No behavior of an L3 service takes an argument. */
static bool structure_is_valid(const struct bgp_attr_srv6_l3service *service)
{
	unsigned int length = service->loc_block_len + service->loc_node_len + service->func_len;

	if (service->arg_len || length > IPV6_MAX_BITLEN)
		return false;
	if (!service->transposition_len)
		return !service->transposition_offset;
	return service->transposition_len <= MIN(service->func_len, LABEL_BITS) &&
	       service->transposition_offset + service->transposition_len <= (int)length;
}

/* RFC 9252 4. The bits are the field's highest. */
static struct in6_addr whole_sid(const struct bgp_attr_srv6_l3service *service, uint32_t field)
{
	struct in6_addr sid = service->sid;

	for (unsigned int i = 0; i < service->transposition_len; i++) {
		unsigned int at = service->transposition_offset + i;

		COND_FLAG(sid.s6_addr[at / 8], 0x80 >> at % 8, field >> (LABEL_BITS - 1 - i) & 1);
	}
	return sid;
}

/* RFC 9136 3.2 */
static bool has_overlay_index(const struct bgp_path_info *path)
{
	const struct bgp_route_evpn *overlay = bgp_attr_get_evpn_overlay(path->attr);

	return (overlay && overlay->type != OVERLAY_INDEX_TYPE_NONE) ||
	       (!is_zero_mac(&path->attr->rmac) && !label_field(path));
}

enum bgp_sr_evpn_reason bgp_sr_evpn_judge(const struct bgp_path_info *path, struct in6_addr *sid)
{
	const struct bgp_attr_srv6_l3service *service = bgp_attr_get_srv6_l3service(path->attr);

	if (bgp_dest_get_prefix(path->net)->u.prefix_evpn.route_type != BGP_EVPN_IP_PREFIX_ROUTE)
		return BGP_SR_EVPN_BRIDGED;
	if (has_overlay_index(path))
		return BGP_SR_EVPN_OVERLAY_INDEX;
	if (!service)
		return BGP_SR_EVPN_NO_SID;
	if (!structure_is_valid(service))
		return BGP_SR_EVPN_INVALID_SID;
	*sid = whole_sid(service, label_field(path));
	return IN6_IS_ADDR_UNSPECIFIED(sid) ? BGP_SR_EVPN_INVALID_SID : BGP_SR_EVPN_USABLE;
}

/*
 * As in L3VPN, it is the path in the VRF that must resolve, which a policy can do for it. A next
 * hop of IPv4 may be a VTEP too, and so keeps its say.
 */
bool bgp_sr_evpn_is_valid(const struct bgp_path_info *path, bool reachable)
{
	struct in6_addr sid;
	enum bgp_sr_evpn_reason reason = bgp_sr_evpn_judge(path, &sid);

	if (!BGP_ATTR_MP_NEXTHOP_LEN_IP6(path->attr))
		return reachable;
	return reason == BGP_SR_EVPN_USABLE || (reachable && reason != BGP_SR_EVPN_INVALID_SID);
}

void bgp_sr_evpn_keep_overlay(struct attr *attr, const struct bgp_route_evpn *overlay)
{
	struct bgp_route_evpn *copy;

	if (!overlay || overlay->type == OVERLAY_INDEX_TYPE_NONE ||
	    !bgp_attr_get_srv6_l3service(attr) || bgp_attr_get_evpn_overlay(attr))
		return;
	copy = XMALLOC(MTYPE_BGP_EVPN_OVERLAY, sizeof(*copy));
	*copy = *overlay;
	copy->refcnt = 0;
	bgp_attr_set_evpn_overlay(attr, copy);
}
