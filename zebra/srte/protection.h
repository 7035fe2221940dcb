// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: changes a policy over to its backup, and back, without pathd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_PROTECTION_H
#define _FRR_ZEBRA_SRTE_PROTECTION_H

#include "lib/hook.h"

#include "zebra/srte/policy.h"

/* Its forwarding is new, or whether that is a repair. */
DECLARE_HOOK(zsr_protection_moved, (struct zsr_policy *policy, const struct sr_forwarding *former),
	     (policy, former));
/* One policy has been reviewed, and others may follow without a pause. */
DECLARE_HOOK(zsr_protection_reviewed, (), ());

/* pathd may not know yet of a failure: this takes what has failed out of its proposal. */
extern void zsr_protection_amend(struct sr_policy_message *proposal);
/* The policy has a new tree, or none. */
extern void zsr_protection_follow(struct zsr_policy *policy);
extern void zsr_protection_end(struct zsr_policy *policy);
/* No backup is taken while the kernel refuses them. */
extern void zsr_protection_refused(const struct sr_policy_key *key, bool refused);

/* The policy as it would be with every backup in use, or NULL if it has none. */
extern const struct sr_policy_message *zsr_protection_standby(const struct zsr_policy *policy);
/* Some policies have yet to be reviewed, and may be about to change over. */
extern bool zsr_protection_is_busy(void);
/* The number of policies that have a backup. */
extern size_t zsr_protection_count(void);

#endif /* _FRR_ZEBRA_SRTE_PROTECTION_H */
