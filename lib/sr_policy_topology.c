// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: one router of an IGP, and its record.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_topology.h"

#define ALL_FAMILIES ((1U << SR_FAMILIES) - 1)

int sr_router_id_cmp(const struct sr_router_id *a, const struct sr_router_id *b)
{
	return a->area != b->area ? numcmp(a->area, b->area) : numcmp(a->node, b->node);
}

struct sr_router sr_router_of(struct sr_router_id id)
{
	return (struct sr_router){ .id = id, .node_sid_index = { SR_NO_INDEX, SR_NO_INDEX } };
}

void sr_router_clear(struct sr_router *router)
{
	darr_free(router->prefixes);
	darr_free(router->links);
	darr_free(router->adjacency_sids);
}

void sr_router_add_address(struct sr_router *router, int family, const void *address)
{
	struct prefix *host = darr_appendz(router->prefixes);

	host->family = family;
	host->prefixlen = family == AF_INET ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;
	memcpy(&host->u.prefix, address, prefix_blen(host));
}

/* RFC 5305 3.7: without a TE metric, the IGP's counts. */
struct sr_router_link *sr_router_add_link(struct sr_router *router, uint64_t neighbor,
					  uint8_t families, uint32_t metric)
{
	darr_push(router->links, ((struct sr_router_link){ neighbor, families, metric, metric,
							   SR_METRIC_UNKNOWN }));
	return darr_last(router->links);
}

void sr_router_add_adjacency_sid(struct sr_router *router, uint64_t neighbor, enum sr_family family,
				 struct sr_sid sid)
{
	darr_push(router->adjacency_sids, ((struct sr_adjacency_sid){ darr_len(router->links) - 1,
								      neighbor, family, sid }));
}

void sr_link_limit_bandwidth(struct sr_router_link *link, float bandwidth)
{
	/* None left is not the same as unknown, and neither is what is no number. */
	if (!(bandwidth >= 1))
		bandwidth = 0.5F;
	if (link->bandwidth == 0 || bandwidth < link->bandwidth)
		link->bandwidth = bandwidth;
}

static void put_structured_sid(struct sr_writer *w, const struct sr_sid *sid)
{
	const struct sr_sid_structure *bits = &sid->structure;

	sr_put_sid(w, sid);
	sr_put8(w, sid->has_structure);
	if (!sid->has_structure)
		return;
	sr_put16(w, bits->behavior);
	sr_put(w, (uint8_t[]){ bits->block, bits->node, bits->function, bits->argument }, 4);
}

static void get_structured_sid(struct sr_reader *r, struct sr_sid *sid)
{
	sr_get_sid(r, sid);
	sid->has_structure = sr_get_upto(r, true);
	if (!sid->has_structure)
		return;
	sid->structure.behavior = sr_get16(r);
	sid->structure.block = sr_get8(r);
	sid->structure.node = sr_get8(r);
	sid->structure.function = sr_get8(r);
	sid->structure.argument = sr_get8(r);
}

void sr_put_router(struct sr_writer *w, const struct sr_router *router)
{
	sr_put64(w, router->id.area);
	sr_put64(w, router->id.node);
	sr_put8(w, router->self);
	sr_put8(w, router->overloaded);
	sr_put_text(w, router->name);
	for (int family = 0; family < SR_FAMILIES; family++) {
		sr_put_address(w, &router->addresses[family]);
		sr_put32(w, router->node_sid_index[family]);
	}
	sr_put32(w, router->srgb_base);
	sr_put32(w, router->srgb_size);
	sr_put8(w, router->sid_depth);
	put_structured_sid(w, &router->end_sid);

	sr_put32(w, darr_len(router->prefixes));
	SR_EACH (prefix, router->prefixes, darr_len(router->prefixes))
		sr_put_prefix(w, prefix);
	sr_put32(w, darr_len(router->links));
	SR_EACH (link, router->links, darr_len(router->links)) {
		sr_put64(w, link->neighbor);
		sr_put8(w, link->families);
		sr_put32(w, link->igp_metric);
		sr_put32(w, link->te_metric);
		sr_put32(w, link->delay);
		sr_put32(w, link->admin_groups);
		sr_put(w, &link->bandwidth, sizeof(link->bandwidth));
	}
	sr_put32(w, darr_len(router->adjacency_sids));
	SR_EACH (adjacency, router->adjacency_sids, darr_len(router->adjacency_sids)) {
		sr_put32(w, adjacency->link);
		sr_put64(w, adjacency->neighbor);
		sr_put8(w, adjacency->family);
		put_structured_sid(w, &adjacency->sid);
	}
}

void sr_get_router(struct sr_reader *r, struct sr_router *router)
{
	*router = (struct sr_router){};
	router->id.area = sr_get64(r);
	router->id.node = sr_get64(r);
	router->self = sr_get_upto(r, true);
	router->overloaded = sr_get_upto(r, ALL_FAMILIES);
	sr_get_text(r, router->name, sizeof(router->name));
	for (int family = 0; family < SR_FAMILIES; family++) {
		sr_get_address(r, &router->addresses[family]);
		router->node_sid_index[family] = sr_get32(r);
	}
	router->srgb_base = sr_get32(r);
	router->srgb_size = sr_get32(r);
	router->sid_depth = sr_get8(r);
	get_structured_sid(r, &router->end_sid);

	for (uint32_t left = sr_get32(r); left && !r->failed; left--)
		sr_get_prefix(r, darr_appendz(router->prefixes));
	for (uint32_t left = sr_get32(r); left && !r->failed; left--) {
		struct sr_router_link *link = darr_appendz(router->links);

		link->neighbor = sr_get64(r);
		link->families = sr_get_upto(r, ALL_FAMILIES);
		link->igp_metric = sr_get32(r);
		link->te_metric = sr_get32(r);
		link->delay = sr_get32(r);
		link->admin_groups = sr_get32(r);
		sr_get(r, &link->bandwidth, sizeof(link->bandwidth));
	}
	for (uint32_t left = sr_get32(r); left && !r->failed; left--) {
		struct sr_adjacency_sid *adjacency = darr_appendz(router->adjacency_sids);

		adjacency->link = sr_get32(r);
		adjacency->neighbor = sr_get64(r);
		adjacency->family = sr_get_upto(r, SR_FAMILIES - 1);
		get_structured_sid(r, &adjacency->sid);
		r->failed |= adjacency->link >= darr_len(router->links);
	}
}
