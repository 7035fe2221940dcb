// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's rules that give an IP packet its class.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_CLASSIFIER_H
#define _FRR_ZEBRA_SRTE_LINUX_CLASSIFIER_H

#include "zebra/srte/linux/nft.h"

/* Where the mark may be overwritten, a packet's priority holds its class, in bits 4 to 6. */
#define ZSR_CLASS_HANDLE   "5250"
#define ZSR_CLASS_PRIORITY ZSR_CLASS_HANDLE ":%u0"

/* Each appends to a text: the chains class0 to class7, which mark a packet; */
extern void zsr_nft_put_classes(char **text);
/* the chain "classify", which goes to one of them; and a match on a prefix, if there is one. */
extern void zsr_nft_put_classifier(char **text);
extern void zsr_nft_put_prefix(char **text, const char *field, const struct prefix *prefix);

#endif /* _FRR_ZEBRA_SRTE_LINUX_CLASSIFIER_H */
