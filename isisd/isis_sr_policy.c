// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routers of IS-IS (RFC 5305, 8570, 8667 and 9352).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/if.h"
#include "lib/jhash.h"
#include "lib/sr_policy_compat.h"

#include "isisd/isisd.h"
#include "isisd/isis_lsp.h"
#include "isisd/isis_mt.h"
#include "isisd/isis_sr_policy.h"
#include "isisd/isis_te.h"
#include "isisd/isis_tlvs.h"

#define IPV4 (1U << SR_FAMILY_IPV4)
#define IPV6 (1U << SR_FAMILY_IPV6)
/* RFC 5305 3: a link with this metric is left out of the IGP's paths. */
#define UNROUTED_METRIC 0xffffffU
#define DELAY_MASK	0xffffffU

#define ISIS_EACH(type, item, list)                                                                \
	for (const struct type *item = (const struct type *)(list).head; item; item = item->next)

struct reading {
	struct sr_router *router;
	/* Of the topology that is being read. */
	uint8_t families;
};

static bool is_exported(const struct isis_area *area)
{
	return area->isis->vrf_id == VRF_DEFAULT && IS_MPLS_TE(area->mta) &&
	       IS_EXPORT_TE(area->mta);
}

static uint64_t area_number(const struct isis_area *area, int level)
{
	return (uint64_t)level << 32 | jhash(area->area_tag, strlen(area->area_tag), 0);
}

static uint64_t node_number(const uint8_t *system, uint8_t pseudonode)
{
	uint64_t number = 0;

	for (int i = 0; i < ISIS_SYS_ID_LEN; i++)
		number = (number | system[i]) << 8;
	return number | pseudonode;
}

void isis_sr_policy_lsp_changed(const struct isis_lsp *lsp)
{
	const uint8_t *id = lsp->hdr.lsp_id;

	sr_igp_changed((struct sr_router_id){ area_number(lsp->area, lsp->level),
					      node_number(id, LSP_PSEUDO_ID(id)) });
}

static struct sr_sid srv6_sid(const struct in6_addr *address, uint16_t behavior,
			      const struct isis_subsubtlvs *more)
{
	const struct isis_srv6_sid_structure_subsubtlv *bits = more ? more->srv6_sid_structure
								    : NULL;
	struct sr_sid sid = sr_sid_of_address(address);

	sid.has_structure = bits != NULL;
	if (bits)
		sid.structure = (struct sr_sid_structure){ behavior, bits->loc_block_len,
							   bits->loc_node_len, bits->func_len,
							   bits->arg_len };
	return sid;
}

static void add_label(struct sr_router *router, uint64_t neighbor, uint8_t flags, uint32_t label)
{
	if (CHECK_FLAG(flags, EXT_SUBTLV_LINK_ADJ_SID_VFLG) &&
	    !CHECK_FLAG(flags, EXT_SUBTLV_LINK_ADJ_SID_SFLG))
		sr_router_add_adjacency_sid(router, neighbor,
					    CHECK_FLAG(flags, EXT_SUBTLV_LINK_ADJ_SID_FFLG)
						    ? SR_FAMILY_IPV6
						    : SR_FAMILY_IPV4,
					    sr_sid_of_label(label & MPLS_LABEL_VALUE_MASK));
}

/* A SID for a set of links will not do. One that has a backup comes after those that have none. */
static void read_adjacency_sids(struct sr_router *router, uint64_t neighbor,
				const struct isis_ext_subtlvs *tlvs, bool backup)
{
	const uint8_t mask = EXT_SUBTLV_LINK_SRV6_ENDX_SID_BFLG |
			     EXT_SUBTLV_LINK_SRV6_ENDX_SID_SFLG;
	const uint8_t flags = backup ? EXT_SUBTLV_LINK_SRV6_ENDX_SID_BFLG : 0;

	ISIS_EACH (isis_adj_sid, sid, tlvs->adj_sid)
		if (backup == !!CHECK_FLAG(sid->flags, EXT_SUBTLV_LINK_ADJ_SID_BFLG))
			add_label(router, neighbor, sid->flags, sid->sid);
	ISIS_EACH (isis_lan_adj_sid, sid, tlvs->lan_sid)
		if (backup == !!CHECK_FLAG(sid->flags, EXT_SUBTLV_LINK_ADJ_SID_BFLG))
			add_label(router, node_number(sid->neighbor_id, 0), sid->flags, sid->sid);
	ISIS_EACH (isis_srv6_endx_sid_subtlv, sid, tlvs->srv6_endx_sid)
		if (!sid->algorithm && (sid->flags & mask) == flags)
			sr_router_add_adjacency_sid(router, neighbor, SR_FAMILY_IPV6,
						    srv6_sid(&sid->sid, sid->behavior,
							     sid->subsubtlvs));
	ISIS_EACH (isis_srv6_lan_endx_sid_subtlv, sid, tlvs->srv6_lan_endx_sid)
		if (!sid->algorithm && (sid->flags & mask) == flags)
			sr_router_add_adjacency_sid(router, node_number(sid->neighbor_id, 0),
						    SR_FAMILY_IPV6,
						    srv6_sid(&sid->sid, sid->behavior,
							     sid->subsubtlvs));
}

static void read_parameters(struct sr_router_link *link, const struct isis_ext_subtlvs *tlvs)
{
	if (IS_SUBTLV(tlvs, EXT_TE_METRIC))
		link->te_metric = tlvs->te_metric;
	if (IS_SUBTLV(tlvs, EXT_DELAY))
		link->delay = tlvs->delay & DELAY_MASK;
	else if (IS_SUBTLV(tlvs, EXT_MM_DELAY))
		link->delay = tlvs->min_delay & DELAY_MASK;

	/* RFC 7308 2.3.1 */
	if (IS_SUBTLV(tlvs, EXT_ADM_GRP))
		link->admin_groups = tlvs->adm_group;
	else if (IS_SUBTLV(tlvs, EXT_EXTEND_ADM_GRP) &&
		 admin_group_nb_words(&tlvs->ext_admin_group))
		link->admin_groups = admin_group_get_offset(&tlvs->ext_admin_group, 0);

	if (IS_SUBTLV(tlvs, EXT_MAX_BW))
		sr_link_limit_bandwidth(link, tlvs->max_bw);
	if (IS_SUBTLV(tlvs, EXT_MAX_RSV_BW))
		sr_link_limit_bandwidth(link, tlvs->max_rsv_bw);
	if (IS_SUBTLV(tlvs, EXT_UNRSV_BW))
		sr_link_limit_bandwidth(link, tlvs->unrsv_bw[0]);
	if (IS_SUBTLV(tlvs, EXT_AVA_BW))
		sr_link_limit_bandwidth(link, tlvs->ava_bw);
}

static int read_link(const uint8_t *id, uint32_t metric, bool narrow, struct isis_ext_subtlvs *tlvs,
		     void *arg)
{
	const struct reading *reading = arg;
	uint64_t neighbor = node_number(id, LSP_PSEUDO_ID(id));
	struct sr_router_link *link;

	if (narrow || metric >= UNROUTED_METRIC)
		return LSP_ITER_CONTINUE;
	link = sr_router_add_link(reading->router, neighbor, reading->families, metric);
	if (!tlvs)
		return LSP_ITER_CONTINUE;
	read_parameters(link, tlvs);
	read_adjacency_sids(reading->router, neighbor, tlvs, false);
	read_adjacency_sids(reading->router, neighbor, tlvs, true);
	if (IS_SUBTLV(tlvs, EXT_LOCAL_ADDR))
		sr_router_add_address(reading->router, AF_INET, &tlvs->local_addr);
	if (IS_SUBTLV(tlvs, EXT_LOCAL_ADDR6))
		sr_router_add_address(reading->router, AF_INET6, &tlvs->local_addr6);
	return LSP_ITER_CONTINUE;
}

static int read_prefix(const struct prefix *prefix, uint32_t metric, bool external,
		       struct isis_subtlvs *tlvs, void *arg)
{
	const uint8_t mask = ISIS_PREFIX_SID_NODE | ISIS_PREFIX_SID_READVERTISED |
			     ISIS_PREFIX_SID_VALUE;
	struct sr_router *router = arg;
	uint32_t *index = &router->node_sid_index[prefix->family == AF_INET ? SR_FAMILY_IPV4
									    : SR_FAMILY_IPV6];

	if (external || !is_host_route(prefix))
		return LSP_ITER_CONTINUE;
	if (tlvs) {
		ISIS_EACH (isis_prefix_sid, sid, tlvs->prefix_sids) {
			if (CHECK_FLAG(sid->flags, ISIS_PREFIX_SID_READVERTISED))
				return LSP_ITER_CONTINUE;
			if (!sid->algorithm && (sid->flags & mask) == ISIS_PREFIX_SID_NODE)
				*index = MIN(*index, sid->value);
		}
	}
	sr_router_add_address(router, prefix->family, &prefix->u.prefix);
	return LSP_ITER_CONTINUE;
}

static void read_locator(struct sr_router *router, const struct isis_srv6_locator_tlv *locator)
{
	const struct isis_srv6_end_sid_subtlv *end;

	if (CHECK_FLAG(locator->flags, ISIS_TLV_SRV6_LOCATOR_FLAG_D))
		return;
	prefix_copy(darr_appendz(router->prefixes), &locator->prefix);
	end = locator->subtlvs ? (const void *)locator->subtlvs->srv6_end_sids.head : NULL;
	if (!end || locator->algorithm || router->end_sid.plane)
		return;

	router->end_sid = srv6_sid(&end->sid, end->behavior, end->subsubtlvs);
	/* isisd gives a uN SID the locator's length of a function, though it has none. */
	if (IPV6_ADDR_SAME(&end->sid, &locator->prefix.prefix))
		router->end_sid.structure.function = 0;
}

static void read_fragment(struct sr_router *router, const struct isis_lsp *lsp)
{
	static const uint16_t topologies[] = { ISIS_MT_STANDARD, ISIS_MT_IPV6_UNICAST };
	struct isis_tlvs *tlvs = lsp->hdr.rem_lifetime ? lsp->tlvs : NULL;

	if (!tlvs)
		return;
	if (tlvs->hostname)
		strlcpy(router->name, tlvs->hostname, sizeof(router->name));
	if (tlvs->te_router_id)
		router->addresses[SR_FAMILY_IPV4] =
			(struct ipaddr){ IPADDR_V4, .ipaddr_v4 = *tlvs->te_router_id };
	if (tlvs->te_router_id_ipv6)
		router->addresses[SR_FAMILY_IPV6] =
			(struct ipaddr){ IPADDR_V6, .ipaddr_v6 = *tlvs->te_router_id_ipv6 };
	if (tlvs->router_cap && tlvs->router_cap->srgb.range_size) {
		router->srgb_base = tlvs->router_cap->srgb.lower_bound;
		router->srgb_size = tlvs->router_cap->srgb.range_size;
		router->sid_depth = tlvs->router_cap->msd;
	}
	SR_EACH (topology, topologies, array_size(topologies)) {
		const struct isis_item_list *locators = isis_lookup_mt_items(&tlvs->srv6_locator,
									     *topology);

		if (locators)
			ISIS_EACH (isis_srv6_locator_tlv, locator, *locators)
				read_locator(router, locator);
	}
}

static void read_lsp(struct sr_router *router, struct isis_lsp *lsp)
{
	uint16_t ipv6 = isis_area_ipv6_topology(lsp->area);
	bool apart = ipv6 != ISIS_MT_IPV4_UNICAST && !sr_node_is_lan(router->id.node);
	const struct isis_mt_router_info *info = isis_tlvs_lookup_mt_router_info(lsp->tlvs, ipv6);
	struct isis_lsp *fragment;
	struct listnode *node;

	router->self = router->id.node == node_number(lsp->area->isis->sysid, 0);
	/* RFC 5120 7.1. Who sets only the header's bit wants to be drained all the same. */
	if (ISIS_MASK_LSP_OL_BIT(lsp->hdr.lsp_bits))
		router->overloaded = IPV4 | IPV6;
	else if (apart && info && info->overload)
		router->overloaded = IPV6;

	read_fragment(router, lsp);
	for (ALL_LIST_ELEMENTS_RO(lsp->lspu.frags, node, fragment))
		read_fragment(router, fragment);
	isis_lsp_iterate_ip_reach(lsp, AF_INET, ISIS_MT_IPV4_UNICAST, read_prefix, router);
	isis_lsp_iterate_ip_reach(lsp, AF_INET6, ipv6, read_prefix, router);
	isis_lsp_iterate_is_reach(lsp, ISIS_MT_IPV4_UNICAST, read_link,
				  &(struct reading){ router, apart ? IPV4 : IPV4 | IPV6 });
	if (apart)
		isis_lsp_iterate_is_reach(lsp, ipv6, read_link, &(struct reading){ router, IPV6 });
}

/* Walks the default VRF's areas, from NULL to NULL. */
static struct isis_area *next_area(struct isis_area *area)
{
	struct isis *isis = isis_lookup_by_vrfid(VRF_DEFAULT);

	return isis ? sr_isis_next_area(isis, area) : NULL;
}

static bool describe(struct sr_router *router)
{
	int level = (int)(router->id.area >> 32);
	uint8_t id[ISIS_SYS_ID_LEN + 2] = {};
	struct isis_area *area = NULL;

	for (int i = 0; i <= ISIS_SYS_ID_LEN; i++)
		id[i] = router->id.node >> 8 * (ISIS_SYS_ID_LEN - i);
	while ((area = next_area(area))) {
		struct isis_lsp *lsp;

		if (!is_exported(area) || area_number(area, level) != router->id.area)
			continue;
		lsp = lsp_search(&area->lspdb[level - 1], id);
		if (!lsp || !lsp->tlvs || !lsp->hdr.seqno || !lsp->hdr.rem_lifetime)
			return false;
		read_lsp(router, lsp);
		return true;
	}
	return false;
}

static bool list(void)
{
	struct isis_area *area = NULL;
	struct isis_lsp *lsp;
	bool any = false;

	while ((area = next_area(area))) {
		any |= is_exported(area);
		for (int level = 0; level < ISIS_LEVELS && is_exported(area); level++)
			frr_each (lspdb, &area->lspdb[level], lsp)
				isis_sr_policy_lsp_changed(lsp);
	}
	return any;
}

const struct sr_igp isis_sr_policy_igp = { SR_DAEMON_ISISD, list, describe };
