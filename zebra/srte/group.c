// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: steering groups: when they are resolved and applied, and how long they live.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_router.h"
#include "zebra/srte/group.h"
#include "zebra/srte/protection.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_GROUP, "SR Policy steering group");

DEFINE_HOOK(zsr_group_answered,
	    (struct zsr_policy *owner, struct sr_policy_message *proposal, const char *error),
	    (owner, proposal, error));
DEFINE_HOOK(zsr_group_updated, (struct zsr_policy *owner), (owner));
DEFINE_HOOK(zsr_group_moved, (struct zsr_group *group), (group));

#define RETRY_SECONDS 2
/* After the review of each protected policy. */
#define HURRIED_GROUPS 4
/* Deleting a group deletes its routes, so the data plane gets time to move them off it. */
#define GRACE_MSEC	500
#define BUSY_GRACE_MSEC 10000

struct zsr_update {
	struct zsr_change change;
	/* NULL once that has gone. */
	struct zsr_group *group;
	struct sr_policy_message *proposal;
	/* The inputs have changed since. */
	bool outdated;
	/* It only lets the routes go unsteered, after a refusal. */
	bool fallback;
	/* What the group is to have, if the back end accepts. */
	bool steered, labels_in_rib;
	struct sr_policy_key policies[];
};

static int group_cmp(const struct zsr_group *a, const struct zsr_group *b)
{
	return zsr_key_cmp(&a->steering.key, &b->steering.key);
}

static uint32_t group_hash(const struct zsr_group *group)
{
	const struct zsr_key *key = &group->steering.key;

	return jhash(key->nexthops, darr_size(key->nexthops),
		     jhash(key->colors, darr_size(key->colors), key->family));
}

static int id_cmp(const struct zsr_group *a, const struct zsr_group *b)
{
	return numcmp(a->steering.id, b->steering.id);
}

DECLARE_HASH(zsr_groups, struct zsr_group, item, group_cmp, group_hash);
DECLARE_RBTREE_UNIQ(zsr_group_ids, struct zsr_group, id_item, id_cmp);
DECLARE_DLIST(zsr_group_queue, struct zsr_group, queue_item);
DECLARE_DLIST(zsr_group_idle, struct zsr_group, idle_item);

static struct zsr_groups_head groups;
static struct zsr_group_ids_head ids;
static struct zsr_group_queue_head due = INIT_DLIST(due), retries = INIT_DLIST(retries);
/* Due too, but no packet waits for them. */
static struct zsr_group_queue_head unhurried = INIT_DLIST(unhurried);
/* Groups that may have something to give up, the longest idle first. */
static struct zsr_group_idle_head idle = INIT_DLIST(idle);
static struct event *t_work, *t_retry, *t_reap;

static void reap(struct event *event);
static void update_group(struct zsr_group *group, bool fallback);

static struct zsr_group *find_id(uint32_t id)
{
	return zsr_group_ids_find(&ids, &(struct zsr_group){ .steering.id = id });
}

struct zsr_group *zsr_group_after(uint32_t id)
{
	return zsr_group_ids_find_gteq(&ids, &(struct zsr_group){ .steering.id = id + 1 });
}

static void set_idle(struct zsr_group *group)
{
	if (zsr_group_idle_anywhere(group))
		zsr_group_idle_del(&idle, group);
	monotime(&group->idle_since);
	zsr_group_idle_add_tail(&idle, group);
	event_add_timer_msec(zrouter.master, reap, NULL, GRACE_MSEC, &t_reap);
}

static void enqueue(struct zsr_group *group, struct zsr_group_queue_head *queue)
{
	if (group->queue)
		zsr_group_queue_del(group->queue, group);
	group->queue = queue;
	if (queue)
		zsr_group_queue_add_tail(queue, group);
}

static void work(struct event *event)
{
	struct zsr_group *group;

	/* A change-over must not queue behind updates that it is about to outdate. */
	if (zsr_protection_is_busy()) {
		event_add_event(zrouter.master, work, NULL, 0, &t_work);
		return;
	}

	while ((group = zsr_group_queue_first(zsr_group_queue_count(&due) ? &due : &unhurried))) {
		enqueue(group, NULL);
		update_group(group, false);
		if (event_should_yield(event)) {
			event_add_event(zrouter.master, work, NULL, 0, &t_work);
			return;
		}
	}
}

int zsr_groups_hurry(void)
{
	for (int left = HURRIED_GROUPS; left && zsr_group_queue_count(&due); left--) {
		struct zsr_group *group = zsr_group_queue_first(&due);

		enqueue(group, NULL);
		update_group(group, false);
	}
	return 0;
}

void zsr_group_update_soon(struct zsr_group *group)
{
	if (group->update) {
		group->update->outdated = true;
	} else if (group->queue != &due) {
		enqueue(group, &due);
		event_add_event(zrouter.master, work, NULL, 0, &t_work);
	}
}

static bool is_own(const struct zsr_group *group)
{
	return group->owner && group->owner->group == group;
}

/* When many policies change over at once, the last one's groups that have routes go first. */
static void wake(struct zsr_dependent *dependent)
{
	struct zsr_group *group = container_of(dependent, struct zsr_group, dependent);
	bool can_wait = is_own(group) && group->owner->protection && group->references == 1 &&
			!group->update && group->queue != &due;

	zsr_group_update_soon(group);
	if (can_wait) {
		enqueue(group, &unhurried);
	} else if (group->queue == &due && zsr_protection_is_busy()) {
		zsr_group_queue_del(&due, group);
		zsr_group_queue_add_head(&due, group);
	}
}

bool zsr_group_is_busy(const struct zsr_group *group)
{
	return group->update || group->queue == &due || group->queue == &unhurried;
}

void zsr_group_lost(uint32_t id)
{
	bool of_standby = id - ZSR_FIRST_ID >= ZSR_STANDBY_OFFSET;
	struct zsr_group *group = find_id(of_standby ? id - ZSR_STANDBY_OFFSET : id);

	if (!group)
		return;
	if (of_standby) {
		zsr_standby_lost(group->standby);
		return;
	}
	zsr_label_lost(group->label);
	zsr_group_update_soon(group);
}

static void retry(struct event *event)
{
	struct zsr_group *group;

	while ((group = zsr_group_queue_first(&retries))) {
		enqueue(group, NULL);
		zsr_group_update_soon(group);
	}
}

static void retry_later(struct zsr_group *group)
{
	enqueue(group, &retries);
	event_add_timer(zrouter.master, retry, NULL, RETRY_SECONDS, &t_retry);
}

static void set_error(struct zsr_group *group, const char *error)
{
	const struct zsr_color *color = group->steering.key.colors;

	if (error ? group->error && strmatch(error, group->error) : !group->error)
		return;

	XFREE(MTYPE_SR_GROUP, group->error);
	if (error) {
		group->error = XSTRDUP(MTYPE_SR_GROUP, error);
		zsr_warn("cannot steer color %u towards %pIA: %s", color->color, &color->endpoint,
			 error);
	}
	if (group->owner)
		group->owner->result_due = true;
}

/* Routes care only whether they are steered, and which of their nexthops have a policy. */
static void adopt(struct zsr_group *group, const struct zsr_update *update)
{
	struct zsr_steering *steering = &group->steering;
	bool moved = update->steered != steering->steered || update->change.routes_lost ||
		     update->labels_in_rib || group->labels_in_rib;

	for (size_t i = 0; i < darr_len(steering->key.nexthops); i++) {
		moved |= IS_IPADDR_NONE(&update->policies[i].endpoint) !=
			 IS_IPADDR_NONE(&steering->policies[i].endpoint);
		steering->policies[i] = update->policies[i];
	}
	steering->steered = update->steered;
	group->by_class = update->steered && update->change.forwarding.by_class;
	group->labels_in_rib = update->labels_in_rib;
	group->losses += update->change.routes_lost;
	zsr_backends_call(group, steering, false);
	if (moved)
		hook_call(zsr_group_moved, group);
	if (!steering->steered && !group->written)
		set_idle(group);
}

static void proposal_free(struct sr_policy_message **proposal)
{
	if (*proposal)
		sr_policy_message_clear(*proposal);
	XFREE(MTYPE_SR_GROUP, *proposal);
}

static void conclude(struct zsr_group *group, struct zsr_update *update)
{
	const char *error = update->change.error.text[0] ? update->change.error.text : NULL;
	bool outdated = update->outdated, refused = error && !update->proposal && !update->fallback;

	if (update->proposal) {
		hook_call(zsr_group_answered, group->owner, update->proposal, error);
		/* After a refusal, it must depend on the former policy's inputs again. */
		outdated |= error != NULL;
	}
	if (refused) {
		set_error(group, error);
		/* Routes that followed the change at once have not reached the kernel. */
		group->losses++;
	}
	if (!error || update->fallback)
		adopt(group, update);
	if (!error && !update->fallback)
		set_error(group, NULL);
	if (refused || (update->change.partly && !error))
		retry_later(group);

	zsr_standby_follow(&group->standby, &group->steering, is_own(group));

	group->update = NULL;
	if (refused)
		update_group(group, true);
	if (outdated)
		zsr_group_update_soon(group);
	if (group->owner)
		hook_call(zsr_group_updated, group->owner);
}

static void applied(struct zsr_change *change)
{
	struct zsr_update *update = container_of(change, struct zsr_update, change);
	struct zsr_group *group = update->group;

	if (group && group->label && zsr_label_applied(group->label, change))
		return;
	if (group)
		conclude(group, update);
	proposal_free(&update->proposal);
	darr_free(change->forwarding.members);
	XFREE(MTYPE_SR_GROUP, update);
}

const struct sr_stack *zsr_sole_label_stack(const struct sr_policy_message *policy)
{
	const struct sr_stack *stack = policy && policy->forwarding.count == 1
					       ? policy->forwarding.hops->stack
					       : NULL;

	return stack && stack->plane == SR_PLANE_MPLS && !stack->path_segment.plane ? stack : NULL;
}

/* Returns whether the back end has anything to do. */
static bool resolve(struct zsr_group *group, struct zsr_update *update)
{
	struct zsr_reader reader = zsr_reader(&group->dependent, update->proposal);
	const struct sr_policy_message *policies[ZSR_NEXTHOPS_MAX] = {};
	const struct zsr_key *key = &group->steering.key;
	struct zsr_change *change = &update->change;
	bool needed;

	update->steered = !update->fallback && zsr_choose(key, &reader.inputs, policies);
	SR_EACH (nexthop, key->nexthops, darr_len(key->nexthops)) {
		const struct sr_policy_message *policy = policies[nexthop - key->nexthops];

		if (!policy)
			continue;
		update->policies[nexthop - key->nexthops] = policy->key;
		SR_EACH (color, key->colors + nexthop->first_color, nexthop->color_count)
			update->labels_in_rib |= color->configured && zsr_sole_label_stack(policy);
	}

	/* Routes that are no longer steered follow one by one; meanwhile their group does alike. */
	needed = (update->steered || group->written) &&
		 zsr_resolve(key, &reader.inputs, policies, &change->forwarding, &change->error);
	/* Its routes stay on the earlier zebra's group, which has what this one lacks. */
	if (needed && reader.premature && !group->applied)
		needed = update->steered = false;
	if (!update->fallback)
		zsr_reader_done(&group->dependent);
	return needed;
}

static void update_group(struct zsr_group *group, bool fallback)
{
	size_t count = darr_len(group->steering.key.nexthops);
	struct zsr_update *update = XCALLOC(MTYPE_SR_GROUP,
					    sizeof(*update) + count * sizeof(*update->policies));

	update->change.id = group->steering.id;
	update->change.done = applied;
	update->group = group;
	update->fallback = fallback;
	if (!fallback) {
		update->proposal = group->proposal;
		group->proposal = NULL;
	}
	group->update = update;

	if (!resolve(group, update)) {
		applied(&update->change);
		return;
	}
	group->applied = true;
	if (group->steering.key.family == AF_MPLS)
		zsr_label_apply(&group->label, &update->change);
	else
		zsr_backends_call(apply, &update->change);
}

void zsr_group_start(struct zsr_group *group)
{
	update_group(group, false);
	if (group->update && !group->update->fallback)
		adopt(group, group->update);
}

void zsr_group_propose(struct zsr_group *group, const struct sr_policy_message *message)
{
	proposal_free(&group->proposal);
	if (message) {
		group->proposal = XMALLOC(MTYPE_SR_GROUP, sizeof(*message));
		*group->proposal = *message;
	} else if (group->update) {
		proposal_free(&group->update->proposal);
	}
	zsr_group_update_soon(group);
}

static bool is_taken(uint32_t id)
{
	return find_id(id) || zsr_id_is_inherited(id) ||
	       zsr_id_is_inherited(id + ZSR_STANDBY_OFFSET);
}

/* An id is not used again soon, as a listener of the stream may still know it. */
static uint32_t new_id(void)
{
	static uint32_t last;

	do
		last = last % (ZSR_STANDBY_OFFSET - 1) + 1;
	while (is_taken(ZSR_FIRST_ID + last));
	return ZSR_FIRST_ID + last;
}

struct zsr_group *zsr_group_get(struct zsr_key *key, bool *is_new)
{
	struct zsr_group *group = zsr_groups_find(&groups,
						  &(struct zsr_group){ .steering.key = *key });
	size_t size = darr_len(key->nexthops) * sizeof(struct sr_policy_key);

	*is_new = !group;
	if (group) {
		zsr_key_free(key);
	} else {
		group = XCALLOC(MTYPE_SR_GROUP, sizeof(*group) + size);
		group->steering = (struct zsr_steering){ new_id(), *key, false,
							 (void *)(group + 1) };
		group->routes = (struct zsr_routes_head)INIT_DLIST(group->routes);
		group->dependent.wake = wake;
		zsr_groups_add(&groups, group);
		zsr_group_ids_add(&ids, group);
	}
	group->references++;
	return group;
}

static void unapply(struct zsr_group *group)
{
	if (group->label)
		zsr_label_free(&group->label);
	else if (group->applied)
		zsr_backends_call(remove, group->steering.id, 0);
	group->applied = false;
}

static void destroy(struct zsr_group *group)
{
	zsr_backends_call(group, &group->steering, true);
	unapply(group);
	zsr_standby_free(&group->standby);
	if (group->update)
		group->update->group = NULL;
	proposal_free(&group->proposal);
	zsr_reader_close(&group->dependent);
	enqueue(group, NULL);
	if (zsr_group_idle_anywhere(group))
		zsr_group_idle_del(&idle, group);
	zsr_groups_del(&groups, group);
	zsr_group_ids_del(&ids, group);
	zsr_key_free(&group->steering.key);
	XFREE(MTYPE_SR_GROUP, group->error);
	XFREE(MTYPE_SR_GROUP, group);
}

void zsr_group_unref(struct zsr_group **holder)
{
	struct zsr_group *group = *holder;

	*holder = NULL;
	if (!group || --group->references)
		return;

	/* Another policy may want a binding SID next. */
	if (group->steering.key.binding.plane)
		destroy(group);
	else
		set_idle(group);
}

void zsr_group_unwrite(struct zsr_group **group)
{
	if (*group && !--(*group)->written)
		set_idle(*group);
	*group = NULL;
}

static void reap(struct event *event)
{
	struct zsr_group *group;

	while ((group = zsr_group_idle_first(&idle))) {
		long age = monotime_since(&group->idle_since, NULL) / 1000;
		bool wait = age < (dplane_get_in_queue_len() ? BUSY_GRACE_MSEC : GRACE_MSEC);

		if (wait || event_should_yield(event)) {
			event_add_timer_msec(zrouter.master, reap, NULL, wait ? GRACE_MSEC / 4 : 0,
					     &t_reap);
			return;
		}

		zsr_group_idle_del(&idle, group);
		if (!group->written && !group->references)
			destroy(group);
		else if (!group->written && !group->steering.steered && !group->update)
			unapply(group);
	}
}

void zsr_groups_finish(void)
{
	while (zsr_group_ids_count(&ids))
		destroy(zsr_group_ids_first(&ids));
	zsr_groups_fini(&groups);
	event_cancel(&t_work);
	event_cancel(&t_retry);
	event_cancel(&t_reap);
}
