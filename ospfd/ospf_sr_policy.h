// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routers of OSPF, for the paths that pathd computes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * With "mpls-te export", the graph is read from the Router and Network LSAs of the default VRF,
 * and its TE parameters and SIDs from ospfd's TE database. lib/sr_policy_igp.h sends it.
 */

#ifndef _FRR_OSPF_SR_POLICY_H
#define _FRR_OSPF_SR_POLICY_H

#include "lib/sr_policy_igp.h"

struct ospf_lsa;

extern const struct sr_igp ospf_sr_policy_igp;

/* It has come or changed, or is about to go. */
extern void ospf_sr_policy_lsa_changed(const struct ospf_lsa *lsa);

#endif /* _FRR_OSPF_SR_POLICY_H */
