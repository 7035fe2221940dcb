// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routing rules that lead to steering SIDs and tokens.
 */

#ifndef _FRR_ZEBRA_SR_RULE_H
#define _FRR_ZEBRA_SR_RULE_H

/* Adds the rules that zsr_base calls for, then deletes our others, unless told to keep them. */
extern bool zsr_rules_apply(bool keep_others);

/* Fails if somebody else's rule, route or VRF uses one of our tables. */
extern bool zsr_rules_tables_free(void);

#endif /* _FRR_ZEBRA_SR_RULE_H */
