// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's commands.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/sr_policy_show.h"

#include "zebra/zebra_sr.h"
#include "zebra/zebra_sr_anchor.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_counter.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_policy.h"
#include "zebra/zebra_sr_route.h"
#include "zebra/zebra_sr_vty.h"

#include "zebra/zebra_sr_vty_clippy.c"

#define CLASSIFIERS (1U << ZSR_PART_CLASSIFIER | 1U << ZSR_PART_LABEL_CLASSIFIER)

static const char *const part_names[ZSR_PARTS] = {
	[ZSR_PART_ANCHOR] = "device",	      [ZSR_PART_RULES] = "rules",
	[ZSR_PART_CLASSIFIER] = "classifier", [ZSR_PART_DSCP] = "outer-dscp",
	[ZSR_PART_VRF_RULE] = "vrf-rule",     [ZSR_PART_LABEL_CLASSIFIER] = "label-classifier",
};

static json_object *append_key(json_object *array, const struct sr_policy_key *key)
{
	const struct zsr_policy *policy = zsr_policy_find(key);
	json_object *json = sr_json_element(array);

	json_object_int_add(json, "color", key->color);
	json_object_string_addf(json, "endpoint", "%pIA", &key->endpoint);
	if (policy && policy->name[0])
		json_object_string_add(json, "name", policy->name);
	return json;
}

static bool leg_is_steered(const struct zsr_target *target, size_t index)
{
	return target->steered && target->policies[index].color &&
	       !target->key.legs[index].inactive;
}

static void route_json(json_object *json, const struct zsr_target *target)
{
	json_object *array;

	if (target->error)
		json_object_string_add(json, "srPolicyError", target->error);
	if (!target->steered)
		return;

	array = sr_json_array(json, "srPolicies");
	for (size_t i = 0; i < darr_len(target->key.legs); i++)
		if (leg_is_steered(target, i))
			json_object_string_addf(append_key(array, &target->policies[i]), "nexthop",
						"%pIA", &target->key.legs[i].gate);
}

void zebra_sr_route_show(struct vty *vty, json_object *json, const struct route_entry *re,
			 int indent)
{
	const struct zsr_target *target = re->sr ? re->sr->target : NULL;

	if (!target)
		return;
	if (json) {
		route_json(json, target);
		return;
	}

	if (target->error)
		vty_out(vty, "%*snot steered: %s\n", indent, "", target->error);
	for (size_t i = 0; i < darr_len(target->key.legs); i++) {
		const struct sr_policy_key *key = &target->policies[i];
		const struct zsr_policy *policy = zsr_policy_find(key);

		if (!leg_is_steered(target, i))
			continue;
		vty_out(vty, "%*ssteered into SR Policy color %u endpoint %pIA", indent, "",
			key->color, &key->endpoint);
		if (policy && policy->name[0])
			vty_out(vty, " (%s)", policy->name);
		vty_out(vty, "\n");
	}
}

static json_object *target_json(const struct zsr_target *target)
{
	json_object *json = json_object_new_object(), *colors = sr_json_array(json, "colors");
	const struct zsr_target_key *key = &target->key;

	SR_EACH (color, key->colors, darr_len(key->colors))
		append_key(colors, &(struct sr_policy_key){ color->color, color->endpoint });
	if (key->binding.plane)
		json_object_string_addf(json, "bindingSid", "%pSRS", &key->binding);
	else
		json_object_string_add(json, "family", key->family == AF_INET ? "ipv4" : "ipv6");
	json_object_int_add(json, "routes", (int64_t)zsr_routes_count(&target->routes));
	json_object_boolean_add(json, "steered", target->steered);
	json_object_boolean_add(json, "byClass", target->parts & CLASSIFIERS);
	if (target->group.id)
		json_object_int_add(json, "nexthopGroupId", target->group.id);
	route_json(json, target);
	return json;
}

static void target_show(struct vty *vty, const struct zsr_target *target)
{
	const struct zsr_target_key *key = &target->key;

	if (key->binding.plane)
		vty_out(vty, "  Binding SID %pSRS", &key->binding);
	else
		vty_out(vty, "  %zu %s routes", zsr_routes_count(&target->routes),
			key->family == AF_INET ? "IPv4" : "IPv6");
	if (target->group.id)
		vty_out(vty, ", group %u", target->group.id);
	if (target->parts & CLASSIFIERS)
		vty_out(vty, ", by class");
	vty_out(vty, "%s%s\n", target->error ? ": " : "", target->error ? target->error : "");

	for (size_t i = 0; i < darr_len(key->legs); i++) {
		vty_out(vty, "    via %pIA", &key->legs[i].gate);
		for (size_t c = 0; c < key->legs[i].color_count; c++)
			vty_out(vty, "%s %u", c ? "" : ", color",
				key->colors[key->legs[i].first_color + c].color);
		if (leg_is_steered(target, i))
			vty_out(vty, ": %pSRK\n", &target->policies[i]);
		else
			vty_out(vty, ": not steered\n");
	}
}

static size_t stale_policies(void)
{
	struct zsr_policy *policy = NULL;
	size_t count = 0;

	while ((policy = zsr_policy_next(policy)))
		count += policy->stale;
	return count;
}

static json_object *summary_json(void)
{
	json_object *json = json_object_new_object();
	const struct zsr_ledger_counts *counts = zsr_ledger_counts();
	json_object *parts = sr_json_array(json, "sharedParts");

	for (int part = 0; part < ZSR_PARTS; part++)
		if (zsr_base_has(part))
			json_object_array_add(parts, json_object_new_string(part_names[part]));
	json_object_boolean_add(json, "pathdConnected", zsr_pathd.up);
	json_object_int_add(json, "policies", (int64_t)zsr_policy_count());
	json_object_int_add(json, "stalePolicies", (int64_t)stale_policies());
	json_object_int_add(json, "kernelNexthops", (int64_t)counts->nexthops);
	json_object_int_add(json, "kernelRoutes", (int64_t)counts->routes);
	json_object_int_add(json, "staleKernelObjects", (int64_t)counts->stale);
	json_object_int_add(json, "lostKernelObjects", (int64_t)counts->losses);
	if (zsr_base.problem[0])
		json_object_string_add(json, "problem", zsr_base.problem);
	return json;
}

static void summary_show(struct vty *vty)
{
	const struct zsr_ledger_counts *counts = zsr_ledger_counts();

	vty_out(vty, "Policies: %zu, of which %zu stale; pathd is %s\n", zsr_policy_count(),
		stale_policies(), zsr_pathd.up ? "connected" : "not connected");
	vty_out(vty,
		"Kernel: %zu nexthops, %zu routes, %zu left by an earlier zebra, %zu lost so far\n",
		counts->nexthops, counts->routes, counts->stale, counts->losses);
	vty_out(vty, "Shared parts:%s", zsr_base.parts ? "" : " none");
	for (int part = 0; part < ZSR_PARTS; part++)
		if (zsr_base_has(part))
			vty_out(vty, " %s", part_names[part]);
	vty_out(vty, "\n");
	if (zsr_base.problem[0])
		vty_out(vty, "Problem: %s\n", zsr_base.problem);
}

DEFPY (show_zebra_sr_policy,
       show_zebra_sr_policy_cmd,
       "show zebra sr-policy [detail$detail] [json$as_json]",
       SHOW_STR
       ZEBRA_STR
       "SR Policy steering in the kernel\n"
       "With each set of routes that is steered alike\n"
       JSON_STR)
{
	struct zsr_target *first = detail ? zsr_target_next(NULL) : NULL;

	if (as_json && !detail)
		return vty_json(vty, summary_json());

	if (as_json)
		sr_json_open(vty, summary_json(), "targets");
	else
		summary_show(vty);
	for (struct zsr_target *target = first; target; target = zsr_target_next(target))
		if (as_json)
			sr_json_stream(vty, NULL, target_json(target), target == first);
		else
			target_show(vty, target);
	if (as_json)
		vty_out(vty, "\n]}\n");
	return CMD_SUCCESS;
}

DEFPY (show_sr_te_counters,
       show_sr_te_counters_cmd,
       "show sr-te counters [json$as_json]",
       SHOW_STR
       "SR-TE info\n"
       "Packets and bytes of policies and path segments\n"
       JSON_STR)
{
	zsr_counters_show(vty, as_json);
	return CMD_SUCCESS;
}

DEFPY (debug_zebra_sr_policy,
       debug_zebra_sr_policy_cmd,
       "[no] debug zebra sr-policy",
       NO_STR
       DEBUG_STR
       "Zebra configuration\n"
       "Debug SR Policy steering\n")
{
	DEBUG_MODE_SET(&zsr_debugging, DEBUG_NODE2MODE(vty->node), !no);
	return CMD_SUCCESS;
}

void zsr_vty_init(void)
{
	debug_install(&zsr_debugging);
	install_element(VIEW_NODE, &show_zebra_sr_policy_cmd);
	install_element(VIEW_NODE, &show_sr_te_counters_cmd);
	install_element(ENABLE_NODE, &debug_zebra_sr_policy_cmd);
	install_element(CONFIG_NODE, &debug_zebra_sr_policy_cmd);
}
