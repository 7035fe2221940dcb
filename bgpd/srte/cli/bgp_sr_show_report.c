// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: state reports in words (draft-li-idr-bgp-sr-policy-state-report 2).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/vty_walk.h"

#include "bgpd/srte/cli/bgp_sr_show_report.h"
#include "bgpd/srte/rib/bgp_sr_local.h"
#include "bgpd/srte/rib/bgp_sr_receive.h"

#define WORDS_SIZE 320

/* A flag or a code, its name in JSON, and its words. A table ends with an empty row. */
struct term {
	uint32_t value;
	const char *name, *text;
};

static const struct term down_reasons[] = {
	{ SR_DOWN_BFD, "liveness", "liveness detection failed" },
	{ SR_DOWN_IGP, "igp", "a SID is unreachable in the IGP" },
	{ SR_DOWN_UNKNOWN, "unknown", "cause unknown" },
	{},
};

static const struct term inactive_reasons[] = {
	{ 1, "lower-preference", "lower preference" },
	{ 2, "lower-protocol-origin", "lower protocol origin" },
	{ 3, "configuration", "not chosen, by configuration" },
	{ 4, "lower-discriminator", "lower discriminator" },
	{},
};

static const struct term path_invalid_reasons[] = {
	{ 1, "no-valid-segment-list", "no valid segment list" },
	{ 2, "mixed-planes", "a segment list mixes SR-MPLS and SRv6" },
	{ 3, "not-computed", "no path meets the constraints" },
	{ 4, "no-valid-constituent", "no valid constituent" },
	{},
};

static const struct term list_invalid_reasons[] = {
	{ 1, "empty", "no segments" },
	{ 2, "zero-weight", "weight of 0" },
	{ 3, "mixed-planes", "mixes SR-MPLS and SRv6" },
	{ 4, "first-sid-unresolved", "the first SID does not resolve" },
	{ 5, "sid-unknown", "a SID is not in the SR database" },
	{ 6, "inconsistent-sids", "inconsistent or incompatible SIDs" },
	{},
};

static const struct term no_terms[] = { {} };

/* The three state sub-TLVs share two flags, and differ in the others. */
struct level {
	const struct term *flags;
	const struct term *inactive, *invalid;
};

static const struct term path_flags[] = {
	{ SR_STATE_PATH_ACTIVE, "active", "active" },
	{ SR_STATE_PATH_BACKUP, "backup", "backup" },
	{ SR_STATE_PATH_VALID, "valid", "well formed" },
	{ SR_STATE_PATH_INVALID, "operationallyInvalid", "invalid in operation" },
	{},
};

static const struct term list_flags[] = {
	{ SR_STATE_LIST_VALID, "valid", "valid" },
	{},
};

static const struct level policy_level = { no_terms, no_terms, no_terms };
static const struct level path_level = { path_flags, inactive_reasons, path_invalid_reasons };
static const struct level list_level = { list_flags, no_terms, list_invalid_reasons };

static void add_words(char *words, const char *more)
{
	if (*words)
		strlcat(words, ", ", WORDS_SIZE);
	strlcat(words, more, WORDS_SIZE);
}

static const struct term *find_term(const struct term *terms, uint8_t code)
{
	while (terms->name && terms->value != code)
		terms++;
	return terms->name ? terms : NULL;
}

static void add_code_words(char *words, const struct term *terms, uint8_t code)
{
	const struct term *term = find_term(terms, code);
	char other[sizeof("reason 255")];

	snprintf(other, sizeof(other), "reason %u", code);
	if (code)
		add_words(words, term ? term->text : other);
}

static void add_flag_words(char *words, const struct term *terms, uint32_t flags)
{
	for (; terms->name; terms++)
		if (flags & terms->value)
			add_words(words, terms->text);
}

static void add_reason_words(char *words, const struct level *level, const struct sr_state *state)
{
	if (state->flags & SR_STATE_ADMIN_DOWN)
		add_words(words, "shut down");
	add_code_words(words, level->inactive, state->inactive_reason);
	add_code_words(words, level->invalid, state->invalid_reason);
	add_flag_words(words, down_reasons, state->down_reason);
}

static const char *state_words(char *words, const struct level *level, const struct sr_state *state)
{
	char reasons[WORDS_SIZE] = "";

	if (!state->present)
		return "not reported";
	strlcpy(words, state->flags & SR_STATE_DOWN ? "down" : "up", WORDS_SIZE);
	add_flag_words(words, level->flags, state->flags);
	add_reason_words(reasons, level, state);
	if (*reasons) {
		strlcat(words, ": ", WORDS_SIZE);
		strlcat(words, reasons, WORDS_SIZE);
	}
	return words;
}

static void code_json(json_object *json, const char *key, const struct term *terms, uint8_t code)
{
	const struct term *term = find_term(terms, code);

	if (term)
		json_object_string_add(json, key, term->name);
	else if (code)
		json_object_string_addf(json, key, "reason-%u", code);
}

static json_object *state_json(json_object *parent, const char *key, const struct level *level,
			       const struct sr_state *state)
{
	json_object *json, *down;
	char words[WORDS_SIZE];

	if (!state->present)
		return NULL;
	json = sr_json_object(parent, key);
	json_object_boolean_add(json, "adminDown", state->flags & SR_STATE_ADMIN_DOWN);
	json_object_boolean_add(json, "down", state->flags & SR_STATE_DOWN);
	for (const struct term *flag = level->flags; flag->name; flag++)
		json_object_boolean_add(json, flag->name, state->flags & flag->value);

	down = sr_json_array(json, "downReasons");
	for (const struct term *reason = down_reasons; reason->name; reason++)
		if (state->down_reason & reason->value)
			json_array_string_add(down, reason->name);
	code_json(json, "inactiveReason", level->inactive, state->inactive_reason);
	code_json(json, "invalidReason", level->invalid, state->invalid_reason);
	json_object_string_add(json, "text", state_words(words, level, state));
	return json;
}

void bgp_sr_contents_json(json_object *json, const struct sr_path *path)
{
	const struct sr_report *report = path->report;
	json_object *policy, *lists;

	sr_path_json(json, path);
	if (!report)
		return;
	policy = state_json(json, "policyState", &policy_level, &report->policy);
	if (policy && report->active_binding_sid.plane)
		json_object_string_addf(policy, "activeBindingSid", "%pSRS",
					&report->active_binding_sid);
	state_json(json, "candidatePathState", &path_level, &report->path);
	if (json_object_object_get_ex(json, "segmentLists", &lists))
		for (size_t i = 0; i < path->list_count; i++)
			state_json(json_object_array_get_idx(lists, i), "state", &list_level,
				   &path->lists[i].state);
}

void bgp_sr_contents_show(struct vty *vty, int indent, const struct sr_path *path)
{
	const struct sr_report *report = path->report;
	char words[WORDS_SIZE];

	if (!report) {
		sr_path_show(vty, indent, path);
		return;
	}
	vty_out(vty, "%*sPolicy state: %s\n", indent, "",
		state_words(words, &policy_level, &report->policy));
	if (report->active_binding_sid.plane)
		vty_out(vty, "%*sActive path's binding SID: %pSRS\n", indent, "",
			&report->active_binding_sid);
	vty_out(vty, "%*sCandidate path state: %s\n", indent, "",
		state_words(words, &path_level, &report->path));
	sr_path_show_attributes(vty, indent, path);
	SR_EACH (list, path->lists, path->list_count)
		sr_list_show(vty, indent, list, state_words(words, &list_level, &list->state));
	SR_EACH (constituent, path->constituents, path->constituent_count)
		sr_constituent_show(vty, indent, constituent, NULL);
}

static const char *status_of(const struct sr_path *report)
{
	const struct sr_state *state = report ? &report->report->path : NULL;

	if (!state)
		return "no answer";
	if (!state->present)
		return "unknown";
	if (state->flags & SR_STATE_PATH_ACTIVE && !(state->flags & SR_STATE_DOWN))
		return "active";
	if (state->flags & (SR_STATE_DOWN | SR_STATE_ADMIN_DOWN | SR_STATE_PATH_INVALID) ||
	    state->invalid_reason)
		return "down";
	return "standby";
}

/* Why the path is not active: its own reasons, and the first of a list that is invalid. */
static const char *why(char *words, const struct sr_path *report)
{
	*words = '\0';
	if (!report || strmatch(status_of(report), "active"))
		return words;
	add_reason_words(words, &path_level, &report->report->path);
	SR_EACH (list, report->lists, report->list_count)
		if (list->state.invalid_reason && report->report->path.invalid_reason) {
			add_code_words(words, list_invalid_reasons, list->state.invalid_reason);
			break;
		}
	return words;
}

static struct sr_path *report_of(const struct bgp_path_info *path, struct ipaddr *reporter)
{
	struct sr_verdict verdict;

	if (bgp_sr_usability(path) != BGP_SR_REPORT)
		return NULL;
	bgp_sr_originator(path, reporter);
	return bgp_sr_contents(path, &verdict);
}

/* The NLRI of the candidate path that a report is about. */
static struct prefix subject_of(const struct bgp_path_info *path, const struct ipaddr *reporter)
{
	struct sr_nlri nlri = bgp_sr_nlri(bgp_dest_get_prefix(path->net));

	if (!bgp_sr_no_advertise(path->attr) && IS_IPADDR_V4(reporter))
		nlri = bgp_sr_reflected_nlri(nlri, reporter->ipaddr_v4);
	return bgp_sr_prefix(&nlri);
}

static void status_json(json_object *json, const struct sr_path *report)
{
	char words[WORDS_SIZE];

	json_object_string_add(json, "status", report ? status_of(report) : "no-answer");
	if (*why(words, report))
		json_object_string_add(json, "reasonText", words);
}

static json_object *report_json(const struct bgp_path_info *path, const struct sr_path *report,
				const struct ipaddr *reporter)
{
	struct prefix subject = subject_of(path, reporter);
	json_object *json = json_object_new_object();

	bgp_sr_nlri_json(json, &subject);
	json_object_string_addf(json, "nlri", "%pFX", bgp_dest_get_prefix(path->net));
	json_object_string_addf(json, "reporter", "%pIA", reporter);
	json_object_string_add(json, "peerId", path->peer->host);
	json_object_boolean_add(json, "stale", bgp_sr_path_stale(path));
	json_object_int_add(json, "ageSeconds", monotime(NULL) - path->uptime);
	status_json(json, report);
	bgp_sr_contents_json(json, report);
	return json;
}

static void report_show(struct vty *vty, const struct bgp_path_info *path,
			const struct sr_path *report, const struct ipaddr *reporter)
{
	struct prefix subject = subject_of(path, reporter);
	struct sr_nlri nlri = bgp_sr_nlri(&subject);
	char age[BGP_UPTIME_LEN];

	vty_out(vty, "Color %u, endpoint %pIA, distinguisher %u", nlri.key.color,
		&nlri.key.endpoint, nlri.distinguisher);
	if (report->name)
		vty_out(vty, ", name %pSRN", report->name);
	vty_out(vty, "\n  Headend %pIA says: %s (from %s, %s ago%s)\n", reporter, status_of(report),
		path->peer->host, peer_uptime(path->uptime, age, sizeof(age), false, NULL),
		bgp_sr_path_stale(path) ? ", stale" : "");
	bgp_sr_contents_show(vty, 4, report);
}

static bool show_next_reports(struct vty *vty, void *state)
{
	struct bgp_sr_view *view = state;
	struct bgp_dest *dest = bgp_sr_view_next(view);

	if (!dest) {
		vty_out(vty,
			view->json ? "\n],\"totalReports\":%lu}\n" : "\nDisplayed %lu reports\n",
			view->paths);
		return false;
	}
	BGP_SR_EACH_PATH (dest, path) {
		struct ipaddr reporter;
		struct sr_path *report = report_of(path, &reporter);

		if (!report)
			continue;
		if (view->json)
			sr_json_stream(vty, NULL, report_json(path, report, &reporter),
				       !view->paths);
		else
			report_show(vty, path, report, &reporter);
		sr_path_free(&report);
		view->paths++;
	}
	bgp_dest_unlock_node(dest);
	return true;
}

int bgp_sr_show_reports(struct vty *vty, struct bgp *bgp, afi_t afi, bool json)
{
	struct bgp_sr_view view = bgp_sr_view(bgp, afi, json);

	if (json)
		vty_out(vty, "{\"reports\":[");
	return vty_walk(bm->master, vty, show_next_reports, &view, sizeof(view));
}

/* What that headend says under that NLRI, or NULL. */
static struct sr_path *find_report(struct bgp *bgp, struct sr_nlri nlri, struct in_addr headend,
				   bool *stale)
{
	struct bgp_dest *dest = bgp_sr_dest_lookup(bgp, &nlri);
	struct sr_path *report = NULL;

	if (!dest)
		return NULL;
	BGP_SR_EACH_PATH (dest, path) {
		struct ipaddr reporter;

		report = report_of(path, &reporter);
		if (report && IS_IPADDR_V4(&reporter) &&
		    IPV4_ADDR_SAME(&reporter.ipaddr_v4, &headend)) {
			*stale = bgp_sr_path_stale(path);
			break;
		}
		sr_path_free(&report);
	}
	bgp_dest_unlock_node(dest);
	return report;
}

static void show_origin(struct vty *vty, struct bgp *bgp, const struct bgp_sr_local *local,
			bool use_json, bool first)
{
	struct prefix prefix = bgp_sr_prefix(&local->nlri);
	struct sr_verdict verdict;
	struct sr_path *ours = sr_wire_decode(local->source->bytes, local->source->length,
					      local->nlri.key.color, &sr_default_code_points,
					      &verdict);
	bool stale = false;
	struct sr_path *report = find_report(bgp, local->nlri, local->headend, &stale);
	char words[WORDS_SIZE];

	if (!report)
		report = find_report(bgp, bgp_sr_reflected_nlri(local->nlri, local->headend),
				     local->headend, &stale);
	if (use_json) {
		json_object *json = json_object_new_object();

		bgp_sr_nlri_json(json, &prefix);
		json_object_string_addf(json, "headend", "%pI4", &local->headend);
		json_object_boolean_add(json, "announced", local->value != NULL);
		if (ours)
			sr_path_json(json, ours);
		status_json(json, report);
		json_object_boolean_add(json, "stale", stale);
		if (report)
			bgp_sr_contents_json(sr_json_object(json, "report"), report);
		sr_json_stream(vty, NULL, json, first);
	} else {
		vty_out(vty, "%-40pFX %-15pI4 %10u  ", &prefix, &local->headend,
			ours ? ours->preference : 0);
		if (ours && ours->name)
			vty_out(vty, "%-12pSRN ", ours->name);
		else
			vty_out(vty, "%-12s ", "-");
		why(words, report);
		vty_out(vty, "%s%s%s%s\n", local->value ? status_of(report) : "not sent",
			stale ? " (stale)" : "", *words ? ": " : "", words);
	}
	sr_path_free(&ours);
	sr_path_free(&report);
}

static bool show_next_origin(struct vty *vty, void *state)
{
	struct bgp_sr_view *view = state;
	struct bgp *bgp = QOBJ_GET_TYPESAFE(view->instance, bgp);
	struct bgp_sr_local *local = bgp_sr_locals_first(&bgp_sr_originated), last;

	if (view->last.family) {
		last.nlri = bgp_sr_nlri(&view->last);
		local = bgp_sr_locals_find_gteq(&bgp_sr_originated, &last);
		if (local && !bgp_sr_local_cmp(local, &last))
			local = bgp_sr_locals_next(&bgp_sr_originated, local);
	}
	if (!bgp || !local) {
		vty_out(vty,
			view->json ? "\n],\"totalOriginated\":%lu}\n"
				   : "\nDisplayed %lu candidate paths\n",
			view->paths);
		return false;
	}

	view->last = bgp_sr_prefix(&local->nlri);
	if (bgp_sr_nlri_afi(&local->nlri) == view->afi)
		show_origin(vty, bgp, local, view->json, !view->paths++);
	return true;
}

int bgp_sr_show_originated(struct vty *vty, struct bgp *bgp, afi_t afi, bool json)
{
	struct bgp_sr_view view = bgp_sr_view(bgp, afi, json);

	if (json)
		vty_out(vty, "{\"originated\":[");
	else
		vty_out(vty, "%-40s %-15s %10s  %-12s %s\n", "[Distinguisher][Color][Endpoint]",
			"Headend", "Preference", "Name", "Headend's report");
	return vty_walk(bm->master, vty, show_next_origin, &view, sizeof(view));
}
