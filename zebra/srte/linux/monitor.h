// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: notices what others do to the kernel, and what an earlier zebra left there.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_MONITOR_H
#define _FRR_ZEBRA_SRTE_LINUX_MONITOR_H

/* Finds an earlier zebra's labels. zebra itself reads its nexthops and routes. */
extern void zsr_monitor_start(void);
/* Looks now, as the settings have changed; and goes on looking for as long as there is a pathd. */
extern void zsr_monitor_check(bool keep_on);
/* On the main thread: an IPv6 route has left the kernel. */
extern void zsr_monitor_route_deleted(void);
extern void zsr_monitor_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_MONITOR_H */
