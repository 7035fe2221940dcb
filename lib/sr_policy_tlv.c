// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the walk over a table of sub-TLVs, to decode or to encode.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_tlv.h"

#define FIRST_LONG_TYPE 128

uint8_t sr_tlv_type(const struct sr_tlv *tlv, const struct sr_code_points *codes)
{
	return tlv->type ? tlv->type : codes->type[tlv->code_point];
}

static bool length_allowed(const struct sr_tlv *tlv, size_t length)
{
	for (size_t i = 0; i < SR_TLV_LENGTHS && tlv->lengths[i]; i++)
		if (length == tlv->lengths[i])
			return true;
	return tlv->min_length && length >= tlv->min_length;
}

static const struct sr_tlv *find_tlv(const struct sr_decoder *d, const struct sr_scope *scope,
				     uint8_t type)
{
	SR_EACH (tlv, scope->rows, scope->count)
		if (sr_tlv_type(tlv, d->codes) == type)
			return tlv;
	return NULL;
}

static void note_unknown(struct sr_decoder *d, const struct sr_scope *scope, uint8_t type)
{
	if (!d->verdict->unknown)
		d->verdict->unknown_type = type;
	d->verdict->unknown = true;
	if (scope->unknown)
		scope->unknown(d);
}

static enum sr_fault decode_tlv(struct sr_decoder *d, const struct sr_tlv *tlv, bool repeat,
				struct sr_reader *value)
{
	if (!tlv->decode)
		return SR_FAULT_NONE;
	if (repeat && tlv->single)
		return tlv->repeat_fault;
	if (!length_allowed(tlv, value->left))
		return tlv->length_fault ? tlv->length_fault : SR_FAULT_LENGTH;
	d->tlv = tlv;
	return tlv->decode(d, value);
}

enum sr_fault sr_scope_decode(struct sr_decoder *d, const struct sr_scope *scope,
			      struct sr_reader *r)
{
	const struct sr_tlv *previous = NULL;
	uint64_t seen = 0;

	while (r->left) {
		const struct sr_reader whole = *r;
		uint8_t type = sr_get8(r);
		bool wide = scope->long_types && type >= FIRST_LONG_TYPE;
		struct sr_reader value = sr_get_reader(r, wide ? sr_get16(r) : sr_get8(r));
		const struct sr_tlv *tlv = find_tlv(d, scope, type);
		enum sr_fault fault = SR_FAULT_NONE;

		if (value.failed) {
			fault = SR_FAULT_TRUNCATED;
		} else if (tlv) {
			uint64_t bit = 1ULL << (tlv - scope->rows);

			d->previous = previous;
			fault = decode_tlv(d, tlv, seen & bit, &value);
			seen |= bit;
		} else {
			note_unknown(d, scope, type);
		}
		previous = tlv;

		/* The innermost sub-TLV takes the blame. */
		if (fault && !d->verdict->fault) {
			d->verdict->fault = fault;
			d->verdict->tlv = tlv ? tlv->name : NULL;
			d->verdict->offset = whole.data - d->start;
			d->verdict->length = whole.left - r->left;
		}
		if (fault)
			return fault;
	}
	return SR_FAULT_NONE;
}

struct sr_length sr_tlv_begin(struct sr_encoder *e)
{
	uint8_t type = sr_tlv_type(e->tlv, e->codes);

	sr_put8(e->w, type);
	return sr_length_begin(e->w, e->scope->long_types && type >= FIRST_LONG_TYPE ? 2 : 1);
}

void sr_scope_encode(const struct sr_encoder *outer, const struct sr_scope *scope)
{
	SR_EACH (tlv, scope->rows, scope->count) {
		struct sr_encoder e = *outer;

		e.scope = scope;
		e.tlv = tlv;
		if (tlv->encode)
			tlv->encode(&e);
	}
}
