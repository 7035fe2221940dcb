// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: prepares a target's objects beside those in use, and changes over in one message.
 */

#ifndef _FRR_ZEBRA_SR_INSTALL_H
#define _FRR_ZEBRA_SR_INSTALL_H

#include "zebra/zebra_sr_target.h"

enum zsr_outcome {
	/* All is as it was, and zsr_error says why. */
	ZSR_REFUSED,
	/* Without a nexthop on a link that the kernel finds unusable for now. */
	ZSR_PARTLY_INSTALLED,
	ZSR_INSTALLED,
};

/* Each leg has a policy, or NULL. */
extern enum zsr_outcome zsr_install(struct zsr_target *target,
				    const struct zsr_policy *const *policies);
/* Only prepares. */
extern bool zsr_install_try(struct zsr_target *target, const struct zsr_policy *const *policies);
extern bool zsr_install_intact(const struct zsr_target *target);
extern void zsr_uninstall(struct zsr_target *target);

#endif /* _FRR_ZEBRA_SR_INSTALL_H */
