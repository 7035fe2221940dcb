// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: reads an ICMPv6 Packet Too Big that quotes a packet which we encapsulated.
 */

#ifndef _FRR_ZEBRA_SR_TOO_BIG_H
#define _FRR_ZEBRA_SR_TOO_BIG_H

#include "lib/sr_policy_buffer.h"

#define ZSR_IPV6_MTU_MIN 1280
#define ZSR_IPV4_MTU_MIN 68

struct zsr_too_big {
	/* For the inner packet. */
	uint32_t mtu;
	struct sr_reader inner;
	struct ipaddr sender, destination;
	struct in6_addr last_sid;
	/* The inner packet has segments of its own, as one that came for a binding SID does. */
	bool has_segments;
};

/* Whether the inner packet's sender should be told. A source of :: stands for any. */
extern bool zsr_too_big_read(struct zsr_too_big *event, struct sr_reader r,
			     const struct in6_addr *source);

#endif /* _FRR_ZEBRA_SR_TOO_BIG_H */
