// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: an IGP's channel to pathd, which keeps pathd's copy of its routers up to date.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_IGP_H
#define _FRR_SR_POLICY_IGP_H

#include "lib/sr_policy_channel.h"
#include "lib/sr_policy_topology.h"

struct sr_igp {
	enum sr_daemon self;
	/* Calls sr_igp_changed() for each router. Returns whether anything is to be exported. */
	bool (*list)(void);
	/* Fills in the router of that id. Returns false if there is none to export. */
	bool (*describe)(struct sr_router *router);
};

/* The zclient must pass ZEBRA_SR_POLICY_MESSAGE to sr_client_read(). */
extern void sr_igp_init(struct zclient *zclient, const struct sr_igp *igp);
extern void sr_igp_connected(void);
extern void sr_igp_finish(void);

/* The router is described later, so this may come in the middle of its change. */
extern void sr_igp_changed(struct sr_router_id id);
/* The export has been turned on or off. */
extern void sr_igp_replay(void);

#endif /* _FRR_SR_POLICY_IGP_H */
