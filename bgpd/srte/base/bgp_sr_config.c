// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the settings and counters of the instance and its neighbors.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/base/bgp_sr_config.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_PEER, "BGP SR Policy neighbor");

DECLARE_DLIST(bgp_sr_peers, struct bgp_sr_peer, item);

/* bgpd exits without freeing a peer whose routes it is still clearing. */
static struct bgp_sr_peers_head peers = INIT_DLIST(peers);

struct bgp_sr_config bgp_sr_config = { .generation = 1 };

struct bgp_sr_peer *bgp_sr_peer(struct peer *peer, afi_t afi)
{
	if (!peer->sr_policy[afi]) {
		peer->sr_policy[afi] = XCALLOC(MTYPE_BGP_SR_PEER, sizeof(struct bgp_sr_peer));
		bgp_sr_peers_add_tail(&peers, peer->sr_policy[afi]);
	}
	return peer->sr_policy[afi];
}

static uint32_t own_setting(const struct peer *peer, afi_t afi, enum bgp_sr_setting setting)
{
	return peer->sr_policy[afi] ? peer->sr_policy[afi]->settings[setting] : 0;
}

uint32_t bgp_sr_peer_setting(const struct peer *peer, afi_t afi, enum bgp_sr_setting setting)
{
	static const uint32_t defaults[BGP_SR_SETTINGS] = {
		[BGP_SR_MAX_COMPOSITE] = BGP_SR_DEFAULT_MAX_COMPOSITE,
		[BGP_SR_MAX_CONSTITUENTS] = BGP_SR_DEFAULT_MAX_CONSTITUENTS,
	};
	uint32_t value = own_setting(peer, afi, setting);

	/* A member's own "state-report" replaces the group's, route target and all. */
	if (setting == BGP_SR_REPORT_TARGET &&
	    CHECK_FLAG(peer->af_flags_override[afi][SAFI_SR_POLICY], PEER_FLAG_SR_STATE_REPORT))
		return value;
	if (!value && peer->group)
		value = own_setting(peer->group->conf, afi, setting);
	return value ? value : defaults[setting];
}

void bgp_sr_peer_free(struct peer *peer)
{
	FOREACH_SR_AFI (afi) {
		if (peer->sr_policy[afi])
			bgp_sr_peers_del(&peers, peer->sr_policy[afi]);
		XFREE(MTYPE_BGP_SR_PEER, peer->sr_policy[afi]);
	}
}

void bgp_sr_peers_finish(void)
{
	struct bgp_sr_peer *state;

	while ((state = bgp_sr_peers_pop(&peers)))
		XFREE(MTYPE_BGP_SR_PEER, state);
}
