// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: bfdd's verdicts on the probes of protected policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_VERDICT_H
#define _FRR_ZEBRA_SRTE_VERDICT_H

#include "lib/hook.h"

#include "zebra/srte/dependency.h"

/* bfdd is to tell of that probe, or no longer. */
DECLARE_HOOK(zsr_verdict_wanted, (uint32_t probe, bool wanted), (probe, wanted));

/* A probe is up until bfdd says otherwise, and then down until it has been up for the delay. */
extern void zsr_verdict_hold(uint32_t probe, uint32_t revert_delay_ms);
extern void zsr_verdict_release(uint32_t probe);
extern bool zsr_verdict_is_down(uint32_t probe, struct zsr_dependent *dependent);

extern void zsr_verdict_set(uint32_t probe, bool up);
/* Asks a new bfdd for all of them. */
extern void zsr_verdicts_replay(void);

#endif /* _FRR_ZEBRA_SRTE_VERDICT_H */
