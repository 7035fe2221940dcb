// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: each policy's last changes.
 */

#include <zebra.h>

#include "lib/debug.h"
#include "lib/sr_policy_show.h"

#include "pathd/pathd.h"
#include "pathd/path_json.h"

const char *path_change_text(const struct path_change *change, char *buffer, size_t size)
{
	const char *cause = change->reason ? sr_reasons[change->reason].text : NULL;
	const char *subject = change->same_path ? "a part of it is invalid" : "the former path";
	size_t length;

	if (change->origin)
		snprintf(buffer, size, "preference %u from %s %s", change->preference,
			 path_origin_name(change->origin),
			 change->same_path ? "forwards differently" : "is active");
	else
		snprintf(buffer, size, "no path is valid");

	length = strlen(buffer);
	if (change->withdrawn)
		snprintf(buffer + length, size - length, " (the former path was removed)");
	else if (cause)
		snprintf(buffer + length, size - length, " (%s: %s)", subject, cause);
	return buffer;
}

static const struct path_choice *choice_of(const struct path_node *node,
					   const struct path_change *change)
{
	const struct path_choice *choice;

	frr_each (path_choices_const, &node->choices, choice)
		if (choice->origin == change->origin &&
		    choice->discriminator == change->discriminator)
			return choice;
	return NULL;
}

void path_history_record(struct srte_policy *policy, bool forwarding_changed)
{
	struct path_policy *sr = &policy->sr;
	const struct path_choice *active = sr->node.active, *former = NULL;
	struct path_change change = { .time = time(NULL), .withdrawn = sr->lost_active };
	char text[PATH_CHANGE_TEXT_SIZE];

	if (sr->history_count && !change.withdrawn)
		former = choice_of(&sr->node, &sr->history[sr->history_count - 1]);
	sr->lost_active = false;
	if (former == active && !forwarding_changed && !change.withdrawn)
		return;

	if (active) {
		change.origin = active->origin;
		change.preference = active->path->preference;
		change.discriminator = active->discriminator;
		change.same_path = former == active;
	}
	if (former)
		change.reason = change.same_path ? path_choice_invalid_part(former)
						 : path_choice_cause(former);
	DEBUGD(&path_policy_debug, "policy: %pSRK: %s", &sr->node.key,
	       path_change_text(&change, text, sizeof(text)));

	if (sr->history_count == PATH_HISTORY)
		memmove(sr->history, sr->history + 1, --sr->history_count * sizeof(change));
	else
		sr->history = XREALLOC(MTYPE_PATH_MODULE, sr->history,
				       (sr->history_count + 1) * sizeof(change));
	sr->history[sr->history_count++] = change;
}
