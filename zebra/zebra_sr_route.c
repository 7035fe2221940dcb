// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routes that have a colour, or resolve over one that has.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/srcdest_table.h"

#include "zebra/rt.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_sr.h"
#include "zebra/zebra_sr_route.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_ROUTE, "SR Policy route");

DEFINE_HOOK(zsr_route_changed, (const struct zsr_route *route), (route));

/* Leaves room to divide a nexthop's weight among the legs that it inherits. */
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
static void attach(struct zsr_route *route, struct zsr_target *target)
{
	if (route->target) {
		zsr_routes_del(&route->target->routes, route);
		zsr_target_unref(&route->target);
		attached_routes--;
	}
	if (target) {
		zsr_routes_add_tail(&target->routes, route);
		route->target = target;
		attached_routes++;
	}
}

/* The caller has counted the route among the target's written ones. */
static void set_written(struct zsr_route *route, struct zsr_target *target)
{
	if (!route->written && !target)
		return;

	zsr_target_unwrite(&route->written);
	route->written = target;
	hook_call(zsr_route_changed, route);
}

void zebra_sr_route_free(struct route_entry *re)
{
	if (re->sr && !finished) {
		attach(re->sr, NULL);
		set_written(re->sr, NULL);
	}
	XFREE(MTYPE_SR_ROUTE, re->sr);
}

static struct ipaddr unmapped(int family, const void *bytes)
{
	const struct in6_addr *address = bytes;

	if (family == AF_INET6 && IS_MAPPED_IPV6(address))
		return zsr_address(AF_INET, &address->s6_addr32[3]);
	return zsr_address(family, bytes);
}

struct ipaddr zsr_nexthop_gate(const struct nexthop *nexthop)
{
	switch (nexthop->type) {
	case NEXTHOP_TYPE_IPV4:
	case NEXTHOP_TYPE_IPV4_IFINDEX:
		return unmapped(AF_INET, &nexthop->gate);
	case NEXTHOP_TYPE_IPV6:
	case NEXTHOP_TYPE_IPV6_IFINDEX:
		return unmapped(AF_INET6, &nexthop->gate);
	case NEXTHOP_TYPE_IFINDEX:
	case NEXTHOP_TYPE_BLACKHOLE:
		break;
	}
	return (struct ipaddr){};
}

static bool color_is_for(const struct sr_color *color, const struct ipaddr *gate)
{
	struct ipaddr own = unmapped(ipaddr_family(&color->gate), &color->gate.ip);

	return !ipaddr_cmp(&own, gate);
}

/* Adds the nexthop's own colours to the key's last leg. A configured colour wins. */
static void add_colors(struct zsr_target_key *key, const struct route_entry *re,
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
	zsr_target_key_add_color(key, &configured);

	for (size_t i = 0; i < count; i++) {
		const struct sr_color *sent = &re->sr->colors[i];
		struct zsr_color color = { .color = sent->color, .match = sent->match };

		if (!color_is_for(sent, &gate))
			continue;
		color.endpoint = unmapped(ipaddr_family(&sent->endpoint), &sent->endpoint.ip);
		color.configured = sent->color == nexthop->srte_color;
		zsr_target_key_add_color(key, &color);
	}
}

static const struct seg6_seg_stack *segments_of(const struct nexthop *nexthop)
{
	const struct seg6_seg_stack *segments = nexthop->nh_srv6 ? nexthop->nh_srv6->seg6_segs
								 : NULL;

	return segments && segments->num_segs && !sid_zero(segments) ? segments : NULL;
}

/* Fails if they do not fit. */
static bool add_labels(struct zsr_leg *leg, const struct nexthop *nexthop)
{
	for (size_t i = 0; nexthop->nh_label && i < nexthop->nh_label->num_labels; i++) {
		if (nexthop->nh_label->label[i] == MPLS_LABEL_IMPLICIT_NULL)
			continue;
		if (leg->label_count == MPLS_MAX_LABELS || leg->has_service_sid)
			return false;
		leg->labels[leg->label_count++] = nexthop->nh_label->label[i];
	}
	return true;
}

static uint32_t weight_of(const struct nexthop *nexthop)
{
	return MAX(nexthop->weight, 1) * WEIGHT_UNIT;
}

static void add_leg(struct zsr_target_key *key, const struct route_entry *re,
		    const struct nexthop *nexthop)
{
	struct zsr_leg *leg = darr_appendz(key->legs);

	leg->gate = zsr_nexthop_gate(nexthop);
	leg->vrf_id = nexthop->vrf_id;
	leg->weight = weight_of(nexthop);
	leg->inactive = !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE);
	leg->onlink = CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK);
	if (leg->onlink || leg->gate.ipa_type == IPADDR_NONE ||
	    (IS_IPADDR_V6(&leg->gate) && IN6_IS_ADDR_LINKLOCAL(&leg->gate.ipaddr_v6)))
		leg->ifindex = nexthop->ifindex;

	leg->has_service_sid = segments_of(nexthop);
	if (leg->has_service_sid)
		leg->service_sid = segments_of(nexthop)->seg[0];
	else
		add_labels(leg, nexthop);
	add_colors(key, re, nexthop);
}

struct route_entry *zsr_route_lookup(vrf_id_t vrf_id, const struct ipaddr *address,
				     struct route_node **rn)
{
	struct prefix host = zsr_host_prefix(address);
	struct route_table *table = zebra_vrf_table(family2afi(host.family), SAFI_UNICAST, vrf_id);
	struct route_node *node = table ? route_node_match(table, &host) : NULL;

	if (node)
		route_unlock_node(node);

	/* Unlike rib_match(), this does not miss a route that is being replaced. */
	for (; node; node = node->parent) {
		const rib_dest_t *dest = rib_dest_from_rnode(node);

		if (!dest || !dest->selected_fib)
			continue;
		if (rn)
			*rn = node;
		return dest->selected_fib;
	}
	return NULL;
}

/* The target of the route that the nexthop resolves over, if that has one. */
static const struct zsr_target *target_below(const struct route_node *rn,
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
	return below && below->sr && below_rn != rn ? below->sr->target : NULL;
}

/* A nexthop becomes the legs of the route below it. Its own colours, if any, come first. */
static bool inherit_legs(struct zsr_target_key *key, const struct route_entry *re,
			 const struct nexthop *nexthop, const struct zsr_target_key *below)
{
	size_t legs = darr_len(key->legs), colors = darr_len(key->colors);
	uint64_t total = 0;

	SR_EACH (from, below->legs, darr_len(below->legs))
		total += from->weight;

	SR_EACH (from, below->legs, darr_len(below->legs)) {
		struct zsr_leg *leg = darr_append(key->legs);

		*leg = *from;
		leg->first_color = leg->color_count = 0;
		leg->weight = sr_share_scale(weight_of(nexthop), from->weight, total);
		add_colors(key, re, nexthop);
		/* The service below is not for a policy of the nexthop's own. */
		if ((leg->color_count && (from->label_count || from->has_service_sid)) ||
		    !add_labels(leg, nexthop)) {
			darr_setlen(key->legs, legs);
			darr_setlen(key->colors, colors);
			return false;
		}
		for (size_t i = 0; i < from->color_count; i++) {
			struct zsr_color color = below->colors[from->first_color + i];

			zsr_target_key_add_color(key, &color);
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
		if (re->sr || nexthop->srte_color || target_below(rn, nexthop))
			return true;
	return false;
}

static struct zsr_target *target_of(struct route_node *rn, const struct route_entry *re,
				    const struct nexthop_group *nexthops)
{
	struct zsr_target_key key = { .family = rn->p.family, .in_vrf = re->vrf_id != VRF_DEFAULT };
	struct zsr_target *target;
	bool plain = true, is_new;

	for (const struct nexthop *nexthop = nexthops->nexthop; nexthop; nexthop = nexthop->next) {
		const struct zsr_target *below = target_below(rn, nexthop);

		plain = plain && nexthop_is_plain(nexthop) && darr_len(key.legs) < ZSR_LEGS_MAX;
		if (plain && (!below || !inherit_legs(&key, re, nexthop, &below->key)))
			add_leg(&key, re, nexthop);
	}
	if (!plain || !darr_len(key.colors) || darr_len(key.legs) > ZSR_LEGS_MAX) {
		zsr_target_key_free(&key);
		return NULL;
	}

	if (darr_len(key.legs) == 1)
		key.legs->weight = 1;
	target = zsr_target_get(&key, &is_new);
	if (is_new)
		zsr_target_update(target);
	return target;
}

void zebra_sr_nexthop_revive(struct route_node *rn, struct route_entry *re, struct nexthop *nexthop)
{
	struct zsr_target_key key = {};
	bool stock;

	if ((!re->sr && !nexthop->srte_color) || CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE) ||
	    !route_can_be_steered(rn, re) || !nexthop_is_plain(nexthop))
		return;

	add_leg(&key, re, nexthop);
	if (zsr_leg_policy(&key, key.legs, &stock) && !stock) {
		struct nexthop *nowhere = nexthop_from_blackhole(BLACKHOLE_NULL, nexthop->vrf_id);

		nexthops_free(nexthop->resolved);
		nexthop->resolved = nowhere;
		nowhere->rparent = nexthop;
		nowhere->weight = nexthop->weight;
		SET_FLAG(nowhere->flags, NEXTHOP_FLAG_ACTIVE);
		SET_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE | NEXTHOP_FLAG_RECURSIVE);
	}
	zsr_target_key_free(&key);
}

static struct zsr_target *steered_target(const struct route_entry *re)
{
	struct zsr_target *target = re->sr && !finished ? re->sr->target : NULL;

	return target && target->steered ? target : NULL;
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
	struct zsr_target *target, *old;
	struct zsr_route *route;
	bool revived;

	if (!may_have_colors(rn, re, nexthops) || !route_can_be_steered(rn, re))
		return;

	if (!re->sr)
		re->sr = route_new(NULL, 0);
	route = re->sr;
	route->rn = rn;
	route->re = re;

	old = route->target;
	target = target_of(rn, re, nexthops);
	attach(route, target);
	revived = leads_nowhere(nexthops);
	if (target != old || revived != route->revived || route->withheld ||
	    route->written != steered_target(re) ||
	    (route->written && route->losses != route->written->losses))
		SET_FLAG(re->status, ROUTE_ENTRY_CHANGED);
	route->revived = revived;
}

uint32_t zebra_sr_route_group(const struct route_entry *re)
{
	const struct zsr_target *target = steered_target(re);

	return target ? target->group.id : 0;
}

bool zebra_sr_route_revived(const struct route_entry *re)
{
	return steered_target(re) && re->sr->revived;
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
	struct zsr_target *target = install ? steered_target(re) : NULL;
	struct zsr_route *route = re->sr, *old = old_re ? old_re->sr : NULL;
	bool same = false;

	/* The clients' routes leave the RIB at the end, and may get this far before zebra exits. */
	if (finished)
		return !retained;

	if (route) {
		route->withheld = install && !target && route->target &&
				  zsr_ledger_inherited(re->table, &rn->p);
		if (route->withheld)
			return false;
	}
	zsr_ledger_disinherit(re->table, &rn->p);

	if (target) {
		uint32_t digest = digest_of(re);

		same = old && old->written == target && old->losses == target->losses &&
		       old->digest == digest && CHECK_FLAG(old_re->status, ROUTE_ENTRY_INSTALLED) &&
		       !CHECK_FLAG(old_re->status, ROUTE_ENTRY_FAILED | ROUTE_ENTRY_QUEUED);
		route->digest = digest;
		route->losses = target->losses;
		target->written++;
	}
	if (old && old != route)
		set_written(old, NULL);
	if (route)
		set_written(route, target);
	return !same;
}

static void requeue(struct zsr_route *route)
{
	if (CHECK_FLAG(route->re->status, ROUTE_ENTRY_REMOVED))
		return;

	SET_FLAG(route->re->status, ROUTE_ENTRY_CHANGED);
	rib_queue_add(route->rn);
}

void zsr_routes_requeue(struct zsr_target *target)
{
	struct zsr_route *route;

	frr_each (zsr_routes, &target->routes, route)
		requeue(route);
}

void zsr_routes_release_withheld(void)
{
	struct zsr_target *target = NULL;
	struct zsr_route *route;

	zsr_ledger_disinherit_all();
	while ((target = zsr_target_next(target)))
		frr_each (zsr_routes, &target->routes, route)
			if (route->withheld)
				requeue(route);
}

void zsr_route_colors(const struct route_entry *re, struct sr_colors *colors)
{
	const struct zsr_route *route = re && !finished ? re->sr : NULL;
	const struct zsr_target_key *key;

	colors->count = 0;
	if (!route)
		return;

	if (!route->target) {
		colors->count = route->color_count;
		memcpy(colors->entries, route->colors, route->color_count * sizeof(*route->colors));
		return;
	}

	key = &route->target->key;
	SR_EACH (leg, key->legs, darr_len(key->legs)) {
		for (size_t i = 0; i < leg->color_count && colors->count < SR_COLORS_MAX; i++) {
			const struct zsr_color *color = &key->colors[leg->first_color + i];

			colors->entries[colors->count++] = (struct sr_color){
				leg->gate, color->endpoint, color->color, color->match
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

const struct vrf *zsr_route_origin(const struct ipaddr *sender, const struct ipaddr *destination,
				   const struct in6_addr *last_sid)
{
	const struct vrf *plain = NULL;
	struct vrf *vrf;

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id) {
		const struct route_entry *re = zsr_route_lookup(vrf->vrf_id, destination, NULL);
		const struct zsr_target *target = re ? steered_target(re) : NULL;

		if (!target ||
		    (vrf->vrf_id != VRF_DEFAULT && !zsr_route_lookup(vrf->vrf_id, sender, NULL)))
			continue;

		SR_EACH (leg, target->key.legs, darr_len(target->key.legs)) {
			if (leg->has_service_sid && IPV6_ADDR_SAME(&leg->service_sid, last_sid))
				return vrf;
			if (!leg->has_service_sid && !plain)
				plain = vrf;
		}
	}
	return plain;
}

/* The RIB frees its routes later, and they no longer touch their targets. */
void zsr_routes_finish(bool retain)
{
	retained = retain;
	finished = true;
	attached_routes = 0;
}
