// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: keeps the backups of a steering group's policies ready in the back end.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_STANDBY_H
#define _FRR_ZEBRA_SRTE_STANDBY_H

#include "zebra/srte/backend.h"

/* Groups have the ids below this offset. A group's standby has that id plus the offset. */
#define ZSR_STANDBY_OFFSET (ZSR_IDS / 2)

struct zsr_standby;

/*
 * Makes, renews or frees a group's standby, as its policies require. The steering must outlast it.
 * A policy's own group speaks for the policy.
 */
extern void zsr_standby_follow(struct zsr_standby **standby, const struct zsr_steering *steering,
			       bool is_own);
extern void zsr_standby_free(struct zsr_standby **standby);

/* These take NULL. */
extern void zsr_standby_lost(struct zsr_standby *standby);
extern bool zsr_standby_is_ready(const struct zsr_standby *standby);
/* What the back end said against it, or NULL. */
extern const char *zsr_standby_error(const struct zsr_standby *standby);

#endif /* _FRR_ZEBRA_SRTE_STANDBY_H */
