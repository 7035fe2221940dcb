// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: reads an ICMPv6 error that quotes a packet which we encapsulated.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>

#include "lib/prefix.h"

#include "zebra/srte/icmp_error.h"

/* No error answers another error, or a fragment after the first (RFC 1122 3.2.2). */
static bool parse_ipv4(struct sr_reader r, struct zsr_icmp_error *event)
{
	struct ip header;

	sr_get(&r, &header, sizeof(header));
	if (r.failed || header.ip_v != IPVERSION || header.ip_hl * 4U < sizeof(header) ||
	    (ntohs(header.ip_off) & IP_OFFMASK) || IN_MULTICAST(ntohl(header.ip_src.s_addr)) ||
	    !header.ip_src.s_addr)
		return false;

	sr_skip(&r, header.ip_hl * 4U - sizeof(header));
	if (header.ip_p == IPPROTO_ICMP) {
		uint8_t type = sr_get8(&r);

		if (type != ICMP_ECHO && type != ICMP_ECHOREPLY)
			return false;
	}

	event->sender = (struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = header.ip_src };
	event->destination = (struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = header.ip_dst };
	return !r.failed && (event->expired ||
			     (event->mtu >= ZSR_IPV4_MTU_MIN && ntohs(header.ip_len) > event->mtu));
}

static bool parse_ipv6(struct sr_reader r, struct zsr_icmp_error *event)
{
	struct ip6_hdr header;

	sr_get(&r, &header, sizeof(header));
	if (IN6_IS_ADDR_MULTICAST(&header.ip6_src) || IN6_IS_ADDR_UNSPECIFIED(&header.ip6_src) ||
	    (header.ip6_nxt == IPPROTO_ICMPV6 && !(sr_get8(&r) & ICMP6_INFOMSG_MASK)))
		return false;

	if (!event->expired)
		event->mtu = MAX(event->mtu, ZSR_IPV6_MTU_MIN);
	event->sender = (struct ipaddr){ .ipa_type = IPADDR_V6, .ipaddr_v6 = header.ip6_src };
	event->destination = (struct ipaddr){ .ipa_type = IPADDR_V6, .ipaddr_v6 = header.ip6_dst };
	event->has_segments = header.ip6_nxt == IPPROTO_ROUTING;
	return !r.failed && ntohs(header.ip6_plen) + sizeof(header) > event->mtu;
}

bool zsr_icmp_error_read(struct zsr_icmp_error *event, struct sr_reader r,
			 const struct in6_addr *source)
{
	size_t overhead = sizeof(struct ip6_hdr);
	struct ip6_hdr outer;
	uint8_t type = sr_get8(&r), code = sr_get8(&r), next;

	memset(event, 0, sizeof(*event));
	/* The back end may have changed the code, to keep the error from the kernel. */
	event->expired = type == ICMP6_TIME_EXCEEDED && code != ICMP6_TIME_EXCEED_REASSEMBLY;
	if (!event->expired && type != ICMP6_PACKET_TOO_BIG)
		return false;

	sr_skip(&r, 2);
	event->mtu = sr_get32(&r);
	sr_get(&r, &outer, sizeof(outer));
	event->last_sid = outer.ip6_dst;
	next = outer.ip6_nxt;

	if (next == IPPROTO_ROUTING) {
		struct sr_reader srh;

		next = sr_get8(&r);
		srh = sr_get_reader(&r, sr_get8(&r) * 8U + 6);
		overhead += srh.left + 2;
		sr_skip(&srh, 6);
		sr_get(&srh, &event->last_sid, sizeof(event->last_sid));
	}

	if (r.failed || (!event->expired && event->mtu <= overhead) ||
	    !(IN6_IS_ADDR_UNSPECIFIED(source) || IPV6_ADDR_SAME(&outer.ip6_src, source)))
		return false;

	event->mtu = event->expired ? 0 : event->mtu - overhead;
	event->inner = r;
	if (next == IPPROTO_IPIP)
		return parse_ipv4(r, event);
	return next == IPPROTO_IPV6 && parse_ipv6(r, event);
}
