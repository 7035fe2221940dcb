// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: state reports as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_SHOW_REPORT_H
#define _FRR_BGP_SR_SHOW_REPORT_H

#include "lib/sr_policy_show.h"

#include "bgpd/srte/base/bgp_sr_table.h"

/* Walks: the command must return their result. */
extern int bgp_sr_show_reports(struct vty *vty, struct bgp *bgp, afi_t afi, bool json);
extern int bgp_sr_show_originated(struct vty *vty, struct bgp *bgp, afi_t afi, bool json);
/* As sr_path_json() and sr_path_show(), with the states if it is a report. */
extern void bgp_sr_contents_json(json_object *json, const struct sr_path *path);
extern void bgp_sr_contents_show(struct vty *vty, int indent, const struct sr_path *path);

#endif /* _FRR_BGP_SR_SHOW_REPORT_H */
