// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: candidate paths in FRR's table for BGP-LS.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * FRR's BGP-LS holds the NLRI and the attribute of a candidate path as bytes. This folder puts
 * ours there, decides which neighbors get any, and shows them. No other folder calls it.
 */

#ifndef _FRR_BGP_SR_LS_H
#define _FRR_BGP_SR_LS_H

#include "bgpd/bgpd.h"

struct attr;
struct bgp_dest;
struct update_subgroup;

/* Whether those neighbors may be sent that BGP-LS route, of any type. */
extern bool bgp_sr_ls_announce_check(struct update_subgroup *subgroup, struct bgp_dest *dest,
				     struct attr *attr);

extern void bgp_sr_ls_init(void);

#endif /* _FRR_BGP_SR_LS_H */
