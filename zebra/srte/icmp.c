// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells a packet's sender that it was too big, or expired, in a policy (RFC 2473 8).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The ICMPv6 error goes to the outer source, which is this router, and quotes both headers.
 */

#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>

#include "lib/checksum.h"
#include "lib/vrf.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/icmp.h"
#include "zebra/srte/route.h"
#include "zebra/srte/icmp_error.h"

#define RELAYS_PER_SECOND 100
#define READS_PER_EVENT	  64
#define ICMP_HEADER_SIZE  8
/* RFC 4443 2.4 (c) and RFC 1812 4.3.2.3 */
#define QUOTE6_MAX (ZSR_IPV6_MTU_MIN - sizeof(struct ip6_hdr) - ICMP_HEADER_SIZE)
#define QUOTE4_MAX (576 - sizeof(struct ip) - ICMP_HEADER_SIZE)

static int listener = -1;
static struct event *t_read;

/* Each kind has its own allowance, so that traceroutes cannot stop path MTU discovery. */
static bool within_rate(bool expired)
{
	static time_t second;
	static unsigned int sent[2];
	time_t now = monotime(NULL);

	if (now != second)
		memset(sent, 0, sizeof(sent));
	second = now;
	return sent[expired]++ < RELAYS_PER_SECOND;
}

/* Has a traceroute show the router where the packet expired. Failing that, it shows this one. */
static void speak_for(int sock, const struct sockaddr_in6 *reporter)
{
#ifdef IPV6_FREEBIND
	const struct in6_addr *address = &reporter->sin6_addr;
	const int on = 1;

	if (zsr_config.settings.hide_core || IN6_IS_ADDR_LINKLOCAL(address) ||
	    IN6_IS_ADDR_LOOPBACK(address) || if_address_is_local(address, AF_INET6, VRF_DEFAULT))
		return;
	if (setsockopt(sock, IPPROTO_IPV6, IPV6_FREEBIND, &on, sizeof(on)) ||
	    bind(sock, (const struct sockaddr *)reporter, sizeof(*reporter)))
		zsr_debug("cannot send from %pI6: %s", address, safe_strerror(errno));
#endif
}

static void relay(const struct zsr_icmp_error *event, const struct sockaddr_in6 *reporter,
		  const struct vrf *vrf)
{
	bool ipv4 = IS_IPADDR_V4(&event->sender);
	size_t length = MIN(event->inner.left, ipv4 ? QUOTE4_MAX : QUOTE6_MAX);
	union sockunion to = {};
	int sock = -1;
	struct {
		uint8_t type, code;
		uint16_t checksum;
		uint32_t mtu;
		uint8_t quote[QUOTE6_MAX];
	} message = { .mtu = htonl(event->mtu) };

	memcpy(message.quote, event->inner.data, length);
	length += ICMP_HEADER_SIZE;
	to.sa.sa_family = ipaddr_family(&event->sender);
	if (ipv4) {
		message.type = event->expired ? ICMP_TIMXCEED : ICMP_UNREACH;
		message.code = event->expired ? ICMP_TIMXCEED_INTRANS : ICMP_UNREACH_NEEDFRAG;
		message.checksum = in_cksum(&message, length);
		to.sin.sin_addr = event->sender.ipaddr_v4;
	} else {
		message.type = event->expired ? ICMP6_TIME_EXCEEDED : ICMP6_PACKET_TOO_BIG;
		to.sin6.sin6_addr = event->sender.ipaddr_v6;
	}

	frr_with_privs (&zserv_privs) {
		sock = vrf_socket(to.sa.sa_family, SOCK_RAW, ipv4 ? IPPROTO_ICMP : IPPROTO_ICMPV6,
				  vrf->vrf_id, vrf->vrf_id == VRF_DEFAULT ? NULL : vrf->name);
	}
	if (sock >= 0 && event->expired && !ipv4)
		speak_for(sock, reporter);
	if (sock < 0 || sendto(sock, &message, length, MSG_DONTWAIT, &to.sa, sizeof(to.sin6)) < 0)
		zsr_debug("cannot pass an ICMP error to %pIA: %s", &event->sender,
			  safe_strerror(errno));
	if (sock >= 0)
		close(sock);
}

/* The VRF in which a route with a color would have encapsulated such a packet, or NULL. */
static const struct vrf *origin_of(const struct zsr_icmp_error *event)
{
	const struct vrf *plain = NULL;
	struct vrf *vrf;

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id) {
		const struct route_entry *re = zsr_route_lookup(vrf->vrf_id, &event->destination,
								NULL);
		const struct zsr_group *group = re && re->sr ? re->sr->group : NULL;

		if (!group || (vrf->vrf_id != VRF_DEFAULT &&
			       !zsr_route_lookup(vrf->vrf_id, &event->sender, NULL)))
			continue;

		SR_EACH (nexthop, group->steering.key.nexthops,
			 darr_len(group->steering.key.nexthops)) {
			if (nexthop->has_service_sid &&
			    IPV6_ADDR_SAME(&nexthop->service_sid, &event->last_sid))
				return vrf;
			if (!nexthop->has_service_sid && group->steering.steered && !plain)
				plain = vrf;
		}
	}
	return plain;
}

static void listener_read(struct event *unused)
{
	event_add_read(zrouter.master, listener_read, NULL, listener, &t_read);

	for (int i = 0; i < READS_PER_EVENT; i++) {
		uint8_t packet[ZSR_IPV6_MTU_MIN];
		struct sockaddr_in6 reporter = {};
		socklen_t size = sizeof(reporter);
		ssize_t length = recvfrom(listener, packet, sizeof(packet), MSG_DONTWAIT,
					  (struct sockaddr *)&reporter, &size);
		struct zsr_icmp_error event;
		const struct vrf *vrf;

		if (length < 0)
			return;
		if (!zsr_icmp_error_read(&event, sr_reader_of(packet, length),
					 &zsr_status.source) ||
		    !within_rate(event.expired))
			continue;

		vrf = origin_of(&event);
		if (!vrf && event.has_segments && zsr_policy_count())
			vrf = vrf_lookup_by_id(VRF_DEFAULT);
		if (vrf)
			relay(&event, &reporter, vrf);
	}
}

static void listener_open(void)
{
	struct icmp6_filter filter;

	frr_with_privs (&zserv_privs) {
		listener = socket(AF_INET6, SOCK_RAW | SOCK_CLOEXEC, IPPROTO_ICMPV6);
		if (listener < 0)
			zsr_warn("cannot listen for ICMPv6: %s", safe_strerror(errno));
	}
	if (listener < 0)
		return;

	ICMP6_FILTER_SETBLOCKALL(&filter);
	ICMP6_FILTER_SETPASS(ICMP6_PACKET_TOO_BIG, &filter);
	ICMP6_FILTER_SETPASS(ICMP6_TIME_EXCEEDED, &filter);
	setsockopt(listener, IPPROTO_ICMPV6, ICMP6_FILTER, &filter, sizeof(filter));
	event_add_read(zrouter.master, listener_read, NULL, listener, &t_read);
}

void zsr_icmp_enable(bool enable)
{
	if (enable && listener < 0) {
		listener_open();
	} else if (!enable && listener >= 0) {
		event_cancel(&t_read);
		close(listener);
		listener = -1;
	}
}
