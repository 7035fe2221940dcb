// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SR Policy Module (RFC 9256). Each folder includes only those below it:
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 *   northbound/  commands, "show" and YANG
 *   output/      reads the state: to zebra, to bgpd, to PCEP, and history
 *   source/      writes paths to the store: configuration, templates, computation, BGP and PCEP
 *   resolve/     what is known of the network: SIDs, reachability, liveness, binding SIDs
 *   channel/     records to the other daemons
 *   policy/      the store, and selection, which makes each policy's state
 *   compute/     the best segment lists in a network, as a pure function
 *
 * Whatever must travel upwards passes through path_module.c, which joins them.
 */

#ifndef _FRR_PATH_MODULE_H
#define _FRR_PATH_MODULE_H

#include "lib/northbound.h"

extern const struct frr_yang_module_info frr_pathd_sr_policy_info;

extern void path_module_init(void);
extern void path_module_fini(void);

#endif /* _FRR_PATH_MODULE_H */
