// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sub-TLVs of a segment list (RFC 9830 2.4.4, RFC 9831, and the drafts
 * draft-ietf-idr-sr-policy-path-segment, -seglist-id and -path-mtu).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_tlv.h"

#define SEGMENT_VERIFY	  0x80
#define SEGMENT_ALGORITHM 0x40
#define SEGMENT_SID	  0x20
#define SEGMENT_STRUCTURE 0x10

#define PATH_SEGMENT_STRUCTURE 0x02
#define PATH_SEGMENT_LOCAL     0x01

#define STRUCTURE_LENGTH 8

void sr_get_label(struct sr_reader *r, struct sr_sid *sid)
{
	*sid = sr_sid_of_label(MPLS_LABEL_VALUE(sr_get32(r)));
}

void sr_put_label(struct sr_writer *w, const struct sr_sid *sid)
{
	sr_put32(w, sid->value.label << MPLS_LS_LABEL_SHIFT);
}

/* The structure counts where both the flag and the length say that it is there. */
void sr_get_srv6_sid(struct sr_reader *r, struct sr_sid *sid, bool structure_flag)
{
	sid->plane = SR_PLANE_SRV6;
	sr_get(r, &sid->value.address, sizeof(sid->value.address));
	if (!structure_flag || r->left < STRUCTURE_LENGTH)
		return;

	sid->has_structure = true;
	sid->structure.behavior = sr_get16(r);
	sr_skip(r, 2);
	sid->structure.block = sr_get8(r);
	sid->structure.node = sr_get8(r);
	sid->structure.function = sr_get8(r);
	sid->structure.argument = sr_get8(r);
}

void sr_put_srv6_sid(struct sr_writer *w, const struct sr_sid *sid)
{
	sr_put(w, &sid->value.address, sizeof(sid->value.address));
	if (!sid->has_structure)
		return;

	sr_put16(w, sid->structure.behavior);
	sr_put16(w, 0);
	sr_put8(w, sid->structure.block);
	sr_put8(w, sid->structure.node);
	sr_put8(w, sid->structure.function);
	sr_put8(w, sid->structure.argument);
}

enum sr_fault sr_get_number(struct sr_reader *value, uint32_t *number)
{
	sr_skip(value, 2);
	*number = sr_get32(value);
	return SR_FAULT_NONE;
}

void sr_put_number(struct sr_encoder *e, uint32_t number)
{
	struct sr_length length = sr_tlv_begin(e);

	sr_put16(e->w, 0);
	sr_put32(e->w, number);
	sr_length_end(e->w, length);
}

static enum sr_fault decode_weight(struct sr_decoder *d, struct sr_reader *value)
{
	return sr_get_number(value, &d->list->weight);
}

/* Even the default is sent: GoBGP 3.36 reflects an omitted weight as 0. */
static void encode_weight(struct sr_encoder *e)
{
	sr_put_number(e, e->list->weight);
}

static enum sr_fault decode_id(struct sr_decoder *d, struct sr_reader *value)
{
	return sr_get_number(value, &d->list->id);
}

static void encode_id(struct sr_encoder *e)
{
	if (e->list->id)
		sr_put_number(e, e->list->id);
}

static enum sr_fault decode_mtu(struct sr_decoder *d, struct sr_reader *value)
{
	return sr_get_number(value, &d->list->mtu);
}

static void encode_mtu(struct sr_encoder *e)
{
	if (e->list->mtu)
		sr_put_number(e, e->list->mtu);
}

/* A list may have several. Each must be well formed (the draft's 6), and the first counts. */
static enum sr_fault decode_path_segment(struct sr_decoder *d, struct sr_reader *value)
{
	struct sr_path_segment segment = { .present = true };
	uint8_t flags = sr_get8(value);

	sr_skip(value, 1);
	segment.local = flags & PATH_SEGMENT_LOCAL;
	if (value->left >= sizeof(struct in6_addr)) {
		sr_get_srv6_sid(value, &segment.sid, flags & PATH_SEGMENT_STRUCTURE);
	} else if (value->left) {
		sr_get_label(value, &segment.sid);
		if (segment.sid.value.label < MPLS_LABEL_UNRESERVED_MIN)
			return SR_FAULT_PATH_SEGMENT_LABEL;
	}
	if (!d->list->path_segment.present)
		d->list->path_segment = segment;
	return SR_FAULT_NONE;
}

static void encode_path_segment(struct sr_encoder *e)
{
	const struct sr_path_segment *segment = &e->list->path_segment;
	struct sr_length length;

	if (!segment->present)
		return;
	length = sr_tlv_begin(e);
	sr_put8(e->w, (segment->local ? PATH_SEGMENT_LOCAL : 0) |
			      (segment->sid.has_structure ? PATH_SEGMENT_STRUCTURE : 0));
	sr_put8(e->w, 0);
	if (segment->sid.plane == SR_PLANE_SRV6)
		sr_put_srv6_sid(e->w, &segment->sid);
	else if (segment->sid.plane == SR_PLANE_MPLS)
		sr_put_label(e->w, &segment->sid);
	sr_length_end(e->w, length);
}

static void get_node(struct sr_reader *r, const struct sr_segment_shape *shape,
		     struct ipaddr *address, uint32_t *interface)
{
	if (shape->interfaces)
		*interface = sr_get32(r);
	address->ipa_type = shape->family;
	sr_get(r, &address->ip, IPADDRSZ(address));
}

static void put_node(struct sr_writer *w, const struct sr_segment_shape *shape,
		     const struct ipaddr *address, uint32_t interface)
{
	if (shape->interfaces)
		sr_put32(w, interface);
	sr_put(w, &address->ip,
	       shape->family == IPADDR_V4 ? sizeof(struct in_addr) : sizeof(struct in6_addr));
}

/* The length says whether there is a SID: deployed senders leave the S flag clear. */
static enum sr_fault decode_segment(struct sr_decoder *d, struct sr_reader *value)
{
	struct sr_segment *segment = sr_list_add_segment(d->list, d->tlv->segment_type);
	const struct sr_segment_shape *shape = &sr_segment_shapes[segment->type];
	uint8_t flags = sr_get8(value);
	uint8_t algorithm = sr_get8(value);

	segment->verify = flags & SEGMENT_VERIFY;
	segment->has_algorithm = shape->algorithm && (flags & SEGMENT_ALGORITHM);
	segment->algorithm = segment->has_algorithm ? algorithm : 0;
	if (shape->family)
		get_node(value, shape, &segment->local, &segment->local_interface);
	if (shape->remote)
		get_node(value, shape, &segment->remote, &segment->remote_interface);

	if (value->left && shape->plane == SR_PLANE_SRV6) {
		sr_get_srv6_sid(value, &segment->sid, flags & SEGMENT_STRUCTURE);
	} else if (value->left) {
		uint32_t entry = sr_get32(value);

		segment->sid = sr_sid_of_label(MPLS_LABEL_VALUE(entry));
		segment->traffic_class = MPLS_LABEL_EXP(entry);
		segment->ttl = MPLS_LABEL_TTL(entry);
	}
	return SR_FAULT_NONE;
}

static void put_segment(struct sr_encoder *e, const struct sr_segment *segment)
{
	const struct sr_segment_shape *shape = &sr_segment_shapes[segment->type];
	const struct sr_sid *sid = &segment->sid;
	struct sr_length length = sr_tlv_begin(e);

	sr_put8(e->w, (segment->verify ? SEGMENT_VERIFY : 0) |
			      (segment->has_algorithm ? SEGMENT_ALGORITHM : 0) |
			      (shape->family && sid->plane ? SEGMENT_SID : 0) |
			      (sid->has_structure ? SEGMENT_STRUCTURE : 0));
	sr_put8(e->w, segment->algorithm);
	if (shape->family)
		put_node(e->w, shape, &segment->local, segment->local_interface);
	if (shape->remote)
		put_node(e->w, shape, &segment->remote, segment->remote_interface);

	if (sid->plane == SR_PLANE_SRV6)
		sr_put_srv6_sid(e->w, sid);
	else if (sid->plane == SR_PLANE_MPLS)
		sr_put32(e->w, ntohl(mpls_lse_encode(sid->value.label, segment->ttl,
						     segment->traffic_class, 0)));
	sr_length_end(e->w, length);
}

/* Type A's row writes the segments of all types, in their order; the other rows follow it. */
static void encode_segments(struct sr_encoder *e)
{
	const struct sr_tlv *type_a = e->tlv;

	SR_EACH (segment, e->list->segments, e->list->segment_count) {
		e->tlv = type_a + segment->type;
		put_segment(e, segment);
	}
}

/* Segments share their registry with a list's other sub-TLVs, so any unknown type may be one. */
static void unknown_in_list(struct sr_decoder *d)
{
	d->list->unknown_segment = true;
}

#define SEGMENT(letter, code, ...)                                                                 \
	"Type " #letter " Segment", code, .lengths = { __VA_ARGS__ },                              \
		.segment_type = SR_SEGMENT_##letter, .decode = decode_segment

/* clang-format off */
static const struct sr_tlv list_tlvs[] = {
	{ "Segment List State", .code_point = SR_CODE_LIST_STATE, .min_length = 6, .single = true,
	  .decode = sr_decode_list_state, .encode = sr_encode_list_state },
	{ "Weight", 9, .lengths = { 6 }, .single = true,
	  .decode = decode_weight, .encode = encode_weight },
	{ "Path Segment", .code_point = SR_CODE_PATH_SEGMENT, .lengths = { 2, 6 }, .min_length = 18,
	  .decode = decode_path_segment, .encode = encode_path_segment },
	{ "Segment List ID", 19, .yields = true, .lengths = { 6 }, .single = true,
	  .decode = decode_id, .encode = encode_id },
	{ "Path MTU", .code_point = SR_CODE_PATH_MTU, .yields = true, .lengths = { 6 },
	  .single = true, .decode = decode_mtu, .encode = encode_mtu },
	{ SEGMENT(A, 1, 6), .encode = encode_segments },
	{ SEGMENT(B, 13, 18, 26) },
	{ SEGMENT(C, 3, 6, 10) },
	{ SEGMENT(D, 4, 18, 22) },
	{ SEGMENT(E, 5, 10, 14) },
	{ SEGMENT(F, 6, 10, 14) },
	{ SEGMENT(G, 7, 42, 46) },
	{ SEGMENT(H, 8, 34, 38) },
	{ SEGMENT(I, 14, 18, 34, 42) },
	{ SEGMENT(J, 15, 42, 58, 66) },
	{ SEGMENT(K, 16, 34, 50, 58) },
};
/* clang-format on */

const struct sr_scope sr_list_scope = { SR_SCOPE(list_tlvs), .unknown = unknown_in_list };
