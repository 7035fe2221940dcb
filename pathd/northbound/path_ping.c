// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: "ping sr-te".
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * If no probe of the given size returns, but a small one does, the list's MTU lies between them.
 * It is found by halving, as an SR-MPLS router need not say that a packet was too big.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/northbound/path_oam.h"

#include "pathd/northbound/path_ping_clippy.c"

#define DEFAULT_COUNT	      5
#define DEFAULT_INTERVAL_MSEC 1000
#define TIMEOUT_MSEC	      2000
/* Beyond twice the round trip, while the MTU is sought. */
#define SEARCH_MARGIN_MSEC 200
/* No larger than a probe without padding. */
#define SMALLEST 48

struct ping {
	uint32_t sent, received;
	uint32_t least_us, most_us;
	uint64_t sum_us;
	struct timeval last_sent;

	/* The search: a size that has returned or 0, one that has not, and the one being tried. */
	uint16_t passes, fails, trying;
	uint32_t search_msec;
	bool repeated;
};

static void next(struct path_oam_list *list)
{
	const struct path_oam_run *run = list->run;
	struct ping *ping = list->state;

	if (!ping->sent)
		path_oam_out(list, "List %td of policy %pSRK: %pSRT\n", list - run->lists + 1,
			     &run->key, list->stack);
	monotime(&ping->last_sent);
	path_oam_send(list, (struct sr_test){ .size = ping->trying ? ping->trying : run->size },
		      ping->passes ? ping->search_msec : TIMEOUT_MSEC);
}

static void search(struct path_oam_list *list, const struct sr_test_result *result)
{
	struct ping *ping = list->state;

	/* One loss may be chance. */
	ping->repeated = result->outcome == SR_OUTCOME_LOST && ping->passes && !ping->repeated;
	if (result->outcome == SR_OUTCOME_RETURNED) {
		ping->passes = ping->trying;
		ping->search_msec = result->round_trip_us / 1000 * 2 + SEARCH_MARGIN_MSEC;
	} else if (!ping->repeated) {
		ping->fails = ping->trying;
	}

	ping->trying = (ping->passes + ping->fails) / 2;
	if (ping->passes && ping->trying > ping->passes)
		path_oam_later(list, 0);
	else
		path_oam_finish(list);
}

static const char *outcome_text(const struct sr_test_result *result, char *text, size_t size)
{
	if (result->outcome == SR_OUTCOME_RETURNED)
		snprintf(text, size, "time %.3f ms", result->round_trip_us / 1000.0);
	else if (result->outcome == SR_OUTCOME_LOST)
		strlcpy(text, "no reply", size);
	else if (result->outcome == SR_OUTCOME_UNSENT)
		snprintf(text, size, "not sent: %s", result->error);
	else if (IS_IPADDR_NONE(&result->from))
		strlcpy(text, "too big for this router's link", size);
	else if (result->outcome == SR_OUTCOME_TOO_BIG)
		snprintfrr(text, size, "too big, says %pIA", &result->from);
	else if (result->outcome == SR_OUTCOME_EXPIRED)
		snprintfrr(text, size, "hop limit exceeded, says %pIA", &result->from);
	else
		snprintfrr(text, size, "%pIA is unreachable, says %pIA", &result->destination,
			   &result->from);
	return text;
}

static void take_result(struct path_oam_list *list, const struct sr_test_result *result)
{
	const struct path_oam_run *run = list->run;
	struct ping *ping = list->state;
	long elapsed = monotime_since(&ping->last_sent, NULL) / 1000;
	char text[160];

	if (ping->trying) {
		search(list, result);
		return;
	}

	ping->sent++;
	path_oam_out(list, "list %td, probe %u: %s\n", list - run->lists + 1, ping->sent,
		     outcome_text(result, text, sizeof(text)));
	if (result->outcome == SR_OUTCOME_RETURNED) {
		ping->least_us = ping->received++ ? MIN(ping->least_us, result->round_trip_us)
						  : result->round_trip_us;
		ping->most_us = MAX(ping->most_us, result->round_trip_us);
		ping->sum_us += result->round_trip_us;
	} else {
		json_object_string_add(list->json, "error",
				       outcome_text(result, text, sizeof(text)));
	}

	if (ping->sent < run->count) {
		path_oam_later(list, MAX((long)run->interval_ms - elapsed, 0));
	} else if (!ping->received && run->size > SMALLEST) {
		ping->fails = run->size;
		ping->trying = SMALLEST;
		path_oam_later(list, 0);
	} else {
		path_oam_finish(list);
	}
}

static void summary(struct path_oam_list *list)
{
	const struct ping *ping = list->state;
	uint32_t average_us = ping->received ? ping->sum_us / ping->received : 0;

	json_object_int_add(list->json, "sent", ping->sent);
	json_object_int_add(list->json, "received", ping->received);
	path_oam_out(list, "--- list %td: %pSRT ---\n", list - list->run->lists + 1, list->stack);
	path_oam_out(list, "%u sent, %u received, %u%% loss", ping->sent, ping->received,
		     ping->sent ? 100 * (ping->sent - ping->received) / ping->sent : 0);
	if (ping->received) {
		json_object *times = sr_json_object(list->json, "roundTripUs");

		json_object_int_add(times, "minimum", ping->least_us);
		json_object_int_add(times, "average", average_us);
		json_object_int_add(times, "maximum", ping->most_us);
		path_oam_out(list, ", round trip min/avg/max %.3f/%.3f/%.3f ms",
			     ping->least_us / 1000.0, average_us / 1000.0, ping->most_us / 1000.0);
	}
	path_oam_out(list, "\n");
	if (list->finished && ping->passes) {
		json_object_int_add(list->json, "mtu", ping->passes);
		path_oam_out(list, "MTU %u: the list carries no larger packet\n", ping->passes);
	}
}

static const struct path_oam_command command = {
	.together = true,
	.state_size = sizeof(struct ping),
	.next = next,
	.result = take_result,
	.summary = summary,
};

DEFPY(ping_sr_te, ping_sr_te_cmd,
      "ping sr-te color (0-4294967295)$color endpoint <A.B.C.D|X:X::X:X>$endpoint [{forwarding-class (0-7)$fc|candidate-path WORD$name|preference (0-4294967295)$preference|count (1-1000000)$count|interval (10-60000)$interval|size (1-16000)$size}] [json$json]",
      "Send echo messages\n"
      PATH_OAM_POLICY_STR
      "How many probes go over each list\n"
      "Probes, 5 unless given\n"
      "The time between probes\n"
      "Milliseconds, 1000 unless given\n"
      "Be as large as a steered packet of that size, and find the MTU if that is too large\n"
      "Bytes, with the IP header and without the list's\n"
      JSON_STR)
{
	const struct path_oam_target target = { color, endpoint_str, fc_str, name, preference_str };
	const struct path_oam_run run = { .command = &command,
					  .json = json,
					  .count = count ? count : DEFAULT_COUNT,
					  .interval_ms = interval ? interval
								  : DEFAULT_INTERVAL_MSEC,
					  .size = size };

	return path_oam_start(vty, &run, &target);
}

void path_ping_init(void)
{
	install_element(VIEW_NODE, &ping_sr_te_cmd);
}
