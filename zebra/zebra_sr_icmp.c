// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells the sender of a packet that was too big once encapsulated (RFC 2473 8).
 *
 * The Packet Too Big goes to the outer source, which is this router, and quotes both headers.
 */

#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>

#include "lib/checksum.h"
#include "lib/privs.h"
#include "lib/vrf.h"

#include "zebra/zebra_router.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_icmp.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_route.h"
#include "zebra/zebra_sr_too_big.h"

extern struct zebra_privs_t zserv_privs;

#define RELAYS_PER_SECOND 100
#define READS_PER_EVENT	  64
#define ICMP_HEADER_SIZE  8
/* RFC 4443 2.4 (c) and RFC 1812 4.3.2.3 */
#define QUOTE6_MAX (ZSR_IPV6_MTU_MIN - sizeof(struct ip6_hdr) - ICMP_HEADER_SIZE)
#define QUOTE4_MAX (576 - sizeof(struct ip) - ICMP_HEADER_SIZE)

static int listener = -1;
static struct event *t_read;

static bool within_rate(void)
{
	static time_t second;
	static unsigned int sent;
	time_t now = monotime(NULL);

	if (now != second)
		sent = 0;
	second = now;
	return sent++ < RELAYS_PER_SECOND;
}

static void relay(const struct zsr_too_big *event, const struct vrf *vrf)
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
	} message = { .type = ICMP6_PACKET_TOO_BIG, .mtu = htonl(event->mtu) };

	memcpy(message.quote, event->inner.data, length);
	length += ICMP_HEADER_SIZE;
	to.sa.sa_family = ipaddr_family(&event->sender);
	if (ipv4) {
		message.type = ICMP_DEST_UNREACH;
		message.code = ICMP_FRAG_NEEDED;
		message.checksum = in_cksum(&message, length);
		to.sin.sin_addr = event->sender.ipaddr_v4;
	} else {
		to.sin6.sin6_addr = event->sender.ipaddr_v6;
	}

	frr_with_privs (&zserv_privs) {
		sock = vrf_socket(to.sa.sa_family, SOCK_RAW, ipv4 ? IPPROTO_ICMP : IPPROTO_ICMPV6,
				  vrf->vrf_id, vrf->vrf_id == VRF_DEFAULT ? NULL : vrf->name);
	}
	if (sock < 0 || sendto(sock, &message, length, MSG_DONTWAIT, &to.sa, sizeof(to.sin6)) < 0)
		zsr_debug("cannot tell %pIA the MTU: %s", &event->sender, safe_strerror(errno));
	if (sock >= 0)
		close(sock);
}

static void listener_read(struct event *unused)
{
	event_add_read(zrouter.master, listener_read, NULL, listener, &t_read);

	for (int i = 0; i < READS_PER_EVENT; i++) {
		uint8_t packet[ZSR_IPV6_MTU_MIN];
		ssize_t length = recv(listener, packet, sizeof(packet), MSG_DONTWAIT);
		struct zsr_too_big event;
		const struct vrf *vrf;

		if (length < 0)
			return;
		if (!zsr_too_big_read(&event, sr_reader_of(packet, length), &zsr_base.source) ||
		    !within_rate())
			continue;

		vrf = zsr_route_origin(&event.sender, &event.destination, &event.last_sid);
		if (!vrf && event.has_segments)
			vrf = vrf_lookup_by_id(VRF_DEFAULT);
		if (vrf)
			relay(&event, vrf);
	}
}

static void listener_open(void)
{
	struct icmp6_filter filter;

	frr_with_privs (&zserv_privs) {
		listener = socket(AF_INET6, SOCK_RAW | SOCK_CLOEXEC, IPPROTO_ICMPV6);
		if (listener < 0 && !zsr_error[0])
			zsr_fail("cannot listen for ICMPv6: %s", safe_strerror(errno));
	}
	if (listener < 0)
		return;

	ICMP6_FILTER_SETBLOCKALL(&filter);
	ICMP6_FILTER_SETPASS(ICMP6_PACKET_TOO_BIG, &filter);
	setsockopt(listener, IPPROTO_ICMPV6, ICMP6_FILTER, &filter, sizeof(filter));
	event_add_read(zrouter.master, listener_read, NULL, listener, &t_read);
}

void zsr_icmp_enable(bool enable)
{
	if (enable && listener < 0) {
		listener_open();
	} else if (!enable && listener >= 0) {
		EVENT_OFF(t_read);
		close(listener);
		listener = -1;
	}
}
