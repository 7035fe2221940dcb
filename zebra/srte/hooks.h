// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what the rest of zebra calls.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A steered route keeps its own nexthops in the RIB, as what it would do unsteered. Only its
 * kernel route differs: that is on the nexthop group of its steering group.
 */

#ifndef _FRR_ZEBRA_SRTE_HOOKS_H
#define _FRR_ZEBRA_SRTE_HOOKS_H

#include "lib/json.h"
#include "lib/ipaddr.h"
#include "lib/mpls.h"
#include "lib/ns.h"

struct interface;
struct nexthop;
struct nexthop_group;
struct nlmsghdr;
struct rnh;
struct route_entry;
struct route_node;
struct stream;
struct vty;
struct zapi_route;
struct zebra_dplane_ctx;
struct zebra_sr_policy;

extern void zebra_sr_init(void);
/* Ends all steering. With retain, the kernel goes on forwarding. */
extern void zebra_sr_terminate(bool retain);
/* What an earlier zebra left in the kernel can go. */
extern void zebra_sr_sweep(void);
extern void zebra_sr_config_write(struct vty *vty);

/* Routes */
extern void zebra_sr_route_set_colors(struct route_entry *re, const struct zapi_route *api);
extern void zebra_sr_route_free(struct route_entry *re);
/* Describes a policy as FRR's own SR-TE would, if it is one SR-MPLS list, for the RIB to show. */
extern bool zebra_sr_as_tunnel(uint32_t color, const struct ipaddr *endpoint,
			       struct zebra_sr_policy *tunnel);
/* Activates a nexthop that did not resolve, if it has a policy (RFC 9256 8.4). */
extern void zebra_sr_nexthop_revive(struct route_node *rn, struct route_entry *re,
				    struct nexthop *nexthop);
/* Takes the route's freshly resolved nexthops, and marks it as changed if need be. */
extern void zebra_sr_route_resolve(struct route_node *rn, struct route_entry *re,
				   const struct nexthop_group *nexthops);
/* The nexthop group to install it on, or 0. */
extern uint32_t zebra_sr_route_group(const struct route_entry *re);
/* Whether the route's own nexthops are unfit for the kernel, which will not need them. */
extern bool zebra_sr_route_revived(const struct route_entry *re);
/* The route is on its way to the data plane. Returns false if the kernel is to be left alone. */
extern bool zebra_sr_route_write(struct route_node *rn, struct route_entry *re,
				 struct route_entry *old_re, bool install);
/* The data plane has answered for that route. */
extern void zebra_sr_route_result(const struct zebra_dplane_ctx *ctx);
/* To the vty, or else into JSON. */
extern void zebra_sr_route_show(struct vty *vty, json_object *json, const struct route_entry *re,
				int indent);

/* Nexthop tracking */
extern bool zebra_sr_rnh_in_use(const struct rnh *rnh);
extern void zebra_sr_rnh_changed(const struct rnh *rnh);
extern bool zebra_sr_colors_differ(const struct route_entry *a, const struct route_entry *b);
/* The nexthop is about to resolve over re, or over nothing. */
extern void zebra_sr_rnh_resolving(const struct rnh *rnh, const struct route_entry *re);
extern void zebra_sr_rnh_copy(struct route_entry *state, const struct route_entry *re);
/* Appends the colors to a nexthop update, if there are any. */
extern void zebra_sr_rnh_encode(struct stream *s, const struct route_entry *state);

/* Returns true if a route or nexthop message is about something of ours. */
extern bool zebra_sr_netlink_read(struct nlmsghdr *message, ns_id_t ns_id, bool startup);
extern void zebra_sr_link_up(const struct interface *ifp);
/* It has gone up or down, and no client has heard of that yet. */
extern void zebra_sr_link_changed(const struct interface *ifp);
extern void zebra_sr_source_changed(void);
extern void zebra_sr_locators_changed(void);
extern void zebra_sr_label_changed(mpls_label_t label);

#endif /* _FRR_ZEBRA_SRTE_HOOKS_H */
