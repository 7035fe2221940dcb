// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a policy's state as JSON.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_show.h"

#include "pathd/pathd.h"
#include "pathd/path_bsid.h"
#include "pathd/path_install.h"
#include "pathd/path_json.h"

const char *path_origin_name(enum path_origin origin)
{
	if (origin == PATH_ORIGIN_CONFIG)
		return "configuration";
	return origin == PATH_ORIGIN_BGP ? "bgp" : "pcep";
}

static int rank_cmp(const void *a, const void *b)
{
	const struct path_choice *x = *(const struct path_choice *const *)a;
	const struct path_choice *y = *(const struct path_choice *const *)b;

	return !!path_choice_loss(x, y, NULL) - !!path_choice_loss(y, x, NULL);
}

const struct path_choice **path_choices_ranked(const struct path_node *node)
{
	const struct path_choice *choice, **ranked = NULL;

	frr_each (path_choices_const, &node->choices, choice)
		darr_push(ranked, choice);
	if (ranked)
		qsort(ranked, darr_len(ranked), sizeof(struct path_choice *), rank_cmp);
	return ranked;
}

void path_reason_json(json_object *json, enum sr_reason reason)
{
	if (!reason)
		return;
	json_object_string_add(json, "reason", sr_reasons[reason].name);
	json_object_string_add(json, "reasonText", sr_reasons[reason].text);
}

static void validity_json(json_object *json, enum sr_reason reason)
{
	json_object_boolean_add(json, "valid", !reason);
	path_reason_json(json, reason);
}

static void error_json(json_object *json, const struct path_node *node,
		       const struct path_choice *choice)
{
	const char *error = path_install_error(node, choice);

	if (error)
		json_object_string_add(json, "error", error);
}

static void choice_json(json_object *json, const struct path_choice *choice, bool standby)
{
	const struct path_candidate *candidate = path_candidate_of((struct path_choice *)choice);
	json_object *parts;

	sr_path_json(json, choice->path);
	json_object_string_add(json, "origin", path_origin_name(choice->origin));
	json_object_string_addf(json, "originator", "%pSRO", &choice->originator);
	json_object_int_add(json, "discriminator", choice->discriminator);
	json_object_boolean_add(json, "active", choice == choice->node->active);
	json_object_boolean_add(json, "backup", standby);
	json_object_boolean_add(json, "stale", candidate->stale);
	validity_json(json, choice->reason);
	path_reason_json(json, choice->loss);
	error_json(json, choice->node, choice);
	if (choice->path->type == SR_PATH_PER_FLOW)
		json_object_string_add(json, "defaultAction",
				       sr_action_name(choice->path->default_drop ? SR_ACTION_DROP
										 : SR_ACTION_IGP));

	parts = json_object_object_get(json, "segmentLists");
	for (size_t i = 0; i < choice->path->list_count; i++) {
		json_object *list = json_object_array_get_idx(parts, i);

		validity_json(list, choice->legs[i].reason);
		if (choice->legs[i].stack)
			json_object_object_add(list, "sids", sr_stack_json(choice->legs[i].stack));
	}
	parts = json_object_object_get(json, "constituents");
	for (size_t i = 0; i < choice->path->constituent_count; i++)
		validity_json(json_object_array_get_idx(parts, i), choice->edges[i].reason);
}

static void class_array_json(json_object *array, const struct path_choice *choice)
{
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		enum sr_action action = path_class_action(choice, fc);
		int index = path_class_constituent(choice->path, fc);
		json_object *entry = sr_json_element(array);

		json_object_int_add(entry, "forwardingClass", fc);
		json_object_string_add(entry, "action",
				       action == SR_ACTION_LIST ? "policy"
								: sr_action_name(action));
		if (index < 0)
			continue;
		json_object_int_add(entry, "color", choice->path->constituents[index].color);
		path_reason_json(entry, choice->edges[index].reason);
	}
}

void path_hop_json(json_object *json, const struct sr_hop *hop)
{
	double share = (double)hop->share / SR_SHARE_WHOLE;
	char text[16];

	snprintf(text, sizeof(text), "%.9f", share);
	json_object_string_add(json, "action", sr_action_name(hop->action));
	json_object_object_add(json, "share", json_object_new_double_s(share, text));
	if (!hop->stack)
		return;
	json_object_object_add(json, "sids", sr_stack_json(hop->stack));
	if (hop->stack->path_segment.plane)
		json_object_string_addf(json, "pathSegment", "%pSRS", &hop->stack->path_segment);
}

static void forwarding_json(json_object *array, const struct sr_forwarding *forwarding)
{
	SR_EACH (hop, forwarding->hops, forwarding->count) {
		json_object *entry = sr_json_element(array);
		json_object *classes = sr_json_array(entry, "classes");

		for (int fc = 0; fc < SR_CLASSES; fc++)
			if (hop->classes >> fc & 1)
				json_object_array_add(classes, json_object_new_int(fc));
		path_hop_json(entry, hop);
	}
}

static void binding_sids_json(json_object *array, const struct srte_policy *policy)
{
	for (const struct path_claim *claim = policy->sr.claims; claim; claim = claim->next) {
		const struct sr_sid *sid = claim->reason ? &claim->wanted : &claim->granted;
		json_object *entry = sr_json_element(array);

		if (sid->plane == SR_PLANE_MPLS)
			json_object_int_add(entry, "label", sid->value.label);
		else
			json_object_string_addf(entry, "sid", "%pSRS", sid);
		json_object_boolean_add(entry, "dynamic",
					IN6_IS_ADDR_UNSPECIFIED(&claim->wanted.value.address));
		json_object_boolean_add(entry, "bound",
					!claim->reason && path_bsid_binds(&policy->sr.node, sid));
		path_reason_json(entry, claim->reason);
	}
}

static void history_json(json_object *array, const struct path_policy *sr)
{
	SR_EACH (change, sr->history, sr->history_count) {
		json_object *entry = sr_json_element(array);
		char text[PATH_CHANGE_TEXT_SIZE];

		json_object_int_add(entry, "time", change->time);
		json_object_boolean_add(entry, "valid", change->origin != 0);
		if (change->origin) {
			json_object_string_add(entry, "origin", path_origin_name(change->origin));
			json_object_int_add(entry, "preference", change->preference);
		}
		path_reason_json(entry, change->reason);
		json_object_string_add(entry, "text", path_change_text(change, text, sizeof(text)));
	}
}

json_object *path_policy_json(const struct srte_policy *policy, bool detail)
{
	const struct path_node *node = &policy->sr.node;
	const struct path_choice **ranked = path_choices_ranked(node);
	const struct path_choice *backup = path_policy_backup(policy);
	json_object *json = json_object_new_object(), *paths;
	char name[PATH_NAME_TEXT_SIZE];

	json_object_int_add(json, "color", policy->color);
	json_object_string_addf(json, "endpoint", "%pIA", &policy->endpoint);
	if (*path_policy_name(policy, name, sizeof(name)))
		json_object_string_add(json, "name", name);
	validity_json(json, node->reason);
	json_object_boolean_add(json, "installed", policy->sr.installed);
	json_object_boolean_add(json, "dropping", node->reason && node->forwarding.count);
	json_object_boolean_add(json, "configured", policy->sr.configured);
	json_object_int_add(json, "priority", node->priority);
	error_json(json, node, NULL);

	if (policy->sr.claims)
		binding_sids_json(sr_json_array(json, "bindingSids"), policy);
	if (node->active && node->active->path->type == SR_PATH_PER_FLOW)
		class_array_json(sr_json_array(json, "classArray"), node->active);
	forwarding_json(sr_json_array(json, "forwarding"), &node->forwarding);

	paths = sr_json_array(json, "candidatePaths");
	SR_EACH (choice, ranked, darr_len(ranked))
		choice_json(sr_json_element(paths), *choice, *choice == backup);
	darr_free(ranked);

	if (detail)
		history_json(sr_json_array(json, "history"), &policy->sr);
	return json;
}
