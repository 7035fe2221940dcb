// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the one allocator of binding SIDs (RFC 9256 6).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A policy claims every SID that any of its paths specifies, and binds those of its active
 * path. Of several claims to one SID, that of the highest need wins, then a configured one, and
 * then the lowest color and endpoint: never the earliest. zebra grants the winner, if the SID is
 * available.
 */

#ifndef _FRR_PATH_BSID_H
#define _FRR_PATH_BSID_H

#include "pathd/policy/path_policy.h"

/* Brings the policy's claims up to date. Returns whether selection must wait for zebra. */
extern bool path_bsid_claim(struct path_policy *policy);
/* After selection: gives each of its claims the need that follows from the state. */
extern void path_bsid_review(struct path_policy *policy);
/* Gives up a darr of claims. */
extern void path_bsid_release(struct path_claim ***claims);

/* SR_REASON_BSID_REQUIRED if the path is Specified-BSID-only, and has none. */
extern enum sr_reason path_bsid_fault(const struct path_candidate *candidate);
/* The policy that this SID has been granted to, or NULL. */
extern const struct path_policy *path_bsid_owner(const struct sr_sid *sid);

extern void path_bsid_receive(struct sr_reader *r);
extern void path_bsid_replay(void);

#endif /* _FRR_PATH_BSID_H */
