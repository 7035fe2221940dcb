// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: lays a forwarding value out as kernel objects.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_LAYOUT_H
#define _FRR_ZEBRA_SRTE_LINUX_LAYOUT_H

#include "zebra/srte/linux/state.h"

/* Fills in the answer. */
extern void zsr_layout_apply(struct zsr_change *change);
extern void zsr_layout_remove(uint32_t id, mpls_label_t block);
/* Tells of each group that has lost something in the kernel, or no longer fits the system. */
extern void zsr_layouts_check(bool mtus_changed, void (*damaged)(uint32_t id));

extern void zsr_layouts_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_LAYOUT_H */
