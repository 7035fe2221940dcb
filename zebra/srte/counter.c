// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: packets and bytes per policy, class and list.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/typesafe.h"
#include "lib/vty_walk.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/counter.h"
#include "zebra/srte/policy.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_COUNTER, "SR Policy counter");

#define ANSWER_SECONDS 30

PREDECL_RBTREE_UNIQ(counters);
PREDECL_RBTREE_UNIQ(counter_ids);

struct counter {
	struct counters_item item;
	struct counter_ids_item id_item;
	struct sr_policy_key policy;
	uint8_t fc;
	/* NULL for the IGP. */
	struct sr_stack *stack;
	uint32_t id;
	/* The color of the constituent that these packets count for too, or 0. */
	uint32_t constituent;
	struct zsr_count count;
};

static int counter_cmp(const struct counter *a, const struct counter *b)
{
	int order = sr_policy_key_cmp(&a->policy, &b->policy);

	order = order ? order : numcmp(a->fc, b->fc);
	return order ? order : sr_stack_cmp(a->stack, b->stack);
}

static int id_cmp(const struct counter *a, const struct counter *b)
{
	return numcmp(a->id, b->id);
}

DECLARE_RBTREE_UNIQ(counters, struct counter, item, counter_cmp);
DECLARE_RBTREE_UNIQ(counter_ids, struct counter, id_item, id_cmp);

static struct counters_head all;
static struct counter_ids_head ids;

static struct counter *get(const struct sr_policy_key *policy, struct sr_stack *stack,
			   unsigned int fc)
{
	const struct counter wanted = { .policy = *policy, .fc = fc, .stack = stack };
	struct counter *counter = counters_find(&all, &wanted);
	static uint32_t last_id;

	if (!counter) {
		counter = XMALLOC(MTYPE_SR_COUNTER, sizeof(*counter));
		*counter = wanted;
		if (stack)
			sr_stack_ref(stack);
		counters_add(&all, counter);
		do
			counter->id = ++last_id;
		while (!counter->id || counter_ids_add(&ids, counter));
	}
	return counter;
}

uint32_t zsr_counter_get(const struct sr_policy_key *policy, const struct sr_hop *hop,
			 unsigned int fc)
{
	struct counter *counter = get(policy, hop->stack, fc);

	counter->constituent = hop->color;
	return counter->id;
}

static void add(struct zsr_count *sum, struct zsr_count more)
{
	sum->packets += more.packets;
	sum->bytes += more.bytes;
}

void zsr_counter_add(uint32_t id, struct zsr_count more)
{
	struct counter *counter = counter_ids_find(&ids, &(struct counter){ .id = id });
	const struct sr_policy_message *child;

	if (!counter)
		return;

	add(&counter->count, more);
	child = zsr_policy_in_force(
		&(struct sr_policy_key){ counter->constituent, counter->policy.endpoint });
	if (counter->constituent && child && child->count_packets)
		add(&get(&child->key, counter->stack, counter->fc)->count, more);
}

void zsr_counters_each(void (*visit)(const struct sr_policy_key *policy, uint8_t fc,
				     struct sr_stack *stack, struct zsr_count count))
{
	struct counter *counter;

	frr_each (counters, &all, counter)
		visit(&counter->policy, counter->fc, counter->stack, counter->count);
}

static struct counter *seek(const struct sr_policy_key *policy)
{
	return counters_find_gteq(&all, &(struct counter){ .policy = *policy });
}

void zsr_counters_forget(const struct sr_policy_key *policy)
{
	struct counter *counter;

	while ((counter = seek(policy)) && !sr_policy_key_cmp(&counter->policy, policy)) {
		counters_del(&all, counter);
		counter_ids_del(&ids, counter);
		if (counter->stack)
			sr_stack_unref(&counter->stack);
		XFREE(MTYPE_SR_COUNTER, counter);
	}
}

/* Linux counts an offloaded burst of packets as one. "packets" is the older name. */
static void count_json(json_object *json, struct zsr_count count)
{
	json_object_int_add(json, "packets", (int64_t)count.packets);
	json_object_int_add(json, "bursts", (int64_t)count.packets);
	json_object_int_add(json, "bytes", (int64_t)count.bytes);
}

static void show_counter(struct vty *vty, json_object *rows, const struct counter *counter)
{
	json_object *row;

	if (!rows) {
		vty_out(vty, "  %-5u %12" PRIu64 " %15" PRIu64 "  ", counter->fc,
			counter->count.packets, counter->count.bytes);
		if (counter->stack)
			vty_out(vty, "%pSRT\n", counter->stack);
		else
			vty_out(vty, "IGP\n");
		return;
	}

	row = sr_json_element(rows);
	json_object_int_add(row, "forwardingClass", counter->fc);
	json_object_string_add(row, "action",
			       sr_action_name(counter->stack ? SR_ACTION_LIST : SR_ACTION_IGP));
	if (counter->stack)
		json_object_object_add(row, "segmentList", sr_stack_json(counter->stack));
	count_json(row, counter->count);
}

struct listing {
	bool as_json, begun, ended;
	struct sr_policy_key wanted, next;
};

/* The counter, if it is one of the wanted policies'. Those follow each other in the tree. */
static struct counter *if_wanted(struct counter *counter, const struct sr_policy_key *wanted)
{
	if (!counter || !wanted->color)
		return counter;
	if (IS_IPADDR_NONE(&wanted->endpoint))
		return counter->policy.color == wanted->color ? counter : NULL;
	return sr_policy_key_cmp(&counter->policy, wanted) ? NULL : counter;
}

static bool show_policy(struct vty *vty, void *state)
{
	struct listing *listing = state;
	struct counter *counter = listing->ended
					  ? NULL
					  : if_wanted(seek(&listing->next), &listing->wanted);
	struct zsr_count total = {};
	struct sr_policy_key key;
	json_object *json, *rows;

	if (!counter) {
		vty_out(vty, "%s", listing->as_json ? "\n]}\n" : "");
		return false;
	}

	key = counter->policy;
	rows = listing->as_json ? json_object_new_array() : NULL;
	if (!rows)
		vty_out(vty, "Policy %pSRK\n  Class       Bursts           Bytes  Segments\n",
			&key);
	for (; counter && !sr_policy_key_cmp(&counter->policy, &key);
	     counter = counters_next(&all, counter)) {
		add(&total, counter->count);
		if (counter->count.packets)
			show_counter(vty, rows, counter);
	}

	if (rows) {
		json = json_object_new_object();
		json_object_int_add(json, "color", key.color);
		json_object_string_addf(json, "endpoint", "%pIA", &key.endpoint);
		count_json(json, total);
		json_object_object_add(json, "counters", rows);
		sr_json_stream(vty, NULL, json, !listing->begun);
	} else {
		vty_out(vty, "  Total %12" PRIu64 " %15" PRIu64 "\n", total.packets, total.bytes);
	}
	*listing = (struct listing){ listing->as_json, true, !counter, listing->wanted,
				     counter ? counter->policy : key };
	return true;
}

static void show_segment(struct vty *vty, json_object *rows,
			 const struct zsr_segment_count *segment)
{
	const char *error = segment->error.text;
	json_object *row;

	if (!rows) {
		vty_out(vty, "%20" PRIu64 " %15" PRIu64 "  %pSRS%s%s\n", segment->count.packets,
			segment->count.bytes, &segment->sid, error[0] ? ", not counted: " : "",
			error);
		return;
	}

	row = sr_json_element(rows);
	json_object_string_addf(row, "pathSegment", "%pSRS", &segment->sid);
	if (error[0])
		json_object_string_add(row, "error", error);
	else
		count_json(row, segment->count);
}

static int not_read(struct vty *vty)
{
	vty_out(vty, "%% The counters were not read within %u s\n", ANSWER_SECONDS);
	return CMD_WARNING;
}

static int show_reading(struct vty *vty, void *state, const void *answer)
{
	const struct zsr_reading *reading = answer;
	const struct listing *listing = state;
	const struct zsr_segment_count *segments;
	json_object *json = NULL, *rows = NULL;

	if (!reading)
		return not_read(vty);

	segments = listing->wanted.color ? NULL : reading->segments;
	if (listing->as_json) {
		json = json_object_new_object();
		rows = sr_json_array(json, "pathSegments");
	} else if (segments) {
		vty_out(vty,
			"Local path segments\n              Bursts           Bytes  Path segment\n");
	} else if (!if_wanted(seek(&listing->wanted), &listing->wanted)) {
		vty_out(vty, "Nothing is counted: no %sinstalled policy has \"counters\"\n",
			listing->wanted.color ? "such " : "");
	}
	SR_EACH (segment, segments, darr_len(segments))
		show_segment(vty, rows, segment);
	if (json)
		sr_json_open(vty, json, "policies");
	return vty_walk_on(vty, show_policy);
}

struct question {
	struct zsr_reading reading;
	void (*answer)(uint32_t number, const void *reading);
	uint32_t number;
};

static void answered(struct zsr_reading *reading)
{
	struct question *question = container_of(reading, struct question, reading);

	question->answer(question->number, reading);
	darr_free(reading->segments);
	darr_free(reading->hits);
	XFREE(MTYPE_SR_COUNTER, question);
}

static void ask(struct question wanted)
{
	struct question *question = XMALLOC(MTYPE_SR_COUNTER, sizeof(*question));

	*question = wanted;
	question->reading.done = answered;
	zsr_backends_call(read_counters, &question->reading);
}

void zsr_counters_read(void (*answer)(uint32_t number, const void *reading), uint32_t number)
{
	ask((struct question){ .answer = answer, .number = number });
}

int zsr_counters_show(struct vty *vty, const struct sr_policy_key *wanted, bool as_json)
{
	struct listing listing = { .as_json = as_json, .wanted = *wanted, .next = *wanted };
	uint32_t number;
	int status = vty_await(zrouter.master, vty, ANSWER_SECONDS, show_reading, &listing,
			       sizeof(listing), &number);

	zsr_counters_read(vty_answer, number);
	return status;
}

/* All that the kernel had counted has been added by now. */
static int clear_counters(struct vty *vty, void *wanted, const void *reading)
{
	if (!reading)
		return not_read(vty);

	for (struct counter *counter = seek(wanted); if_wanted(counter, wanted);
	     counter = counters_next(&all, counter))
		counter->count = (struct zsr_count){};
	return CMD_SUCCESS;
}

int zsr_counters_clear(struct vty *vty, struct sr_policy_key *wanted)
{
	struct question question = { .reading.clear = !wanted->color, .answer = vty_answer };
	int status = vty_await(zrouter.master, vty, ANSWER_SECONDS, clear_counters, wanted,
			       sizeof(*wanted), &question.number);

	ask(question);
	return status;
}
