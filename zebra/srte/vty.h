// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's commands.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_VTY_H
#define _FRR_ZEBRA_SRTE_VTY_H

extern void zsr_vty_init(void);

#endif /* _FRR_ZEBRA_SRTE_VTY_H */
