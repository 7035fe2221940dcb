// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy selection: validity, the active path, and its forwarding.
 */

#include <zebra.h>

#include "pathd/path_select.h"

/* RFC 9256 2.9 */
enum sr_reason path_choice_loss(const struct path_choice *a, const struct path_choice *b,
				const struct path_choice *incumbent)
{
	int order;

	if (a->path->preference != b->path->preference)
		return a->path->preference < b->path->preference ? SR_REASON_LOWER_PREFERENCE
								 : SR_REASON_NONE;

	/* 1. The higher protocol origin. */
	if (a->origin != b->origin)
		return a->origin < b->origin ? SR_REASON_LOWER_ORIGIN : SR_REASON_NONE;

	/* 2. If so configured, the installed path. */
	if (a == incumbent || b == incumbent)
		return a == incumbent ? SR_REASON_NONE : SR_REASON_NOT_INCUMBENT;

	/* 3. The lower originator. */
	order = sr_originator_cmp(&a->originator, &b->originator);
	if (order)
		return order > 0 ? SR_REASON_HIGHER_ORIGINATOR : SR_REASON_NONE;

	/* 4. The higher discriminator. */
	return a->discriminator < b->discriminator ? SR_REASON_LOWER_DISCRIMINATOR : SR_REASON_NONE;
}

static const struct path_choice *incumbent_of(const struct path_node *node,
					      const struct path_rules *rules)
{
	return rules->prefer_installed ? node->active : NULL;
}

/*
 * The kernel expands an SRv6 binding SID that has more SIDs after it. In every
 * other case the list takes on the bound policy's own hops.
 */
static bool splices(const struct sr_stack *stack)
{
	return stack->plane == SR_PLANE_MPLS || stack->count == 1;
}

static enum sr_reason judge_binding(const struct path_edge *edge, const struct sr_stack *stack,
				    const struct path_rules *rules)
{
	const struct path_node *child = edge->child;
	struct sr_sid first = sr_stack_sid(stack, 0);

	if (!child || child->reason || !rules->binds(child, &first))
		return SR_REASON_FIRST_SID_UNRESOLVED;
	if (!splices(stack) || stack->count == 1)
		return SR_REASON_NONE;

	SR_EACH (hop, child->forwarding.hops, child->forwarding.count) {
		if (hop->action == SR_ACTION_DROP)
			continue;
		if (hop->action == SR_ACTION_IGP)
			return SR_REASON_FIRST_SID_UNRESOLVED;
		if (hop->stack->plane != stack->plane)
			return SR_REASON_MIXED_PLANES;
		if (hop->stack->count + stack->count - 1 > SR_STACK_MAX)
			return SR_REASON_LIST_TOO_LONG;
	}
	return SR_REASON_NONE;
}

/* RFC 9256 5.1 */
static enum sr_reason judge_lists(struct path_choice *choice, const struct path_rules *rules)
{
	size_t count = choice->path->list_count, valid = 0;

	SR_EACH (leg, choice->legs, count)
		leg->reason = leg->fault;
	SR_EACH (edge, choice->edges, choice->edge_count) {
		struct path_leg *leg = &choice->legs[edge->index];

		if (!leg->reason && edge->cycle)
			leg->reason = SR_REASON_FIRST_SID_LOOP;
		else if (!leg->reason && edge->kind == PATH_EDGE_BINDING_SID)
			leg->reason = judge_binding(edge, leg->stack, rules);
	}
	SR_EACH (leg, choice->legs, count)
		valid += !leg->reason;

	if (!count && choice->path->type == SR_PATH_DYNAMIC)
		return SR_REASON_NOT_COMPUTED;
	if (!valid)
		return SR_REASON_NO_VALID_LIST;
	if (valid < choice->node->minimum_lists)
		return SR_REASON_TOO_FEW_LISTS;
	return valid > SR_HOPS_MAX ? SR_REASON_TOO_WIDE : SR_REASON_NONE;
}

/* The composite draft's 4.2, 6.2 and 7. */
static enum sr_reason judge_constituent(const struct path_edge *edge,
					const struct path_rules *rules)
{
	const struct sr_constituent *constituent = &edge->choice->path->constituents[edge->index];

	if (!constituent->has_class && !constituent->weight)
		return SR_REASON_ZERO_WEIGHT;
	if (!edge->child)
		return SR_REASON_CHILD_MISSING;
	if (edge->cycle)
		return SR_REASON_CYCLE;
	if (edge->child->reason)
		return SR_REASON_CHILD_INVALID;
	return edge->child->depth >= rules->max_depth ? SR_REASON_TOO_DEEP : SR_REASON_NONE;
}

static enum sr_reason judge_constituents(struct path_choice *choice, const struct path_rules *rules)
{
	enum sr_reason reason = SR_REASON_NO_VALID_CONSTITUENT;

	SR_EACH (edge, choice->edges, choice->edge_count) {
		edge->reason = judge_constituent(edge, rules);
		if (!edge->reason)
			reason = SR_REASON_NONE;
	}
	return reason;
}

static void judge(struct path_choice *choice, const struct path_rules *rules)
{
	enum sr_reason contents = sr_path_is_composite(choice->path)
					  ? judge_constituents(choice, rules)
					  : judge_lists(choice, rules);

	if (choice->node->shutdown)
		choice->reason = SR_REASON_SHUTDOWN;
	else
		choice->reason = choice->fault ? choice->fault : contents;
	choice->loss = SR_REASON_NONE;
}

/* One part of a path's traffic: those classes, and weight out of total. */
struct portion {
	uint8_t classes;
	uint32_t weight;
	uint64_t total;
};

static void add_hop(struct sr_forwarding *out, struct sr_hop hop, struct portion portion)
{
	hop.classes &= portion.classes;
	hop.share = sr_share_scale(hop.share, portion.weight, portion.total);
	/* Past this count some class is too wide already, and more would only cost time. */
	if (hop.classes && out->count <= SR_CLASSES * SR_HOPS_MAX)
		sr_forwarding_add(out, hop);
}

static struct sr_hop whole(enum sr_action action, struct sr_stack *stack)
{
	return (struct sr_hop){ stack, SR_SHARE_WHOLE, SR_ALL_CLASSES, action };
}

/* The bound policy's list, in place of the first SID of this one. */
static struct sr_stack *splice(const struct sr_stack *bound, const struct sr_stack *stack)
{
	struct sr_stack *joined = sr_stack_new(stack->plane, bound->count + stack->count - 1);

	memcpy(joined->sids, bound->sids, bound->count * sizeof(bound->sids[0]));
	memcpy(joined->sids + bound->count, stack->sids + 1,
	       (stack->count - 1) * sizeof(stack->sids[0]));
	joined->enlp = stack->enlp;
	joined->path_segment = stack->path_segment;
	return joined;
}

/* rest, unless NULL, is a list that starts with the child's binding SID. */
static void add_child(struct sr_forwarding *out, const struct path_node *child,
		      const struct sr_stack *rest, struct portion portion)
{
	SR_EACH (hop, child->forwarding.hops, child->forwarding.count) {
		struct sr_hop copy = *hop;
		bool joined = hop->stack && rest && rest->count > 1;

		if (joined)
			copy.stack = splice(hop->stack, rest);
		add_hop(out, copy, portion);
		if (joined)
			sr_stack_unref(&copy.stack);
	}
}

static const struct path_node *spliced_child(const struct path_choice *choice, size_t list)
{
	SR_EACH (edge, choice->edges, choice->edge_count)
		if (edge->index == list && edge->kind == PATH_EDGE_BINDING_SID &&
		    splices(choice->legs[list].stack))
			return edge->child;
	return NULL;
}

static void forward_lists(struct sr_forwarding *out, const struct path_choice *choice)
{
	const struct sr_path *path = choice->path;
	struct portion portion = { .classes = SR_ALL_CLASSES };

	for (size_t i = 0; i < path->list_count; i++)
		if (!choice->legs[i].reason)
			portion.total += path->lists[i].weight;

	for (size_t i = 0; i < path->list_count; i++) {
		const struct path_leg *leg = &choice->legs[i];
		const struct path_node *child;

		if (leg->reason)
			continue;
		portion.weight = path->lists[i].weight;
		child = spliced_child(choice, i);
		if (child)
			add_child(out, child, leg->stack, portion);
		else
			add_hop(out, whole(SR_ACTION_LIST, leg->stack), portion);
	}
}

static void forward_weighted(struct sr_forwarding *out, const struct path_choice *choice)
{
	const struct sr_constituent *constituents = choice->path->constituents;
	struct portion portion = { .classes = SR_ALL_CLASSES };

	SR_EACH (edge, choice->edges, choice->edge_count)
		if (!edge->reason)
			portion.total += constituents[edge->index].weight;

	SR_EACH (edge, choice->edges, choice->edge_count) {
		portion.weight = constituents[edge->index].weight;
		if (!edge->reason)
			add_child(out, edge->child, NULL, portion);
	}
}

int path_class_constituent(const struct sr_path *path, unsigned int forwarding_class)
{
	for (int i = 0; i < path->constituent_count; i++)
		if (path->constituents[i].forwarding_class == forwarding_class)
			return i;
	return -1;
}

enum sr_action path_class_action(const struct path_choice *choice, unsigned int forwarding_class)
{
	const struct sr_path *path = choice->path;
	int index = path_class_constituent(path, forwarding_class);

	if (index < 0)
		return path->default_drop ? SR_ACTION_DROP : SR_ACTION_IGP;
	if (!choice->edges[index].reason)
		return SR_ACTION_LIST;
	return path->constituents[index].drop_upon_invalid ? SR_ACTION_DROP : SR_ACTION_IGP;
}

/* A per-flow child gives the same class again. */
static void forward_per_flow(struct sr_forwarding *out, const struct path_choice *choice)
{
	uint8_t classes[SR_ACTION_DROP + 1] = {};

	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		enum sr_action action = path_class_action(choice, fc);

		classes[action] |= 1U << fc;
		if (action == SR_ACTION_LIST)
			add_child(out,
				  choice->edges[path_class_constituent(choice->path, fc)].child,
				  NULL, (struct portion){ 1U << fc, 1, 1 });
	}
	add_hop(out, whole(SR_ACTION_IGP, NULL), (struct portion){ classes[SR_ACTION_IGP], 1, 1 });
	add_hop(out, whole(SR_ACTION_DROP, NULL),
		(struct portion){ classes[SR_ACTION_DROP], 1, 1 });
}

static bool is_refused(struct path_node *node, const struct sr_forwarding *forwarding,
		       const struct path_choice *choice)
{
	for (struct path_refusal *refusal = node->refusals; refusal; refusal = refusal->next) {
		if (sr_forwarding_same(&refusal->forwarding, forwarding)) {
			refusal->in_use = true;
			if (!refusal->choice)
				refusal->choice = choice;
			return true;
		}
	}
	return false;
}

/* Some faults show only once the path is flattened. */
static enum sr_reason forward(struct sr_forwarding *out, struct path_choice *choice)
{
	enum sr_reason reason = SR_REASON_NONE;

	if (choice->path->type == SR_PATH_PER_FLOW)
		forward_per_flow(out, choice);
	else if (choice->path->type == SR_PATH_COMPOSITE)
		forward_weighted(out, choice);
	else
		forward_lists(out, choice);

	if (out->count > SR_HOPS_MAX && sr_forwarding_width(out) > SR_HOPS_MAX)
		reason = SR_REASON_TOO_WIDE;
	else if (is_refused(choice->node, out, choice))
		reason = SR_REASON_REFUSED;
	if (reason)
		sr_forwarding_clear(out);
	return reason;
}

static struct path_choice *best_valid(struct path_node *node, const struct path_choice *incumbent)
{
	struct path_choice *choice, *best = NULL;

	frr_each (path_choices, &node->choices, choice)
		if (!choice->reason && (!best || path_choice_loss(best, choice, incumbent)))
			best = choice;
	return best;
}

static uint8_t depth_of(const struct path_choice *choice)
{
	uint8_t depth = 0;

	SR_EACH (edge, choice->edges, choice->edge_count)
		if (edge->kind == PATH_EDGE_CONSTITUENT && !edge->reason)
			depth = MAX(depth, edge->child->depth + 1);
	return depth;
}

/* RFC 9256 8.2 */
static bool drops_upon_invalid(const struct path_node *node)
{
	const struct path_choice *choice;

	if (node->shutdown)
		return false;
	frr_each (path_choices_const, &node->choices, choice)
		if (choice->fault != SR_REASON_SHUTDOWN && sr_path_drops_upon_invalid(choice->path))
			return true;
	return node->drop_upon_invalid;
}

bool path_select(struct path_node *node, const struct path_rules *rules)
{
	const struct path_choice *incumbent = incumbent_of(node, rules);
	struct sr_forwarding forwarding = {};
	struct path_choice *choice, *best;
	bool changed;

	for (struct path_refusal *refusal = node->refusals; refusal; refusal = refusal->next) {
		refusal->in_use = false;
		refusal->choice = NULL;
	}
	frr_each (path_choices, &node->choices, choice)
		judge(choice, rules);

	do {
		best = best_valid(node, incumbent);
		if (best)
			best->reason = forward(&forwarding, best);
	} while (best && best->reason);

	node->active = best;
	node->depth = best ? depth_of(best) : 0;
	if (best) {
		node->reason = SR_REASON_NONE;
		frr_each (path_choices, &node->choices, choice)
			if (!choice->reason && choice != best)
				choice->loss = path_choice_loss(choice, best, incumbent);
	} else {
		node->reason = node->shutdown ? SR_REASON_SHUTDOWN : SR_REASON_NO_VALID_PATH;
		if (drops_upon_invalid(node))
			sr_forwarding_add(&forwarding, whole(SR_ACTION_DROP, NULL));
		if (is_refused(node, &forwarding, NULL))
			sr_forwarding_clear(&forwarding);
	}

	changed = !sr_forwarding_same(&node->forwarding, &forwarding);
	sr_forwarding_clear(&node->forwarding);
	node->forwarding = forwarding;
	return changed;
}

static bool valid_by_itself(const struct path_choice *choice)
{
	size_t valid = 0;

	if (choice->fault || choice->edge_count || choice->node->refusals)
		return false;
	SR_EACH (leg, choice->legs, choice->path->list_count)
		valid += !leg->fault;
	return valid && valid >= choice->node->minimum_lists && valid <= SR_HOPS_MAX;
}

const struct path_choice *path_select_fallback(const struct path_node *node,
					       const struct path_rules *rules)
{
	const struct path_choice *choice, *best = NULL;

	frr_each (path_choices_const, &node->choices, choice)
		if (valid_by_itself(choice) &&
		    (!best || path_choice_loss(best, choice, incumbent_of(node, rules))))
			best = choice;
	return best;
}

const struct path_choice *path_select_standby(const struct path_node *node)
{
	const struct path_choice *choice, *best = NULL;

	frr_each (path_choices_const, &node->choices, choice)
		if (choice->loss && (!best || path_choice_loss(best, choice, NULL)))
			best = choice;
	return best;
}
