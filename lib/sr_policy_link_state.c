// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a candidate path and its state as BGP-LS carries them (RFC 9857).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/prefix.h"
#include "lib/sr_policy_link_state.h"

enum tlv_type {
	TLV_LOCAL_NODE = 256,
	TLV_ASN = 512,
	TLV_BGP_ID = 516,
	TLV_MEMBER_ASN = 517,
	TLV_DESCRIPTOR = 554,
	TLV_IPV4_ID = 1028,
	TLV_IPV6_ID = 1029,
	TLV_BINDING_SID = 1201,
	TLV_STATE = 1202,
	TLV_NAME = 1203,
	TLV_CONSTRAINTS = 1204,
	TLV_LIST = 1205,
	TLV_SEGMENT = 1206,
	TLV_LIST_METRIC = 1207,
	TLV_AFFINITY = 1208,
	TLV_BANDWIDTH = 1210,
	TLV_SRV6_BINDING_SID = 1212,
	TLV_POLICY_NAME = 1213,
	TLV_METRIC_CONSTRAINT = 1215,
	TLV_LIST_ID = 1217,
	TLV_BEHAVIOR = 1250,
	TLV_STRUCTURE = 1252,
};

#define DESCRIPTOR_IPV6_ENDPOINT   0x80
#define DESCRIPTOR_IPV6_ORIGINATOR 0x40

#define BINDING_SRV6	      0x8000
#define SEGMENT_HAS_SID	      0x8000
#define SEGMENT_HAS_ALGORITHM 0x0800

#define CONSTRAINT_OPTIMIZED 0x80
#define CONSTRAINT_BOUND     0x10
#define LIST_METRIC_BOUND    0x20
#define LIST_METRIC_VALUE    0x10

#define LABEL_SHIFT 12

/* The two TLVs for binding SIDs have the same flags in other places. */
static const struct binding_form {
	uint16_t allocated, unavailable, fallback;
} plain_form = { 0x4000, 0x2000, 0x0800 }, srv6_form = { 0x8000, 0x4000, 0x2000 };

static struct sr_length begin(struct sr_writer *w, enum tlv_type type)
{
	sr_put16(w, type);
	return sr_length_begin(w, 2);
}

static void put_tlv(struct sr_writer *w, enum tlv_type type, const void *value, size_t length)
{
	struct sr_length tlv = begin(w, type);

	sr_put(w, value, length);
	sr_length_end(w, tlv);
}

static void put_unless_zero(struct sr_writer *w, enum tlv_type type, uint32_t number)
{
	uint32_t octets = htonl(number);

	if (number)
		put_tlv(w, type, &octets, sizeof(octets));
}

/* False at the end, and at a TLV that overruns: that fails the reader. */
static bool next_tlv(struct sr_reader *r, uint16_t *type, struct sr_reader *value)
{
	if (!r->left)
		return false;
	*type = sr_get16(r);
	*value = sr_get_reader(r, sr_get16(r));
	return !r->failed;
}

static void put_ip(struct sr_writer *w, const struct ipaddr *address, enum ipaddr_type_t family)
{
	sr_put(w, &address->ip, family == IPADDR_V6 ? IPV6_MAX_BYTELEN : IPV4_MAX_BYTELEN);
}

static void get_ip(struct sr_reader *r, struct ipaddr *address, enum ipaddr_type_t family)
{
	*address = (struct ipaddr){ family };
	sr_get(r, &address->ip, family == IPADDR_V6 ? IPV6_MAX_BYTELEN : IPV4_MAX_BYTELEN);
}

void sr_ls_put_descriptor(struct sr_writer *w, const struct sr_ls_descriptor *path)
{
	const uint32_t *words = path->originator.address.s6_addr32;
	bool ipv6_originator = words[0] || words[1] || words[2];
	struct sr_length tlv = begin(w, TLV_DESCRIPTOR);

	sr_put8(w, path->origin);
	sr_put8(w, (IS_IPADDR_V6(&path->key.endpoint) ? DESCRIPTOR_IPV6_ENDPOINT : 0) |
			   (ipv6_originator ? DESCRIPTOR_IPV6_ORIGINATOR : 0));
	sr_put16(w, 0);
	put_ip(w, &path->key.endpoint, path->key.endpoint.ipa_type);
	sr_put32(w, path->key.color);
	sr_put32(w, path->originator.asn);
	if (ipv6_originator)
		sr_put(w, words, IPV6_MAX_BYTELEN);
	else
		sr_put(w, &words[3], IPV4_MAX_BYTELEN);
	sr_put32(w, path->discriminator);
	sr_length_end(w, tlv);
}

static bool read_descriptor(struct sr_reader r, struct sr_ls_descriptor *path)
{
	struct sr_ls_descriptor found = { .origin = sr_get8(&r) };
	uint8_t flags = sr_get8(&r);
	struct ipaddr address;
	uint32_t asn;

	sr_skip(&r, 2);
	get_ip(&r, &found.key.endpoint, flags & DESCRIPTOR_IPV6_ENDPOINT ? IPADDR_V6 : IPADDR_V4);
	found.key.color = sr_get32(&r);
	asn = sr_get32(&r);
	get_ip(&r, &address, flags & DESCRIPTOR_IPV6_ORIGINATOR ? IPADDR_V6 : IPADDR_V4);
	found.originator = sr_originator_of(asn, &address);
	found.discriminator = sr_get32(&r);
	if (sr_reader_done(&r))
		*path = found;
	return sr_reader_done(&r);
}

void sr_ls_get_descriptor(struct sr_reader *r, struct sr_ls_descriptor *path)
{
	struct sr_reader value;
	uint16_t type;

	if (!next_tlv(r, &type, &value) || type != TLV_DESCRIPTOR || !read_descriptor(value, path))
		r->failed = true;
}

/* RFC 9552 5.1: an NLRI's TLVs are in the order of their types. */
void sr_ls_nlri_encode(struct sr_writer *w, const struct sr_ls_nlri *nlri)
{
	const struct sr_ls_headend *headend = &nlri->headend;
	struct sr_length node;

	sr_put8(w, nlri->protocol);
	sr_put64(w, nlri->identifier);
	node = begin(w, TLV_LOCAL_NODE);
	put_unless_zero(w, TLV_ASN, headend->asn);
	put_unless_zero(w, TLV_BGP_ID, ntohl(headend->bgp_id.s_addr));
	put_unless_zero(w, TLV_MEMBER_ASN, headend->member_asn);
	put_unless_zero(w, TLV_IPV4_ID, ntohl(headend->ipv4.s_addr));
	if (!IN6_IS_ADDR_UNSPECIFIED(&headend->ipv6))
		put_tlv(w, TLV_IPV6_ID, &headend->ipv6, sizeof(headend->ipv6));
	sr_length_end(w, node);
	if (!IS_IPADDR_NONE(&nlri->path.key.endpoint))
		sr_ls_put_descriptor(w, &nlri->path);
}

static bool read_headend(struct sr_reader r, struct sr_ls_headend *headend)
{
	struct sr_reader value;
	uint16_t type;

	while (next_tlv(&r, &type, &value)) {
		if (type == TLV_ASN)
			headend->asn = sr_get32(&value);
		else if (type == TLV_MEMBER_ASN)
			headend->member_asn = sr_get32(&value);
		else if (type == TLV_BGP_ID)
			headend->bgp_id.s_addr = htonl(sr_get32(&value));
		else if (type == TLV_IPV4_ID)
			headend->ipv4.s_addr = htonl(sr_get32(&value));
		else if (type == TLV_IPV6_ID)
			sr_get(&value, &headend->ipv6, sizeof(headend->ipv6));
	}
	return !r.failed;
}

/* RFC 9552 8.2.2: a missing, unknown or senseless TLV is no reason to discard an NLRI. */
bool sr_ls_nlri_decode(struct sr_reader r, struct sr_ls_nlri *nlri)
{
	const struct sr_reader whole = r;
	struct sr_writer again = {};
	struct sr_reader value;
	uint16_t type;

	*nlri = (struct sr_ls_nlri){ .protocol = sr_get8(&r) };
	nlri->identifier = sr_get64(&r);
	while (next_tlv(&r, &type, &value)) {
		if (type == TLV_DESCRIPTOR)
			read_descriptor(value, &nlri->path);
		else if (type == TLV_LOCAL_NODE && !read_headend(value, &nlri->headend))
			return false;
	}
	if (r.failed)
		return false;

	sr_ls_nlri_encode(&again, nlri);
	nlri->has_more = again.length != whole.left ||
			 memcmp(again.data, whole.data, whole.left) != 0;
	sr_writer_free(&again);
	return true;
}

static void put_sid(struct sr_writer *w, const struct sr_sid *sid, enum sr_plane plane)
{
	if (plane == SR_PLANE_MPLS)
		sr_put32(w, sid->value.label << LABEL_SHIFT);
	else
		sr_put(w, &sid->value.address, sizeof(sid->value.address));
}

static struct sr_sid get_sid(struct sr_reader *r, enum sr_plane plane)
{
	struct in6_addr address;

	if (plane == SR_PLANE_MPLS)
		return sr_sid_of_label(sr_get32(r) >> LABEL_SHIFT);
	sr_get(r, &address, sizeof(address));
	return sr_sid_of_address(&address);
}

/* RFC 9514 7.1 and 8 */
static void put_structure(struct sr_writer *w, const struct sr_sid *sid, uint8_t algorithm)
{
	const struct sr_sid_structure *structure = &sid->structure;
	const uint8_t behavior[] = { structure->behavior >> 8, structure->behavior & 0xff, 0,
				     algorithm };
	const uint8_t lengths[] = { structure->block, structure->node, structure->function,
				    structure->argument };

	if (!sid->has_structure)
		return;
	put_tlv(w, TLV_BEHAVIOR, behavior, sizeof(behavior));
	put_tlv(w, TLV_STRUCTURE, lengths, sizeof(lengths));
}

static void get_structure(struct sr_reader *r, struct sr_sid *sid, struct sr_ls_state *state)
{
	struct sr_reader value;
	uint16_t type;

	while (next_tlv(r, &type, &value)) {
		if ((type != TLV_BEHAVIOR && type != TLV_STRUCTURE) || value.left != 4) {
			darr_push(state->unread, type);
			continue;
		}
		sid->has_structure = true;
		if (type == TLV_BEHAVIOR) {
			sid->structure.behavior = sr_get16(&value);
			continue;
		}
		sid->structure.block = sr_get8(&value);
		sid->structure.node = sr_get8(&value);
		sid->structure.function = sr_get8(&value);
		sid->structure.argument = sr_get8(&value);
	}
}

static void put_binding(struct sr_writer *w, const struct sr_ls_binding *binding)
{
	bool label = binding->sid.plane == SR_PLANE_MPLS;
	const struct binding_form *form = label ? &plain_form : &srv6_form;
	struct sr_length tlv = begin(w, label ? TLV_BINDING_SID : TLV_SRV6_BINDING_SID);

	sr_put16(w, (binding->allocated ? form->allocated : 0) |
			    (binding->unavailable ? form->unavailable : 0) |
			    (binding->fallback ? form->fallback : 0));
	sr_put16(w, 0);
	put_sid(w, &binding->sid, binding->sid.plane);
	put_sid(w, &binding->specified, binding->sid.plane);
	if (!label)
		put_structure(w, &binding->sid, 0);
	sr_length_end(w, tlv);
}

static bool read_binding(struct sr_reader r, const struct binding_form *form,
			 struct sr_ls_state *state)
{
	uint16_t flags = sr_get16(&r);
	enum sr_plane plane = form == &srv6_form || flags & BINDING_SRV6 ? SR_PLANE_SRV6
									 : SR_PLANE_MPLS;
	struct sr_ls_binding binding = {
		.allocated = flags & form->allocated,
		.unavailable = flags & form->unavailable,
		.fallback = flags & form->fallback,
	};

	sr_skip(&r, 2);
	binding.sid = get_sid(&r, plane);
	binding.specified = get_sid(&r, plane);
	if (form == &srv6_form)
		get_structure(&r, &binding.sid, state);
	if (sr_reader_done(&r))
		darr_push(state->bindings, binding);
	return sr_reader_done(&r);
}

static void put_metric(struct sr_writer *w, enum tlv_type type, const struct sr_ls_metric *metric)
{
	struct sr_length tlv = begin(w, type);

	sr_put8(w, metric->type);
	if (type == TLV_LIST_METRIC)
		sr_put8(w, (metric->has_bound ? LIST_METRIC_BOUND : 0) |
				   (metric->has_value ? LIST_METRIC_VALUE : 0));
	else
		sr_put8(w, (metric->optimized ? CONSTRAINT_OPTIMIZED : 0) |
				   (metric->has_bound ? CONSTRAINT_BOUND : 0));
	/* Reserved, and the margin. */
	sr_put16(w, 0);
	sr_put32(w, 0);
	sr_put32(w, metric->bound);
	if (type == TLV_LIST_METRIC)
		sr_put32(w, metric->value);
	sr_length_end(w, tlv);
}

static bool read_metric(struct sr_reader r, enum tlv_type type, struct sr_ls_metric **metrics)
{
	struct sr_ls_metric metric = { .type = sr_get8(&r) };
	uint8_t flags = sr_get8(&r);

	sr_skip(&r, 2 + 4);
	metric.bound = sr_get32(&r);
	if (type == TLV_LIST_METRIC) {
		metric.has_bound = flags & LIST_METRIC_BOUND;
		metric.has_value = flags & LIST_METRIC_VALUE;
		metric.value = sr_get32(&r);
	} else {
		metric.optimized = flags & CONSTRAINT_OPTIMIZED;
		metric.has_bound = flags & CONSTRAINT_BOUND;
	}
	if (sr_reader_done(&r))
		darr_push(*metrics, metric);
	return sr_reader_done(&r);
}

static void put_affinities(struct sr_writer *w, uint32_t *const masks[SR_LS_AFFINITIES])
{
	struct sr_length tlv;

	if (!masks[SR_LS_EXCLUDE_ANY] && !masks[SR_LS_INCLUDE_ANY] && !masks[SR_LS_INCLUDE_ALL])
		return;
	tlv = begin(w, TLV_AFFINITY);
	for (int i = 0; i < SR_LS_AFFINITIES; i++)
		sr_put8(w, darr_len(masks[i]));
	sr_put8(w, 0);
	for (int i = 0; i < SR_LS_AFFINITIES; i++)
		SR_EACH (word, masks[i], darr_len(masks[i]))
			sr_put32(w, *word);
	sr_length_end(w, tlv);
}

static bool read_affinities(struct sr_reader r, uint32_t *masks[SR_LS_AFFINITIES])
{
	uint8_t sizes[SR_LS_AFFINITIES];
	size_t words = 0;

	sr_get(&r, sizes, sizeof(sizes));
	sr_skip(&r, 1);
	for (int i = 0; i < SR_LS_AFFINITIES; i++) {
		if (masks[i])
			return false;
		words += sizes[i];
	}
	if (r.failed || r.left != words * sizeof(uint32_t))
		return false;
	for (int i = 0; i < SR_LS_AFFINITIES; i++)
		for (int word = 0; word < sizes[i]; word++)
			darr_push(masks[i], sr_get32(&r));
	return true;
}

union bandwidth {
	float value;
	uint32_t bits;
};

/* Constraints and a segment list start alike. */
static void put_flags_and_topology(struct sr_writer *w, uint16_t flags)
{
	sr_put16(w, flags);
	/* Reserved; topology 0, algorithm 0, and reserved. */
	sr_put16(w, 0);
	sr_put32(w, 0);
}

static void put_constraints(struct sr_writer *w, const struct sr_ls_constraints *constraints)
{
	struct sr_length tlv = begin(w, TLV_CONSTRAINTS);

	put_flags_and_topology(w, constraints->flags);
	put_affinities(w, constraints->affinities);
	put_unless_zero(w, TLV_BANDWIDTH, ((union bandwidth){ constraints->bandwidth }).bits);
	SR_EACH (metric, constraints->metrics, darr_len(constraints->metrics))
		put_metric(w, TLV_METRIC_CONSTRAINT, metric);
	sr_length_end(w, tlv);
}

static bool read_bandwidth(struct sr_reader r, float *bandwidth)
{
	union bandwidth found = { .bits = sr_get32(&r) };

	/* JSON has no word for an infinity, or for what is no number. */
	if (!sr_reader_done(&r) || !__builtin_isfinite(found.value))
		return false;
	*bandwidth = found.value;
	return true;
}

static bool read_constraints(struct sr_reader r, struct sr_ls_state *state)
{
	struct sr_ls_constraints *constraints = &state->constraints;
	struct sr_reader value;
	uint16_t type;

	if (constraints->present)
		return false;
	constraints->flags = sr_get16(&r);
	sr_skip(&r, 2 + 4);
	constraints->present = !r.failed;
	while (next_tlv(&r, &type, &value)) {
		bool read = false;

		if (type == TLV_AFFINITY)
			read = read_affinities(value, constraints->affinities);
		else if (type == TLV_BANDWIDTH)
			read = read_bandwidth(value, &constraints->bandwidth);
		else if (type == TLV_METRIC_CONSTRAINT)
			read = read_metric(value, TLV_METRIC_CONSTRAINT, &constraints->metrics);
		if (!read)
			darr_push(state->unread, type);
	}
	return !r.failed;
}

/* RFC 9857 5.7.1.1: unlike in RFC 9831, types A and B have an algorithm, and J and K have none. */
static bool has_algorithm_field(const struct sr_segment_shape *shape)
{
	return !shape->remote && !shape->interfaces;
}

static void put_segment(struct sr_writer *w, const struct sr_ls_segment *entry)
{
	const struct sr_segment *segment = &entry->segment;
	const struct sr_segment_shape *shape = &sr_segment_shapes[segment->type];
	bool algorithm = segment->has_algorithm && has_algorithm_field(shape);
	struct sr_length tlv = begin(w, TLV_SEGMENT);

	sr_put8(w, segment->type + 1);
	sr_put8(w, 0);
	sr_put16(w, entry->flags | (segment->sid.plane ? SEGMENT_HAS_SID : 0) |
			    (algorithm ? SEGMENT_HAS_ALGORITHM : 0));
	put_sid(w, &segment->sid, shape->plane);
	if (has_algorithm_field(shape))
		sr_put8(w, algorithm ? segment->algorithm : 0);
	if (shape->family)
		put_ip(w, &segment->local, shape->family);
	if (shape->interfaces)
		sr_put32(w, segment->local_interface);
	if (shape->remote)
		put_ip(w, &segment->remote, shape->family);
	if (shape->remote && shape->interfaces)
		sr_put32(w, segment->remote_interface);
	if (shape->plane == SR_PLANE_SRV6)
		put_structure(w, &segment->sid, segment->has_algorithm ? segment->algorithm : 0);
	sr_length_end(w, tlv);
}

static bool read_segment(struct sr_reader r, struct sr_ls_list *list, struct sr_ls_state *state)
{
	struct sr_ls_segment entry = {};
	struct sr_segment *segment = &entry.segment;
	const struct sr_segment_shape *shape;
	uint8_t type = sr_get8(&r);
	uint16_t flags;

	if (!type || type > SR_SEGMENT_TYPES)
		return false;
	segment->type = type - 1;
	shape = &sr_segment_shapes[segment->type];
	sr_skip(&r, 1);
	flags = sr_get16(&r);
	entry.flags = flags & ~(SEGMENT_HAS_SID | SEGMENT_HAS_ALGORITHM);
	segment->sid = get_sid(&r, shape->plane);
	if (!(flags & SEGMENT_HAS_SID))
		memset(&segment->sid, 0, sizeof(segment->sid));
	if (has_algorithm_field(shape)) {
		segment->algorithm = sr_get8(&r);
		segment->has_algorithm = flags & SEGMENT_HAS_ALGORITHM;
	}
	if (shape->family)
		get_ip(&r, &segment->local, shape->family);
	if (shape->interfaces)
		segment->local_interface = sr_get32(&r);
	if (shape->remote)
		get_ip(&r, &segment->remote, shape->family);
	if (shape->remote && shape->interfaces)
		segment->remote_interface = sr_get32(&r);
	get_structure(&r, &segment->sid, state);
	darr_push(list->segments, entry);
	return !r.failed;
}

static void put_list(struct sr_writer *w, const struct sr_ls_list *list)
{
	struct sr_length tlv = begin(w, TLV_LIST);

	put_flags_and_topology(w, list->flags);
	sr_put32(w, list->weight);
	SR_EACH (segment, list->segments, darr_len(list->segments))
		put_segment(w, segment);
	SR_EACH (metric, list->metrics, darr_len(list->metrics))
		put_metric(w, TLV_LIST_METRIC, metric);
	put_unless_zero(w, TLV_LIST_ID, list->id);
	sr_length_end(w, tlv);
}

static void clear_list(struct sr_ls_list *list)
{
	darr_free(list->segments);
	darr_free(list->metrics);
}

static bool read_list(struct sr_reader r, struct sr_ls_state *state)
{
	struct sr_ls_list list = { .flags = sr_get16(&r) };
	struct sr_reader value;
	bool whole = true;
	uint16_t type;

	sr_skip(&r, 2 + 4);
	list.weight = sr_get32(&r);
	while (next_tlv(&r, &type, &value)) {
		if (type == TLV_SEGMENT)
			whole &= read_segment(value, &list, state);
		else if (type == TLV_LIST_ID && value.left == sizeof(list.id) && !list.id)
			list.id = sr_get32(&value);
		else if (type != TLV_LIST_METRIC ||
			 !read_metric(value, TLV_LIST_METRIC, &list.metrics))
			darr_push(state->unread, type);
	}
	if (r.failed || !whole) {
		clear_list(&list);
		return false;
	}
	darr_push(state->lists, list);
	return true;
}

static void put_status(struct sr_writer *w, const struct sr_ls_state *state)
{
	struct sr_length tlv = begin(w, TLV_STATE);

	sr_put8(w, state->priority);
	sr_put8(w, 0);
	sr_put16(w, state->flags);
	sr_put32(w, state->preference);
	sr_length_end(w, tlv);
}

static bool read_status(struct sr_reader r, struct sr_ls_state *state)
{
	if (state->present || r.left != 8)
		return false;
	state->present = true;
	state->priority = sr_get8(&r);
	sr_skip(&r, 1);
	state->flags = sr_get16(&r);
	state->preference = sr_get32(&r);
	return true;
}

static bool read_name(struct sr_reader r, struct sr_name **name)
{
	if (*name)
		return false;
	*name = sr_name_new(r.data, r.left);
	return true;
}

void sr_ls_state_encode(struct sr_writer *w, const struct sr_ls_state *state)
{
	SR_EACH (binding, state->bindings, darr_len(state->bindings)) {
		if (binding->sid.plane == SR_PLANE_MPLS) {
			put_binding(w, binding);
			break;
		}
	}
	if (state->present)
		put_status(w, state);
	if (state->name)
		put_tlv(w, TLV_NAME, state->name->bytes, state->name->length);
	if (state->constraints.present)
		put_constraints(w, &state->constraints);
	SR_EACH (list, state->lists, darr_len(state->lists))
		put_list(w, list);
	SR_EACH (binding, state->bindings, darr_len(state->bindings))
		if (binding->sid.plane == SR_PLANE_SRV6)
			put_binding(w, binding);
	if (state->policy_name)
		put_tlv(w, TLV_POLICY_NAME, state->policy_name->bytes, state->policy_name->length);
}

static bool read_tlv(uint16_t type, struct sr_reader value, struct sr_ls_state *state)
{
	switch (type) {
	case TLV_BINDING_SID:
		return read_binding(value, &plain_form, state);
	case TLV_SRV6_BINDING_SID:
		return read_binding(value, &srv6_form, state);
	case TLV_STATE:
		return read_status(value, state);
	case TLV_NAME:
		return read_name(value, &state->name);
	case TLV_POLICY_NAME:
		return read_name(value, &state->policy_name);
	case TLV_CONSTRAINTS:
		return read_constraints(value, state);
	case TLV_LIST:
		return read_list(value, state);
	default:
		return false;
	}
}

void sr_ls_state_decode(struct sr_reader r, struct sr_ls_state *state)
{
	struct sr_reader value;
	uint16_t type = 0;

	*state = (struct sr_ls_state){};
	while (next_tlv(&r, &type, &value))
		if (!read_tlv(type, value, state))
			darr_push(state->unread, type);
	if (r.failed)
		darr_push(state->unread, type);
}

void sr_ls_state_clear(struct sr_ls_state *state)
{
	SR_EACH (list, state->lists, darr_len(state->lists))
		clear_list(list);
	for (int i = 0; i < SR_LS_AFFINITIES; i++)
		darr_free(state->constraints.affinities[i]);
	darr_free(state->constraints.metrics);
	darr_free(state->lists);
	darr_free(state->bindings);
	darr_free(state->unread);
	XFREE(MTYPE_SR_PATH, state->name);
	XFREE(MTYPE_SR_PATH, state->policy_name);
}
