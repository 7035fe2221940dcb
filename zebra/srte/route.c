// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routes that have a color, or resolve over one that has.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/srcdest_table.h"

#include "zebra/rt.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_srte.h"
#include "zebra/srte/demand.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/restart.h"
#include "zebra/srte/route.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_ROUTE, "SR Policy route");

/* Leaves room to divide a nexthop's weight among those that it inherits. */
#define WEIGHT_UNIT 65536

/* While there are none, other routes cost nothing. */
static size_t attached_routes;
static bool finished, retained;

static struct zsr_route *route_new(const struct sr_color *colors, uint8_t count)
{
	struct zsr_route *route = XCALLOC(MTYPE_SR_ROUTE, sizeof(*route) + count * sizeof(*colors));

	route->color_count = count;
	for (size_t i = 0; i < count; i++)
		route->colors[i] = colors[i];
	return route;
}

void zebra_sr_route_set_colors(struct route_entry *re, const struct zapi_route *api)
{
	if (CHECK_FLAG(api->message, ZAPI_MESSAGE_SR_COLORS) && api->colors.count)
		re->sr = route_new(api->colors.entries, api->colors.count);
}

/* Takes over the reference. */
static void attach(struct zsr_route *route, struct zsr_group *group)
{
	if (route->group) {
		zsr_routes_del(&route->group->routes, route);
		if (!zsr_routes_count(&route->group->routes))
			zsr_demand(&route->group->steering.key, false);
		zsr_group_unref(&route->group);
		attached_routes--;
	}
	if (group) {
		if (!zsr_routes_count(&group->routes))
			zsr_demand(&group->steering.key, true);
		zsr_routes_add_tail(&group->routes, route);
		route->group = group;
		attached_routes++;
	}
}

void zsr_route_tell(const struct zsr_route *route)
{
	const struct zsr_route_key key = zsr_route_key(route->re->table, &route->rn->p);

	zsr_backends_call(route, &key, route->written ? &route->written->steering : NULL);
}

/* The caller has counted the route among the group's written ones. */
static void set_written(struct zsr_route *route, struct zsr_group *group)
{
	if (!route->written && !group)
		return;

	zsr_group_unwrite(&route->written);
	route->written = group;
	zsr_route_tell(route);
}

void zebra_sr_route_free(struct route_entry *re)
{
	if (re->sr && !finished) {
		attach(re->sr, NULL);
		set_written(re->sr, NULL);
	}
	XFREE(MTYPE_SR_ROUTE, re->sr);
}

static bool color_is_for(const struct sr_color *color, const struct ipaddr *gate)
{
	struct ipaddr own = zsr_unmapped(ipaddr_family(&color->gate), &color->gate.ip);

	return !ipaddr_cmp(&own, gate);
}

/* Adds the nexthop's own colors to the key's last nexthop. A configured color wins. */
static void add_colors(struct zsr_key *key, const struct route_entry *re,
		       const struct nexthop *nexthop)
{
	struct ipaddr gate = zsr_nexthop_gate(nexthop);
	struct zsr_color configured = { gate, nexthop->srte_color, SR_MATCH_ENDPOINT, true };
	size_t count = re->sr ? re->sr->color_count : 0;

	if (gate.ipa_type == IPADDR_NONE)
		return;

	for (size_t i = 0; i < count; i++)
		if (re->sr->colors[i].color == nexthop->srte_color)
			configured.color = 0;
	zsr_key_add_color(key, &configured);

	for (size_t i = 0; i < count; i++) {
		const struct sr_color *sent = &re->sr->colors[i];
		struct zsr_color color = { .color = sent->color, .match = sent->match };

		if (!color_is_for(sent, &gate))
			continue;
		color.endpoint = zsr_unmapped(ipaddr_family(&sent->endpoint), &sent->endpoint.ip);
		color.configured = sent->color == nexthop->srte_color;
		zsr_key_add_color(key, &color);
	}
}

static const struct seg6_seg_stack *segments_of(const struct nexthop *nexthop)
{
	const struct seg6_seg_stack *segments = nexthop->nh_srv6 ? nexthop->nh_srv6->seg6_segs
								 : NULL;

	return segments && segments->num_segs && !sid_zero(segments) ? segments : NULL;
}

/* Fails if they do not fit. */
static bool add_labels(struct zsr_nexthop *entry, const struct nexthop *nexthop)
{
	for (size_t i = 0; nexthop->nh_label && i < nexthop->nh_label->num_labels; i++) {
		if (nexthop->nh_label->label[i] == MPLS_LABEL_IMPLICIT_NULL)
			continue;
		if (entry->label_count == MPLS_MAX_LABELS || entry->has_service_sid)
			return false;
		entry->labels[entry->label_count++] = nexthop->nh_label->label[i];
	}
	return true;
}

static uint32_t weight_of(const struct nexthop *nexthop)
{
	return MAX(nexthop->weight, 1) * WEIGHT_UNIT;
}

static void add_nexthop(struct zsr_key *key, const struct route_entry *re,
			const struct nexthop *nexthop)
{
	struct zsr_nexthop *entry = darr_appendz(key->nexthops);

	entry->gate = zsr_nexthop_gate(nexthop);
	entry->vrf_id = nexthop->vrf_id;
	entry->weight = weight_of(nexthop);
	entry->inactive = !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE);
	entry->onlink = CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK);
	if (entry->onlink || entry->gate.ipa_type == IPADDR_NONE ||
	    (IS_IPADDR_V6(&entry->gate) && IN6_IS_ADDR_LINKLOCAL(&entry->gate.ipaddr_v6)))
		entry->ifindex = nexthop->ifindex;

	entry->has_service_sid = segments_of(nexthop);
	if (entry->has_service_sid)
		entry->service_sid = segments_of(nexthop)->seg[0];
	else
		add_labels(entry, nexthop);
	add_colors(key, re, nexthop);
}

/* The group of the route that the nexthop resolves over, if that has one. */
static const struct zsr_group *group_below(const struct route_node *rn,
					   const struct nexthop *nexthop)
{
	struct ipaddr gate = zsr_nexthop_gate(nexthop);
	const struct route_entry *below;
	struct route_node *below_rn;

	/* A packet with a SID of its own is routed afresh anyway. */
	if (!attached_routes || !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE) ||
	    !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE) || segments_of(nexthop))
		return NULL;

	below = zsr_route_lookup(nexthop->vrf_id, &gate, &below_rn);
	return below && below->sr && below_rn != rn ? below->sr->group : NULL;
}

/* A nexthop becomes the nexthops of the route below it. Its own colors, if any, come first. */
static bool inherit_nexthops(struct zsr_key *key, const struct route_entry *re,
			     const struct nexthop *nexthop, const struct zsr_key *below)
{
	size_t entries = darr_len(key->nexthops), colors = darr_len(key->colors);
	uint64_t total = 0;

	SR_EACH (from, below->nexthops, darr_len(below->nexthops))
		total += from->weight;

	SR_EACH (from, below->nexthops, darr_len(below->nexthops)) {
		struct zsr_nexthop *entry = darr_append(key->nexthops);

		*entry = *from;
		entry->first_color = entry->color_count = 0;
		entry->weight = sr_share_scale(weight_of(nexthop), from->weight, total);
		add_colors(key, re, nexthop);
		/* The service below is not for a policy of the nexthop's own. */
		if ((entry->color_count && (from->label_count || from->has_service_sid)) ||
		    !add_labels(entry, nexthop)) {
			darr_setlen(key->nexthops, entries);
			darr_setlen(key->colors, colors);
			return false;
		}
		for (size_t i = 0; i < from->color_count; i++) {
			struct zsr_color color = below->colors[from->first_color + i];

			zsr_key_add_color(key, &color);
		}
	}
	return true;
}

static bool nexthop_is_plain(const struct nexthop *nexthop)
{
	return nexthop->type != NEXTHOP_TYPE_BLACKHOLE &&
	       !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_EVPN) &&
	       !(segments_of(nexthop) && segments_of(nexthop)->num_segs > 1) &&
	       !(nexthop->nh_srv6 &&
		 nexthop->nh_srv6->seg6local_action != ZEBRA_SEG6_LOCAL_ACTION_UNSPEC);
}

/* Our groups are in the default namespace, and a source-specific route cannot use one. */
static bool route_can_be_steered(struct route_node *rn, const struct route_entry *re)
{
	const struct rib_table_info *info = srcdest_rnode_table_info(rn);

	return !finished && !RIB_SYSTEM_ROUTE(re) && !rnode_is_srcnode(rn) &&
	       info->safi == SAFI_UNICAST && info->zvrf->zns == zebra_ns_lookup(NS_DEFAULT);
}

static bool may_have_colors(const struct route_node *rn, const struct route_entry *re,
			    const struct nexthop_group *nexthops)
{
	for (const struct nexthop *nexthop = nexthops->nexthop; nexthop; nexthop = nexthop->next)
		if (re->sr || nexthop->srte_color || group_below(rn, nexthop))
			return true;
	return false;
}

static struct zsr_group *group_of(struct route_node *rn, const struct route_entry *re,
				  const struct nexthop_group *nexthops)
{
	struct zsr_key key = { .family = rn->p.family, .in_vrf = re->vrf_id != VRF_DEFAULT };
	struct zsr_group *group;
	bool plain = true, is_new;

	for (const struct nexthop *nexthop = nexthops->nexthop; nexthop; nexthop = nexthop->next) {
		const struct zsr_group *below = group_below(rn, nexthop);

		plain = plain && nexthop_is_plain(nexthop) &&
			darr_len(key.nexthops) < ZSR_NEXTHOPS_MAX;
		if (plain && (!below || !inherit_nexthops(&key, re, nexthop, &below->steering.key)))
			add_nexthop(&key, re, nexthop);
	}
	if (!plain || !darr_len(key.colors) || darr_len(key.nexthops) > ZSR_NEXTHOPS_MAX) {
		zsr_key_free(&key);
		return NULL;
	}

	if (darr_len(key.nexthops) == 1)
		key.nexthops->weight = 1;
	group = zsr_group_get(&key, &is_new);
	if (is_new)
		zsr_group_start(group);
	return group;
}

void zebra_sr_nexthop_revive(struct route_node *rn, struct route_entry *re, struct nexthop *nexthop)
{
	struct zsr_reader reader = zsr_reader(NULL, NULL);
	const struct sr_policy_message *policy;
	struct zsr_key key = {};

	if ((!re->sr && !nexthop->srte_color) || CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE) ||
	    !route_can_be_steered(rn, re) || !nexthop_is_plain(nexthop))
		return;

	add_nexthop(&key, re, nexthop);
	zsr_choose(&key, &reader.inputs, &policy);
	if (policy) {
		struct nexthop *nowhere = nexthop_from_blackhole(BLACKHOLE_NULL, nexthop->vrf_id);

		nexthops_free(nexthop->resolved);
		nexthop->resolved = nowhere;
		nowhere->rparent = nexthop;
		nowhere->weight = nexthop->weight;
		SET_FLAG(nowhere->flags, NEXTHOP_FLAG_ACTIVE);
		SET_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE | NEXTHOP_FLAG_RECURSIVE);
	}
	zsr_key_free(&key);
}

bool zebra_sr_as_tunnel(uint32_t color, const struct ipaddr *endpoint,
			struct zebra_sr_policy *tunnel)
{
	const struct sr_stack *stack = zsr_sole_label_stack(
		zsr_policy_in_force(&(struct sr_policy_key){ color, *endpoint }));

	tunnel->lsp = stack ? zsr_label_lsp(stack->sids[0].label) : NULL;
	if (!tunnel->lsp || tunnel->lsp->addr_family != ipaddr_family(endpoint))
		return false;

	tunnel->status = ZEBRA_SR_POLICY_UP;
	tunnel->segment_list.type = ZEBRA_LSP_SRTE;
	tunnel->segment_list.label_num = stack->count;
	for (size_t i = 0; i < stack->count; i++)
		tunnel->segment_list.labels[i] = stack->sids[i].label;
	return true;
}

static struct zsr_group *steered_group(const struct route_entry *re)
{
	struct zsr_group *group = re->sr && !finished ? re->sr->group : NULL;

	return group && group->steering.steered ? group : NULL;
}

static bool leads_nowhere(const struct nexthop_group *nexthops)
{
	for (const struct nexthop *nexthop = nexthops->nexthop; nexthop; nexthop = nexthop->next)
		if (nexthop->resolved && nexthop->resolved->type == NEXTHOP_TYPE_BLACKHOLE)
			return true;
	return false;
}

void zebra_sr_route_resolve(struct route_node *rn, struct route_entry *re,
			    const struct nexthop_group *nexthops)
{
	struct zsr_group *group, *old;
	struct zsr_route *route;
	bool revived;

	if (!may_have_colors(rn, re, nexthops) || !route_can_be_steered(rn, re))
		return;

	if (!re->sr)
		re->sr = route_new(NULL, 0);
	route = re->sr;
	route->rn = rn;
	route->re = re;

	old = route->group;
	group = group_of(rn, re, nexthops);
	attach(route, group);
	revived = leads_nowhere(nexthops);
	if (group != old || revived != route->revived || route->withheld ||
	    route->written != steered_group(re) ||
	    (route->written && route->losses != route->written->losses))
		SET_FLAG(re->status, ROUTE_ENTRY_CHANGED);
	route->revived = revived;
}

uint32_t zebra_sr_route_group(const struct route_entry *re)
{
	const struct zsr_group *group = steered_group(re);

	return group ? group->steering.id : 0;
}

/* Whether the kernel still has the route as an earlier zebra steered it. */
static bool is_inherited(const struct route_entry *re)
{
	return re->sr && !finished && re->sr->group &&
	       zsr_route_is_inherited(re->table, &re->sr->rn->p);
}

bool zebra_sr_route_revived(const struct route_entry *re)
{
	return (steered_group(re) || is_inherited(re)) && re->sr->revived;
}

/* All but the group that goes into the kernel's route. */
static uint32_t digest_of(const struct route_entry *re)
{
	uint32_t digest = jhash_3words(re->type, re->tag, re->mtu, re->nexthop_mtu);
	const struct nexthop *nexthop;

	for (ALL_NEXTHOPS(re->nhe->nhg, nexthop)) {
		if (!IN6_IS_ADDR_UNSPECIFIED(&nexthop->rmap_src.ipv6))
			return jhash(&nexthop->rmap_src, sizeof(nexthop->rmap_src), digest);
		if (!IN6_IS_ADDR_UNSPECIFIED(&nexthop->src.ipv6))
			return jhash(&nexthop->src, sizeof(nexthop->src), digest);
	}
	return digest;
}

bool zebra_sr_route_write(struct route_node *rn, struct route_entry *re, struct route_entry *old_re,
			  bool install)
{
	struct zsr_group *group = install ? steered_group(re) : NULL;
	struct zsr_route *route = re->sr, *old = old_re ? old_re->sr : NULL;
	bool same = false;

	/* The clients' routes leave the RIB at the end, and may get this far before zebra exits. */
	if (finished)
		return !retained;

	if (route) {
		/* Its owner may take it back for a late nexthop. Else the sweep deletes it. */
		route->withheld = !group && is_inherited(re) &&
				  (install || zsr_restart_seconds(ZSR_AWAITED_ROUTES));
		if (route->withheld)
			return false;
	}
	zsr_disinherit_route(re->table, &rn->p);

	if (group) {
		uint32_t digest = digest_of(re);

		same = old && old->written == group && old->losses == group->losses &&
		       old->digest == digest && CHECK_FLAG(old_re->status, ROUTE_ENTRY_INSTALLED) &&
		       !CHECK_FLAG(old_re->status, ROUTE_ENTRY_FAILED | ROUTE_ENTRY_QUEUED);
		route->digest = digest;
		route->losses = group->losses;
		group->written++;
	}
	if (old && old != route)
		set_written(old, NULL);
	if (route)
		set_written(route, group);
	return !same;
}

static void requeue(struct zsr_route *route)
{
	if (CHECK_FLAG(route->re->status, ROUTE_ENTRY_REMOVED))
		return;

	SET_FLAG(route->re->status, ROUTE_ENTRY_CHANGED);
	rib_queue_add(route->rn);
}

static int requeue_all(struct zsr_group *group)
{
	struct zsr_route *route;

	frr_each (zsr_routes, &group->routes, route)
		requeue(route);
	return 0;
}

void zsr_routes_release_withheld(void)
{
	struct zsr_route *route;

	zsr_disinherit_routes();
	for (struct zsr_group *group = zsr_group_after(0); group;
	     group = zsr_group_after(group->steering.id))
		frr_each (zsr_routes, &group->routes, route)
			if (route->withheld)
				requeue(route);
}

void zsr_route_colors(const struct route_entry *re, struct sr_colors *colors)
{
	const struct zsr_route *route = re && !finished ? re->sr : NULL;
	const struct zsr_key *key;

	colors->count = 0;
	if (!route)
		return;

	if (!route->group) {
		colors->count = route->color_count;
		memcpy(colors->entries, route->colors, route->color_count * sizeof(*route->colors));
		return;
	}

	key = &route->group->steering.key;
	SR_EACH (entry, key->nexthops, darr_len(key->nexthops)) {
		for (size_t i = 0; i < entry->color_count && colors->count < SR_COLORS_MAX; i++) {
			const struct zsr_color *color = &key->colors[entry->first_color + i];

			colors->entries[colors->count++] = (struct sr_color){
				entry->gate, color->endpoint, color->color, color->match
			};
		}
	}
}

void zebra_sr_rnh_copy(struct route_entry *state, const struct route_entry *re)
{
	struct sr_colors colors;

	zsr_route_colors(re, &colors);
	if (colors.count)
		state->sr = route_new(colors.entries, colors.count);
}

void zsr_route_init(void)
{
	hook_register(zsr_group_moved, requeue_all);
}

/* The RIB frees its routes later, and they no longer touch their groups. */
void zsr_route_finish(bool retain)
{
	retained = retain;
	finished = true;
	attached_routes = 0;
}
