// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: binding SIDs that pathd claims from zebra's SRv6 SID manager and label manager.
 */

#ifndef _FRR_ZEBRA_SR_CLAIM_H
#define _FRR_ZEBRA_SR_CLAIM_H

#include "lib/sr_policy_message.h"

/* Answers pathd, now and after each change. */
extern void zsr_claim_add(const struct sr_bsid_message *message);
extern void zsr_claim_release(const struct sr_bsid_message *message);
extern bool zsr_claim_granted(const struct sr_policy_key *key, const struct sr_sid *sid);

extern void zsr_claims_mark_stale(void);
extern void zsr_claims_sweep(void);
extern void zsr_claims_finish(void);

#endif /* _FRR_ZEBRA_SR_CLAIM_H */
