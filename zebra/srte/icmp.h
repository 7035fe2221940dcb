// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells a packet's sender that it was too big, or expired, in a policy (RFC 2473 8).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_ICMP_H
#define _FRR_ZEBRA_SRTE_ICMP_H

extern void zsr_icmp_enable(bool enable);

#endif /* _FRR_ZEBRA_SRTE_ICMP_H */
