// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the index from a policy, a label or a gateway to the targets that depend on it.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "zebra/rib.h"
#include "zebra/zserv.h"
#include "zebra/zebra_vrf.h"
#include "zebra/zebra_rnh.h"
#include "zebra/zebra_sr.h"
#include "zebra/zebra_sr_watch.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_WATCH, "SR Policy dependency");

enum topic_type {
	/* Without an address: every policy of the colour. */
	TOPIC_COLOR,
	TOPIC_LABEL,
	TOPIC_GATE,
};

struct topic {
	enum topic_type type;
	/* The colour, the label, or the gateway's VRF. */
	uint32_t number;
	struct ipaddr address;
};

PREDECL_RBTREE_UNIQ(watches);

struct zsr_watch {
	struct watches_item item;
	struct topic topic;
	struct zsr_target *target;
	bool wanted;
};

static int topic_cmp(const struct topic *a, const struct topic *b)
{
	int order = numcmp(a->type, b->type);

	order = order ? order : numcmp(a->number, b->number);
	return order ? order : ipaddr_cmp(&a->address, &b->address);
}

static int watch_cmp(const struct zsr_watch *a, const struct zsr_watch *b)
{
	int order = topic_cmp(&a->topic, &b->topic);

	return order ? order : numcmp((uintptr_t)a->target, (uintptr_t)b->target);
}

DECLARE_RBTREE_UNIQ(watches, struct zsr_watch, item, watch_cmp);

static struct watches_head all_watches;

static struct zsr_watch *first_of(const struct topic *topic)
{
	struct zsr_watch key = { .topic = *topic };
	struct zsr_watch *watch = watches_find_gteq(&all_watches, &key);

	return watch && !topic_cmp(&watch->topic, topic) ? watch : NULL;
}

static void add(struct zsr_target *target, const struct topic *topic)
{
	struct zsr_watch key = { .topic = *topic, .target = target };
	struct zsr_watch *watch = watches_find(&all_watches, &key);

	if (!watch) {
		watch = XMALLOC(MTYPE_SR_WATCH, sizeof(*watch));
		*watch = key;
		watches_add(&all_watches, watch);
		darr_push(target->watches, watch);
	}
	watch->wanted = true;
}

static void wake(const struct topic *topic)
{
	for (struct zsr_watch *watch = first_of(topic); watch && !topic_cmp(&watch->topic, topic);
	     watch = watches_next(&all_watches, watch))
		zsr_target_update_soon(watch->target);
}

static void drop(struct zsr_watch *watch)
{
	watches_del(&all_watches, watch);
	if (watch->topic.type == TOPIC_GATE) {
		struct prefix prefix = zsr_host_prefix(&watch->topic.address);
		struct rnh *rnh = zebra_lookup_rnh(&prefix, watch->topic.number, SAFI_UNICAST);

		if (rnh)
			zebra_delete_rnh(rnh);
	}
	XFREE(MTYPE_SR_WATCH, watch);
}

void zsr_watch_begin(struct zsr_target *target)
{
	SR_EACH (watch, target->watches, darr_len(target->watches))
		(*watch)->wanted = false;
}

void zsr_watch_end(struct zsr_target *target)
{
	size_t kept = 0;

	SR_EACH (watch, target->watches, darr_len(target->watches)) {
		if ((*watch)->wanted)
			target->watches[kept++] = *watch;
		else
			drop(*watch);
	}
	darr_setlen(target->watches, kept);
}

void zsr_watch_clear(struct zsr_target *target)
{
	zsr_watch_begin(target);
	zsr_watch_end(target);
	darr_free(target->watches);
}

void zsr_watch_color(struct zsr_target *target, const struct zsr_color *color)
{
	struct topic topic = { TOPIC_COLOR, color->color, {} };

	if (color->match == SR_MATCH_ENDPOINT)
		topic.address = color->endpoint;
	add(target, &topic);
}

void zsr_wake_policy(const struct sr_policy_key *key)
{
	struct topic topic = { TOPIC_COLOR, key->color, {} };

	wake(&topic);
	topic.address = zsr_address(ipaddr_family(&key->endpoint), &key->endpoint.ip);
	wake(&topic);
}

void zsr_watch_label(struct zsr_target *target, mpls_label_t label)
{
	add(target, &(struct topic){ TOPIC_LABEL, label, {} });
}

void zsr_wake_label(mpls_label_t label)
{
	wake(&(struct topic){ TOPIC_LABEL, label, {} });
}

struct route_entry *zsr_watch_gate(struct zsr_target *target, vrf_id_t vrf_id,
				   const struct ipaddr *gate)
{
	struct zebra_vrf *zvrf = zebra_vrf_lookup_by_id(vrf_id);
	struct prefix prefix = zsr_host_prefix(gate);
	afi_t afi = family2afi(prefix.family);
	struct rnh *rnh;
	bool exists;

	if (!zvrf || !zvrf->rnh_table[afi] || !zvrf->table[afi][SAFI_UNICAST])
		return NULL;

	rnh = zebra_add_rnh(&prefix, vrf_id, SAFI_UNICAST, &exists);
	if (!exists)
		zebra_evaluate_rnh(zvrf, afi, 1, &prefix, SAFI_UNICAST);
	add(target, &(struct topic){ TOPIC_GATE, vrf_id, *gate });
	return rnh->state;
}

static struct topic topic_of(const struct rnh *rnh)
{
	const struct prefix *prefix = &rnh->node->p;

	if (rnh->safi != SAFI_UNICAST || !is_host_route(prefix))
		return (struct topic){ .type = TOPIC_GATE };
	return (struct topic){ TOPIC_GATE, rnh->vrf_id, zsr_address(prefix->family, &prefix->u) };
}

bool zebra_sr_rnh_in_use(const struct rnh *rnh)
{
	struct topic topic = topic_of(rnh);

	return first_of(&topic);
}

void zebra_sr_rnh_changed(const struct rnh *rnh)
{
	struct topic topic = topic_of(rnh);

	wake(&topic);
}
