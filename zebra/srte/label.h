// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our entries in zebra's label table: binding labels and local path segments.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LABEL_H
#define _FRR_ZEBRA_SRTE_LABEL_H

#include "zebra/srte/backend.h"

/* Ours at the label manager. No session of pathd's own has this number. */
#define ZSR_LABEL_SESSION UINT32_MAX

struct zsr_label;

/* Like a back end's apply(), for a binding label. */
extern void zsr_label_apply(struct zsr_label **label, struct zsr_change *change);
/* Call this first when the change is done. Returns true if it has gone to the back end again. */
extern bool zsr_label_applied(struct zsr_label *label, struct zsr_change *change);
/* The next value is applied even if it is the same. */
extern void zsr_label_lost(struct zsr_label *label);
extern void zsr_label_free(struct zsr_label **label);

/* Pops the labels among the path segments, in place of the old ones. Both are darrs. */
extern void zsr_labels_pop(const struct sr_sid *old, const struct sr_sid *path_segments);

extern void zsr_labels_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LABEL_H */
