// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the Color communities of service routes (RFC 9830 3, RFC 9256 8).
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_channel.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_nexthop.h"
#include "bgpd/bgp_nht.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_sr_color.h"
#include "bgpd/bgp_sr_log.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_UP_POLICY, "BGP SR Policy in zebra");

#define COLOR_ONLY_SHIFT     6
#define LOG_INTERVAL_SECONDS 10

PREDECL_RBTREE_UNIQ(up_policies);

struct up_policy {
	struct up_policies_item item;
	struct sr_policy_key key;
	bool stale;
};

static int up_policy_cmp(const struct up_policy *a, const struct up_policy *b)
{
	return sr_policy_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(up_policies, struct up_policy, item, up_policy_cmp);

static struct up_policies_head policies = INIT_RBTREE_UNIQ(policies);
static struct sr_channel channel;
static struct event *t_evaluate;

/* Fills in the colour and its CO bits from the next Color community from *position on. */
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

/* Keeps the entries from first on sorted, highest first. Returns false if one had to go. */
static bool insert_color(struct sr_colors *colors, uint8_t first, const struct sr_color *color)
{
	struct sr_color *entries = colors->entries;
	bool room = colors->count < SR_COLORS_MAX;
	uint8_t at = first;

	while (at < colors->count && entries[at].color > color->color)
		at++;
	if (at < colors->count && entries[at].color == color->color) {
		entries[at].match = MAX(entries[at].match, color->match);
		return true;
	}
	if (at == SR_COLORS_MAX)
		return false;
	colors->count += room;
	memmove(&entries[at + 1], &entries[at], (colors->count - at - 1) * sizeof(*entries));
	entries[at] = *color;
	return room;
}

void bgp_sr_colors_add(struct zapi_route *route, const struct zapi_nexthop *nexthop,
		       const struct attr *attr)
{
	static time_t next_log;
	uint8_t first = route->colors.count;
	struct sr_color color = {};
	uint32_t position = 0;
	bool complete = true;

	/* "set sr-te color" wins, and a VXLAN nexthop has its own tunnel. */
	if (CHECK_FLAG(route->message, ZAPI_MESSAGE_SRTE) || route->safi != SAFI_UNICAST ||
	    CHECK_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_EVPN))
		return;
	if (!next_color(attr, &position, &color) || !gate_of(nexthop, &color.gate))
		return;
	/* Of several paths through one gateway, the best has come first. */
	SR_EACH (entry, route->colors.entries, first)
		if (ipaddr_is_same(&entry->gate, &color.gate))
			return;

	color.endpoint = endpoint_of(attr);
	do {
		complete &= insert_color(&route->colors, first, &color);
	} while (next_color(attr, &position, &color));
	SET_FLAG(route->message, ZAPI_MESSAGE_SR_COLORS);

	if (!complete && monotime(NULL) >= next_log) {
		flog_warn(
			EC_BGP_SR_POLICY_COLORS,
			"%pFX has more than %d colors over all its next hops: the lowest of next hop %pIA do not steer it",
			&route->prefix, SR_COLORS_MAX, &color.endpoint);
		next_log = monotime(NULL) + LOG_INTERVAL_SECONDS;
	}
}

static const struct sr_policy_key *seek_policy(const struct sr_policy_key *key)
{
	struct up_policy wanted = { .key = *key };
	struct up_policy *found = up_policies_find_gteq(&policies, &wanted);

	return found ? &found->key : NULL;
}

static bool is_colored(const struct bgp_path_info *path)
{
	struct sr_color color;
	uint32_t position = 0;

	return (path->sub_type == BGP_ROUTE_NORMAL || path->sub_type == BGP_ROUTE_IMPORTED) &&
	       !path->attr->srte_color && next_color(path->attr, &position, &color);
}

static bool has_policy(const struct bgp_path_info *path)
{
	struct sr_color color = { .endpoint = endpoint_of(path->attr) };
	uint32_t position = 0;

	while (next_color(path->attr, &position, &color))
		if (sr_color_match(&color, seek_policy))
			return true;
	return false;
}

bool bgp_sr_policy_reaches(struct bgp_nexthop_cache *bnc, struct bgp_path_info *path)
{
	bool reaches;

	if (!path || !is_colored(path) || bnc->is_evpn_gwip_nexthop ||
	    (path->net && bgp_dest_table(path->net)->safi != SAFI_UNICAST))
		return false;
	reaches = has_policy(path);
	bnc->needs_sr_policy = true;
	COND_FLAG(path->flags, BGP_PATH_SR_REACHED, reaches);
	return reaches;
}

static void evaluate_nexthop(struct bgp_nexthop_cache *bnc)
{
	struct bgp_path_info *path;

	LIST_FOREACH (path, &bnc->paths, nh_thread) {
		if (!is_colored(path) ||
		    has_policy(path) == !!CHECK_FLAG(path->flags, BGP_PATH_SR_REACHED))
			continue;
		/* Each path that still needs a policy says so again. */
		bnc->needs_sr_policy = false;
		evaluate_paths(bnc);
		return;
	}
}

static void evaluate(struct event *event)
{
	struct bgp_nexthop_cache *bnc;
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++)
			frr_each (bgp_nexthop_cache, &bgp->nexthop_cache_table[afi], bnc)
				if (bnc->needs_sr_policy)
					evaluate_nexthop(bnc);
}

static bool color_same(const struct sr_color *a, const struct sr_color *b)
{
	return a->color == b->color && a->match == b->match && ipaddr_is_same(&a->gate, &b->gate) &&
	       ipaddr_is_same(&a->endpoint, &b->endpoint);
}

bool bgp_sr_nexthop_update(struct bgp_nexthop_cache *bnc, const struct zapi_route *update)
{
	size_t count = CHECK_FLAG(update->message, ZAPI_MESSAGE_SR_COLORS) ? update->colors.count
									   : 0;
	bool same = count == (size_t)darr_len(bnc->sr_colors);

	for (size_t i = 0; same && i < count; i++)
		same = color_same(&bnc->sr_colors[i], &update->colors.entries[i]);
	if (same)
		return false;

	darr_free(bnc->sr_colors);
	SR_EACH (entry, update->colors.entries, count)
		darr_push(bnc->sr_colors, *entry);
	return true;
}

void bgp_sr_nexthop_free(struct bgp_nexthop_cache *bnc)
{
	darr_free(bnc->sr_colors);
}

static void remove_policy(struct up_policy *policy)
{
	up_policies_del(&policies, policy);
	XFREE(MTYPE_BGP_SR_UP_POLICY, policy);
}

static void set_policy(struct sr_reader *r, bool up)
{
	struct up_policy wanted = {}, *policy;

	sr_get_key(r, &wanted.key);
	if (r->failed)
		return;
	policy = up_policies_find(&policies, &wanted);
	if (policy && up) {
		policy->stale = false;
	} else if (policy) {
		remove_policy(policy);
	} else if (up) {
		policy = XCALLOC(MTYPE_BGP_SR_UP_POLICY, sizeof(*policy));
		policy->key = wanted.key;
		up_policies_add(&policies, policy);
	}
}

static void sweep(void)
{
	struct up_policy *policy;

	frr_each_safe (up_policies, &policies, policy)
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
	event_add_event(bm->master, evaluate, NULL, 0, &t_evaluate);
}

static void mark_stale(void)
{
	struct up_policy *policy;

	frr_each (up_policies, &policies, policy)
		policy->stale = true;
}

void bgp_sr_color_open(struct zclient *client)
{
	channel.remote = SR_DAEMON_ZEBRA;
	channel.receive = receive;
	channel.changed = mark_stale;
	sr_client_open(client, &channel);
}

void bgp_sr_color_finish(void)
{
	event_cancel(&t_evaluate);
	mark_stale();
	sweep();
	up_policies_fini(&policies);
}
