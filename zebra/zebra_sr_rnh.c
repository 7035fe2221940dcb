// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colours of the routes that tracked nexthops resolve over.
 *
 * pathd finds loops by them, and the routes that use such a nexthop inherit them.
 */

#include <zebra.h>

#include "lib/srcdest_table.h"
#include "lib/stream.h"

#include "zebra/zebra_router.h"
#include "zebra/zebra_sr.h"
#include "zebra/zebra_sr_rnh.h"
#include "zebra/zebra_sr_route.h"

#define WALK_DELAY_MSEC 50

/* The gateways whose colours have changed, with IPv4 ones mapped. */
static struct route_table *recolored;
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
		struct route_node *node = nexthop->resolved ? route_node_lookup(recolored, &key)
							    : NULL;

		if (node) {
			route_unlock_node(node);
			return true;
		}
	}
	return false;
}

/* Their owners see the same nexthops as before, and need not send these routes again. */
static void walk(struct event *event)
{
	struct zebra_router_table *table;
	struct route_entry *re;

	RB_FOREACH (table, zebra_router_table_head, &zrouter.tables) {
		for (struct route_node *rn = route_top(table->table); rn;
		     rn = srcdest_route_next(rn)) {
			RNODE_FOREACH_RE (rn, re) {
				if (CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED) ||
				    !uses_recolored(re))
					continue;
				SET_FLAG(re->status, ROUTE_ENTRY_CHANGED);
				rib_queue_add(rn);
			}
		}
	}
	zsr_rnh_finish();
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
	EVENT_OFF(t_walk);
	route_table_finish(recolored);
	recolored = NULL;
}
