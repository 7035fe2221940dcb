// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's end of the channels, and the relay between the other daemons.
 */

#ifndef _FRR_ZEBRA_SR_RELAY_H
#define _FRR_ZEBRA_SR_RELAY_H

#include "lib/sr_policy_channel.h"
#include "zebra/zapi_msg.h"

extern void zebra_sr_relay_init(void);

/* Handles ZEBRA_SR_POLICY_MESSAGE. */
extern void zebra_sr_relay_read(struct zserv *client, struct zmsghdr *hdr, struct stream *msg,
				struct zebra_vrf *zvrf);

/* Opens zebra's own channel to channel->remote. */
extern void zebra_sr_relay_open(struct sr_channel *channel);

/* Writes the answer to a query; its first octet is an enum sr_query. */
DECLARE_HOOK(zebra_sr_query, (struct sr_reader query, struct sr_writer *answer), (query, answer));

#endif /* _FRR_ZEBRA_SR_RELAY_H */
