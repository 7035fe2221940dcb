// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sockets that all sessions share.
 *
 * Replies come to one UDP socket. The kernel drops two kinds of echo before that: one with an SRH,
 * unless seg6_enabled is set, and IPv4 from our own address. Packet sockets catch those.
 */

#include <zebra.h>

#include <linux/filter.h>
#include <linux/if_ether.h>
#include <netinet/ip6.h>
#include <netpacket/packet.h>

#include "lib/sockunion.h"

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_socket.h"

#define PACKET_MAX 1024
/* So many packets from one socket at a time: a flood must not starve the timers. */
#define READ_BATCH 512
/* Timers run before reads, so a burst of probes would overflow the buffers with its replies. */
#define SEND_BATCH   32
#define BUFFER_BYTES (4 << 20)

enum role {
	UDP,
	TAP_IPV4,
	TAP_IPV6,
	SEND_ROUTED,
	SEND_LINK,
	ROLES
};

static struct probe_socket {
	int fd;
	struct event *t_read;
} sockets[ROLES];

static uint16_t port;
static void (*deliver)(const struct bfd_sr_reply *reply);

static bool is_open(enum role role)
{
	return sockets[role].fd >= 0;
}

static bool open_socket(enum role role, int family, int type, int protocol)
{
	static const int bytes = BUFFER_BYTES;

	if (is_open(role))
		return true;
	frr_with_privs (&bglobal.bfdd_privs) {
		sockets[role].fd = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
	}
	if (!is_open(role))
		return false;

	/* The kernel grants what its limit allows. */
	setsockopt(sockets[role].fd, SOL_SOCKET, role < SEND_ROUTED ? SO_RCVBUF : SO_SNDBUF, &bytes,
		   sizeof(bytes));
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

static bool read_one(enum role role)
{
	union {
		struct sockaddr any;
		struct sockaddr_in6 udp;
		struct sockaddr_ll link;
	} from = {};
	socklen_t size = sizeof(from);
	uint8_t data[PACKET_MAX];
	struct bfd_sr_reply reply;
	ssize_t length = recvfrom(sockets[role].fd, data, sizeof(data), 0, &from.any, &size);
	struct sr_reader r = sr_reader_of(data, MAX(length, 0));

	if (length < 0)
		return false;
	if (role == UDP
		    ? bfd_sr_reply_read(&reply, ntohs(from.udp.sin6_port), r)
		    : from.link.sll_pkttype == PACKET_HOST && bfd_sr_reply_read_packet(&reply, r))
		deliver(&reply);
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
	drain(UDP);
	drain(TAP_IPV4);
	drain(TAP_IPV6);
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

uint16_t bfd_sr_socket_port(void)
{
	struct sockaddr_in6 address = { .sin6_family = AF_INET6 };
	socklen_t size = sizeof(address);
	const int off = 0;

	if (is_open(UDP))
		return port;
	if (!open_socket(UDP, AF_INET6, SOCK_DGRAM, 0) ||
	    setsockopt(sockets[UDP].fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof(off)) ||
	    bind(sockets[UDP].fd, (struct sockaddr *)&address, size) ||
	    getsockname(sockets[UDP].fd, (struct sockaddr *)&address, &size)) {
		close_socket(UDP);
		return 0;
	}
	listen_on(UDP);
	port = ntohs(address.sin6_port);
	return port;
}

#define LOAD(size, offset) BPF_STMT(BPF_LD | (size) | BPF_ABS, offset)
/* Unless the value is that, skips so many instructions, to the last. */
#define REQUIRE(value, skip) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, skip)

/* Both pass UDP to our port: after a plain IPv4 header, or after an IPv6 routing header. */
static bool attach_filter(enum role role)
{
	struct sock_filter ipv4[] = {
		LOAD(BPF_B, offsetof(struct ip, ip_p)), REQUIRE(IPPROTO_UDP, 3),
		LOAD(BPF_H, sizeof(struct ip) + 2),	REQUIRE(port, 1),
		BPF_STMT(BPF_RET | BPF_K, PACKET_MAX),	BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_filter ipv6[] = {
		LOAD(BPF_B, offsetof(struct ip6_hdr, ip6_nxt)),
		REQUIRE(IPPROTO_ROUTING, 8),
		LOAD(BPF_B, sizeof(struct ip6_hdr)),
		REQUIRE(IPPROTO_UDP, 6),
		LOAD(BPF_B, sizeof(struct ip6_hdr) + 1),
		BPF_STMT(BPF_ALU | BPF_LSH | BPF_K, 3),
		BPF_STMT(BPF_MISC | BPF_TAX, 0),
		BPF_STMT(BPF_LD | BPF_H | BPF_IND, sizeof(struct ip6_hdr) + 8 + 2),
		REQUIRE(port, 1),
		BPF_STMT(BPF_RET | BPF_K, PACKET_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(ipv6), ipv6 };

	if (role == TAP_IPV4)
		program = (struct sock_fprog){ array_size(ipv4), ipv4 };
	return !setsockopt(sockets[role].fd, SOL_SOCKET, SO_ATTACH_FILTER, &program,
			   sizeof(program));
}

bool bfd_sr_socket_tap(int family)
{
	enum role role = family == AF_INET ? TAP_IPV4 : TAP_IPV6;
	struct sockaddr_ll all = { .sll_family = AF_PACKET,
				   .sll_protocol = htons(family == AF_INET ? ETH_P_IP
									   : ETH_P_IPV6) };

	if (is_open(role))
		return true;
	if (!open_socket(role, AF_PACKET, SOCK_DGRAM, 0) || !attach_filter(role) ||
	    bind(sockets[role].fd, (struct sockaddr *)&all, sizeof(all))) {
		close_socket(role);
		return false;
	}
	listen_on(role);
	return true;
}

static bool send_routed(const struct sr_writer *packet)
{
	struct sockaddr_in6 to = { .sin6_family = AF_INET6 };

	memcpy(&to.sin6_addr, packet->data + offsetof(struct ip6_hdr, ip6_dst), IPV6_MAX_BYTELEN);
	return open_socket(SEND_ROUTED, AF_INET6, SOCK_RAW, IPPROTO_RAW) &&
	       sendto(sockets[SEND_ROUTED].fd, packet->data, packet->length, 0,
		      (struct sockaddr *)&to, sizeof(to)) >= 0;
}

static bool send_on_link(const struct sr_writer *packet, uint16_t protocol,
			 const struct sr_label_way *way)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET,
				  .sll_protocol = htons(protocol),
				  .sll_ifindex = way->ifindex,
				  .sll_halen = ETH_ALEN };

	memcpy(to.sll_addr, &way->mac, ETH_ALEN);
	return open_socket(SEND_LINK, AF_PACKET, SOCK_DGRAM, 0) &&
	       sendto(sockets[SEND_LINK].fd, packet->data, packet->length, 0,
		      (struct sockaddr *)&to, sizeof(to)) >= 0;
}

bool bfd_sr_socket_send(const struct sr_writer *packet, uint16_t protocol,
			const struct sr_label_way *way)
{
	static unsigned int sent;

	if (++sent % SEND_BATCH == 0)
		bfd_sr_sockets_drain();

	for (int attempt = 0; attempt < 2; attempt++) {
		if (way ? send_on_link(packet, protocol, way) : send_routed(packet))
			return true;
		if (errno != EAGAIN)
			break;
		/* Probes that wait for a dead neighbour must not hold up those of other lists. */
		close_socket(way ? SEND_LINK : SEND_ROUTED);
	}
	return false;
}

struct ipaddr bfd_sr_socket_source(const struct ipaddr *to)
{
	union sockunion address = {};
	socklen_t size = sizeof(address);
	struct ipaddr source = {};
	int fd;

	if (IS_IPADDR_NONE(to) || ipaddr_is_zero(to))
		return source;
	fd = socket(ipaddr_family(to), SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return source;

	/* Connecting a UDP socket sends nothing. */
	sockunion_set(&address, ipaddr_family(to), (const uint8_t *)&to->ip, IPADDRSZ(to));
	if (!connect(fd, &address.sa, size) && !getsockname(fd, &address.sa, &size)) {
		source.ipa_type = to->ipa_type;
		memcpy(&source.ip, sockunion_get_addr(&address), IPADDRSZ(to));
	}
	close(fd);
	return source;
}

void bfd_sr_sockets_close(void)
{
	for (int role = 0; role < ROLES; role++)
		close_socket(role);
}

void bfd_sr_sockets_init(void (*receive)(const struct bfd_sr_reply *reply))
{
	deliver = receive;
	for (int role = 0; role < ROLES; role++)
		sockets[role].fd = -1;
}
