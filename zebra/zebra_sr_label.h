// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: MPLS binding SIDs in zebra's label table.
 */

#ifndef _FRR_ZEBRA_SR_LABEL_H
#define _FRR_ZEBRA_SR_LABEL_H

#include "zebra/zebra_sr_target.h"

/* Adds the parts that it needs to *parts. *block is the label block for the target to hold. */
extern bool zsr_label_install(struct zsr_target *target, const struct zsr_policy *policy,
			      unsigned int *parts, struct zsr_object **block);
extern void zsr_label_remove(struct zsr_target *target);

#endif /* _FRR_ZEBRA_SR_LABEL_H */
