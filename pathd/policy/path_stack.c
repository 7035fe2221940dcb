// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from a segment list to the SIDs that packets get.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "pathd/policy/path_stack.h"

#define SID_BITS 128U

static enum sr_reason check_planes(const struct sr_list *list)
{
	SR_EACH (segment, list->segments, list->segment_count)
		if (sr_segment_shapes[segment->type].plane !=
		    sr_segment_shapes[list->segments[0].type].plane)
			return SR_REASON_MIXED_PLANES;
	return SR_REASON_NONE;
}

static unsigned int used_bits(const struct sr_sid_structure *structure)
{
	return structure->block + structure->node + structure->function + structure->argument;
}

/* RFC 9831 2.7: the SID :: only says what behavior is wanted. */
bool path_stack_has_sid(const struct sr_segment *segment)
{
	return segment->sid.plane == SR_PLANE_MPLS ||
	       !IN6_IS_ADDR_UNSPECIFIED(&segment->sid.value.address);
}

enum sr_reason path_stack_sid(const struct sr_segment *segment,
			      const struct path_stack_options *options, struct sr_sid *sid)
{
	struct sr_sid known;

	*sid = segment->sid;
	if (sid->has_structure && used_bits(&sid->structure) > SID_BITS)
		return SR_REASON_BAD_STRUCTURE;
	if (path_stack_has_sid(segment) && !segment->verify)
		return SR_REASON_NONE;
	if (!path_stack_has_sid(segment) && segment->type == SR_SEGMENT_B)
		return SR_REASON_SID_UNRESOLVED;
	if (!sr_segment_shapes[segment->type].family)
		return options->exists(sid) ? SR_REASON_NONE : SR_REASON_SID_UNVERIFIED;

	known = options->resolve(segment);
	if (path_stack_has_sid(segment))
		return sr_sid_cmp(sid, &known) ? SR_REASON_SID_UNVERIFIED : SR_REASON_NONE;
	*sid = known;
	return known.plane ? SR_REASON_NONE : SR_REASON_SID_UNRESOLVED;
}

static bool bit_of(const struct in6_addr *address, unsigned int bit)
{
	return address->s6_addr[bit / 8] >> (7 - bit % 8) & 1;
}

static bool zero_from(const struct in6_addr *address, unsigned int bit)
{
	while (bit < SID_BITS && !bit_of(address, bit))
		bit++;
	return bit >= SID_BITS;
}

/* The behaviors of RFC 9800 10.1 that have the NEXT-CSID flavor. */
static bool has_next_flavor(uint16_t behavior)
{
	return (behavior >= 43 && behavior <= 50) || (behavior >= 52 && behavior <= 59) ||
	       (behavior >= 85 && behavior <= 97);
}

static unsigned int csid_end(const struct sr_sid_structure *structure)
{
	return structure->block + structure->node + structure->function;
}

static bool is_compressible(const struct sr_sid *sid)
{
	const struct sr_sid_structure *structure = &sid->structure;

	return sid->has_structure && has_next_flavor(structure->behavior) && structure->block &&
	       csid_end(structure) > structure->block &&
	       zero_from(&sid->value.address, csid_end(structure));
}

/* The NEXT-CSID container at the end of the list so far. */
struct container {
	unsigned int block;
	/* The first free bit; 0 if nothing more may join. */
	unsigned int next;
};

/* Compressible SIDs join it, and then one of any kind, whose argument comes along. */
static bool pack(struct container *container, struct in6_addr *into, const struct sr_sid *sid)
{
	const struct in6_addr *from = &sid->value.address;
	bool compressible = is_compressible(sid);
	unsigned int end = compressible ? csid_end(&sid->structure) : used_bits(&sid->structure);

	if (!container->next || !sid->has_structure || sid->structure.block != container->block ||
	    container->next + end - container->block > SID_BITS || !zero_from(from, end) ||
	    zero_from(from, container->block))
		return false;
	for (unsigned int bit = 0; bit < container->block; bit++)
		if (bit_of(from, bit) != bit_of(into, bit))
			return false;

	for (unsigned int bit = container->block; bit < end; bit++, container->next++)
		into->s6_addr[container->next / 8] |= bit_of(from, bit)
						      << (7 - container->next % 8);
	if (!compressible)
		container->next = 0;
	return true;
}

enum sr_reason path_stack_build(struct sr_stack **stack, const struct sr_list *list,
				const struct path_stack_options *options)
{
	union sr_sid_value sids[SR_STACK_MAX];
	struct container container = {};
	enum sr_reason reason;
	enum sr_plane plane;
	size_t count = 0;

	*stack = NULL;
	if (list->unknown_segment)
		return SR_REASON_UNKNOWN_SEGMENT;
	if (!list->segment_count)
		return SR_REASON_EMPTY_LIST;
	reason = check_planes(list);
	if (reason)
		return reason;
	plane = sr_segment_shapes[list->segments[0].type].plane;

	SR_EACH (segment, list->segments, list->segment_count) {
		struct sr_sid sid;

		reason = path_stack_sid(segment, options, &sid);
		if (reason)
			return reason;
		if (count && pack(&container, &sids[count - 1].address, &sid))
			continue;
		if (count == SR_STACK_MAX)
			return SR_REASON_LIST_TOO_LONG;

		sids[count++] = sid.value;
		container.block = sid.structure.block;
		container.next = options->compress && is_compressible(&sid)
					 ? csid_end(&sid.structure)
					 : 0;
	}

	*stack = sr_stack_new(plane, count);
	memcpy((*stack)->sids, sids, count * sizeof(sids[0]));
	(*stack)->reduced = plane == SR_PLANE_SRV6 && options->reduced;
	(*stack)->enlp = plane == SR_PLANE_MPLS ? options->enlp : SR_ENLP_UNSET;
	if (options->insert_path_segment && list->path_segment.sid.plane == plane) {
		(*stack)->path_segment.plane = plane;
		(*stack)->path_segment.value = list->path_segment.sid.value;
	}
	return SR_REASON_NONE;
}

/* RFC 8986 10.2 and RFC 9800 10.1 */
bool path_behavior_decapsulates(uint16_t behavior)
{
	return (behavior >= 28 && behavior <= 35) || (behavior >= 47 && behavior <= 50) ||
	       (behavior >= 56 && behavior <= 59);
}

void path_stack_add_plain(struct sr_stack *stack, const struct sr_list *list, bool ends_with_node,
			  const struct ipaddr *endpoint, const struct path_stack_options *options)
{
	struct sr_segment segments[SR_STACK_MAX + 1];
	struct sr_list plain = { segments, .segment_count = list->segment_count - ends_with_node };

	if (stack->plane != SR_PLANE_SRV6 || !IS_IPADDR_V6(endpoint) ||
	    list->segment_count > SR_STACK_MAX ||
	    path_behavior_decapsulates(
		    list->segments[list->segment_count - 1].sid.structure.behavior))
		return;
	memcpy(segments, list->segments, plain.segment_count * sizeof(*segments));
	segments[plain.segment_count++] =
		(struct sr_segment){ SR_SEGMENT_B, .sid = sr_sid_of_address(&endpoint->ipaddr_v6) };
	/* It decapsulates only behind an SRH. */
	if (!path_stack_build(&stack->plain, &plain, options))
		stack->plain->reduced &= stack->plain->count > 1;
}

bool path_stack_needs_database(const struct sr_list *list)
{
	SR_EACH (segment, list->segments, list->segment_count)
		if (segment->verify || !path_stack_has_sid(segment))
			return true;
	return false;
}
