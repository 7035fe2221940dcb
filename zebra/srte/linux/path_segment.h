// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: counts the packets of the path segments that end at this router.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_PATH_SEGMENT_H
#define _FRR_ZEBRA_SRTE_LINUX_PATH_SEGMENT_H

#include "zebra/srte/linux/state.h"

/* Follows the settings and the links. Path segments that stay keep their counts. */
extern void zsr_path_segments_update(void);
extern void zsr_path_segments_read(struct zsr_reading *reading);

#endif /* _FRR_ZEBRA_SRTE_LINUX_PATH_SEGMENT_H */
