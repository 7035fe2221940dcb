// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: reads an ICMPv6 error that quotes a packet which we encapsulated.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_ICMP_ERROR_H
#define _FRR_ZEBRA_SRTE_ICMP_ERROR_H

#include "lib/sr_policy_buffer.h"

#define ZSR_IPV6_MTU_MIN 1280
#define ZSR_IPV4_MTU_MIN 68

struct zsr_icmp_error {
	/* It is a Time Exceeded, and not a Packet Too Big. */
	bool expired;
	/* For the inner packet; 0 if it expired. */
	uint32_t mtu;
	struct sr_reader inner;
	struct ipaddr sender, destination;
	struct in6_addr last_sid;
	/* The inner packet has segments of its own, as one that came for a binding SID does. */
	bool has_segments;
};

/* Whether the inner packet's sender should be told. A source of :: stands for any. */
extern bool zsr_icmp_error_read(struct zsr_icmp_error *event, struct sr_reader r,
				const struct in6_addr *source);

#endif /* _FRR_ZEBRA_SRTE_ICMP_ERROR_H */
