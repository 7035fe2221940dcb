// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: changes a policy over to its backup, and back, without pathd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A protected policy depends on the first SIDs, their links and the probes in its tree. When one
 * changes, the tree gives its forwarding anew, and the groups follow that as they follow pathd.
 */

#include <zebra.h>

#include "lib/sr_policy_protection.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/inputs.h"
#include "zebra/srte/protection.h"
#include "zebra/srte/restart.h"
#include "zebra/srte/verdict.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_PROTECTED, "SR Policy protected policy");

DEFINE_HOOK(zsr_protection_moved, (struct zsr_policy *policy, const struct sr_forwarding *former),
	    (policy, former));
DEFINE_HOOK(zsr_protection_reviewed, (), ());

PREDECL_DLIST(queue);

struct zsr_protection {
	struct queue_item item;
	struct zsr_policy *policy;
	struct zsr_dependent dependent;
	/* The tree whose probes it holds, and what that gives with every backup in use. */
	struct sr_protection *tree;
	struct sr_policy_message standby;
	bool refused;
	/* Its active path has been whole, so a failure is no lateness after a restart. */
	bool armed;
};

DECLARE_DLIST(queue, struct zsr_protection, item);

static struct queue_head due = INIT_DLIST(due);
static struct event *t_work;
static size_t count;

static bool failed(const struct sr_protection *node, void *dependent)
{
	bool down = node->probe && zsr_verdict_is_down(node->probe, dependent);
	struct sr_sid first;

	if (!node->first_sid)
		return down;

	first = sr_stack_sid(node->forwarding.hops->stack, 0);
	return !zsr_first_sid_resolves(dependent, &first,
				       node->first_sid == SR_FIRST_SID_MAY_USE_DEFAULT) ||
	       down;
}

static bool never(const struct sr_protection *node, void *unused)
{
	return false;
}

/* It reads all that the tree depends on. */
static bool is_armed(struct zsr_protection *protection)
{
	struct sr_forwarding unused;

	if (protection->armed || !zsr_restart_awaits(ZSR_AWAITED_LABELS, &protection->dependent))
		return true;

	protection->armed = !sr_protection_repair(protection->tree, failed, &protection->dependent,
						  &unused);
	sr_forwarding_clear(&unused);
	return protection->armed;
}

static void review(struct zsr_protection *protection)
{
	struct zsr_policy *policy = protection->policy;
	struct sr_forwarding former = policy->accepted.forwarding;
	bool was_repaired = policy->repaired, moved;

	policy->repaired =
		sr_protection_repair(protection->tree,
				     protection->refused || !is_armed(protection) ? never : failed,
				     &protection->dependent, &policy->accepted.forwarding);
	zsr_reader_done(&protection->dependent);
	moved = !sr_forwarding_same(&former, &policy->accepted.forwarding);
	if (moved)
		zsr_wake_policy(policy);
	if (moved || was_repaired != policy->repaired)
		hook_call(zsr_protection_moved, policy, &former);
	sr_forwarding_clear(&former);
}

static void work(struct event *event)
{
	while (queue_count(&due)) {
		review(queue_pop(&due));
		hook_call(zsr_protection_reviewed);
		if (event_should_yield(event)) {
			event_add_event(zrouter.master, work, NULL, 0, &t_work);
			return;
		}
	}
}

static void wake(struct zsr_dependent *dependent)
{
	struct zsr_protection *protection = container_of(dependent, struct zsr_protection,
							 dependent);

	if (!queue_anywhere(protection))
		queue_add_tail(&due, protection);
	event_add_event(zrouter.master, work, NULL, 0, &t_work);
}

void zebra_sr_link_changed(const struct interface *ifp)
{
	zsr_wake((struct zsr_topic){ ZSR_TOPIC_LINK, ifp->ifindex });
}

void zsr_protection_amend(struct sr_policy_message *proposal)
{
	const struct zsr_policy *policy = zsr_policy_find(&proposal->key);
	struct zsr_dependent nobody = {};
	struct sr_forwarding amended;

	/* Only a backup that the kernel has taken already: pathd would get a refusal wrong. */
	if (!proposal->protection || !policy || !policy->repaired)
		return;

	sr_protection_repair(proposal->protection, failed, &nobody, &amended);
	zsr_reader_close(&nobody);
	if (sr_forwarding_same(&amended, &policy->accepted.forwarding)) {
		sr_forwarding_clear(&proposal->forwarding);
		proposal->forwarding = amended;
	} else {
		sr_forwarding_clear(&amended);
	}
}

static void hold_probes(const struct sr_protection *node, bool hold)
{
	if (!node)
		return;

	if (node->probe && hold)
		zsr_verdict_hold(node->probe, node->revert_delay_ms);
	else if (node->probe)
		zsr_verdict_release(node->probe);
	SR_EACH (branch, node->branches, darr_len(node->branches))
		hold_probes(branch->node, hold);
}

/* A probe of both trees keeps its verdict. */
static void set_tree(struct zsr_protection *protection, struct sr_protection *tree)
{
	hold_probes(tree, true);
	hold_probes(protection->tree, false);
	sr_protection_ref(tree);
	sr_protection_unref(&protection->tree);
	protection->tree = tree;
	sr_forwarding_clear(&protection->standby.forwarding);
}

void zsr_protection_end(struct zsr_policy *policy)
{
	struct zsr_protection *protection = policy->protection;

	policy->repaired = false;
	if (!protection)
		return;

	set_tree(protection, NULL);
	zsr_reader_close(&protection->dependent);
	if (queue_anywhere(protection))
		queue_del(&due, protection);
	XFREE(MTYPE_SR_PROTECTED, policy->protection);
	if (!--count)
		event_cancel(&t_work);
}

void zsr_protection_follow(struct zsr_policy *policy)
{
	struct zsr_protection *protection = policy->protection;

	if (!policy->accepted.protection) {
		zsr_protection_end(policy);
		return;
	}

	if (!protection) {
		protection = policy->protection = XCALLOC(MTYPE_SR_PROTECTED, sizeof(*protection));
		protection->policy = policy;
		protection->dependent.wake = wake;
		count++;
	}
	set_tree(protection, policy->accepted.protection);
	protection->standby = policy->accepted;
	protection->standby.protection = NULL;
	sr_protection_standby(protection->tree, &protection->standby.forwarding);
	protection->refused = policy->repaired = false;
	wake(&protection->dependent);
}

void zsr_protection_refused(const struct sr_policy_key *key, bool refused)
{
	const struct zsr_policy *policy = zsr_policy_find(key);

	if (!policy || !policy->protection || policy->protection->refused == refused)
		return;

	policy->protection->refused = refused;
	wake(&policy->protection->dependent);
}

const struct sr_policy_message *zsr_protection_standby(const struct zsr_policy *policy)
{
	return policy && policy->protection ? &policy->protection->standby : NULL;
}

bool zsr_protection_is_busy(void)
{
	return queue_count(&due);
}

size_t zsr_protection_count(void)
{
	return count;
}
