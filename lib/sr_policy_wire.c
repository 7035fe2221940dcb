// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the wire codec's walk over the sub-TLV tables, and the rules for a whole path.
 *
 * Error policy (RFC 9830 5): any fault in the attribute makes its routes withdrawn. Only
 * syntax is checked; what the values mean is for pathd to judge. A repeat of a single-instance
 * sub-TLV is ignored. An unknown sub-TLV is no fault, and is noted in the verdict.
 */

#include <zebra.h>

#include "lib/prefix.h"
#include "lib/sr_policy_tlv.h"

#define TUNNEL_TYPE_SR_POLICY 15
#define FIRST_LONG_TYPE	      128

/* clang-format off */
const struct sr_fault_info sr_faults[SR_FAULTS] = {
	[SR_FAULT_NONE] = { "none", "well formed" },
	[SR_FAULT_LIST_AND_CONSTITUENT] = {
		"list-and-constituent", "a segment list beside a constituent (condition 1)" },
	[SR_FAULT_DUPLICATE_CLASS] = {
		"duplicate-class",
		"two constituents have the same forwarding class (condition 2)" },
	[SR_FAULT_ALL_WEIGHTS_ZERO] = {
		"all-weights-zero", "every constituent's weight is zero (condition 3)" },
	[SR_FAULT_REPEATED_CLASS] = {
		"repeated-class", "a constituent has two forwarding classes (condition 4)" },
	[SR_FAULT_CLASS_LENGTH] = {
		"class-length", "a forwarding class's length is not 2 (condition 5)" },
	[SR_FAULT_MIXED_MODES] = {
		"mixed-modes", "only some constituents have a forwarding class (condition 6)" },
	[SR_FAULT_OWN_COLOR] = {
		"own-color", "a constituent has its parent's color (condition 7)" },
	[SR_FAULT_CONSTITUENT_LENGTH] = {
		"constituent-length", "a constituent's length is less than 10 (condition 8)" },
	[SR_FAULT_CONSTITUENT_COLOR_ZERO] = {
		"constituent-color-zero", "a constituent's color is zero (condition 9)" },
	[SR_FAULT_DUPLICATE_COLOR] = {
		"duplicate-color", "two constituents have the same color (condition 10)" },
	[SR_FAULT_EMPTY] = { "empty", "no segment list and no constituent (condition 11)" },

	[SR_FAULT_TRUNCATED] = { "truncated", "a length runs past the end of its container" },
	[SR_FAULT_LENGTH] = { "bad-length", "a sub-TLV has a length that its type does not allow" },
	[SR_FAULT_TUNNEL_TYPE] = { "tunnel-type", "a tunnel type other than SR Policy" },
	[SR_FAULT_SECOND_TUNNEL] = { "second-tunnel", "more than one SR Policy tunnel" },
	[SR_FAULT_PATH_SEGMENT_LABEL] = {
		"path-segment-label", "a path segment is a reserved label" },
	[SR_FAULT_REVERSE_MISPLACED] = {
		"reverse-misplaced", "a reverse list does not directly follow a segment list" },
	[SR_FAULT_REVERSE_INCOMPLETE] = {
		"reverse-incomplete", "a reverse list has no path segment, or no segments" },
	[SR_FAULT_TOO_LARGE] = { "too-large", "the path does not fit in a BGP message" },

	[SR_FAULT_NO_ATTRIBUTE] = { "no-attribute", "no Tunnel Encapsulation attribute" },
	[SR_FAULT_BAD_ATTRIBUTE] = { "bad-attribute", "a path attribute is malformed or missing" },
	[SR_FAULT_NO_TARGET] = {
		"no-target", "neither NO_ADVERTISE nor a route target in IPv4 address format" },
	[SR_FAULT_NLRI_LENGTH] = { "nlri-length", "an NLRI's length does not suit its family" },
	[SR_FAULT_COLOR_ZERO] = { "color-zero", "the policy's color is zero" },
	[SR_FAULT_MAX_COMPOSITE] = {
		"maximum-composite", "more composite paths than maximum-composite allows" },
	[SR_FAULT_MAX_CONSTITUENTS] = {
		"maximum-constituents", "more constituents than maximum-constituents allows" },
};

const struct sr_code_points sr_default_code_points = { {
	[SR_CODE_CONSTITUENT] = 126,
	[SR_CODE_FORWARDING_CLASS] = 1,
	[SR_CODE_PATH_SEGMENT] = 24,
	[SR_CODE_REVERSE_LIST] = 131,
	[SR_CODE_POLICY_STATE] = 100,
	[SR_CODE_ACTIVE_PATH] = 101,
	[SR_CODE_POLICY_DOWN] = 102,
	[SR_CODE_PATH_STATE] = 103,
	[SR_CODE_PATH_DOWN] = 104,
	[SR_CODE_PATH_INACTIVE] = 105,
	[SR_CODE_PATH_INVALID] = 106,
	[SR_CODE_LIST_STATE] = 107,
	[SR_CODE_LIST_DOWN] = 108,
	[SR_CODE_LIST_INVALID] = 109,
} };
/* clang-format on */

const char *const sr_code_point_names[SR_CODE_POINTS] = {
	[SR_CODE_CONSTITUENT] = "constituent",
	[SR_CODE_FORWARDING_CLASS] = "forwarding-class",
	[SR_CODE_PATH_SEGMENT] = "path-segment",
	[SR_CODE_REVERSE_LIST] = "reverse-segment-list",
	[SR_CODE_POLICY_STATE] = "policy-state",
	[SR_CODE_ACTIVE_PATH] = "active-candidate-path",
	[SR_CODE_POLICY_DOWN] = "policy-down-reason",
	[SR_CODE_PATH_STATE] = "candidate-path-state",
	[SR_CODE_PATH_DOWN] = "candidate-path-down-reason",
	[SR_CODE_PATH_INACTIVE] = "candidate-path-inactive-reason",
	[SR_CODE_PATH_INVALID] = "candidate-path-invalid-reason",
	[SR_CODE_LIST_STATE] = "segment-list-state",
	[SR_CODE_LIST_DOWN] = "segment-list-down-reason",
	[SR_CODE_LIST_INVALID] = "segment-list-invalid-reason",
};

static uint8_t type_of(const struct sr_tlv *tlv, const struct sr_code_points *codes)
{
	return tlv->type ? tlv->type : codes->type[tlv->code_point];
}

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
			else if (type_of(tlv, codes) == codes->type[point])
				other = tlv->name;
		if (in_scope && other)
			return other;
	}

	/* The report draft asks for all ten of its types from one registry. */
	for (int i = SR_CODE_POLICY_STATE; i < SR_CODE_POINTS; i++)
		if (point >= SR_CODE_POLICY_STATE && i != (int)point &&
		    codes->type[i] == codes->type[point])
			return sr_code_point_names[i];
	return NULL;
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
		if (type_of(tlv, d->codes) == type)
			return tlv;
	return NULL;
}

static void note_unknown(struct sr_decoder *d, const struct sr_scope *scope, uint8_t type)
{
	if (!d->verdict->unknown)
		d->verdict->unknown_type = type;
	d->verdict->unknown = true;
	if (scope == &sr_constituent_scope)
		d->unknown_in_constituent = true;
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
	uint8_t type = type_of(e->tlv, e->codes);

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
