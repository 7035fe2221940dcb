// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's commands.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/vty_walk.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/counter.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/protection.h"
#include "zebra/srte/relay.h"
#include "zebra/srte/route.h"
#include "zebra/srte/vty.h"

#include "zebra/srte/vty_clippy.c"

static json_object *append_key(json_object *array, const struct sr_policy_key *key)
{
	const struct sr_policy_message *policy = zsr_policy_in_force(key);
	json_object *json = sr_json_element(array);

	json_object_int_add(json, "color", key->color);
	json_object_string_addf(json, "endpoint", "%pIA", &key->endpoint);
	if (policy && policy->name[0])
		json_object_string_add(json, "name", policy->name);
	if (policy && zsr_policy_find(key)->repaired)
		json_object_boolean_add(json, "repaired", true);
	return json;
}

static void route_json(json_object *json, const struct zsr_group *group)
{
	json_object *array;

	if (group->error)
		json_object_string_add(json, "srPolicyError", group->error);
	if (!group->steering.steered)
		return;

	array = sr_json_array(json, "srPolicies");
	for (size_t i = 0; i < darr_len(group->steering.key.nexthops); i++)
		if (zsr_steering_policy(&group->steering, i))
			json_object_string_addf(append_key(array, &group->steering.policies[i]),
						"nexthop", "%pIA",
						&group->steering.key.nexthops[i].gate);
}

void zebra_sr_route_show(struct vty *vty, json_object *json, const struct route_entry *re,
			 int indent)
{
	const struct zsr_group *group = re->sr ? re->sr->group : NULL;

	if (!group)
		return;
	if (json) {
		route_json(json, group);
		return;
	}

	if (group->error)
		vty_out(vty, "%*snot steered: %s\n", indent, "", group->error);
	for (size_t i = 0; i < darr_len(group->steering.key.nexthops); i++) {
		const struct sr_policy_key *key = &group->steering.policies[i];
		const struct sr_policy_message *policy = zsr_policy_in_force(key);

		if (!zsr_steering_policy(&group->steering, i))
			continue;
		vty_out(vty, "%*ssteered into SR Policy color %u endpoint %pIA", indent, "",
			key->color, &key->endpoint);
		if (policy && policy->name[0])
			vty_out(vty, " (%s)", policy->name);
		vty_out(vty, "\n");
	}
}

static json_object *group_json(const struct zsr_group *group)
{
	json_object *json = json_object_new_object(), *colors = sr_json_array(json, "colors");
	const struct zsr_key *key = &group->steering.key;

	SR_EACH (color, key->colors, darr_len(key->colors))
		append_key(colors, &(struct sr_policy_key){ color->color, color->endpoint });
	if (key->binding.plane)
		json_object_string_addf(json, "bindingSid", "%pSRS", &key->binding);
	else
		json_object_string_add(json, "family", key->family == AF_INET ? "ipv4" : "ipv6");
	json_object_int_add(json, "routes", (int64_t)zsr_routes_count(&group->routes));
	json_object_boolean_add(json, "steered", group->steering.steered);
	json_object_boolean_add(json, "byClass", group->by_class);
	if (group->applied && !key->binding.plane)
		json_object_int_add(json, "nexthopGroupId", group->steering.id);
	if (group->standby)
		json_object_boolean_add(json, "backupReady", zsr_standby_is_ready(group->standby));
	if (zsr_standby_error(group->standby))
		json_object_string_add(json, "backupError", zsr_standby_error(group->standby));
	route_json(json, group);
	return json;
}

static void group_show(struct vty *vty, const struct zsr_group *group)
{
	const struct zsr_key *key = &group->steering.key;

	if (key->binding.plane)
		vty_out(vty, "  Binding SID %pSRS", &key->binding);
	else
		vty_out(vty, "  %zu %s routes", zsr_routes_count(&group->routes),
			key->family == AF_INET ? "IPv4" : "IPv6");
	if (group->applied && !key->binding.plane)
		vty_out(vty, ", group %u", group->steering.id);
	if (group->by_class)
		vty_out(vty, ", by class");
	vty_out(vty, "%s%s\n", group->error ? ": " : "", group->error ? group->error : "");
	if (zsr_standby_error(group->standby))
		vty_out(vty, "    backup refused: %s\n", zsr_standby_error(group->standby));
	else if (group->standby)
		vty_out(vty, "    backup %s\n",
			zsr_standby_is_ready(group->standby) ? "ready" : "not ready");

	for (size_t i = 0; i < darr_len(key->nexthops); i++) {
		vty_out(vty, "    via %pIA", &key->nexthops[i].gate);
		for (size_t c = 0; c < key->nexthops[i].color_count; c++)
			vty_out(vty, "%s %u", c ? "" : ", color",
				key->colors[key->nexthops[i].first_color + c].color);
		if (zsr_steering_policy(&group->steering, i))
			vty_out(vty, ": %pSRK\n", &group->steering.policies[i]);
		else
			vty_out(vty, ": not steered\n");
	}
}

static size_t repaired_policies(void)
{
	struct zsr_policy *policy = NULL;
	size_t count = 0;

	while (zsr_protection_count() && (policy = zsr_policy_next(policy)))
		count += policy->repaired;
	return count;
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
	json_object *parts = sr_json_array(json, "sharedParts");

	for (const char *const *name = zsr_status.shared; *name; name++)
		json_object_array_add(parts, json_object_new_string(*name));
	json_object_boolean_add(json, "pathdConnected", zsr_pathd.up);
	json_object_int_add(json, "policies", (int64_t)zsr_policy_count());
	json_object_int_add(json, "stalePolicies", (int64_t)stale_policies());
	json_object_int_add(json, "protectedPolicies", (int64_t)zsr_protection_count());
	json_object_int_add(json, "repairedPolicies", (int64_t)repaired_policies());
	json_object_int_add(json, "kernelNexthops", (int64_t)zsr_status.nexthops);
	json_object_int_add(json, "kernelRoutes", (int64_t)zsr_status.routes);
	json_object_int_add(json, "staleKernelObjects", (int64_t)zsr_status.stale);
	json_object_int_add(json, "lostKernelObjects", (int64_t)zsr_status.losses);
	json_object_boolean_add(json, "forwardHooks", zsr_status.forward_hooks);
	json_object_string_add(json, "forwardHooksReason", zsr_status.forward_hooks_reason);
	if (zsr_status.problem.text[0])
		json_object_string_add(json, "problem", zsr_status.problem.text);
	return json;
}

static void summary_show(struct vty *vty)
{
	vty_out(vty, "Policies: %zu, of which %zu stale; pathd is %s\n", zsr_policy_count(),
		stale_policies(), zsr_pathd.up ? "connected" : "not connected");
	if (zsr_protection_count())
		vty_out(vty, "Protected policies: %zu, of which zebra has changed %zu over\n",
			zsr_protection_count(), repaired_policies());
	vty_out(vty,
		"Kernel: %zu nexthops, %zu routes, %zu left by an earlier zebra, %zu lost so far\n",
		zsr_status.nexthops, zsr_status.routes, zsr_status.stale, zsr_status.losses);
	vty_out(vty, "Shared parts:%s", zsr_status.shared[0] ? "" : " none");
	for (const char *const *name = zsr_status.shared; *name; name++)
		vty_out(vty, " %s", *name);
	vty_out(vty, "\n");
	if (zsr_status.forward_hooks_reason[0])
		vty_out(vty, "Forward hooks: %s, as %s\n", zsr_status.forward_hooks ? "on" : "off",
			zsr_status.forward_hooks_reason);
	if (zsr_status.problem.text[0])
		vty_out(vty, "Problem: %s\n", zsr_status.problem.text);
}

struct listing {
	bool as_json;
	uint32_t last;
};

static bool show_next_group(struct vty *vty, void *state)
{
	struct listing *listing = state;
	const struct zsr_group *group = zsr_group_after(listing->last);

	if (!group) {
		vty_out(vty, "%s", listing->as_json ? "\n]}\n" : "");
		return false;
	}
	if (listing->as_json)
		sr_json_stream(vty, NULL, group_json(group), !listing->last);
	else
		group_show(vty, group);
	listing->last = group->steering.id;
	return true;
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
	struct listing listing = { .as_json = as_json };

	if (as_json && !detail)
		return vty_json(vty, summary_json());

	if (as_json)
		sr_json_open(vty, summary_json(), "targets");
	else
		summary_show(vty);
	return detail ? vty_walk(zrouter.master, vty, show_next_group, &listing, sizeof(listing))
		      : CMD_SUCCESS;
}

#define COUNTERS_STR                                                                               \
	"SR-TE info\n"                                                                             \
	"Packets and bytes of policies and path segments\n"                                        \
	"Only the policies of one color\n"                                                         \
	"Color\n"                                                                                  \
	"Only the one to this endpoint\n"                                                          \
	"IPv4 endpoint\n"                                                                          \
	"IPv6 endpoint\n"

static struct sr_policy_key wanted_key(uint32_t color, const char *endpoint)
{
	struct sr_policy_key key = { color };

	if (endpoint)
		str2ipaddr(endpoint, &key.endpoint);
	return key;
}

DEFPY (show_sr_te_counters,
       show_sr_te_counters_cmd,
       "show sr-te counters [color (1-4294967295)$color [endpoint <A.B.C.D|X:X::X:X>$endpoint]] [json$as_json]",
       SHOW_STR
       COUNTERS_STR
       JSON_STR)
{
	struct sr_policy_key wanted = wanted_key(color, endpoint_str);

	return zsr_counters_show(vty, &wanted, as_json);
}

DEFPY (clear_sr_te_counters,
       clear_sr_te_counters_cmd,
       "clear sr-te counters [color (1-4294967295)$color [endpoint <A.B.C.D|X:X::X:X>$endpoint]]",
       CLEAR_STR
       COUNTERS_STR)
{
	struct sr_policy_key wanted = wanted_key(color, endpoint_str);

	return zsr_counters_clear(vty, &wanted);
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
	install_element(ENABLE_NODE, &clear_sr_te_counters_cmd);
	install_element(ENABLE_NODE, &debug_zebra_sr_policy_cmd);
	install_element(CONFIG_NODE, &debug_zebra_sr_policy_cmd);
}
