// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: applies changes of the configuration, the instance and its sessions.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/zapi/bgp_sr_instance.h"
#include "bgpd/srte/rib/bgp_sr_announce.h"
#include "bgpd/srte/rib/bgp_sr_link_state.h"
#include "bgpd/srte/rib/bgp_sr_local.h"
#include "bgpd/srte/zapi/bgp_sr_pathd.h"
#include "bgpd/srte/rib/bgp_sr_receive.h"

static struct event *t_apply;
static bool must_revalidate;

static void apply(struct event *event)
{
	struct bgp *bgp = bgp_get_default();

	if (!bgp_sr_config.instance && bgp && !IS_BGP_INSTANCE_HIDDEN(bgp) &&
	    !CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS)) {
		bgp_sr_config.instance = bgp;
		must_revalidate = true;
	}
	if (bgp_sr_config.instance && must_revalidate) {
		must_revalidate = false;
		bgp_sr_local_refresh();
		bgp_sr_revalidate(bgp_sr_config.instance);
		bgp_sr_pathd_resend(bgp_sr_config.instance);
	}
	bgp_sr_pathd_send_settings();
	bgp_sr_link_state_refresh();
}

void bgp_sr_reconfigure(bool revalidate)
{
	must_revalidate |= revalidate;
	if (!bm->terminating)
		event_add_event(bm->master, apply, NULL, 0, &t_apply);
}

void bgp_sr_set_code_points(const struct sr_code_points *codes)
{
	if (!memcmp(&bgp_sr_config.codes, codes, sizeof(*codes)))
		return;
	bgp_sr_config.codes = *codes;
	bgp_sr_config.generation = bgp_sr_config.generation % UINT32_MAX + 1;
	bgp_sr_reconfigure(true);
}

static void reset_config(void)
{
	bgp_sr_set_code_points(&sr_default_code_points);
	bgp_sr_config.report_interval = BGP_SR_DEFAULT_REPORT_INTERVAL;
	bgp_sr_config.ignore_unknown = false;
	bgp_sr_config.link_state = false;
	bgp_sr_config.link_state_id = 0;
}

static int on_instance_change(struct bgp *bgp)
{
	bgp_sr_reconfigure(false);
	return 0;
}

static int on_instance_delete(struct bgp *bgp)
{
	if (bgp->inst_type != BGP_INSTANCE_TYPE_DEFAULT)
		return 0;
	bgp_sr_pathd_forget(bgp);
	bgp_sr_groups_changed();
	bgp_sr_errors_clear(bgp, AFI_IP);
	bgp_sr_errors_clear(bgp, AFI_IP6);
	bgp_sr_config.instance = NULL;
	bgp_sr_link_state_refresh();
	reset_config();
	bgp_sr_reconfigure(false);
	return 0;
}

/* RFC 9830 4.2.2: usability depends on the BGP identifier. */
static int on_router_id(struct bgp *bgp, bool withdraw)
{
	if (bgp == bgp_sr_config.instance && !withdraw)
		bgp_sr_reconfigure(true);
	return 0;
}

static int on_peer_status(struct peer *peer)
{
	/* No hook tells of a new confederation identifier. */
	if (bgp_sr_config.link_state)
		bgp_sr_reconfigure(false);
	FOREACH_SR_AFI (afi) {
		if (peer->sr_policy[afi] && !peer_established(peer->connection))
			peer->sr_policy[afi]->disabled = false;
		if (peer->sr_policy[afi] || peer->afc[afi][SAFI_SR_POLICY])
			bgp_sr_reconfigure(false);
	}
	return 0;
}

void bgp_sr_instance_init(void)
{
	reset_config();
	hook_register(bgp_sr_report_changed, bgp_sr_announce_report);
	hook_register(bgp_instance_state, on_instance_change);
	hook_register(bgp_config_end, on_instance_change);
	hook_register(bgp_inst_delete, on_instance_delete);
	hook_register(bgp_routerid_update, on_router_id);
	hook_register(peer_status_changed, on_peer_status);
}

void bgp_sr_instance_finish(void)
{
	event_cancel(&t_apply);
}
