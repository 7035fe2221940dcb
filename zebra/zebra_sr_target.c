// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: targets: which policies they follow, when they are updated, and how long they live.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_install.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_policy.h"
#include "zebra/zebra_sr_route.h"
#include "zebra/zebra_sr_target.h"
#include "zebra/zebra_sr_watch.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_TARGET, "SR Policy target");

DEFINE_HOOK(zsr_target_changed, (const struct zsr_target *target, bool gone), (target, gone));

#define RETRY_SECONDS 2
/* Deleting a group deletes its routes, so the data plane gets time to move them off it. */
#define GRACE_MSEC	500
#define BUSY_GRACE_MSEC 10000

#define darr_size(array) (darr_len(array) * sizeof(*(array)))

static int target_cmp(const struct zsr_target *first, const struct zsr_target *second)
{
	const struct zsr_target_key *a = &first->key, *b = &second->key;
	int order = numcmp(a->family, b->family);

	order = order ? order : numcmp(a->in_vrf, b->in_vrf);
	order = order ? order : sr_sid_cmp(&a->binding, &b->binding);
	order = order ? order : numcmp(darr_len(a->legs), darr_len(b->legs));
	/* Equal legs have equal numbers of colours. */
	order = order ? order : memcmp(a->legs, b->legs, darr_size(a->legs));
	return order ? order : memcmp(a->colors, b->colors, darr_size(a->colors));
}

static uint32_t target_hash(const struct zsr_target *target)
{
	const struct zsr_target_key *key = &target->key;

	return jhash(key->legs, darr_size(key->legs),
		     jhash(key->colors, darr_size(key->colors), key->family));
}

DECLARE_HASH(zsr_target_table, struct zsr_target, item, target_cmp, target_hash);
DECLARE_DLIST(zsr_target_queue, struct zsr_target, queue_item);
DECLARE_DLIST(zsr_target_idle, struct zsr_target, idle_item);

static struct zsr_target_table_head targets;
static struct zsr_target_queue_head due, retries;
/* Targets that may have something to give up, the longest idle first. */
static struct zsr_target_idle_head idle;
static struct event *t_work, *t_retry, *t_reap;

void zsr_target_key_free(struct zsr_target_key *key)
{
	darr_free(key->legs);
	darr_free(key->colors);
}

void zsr_target_key_add_color(struct zsr_target_key *key, const struct zsr_color *color)
{
	struct zsr_leg *leg = darr_last(key->legs);

	if (!leg->color_count)
		leg->first_color = darr_len(key->colors);
	if (!color->color || leg->color_count == SR_COLORS_MAX)
		return;

	for (size_t i = leg->first_color; i < darr_len(key->colors); i++)
		if (key->colors[i].color == color->color && key->colors[i].match == color->match &&
		    !ipaddr_cmp(&key->colors[i].endpoint, &color->endpoint))
			return;
	darr_push(key->colors, *color);
	leg->color_count++;
}

struct zsr_target_key zsr_target_key_of(const struct sr_policy_key *policy,
					const struct sr_sid *binding)
{
	struct zsr_target_key key = { .family = ipaddr_family(&policy->endpoint) };
	struct zsr_leg *leg = darr_appendz(key.legs);
	struct zsr_color color = { .color = policy->color };

	color.endpoint = zsr_address(key.family, &policy->endpoint.ip);
	leg->gate = color.endpoint;
	leg->weight = 1;
	zsr_target_key_add_color(&key, &color);
	if (binding) {
		key.binding = *binding;
		key.family = binding->plane == SR_PLANE_SRV6 ? AF_INET6 : AF_MPLS;
	}
	return key;
}

/* A service SID can follow only an SRv6 list, and a service label only an MPLS one. */
static bool can_carry(const struct zsr_policy *policy, const struct zsr_leg *leg)
{
	enum sr_plane plane = leg->has_service_sid ? SR_PLANE_SRV6 : SR_PLANE_MPLS;
	bool has_list = false;

	if (!leg->has_service_sid && !leg->label_count)
		return true;

	SR_EACH (hop, policy->forwarding.hops, policy->forwarding.count) {
		if (hop->stack && hop->stack->plane == plane)
			return true;
		has_list |= hop->stack != NULL;
	}
	return !has_list;
}

const struct zsr_policy *zsr_leg_policy(const struct zsr_target_key *key, const struct zsr_leg *leg,
					bool *stock)
{
	*stock = false;
	for (size_t i = 0; i < leg->color_count; i++) {
		const struct zsr_color *color = &key->colors[leg->first_color + i];
		const struct sr_color wanted = { .endpoint = color->endpoint,
						 .color = color->color,
						 .match = color->match };
		const struct sr_policy_key *found = sr_color_match(&wanted, zsr_policy_seek);
		const struct zsr_policy *policy = found ? zsr_policy_find(found) : NULL;

		if (policy && color->configured && policy->stock)
			*stock = true;
		if (policy && (*stock || can_carry(policy, leg)))
			return policy;
	}
	return NULL;
}

/* Fills in each leg's policy, and returns whether the routes are ours to steer. */
static bool choose(struct zsr_target *target, const struct zsr_policy **policies)
{
	const struct zsr_target_key *key = &target->key;
	bool steered = false, stock;

	SR_EACH (color, key->colors, darr_len(key->colors))
		zsr_watch_color(target, color);

	SR_EACH (leg, key->legs, darr_len(key->legs)) {
		*policies = zsr_leg_policy(key, leg, &stock);
		steered |= *policies++ && !stock && !leg->inactive;
	}
	return steered;
}

static void reap(struct event *event);

static void set_idle(struct zsr_target *target)
{
	if (zsr_target_idle_anywhere(target))
		zsr_target_idle_del(&idle, target);
	monotime(&target->idle_since);
	zsr_target_idle_add_tail(&idle, target);
	event_add_timer_msec(zrouter.master, reap, NULL, GRACE_MSEC, &t_reap);
}

static void enqueue(struct zsr_target *target, struct zsr_target_queue_head *queue)
{
	if (target->queue)
		zsr_target_queue_del(target->queue, target);
	target->queue = queue;
	if (queue)
		zsr_target_queue_add_tail(queue, target);
}

static void retry(struct event *event)
{
	while (zsr_target_queue_count(&retries))
		zsr_target_update_soon(zsr_target_queue_first(&retries));
}

static void retry_later(struct zsr_target *target)
{
	enqueue(target, &retries);
	event_add_timer(zrouter.master, retry, NULL, RETRY_SECONDS, &t_retry);
}

/* Routes care only whether they are steered, and which of their nexthops have a policy. */
static void adopt(struct zsr_target *target, const struct zsr_policy **policies, bool steered)
{
	bool requeue = steered != target->steered;

	for (size_t i = 0; i < darr_len(target->key.legs); i++) {
		requeue |= !policies[i] != !target->policies[i].color;
		target->policies[i] = policies[i] ? policies[i]->key : (struct sr_policy_key){};
	}
	target->steered = steered;
	hook_call(zsr_target_changed, target, false);
	if (requeue)
		zsr_routes_requeue(target);
	if (!steered && !target->written)
		set_idle(target);
}

static void set_error(struct zsr_target *target, const char *error)
{
	if (error ? target->error && strmatch(error, target->error) : !target->error)
		return;

	XFREE(MTYPE_SR_TARGET, target->error);
	if (error) {
		target->error = XSTRDUP(MTYPE_SR_TARGET, error);
		flog_warn(EC_ZEBRA_SR_POLICY_KERNEL,
			  "SR Policy: cannot steer color %u towards %pIA: %s",
			  target->key.colors->color, &target->key.colors->endpoint, error);
	}
	if (target->owner)
		zsr_policy_report(target->owner);
}

static bool install(struct zsr_target *target, const struct zsr_policy **policies)
{
	uint32_t losses = target->losses;
	enum zsr_outcome outcome = zsr_install(target, policies);

	if (outcome == ZSR_PARTLY_INSTALLED)
		retry_later(target);
	if (losses != target->losses)
		zsr_routes_requeue(target);
	return outcome != ZSR_REFUSED;
}

/* The routes follow one by one; meanwhile their group does as they will. */
static void unsteer(struct zsr_target *target)
{
	const struct zsr_policy *none[ZSR_LEGS_MAX] = {};

	if (target->written)
		install(target, none);
}

bool zsr_target_attempt(struct zsr_target *target)
{
	const struct zsr_policy *policies[ZSR_LEGS_MAX] = {};
	struct zsr_target_queue_head *queue = target->queue;
	bool steered;

	zsr_watch_begin(target);
	steered = choose(target, policies);
	enqueue(target, NULL);
	if (!steered) {
		unsteer(target);
	} else if (!install(target, policies)) {
		enqueue(target, queue);
		return false;
	}

	zsr_watch_end(target);
	adopt(target, policies, steered);
	set_error(target, NULL);
	return true;
}

void zsr_target_update(struct zsr_target *target)
{
	const struct zsr_policy *none[ZSR_LEGS_MAX] = {};

	if (zsr_target_attempt(target))
		return;

	set_error(target, zsr_error);
	unsteer(target);
	adopt(target, none, false);
	retry_later(target);
}

static void work(struct event *event)
{
	while (zsr_target_queue_count(&due)) {
		zsr_target_update(zsr_target_queue_first(&due));
		if (event_should_yield(event)) {
			event_add_event(zrouter.master, work, NULL, 0, &t_work);
			return;
		}
	}
}

void zsr_target_update_soon(struct zsr_target *target)
{
	if (target->queue != &due)
		enqueue(target, &due);
	event_add_event(zrouter.master, work, NULL, 0, &t_work);
}

bool zsr_target_try(const struct zsr_policy *policy)
{
	struct zsr_target scratch = { .key = zsr_target_key_of(&policy->key, NULL) };
	bool ok = zsr_install_try(&scratch, &policy);

	zsr_watch_clear(&scratch);
	zsr_target_key_free(&scratch.key);
	return ok;
}

struct zsr_target *zsr_target_get(struct zsr_target_key *key, bool *is_new)
{
	struct zsr_target wanted = { .key = *key };
	struct zsr_target *target = zsr_target_table_find(&targets, &wanted);

	*is_new = !target;
	if (target) {
		zsr_target_key_free(key);
	} else {
		target = XCALLOC(MTYPE_SR_TARGET,
				 sizeof(*target) + darr_len(key->legs) * sizeof(*target->policies));
		target->key = *key;
		target->policies = (struct sr_policy_key *)(target + 1);
		zsr_routes_init(&target->routes);
		zsr_target_table_add(&targets, target);
	}
	target->references++;
	return target;
}

static void destroy(struct zsr_target *target)
{
	hook_call(zsr_target_changed, target, true);
	zsr_uninstall(target);
	zsr_watch_clear(target);
	enqueue(target, NULL);
	if (zsr_target_idle_anywhere(target))
		zsr_target_idle_del(&idle, target);
	zsr_target_table_del(&targets, target);
	zsr_target_key_free(&target->key);
	XFREE(MTYPE_SR_TARGET, target->error);
	XFREE(MTYPE_SR_TARGET, target);
}

void zsr_target_unref(struct zsr_target **holder)
{
	struct zsr_target *target = *holder;

	*holder = NULL;
	if (!target || --target->references)
		return;

	/* Another policy may want a binding SID next. */
	if (target->key.binding.plane)
		destroy(target);
	else
		set_idle(target);
}

void zsr_target_unwrite(struct zsr_target **target)
{
	if (*target && !--(*target)->written)
		set_idle(*target);
	*target = NULL;
}

static void reap(struct event *event)
{
	struct zsr_target *target;

	while ((target = zsr_target_idle_first(&idle))) {
		long age = monotime_since(&target->idle_since, NULL) / 1000;
		bool wait = age < (dplane_get_in_queue_len() ? BUSY_GRACE_MSEC : GRACE_MSEC);

		if (wait || event_should_yield(event)) {
			event_add_timer_msec(zrouter.master, reap, NULL, wait ? GRACE_MSEC / 4 : 0,
					     &t_reap);
			return;
		}

		zsr_target_idle_del(&idle, target);
		if (!target->written && !target->references)
			destroy(target);
		else if (!target->written && !target->steered)
			zsr_uninstall(target);
	}
}

struct zsr_target *zsr_target_next(struct zsr_target *target)
{
	return target ? zsr_target_table_next(&targets, target) : zsr_target_table_first(&targets);
}

void zsr_targets_repair(void)
{
	struct zsr_target *target;

	frr_each (zsr_target_table, &targets, target)
		if (!zsr_install_intact(target))
			zsr_target_update_soon(target);
}

void zsr_targets_init(void)
{
	zsr_target_queue_init(&due);
	zsr_target_queue_init(&retries);
	zsr_target_idle_init(&idle);
}

void zsr_targets_finish(void)
{
	struct zsr_target *target;

	frr_each_safe (zsr_target_table, &targets, target)
		destroy(target);
	zsr_target_table_fini(&targets);
	EVENT_OFF(t_work);
	EVENT_OFF(t_retry);
	EVENT_OFF(t_reap);
}
