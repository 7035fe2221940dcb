// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests and benchmark: routers as an IGP would describe them, and searches.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_TESTS_SR_POLICY_NETWORKS_H
#define _FRR_TESTS_SR_POLICY_NETWORKS_H

#include "pathd/compute/path_search.h"

/*
 * A darr of that many routers, of which the first is this one. Router n has the node SID of index
 * n, an SRGB from 1000 (n + 1), the End SID fc00:0:n:: and the address of router_address().
 */
extern struct sr_router *routers_new(uint32_t count);
extern void routers_free(struct sr_router *routers);
extern struct ipaddr router_address(uint32_t number);
/* One direction, with or without adjacency SIDs. */
extern struct sr_router_link *router_link(struct sr_router *routers, uint32_t from, uint32_t to,
					  uint32_t metric, bool with_sids);

extern struct path_network *network_of(const struct sr_router *routers, enum sr_plane plane);
/* A darr of all nodes but this router. */
extern uint32_t *other_nodes(const struct path_network *network);

#endif /* _FRR_TESTS_SR_POLICY_NETWORKS_H */
