// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the veth pair that holds our SRv6 nexthops whatever the links do, and the tunnel.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_DEVICE_H
#define _FRR_ZEBRA_SRTE_LINUX_DEVICE_H

#include "zebra/srte/linux/state.h"

/* Creates, adopts or mends it. */
extern bool zsr_device_ensure(struct zsr_error *error);
/* Whether it is there, be it from an earlier zebra. */
extern bool zsr_device_exists(void);
extern void zsr_device_remove(struct zsr_error *error);

extern bool zsr_tunnel_ensure(struct zsr_error *error);
/*
 * Deleting a device blocks until nothing refers to it, and a route that is cached in any of our
 * nexthops can. So while there are such, the tunnel is only set down.
 */
extern void zsr_tunnel_stop(bool delete, struct zsr_error *error);

#endif /* _FRR_ZEBRA_SRTE_LINUX_DEVICE_H */
