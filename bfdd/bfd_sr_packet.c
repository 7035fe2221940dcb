// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the bytes of probes, and of what comes back.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <net/ethernet.h>

#include "lib/checksum.h"

#include "bfdd/bfd_sr_packet.h"
#include "bfdd/bfd_sr_stamp.h"

#define MPLS_ETHERTYPE 0x8847
#define ECHO_PORT      3785
/* The first that traceroute uses. */
#define TRACE_PORT 33434

/* RFC 5880 4.1. An echo has the same size, and the rest of it is ours to define. */
#define PAYLOAD_SIZE	  24
#define BFD_V1		  1
#define VERSION_SHIFT	  5
#define STATE_SHIFT	  6
#define STATE_ADMIN_DOWN  0
#define STATE_DOWN	  1
#define STATE_UP	  3
#define FLAG_AUTHENTICATE 0x04
#define FLAG_DEMAND	  0x02
#define FLAG_MULTIPOINT	  0x01

#define IPV4_SIZE	20
#define IPV6_SIZE	40
#define UDP_SIZE	8
#define LABEL_SIZE	4
#define SRH_TYPE	4
#define DONT_FRAGMENT	0x4000
#define NETWORK_CONTROL 0xc0U

/* The list, the reverse list and an address. */
struct route {
	struct in6_addr hops[2 * SR_STACK_MAX + 1];
	size_t count;
};

/* The innermost packet. */
struct datagram {
	const struct bfd_sr_sender *sender;
	enum bfd_sr_shape shape;
	struct ipaddr from, to;
	uint8_t ttl;
	/* From the UDP header on, with any padding. */
	size_t size;
};

static bool is_echo(const struct bfd_sr_sender *sender)
{
	return bfd_sr_loops_back(sender->payload);
}

static void put_echo(struct sr_writer *w, const struct datagram *d)
{
	sr_put32(w, BFD_V1 << 24 | PAYLOAD_SIZE << 16);
	sr_put32(w, d->sender->discriminator | d->shape);
	sr_put64(w, d->sender->secret);
	sr_put64(w, d->sender->sequence);
}

/* RFC 7880 7.3.2. */
static void put_control(struct sr_writer *w, const struct datagram *d)
{
	const struct sr_probe_settings *settings = &d->sender->probe->settings;

	sr_put8(w, BFD_V1 << VERSION_SHIFT);
	sr_put8(w, (d->sender->up ? STATE_UP : STATE_DOWN) << STATE_SHIFT | FLAG_DEMAND);
	sr_put8(w, settings->multiplier);
	sr_put8(w, PAYLOAD_SIZE);
	sr_put32(w, d->sender->discriminator | d->shape);
	sr_put32(w, settings->discriminator);
	sr_put32(w, settings->interval_ms * 1000);
	sr_put64(w, 0);
}

static void put_payload(struct sr_writer *w, const struct datagram *d)
{
	const struct bfd_sr_sender *sender = d->sender;
	size_t end = w->length + d->size - UDP_SIZE;

	if (sender->payload == BFD_SR_PAYLOAD_ECHO) {
		put_echo(w, d);
	} else if (sender->payload == BFD_SR_PAYLOAD_SBFD) {
		put_control(w, d);
	} else if (sender->payload == BFD_SR_PAYLOAD_STAMP) {
		bfd_sr_stamp_put(w, sender->sequence, sender->secret, sender->discriminator);
	} else {
		sr_put32(w, BFD_SR_TEST_HEAD);
		sr_put64(w, sender->secret);
	}
	while (w->length < end)
		sr_put8(w, 0);
}

static uint16_t far_port(enum bfd_sr_payload payload)
{
	if (payload == BFD_SR_PAYLOAD_SBFD)
		return BFD_SR_SBFD_PORT;
	return payload == BFD_SR_PAYLOAD_STAMP ? BFD_SR_STAMP_PORT : TRACE_PORT;
}

static void put_udp(struct sr_writer *w, const struct datagram *d)
{
	/* In a sum, both families' pseudo-headers come to the addresses and these. */
	uint16_t rest[] = { htons(IPPROTO_UDP), htons(d->size) }, sum;
	struct ipaddr from = d->from, to = d->to;
	struct iovec parts[] = { { &from.ip, IPADDRSZ(&from) },
				 { &to.ip, IPADDRSZ(&to) },
				 { rest, sizeof(rest) },
				 { NULL, d->size } };
	bool echo = is_echo(d->sender);
	size_t start = w->length;

	/* An echo goes to our own port, as the echo port belongs to bfdd's other sessions. */
	sr_put16(w, echo ? ECHO_PORT : d->sender->port);
	sr_put16(w, echo ? d->sender->port : far_port(d->sender->payload));
	sr_put16(w, d->size);
	sr_put16(w, 0);
	put_payload(w, d);

	parts[3].iov_base = w->data + start;
	sum = in_cksumv(parts, array_size(parts));
	sum = sum ? sum : UINT16_MAX;
	memcpy(w->data + start + 6, &sum, sizeof(sum));
}

static void put_ipv4(struct sr_writer *w, const struct datagram *d)
{
	size_t start = w->length;
	uint16_t sum;

	sr_put8(w, IPVERSION << 4 | IPV4_SIZE / 4);
	sr_put8(w, NETWORK_CONTROL);
	sr_put16(w, IPV4_SIZE + d->size);
	sr_put32(w, DONT_FRAGMENT);
	sr_put8(w, d->ttl);
	sr_put8(w, IPPROTO_UDP);
	sr_put16(w, 0);
	sr_put(w, &d->from.ipaddr_v4, IPV4_MAX_BYTELEN);
	sr_put(w, &d->to.ipaddr_v4, IPV4_MAX_BYTELEN);
	sum = in_cksum(w->data + start, IPV4_SIZE);
	memcpy(w->data + start + 10, &sum, sizeof(sum));
}

static size_t srh_size(const struct route *route)
{
	return route->count > 1 ? 8 + route->count * IPV6_MAX_BYTELEN : 0;
}

/* With an SRH (RFC 8754 2), if there is more than one hop. */
static void put_ipv6(struct sr_writer *w, const struct ipaddr *from, const struct route *route,
		     uint8_t ttl, uint8_t protocol, size_t payload)
{
	size_t srh = srh_size(route);

	sr_put32(w, 6U << 28 | NETWORK_CONTROL << 20);
	sr_put16(w, srh + payload);
	sr_put8(w, srh ? IPPROTO_ROUTING : protocol);
	sr_put8(w, ttl);
	sr_put(w, &from->ipaddr_v6, IPV6_MAX_BYTELEN);
	sr_put(w, &route->hops[0], IPV6_MAX_BYTELEN);
	if (!srh)
		return;

	sr_put8(w, protocol);
	sr_put8(w, srh / 8 - 1);
	sr_put8(w, SRH_TYPE);
	sr_put8(w, route->count - 1);
	sr_put8(w, route->count - 1);
	sr_put8(w, 0);
	sr_put16(w, 0);
	for (size_t i = route->count; i--;)
		sr_put(w, &route->hops[i], IPV6_MAX_BYTELEN);
}

static void add_sids(struct route *route, const struct sr_stack *stack)
{
	for (size_t i = 0; stack && i < stack->count; i++)
		route->hops[route->count++] = stack->sids[i].address;
}

static void add_destination(struct route *route, const struct datagram *d)
{
	if (!route->count || !IPV6_ADDR_SAME(&route->hops[route->count - 1], &d->to.ipaddr_v6))
		route->hops[route->count++] = d->to.ipaddr_v6;
}

static void put_datagram(struct sr_writer *w, const struct datagram *d, const struct route *route)
{
	if (IS_IPADDR_V4(&d->to))
		put_ipv4(w, d);
	else
		put_ipv6(w, &d->from, route, d->ttl, IPPROTO_UDP, d->size);
	put_udp(w, d);
}

static uint16_t build_srv6(struct sr_writer *w, const struct datagram *d)
{
	const struct bfd_sr_sender *sender = d->sender;
	struct route outer = {}, inner = {};
	bool ipv4 = IS_IPADDR_V4(&d->to), direct = d->shape == BFD_SR_SHAPE_DIRECT;

	if (!IS_IPADDR_V6(&sender->ipv6) || (ipv4 && (direct || sender->probe->reverse)) ||
	    (direct && ipaddr_is_zero(&sender->probe->endpoint) && !is_echo(sender)))
		return 0;

	add_sids(direct ? &inner : &outer, sender->probe->list);
	add_sids(&inner, sender->probe->reverse);
	add_destination(&inner, d);
	if (!direct)
		put_ipv6(w, &sender->ipv6, &outer, sender->hop_limit ? sender->hop_limit : MAXTTL,
			 ipv4 ? IPPROTO_IPIP : IPPROTO_IPV6,
			 (ipv4 ? IPV4_SIZE : IPV6_SIZE + srh_size(&inner)) + d->size);
	put_datagram(w, d, &inner);
	return ETHERTYPE_IPV6;
}

static void put_label(struct sr_writer *w, mpls_label_t label)
{
	if (label != MPLS_LABEL_IMPLICIT_NULL)
		sr_put32(w, label << MPLS_LS_LABEL_SHIFT |
				    NETWORK_CONTROL >> 5 << MPLS_LS_EXP_SHIFT | MAXTTL);
}

/* The first so many of the list, as they leave this router. */
static void put_labels(struct sr_writer *w, const struct bfd_sr_sender *sender, size_t count)
{
	SR_EACH (label, sender->way->labels, count ? sender->way->count : 0)
		put_label(w, *label);
	for (size_t i = 1; i < count; i++)
		put_label(w, sender->probe->list->sids[i].label);
}

static uint16_t build_mpls(struct sr_writer *w, const struct datagram *d)
{
	const struct bfd_sr_sender *sender = d->sender;
	const struct sr_probe *probe = sender->probe;
	uint16_t protocol = IS_IPADDR_V4(&d->to) ? ETHERTYPE_IP : ETHERTYPE_IPV6;
	struct datagram inner = *d;
	struct route route = {};
	size_t start = w->length;

	put_labels(w, sender, sender->hop_limit ? sender->labels : probe->list->count);
	for (size_t i = 0; probe->reverse && i < probe->reverse->count; i++)
		put_label(w, probe->reverse->sids[i].label);
	if (w->length > start) {
		w->data[w->length - 2] |= 1; /* the bottom of the stack */
		if (sender->hop_limit)
			w->data[w->length - 1] = sender->hop_limit;
		protocol = MPLS_ETHERTYPE;
	} else if (sender->hop_limit) {
		inner.ttl = sender->hop_limit;
	}

	add_destination(&route, d);
	put_datagram(w, &inner, &route);
	return protocol;
}

static uint16_t build(struct sr_writer *w, const struct datagram *d)
{
	return d->sender->probe->list->plane == SR_PLANE_MPLS ? build_mpls(w, d) : build_srv6(w, d);
}

/* What the list adds to a steered packet. */
static size_t overhead(const struct bfd_sr_sender *sender)
{
	const struct sr_stack *list = sender->probe->list;
	size_t extra = !!list->path_segment.plane, listed = list->count + extra - list->reduced;
	struct sr_writer labels = {};
	size_t size;

	if (list->plane == SR_PLANE_SRV6)
		return IPV6_SIZE + (listed ? 8 + listed * IPV6_MAX_BYTELEN : 0);
	put_labels(&labels, sender, list->count);
	size = labels.length + extra * LABEL_SIZE;
	sr_writer_free(&labels);
	return size;
}

static void pad(struct datagram *d)
{
	size_t wanted = d->sender->size + overhead(d->sender);
	struct sr_writer bare = {};

	build(&bare, d);
	d->size += wanted - MIN(wanted, bare.length);
	sr_writer_free(&bare);
}

/* RFC 7881 5.1: a packet that leaves the path early is then not routed on. */
static void aim_at_loopback(struct datagram *d)
{
	const struct in_addr loopback = { htonl(INADDR_LOOPBACK) };

	d->ttl = 1;
	if (IS_IPADDR_V4(&d->to))
		d->to.ipaddr_v4 = loopback;
	else
		ipv4_to_ipv4_mapped_ipv6(&d->to.ipaddr_v6, loopback);
}

uint16_t bfd_sr_packet_build(struct sr_writer *w, const struct bfd_sr_sender *sender,
			     enum bfd_sr_shape shape)
{
	const struct sr_probe *probe = sender->probe;
	bool mpls = probe->list->plane == SR_PLANE_MPLS, direct = shape == BFD_SR_SHAPE_DIRECT;
	bool ipv4 = direct ? !is_echo(sender) && IS_IPADDR_V4(&probe->endpoint)
			   : shape == BFD_SR_SHAPE_IPV4;
	struct datagram d = { .sender = sender, .shape = shape, .ttl = MAXTTL };
	bool aimless;

	d.from = ipv4 ? sender->ipv4 : sender->ipv6;
	d.to = is_echo(sender) ? d.from : probe->endpoint;
	aimless = (mpls && direct) || ipaddr_is_zero(&d.to);
	if (IS_IPADDR_NONE(&d.from) || d.to.ipa_type != d.from.ipa_type ||
	    (aimless && sender->payload != BFD_SR_PAYLOAD_SBFD))
		return 0;
	if (aimless)
		aim_at_loopback(&d);
	if (sender->hop_limit)
		d.ttl = direct ? sender->hop_limit : 1;

	d.size = UDP_SIZE +
		 (sender->payload == BFD_SR_PAYLOAD_STAMP ? BFD_SR_STAMP_SIZE : PAYLOAD_SIZE);
	if (sender->size)
		pad(&d);
	return build(w, &d);
}

static bool read_echo(struct bfd_sr_reply *reply, struct sr_reader *r)
{
	uint32_t head = sr_get32(r);

	reply->mode = SR_PROBE_ECHO;
	reply->discriminator = sr_get32(r);
	reply->secret = sr_get64(r);
	reply->sequence = sr_get64(r);
	return head == (BFD_V1 << 24 | PAYLOAD_SIZE << 16) && sr_reader_done(r);
}

/* RFC 5880 6.8.6; and by RFC 7880 7.3.3, a packet with the D bit is not a reflector's. */
static bool read_control(struct bfd_sr_reply *reply, struct sr_reader *r)
{
	size_t size = r->left;
	uint8_t version = sr_get8(r) >> VERSION_SHIFT;
	uint8_t flags = sr_get8(r);
	uint8_t multiplier = sr_get8(r);
	uint8_t length = sr_get8(r);

	reply->mode = SR_PROBE_SBFD;
	reply->reflector = sr_get32(r);
	reply->discriminator = sr_get32(r);
	sr_skip(r, 4);
	reply->min_interval_us = sr_get32(r);
	reply->in_service = flags >> STATE_SHIFT == STATE_UP;
	return version == BFD_V1 && multiplier && length >= PAYLOAD_SIZE && length <= size &&
	       !CHECK_FLAG(flags, FLAG_AUTHENTICATE | FLAG_DEMAND | FLAG_MULTIPOINT) &&
	       (reply->in_service || flags >> STATE_SHIFT == STATE_ADMIN_DOWN);
}

bool bfd_sr_reply_read(struct bfd_sr_reply *reply, uint16_t port, struct sr_reader r)
{
	memset(reply, 0, sizeof(*reply));
	return port == ECHO_PORT ? read_echo(reply, &r)
				 : port == BFD_SR_SBFD_PORT && read_control(reply, &r);
}

bool bfd_sr_reply_read_packet(struct bfd_sr_reply *reply, struct sr_reader r)
{
	uint8_t first = sr_get8(&r), segments_left = 0;
	uint16_t port;

	if (first >> 4 == IPVERSION) {
		sr_skip(&r, IPV4_SIZE - 1);
	} else {
		size_t units;

		sr_skip(&r, IPV6_SIZE);
		units = sr_get8(&r);
		sr_skip(&r, 1);
		segments_left = sr_get8(&r);
		sr_skip(&r, 4 + 8 * units);
	}
	port = sr_get16(&r);
	sr_skip(&r, UDP_SIZE - 2);
	if (!bfd_sr_reply_read(reply, port, sr_get_reader(&r, PAYLOAD_SIZE)) || r.failed)
		return false;
	reply->segments_left = segments_left;
	return reply->mode == SR_PROBE_ECHO;
}

bool bfd_sr_request_read(struct bfd_sr_request *request, uint16_t port, struct sr_reader r)
{
	uint8_t next, protocol, units, type, segments_left;
	struct sr_reader srh, udp;
	uint16_t length, to_port;

	sr_skip(&r, 4);
	length = sr_get16(&r);
	next = sr_get8(&r);
	request->hop_limit = sr_get8(&r);
	sr_get(&r, &request->from, IPV6_MAX_BYTELEN);
	sr_get(&r, &request->sid, IPV6_MAX_BYTELEN);
	r = sr_get_reader(&r, length);

	protocol = sr_get8(&r);
	units = sr_get8(&r);
	type = sr_get8(&r);
	segments_left = sr_get8(&r);
	sr_skip(&r, 4);
	srh = sr_get_reader(&r, 8 * units);
	sr_get(&srh, &request->to, IPV6_MAX_BYTELEN);

	request->udp = udp = r;
	sr_skip(&udp, 2);
	to_port = sr_get16(&udp);
	sr_skip(&udp, 4 + 8);
	request->discriminator = sr_get32(&udp);
	request->advanced = !segments_left && IPV6_ADDR_SAME(&request->sid, &request->to);
	return !srh.failed && !udp.failed && next == IPPROTO_ROUTING && type == SRH_TYPE &&
	       (segments_left == 1 || request->advanced) && protocol == IPPROTO_UDP &&
	       to_port == port;
}

void bfd_sr_request_put(struct sr_writer *w, const struct bfd_sr_request *request)
{
	const struct ipaddr from = { .ipa_type = IPADDR_V6, .ipaddr_v6 = request->from };
	const struct route route = { .hops = { request->to }, .count = 1 };

	put_ipv6(w, &from, &route, MAXTTL, IPPROTO_UDP, request->udp.left);
	sr_put(w, request->udp.data, request->udp.left);
}
