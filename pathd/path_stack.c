// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from a segment list to the SIDs that packets get.
 */

#include <zebra.h>

#include "pathd/path_stack.h"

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

static enum sr_reason sid_of(const struct sr_segment *segment,
			     const struct path_stack_options *options, struct sr_sid *sid)
{
	struct sr_sid known;

	*sid = segment->sid;
	if (sid->has_structure && used_bits(&sid->structure) > SID_BITS)
		return SR_REASON_BAD_STRUCTURE;
	if (sid->plane && !segment->verify)
		return SR_REASON_NONE;
	if (!sr_segment_shapes[segment->type].family)
		return options->exists(sid) ? SR_REASON_NONE : SR_REASON_SID_UNVERIFIED;

	known = options->resolve(segment);
	if (sid->plane)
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

/* The behaviours of RFC 9800 10.1 that have the NEXT-CSID flavour. */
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
	if (!list->segment_count)
		return SR_REASON_EMPTY_LIST;
	reason = check_planes(list);
	if (reason)
		return reason;
	plane = sr_segment_shapes[list->segments[0].type].plane;

	SR_EACH (segment, list->segments, list->segment_count) {
		struct sr_sid sid;

		reason = sid_of(segment, options, &sid);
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

bool path_stack_needs_database(const struct sr_list *list)
{
	SR_EACH (segment, list->segments, list->segment_count)
		if (segment->verify || !segment->sid.plane)
			return true;
	return false;
}
