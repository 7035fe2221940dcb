// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the counters as YANG operational data.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_NORTHBOUND_H
#define _FRR_ZEBRA_SRTE_NORTHBOUND_H

#include "lib/northbound.h"

extern const struct frr_yang_module_info frr_zebra_sr_policy_info;

extern void zsr_northbound_init(void);
extern void zsr_northbound_finish(void);

#endif /* _FRR_ZEBRA_SRTE_NORTHBOUND_H */
