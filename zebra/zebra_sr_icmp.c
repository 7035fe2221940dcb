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

extern struct zebra_privs_t zserv_privs;

#define RELAYS_PER_SECOND 100
#define READS_PER_EVENT	  64
#define ICMP_HEADER_SIZE  8
#define IPV6_MTU_MIN	  1280
#define IPV4_MTU_MIN	  68
/* RFC 4443 2.4 (c) and RFC 1812 4.3.2.3 */
#define QUOTE6_MAX (IPV6_MTU_MIN - sizeof(struct ip6_hdr) - ICMP_HEADER_SIZE)
#define QUOTE4_MAX (576 - sizeof(struct ip) - ICMP_HEADER_SIZE)

struct too_big {
	/* For the inner packet. */
	uint32_t mtu;
	struct sr_reader inner;
	struct ipaddr sender, destination;
	struct in6_addr last_sid;
	/* The inner packet has segments of its own, as one that came for a binding SID does. */
	bool has_segments;
};

static int listener = -1;
static struct event *t_read;

/* No error answers another error, or a fragment after the first (RFC 1122 3.2.2). */
static bool parse_ipv4(struct sr_reader r, struct too_big *event)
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

	event->sender = zsr_address(AF_INET, &header.ip_src);
	event->destination = zsr_address(AF_INET, &header.ip_dst);
	return !r.failed && event->mtu >= IPV4_MTU_MIN && ntohs(header.ip_len) > event->mtu;
}

static bool parse_ipv6(struct sr_reader r, struct too_big *event)
{
	struct ip6_hdr header;

	sr_get(&r, &header, sizeof(header));
	if (IN6_IS_ADDR_MULTICAST(&header.ip6_src) || IN6_IS_ADDR_UNSPECIFIED(&header.ip6_src) ||
	    (header.ip6_nxt == IPPROTO_ICMPV6 && !(sr_get8(&r) & ICMP6_INFOMSG_MASK)))
		return false;

	event->mtu = MAX(event->mtu, IPV6_MTU_MIN);
	event->sender = zsr_address(AF_INET6, &header.ip6_src);
	event->destination = zsr_address(AF_INET6, &header.ip6_dst);
	event->has_segments = header.ip6_nxt == IPPROTO_ROUTING;
	return !r.failed && ntohs(header.ip6_plen) + sizeof(header) > event->mtu;
}

static bool parse(struct sr_reader r, struct too_big *event)
{
	size_t overhead = sizeof(struct ip6_hdr);
	struct ip6_hdr outer;
	uint8_t next;

	sr_skip(&r, 4);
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

	if (r.failed || event->mtu <= overhead ||
	    !(IN6_IS_ADDR_UNSPECIFIED(&zsr_base.source) ||
	      IPV6_ADDR_SAME(&outer.ip6_src, &zsr_base.source)))
		return false;

	event->mtu -= overhead;
	event->inner = r;
	if (next == IPPROTO_IPIP)
		return parse_ipv4(r, event);
	return next == IPPROTO_IPV6 && parse_ipv6(r, event);
}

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

static void relay(const struct too_big *event, const struct vrf *vrf)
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
		uint8_t packet[IPV6_MTU_MIN];
		ssize_t length = recv(listener, packet, sizeof(packet), MSG_DONTWAIT);
		struct too_big event = {};
		const struct vrf *vrf;

		if (length < 0)
			return;
		if (!parse(sr_reader_of(packet, length), &event) || !within_rate())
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
