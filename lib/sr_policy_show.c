// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a candidate path's contents as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

static const char *const enlp_names[] = {
	[SR_ENLP_IPV4] = "ipv4",
	[SR_ENLP_IPV6] = "ipv6",
	[SR_ENLP_BOTH] = "both",
	[SR_ENLP_NONE] = "none",
};

const char *sr_path_type_name(enum sr_path_type type)
{
	static const char *const names[] = {
		[SR_PATH_EXPLICIT] = "explicit",
		[SR_PATH_DYNAMIC] = "dynamic",
		[SR_PATH_COMPOSITE] = "composite",
		[SR_PATH_PER_FLOW] = "per-flow",
	};

	return names[type];
}

const char *sr_action_name(enum sr_action action)
{
	static const char *const names[] = {
		[SR_ACTION_LIST] = "segment-list",
		[SR_ACTION_IGP] = "igp",
		[SR_ACTION_DROP] = "drop",
	};

	return names[action];
}

printfrr_ext_autoreg_p("SRK", print_key);
static ssize_t print_key(struct fbuf *buf, struct printfrr_eargs *ea, const void *pointer)
{
	const struct sr_policy_key *key = pointer;

	return bprintfrr(buf, "color %u endpoint %pIA", key->color, &key->endpoint);
}

printfrr_ext_autoreg_p("SRS", print_sid);
static ssize_t print_sid(struct fbuf *buf, struct printfrr_eargs *ea, const void *pointer)
{
	const struct sr_sid *sid = pointer;

	if (sid->plane == SR_PLANE_MPLS)
		return bprintfrr(buf, "%u", sid->value.label);
	if (sid->plane == SR_PLANE_SRV6)
		return bprintfrr(buf, "%pI6", &sid->value.address);
	return bputs(buf, "-");
}

static ssize_t print_node(struct fbuf *buf, const struct sr_segment_shape *shape,
			  const struct ipaddr *address, uint32_t interface)
{
	if (shape->interfaces)
		return bprintfrr(buf, " %pIA interface %u", address, interface);
	return bprintfrr(buf, " %pIA", address);
}

printfrr_ext_autoreg_p("SRG", print_segment);
static ssize_t print_segment(struct fbuf *buf, struct printfrr_eargs *ea, const void *pointer)
{
	const struct sr_segment *segment = pointer;
	const struct sr_segment_shape *shape = &sr_segment_shapes[segment->type];
	const struct sr_sid_structure *structure = &segment->sid.structure;
	ssize_t length = 0;

	if (shape->family) {
		length += bprintfrr(buf, "type %c", 'A' + segment->type);
		length += print_node(buf, shape, &segment->local, segment->local_interface);
		if (shape->remote)
			length += print_node(buf, shape, &segment->remote,
					     segment->remote_interface);
		if (segment->has_algorithm)
			length += bprintfrr(buf, " algorithm %u", segment->algorithm);
	}
	if (segment->sid.plane)
		length += bprintfrr(buf, "%s%pSRS", shape->family ? " SID " : "", &segment->sid);
	if (segment->sid.has_structure)
		length += bprintfrr(buf, " (behavior %u, structure %u/%u/%u/%u)",
				    structure->behavior, structure->block, structure->node,
				    structure->function, structure->argument);
	if (segment->verify)
		length += bputs(buf, " (verify)");
	return length;
}

printfrr_ext_autoreg_p("SRL", print_list);
static ssize_t print_list(struct fbuf *buf, struct printfrr_eargs *ea, const void *pointer)
{
	const struct sr_list *list = pointer;
	ssize_t length = bputch(buf, '<');

	for (size_t i = 0; i < list->segment_count; i++)
		length += bprintfrr(buf, "%s%pSRG", i ? ", " : "", &list->segments[i]);
	return length + bputch(buf, '>');
}

printfrr_ext_autoreg_p("SRT", print_stack);
static ssize_t print_stack(struct fbuf *buf, struct printfrr_eargs *ea, const void *pointer)
{
	const struct sr_stack *stack = pointer;
	ssize_t length = bputch(buf, '<');

	for (size_t i = 0; i < stack->count; i++) {
		struct sr_sid sid = sr_stack_sid(stack, i);

		length += bprintfrr(buf, "%s%pSRS", i ? ", " : "", &sid);
	}
	length += bputch(buf, '>');
	if (stack->path_segment.plane)
		length += bprintfrr(buf, " path segment %pSRS", &stack->path_segment);
	return length;
}

printfrr_ext_autoreg_p("SRO", print_originator);
static ssize_t print_originator(struct fbuf *buf, struct printfrr_eargs *ea, const void *pointer)
{
	const struct sr_originator *originator = pointer;
	const uint32_t *words = originator->address.s6_addr32;

	if (words[0] || words[1] || words[2])
		return bprintfrr(buf, "%u:%pI6", originator->asn, &originator->address);
	return bprintfrr(buf, "%u:%pI4", originator->asn, &words[3]);
}

printfrr_ext_autoreg_p("SRN", print_name);
static ssize_t print_name(struct fbuf *buf, struct printfrr_eargs *ea, const void *pointer)
{
	const struct sr_name *name = pointer;
	ssize_t length = 0;

	for (size_t i = 0; name && i < name->length; i++)
		if (name->bytes[i] >= ' ' && name->bytes[i] <= '~')
			length += bputch(buf, (char)name->bytes[i]);
		else
			length += bprintfrr(buf, "\\x%02x", name->bytes[i]);
	return length;
}

void sr_sid_json(json_object *json, const struct sr_sid *sid)
{
	json_object *structure;

	if (sid->plane == SR_PLANE_MPLS)
		json_object_int_add(json, "label", sid->value.label);
	else if (sid->plane == SR_PLANE_SRV6)
		json_object_string_addf(json, "sid", "%pSRS", sid);
	if (!sid->has_structure)
		return;

	structure = json_object_new_object();
	json_object_int_add(structure, "behavior", sid->structure.behavior);
	json_object_int_add(structure, "blockLength", sid->structure.block);
	json_object_int_add(structure, "nodeLength", sid->structure.node);
	json_object_int_add(structure, "functionLength", sid->structure.function);
	json_object_int_add(structure, "argumentLength", sid->structure.argument);
	json_object_object_add(json, "structure", structure);
}

json_object *sr_json_object(json_object *json, const char *key)
{
	json_object *object = json_object_new_object();

	json_object_object_add(json, key, object);
	return object;
}

json_object *sr_json_array(json_object *json, const char *key)
{
	json_object *array = json_object_new_array();

	json_object_object_add(json, key, array);
	return array;
}

json_object *sr_json_element(json_object *array)
{
	json_object *object = json_object_new_object();

	json_object_array_add(array, object);
	return object;
}

void sr_json_open(struct vty *vty, json_object *head, const char *key)
{
	const char *text;

	sr_json_array(head, key);
	text = json_object_to_json_string_ext(head, JSON_C_TO_STRING_NOSLASHESCAPE);
	vty_out(vty, "%.*s", (int)(strlen(text) - strlen("]}")), text);
	json_object_free(head);
}

void sr_json_stream(struct vty *vty, const struct prefix *key, json_object *json, bool first)
{
	vty_out(vty, first ? "\n" : ",\n");
	if (key)
		vty_out(vty, "\"%pFX\":", key);
	vty_out(vty, "%s", json_object_to_json_string_ext(json, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_free(json);
}

void sr_segment_json(json_object *json, const struct sr_segment *segment)
{
	const struct sr_segment_shape *shape = &sr_segment_shapes[segment->type];

	json_object_string_addf(json, "type", "%c", 'A' + segment->type);
	sr_sid_json(json, &segment->sid);
	if (segment->sid.plane == SR_PLANE_MPLS) {
		json_object_int_add(json, "trafficClass", segment->traffic_class);
		json_object_int_add(json, "ttl", segment->ttl);
	}
	if (shape->family)
		json_object_string_addf(json, "localAddress", "%pIA", &segment->local);
	if (shape->interfaces)
		json_object_int_add(json, "localInterface", segment->local_interface);
	if (shape->remote)
		json_object_string_addf(json, "remoteAddress", "%pIA", &segment->remote);
	if (shape->remote && shape->interfaces)
		json_object_int_add(json, "remoteInterface", segment->remote_interface);
	if (segment->has_algorithm)
		json_object_int_add(json, "algorithm", segment->algorithm);
	if (segment->verify)
		json_object_boolean_true_add(json, "verify");
}

static void segments_json(json_object *json, const struct sr_list *list)
{
	json_object *segments = sr_json_array(json, "segments");

	SR_EACH (segment, list->segments, list->segment_count)
		sr_segment_json(sr_json_element(segments), segment);
	if (list->path_segment.present) {
		json_object *path_segment = sr_json_object(json, "pathSegment");

		sr_sid_json(path_segment, &list->path_segment.sid);
		json_object_boolean_add(path_segment, "local", list->path_segment.local);
	}
}

static void list_json(json_object *json, const struct sr_list *list)
{
	if (list->name)
		json_object_string_addf(json, "name", "%pSRN", list->name);
	json_object_int_add(json, "weight", list->weight);
	if (list->id)
		json_object_int_add(json, "segmentListId", list->id);
	if (list->mtu)
		json_object_int_add(json, "pathMtu", list->mtu);
	segments_json(json, list);
	if (list->reverse)
		segments_json(sr_json_object(json, "reverse"), list->reverse);
}

static void constituent_json(json_object *json, const struct sr_constituent *constituent)
{
	json_object_int_add(json, "color", constituent->color);
	json_object_int_add(json, "weight", constituent->weight);
	if (!constituent->has_class)
		return;
	json_object_int_add(json, "forwardingClass", constituent->forwarding_class);
	json_object_boolean_add(json, "dropUponInvalid", constituent->drop_upon_invalid);
}

static void binding_json(json_object *json, const struct sr_binding_sid *binding)
{
	sr_sid_json(json, &binding->sid);
	json_object_boolean_add(json, "specifiedOnly", binding->specified_only);
	json_object_boolean_add(json, "dropUponInvalid", binding->drop_upon_invalid);
}

void sr_path_json(json_object *json, const struct sr_path *path)
{
	json_object *array;

	if (path->name)
		json_object_string_addf(json, "name", "%pSRN", path->name);
	if (path->policy_name)
		json_object_string_addf(json, "policyName", "%pSRN", path->policy_name);
	json_object_string_add(json, "type", sr_path_type_name(path->type));
	json_object_int_add(json, "preference", path->preference);
	json_object_int_add(json, "priority", path->priority);
	if (path->enlp)
		json_object_string_add(json, "enlp", enlp_names[path->enlp]);

	array = path->binding_sid_count ? sr_json_array(json, "bindingSids") : NULL;
	SR_EACH (binding, path->binding_sids, path->binding_sid_count)
		binding_json(sr_json_element(array), binding);

	array = sr_json_array(json, sr_path_is_composite(path) ? "constituents" : "segmentLists");
	SR_EACH (list, path->lists, path->list_count)
		list_json(sr_json_element(array), list);
	SR_EACH (constituent, path->constituents, path->constituent_count)
		constituent_json(sr_json_element(array), constituent);
}

json_object *sr_stack_json(const struct sr_stack *stack)
{
	json_object *array = json_object_new_array();

	for (size_t i = 0; i < stack->count; i++) {
		struct sr_sid sid = sr_stack_sid(stack, i);

		json_array_string_addf(array, "%pSRS", &sid);
	}
	return array;
}

void sr_path_show_attributes(struct vty *vty, int indent, const struct sr_path *path)
{
	if (path->policy_name)
		vty_out(vty, "%*sPolicy name: %pSRN\n", indent, "", path->policy_name);
	if (path->priority != SR_DEFAULT_PRIORITY)
		vty_out(vty, "%*sPriority: %u\n", indent, "", path->priority);
	if (path->enlp)
		vty_out(vty, "%*sExplicit null: %s\n", indent, "", enlp_names[path->enlp]);

	SR_EACH (binding, path->binding_sids, path->binding_sid_count) {
		struct sr_segment sid = { .sid = binding->sid };

		vty_out(vty, "%*sBinding SID: %s%pSRG%s%s\n", indent, "",
			binding->sid.plane ? "" : "none", &sid,
			binding->specified_only ? ", specified only" : "",
			binding->drop_upon_invalid ? ", drop upon invalid" : "");
	}
}

static void end_line(struct vty *vty, const char *remark)
{
	vty_out(vty, "%s%s\n", remark ? ": " : "", remark ? remark : "");
}

static void path_segment_show(struct vty *vty, int indent, const struct sr_list *list)
{
	struct sr_segment sid = { .sid = list->path_segment.sid };

	if (list->path_segment.present)
		vty_out(vty, "%*sPath segment: %s%pSRG%s\n", indent, "",
			sid.sid.plane ? "" : "none", &sid,
			list->path_segment.local ? ", local" : "");
}

void sr_list_show(struct vty *vty, int indent, const struct sr_list *list, const char *remark)
{
	vty_out(vty, "%*sSegment list %pSRN%s%pSRL weight %u", indent, "", list->name,
		list->name ? " " : "", list, list->weight);
	if (list->id)
		vty_out(vty, " ID %u", list->id);
	if (list->mtu)
		vty_out(vty, " path MTU %u", list->mtu);
	end_line(vty, remark);
	path_segment_show(vty, indent + 2, list);
	if (list->reverse) {
		vty_out(vty, "%*sReverse list %pSRL\n", indent + 2, "", list->reverse);
		path_segment_show(vty, indent + 4, list->reverse);
	}
}

void sr_constituent_show(struct vty *vty, int indent, const struct sr_constituent *constituent,
			 const char *remark)
{
	vty_out(vty, "%*sConstituent color %u", indent, "", constituent->color);
	if (constituent->has_class)
		vty_out(vty, " class %u%s", constituent->forwarding_class,
			constituent->drop_upon_invalid ? " drop-upon-invalid" : "");
	else
		vty_out(vty, " weight %u", constituent->weight);
	end_line(vty, remark);
}

void sr_path_show(struct vty *vty, int indent, const struct sr_path *path)
{
	sr_path_show_attributes(vty, indent, path);
	SR_EACH (list, path->lists, path->list_count)
		sr_list_show(vty, indent, list, NULL);
	SR_EACH (constituent, path->constituents, path->constituent_count)
		sr_constituent_show(vty, indent, constituent, NULL);
}
