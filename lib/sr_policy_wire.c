// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the Tunnel Encapsulation attribute's value as a whole, and the NLRI.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Error policy (RFC 9830 5): any fault in the attribute makes its routes withdrawn. Only
 * syntax is checked; what the values mean is for pathd to judge. A repeat of a single-instance
 * sub-TLV is ignored. An unknown sub-TLV is no fault, and is noted in the verdict.
 */

#include <zebra.h>

#include "lib/prefix.h"
#include "lib/sr_policy_tlv.h"
#include "lib/sr_policy_wire.h"

#define TUNNEL_TYPE_SR_POLICY 15

static bool is_code_point(const struct sr_tlv *tlv, enum sr_code_point point)
{
	return !tlv->type && tlv->code_point == point;
}

const char *sr_code_point_collision(const struct sr_code_points *codes, enum sr_code_point point)
{
	static const struct sr_scope *const scopes[] = {
		&sr_tunnel_scope,	&sr_list_scope,	      &sr_constituent_scope,
		&sr_policy_state_scope, &sr_path_state_scope, &sr_list_state_scope,
	};

	for (size_t i = 0; i < array_size(scopes); i++) {
		const char *other = NULL;
		bool in_scope = false;

		SR_EACH (tlv, scopes[i]->rows, scopes[i]->count)
			if (is_code_point(tlv, point))
				in_scope = true;
			else if (sr_tlv_type(tlv, codes) == codes->type[point] &&
				 (!tlv->yields || point == SR_CODE_PATH_MTU))
				other = tlv->name;
		if (in_scope && other)
			return other;
	}

	/* The report draft asks for all ten of its types from one registry. */
	for (int i = SR_CODE_POLICY_STATE; i <= SR_CODE_LIST_INVALID; i++)
		if (point >= SR_CODE_POLICY_STATE && point <= SR_CODE_LIST_INVALID &&
		    i != (int)point && codes->type[i] == codes->type[point])
			return sr_code_point_names[i];
	return NULL;
}

static int color_cmp(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

static bool colors_repeat(const struct sr_path *path)
{
	size_t count = path->constituent_count;
	uint32_t *colors = XMALLOC(MTYPE_TMP, count * sizeof(*colors));
	bool repeat = false;

	for (size_t i = 0; i < count; i++)
		colors[i] = path->constituents[i].color;
	qsort(colors, count, sizeof(*colors), color_cmp);
	for (size_t i = 1; i < count; i++)
		repeat |= colors[i] == colors[i - 1];
	XFREE(MTYPE_TMP, colors);
	return repeat;
}

static enum sr_fault check_constituents(const struct sr_path *path, uint32_t color,
					bool classes_known)
{
	bool weighted = false;
	uint8_t classes = 0;

	if (path->list_count)
		return SR_FAULT_LIST_AND_CONSTITUENT;

	SR_EACH (constituent, path->constituents, path->constituent_count) {
		if (!constituent->color)
			return SR_FAULT_CONSTITUENT_COLOR_ZERO;
		if (constituent->color == color)
			return SR_FAULT_OWN_COLOR;
		if (constituent->has_class != path->constituents[0].has_class)
			return SR_FAULT_MIXED_MODES;
		if (constituent->has_class && (classes & 1U << constituent->forwarding_class))
			return SR_FAULT_DUPLICATE_CLASS;
		if (constituent->has_class)
			classes |= 1U << constituent->forwarding_class;
		weighted |= constituent->weight != 0;
	}
	if (colors_repeat(path))
		return SR_FAULT_DUPLICATE_COLOR;
	if (!classes && !weighted && classes_known)
		return SR_FAULT_ALL_WEIGHTS_ZERO;
	return SR_FAULT_NONE;
}

static enum sr_fault decode_tunnel(struct sr_decoder *d, struct sr_reader *r, uint32_t color)
{
	uint16_t type = sr_get16(r);
	struct sr_reader tunnel = sr_get_reader(r, sr_get16(r));
	enum sr_fault fault;

	if (tunnel.failed)
		return SR_FAULT_TRUNCATED;
	if (type != TUNNEL_TYPE_SR_POLICY)
		return SR_FAULT_TUNNEL_TYPE;
	if (r->left) {
		type = sr_get16(r);
		sr_skip(r, sr_get16(r));
		if (r->failed)
			return SR_FAULT_TRUNCATED;
		return type == TUNNEL_TYPE_SR_POLICY ? SR_FAULT_SECOND_TUNNEL
						     : SR_FAULT_TUNNEL_TYPE;
	}

	fault = sr_scope_decode(d, &sr_tunnel_scope, &tunnel);
	if (fault)
		return fault;

	/* An unknown sub-TLV may be a class, or a constituent, under another code point. */
	if (d->path->constituent_count)
		return check_constituents(d->path, color, !d->unknown_in_constituent);
	if (!d->path->list_count && !d->path->report && !d->verdict->unknown)
		return SR_FAULT_EMPTY;
	return SR_FAULT_NONE;
}

struct sr_path *sr_wire_decode(const uint8_t *value, size_t length, uint32_t color,
			       const struct sr_code_points *codes, struct sr_verdict *verdict)
{
	struct sr_reader r = sr_reader_of(value, length);
	struct sr_decoder d = {
		.codes = codes,
		.verdict = verdict,
		.start = value,
		.path = sr_path_new(),
	};

	*verdict = (struct sr_verdict){ .length = length };
	verdict->fault = decode_tunnel(&d, &r, color);
	if (verdict->fault)
		sr_path_free(&d.path);
	return d.path;
}

bool sr_wire_encode(struct sr_writer *w, const struct sr_path *path,
		    const struct sr_code_points *codes)
{
	struct sr_encoder e = { .codes = codes, .w = w, .path = path };
	struct sr_length tunnel;

	w->overflow = false;
	sr_put16(w, TUNNEL_TYPE_SR_POLICY);
	tunnel = sr_length_begin(w, 2);
	sr_scope_encode(&e, &sr_tunnel_scope);
	sr_length_end(w, tunnel);
	return !w->overflow;
}

enum sr_fault sr_wire_check(const struct sr_path *path, uint32_t color)
{
	struct sr_verdict verdict = { .fault = SR_FAULT_TOO_LARGE };
	struct sr_writer w = {};

	if (!color)
		return SR_FAULT_COLOR_ZERO;
	if (sr_wire_encode(&w, path, &sr_default_code_points)) {
		struct sr_path *copy = sr_wire_decode(w.data, w.length, color,
						      &sr_default_code_points, &verdict);

		sr_path_free(&copy);
	}
	sr_writer_free(&w);
	return verdict.fault;
}

enum sr_fault sr_nlri_decode(struct sr_reader *r, afi_t afi, struct sr_nlri *nlri)
{
	uint8_t bits = sr_get8(r);
	struct sr_reader value = sr_get_reader(r, PSIZE(bits));
	struct ipaddr *endpoint = &nlri->key.endpoint;

	memset(nlri, 0, sizeof(*nlri));
	if (value.failed)
		return SR_FAULT_TRUNCATED;

	endpoint->ipa_type = afi == AFI_IP ? IPADDR_V4 : IPADDR_V6;
	nlri->distinguisher = sr_get32(&value);
	nlri->key.color = sr_get32(&value);
	sr_get(&value, &endpoint->ip, IPADDRSZ(endpoint));
	if (!sr_reader_done(&value) || bits % 8)
		return SR_FAULT_NLRI_LENGTH;
	return nlri->key.color ? SR_FAULT_NONE : SR_FAULT_COLOR_ZERO;
}

void sr_nlri_encode(struct sr_writer *w, const struct sr_nlri *nlri)
{
	size_t length = IPADDRSZ(&nlri->key.endpoint);

	sr_put8(w, 8 * (2 * sizeof(uint32_t) + length));
	sr_put32(w, nlri->distinguisher);
	sr_put32(w, nlri->key.color);
	sr_put(w, &nlri->key.endpoint.ip, length);
}
