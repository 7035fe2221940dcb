// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: validity, limits and usability of received routes (RFC 9830 4.2, 5).
 */

#include <zebra.h>

#include "bgpd/bgp_sr_receive.h"
#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_sr_attr.h"
#include "bgpd/bgp_sr_log.h"

#define LOG_INTERVAL_SECONDS 10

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

	if (error->time < count->next_log) {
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
	count->next_log = error->time + LOG_INTERVAL_SECONDS;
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
		.length = stream_get_endp(peer->curr) - BGP_HEADER_SIZE,
	};

	record_error(peer, afi, nlri, &verdict, STREAM_DATA(peer->curr));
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
	struct bgp_path_info *path, *next;

	bgp_clear_adj_in(peer, afi, SAFI_SR_POLICY);
	BGP_SR_EACH_DEST (peer->bgp, afi, dest)
		for (path = bgp_dest_get_bgp_path_info(dest); path; path = next) {
			next = path->next;
			if (path->peer == peer)
				bgp_rib_remove(dest, path, peer, afi, SAFI_SR_POLICY);
		}
}

/* RFC 9830 5: the NLRI that follow are lost, so no route of this family can be trusted. */
static int give_up_family(struct peer *peer, afi_t afi)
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
			return give_up_family(peer, afi);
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
static uint16_t constituents_of(const struct attr *attr)
{
	const struct bgp_sr_summary *summary = bgp_sr_summary(attr);

	return summary->report ? 0 : summary->constituents;
}

/* The composite draft's 9.2 */
static enum sr_fault check_limits(struct peer *peer, afi_t afi, const struct attr *attr,
				  const struct bgp_path_info *former)
{
	uint16_t constituents = constituents_of(attr);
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

	if (!attr->sr_policy)
		return (struct sr_verdict){ .fault = SR_FAULT_NO_ATTRIBUTE };
	if (!bgp_sr_next_target(attr, &position, &target) && !bgp_sr_no_advertise(attr))
		return (struct sr_verdict){ .fault = SR_FAULT_NO_TARGET };
	path = bgp_sr_value_decode(attr->sr_policy, color, &verdict);
	sr_path_free(&path);
	return verdict;
}

static const char *refuse(struct peer *peer, struct bgp_dest *dest, const struct attr *attr,
			  const struct bgp_path_info *former, bool replay,
			  struct sr_verdict *verdict)
{
	afi_t afi = bgp_dest_table(dest)->afi;

	if (!verdict->fault)
		verdict->fault = check_limits(peer, afi, attr, former);
	if (!verdict->fault)
		return NULL;

	bgp_sr_peer(peer, afi)->refused = true;
	if (former || !replay)
		record_error(peer, afi, bgp_dest_get_prefix(dest), verdict,
			     attr->sr_policy ? attr->sr_policy->bytes : NULL);
	return sr_faults[verdict->fault].text;
}

static uint32_t color_of(const struct bgp_dest *dest)
{
	return ntohl(bgp_dest_get_prefix(dest)->u.prefix_sr_policy.color);
}

const char *bgp_sr_refuse(struct peer *peer, struct bgp_dest *dest, const struct attr *attr,
			  const struct bgp_path_info *former, bool replay)
{
	struct sr_verdict verdict = check_validity(attr, color_of(dest));

	return refuse(peer, dest, attr, former, replay, &verdict);
}

void bgp_sr_path_changed(struct bgp_path_info *path, afi_t afi)
{
	bool composite = CHECK_FLAG(path->flags, BGP_PATH_COUNTED) && constituents_of(path->attr);

	if (composite == !!CHECK_FLAG(path->flags, BGP_PATH_SR_COMPOSITE))
		return;
	COND_FLAG(path->flags, BGP_PATH_SR_COMPOSITE, composite);
	bgp_sr_peer(path->peer, afi)->composites += composite ? 1 : -1;
}

/* Its communities are not checked again: a route-map may have changed them since. */
static void judge_path(struct bgp *bgp, struct bgp_dest *dest, struct bgp_path_info *path)
{
	afi_t afi = bgp_dest_table(dest)->afi;
	struct sr_verdict verdict;
	struct sr_path *contents;

	if (path->peer == bgp->peer_self || CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
		return;
	contents = bgp_sr_value_decode(path->attr->sr_policy, color_of(dest), &verdict);
	sr_path_free(&contents);

	if (refuse(path->peer, dest, path->attr, path, true, &verdict))
		bgp_rib_remove(dest, path, path->peer, afi, SAFI_SR_POLICY);
	else
		bgp_process(bgp, dest, path, afi, SAFI_SR_POLICY);
}

static void ask_for_refused(struct peer *peer, afi_t afi)
{
	struct bgp_sr_peer *state = peer->sr_policy[afi];

	if (!state || !state->refused || !peer_established(peer->connection) ||
	    !peer->afc_nego[afi][SAFI_SR_POLICY])
		return;
	state->refused = false;
	if (!bgp_soft_reconfig_in(peer, afi, SAFI_SR_POLICY) &&
	    CHECK_FLAG(peer->cap, PEER_CAP_REFRESH_RCV))
		bgp_route_refresh_send(peer, afi, SAFI_SR_POLICY, 0, 0, 0,
				       BGP_ROUTE_REFRESH_NORMAL);
}

void bgp_sr_judge_again(struct bgp *bgp)
{
	struct bgp_path_info *path, *next;
	struct listnode *node;
	struct peer *peer;

	FOREACH_SR_AFI (afi) {
		for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
			ask_for_refused(peer, afi);
		/* Judging moves a path to the front. */
		BGP_SR_EACH_DEST (bgp, afi, dest)
			for (path = bgp_dest_get_bgp_path_info(dest); path; path = next) {
				next = path->next;
				judge_path(bgp, dest, path);
			}
	}
}

/* RFC 9830 4.2.2 */
enum bgp_sr_use bgp_sr_use(const struct bgp_path_info *path)
{
	const struct bgp_sr_summary *summary = bgp_sr_summary(path->attr);
	const struct bgp *bgp = path->peer->bgp;

	if (path->peer == bgp->peer_self)
		return BGP_SR_OURS;
	if (summary->report)
		return BGP_SR_REPORT;
	if (!bgp_sr_has_target(path->attr, bgp->router_id) &&
	    (bgp_sr_has_any_target(path->attr) || !bgp_sr_no_advertise(path->attr)))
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

int bgp_sr_path_cmp(const struct bgp_path_info *a, const struct bgp_path_info *b)
{
	return bgp_sr_summary(b->attr)->report - bgp_sr_summary(a->attr)->report;
}
