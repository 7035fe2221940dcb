// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: MPLS binding SIDs in zebra's label table.
 *
 * That table has neither classes nor weights, and one entry for each neighbour. A binding label
 * that needs more is swapped for the first label of a block, and crosses the anchor. There the
 * firewall adds the packet's class to it, and that label has the class's lists.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "zebra/rib.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_sr_anchor.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_label.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_plan.h"
#include "zebra/zebra_sr_policy.h"

/* Reserved, so that no label table has it. */
#define LABEL_TO_NOWHERE 4

void zsr_label_remove(struct zsr_target *target)
{
	/* At the end, zebra's label table goes by itself. */
	if (target->has_lsp && !zebra_router_in_shutdown())
		mpls_lsp_uninstall_all_vrf(zebra_vrf_lookup_by_id(VRF_DEFAULT), ZEBRA_LSP_SRTE,
					   target->key.binding.value.label);
	target->has_lsp = false;
}

static bool add_nhlfe(struct zsr_target *target, struct zsr_hop hop)
{
	enum nexthop_types_t type = IS_IPADDR_V4(&hop.gate) ? NEXTHOP_TYPE_IPV4_IFINDEX
							    : NEXTHOP_TYPE_IPV6_IFINDEX;
	union g_addr gate = {};

	memcpy(&gate, &hop.gate.ip, IPADDRSZ(&hop.gate));
	if (!hop.count)
		hop.labels[hop.count++] = MPLS_LABEL_IMPLICIT_NULL;
	target->has_lsp = true;
	return !mpls_lsp_install(zebra_vrf_lookup_by_id(VRF_DEFAULT), ZEBRA_LSP_SRTE,
				 target->key.binding.value.label, hop.count, hop.labels, type,
				 &gate, hop.ifindex) ||
	       zsr_fail("zebra's label table refused the binding label");
}

static bool fits_label_table(const struct zsr_way *ways)
{
	SR_EACH (way, ways, darr_len(ways)) {
		if (way->hop.type != ways->hop.type || way->share != ways->share ||
		    way->hop.count > MPLS_MAX_LABELS)
			return false;
		for (const struct zsr_way *other = ways; other < way; other++)
			if (other->hop.ifindex == way->hop.ifindex &&
			    !ipaddr_cmp(&other->hop.gate, &way->hop.gate))
				return false;
	}
	return darr_len(ways) <= zrouter.multipath_num;
}

static bool install_plain(struct zsr_target *target, const struct zsr_way *ways)
{
	zsr_label_remove(target);
	SR_EACH (way, ways, darr_len(ways))
		if (way->hop.type == ZSR_HOP_LINK && !add_nhlfe(target, way->hop))
			return false;
	return true;
}

static struct zsr_hop across_anchor(mpls_label_t label)
{
	struct zsr_hop hop = { .type = ZSR_HOP_LINK, .ifindex = zsr_anchor_ifindex(), .count = 1 };

	hop.gate = zsr_address(AF_INET6, &zsr_anchor_gate);
	hop.labels[0] = label;
	return hop;
}

/* Returns a darr. The label table has no blackholes. */
static struct zsr_label_hop *label_hops(const struct zsr_way *ways)
{
	struct zsr_label_hop *hops = NULL;
	uint32_t dropped = 0;

	SR_EACH (way, ways, darr_len(ways)) {
		if (way->hop.type == ZSR_HOP_LINK)
			darr_push(hops, ((struct zsr_label_hop){ way->hop, way->share }));
		else
			dropped += way->share;
	}
	if (dropped || !hops)
		darr_push(hops, ((struct zsr_label_hop){ across_anchor(LABEL_TO_NOWHERE),
							 MAX(dropped, 1) }));
	return hops;
}

static struct zsr_object *prepare_block(struct zsr_way *const ways[SR_CLASSES])
{
	struct zsr_label_hop *classes[SR_CLASSES];
	struct zsr_object *block;

	for (int fc = 0; fc < SR_CLASSES; fc++)
		classes[fc] = label_hops(ways[fc]);
	block = zsr_label_block_get(classes);
	for (int fc = 0; fc < SR_CLASSES; fc++)
		darr_free(classes[fc]);
	return block;
}

static bool point_at(struct zsr_target *target, const struct zsr_object *block)
{
	if (target->has_lsp && target->sid == block)
		return true;

	zsr_label_remove(target);
	return add_nhlfe(target, across_anchor(zsr_object_place(block)->label));
}

bool zsr_label_install(struct zsr_target *target, const struct zsr_policy *policy,
		       unsigned int *parts, struct zsr_object **block)
{
	bool by_class = policy && sr_forwarding_by_class(&policy->forwarding), ok = true;
	struct zsr_way *ways[SR_CLASSES] = {};

	for (unsigned int fc = 0; ok && fc < SR_CLASSES; fc++)
		ok = zsr_plan(target, &policy, fc, &ways[fc]);

	if (ok && !by_class && fits_label_table(ways[0])) {
		ok = install_plain(target, ways[0]);
	} else if (ok) {
		if (zsr_base_hold(parts, ZSR_PART_ANCHOR) &&
		    (!by_class || zsr_base_hold(parts, ZSR_PART_LABEL_CLASSIFIER)))
			*block = prepare_block(ways);
		ok = *block && point_at(target, *block);
	}

	for (int fc = 0; fc < SR_CLASSES; fc++)
		darr_free(ways[fc]);
	return ok;
}
