// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the "show sr-te" commands, and policies as text.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "pathd/channel/path_channel.h"
#include "pathd/northbound/path_compute_cli.h"
#include "pathd/northbound/path_json.h"
#include "pathd/northbound/path_show.h"
#include "pathd/output/path_history.h"
#include "pathd/output/path_originate.h"
#include "pathd/policy/path_protect.h"
#include "pathd/policy/path_select.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_liveness.h"

#include "pathd/northbound/path_show_clippy.c"

/* Shared children are drawn under each parent, so a tree can be far larger than its graph. */
#define TREE_LINES_MAX	 1000
#define TREE_PREFIX_SIZE 128

enum column {
	ENDPOINT,
	COLOR,
	NAME,
	BSID,
	STATUS,
	COLUMNS
};

struct row {
	char cells[COLUMNS][PATH_NAME_TEXT_SIZE];
};

/* What "show sr-te policy" asks for, and how far it has come. */
struct view {
	bool json, detail, tree;
	bool by_color, by_state, active;
	struct sr_policy_key wanted;
	char name[PATH_NAME_TEXT_SIZE + 1];

	size_t widths[COLUMNS];
	struct sr_policy_key last;
	bool started;
	size_t shown;
};

static void fill_row(struct row *row, const struct path_policy *policy)
{
	struct sr_sid sids[SR_POLICY_BSIDS_MAX] = {};
	const size_t size = sizeof(row->cells[0]);

	/* Stock pathd shows a configured label also while the policy is down. */
	if (!path_policy_binding_sids(policy, sids) && policy->attributes)
		sids[0] = policy->attributes->binding_sids[0];
	snprintfrr(row->cells[ENDPOINT], size, "%pIA", &policy->key.endpoint);
	snprintf(row->cells[COLOR], size, "%u", policy->key.color);
	path_policy_name(policy, row->cells[NAME], size);
	snprintfrr(row->cells[BSID], size, "%pSRS", &sids[0]);
	strlcpy(row->cells[STATUS], path_policy_is_up(policy) ? "Active" : "Inactive", size);
}

static void show_invalid(struct vty *vty, const struct path_policy *policy)
{
	char text[PATH_CHANGE_TEXT_SIZE];

	vty_out(vty, "%s", path_cause_text(policy, text, sizeof(text)));
	if (policy->state.forwarding.count)
		vty_out(vty, "; its traffic is dropped");
}

static void show_class(struct vty *vty, const struct path_candidate *candidate, unsigned int fc,
		       const char *color_word)
{
	enum sr_action action = path_class_action(candidate, fc);
	int index = path_class_constituent(candidate->path, fc);

	if (action == SR_ACTION_LIST)
		vty_out(vty, "%s%u", color_word, candidate->path->constituents[index].color);
	else
		vty_out(vty, "%s", sr_action_name(action));
}

static void show_outcome(struct vty *vty, const struct path_policy *policy)
{
	const struct path_candidate *active = policy->state.active;

	if (!active) {
		show_invalid(vty, policy);
		return;
	}
	vty_out(vty, "%pSRN%s%s", active->path->name, active->path->name ? " " : "",
		sr_path_type_name(active->path->type));
	for (unsigned int fc = 0; active->path->type == SR_PATH_PER_FLOW && fc < SR_CLASSES; fc++) {
		vty_out(vty, " %u:", fc);
		show_class(vty, active, fc, "");
	}
}

static bool has_name(const struct path_policy *policy, const char *name)
{
	const struct path_candidate *candidate;
	char text[PATH_NAME_TEXT_SIZE];

	frr_each (path_candidates_const, &policy->candidates, candidate) {
		snprintfrr(text, sizeof(text), "%pSRN", candidate->path->name);
		if (strmatch(text, name))
			return true;
	}
	return strmatch(path_policy_name(policy, text, sizeof(text)), name);
}

static bool matches(const struct view *view, const struct path_policy *policy)
{
	return !path_policy_is_gone(policy) &&
	       (!view->by_color || policy->key.color == view->wanted.color) &&
	       (!view->wanted.endpoint.ipa_type ||
		!ipaddr_cmp(&policy->key.endpoint, &view->wanted.endpoint)) &&
	       (!view->name[0] || has_name(policy, view->name)) &&
	       (!view->by_state || view->active == (path_policy_is_up(policy)));
}

/* Not a ttable: that cannot take a name with a "|" in it, and holds every cell at once. */
static void show_titles(struct vty *vty, struct view *view)
{
	static const char *const titles[] = { "Endpoint", "Color", "Name", "BSID", "Status" };
	static const char last_title[] = "Active path, or why there is none";
	size_t *widths = view->widths, total = strlen(last_title) + 2;
	struct row row;

	for (size_t i = 0; i < COLUMNS; i++)
		widths[i] = strlen(titles[i]);
	PATH_EACH_POLICY(policy)
	{
		if (!matches(view, policy))
			continue;
		fill_row(&row, policy);
		for (size_t i = 0; i < COLUMNS; i++)
			widths[i] = MAX(widths[i], strlen(row.cells[i]));
	}

	for (size_t i = 0; i < COLUMNS; i++) {
		vty_out(vty, " %-*s ", (int)widths[i], titles[i]);
		total += widths[i] + 2;
	}
	vty_out(vty, " %s\n ", last_title);
	while (--total)
		vty_out(vty, "-");
	vty_out(vty, "\n");
}

static void show_row(struct vty *vty, const struct view *view, const struct path_policy *policy)
{
	struct row row;

	fill_row(&row, policy);
	for (size_t i = 0; i < COLUMNS; i++)
		vty_out(vty, " %-*s ", (int)view->widths[i], row.cells[i]);
	vty_out(vty, " ");
	show_outcome(vty, policy);
	vty_out(vty, "\n");
}

static const char *verdict(enum sr_reason reason, char *buffer, size_t size)
{
	snprintf(buffer, size, "%s%s", reason ? "invalid, " : "", sr_reasons[reason].text);
	return buffer;
}

/* The words for no list and for a PCE's are stock pathd's. */
static const char *list_name(const struct path_candidate *candidate, char *buffer, size_t size)
{
	const struct sr_path *path = candidate->path;

	if (!path->list_count)
		return sr_path_is_composite(path) ? "-" : "(undefined)";
	if (path->type == SR_PATH_DYNAMIC)
		return candidate->computed ? "(computed)" : "(created by PCE)";
	if (path->list_count > 1 || !path->lists->name)
		return "(below)";
	snprintfrr(buffer, size, "%pSRN", path->lists->name);
	return buffer;
}

static const char *origin_title(enum path_origin origin)
{
	if (origin == PATH_ORIGIN_CONFIG)
		return "Local";
	return origin == PATH_ORIGIN_BGP ? "BGP" : "PCEP";
}

void path_candidate_show(struct vty *vty, const struct path_candidate *candidate)
{
	const char *error = path_policy_error(candidate->policy, candidate);
	const struct sr_path *path = candidate->path;
	char name[PATH_NAME_TEXT_SIZE];

	vty_out(vty,
		"  %s Preference: %u  Name: %pSRN  Type: %s  Segment-List: %s  Protocol-Origin: %s\n",
		path_candidate_is_active(candidate) ? "*" : " ", path->preference, path->name,
		sr_path_type_name(path->type), list_name(candidate, name, sizeof(name)),
		origin_title(candidate->origin));
	if (candidate->origin != PATH_ORIGIN_CONFIG)
		vty_out(vty, "      Originator: %pSRO  Discriminator: %u%s\n",
			&candidate->originator, candidate->discriminator,
			candidate->stale ? "  Stale" : "");
	if (candidate->reason)
		vty_out(vty, "      Invalid: %s%s%s\n", sr_reasons[candidate->reason].text,
			error ? ": " : "", error ? error : "");
	else if (candidate->loss)
		vty_out(vty, "      %s: %s\n",
			candidate == candidate->policy->state.backup ? "Backup" : "Standby",
			sr_reasons[candidate->loss].text);
}

static void show_candidate(struct vty *vty, const struct path_candidate *candidate)
{
	const struct sr_path *path = candidate->path;
	char text[128];

	path_candidate_show(vty, candidate);
	sr_path_show_attributes(vty, 6, path);
	path_computed_show(vty, candidate);
	for (size_t i = 0; i < path->list_count; i++)
		sr_list_show(vty, 6, &path->lists[i],
			     verdict(candidate->lists[i].reason, text, sizeof(text)));
	for (size_t i = 0; i < path->constituent_count; i++)
		sr_constituent_show(vty, 6, &path->constituents[i],
				    verdict(candidate->edges[i].reason, text, sizeof(text)));
}

static void show_class_array(struct vty *vty, const struct path_candidate *candidate)
{
	vty_out(vty, "    Class array:\n");
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		int index = path_class_constituent(candidate->path, fc);

		vty_out(vty, "      %u  ", fc);
		show_class(vty, candidate, fc, "color ");
		if (index >= 0 && candidate->edges[index].reason)
			vty_out(vty, " (color %u: %s)", candidate->path->constituents[index].color,
				sr_reasons[candidate->edges[index].reason].text);
		vty_out(vty, "\n");
	}
}

struct tree {
	struct vty *vty;
	char prefix[TREE_PREFIX_SIZE];
	unsigned int lines;
};

static bool start_branch(struct tree *tree, bool last)
{
	if (++tree->lines == TREE_LINES_MAX)
		vty_out(tree->vty, "%s... (the rest is left out)\n", tree->prefix);
	if (tree->lines >= TREE_LINES_MAX)
		return false;
	vty_out(tree->vty, "%s%s", tree->prefix, last ? "`- " : "|- ");
	return true;
}

static void draw_lists(struct tree *tree, const struct path_candidate *candidate)
{
	const struct sr_path *path = candidate->path;
	char text[128];

	for (size_t i = 0; i < path->list_count && start_branch(tree, i + 1 == path->list_count);
	     i++)
		sr_list_show(tree->vty, 0,
			     &(struct sr_list){ .segments = path->lists[i].segments,
						.segment_count = path->lists[i].segment_count,
						.weight = path->lists[i].weight,
						.name = path->lists[i].name },
			     candidate->lists[i].reason
				     ? verdict(candidate->lists[i].reason, text, sizeof(text))
				     : NULL);
}

/* Only valid constituents are followed, and those end within the maximum depth. */
static void draw(struct tree *tree, const struct path_policy *policy)
{
	const struct path_candidate *active = policy->state.active;
	size_t length = strlen(tree->prefix);

	show_outcome(tree->vty, policy);
	vty_out(tree->vty, "\n");
	if (!active)
		return;
	draw_lists(tree, active);

	for (size_t i = 0; i < active->path->constituent_count; i++) {
		const struct sr_constituent *constituent = &active->path->constituents[i];
		const struct path_policy *child = path_store_find(&active->edges[i].key);
		bool last = i + 1 == active->path->constituent_count;

		if (!start_branch(tree, last))
			return;
		vty_out(tree->vty,
			"%s %u -> color %u: ", constituent->has_class ? "class" : "weight",
			constituent->has_class ? constituent->forwarding_class
					       : constituent->weight,
			constituent->color);
		if (active->edges[i].reason || !child) {
			vty_out(tree->vty, "invalid, %s\n",
				sr_reasons[active->edges[i].reason].text);
			continue;
		}
		strlcat(tree->prefix, last ? "   " : "|  ", sizeof(tree->prefix));
		draw(tree, child);
		tree->prefix[length] = '\0';
	}
}

static void show_tree(struct vty *vty, const struct path_policy *policy, const char *indent)
{
	struct tree tree = { .vty = vty };

	strlcpy(tree.prefix, indent, sizeof(tree.prefix));
	vty_out(vty, "%s%pSRK: ", indent, &policy->key);
	draw(&tree, policy);
}

static void show_history(struct vty *vty, const struct path_policy *policy)
{
	if (policy->history_count)
		vty_out(vty, "    Last changes:\n");
	SR_EACH (change, policy->history, policy->history_count) {
		char when[32], text[PATH_CHANGE_TEXT_SIZE];
		time_t time = change->time;
		struct tm parts;

		strftime(when, sizeof(when), "%Y-%m-%d %H:%M:%S", localtime_r(&time, &parts));
		vty_out(vty, "      %s  %s\n", when, path_change_text(change, text, sizeof(text)));
	}
}

static void show_detail(struct vty *vty, const struct path_policy *policy)
{
	const struct path_candidate *candidate;
	const struct path_claim *claim;
	const char *error = path_policy_error(policy, NULL);
	struct row row;

	fill_row(&row, policy);
	vty_out(vty, "Endpoint: %s  Color: %s  Name: %s  BSID: %s  Status: %s\n",
		row.cells[ENDPOINT], row.cells[COLOR], row.cells[NAME], row.cells[BSID],
		row.cells[STATUS]);
	frr_each (path_candidates_const, &policy->candidates, candidate)
		show_candidate(vty, candidate);

	if (policy->attributes && policy->attributes->on_demand)
		vty_out(vty, "    Made on demand, from the template of its color\n");
	if (policy->state.reason)
		vty_out(vty, "    Invalid: %s%s\n", sr_reasons[policy->state.reason].text,
			policy->state.forwarding.count ? "; its traffic is dropped" : "");
	if (error)
		vty_out(vty, "    The kernel refused to drop its traffic: %s\n", error);
	if (policy->state.forwarding.count && !policy->state.installed)
		vty_out(vty, "    Waiting for the kernel\n");
	frr_each (path_claims_const, &policy->claims, claim)
		if (claim->reason)
			vty_out(vty, "    Binding SID %pSRS is not available: %s\n", &claim->wanted,
				sr_reasons[claim->reason].text);

	if (policy->state.active && policy->state.active->path->type == SR_PATH_PER_FLOW)
		show_class_array(vty, policy->state.active);
	if (policy->state.active && sr_path_is_composite(policy->state.active->path)) {
		vty_out(vty, "    Tree:\n");
		show_tree(vty, policy, "      ");
	}
	if (path_protection_status(policy))
		vty_out(vty, "    Standby protection: %s\n", path_protection_status(policy));
	show_history(vty, policy);
	vty_out(vty, "\n");
}

static void show_item(struct vty *vty, struct view *view, const struct path_policy *policy)
{
	bool first = !view->shown++;

	if (view->json) {
		sr_json_stream(vty, NULL, path_policy_json(policy, view->detail), first);
		return;
	}

	if (first && (view->detail || view->tree))
		vty_out(vty, "\n");
	else if (first)
		show_titles(vty, view);

	if (view->detail)
		show_detail(vty, policy);
	else if (view->tree)
		show_tree(vty, policy, "");
	else
		show_row(vty, view, policy);
}

static bool show_next(struct vty *vty, void *state)
{
	struct view *view = state;
	const struct path_policy *policy = path_store_after(view->started ? &view->last : NULL);

	if (policy) {
		view->started = true;
		view->last = policy->key;
		if (matches(view, policy))
			show_item(vty, view, policy);
	} else if (view->json) {
		vty_out(vty, "\n]}\n");
	} else if (!view->shown) {
		vty_out(vty, "No SR Policies to display.\n\n");
	} else if (!view->detail && !view->tree) {
		vty_out(vty, "\n");
	}
	return policy;
}

DEFPY(show_policy, show_policy_cmd,
      "show sr-te policy [{color (0-4294967295)$color|endpoint <A.B.C.D|X:X::X:X>$endpoint|name WORD$name|state <active|inactive>$state}] [<detail$detail|tree$tree>] [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "SR-TE Policy\n"
      "Only policies of one color\n"
      "Color\n"
      "Only policies to one endpoint\n"
      "IPv4 endpoint\n"
      "IPv6 endpoint\n"
      "Only policies that have this name, or a path that has it\n"
      "Name\n"
      "Only policies in one state\n"
      "Valid and installed\n"
      "Invalid, or not yet installed\n"
      "Every candidate path, the reasons, and the last changes\n"
      "Each policy with its constituents below it\n"
      JSON_STR)
{
	struct view view = { .json = json,
			     .detail = detail,
			     .tree = tree,
			     .by_color = color_str,
			     .by_state = state,
			     .active = state && strmatch(state, "active"),
			     .wanted.color = color };

	if (endpoint_str)
		str2ipaddr(endpoint_str, &view.wanted.endpoint);
	strlcpy(view.name, name ? name : "", sizeof(view.name));
	if (json)
		vty_out(vty, "{\"policies\":[");
	return vty_walk(master, vty, show_next, &view, sizeof(view));
}

DEFPY(show_summary, show_summary_cmd,
      "show sr-te policy summary [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "SR-TE Policy\n"
      "Totals\n"
      JSON_STR)
{
	const struct {
		const char *key, *title;
		size_t value;
	} totals[] = {
		{ "policies", "Policies", path_totals.policies },
		{ "valid", "Valid", path_totals.valid },
		{ "installed", "Installed", path_totals.installed },
		{ "candidatePaths", "Candidate paths", path_totals.candidates },
		{ "bgpCandidatePaths", "From BGP", path_totals.from_bgp },
	};
	json_object *top = json ? json_object_new_object() : NULL;

	SR_EACH (total, totals, array_size(totals))
		if (json)
			json_object_int_add(top, total->key, (int64_t)total->value);
		else
			vty_out(vty, "%-16s %zu\n", total->title, total->value);
	return json ? vty_json(vty, top) : CMD_SUCCESS;
}

DEFPY(show_originated, show_originated_cmd,
      "show sr-te policy originated [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "SR-TE Policy\n"
      "Policies for other headends\n"
      JSON_STR)
{
	path_originate_show(vty, json);
	return CMD_SUCCESS;
}

DEFPY(show_liveness, show_liveness_cmd,
      "show sr-te liveness [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "Liveness sessions of segment lists\n"
      JSON_STR)
{
	path_liveness_show(vty, json);
	return CMD_SUCCESS;
}

void path_show_init(void)
{
	install_element(VIEW_NODE, &show_policy_cmd);
	install_element(VIEW_NODE, &show_summary_cmd);
	install_element(VIEW_NODE, &show_originated_cmd);
	install_element(VIEW_NODE, &show_liveness_cmd);
	path_show_config_init();
}
