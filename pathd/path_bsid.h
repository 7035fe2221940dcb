// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: binding SIDs (RFC 9256 6).
 *
 * A policy claims every SID that any of its paths specifies, and binds those of its active
 * path. Of several claims to one SID, a configured one wins, and then the lowest colour and
 * endpoint: never the earliest. zebra grants the winner, if the SID is available.
 */

#ifndef _FRR_PATH_BSID_H
#define _FRR_PATH_BSID_H

#include "lib/sr_policy_message.h"

#include "pathd/path_module.h"

PREDECL_RBTREE_UNIQ(path_claims);
PREDECL_RBTREE_UNIQ(path_grants);

struct path_claim {
	struct path_claims_item item;
	struct path_grants_item grant_item;
	/* The policy's next. */
	struct path_claim *next;
	struct srte_policy *policy;

	/* A value of 0 asks for any SID of that plane. */
	struct sr_sid wanted;
	/* Without a plane, unless reason is SR_REASON_NONE. */
	struct sr_sid granted;
	enum sr_reason reason;

	bool configured;
	/* It has won, and zebra knows of it. */
	bool won;
	bool needed;
};

/* Brings the policy's claims up to date. Returns whether selection must wait for zebra. */
extern bool path_bsid_claim(struct srte_policy *policy);
extern void path_bsid_release_all(struct srte_policy *policy);

/* SR_REASON_BSID_REQUIRED if the path is Specified-BSID-only, and has none. */
extern enum sr_reason path_bsid_fault(const struct path_choice *choice);

/* The SIDs bound to the policy as it has been selected; returns their number. */
extern size_t path_bsid_bound(const struct srte_policy *policy,
			      struct sr_sid sids[SR_POLICY_BSIDS_MAX]);
extern bool path_bsid_binds(const struct path_node *node, const struct sr_sid *sid);

/* The policy that this SID has been granted to, or NULL. */
extern const struct srte_policy *path_bsid_owner(const struct sr_sid *sid);

extern void path_bsid_receive(struct sr_reader *r);
extern void path_bsid_replay(void);

#endif /* _FRR_PATH_BSID_H */
