// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's chains that leave a packet one less in its TTL, whatever its class.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_TTL_H
#define _FRR_ZEBRA_SRTE_LINUX_TTL_H

#include "zebra/srte/linux/nft.h"

/* Appends the chain "refund", which adds one for the payload of the tunnel's header. */
extern void zsr_nft_put_refund(char **text);
/* Appends "charge_ipv4" and "charge_ipv6", which take one from the payload of an SRv6 packet. */
extern void zsr_nft_put_charge(char **text);

#endif /* _FRR_ZEBRA_SRTE_LINUX_TTL_H */
