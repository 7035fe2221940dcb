// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colors of the routes that tracked nexthops resolve over.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_RNH_H
#define _FRR_ZEBRA_SRTE_RNH_H

extern void zsr_rnh_finish(void);

#endif /* _FRR_ZEBRA_SRTE_RNH_H */
