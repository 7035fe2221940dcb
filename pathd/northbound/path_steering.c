// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: "show sr-te steering", which follows one packet from its route to its SIDs.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/sr_policy_show.h"
#include "lib/vty_walk.h"

#include "pathd/channel/path_channel.h"
#include "pathd/northbound/path_json.h"
#include "pathd/northbound/path_show.h"
#include "pathd/northbound/path_sr_cli.h"
#include "pathd/northbound/path_steering.h"
#include "pathd/output/path_history.h"
#include "pathd/policy/path_select.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_sid_database.h"

#include "pathd/northbound/path_steering_clippy.c"

#define ANSWER_SECONDS 5

struct packet {
	struct sr_steering_question question;
	bool json;
	unsigned int dscp;
	/* Each is zero if we were not told. */
	char interface[IFNAMSIZ];
	struct ipaddr source;
	bool has_dot1p;
	uint8_t dot1p, protocol;
	uint16_t source_port, destination_port;

	unsigned int forwarding_class;
	/* The rule that gave it, or 0. */
	uint16_t rule;
	/* Earlier rules that look at what we were not told. */
	size_t undecided_rules;
};

/* What a condition of a rule makes of the packet. The least of them holds for the rule. */
enum match {
	MATCH_NO,
	MATCH_UNKNOWN,
	MATCH_YES,
};

static enum match condition(bool applies, bool known, bool holds)
{
	if (!applies)
		return MATCH_YES;
	if (!known)
		return MATCH_UNKNOWN;
	return holds ? MATCH_YES : MATCH_NO;
}

static enum match match_address(const struct prefix *prefix, const struct ipaddr *address)
{
	struct prefix host = { .family = ipaddr_family(address) };

	host.prefixlen = 8 * prefix_blen(&host);
	memcpy(&host.u.prefix, &address->ip, prefix_blen(&host));
	return condition(prefix->family, host.family,
			 prefix->family == host.family && prefix_match(prefix, &host));
}

static enum match match_port(const struct sr_port_range *ports, uint16_t port)
{
	return condition(ports->last, port, port >= ports->first && port <= ports->last);
}

static enum match match_rule(const struct sr_class_rule *rule, const struct packet *packet)
{
	const struct ipaddr *destination = &packet->question.destination;
	const enum match conditions[] = {
		condition(rule->has_dscp, true, rule->dscp == packet->dscp),
		condition(rule->interface[0], packet->interface[0],
			  strmatch(rule->interface, packet->interface)),
		condition(rule->vrf[0], true, strmatch(rule->vrf, packet->question.vrf)),
		condition(rule->has_dot1p, packet->has_dot1p, rule->dot1p == packet->dot1p),
		condition(rule->protocol, packet->protocol, rule->protocol == packet->protocol),
		condition(rule->source.family, true,
			  rule->source.family == ipaddr_family(destination)),
		match_address(&rule->source, &packet->source),
		match_address(&rule->destination, destination),
		match_port(&rule->source_ports, packet->source_port),
		match_port(&rule->destination_ports, packet->destination_port),
	};
	enum match least = MATCH_YES;

	SR_EACH (match, conditions, array_size(conditions))
		least = MIN(least, *match);
	return least;
}

static void classify(struct packet *packet)
{
	const struct sr_settings *settings = &path_settings.steering;

	packet->forwarding_class = settings->dscp_class[packet->dscp];
	SR_EACH (rule, settings->rules, darr_len(settings->rules)) {
		enum match match = match_rule(rule, packet);

		packet->undecided_rules += match == MATCH_UNKNOWN;
		if (match == MATCH_YES) {
			packet->forwarding_class = rule->forwarding_class;
			packet->rule = rule->sequence;
			return;
		}
	}
}

static const struct path_policy *policy_of(const struct sr_steering_nexthop *nexthop)
{
	return nexthop->policy.color ? path_store_find(&nexthop->policy) : NULL;
}

static bool carries(const struct sr_hop *hop, const struct packet *packet)
{
	return hop->classes >> packet->forwarding_class & 1;
}

/* Nothing would take the outer header off. */
static bool dies_at_end(const struct sr_hop *hop, const struct sr_steering_nexthop *nexthop)
{
	struct sr_sid last;

	if (!hop->stack || hop->stack->plain || nexthop->service.plane)
		return false;
	last = sr_stack_sid(hop->stack, hop->stack->count - 1);
	return last.plane == SR_PLANE_SRV6 && path_sid_is_end(&last);
}

/* The per-flow constituent that the packet's class is meant for, as an index, or -1. */
static int class_constituent(const struct path_candidate *active, const struct packet *packet)
{
	if (!active || active->path->type != SR_PATH_PER_FLOW)
		return -1;
	return path_class_constituent(active->path, packet->forwarding_class);
}

static const struct path_policy *valid_child(const struct path_candidate *active, int index)
{
	if (index < 0 || active->edges[index].reason)
		return NULL;
	return path_store_find(&active->edges[index].key);
}

static void hop_json(json_object *json, const struct sr_hop *hop,
		     const struct sr_steering_nexthop *nexthop)
{
	path_hop_json(json, hop);
	if (dies_at_end(hop, nexthop))
		json_object_boolean_add(json, "endsInEndSid", true);
}

static void nexthop_json(json_object *json, const struct sr_steering_nexthop *nexthop,
			 const struct packet *packet)
{
	const struct path_policy *policy = policy_of(nexthop);
	json_object *array;

	if (!IS_IPADDR_NONE(&nexthop->gate))
		json_object_string_addf(json, "nexthop", "%pIA", &nexthop->gate);
	json_object_boolean_add(json, "steered", policy != NULL);
	if (nexthop->service.plane)
		json_object_string_addf(json, "serviceSid", "%pSRS", &nexthop->service);
	if (!policy)
		return;

	json_object_object_add(json, "policy", path_policy_json(policy, false));
	array = sr_json_array(json, "forwarding");
	SR_EACH (hop, policy->state.forwarding.hops, policy->state.forwarding.count)
		if (carries(hop, packet))
			hop_json(sr_json_element(array), hop, nexthop);

	array = sr_json_array(json, "children");
	for (int depth = 0; policy && depth < path_settings.max_depth; depth++) {
		const struct path_candidate *active = policy->state.active;
		int index = class_constituent(active, packet);

		if (index >= 0) {
			json_object *child = sr_json_element(array);

			json_object_int_add(child, "color", active->edges[index].key.color);
			json_object_boolean_add(child, "valid", !active->edges[index].reason);
			path_reason_json(child, active->edges[index].reason);
		}
		policy = valid_child(active, index);
	}
}

/* Why a color's own policy does not steer; SR_REASON_NONE if it is valid. */
static enum sr_reason color_reason(const struct sr_color *color)
{
	struct sr_policy_key key = { color->color, color->endpoint };
	const struct path_policy *policy = path_store_find(&key);

	return policy ? policy->state.reason : SR_REASON_CHILD_MISSING;
}

static const char *const unused_texts[SR_UNUSED_KINDS] = {
	[SR_UNUSED_OTHER_HEADEND] =
		"BGP has it for another headend: no route target is this router's BGP identifier",
	[SR_UNUSED_UNKNOWN_SUB_TLV] = "BGP has it, with a sub-TLV that this router does not know",
};

/* What lies behind "no such policy" or "no candidate path is valid"; else NULL. */
static const char *color_cause(const struct path_steering_answer *answer,
			       const struct sr_color *color, char *buffer, size_t size)
{
	struct sr_policy_key key = { color->color, color->endpoint };
	const struct path_policy *policy = path_store_find(&key);

	if (!policy)
		return unused_texts[answer->unused[color - answer->steering.colors.entries]];
	if (policy->state.reason != SR_REASON_NO_VALID_PATH ||
	    !path_candidates_count(&policy->candidates))
		return NULL;
	return path_cause_text(policy, buffer, size);
}

static bool igp_dropped(const struct path_steering_answer *answer,
			const struct sr_steering_nexthop *nexthop)
{
	return answer->igp_dropped[nexthop - answer->steering.nexthops];
}

static void show_json(struct vty *vty, const struct path_steering_answer *answer,
		      const struct packet *packet)
{
	const struct sr_steering *steering = &answer->steering;
	json_object *json = json_object_new_object(), *array;

	json_object_string_addf(json, "destination", "%pIA", &packet->question.destination);
	json_object_string_add(json, "vrf", packet->question.vrf);
	json_object_int_add(json, "dscp", packet->dscp);
	json_object_int_add(json, "forwardingClass", packet->forwarding_class);
	if (packet->rule)
		json_object_int_add(json, "rule", packet->rule);
	json_object_int_add(json, "undecidedRules", (int64_t)packet->undecided_rules);
	json_object_boolean_add(json, "operatorMark", path_settings.steering.operator_mark);
	if (steering->prefix.family) {
		json_object_string_addf(json, "route", "%pFX", &steering->prefix);
		json_object_string_add(json, "protocol", zebra_route_string(steering->route_type));
		json_object_boolean_add(json, "blackhole", steering->blackhole);
	}

	array = sr_json_array(json, "colors");
	SR_EACH (color, steering->colors.entries, steering->colors.count) {
		json_object *entry = sr_json_element(array);
		char text[PATH_CHANGE_TEXT_SIZE];
		const char *cause = color_cause(answer, color, text, sizeof(text));

		json_object_int_add(entry, "color", color->color);
		json_object_string_addf(entry, "endpoint", "%pIA", &color->endpoint);
		json_object_int_add(entry, "colorOnly", color->match);
		path_reason_json(entry, color_reason(color));
		if (cause)
			json_object_string_add(entry, "cause", cause);
	}
	array = sr_json_array(json, "nexthops");
	SR_EACH (nexthop, steering->nexthops, steering->nexthop_count) {
		json_object *entry = sr_json_element(array);

		nexthop_json(entry, nexthop, packet);
		json_object_boolean_add(entry, "igpDropped", igp_dropped(answer, nexthop));
	}
	vty_json(vty, json);
}

static void show_policies(struct vty *vty, const struct path_policy *policy,
			  const struct packet *packet)
{
	for (int depth = 0; policy && depth <= path_settings.max_depth; depth++) {
		const struct path_candidate *candidate;
		int index = class_constituent(policy->state.active, packet);

		vty_out(vty, "  Policy %pSRK\n", &policy->key);
		frr_each (path_candidates_const, &policy->candidates, candidate)
			path_candidate_show(vty, candidate);

		if (index >= 0)
			vty_out(vty, "  Class %u goes to color %u: %s\n", packet->forwarding_class,
				policy->state.active->edges[index].key.color,
				sr_reasons[policy->state.active->edges[index].reason].text);
		else if (policy->state.active &&
			 policy->state.active->path->type == SR_PATH_PER_FLOW)
			vty_out(vty, "  Class %u has no constituent\n", packet->forwarding_class);
		policy = valid_child(policy->state.active, index);
	}
}

static void show_nexthop(struct vty *vty, bool dropped, const struct sr_steering_nexthop *nexthop,
			 const struct packet *packet)
{
	const struct path_policy *policy = policy_of(nexthop);

	if (IS_IPADDR_NONE(&nexthop->gate))
		vty_out(vty, "No next hop: not steered\n");
	else
		vty_out(vty, "Next hop %pIA: %s%s\n", &nexthop->gate,
			policy ? "steered" : "not steered",
			!policy && dropped ? ", and dropped" : "");
	if (!policy)
		return;

	show_policies(vty, policy, packet);
	SR_EACH (hop, policy->state.forwarding.hops, policy->state.forwarding.count) {
		if (!carries(hop, packet))
			continue;
		vty_out(vty, "  %5.1f%% of flows: ", 100.0 * hop->share / SR_SHARE_WHOLE);
		if (hop->stack)
			vty_out(vty, "SIDs %pSRT", hop->stack);
		else if (hop->action == SR_ACTION_DROP)
			vty_out(vty, "dropped");
		else
			vty_out(vty, "%s",
				dropped ? "dropped: the IGP has a blackhole, or no path"
					: "the IGP path");
		if (nexthop->service.plane &&
		    (hop->stack || (hop->action != SR_ACTION_DROP && !dropped)))
			vty_out(vty, ", then service SID %pSRS", &nexthop->service);
		vty_out(vty, "\n");
		if (dies_at_end(hop, nexthop))
			vty_out(vty,
				"    Warning: the last SID is an End SID, and there is no service SID: packets die there\n");
	}
}

static void show_text(struct vty *vty, const struct path_steering_answer *answer,
		      const struct packet *packet)
{
	const struct sr_steering *steering = &answer->steering;

	vty_out(vty, "Packet to %pIA in VRF %s, DSCP %u: class %u", &packet->question.destination,
		packet->question.vrf, packet->dscp, packet->forwarding_class);
	if (packet->rule)
		vty_out(vty, ", by rule %u", packet->rule);
	vty_out(vty, "\n");
	if (path_settings.steering.operator_mark)
		vty_out(vty, "  The operator's mark gives the real class; this one is by DSCP.\n");
	else if (packet->undecided_rules)
		vty_out(vty,
			"  Rules on interface, 802.1p, source, protocol or port may give another class: %zu\n",
			packet->undecided_rules);
	if (!steering->prefix.family) {
		vty_out(vty, "There is no route.\n");
		return;
	}

	vty_out(vty, "Route %pFX, from %s%s\n", &steering->prefix,
		zebra_route_string(steering->route_type),
		steering->colors.count ? "" : ", has no color");
	SR_EACH (color, steering->colors.entries, steering->colors.count) {
		char text[PATH_CHANGE_TEXT_SIZE];
		const char *cause = color_cause(answer, color, text, sizeof(text));

		vty_out(vty, "  Color %u, CO bits %u%u, to %pIA: %s%s%s\n", color->color,
			color->match >> 1, color->match & 1, &color->endpoint,
			sr_reasons[color_reason(color)].text, cause ? ": " : "",
			cause ? cause : "");
	}
	if (steering->blackhole)
		vty_out(vty,
			"Unless it is steered, the packet is dropped: the RIB has a blackhole.\n");
	SR_EACH (nexthop, steering->nexthops, steering->nexthop_count)
		show_nexthop(vty, igp_dropped(answer, nexthop), nexthop, packet);
}

static int show_answer(struct vty *vty, void *state, const void *received)
{
	const struct path_steering_answer *answer = received;
	struct packet *packet = state;

	if (!answer) {
		vty_out(vty,
			"%% zebra has not answered in %d seconds: it is busy, or has stopped\n",
			ANSWER_SECONDS);
		return CMD_WARNING;
	}
	if (answer->steering.unknown_vrf) {
		vty_out(vty, "%% There is no VRF %s\n", packet->question.vrf);
		return CMD_WARNING;
	}
	classify(packet);
	if (packet->json)
		show_json(vty, answer, packet);
	else
		show_text(vty, answer, packet);
	return CMD_SUCCESS;
}

DEFPY(show_steering, show_steering_cmd,
      "show sr-te steering <A.B.C.D|X:X::X:X>$destination [{vrf NAME$vrf|dscp <(0-63)$dscp|DSCP$dscp_name>|interface IFNAME$interface|dot1p (0-7)$dot1p|source <A.B.C.D|X:X::X:X>$source|protocol <(1-255)$protocol|<icmp|tcp|udp|icmpv6|sctp>$protocol_name>|source-port (1-65535)$from|destination-port (1-65535)$to}] [json$json]",
      SHOW_STR
      "SR-TE info\n"
      "Follow one packet from its route to its SIDs\n"
      "IPv4 destination\n"
      "IPv6 destination\n"
      VRF_CMD_HELP_STR
      "The packet's DSCP\n"
      "DSCP, 0 unless given\n"
      "Its name, such as ef, af41 or cs6\n"
      "The interface that it arrives on\n"
      "Interface name\n"
      "The 802.1p priority in its VLAN tag\n"
      "Priority\n"
      "Its source\n"
      "IPv4 source\n"
      "IPv6 source\n"
      "Its transport protocol\n"
      "Protocol number\n"
      "ICMP\n"
      "TCP\n"
      "UDP\n"
      "ICMPv6\n"
      "SCTP\n"
      "Its source port\n"
      "Port\n"
      "Its destination port\n"
      "Port\n"
      JSON_STR)
{
	struct packet packet = { .json = json,
				 .dscp = dscp,
				 .has_dot1p = dot1p_str,
				 .dot1p = dot1p,
				 .protocol = protocol,
				 .source_port = from,
				 .destination_port = to };
	struct sr_steering_question *question = &packet.question;
	int status;

	if (!path_zebra_channel.up || pathd_zclient->sock < 0) {
		vty_out(vty, "%% zebra is not connected\n");
		return CMD_WARNING;
	}
	if (vrf && strlen(vrf) >= sizeof(question->vrf)) {
		vty_out(vty, "%% There is no VRF %s\n", vrf);
		return CMD_WARNING;
	}
	strlcpy(question->vrf, vrf ? vrf : VRF_DEFAULT_NAME, sizeof(question->vrf));
	str2ipaddr(destination_str, &question->destination);
	if (source_str)
		str2ipaddr(source_str, &packet.source);
	if (source_str && packet.source.ipa_type != question->destination.ipa_type) {
		vty_out(vty, "%% The source and the destination are of different families\n");
		return CMD_WARNING;
	}
	if (dscp_name && !path_cli_dscp(vty, dscp_name))
		return CMD_WARNING;
	if (dscp_name)
		packet.dscp = strtoul(path_cli_number(dscp_name), NULL, 10);
	if (protocol_name)
		packet.protocol = strtoul(path_cli_number(protocol_name), NULL, 10);
	strlcpy(packet.interface, interface ? interface : "", sizeof(packet.interface));
	status = vty_await(master, vty, ANSWER_SECONDS, show_answer, &packet, sizeof(packet),
			   &question->number);
	sr_put_steering_question(sr_channel_begin(&path_zebra_channel, SR_RECORD_STEERING_QUESTION),
				 question);
	sr_channel_end(&path_zebra_channel);
	return status;
}

void path_steering_init(void)
{
	install_element(VIEW_NODE, &show_steering_cmd);
}
