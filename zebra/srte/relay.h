// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's end of the channels, and the relay between the other daemons.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_RELAY_H
#define _FRR_ZEBRA_SRTE_RELAY_H

#include "lib/sr_policy_channel.h"
#include "zebra/zapi_msg.h"

/* Who answers SR_FRAME_QUERY. With NULL, answers are empty. */
typedef void (*zsr_query_handler)(struct sr_reader *query, struct sr_writer *answer);
extern void zebra_sr_relay_answer(zsr_query_handler handler);

extern void zebra_sr_relay_init(void);

/* Handles ZEBRA_SR_POLICY_MESSAGE. */
extern void zebra_sr_relay_read(struct zserv *client, struct zmsghdr *hdr, struct stream *msg,
				struct zebra_vrf *zvrf);

/* zebra's ends of the channels. Each module sets the callbacks of its own. */
extern struct sr_channel zsr_pathd, zsr_bgpd;

/* Opens zebra's own channel to channel->remote. */
extern void zebra_sr_relay_open(struct sr_channel *channel);

#endif /* _FRR_ZEBRA_SRTE_RELAY_H */
