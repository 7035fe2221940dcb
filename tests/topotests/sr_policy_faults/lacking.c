// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Preloaded into zebra, this makes any kernel one without SRv6 or without nftables, for as long
 * as zebra's working folder has a file no-srv6 or no-nftables.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <errno.h>
#include <linux/lwtunnel.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <stdint.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

int socket(int domain, int type, int protocol)
{
	if (domain == AF_NETLINK && protocol == NETLINK_NETFILTER && !access("no-nftables", F_OK)) {
		errno = EPROTONOSUPPORT;
		return -1;
	}
	return (int)syscall(SYS_socket, domain, type, protocol);
}

/* The refusal is then the kernel's own, of an encapsulation that it does not have. */
static void disguise(struct nlmsghdr *message, size_t header_size, int type_attribute)
{
	struct rtattr *attr = (struct rtattr *)((char *)message + NLMSG_SPACE(header_size));

	for (long left = (long)NLMSG_PAYLOAD(message, header_size); RTA_OK(attr, left);
	     attr = RTA_NEXT(attr, left)) {
		uint16_t *type = RTA_DATA(attr);

		if (attr->rta_type == type_attribute &&
		    (*type == LWTUNNEL_ENCAP_SEG6 || *type == LWTUNNEL_ENCAP_SEG6_LOCAL))
			*type = UINT16_MAX;
	}
}

ssize_t send(int fd, const void *buf, size_t n, int flags)
{
	socklen_t size = sizeof(int);
	int domain = AF_UNSPEC;
	long left = (long)n;

	getsockopt(fd, SOL_SOCKET, SO_DOMAIN, &domain, &size);
	if (domain != AF_NETLINK || access("no-srv6", F_OK))
		left = 0;

	for (struct nlmsghdr *message = (struct nlmsghdr *)buf; NLMSG_OK(message, left);
	     message = NLMSG_NEXT(message, left)) {
		if (message->nlmsg_type == RTM_NEWNEXTHOP)
			disguise(message, sizeof(struct nhmsg), NHA_ENCAP_TYPE);
		else if (message->nlmsg_type == RTM_NEWROUTE)
			disguise(message, sizeof(struct rtmsg), RTA_ENCAP_TYPE);
	}
	return sendto(fd, buf, n, flags, NULL, 0);
}
