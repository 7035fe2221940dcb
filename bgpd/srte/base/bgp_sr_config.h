// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the settings and counters of the instance and its neighbors.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This folder has what a route is made of. It decides nothing, and calls no other folder.
 */

#ifndef _FRR_BGP_SR_CONFIG_H
#define _FRR_BGP_SR_CONFIG_H

#include "bgpd/srte/base/bgp_sr_table.h"

#define BGP_SR_DEFAULT_MAX_COMPOSITE	100000
#define BGP_SR_DEFAULT_MAX_CONSTITUENTS 256
#define BGP_SR_DEFAULT_REPORT_INTERVAL	1000

struct bgp_sr_config {
	/* Only the default instance has the address family. NULL until it is there. */
	struct bgp *instance;
	struct sr_code_points codes;
	/* Changes with the code points, and is never 0. */
	uint32_t generation;
	/* Milliseconds */
	uint32_t report_interval;
	bool ignore_unknown;
	/* Our candidate paths go into BGP-LS, with that Instance-ID. */
	bool link_state;
	uint32_t link_state_id;
};

extern struct bgp_sr_config bgp_sr_config;

/* What a neighbor inherits from its peer group, where its own is 0. */
enum bgp_sr_setting {
	BGP_SR_MAX_COMPOSITE,
	BGP_SR_MAX_CONSTITUENTS,
	/* The route target of reports that cross a reflector, in network order. */
	BGP_SR_REPORT_TARGET,
	BGP_SR_SETTINGS,
};

PREDECL_DLIST(bgp_sr_peers);

/* A neighbor or a peer group, in one address family. */
struct bgp_sr_peer {
	struct bgp_sr_peers_item item;
	uint32_t settings[BGP_SR_SETTINGS];

	/* A session's restart clears the peer's own copy, while its paths may stay. */
	struct in_addr router_id;
	uint32_t composites;
	/* RFC 7606's "AFI/SAFI disable", until the session ends. */
	bool disabled;
	/* A route was withdrawn that other settings might let in. */
	bool withdrawn;

	struct bgp_sr_fault_count {
		uint64_t total;
		uint32_t unlogged;
		time_t next_log;
	} faults[SR_FAULTS];
};

extern struct bgp_sr_peer *bgp_sr_peer(struct peer *peer, afi_t afi);
extern uint32_t bgp_sr_peer_setting(const struct peer *peer, afi_t afi,
				    enum bgp_sr_setting setting);
extern void bgp_sr_peer_free(struct peer *peer);
extern void bgp_sr_peers_finish(void);

static inline bool bgp_sr_peer_flag(const struct peer *peer, afi_t afi, uint64_t flag)
{
	return CHECK_FLAG(peer->af_flags[afi][SAFI_SR_POLICY], flag);
}

#endif /* _FRR_BGP_SR_CONFIG_H */
