// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the graph of one area, built from the IGP's routers.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_forwarding.h"
#include "lib/table.h"

#include "pathd/compute/path_network.h"

DEFINE_MTYPE(PATHD, PATH_COMPUTE, "SR Policy path computation");

struct build {
	struct path_network *network;
	const struct sr_router *const *routers;
	size_t count;
	enum sr_family family;
	/* A darr: each router's node. A LAN has none. */
	uint32_t *nodes;
};

/* Stands for the node of an address that several have. */
static struct path_node several;

static int router_cmp(const void *id, const void *router)
{
	return numcmp(*(const uint64_t *)id, (*(const struct sr_router *const *)router)->id.node);
}

/* The neighbor's place among the routers, if the link is routed in both directions. */
static const struct sr_router *const *
far_end(const struct build *build, const struct sr_router *near, const struct sr_router_link *link)
{
	const struct sr_router *const *far;

	if (!CHECK_FLAG(link->families, 1U << build->family))
		return NULL;
	far = bsearch(&link->neighbor, (const void *)build->routers, build->count,
		      sizeof(build->routers[0]), router_cmp);
	if (far)
		SR_EACH (back, (*far)->links, darr_len((*far)->links))
			if (back->neighbor == near->id.node &&
			    CHECK_FLAG(back->families, 1U << build->family))
				return far;
	return NULL;
}

static struct sr_sid adjacency_sid(const struct build *build, const struct sr_router *router,
				   uint32_t link, uint64_t neighbor)
{
	SR_EACH (each, router->adjacency_sids, darr_len(router->adjacency_sids))
		if (each->link == link && each->neighbor == neighbor &&
		    each->family == build->family && each->sid.plane == build->network->plane)
			return each->sid;
	return (struct sr_sid){};
}

static void add_link(struct build *build, size_t near, const struct sr_router_link *link,
		     const struct sr_router *const *far)
{
	const struct sr_router *router = build->routers[near];
	const struct path_link added = {
		build->nodes[near],
		far ? build->nodes[far - build->routers] : PATH_NONE,
		{ MAX(link->igp_metric, 1U), link->te_metric, link->delay, 1 },
		link->admin_groups,
		link->bandwidth,
	};

	if (!far || added.to == PATH_NONE || added.to == added.from)
		return;
	darr_push(build->network->links, added);
	darr_push(build->network->adjacency_sids,
		  adjacency_sid(build, router, link - router->links, (*far)->id.node));
}

/* A link to a LAN becomes one to each other router there. */
static void add_links(struct build *build, size_t near)
{
	const struct sr_router *router = build->routers[near];

	SR_EACH (link, router->links, darr_len(router->links)) {
		const struct sr_router *const *far = far_end(build, router, link);

		if (far && sr_node_is_lan(link->neighbor))
			SR_EACH (onward, (*far)->links, darr_len((*far)->links))
				add_link(build, near, link, far_end(build, *far, onward));
		else
			add_link(build, near, link, far);
	}
}

static enum sr_family family_of(const struct prefix *prefix)
{
	return prefix->family == AF_INET ? SR_FAMILY_IPV4 : SR_FAMILY_IPV6;
}

static struct prefix host_of(const struct ipaddr *address)
{
	struct prefix host = { .family = ipaddr_family(address),
			       .prefixlen = 8 * IPADDRSZ(address) };

	memcpy(&host.u.prefix, &address->ip, IPADDRSZ(address));
	return host;
}

/* A TE router address is its router's, whoever else has it as a prefix. */
static void add_address(struct path_network *network, struct prefix prefix, uint32_t node, bool te)
{
	struct path_node *owner = &network->nodes[node];
	struct route_node *rn;

	if (prefix.family != AF_INET && prefix.family != AF_INET6)
		return;
	apply_mask(&prefix);
	rn = route_node_get(network->addresses[family_of(&prefix)], &prefix);
	rn->info = !te && rn->info && rn->info != owner ? &several : owner;
}

static void add_addresses(struct build *build)
{
	struct path_network *network = build->network;

	for (int family = 0; family < SR_FAMILIES; family++)
		network->addresses[family] = route_table_init();
	for (int te = false; te <= true; te++) {
		for (size_t i = 0; i < build->count; i++) {
			const struct sr_router *router = build->routers[i];

			if (build->nodes[i] == PATH_NONE)
				continue;
			SR_EACH (prefix, router->prefixes, te ? 0 : darr_len(router->prefixes))
				add_address(network, *prefix, build->nodes[i], false);
			SR_EACH (address, router->addresses, te ? SR_FAMILIES : 0)
				if (!IS_IPADDR_NONE(address))
					add_address(network, host_of(address), build->nodes[i],
						    true);
		}
	}
}

/* An index is of use only if every router has a label for it. */
static uint32_t index_limit(const struct build *build)
{
	uint32_t limit = MPLS_LABEL_MAX;

	for (size_t i = 0; i < build->count; i++) {
		const struct sr_router *router = build->routers[i];

		if (router->srgb_size && router->srgb_base <= MPLS_LABEL_MAX)
			limit = MIN(limit,
				    MIN(router->srgb_size, MPLS_LABEL_MAX + 1 - router->srgb_base));
	}
	return limit;
}

static void add_node(struct build *build, const struct sr_router *router, uint32_t indexes)
{
	struct path_network *network = build->network;
	struct path_node_details *details = darr_appendz(network->details);
	struct path_node *node = darr_appendz(network->nodes);
	bool mpls = network->plane == SR_PLANE_MPLS;

	details->id = router->id.node;
	strlcpy(details->name, router->name, sizeof(details->name));
	details->address = router->addresses[build->family];
	if (IS_IPADDR_NONE(&details->address))
		details->address = router->addresses[!build->family];
	details->end_sid = router->end_sid;
	details->srgb_base = router->srgb_base;
	details->sid_index = router->node_sid_index[build->family];

	node->overloaded = CHECK_FLAG(router->overloaded, 1U << build->family);
	node->unfit = mpls && (!router->srgb_size || router->srgb_base > MPLS_LABEL_MAX);
	node->has_sid = mpls ? details->sid_index < indexes
			     : router->end_sid.plane != SR_PLANE_NONE;
	if (router->self) {
		network->self = network->node_count;
		if (mpls && router->sid_depth)
			network->sid_depth = MIN(router->sid_depth, SR_STACK_MAX);
	}
	network->node_count++;
}

struct path_network *path_network_new(const struct sr_router *const *routers, size_t count,
				      enum sr_plane plane, enum sr_family family)
{
	struct path_network *network = XCALLOC(MTYPE_PATH_COMPUTE, sizeof(*network));
	struct build build = { network, routers, count, family };
	uint32_t indexes = index_limit(&build);

	*network = (struct path_network){ 1, plane, PATH_NONE, SR_STACK_MAX };
	for (size_t i = 0; i < count; i++) {
		bool lan = sr_node_is_lan(routers[i]->id.node);

		darr_push(build.nodes, lan ? PATH_NONE : network->node_count);
		if (!lan)
			add_node(&build, routers[i], indexes);
	}
	for (size_t i = 0; i < count; i++) {
		if (build.nodes[i] == PATH_NONE)
			continue;
		network->nodes[build.nodes[i]].first_link = darr_len(network->links);
		add_links(&build, i);
	}
	darr_appendz(network->nodes)->first_link = darr_len(network->links);
	add_addresses(&build);
	darr_free(build.nodes);

	if (network->self == PATH_NONE)
		path_network_unref(&network);
	return network;
}

struct path_network *path_network_ref(struct path_network *network)
{
	network->references++;
	return network;
}

void path_network_unref(struct path_network **holder)
{
	struct path_network *network = *holder;

	*holder = NULL;
	if (!network || --network->references)
		return;
	darr_free(network->nodes);
	darr_free(network->details);
	darr_free(network->links);
	darr_free(network->adjacency_sids);
	for (int family = 0; family < SR_FAMILIES; family++)
		route_table_finish(network->addresses[family]);
	XFREE(MTYPE_PATH_COMPUTE, network);
}

uint32_t path_network_find(const struct path_network *network, const struct ipaddr *address)
{
	const struct prefix host = host_of(address);
	struct route_node *rn = route_node_match(network->addresses[family_of(&host)], &host);
	const struct path_node *node = rn ? rn->info : NULL;

	if (rn)
		route_unlock_node(rn);
	return node && node != &several ? node - network->nodes : PATH_NONE;
}

/* RFC 8660 2.4: a label is in the SRGB of the router that reads it. */
struct sr_sid path_network_node_sid(const struct path_network *network, uint32_t from, uint32_t to)
{
	if (network->plane == SR_PLANE_SRV6)
		return network->details[to].end_sid;
	return sr_sid_of_label(network->details[from].srgb_base + network->details[to].sid_index);
}
