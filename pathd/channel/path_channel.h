// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: pathd's channels to zebra, bgpd and bfdd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Any layer above may write to them. path_module.c gives each record that arrives to its reader.
 */

#ifndef _FRR_PATH_CHANNEL_H
#define _FRR_PATH_CHANNEL_H

#include "lib/sr_policy_channel.h"
#include "lib/sr_policy_compat.h"

/* In FRR's path_main.c and path_zebra.c */
extern struct event_loop *master;
extern struct zclient *pathd_zclient;

extern struct sr_channel path_zebra_channel, path_bgpd_channel, path_bfdd_channel;

/* Sends bgpd a path to originate or a report; or with NULL, its withdrawal. */
extern void path_bgpd_send(enum sr_record type, const struct sr_nlri *nlri, struct in_addr headend,
			   const struct sr_writer *value);

#endif /* _FRR_PATH_CHANNEL_H */
