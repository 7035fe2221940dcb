// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the tree of paths and children from which zebra changes over to a backup.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * With nothing failed, a tree comes to the forwarding that path_select.c has flattened. Only the
 * lists of policies with standby protection are watched. Any other child is one node, and so is
 * each child of a backup: that may be an ancestor of the policy.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/policy/path_protect.h"
#include "pathd/policy/path_select.h"

static bool is_protected(const struct path_candidate *candidate)
{
	return path_policy_options(candidate->policy)->standby_protection;
}

/* The child as that path uses it, or NULL if a list of it cannot lead the rest. */
static struct sr_protection *inherit(const struct sr_protection *node,
				     const struct path_candidate *parent,
				     const struct path_policy *child, const struct sr_stack *rest)
{
	struct sr_protection *copy;

	SR_EACH (hop, node->forwarding.hops, node->forwarding.count)
		if (rest && path_splice_fault(hop, rest))
			return NULL;

	copy = sr_protection_new(node->type);
	copy->first_sid = node->first_sid;
	copy->probe = node->probe;
	copy->revert_delay_ms = node->revert_delay_ms;
	copy->minimum = node->minimum;
	SR_EACH (hop, node->forwarding.hops, node->forwarding.count) {
		struct sr_hop own = path_child_hop(parent, child, rest, hop);

		sr_protection_add_hop(copy, own);
		sr_stack_unref(&own.stack);
	}
	SR_EACH (branch, node->branches, darr_len(node->branches)) {
		struct sr_protection_branch own = *branch;

		own.node = inherit(branch->node, parent, child, rest);
		if (!own.node) {
			sr_protection_unref(&copy);
			break;
		}
		sr_protection_add_branch(copy, own);
	}
	return copy;
}

static struct sr_protection *of_child(const struct path_candidate *parent,
				      const struct path_policy *child, const struct sr_stack *rest)
{
	const struct sr_protection *tree = child->state.protection;
	struct sr_protection *node = NULL;

	if (tree && parent == parent->policy->state.active)
		node = inherit(tree, parent, child, rest);
	if (node)
		return node;
	return inherit(&(struct sr_protection){ .forwarding = child->state.forwarding }, parent,
		       child, rest);
}

static void add(struct sr_protection *path, struct sr_protection *node, uint8_t classes,
		uint32_t weight)
{
	sr_protection_add_branch(path, (struct sr_protection_branch){ node, classes, weight });
}

static struct sr_protection *of_hop(enum sr_action action, struct sr_stack *stack)
{
	struct sr_protection *node = sr_protection_new(stack ? SR_PROTECTION_HOPS
							     : SR_PROTECTION_FALLBACK);

	sr_protection_add_hop(node,
			      (struct sr_hop){ stack, SR_SHARE_WHOLE, SR_ALL_CLASSES, action });
	return node;
}

/* No route leads to a binding SID. Its own policy protects it. */
static enum sr_first_sid first_sid_of(const struct path_candidate *candidate, size_t list)
{
	SR_EACH (edge, candidate->edges, candidate->edge_count)
		if (edge->index == list && edge->kind == PATH_EDGE_BINDING_SID)
			return SR_FIRST_SID_IGNORED;
	return path_settings.resolve_via_default ? SR_FIRST_SID_MAY_USE_DEFAULT
						 : SR_FIRST_SID_MUST_RESOLVE;
}

static struct sr_protection *of_list(const struct path_candidate *candidate, size_t index)
{
	const struct path_policy *child = path_spliced_child(candidate, index);
	const struct path_list *list = &candidate->lists[index];
	struct sr_protection *node;

	if (child) {
		node = sr_protection_new(SR_PROTECTION_PATH);
		add(node, of_child(candidate, child, list->stack), SR_ALL_CLASSES, 1);
	} else {
		node = of_hop(SR_ACTION_LIST, list->stack);
	}
	if (is_protected(candidate)) {
		node->first_sid = first_sid_of(candidate, index);
		node->probe = list->probe;
		node->revert_delay_ms = path_policy_options(candidate->policy)->revert_delay_ms;
	}
	return node;
}

static void add_classes(struct sr_protection *node, const struct path_candidate *candidate)
{
	uint8_t classes[SR_ACTION_DROP + 1] = {};

	for (unsigned int fc = 0; fc < SR_CLASSES && sr_protection_fits(node); fc++) {
		enum sr_action action = path_class_action(candidate, fc);
		int index = path_class_constituent(candidate->path, fc);

		classes[action] |= 1U << fc;
		if (action == SR_ACTION_LIST)
			add(node, of_child(candidate, candidate->edges[index].child, NULL),
			    1U << fc, 1);
	}
	for (int action = SR_ACTION_IGP; action <= SR_ACTION_DROP; action++)
		if (classes[action])
			add(node, of_hop(action, NULL), classes[action], 1);
}

static struct sr_protection *of_path(const struct path_candidate *candidate)
{
	struct sr_protection *node = sr_protection_new(SR_PROTECTION_PATH);
	const struct sr_path *path = candidate->path;

	if (path->type == SR_PATH_PER_FLOW) {
		add_classes(node, candidate);
	} else if (path->type == SR_PATH_COMPOSITE) {
		SR_EACH (edge, candidate->edges, candidate->edge_count)
			if (!edge->reason && sr_protection_fits(node))
				add(node, of_child(candidate, edge->child, NULL), SR_ALL_CLASSES,
				    path->constituents[edge->index].weight);
	} else {
		node->minimum = path_minimum_lists(candidate);
		for (size_t i = 0; i < path->list_count && sr_protection_fits(node); i++)
			if (!candidate->lists[i].reason)
				add(node, of_list(candidate, i), SR_ALL_CLASSES,
				    path->lists[i].weight);
	}
	return node;
}

static bool has_protected_child(const struct path_candidate *active)
{
	SR_EACH (edge, active->edges, active->edge_count)
		if (edge->child && edge->child->state.protection)
			return true;
	return false;
}

static struct sr_protection *of_policy(const struct path_state *state)
{
	struct sr_protection *choice;

	if (!state->active || !(is_protected(state->active) || has_protected_child(state->active)))
		return NULL;
	if (!state->backup)
		return of_path(state->active);

	choice = sr_protection_new(SR_PROTECTION_CHOICE);
	add(choice, of_path(state->active), SR_ALL_CLASSES, 1);
	add(choice, of_path(state->backup), SR_ALL_CLASSES, 1);
	return choice;
}

struct sr_protection *path_protection(const struct path_policy *policy)
{
	struct sr_protection *tree = policy->state.protection;

	return tree && tree->has_backup ? tree : NULL;
}

const char *path_protection_status(const struct path_policy *policy)
{
	if (policy->state.too_large_to_protect)
		return "too-large";
	if (!path_protection(policy))
		return NULL;
	return policy->state.repaired ? "in-use" : "ready";
}

void path_protect(struct path_policy *policy)
{
	struct path_state *state = &policy->state;
	const struct sr_protection *sent = path_protection(policy);
	struct sr_protection *former = state->protection;

	state->protection = of_policy(state);
	state->too_large_to_protect = false;
	if (state->protection && !sr_protection_fits(state->protection)) {
		state->too_large_to_protect = true;
		sr_protection_unref(&state->protection);
	}
	state->protection_changed = !sr_protection_same(sent, path_protection(policy));
	sr_protection_unref(&former);
}
