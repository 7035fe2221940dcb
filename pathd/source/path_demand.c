// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: on-demand policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/plist.h"
#include "lib/sr_policy_show.h"

#include "pathd/path_errors.h"
#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_demand.h"
#include "pathd/source/path_template.h"

/* How long a policy outlives the daemon that asked for it, which may be restarting. */
#define RESTART_SECONDS 60U
#define LOG_SECONDS	10

PREDECL_RBTREE_UNIQ(instances);
PREDECL_RBTREE_UNIQ(endpoints);
PREDECL_DLIST(overflow);

/* A policy that something calls for, or did a short while ago. */
struct instance {
	struct instances_item item;
	struct overflow_item overflow_item;
	struct sr_policy_key key;
	/* A bit for each daemon whose routes ask for it. */
	uint8_t daemons;
	/* The last of those has gone, and has not said that its routes have. */
	bool orphaned;
	/* From the last review. */
	bool needed, denied;
	/* Of the template that it was read from; 0 while it is not in the store. */
	uint32_t version;
	struct event *t_hold_down;
};

struct endpoint {
	struct endpoints_item item;
	struct ipaddr address;
};

static int instance_cmp(const struct instance *a, const struct instance *b)
{
	int order = ipaddr_cmp(&a->key.endpoint, &b->key.endpoint);

	return order ? order : numcmp(a->key.color, b->key.color);
}

static int endpoint_cmp(const struct endpoint *a, const struct endpoint *b)
{
	return ipaddr_cmp(&a->address, &b->address);
}

DECLARE_RBTREE_UNIQ(instances, struct instance, item, instance_cmp);
DECLARE_RBTREE_UNIQ(endpoints, struct endpoint, item, endpoint_cmp);
DECLARE_DLIST(overflow, struct instance, overflow_item);

static struct instances_head instances;
/* To be reviewed. */
static struct endpoints_head due;
/* Those that wait for room under the maximum, the longest first. */
static struct overflow_head overflow = INIT_DLIST(overflow);
static size_t made;
static struct event *t_review;
/* For each daemon: the numbers of our last question, and of the last that it has answered. */
static uint32_t asked[SR_DAEMONS], answered[SR_DAEMONS];

static void review_event(struct event *event);

static void review_soon(const struct ipaddr *address)
{
	struct endpoint *endpoint = XCALLOC(MTYPE_PATH_MODULE, sizeof(*endpoint));

	endpoint->address = *address;
	if (endpoints_add(&due, endpoint))
		XFREE(MTYPE_PATH_MODULE, endpoint);
	event_add_event(master, review_event, NULL, 0, &t_review);
}

static struct instance *instance_find(const struct sr_policy_key *key)
{
	return instances_find(&instances, &(struct instance){ .key = *key });
}

static struct instance *instance_get(const struct sr_policy_key *key)
{
	struct instance *instance = instance_find(key);

	if (!instance) {
		instance = XCALLOC(MTYPE_PATH_MODULE, sizeof(*instance));
		instance->key = *key;
		instances_add(&instances, instance);
	}
	return instance;
}

/* The endpoint's next instance; its first, after NULL. */
static struct instance *next_at(const struct ipaddr *endpoint, struct instance *after)
{
	const struct instance first = { .key.endpoint = *endpoint };
	struct instance *next = after ? instances_next(&instances, after)
				      : instances_find_gteq(&instances, &first);

	return next && !ipaddr_cmp(&next->key.endpoint, endpoint) ? next : NULL;
}

static void leave_overflow(struct instance *instance)
{
	if (overflow_anywhere(instance))
		overflow_del(&overflow, instance);
}

/* It counts no longer. */
static void give_up(struct instance *instance)
{
	made -= instance->version != 0;
	instance->version = 0;
	event_cancel(&instance->t_hold_down);
	leave_overflow(instance);
	if (overflow_count(&overflow))
		event_add_event(master, review_event, NULL, 0, &t_review);
}

static void unmake(struct instance *instance)
{
	if (instance->version && !path_config_policy(&instance->key))
		path_config_apply(&instance->key, NULL);
	give_up(instance);
}

static void refuse(struct instance *instance)
{
	static time_t next_log;

	if (overflow_anywhere(instance))
		return;
	overflow_add_tail(&overflow, instance);
	if (monotime(NULL) < next_log)
		return;
	next_log = monotime(NULL) + LOG_SECONDS;
	flog_warn(EC_PATH_ON_DEMAND_MAXIMUM,
		  "SR Policy %pSRK is not made: the maximum of %u on-demand policies is reached",
		  &instance->key, path_templates.maximum);
}

/* Returns whether the policy is now as its template says. */
static bool make(struct instance *instance, const struct path_template *template)
{
	const struct lyd_node *node = path_template_node(template);

	instance->denied = !path_template_permits(template, &instance->key.endpoint);
	if (instance->denied || !node || path_config_policy(&instance->key)) {
		unmake(instance);
		return false;
	}
	if (!instance->version && made >= path_templates.maximum) {
		refuse(instance);
		return false;
	}
	leave_overflow(instance);
	made += !instance->version;
	if (instance->version != template->version)
		path_config_apply(&instance->key, node);
	instance->version = template->version;
	return true;
}

/* Makes that policy, and then those below it, the nearest first. */
static void need(uint32_t color, const struct ipaddr *endpoint)
{
	uint32_t *colors = NULL;

	darr_push(colors, color);
	for (size_t i = 0; i < darr_len(colors); i++) {
		const struct path_template *template = path_template_find(colors[i]);
		struct instance *instance;

		if (!template)
			continue;
		instance = instance_get(&(struct sr_policy_key){ template->color, *endpoint });
		if (instance->needed)
			continue;
		instance->needed = true;
		event_cancel(&instance->t_hold_down);
		if (make(instance, template))
			SR_EACH (child, template->children, darr_len(template->children))
				darr_push(colors, *child);
	}
	darr_free(colors);
}

static bool is_templates(const struct path_candidate *candidate)
{
	const struct path_attributes *attributes = candidate->policy->attributes;

	return candidate->origin == PATH_ORIGIN_CONFIG && attributes && attributes->on_demand;
}

static bool is_called_for(const struct sr_policy_key *key)
{
	const struct instance *instance = instance_find(key);
	struct path_edge *edge = NULL;

	if (instance && instance->daemons)
		return true;
	while ((edge = path_store_next_parent(key, edge)))
		if (edge->kind == PATH_EDGE_CONSTITUENT && !is_templates(edge->candidate))
			return true;
	return false;
}

static void expire(struct event *event)
{
	struct instance *instance = EVENT_ARG(event);

	unmake(instance);
	review_soon(&instance->key.endpoint);
}

/* Until it expires, a policy still follows its template. */
static void hold_down(struct instance *instance, uint32_t seconds)
{
	const struct path_template *template = path_template_find(instance->key.color);

	leave_overflow(instance);
	if (!template)
		unmake(instance);
	if (instance->version && make(instance, template)) {
		event_add_timer(master, expire, instance, seconds, &instance->t_hold_down);
	} else if (!instance->daemons) {
		instances_del(&instances, instance);
		XFREE(MTYPE_PATH_MODULE, instance);
	}
}

static bool is_reachable_address(const struct ipaddr *endpoint)
{
	return !ipaddr_is_zero(endpoint) &&
	       !(IS_IPADDR_V6(endpoint) && IN6_IS_ADDR_LINKLOCAL(&endpoint->ipaddr_v6));
}

static void review(struct ipaddr endpoint)
{
	struct instance *instance = NULL, *next;
	bool orphaned = false;

	while ((instance = next_at(&endpoint, instance)))
		instance->needed = false;
	SR_EACH (template, path_templates.all, darr_len(path_templates.all))
		if (is_called_for(&(struct sr_policy_key){ template->color, endpoint }))
			need(template->color, &endpoint);

	/* Children stay for as long as their parent. */
	while ((instance = next_at(&endpoint, instance))) {
		orphaned |= instance->orphaned;
		instance->orphaned = false;
	}
	for (instance = next_at(&endpoint, NULL); instance; instance = next) {
		next = next_at(&endpoint, instance);
		if (!instance->needed)
			hold_down(instance,
				  orphaned ? RESTART_SECONDS : path_templates.hold_down_seconds);
	}
}

static void review_event(struct event *event)
{
	do {
		struct endpoint *endpoint = endpoints_pop(&due);

		if (endpoint)
			review(endpoint->address);
		else if (overflow_count(&overflow) && made < path_templates.maximum)
			review(overflow_first(&overflow)->key.endpoint);
		else
			return;
		XFREE(MTYPE_PATH_MODULE, endpoint);
	} while (!event_should_yield(event));
	event_add_event(master, review_event, NULL, 0, &t_review);
}

void path_demand_children(const struct sr_policy_key *parent)
{
	if (path_templates.all)
		review(parent->endpoint);
}

void path_demand_review(const struct sr_policy_key *parent)
{
	if (next_at(&parent->endpoint, NULL))
		review_soon(&parent->endpoint);
}

bool path_demand_receive(const struct sr_channel *from, enum sr_record type, struct sr_reader *r)
{
	struct sr_policy_key key;

	if (type == SR_RECORD_DEMANDS_SENT) {
		answered[from->remote] = sr_get32(r);
		return true;
	}
	if (type != SR_RECORD_DEMAND_SET && type != SR_RECORD_DEMAND_DELETE)
		return false;

	sr_get_key(r, &key);
	if (!r->failed && is_reachable_address(&key.endpoint)) {
		COND_FLAG(instance_get(&key)->daemons, 1U << from->remote,
			  type == SR_RECORD_DEMAND_SET);
		review_soon(&key.endpoint);
	}
	return true;
}

static void ask(struct sr_channel *channel)
{
	struct sr_writer *w;

	if (!channel->up || (!path_templates.all && !asked[channel->remote]))
		return;
	w = sr_channel_begin(channel, SR_RECORD_DEMAND_COLORS);
	sr_put32(w, ++asked[channel->remote]);
	SR_EACH (template, path_templates.all, darr_len(path_templates.all))
		sr_put32(w, template->color);
	sr_channel_end(channel);
}

void path_demand_channel_changed(struct sr_channel *channel)
{
	struct instance *instance;

	frr_each (instances, &instances, instance) {
		if (!CHECK_FLAG(instance->daemons, 1U << channel->remote))
			continue;
		UNSET_FLAG(instance->daemons, 1U << channel->remote);
		instance->orphaned = !instance->daemons;
		review_soon(&instance->key.endpoint);
	}
	asked[channel->remote] = answered[channel->remote] = 0;
	ask(channel);
}

bool path_demand_idle(void)
{
	return !t_review && !memcmp(asked, answered, sizeof(asked));
}

static void review_all(struct prefix_list *changed)
{
	struct instance *instance;

	frr_each (instances, &instances, instance)
		review_soon(&instance->key.endpoint);
}

static int config_read(bool shared_changed)
{
	struct instance *instance;

	if (!path_templates_read(shared_changed))
		return 0;
	ask(&path_zebra_channel);
	ask(&path_bgpd_channel);
	for (instance = instances_last(&instances); instance && made > path_templates.maximum;
	     instance = instances_prev(&instances, instance))
		unmake(instance);
	review_all(NULL);
	/* Any of them may be the parent of a new template's policy. */
	for (struct path_policy *policy = path_templates.all ? path_store_after(NULL) : NULL;
	     policy; policy = path_store_next(policy))
		review_soon(&policy->key.endpoint);
	return 0;
}

/* A configured policy takes the place of an on-demand one, and gives it back, without a gap. */
static int policy_configured(const struct sr_policy_key *key)
{
	struct instance *instance = instance_find(key);

	if (instance)
		give_up(instance);
	if (instance || path_templates.all)
		review(key->endpoint);
	return 0;
}

struct path_demand_totals *path_demand_totals(void)
{
	struct path_demand_totals *all = NULL;
	struct instance *instance;

	for (size_t i = 0; i < darr_len(path_templates.all); i++)
		darr_appendz(all);
	frr_each (instances, &instances, instance) {
		const struct path_template *template = path_template_find(instance->key.color);
		struct path_demand_totals *totals;

		if (!template || !all)
			continue;
		totals = &all[template - path_templates.all];
		totals->made += instance->version != 0;
		totals->held_down += instance->t_hold_down != NULL;
		totals->denied += instance->denied;
		totals->over_maximum += overflow_anywhere(instance);
	}
	return all;
}

void path_demand_init(void)
{
	path_templates_read(false);
	prefix_list_init();
	prefix_list_add_hook(review_all);
	prefix_list_delete_hook(review_all);
	hook_register(path_config_read, config_read);
	hook_register(path_policy_configured, policy_configured);
}

void path_demand_fini(void)
{
	struct instance *instance;
	struct endpoint *endpoint;

	while ((instance = instances_pop(&instances))) {
		give_up(instance);
		XFREE(MTYPE_PATH_MODULE, instance);
	}
	while ((endpoint = endpoints_pop(&due)))
		XFREE(MTYPE_PATH_MODULE, endpoint);
	event_cancel(&t_review);
	prefix_list_reset();
	path_templates_fini();
}
