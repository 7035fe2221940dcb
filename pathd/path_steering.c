// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: "show sr-te steering", which follows one packet from its route to its SIDs.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/sr_policy_show.h"

#include "pathd/pathd.h"
#include "pathd/path_config.h"
#include "pathd/path_install.h"
#include "pathd/path_json.h"
#include "pathd/path_show.h"
#include "pathd/path_zebra.h"

struct packet {
	struct ipaddr destination;
	unsigned int dscp;
	unsigned int forwarding_class;
	/* The rule that gave the class, counted from 1; else 0. */
	size_t rule;
	/* Earlier rules that look at what we were not told. */
	size_t undecided_rules;
};

static void classify(struct packet *packet)
{
	const struct sr_settings *settings = &path_config.settings;
	struct prefix host = { .family = ipaddr_family(&packet->destination) };

	host.prefixlen = 8 * IPADDRSZ(&packet->destination);
	memcpy(&host.u.prefix, &packet->destination.ip, IPADDRSZ(&packet->destination));
	packet->forwarding_class = settings->dscp_class[packet->dscp];

	SR_EACH (rule, settings->rules, darr_len(settings->rules)) {
		const struct prefix *to = &rule->destination;

		if ((rule->has_dscp && rule->dscp != packet->dscp) ||
		    (rule->source.family && rule->source.family != host.family) ||
		    (to->family && (to->family != host.family || !prefix_match(to, &host))))
			continue;
		if (rule->interface[0] || rule->source.family || rule->protocol) {
			packet->undecided_rules++;
			continue;
		}
		packet->forwarding_class = rule->forwarding_class;
		packet->rule = rule - settings->rules + 1;
		return;
	}
}

static const struct srte_policy *policy_of(const struct sr_steering_leg *leg)
{
	return leg->policy.color ? path_policy_find(&leg->policy) : NULL;
}

static bool carries(const struct sr_hop *hop, const struct packet *packet)
{
	return hop->classes >> packet->forwarding_class & 1;
}

/* The per-flow constituent that the packet's class is meant for, as an index, or -1. */
static int class_constituent(const struct path_choice *active, const struct packet *packet)
{
	if (!active || active->path->type != SR_PATH_PER_FLOW)
		return -1;
	return path_class_constituent(active->path, packet->forwarding_class);
}

static const struct srte_policy *valid_child(const struct path_choice *active, int index)
{
	if (index < 0 || active->edges[index].reason)
		return NULL;
	return path_policy_find(&active->edges[index].key);
}

static void leg_json(json_object *json, const struct sr_steering_leg *leg,
		     const struct packet *packet)
{
	const struct srte_policy *policy = policy_of(leg);
	json_object *array;

	if (!IS_IPADDR_NONE(&leg->gate))
		json_object_string_addf(json, "nexthop", "%pIA", &leg->gate);
	json_object_boolean_add(json, "steered", policy != NULL);
	if (leg->service.plane)
		json_object_string_addf(json, "serviceSid", "%pSRS", &leg->service);
	if (!policy)
		return;

	json_object_object_add(json, "policy", path_policy_json(policy, false));
	array = sr_json_array(json, "forwarding");
	SR_EACH (hop, policy->sr.node.forwarding.hops, policy->sr.node.forwarding.count)
		if (carries(hop, packet))
			path_hop_json(sr_json_element(array), hop);

	array = sr_json_array(json, "children");
	for (int depth = 0; policy && depth < path_graph.rules.max_depth; depth++) {
		const struct path_choice *active = policy->sr.node.active;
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

/* Why a colour's own policy does not steer; SR_REASON_NONE if it is valid. */
static enum sr_reason color_reason(const struct sr_color *color)
{
	struct sr_policy_key key = { color->color, color->endpoint };
	const struct srte_policy *policy = path_policy_find(&key);

	return policy ? policy->sr.node.reason : SR_REASON_CHILD_MISSING;
}

static void show_json(struct vty *vty, const struct sr_steering *steering, const char *vrf,
		      const struct packet *packet)
{
	json_object *json = json_object_new_object(), *array;

	json_object_string_addf(json, "destination", "%pIA", &packet->destination);
	json_object_string_add(json, "vrf", vrf);
	json_object_int_add(json, "dscp", packet->dscp);
	json_object_int_add(json, "forwardingClass", packet->forwarding_class);
	json_object_int_add(json, "undecidedRules", (int64_t)packet->undecided_rules);
	json_object_boolean_add(json, "operatorMark", path_config.settings.operator_mark);
	if (steering->prefix.family) {
		json_object_string_addf(json, "route", "%pFX", &steering->prefix);
		json_object_string_add(json, "protocol", zebra_route_string(steering->route_type));
	}

	array = sr_json_array(json, "colors");
	SR_EACH (color, steering->colors.entries, steering->colors.count) {
		json_object *entry = sr_json_element(array);

		json_object_int_add(entry, "color", color->color);
		json_object_string_addf(entry, "endpoint", "%pIA", &color->endpoint);
		json_object_int_add(entry, "colorOnly", color->match);
		path_reason_json(entry, color_reason(color));
	}
	array = sr_json_array(json, "nexthops");
	SR_EACH (leg, steering->legs, steering->leg_count)
		leg_json(sr_json_element(array), leg, packet);
	vty_json(vty, json);
}

static void show_policies(struct vty *vty, const struct srte_policy *policy,
			  const struct packet *packet)
{
	for (int depth = 0; policy && depth <= path_graph.rules.max_depth; depth++) {
		const struct path_node *node = &policy->sr.node;
		const struct path_choice **ranked = path_choices_ranked(node);
		int index = class_constituent(node->active, packet);

		vty_out(vty, "  Policy %pSRK\n", &node->key);
		SR_EACH (choice, ranked, darr_len(ranked))
			path_choice_show(vty, *choice);
		darr_free(ranked);

		if (index >= 0)
			vty_out(vty, "  Class %u goes to color %u: %s\n", packet->forwarding_class,
				node->active->edges[index].key.color,
				sr_reasons[node->active->edges[index].reason].text);
		else if (node->active && node->active->path->type == SR_PATH_PER_FLOW)
			vty_out(vty, "  Class %u has no constituent\n", packet->forwarding_class);
		policy = valid_child(node->active, index);
	}
}

static void show_leg(struct vty *vty, const struct sr_steering_leg *leg,
		     const struct packet *packet)
{
	const struct srte_policy *policy = policy_of(leg);

	if (IS_IPADDR_NONE(&leg->gate))
		vty_out(vty, "No next hop: not steered\n");
	else
		vty_out(vty, "Next hop %pIA: %s\n", &leg->gate, policy ? "steered" : "not steered");
	if (!policy)
		return;

	show_policies(vty, policy, packet);
	SR_EACH (hop, policy->sr.node.forwarding.hops, policy->sr.node.forwarding.count) {
		if (!carries(hop, packet))
			continue;
		vty_out(vty, "  %5.1f%% of flows: ", 100.0 * hop->share / SR_SHARE_WHOLE);
		if (hop->stack)
			vty_out(vty, "SIDs %pSRT", hop->stack);
		else
			vty_out(vty, "%s",
				hop->action == SR_ACTION_DROP ? "dropped" : "the IGP path");
		if (leg->service.plane && hop->action != SR_ACTION_DROP)
			vty_out(vty, ", then service SID %pSRS", &leg->service);
		vty_out(vty, "\n");
	}
}

static void show_text(struct vty *vty, const struct sr_steering *steering, const char *vrf,
		      const struct packet *packet)
{
	vty_out(vty, "Packet to %pIA in VRF %s, DSCP %u: class %u%s\n", &packet->destination, vrf,
		packet->dscp, packet->forwarding_class, packet->rule ? ", by a rule" : "");
	if (path_config.settings.operator_mark)
		vty_out(vty, "  The operator's mark gives the real class; this one is by DSCP.\n");
	else if (packet->undecided_rules)
		vty_out(vty,
			"  Rules on interface, source or protocol may give another class: %zu\n",
			packet->undecided_rules);
	if (!steering->prefix.family) {
		vty_out(vty, "There is no route.\n");
		return;
	}

	vty_out(vty, "Route %pFX, from %s%s\n", &steering->prefix,
		zebra_route_string(steering->route_type),
		steering->colors.count ? "" : ", has no color");
	SR_EACH (color, steering->colors.entries, steering->colors.count)
		vty_out(vty, "  Color %u, CO bits %u%u, to %pIA: %s\n", color->color,
			color->match >> 1, color->match & 1, &color->endpoint,
			sr_reasons[color_reason(color)].text);
	SR_EACH (leg, steering->legs, steering->leg_count)
		show_leg(vty, leg, packet);
}

int path_steering_show(struct vty *vty, const struct ipaddr *address, const char *vrf,
		       unsigned int dscp, bool json)
{
	struct packet packet = { .destination = *address, .dscp = dscp };
	struct sr_writer query = {}, answer = {};
	struct sr_steering steering;
	struct sr_reader r;
	bool answered;

	sr_put8(&query, SR_QUERY_STEERING);
	sr_put_text(&query, vrf);
	sr_put_address(&query, address);
	answered = path_zebra_query(&query, &answer);
	r = sr_reader_of(answer.data, answer.length);
	sr_get_steering(&r, &steering);
	sr_writer_free(&query);
	sr_writer_free(&answer);
	if (!answered || r.failed) {
		vty_out(vty, "%% zebra gave no answer%s\n",
			answered ? ": is there such a VRF?" : "");
		return CMD_WARNING;
	}

	classify(&packet);
	if (json)
		show_json(vty, &steering, vrf, &packet);
	else
		show_text(vty, &steering, vrf, &packet);
	return CMD_SUCCESS;
}
