// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: how long a gracefully restarted zebra takes a missing route or label to be late.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The kernel goes on forwarding by them, while the RIB is filled anew. Until then, to act on what
 * is missing would move packets off a way that works.
 */

#ifndef _FRR_ZEBRA_SRTE_RESTART_H
#define _FRR_ZEBRA_SRTE_RESTART_H

#include "lib/hook.h"

#include "zebra/srte/dependency.h"

enum zsr_awaited {
	/* zebra reads them from the kernel, and their owners replace them: a few seconds. */
	ZSR_AWAITED_ROUTES,
	/* Only their owners bring them back: until the sweep. */
	ZSR_AWAITED_LABELS,
	ZSR_AWAITED_KINDS,
};

DECLARE_HOOK(zsr_restart_passed, (enum zsr_awaited kind), (kind));

/* The seconds that they may still take; 0 unless an earlier zebra has left its forwarding. */
extern uint32_t zsr_restart_seconds(enum zsr_awaited kind);
/* Whether there are any. If so, the dependent is woken when they are over. */
extern bool zsr_restart_awaits(enum zsr_awaited kind, struct zsr_dependent *dependent);
/* At the sweep, or at zebra's end. */
extern void zsr_restart_end(void);

#endif /* _FRR_ZEBRA_SRTE_RESTART_H */
