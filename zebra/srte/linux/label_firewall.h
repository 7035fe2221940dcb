// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's chains that steer a binding label by class.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_LABEL_FIREWALL_H
#define _FRR_ZEBRA_SRTE_LINUX_LABEL_FIREWALL_H

#include "zebra/srte/linux/nft.h"

/* Those that zsr_linux calls for, as a new darr, or NULL. */
extern char *zsr_label_firewall_chains(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_LABEL_FIREWALL_H */
