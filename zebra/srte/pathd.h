// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the records that pathd sends, and what stays of them when it goes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_PATHD_H
#define _FRR_ZEBRA_SRTE_PATHD_H

#include "lib/mpls.h"

extern void zsr_pathd_label_changed(mpls_label_t label);

extern void zsr_pathd_init(void);
extern void zsr_pathd_finish(void);

#endif /* _FRR_ZEBRA_SRTE_PATHD_H */
