// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the channel to bgpd, and the candidate paths learned over it.
 */

#ifndef _FRR_PATH_BGP_H
#define _FRR_PATH_BGP_H

#include "lib/sr_policy_channel.h"

extern struct sr_channel path_bgp_channel;

extern void path_bgp_init(void);
extern void path_bgp_fini(void);

/* Whether we have all of bgpd's paths, or there is no bgpd. */
extern bool path_bgp_in_sync(void);
extern size_t path_bgp_count(void);
extern bool path_bgp_has(const struct sr_nlri *nlri);

extern void path_bgp_hold(uint32_t seconds);
/* Sends what is queued, as far as there is room, and then SYNC_DONE if that is due. */
extern void path_bgp_resume(void);

/* Sends a path to originate or a report; or with NULL, its withdrawal. */
extern void path_bgp_send(enum sr_record type, const struct sr_nlri *nlri, struct in_addr headend,
			  const struct sr_writer *value);

#endif /* _FRR_PATH_BGP_H */
