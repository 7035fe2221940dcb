// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our nftables chains for IP: where packets are guarded, classified and left untracked.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_FIREWALL_H
#define _FRR_ZEBRA_SRTE_LINUX_FIREWALL_H

#include "zebra/srte/linux/nft.h"

/* Those that zsr_linux calls for, as a new darr, or NULL. */
extern char *zsr_firewall_chains(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_FIREWALL_H */
