// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy (SAFI 73): the instance's and the neighbours' state, and the NLRI as a prefix.
 */

#ifndef _FRR_BGP_SR_POLICY_H
#define _FRR_BGP_SR_POLICY_H

#include "lib/sr_policy_wire.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_table.h"

#define BGP_SR_DEFAULT_MAX_COMPOSITE	100000
#define BGP_SR_DEFAULT_MAX_CONSTITUENTS 256
#define BGP_SR_DEFAULT_REPORT_INTERVAL	1000

#define FOREACH_SR_AFI(afi) for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++)

/* Only the default instance has the address family. */
struct bgp_sr_config {
	struct sr_code_points codes;
	/* Changes with the code points, and is never 0. */
	uint32_t generation;
	/* Milliseconds */
	uint32_t report_interval;
	bool ignore_unknown;
};

extern struct bgp_sr_config bgp_sr_config;

/* What a neighbour inherits from its peer group, where its own is 0. */
enum bgp_sr_setting {
	BGP_SR_MAX_COMPOSITE,
	BGP_SR_MAX_CONSTITUENTS,
	/* The route target of reports that cross a reflector, in network order. */
	BGP_SR_REPORT_TARGET,
	BGP_SR_SETTINGS,
};

PREDECL_DLIST(bgp_sr_peers);

/* A neighbour or a peer group, in one address family. */
struct bgp_sr_peer {
	struct bgp_sr_peers_item item;
	uint32_t settings[BGP_SR_SETTINGS];

	/* A session's restart clears the peer's own copy, while its paths may stay. */
	struct in_addr router_id;
	uint32_t composites;
	/* RFC 7606's "AFI/SAFI disable", until the session ends. */
	bool disabled;
	/* A route was withdrawn that other settings might let in. */
	bool refused;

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

static inline bool bgp_sr_peer_flag(const struct peer *peer, afi_t afi, uint64_t flag)
{
	return CHECK_FLAG(peer->af_flags[afi][SAFI_SR_POLICY], flag);
}

/* The default instance, or NULL. */
extern struct bgp *bgp_sr_instance(void);
/* Soon brings pathd's view of the configuration and the sessions up to date. */
extern void bgp_sr_review(void);
/* Likewise, and judges every path again. */
extern void bgp_sr_review_paths(void);
extern void bgp_sr_set_code_points(const struct sr_code_points *codes);

static inline afi_t bgp_sr_nlri_afi(const struct sr_nlri *nlri)
{
	return IS_IPADDR_V4(&nlri->key.endpoint) ? AFI_IP : AFI_IP6;
}

extern struct prefix bgp_sr_prefix(const struct sr_nlri *nlri);
extern struct sr_nlri bgp_sr_nlri(const struct prefix *prefix);
extern void bgp_sr_nlri_put(struct stream *s, const struct prefix *prefix, bool addpath,
			    uint32_t addpath_id);

/* Both return a locked node; a lookup may return NULL. */
extern struct bgp_dest *bgp_sr_dest_get(struct bgp *bgp, const struct sr_nlri *nlri);
extern struct bgp_dest *bgp_sr_dest_lookup(struct bgp *bgp, const struct sr_nlri *nlri);
extern struct bgp_path_info *bgp_sr_best(struct bgp_dest *dest);

#define BGP_SR_EACH_DEST(bgp, afi, dest)                                                           \
	for (struct bgp_dest *dest = bgp_table_top((bgp)->rib[afi][SAFI_SR_POLICY]); dest;         \
	     dest = bgp_route_next(dest))

#define BGP_SR_EACH_PATH(dest, path)                                                               \
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)

extern void bgp_sr_init(void);
extern void bgp_sr_finish(void);
/* Needs frr_init(), which FRR's unit tests do not call before bgp_init(). */
extern void bgp_sr_log_init(void);

#endif /* _FRR_BGP_SR_POLICY_H */
