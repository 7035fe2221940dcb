// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: echo and S-BFD sessions over segment lists.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_SESSION_H
#define _FRR_BFD_SR_SESSION_H

#include "lib/sr_policy_probe.h"

/* report() gets each session's first verdict, and each change. */
extern void bfd_sr_sessions_init(void (*report)(uint32_t id, bool up));
extern void bfd_sr_sessions_clear(void);

/* Takes the probe's lists over, and replaces a session of the same id. */
extern void bfd_sr_session_add(const struct sr_probe *probe);
extern void bfd_sr_session_delete(uint32_t id);

#endif /* _FRR_BFD_SR_SESSION_H */
