// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routers of OSPF (RFC 2328, 3630, 7471 and 8665).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/if.h"
#include "lib/printfrr.h"
#include "lib/table.h"
#include "lib/zclient.h"
/* It needs the above. */
#include "lib/link_state.h"

#include "ospfd/ospfd.h"
#include "ospfd/ospf_asbr.h"
#include "ospfd/ospf_lsa.h"
#include "ospfd/ospf_lsdb.h"
#include "ospfd/ospf_opaque.h"
#include "ospfd/ospf_sr.h"
#include "ospfd/ospf_sr_policy.h"
#include "ospfd/ospf_te.h"

#define IPV4 (1U << SR_FAMILY_IPV4)
/* Each of a link's metrics for other types of service, which are obsolete. */
#define TOS_SIZE 4

static uint64_t node_number(struct in_addr id, bool lan)
{
	return (uint64_t)ntohl(id.s_addr) << 8 | lan;
}

void ospf_sr_policy_lsa_changed(const struct ospf_lsa *lsa)
{
	const struct lsa_header *header = lsa ? lsa->data : NULL;
	struct sr_router_id id;

	if (!header || !lsa->area)
		return;
	id.area = ntohl(lsa->area->area_id.s_addr);
	if (header->type == OSPF_NETWORK_LSA)
		id.node = node_number(header->id, true);
	else if (header->type == OSPF_ROUTER_LSA || header->type == OSPF_OPAQUE_AREA_LSA)
		id.node = node_number(header->adv_router, false);
	else
		return;
	sr_igp_changed(id);
}

static void read_parameters(struct sr_router_link *link, const struct ls_attributes *te)
{
	if (CHECK_FLAG(te->flags, LS_ATTR_TE_METRIC))
		link->te_metric = te->standard.te_metric;
	if (CHECK_FLAG(te->flags, LS_ATTR_DELAY))
		link->delay = te->extended.delay & TE_EXT_MASK;
	else if (CHECK_FLAG(te->flags, LS_ATTR_MIN_MAX_DELAY))
		link->delay = te->extended.min_delay & TE_EXT_MASK;
	if (CHECK_FLAG(te->flags, LS_ATTR_ADM_GRP))
		link->admin_groups = te->standard.admin_group;

	if (CHECK_FLAG(te->flags, LS_ATTR_MAX_BW))
		sr_link_limit_bandwidth(link, te->standard.max_bw);
	if (CHECK_FLAG(te->flags, LS_ATTR_MAX_RSV_BW))
		sr_link_limit_bandwidth(link, te->standard.max_rsv_bw);
	if (CHECK_FLAG(te->flags, LS_ATTR_UNRSV_BW))
		sr_link_limit_bandwidth(link, te->standard.unrsv_bw[0]);
	if (CHECK_FLAG(te->flags, LS_ATTR_AVA_BW))
		sr_link_limit_bandwidth(link, te->extended.ava_bw);
}

static void read_link(struct sr_router *router, const struct router_link *from,
		      const struct ls_vertex *vertex)
{
	bool lan = from->type == LSA_LINK_TYPE_TRANSIT;
	struct sr_router_link *link = sr_router_add_link(router, node_number(from->link_id, lan),
							 IPV4, ntohs(from->metric));
	const struct ls_edge_key key = { AF_INET, .k.addr = from->link_data };
	const struct ls_edge *edge = ls_find_edge_by_key(OspfMplsTE.ted, key);

	sr_router_add_address(router, AF_INET, &from->link_data);
	if (!edge || edge->source != vertex)
		return;
	read_parameters(link, edge->attributes);
	for (int i = ADJ_PRI_IPV4; i <= ADJ_BCK_IPV4; i++) {
		const struct ls_adjacency *sid = &edge->attributes->adj_sid[i];

		if (CHECK_FLAG(edge->attributes->flags, LS_ATTR_ADJ_SID << i) &&
		    CHECK_FLAG(sid->flags, EXT_SUBTLV_LINK_ADJ_SID_VFLG))
			sr_router_add_adjacency_sid(router,
						    lan ? node_number(sid->neighbor.addr, false)
							: link->neighbor,
						    SR_FAMILY_IPV4,
						    sr_sid_of_label(sid->sid &
								    MPLS_LABEL_VALUE_MASK));
	}
}

static void read_host(struct sr_router *router, struct in_addr address,
		      const struct ls_vertex *vertex)
{
	uint32_t *index = &router->node_sid_index[SR_FAMILY_IPV4];
	const struct ls_subnet *subnet;
	const struct ls_sid *sid;

	sr_router_add_address(router, AF_INET, &address);
	subnet = ls_find_subnet(OspfMplsTE.ted, darr_last(router->prefixes));
	if (!subnet || subnet->vertex != vertex || !CHECK_FLAG(subnet->ls_pref->flags, LS_PREF_SR))
		return;
	sid = &subnet->ls_pref->sr;
	if (!sid->algo && !CHECK_FLAG(sid->sid_flag, EXT_SUBTLV_PREFIX_SID_VFLG))
		*index = MIN(*index, sid->sid);
}

static struct sr_reader body_of(const struct ospf_lsa *lsa)
{
	struct sr_reader r = sr_reader_of(lsa->data, ntohs(lsa->data->length));

	sr_skip(&r, OSPF_LSA_HEADER_SIZE);
	/* A Router LSA's flags and number of links, or a Network LSA's mask. */
	sr_skip(&r, sizeof(uint32_t));
	return r;
}

static void read_router(struct sr_router *router, const struct ospf_lsa *lsa)
{
	const struct ls_vertex *vertex = ls_find_vertex_by_key(OspfMplsTE.ted,
							       router->id.node >> 8);
	struct sr_reader r = body_of(lsa);
	bool transit = false;

	while (r.left >= sizeof(struct router_link)) {
		struct router_link link;

		sr_get(&r, &link, sizeof(link));
		sr_skip(&r, (size_t)link.tos * TOS_SIZE);
		if (link.type == LSA_LINK_TYPE_POINTOPOINT || link.type == LSA_LINK_TYPE_TRANSIT) {
			read_link(router, &link, vertex);
			transit |= ntohs(link.metric) != OSPF_OUTPUT_COST_INFINITE;
		} else if (link.type == LSA_LINK_TYPE_STUB &&
			   link.link_data.s_addr == INADDR_BROADCAST) {
			read_host(router, link.link_id, vertex);
		}
	}
	/* RFC 6987: a stub router gives all its links the highest metric. */
	router->overloaded = transit ? 0 : IPV4;
	snprintfrr(router->name, sizeof(router->name), "%pI4", &lsa->data->adv_router);
	router->addresses[SR_FAMILY_IPV4] = (struct ipaddr){
		IPADDR_V4, .ipaddr_v4 = vertex ? vertex->node->router_id : lsa->data->adv_router
	};
	if (!vertex || !CHECK_FLAG(vertex->node->flags, LS_NODE_SR))
		return;
	router->srgb_base = vertex->node->srgb.lower_bound;
	router->srgb_size = vertex->node->srgb.range_size;
	if (CHECK_FLAG(vertex->node->flags, LS_NODE_MSD))
		router->sid_depth = vertex->node->msd;
}

static void read_network(struct sr_router *lan, const struct ospf_lsa *lsa)
{
	for (struct sr_reader r = body_of(lsa); r.left >= sizeof(struct in_addr);) {
		struct in_addr attached;

		sr_get(&r, &attached, sizeof(attached));
		sr_router_add_link(lan, node_number(attached, false), IPV4, 0);
	}
}

static struct ospf *exported(void)
{
	if (!OspfMplsTE.enabled || !OspfMplsTE.export || !OspfMplsTE.ted)
		return NULL;
	return ospf_lookup_by_vrf_id(VRF_DEFAULT);
}

static bool describe(struct sr_router *router)
{
	const struct in_addr area_id = { htonl(router->id.area) },
			     id = { htonl(router->id.node >> 8) };
	bool lan = sr_node_is_lan(router->id.node);
	struct ospf *ospf = exported();
	struct ospf_area *area = ospf ? ospf_area_lookup_by_area_id(ospf, area_id) : NULL;
	struct ospf_lsa *lsa;

	lsa = area ? ospf_lsa_lookup_by_id(area, lan ? OSPF_NETWORK_LSA : OSPF_ROUTER_LSA, id)
		   : NULL;
	if (!lsa || IS_LSA_MAXAGE(lsa))
		return false;
	router->self = !lan && IPV4_ADDR_SAME(&id, &ospf->router_id);
	if (lan)
		read_network(router, lsa);
	else
		read_router(router, lsa);
	return true;
}

static bool list(void)
{
	struct ospf *ospf = exported();
	struct ospf_area *area;
	struct route_node *rn;
	struct listnode *node;
	struct ospf_lsa *lsa;

	if (!ospf)
		return false;
	for (ALL_LIST_ELEMENTS_RO(ospf->areas, node, area)) {
		LSDB_LOOP(ROUTER_LSDB(area), rn, lsa)
		ospf_sr_policy_lsa_changed(lsa);
		LSDB_LOOP(NETWORK_LSDB(area), rn, lsa)
		ospf_sr_policy_lsa_changed(lsa);
	}
	return true;
}

const struct sr_igp ospf_sr_policy_igp = { SR_DAEMON_OSPFD, list, describe };
