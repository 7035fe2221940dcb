// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: what each neighbor is sent, and in which order (RFC 9830 4.2.3).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_compat.h"

#include "bgpd/srte/rib/bgp_sr_announce.h"
#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_advertise.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_lcommunity.h"
#include "bgpd/srte/rib/bgp_sr_local.h"
#include "bgpd/srte/base/bgp_sr_log.h"
#include "bgpd/bgp_updgrp.h"

/* More than an UPDATE's header, NLRI and attributes of a fixed size. */
#define FIXED_SIZE_BOUND  512
#define MAX_ORDERED_DEPTH 32

struct receiver {
	struct update_subgroup *subgroup;
	uint32_t router_id;
};

/* The subgroups of one family. A reflector finds a path's headends without a look at the rest. */
static struct subgroup_index {
	bool built;
	/* Those that only take their own route target, by BGP identifier. */
	struct receiver *targeted;
	struct receiver *others;
} indexes[AFI_IP6 + 1];

static bool has_flag(struct update_subgroup *subgroup, uint64_t flag)
{
	return bgp_sr_peer_flag(SUBGRP_PEER(subgroup), SUBGRP_AFI(subgroup), flag);
}

/* A subgroup with PEER_FLAGS_SR_OWN_GROUP has no other. */
static struct peer *only_peer(struct update_subgroup *subgroup)
{
	return PAF_PEER(SUBGRP_PFIRST(subgroup));
}

void bgp_sr_groups_changed(void)
{
	FOREACH_SR_AFI (afi) {
		darr_free(indexes[afi].targeted);
		darr_free(indexes[afi].others);
		indexes[afi].built = false;
	}
}

static int index_group(struct update_group *group, void *arg)
{
	struct subgroup_index *index = arg;
	struct update_subgroup *subgroup;

	UPDGRP_FOREACH_SUBGRP (group, subgroup) {
		struct receiver receiver = { .subgroup = subgroup };

		if (!SUBGRP_PCOUNT(subgroup))
			continue;
		receiver.router_id = only_peer(subgroup)->remote_id.s_addr;
		if (has_flag(subgroup, PEER_FLAG_SR_TARGETED_ONLY) &&
		    !has_flag(subgroup, PEER_FLAG_SR_STATE_REPORT))
			darr_push(index->targeted, receiver);
		else
			darr_push(index->others, receiver);
	}
	return UPDWALK_CONTINUE;
}

static int receiver_cmp(const void *a, const void *b)
{
	return numcmp(((const struct receiver *)a)->router_id,
		      ((const struct receiver *)b)->router_id);
}

static struct subgroup_index *index_of(struct bgp *bgp, afi_t afi)
{
	struct subgroup_index *index = &indexes[afi];

	if (!index->built) {
		update_group_af_walk(bgp, afi, SAFI_SR_POLICY, index_group, index);
		if (index->targeted)
			qsort(index->targeted, darr_len(index->targeted), sizeof(struct receiver),
			      receiver_cmp);
		index->built = true;
	}
	return index;
}

/* The position of the first element of a sorted array that is not before the key. */
static size_t lower_bound(const void *key, const void *array, size_t count, size_t size,
			  int (*cmp)(const void *, const void *))
{
	size_t low = 0;

	while (low < count) {
		size_t middle = low + (count - low) / 2;

		if (cmp((const uint8_t *)array + middle * size, key) < 0)
			low = middle + 1;
		else
			count = middle;
	}
	return low;
}

static size_t size_bound(const struct attr *attr)
{
	const struct ecommunity *ecommunity = bgp_attr_get_ecommunity(attr);
	const struct ecommunity *ipv6_ecommunity = bgp_attr_get_ipv6_ecommunity(attr);
	const struct lcommunity *lcommunity = bgp_attr_get_lcommunity(attr);
	const struct community *community = bgp_attr_get_community(attr);
	const struct cluster_list *cluster = bgp_attr_get_cluster(attr);
	const struct transit *transit = bgp_attr_get_transit(attr);
	/* The path may be sent twice, as AS_PATH and AS4_PATH. */
	size_t size = FIXED_SIZE_BOUND + attr->tunnel_encap->length + 2 * aspath_size(attr->aspath);

	size += ecommunity ? (size_t)ecommunity->size * ECOMMUNITY_SIZE : 0;
	size += ipv6_ecommunity ? (size_t)ipv6_ecommunity->size * IPV6_ECOMMUNITY_SIZE : 0;
	size += lcommunity ? (size_t)lcommunity->size * LCOMMUNITY_SIZE : 0;
	size += community ? (size_t)community->size * COMMUNITY_SIZE : 0;
	size += cluster ? cluster->length : 0;
	return size + (transit ? transit->length : 0);
}

/* A route that came in an extended message may be too large for this neighbor (RFC 8654 4). */
static bool fits(struct update_subgroup *subgroup, struct bgp_dest *dest, struct peer *from,
		 struct attr *attr)
{
	static time_t next_log;
	struct peer *peer = SUBGRP_PEER(subgroup);
	afi_t afi = SUBGRP_AFI(subgroup);
	size_t size = size_bound(attr);
	struct prefix prefix;
	struct stream *s;

	if (size <= peer->max_packet_size)
		return true;

	prefix_copy(&prefix, bgp_dest_get_prefix(dest));
	s = stream_new(size);
	sr_bgp_put_attributes(peer, s, attr, &prefix, afi, from,
			      bgp_addpath_encode_tx(peer, afi, SAFI_SR_POLICY));
	size = BGP_MSG_UPDATE_MIN_SIZE + stream_get_endp(s);
	stream_free(s);
	if (size <= peer->max_packet_size)
		return true;

	if (bgp_sr_log_due(&next_log))
		flog_warn(
			EC_BGP_SR_POLICY_UNSENT,
			"SR Policy %pFX is not sent to %s: its UPDATE has %zu octets, and the session allows %u",
			&prefix, peer->host, size, peer->max_packet_size);
	return false;
}

static bool is_for(struct update_subgroup *subgroup, const struct attr *attr)
{
	return bgp_sr_has_route_target(attr, only_peer(subgroup)->remote_id);
}

static bool is_wanted(struct update_subgroup *subgroup, const struct attr *attr)
{
	/* bgpd itself lets NO_ADVERTISE pass between route-server clients. */
	if (bgp_sr_no_advertise(attr))
		return false;
	if (SUBGRP_PEER(subgroup)->sort != BGP_PEER_IBGP && !has_flag(subgroup, PEER_FLAG_SR_EBGP))
		return false;
	return !has_flag(subgroup, PEER_FLAG_SR_TARGETED_ONLY) || is_for(subgroup, attr);
}

bool bgp_sr_announce_check(struct update_subgroup *subgroup, struct bgp_dest *dest,
			   const struct bgp_path_info *path, struct attr *attr)
{
	if (!is_wanted(subgroup, path->attr))
		return false;
	/* Other families send a route back to where it came from, for that peer to discard. */
	if (SUBGRP_PCOUNT(subgroup) == 1 && path->peer == only_peer(subgroup)) {
		SET_FLAG(subgroup->sflags, SUBGRP_STATUS_SR_SPLIT_HORIZON);
		return false;
	}
	if (attr->mp_nexthop_len != BGP_ATTR_NHLEN_IPV4)
		attr->mp_nexthop_len = attr->mp_nexthop_len < BGP_ATTR_NHLEN_IPV6_GLOBAL
					       ? BGP_ATTR_NHLEN_IPV4
					       : BGP_ATTR_NHLEN_IPV6_GLOBAL;
	attr->tunnel_encap = path->tunnel_encap;
	return fits(subgroup, dest, path->peer, attr);
}

bool bgp_sr_already_sent(const struct bgp_adj_out *adj, const struct attr *attr)
{
	if (adj->adv)
		return adj->adv->baa && attrhash_cmp(adj->adv->baa->attr, attr);
	return adj->attr && attrhash_cmp(adj->attr, attr);
}

static uint32_t path_id(struct update_subgroup *subgroup, struct bgp_path_info *path)
{
	return bgp_addpath_id_for_peer(SUBGRP_PEER(subgroup), SUBGRP_AFI(subgroup), SAFI_SR_POLICY,
				       &path->tx_addpath);
}

static bool id_in_use(struct update_subgroup *subgroup, struct bgp_dest *dest, uint32_t id)
{
	BGP_SR_EACH_PATH (dest, path)
		if (path_id(subgroup, path) == id)
			return true;
	return false;
}

/* Withdraws what the subgroup has of this node, except one path, or all paths that still exist. */
static void withdraw_others(struct update_subgroup *subgroup, struct bgp_dest *dest,
			    struct bgp_path_info *kept, bool keep_all)
{
	struct bgp_adj_out first = { .subgroup = subgroup }, *adj, *next;

	for (adj = RB_NFIND(bgp_adj_out_rb, &dest->adj_out, &first);
	     adj && adj->subgroup == subgroup; adj = next) {
		next = RB_NEXT(bgp_adj_out_rb, adj);
		if (kept && adj->addpath_tx_id == path_id(subgroup, kept))
			continue;
		if (keep_all && id_in_use(subgroup, dest, adj->addpath_tx_id))
			continue;
		/* A withdrawal that is on its way keeps its place in the queue. */
		if (!adj->adv || adj->adv->baa)
			sr_bgp_adj_out_unset(dest, subgroup, adj->addpath_tx_id);
	}
}

static struct in_addr report_target(struct update_subgroup *subgroup)
{
	return (struct in_addr){ bgp_sr_peer_setting(only_peer(subgroup), SUBGRP_AFI(subgroup),
						     BGP_SR_REPORT_TARGET) };
}

/* From a path's NLRI to its report's, or the other way. */
static struct sr_nlri report_nlri(struct update_subgroup *subgroup, struct sr_nlri nlri)
{
	if (!report_target(subgroup).s_addr)
		return nlri;
	return bgp_sr_reflected_nlri(nlri, SUBGRP_INST(subgroup)->router_id);
}

static struct bgp_tunnel_encap *report_at(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	struct sr_nlri nlri;

	if (!has_flag(subgroup, PEER_FLAG_SR_STATE_REPORT))
		return NULL;
	nlri = report_nlri(subgroup, bgp_sr_nlri(bgp_dest_get_prefix(dest)));
	return bgp_sr_report_find(&nlri);
}

/* A report replaces the route with its NLRI, unless that is the neighbor's candidate path. */
static bool carries_candidate_path(struct update_subgroup *subgroup, struct bgp_dest *dest,
				   struct bgp_path_info *best)
{
	struct attr attr = {};
	bool sent;

	if (!best || !is_for(subgroup, best->attr) || bgp_sr_summary(best->tunnel_encap)->report)
		return false;
	sent = subgroup_announce_check(dest, best, subgroup, bgp_dest_get_prefix(dest), &attr,
				       NULL);
	bgp_attr_flush(&attr);
	return sent;
}

static void announce_report(struct update_subgroup *subgroup, struct bgp_dest *dest,
			    struct bgp_tunnel_encap *report)
{
	struct bgp *bgp = SUBGRP_INST(subgroup);
	struct attr *attr = bgp_sr_attr_new(bgp, SUBGRP_AFI(subgroup), report,
					    report_target(subgroup), true);
	/* The queue wants a path. This one is in no table, so it is never selected. */
	struct bgp_path_info *path = info_make(ZEBRA_ROUTE_BGP, BGP_ROUTE_STATIC, 0,
					       peer_lock(bgp->peer_self), attr, NULL);
	bool sendable = fits(subgroup, dest, bgp->peer_self, attr);
	struct bgp_adj_out wanted = { .subgroup = subgroup };
	struct bgp_adj_out *adj = RB_FIND(bgp_adj_out_rb, &dest->adj_out, &wanted);
	/* A change of the route that it stands in for is no reason to repeat it. */
	bool repeat = adj && bgp_sr_already_sent(adj, attr) &&
		      !CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_TABLE_REPARSING);

	bgp_path_info_lock(path);
	withdraw_others(subgroup, dest, sendable ? path : NULL, false);
	if (sendable && !repeat)
		bgp_adj_out_set_subgroup(dest, subgroup, attr, path);
	bgp_path_info_unlock(path);
}

static void announce(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	afi_t afi = SUBGRP_AFI(subgroup);
	bool addpath = bgp_addpath_encode_tx(SUBGRP_PEER(subgroup), afi, SAFI_SR_POLICY);
	struct bgp_tunnel_encap *report = report_at(subgroup, dest);
	struct bgp_path_info *best = bgp_sr_best(dest);

	if (report && !carries_candidate_path(subgroup, dest, best)) {
		announce_report(subgroup, dest, report);
		return;
	}
	withdraw_others(subgroup, dest, best, addpath);
	if (addpath)
		subgrp_announce_addpath_best_selected(dest, subgroup);
	if (best)
		subgroup_process_announce_selected(subgroup, best, dest, afi, SAFI_SR_POLICY,
						   path_id(subgroup, best));
}

/* A subgroup that waits for more peers gets the whole table afterwards. */
static void announce_change(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	if (!subgroup->t_coalesce)
		announce(subgroup, dest);
}

static void announce_to_target(struct subgroup_index *index, struct bgp_dest *dest,
			       struct in_addr target)
{
	struct receiver wanted = { .router_id = target.s_addr };
	size_t count = darr_len(index->targeted);

	for (size_t i = lower_bound(&wanted, index->targeted, count, sizeof(wanted), receiver_cmp);
	     i < count && index->targeted[i].router_id == target.s_addr; i++)
		announce_change(index->targeted[i].subgroup, dest);
}

static bool any_path_is_for(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	BGP_SR_EACH_PATH (dest, path)
		if (is_for(subgroup, path->attr))
			return true;
	return false;
}

void bgp_sr_announce_dest(struct bgp *bgp, struct bgp_dest *dest)
{
	struct subgroup_index *index = index_of(bgp, bgp_dest_table(dest)->afi);
	struct bgp_adj_out *adj, *next;

	SR_EACH (receiver, index->others, darr_len(index->others))
		announce_change(receiver->subgroup, dest);
	if (!index->targeted)
		return;

	RB_FOREACH_SAFE (adj, bgp_adj_out_rb, &dest->adj_out, next)
		if (has_flag(adj->subgroup, PEER_FLAG_SR_TARGETED_ONLY) &&
		    !has_flag(adj->subgroup, PEER_FLAG_SR_STATE_REPORT) &&
		    !any_path_is_for(adj->subgroup, dest))
			sr_bgp_adj_out_unset(dest, adj->subgroup, adj->addpath_tx_id);

	BGP_SR_EACH_PATH (dest, path) {
		uint32_t position = 0;
		struct in_addr target;

		while (bgp_sr_next_route_target(path->attr, &position, &target))
			announce_to_target(index, dest, target);
	}
}

static void announce_report_of(struct update_subgroup *subgroup, const struct sr_nlri *path_nlri)
{
	struct sr_nlri nlri = report_nlri(subgroup, *path_nlri);
	struct bgp_dest *dest = bgp_sr_dest_get(SUBGRP_INST(subgroup), &nlri);

	announce(subgroup, dest);
	bgp_dest_unlock_node(dest);
}

int bgp_sr_announce_report(struct bgp *bgp, const struct sr_nlri *nlri)
{
	struct subgroup_index *index = index_of(bgp, bgp_sr_nlri_afi(nlri));

	SR_EACH (receiver, index->others, darr_len(index->others))
		if (has_flag(receiver->subgroup, PEER_FLAG_SR_STATE_REPORT) &&
		    !receiver->subgroup->t_coalesce)
			announce_report_of(receiver->subgroup, nlri);
	return 0;
}

/* A composite path that waits for its children's turn. */
struct parent {
	struct sr_policy_key key;
	struct bgp_dest *dest;
	bool visited;
};

static int parent_cmp(const void *a, const void *b)
{
	return sr_policy_key_cmp(&((const struct parent *)a)->key,
				 &((const struct parent *)b)->key);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_ORDERED_DEPTH */
static void announce_parent(struct update_subgroup *subgroup, struct parent *all,
			    struct parent *parent, int depth)
{
	size_t count = darr_len(all);
	struct sr_verdict verdict;
	struct sr_path *path;

	if (parent->visited || depth > MAX_ORDERED_DEPTH)
		return;
	parent->visited = true;
	path = bgp_tunnel_encap_decode(bgp_sr_best(parent->dest)->tunnel_encap, parent->key.color,
				       &verdict);
	for (size_t c = 0; path && c < path->constituent_count; c++) {
		struct parent child = { .key = { path->constituents[c].color,
						 parent->key.endpoint } };
		size_t i = lower_bound(&child, all, count, sizeof(child), parent_cmp);

		/* A policy's paths are visited together, so the first tells for all. */
		for (; i < count && !parent_cmp(&all[i], &child) && !all[i].visited; i++)
			announce_parent(subgroup, all, &all[i], depth + 1);
	}
	sr_path_free(&path);
	announce(subgroup, parent->dest);
}

/* The composite draft's 6.1: children go before their parents. */
static void announce_routes(struct update_subgroup *subgroup)
{
	bool targeted = has_flag(subgroup, PEER_FLAG_SR_TARGETED_ONLY);
	struct parent *parents = NULL;

	BGP_SR_EACH_DEST (SUBGRP_INST(subgroup), SUBGRP_AFI(subgroup), dest) {
		struct bgp_path_info *best = bgp_sr_best(dest);

		if (report_at(subgroup, dest))
			continue;
		if (targeted && !any_path_is_for(subgroup, dest))
			withdraw_others(subgroup, dest, NULL, false);
		else if (best && bgp_sr_summary(best->tunnel_encap)->constituents)
			*darr_append(parents) = (struct parent){
				.key = bgp_sr_nlri(bgp_dest_get_prefix(dest)).key,
				.dest = dest,
			};
		else
			announce(subgroup, dest);
	}

	if (parents)
		qsort(parents, darr_len(parents), sizeof(*parents), parent_cmp);
	SR_EACH (parent, parents, darr_len(parents))
		announce_parent(subgroup, parents, parent, 0);
	darr_free(parents);
}

void bgp_sr_announce_table(struct update_subgroup *subgroup)
{
	afi_t afi = SUBGRP_AFI(subgroup);
	struct bgp_sr_local *report;

	subgroup->pscount = 0;
	SET_FLAG(subgroup->sflags, SUBGRP_STATUS_TABLE_REPARSING);
	announce_routes(subgroup);
	if (has_flag(subgroup, PEER_FLAG_SR_STATE_REPORT))
		frr_each (bgp_sr_locals, &bgp_sr_reports, report)
			if (bgp_sr_nlri_afi(&report->nlri) == afi)
				announce_report_of(subgroup, &report->nlri);
	UNSET_FLAG(subgroup->sflags, SUBGRP_STATUS_TABLE_REPARSING);

	subgroup->version = MAX(subgroup->version, update_subgroup_rib(subgroup)->version);
	update_subgroup_trigger_merge_check(subgroup, 0);
}
