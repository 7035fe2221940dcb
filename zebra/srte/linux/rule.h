// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routing rules that lead to steering SIDs and tokens.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_RULE_H
#define _FRR_ZEBRA_SRTE_LINUX_RULE_H

#include "zebra/srte/linux/state.h"

/*
 * Adds the rules that zsr_linux calls for, then deletes our others, unless told to keep them.
 * Somebody else's rule that is in their way is only reported, as a clash.
 */
extern void zsr_rules_apply(bool keep_others, struct zsr_error *error, struct zsr_error *clash);
/* Fails if somebody else's rule, route or VRF uses one of our tables. */
extern bool zsr_rules_tables_free(struct zsr_error *error);

#endif /* _FRR_ZEBRA_SRTE_LINUX_RULE_H */
