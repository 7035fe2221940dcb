// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: counts the packets that each rule of the class map matches.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_HITS_H
#define _FRR_ZEBRA_SRTE_LINUX_HITS_H

#include "zebra/srte/linux/nft.h"

/* The name of a counter in our table for IP. It takes the number of struct zsr_hits. */
#define ZSR_HITS_COUNTER "hits%u"

/* Appends the counters to that table's text. */
extern void zsr_hits_put(char **text);
/* Moves the kernel's counts into ours, which outlast the table. */
extern void zsr_hits_collect(void);
extern void zsr_hits_read(struct zsr_reading *reading);
extern void zsr_hits_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_HITS_H */
