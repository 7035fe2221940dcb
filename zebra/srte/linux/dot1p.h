// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's chains that keep a VLAN tag's priority for the classifier.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_DOT1P_H
#define _FRR_ZEBRA_SRTE_LINUX_DOT1P_H

#include "zebra/srte/linux/nft.h"
#include "zebra/srte/linux/system.h"

/* The handle of a packet's priority while bits 4 to 6 have its 802.1p priority. */
#define ZSR_DOT1P_HANDLE "5251"

/* Appends them to a text that has class0 to class7, if a rule needs them. The links are a darr. */
extern void zsr_nft_put_dot1p(char **text, const struct zsr_link *links);

#endif /* _FRR_ZEBRA_SRTE_LINUX_DOT1P_H */
