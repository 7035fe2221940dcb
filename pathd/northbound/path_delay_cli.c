// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for delay measurement, and "show sr-te delay".
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "pathd/channel/path_channel.h"
#include "pathd/northbound/path_delay_cli.h"
#include "pathd/northbound/path_sr_cli.h"
#include "pathd/policy/path_store.h"

#include "pathd/northbound/path_delay_cli_clippy.c"

#define DISABLE_STR "Off, also where it is on for all policies\n"

static const char *const verdict_names[] = {
	[SR_DELAY_UNKNOWN] = "unknown",
	[SR_DELAY_WITHIN] = "within",
	[SR_DELAY_EXCEEDED] = "exceeded",
};

static const char *method_name(const struct sr_delay_figures *figures)
{
	return figures->stamp ? "stamp" : "loopback";
}

static unsigned int loss_percent(const struct sr_delay_figures *figures)
{
	return 100U * (figures->recent_sent - figures->recent_received) / figures->recent_sent;
}

void path_delay_json(json_object *json, const struct path_delay *delay)
{
	const struct sr_delay_figures *figures = &delay->figures;

	json_object_string_add(json, "method", method_name(figures));
	json_object_int_add(json, "intervalMsec", delay->probe.settings.interval_ms);
	json_object_int_add(json, "sent", (int64_t)figures->sent);
	json_object_int_add(json, "received", (int64_t)figures->received);
	if (figures->recent_sent)
		json_object_int_add(json, "lossPercent", loss_percent(figures));
	if (figures->recent_received) {
		json_object *times = sr_json_object(json, "roundTripUs");

		json_object_int_add(times, "minimum", figures->minimum_us);
		json_object_int_add(times, "average", figures->average_us);
		json_object_int_add(times, "maximum", figures->maximum_us);
		json_object_int_add(times, "variation", figures->variation_us);
	}
	if (delay->bound_us) {
		json_object_int_add(json, "boundUs", delay->bound_us);
		json_object_string_add(json, "boundState", verdict_names[figures->verdict]);
	}
}

struct listing {
	struct sr_policy_key last;
	bool json, started, printed;
};

static void list_json(struct vty *vty, const struct path_candidate *candidate,
		      const struct path_list *list, bool first)
{
	json_object *json = json_object_new_object();

	json_object_int_add(json, "color", candidate->policy->key.color);
	json_object_string_addf(json, "endpoint", "%pIA", &candidate->policy->key.endpoint);
	json_object_int_add(json, "preference", candidate->path->preference);
	json_object_boolean_add(json, "active",
				path_candidate_is_active(candidate) && !list->reason);
	json_object_object_add(json, "sids", sr_stack_json(list->stack));
	if (list->delay->probe.reverse)
		json_object_object_add(json, "reverseSids",
				       sr_stack_json(list->delay->probe.reverse));
	path_delay_json(json, list->delay);
	sr_json_stream(vty, NULL, json, first);
}

static void list_text(struct vty *vty, const struct path_candidate *candidate,
		      const struct path_list *list)
{
	const struct path_delay *delay = list->delay;
	const struct sr_delay_figures *figures = &delay->figures;

	vty_out(vty, "%c %-10u %-8s",
		path_candidate_is_active(candidate) && !list->reason ? '*' : ' ',
		candidate->path->preference, method_name(figures));
	if (figures->recent_received)
		vty_out(vty, " %8u %8u %8u %9u", figures->minimum_us, figures->average_us,
			figures->maximum_us, figures->variation_us);
	else
		vty_out(vty, " %8s %8s %8s %9s", "-", "-", "-", "-");
	if (figures->recent_sent)
		vty_out(vty, " %3u%%", loss_percent(figures));
	else
		vty_out(vty, " %4s", "-");
	vty_out(vty, "  %pSRT", list->stack);
	if (delay->probe.reverse)
		vty_out(vty, " back over %pSRT", delay->probe.reverse);
	if (delay->bound_us)
		vty_out(vty, ", bound %u: %s", delay->bound_us, verdict_names[figures->verdict]);
	vty_out(vty, "\n");
}

static bool show_next(struct vty *vty, void *state)
{
	struct listing *listing = state;
	const struct path_policy *policy = path_store_after(listing->started ? &listing->last
									     : NULL);
	const struct path_candidate *candidate;
	bool named = false;

	if (!policy) {
		if (listing->json)
			vty_out(vty, "\n]}\n");
		else if (!listing->printed)
			vty_out(vty, "No list is measured: see the command delay-measurement.\n");
		return false;
	}
	listing->last = policy->key;
	listing->started = true;

	frr_each (path_candidates_const, &policy->candidates, candidate) {
		SR_EACH (list, candidate->lists, candidate->path->list_count) {
			if (!list->delay)
				continue;
			if (!listing->json && !listing->printed)
				vty_out(vty,
					"Round trips in microseconds; * carries traffic.\n"
					"  %-10s %-8s %8s %8s %8s %9s %4s  %s\n",
					"Preference", "Method", "Least", "Average", "Most",
					"Variation", "Loss", "SIDs");
			if (!listing->json && !named)
				vty_out(vty, "Policy %pSRK\n", &policy->key);
			if (listing->json)
				list_json(vty, candidate, list, !listing->printed);
			else
				list_text(vty, candidate, list);
			listing->printed = named = true;
		}
	}
	return true;
}

DEFPY(show_delay, show_delay_cmd,
      "show sr-te delay [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "Delay and loss of segment lists\n"
      JSON_STR)
{
	struct listing listing = { .json = json };

	if (json) {
		json_object *top = json_object_new_object();

		json_object_boolean_add(top, "bfddConnected", path_bfdd_channel.up);
		json_object_boolean_add(top, "stampReflector", path_settings.stamp_reflector);
		sr_json_open(vty, top, "lists");
	} else if (!path_bfdd_channel.up) {
		vty_out(vty, "bfdd is not running: nothing is measured, and verdicts stay.\n");
	}
	return vty_walk(master, vty, show_next, &listing, sizeof(listing));
}

DEFPY_YANG(delay_measurement, delay_measurement_cmd,
	   "[no] delay-measurement ![<interval (10-60000)$interval|disable$disable>]",
	   NO_STR
	   "Measure every segment list's delay and loss, with bfdd\n"
	   "The time between probes\n"
	   "Milliseconds\n"
	   DISABLE_STR)
{
	return path_cli_set(vty, "options/delay-measurement-interval",
			    no	      ? NULL
			    : disable ? "disable"
				      : interval_str);
}

DEFPY_YANG(delay_bound, delay_bound_cmd,
	   "[no] delay-bound ![<(1-60000000)$bound|disable$disable>]",
	   NO_STR
	   "A segment list with a longer round trip is invalid\n"
	   "Microseconds\n"
	   DISABLE_STR)
{
	return path_cli_set(vty, "options/delay-bound",
			    no	      ? NULL
			    : disable ? "disable"
				      : bound_str);
}

DEFPY_YANG(stamp_reflector, stamp_reflector_cmd,
	   "[no] stamp reflector",
	   NO_STR
	   "Simple Two-Way Active Measurement Protocol\n"
	   "Answer other routers' delay probes on UDP port 862, with bfdd\n")
{
	return path_cli_set(vty, "stamp-reflector", no ? NULL : "true");
}

void path_delay_cli_init(void)
{
	install_element(VIEW_NODE, &show_delay_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &stamp_reflector_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &delay_measurement_cmd);
	install_element(SR_POLICY_NODE, &delay_measurement_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &delay_bound_cmd);
	install_element(SR_POLICY_NODE, &delay_bound_cmd);
}
