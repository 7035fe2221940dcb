// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sessions whose verdicts zebra watches, to change over without pathd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_WATCH_H
#define _FRR_BFD_SR_WATCH_H

#include "lib/sr_policy_channel.h"

/* pathd has asked for a session, or given it up. */
extern void bfd_sr_watch_own(uint32_t id, bool owned);
/* pathd has come or gone: its sessions end, but for those that zebra watches. */
extern void bfd_sr_watch_disown_all(void);
extern void bfd_sr_watch_report(uint32_t id, bool up);

extern void bfd_sr_watch_init(void);
/* The caller ends the sessions. */
extern void bfd_sr_watch_finish(void);

#endif /* _FRR_BFD_SR_WATCH_H */
