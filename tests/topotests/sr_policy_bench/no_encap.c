// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Preloaded into zebra, this leaves the encapsulation out of its nexthops. A kernel without SRv6
 * then takes them, so zebra's work can be timed there. No packet is steered.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <string.h>
#include <sys/socket.h>

ssize_t send(int fd, const void *buf, size_t n, int flags)
{
	const struct nlmsghdr *message = buf;
	size_t length = NLMSG_SPACE(sizeof(struct nhmsg));
	union {
		struct nlmsghdr header;
		char bytes[16384];
	} copy;

	if (n < sizeof(*message) || message->nlmsg_len != n ||
	    message->nlmsg_type != RTM_NEWNEXTHOP)
		return sendto(fd, buf, n, flags, NULL, 0);

	memcpy(&copy, message, length);
	for (size_t at = length, size; at < n; at += size) {
		const struct rtattr *attr = (const void *)((const char *)buf + at);
		int type = attr->rta_type & NLA_TYPE_MASK;

		size = RTA_ALIGN(attr->rta_len);
		if (type == NHA_ENCAP || type == NHA_ENCAP_TYPE)
			continue;
		memcpy(copy.bytes + length, attr, size);
		length += size;
	}
	copy.header.nlmsg_len = length;
	return sendto(fd, &copy, length, flags, NULL, 0) < 0 ? -1 : (ssize_t)n;
}
