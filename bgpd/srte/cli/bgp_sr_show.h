// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: routes and errors as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_SHOW_H
#define _FRR_BGP_SR_SHOW_H

#include "bgpd/srte/base/bgp_sr_table.h"

/* Beside bgp_route.h's flags: more output follows, so the table is printed at once. */
#define BGP_SHOW_OPT_NESTED (1 << 15)

extern bool bgp_sr_show(struct vty *vty, struct bgp *bgp, afi_t afi, enum bgp_show_type type,
			uint16_t flags, int *result);

/* A walk: the command must return its result. Color 0 stands for all. */
extern int bgp_sr_show_routes(struct vty *vty, struct bgp *bgp, afi_t afi, uint32_t color,
			      uint16_t flags);
extern void bgp_sr_show_errors(struct vty *vty, struct bgp *bgp, afi_t afi, bool json);

#endif /* _FRR_BGP_SR_SHOW_H */
