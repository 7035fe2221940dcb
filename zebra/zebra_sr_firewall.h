// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our nftables table, with the classifier, the guard and the outer DSCP.
 */

#ifndef _FRR_ZEBRA_SR_FIREWALL_H
#define _FRR_ZEBRA_SR_FIREWALL_H

#include "lib/compiler.h"

/* The entries of an SRH that a rule can reach: its offsets end at 255 octets. */
#define ZSR_NFT_SEGMENTS 13

/* Makes the table what zsr_base calls for, in one transaction. */
extern bool zsr_firewall_apply(void);
/* An earlier zebra may have left a table. */
extern void zsr_firewall_inherit(void);
extern void zsr_firewall_finish(void);

/* Appends a short piece to a darr of text. */
extern void zsr_nft_put(char **text, const char *format, ...) PRINTFRR(2, 3);
/* Runs nft commands. Returns their output, which lasts until the next call, or NULL. */
extern const char *zsr_nft_run(const char *commands);

#endif /* _FRR_ZEBRA_SR_FIREWALL_H */
