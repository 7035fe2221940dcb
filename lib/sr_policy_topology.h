// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: one router of an IGP, as pathd needs it to compute paths.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * link_state.h's database will not do. It knows a link by its address, so it lacks those without
 * one or without TE parameters, and the LANs. The IGP forwards over these too, so only a complete
 * graph can tell where a node SID leads.
 */

#ifndef _FRR_SR_POLICY_TOPOLOGY_H
#define _FRR_SR_POLICY_TOPOLOGY_H

#include "lib/sr_policy_field.h"

#define SR_METRIC_UNKNOWN   UINT32_MAX
#define SR_NO_INDEX	    UINT32_MAX
#define SR_ROUTER_NAME_SIZE 64

/* The index of an array, or the number of a bit. */
enum sr_family {
	SR_FAMILY_IPV4,
	SR_FAMILY_IPV6,
	SR_FAMILIES,
};

struct sr_router_id {
	/* An IS-IS level or an OSPF area. The IGP prefers the routes of a lower one. */
	uint64_t area;
	/* Its lowest octet is 0, but for a LAN's pseudonode. */
	uint64_t node;
};

struct sr_router_link {
	uint64_t neighbor;
	/* A bit for each family that the IGP routes over it. */
	uint8_t families;
	/* The delay is in microseconds, and may be unknown. */
	uint32_t igp_metric, te_metric, delay;
	uint32_t admin_groups;
	/* Bytes per second that a path may ask for; 0 if unknown. */
	float bandwidth;
};

struct sr_adjacency_sid {
	/* An index into the router's links, and the router that it leads to there. */
	uint32_t link;
	uint64_t neighbor;
	enum sr_family family;
	struct sr_sid sid;
};

struct sr_router {
	struct sr_router_id id;
	/* It is the router that the daemons run on. */
	bool self;
	/* A bit for each family that it takes no transit traffic of. */
	uint8_t overloaded;
	/* From the wire. */
	char name[SR_ROUTER_NAME_SIZE];
	/* Its TE router addresses. */
	struct ipaddr addresses[SR_FAMILIES];

	uint32_t srgb_base, srgb_size, node_sid_index[SR_FAMILIES];
	/* The most labels that it pushes, or 0. */
	uint8_t sid_depth;
	struct sr_sid end_sid;

	/* Darrs. The prefixes are its other addresses, and its locators. */
	struct prefix *prefixes;
	struct sr_router_link *links;
	struct sr_adjacency_sid *adjacency_sids;
};

static inline bool sr_node_is_lan(uint64_t node)
{
	return node & UINT8_MAX;
}

extern int sr_router_id_cmp(const struct sr_router_id *a, const struct sr_router_id *b);
/* One that has nothing. */
extern struct sr_router sr_router_of(struct sr_router_id id);
extern void sr_router_clear(struct sr_router *router);
extern void sr_router_add_address(struct sr_router *router, int family, const void *address);
/* It starts without TE parameters. */
extern struct sr_router_link *sr_router_add_link(struct sr_router *router, uint64_t neighbor,
						 uint8_t families, uint32_t metric);
/* For the last link. */
extern void sr_router_add_adjacency_sid(struct sr_router *router, uint64_t neighbor,
					enum sr_family family, struct sr_sid sid);
/* A path has to fit each bandwidth that a link advertises. */
extern void sr_link_limit_bandwidth(struct sr_router_link *link, float bandwidth);

extern void sr_put_router(struct sr_writer *w, const struct sr_router *router);
/* The caller clears the router, also after a failure. */
extern void sr_get_router(struct sr_reader *r, struct sr_router *router);

#endif /* _FRR_SR_POLICY_TOPOLOGY_H */
