// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: resolution's inputs, read from the policies, the RIB and the label table.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"

#include "zebra/interface.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_rnh.h"
#include "zebra/srte/counter.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/inputs.h"
#include "zebra/srte/restart.h"

#define reader_of(pointer) container_of(pointer, struct zsr_reader, inputs)

static void depend(struct zsr_inputs *inputs, struct zsr_topic topic)
{
	if (reader_of(inputs)->dependent)
		zsr_depend(reader_of(inputs)->dependent, topic);
}

static void miss(struct zsr_inputs *inputs, enum zsr_awaited kind)
{
	reader_of(inputs)->premature |= zsr_restart_awaits(kind, reader_of(inputs)->dependent);
}

static const struct sr_policy_message *read_policy(struct zsr_inputs *inputs,
						   const struct zsr_color *color)
{
	const struct sr_policy_message *policy = reader_of(inputs)->proposal;
	struct zsr_topic topic = { ZSR_TOPIC_POLICY, color->color, color->endpoint };

	depend(inputs, topic);
	if (color->match != SR_MATCH_ENDPOINT) {
		depend(inputs, (struct zsr_topic){ topic.type, topic.number, { IPADDR_V4 } });
		depend(inputs, (struct zsr_topic){ topic.type, topic.number, { IPADDR_V6 } });
	}
	if (color->match == SR_MATCH_ANY_ENDPOINT)
		depend(inputs, (struct zsr_topic){ topic.type, topic.number });
	/* Only a policy's own group reads a proposal, and that has no other color. */
	return policy ? policy : zsr_policy_match(color);
}

void zsr_wake_policy(const struct zsr_policy *policy)
{
	const struct sr_policy_key *key = &policy->accepted.key;

	zsr_wake((struct zsr_topic){ ZSR_TOPIC_POLICY, key->color, key->endpoint });
	if (zsr_policy_is_first(policy))
		zsr_wake((struct zsr_topic){ ZSR_TOPIC_POLICY, key->color });
}

struct ipaddr zsr_nexthop_gate(const struct nexthop *nexthop)
{
	switch (nexthop->type) {
	case NEXTHOP_TYPE_IPV4:
	case NEXTHOP_TYPE_IPV4_IFINDEX:
		return zsr_unmapped(AF_INET, &nexthop->gate);
	case NEXTHOP_TYPE_IPV6:
	case NEXTHOP_TYPE_IPV6_IFINDEX:
		return zsr_unmapped(AF_INET6, &nexthop->gate);
	case NEXTHOP_TYPE_IFINDEX:
	case NEXTHOP_TYPE_BLACKHOLE:
		break;
	}
	return (struct ipaddr){};
}

struct route_entry *zsr_route_lookup(vrf_id_t vrf_id, const struct ipaddr *address,
				     struct route_node **rn)
{
	struct prefix host = zsr_host_prefix(address);
	struct route_table *table = zebra_vrf_table(family2afi(host.family), SAFI_UNICAST, vrf_id);
	struct route_node *node = table ? route_node_match(table, &host) : NULL;

	if (node)
		route_unlock_node(node);

	/* Unlike rib_match(), this does not miss a route that is being replaced. */
	for (; node; node = node->parent) {
		const rib_dest_t *dest = rib_dest_from_rnode(node);

		if (!dest || !dest->selected_fib)
			continue;
		if (rn)
			*rn = node;
		return dest->selected_fib;
	}
	return NULL;
}

/* Returns the new hop, or NULL if the link is down. */
static struct zsr_hop *add_link(struct zsr_inputs *inputs, struct zsr_hop **hops, ifindex_t ifindex,
				struct ipaddr gate, bool onlink)
{
	const struct interface *ifp = if_lookup_by_index_per_ns(zebra_ns_lookup(NS_DEFAULT),
								ifindex);
	struct zsr_hop *hop = ifp && if_is_operative(ifp) ? darr_appendz(*hops) : NULL;

	if (hop) {
		hop->type = ZSR_HOP_LINK;
		hop->ifindex = ifindex;
		hop->gate = gate;
		hop->onlink = onlink;
	} else {
		/* After a quick flap, no route or label has changed to say that it is back. */
		depend(inputs, (struct zsr_topic){ ZSR_TOPIC_LINK, ifindex });
	}
	return hop;
}

static struct zsr_hop *add_nexthop(struct zsr_inputs *inputs, struct zsr_hop **hops,
				   const struct nexthop *nexthop)
{
	struct zsr_hop *hop = add_link(inputs, hops, nexthop->ifindex, zsr_nexthop_gate(nexthop),
				       CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK));

	for (size_t i = 0; hop && nexthop->nh_label && i < nexthop->nh_label->num_labels; i++)
		if (nexthop->nh_label->label[i] != MPLS_LABEL_IMPLICIT_NULL)
			hop->labels[hop->count++] = nexthop->nh_label->label[i];
	return hop;
}

static const struct rnh *track_rnh(struct zsr_inputs *inputs, vrf_id_t vrf_id,
				   const struct ipaddr *gate)
{
	struct zebra_vrf *zvrf = zebra_vrf_lookup_by_id(vrf_id);
	struct prefix prefix = zsr_host_prefix(gate);
	afi_t afi = family2afi(prefix.family);
	struct rnh *rnh;
	bool exists;

	if (!zvrf || !zvrf->rnh_table[afi] || !zvrf->table[afi][SAFI_UNICAST])
		return NULL;

	rnh = sr_add_rnh(&prefix, vrf_id, &exists);
	if (!exists)
		sr_evaluate_rnh(zvrf, rnh);
	depend(inputs, (struct zsr_topic){ ZSR_TOPIC_GATE, vrf_id, *gate });
	return rnh;
}

/* The route that a gateway resolves over, or NULL. */
static const struct route_entry *track(struct zsr_inputs *inputs, vrf_id_t vrf_id,
				       const struct ipaddr *gate)
{
	const struct rnh *rnh = track_rnh(inputs, vrf_id, gate);

	return rnh ? rnh->state : NULL;
}

static void untrack(const struct zsr_topic *topic)
{
	struct prefix prefix;
	struct rnh *rnh;

	if (topic->type != ZSR_TOPIC_GATE)
		return;

	prefix = zsr_host_prefix(&topic->address);
	rnh = sr_lookup_rnh(&prefix, topic->number);
	if (rnh)
		zebra_delete_rnh(rnh);
}

static struct zsr_topic topic_of(const struct rnh *rnh)
{
	const struct prefix *prefix = &rnh->node->p;

	if (rnh->safi != SAFI_UNICAST || !is_host_route(prefix))
		return (struct zsr_topic){ ZSR_TOPIC_GATE };
	return (struct zsr_topic){ ZSR_TOPIC_GATE, rnh->vrf_id,
				   zsr_address(prefix->family, &prefix->u) };
}

bool zebra_sr_rnh_in_use(const struct rnh *rnh)
{
	return zsr_topic_in_use(topic_of(rnh));
}

void zebra_sr_rnh_changed(const struct rnh *rnh)
{
	zsr_wake(topic_of(rnh));
}

/* A service label means nothing to a router on the way: it needs an LSP, or a tunnel. */
static bool carries_labels(const struct nexthop *nexthop)
{
	const struct interface *ifp = if_lookup_by_index(nexthop->ifindex, nexthop->vrf_id);

	return nexthop->nh_label || (ifp && IS_ZEBRA_IF_GRE(ifp));
}

static struct zsr_hop *read_route(struct zsr_inputs *inputs, const struct zsr_nexthop *to)
{
	const struct route_entry *over = NULL;
	const struct nexthop *nexthop;
	struct zsr_hop *hops = NULL;

	if (to->ifindex)
		add_link(inputs, &hops, to->ifindex, to->gate, to->onlink);
	else if (!ipaddr_is_zero(&to->gate))
		over = track(inputs, to->vrf_id, &to->gate);
	if (!over && !hops)
		miss(inputs, ZSR_AWAITED_ROUTES);
	if (!over)
		return hops;

	for (ALL_NEXTHOPS(over->nhe->nhg, nexthop)) {
		bool attached = nexthop->type == NEXTHOP_TYPE_IFINDEX;
		struct zsr_hop *hop;

		/* A local address is no gateway. */
		if (!rnh_nexthop_valid(over, nexthop) || nexthop->type == NEXTHOP_TYPE_BLACKHOLE ||
		    (attached && over->type == ZEBRA_ROUTE_LOCAL))
			continue;

		if (to->label_count && !attached && !carries_labels(nexthop))
			continue;

		hop = add_nexthop(inputs, &hops, nexthop);
		if (hop && attached) {
			hop->gate = to->gate;
			hop->onlink = over->type != ZEBRA_ROUTE_CONNECT;
		}
	}
	return hops;
}

static struct zsr_reach read_sid(struct zsr_inputs *inputs, const struct in6_addr *sid)
{
	const struct ipaddr address = zsr_address(AF_INET6, sid);
	const struct route_entry *over = track(inputs, VRF_DEFAULT, &address);
	const struct nexthop *nexthop;
	struct zsr_reach reach = {};

	if (!over)
		return reach;

	for (ALL_NEXTHOPS(over->nhe->nhg, nexthop)) {
		const struct interface *ifp = if_lookup_by_index(nexthop->ifindex, nexthop->vrf_id);

		if (!ifp || !rnh_nexthop_valid(over, nexthop))
			continue;
		reach.mtu = reach.paths++ ? MIN(reach.mtu, ifp->mtu6) : ifp->mtu6;
	}
	return reach;
}

struct zebra_lsp *zsr_label_lsp(mpls_label_t label)
{
	struct zebra_lsp *lsp = mpls_lsp_find(zebra_vrf_lookup_by_id(VRF_DEFAULT), label);

	return lsp && CHECK_FLAG(lsp->flags, LSP_FLAG_INSTALLED) ? lsp : NULL;
}

/* The next of the LSP's entries that leave this router, from NULL to NULL. */
static struct zebra_nhlfe *next_nhlfe(struct zebra_lsp *lsp, struct zebra_nhlfe *nhlfe)
{
	while (lsp && (nhlfe = nhlfe ? nhlfe_list_next(&lsp->nhlfe_list, nhlfe)
				     : nhlfe_list_first(&lsp->nhlfe_list)))
		if (CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED) &&
		    !CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED) && nhlfe->nexthop->ifindex &&
		    zsr_nexthop_gate(nhlfe->nexthop).ipa_type != IPADDR_NONE)
			return nhlfe;
	return NULL;
}

const struct nexthop *zsr_label_nexthop(mpls_label_t label)
{
	const struct zebra_nhlfe *nhlfe = next_nhlfe(zsr_label_lsp(label), NULL);

	return nhlfe ? nhlfe->nexthop : NULL;
}

static struct zsr_hop *read_label(struct zsr_inputs *inputs, mpls_label_t label)
{
	struct zebra_lsp *lsp = zsr_label_lsp(label);
	struct zebra_nhlfe *nhlfe = NULL;
	struct zsr_hop *hops = NULL;

	depend(inputs, (struct zsr_topic){ ZSR_TOPIC_LABEL, label });
	if (!lsp)
		miss(inputs, ZSR_AWAITED_LABELS);
	while ((nhlfe = next_nhlfe(lsp, nhlfe)))
		add_nexthop(inputs, &hops, nhlfe->nexthop);
	return hops;
}

static bool link_is_up(struct zsr_dependent *dependent, ifindex_t ifindex)
{
	const struct interface *ifp = if_lookup_by_index_per_ns(zebra_ns_lookup(NS_DEFAULT),
								ifindex);

	zsr_depend(dependent, (struct zsr_topic){ ZSR_TOPIC_LINK, ifindex });
	return ifp && if_is_operative(ifp);
}

static bool label_resolves(struct zsr_dependent *dependent, mpls_label_t label)
{
	struct zebra_lsp *lsp = zsr_label_lsp(label);
	struct zebra_nhlfe *nhlfe = NULL;

	zsr_depend(dependent, (struct zsr_topic){ ZSR_TOPIC_LABEL, label });
	while ((nhlfe = next_nhlfe(lsp, nhlfe)))
		if (link_is_up(dependent, nhlfe->nexthop->ifindex))
			return true;
	return false;
}

bool zsr_first_sid_resolves(struct zsr_dependent *dependent, const struct sr_sid *sid,
			    bool via_default)
{
	const struct ipaddr address = zsr_address(AF_INET6, &sid->value.address);
	struct zsr_reader reader = zsr_reader(dependent, NULL);
	const struct nexthop *nexthop;
	const struct rnh *rnh;

	if (sid->plane == SR_PLANE_MPLS)
		return label_resolves(dependent, sid->value.label);

	rnh = track_rnh(&reader.inputs, VRF_DEFAULT, &address);
	if (!rnh || !rnh->state || (!via_default && !rnh->resolved_route.prefixlen))
		return false;
	for (ALL_NEXTHOPS(rnh->state->nhe->nhg, nexthop))
		if (rnh_nexthop_valid(rnh->state, nexthop) &&
		    nexthop->type != NEXTHOP_TYPE_BLACKHOLE &&
		    link_is_up(dependent, nexthop->ifindex))
			return true;
	return false;
}

struct zsr_reader zsr_reader(struct zsr_dependent *dependent,
			     const struct sr_policy_message *proposal)
{
	return (struct zsr_reader){ { read_policy, read_route, read_label, read_sid,
				      zsr_counter_get },
				    dependent,
				    proposal };
}

void zsr_reader_done(struct zsr_dependent *dependent)
{
	zsr_dependent_trim(dependent, untrack);
}

void zsr_reader_close(struct zsr_dependent *dependent)
{
	while (dependent->dependencies)
		zsr_reader_done(dependent);
}
