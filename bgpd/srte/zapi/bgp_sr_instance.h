// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: applies changes of the configuration, the instance and its sessions.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This folder keeps the other daemons in step with bgpd: pathd with the usable paths, and zebra
 * with the colors of service routes.
 */

#ifndef _FRR_BGP_SR_INSTANCE_H
#define _FRR_BGP_SR_INSTANCE_H

#include "bgpd/srte/base/bgp_sr_config.h"

/* Soon tells pathd of the configuration and the sessions, and validates every path if asked. */
extern void bgp_sr_reconfigure(bool revalidate);
extern void bgp_sr_set_code_points(const struct sr_code_points *codes);

extern void bgp_sr_instance_init(void);
extern void bgp_sr_instance_finish(void);

#endif /* _FRR_BGP_SR_INSTANCE_H */
