// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: validity, limits and usability of received routes (RFC 9830 4.2, 5).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"

#include "bgpd/srte/rib/bgp_sr_receive.h"
#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/srte/base/bgp_sr_log.h"

static struct {
	struct bgp_sr_error ring[BGP_SR_ERRORS];
	uint64_t count;
} errors[AFI_IP6 + 1];

const struct bgp_sr_error *bgp_sr_error(afi_t afi, unsigned int age)
{
	if (age >= BGP_SR_ERRORS || age >= errors[afi].count)
		return NULL;
	return &errors[afi].ring[(errors[afi].count - 1 - age) % BGP_SR_ERRORS];
}

void bgp_sr_errors_clear(struct bgp *bgp, afi_t afi)
{
	struct listnode *node;
	struct peer *peer;

	errors[afi].count = 0;
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (peer->sr_policy[afi])
			memset(peer->sr_policy[afi]->faults, 0,
			       sizeof(peer->sr_policy[afi]->faults));
}

static void log_error(struct peer *peer, struct bgp_sr_fault_count *count,
		      const struct bgp_sr_error *error)
{
	const struct sr_verdict *verdict = &error->verdict;
	char nlri[PREFIX_STRLEN] = "route", where[64] = "", others[48] = "";

	if (!bgp_sr_log_due(&count->next_log)) {
		count->unlogged++;
		return;
	}
	if (error->nlri.family)
		prefix2str(&error->nlri, nlri, sizeof(nlri));
	if (verdict->tlv)
		snprintf(where, sizeof(where), ", in the %s sub-TLV", verdict->tlv);
	if (count->unlogged)
		snprintf(others, sizeof(others), " (and %u more since the last such line)",
			 count->unlogged);
	flog_warn(EC_BGP_SR_POLICY_WITHDRAWN, "%pBP SR Policy %s treated as withdrawn: %s%s%s",
		  peer, nlri, sr_faults[verdict->fault].text, where, others);
	count->unlogged = 0;
}

/* The verdict's offset is into bytes. */
static void record_error(struct peer *peer, afi_t afi, const struct prefix *nlri,
			 const struct sr_verdict *verdict, const uint8_t *bytes)
{
	struct bgp_sr_error *error = &errors[afi].ring[errors[afi].count++ % BGP_SR_ERRORS];
	struct bgp_sr_fault_count *count = &bgp_sr_peer(peer, afi)->faults[verdict->fault];

	*error = (struct bgp_sr_error){ .time = monotime(NULL), .verdict = *verdict };
	strlcpy(error->peer, peer->host, sizeof(error->peer));
	if (nlri)
		prefix_copy(&error->nlri, nlri);
	if (verdict->length)
		memcpy(error->bytes, bytes + verdict->offset,
		       MIN(verdict->length, sizeof(error->bytes)));
	count->total++;
	log_error(peer, count, error);
}

/* The parser does not tell which attribute it was, so this keeps the UPDATE's body. */
static void record_bad_attribute(struct peer *peer, afi_t afi, const struct prefix *nlri)
{
	struct sr_verdict verdict = {
		.fault = SR_FAULT_BAD_ATTRIBUTE,
		.offset = BGP_HEADER_SIZE,
		.length = stream_get_endp(sr_bgp_session(peer)->curr) - BGP_HEADER_SIZE,
	};

	record_error(peer, afi, nlri, &verdict, STREAM_DATA(sr_bgp_session(peer)->curr));
}

static bool has_other_family(const struct peer *peer)
{
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi)
		if (safi != SAFI_SR_POLICY && peer->afc_nego[afi][safi])
			return true;
	return false;
}

/* bgp_clear_route() would end the session. */
static void remove_routes(struct peer *peer, afi_t afi)
{
	bgp_clear_adj_in(peer, afi, SAFI_SR_POLICY);
	BGP_SR_EACH_DEST (peer->bgp, afi, dest)
		BGP_SR_EACH_PATH (dest, path)
			if (path->peer == peer)
				bgp_rib_remove(dest, path, peer, afi, SAFI_SR_POLICY);
}

/* RFC 9830 5: the NLRI that follow are lost, so no route of this family can be trusted. */
static int disable_family(struct peer *peer, afi_t afi)
{
	if (!has_other_family(peer))
		return BGP_NLRI_PARSE_ERROR_PACKET_OVERFLOW;

	flog_err(
		EC_BGP_SR_POLICY_NLRI,
		"%pBP sent SR Policy NLRI that cannot be read: ignoring %s sr-policy until the session is reset",
		peer, afi2str_lower(afi));
	bgp_sr_peer(peer, afi)->disabled = true;
	remove_routes(peer, afi);
	return BGP_NLRI_PARSE_OK;
}

/* No packet goes to the next hop, so it may be any address of either family (RFC 9830 2.1). */
enum bgp_attr_parse_ret bgp_sr_reach_parse(struct bgp_attr_parser_args *args, afi_t afi,
					   struct bgp_nlri *nlri)
{
	struct peer *peer = sr_bgp_parser_peer(args);
	struct attr *attr = args->attr;
	const uint8_t *start = stream_pnt(sr_bgp_session(peer)->curr);
	struct sr_verdict verdict = { .fault = SR_FAULT_NEXT_HOP,
				      .length = args->startp + args->total - start };
	struct sr_reader r = sr_reader_of(start, verdict.length);
	struct sr_reader hop = sr_get_reader(&r, sr_get8(&r));

	sr_skip(&r, 1);
	stream_forward_getp(sr_bgp_session(peer)->curr, verdict.length);
	SET_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MP_REACH_NLRI));

	if (r.failed) {
		verdict.fault = SR_FAULT_TRUNCATED;
	} else if (hop.left == BGP_ATTR_NHLEN_IPV4) {
		attr->mp_nexthop_len = BGP_ATTR_NHLEN_IPV4;
		sr_get(&hop, &attr->mp_nexthop_global_in, IPV4_MAX_BYTELEN);
		if (attr->nexthop.s_addr == INADDR_ANY)
			attr->nexthop = attr->mp_nexthop_global_in;
	} else if (hop.left == BGP_ATTR_NHLEN_IPV6_GLOBAL ||
		   hop.left == BGP_ATTR_NHLEN_IPV6_GLOBAL_AND_LL) {
		attr->mp_nexthop_len = BGP_ATTR_NHLEN_IPV6_GLOBAL;
		sr_get(&hop, &attr->mp_nexthop_global, IPV6_MAX_BYTELEN);
	}

	if (attr->mp_nexthop_len) {
		*nlri = (struct bgp_nlri){ .afi = afi,
					   .safi = SAFI_SR_POLICY,
					   .nlri = (uint8_t *)r.data,
					   .length = r.left };
	} else if (peer->afc[afi][SAFI_SR_POLICY] && !bgp_sr_peer(peer, afi)->disabled) {
		/* RFC 7606 7.11: a wrong length leaves it open where the NLRI start. */
		record_error(peer, afi, NULL, &verdict, start);
		if (disable_family(peer, afi) != BGP_NLRI_PARSE_OK)
			return BGP_ATTR_PARSE_ERROR_NOTIFYPLS;
	}
	return BGP_ATTR_PARSE_PROCEED;
}

int bgp_sr_nlri_parse(struct peer *peer, struct attr *attr, struct bgp_nlri *packet, bool withdraw)
{
	struct sr_reader r = sr_reader_of(packet->nlri, packet->length);
	afi_t afi = packet->afi;
	bool addpath = bgp_addpath_encode_rx(peer, afi, SAFI_SR_POLICY);
	struct bgp_sr_peer *state = bgp_sr_peer(peer, afi);

	state->router_id = peer->remote_id;
	/* Reflection would fill this in on a copy; so one interned attribute serves both ways. */
	if (attr && !CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_ORIGINATOR_ID)))
		attr->originator_id = peer->remote_id;

	while (r.left && !state->disabled) {
		const struct sr_reader start = r;
		uint32_t id = addpath ? sr_get32(&r) : 0;
		struct sr_nlri nlri;
		struct sr_verdict verdict = { .fault = sr_nlri_decode(&r, afi, &nlri) };
		struct prefix prefix = bgp_sr_prefix(&nlri);

		/* No table holds such an NLRI, so there is nothing to withdraw. */
		if (verdict.fault == SR_FAULT_TRUNCATED) {
			verdict.length = start.left;
			record_error(peer, afi, NULL, &verdict, start.data);
			return disable_family(peer, afi);
		}
		if (verdict.fault) {
			verdict.length = start.left - r.left;
			record_error(peer, afi,
				     verdict.fault == SR_FAULT_COLOR_ZERO ? &prefix : NULL,
				     &verdict, start.data);
			continue;
		}

		if (!withdraw && !attr)
			record_bad_attribute(peer, afi, &prefix);
		if (withdraw || !attr)
			bgp_withdraw(peer, &prefix, id, afi, SAFI_SR_POLICY, ZEBRA_ROUTE_BGP,
				     BGP_ROUTE_NORMAL, NULL, NULL, 0);
		else
			bgp_update(peer, &prefix, id, attr, afi, SAFI_SR_POLICY, ZEBRA_ROUTE_BGP,
				   BGP_ROUTE_NORMAL, NULL, NULL, 0, 0, NULL);

		if (CHECK_FLAG(peer->sflags, PEER_STATUS_PREFIX_OVERFLOW))
			return BGP_NLRI_PARSE_ERROR_PREFIX_OVERFLOW;
	}
	return BGP_NLRI_PARSE_OK;
}

/* A report reaches no SR Policy module, so no limit applies to it. */
static uint16_t constituents_of(struct bgp_tunnel_encap *value)
{
	const struct bgp_sr_summary *summary = bgp_sr_summary(value);

	return summary->report ? 0 : summary->constituents;
}

/* The composite draft's 9.2 */
static enum sr_fault check_limits(struct peer *peer, afi_t afi, const struct attr *attr,
				  const struct bgp_path_info *former)
{
	uint16_t constituents = constituents_of(attr->tunnel_encap);
	uint32_t others = bgp_sr_peer(peer, afi)->composites;

	if (!constituents)
		return SR_FAULT_NONE;
	if (constituents > bgp_sr_peer_setting(peer, afi, BGP_SR_MAX_CONSTITUENTS))
		return SR_FAULT_MAX_CONSTITUENTS;
	if (former && CHECK_FLAG(former->flags, BGP_PATH_SR_COMPOSITE))
		others--;
	if (others >= bgp_sr_peer_setting(peer, afi, BGP_SR_MAX_COMPOSITE))
		return SR_FAULT_MAX_COMPOSITE;
	return SR_FAULT_NONE;
}

/* RFC 9830 4.2.1 */
static struct sr_verdict check_validity(const struct attr *attr, uint32_t color)
{
	struct sr_verdict verdict;
	uint32_t position = 0;
	struct in_addr target;
	struct sr_path *path;

	if (!attr->tunnel_encap)
		return (struct sr_verdict){ .fault = SR_FAULT_NO_ATTRIBUTE };
	if (!bgp_sr_next_route_target(attr, &position, &target) && !bgp_sr_no_advertise(attr))
		return (struct sr_verdict){ .fault = SR_FAULT_NO_TARGET };
	path = bgp_tunnel_encap_decode(attr->tunnel_encap, color, &verdict);
	sr_path_free(&path);
	return verdict;
}

/* A replay was counted when it first came. */
static const char *treat_as_withdraw(struct peer *peer, struct bgp_dest *dest,
				     const struct attr *attr, const struct bgp_path_info *former,
				     bool replay, struct sr_verdict *verdict)
{
	afi_t afi = bgp_dest_table(dest)->afi;

	if (!verdict->fault)
		verdict->fault = check_limits(peer, afi, attr, former);
	if (!verdict->fault)
		return NULL;

	bgp_sr_peer(peer, afi)->withdrawn = true;
	if (former || !replay)
		record_error(peer, afi, bgp_dest_get_prefix(dest), verdict,
			     attr->tunnel_encap ? attr->tunnel_encap->bytes : NULL);
	return sr_faults[verdict->fault].text;
}

const char *bgp_sr_validate(struct peer *peer, struct bgp_dest *dest, const struct attr *attr,
			    const struct bgp_path_info *former, bool replay)
{
	struct sr_verdict verdict =
		check_validity(attr, bgp_sr_nlri(bgp_dest_get_prefix(dest)).key.color);

	return treat_as_withdraw(peer, dest, attr, former, replay, &verdict);
}

void bgp_sr_path_changed(struct bgp_path_info *path, afi_t afi)
{
	bool composite = CHECK_FLAG(path->flags, BGP_PATH_COUNTED) &&
			 constituents_of(path->tunnel_encap);

	if (composite == !!CHECK_FLAG(path->flags, BGP_PATH_SR_COMPOSITE))
		return;
	COND_FLAG(path->flags, BGP_PATH_SR_COMPOSITE, composite);
	bgp_sr_peer(path->peer, afi)->composites += composite ? 1 : -1;
}

/* Its communities are not checked again: a route-map may have changed them since. */
static void revalidate_path(struct bgp *bgp, struct bgp_dest *dest, struct bgp_path_info *path)
{
	afi_t afi = bgp_dest_table(dest)->afi;
	struct sr_verdict verdict;
	struct sr_path *contents;

	if (path->peer == bgp->peer_self || CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
		return;
	contents = bgp_sr_contents(path, &verdict);
	sr_path_free(&contents);

	if (treat_as_withdraw(path->peer, dest, bgp_path_attr(path), path, true, &verdict))
		bgp_rib_remove(dest, path, path->peer, afi, SAFI_SR_POLICY);
	else
		bgp_process(bgp, dest, path, afi, SAFI_SR_POLICY);
}

static void request_refresh(struct peer *peer, afi_t afi)
{
	struct bgp_sr_peer *state = peer->sr_policy[afi];

	if (!state || !state->withdrawn || !peer_established(peer->connection) ||
	    !peer->afc_nego[afi][SAFI_SR_POLICY])
		return;
	state->withdrawn = false;
	if (!bgp_soft_reconfig_in(peer, afi, SAFI_SR_POLICY) &&
	    CHECK_FLAG(peer->cap, PEER_CAP_REFRESH_RCV))
		bgp_route_refresh_send(sr_bgp_session(peer), afi, SAFI_SR_POLICY, 0, 0, 0,
				       BGP_ROUTE_REFRESH_NORMAL);
}

void bgp_sr_revalidate(struct bgp *bgp)
{
	struct listnode *node;
	struct peer *peer;

	FOREACH_SR_AFI (afi) {
		for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
			request_refresh(peer, afi);
		BGP_SR_EACH_DEST (bgp, afi, dest)
			BGP_SR_EACH_PATH (dest, path)
				revalidate_path(bgp, dest, path);
	}
}

/* RFC 9830 4.2.2 */
enum bgp_sr_usability bgp_sr_usability(const struct bgp_path_info *path)
{
	const struct bgp_sr_summary *summary = bgp_sr_summary(path->tunnel_encap);
	const struct bgp *bgp = path->peer->bgp;

	if (path->peer == bgp->peer_self)
		return BGP_SR_OURS;
	if (summary->report)
		return BGP_SR_REPORT;
	if (!bgp_sr_has_route_target(path->attr, bgp->router_id) &&
	    (bgp_sr_has_any_route_target(path->attr) || !bgp_sr_no_advertise(path->attr)))
		return BGP_SR_OTHER_HEADEND;
	if (summary->unknown && !bgp_sr_config.ignore_unknown)
		return BGP_SR_UNKNOWN_SUB_TLV;
	return BGP_SR_USABLE;
}

bool bgp_sr_path_stale(const struct bgp_path_info *path)
{
	uint16_t status = path->peer->af_sflags[bgp_dest_table(path->net)->afi][SAFI_SR_POLICY];

	/* An enhanced route refresh borrows the flag. */
	return CHECK_FLAG(path->flags, BGP_PATH_STALE) &&
	       !(peer_established(path->peer->connection) &&
		 CHECK_FLAG(status, PEER_STATUS_ENHANCED_REFRESH));
}

/* A state report never displaces a candidate path. */
int bgp_sr_path_cmp(const struct bgp_path_info *a, const struct bgp_path_info *b)
{
	return bgp_sr_summary(b->tunnel_encap)->report - bgp_sr_summary(a->tunnel_encap)->report;
}
