// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: candidate paths in FRR's table for BGP-LS.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/ls/bgp_sr_ls.h"
#include "bgpd/srte/rib/bgp_sr_link_state.h"

#if SR_HAVE_BGP_LS

#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_lcommunity.h"
#include "bgpd/bgp_ls.h"
#include "bgpd/bgp_updgrp.h"
#include "bgpd/srte/base/bgp_sr_log.h"

/* The UPDATE's header, and the attributes of a fixed size with all attributes' headers. */
#define UPDATE_OVERHEAD 200

static int follow(struct bgp *bgp, const struct sr_writer *value, const struct sr_reader *tlvs)
{
	struct bgp_ls_nlri nlri = { .nlri_type = BGP_LS_NLRI_TYPE_SR_POLICY };
	struct bgp_ls_attr *attr;

	assert(value->length <= sizeof(nlri.nlri_data.sr_policy.value));
	nlri.nlri_data.sr_policy.length = value->length;
	memcpy(nlri.nlri_data.sr_policy.value, value->data, value->length);
	if (!tlvs)
		return bgp_ls_withdraw(bgp, &nlri);

	attr = bgp_ls_attr_alloc();
	attr->opaque_len = tlvs->left;
	attr->opaque_data = XMALLOC(MTYPE_BGP_LS_ATTR, tlvs->left);
	memcpy(attr->opaque_data, tlvs->data, tlvs->left);
	bgp_ls_update(bgp, &nlri, attr);
	bgp_ls_attr_free(attr);
	return 0;
}

/* No less than bgpd reckons with when it fills an UPDATE. */
static size_t update_size(struct attr *attr)
{
	const struct bgp_ls_attr *state = bgp_attr_get_ls_attr(attr);
	const struct cluster_list *clusters = bgp_attr_get_cluster(attr);
	const struct community *communities = bgp_attr_get_community(attr);
	const struct ecommunity *extended = bgp_attr_get_ecommunity(attr);
	const struct lcommunity *large = bgp_attr_get_lcommunity(attr);
	const struct transit *unknown = bgp_attr_get_transit(attr);

	return UPDATE_OVERHEAD + BGP_LS_NLRI_ROOM + (state ? state->opaque_len : 0) +
	       aspath_size(attr->aspath) + (clusters ? clusters->length : 0) +
	       (communities ? communities->size * COMMUNITY_SIZE : 0) +
	       (extended ? extended->size * ECOMMUNITY_SIZE : 0) +
	       (large ? large->size * LCOMMUNITY_SIZE : 0) + (unknown ? unknown->length : 0);
}

bool bgp_sr_ls_announce_check(struct update_subgroup *subgroup, struct bgp_dest *dest,
			      struct attr *attr)
{
	static time_t next_log;
	struct peer *peer = SUBGRP_PEER(subgroup);
	char name[512];

	if (!dest->ls_nlri || dest->ls_nlri->nlri_type != BGP_LS_NLRI_TYPE_SR_POLICY)
		return true;
	/* FRR 10.7 as released ends its session at this type of NLRI. */
	if (!CHECK_FLAG(peer->af_flags[BGP_SR_LS_AFI][BGP_SR_LS_SAFI], PEER_FLAG_SR_STATE_REPORT))
		return false;
	/* Left to itself, bgpd would leave the attribute out, or the former state standing. */
	if (update_size(attr) <= peer->max_packet_size)
		return true;

	if (bgp_sr_log_due(&next_log)) {
		bgp_ls_nlri_format(dest->ls_nlri, name, sizeof(name));
		flog_err(EC_BGP_SR_POLICY_UNSENT,
			 "BGP-LS route %s is not sent to %s: it does not fit an UPDATE of %u octets",
			 name, peer->host, peer->max_packet_size);
	}
	return false;
}

void bgp_sr_ls_init(void)
{
	hook_register(bgp_sr_link_state_changed, follow);
}

#endif /* SR_HAVE_BGP_LS */
