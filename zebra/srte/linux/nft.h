// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: nftables commands, and tables that are replaced whole.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_NFT_H
#define _FRR_ZEBRA_SRTE_LINUX_NFT_H

#include "zebra/srte/linux/state.h"

/* The entries of an SRH that a rule can reach: its offsets end at 255 octets. */
#define ZSR_NFT_SEGMENTS 13

/* The priorities of chains that come before and after all others. */
#define ZSR_NFT_FIRST "-2147483647"
#define ZSR_NFT_LAST  "2147483646"

/* Texts are darrs. */
struct zsr_nft_table {
	const char *name;
	/* The chains that are in the kernel, or NULL. */
	char *installed;
	/* Nobody else can change or flush the table. */
	bool owned;
	/* An earlier zebra may have left it. */
	bool inherited;
	/* Called before its counters go with the table. Optional. */
	void (*save_counters)(void);
};

/* Appends a short piece to a text. */
extern void zsr_nft_put(char **text, const char *format, ...) PRINTFRR(2, 3);
/* Appends a match on the interface that a packet came by. They are a darr, and not empty. */
extern void zsr_nft_put_from(char **text, bool negated, const ifindex_t *links);
/* Ends a rule: bits 4 to 6 of the priority become our bits of the mark, under that handle. */
extern void zsr_nft_put_priority_of_mark(char **text, const char *handle);
/* The number that follows a word in nft's output, or 0. */
extern uint64_t zsr_nft_number(const char *output, const char *word);
/* Runs nft commands. Returns their output, which lasts until the next call, or NULL. */
extern const char *zsr_nft_run(const char *commands, struct zsr_error *error);
/* Gives a table these chains, or for NULL deletes it, in one transaction. It takes them over. */
extern bool zsr_nft_apply(struct zsr_nft_table *table, char *chains, struct zsr_error *error);

extern void zsr_nft_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_NFT_H */
