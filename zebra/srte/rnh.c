// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colors of the routes that tracked nexthops resolve over.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * pathd finds loops by them, and the routes that use such a nexthop inherit them.
 */

#include <zebra.h>

#include "lib/stream.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/rnh.h"
#include "zebra/srte/route.h"
#include "zebra/srte/walk.h"

#define WALK_DELAY_MSEC 50

/* The gateways whose colors have changed, with IPv4 ones mapped. */
static struct route_table *recolored, *being_walked;
static struct zsr_walk position;
static struct event *t_walk;

bool zebra_sr_colors_differ(const struct route_entry *a, const struct route_entry *b)
{
	struct sr_colors first, second;

	zsr_route_colors(a, &first);
	zsr_route_colors(b, &second);
	if (first.count != second.count)
		return true;

	for (size_t i = 0; i < first.count; i++) {
		const struct sr_color *one = &first.entries[i], *other = &second.entries[i];

		if (one->color != other->color || one->match != other->match ||
		    ipaddr_cmp(&one->endpoint, &other->endpoint) ||
		    ipaddr_cmp(&one->gate, &other->gate))
			return true;
	}
	return false;
}

void zebra_sr_rnh_encode(struct stream *s, const struct route_entry *state)
{
	if (!state || !state->sr)
		return;

	stream_putl_at(s, ZEBRA_HEADER_SIZE,
		       stream_getl_from(s, ZEBRA_HEADER_SIZE) | ZAPI_MESSAGE_SR_COLORS);
	sr_colors_encode(s, state->sr->colors, state->sr->color_count);
}

static struct prefix key_of(const struct ipaddr *gate)
{
	struct prefix key = { .family = AF_INET6, .prefixlen = IPV6_MAX_BITLEN };

	if (IS_IPADDR_V4(gate))
		ipv4_to_ipv4_mapped_ipv6(&key.u.prefix6, gate->ipaddr_v4);
	else
		key.u.prefix6 = gate->ipaddr_v6;
	return key;
}

static bool uses_recolored(const struct route_entry *re)
{
	for (const struct nexthop *nexthop = re->nhe->nhg.nexthop; nexthop;
	     nexthop = nexthop->next) {
		struct ipaddr gate = zsr_nexthop_gate(nexthop);
		struct prefix key = key_of(&gate);
		struct route_node *node = nexthop->resolved ? route_node_lookup(being_walked, &key)
							    : NULL;

		if (node) {
			route_unlock_node(node);
			return true;
		}
	}
	return false;
}

/* Their owners see the same nexthops as before, and need not send these routes again. */
static void visit(struct route_node *rn, struct route_entry *re)
{
	if (CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED) || !uses_recolored(re))
		return;

	SET_FLAG(re->status, ROUTE_ENTRY_CHANGED);
	rib_queue_add(rn);
}

/* zebra has no index from a gateway to its routes. Gateways that change meanwhile come next. */
static void walk(struct event *event)
{
	if (!being_walked) {
		being_walked = recolored;
		recolored = NULL;
		position = (struct zsr_walk){};
	}
	if (zsr_walk(&position, event, visit)) {
		route_table_finish(being_walked);
		being_walked = NULL;
	}
	if (being_walked || recolored)
		event_add_timer_msec(zrouter.master, walk, NULL, 0, &t_walk);
}

void zebra_sr_rnh_resolving(const struct rnh *rnh, const struct route_entry *re)
{
	struct ipaddr gate = zsr_address(rnh->node->p.family, &rnh->node->p.u);
	struct prefix key = key_of(&gate);

	if (!re || !rnh->state || zebra_router_in_shutdown() ||
	    !zebra_sr_colors_differ(re, rnh->state))
		return;

	if (!recolored)
		recolored = route_table_init();
	route_node_get(recolored, &key)->info = recolored;
	event_add_timer_msec(zrouter.master, walk, NULL, WALK_DELAY_MSEC, &t_walk);
}

void zsr_rnh_finish(void)
{
	event_cancel(&t_walk);
	route_table_finish(recolored);
	route_table_finish(being_walked);
	recolored = being_walked = NULL;
}
