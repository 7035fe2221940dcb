// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a candidate path's contents as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * For printfrr: %pSRK is a struct sr_policy_key, %pSRS a struct sr_sid, %pSRG a struct
 * sr_segment, %pSRL the segments of a struct sr_list, %pSRT a struct sr_stack, %pSRO a struct
 * sr_originator, and %pSRN a struct sr_name, with \xNN for all but printable ASCII.
 */

#ifndef _FRR_SR_POLICY_SHOW_H
#define _FRR_SR_POLICY_SHOW_H

#include "lib/json.h"
#include "lib/vty.h"
#include "lib/sr_policy_forwarding.h"

extern const char *sr_path_type_name(enum sr_path_type type);
extern const char *sr_action_name(enum sr_action action);

/*
 * Adds type, preference, name, policyName, priority, enlp, bindingSids, and
 * segmentLists or constituents, in the path's order. A report's states are not among them.
 */
extern void sr_path_json(json_object *json, const struct sr_path *path);
extern json_object *sr_stack_json(const struct sr_stack *stack);
/* Each adds its members. */
extern void sr_sid_json(json_object *json, const struct sr_sid *sid);
extern void sr_segment_json(json_object *json, const struct sr_segment *segment);

/* Each adds an empty member or element, and returns it. */
extern json_object *sr_json_object(json_object *json, const char *key);
extern json_object *sr_json_array(json_object *json, const char *key);
extern json_object *sr_json_element(json_object *array);

/* NULL if it has none of that key. */
static inline json_object *sr_json_member(const json_object *json, const char *key)
{
	json_object *member = NULL;

	json_object_object_get_ex(json, key, &member);
	return member;
}

/*
 * For a view that is never built whole. The first prints and frees an object, but leaves it open,
 * in an array under that key. The second prints and frees an element, or with a key a member.
 */
extern void sr_json_open(struct vty *vty, json_object *head, const char *key);
extern void sr_json_stream(struct vty *vty, const struct prefix *key, json_object *json,
			   bool first);

/* The whole path, without type, preference and name, as lines with that indent. */
extern void sr_path_show(struct vty *vty, int indent, const struct sr_path *path);
/* Its parts, for callers that add a state. remark, unless NULL, ends the first line. */
extern void sr_path_show_attributes(struct vty *vty, int indent, const struct sr_path *path);
extern void sr_list_show(struct vty *vty, int indent, const struct sr_list *list,
			 const char *remark);
extern void sr_constituent_show(struct vty *vty, int indent,
				const struct sr_constituent *constituent, const char *remark);

#ifdef _FRR_ATTRIBUTE_PRINTFRR
#pragma FRR printfrr_ext "%pSRK"(struct sr_policy_key *)
#pragma FRR printfrr_ext "%pSRS"(struct sr_sid *)
#pragma FRR printfrr_ext "%pSRG"(struct sr_segment *)
#pragma FRR printfrr_ext "%pSRL"(struct sr_list *)
#pragma FRR printfrr_ext "%pSRT"(struct sr_stack *)
#pragma FRR printfrr_ext "%pSRO"(struct sr_originator *)
#pragma FRR printfrr_ext "%pSRN"(struct sr_name *)
#endif

#endif /* _FRR_SR_POLICY_SHOW_H */
