// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the "show sr-te" commands.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_SHOW_H
#define _FRR_PATH_SHOW_H

#include "lib/sr_policy_buffer.h"
#include "lib/vty.h"

#include "pathd/policy/path_policy.h"

extern void path_show_init(void);
/* In path_show_config.c */
extern void path_show_config_init(void);
/* In path_show_classes.c; the second takes zebra's SR_RECORD_HITS. */
extern void path_show_classes_init(void);
extern void path_show_classes_receive(struct sr_reader *r);

/* The line of a candidate path in "show sr-te policy detail", and why it is not active. */
extern void path_candidate_show(struct vty *vty, const struct path_candidate *candidate);

#endif /* _FRR_PATH_SHOW_H */
