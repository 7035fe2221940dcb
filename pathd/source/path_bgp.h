// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: candidate paths from bgpd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_BGP_H
#define _FRR_PATH_BGP_H

#include "lib/sr_policy_channel.h"

extern void path_bgp_receive(enum sr_record type, struct sr_reader *r);
extern void path_bgp_channel_changed(void);
/* Whether we have all the paths that bgpd has; and all that it awaits. True without bgpd. */
extern bool path_bgp_replayed(void);
extern bool path_bgp_in_sync(void);
extern void path_bgp_fini(void);

#endif /* _FRR_PATH_BGP_H */
