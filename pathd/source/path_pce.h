// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what PCEs initiate and compute.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * FRR's struct srte_policy is the PCEP module's LSP database. It has one for what is configured
 * under a color and endpoint, and another for what a PCE has initiated there.
 */

#ifndef _FRR_PATH_PCE_H
#define _FRR_PATH_PCE_H

#include "lib/sr_policy.h"

#include "pathd/pathd.h"

/* Passes on what is flagged as changed in that LSP database entry. */
extern int path_pce_changed(struct srte_policy *lsps);
/* That policy has changed or gone, which may move a path that has no color. */
extern void path_pce_review(const struct sr_policy_key *key);
/* Keeps a configured path that pathd computes from the PCEs, and offers it once pathd does not. */
extern int path_pce_follow_config(const struct sr_policy_key *key, const struct lyd_node *node);

#endif /* _FRR_PATH_PCE_H */
