// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the Color communities of service routes (RFC 9830 3, RFC 9256 8).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/sr_policy_compat.h"
#include "lib/sr_policy_demand.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_mplsvpn.h"
#include "bgpd/bgp_nexthop.h"
#include "bgpd/bgp_nht.h"
#include "bgpd/bgp_route.h"
#include "bgpd/srte/zapi/bgp_sr_color.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_route.h"
#include "bgpd/srte/base/bgp_sr_log.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_VALID_POLICY, "BGP SR Policy in zebra");
DEFINE_MTYPE_STATIC(BGPD, BGP_SR_DEPENDENT, "BGP SR Policy dependent path");

#define COLOR_ONLY_SHIFT 6
#define PATHS_PER_RUN	 1024

PREDECL_RBTREE_UNIQ(policies);
PREDECL_RBTREE_UNIQ(dependencies);
PREDECL_HASH(dependents);
PREDECL_DLIST(queue);

struct policy {
	struct policies_item item;
	struct sr_policy_key key;
	/* A bit for the plane of each of its lists. */
	uint8_t planes;
	bool stale;
};

/* A path that needs a policy, with a dependency for each of its colors. */
struct dependent {
	struct dependents_item item;
	struct queue_item queued;
	struct bgp_path_info *path;
	uint32_t count;
	struct dependency {
		struct dependencies_item item;
		struct dependent *dependent;
		struct sr_policy_key key;
		enum sr_color_only match;
		/* In the first of a color: the turn in which all of them were queued. */
		uint32_t queued_in;
	} colors[];
};

static int policy_cmp(const struct policy *a, const struct policy *b)
{
	return sr_policy_key_cmp(&a->key, &b->key);
}

/* Those that one policy can match lie together, after a probe that has no dependent. */
static int dependency_cmp(const struct dependency *a, const struct dependency *b)
{
	int order = a->match != b->match ? numcmp(a->match, b->match)
					 : sr_policy_key_cmp(&a->key, &b->key);

	return order ? order
		     : numcmp(a->dependent ? (uintptr_t)a : 0, b->dependent ? (uintptr_t)b : 0);
}

static int dependent_cmp(const struct dependent *a, const struct dependent *b)
{
	return numcmp((uintptr_t)a->path, (uintptr_t)b->path);
}

static uint32_t dependent_hash(const struct dependent *dependent)
{
	return jhash_1word((uintptr_t)dependent->path, 0);
}

DECLARE_RBTREE_UNIQ(policies, struct policy, item, policy_cmp);
DECLARE_RBTREE_UNIQ(dependencies, struct dependency, item, dependency_cmp);
DECLARE_HASH(dependents, struct dependent, item, dependent_cmp, dependent_hash);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it misses that a pop updates the head */
DECLARE_DLIST(queue, struct dependent, queued);

static struct policies_head policies = INIT_RBTREE_UNIQ(policies);
static struct dependencies_head dependencies = INIT_RBTREE_UNIQ(dependencies);
static struct dependents_head dependents = INIT_HASH(dependents);
static struct queue_head queue = INIT_DLIST(queue);
static struct event *t_evaluate;
/* Changes whenever a path has been evaluated, or is new. */
static uint32_t turn = 1;

/* Fills in the color and its CO bits from the next Color community from *position on. */
static bool next_color(const struct attr *attr, uint32_t *position, struct sr_color *color)
{
	const struct ecommunity *all = bgp_attr_get_ecommunity(attr);

	while (all && *position < all->size) {
		const uint8_t *one = all->val + (size_t)all->unit_size * (*position)++;
		uint8_t match = one[2] >> COLOR_ONLY_SHIFT;

		if (one[0] != ECOMMUNITY_ENCODE_OPAQUE || one[1] != ECOMMUNITY_COLOR)
			continue;
		ptr_get_be32(one + 4, &color->color);
		color->match = match > SR_MATCH_ANY_ENDPOINT ? SR_MATCH_ENDPOINT : match;
		if (color->color)
			return true;
	}
	return false;
}

static struct ipaddr endpoint_of(const struct attr *attr)
{
	struct ipaddr endpoint = { .ipa_type = IPADDR_V4 };

	if (!BGP_ATTR_MP_NEXTHOP_LEN_IP6(attr)) {
		endpoint.ipaddr_v4 = attr->nexthop;
	} else if (IS_MAPPED_IPV6(&attr->mp_nexthop_global)) {
		ipv4_mapped_ipv6_to_ipv4(&attr->mp_nexthop_global, &endpoint.ipaddr_v4);
	} else {
		endpoint.ipa_type = IPADDR_V6;
		endpoint.ipaddr_v6 = IN6_IS_ADDR_UNSPECIFIED(&attr->mp_nexthop_global)
					     ? attr->mp_nexthop_local
					     : attr->mp_nexthop_global;
	}
	return endpoint;
}

static bool gate_of(const struct zapi_nexthop *nexthop, struct ipaddr *gate)
{
	if (nexthop->type == NEXTHOP_TYPE_IPV4 || nexthop->type == NEXTHOP_TYPE_IPV4_IFINDEX) {
		gate->ipa_type = IPADDR_V4;
		gate->ipaddr_v4 = nexthop->gate.ipv4;
	} else if (nexthop->type == NEXTHOP_TYPE_IPV6 ||
		   nexthop->type == NEXTHOP_TYPE_IPV6_IFINDEX) {
		gate->ipa_type = IPADDR_V6;
		gate->ipaddr_v6 = nexthop->gate.ipv6;
	}
	return !IS_IPADDR_NONE(gate);
}

static const struct sr_policy_key *seek_policy(const struct sr_policy_key *key)
{
	struct policy *found = policies_find_gteq(&policies, &(struct policy){ .key = *key });

	return found ? &found->key : NULL;
}

/* RFC 9252 5.3 and 5.4. bgpd itself takes a service SID only from a route with a label. */
static bool has_unicast_sid(const struct bgp_path_info *path)
{
	return bgp_attr_get_srv6_l3service(path->attr) &&
	       !sid_zero_ipv6(&bgp_attr_get_srv6_l3service(path->attr)->sid) &&
	       path->sub_type == BGP_ROUTE_NORMAL && !BGP_PATH_INFO_NUM_LABELS(path);
}

/* The plane of the SID or label that must follow a segment list. */
static enum sr_plane service_plane(const struct bgp_path_info *path)
{
	mpls_label_t *label = BGP_PATH_INFO_NUM_LABELS(path) ? path->extra->labels->label : NULL;

	if (!label || !bgp_is_valid_label(label))
		return has_unicast_sid(path) ? SR_PLANE_SRV6 : SR_PLANE_NONE;
	if (bgp_attr_get_srv6_l3service(path->attr) || bgp_attr_get_srv6_vpn(path->attr))
		return SR_PLANE_SRV6;
	return decode_label(label) == MPLS_LABEL_IMPLICIT_NULL ? SR_PLANE_NONE : SR_PLANE_MPLS;
}

/* As zebra has it: a service needs a list of its own plane, unless the policy only drops. */
static bool steers(const struct sr_color *color, const struct bgp_path_info *path)
{
	const struct sr_policy_key *key = sr_color_match(color, seek_policy);
	enum sr_plane plane = service_plane(path);
	uint8_t planes = key ? container_of(key, const struct policy, key)->planes : 0;

	return key && (!plane || !planes || CHECK_FLAG(planes, 1U << plane));
}

static bool has_policy(const struct bgp_path_info *path)
{
	struct sr_color color = { .endpoint = endpoint_of(path->attr) };
	uint32_t position = 0;

	while (next_color(path->attr, &position, &color))
		if (steers(&color, path))
			return true;
	return false;
}

uint32_t bgp_sr_count_colors(const struct attr *attr)
{
	uint32_t position = 0, count = 0;
	struct sr_color color;

	while (next_color(attr, &position, &color))
		count++;
	return count;
}

uint32_t bgp_sr_path_colors(const struct bgp_path_info *path)
{
	if ((path->sub_type != BGP_ROUTE_NORMAL && path->sub_type != BGP_ROUTE_IMPORTED) ||
	    sr_bgp_path_color(path) || !path->nexthop || path->nexthop->is_evpn_gwip_nexthop ||
	    bgp_dest_table(path->net)->safi != SAFI_UNICAST)
		return 0;
	return bgp_sr_count_colors(path->attr);
}

void bgp_sr_path_untrack(struct bgp_path_info *path)
{
	struct dependent *dependent;

	if (!CHECK_FLAG(path->flags, BGP_PATH_SR_TRACKED))
		return;
	UNSET_FLAG(path->flags, BGP_PATH_SR_TRACKED | BGP_PATH_SR_REACHED);
	dependent = dependents_find(&dependents, &(struct dependent){ .path = path });
	SR_EACH (dependency, dependent->colors, dependent->count) {
		dependencies_del(&dependencies, dependency);
		sr_demand_remove(&dependency->key);
	}
	if (queue_anywhere(dependent))
		queue_del(&queue, dependent);
	dependents_del(&dependents, dependent);
	XFREE(MTYPE_BGP_SR_DEPENDENT, dependent);
}

static void track(struct bgp_path_info *path, uint32_t count)
{
	struct dependent *dependent =
		XCALLOC(MTYPE_BGP_SR_DEPENDENT,
			sizeof(*dependent) + count * sizeof(struct dependency));
	uint32_t position = 0;
	struct sr_color color;

	turn++;
	SET_FLAG(path->flags, BGP_PATH_SR_TRACKED);
	dependent->path = path;
	dependents_add(&dependents, dependent);
	while (next_color(path->attr, &position, &color)) {
		struct dependency *dependency = &dependent->colors[dependent->count++];

		dependency->dependent = dependent;
		dependency->key = (struct sr_policy_key){ color.color, endpoint_of(path->attr) };
		dependency->match = color.match;
		dependencies_add(&dependencies, dependency);
		sr_demand_add(&dependency->key);
	}
}

bool bgp_sr_path_resolves(struct bgp_path_info *path, bool reachable)
{
	uint32_t count;

	if (!path)
		return reachable;
	if (bgp_dest_table(path->net)->safi == SAFI_EVPN)
		return bgp_sr_evpn_is_valid(path, reachable);
	bgp_sr_path_untrack(path);
	if (reachable && !bgp_attr_get_srv6_l3service(path->attr) &&
	    !CHECK_FLAG(path->flags, BGP_PATH_SR_MANY_COLORS))
		return true;
	count = bgp_sr_path_colors(path);
	if (!count)
		return reachable;
	/* RFC 9252 7: there is no label to transpose from. */
	if (has_unicast_sid(path) && bgp_attr_get_srv6_l3service(path->attr)->transposition_len)
		return false;

	if (!reachable || CHECK_FLAG(path->flags, BGP_PATH_SR_MANY_COLORS))
		track(path, count);
	COND_FLAG(path->flags, BGP_PATH_SR_REACHED, !reachable && has_policy(path));
	return reachable || CHECK_FLAG(path->flags, BGP_PATH_SR_REACHED);
}

/* Keeps the entries from first up to end sorted, highest first. The lowest makes room. */
static void insert_color(struct sr_colors *colors, uint8_t first, uint8_t end,
			 const struct sr_color *color)
{
	struct sr_color *entries = colors->entries;
	uint8_t at = first;

	while (at < colors->count && entries[at].color > color->color)
		at++;
	if (at < colors->count && entries[at].color == color->color) {
		entries[at].match = MAX(entries[at].match, color->match);
	} else if (at < end) {
		colors->count += colors->count < end;
		memmove(&entries[at + 1], &entries[at],
			(colors->count - at - 1) * sizeof(*entries));
		entries[at] = *color;
	}
}

/*
 * A message has room for so many colors. A path with more gives those that have a policy first,
 * and is tracked, so that it is sent again when they change.
 */
static void add_colors(struct sr_colors *colors, uint32_t room, struct sr_color color,
		       struct bgp_path_info *path, const struct attr *attr)
{
	uint8_t first = colors->count, end = MIN(first + room, SR_COLORS_MAX);
	bool many = bgp_sr_count_colors(attr) > (uint32_t)(end - first);

	COND_FLAG(path->flags, BGP_PATH_SR_MANY_COLORS, many);
	if (many && !CHECK_FLAG(path->flags, BGP_PATH_SR_TRACKED) && bgp_sr_path_colors(path))
		track(path, bgp_sr_path_colors(path));

	for (uint32_t position = 0; many && next_color(attr, &position, &color);)
		if (steers(&color, path))
			insert_color(colors, first, end, &color);
	for (uint32_t position = 0; colors->count < end && next_color(attr, &position, &color);)
		insert_color(colors, first, end, &color);
}

bool bgp_sr_colors_add(struct zapi_route *route, struct zapi_nexthop *nexthop,
		       struct bgp_path_info *path, const struct attr *attr, uint32_t paths)
{
	static time_t next_log;
	/* "set sr-te color" wins over the communities. */
	bool set = CHECK_FLAG(route->message, ZAPI_MESSAGE_SRTE);
	struct sr_color color = {};

	/* A VXLAN nexthop has its own tunnel. */
	if ((!set && !bgp_sr_count_colors(attr)) || route->safi != SAFI_UNICAST ||
	    CHECK_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_EVPN) || !gate_of(nexthop, &color.gate))
		return true;
	if (has_unicast_sid(path) && !bgp_attr_get_srv6_l3service(path->attr)->transposition_len) {
		nexthop->seg6_segs[0] = bgp_attr_get_srv6_l3service(path->attr)->sid;
		nexthop->seg_num = 1;
		SET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6);
	}
	if (set)
		return true;
	/* Of several paths through one gateway, the best has come first. */
	SR_EACH (entry, route->colors.entries, route->colors.count)
		if (ipaddr_is_same(&entry->gate, &color.gate))
			return true;

	if (route->colors.count == SR_COLORS_MAX) {
		if (bgp_sr_log_due(&next_log))
			flog_warn(EC_BGP_SR_POLICY_COLORS,
				  "%pFX has more than %d colored next hops: the others are not used",
				  &route->prefix, SR_COLORS_MAX);
		return false;
	}
	color.endpoint = endpoint_of(attr);
	add_colors(&route->colors, MAX(SR_COLORS_MAX / MAX(paths, 1U), 1U), color, path, attr);
	SET_FLAG(route->message, ZAPI_MESSAGE_SR_COLORS);
	return true;
}

static void evaluate(struct event *event)
{
	struct dependent *dependent;

	turn++;
	for (int i = 0; i < PATHS_PER_RUN && (dependent = queue_pop(&queue)); i++) {
		struct bgp_path_info *path = dependent->path;
		bool many = CHECK_FLAG(path->flags, BGP_PATH_SR_MANY_COLORS);

		if (many)
			SET_FLAG(path->flags, BGP_PATH_IGP_CHANGED);
		if (many || has_policy(path) != !!CHECK_FLAG(path->flags, BGP_PATH_SR_REACHED))
			bgp_nht_evaluate(path->nexthop, path);
	}
	if (queue_count(&queue))
		event_add_event(bm->master, evaluate, NULL, 0, &t_evaluate);
}

/* Queues the paths that have this color with these CO bits, and this next hop or any. */
static void enqueue(const struct sr_policy_key *key, enum sr_color_only match, bool any)
{
	struct dependency probe = { .key = any ? (struct sr_policy_key){ key->color } : *key,
				    .match = match };
	struct dependency *next = dependencies_find_gteq(&dependencies, &probe);

	/* As a color's policies go in order, each is its lowest endpoint. */
	if (any && next && next->match == match && next->key.color == key->color) {
		if (next->queued_in == turn)
			return;
		next->queued_in = turn;
	}
	for (; next && next->match == match && next->key.color == key->color &&
	       (any || !sr_policy_key_cmp(&next->key, key));
	     next = dependencies_next(&dependencies, next)) {
		if (!queue_anywhere(next->dependent))
			queue_add_tail(&queue, next->dependent);
		event_add_event(bm->master, evaluate, NULL, 0, &t_evaluate);
	}
}

/* RFC 9256 8.8.1. Of a color's other endpoints, only a family's lowest is ever chosen. */
static void policy_changed(const struct sr_policy_key *key)
{
	struct sr_policy_key null = { key->color, { key->endpoint.ipa_type } };
	const struct sr_policy_key *lowest = seek_policy(&null);

	enqueue(key, SR_MATCH_ENDPOINT, false);
	enqueue(key, SR_MATCH_NULL_ENDPOINT, !sr_policy_key_cmp(key, &null));
	enqueue(key, SR_MATCH_ANY_ENDPOINT, !lowest || sr_policy_key_cmp(lowest, key) >= 0);
}

bool bgp_sr_nexthop_update(struct bgp_nexthop_cache *bnc, const struct zapi_route *update)
{
	const struct sr_color *entries = update->colors.entries;
	size_t count = CHECK_FLAG(update->message, ZAPI_MESSAGE_SR_COLORS) ? update->colors.count
									   : 0;

	if (count == (size_t)darr_len(bnc->sr_colors) &&
	    (!count || !memcmp(bnc->sr_colors, entries, count * sizeof(*entries))))
		return false;

	darr_free(bnc->sr_colors);
	SR_EACH (entry, entries, count)
		darr_push(bnc->sr_colors, *entry);
	return true;
}

static void remove_policy(struct policy *policy)
{
	policies_del(&policies, policy);
	policy_changed(&policy->key);
	XFREE(MTYPE_BGP_SR_VALID_POLICY, policy);
}

static void set_policy(struct sr_reader *r, bool up)
{
	struct policy wanted = {}, *policy;

	sr_get_key(r, &wanted.key);
	if (r->left)
		wanted.planes = sr_get8(r);
	if (r->failed)
		return;
	policy = policies_find(&policies, &wanted);
	if (up && policy && policy->planes == wanted.planes) {
		policy->stale = false;
		return;
	}
	if (policy)
		remove_policy(policy);
	if (!up)
		return;
	policy = XMALLOC(MTYPE_BGP_SR_VALID_POLICY, sizeof(*policy));
	*policy = wanted;
	policies_add(&policies, policy);
	policy_changed(&policy->key);
}

static void sweep(void)
{
	struct policy *policy;

	frr_each_safe (policies, &policies, policy)
		if (policy->stale)
			remove_policy(policy);
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_POLICY_UP || type == SR_RECORD_POLICY_DOWN)
		set_policy(r, type == SR_RECORD_POLICY_UP);
	else if (type == SR_RECORD_SYNC_DONE)
		sweep();
	else
		r->failed = true;
}

static void mark_stale(void)
{
	struct policy *policy;

	frr_each (policies, &policies, policy)
		policy->stale = true;
}

struct sr_channel bgp_sr_zebra_channel = { .remote = SR_DAEMON_ZEBRA,
					   .receive = receive,
					   .changed = mark_stale };

void bgp_sr_color_finish(void)
{
	struct dependency *dependency;

	sr_demand_finish();
	while ((dependency = dependencies_first(&dependencies)))
		bgp_sr_path_untrack(dependency->dependent->path);
	event_cancel(&t_evaluate);
	mark_stale();
	sweep();
}
