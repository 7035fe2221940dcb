// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what the sub-TLV tables share with the codec that walks them.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_TLV_H
#define _FRR_SR_POLICY_TLV_H

#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"
#include "lib/sr_policy_codes.h"

struct sr_tlv;

struct sr_decoder {
	const struct sr_code_points *codes;
	struct sr_verdict *verdict;
	const uint8_t *start;

	struct sr_path *path;
	/* What the sub-TLVs now being read are nested in. */
	struct sr_list *list;
	struct sr_constituent *constituent;
	struct sr_state *state;

	/* The sub-TLV being read, and the one before it in its scope (NULL if unknown). */
	const struct sr_tlv *tlv, *previous;
	bool unknown_in_constituent;
};

struct sr_encoder {
	const struct sr_code_points *codes;
	struct sr_writer *w;

	const struct sr_path *path;
	const struct sr_list *list;
	const struct sr_constituent *constituent;
	const struct sr_state *state;

	const struct sr_scope *scope;
	const struct sr_tlv *tlv;
};

#define SR_TLV_LENGTHS 3

struct sr_tlv {
	const char *name;

	/* The type is fixed, or else it is code_point's. */
	uint8_t type;
	enum sr_code_point code_point;
	/* An earlier row may be configured to have this type, and then hides this one. */
	bool yields;

	/* The value has one of these lengths, or else at least min_length, if that is set. */
	uint8_t lengths[SR_TLV_LENGTHS];
	uint8_t min_length;
	/* SR_FAULT_LENGTH, unless the spec names another. */
	enum sr_fault length_fault;

	/* Only the first instance counts; a second is ignored, or is repeat_fault. */
	bool single;
	enum sr_fault repeat_fault;

	enum sr_segment_type segment_type;

	/* The length has been checked. NULL ignores the sub-TLV. */
	enum sr_fault (*decode)(struct sr_decoder *d, struct sr_reader *value);
	/* Writes every instance, each between sr_tlv_begin() and sr_length_end(). */
	void (*encode)(struct sr_encoder *e);
};

/* A registry of sub-TLV types. Its rows are encoded in order. */
struct sr_scope {
	const struct sr_tlv *rows;
	size_t count;
	/* Types from 128 have two octets of length (RFC 9012 2). */
	bool long_types;
	/* Optional: what a type without a row means for the enclosing sub-TLV. */
	void (*unknown)(struct sr_decoder *d);
};

#define SR_SCOPE(table) .rows = (table), .count = array_size(table)

extern const struct sr_scope sr_tunnel_scope, sr_list_scope, sr_constituent_scope;
extern const struct sr_scope sr_policy_state_scope, sr_path_state_scope, sr_list_state_scope;

extern uint8_t sr_tlv_type(const struct sr_tlv *tlv, const struct sr_code_points *codes);
extern enum sr_fault sr_scope_decode(struct sr_decoder *d, const struct sr_scope *scope,
				     struct sr_reader *r);
extern void sr_scope_encode(const struct sr_encoder *outer, const struct sr_scope *scope);
extern struct sr_length sr_tlv_begin(struct sr_encoder *e);

/* Fields that several sub-TLVs have. */
extern void sr_get_label(struct sr_reader *r, struct sr_sid *sid);
extern void sr_put_label(struct sr_writer *w, const struct sr_sid *sid);
extern void sr_get_srv6_sid(struct sr_reader *r, struct sr_sid *sid, bool structure_flag);
extern void sr_put_srv6_sid(struct sr_writer *w, const struct sr_sid *sid);
/* A whole value of two unused octets and a 32-bit number; the second writes its sub-TLV. */
extern enum sr_fault sr_get_number(struct sr_reader *value, uint32_t *number);
extern void sr_put_number(struct sr_encoder *e, uint32_t number);

/* The state sub-TLVs that sit in the other scopes. */
extern enum sr_fault sr_decode_policy_state(struct sr_decoder *d, struct sr_reader *value);
extern enum sr_fault sr_decode_path_state(struct sr_decoder *d, struct sr_reader *value);
extern enum sr_fault sr_decode_list_state(struct sr_decoder *d, struct sr_reader *value);
extern void sr_encode_policy_state(struct sr_encoder *e);
extern void sr_encode_path_state(struct sr_encoder *e);
extern void sr_encode_list_state(struct sr_encoder *e);

#endif /* _FRR_SR_POLICY_TLV_H */
