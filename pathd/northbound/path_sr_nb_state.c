// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: operational state in YANG.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The state container mirrors a policy's JSON, under the same names in YANG's spelling. So a
 * list entry is a JSON object, and the two cannot disagree.
 */

#include <zebra.h>

#include "lib/northbound.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "pathd/pathd.h"
#include "pathd/northbound/path_json.h"
#include "pathd/northbound/path_sr_nb.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_liveness.h"
#include "pathd/source/path_yang.h"

#define TOP_XPATH    "/" SR_MODULE "sr-policies"
#define POLICY_XPATH TOP_XPATH "/policy"
#define STATE_XPATH  POLICY_XPATH "/state"

/* Good until the walk that asked for it returns to the event loop. */
static const struct path_policy *cached_policy;
static json_object *cached_json;
static struct event *t_expire;

static const struct lysc_node *state_schema;

static void expire(struct event *event)
{
	json_object_put(cached_json);
	cached_json = NULL;
	cached_policy = NULL;
}

static json_object *json_of(const struct path_policy *policy)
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
	return sr_json_member(object, key);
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

static enum nb_error add_values(const struct nb_node *node, struct lyd_node *parent,
				json_object *value)
{
	enum nb_error error = NB_OK;

	if (!json_object_is_type(value, json_type_array))
		return value ? add_value(node->snode, parent, value) : NB_OK;
	for (size_t i = 0; i < json_object_array_length(value) && !error; i++)
		error = add_value(node->snode, parent, json_object_array_get_idx(value, i));
	return error;
}

static enum nb_error get_values(const struct nb_node *node, const void *entry,
				struct lyd_node *parent)
{
	return add_values(node, parent, value_of(node->snode, entry));
}

static enum nb_error get_session_values(const struct nb_node *node, const void *session,
					struct lyd_node *parent)
{
	json_object *json = path_liveness_json(session);
	enum nb_error error = add_values(node, parent, member(json, node->snode->name));

	json_object_put(json);
	return error;
}

static const void *next_session(struct nb_cb_get_next_args *args)
{
	return path_liveness_next(args->list_entry);
}

static void list_sessions(struct nb_node *list)
{
	UNSET_FLAG(list->flags, F_NB_NODE_IGNORE_CFG_CBS);
	list->cbs.get_next = next_session;
	for (const struct lysc_node *leaf = lysc_node_child(list->snode); leaf; leaf = leaf->next) {
		struct nb_node *node = leaf->priv;

		UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
		node->cbs.get = get_session_values;
	}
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
DEFINE_LIST(hops, "candidate-paths/computed/hops");
DEFINE_LIST(history, "history");

static const struct state_list *const state_lists[] = {
	&binding_sids_list, &class_array_list, &forwarding_list, &paths_list,	&constituents_list,
	&lists_list,	    &segments_list,    &reverse_list,	 &history_list, &hops_list,
};

static int attach(const struct lysc_node *schema, void *arg)
{
	struct nb_node *node = schema->priv;

	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
	if (CHECK_FLAG(schema->nodetype, LYS_LEAF | LYS_LEAFLIST))
		node->cbs.get = get_values;
	return YANG_ITER_CONTINUE;
}

static const void *policy_next(struct nb_cb_get_next_args *args)
{
	return args->list_entry ? path_store_next(args->list_entry) : path_store_after(NULL);
}

static int policy_keys(struct nb_cb_get_keys_args *args)
{
	const struct path_policy *policy = args->list_entry;

	args->keys->num = 2;
	snprintf(args->keys->key[0], sizeof(args->keys->key[0]), "%u", policy->key.color);
	ipaddr2str(&policy->key.endpoint, args->keys->key[1], sizeof(args->keys->key[1]));
	return NB_OK;
}

static const void *policy_lookup(struct nb_cb_lookup_entry_args *args)
{
	struct sr_policy_key key = { .color = yang_str2uint32(args->keys->key[0]) };

	yang_str2ip(args->keys->key[1], &key.endpoint);
	return path_store_find(&key);
}

static struct yang_data *is_operational(struct nb_cb_get_elem_args *args)
{
	return yang_data_new_bool(args->xpath, path_policy_is_up(args->list_entry));
}

/* frr-pathd lists the LSP database's paths, by preference. A configured one hides a PCE's. */
static const struct srte_candidate *lsp_from(const struct path_policy *policy, uint64_t preference)
{
	struct srte_candidate wanted = { .preference = preference }, *first = NULL, *lsp;

	for (int initiated = false; initiated <= true && preference <= UINT32_MAX; initiated++) {
		struct srte_policy *lsps = srte_policy_lookup(policy->key.color,
							      &policy->key.endpoint, initiated);

		lsp = lsps ? RB_NFIND(srte_candidate_head, &lsps->candidate_paths, &wanted) : NULL;
		if (lsp && (!first || lsp->preference < first->preference))
			first = lsp;
	}
	return first;
}

static const void *lsp_next(struct nb_cb_get_next_args *args)
{
	const struct srte_candidate *last = args->list_entry;

	return lsp_from(args->parent_list_entry, last ? last->preference + 1ULL : 0);
}

static const void *lsp_lookup(struct nb_cb_lookup_entry_args *args)
{
	uint32_t preference = yang_str2uint32(args->keys->key[0]);
	const struct srte_candidate *lsp = lsp_from(args->parent_list_entry, preference);

	return lsp && lsp->preference == preference ? lsp : NULL;
}

struct listing {
	struct sr_policy_key last;
	bool started, xml;
};

/* The text of a tree that has this policy alone, for free(); or NULL. */
static char *print_alone(const struct path_policy *policy, bool xml)
{
	struct lyd_node *tree = NULL;
	char xpath[XPATH_MAXLEN], *text = NULL;

	snprintfrr(xpath, sizeof(xpath), POLICY_XPATH "[color='%u'][endpoint='%pIA']",
		   policy->key.color, &policy->key.endpoint);
	if (nb_oper_iterate_legacy(xpath, NULL, 0, NULL, NULL, &tree) == NB_OK)
		lyd_print_mem(&text, tree, xml ? LYD_XML : LYD_JSON, 0);
	lyd_free_all(tree);
	expire(NULL);
	return text;
}

/* Each policy's text has the container around it, of which we print the start and the end once. */
static bool print_next(struct vty *vty, void *state)
{
	struct listing *listing = state;
	const struct path_policy *policy = path_store_after(listing->started ? &listing->last
									     : NULL);
	const char *opening = listing->xml ? ">\n" : "[\n";
	const char *ending = listing->xml ? "\n</sr-policies>\n" : "\n    ]\n  }\n}\n";
	char *text = policy ? print_alone(policy, listing->xml) : NULL;
	const char *start = text ? strstr(text, opening) : NULL;

	if (start) {
		text[strlen(text) - strlen(ending)] = '\0';
		if (listing->started)
			vty_out(vty, "%s%s", listing->xml ? "" : ",", start + 1);
		else
			vty_out(vty, "%s", text);
		listing->last = policy->key;
		listing->started = true;
	} else {
		vty_out(vty, "%s", ending);
	}
	free(text);
	return start;
}

static bool print_policies(struct vty *vty, const char *xpath, bool xml, int *result)
{
	struct listing listing = { .xml = xml };

	if (!path_totals.policies ||
	    (!strmatch(xpath, TOP_XPATH) && !strmatch(xpath, POLICY_XPATH)))
		return false;
	*result = vty_walk(master, vty, print_next, &listing, sizeof(listing));
	return true;
}

static void list_policies(struct nb_node *list)
{
	UNSET_FLAG(list->flags, F_NB_NODE_IGNORE_CFG_CBS);
	list->cbs.get_next = policy_next;
	list->cbs.get_keys = policy_keys;
	list->cbs.lookup_entry = policy_lookup;
}

void path_sr_state_init(void)
{
	vty_walk_yang = print_policies;
	list_sessions(nb_node_find("/" SR_MODULE "liveness-sessions/session"));
	list_policies(nb_node_find(POLICY_XPATH));
	list_policies(nb_node_find(SRTE_XPATH "/policy"));
	nb_node_find(SRTE_XPATH "/policy/is-operational")->cbs.get_elem = is_operational;
	nb_node_find(SRTE_XPATH "/policy/candidate-path")->cbs.get_next = lsp_next;
	nb_node_find(SRTE_XPATH "/policy/candidate-path")->cbs.lookup_entry = lsp_lookup;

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
