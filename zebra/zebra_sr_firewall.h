// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our nftables tables, with the classifier, the guard and the outer DSCP.
 */

#ifndef _FRR_ZEBRA_SR_FIREWALL_H
#define _FRR_ZEBRA_SR_FIREWALL_H

#include "lib/compiler.h"
#include "lib/if.h"

/* The entries of an SRH that a rule can reach: its offsets end at 255 octets. */
#define ZSR_NFT_SEGMENTS 13

/* Each makes a table what zsr_base calls for, in one transaction. */
extern bool zsr_firewall_apply(void);
extern bool zsr_firewall_apply_labels(void);
/* An earlier zebra may have left a table. */
extern void zsr_firewall_inherit(void);
extern void zsr_firewall_finish(void);

/* Appends a short piece to a darr of text. */
extern void zsr_nft_put(char **text, const char *format, ...) PRINTFRR(2, 3);
/* Appends the chains class0 to class7, which mark a packet. */
extern void zsr_nft_put_classes(char **text);
/* The chains for labelled packets, as a darr. */
extern char *zsr_nft_label_chains(void);
/* Whether labelled packets come in by it from outside, and a chain can name it. */
extern bool zsr_nft_takes_labels(const struct interface *ifp);
/* Runs nft commands. Returns their output, which lasts until the next call, or NULL. */
extern const char *zsr_nft_run(const char *commands);

#endif /* _FRR_ZEBRA_SR_FIREWALL_H */
