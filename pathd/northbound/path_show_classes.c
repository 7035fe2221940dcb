// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: "show sr-te forwarding-class-map", with the hits that zebra has counted.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "pathd/channel/path_channel.h"
#include "pathd/northbound/path_show.h"
#include "pathd/northbound/path_sr_cli.h"
#include "pathd/policy/path_store.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_config_path.h"
#include "pathd/source/path_yang.h"

#include "pathd/northbound/path_show_classes_clippy.c"

#define ANSWER_SECONDS 5

struct hits {
	/* Its sequence, or SR_HITS_BY_DSCP plus a class. */
	uint32_t rule;
	uint64_t packets, bytes;
};

/* The hits are a darr. A rule that zebra has yet to hear of has none. */
static struct hits hits_of(const struct hits *all, uint32_t rule)
{
	SR_EACH (hits, all, darr_len(all))
		if (hits->rule == rule)
			return *hits;
	return (struct hits){};
}

static void put_hits(struct vty *vty, json_object *json, struct hits hits)
{
	if (!json) {
		vty_out(vty, "%12" PRIu64 " %15" PRIu64, hits.packets, hits.bytes);
		return;
	}
	json_object_int_add(json, "packets", (int64_t)hits.packets);
	json_object_int_add(json, "bytes", (int64_t)hits.bytes);
}

static void show_class(struct vty *vty, json_object *json, int fc)
{
	const struct sr_settings *settings = &path_settings.steering;
	json_object *dscps = json ? sr_json_array(json, "dscps") : NULL;
	char text[SR_DSCPS * sizeof(" 63")] = "";
	int rules = 0;

	SR_EACH (rule, settings->rules, darr_len(settings->rules))
		rules += rule->forwarding_class == fc;
	for (int dscp = 0; dscp < SR_DSCPS; dscp++) {
		if (settings->dscp_class[dscp] != fc)
			continue;
		if (json)
			json_object_array_add(dscps, json_object_new_int(dscp));
		csnprintfrr(text, sizeof(text), " %d", dscp);
	}
	if (!json) {
		vty_out(vty, "%-6d %-5d %s\n", fc, rules, text);
		return;
	}
	json_object_int_add(json, "forwardingClass", fc);
	json_object_int_add(json, "rules", rules);
}

/* The rules are a darr of their configuration. */
static void show_json(struct vty *vty, const struct lyd_node **rules, const struct hits *hits)
{
	json_object *top = json_object_new_object(), *array = sr_json_array(top, "classes");

	json_object_boolean_add(top, "operatorMark", path_settings.steering.operator_mark);
	for (int fc = 0; fc < SR_CLASSES; fc++) {
		json_object *json = sr_json_element(array);

		show_class(vty, json, fc);
		if (hits)
			put_hits(vty, json, hits_of(hits, SR_HITS_BY_DSCP + fc));
	}
	array = sr_json_array(top, "rules");
	SR_EACH (rule, rules, darr_len(rules)) {
		uint32_t sequence = yang_number(*rule, "sequence", 0);
		json_object *json = sr_json_element(array);

		json_object_int_add(json, "sequence", sequence);
		json_object_int_add(json, "forwardingClass",
				    yang_number(*rule, "forwarding-class", 0));
		if (hits)
			put_hits(vty, json, hits_of(hits, sequence));
	}
	vty_json(vty, top);
}

static void show_text(struct vty *vty, const struct lyd_node **rules, const struct hits *hits)
{
	if (path_settings.steering.operator_mark)
		vty_out(vty, "The operator's mark gives the class, and this map is not used.\n");
	vty_out(vty, "Class  Rules  DSCPs, where no rule matches\n");
	for (int fc = 0; fc < SR_CLASSES; fc++)
		show_class(vty, NULL, fc);
	if (!hits) {
		vty_out(vty, "\nThe hits are unknown: zebra has not told them.\n");
		return;
	}

	vty_out(vty, "\n     Packets           Bytes   Matched by\n");
	SR_EACH (rule, rules, darr_len(rules)) {
		put_hits(vty, NULL, hits_of(hits, yang_number(*rule, "sequence", 0)));
		path_cli_write_rule(vty, *rule);
	}
	for (int fc = 0; fc < SR_CLASSES; fc++) {
		put_hits(vty, NULL, hits_of(hits, SR_HITS_BY_DSCP + fc));
		vty_out(vty, "   the DSCPs of class %d\n", fc);
	}
}

static int show_map(struct vty *vty, void *as_json, const void *hits)
{
	const struct lyd_node *global = yang_child(path_config_srte(), "sr-policy");
	const struct lyd_node **rules = yang_sorted(yang_child(global, "forwarding-class-map"),
						    "rule", "sequence");

	if (*(bool *)as_json)
		show_json(vty, rules, hits);
	else
		show_text(vty, rules, hits);
	darr_free(rules);
	return CMD_SUCCESS;
}

void path_show_classes_receive(struct sr_reader *r)
{
	uint32_t number = sr_get32(r);
	struct hits *all = NULL;

	while (r->left && !r->failed) {
		struct hits *hits = darr_append(all);

		hits->rule = sr_get32(r);
		hits->packets = sr_get64(r);
		hits->bytes = sr_get64(r);
	}
	if (!r->failed)
		vty_answer(number, all);
	darr_free(all);
}

DEFPY(show_classes, show_classes_cmd,
      "show sr-te forwarding-class-map [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "What gives each forwarding class, and how many packets it has matched\n"
      JSON_STR)
{
	bool as_json = json;
	uint32_t number;
	int status;

	if (!path_zebra_channel.up || pathd_zclient->sock < 0)
		return show_map(vty, &as_json, NULL);

	status = vty_await(master, vty, ANSWER_SECONDS, show_map, &as_json, sizeof(as_json),
			   &number);
	sr_channel_send32(&path_zebra_channel, SR_RECORD_HITS, number);
	return status;
}

void path_show_classes_init(void)
{
	install_element(VIEW_NODE, &show_classes_cmd);
}
