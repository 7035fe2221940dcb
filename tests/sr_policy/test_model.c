// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: pathd's selection against a model, on seeded random sequences of changes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The model works everything out from scratch, by recursion and in floating point, and shares
 * no code with pathd. As it has no memory, a match also shows that order does not matter.
 */

#include <zebra.h>

#include "tests/sr_policy/world.h"

#define SEQUENCES 10000
#define STEPS	  24
#define COLORS	  6
/* Slot 0 is configured, and the others are from BGP. */
#define SLOTS 3
#define PARTS 3
/* Lists are labels 3 to 6, after IGP and DROP. */
#define WAYS 7

struct part {
	/* A label or a color. */
	uint32_t target;
	uint32_t weight;
	uint8_t fc;
	bool drop;
};

struct candidate {
	bool present, shutdown, default_drop;
	enum sr_path_type type;
	uint32_t preference, asn;
	size_t count;
	struct part parts[PARTS];
	struct path_candidate *real;
};

struct outcome {
	int slot;
	unsigned int depth;
	double shares[SR_CLASSES][WAYS];
};

static struct model {
	struct candidate paths[COLORS + 1][SLOTS];
	bool link_down[WAYS];
	unsigned int max_depth;
	/* Each color's best path that has not proved invalid; -1 if all have. */
	int tried[COLORS + 1];
} model;

static bool outranks(uint32_t color, int a, int b)
{
	const struct candidate *x = &model.paths[color][a], *y = &model.paths[color][b];

	if (x->preference != y->preference)
		return x->preference > y->preference;
	if (!a || !b)
		return !a && b;
	return x->asn != y->asn ? x->asn < y->asn : a > b;
}

static bool usable(const struct candidate *path)
{
	return path->present && !path->shutdown;
}

/* The best usable path below that one, which may be -1; or else -1. */
static int next_slot(uint32_t color, int after)
{
	int best = -1;

	for (int slot = 0; slot < SLOTS; slot++)
		if (usable(&model.paths[color][slot]) &&
		    (after < 0 || outranks(color, after, slot)) &&
		    (best < 0 || outranks(color, slot, best)))
			best = slot;
	return best;
}

static bool contends(uint32_t color, int slot)
{
	return usable(&model.paths[color][slot]) &&
	       (model.tried[color] < 0 || !outranks(color, model.tried[color], slot));
}

static bool carries(const struct candidate *path, const struct part *part)
{
	return path->type == SR_PATH_PER_FLOW || (path->type == SR_PATH_COMPOSITE && part->weight);
}

static bool leads_to(uint32_t from, uint32_t to, unsigned int *seen)
{
	if (from == to)
		return true;
	if (*seen >> from & 1)
		return false;
	*seen |= 1U << from;
	for (int slot = 0; slot < SLOTS; slot++) {
		const struct candidate *path = &model.paths[from][slot];

		for (size_t i = 0; contends(from, slot) && i < path->count; i++)
			if (carries(path, &path->parts[i]) &&
			    leads_to(path->parts[i].target, to, seen))
				return true;
	}
	return false;
}

static struct outcome evaluate(uint32_t color);

/* slot is -1 if the part is invalid. */
static struct outcome evaluate_part(uint32_t color, const struct candidate *path,
				    const struct part *part)
{
	struct outcome outcome = { .slot = -1 };
	unsigned int seen = 0;

	if (path->type == SR_PATH_EXPLICIT && !model.link_down[part->target]) {
		outcome.slot = 0;
		for (int fc = 0; fc < SR_CLASSES; fc++)
			outcome.shares[fc][part->target] = 1;
	} else if (carries(path, part) && !leads_to(part->target, color, &seen)) {
		outcome = evaluate(part->target);
		if (++outcome.depth > model.max_depth)
			outcome.slot = -1;
	}
	return outcome;
}

static struct outcome evaluate_path(uint32_t color, int slot)
{
	const struct candidate *path = &model.paths[color][slot];
	struct outcome outcome = { .slot = -1 }, parts[PARTS];
	double total = 0;

	for (size_t i = 0; i < path->count; i++) {
		parts[i] = evaluate_part(color, path, &path->parts[i]);
		if (parts[i].slot < 0)
			continue;
		outcome.slot = slot;
		outcome.depth = MAX(outcome.depth, parts[i].depth);
		total += path->parts[i].weight;
	}

	for (int fc = 0; outcome.slot >= 0 && fc < SR_CLASSES; fc++) {
		double *shares = outcome.shares[fc];
		int fallback = path->default_drop ? DROP : IGP;

		for (size_t i = 0; i < path->count; i++) {
			const struct part *part = &path->parts[i];
			bool per_flow = path->type == SR_PATH_PER_FLOW;

			if (per_flow && part->fc != fc)
				continue;
			if (parts[i].slot < 0 && per_flow)
				fallback = part->drop ? DROP : IGP;
			if (parts[i].slot < 0)
				continue;
			fallback = 0;
			for (int way = 0; way < WAYS; way++)
				shares[way] += parts[i].shares[fc][way] *
					       (per_flow ? 1 : part->weight / total);
		}
		if (fallback)
			shares[fallback] = 1;
	}
	return outcome;
}

static struct outcome evaluate(uint32_t color)
{
	if (model.tried[color] < 0)
		return (struct outcome){ .slot = -1 };
	return evaluate_path(color, model.tried[color]);
}

static bool reaches(uint32_t from, uint32_t to)
{
	unsigned int seen = 0;

	return leads_to(from, to, &seen);
}

/* A color moves on to its next path once nothing below it has still to move on. */
static void try_paths(void)
{
	bool moved = true, failing[COLORS + 1];

	for (uint32_t color = 1; color <= COLORS; color++)
		model.tried[color] = next_slot(color, -1);
	while (moved) {
		moved = false;
		for (uint32_t color = 1; color <= COLORS; color++)
			failing[color] = model.tried[color] >= 0 && evaluate(color).slot < 0;
		for (uint32_t color = 1; color <= COLORS && !moved; color++) {
			moved = failing[color];
			for (uint32_t below = 1; below <= COLORS && moved; below++)
				moved = !failing[below] || !reaches(color, below) ||
					reaches(below, color);
			if (moved)
				model.tried[color] = next_slot(color, model.tried[color]);
		}
	}
}

static uint32_t pick(const uint32_t *values, size_t count)
{
	return values[random_below(count)];
}

static void invent(struct candidate *path, uint32_t color)
{
	static const uint32_t types[] = { SR_PATH_EXPLICIT, SR_PATH_COMPOSITE, SR_PATH_PER_FLOW };
	static const uint32_t numbers[] = { 1, 3, 100, 0x80000001, UINT32_MAX };
	uint32_t first_class = random_below(SR_CLASSES);

	*path = (struct candidate){ .present = true, .type = pick(types, array_size(types)) };
	path->shutdown = !random_below(10);
	path->default_drop = !random_below(4);
	path->preference = pick(numbers, array_size(numbers));
	path->asn = pick(numbers, array_size(numbers));
	path->count = 1 + random_below(PARTS);
	for (size_t i = 0; i < path->count; i++) {
		struct part *part = &path->parts[i];

		part->weight = pick(numbers, array_size(numbers));
		part->fc = (first_class + i) % SR_CLASSES;
		part->drop = random_below(2);
		if (path->type == SR_PATH_EXPLICIT) {
			part->target = DROP + 1 + random_below(WAYS - DROP - 1);
		} else {
			part->target = (color + random_below(COLORS - 1)) % COLORS + 1;
			part->weight *= random_below(8) != 0;
		}
	}
}

static void tell_links(const struct candidate *path)
{
	for (size_t i = 0; path->present && path->type == SR_PATH_EXPLICIT && i < path->count;
	     i++) {
		enum sr_reason fault = model.link_down[path->parts[i].target]
					       ? SR_REASON_FIRST_SID_UNRESOLVED
					       : SR_REASON_NONE;

		if (path->real->lists[i].fault != fault)
			list_set_fault(path->real, i, fault);
	}
}

static void announce(struct candidate *path, uint32_t color, uint32_t slot)
{
	struct sr_path *contents = path_of(path->type, path->preference);

	contents->default_drop = path->default_drop;
	SR_EACH (part, path->parts, path->count)
		if (path->type == SR_PATH_EXPLICIT)
			with_list(contents, part->target, part->weight);
		else if (path->type == SR_PATH_COMPOSITE)
			with_child(contents, part->target, part->weight);
		else
			with_class(contents, part->fc, part->target, part->drop);

	path->real = path_add_from(slot ? PATH_ORIGIN_BGP : PATH_ORIGIN_CONFIG, path->asn, color,
				   slot, contents);
	path->real->fault = path->shutdown ? SR_REASON_SHUTDOWN : SR_REASON_NONE;
	tell_links(path);
}

static void change_something(void)
{
	uint32_t color = 1 + random_below(COLORS), slot = random_below(SLOTS),
		 kind = random_below(10);
	struct candidate *path = &model.paths[color][slot];

	if (kind < 8 && path->present)
		path_remove(path->real);
	if (kind < 6) {
		invent(path, color);
		announce(path, color, slot);
	} else if (kind < 8) {
		path->present = false;
	} else {
		model.link_down[DROP + 1 + random_below(WAYS - DROP - 1)] ^= true;
		for (color = 1; color <= COLORS; color++)
			for (slot = 0; slot < SLOTS; slot++)
				tell_links(&model.paths[color][slot]);
	}
}

static void compare(uint32_t color, unsigned int seed)
{
	const struct path_policy *entry = policy_find(color);
	struct outcome wanted = evaluate(color);

	if ((entry ? entry->state.active : NULL) !=
	    (wanted.slot < 0 ? NULL : model.paths[color][wanted.slot].real))
		fail_msg("seed %u: color %u should have path %d", seed, color, wanted.slot);

	for (int fc = 0; entry && fc < SR_CLASSES; fc++) {
		for (int way = IGP; way < WAYS; way++) {
			double found = share_of(entry, fc, way), share = wanted.shares[fc][way];

			if ((found > 0) != (share > 0) || found - share > 1e-6 ||
			    share - found > 1e-6)
				fail_msg("seed %u: color %u class %d sends %g, not %g, to %d", seed,
					 color, fc, found, share, way);
		}
	}
}

static void selection_matches_the_model_on_10000_sequences(void **state)
{
	for (unsigned int seed = 1; seed <= SEQUENCES; seed++) {
		world_start(NULL);
		random_seed(seed);
		memset(&model, 0, sizeof(model));
		path_settings.max_depth = model.max_depth = 1 + random_below(4);

		for (int step = 1; step <= STEPS; step++) {
			change_something();
			/* Changes also pile up, and arrive between two batches. */
			if (step < STEPS && random_below(2)) {
				path_graph_run(&graph, random_below(2));
				continue;
			}
			settle(1 + random_below(COLORS));
			try_paths();
			for (uint32_t color = 1; color <= COLORS; color++)
				compare(color, seed);
		}
		world_end(NULL);
	}
}

int test_model(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(selection_matches_the_model_on_10000_sequences),
	};

	return cmocka_run_group_tests_name("model", tests, NULL, NULL);
}
