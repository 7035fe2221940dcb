// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sockets that all sessions share.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Replies come to one UDP socket. The kernel drops two kinds of echo before that: one with an SRH,
 * unless seg6_enabled is set, and IPv4 from our own address. Packet sockets catch those.
 */

#include <zebra.h>

#include <linux/filter.h>
#include <linux/if_ether.h>
#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netpacket/packet.h>

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_message.h"
#include "bfdd/bfd_sr_socket.h"

/* What a tap keeps of a packet, and the most that is read of any. */
#define PACKET_MAX   1024
#define DATAGRAM_MAX 16384
/* So many packets from one socket at a time: a flood must not starve the timers. */
#define READ_BATCH 512
/* Timers run before reads, so a burst of probes would overflow the buffers with its replies. */
#define SEND_BATCH   32
#define BUFFER_BYTES (4 << 20)

enum role {
	UDP,
	TAP_IPV4,
	TAP_IPV6,
	ERRORS_IPV4,
	ERRORS_IPV6,
	SEND_ROUTED,
	SEND_LINK,
	/* The reflectors' */
	TAP_REQUESTS,
	STAMP,
	TAP_STAMP,
	ROLES
};

static struct probe_socket {
	int fd;
	struct event *t_read;
} sockets[ROLES];

static uint16_t port;
static void (*deliver_request)(struct sr_reader packet);
static void (*deliver)(const struct bfd_sr_reply *reply);
static bfd_sr_receiver deliver_other, deliver_stamp;

static bool is_open(enum role role)
{
	return sockets[role].fd >= 0;
}

static bool sends(enum role role)
{
	return role == SEND_ROUTED || role == SEND_LINK;
}

static bool set_option(enum role role, int level, int name, int value)
{
	return !setsockopt(sockets[role].fd, level, name, &value, sizeof(value));
}

/* While any socket wants timestamps, the kernel takes one of every packet that arrives. */
static void set_timestamps(enum role role)
{
	if (is_open(role) && role != TAP_REQUESTS)
		bfd_sr_message_timestamps(sockets[role].fd, sends(role),
					  role >= STAMP || deliver_other);
}

static bool open_socket(enum role role, int family, int type, int protocol)
{
	if (is_open(role))
		return true;
	frr_with_privs (&bglobal.bfdd_privs) {
		sockets[role].fd = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
	}
	if (!is_open(role))
		return false;

	/* The kernel grants what its limit allows. */
	set_option(role, SOL_SOCKET, sends(role) ? SO_SNDBUF : SO_RCVBUF, BUFFER_BYTES);
	set_timestamps(role);
	/* What the kernel has learned of one list's MTU must not hold for the next. */
	if (role == SEND_ROUTED)
		set_option(role, IPPROTO_IPV6, IPV6_MTU_DISCOVER, IPV6_PMTUDISC_PROBE);
	return true;
}

static void close_socket(enum role role)
{
	int error = errno;

	event_cancel(&sockets[role].t_read);
	if (is_open(role))
		close(sockets[role].fd);
	sockets[role].fd = -1;
	errno = error;
}

static enum bfd_sr_carrier carrier_of(enum role role)
{
	if (role == UDP || role == STAMP)
		return BFD_SR_CARRIER_UDP_PAYLOAD;
	if (role == ERRORS_IPV4)
		return BFD_SR_CARRIER_ICMP;
	return role == ERRORS_IPV6 ? BFD_SR_CARRIER_ICMPV6 : BFD_SR_CARRIER_IP;
}

static bool read_reply(struct bfd_sr_reply *reply, enum role role,
		       const struct bfd_sr_datagram *datagram)
{
	if (role == UDP)
		return bfd_sr_reply_read(reply, ntohs(datagram->from.sin6_port), datagram->data);
	return carrier_of(role) == BFD_SR_CARRIER_IP &&
	       bfd_sr_reply_read_packet(reply, datagram->data);
}

static bool read_one(enum role role)
{
	uint8_t data[DATAGRAM_MAX];
	struct bfd_sr_datagram datagram;
	struct bfd_sr_reply reply;

	if (!bfd_sr_message_receive(sockets[role].fd, data, sizeof(data), &datagram))
		return false;
	if (!datagram.data.left)
		return true;
	if (role == TAP_REQUESTS)
		deliver_request(datagram.data);
	else if (role >= STAMP)
		deliver_stamp(carrier_of(role), &datagram);
	else if (read_reply(&reply, role, &datagram))
		deliver(&reply);
	else if (deliver_other)
		deliver_other(carrier_of(role), &datagram);
	return true;
}

static void drain(enum role role)
{
	for (int i = 0; i < READ_BATCH && is_open(role); i++)
		if (!read_one(role))
			break;
}

void bfd_sr_sockets_drain(void)
{
	for (int role = 0; role < SEND_ROUTED; role++)
		drain(role);
}

static void read_event(struct event *event)
{
	struct probe_socket *sock = EVENT_ARG(event);

	event_add_read(master, read_event, sock, sock->fd, &sock->t_read);
	drain(sock - sockets);
}

static void listen_on(enum role role)
{
	event_add_read(master, read_event, &sockets[role], sockets[role].fd, &sockets[role].t_read);
}

/* For both families. Returns the port, which the kernel picks unless it is given; or 0. */
static uint16_t open_udp(enum role role, uint16_t wanted)
{
	struct sockaddr_in6 address = { .sin6_family = AF_INET6, .sin6_port = htons(wanted) };
	socklen_t size = sizeof(address);
	bool bound = false;

	if (open_socket(role, AF_INET6, SOCK_DGRAM, 0) &&
	    set_option(role, IPPROTO_IPV6, IPV6_V6ONLY, false) &&
	    (role != STAMP || bfd_sr_message_details(sockets[role].fd))) {
		frr_with_privs (&bglobal.bfdd_privs) {
			bound = !bind(sockets[role].fd, (struct sockaddr *)&address, size);
		}
	}
	if (!bound || getsockname(sockets[role].fd, (struct sockaddr *)&address, &size)) {
		close_socket(role);
		return 0;
	}
	listen_on(role);
	return ntohs(address.sin6_port);
}

uint16_t bfd_sr_socket_port(void)
{
	if (!is_open(UDP))
		port = open_udp(UDP, 0);
	return port;
}

static bool open_errors(enum role role, int family, int protocol)
{
	struct icmp6_filter filter;

	if (is_open(role))
		return true;
	if (!open_socket(role, family, SOCK_RAW, protocol))
		return false;
	ICMP6_FILTER_SETBLOCKALL(&filter);
	ICMP6_FILTER_SETPASS(ICMP6_DST_UNREACH, &filter);
	ICMP6_FILTER_SETPASS(ICMP6_PACKET_TOO_BIG, &filter);
	ICMP6_FILTER_SETPASS(ICMP6_TIME_EXCEEDED, &filter);
	if (family == AF_INET6)
		setsockopt(sockets[role].fd, IPPROTO_ICMPV6, ICMP6_FILTER, &filter, sizeof(filter));
	listen_on(role);
	return true;
}

bool bfd_sr_socket_errors(void)
{
	return open_errors(ERRORS_IPV4, AF_INET, IPPROTO_ICMP) &&
	       open_errors(ERRORS_IPV6, AF_INET6, IPPROTO_ICMPV6);
}

void bfd_sr_sockets_measure(bfd_sr_receiver receive)
{
	deliver_other = receive;
	if (!receive) {
		close_socket(ERRORS_IPV4);
		close_socket(ERRORS_IPV6);
	}
	for (int role = 0; role < TAP_REQUESTS; role++)
		set_timestamps(role);
}

#define LOAD(size, offset) BPF_STMT(BPF_LD | (size) | BPF_ABS, offset)
/* Unless the value is that, skips so many instructions, to the last. */
#define REQUIRE(value, skip) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, skip)

/* Both pass UDP to that port: after a plain IPv4 header, or after an IPv6 routing header. */
static bool attach_filter(enum role role, uint16_t to_port)
{
	struct sock_filter ipv4[] = {
		LOAD(BPF_B, offsetof(struct ip, ip_p)), REQUIRE(IPPROTO_UDP, 3),
		LOAD(BPF_H, sizeof(struct ip) + 2),	REQUIRE(to_port, 1),
		BPF_STMT(BPF_RET | BPF_K, PACKET_MAX),	BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_filter ipv6[] = {
		/* A request has one segment left. The filter sees that before Linux changes it. */
		LOAD(BPF_B, sizeof(struct ip6_hdr) + 3),
		REQUIRE(1, 10),
		LOAD(BPF_B, offsetof(struct ip6_hdr, ip6_nxt)),
		REQUIRE(IPPROTO_ROUTING, 8),
		LOAD(BPF_B, sizeof(struct ip6_hdr)),
		REQUIRE(IPPROTO_UDP, 6),
		LOAD(BPF_B, sizeof(struct ip6_hdr) + 1),
		BPF_STMT(BPF_ALU | BPF_LSH | BPF_K, 3),
		BPF_STMT(BPF_MISC | BPF_TAX, 0),
		BPF_STMT(BPF_LD | BPF_H | BPF_IND, sizeof(struct ip6_hdr) + 8 + 2),
		REQUIRE(to_port, 1),
		BPF_STMT(BPF_RET | BPF_K, PACKET_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	size_t skipped = role == TAP_IPV6 ? 2 : 0;
	struct sock_fprog program = { array_size(ipv6) - skipped, ipv6 + skipped };

	if (role == TAP_IPV4)
		program = (struct sock_fprog){ array_size(ipv4), ipv4 };
	return !setsockopt(sockets[role].fd, SOL_SOCKET, SO_ATTACH_FILTER, &program,
			   sizeof(program));
}

static bool open_tap(enum role role, uint16_t to_port)
{
	struct sockaddr_ll all = { .sll_family = AF_PACKET,
				   .sll_protocol = htons(role == TAP_IPV4 ? ETH_P_IP
									  : ETH_P_IPV6) };

	if (is_open(role))
		return true;
	if (!open_socket(role, AF_PACKET, SOCK_DGRAM, 0) || !attach_filter(role, to_port) ||
	    bind(sockets[role].fd, (struct sockaddr *)&all, sizeof(all))) {
		close_socket(role);
		return false;
	}
	listen_on(role);
	return true;
}

bool bfd_sr_socket_tap(int family)
{
	return open_tap(family == AF_INET ? TAP_IPV4 : TAP_IPV6, port);
}

bool bfd_sr_socket_tap_requests(void (*receive)(struct sr_reader packet))
{
	deliver_request = receive;
	if (receive)
		return open_tap(TAP_REQUESTS, BFD_SR_SBFD_PORT);
	close_socket(TAP_REQUESTS);
	return true;
}

bool bfd_sr_socket_stamp(bfd_sr_receiver receive)
{
	deliver_stamp = receive;
	if (receive)
		return (is_open(STAMP) || open_udp(STAMP, BFD_SR_STAMP_PORT)) &&
		       open_tap(TAP_STAMP, BFD_SR_STAMP_PORT);
	close_socket(STAMP);
	close_socket(TAP_STAMP);
	return true;
}

void bfd_sr_socket_reply(const struct bfd_sr_datagram *request, const struct sr_writer *reply)
{
	bfd_sr_message_reply(sockets[STAMP].fd, request, reply);
}

static bool send_routed(const struct sr_writer *packet, int64_t *when)
{
	struct sockaddr_in6 to = { .sin6_family = AF_INET6 };

	memcpy(&to.sin6_addr, packet->data + offsetof(struct ip6_hdr, ip6_dst), IPV6_MAX_BYTELEN);
	return open_socket(SEND_ROUTED, AF_INET6, SOCK_RAW, IPPROTO_RAW) &&
	       bfd_sr_message_send(sockets[SEND_ROUTED].fd, packet, &to, sizeof(to), when);
}

bool bfd_sr_socket_send_plain(const struct sr_writer *packet)
{
	return send_routed(packet, NULL);
}

static bool send_on_link(const struct sr_writer *packet, uint16_t protocol,
			 const struct sr_label_way *way, int64_t *when)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET,
				  .sll_protocol = htons(protocol),
				  .sll_ifindex = way->ifindex,
				  .sll_halen = ETH_ALEN };

	memcpy(to.sll_addr, &way->mac, ETH_ALEN);
	return open_socket(SEND_LINK, AF_PACKET, SOCK_DGRAM, 0) &&
	       bfd_sr_message_send(sockets[SEND_LINK].fd, packet, &to, sizeof(to), when);
}

bool bfd_sr_socket_send(const struct sr_writer *packet, uint16_t protocol,
			const struct sr_label_way *way, int64_t *when)
{
	static unsigned int sent;

	if (++sent % SEND_BATCH == 0)
		bfd_sr_sockets_drain();

	for (int attempt = 0; attempt < 2; attempt++) {
		if (way ? send_on_link(packet, protocol, way, when) : send_routed(packet, when))
			return true;
		if (errno != EAGAIN)
			break;
		/* Probes that wait for a dead neighbour must not hold up those of other lists. */
		close_socket(way ? SEND_LINK : SEND_ROUTED);
	}
	return false;
}

void bfd_sr_sockets_close(void)
{
	for (int role = 0; role < TAP_REQUESTS; role++)
		close_socket(role);
}

void bfd_sr_sockets_init(void (*receive)(const struct bfd_sr_reply *reply))
{
	deliver = receive;
	for (int role = 0; role < ROLES; role++)
		sockets[role].fd = -1;
}
