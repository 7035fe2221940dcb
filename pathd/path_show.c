// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the "show sr-te" commands, and policies as text.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "pathd/pathd.h"
#include "pathd/path_bgp.h"
#include "pathd/path_bsid.h"
#include "pathd/path_install.h"
#include "pathd/path_json.h"
#include "pathd/path_liveness.h"
#include "pathd/path_originate.h"
#include "pathd/path_show.h"

#include "pathd/path_show_clippy.c"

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

static void fill_row(struct row *row, const struct srte_policy *policy)
{
	struct sr_sid sids[SR_POLICY_BSIDS_MAX] = {};
	const size_t size = sizeof(row->cells[0]);

	/* Stock pathd shows a configured label also while the policy is down. */
	if (!path_bsid_bound(policy, sids) && policy->binding_sid != MPLS_LABEL_NONE)
		sids[0] = sr_sid_of_label(policy->binding_sid);
	snprintfrr(row->cells[ENDPOINT], size, "%pIA", &policy->endpoint);
	snprintf(row->cells[COLOR], size, "%u", policy->color);
	path_policy_name(policy, row->cells[NAME], size);
	snprintfrr(row->cells[BSID], size, "%pSRS", &sids[0]);
	strlcpy(row->cells[STATUS], policy->status == SRTE_POLICY_STATUS_UP ? "Active" : "Inactive",
		size);
}

static void show_invalid(struct vty *vty, const struct path_node *node)
{
	const struct path_choice **ranked = path_choices_ranked(node);

	vty_out(vty, "%s", sr_reasons[ranked ? path_choice_cause(ranked[0]) : node->reason].text);
	if (node->forwarding.count)
		vty_out(vty, "; its traffic is dropped");
	darr_free(ranked);
}

static void show_class(struct vty *vty, const struct path_choice *choice, unsigned int fc,
		       const char *color_word)
{
	enum sr_action action = path_class_action(choice, fc);
	int index = path_class_constituent(choice->path, fc);

	if (action == SR_ACTION_LIST)
		vty_out(vty, "%s%u", color_word, choice->path->constituents[index].color);
	else
		vty_out(vty, "%s", sr_action_name(action));
}

static void show_outcome(struct vty *vty, const struct path_node *node)
{
	const struct path_choice *active = node->active;

	if (!active) {
		show_invalid(vty, node);
		return;
	}
	vty_out(vty, "%pSRN%s%s", active->path->name, active->path->name ? " " : "",
		sr_path_type_name(active->path->type));
	for (unsigned int fc = 0; active->path->type == SR_PATH_PER_FLOW && fc < SR_CLASSES; fc++) {
		vty_out(vty, " %u:", fc);
		show_class(vty, active, fc, "");
	}
}

static bool has_name(const struct srte_policy *policy, const char *name)
{
	const struct path_choice *choice;
	char text[PATH_NAME_TEXT_SIZE];

	frr_each (path_choices_const, &policy->sr.node.choices, choice) {
		snprintfrr(text, sizeof(text), "%pSRN", choice->path->name);
		if (strmatch(text, name))
			return true;
	}
	return strmatch(path_policy_name(policy, text, sizeof(text)), name);
}

static bool matches(const struct view *view, const struct srte_policy *policy)
{
	return !path_policy_is_gone(policy) &&
	       (!view->by_color || policy->color == view->wanted.color) &&
	       (!view->wanted.endpoint.ipa_type ||
		!ipaddr_cmp(&policy->endpoint, &view->wanted.endpoint)) &&
	       (!view->name[0] || has_name(policy, view->name)) &&
	       (!view->by_state || view->active == (policy->status == SRTE_POLICY_STATUS_UP));
}

/* Not a ttable: that cannot take a name with a "|" in it, and holds every cell at once. */
static void show_titles(struct vty *vty, struct view *view)
{
	static const char *const titles[] = { "Endpoint", "Color", "Name", "BSID", "Status" };
	static const char last_title[] = "Active path, or why there is none";
	size_t *widths = view->widths, total = strlen(last_title) + 2;
	struct srte_policy *policy;
	struct row row;

	for (size_t i = 0; i < COLUMNS; i++)
		widths[i] = strlen(titles[i]);
	RB_FOREACH (policy, srte_policy_head, &srte_policies) {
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

static void show_row(struct vty *vty, const struct view *view, const struct srte_policy *policy)
{
	struct row row;

	fill_row(&row, policy);
	for (size_t i = 0; i < COLUMNS; i++)
		vty_out(vty, " %-*s ", (int)view->widths[i], row.cells[i]);
	vty_out(vty, " ");
	show_outcome(vty, &policy->sr.node);
	vty_out(vty, "\n");
}

static const char *verdict(enum sr_reason reason, char *buffer, size_t size)
{
	snprintf(buffer, size, "%s%s", reason ? "invalid, " : "", sr_reasons[reason].text);
	return buffer;
}

/* As stock pathd names it. */
static const char *list_name(const struct srte_candidate *stock, const struct sr_path *path)
{
	const struct srte_segment_list *list = stock ? stock->lsp->segment_list : NULL;

	if (list)
		return list->protocol_origin == SRTE_ORIGIN_PCEP ? "(created by PCE)" : list->name;
	if (sr_path_is_composite(path))
		return "-";
	return path->list_count ? "(below)" : "(undefined)";
}

void path_choice_show(struct vty *vty, const struct path_choice *choice)
{
	const struct srte_candidate *stock = path_candidate_stock(choice);
	const char *error = path_install_error(choice->node, choice);
	const struct sr_path *path = choice->path;

	vty_out(vty,
		"  %s Preference: %u  Name: %pSRN  Type: %s  Segment-List: %s  Protocol-Origin: %s\n",
		choice == choice->node->active ? "*" : " ", path->preference, path->name,
		sr_path_type_name(path->type), list_name(stock, path),
		srte_origin2str(stock ? stock->lsp->protocol_origin : SRTE_ORIGIN_BGP));
	if (choice->origin != PATH_ORIGIN_CONFIG)
		vty_out(vty, "      Originator: %pSRO  Discriminator: %u%s\n", &choice->originator,
			choice->discriminator,
			path_candidate_of((struct path_choice *)choice)->stale ? "  Stale" : "");
	if (choice->reason)
		vty_out(vty, "      Invalid: %s%s%s\n", sr_reasons[choice->reason].text,
			error ? ": " : "", error ? error : "");
	else if (choice->loss)
		vty_out(vty, "      %s: %s\n",
			choice == path_policy_backup(path_policy_of(choice->node)) ? "Backup"
										   : "Standby",
			sr_reasons[choice->loss].text);
}

static void show_choice(struct vty *vty, const struct path_choice *choice)
{
	const struct sr_path *path = choice->path;
	char text[128];

	path_choice_show(vty, choice);
	sr_path_show_attributes(vty, 6, path);
	for (size_t i = 0; i < path->list_count; i++)
		sr_list_show(vty, 6, &path->lists[i],
			     verdict(choice->legs[i].reason, text, sizeof(text)));
	for (size_t i = 0; i < path->constituent_count; i++)
		sr_constituent_show(vty, 6, &path->constituents[i],
				    verdict(choice->edges[i].reason, text, sizeof(text)));
}

static void show_class_array(struct vty *vty, const struct path_choice *choice)
{
	vty_out(vty, "    Class array:\n");
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		int index = path_class_constituent(choice->path, fc);

		vty_out(vty, "      %u  ", fc);
		show_class(vty, choice, fc, "color ");
		if (index >= 0 && choice->edges[index].reason)
			vty_out(vty, " (color %u: %s)", choice->path->constituents[index].color,
				sr_reasons[choice->edges[index].reason].text);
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

static void draw_lists(struct tree *tree, const struct path_choice *choice)
{
	const struct sr_path *path = choice->path;
	char text[128];

	for (size_t i = 0; i < path->list_count && start_branch(tree, i + 1 == path->list_count);
	     i++)
		sr_list_show(tree->vty, 0,
			     &(struct sr_list){ .segments = path->lists[i].segments,
						.segment_count = path->lists[i].segment_count,
						.weight = path->lists[i].weight,
						.name = path->lists[i].name },
			     choice->legs[i].reason
				     ? verdict(choice->legs[i].reason, text, sizeof(text))
				     : NULL);
}

/* Only valid constituents are followed, and those end within the maximum depth. */
static void draw(struct tree *tree, const struct path_node *node)
{
	const struct path_choice *active = node->active;
	size_t length = strlen(tree->prefix);

	show_outcome(tree->vty, node);
	vty_out(tree->vty, "\n");
	if (!active)
		return;
	draw_lists(tree, active);

	for (size_t i = 0; i < active->path->constituent_count; i++) {
		const struct sr_constituent *constituent = &active->path->constituents[i];
		const struct srte_policy *child = path_policy_find(&active->edges[i].key);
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
		draw(tree, &child->sr.node);
		tree->prefix[length] = '\0';
	}
}

static void show_tree(struct vty *vty, const struct path_node *node, const char *indent)
{
	struct tree tree = { .vty = vty };

	strlcpy(tree.prefix, indent, sizeof(tree.prefix));
	vty_out(vty, "%s%pSRK: ", indent, &node->key);
	draw(&tree, node);
}

static void show_history(struct vty *vty, const struct path_policy *sr)
{
	if (sr->history_count)
		vty_out(vty, "    Last changes:\n");
	SR_EACH (change, sr->history, sr->history_count) {
		char when[32], text[PATH_CHANGE_TEXT_SIZE];
		time_t time = change->time;
		struct tm parts;

		strftime(when, sizeof(when), "%Y-%m-%d %H:%M:%S", localtime_r(&time, &parts));
		vty_out(vty, "      %s  %s\n", when, path_change_text(change, text, sizeof(text)));
	}
}

static void show_detail(struct vty *vty, const struct srte_policy *policy)
{
	const struct path_node *node = &policy->sr.node;
	const struct path_choice **ranked = path_choices_ranked(node);
	const char *error = path_install_error(node, NULL);
	struct row row;

	fill_row(&row, policy);
	vty_out(vty, "Endpoint: %s  Color: %s  Name: %s  BSID: %s  Status: %s\n",
		row.cells[ENDPOINT], row.cells[COLOR], row.cells[NAME], row.cells[BSID],
		row.cells[STATUS]);
	SR_EACH (choice, ranked, darr_len(ranked))
		show_choice(vty, *choice);
	darr_free(ranked);

	if (node->reason)
		vty_out(vty, "    Invalid: %s%s\n", sr_reasons[node->reason].text,
			node->forwarding.count ? "; its traffic is dropped" : "");
	if (error)
		vty_out(vty, "    The kernel refused to drop its traffic: %s\n", error);
	if (node->forwarding.count && !policy->sr.installed)
		vty_out(vty, "    Waiting for the kernel\n");
	for (const struct path_claim *claim = policy->sr.claims; claim; claim = claim->next)
		if (claim->reason)
			vty_out(vty, "    Binding SID %pSRS is not available: %s\n", &claim->wanted,
				sr_reasons[claim->reason].text);

	if (node->active && node->active->path->type == SR_PATH_PER_FLOW)
		show_class_array(vty, node->active);
	if (node->active && sr_path_is_composite(node->active->path)) {
		vty_out(vty, "    Tree:\n");
		show_tree(vty, node, "      ");
	}
	show_history(vty, &policy->sr);
	vty_out(vty, "\n");
}

static void show_item(struct vty *vty, struct view *view, const struct srte_policy *policy)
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
		show_tree(vty, &policy->sr.node, "");
	else
		show_row(vty, view, policy);
}

static struct srte_policy *policy_after(const struct sr_policy_key *key)
{
	struct srte_policy wanted, *policy;

	wanted.color = key->color;
	wanted.endpoint = key->endpoint;
	policy = RB_NFIND(srte_policy_head, &srte_policies, &wanted);
	if (policy && !sr_policy_key_cmp(&policy->sr.node.key, key))
		return RB_NEXT(srte_policy_head, policy);
	return policy;
}

static bool show_next(struct vty *vty, void *state)
{
	struct view *view = state;
	const struct srte_policy *policy = view->started ? policy_after(&view->last)
							 : RB_MIN(srte_policy_head, &srte_policies);

	if (policy) {
		view->started = true;
		view->last = policy->sr.node.key;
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

static struct ipaddr address_of(const char *text)
{
	struct ipaddr address = {};

	if (text)
		str2ipaddr(text, &address);
	return address;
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
			     .wanted = { .color = color, .endpoint = address_of(endpoint_str) } };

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
		{ "installed", "Installed", path_install_count() },
		{ "candidatePaths", "Candidate paths", path_totals.candidates },
		{ "bgpCandidatePaths", "From BGP", path_bgp_count() },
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

DEFPY(show_steering, show_steering_cmd,
      "show sr-te steering <A.B.C.D|X:X::X:X>$destination [{vrf NAME$vrf|dscp (0-63)$dscp}] [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "Follow one packet from its route to its SIDs\n"
      "IPv4 destination\n"
      "IPv6 destination\n"
      VRF_CMD_HELP_STR
      "The packet's DSCP\n"
      "DSCP, 0 unless given\n"
      JSON_STR)
{
	struct ipaddr address = address_of(destination_str);

	return path_steering_show(vty, &address, vrf ? vrf : VRF_DEFAULT_NAME, dscp, json);
}

void path_show_init(void)
{
	install_element(VIEW_NODE, &show_policy_cmd);
	install_element(VIEW_NODE, &show_summary_cmd);
	install_element(VIEW_NODE, &show_originated_cmd);
	install_element(VIEW_NODE, &show_liveness_cmd);
	install_element(VIEW_NODE, &show_steering_cmd);
}
