// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the single tests that pathd asks for, on behalf of ping and traceroute.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_PING_H
#define _FRR_BFD_SR_PING_H

#include "lib/sr_policy_oam.h"

extern void bfd_sr_pings_init(void (*report)(const struct sr_test_result *result));
extern void bfd_sr_pings_clear(void);

/* Takes the test's lists over. */
extern void bfd_sr_ping(const struct sr_test *test);

#endif /* _FRR_BFD_SR_PING_H */
