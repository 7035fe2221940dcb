// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the candidate path model.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy.h"

DEFINE_MTYPE(LIB, SR_PATH, "SR Policy path");

const struct sr_segment_shape sr_segment_shapes[SR_SEGMENT_TYPES] = {
	[SR_SEGMENT_A] = { SR_PLANE_MPLS, IPADDR_NONE },
	[SR_SEGMENT_B] = { SR_PLANE_SRV6, IPADDR_NONE },
	[SR_SEGMENT_C] = { SR_PLANE_MPLS, IPADDR_V4, .algorithm = true },
	[SR_SEGMENT_D] = { SR_PLANE_MPLS, IPADDR_V6, .algorithm = true },
	[SR_SEGMENT_E] = { SR_PLANE_MPLS, IPADDR_V4, .interfaces = true },
	[SR_SEGMENT_F] = { SR_PLANE_MPLS, IPADDR_V4, .remote = true },
	[SR_SEGMENT_G] = { SR_PLANE_MPLS, IPADDR_V6, .remote = true, .interfaces = true },
	[SR_SEGMENT_H] = { SR_PLANE_MPLS, IPADDR_V6, .remote = true },
	[SR_SEGMENT_I] = { SR_PLANE_SRV6, IPADDR_V6, .algorithm = true },
	[SR_SEGMENT_J] = { SR_PLANE_SRV6, IPADDR_V6, .algorithm = true, .remote = true,
			   .interfaces = true },
	[SR_SEGMENT_K] = { SR_PLANE_SRV6, IPADDR_V6, .algorithm = true, .remote = true },
};

int sr_policy_key_cmp(const struct sr_policy_key *a, const struct sr_policy_key *b)
{
	if (a->color != b->color)
		return numcmp(a->color, b->color);
	if (a->endpoint.ipa_type != b->endpoint.ipa_type)
		return numcmp(a->endpoint.ipa_type, b->endpoint.ipa_type);
	return memcmp(&a->endpoint.ip, &b->endpoint.ip, IPADDRSZ(&a->endpoint));
}

struct sr_originator sr_originator_of(uint32_t asn, const struct ipaddr *address)
{
	struct sr_originator originator = { .asn = asn };

	if (IS_IPADDR_V4(address))
		originator.address.s6_addr32[3] = address->ipaddr_v4.s_addr;
	else if (IS_IPADDR_V6(address))
		originator.address = address->ipaddr_v6;
	return originator;
}

int sr_originator_cmp(const struct sr_originator *a, const struct sr_originator *b)
{
	if (a->asn != b->asn)
		return numcmp(a->asn, b->asn);
	return memcmp(&a->address, &b->address, sizeof(a->address));
}

struct sr_sid sr_sid_of_label(mpls_label_t label)
{
	struct sr_sid sid = { .plane = SR_PLANE_MPLS };

	sid.value.label = label;
	return sid;
}

struct sr_sid sr_sid_of_address(const struct in6_addr *address)
{
	return (struct sr_sid){ .plane = SR_PLANE_SRV6, .value.address = *address };
}

int sr_sid_cmp(const struct sr_sid *a, const struct sr_sid *b)
{
	if (a->plane != b->plane)
		return numcmp(a->plane, b->plane);
	return memcmp(&a->value.address, &b->value.address, sizeof(a->value.address));
}

/* An array's capacity is its count, rounded up to a power of two. */
static void *grow(void *array, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		array = XREALLOC(MTYPE_SR_PATH, array, MAX(2 * count, 1U) * size);
	memset((char *)array + count * size, 0, size);
	return array;
}

#define APPEND(array, count) ((array) = grow(array, count, sizeof(*(array))), &(array)[(count)++])

struct sr_path *sr_path_new(void)
{
	struct sr_path *path = XCALLOC(MTYPE_SR_PATH, sizeof(*path));

	path->preference = SR_DEFAULT_PREFERENCE;
	path->priority = SR_DEFAULT_PRIORITY;
	return path;
}

void sr_path_free(struct sr_path **pointer)
{
	struct sr_path *path = *pointer;

	if (!path)
		return;
	SR_EACH (list, path->lists, path->list_count) {
		if (list->reverse) {
			XFREE(MTYPE_SR_PATH, list->reverse->segments);
			XFREE(MTYPE_SR_PATH, list->reverse->name);
		}
		XFREE(MTYPE_SR_PATH, list->reverse);
		XFREE(MTYPE_SR_PATH, list->segments);
		XFREE(MTYPE_SR_PATH, list->name);
	}
	XFREE(MTYPE_SR_PATH, path->lists);
	XFREE(MTYPE_SR_PATH, path->constituents);
	XFREE(MTYPE_SR_PATH, path->binding_sids);
	XFREE(MTYPE_SR_PATH, path->name);
	XFREE(MTYPE_SR_PATH, path->policy_name);
	XFREE(MTYPE_SR_PATH, path->report);
	XFREE(MTYPE_SR_PATH, *pointer);
}

struct sr_list *sr_path_add_list(struct sr_path *path)
{
	struct sr_list *list = APPEND(path->lists, path->list_count);

	list->weight = SR_DEFAULT_WEIGHT;
	return list;
}

struct sr_constituent *sr_path_add_constituent(struct sr_path *path)
{
	struct sr_constituent *constituent = APPEND(path->constituents, path->constituent_count);

	constituent->weight = SR_DEFAULT_WEIGHT;
	return constituent;
}

struct sr_binding_sid *sr_path_add_binding_sid(struct sr_path *path)
{
	return APPEND(path->binding_sids, path->binding_sid_count);
}

struct sr_segment *sr_list_add_segment(struct sr_list *list, enum sr_segment_type type)
{
	struct sr_segment *segment = APPEND(list->segments, list->segment_count);

	segment->type = type;
	segment->ttl = UINT8_MAX;
	return segment;
}

struct sr_list *sr_list_add_reverse(struct sr_list *list)
{
	assert(!list->reverse);
	list->reverse = XCALLOC(MTYPE_SR_PATH, sizeof(*list->reverse));
	list->reverse->weight = SR_DEFAULT_WEIGHT;
	return list->reverse;
}

struct sr_report *sr_path_report(struct sr_path *path)
{
	if (!path->report)
		path->report = XCALLOC(MTYPE_SR_PATH, sizeof(*path->report));
	return path->report;
}

struct sr_name *sr_name_new(const void *bytes, uint16_t length)
{
	struct sr_name *name = XMALLOC(MTYPE_SR_PATH, sizeof(*name) + length);

	name->length = length;
	memcpy(name->bytes, bytes, length);
	return name;
}

bool sr_path_drops_upon_invalid(const struct sr_path *path)
{
	SR_EACH (binding, path->binding_sids, path->binding_sid_count)
		if (binding->drop_upon_invalid)
			return true;
	return false;
}
