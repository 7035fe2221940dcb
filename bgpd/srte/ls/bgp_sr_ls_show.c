// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: a BGP-LS route's candidate path as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "bgpd/srte/ls/bgp_sr_ls_show.h"

#define INDENT "        "

/* The names of flags, from the highest bit down. */
#define FLAGS 16

static const char *const path_flags[FLAGS] = {
	"shutdown",  "active",	  "backup",	 "evaluated",	      "valid",
	"on-demand", "delegated", "provisioned", "drop-upon-invalid", "transit",
	"dropping",
};
static const char *const constraint_flags[FLAGS] = {
	"srv6",	    "protected", "unprotected", "algorithm",
	"topology", "strict",	 "fixed",	"hop-by-hop",
};
static const char *const list_flags[FLAGS] = {
	"srv6",	  "explicit",  "computed", "verified", "resolved",
	"failed", "algorithm", "topology", "fault",
};
static const char *const segment_flags[FLAGS] = { NULL, "explicit", "verified", "resolved" };

static const char *const affinity_words[] = { "exclude-any", "include-any", "include-all" };
static const char *const affinity_keys[] = { "excludeAny", "includeAny", "includeAll" };

/* A PCE that speaks for a headend has ten times these numbers. */
static const char *origin_name(uint8_t origin)
{
	static const char *const names[] = { "unknown", "pcep", "bgp", "configuration" };
	size_t index = origin % 10 ? origin : origin / 10;

	return names[index < array_size(names) ? index : 0];
}

static const char *metric_name(uint8_t type)
{
	static const char *const names[] = {
		"igp",	 "minimum-delay",   "te",   "hops", "sids", "bandwidth",
		"delay", "delay-variation", "loss",
	};

	return type < array_size(names) ? names[type] : "other";
}

static bool has_path(const struct sr_ls_nlri *nlri)
{
	return !IS_IPADDR_NONE(&nlri->path.key.endpoint);
}

static struct ipaddr originator_address(const struct sr_originator *originator)
{
	const uint32_t *words = originator->address.s6_addr32;
	struct ipaddr address = { IPADDR_V6, .ipaddr_v6 = originator->address };

	if (!words[0] && !words[1] && !words[2])
		address = (struct ipaddr){ IPADDR_V4, .ipaddr_v4.s_addr = words[3] };
	return address;
}

/* With the codes that head "show bgp link-state link-state". */
void bgp_sr_ls_nlri_format(struct sr_reader value, char *buffer, size_t size)
{
	struct fbuf out = { .buf = buffer, .pos = buffer, .len = size - 1 };
	const struct sr_ls_headend *headend;
	struct sr_ls_nlri nlri;

	sr_ls_nlri_decode(value, &nlri);
	headend = &nlri.headend;
	bprintfrr(&out, "[SP][%s][I0x%llx][N", nlri.protocol == SR_LS_PROTOCOL ? "SR" : "U",
		  (unsigned long long)nlri.identifier);
	if (headend->asn)
		bprintfrr(&out, "[c%u]", headend->asn);
	if (headend->member_asn)
		bprintfrr(&out, "[c%u]", headend->member_asn);
	if (headend->bgp_id.s_addr)
		bprintfrr(&out, "[q%pI4]", &headend->bgp_id);
	if (headend->ipv4.s_addr)
		bprintfrr(&out, "[te%pI4]", &headend->ipv4);
	if (!IN6_IS_ADDR_UNSPECIFIED(&headend->ipv6))
		bprintfrr(&out, "[te%pI6]", &headend->ipv6);
	bputch(&out, ']');
	if (has_path(&nlri)) {
		struct ipaddr originator = originator_address(&nlri.path.originator);

		bprintfrr(&out, "[C[po%u][e%pIA][cl%u][as%u][oa%pIA][di%u]]", nlri.path.origin,
			  &nlri.path.key.endpoint, nlri.path.key.color, nlri.path.originator.asn,
			  &originator, nlri.path.discriminator);
	}
	/* The text is the route's key, in commands and in JSON. */
	if (nlri.has_more || nlri.protocol != SR_LS_PROTOCOL)
		bprintfrr(&out, "[u%08x]", jhash(value.data, value.left, 0));
	*out.pos = '\0';
}

void bgp_sr_ls_nlri_show(struct vty *vty, struct sr_reader value)
{
	const struct sr_ls_headend *headend;
	struct sr_ls_nlri nlri;

	sr_ls_nlri_decode(value, &nlri);
	headend = &nlri.headend;
	vty_out(vty, "NLRI Type: SR Policy Candidate Path\n");
	vty_out(vty, "Protocol: %s\n",
		nlri.protocol == SR_LS_PROTOCOL ? "Segment Routing" : "Unknown");
	vty_out(vty, "Identifier: 0x%llx\n", (unsigned long long)nlri.identifier);
	vty_out(vty, "Headend:\n");
	if (headend->asn)
		vty_out(vty, "\tAS Number: %u\n", headend->asn);
	if (headend->member_asn)
		vty_out(vty, "\tMember AS Number: %u\n", headend->member_asn);
	if (headend->bgp_id.s_addr)
		vty_out(vty, "\tBGP Router ID: %pI4\n", &headend->bgp_id);
	if (headend->ipv4.s_addr)
		vty_out(vty, "\tIPv4 Router ID: %pI4\n", &headend->ipv4);
	if (!IN6_IS_ADDR_UNSPECIFIED(&headend->ipv6))
		vty_out(vty, "\tIPv6 Router ID: %pI6\n", &headend->ipv6);
	if (!has_path(&nlri))
		return;
	vty_out(vty, "Candidate Path:\n\tPolicy: %pSRK\n", &nlri.path.key);
	vty_out(vty, "\tOrigin: %s (%u)\n", origin_name(nlri.path.origin), nlri.path.origin);
	vty_out(vty, "\tOriginator: %pSRO\n", &nlri.path.originator);
	vty_out(vty, "\tDiscriminator: %u\n", nlri.path.discriminator);
}

void bgp_sr_ls_nlri_json(json_object *json, struct sr_reader value)
{
	const struct sr_ls_headend *headend;
	json_object *node, *path;
	struct sr_ls_nlri nlri;

	sr_ls_nlri_decode(value, &nlri);
	headend = &nlri.headend;
	json_object_string_add(json, "nlriType", "srPolicyCandidatePath");
	json_object_int_add(json, "protocolId", nlri.protocol);
	json_object_object_add(json, "identifier", json_object_new_uint64(nlri.identifier));

	node = sr_json_object(json, "localNodeDescriptors");
	if (headend->asn)
		json_object_int_add(node, "asn", headend->asn);
	if (headend->member_asn)
		json_object_int_add(node, "memberAsn", headend->member_asn);
	if (headend->bgp_id.s_addr)
		json_object_string_addf(node, "bgpRouterId", "%pI4", &headend->bgp_id);
	if (headend->ipv4.s_addr)
		json_object_string_addf(node, "ipv4RouterId", "%pI4", &headend->ipv4);
	if (!IN6_IS_ADDR_UNSPECIFIED(&headend->ipv6))
		json_object_string_addf(node, "ipv6RouterId", "%pI6", &headend->ipv6);
	if (!has_path(&nlri))
		return;

	path = sr_json_object(json, "candidatePathDescriptor");
	json_object_int_add(path, "color", nlri.path.key.color);
	json_object_string_addf(path, "endpoint", "%pIA", &nlri.path.key.endpoint);
	json_object_string_add(path, "origin", origin_name(nlri.path.origin));
	json_object_int_add(path, "protocolOrigin", nlri.path.origin);
	json_object_string_addf(path, "originator", "%pSRO", &nlri.path.originator);
	json_object_int_add(path, "discriminator", nlri.path.discriminator);
}

static bool has_flag(uint16_t flags, const char *const names[FLAGS], unsigned int position)
{
	return names[position] && flags & 0x8000U >> position;
}

static bool has_value(const struct sr_sid *sid)
{
	return !IN6_IS_ADDR_UNSPECIFIED(&sid->value.address);
}

/* It ends the line. */
static void show_flags(struct vty *vty, uint16_t flags, const char *const names[FLAGS])
{
	const char *separator = ": ";

	for (unsigned int i = 0; i < FLAGS; i++) {
		if (has_flag(flags, names, i)) {
			vty_out(vty, "%s%s", separator, names[i]);
			separator = ", ";
		}
	}
	vty_out(vty, "\n");
}

static void show_metrics(struct vty *vty, const struct sr_ls_metric *metrics)
{
	SR_EACH (metric, metrics, darr_len(metrics)) {
		vty_out(vty, INDENT "  Metric %s", metric_name(metric->type));
		if (metric->has_value)
			vty_out(vty, " %u", metric->value);
		if (metric->has_bound)
			vty_out(vty, ", bound %u", metric->bound);
		vty_out(vty, "%s\n", metric->optimized ? ", optimized" : "");
	}
}

static void show_binding(struct vty *vty, const struct sr_ls_binding *binding)
{
	if (binding->allocated)
		vty_out(vty, INDENT "Binding SID %pSRS", &binding->sid);
	else
		vty_out(vty, INDENT "Binding SID not allocated");
	if (has_value(&binding->specified))
		vty_out(vty, ", specified %pSRS", &binding->specified);
	vty_out(vty, "%s%s\n", binding->unavailable ? ", unavailable" : "",
		binding->fallback ? ", fallback" : "");
}

static void show_constraints(struct vty *vty, const struct sr_ls_constraints *constraints)
{
	vty_out(vty, INDENT "Constraints");
	show_flags(vty, constraints->flags, constraint_flags);
	for (int i = 0; i < SR_LS_AFFINITIES; i++) {
		if (!constraints->affinities[i])
			continue;
		vty_out(vty, INDENT "  Affinity %s", affinity_words[i]);
		SR_EACH (word, constraints->affinities[i], darr_len(constraints->affinities[i]))
			vty_out(vty, " 0x%08x", *word);
		vty_out(vty, "\n");
	}
	if (constraints->bandwidth > 0)
		vty_out(vty, INDENT "  Bandwidth %.0f bytes/s\n", constraints->bandwidth);
	show_metrics(vty, constraints->metrics);
}

static void show_list(struct vty *vty, const struct sr_ls_list *list)
{
	vty_out(vty, INDENT "Segment list");
	if (list->id)
		vty_out(vty, " %u", list->id);
	vty_out(vty, ", weight %u", list->weight);
	show_flags(vty, list->flags, list_flags);
	SR_EACH (entry, list->segments, darr_len(list->segments)) {
		vty_out(vty, INDENT "  Segment %pSRG", &entry->segment);
		show_flags(vty, entry->flags, segment_flags);
	}
	show_metrics(vty, list->metrics);
}

void bgp_sr_ls_attr_show(struct vty *vty, struct sr_reader tlvs)
{
	struct sr_ls_state state;

	sr_ls_state_decode(tlvs, &state);
	if (state.present) {
		vty_out(vty, INDENT "Preference %u, priority %u", state.preference, state.priority);
		show_flags(vty, state.flags, path_flags);
	}
	if (state.policy_name)
		vty_out(vty, INDENT "Policy name %pSRN\n", state.policy_name);
	if (state.name)
		vty_out(vty, INDENT "Path name %pSRN\n", state.name);
	SR_EACH (binding, state.bindings, darr_len(state.bindings))
		show_binding(vty, binding);
	if (state.constraints.present)
		show_constraints(vty, &state.constraints);
	SR_EACH (list, state.lists, darr_len(state.lists))
		show_list(vty, list);
	SR_EACH (type, state.unread, darr_len(state.unread))
		vty_out(vty, INDENT "TLV %u is unknown or malformed\n", *type);
	sr_ls_state_clear(&state);
}

static void flags_json(json_object *json, uint16_t flags, const char *const names[FLAGS])
{
	json_object *array = sr_json_array(json, "flags");

	for (unsigned int i = 0; i < FLAGS; i++)
		if (has_flag(flags, names, i))
			json_object_array_add(array, json_object_new_string(names[i]));
}

static void metrics_json(json_object *json, const struct sr_ls_metric *metrics)
{
	json_object *array = metrics ? sr_json_array(json, "metrics") : NULL;

	SR_EACH (metric, metrics, darr_len(metrics)) {
		json_object *element = sr_json_element(array);

		json_object_string_add(element, "metric", metric_name(metric->type));
		json_object_int_add(element, "type", metric->type);
		if (metric->optimized)
			json_object_boolean_true_add(element, "optimized");
		if (metric->has_bound)
			json_object_int_add(element, "bound", metric->bound);
		if (metric->has_value)
			json_object_int_add(element, "value", metric->value);
	}
}

static void binding_json(json_object *json, const struct sr_ls_binding *binding)
{
	if (binding->allocated)
		sr_sid_json(json, &binding->sid);
	if (has_value(&binding->specified))
		sr_sid_json(sr_json_object(json, "specified"), &binding->specified);
	json_object_boolean_add(json, "allocated", binding->allocated);
	json_object_boolean_add(json, "unavailable", binding->unavailable);
	json_object_boolean_add(json, "fallback", binding->fallback);
}

static void constraints_json(json_object *json, const struct sr_ls_constraints *constraints)
{
	flags_json(json, constraints->flags, constraint_flags);
	for (int i = 0; i < SR_LS_AFFINITIES; i++) {
		const uint32_t *words = constraints->affinities[i];
		json_object *array = words ? sr_json_array(json, affinity_keys[i]) : NULL;

		SR_EACH (word, words, darr_len(words))
			json_object_array_add(array, json_object_new_int64(*word));
	}
	if (constraints->bandwidth > 0)
		json_object_double_add(json, "bandwidth", constraints->bandwidth);
	metrics_json(json, constraints->metrics);
}

static void list_json(json_object *json, const struct sr_ls_list *list)
{
	json_object *segments;

	if (list->id)
		json_object_int_add(json, "id", list->id);
	json_object_int_add(json, "weight", list->weight);
	flags_json(json, list->flags, list_flags);
	segments = sr_json_array(json, "segments");
	SR_EACH (entry, list->segments, darr_len(list->segments)) {
		json_object *element = sr_json_element(segments);

		sr_segment_json(element, &entry->segment);
		/* BGP-LS has neither. */
		json_object_object_del(element, "trafficClass");
		json_object_object_del(element, "ttl");
		flags_json(element, entry->flags, segment_flags);
	}
	metrics_json(json, list->metrics);
}

static void state_json(json_object *json, const struct sr_ls_state *state)
{
	json_object *array;

	if (state->present) {
		json_object_int_add(json, "preference", state->preference);
		json_object_int_add(json, "priority", state->priority);
		flags_json(json, state->flags, path_flags);
	}
	if (state->policy_name)
		json_object_string_addf(json, "policyName", "%pSRN", state->policy_name);
	if (state->name)
		json_object_string_addf(json, "name", "%pSRN", state->name);
	array = sr_json_array(json, "bindingSids");
	SR_EACH (binding, state->bindings, darr_len(state->bindings))
		binding_json(sr_json_element(array), binding);
	if (state->constraints.present)
		constraints_json(sr_json_object(json, "constraints"), &state->constraints);
	array = sr_json_array(json, "segmentLists");
	SR_EACH (list, state->lists, darr_len(state->lists))
		list_json(sr_json_element(array), list);
}

void bgp_sr_ls_attr_json(json_object *json, struct sr_reader tlvs)
{
	struct sr_ls_state state;
	json_object *unread;

	sr_ls_state_decode(tlvs, &state);
	if (state.present || state.policy_name || state.name || state.bindings ||
	    state.constraints.present || state.lists)
		state_json(sr_json_object(json, "srPolicy"), &state);
	unread = state.unread ? sr_json_array(json, "unreadTlvs") : NULL;
	SR_EACH (type, state.unread, darr_len(state.unread))
		json_object_array_add(unread, json_object_new_int(*type));
	sr_ls_state_clear(&state);
}
