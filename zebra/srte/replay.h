// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells the back ends of all policies, binding SIDs and steered routes again.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_REPLAY_H
#define _FRR_ZEBRA_SRTE_REPLAY_H

/* NULL only ends a replay that is under way. */
extern void zsr_replay(void (*done)(void));

#endif /* _FRR_ZEBRA_SRTE_REPLAY_H */
