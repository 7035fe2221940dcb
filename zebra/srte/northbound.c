// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the counters as YANG operational data.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A northbound callback cannot wait for the kernel, so it answers from a copy of the last reading.
 * vtysh awaits a new one. For the clients of a plugin, one is made every few seconds.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/module.h"
#include "lib/northbound.h"
#include "lib/printfrr.h"
#include "lib/vty_walk.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/counter.h"
#include "zebra/srte/northbound.h"

#define TOP	       "/frr-zebra-sr-policy:counters"
#define ANSWER_SECONDS 30
#define PERIOD_SECONDS 5

/* Every list's entry starts with its count. */
struct row {
	struct zsr_count count;
	uint8_t fc;
	struct sr_stack *stack;
};

struct policy {
	struct zsr_count count;
	struct sr_policy_key key;
	struct row *rows;
};

struct segment {
	struct zsr_count count;
	struct zsr_segment_count read;
};

/* All are darrs. The policies are in the order of their keys. */
static struct policy *policies;
static struct segment *segments;
static struct event *t_read;
static bool finished;

static void forget(void)
{
	SR_EACH (policy, policies, darr_len(policies)) {
		SR_EACH (row, policy->rows, darr_len(policy->rows))
			if (row->stack)
				sr_stack_unref(&row->stack);
		darr_free(policy->rows);
	}
	darr_free(policies);
	darr_free(segments);
}

static void copy_counter(const struct sr_policy_key *key, uint8_t fc, struct sr_stack *stack,
			 struct zsr_count count)
{
	struct policy *policy = darr_last(policies);

	if (!policy || sr_policy_key_cmp(&policy->key, key)) {
		policy = darr_appendz(policies);
		policy->key = *key;
	}
	if (!count.packets)
		return;
	policy->count.packets += count.packets;
	policy->count.bytes += count.bytes;
	if (stack)
		sr_stack_ref(stack);
	darr_push(policy->rows, ((struct row){ count, fc, stack }));
}

static void copy(const struct zsr_reading *reading)
{
	forget();
	zsr_counters_each(copy_counter);
	SR_EACH (segment, reading->segments, darr_len(reading->segments))
		darr_push(segments, ((struct segment){ segment->count, *segment }));
}

static const void *after(const void *last, const void *array, size_t count, size_t size)
{
	const char *next = last ? (const char *)last + size : array;

	return count && next < (const char *)array + count * size ? next : NULL;
}

#define next_in(array, last) after(last, array, darr_len(array), sizeof(*(array)))

static const void *next_policy(struct nb_cb_get_next_args *args)
{
	return next_in(policies, args->list_entry);
}

static const void *next_row(struct nb_cb_get_next_args *args)
{
	const struct policy *policy = args->parent_list_entry;

	return next_in(policy->rows, args->list_entry);
}

static const void *next_segment(struct nb_cb_get_next_args *args)
{
	return next_in(segments, args->list_entry);
}

static int policy_keys(struct nb_cb_get_keys_args *args)
{
	const struct policy *policy = args->list_entry;

	args->keys->num = 2;
	snprintf(args->keys->key[0], sizeof(args->keys->key[0]), "%u", policy->key.color);
	ipaddr2str(&policy->key.endpoint, args->keys->key[1], sizeof(args->keys->key[1]));
	return NB_OK;
}

static int policy_cmp(const void *key, const void *policy)
{
	return sr_policy_key_cmp(key, &((const struct policy *)policy)->key);
}

static const void *find_policy(struct nb_cb_lookup_entry_args *args)
{
	struct sr_policy_key key = { .color = yang_str2uint32(args->keys->key[0]) };

	yang_str2ip(args->keys->key[1], &key.endpoint);
	return policies ? bsearch(&key, policies, darr_len(policies), sizeof(*policies), policy_cmp)
			: NULL;
}

PRINTFRR(3, 4)
static enum nb_error put(const struct nb_node *node, struct lyd_node *parent, const char *format,
			 ...)
{
	char text[sizeof(struct zsr_error)];
	va_list args;

	va_start(args, format);
	vsnprintfrr(text, sizeof(text), format, args);
	va_end(args);
	return lyd_new_term(parent, node->snode->module, node->snode->name, text, 0, NULL)
		       ? NB_ERR_RESOURCE
		       : NB_OK;
}

static enum nb_error get_key(const struct nb_node *node, const void *entry, struct lyd_node *parent)
{
	const struct sr_policy_key *key = &((const struct policy *)entry)->key;

	if (strmatch(node->snode->name, "color"))
		return put(node, parent, "%u", key->color);
	return put(node, parent, "%pIA", &key->endpoint);
}

static enum nb_error get_count(const struct nb_node *node, const void *entry,
			       struct lyd_node *parent)
{
	const struct zsr_count *count = entry;

	return put(node, parent, "%" PRIu64,
		   strmatch(node->snode->name, "bytes") ? count->bytes : count->packets);
}

static enum nb_error get_class(const struct nb_node *node, const void *row, struct lyd_node *parent)
{
	return put(node, parent, "%u", ((const struct row *)row)->fc);
}

static enum nb_error get_list(const struct nb_node *node, const void *row, struct lyd_node *parent)
{
	const struct sr_stack *stack = ((const struct row *)row)->stack;
	enum nb_error error = NB_OK;

	for (size_t i = 0; stack && i < stack->count && !error; i++) {
		struct sr_sid sid = sr_stack_sid(stack, i);

		error = put(node, parent, "%pSRS", &sid);
	}
	return error;
}

static enum nb_error get_sid(const struct nb_node *node, const void *entry, struct lyd_node *parent)
{
	return put(node, parent, "%pSRS", &((const struct segment *)entry)->read.sid);
}

static enum nb_error get_error(const struct nb_node *node, const void *entry,
			       struct lyd_node *parent)
{
	const char *text = ((const struct segment *)entry)->read.error.text;

	return text[0] ? put(node, parent, "%s", text) : NB_OK;
}

const struct frr_yang_module_info frr_zebra_sr_policy_info = {
	.name = "frr-zebra-sr-policy",
	.nodes = {
		{ .xpath = TOP "/policy",
		  .cbs = { .get_next = next_policy,
			   .get_keys = policy_keys,
			   .lookup_entry = find_policy } },
		{ .xpath = TOP "/policy/color", .cbs.get = get_key },
		{ .xpath = TOP "/policy/endpoint", .cbs.get = get_key },
		{ .xpath = TOP "/policy/bursts", .cbs.get = get_count },
		{ .xpath = TOP "/policy/bytes", .cbs.get = get_count },
		{ .xpath = TOP "/policy/counter", .cbs.get_next = next_row },
		{ .xpath = TOP "/policy/counter/forwarding-class", .cbs.get = get_class },
		{ .xpath = TOP "/policy/counter/segment-list", .cbs.get = get_list },
		{ .xpath = TOP "/policy/counter/bursts", .cbs.get = get_count },
		{ .xpath = TOP "/policy/counter/bytes", .cbs.get = get_count },
		{ .xpath = TOP "/path-segment", .cbs.get_next = next_segment },
		{ .xpath = TOP "/path-segment/sid", .cbs.get = get_sid },
		{ .xpath = TOP "/path-segment/error", .cbs.get = get_error },
		{ .xpath = TOP "/path-segment/bursts", .cbs.get = get_count },
		{ .xpath = TOP "/path-segment/bytes", .cbs.get = get_count },
		{ .xpath = NULL },
	},
};

struct request {
	char xpath[XPATH_MAXLEN];
	bool xml;
};

static int print_reading(struct vty *vty, void *state, const void *reading)
{
	const struct request *request = state;
	struct lyd_node *tree = NULL;
	char *text = NULL;

	if (reading)
		copy(reading);
	if (reading && nb_oper_iterate_legacy(request->xpath, NULL, 0, NULL, NULL, &tree) == NB_OK)
		lyd_print_mem(&text, tree, request->xml ? LYD_XML : LYD_JSON,
			      LYD_PRINT_WITHSIBLINGS);
	lyd_free_all(tree);
	if (!text) {
		vty_out(vty, "%% There are no such counters, or they could not be read\n");
		return CMD_WARNING;
	}
	vty_out(vty, "%s", text);
	free(text);
	return CMD_SUCCESS;
}

static bool show_counters(struct vty *vty, const char *xpath, bool xml, int *result)
{
	struct request request = { .xml = xml };
	uint32_t number;

	if (!frrstr_startswith(xpath, TOP))
		return false;
	strlcpy(request.xpath, xpath, sizeof(request.xpath));
	*result = vty_await(zrouter.master, vty, ANSWER_SECONDS, print_reading, &request,
			    sizeof(request), &number);
	zsr_counters_read(vty_answer, number);
	return true;
}

static void read_for_plugins(struct event *event);

static void copy_for_plugins(uint32_t unused, const void *reading)
{
	if (finished)
		return;
	copy(reading);
	event_add_timer(zrouter.master, read_for_plugins, NULL, PERIOD_SECONDS, &t_read);
}

static void read_for_plugins(struct event *event)
{
	for (struct frrmod_runtime *module = frrmod_list; module; module = module->next) {
		if (strmatch(module->info->name, "frr_grpc") ||
		    strmatch(module->info->name, "frr_sysrepo")) {
			zsr_counters_read(copy_for_plugins, 0);
			return;
		}
	}
}

void zsr_northbound_init(void)
{
	vty_walk_yang = show_counters;
	event_add_timer(zrouter.master, read_for_plugins, NULL, PERIOD_SECONDS, &t_read);
}

void zsr_northbound_finish(void)
{
	finished = true;
	event_cancel(&t_read);
	forget();
}
