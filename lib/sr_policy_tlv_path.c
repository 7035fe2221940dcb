// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sub-TLVs of the tunnel (RFC 9830 2.4), and those of a constituent (draft-
 * ramasamy-idr-sr-policy-composite-perflow 4).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_tlv.h"

#define BSID_SPECIFIED_ONLY    0x80
#define BSID_DROP_UPON_INVALID 0x40
#define BSID_STRUCTURE	       0x20

#define CLASS_DROP_UPON_INVALID 0x8000

static enum sr_fault decode_preference(struct sr_decoder *d, struct sr_reader *value)
{
	return sr_get_number(value, &d->path->preference);
}

static void encode_preference(struct sr_encoder *e)
{
	sr_put_number(e, e->path->preference);
}

static void decode_binding(struct sr_decoder *d, struct sr_reader *value, bool srv6_form)
{
	struct sr_binding_sid *binding = sr_path_add_binding_sid(d->path);
	uint8_t flags = sr_get8(value);

	sr_skip(value, 1);
	binding->srv6_form = srv6_form;
	binding->specified_only = flags & BSID_SPECIFIED_ONLY;
	binding->drop_upon_invalid = flags & BSID_DROP_UPON_INVALID;
	if (value->left >= sizeof(struct in6_addr))
		sr_get_srv6_sid(value, &binding->sid, flags & BSID_STRUCTURE);
	else if (value->left)
		sr_get_label(value, &binding->sid);
}

static void encode_bindings(struct sr_encoder *e, bool srv6_form)
{
	SR_EACH (binding, e->path->binding_sids, e->path->binding_sid_count) {
		struct sr_length length;

		if (binding->srv6_form != srv6_form)
			continue;
		length = sr_tlv_begin(e);
		sr_put8(e->w, (binding->specified_only ? BSID_SPECIFIED_ONLY : 0) |
				      (binding->drop_upon_invalid ? BSID_DROP_UPON_INVALID : 0) |
				      (binding->sid.has_structure ? BSID_STRUCTURE : 0));
		sr_put8(e->w, 0);
		if (binding->sid.plane == SR_PLANE_SRV6)
			sr_put_srv6_sid(e->w, &binding->sid);
		else if (binding->sid.plane == SR_PLANE_MPLS)
			sr_put_label(e->w, &binding->sid);
		sr_length_end(e->w, length);
	}
}

static enum sr_fault decode_bsid(struct sr_decoder *d, struct sr_reader *value)
{
	decode_binding(d, value, false);
	return SR_FAULT_NONE;
}

static void encode_bsid(struct sr_encoder *e)
{
	encode_bindings(e, false);
}

static enum sr_fault decode_srv6_bsid(struct sr_decoder *d, struct sr_reader *value)
{
	decode_binding(d, value, true);
	return SR_FAULT_NONE;
}

static void encode_srv6_bsid(struct sr_encoder *e)
{
	encode_bindings(e, true);
}

static enum sr_fault decode_priority(struct sr_decoder *d, struct sr_reader *value)
{
	d->path->priority = sr_get8(value);
	return SR_FAULT_NONE;
}

static void encode_priority(struct sr_encoder *e)
{
	struct sr_length length;

	if (e->path->priority == SR_DEFAULT_PRIORITY)
		return;
	length = sr_tlv_begin(e);
	sr_put8(e->w, e->path->priority);
	sr_put8(e->w, 0);
	sr_length_end(e->w, length);
}

static enum sr_fault decode_enlp(struct sr_decoder *d, struct sr_reader *value)
{
	uint8_t enlp;

	sr_skip(value, 2);
	enlp = sr_get8(value);
	/* Other values are to be ignored. */
	if (enlp <= SR_ENLP_NONE)
		d->path->enlp = enlp;
	return SR_FAULT_NONE;
}

static void encode_enlp(struct sr_encoder *e)
{
	struct sr_length length;

	if (!e->path->enlp)
		return;
	length = sr_tlv_begin(e);
	sr_put16(e->w, 0);
	sr_put8(e->w, e->path->enlp);
	sr_length_end(e->w, length);
}

static enum sr_fault get_name(struct sr_reader *value, struct sr_name **name)
{
	sr_skip(value, 1);
	*name = sr_name_new(value->data, value->left);
	return SR_FAULT_NONE;
}

static void put_name(struct sr_encoder *e, const struct sr_name *name)
{
	struct sr_length length;

	if (!name)
		return;
	length = sr_tlv_begin(e);
	sr_put8(e->w, 0);
	sr_put(e->w, name->bytes, name->length);
	sr_length_end(e->w, length);
}

static enum sr_fault decode_name(struct sr_decoder *d, struct sr_reader *value)
{
	return get_name(value, &d->path->name);
}

static void encode_name(struct sr_encoder *e)
{
	put_name(e, e->path->name);
}

static enum sr_fault decode_policy_name(struct sr_decoder *d, struct sr_reader *value)
{
	return get_name(value, &d->path->policy_name);
}

static void encode_policy_name(struct sr_encoder *e)
{
	put_name(e, e->path->policy_name);
}

static enum sr_fault decode_list(struct sr_decoder *d, struct sr_reader *value)
{
	d->list = sr_path_add_list(d->path);
	sr_skip(value, 1);
	return sr_scope_decode(d, &sr_list_scope, value);
}

static enum sr_fault decode_reverse(struct sr_decoder *d, struct sr_reader *value)
{
	enum sr_fault fault;

	if (!d->previous || d->previous->decode != decode_list)
		return SR_FAULT_REVERSE_MISPLACED;

	d->list = sr_list_add_reverse(d->list);
	sr_skip(value, 1);
	fault = sr_scope_decode(d, &sr_list_scope, value);
	/* An unknown sub-TLV may be the path segment, under another code point. */
	if (!fault && !d->verdict->unknown &&
	    (!d->list->path_segment.present || !d->list->segment_count))
		return SR_FAULT_REVERSE_INCOMPLETE;
	return fault;
}

static void put_list(struct sr_encoder e, const struct sr_tlv *tlv, const struct sr_list *list)
{
	struct sr_length length;

	e.tlv = tlv;
	e.list = list;
	length = sr_tlv_begin(&e);
	sr_put8(e.w, 0);
	sr_scope_encode(&e, &sr_list_scope);
	sr_length_end(e.w, length);
}

/* A reverse list directly follows its list, as its row does in the table. */
static void encode_lists(struct sr_encoder *e)
{
	SR_EACH (list, e->path->lists, e->path->list_count) {
		put_list(*e, e->tlv, list);
		if (list->reverse)
			put_list(*e, e->tlv + 1, list->reverse);
	}
}

static enum sr_fault decode_constituent(struct sr_decoder *d, struct sr_reader *value)
{
	d->constituent = sr_path_add_constituent(d->path);
	if (d->path->type != SR_PATH_PER_FLOW)
		d->path->type = SR_PATH_COMPOSITE;
	sr_skip(value, 2);
	d->constituent->color = sr_get32(value);
	d->constituent->weight = sr_get32(value);
	return sr_scope_decode(d, &sr_constituent_scope, value);
}

static void encode_constituents(struct sr_encoder *e)
{
	SR_EACH (constituent, e->path->constituents, e->path->constituent_count) {
		struct sr_length length = sr_tlv_begin(e);

		sr_put16(e->w, 0);
		sr_put32(e->w, constituent->color);
		sr_put32(e->w, constituent->weight);
		e->constituent = constituent;
		sr_scope_encode(e, &sr_constituent_scope);
		sr_length_end(e->w, length);
	}
}

static enum sr_fault decode_class(struct sr_decoder *d, struct sr_reader *value)
{
	uint16_t bits = sr_get16(value);

	d->path->type = SR_PATH_PER_FLOW;
	d->constituent->has_class = true;
	d->constituent->forwarding_class = bits % SR_CLASSES;
	d->constituent->drop_upon_invalid = bits & CLASS_DROP_UPON_INVALID;
	return SR_FAULT_NONE;
}

static void encode_class(struct sr_encoder *e)
{
	struct sr_length length;

	if (!e->constituent->has_class)
		return;
	length = sr_tlv_begin(e);
	sr_put16(e->w, e->constituent->forwarding_class |
			       (e->constituent->drop_upon_invalid ? CLASS_DROP_UPON_INVALID : 0));
	sr_length_end(e->w, length);
}

static void unknown_in_constituent(struct sr_decoder *d)
{
	d->unknown_in_constituent = true;
}

/* clang-format off */
/* The names come before the lists: GoBGP 3.36 crashes when one ends the UPDATE. */
static const struct sr_tlv tunnel_tlvs[] = {
	{ "Preference", 12, .lengths = { 6 }, .single = true,
	  .decode = decode_preference, .encode = encode_preference },
	{ "Binding SID", 13, .lengths = { 2, 6, 18 }, .single = true,
	  .decode = decode_bsid, .encode = encode_bsid },
	{ "SRv6 Binding SID", 20, .lengths = { 18, 26 },
	  .decode = decode_srv6_bsid, .encode = encode_srv6_bsid },
	{ "Priority", 15, .lengths = { 2 }, .single = true,
	  .decode = decode_priority, .encode = encode_priority },
	{ "Policy Name", 130, .min_length = 1, .single = true,
	  .decode = decode_policy_name, .encode = encode_policy_name },
	{ "Policy State", .code_point = SR_CODE_POLICY_STATE, .min_length = 6, .single = true,
	  .decode = sr_decode_policy_state, .encode = sr_encode_policy_state },
	{ "Candidate Path Name", 129, .min_length = 1, .single = true,
	  .decode = decode_name, .encode = encode_name },
	{ "Candidate Path State", .code_point = SR_CODE_PATH_STATE, .min_length = 6, .single = true,
	  .decode = sr_decode_path_state, .encode = sr_encode_path_state },
	{ "ENLP", 14, .lengths = { 3 }, .single = true,
	  .decode = decode_enlp, .encode = encode_enlp },
	{ "Segment List", 128, .min_length = 1,
	  .decode = decode_list, .encode = encode_lists },
	{ "Reverse Segment List", .code_point = SR_CODE_REVERSE_LIST, .min_length = 1,
	  .decode = decode_reverse },
	{ "Constituent", .code_point = SR_CODE_CONSTITUENT, .min_length = 10,
	  .length_fault = SR_FAULT_CONSTITUENT_LENGTH,
	  .decode = decode_constituent, .encode = encode_constituents },

	/* Those of other tunnel types are ignored (RFC 9830 2.3). */
	{ "Encapsulation", 1 },
	{ "Protocol Type", 2 },
	{ "IPsec Tunnel Authenticator", 3 },
	{ "Color", 4 },
	{ "Load-Balancing Block", 5 },
	{ "Tunnel Egress Endpoint", 6 },
	{ "DS Field", 7 },
	{ "UDP Destination Port", 8 },
	{ "Embedded Label Handling", 9 },
	{ "MPLS Label Stack", 10 },
	{ "Prefix-SID", 11 },
};

static const struct sr_tlv constituent_tlvs[] = {
	{ "Forwarding Class", .code_point = SR_CODE_FORWARDING_CLASS, .lengths = { 2 },
	  .length_fault = SR_FAULT_CLASS_LENGTH,
	  .single = true, .repeat_fault = SR_FAULT_REPEATED_CLASS,
	  .decode = decode_class, .encode = encode_class },
};
/* clang-format on */

const struct sr_scope sr_tunnel_scope = { SR_SCOPE(tunnel_tlvs), .long_types = true };
const struct sr_scope sr_constituent_scope = { SR_SCOPE(constituent_tlvs),
					       .unknown = unknown_in_constituent };
