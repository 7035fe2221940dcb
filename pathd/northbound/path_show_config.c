// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: "show sr-te segment-list".
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "pathd/pathd.h"
#include "pathd/northbound/path_json.h"
#include "pathd/northbound/path_show.h"
#include "pathd/policy/path_store.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_config_path.h"

#include "pathd/northbound/path_show_config_clippy.c"

struct view {
	bool json, by_name, started;
	/* The list that is wanted, or else the last one shown. */
	struct srte_segment_list last;
};

static bool is_named(const struct sr_list *list, const char *name)
{
	return list->name && list->name->length == strlen(name) &&
	       !memcmp(list->name->bytes, name, list->name->length);
}

static void show_user(struct vty *vty, json_object *users, const struct path_candidate *candidate,
		      enum sr_reason reason)
{
	const struct sr_policy_key *key = &candidate->policy->key;
	bool active = candidate == candidate->policy->state.active;
	json_object *json;

	if (!users) {
		vty_out(vty, "  In the %spath of preference %u of %pSRK: %s\n",
			active ? "active " : "", candidate->path->preference, key,
			sr_reasons[reason].text);
		return;
	}
	json = sr_json_element(users);
	json_object_int_add(json, "color", key->color);
	json_object_string_addf(json, "endpoint", "%pIA", &key->endpoint);
	json_object_int_add(json, "preference", candidate->path->preference);
	json_object_boolean_add(json, "active", active);
	json_object_boolean_add(json, "valid", !reason);
	path_reason_json(json, reason);
}

static void show_users(struct vty *vty, json_object *users, const char *name)
{
	const struct path_candidate *candidate;

	PATH_EACH_POLICY(policy)
	frr_each (path_candidates_const, &policy->candidates, candidate)
		for (size_t i = 0; i < candidate->path->list_count; i++)
			if (is_named(&candidate->path->lists[i], name))
				show_user(vty, users, candidate, candidate->lists[i].reason);
}

static void show_list(struct vty *vty, const struct view *view, const char *name)
{
	struct sr_path *path = sr_path_new();

	path_config_list(sr_path_add_list(path), path_config_srte(), name);
	if (view->json) {
		json_object *holder = json_object_new_object(), *json;

		sr_path_json(holder, path);
		json = json_object_array_get_idx(sr_json_member(holder, "segmentLists"), 0);
		if (view->by_name)
			show_users(vty, sr_json_array(json, "usedBy"), name);
		sr_json_stream(vty, NULL, json_object_get(json), !view->started);
		json_object_put(holder);
	} else {
		sr_list_show(vty, 0, path->lists, NULL);
		if (view->by_name)
			show_users(vty, NULL, name);
	}
	sr_path_free(&path);
}

/* FRR's tree of lists has them by name, and those of PCEs among them. */
static bool show_next(struct vty *vty, void *state)
{
	struct view *view = state;
	struct srte_segment_list *list = RB_NFIND(srte_segment_list_head, &srte_segment_lists,
						  &view->last);

	while (list && (list->protocol_origin == SRTE_ORIGIN_PCEP ||
			(view->started && strmatch(list->name, view->last.name))))
		list = RB_NEXT(srte_segment_list_head, list);
	if (list && (!view->by_name || strmatch(list->name, view->last.name))) {
		show_list(vty, view, list->name);
		strlcpy(view->last.name, list->name, sizeof(view->last.name));
		view->started = true;
		return true;
	}
	if (view->json)
		vty_out(vty, "\n]}\n");
	else if (!view->started)
		vty_out(vty, "No segment lists to display.\n");
	return false;
}

DEFPY(show_lists, show_lists_cmd,
      "show sr-te segment-list [name WORD$name] [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "Configured segment lists\n"
      "Only this one, with the paths that use it\n"
      "Name of the Segment List\n"
      JSON_STR)
{
	struct view view = { .json = json, .by_name = name };

	strlcpy(view.last.name, name ? name : "", sizeof(view.last.name));
	if (json)
		vty_out(vty, "{\"segmentLists\":[");
	return vty_walk(master, vty, show_next, &view, sizeof(view));
}

void path_show_config_init(void)
{
	install_element(VIEW_NODE, &show_lists_cmd);
	path_show_classes_init();
}
