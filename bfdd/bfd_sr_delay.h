// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sessions that measure a segment list's delay and loss.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_DELAY_H
#define _FRR_BFD_SR_DELAY_H

#include "lib/sr_policy_oam.h"

extern void bfd_sr_delays_init(void (*report)(const struct sr_delay_figures *figures));
extern void bfd_sr_delays_clear(void);

/* Takes the request's lists over, and replaces a session of the same id. */
extern void bfd_sr_delay_add(const struct sr_delay_request *request);
extern void bfd_sr_delay_delete(uint32_t id);

#endif /* _FRR_BFD_SR_DELAY_H */
