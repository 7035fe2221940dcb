// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a policy's state as JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_show.h"

#include "pathd/northbound/path_compute_cli.h"
#include "pathd/northbound/path_delay_cli.h"
#include "pathd/northbound/path_json.h"
#include "pathd/output/path_history.h"
#include "pathd/policy/path_protect.h"
#include "pathd/policy/path_select.h"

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

static void error_json(json_object *json, const struct path_policy *policy,
		       const struct path_candidate *candidate)
{
	const char *error = path_policy_error(policy, candidate);

	if (error)
		json_object_string_add(json, "error", error);
}

static void candidate_json(json_object *json, const struct path_candidate *candidate)
{
	const struct path_state *state = &candidate->policy->state;
	json_object *parts;

	sr_path_json(json, candidate->path);
	json_object_string_add(json, "origin", path_origin_name(candidate->origin));
	json_object_string_addf(json, "originator", "%pSRO", &candidate->originator);
	json_object_int_add(json, "discriminator", candidate->discriminator);
	json_object_boolean_add(json, "active", candidate == state->active);
	json_object_boolean_add(json, "dropping", candidate == state->dropping);
	json_object_boolean_add(json, "backup", candidate == state->backup);
	json_object_boolean_add(json, "stale", candidate->stale);
	validity_json(json, candidate->reason);
	path_reason_json(json, candidate->loss);
	error_json(json, candidate->policy, candidate);
	path_computed_json(json, candidate);
	if (candidate->path->type == SR_PATH_PER_FLOW)
		json_object_string_add(json, "defaultAction",
				       sr_action_name(candidate->path->default_drop
							      ? SR_ACTION_DROP
							      : SR_ACTION_IGP));

	parts = sr_json_member(json, "segmentLists");
	for (size_t i = 0; i < candidate->path->list_count; i++) {
		json_object *list = json_object_array_get_idx(parts, i);

		validity_json(list, candidate->lists[i].reason);
		if (candidate->lists[i].stack)
			json_object_object_add(list, "sids",
					       sr_stack_json(candidate->lists[i].stack));
		if (candidate->lists[i].delay)
			path_delay_json(sr_json_object(list, "delay"), candidate->lists[i].delay);
	}
	parts = sr_json_member(json, "constituents");
	for (size_t i = 0; i < candidate->path->constituent_count; i++)
		validity_json(json_object_array_get_idx(parts, i), candidate->edges[i].reason);
}

static void class_array_json(json_object *array, const struct path_candidate *candidate)
{
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		enum sr_action action = path_class_action(candidate, fc);
		int index = path_class_constituent(candidate->path, fc);
		json_object *entry = sr_json_element(array);

		json_object_int_add(entry, "forwardingClass", fc);
		json_object_string_add(entry, "action",
				       action == SR_ACTION_LIST ? "policy"
								: sr_action_name(action));
		if (index < 0)
			continue;
		json_object_int_add(entry, "color", candidate->path->constituents[index].color);
		path_reason_json(entry, candidate->edges[index].reason);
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

static void binding_sids_json(json_object *array, const struct path_policy *policy)
{
	const struct path_claim *claim;

	frr_each (path_claims_const, &policy->claims, claim) {
		const struct sr_sid *sid = claim->reason ? &claim->wanted : &claim->granted;
		json_object *entry = sr_json_element(array);

		if (sid->plane == SR_PLANE_MPLS)
			json_object_int_add(entry, "label", sid->value.label);
		else
			json_object_string_addf(entry, "sid", "%pSRS", sid);
		json_object_boolean_add(entry, "dynamic", path_claim_is_dynamic(claim));
		json_object_boolean_add(entry, "bound",
					!claim->reason && path_policy_binds(policy, sid));
		if (!claim->reason && path_policy_reduces(policy, sid))
			json_object_boolean_add(entry, "reduced", true);
		path_reason_json(entry, claim->reason);
	}
}

static void history_json(json_object *array, const struct path_policy *policy)
{
	SR_EACH (change, policy->history, policy->history_count) {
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

json_object *path_policy_json(const struct path_policy *policy, bool detail)
{
	const struct path_candidate *candidate;
	json_object *json = json_object_new_object(), *paths;
	bool on_demand = policy->attributes && policy->attributes->on_demand;
	char name[PATH_NAME_TEXT_SIZE];

	json_object_int_add(json, "color", policy->key.color);
	json_object_string_addf(json, "endpoint", "%pIA", &policy->key.endpoint);
	if (*path_policy_name(policy, name, sizeof(name)))
		json_object_string_add(json, "name", name);
	validity_json(json, policy->state.reason);
	json_object_boolean_add(json, "installed", policy->state.installed);
	json_object_boolean_add(json, "dropping",
				policy->state.reason && policy->state.forwarding.count);
	json_object_boolean_add(json, "configured", policy->attributes && !on_demand);
	json_object_boolean_add(json, "onDemand", on_demand);
	json_object_int_add(json, "priority", policy->priority);
	error_json(json, policy, NULL);
	if (path_protection_status(policy))
		json_object_string_add(json, "protection", path_protection_status(policy));

	if (path_claims_count(&policy->claims))
		binding_sids_json(sr_json_array(json, "bindingSids"), policy);
	if (policy->state.active && policy->state.active->path->type == SR_PATH_PER_FLOW)
		class_array_json(sr_json_array(json, "classArray"), policy->state.active);
	forwarding_json(sr_json_array(json, "forwarding"), &policy->state.forwarding);

	paths = sr_json_array(json, "candidatePaths");
	frr_each (path_candidates_const, &policy->candidates, candidate)
		candidate_json(sr_json_element(paths), candidate);

	if (detail)
		history_json(sr_json_array(json, "history"), policy);
	return json;
}
