// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: segments looked up in pathd's traffic-engineering database.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "pathd/path_ted.h"
#include "pathd/policy/path_stack.h"
#include "pathd/resolve/path_sid_database.h"

static const struct sr_sid unknown;

/* The flag of each entry of struct ls_attributes' arrays. */
static const uint32_t adjacency_flags[LS_ADJ_MAX] = {
	[ADJ_PRI_IPV4] = LS_ATTR_ADJ_SID,
	[ADJ_BCK_IPV4] = LS_ATTR_BCK_ADJ_SID,
	[ADJ_PRI_IPV6] = LS_ATTR_ADJ_SID6,
	[ADJ_BCK_IPV6] = LS_ATTR_BCK_ADJ_SID6,
};

static const uint32_t srv6_adjacency_flags[ADJ_SRV6_MAX] = {
	[ADJ_SRV6_PRI_IPV6] = LS_ATTR_ADJ_SRV6SID,
	[ADJ_SRV6_BCK_IPV6] = LS_ATTR_BCK_ADJ_SRV6SID,
};

static struct ls_subnet *subnet_of(const struct ipaddr *address, uint8_t length)
{
	struct prefix prefix = { .family = ipaddr_family(address) };

	prefix.prefixlen = length ? length : 8 * IPADDRSZ(address);
	memcpy(&prefix.u.prefix, &address->ip, IPADDRSZ(address));
	return ls_find_subnet(ted_state_g.ted, &prefix);
}

/* The IGPs export a prefix SID as an index; we take its owner's SRGB for the domain's. */
static struct sr_sid prefix_label(const struct ls_subnet *subnet)
{
	const struct ls_node *node = subnet->vertex ? subnet->vertex->node : NULL;
	uint32_t value = subnet->ls_pref->sr.sid;

	if (!CHECK_FLAG(subnet->ls_pref->flags, LS_PREF_SR))
		return unknown;
	if (node && CHECK_FLAG(node->flags, LS_NODE_SR) && value < node->srgb.range_size)
		value += node->srgb.lower_bound;
	if (value < MPLS_LABEL_UNRESERVED_MIN || value > MPLS_LABEL_MAX)
		return unknown;
	return sr_sid_of_label(value);
}

static struct sr_sid end_sid(const struct ls_subnet *subnet)
{
	if (!CHECK_FLAG(subnet->ls_pref->flags, LS_PREF_SRV6))
		return unknown;
	return sr_sid_of_address(&subnet->ls_pref->srv6.sid);
}

/* An End SID is advertised with its locator, which is another prefix of the same node. */
static struct sr_sid node_sid(const struct sr_segment *segment, enum sr_plane plane)
{
	struct ls_subnet *subnet = subnet_of(&segment->local, segment->prefix_length), *locator;
	struct listnode *node;

	if (!subnet)
		return unknown;
	if (plane == SR_PLANE_MPLS)
		return subnet->ls_pref->sr.algo == segment->algorithm ? prefix_label(subnet)
								      : unknown;
	if (!subnet->vertex || segment->algorithm)
		return unknown;
	for (ALL_LIST_ELEMENTS_RO(subnet->vertex->prefixes, node, locator))
		if (end_sid(locator).plane)
			return end_sid(locator);
	return unknown;
}

/* RFC 9831 2.5: a remote end of zeros fits any. So does one that the database does not know. */
static bool has_remote_end(const struct ls_edge *edge, const struct sr_segment *segment)
{
	const struct ls_subnet *remote;

	if (segment->remote_interface && CHECK_FLAG(edge->attributes->flags, LS_ATTR_NEIGH_ID) &&
	    edge->attributes->standard.remote_id != segment->remote_interface)
		return false;
	if (!IS_IPADDR_V6(&segment->remote) || IN6_IS_ADDR_UNSPECIFIED(&segment->remote.ipaddr_v6))
		return true;
	remote = subnet_of(&segment->remote, 0);
	if (edge->destination)
		return remote && remote->vertex == edge->destination;
	return !remote || remote->vertex != edge->source;
}

static const struct ls_edge *link_by_interface(const struct sr_segment *segment)
{
	struct ls_subnet *subnet = subnet_of(&segment->local, segment->prefix_length);
	struct listnode *node;
	struct ls_edge *edge;

	if (!subnet || !subnet->vertex)
		return NULL;
	for (ALL_LIST_ELEMENTS_RO(subnet->vertex->outgoing_edges, node, edge))
		if (CHECK_FLAG(edge->attributes->flags, LS_ATTR_LOCAL_ID) &&
		    edge->attributes->standard.local_id == segment->local_interface &&
		    has_remote_end(edge, segment))
			return edge;
	return NULL;
}

static bool joins(const struct ls_edge *edge, const struct sr_segment *segment)
{
	const struct ls_standard *link = &edge->attributes->standard;

	if (IS_IPADDR_V4(&segment->local))
		return IPV4_ADDR_SAME(&link->remote, &segment->remote.ipaddr_v4);
	return IPV6_ADDR_SAME(&link->local6, &segment->local.ipaddr_v6) &&
	       IPV6_ADDR_SAME(&link->remote6, &segment->remote.ipaddr_v6);
}

static const struct ls_edge *link_by_addresses(const struct sr_segment *segment)
{
	struct ls_edge_key key = { .family = ipaddr_family(&segment->local) };
	struct ls_edge *edge;

	memcpy(&key.k, &segment->local.ip, IPADDRSZ(&segment->local));
	edge = ls_find_edge_by_key(ted_state_g.ted, key);
	if (edge && joins(edge, segment))
		return edge;

	/* The database keeps a dual-stack link under its IPv4 address alone. */
	if (key.family == AF_INET6)
		frr_each (edges, &ted_state_g.ted->edges, edge)
			if (joins(edge, segment))
				return edge;
	return NULL;
}

static struct sr_sid adjacency_label(const struct ls_edge *edge, int index)
{
	if (!CHECK_FLAG(edge->attributes->flags, adjacency_flags[index]))
		return unknown;
	return sr_sid_of_label(edge->attributes->adj_sid[index].sid & MPLS_LABEL_VALUE_MASK);
}

static struct sr_sid adjacency_sid(const struct ls_edge *edge, int index)
{
	if (!CHECK_FLAG(edge->attributes->flags, srv6_adjacency_flags[index]))
		return unknown;
	return sr_sid_of_address(&edge->attributes->adj_srv6_sid[index].sid);
}

struct sr_sid path_sid_resolve(const struct sr_segment *segment)
{
	const struct sr_segment_shape *shape = &sr_segment_shapes[segment->type];
	const struct ls_edge *edge;

	if (!ted_state_g.ted)
		return unknown;
	if (!shape->interfaces && !shape->remote)
		return node_sid(segment, shape->plane);

	edge = shape->interfaces ? link_by_interface(segment) : link_by_addresses(segment);
	if (!edge || segment->algorithm)
		return unknown;
	if (shape->plane == SR_PLANE_SRV6)
		return adjacency_sid(edge, ADJ_SRV6_PRI_IPV6);
	return adjacency_label(edge, shape->family == IPADDR_V4 ? ADJ_PRI_IPV4 : ADJ_PRI_IPV6);
}

/* FRR's LSP database asks by these, so that PCEP reports the labels that packets get. */
static uint32_t label_of(const struct sr_segment *segment)
{
	struct sr_sid sid = path_sid_resolve(segment);

	return sid.plane ? sid.value.label : MPLS_LABEL_NONE;
}

static uint32_t label_by_prefix(const struct prefix *prefix, struct sr_segment segment)
{
	segment.local.ipa_type = sr_segment_shapes[segment.type].family;
	segment.prefix_length = prefix->prefixlen;
	memcpy(&segment.local.ip, &prefix->u.prefix, prefix_blen(prefix));
	return label_of(&segment);
}

uint32_t path_ted_query_type_c(struct prefix *prefix, uint8_t algo)
{
	enum sr_segment_type type = prefix->family == AF_INET ? SR_SEGMENT_C : SR_SEGMENT_D;

	return label_by_prefix(prefix, (struct sr_segment){ type, .algorithm = algo });
}

uint32_t path_ted_query_type_e(struct prefix *prefix, uint32_t iface_id)
{
	enum sr_segment_type type = prefix->family == AF_INET ? SR_SEGMENT_E : SR_SEGMENT_G;

	return label_by_prefix(prefix, (struct sr_segment){ type, .local_interface = iface_id });
}

uint32_t path_ted_query_type_f(struct ipaddr *local, struct ipaddr *remote)
{
	return label_of(&(struct sr_segment){ IS_IPADDR_V4(local) ? SR_SEGMENT_F : SR_SEGMENT_H,
					      .local = *local, .remote = *remote });
}

static bool is(struct sr_sid known, const struct sr_sid *sid)
{
	return !sr_sid_cmp(&known, sid);
}

bool path_sid_exists(const struct sr_sid *sid)
{
	struct ls_subnet *subnet;
	struct ls_edge *edge;

	if (!ted_state_g.ted)
		return false;

	frr_each (subnets, &ted_state_g.ted->subnets, subnet)
		if (is(prefix_label(subnet), sid) || is(end_sid(subnet), sid))
			return true;
	frr_each (edges, &ted_state_g.ted->edges, edge) {
		for (int i = 0; i < LS_ADJ_MAX; i++)
			if (is(adjacency_label(edge, i), sid))
				return true;
		for (int i = 0; i < ADJ_SRV6_MAX; i++)
			if (is(adjacency_sid(edge, i), sid))
				return true;
	}
	return false;
}

bool path_sid_is_end(const struct sr_sid *sid)
{
	struct ls_subnet *subnet;

	if (!ted_state_g.ted)
		return false;
	frr_each (subnets, &ted_state_g.ted->subnets, subnet)
		if (is(end_sid(subnet), sid))
			return !path_behavior_decapsulates(subnet->ls_pref->srv6.behavior);
	return false;
}
