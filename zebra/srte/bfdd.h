// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what bfdd must know to send probes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_BFDD_H
#define _FRR_ZEBRA_SRTE_BFDD_H

#include "lib/mpls.h"

extern void zsr_bfdd_label_changed(mpls_label_t label);
extern void zsr_bfdd_source_changed(void);

extern void zsr_bfdd_init(void);
extern void zsr_bfdd_finish(void);

#endif /* _FRR_ZEBRA_SRTE_BFDD_H */
