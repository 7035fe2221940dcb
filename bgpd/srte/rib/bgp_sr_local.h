// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: what pathd gives us to send: paths for other headends, and state reports.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_LOCAL_H
#define _FRR_BGP_SR_LOCAL_H

#include "lib/sr_policy_message.h"

#include "bgpd/srte/base/bgp_sr_attr.h"

PREDECL_RBTREE_UNIQ(bgp_sr_locals);

struct bgp_sr_local {
	struct bgp_sr_locals_item item;
	struct sr_nlri nlri;
	struct in_addr headend;
	/* pathd has gone, and has not said this again yet. */
	bool stale;
	/* The order of arrival. */
	uint64_t sequence;
	/* As pathd wrote it, with the default code points. */
	struct bgp_tunnel_encap *source;
	/* With the configured ones; NULL if it does not fit them. */
	struct bgp_tunnel_encap *value;
};

extern int bgp_sr_local_cmp(const struct bgp_sr_local *a, const struct bgp_sr_local *b);
DECLARE_RBTREE_UNIQ(bgp_sr_locals, struct bgp_sr_local, item, bgp_sr_local_cmp);

/* Only originated paths are in the BGP table as well. */
extern struct bgp_sr_locals_head bgp_sr_originated, bgp_sr_reports;

extern void bgp_sr_local_set(const struct sr_path_message *message, bool report);
extern void bgp_sr_local_delete(const struct sr_nlri *nlri, bool report);
extern struct bgp_tunnel_encap *bgp_sr_report_find(const struct sr_nlri *nlri);

DECLARE_HOOK(bgp_sr_report_changed, (struct bgp *bgp, const struct sr_nlri *nlri), (bgp, nlri));

/* For a new instance, or new code points. */
extern void bgp_sr_local_refresh(void);
extern void bgp_sr_local_mark_stale(void);
extern void bgp_sr_local_sweep(void);
extern void bgp_sr_local_drop_reports(void);

/*
 * Turns a path's NLRI into that of its report across a reflector, and back. There the reports
 * of all headends and the controller's own route must not compete.
 */
extern struct sr_nlri bgp_sr_reflected_nlri(struct sr_nlri nlri, struct in_addr headend);

extern void bgp_sr_local_finish(void);

#endif /* _FRR_BGP_SR_LOCAL_H */
