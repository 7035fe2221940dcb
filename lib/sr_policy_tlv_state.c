// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the ten sub-TLVs of a state report (draft-li-idr-bgp-sr-policy-state-report 2).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_tlv.h"

#define ACTIVE_PATH_SRV6 0x80

static enum sr_fault decode_state(struct sr_decoder *d, struct sr_reader *value,
				  struct sr_state *state, const struct sr_scope *scope)
{
	sr_skip(value, 2);
	state->present = true;
	state->flags = sr_get32(value);
	d->state = state;
	return sr_scope_decode(d, scope, value);
}

static void encode_state(struct sr_encoder *e, const struct sr_state *state,
			 const struct sr_scope *scope)
{
	struct sr_length length;

	if (!state->present)
		return;
	length = sr_tlv_begin(e);
	sr_put16(e->w, 0);
	sr_put32(e->w, state->flags);
	e->state = state;
	sr_scope_encode(e, scope);
	sr_length_end(e->w, length);
}

enum sr_fault sr_decode_policy_state(struct sr_decoder *d, struct sr_reader *value)
{
	return decode_state(d, value, &sr_path_report(d->path)->policy, &sr_policy_state_scope);
}

void sr_encode_policy_state(struct sr_encoder *e)
{
	if (e->path->report)
		encode_state(e, &e->path->report->policy, &sr_policy_state_scope);
}

enum sr_fault sr_decode_path_state(struct sr_decoder *d, struct sr_reader *value)
{
	return decode_state(d, value, &sr_path_report(d->path)->path, &sr_path_state_scope);
}

void sr_encode_path_state(struct sr_encoder *e)
{
	if (e->path->report)
		encode_state(e, &e->path->report->path, &sr_path_state_scope);
}

enum sr_fault sr_decode_list_state(struct sr_decoder *d, struct sr_reader *value)
{
	sr_path_report(d->path);
	return decode_state(d, value, &d->list->state, &sr_list_state_scope);
}

void sr_encode_list_state(struct sr_encoder *e)
{
	if (e->path->report)
		encode_state(e, &e->list->state, &sr_list_state_scope);
}

static enum sr_fault decode_active_path(struct sr_decoder *d, struct sr_reader *value)
{
	struct sr_sid *sid = &d->path->report->active_binding_sid;
	uint8_t flags = sr_get8(value);

	sr_skip(value, 1);
	if (flags & ACTIVE_PATH_SRV6)
		sr_get_srv6_sid(value, sid, false);
	else
		sr_get_label(value, sid);
	return sr_reader_done(value) ? SR_FAULT_NONE : SR_FAULT_LENGTH;
}

static void encode_active_path(struct sr_encoder *e)
{
	const struct sr_sid *sid = &e->path->report->active_binding_sid;
	struct sr_length length;

	if (!sid->plane)
		return;
	length = sr_tlv_begin(e);
	sr_put8(e->w, sid->plane == SR_PLANE_SRV6 ? ACTIVE_PATH_SRV6 : 0);
	sr_put8(e->w, 0);
	if (sid->plane == SR_PLANE_SRV6)
		sr_put(e->w, &sid->value.address, sizeof(sid->value.address));
	else
		sr_put_label(e->w, sid);
	sr_length_end(e->w, length);
}

static enum sr_fault decode_down(struct sr_decoder *d, struct sr_reader *value)
{
	return sr_get_number(value, &d->state->down_reason);
}

static void encode_down(struct sr_encoder *e)
{
	if (e->state->down_reason)
		sr_put_number(e, e->state->down_reason);
}

static enum sr_fault get_code(struct sr_reader *value, uint8_t *code)
{
	sr_skip(value, 1);
	*code = sr_get8(value);
	return SR_FAULT_NONE;
}

static void put_code(struct sr_encoder *e, uint8_t code)
{
	struct sr_length length;

	if (!code)
		return;
	length = sr_tlv_begin(e);
	sr_put8(e->w, 0);
	sr_put8(e->w, code);
	sr_length_end(e->w, length);
}

static enum sr_fault decode_inactive(struct sr_decoder *d, struct sr_reader *value)
{
	return get_code(value, &d->state->inactive_reason);
}

static void encode_inactive(struct sr_encoder *e)
{
	put_code(e, e->state->inactive_reason);
}

static enum sr_fault decode_invalid(struct sr_decoder *d, struct sr_reader *value)
{
	return get_code(value, &d->state->invalid_reason);
}

static void encode_invalid(struct sr_encoder *e)
{
	put_code(e, e->state->invalid_reason);
}

#define NESTED(name, point, function, ...)                                                         \
	name, .code_point = (point), .lengths = { __VA_ARGS__ }, .single = true,                   \
		.decode = decode_##function, .encode = encode_##function

static const struct sr_tlv policy_tlvs[] = {
	{ NESTED("Active Candidate Path", SR_CODE_ACTIVE_PATH, active_path, 6, 18) },
	{ NESTED("Policy Down Reason", SR_CODE_POLICY_DOWN, down, 6) },
};

static const struct sr_tlv path_tlvs[] = {
	{ NESTED("Candidate Path Down Reason", SR_CODE_PATH_DOWN, down, 6) },
	{ NESTED("Candidate Path Inactive Reason", SR_CODE_PATH_INACTIVE, inactive, 2) },
	{ NESTED("Candidate Path Invalid Reason", SR_CODE_PATH_INVALID, invalid, 2) },
};

static const struct sr_tlv list_tlvs[] = {
	{ NESTED("Segment List Down Reason", SR_CODE_LIST_DOWN, down, 6) },
	{ NESTED("Segment List Invalid Reason", SR_CODE_LIST_INVALID, invalid, 2) },
};

const struct sr_scope sr_policy_state_scope = { SR_SCOPE(policy_tlvs) };
const struct sr_scope sr_path_state_scope = { SR_SCOPE(path_tlvs) };
const struct sr_scope sr_list_state_scope = { SR_SCOPE(list_tlvs) };
