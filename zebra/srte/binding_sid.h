// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: binding SIDs that pathd claims from zebra's SRv6 SID manager and label manager.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_BINDING_SID_H
#define _FRR_ZEBRA_SRTE_BINDING_SID_H

#include "lib/hook.h"
#include "lib/sr_policy_message.h"

/* The binding SID is no longer that policy's. */
DECLARE_HOOK(zsr_binding_sid_revoked, (const struct sr_policy_key *key, const struct sr_sid *sid),
	     (key, sid));

/* Answers pathd, now and after each change. */
extern void zsr_binding_sid_claim(const struct sr_bsid_message *message);
extern void zsr_binding_sid_release(const struct sr_bsid_message *message);
extern bool zsr_binding_sid_granted(const struct sr_policy_key *key, const struct sr_sid *sid);

extern void zsr_binding_sids_mark_stale(void);
extern void zsr_binding_sids_sweep(void);
extern void zsr_binding_sids_finish(void);

#endif /* _FRR_ZEBRA_SRTE_BINDING_SID_H */
