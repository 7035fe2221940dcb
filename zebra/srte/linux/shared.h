// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what all policies share in the kernel. Each kind comes with its first user, is
 * checked and mended while it has any, and goes with the last.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_SHARED_H
#define _FRR_ZEBRA_SRTE_LINUX_SHARED_H

#include "zebra/srte/linux/state.h"

/* Sets it up, and adds it to the bits that its user holds. */
extern bool zsr_shared_hold(unsigned int *held, enum zsr_shared kind, struct zsr_error *error);
extern void zsr_shared_release(unsigned int *held);
/* Removes what nobody holds. */
extern void zsr_shared_trim(void);
/* Sets zsr_linux.tunnel_mtu. */
extern void zsr_shared_set_mtu(uint32_t mtu);
/* Brings the kernel into line with the settings and the system. */
extern void zsr_shared_check(void);
/* What an earlier zebra set up is no longer needed. */
extern void zsr_shared_sweep(void);

/* Tells the main thread, if it has changed. */
extern void zsr_status_send(void);

extern void zsr_shared_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_SHARED_H */
