// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the graph of one area, for one data plane and family.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This folder computes paths, and has no I/O and no global. A network is built from the IGP's
 * routers, and does not change afterwards. path_tree.h follows the IGP from one of its nodes, and
 * path_search.h joins such stretches into the segment lists that meet a goal.
 */

#ifndef _FRR_PATH_NETWORK_H
#define _FRR_PATH_NETWORK_H

#include "lib/sr_policy_topology.h"

DECLARE_MGROUP(PATHD);
DECLARE_MTYPE(PATH_COMPUTE);

/* No node, link or label. */
#define PATH_NONE UINT32_MAX

enum path_metric {
	PATH_METRIC_IGP,
	PATH_METRIC_TE,
	PATH_METRIC_DELAY,
	PATH_METRIC_HOPS,
	PATH_METRICS,
};

struct path_link {
	uint32_t from, to;
	/* The IGP's is at least 1. The delay may be SR_METRIC_UNKNOWN. */
	uint32_t metrics[PATH_METRICS];
	uint32_t admin_groups;
	float bandwidth;
};

struct path_node {
	/* Its links end where the next node's begin. */
	uint32_t first_link;
	bool overloaded;
	/* It cannot forward this plane's packets. */
	bool unfit;
	bool has_sid;
};

/* What a search need not look at. */
struct path_node_details {
	uint64_t id;
	char name[SR_ROUTER_NAME_SIZE];
	struct ipaddr address;
	struct sr_sid end_sid;
	uint32_t srgb_base, sid_index;
};

struct path_network {
	uint32_t references;
	enum sr_plane plane;
	/* This router, and the most SIDs that it can put on a packet. */
	uint32_t self;
	uint8_t sid_depth;

	uint32_t node_count;
	/* Darrs. nodes has one more at its end, for its first_link. */
	struct path_node *nodes;
	struct path_node_details *details;
	struct path_link *links;
	/* For each link; without a plane if it has none. */
	struct sr_sid *adjacency_sids;
	struct route_table *addresses[SR_FAMILIES];
};

#define PATH_EACH_LINK(link, network, node)                                                        \
	for (uint32_t link = (network)->nodes[node].first_link;                                    \
	     link < (network)->nodes[(node) + 1].first_link; link++)

/*
 * From the routers and pseudonodes of an area, in the order of their ids. Returns a reference, or
 * NULL if this router is not among them.
 */
extern struct path_network *path_network_new(const struct sr_router *const *routers, size_t count,
					     enum sr_plane plane, enum sr_family family);
extern struct path_network *path_network_ref(struct path_network *network);
extern void path_network_unref(struct path_network **network);

/* The one node that has this address, or a locator around it; else PATH_NONE. */
extern uint32_t path_network_find(const struct path_network *network, const struct ipaddr *address);
/* The SID that takes a packet from one node to the other. */
extern struct sr_sid path_network_node_sid(const struct path_network *network, uint32_t from,
					   uint32_t to);

#endif /* _FRR_PATH_NETWORK_H */
