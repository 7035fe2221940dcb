// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routers of IS-IS, for the paths that pathd computes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * With "mpls-te export", each system and pseudonode of the default VRF is read from the fragments
 * of its LSP whenever one of those changes. lib/sr_policy_igp.h sends it.
 */

#ifndef _FRR_ISIS_SR_POLICY_H
#define _FRR_ISIS_SR_POLICY_H

#include "lib/sr_policy_igp.h"

struct isis_lsp;

extern const struct sr_igp isis_sr_policy_igp;

/* It has come or changed, or is about to go. */
extern void isis_sr_policy_lsp_changed(const struct isis_lsp *lsp);

#endif /* _FRR_ISIS_SR_POLICY_H */
