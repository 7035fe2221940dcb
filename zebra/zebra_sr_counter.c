// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: packets and bytes per policy, class and list.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "zebra/rib.h"
#include "zebra/zebra_sr_counter.h"
#include "zebra/zebra_sr_egress.h"
#include "zebra/zebra_sr_log.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_TALLY, "SR Policy counter");

PREDECL_RBTREE_UNIQ(tallies);

struct zsr_tally {
	struct tallies_item item;
	struct sr_policy_key key;
	uint8_t fc;
	struct sr_stack *stack;

	/* Of the meters that have gone. */
	struct zsr_count past;
	/* A darr. */
	const struct zsr_place **meters;
	/* It only waits for its meters to go. */
	bool forgotten;
};

static int tally_cmp(const struct zsr_tally *a, const struct zsr_tally *b)
{
	int order = sr_policy_key_cmp(&a->key, &b->key);

	order = order ? order : numcmp(a->fc, b->fc);
	return order ? order : sr_stack_cmp(a->stack, b->stack);
}

DECLARE_RBTREE_UNIQ(tallies, struct zsr_tally, item, tally_cmp);

static struct tallies_head all_tallies;

struct zsr_tally *zsr_tally_get(const struct sr_policy_key *key, uint8_t fc, struct sr_stack *stack)
{
	const struct zsr_tally wanted = { .key = *key, .fc = fc, .stack = stack };
	struct zsr_tally *tally = tallies_find(&all_tallies, &wanted);

	if (!tally) {
		tally = XMALLOC(MTYPE_SR_TALLY, sizeof(*tally));
		*tally = wanted;
		if (stack)
			sr_stack_ref(stack);
		tallies_add(&all_tallies, tally);
	}
	return tally;
}

void zsr_tally_attach(struct zsr_tally *tally, const struct zsr_place *meter)
{
	darr_push(tally->meters, meter);
}

static void add(struct zsr_count *sum, struct zsr_count count)
{
	sum->packets += count.packets;
	sum->bytes += count.bytes;
}

static void free_if_done(struct zsr_tally *tally)
{
	if (!tally->forgotten || darr_len(tally->meters))
		return;

	if (tally->stack)
		sr_stack_unref(&tally->stack);
	darr_free(tally->meters);
	XFREE(MTYPE_SR_TALLY, tally);
}

void zsr_tally_detach(struct zsr_tally *tally, const struct zsr_place *meter)
{
	size_t i = 0;

	while (tally->meters[i] != meter)
		i++;
	darr_remove(tally->meters, i);
	if (!tally->forgotten)
		add(&tally->past, zsr_kernel_sid_count(meter));
	free_if_done(tally);
}

static struct zsr_tally *first_of(const struct sr_policy_key *key)
{
	const struct zsr_tally wanted = { .key = *key };
	struct zsr_tally *tally = tallies_find_gteq(&all_tallies, &wanted);

	return tally && !sr_policy_key_cmp(&tally->key, key) ? tally : NULL;
}

void zsr_tallies_forget(const struct sr_policy_key *key)
{
	struct zsr_tally *tally;

	while ((tally = first_of(key))) {
		tallies_del(&all_tallies, tally);
		tally->forgotten = true;
		free_if_done(tally);
	}
}

static struct zsr_count count_of(const struct zsr_tally *tally)
{
	struct zsr_count count = tally->past;

	SR_EACH (meter, tally->meters, darr_len(tally->meters))
		add(&count, zsr_kernel_sid_count(*meter));
	return count;
}

void zsr_count_json(json_object *json, struct zsr_count count)
{
	json_object_int_add(json, "packets", (int64_t)count.packets);
	json_object_int_add(json, "bytes", (int64_t)count.bytes);
}

static void show_tally(struct vty *vty, json_object *rows, const struct zsr_tally *tally,
		       struct zsr_count count)
{
	json_object *row;

	if (!rows) {
		vty_out(vty, "  %-5u %12" PRIu64 " %15" PRIu64 "  ", tally->fc, count.packets,
			count.bytes);
		if (tally->stack)
			vty_out(vty, "%pSRT\n", tally->stack);
		else
			vty_out(vty, "IGP\n");
		return;
	}

	row = json_object_new_object();
	json_object_array_add(rows, row);
	json_object_int_add(row, "forwardingClass", tally->fc);
	json_object_string_add(row, "action",
			       sr_action_name(tally->stack ? SR_ACTION_LIST : SR_ACTION_IGP));
	if (tally->stack)
		json_object_object_add(row, "segmentList", sr_stack_json(tally->stack));
	zsr_count_json(row, count);
}

/* Shows the policy that starts with that tally, and returns the next one's first. */
static struct zsr_tally *show_policy(struct vty *vty, bool as_json, struct zsr_tally *tally)
{
	bool first = tally == tallies_first(&all_tallies);
	const struct sr_policy_key *key = &tally->key;
	json_object *rows = as_json ? json_object_new_array() : NULL, *json;
	struct zsr_count total = {};

	if (!as_json)
		vty_out(vty, "Policy %pSRK\n  Class      Packets           Bytes  Segments\n", key);

	for (; tally && !sr_policy_key_cmp(&tally->key, key);
	     tally = tallies_next(&all_tallies, tally)) {
		struct zsr_count count = count_of(tally);

		add(&total, count);
		if (count.packets)
			show_tally(vty, rows, tally, count);
	}

	if (!as_json) {
		vty_out(vty, "  Total %12" PRIu64 " %15" PRIu64 "\n", total.packets, total.bytes);
		return tally;
	}

	json = json_object_new_object();
	json_object_int_add(json, "color", key->color);
	json_object_string_addf(json, "endpoint", "%pIA", &key->endpoint);
	zsr_count_json(json, total);
	json_object_object_add(json, "counters", rows);
	sr_json_stream(vty, NULL, json, first);
	return tally;
}

void zsr_counters_show(struct vty *vty, bool as_json)
{
	struct zsr_tally *tally = tallies_first(&all_tallies);

	if (as_json) {
		json_object *json = json_object_new_object();

		zsr_egress_show(vty, json);
		sr_json_open(vty, json, "policies");
	}
	while (tally)
		tally = show_policy(vty, as_json, tally);
	if (as_json)
		vty_out(vty, "\n]}\n");
	else
		zsr_egress_show(vty, NULL);
}
