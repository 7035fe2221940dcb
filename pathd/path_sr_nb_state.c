// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: operational state in YANG.
 *
 * The state container mirrors a policy's JSON, under the same names in YANG's spelling. So a
 * list entry is a JSON object, and the two cannot disagree.
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "pathd/pathd.h"
#include "pathd/path_json.h"
#include "pathd/path_nb.h"
#include "pathd/path_sr_nb.h"
#include "pathd/path_yang.h"

#define POLICY_XPATH "/" SR_MODULE "sr-policies/policy"
#define STATE_XPATH  POLICY_XPATH "/state"

/* Good until the walk that asked for it returns to the event loop. */
static const struct srte_policy *cached_policy;
static json_object *cached_json;
static struct event *t_expire;

static const struct lysc_node *state_schema;

static void expire(struct event *event)
{
	json_object_put(cached_json);
	cached_json = NULL;
	cached_policy = NULL;
}

static json_object *json_of(const struct srte_policy *policy)
{
	if (policy != cached_policy) {
		expire(NULL);
		cached_policy = policy;
		cached_json = path_policy_json(policy, true);
		event_add_event(master, expire, NULL, 0, &t_expire);
	}
	return cached_json;
}

static json_object *member(json_object *object, const char *yang_name)
{
	char key[64];
	size_t length = 0;

	for (const char *c = yang_name; *c && length < sizeof(key) - 1; c++)
		key[length++] = (char)(*c == '-' ? toupper((unsigned char)*++c) : *c);
	key[length] = '\0';
	return json_object_object_get(object, key);
}

/* entry is that of the innermost list around the node, which may be the policy. */
static json_object *value_of(const struct lysc_node *schema, const void *entry)
{
	if (schema == state_schema)
		return json_of(entry);
	if (schema->parent->nodetype == LYS_LIST)
		return member((json_object *)entry, schema->name);
	return member(value_of(schema->parent, entry), schema->name);
}

static enum nb_error add_value(const struct lysc_node *schema, struct lyd_node *parent,
			       json_object *value)
{
	if (lyd_new_term(parent, schema->module, schema->name, json_object_get_string(value), 0,
			 NULL))
		return NB_ERR_RESOURCE;
	return NB_OK;
}

static enum nb_error get_values(const struct nb_node *node, const void *entry,
				struct lyd_node *parent)
{
	json_object *value = value_of(node->snode, entry);
	enum nb_error error = NB_OK;

	if (!json_object_is_type(value, json_type_array))
		return value ? add_value(node->snode, parent, value) : NB_OK;
	for (size_t i = 0; i < json_object_array_length(value) && !error; i++)
		error = add_value(node->snode, parent, json_object_array_get_idx(value, i));
	return error;
}

static const void *next_entry(const char *xpath, struct nb_cb_get_next_args *args)
{
	json_object *array = value_of(nb_node_find(xpath)->snode, args->parent_list_entry);
	size_t next = 0;

	if (!array)
		return NULL;
	while (args->list_entry && next < json_object_array_length(array))
		if (json_object_array_get_idx(array, next++) == args->list_entry)
			break;
	return json_object_array_get_idx(array, next);
}

struct state_list {
	const char *xpath;
	const void *(*next)(struct nb_cb_get_next_args *args);
};

/* get_next is not told which list it is asked about. */
#define DEFINE_LIST(name, path)                                                                    \
	static const void *next_##name(struct nb_cb_get_next_args *args)                           \
	{                                                                                          \
		return next_entry(STATE_XPATH "/" path, args);                                     \
	}                                                                                          \
	static const struct state_list name##_list = { STATE_XPATH "/" path, next_##name }

DEFINE_LIST(binding_sids, "binding-sids");
DEFINE_LIST(class_array, "class-array");
DEFINE_LIST(forwarding, "forwarding");
DEFINE_LIST(paths, "candidate-paths");
DEFINE_LIST(constituents, "candidate-paths/constituents");
DEFINE_LIST(lists, "candidate-paths/segment-lists");
DEFINE_LIST(segments, "candidate-paths/segment-lists/segments");
DEFINE_LIST(reverse, "candidate-paths/segment-lists/reverse/segments");
DEFINE_LIST(history, "history");

static const struct state_list *const state_lists[] = {
	&binding_sids_list, &class_array_list, &forwarding_list, &paths_list,	&constituents_list,
	&lists_list,	    &segments_list,    &reverse_list,	 &history_list,
};

static int attach(const struct lysc_node *schema, void *arg)
{
	struct nb_node *node = schema->priv;

	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
	if (CHECK_FLAG(schema->nodetype, LYS_LEAF | LYS_LEAFLIST))
		node->cbs.get = get_values;
	return YANG_ITER_CONTINUE;
}

void path_sr_state_init(void)
{
	struct nb_node *policies = nb_node_find(POLICY_XPATH);

	UNSET_FLAG(policies->flags, F_NB_NODE_IGNORE_CFG_CBS);
	policies->cbs.get_next = pathd_srte_policy_get_next;
	policies->cbs.get_keys = pathd_srte_policy_get_keys;
	policies->cbs.lookup_entry = pathd_srte_policy_lookup_entry;

	state_schema = nb_node_find(STATE_XPATH)->snode;
	yang_snodes_iterate_subtree(state_schema, NULL, attach, 0, NULL);

	for (size_t i = 0; i < array_size(state_lists); i++)
		nb_node_find(state_lists[i]->xpath)->cbs.get_next = state_lists[i]->next;
}

void path_sr_state_fini(void)
{
	event_cancel(&t_expire);
	expire(NULL);
}
