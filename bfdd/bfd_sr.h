// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: liveness and tests of segment lists. These are bfdd's calls into it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * pathd asks for a session for each list. The session builds probes, sends them on sockets that
 * all sessions share, and reports when replies start or stop. zebra says where a first label
 * leads, and the kernel whether a first SID is ours.
 *
 * A test (bfd_sr_test.h) is one try over a list, by the same sender, with a timed answer. pathd
 * makes ping and traceroute of single tests, and a delay session runs one at each interval.
 */

#ifndef _FRR_BFD_SR_H
#define _FRR_BFD_SR_H

#include "lib/sr_policy_channel.h"

extern void bfd_sr_init(struct zclient *zclient);
extern void bfd_sr_finish(void);

#endif /* _FRR_BFD_SR_H */
