// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what the external data plane has been told, and what it has yet to be.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * There is one record for each thing that zebra has or the listener has. A change only queues
 * its record, once, and is read when its turn comes. So no amount of change outgrows the state.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "zebra/srte/stream/state.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_STREAM_OBJECT, "SR Policy stream object");
DEFINE_MTYPE_STATIC(ZEBRA, SR_STREAM_ROUTE, "SR Policy stream route");

PREDECL_DLIST(changes);
PREDECL_RBTREE_UNIQ(objects);
PREDECL_HASH(routes);

struct change {
	struct changes_item item;
	/* The replay is not over before this is sent. */
	bool replayed;
};

enum kind {
	KIND_SETTINGS,
	KIND_POLICY,
	KIND_BINDING,
	KIND_GROUP,
};

struct object_key {
	enum kind kind;
	union {
		struct sr_policy_key policy;
		struct sr_sid binding;
		uint32_t group;
	};
};

struct object {
	struct change change;
	struct objects_item item;
	struct object_key key;

	/* Of a binding or a group, for as long as zebra has that. */
	const struct zsr_steering *steering;
	/* The routes that zebra has on a group. */
	uint32_t routes;

	/* darrs: the message that the listener has, if any, and the policies that it names. */
	uint8_t *sent;
	struct object **named;
	/* How often the listener's state names this one. */
	uint32_t holders;
};

struct route {
	struct change change;
	struct routes_item item;
	struct zsr_route_key key;
	/* Its group in zebra, and at the listener. */
	struct object *wanted, *sent;
};

static int object_cmp(const struct object *first, const struct object *second)
{
	const struct object_key *a = &first->key, *b = &second->key;

	if (a->kind != b->kind)
		return numcmp(a->kind, b->kind);
	if (a->kind == KIND_POLICY)
		return sr_policy_key_cmp(&a->policy, &b->policy);
	if (a->kind == KIND_BINDING)
		return sr_sid_cmp(&a->binding, &b->binding);
	return numcmp(a->group, b->group);
}

static int route_cmp(const struct route *a, const struct route *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

static uint32_t route_hash(const struct route *route)
{
	return jhash(&route->key, sizeof(route->key), 0);
}

DECLARE_DLIST(changes, struct change, item);
DECLARE_RBTREE_UNIQ(objects, struct object, item, object_cmp);
DECLARE_HASH(routes, struct route, item, route_cmp, route_hash);

static struct objects_head objects;
static struct routes_head routes;
/* Two queues, so that a failover does not wait behind a table of routes. */
static struct changes_head object_changes, route_changes;

static void (*send_message)(struct zsr_packed message);
/* NULL without a listener. */
static void (*wake)(void);

static struct {
	bool active, walking;
	/* Queued changes that are part of it. */
	size_t unsent;
} replay;

static void enqueue(struct changes_head *queue, struct change *change)
{
	if (changes_anywhere(change))
		return;

	change->replayed = replay.walking;
	replay.unsent += change->replayed;
	changes_add_tail(queue, change);
	if (changes_count(queue) == 1)
		wake();
}

static void dequeue(struct changes_head *queue, struct change *change)
{
	if (!changes_anywhere(change))
		return;

	replay.unsent -= change->replayed;
	changes_del(queue, change);
}

static struct object *object_find(struct object_key key)
{
	const struct object wanted = { .key = key };

	return objects_find(&objects, &wanted);
}

static struct object *object_get(struct object_key key)
{
	struct object *object = object_find(key);

	if (!object) {
		object = XCALLOC(MTYPE_SR_STREAM_OBJECT, sizeof(*object));
		object->key = key;
		objects_add(&objects, object);
	}
	return object;
}

static void object_free(struct object *object)
{
	dequeue(&object_changes, &object->change);
	objects_del(&objects, object);
	darr_free(object->sent);
	darr_free(object->named);
	XFREE(MTYPE_SR_STREAM_OBJECT, object);
}

static bool zebra_has(const struct object *object)
{
	if (object->key.kind == KIND_POLICY)
		return zsr_core.policy(&object->key.policy);
	return object->key.kind == KIND_SETTINGS || object->steering;
}

/* What came and went unseen is forgotten at once. */
static void object_changed(struct object *object)
{
	if (object->sent || zebra_has(object))
		enqueue(&object_changes, &object->change);
	else
		object_free(object);
}

static void release(struct object *object)
{
	if (object && !--object->holders && !zebra_has(object))
		object_changed(object);
}

static void set_named(struct object *object, struct object **named)
{
	SR_EACH (policy, object->named, darr_len(object->named))
		release(*policy);
	darr_free(object->named);
	object->named = named;
}

static void send_if_new(struct object *object, struct zsr_packed message)
{
	if (object->sent && darr_len(object->sent) == message.size &&
	    !memcmp(object->sent, message.data, message.size))
		return;

	darr_free(object->sent);
	memcpy(darr_append_n(object->sent, message.size), message.data, message.size);
	send_message(message);
}

static void send_policy(struct object *object, const struct sr_policy_message *policy)
{
	dequeue(&object_changes, &object->change);
	send_if_new(object, zsr_encode_policy(policy));
}

/* Sends the policies that a binding or a group is about to name, and holds them. */
static struct object **hold_policies(const struct zsr_steering *steering)
{
	struct object **held = NULL;

	for (size_t i = 0; i < darr_len(steering->key.nexthops); i++) {
		const struct sr_policy_message *policy = zsr_encoded_policy(steering, i);
		struct object *object;

		if (!policy)
			continue;

		object = object_get((struct object_key){ KIND_POLICY, .policy = policy->key });
		if (!object->sent || changes_anywhere(&object->change))
			send_policy(object, policy);
		object->holders++;
		darr_push(held, object);
	}
	return held;
}

static void send_present(struct object *object)
{
	const struct zsr_steering *steering = object->steering;
	struct object **named;

	dequeue(&object_changes, &object->change);
	if (object->key.kind == KIND_SETTINGS) {
		send_if_new(object, zsr_encode_settings());
	} else if (object->key.kind == KIND_POLICY) {
		send_policy(object, zsr_core.policy(&object->key.policy));
	} else {
		named = hold_policies(steering);
		send_if_new(object, object->key.kind == KIND_GROUP ? zsr_encode_group(steering)
								   : zsr_encode_binding(steering));
		set_named(object, named);
	}
}

/* One that is still named comes up again when its last holder lets go. */
static void send_absent(struct object *object)
{
	dequeue(&object_changes, &object->change);
	if (object->holders)
		return;

	if (object->key.kind == KIND_POLICY)
		send_message(zsr_encode_policy_delete(&object->key.policy));
	else if (object->key.kind == KIND_BINDING)
		send_message(zsr_encode_binding_delete(&object->key.binding));
	else
		send_message(zsr_encode_group_delete(object->key.group));
	set_named(object, NULL);
	object_free(object);
}

static void route_settle(struct route *route)
{
	dequeue(&route_changes, &route->change);
	if (route->sent)
		return;

	routes_del(&routes, route);
	XFREE(MTYPE_SR_STREAM_ROUTE, route);
}

static void send_route(struct route *route)
{
	struct object *group = route->wanted;

	if (group) {
		if (changes_anywhere(&group->change))
			send_present(group);
		group->holders++;
		send_message(zsr_encode_route(&route->key, group->key.group));
	} else {
		send_message(zsr_encode_route_delete(&route->key));
	}
	release(route->sent);
	route->sent = group;
	route_settle(route);
}

void zsr_stream_settings(void)
{
	if (wake)
		object_changed(object_get((struct object_key){ KIND_SETTINGS }));
}

void zsr_stream_policy(const struct sr_policy_key *key)
{
	if (wake)
		object_changed(object_get((struct object_key){ KIND_POLICY, .policy = *key }));
}

void zsr_stream_group(const struct zsr_steering *steering, bool gone)
{
	const struct sr_sid *sid = &steering->key.binding;
	struct object *object;

	if (!wake)
		return;

	if (sid->plane) {
		object = object_get((struct object_key){ KIND_BINDING, .binding = *sid });
		if (!gone && steering->steered)
			object->steering = steering;
		else if (object->steering == steering)
			object->steering = NULL;
	} else {
		object = object_find((struct object_key){ KIND_GROUP, .group = steering->id });
	}
	if (object)
		object_changed(object);
}

static struct object *group_join(const struct zsr_steering *steering)
{
	struct object *group = object_get((struct object_key){ KIND_GROUP, .group = steering->id });

	if (!group->routes++) {
		group->steering = steering;
		object_changed(group);
	}
	return group;
}

static void group_leave(struct object *group)
{
	if (!group || --group->routes)
		return;

	group->steering = NULL;
	object_changed(group);
}

void zsr_stream_route(const struct zsr_route_key *key, const struct zsr_steering *group)
{
	const struct route wanted = { .key = *key };
	struct object *old;
	struct route *route;

	if (!wake)
		return;

	route = routes_find(&routes, &wanted);
	if (!route) {
		route = XCALLOC(MTYPE_SR_STREAM_ROUTE, sizeof(*route));
		route->key = wanted.key;
		routes_add(&routes, route);
	}

	old = route->wanted;
	route->wanted = group ? group_join(group) : NULL;
	group_leave(old);
	if (route->wanted == route->sent)
		route_settle(route);
	else
		enqueue(&route_changes, &route->change);
}

static void all_told(void)
{
	replay.walking = false;
	wake();
}

bool zsr_stream_state_step(void)
{
	struct change *change = changes_first(&object_changes);

	if (change) {
		struct object *object = container_of(change, struct object, change);

		if (zebra_has(object))
			send_present(object);
		else
			send_absent(object);
	}

	change = changes_first(&route_changes);
	if (change)
		send_route(container_of(change, struct route, change));

	if (replay.active && !replay.walking && !replay.unsent) {
		zsr_debug("the stream's replay ends, with %zu routes", routes_count(&routes));
		replay.active = false;
		send_message(zsr_encode_replay_end());
	}
	return changes_count(&object_changes) || changes_count(&route_changes);
}

struct zsr_stream_counts zsr_stream_state_counts(void)
{
	return (struct zsr_stream_counts){
		.objects = objects_count(&objects),
		.routes = routes_count(&routes),
		.queued = changes_count(&object_changes) + changes_count(&route_changes),
		.replaying = replay.active,
	};
}

void zsr_stream_state_start(void (*send)(struct zsr_packed message), void (*wake_up)(void))
{
	send_message = send;
	wake = wake_up;
	changes_init(&object_changes);
	changes_init(&route_changes);

	replay.active = replay.walking = true;
	send_message(zsr_encode_replay_start());
	zsr_stream_settings();
	zsr_core.replay(all_told);
}

void zsr_stream_state_stop(void)
{
	struct route *route;

	frr_each_safe (routes, &routes, route) {
		route->sent = NULL;
		route_settle(route);
	}
	routes_fini(&routes);
	while (objects_count(&objects))
		object_free(objects_first(&objects));
	zsr_core.replay(NULL);
	wake = NULL;
	memset(&replay, 0, sizeof(replay));
}
