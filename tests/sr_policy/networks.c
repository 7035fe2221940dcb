// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests and benchmark: routers as an IGP would describe them.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "tests/sr_policy/networks.h"

DEFINE_MGROUP(PATHD, "pathd");

static struct sr_sid srv6_sid(uint32_t node, uint32_t function)
{
	const struct in6_addr address = { .s6_addr = { 0xfc, 0, 0, 0, node >> 8, node,
						       function >> 8, function } };

	return sr_sid_of_address(&address);
}

struct ipaddr router_address(uint32_t number)
{
	return (struct ipaddr){ IPADDR_V4, .ipaddr_v4.s_addr = htonl(0x0a000000 + number) };
}

struct sr_router *routers_new(uint32_t count)
{
	struct sr_router *routers = NULL;

	for (uint32_t number = 0; number < count; number++) {
		struct sr_router router = sr_router_of((struct sr_router_id){ 0, number << 8 });

		router.self = !number;
		router.addresses[SR_FAMILY_IPV4] = router_address(number);
		router.srgb_base = 1000 * (number + 1);
		router.srgb_size = 1000;
		router.node_sid_index[SR_FAMILY_IPV6] = number;
		router.end_sid = srv6_sid(number, 0);
		darr_push(routers, router);
	}
	return routers;
}

void routers_free(struct sr_router *routers)
{
	SR_EACH (router, routers, darr_len(routers))
		sr_router_clear(router);
	darr_free(routers);
}

struct sr_router_link *router_link(struct sr_router *routers, uint32_t from, uint32_t to,
				   uint32_t metric, bool with_sids)
{
	struct sr_router *router = &routers[from];
	uint64_t neighbor = routers[to].id.node;
	struct sr_router_link *link = sr_router_add_link(router, neighbor, 1U << SR_FAMILY_IPV6,
							 metric);
	uint32_t number = darr_len(router->links);

	if (with_sids) {
		sr_router_add_adjacency_sid(router, neighbor, SR_FAMILY_IPV6,
					    sr_sid_of_label(100 + number));
		sr_router_add_adjacency_sid(router, neighbor, SR_FAMILY_IPV6,
					    srv6_sid(from, number));
	}
	return link;
}

struct path_network *network_of(const struct sr_router *routers, enum sr_plane plane)
{
	const struct sr_router **area = NULL;
	struct path_network *network;

	SR_EACH (router, routers, darr_len(routers))
		darr_push(area, router);
	network = path_network_new(area, darr_len(area), plane, SR_FAMILY_IPV6);
	darr_free(area);
	return network;
}

uint32_t *other_nodes(const struct path_network *network)
{
	uint32_t *nodes = NULL;

	for (uint32_t node = 0; node < network->node_count; node++)
		if (node != network->self)
			darr_push(nodes, node);
	return nodes;
}
