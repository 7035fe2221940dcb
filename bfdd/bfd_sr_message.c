// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: one packet to or from a Linux socket, with the kernel's timestamp.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A packet that we send is stamped ahead of the link's queue, where steered packets wait too.
 */

#include <zebra.h>

#include <linux/net_tstamp.h>
#include <netpacket/packet.h>

#include "bfdd/bfd_sr_message.h"
#include "bfdd/bfd_sr_time.h"

/* Late timestamps of earlier packets, which waited for a neighbor, are read and dropped. */
#define TIMESTAMP_READS 16

union control {
	struct cmsghdr header;
	uint8_t bytes[256];
};

static bool set_option(int fd, int level, int name, int value)
{
	return !setsockopt(fd, level, name, &value, sizeof(value));
}

void bfd_sr_message_timestamps(int fd, bool sending, bool enable)
{
	if (sending)
		set_option(fd, SOL_SOCKET, SO_TIMESTAMPING,
			   SOF_TIMESTAMPING_SOFTWARE | SOF_TIMESTAMPING_OPT_TSONLY);
	else
		set_option(fd, SOL_SOCKET, SO_TIMESTAMPNS, enable);
}

bool bfd_sr_message_details(int fd)
{
	/* An address can be ours by a local route alone, and a reply must come from it. */
	return set_option(fd, IPPROTO_IP, IP_FREEBIND, true) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, true) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, true) &&
	       set_option(fd, IPPROTO_IP, IP_RECVTTL, true);
}

/* Leaves the value as it is if the message lacks that part. */
static void get_control(struct msghdr *message, int level, int type, void *value, size_t size)
{
	for (struct cmsghdr *c = CMSG_FIRSTHDR(message); c; c = CMSG_NXTHDR(message, c))
		if (c->cmsg_level == level && c->cmsg_type == type && c->cmsg_len >= CMSG_LEN(size))
			memcpy(value, CMSG_DATA(c), size);
}

static void put_control(struct msghdr *message, union control *control, int level, int type,
			const void *value, size_t size)
{
	memset(control, 0, CMSG_SPACE(size));
	control->header.cmsg_len = CMSG_LEN(size);
	control->header.cmsg_level = level;
	control->header.cmsg_type = type;
	memcpy(control->bytes + CMSG_LEN(0), value, size);
	message->msg_control = control;
	message->msg_controllen = CMSG_SPACE(size);
}

bool bfd_sr_message_receive(int fd, void *buffer, size_t size, struct bfd_sr_datagram *datagram)
{
	union {
		struct sockaddr_in ipv4;
		struct sockaddr_in6 ipv6;
		struct sockaddr_ll link;
	} from = {};
	union control control;
	struct iovec data = { buffer, size };
	struct msghdr message = { .msg_name = &from,
				  .msg_namelen = sizeof(from),
				  .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = &control,
				  .msg_controllen = sizeof(control) };
	ssize_t length = recvmsg(fd, &message, 0);
	struct in6_pktinfo info = {};
	struct timespec time = {};
	int hop_limit = 0;

	if (length < 0)
		return false;
	if (CHECK_FLAG(message.msg_flags, MSG_TRUNC) ||
	    (from.link.sll_family == AF_PACKET && from.link.sll_pkttype != PACKET_HOST))
		length = 0;
	get_control(&message, SOL_SOCKET, SO_TIMESTAMPNS, &time, sizeof(time));
	get_control(&message, IPPROTO_IPV6, IPV6_PKTINFO, &info, sizeof(info));
	get_control(&message, IPPROTO_IPV6, IPV6_HOPLIMIT, &hop_limit, sizeof(hop_limit));
	get_control(&message, IPPROTO_IP, IP_TTL, &hop_limit, sizeof(hop_limit));

	*datagram = (struct bfd_sr_datagram){
		.data = sr_reader_of(buffer, length),
		.to = info.ipi6_addr,
		.hop_limit = hop_limit,
		.timestamp = time.tv_sec ? bfd_sr_nanoseconds(time) : bfd_sr_timestamp(),
	};
	if (from.ipv6.sin6_family == AF_INET6)
		datagram->from = from.ipv6;
	else if (from.ipv4.sin_family == AF_INET)
		ipv4_to_ipv4_mapped_ipv6(&datagram->from.sin6_addr, from.ipv4.sin_addr);
	return true;
}

/* The kernel has stamped the packet by the time that sendmsg() returns, unless it holds it. */
static int64_t sent_at(int fd, int64_t before)
{
	int64_t when = before;

	for (int i = 0; i < TIMESTAMP_READS && when == before; i++) {
		union control control;
		struct msghdr message = { .msg_control = &control,
					  .msg_controllen = sizeof(control) };
		struct timespec time = {};

		if (recvmsg(fd, &message, MSG_ERRQUEUE) < 0)
			break;
		get_control(&message, SOL_SOCKET, SO_TIMESTAMPING, &time, sizeof(time));
		when = MAX(when, bfd_sr_nanoseconds(time));
	}
	return when;
}

bool bfd_sr_message_send(int fd, const struct sr_writer *packet, void *to, socklen_t size,
			 int64_t *when)
{
	const uint32_t flags = SOF_TIMESTAMPING_TX_SCHED;
	struct iovec data = { packet->data, packet->length };
	struct msghdr message = {
		.msg_name = to, .msg_namelen = size, .msg_iov = &data, .msg_iovlen = 1
	};
	union control control;

	if (when) {
		put_control(&message, &control, SOL_SOCKET, SO_TIMESTAMPING, &flags, sizeof(flags));
		*when = bfd_sr_timestamp();
	}
	if (sendmsg(fd, &message, 0) < 0)
		return false;
	if (when)
		*when = sent_at(fd, *when);
	return true;
}

void bfd_sr_message_reply(int fd, const struct bfd_sr_datagram *request,
			  const struct sr_writer *reply)
{
	const struct in6_pktinfo info = { .ipi6_addr = request->to };
	struct sockaddr_in6 to = request->from;
	struct iovec data = { reply->data, reply->length };
	struct msghdr message = {
		.msg_name = &to, .msg_namelen = sizeof(to), .msg_iov = &data, .msg_iovlen = 1
	};
	union control control;

	put_control(&message, &control, IPPROTO_IPV6, IPV6_PKTINFO, &info, sizeof(info));
	sendmsg(fd, &message, 0);
}
