// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for paths that pathd computes, and how their results are shown.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/northbound/path_compute_cli.h"
#include "pathd/northbound/path_sr_cli.h"
#include "pathd/source/path_compute.h"
#include "pathd/source/path_yang.h"

#include "pathd/northbound/path_compute_cli_clippy.c"

static const struct {
	const char *objective, *key, *title;
} metric_names[PATH_METRICS] = {
	[PATH_METRIC_IGP] = { "igp", "igpMetric", "IGP" },
	[PATH_METRIC_TE] = { "te", "teMetric", "TE" },
	[PATH_METRIC_DELAY] = { "delay", "delayUs", "Delay (us)" },
	[PATH_METRIC_HOPS] = { NULL, "hopCount", "Links" },
};

DEFPY_YANG(compute_local, compute_local_cmd,
	   "[no] compute local ![<srv6|mpls>$plane]",
	   NO_STR
	   "Who computes the path\n"
	   "pathd, in its TE database, and not a PCE\n"
	   "A list of SRv6 SIDs, from IS-IS\n"
	   "A list of labels, from IS-IS or OSPF\n")
{
	return path_cli_set(vty, "computation/local", no ? NULL : plane);
}

DEFPY_YANG(optimize, optimize_cmd,
	   "[no] optimize ![<igp|te|delay>$metric]",
	   NO_STR
	   "What a path that pathd computes has the least of\n"
	   "The IGP metric, which is the default\n"
	   "The TE metric\n"
	   "The links' delay\n")
{
	return path_cli_set(vty, "computation/optimize", no ? NULL : metric);
}

DEFPY_YANG(exclude_node, exclude_node_cmd,
	   "[no] exclude node <A.B.C.D|X:X::X:X>$address",
	   NO_STR
	   "What a path that pathd computes keeps off\n"
	   "A router\n"
	   "Its IPv4 TE router address\n"
	   "Its IPv6 TE router address\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./" SR_MODULE "computation/exclude-node[.='%s']",
				    address_str);
}

static const char *plane_name(const struct path_computed *computed)
{
	return computed->plane == SR_PLANE_MPLS ? "mpls" : "srv6";
}

static uint32_t *hops_of(const struct path_computed *computed)
{
	return path_steps_hops(computed->network, computed->solution.steps, computed->objective);
}

/* Its name as text, or else its system ID. */
static const char *router_name(const struct path_node_details *router, char *buffer, size_t size)
{
	struct sr_name *name = sr_name_new(router->name, strlen(router->name));

	if (name->length)
		snprintfrr(buffer, size, "%pSRN", name);
	else
		snprintf(buffer, size, "%04x.%04x.%04x", (uint16_t)(router->id >> 40),
			 (uint16_t)(router->id >> 24), (uint16_t)(router->id >> 8));
	XFREE(MTYPE_SR_PATH, name);
	return buffer;
}

void path_computed_json(json_object *json, const struct path_candidate *candidate)
{
	const struct path_computed *computed = candidate->computed;
	char name[PATH_NAME_TEXT_SIZE];
	const uint32_t *metrics;
	uint32_t *hops;

	if (!computed)
		return;
	json = sr_json_object(json, "computed");
	json_object_string_add(json, "dataPlane", plane_name(computed));
	json_object_string_add(json, "optimize", metric_names[computed->objective].objective);
	if (!computed->solution.steps)
		return;

	metrics = computed->solution.metrics;
	json_object_int_add(json, "metric", metrics[computed->objective]);
	for (int metric = 0; metric < PATH_METRICS; metric++)
		if (metrics[metric] != SR_METRIC_UNKNOWN)
			json_object_int_add(json, metric_names[metric].key, metrics[metric]);
	json = sr_json_array(json, "hops");
	hops = hops_of(computed);
	SR_EACH (hop, hops, darr_len(hops)) {
		const struct path_node_details *router = &computed->network->details[*hop];
		json_object *entry = sr_json_element(json);

		json_object_string_add(entry, "name", router_name(router, name, sizeof(name)));
		if (!IS_IPADDR_NONE(&router->address))
			json_object_string_addf(entry, "address", "%pIA", &router->address);
	}
	darr_free(hops);
}

void path_computed_show(struct vty *vty, const struct path_candidate *candidate)
{
	const struct path_computed *computed = candidate->computed;
	char name[PATH_NAME_TEXT_SIZE];
	uint32_t *hops;

	if (!computed || !computed->solution.steps)
		return;
	vty_out(vty, "      Optimized metric: %s", metric_names[computed->objective].objective);
	for (int metric = 0; metric < PATH_METRICS; metric++)
		if (computed->solution.metrics[metric] != SR_METRIC_UNKNOWN)
			vty_out(vty, "  %s: %u", metric_names[metric].title,
				computed->solution.metrics[metric]);
	vty_out(vty, "\n      Hops:");
	hops = hops_of(computed);
	SR_EACH (hop, hops, darr_len(hops)) {
		const struct path_node_details *router = &computed->network->details[*hop];

		vty_out(vty, "%s %s", hop == hops ? "" : ",",
			router_name(router, name, sizeof(name)));
		if (!IS_IPADDR_NONE(&router->address))
			vty_out(vty, " (%pIA)", &router->address);
	}
	vty_out(vty, "\n");
	darr_free(hops);
}

void path_compute_cli_init(void)
{
	install_element(SR_CANDIDATE_DYN_NODE, &compute_local_cmd);
	install_element(SR_CANDIDATE_DYN_NODE, &optimize_cmd);
	install_element(SR_CANDIDATE_DYN_NODE, &exclude_node_cmd);
}
