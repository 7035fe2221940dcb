// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: a VRF with "encapsulation srv6", from its configuration to its end.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"
#include "lib/srv6.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_evpn_private.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_vrf.h"
#include "bgpd/srte/base/bgp_sr_table.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_EVPN_VRF, "BGP SR Policy EVPN VRF");

PREDECL_RBTREE_UNIQ(states);

/* There is one for as long as the command is configured. */
struct state {
	struct states_item item;
	const struct bgp *vrf;
	bool live;
	/* What the routes were last made with. A SID of :: is none. */
	vrf_id_t vrf_id;
	struct bgp_attr_srv6_l3service services[AFI_MAX];
};

static int state_cmp(const struct state *a, const struct state *b)
{
	return numcmp((uintptr_t)a->vrf, (uintptr_t)b->vrf);
}

DECLARE_RBTREE_UNIQ(states, struct state, item, state_cmp);

static struct states_head states = INIT_RBTREE_UNIQ(states);
static struct event *t_refresh;

static struct state *state_of(const struct bgp *vrf)
{
	return states_find(&states, &(struct state){ .vrf = vrf });
}

static void forget(struct state *state)
{
	states_del(&states, state);
	XFREE(MTYPE_BGP_SR_EVPN_VRF, state);
}

bool bgp_sr_evpn_is_configured(const struct bgp *vrf)
{
	return state_of(vrf);
}

bool bgp_sr_evpn_is_live(const struct bgp *vrf)
{
	const struct state *state = state_of(vrf);

	return state && state->live;
}

const struct bgp_attr_srv6_l3service *bgp_sr_evpn_service(const struct bgp *vrf, afi_t afi)
{
	const struct bgp_attr_srv6_l3service *service = &state_of(vrf)->services[afi];

	return IN6_IS_ADDR_UNSPECIFIED(&service->sid) ? NULL : service;
}

static uint16_t behavior_of(afi_t afi, bool micro)
{
	if (afi == AFI_IP)
		return micro ? SRV6_ENDPOINT_BEHAVIOR_END_DT4_USID : SRV6_ENDPOINT_BEHAVIOR_END_DT4;
	if (afi == AFI_IP6)
		return micro ? SRV6_ENDPOINT_BEHAVIOR_END_DT6_USID : SRV6_ENDPOINT_BEHAVIOR_END_DT6;
	return micro ? SRV6_ENDPOINT_BEHAVIOR_END_DT46_USID : SRV6_ENDPOINT_BEHAVIOR_END_DT46;
}

/* The SID of "sid vpn export", or else of "sid vpn per-vrf export". Nothing is transposed. */
static struct bgp_attr_srv6_l3service present_service(const struct bgp *vrf, afi_t afi)
{
	const struct vpn_policy *family = &vrf->vpn_policy[afi];
	const struct in6_addr *sid = family->tovpn_sid ? family->tovpn_sid : vrf->tovpn_sid;
	const struct srv6_locator *locator = family->tovpn_sid ? family->tovpn_sid_locator
							       : vrf->tovpn_sid_locator;

	if (!sid || !locator)
		return (struct bgp_attr_srv6_l3service){};
	return (struct bgp_attr_srv6_l3service){
		.sid = *sid,
		.endpoint_behavior = behavior_of(family->tovpn_sid ? afi : AFI_UNSPEC,
						 CHECK_FLAG(locator->flags, SRV6_LOCATOR_USID)),
		.loc_block_len = locator->block_bits_length,
		.loc_node_len = locator->node_bits_length,
		.func_len = locator->function_bits_length,
	};
}

/* Returns whether any has changed. */
static bool update_services(const struct bgp *vrf)
{
	bool changed = false;

	FOREACH_SR_AFI (afi) {
		struct bgp_attr_srv6_l3service *old = &state_of(vrf)->services[afi];
		struct bgp_attr_srv6_l3service new = present_service(vrf, afi);

		changed |= !sid_same(&old->sid, &new.sid) ||
			   old->endpoint_behavior != new.endpoint_behavior ||
			   old->loc_block_len != new.loc_block_len ||
			   old->loc_node_len != new.loc_node_len || old->func_len != new.func_len;
		*old = new;
	}
	return changed;
}

static void withdraw_own_routes(struct bgp *vrf)
{
	bgp_evpn_handle_vrf_rd_change(vrf, true);
}

static void announce_own_routes(struct bgp *vrf)
{
	bgp_evpn_derive_auto_rd_for_vrf(vrf);
	update_advertise_vrf_routes(vrf);
}

static void start(struct bgp *vrf)
{
	state_of(vrf)->live = true;
	state_of(vrf)->vrf_id = vrf->vrf_id;
	update_services(vrf);
	bgp_evpn_map_vrf_to_its_rts(vrf);
	install_uninstall_routes_for_vrf(vrf, true);
	announce_own_routes(vrf);
}

/* An L3VNI takes over. */
static void stop(struct bgp *vrf)
{
	if (!bgp_sr_evpn_is_live(vrf))
		return;
	withdraw_own_routes(vrf);
	install_uninstall_routes_for_vrf(vrf, false);
	state_of(vrf)->live = false;

	if (!vrf->l3vni) {
		bgp_evpn_unmap_vrf_from_its_rts(vrf);
	} else if (vrf->vrf_id != VRF_UNKNOWN) {
		install_uninstall_routes_for_vrf(vrf, true);
		update_advertise_vrf_routes(vrf);
	}
}

static bool can_live(const struct bgp *vrf)
{
	const struct bgp *evpn = bgp_get_evpn();

	return evpn && evpn != vrf && vrf->vrf_id != VRF_UNKNOWN &&
	       !CHECK_FLAG(evpn->flags, BGP_FLAG_DELETE_IN_PROGRESS | BGP_FLAG_INSTANCE_HIDDEN);
}

static void refresh(struct bgp *vrf)
{
	if (!state_of(vrf))
		return;
	if (!can_live(vrf) || state_of(vrf)->vrf_id != vrf->vrf_id)
		stop(vrf);
	if (!can_live(vrf))
		return;
	if (!state_of(vrf)->live)
		start(vrf);
	else if (update_services(vrf))
		announce_own_routes(vrf);
}

static void refresh_all(struct event *event)
{
	struct listnode *node;
	struct bgp *vrf;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, vrf))
		refresh(vrf);
}

void bgp_sr_evpn_changed(void)
{
	if (states_count(&states) && !bm->terminating)
		event_add_event(bm->master, refresh_all, NULL, 0, &t_refresh);
}

void bgp_sr_evpn_configure(struct bgp *vrf, bool srv6)
{
	struct state *state = state_of(vrf);

	if (state && !srv6) {
		stop(vrf);
		forget(state);
	} else if (!state && srv6) {
		state = XCALLOC(MTYPE_BGP_SR_EVPN_VRF, sizeof(*state));
		state->vrf = vrf;
		states_add(&states, state);
		refresh(vrf);
	}
}

void bgp_sr_evpn_leave_instance(void)
{
	struct listnode *node;
	struct bgp *vrf;

	if (bm->terminating)
		return;
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, vrf))
		stop(vrf);
	bgp_sr_evpn_changed();
}

void bgp_sr_evpn_lost_vni(struct bgp *vrf)
{
	if (bgp_sr_evpn_is_live(vrf) && can_live(vrf))
		start(vrf);
}

/* A VRF's tables and route targets go with it. */
static int on_instance_delete(struct bgp *bgp)
{
	if (bgp == bgp_get_evpn())
		bgp_sr_evpn_leave_instance();
	if (!state_of(bgp))
		return 0;
	if (state_of(bgp)->live && !bm->terminating)
		withdraw_own_routes(bgp);
	forget(state_of(bgp));
	return 0;
}

static int on_instance_change(struct bgp *bgp)
{
	bgp_sr_evpn_changed();
	return 0;
}

/* The automatic RD has the router id in it. FRR follows that only with "advertise-all-vni". */
static int on_router_id(struct bgp *bgp, bool withdraw)
{
	if (!bgp_sr_evpn_is_live(bgp) || is_evpn_enabled() || is_vrf_rd_configured(bgp))
		return 0;
	if (withdraw)
		withdraw_own_routes(bgp);
	else
		announce_own_routes(bgp);
	return 0;
}

void bgp_sr_evpn_init(void)
{
	hook_register(bgp_instance_state, on_instance_change);
	hook_register(bgp_inst_delete, on_instance_delete);
	hook_register(bgp_routerid_update, on_router_id);
}

void bgp_sr_evpn_finish(void)
{
	event_cancel(&t_refresh);
}
