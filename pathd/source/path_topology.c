// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the IGPs' routers.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"

#include "pathd/path_ted.h"
#include "pathd/pathd.h"
#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_policy.h"
#include "pathd/source/path_topology.h"

DEFINE_HOOK(path_topology_changed, (), ());

PREDECL_RBTREE_UNIQ(routers);

struct router {
	struct routers_item item;
	struct sr_router contents;
	/* Its record. An LSP or LSA that is only refreshed gives the same. */
	struct sr_writer record;
	bool stale;
};

static int router_cmp(const struct router *a, const struct router *b)
{
	return sr_router_id_cmp(&a->contents.id, &b->contents.id);
}

DECLARE_RBTREE_UNIQ(routers, struct router, item, router_cmp);

static struct igp {
	struct sr_channel channel;
	struct routers_head routers;
	struct event *t_hold;
	bool in_sync;
} isis, ospf;

/* The one that "mpls-te import" names, or NULL. */
static struct igp *imported;
/* Darrs, of a network for each area that this router is in. They are built when asked for. */
static struct path_network **networks[SR_PLANE_SRV6 + 1][SR_FAMILIES];
static bool built[SR_PLANE_SRV6 + 1][SR_FAMILIES];

static void drop_networks(void)
{
	for (int plane = 0; plane <= SR_PLANE_SRV6; plane++) {
		for (int family = 0; family < SR_FAMILIES; family++) {
			SR_EACH (network, networks[plane][family],
				 darr_len(networks[plane][family]))
				path_network_unref(network);
			darr_free(networks[plane][family]);
			built[plane][family] = false;
		}
	}
}

static void changed(const struct igp *igp)
{
	if (igp != imported)
		return;
	drop_networks();
	hook_call(path_topology_changed);
}

static struct path_network **networks_of(enum sr_plane plane, enum sr_family family)
{
	const struct sr_router **area = NULL;
	struct router *router, *next;

	if (built[plane][family] || !imported)
		return networks[plane][family];
	for (router = routers_first(&imported->routers); router; router = next) {
		struct path_network *network;

		darr_push(area, &router->contents);
		next = routers_next(&imported->routers, router);
		if (next && next->contents.id.area == router->contents.id.area)
			continue;
		network = path_network_new(area, darr_len(area), plane, family);
		if (network)
			darr_push(networks[plane][family], network);
		darr_reset(area);
	}
	darr_free(area);
	built[plane][family] = true;
	return networks[plane][family];
}

static enum sr_reason locate(enum sr_plane plane, enum sr_family family,
			     const struct ipaddr *endpoint, struct path_network **found,
			     uint32_t *node)
{
	struct path_network **all = networks_of(plane, family);

	SR_EACH (network, all, darr_len(all)) {
		*found = *network;
		*node = path_network_find(*network, endpoint);
		if (*node != PATH_NONE)
			return SR_REASON_NONE;
	}
	*found = NULL;
	return all ? SR_REASON_ENDPOINT_UNKNOWN : SR_REASON_NO_TOPOLOGY;
}

/* Labels of IPv4 prefixes carry packets to an IPv6 endpoint that has none of its own. */
enum sr_reason path_topology_locate(enum sr_plane plane, const struct ipaddr *endpoint,
				    struct path_network **network, uint32_t *node)
{
	if (plane == SR_PLANE_SRV6 && imported == &ospf)
		return SR_REASON_SIDS_LACKING;
	if (plane == SR_PLANE_SRV6)
		return locate(plane, SR_FAMILY_IPV6, endpoint, network, node);
	if (IS_IPADDR_V6(endpoint) && !locate(plane, SR_FAMILY_IPV6, endpoint, network, node) &&
	    (*network)->nodes[*node].has_sid)
		return SR_REASON_NONE;
	return locate(plane, SR_FAMILY_IPV4, endpoint, network, node);
}

static void router_free(struct router *router)
{
	sr_router_clear(&router->contents);
	sr_writer_free(&router->record);
	XFREE(MTYPE_PATH_COMPUTE, router);
}

static void remove_router(struct igp *igp, struct router *router)
{
	routers_del(&igp->routers, router);
	router_free(router);
	changed(igp);
}

static void receive_router(struct igp *igp, bool exists, struct sr_reader *r)
{
	struct router *router = XCALLOC(MTYPE_PATH_COMPUTE, sizeof(*router)), *former;

	sr_put(&router->record, r->data, r->left);
	sr_get_router(r, &router->contents);
	former = r->failed ? NULL : routers_find(&igp->routers, router);
	if (exists && former && former->record.length == router->record.length &&
	    !memcmp(former->record.data, router->record.data, router->record.length)) {
		former->stale = false;
		router_free(router);
		return;
	}
	if (former)
		remove_router(igp, former);
	if (exists && !r->failed) {
		routers_add(&igp->routers, router);
		changed(igp);
	} else {
		router_free(router);
	}
}

static void mark_stale(struct igp *igp)
{
	struct router *router;

	frr_each (routers, &igp->routers, router)
		router->stale = true;
}

static void sweep(struct igp *igp)
{
	struct router *router;

	event_cancel(&igp->t_hold);
	frr_each_safe (routers, &igp->routers, router)
		if (router->stale)
			remove_router(igp, router);
}

static void receive(struct igp *igp, enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_ROUTER_SET || type == SR_RECORD_ROUTER_DELETE) {
		receive_router(igp, type == SR_RECORD_ROUTER_SET, r);
	} else if (type == SR_RECORD_ROUTERS_STALE) {
		mark_stale(igp);
	} else if (type == SR_RECORD_SYNC_DONE) {
		igp->in_sync = true;
		sweep(igp);
	} else {
		r->failed = true;
	}
}

static void hold_event(struct event *event)
{
	sweep(EVENT_ARG(event));
}

/* The network goes on forwarding while an IGP, or zebra, restarts. */
static void channel_changed(struct igp *igp)
{
	igp->in_sync = false;
	mark_stale(igp);
	event_add_timer(master, hold_event, igp, path_settings.hold_seconds, &igp->t_hold);
}

static void isis_receive(enum sr_record type, struct sr_reader *r)
{
	receive(&isis, type, r);
}

static void ospf_receive(enum sr_record type, struct sr_reader *r)
{
	receive(&ospf, type, r);
}

static void isis_changed(void)
{
	channel_changed(&isis);
}

static void ospf_changed(void)
{
	channel_changed(&ospf);
}

static int import_changed(void)
{
	imported = NULL;
	if (ted_state_g.enabled && ted_state_g.import == IMPORT_ISIS)
		imported = &isis;
	else if (ted_state_g.enabled && ted_state_g.import == IMPORT_OSPFv2)
		imported = &ospf;
	changed(imported);
	return 0;
}

bool path_topology_in_sync(void)
{
	return !imported || !imported->channel.up || imported->in_sync;
}

void path_topology_init(void)
{
	isis.channel = (struct sr_channel){ SR_DAEMON_ISISD, isis_receive, isis_changed };
	ospf.channel = (struct sr_channel){ SR_DAEMON_OSPFD, ospf_receive, ospf_changed };
	sr_client_open(pathd_zclient, &isis.channel);
	sr_client_open(pathd_zclient, &ospf.channel);
	hook_register(pathd_ted_import_changed, import_changed);
}

void path_topology_fini(void)
{
	hook_unregister(pathd_ted_import_changed, import_changed);
	imported = NULL;
	drop_networks();
	mark_stale(&isis);
	sweep(&isis);
	mark_stale(&ospf);
	sweep(&ospf);
}
