// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for on-demand policies. A template's node is that of a policy.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/sr_policy_show.h"

#include "pathd/northbound/path_demand_cli.h"
#include "pathd/northbound/path_sr_cli.h"
#include "pathd/source/path_demand.h"
#include "pathd/source/path_template.h"
#include "pathd/source/path_yang.h"

#include "pathd/northbound/path_demand_cli_clippy.c"

#define TEMPLATE_XPATH SRTE_XPATH "/" SR_MODULE "on-demand[color='%u']"

#define ON_DEMAND_STR "Policies that are made when routes ask for them\n"
#define TEMPLATE_STR                                                                               \
	ON_DEMAND_STR                                                                              \
	"The template for routes of one color\n"                                                   \
	"Color\n"

DEFPY_YANG_NOSH(on_demand, on_demand_cmd,
		"on-demand color (1-4294967295)$color",
		TEMPLATE_STR)
{
	char xpath[XPATH_MAXLEN];
	int result;

	snprintf(xpath, sizeof(xpath), TEMPLATE_XPATH, (uint32_t)color);
	nb_cli_enqueue_change(vty, xpath, NB_OP_CREATE, NULL);
	result = nb_cli_apply_changes(vty, NULL);
	if (result == CMD_SUCCESS)
		VTY_PUSH_XPATH(SR_POLICY_NODE, xpath);
	return result;
}

DEFPY_YANG(no_on_demand, no_on_demand_cmd,
	   "no on-demand color (1-4294967295)$color",
	   NO_STR
	   TEMPLATE_STR)
{
	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	return nb_cli_apply_changes(vty, TEMPLATE_XPATH, (uint32_t)color);
}

DEFPY_YANG(on_demand_limits, on_demand_limits_cmd,
	   "[no] on-demand <maximum$name ![(0-1000000)$number]|hold-down$name ![(0-60)$number]>",
	   NO_STR
	   ON_DEMAND_STR
	   "How many there may be, children included\n"
	   "Policies, 10000 by default\n"
	   "How long one stays after its last route has gone\n"
	   "Seconds, 20 by default\n")
{
	path_cli_change(vty, ".", no ? NULL : number_str);
	return nb_cli_apply_changes(vty, SRTE_XPATH "/" SR_MODULE "on-demand-limits/%s", name);
}

DEFPY_YANG(template_restrict, template_restrict_cmd,
	   "[no] restrict prefix-list ![PREFIXLIST_NAME$name]",
	   NO_STR
	   "Make this template's policy only for some endpoints\n"
	   "Those that a prefix list permits\n"
	   "The name of an IPv4 list, of an IPv6 list, or of both\n")
{
	if (vty->xpath_index <= 0 || !strstr(VTY_CURR_XPATH, "on-demand[")) {
		vty_out(vty, "%% This applies only to an on-demand template\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	return path_cli_set(vty, "prefix-list", no ? NULL : name);
}

DEFPY(show_on_demand, show_on_demand_cmd,
      "show sr-te on-demand [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "The templates, and how many policies each has made\n"
      JSON_STR)
{
	json_object *top = json_object_new_object(), *templates = sr_json_array(top, "templates");
	struct path_demand_totals *all = path_demand_totals();

	json_object_int_add(top, "maximum", path_templates.maximum);
	json_object_int_add(top, "holdDownSeconds", path_templates.hold_down_seconds);
	if (!json)
		vty_out(vty,
			"At most %u policies, with a hold-down of %u s\nColor       Policies  Held down  Denied  Over the maximum\n",
			path_templates.maximum, path_templates.hold_down_seconds);
	SR_EACH (totals, all, darr_len(all)) {
		uint32_t color = path_templates.all[totals - all].color;
		json_object *entry = sr_json_element(templates);

		json_object_int_add(entry, "color", color);
		json_object_int_add(entry, "policies", (int64_t)totals->made);
		json_object_int_add(entry, "heldDown", (int64_t)totals->held_down);
		json_object_int_add(entry, "denied", (int64_t)totals->denied);
		json_object_int_add(entry, "overMaximum", (int64_t)totals->over_maximum);
		if (!json)
			vty_out(vty, "%-11u %-9zu %-10zu %-7zu %zu\n", color, totals->made,
				totals->held_down, totals->denied, totals->over_maximum);
	}
	darr_free(all);
	if (json)
		return vty_json(vty, top);
	json_object_put(top);
	return CMD_SUCCESS;
}

void path_demand_cli_init(void)
{
	install_element(SR_TRAFFIC_ENG_NODE, &on_demand_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &no_on_demand_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &on_demand_limits_cmd);
	install_element(SR_POLICY_NODE, &template_restrict_cmd);
	install_element(VIEW_NODE, &show_on_demand_cmd);
}
