// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what a policy's forwarding comes to when some of its segment lists fail.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_protection.h"

DEFINE_MTYPE_STATIC(LIB, SR_PROTECTION, "SR Policy protection");

struct sr_protection *sr_protection_new(enum sr_protection_type type)
{
	struct sr_protection *node = XCALLOC(MTYPE_SR_PROTECTION, sizeof(*node));

	node->references = 1;
	node->type = type;
	node->has_backup = type == SR_PROTECTION_CHOICE;
	return node;
}

struct sr_protection *sr_protection_ref(struct sr_protection *node)
{
	if (node)
		node->references++;
	return node;
}

void sr_protection_unref(struct sr_protection **holder)
{
	struct sr_protection *node = *holder;

	*holder = NULL;
	if (!node || --node->references)
		return;

	SR_EACH (branch, node->branches, darr_len(node->branches))
		sr_protection_unref(&branch->node);
	darr_free(node->branches);
	sr_forwarding_clear(&node->forwarding);
	XFREE(MTYPE_SR_PROTECTION, node);
}

bool sr_protection_same(const struct sr_protection *a, const struct sr_protection *b)
{
	if (a == b || !a || !b)
		return a == b;
	if (a->type != b->type || a->first_sid != b->first_sid || a->probe != b->probe ||
	    a->revert_delay_ms != b->revert_delay_ms || a->minimum != b->minimum ||
	    darr_len(a->branches) != darr_len(b->branches))
		return false;

	SR_EACH (one, a->branches, darr_len(a->branches)) {
		const struct sr_protection_branch *other = &b->branches[one - a->branches];

		if (one->classes != other->classes || one->weight != other->weight ||
		    !sr_protection_same(one->node, other->node))
			return false;
	}
	return sr_forwarding_same(&a->forwarding, &b->forwarding);
}

void sr_protection_add_hop(struct sr_protection *node, struct sr_hop hop)
{
	sr_forwarding_add(&node->forwarding, hop);
	node->hop_count = node->forwarding.count;
}

void sr_protection_add_branch(struct sr_protection *node, struct sr_protection_branch branch)
{
	darr_push(node->branches, branch);
	node->has_backup |= branch.node->has_backup;
	node->height = MAX(node->height, branch.node->height + 1);
	node->hop_count += branch.node->hop_count;
}

bool sr_protection_fits(const struct sr_protection *node)
{
	return node->hop_count <= SR_PROTECTION_HOPS_MAX &&
	       node->height <= SR_PROTECTION_HEIGHT_MAX;
}

struct walk {
	bool (*failed)(const struct sr_protection *node, void *arg);
	void *arg;
	bool prefer_backup;
};

/* What a node comes to. */
struct outcome {
	struct sr_forwarding forwarding;
	bool failed, repaired;
};

static struct outcome evaluate(const struct sr_protection *node, const struct walk *walk);

static struct outcome choose(const struct sr_protection *node, const struct walk *walk)
{
	struct outcome active = evaluate(node->branches[0].node, walk);
	struct outcome backup = evaluate(node->branches[1].node, walk);

	if (backup.failed || !(active.failed || walk->prefer_backup)) {
		sr_forwarding_clear(&backup.forwarding);
		return active;
	}
	sr_forwarding_clear(&active.forwarding);
	backup.repaired = true;
	return backup;
}

/* Classes with equal totals stay together, so a policy without classes gains none. */
static void add_scaled(struct sr_forwarding *out, const struct sr_forwarding *part,
		       unsigned int classes, uint32_t weight, const uint64_t totals[SR_CLASSES])
{
	while (classes) {
		uint64_t total = totals[ffs((int)classes) - 1];
		uint8_t alike = 0;

		for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
			if (totals[fc] == total)
				alike |= classes & 1U << fc;
		classes &= ~alike;

		SR_EACH (hop, part->hops, part->count) {
			struct sr_hop copy = *hop;

			copy.classes &= alike;
			copy.share = sr_share_scale(copy.share, weight, total);
			if (copy.classes)
				sr_forwarding_add(out, copy);
		}
	}
}

static struct outcome combine(const struct sr_protection *node, const struct walk *walk)
{
	struct outcome whole = {}, *parts = NULL;
	uint64_t totals[SR_CLASSES] = {};
	unsigned int served = 0, valid = 0;

	SR_EACH (branch, node->branches, darr_len(node->branches)) {
		const struct outcome part = evaluate(branch->node, walk);

		darr_push(parts, part);
		served |= part.failed ? 0 : branch->classes;
		valid += !part.failed && branch->node->type != SR_PROTECTION_FALLBACK;
	}
	whole.failed = !valid || valid < node->minimum;

	SR_EACH (part, parts, darr_len(parts)) {
		const struct sr_protection_branch *branch = &node->branches[part - parts];
		unsigned int classes = branch->classes & (part->failed ? ~served : ~0U);

		whole.repaired |= part->repaired || classes != branch->classes;
		for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
			totals[fc] += classes >> fc & 1 ? branch->weight : 0;
	}
	SR_EACH (part, parts, darr_len(parts)) {
		const struct sr_protection_branch *branch = &node->branches[part - parts];

		add_scaled(&whole.forwarding, &part->forwarding,
			   branch->classes & (part->failed ? ~served : ~0U), branch->weight,
			   totals);
		sr_forwarding_clear(&part->forwarding);
	}
	darr_free(parts);
	return whole;
}

static struct outcome evaluate(const struct sr_protection *node, const struct walk *walk)
{
	struct outcome outcome = {};

	if (node->type == SR_PROTECTION_CHOICE)
		outcome = choose(node, walk);
	else if (node->type == SR_PROTECTION_PATH)
		outcome = combine(node, walk);
	SR_EACH (hop, node->forwarding.hops, node->forwarding.count)
		sr_forwarding_add(&outcome.forwarding, *hop);

	if (walk->failed && (node->first_sid || node->probe))
		outcome.failed |= walk->failed(node, walk->arg);
	return outcome;
}

bool sr_protection_repair(const struct sr_protection *root,
			  bool (*failed)(const struct sr_protection *node, void *arg), void *arg,
			  struct sr_forwarding *out)
{
	struct outcome outcome = evaluate(root, &(struct walk){ failed, arg });

	if (outcome.repaired && sr_forwarding_width(&outcome.forwarding) > SR_HOPS_MAX) {
		sr_forwarding_clear(&outcome.forwarding);
		outcome = evaluate(root, &(struct walk){});
	}
	*out = outcome.forwarding;
	return outcome.repaired;
}

void sr_protection_standby(const struct sr_protection *root, struct sr_forwarding *out)
{
	*out = evaluate(root, &(struct walk){ .prefer_backup = true }).forwarding;
}

static bool has_branches(const struct sr_protection *node)
{
	return node->type == SR_PROTECTION_PATH || node->type == SR_PROTECTION_CHOICE;
}

void sr_put_protection(struct sr_writer *w, const struct sr_protection *node)
{
	sr_put8(w, node->type);
	sr_put8(w, node->first_sid);
	sr_put32(w, node->probe);
	sr_put32(w, node->revert_delay_ms);
	if (!has_branches(node)) {
		sr_put_forwarding(w, &node->forwarding);
		return;
	}

	sr_put16(w, node->minimum);
	sr_put16(w, darr_len(node->branches));
	SR_EACH (branch, node->branches, darr_len(node->branches)) {
		sr_put8(w, branch->classes);
		sr_put32(w, branch->weight);
		sr_put_protection(w, branch->node);
	}
}

static struct sr_protection *get_node(struct sr_reader *r, unsigned int depth);

static void get_branches(struct sr_reader *r, struct sr_protection *node, unsigned int depth)
{
	uint8_t classes = 0;

	node->minimum = sr_get16(r);
	for (size_t left = sr_get16(r); left && !r->failed; left--) {
		struct sr_protection_branch branch = { .classes = sr_get8(r) };

		branch.weight = sr_get32(r);
		branch.node = get_node(r, depth + 1);
		if (branch.node)
			sr_protection_add_branch(node, branch);
		classes |= branch.classes;
		r->failed |= !branch.classes || !branch.weight || !sr_protection_fits(node);
	}
	r->failed |= classes != SR_ALL_CLASSES ||
		     (node->type == SR_PROTECTION_CHOICE && darr_len(node->branches) != 2);
}

static struct sr_protection *get_node(struct sr_reader *r, unsigned int depth)
{
	struct sr_protection *node = sr_protection_new(sr_get_upto(r, SR_PROTECTION_CHOICE));

	node->first_sid = sr_get_upto(r, SR_FIRST_SID_MAY_USE_DEFAULT);
	node->probe = sr_get32(r);
	node->revert_delay_ms = sr_get32(r);
	r->failed |= depth > SR_PROTECTION_HEIGHT_MAX;
	if (has_branches(node)) {
		get_branches(r, node, depth);
	} else {
		sr_get_forwarding(r, &node->forwarding);
		node->hop_count = node->forwarding.count;
		r->failed |= !node->hop_count;
	}
	if (node->first_sid && (node->forwarding.count != 1 || !node->forwarding.hops->stack))
		r->failed = true;
	if (r->failed)
		sr_protection_unref(&node);
	return node;
}

struct sr_protection *sr_get_protection(struct sr_reader *r)
{
	return get_node(r, 0);
}
