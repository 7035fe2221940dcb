// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the family's table.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/base/bgp_sr_table.h"

struct prefix bgp_sr_prefix(const struct sr_nlri *nlri)
{
	size_t length = IPADDRSZ(&nlri->key.endpoint);
	struct prefix prefix;

	memset(&prefix, 0, sizeof(prefix));
	prefix.family = AF_SR_POLICY;
	prefix.prefixlen = 8 * (2 * sizeof(uint32_t) + length);
	prefix.u.prefix_sr_policy.color = htonl(nlri->key.color);
	prefix.u.prefix_sr_policy.distinguisher = htonl(nlri->distinguisher);
	memcpy(&prefix.u.prefix_sr_policy.endpoint, &nlri->key.endpoint.ip, length);
	return prefix;
}

static size_t endpoint_length(const struct prefix *prefix)
{
	return PSIZE(prefix->prefixlen) - 2 * sizeof(uint32_t);
}

struct sr_nlri bgp_sr_nlri(const struct prefix *prefix)
{
	size_t length = endpoint_length(prefix);
	struct sr_nlri nlri;

	memset(&nlri, 0, sizeof(nlri));
	nlri.distinguisher = ntohl(prefix->u.prefix_sr_policy.distinguisher);
	nlri.key.color = ntohl(prefix->u.prefix_sr_policy.color);
	nlri.key.endpoint.ipa_type = length == IPV4_MAX_BYTELEN ? IPADDR_V4 : IPADDR_V6;
	memcpy(&nlri.key.endpoint.ip, &prefix->u.prefix_sr_policy.endpoint, length);
	return nlri;
}

void bgp_sr_nlri_put(struct stream *s, const struct prefix *prefix, bool addpath,
		     uint32_t addpath_id)
{
	const struct sr_policy_prefix *fields = &prefix->u.prefix_sr_policy;

	if (addpath)
		stream_putl(s, addpath_id);
	stream_putc(s, prefix->prefixlen);
	stream_put(s, &fields->distinguisher, sizeof(fields->distinguisher));
	stream_put(s, &fields->color, sizeof(fields->color));
	stream_put(s, &fields->endpoint, endpoint_length(prefix));
}

struct bgp_dest *bgp_sr_dest_get(struct bgp *bgp, const struct sr_nlri *nlri)
{
	struct prefix prefix = bgp_sr_prefix(nlri);

	return bgp_node_get(bgp->rib[bgp_sr_nlri_afi(nlri)][SAFI_SR_POLICY], &prefix);
}

struct bgp_dest *bgp_sr_dest_lookup(struct bgp *bgp, const struct sr_nlri *nlri)
{
	struct prefix prefix = bgp_sr_prefix(nlri);

	return bgp_node_lookup(bgp->rib[bgp_sr_nlri_afi(nlri)][SAFI_SR_POLICY], &prefix);
}

struct bgp_path_info *bgp_sr_best(struct bgp_dest *dest)
{
	BGP_SR_EACH_PATH (dest, path)
		if (CHECK_FLAG(path->flags, BGP_PATH_SELECTED))
			return path;
	return NULL;
}

void bgp_sr_nlri_json(json_object *json, const struct prefix *prefix)
{
	struct sr_nlri nlri = bgp_sr_nlri(prefix);

	json_object_int_add(json, "distinguisher", nlri.distinguisher);
	json_object_int_add(json, "color", nlri.key.color);
	json_object_string_addf(json, "endpoint", "%pIA", &nlri.key.endpoint);
}

struct bgp_sr_view bgp_sr_view(struct bgp *bgp, afi_t afi, bool json)
{
	return (struct bgp_sr_view){ .instance = QOBJ_ID(bgp), .afi = afi, .json = json };
}

struct bgp_dest *bgp_sr_view_next(struct bgp_sr_view *view)
{
	struct bgp *bgp = QOBJ_GET_TYPESAFE(view->instance, bgp);
	struct bgp_table *table = bgp ? bgp->rib[view->afi][SAFI_SR_POLICY] : NULL;
	struct bgp_dest *dest;

	if (!table)
		return NULL;

	dest = view->last.family ? bgp_table_get_next(table, &view->last) : bgp_table_top(table);
	if (dest)
		prefix_copy(&view->last, bgp_dest_get_prefix(dest));
	return dest;
}
