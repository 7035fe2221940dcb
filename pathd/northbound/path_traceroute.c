// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: "traceroute sr-te".
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * SRv6 is traced by hop limit (RFC 9259 A.2). Linux says nothing when a label's TTL is over, so
 * SR-MPLS is traced by segment: with none of the labels, then one more each time, above a packet
 * that expires where they end. From the end of the list, both go on to the endpoint by hop limit.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/northbound/path_oam.h"

#include "pathd/northbound/path_traceroute_clippy.c"

/* Linux allows an ICMP error each second, so one that was held back comes at the second try. */
#define TIMEOUT_MSEC 1100
#define TRIES	     2
#define SILENT_MAX   3
#define HOPS_MAX     64

struct trace {
	/* The next test. */
	struct sr_test test;
	unsigned int tries;
	/* The hops so far, and how many of the last were silent. */
	unsigned int hops, silent;
	/* The last that answered, and the SID that it was to follow. */
	struct ipaddr last;
	struct sr_sid sid;
	bool at_endpoint;
};

static bool is_mpls(const struct path_oam_list *list)
{
	return list->stack->plane == SR_PLANE_MPLS;
}

static bool is_beyond(const struct trace *trace)
{
	return trace->test.kind == SR_TEST_TRACE_BEYOND;
}

static void next(struct path_oam_list *list)
{
	struct trace *trace = list->state;

	if (!trace->test.hop_limit) {
		trace->test = (struct sr_test){ .kind = SR_TEST_TRACE, .hop_limit = 1 };
		trace->sid = sr_stack_sid(list->stack, 0);
		sr_json_array(list->json, "hops");
		json_object_boolean_add(list->json, "complete", false);
		path_oam_out(list, "List %td of policy %pSRK: %pSRT\n", list - list->run->lists + 1,
			     &list->run->key, list->stack);
	}
	path_oam_send(list, trace->test, TIMEOUT_MSEC);
}

static void complete(struct path_oam_list *list)
{
	json_object_boolean_add(list->json, "complete", true);
	path_oam_out(list, "The list carries packets to its end.\n");
	path_oam_finish(list);
}

static void fail(struct path_oam_list *list, const char *why)
{
	const struct trace *trace = list->state;
	char text[256], where[INET6_ADDRSTRLEN] = "this router";

	if (!IS_IPADDR_NONE(&trace->last))
		ipaddr2str(&trace->last, where, sizeof(where));
	if (is_beyond(trace)) {
		json_object_boolean_add(list->json, "complete", true);
		snprintf(
			text, sizeof(text),
			"The list carries packets to its end, but the way to the endpoint stops after %s (%s)",
			where, why);
	} else {
		snprintfrr(text, sizeof(text), "The list stops after %s, on the way to %pSRS (%s)",
			   where, &trace->sid, why);
	}
	json_object_string_add(list->json, "error", text);
	path_oam_out(list, "%s.\n", text);
	path_oam_finish(list);
}

/* Whether the packet had done the list when that router answered. */
static bool has_passed(const struct path_oam_list *list, const struct sr_test_result *result)
{
	const struct trace *trace = list->state;
	const struct sr_stack *stack = list->stack;

	if (is_mpls(list))
		return trace->test.labels == stack->count;
	if (result->outcome == SR_OUTCOME_ARRIVED)
		return true;
	/* The endpoint may be one of the SIDs. */
	SR_EACH (sid, &stack->sids[0], stack->count)
		if (IPV6_ADDR_SAME(&sid->address, &result->destination.ipaddr_v6))
			return is_beyond(trace);
	return is_beyond(trace) || !ipaddr_cmp(&result->destination, &list->run->key.endpoint);
}

static void add_hop(struct path_oam_list *list, const struct sr_test_result *result, bool passed)
{
	json_object *hop = sr_json_element(sr_json_member(list->json, "hops"));
	struct trace *trace = list->state;

	json_object_int_add(hop, "hop", ++trace->hops);
	json_object_string_addf(hop, "address", "%pIA", &result->from);
	json_object_int_add(hop, "roundTripUs", result->round_trip_us);
	path_oam_out(list, "%3u  %-28pIA %9.3f ms  ", trace->hops, &result->from,
		     result->round_trip_us / 1000.0);
	if (passed) {
		path_oam_out(list, "list done\n");
		return;
	}
	json_object_string_addf(hop, "activeSid", "%pSRS", &trace->sid);
	path_oam_out(list, "active SID %pSRS\n", &trace->sid);
}

static void advance(struct path_oam_list *list)
{
	struct trace *trace = list->state;

	if (is_mpls(list) && !is_beyond(trace))
		trace->test.labels++;
	else
		trace->test.hop_limit++;
	trace->tries = 0;
	if (trace->test.hop_limit > HOPS_MAX)
		fail(list, "it has too many hops, and may loop");
	else
		path_oam_later(list, 0);
}

static void take_silence(struct path_oam_list *list)
{
	struct trace *trace = list->state;

	if (++trace->tries < TRIES) {
		path_oam_later(list, 0);
		return;
	}
	path_oam_out(list, "%3u  *\n", trace->hops + 1);
	trace->hops++;
	if (++trace->silent == SILENT_MAX ||
	    (!is_beyond(trace) && trace->test.labels == list->stack->count))
		fail(list, "no further router answers");
	else
		advance(list);
}

static void take_error(struct path_oam_list *list, const struct sr_test_result *result)
{
	struct trace *trace = list->state;
	bool passed = has_passed(list, result);
	bool at_endpoint = result->outcome == SR_OUTCOME_ARRIVED;
	/* A router may end one label's segment and pop the next, and answer for both. */
	bool again = is_mpls(list) && (!ipaddr_cmp(&result->from, &trace->last) ||
				       (at_endpoint && trace->at_endpoint));

	if (!passed)
		trace->sid = is_mpls(list) ? sr_stack_sid(list->stack, trace->test.labels)
					   : sr_sid_of_address(&result->destination.ipaddr_v6);
	if (!again) {
		add_hop(list, result, passed);
		trace->last = result->from;
	}
	trace->at_endpoint = at_endpoint;
	trace->silent = 0;

	if (passed && (at_endpoint || (again && is_beyond(trace)) ||
		       ipaddr_is_zero(&list->run->key.endpoint))) {
		complete(list);
		return;
	}
	if (passed) {
		trace->test.kind = SR_TEST_TRACE_BEYOND;
		trace->test.hop_limit = MAX(result->hop_limit, trace->test.hop_limit);
	}
	/* Between labels, it does not matter whether a router could route the packet below. */
	if (result->outcome == SR_OUTCOME_EXPIRED || (is_mpls(list) && !passed))
		advance(list);
	else
		fail(list, "it cannot forward the packet");
}

static void take_result(struct path_oam_list *list, const struct sr_test_result *result)
{
	const struct trace *trace = list->state;

	if (result->outcome == SR_OUTCOME_UNSENT)
		fail(list, result->error);
	else if (result->outcome == SR_OUTCOME_RETURNED &&
		 (!is_mpls(list) || trace->test.labels == list->stack->count))
		complete(list);
	else if (IS_IPADDR_NONE(&result->from))
		take_silence(list);
	else
		take_error(list, result);
}

/* A list whose turn has not come has no hops. */
static void summary(struct path_oam_list *list)
{
	if (!sr_json_member(list->json, "hops"))
		sr_json_array(list->json, "hops");
}

static const struct path_oam_command command = {
	.state_size = sizeof(struct trace),
	.next = next,
	.result = take_result,
	.summary = summary,
};

DEFPY(traceroute_sr_te, traceroute_sr_te_cmd,
      "traceroute sr-te color (0-4294967295)$color endpoint <A.B.C.D|X:X::X:X>$endpoint [{forwarding-class (0-7)$fc|candidate-path WORD$name|preference (0-4294967295)$preference}] [json$json]",
      "Trace route to destination\n"
      PATH_OAM_POLICY_STR
      JSON_STR)
{
	const struct path_oam_target target = { color, endpoint_str, fc_str, name, preference_str };
	const struct path_oam_run run = { .command = &command, .json = json };

	return path_oam_start(vty, &run, &target);
}

void path_traceroute_init(void)
{
	install_element(VIEW_NODE, &traceroute_sr_te_cmd);
}
