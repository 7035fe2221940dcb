// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what the kernel would do with a packet to an address.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <linux/lwtunnel.h>
#include <linux/rtnetlink.h>
#include <linux/seg6_local.h>

#include "lib/prefix.h"
#include "lib/sockunion.h"

#include "bfdd/bfd_sr_route.h"

struct ipaddr bfd_sr_route_source(const struct ipaddr *to)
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

struct route_message {
	struct nlmsghdr header;
	struct rtmsg route;
	/* A SID's route is short, and any other may be cut. */
	uint8_t attributes[512];
};

/* The kernel has answered by the time that send() returns. */
static bool get_route(struct route_message *message, const struct in6_addr *address)
{
	const struct rtattr to = { .rta_len = RTA_LENGTH(sizeof(*address)), .rta_type = RTA_DST };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
	ssize_t length = -1;

	if (fd < 0)
		return false;
	*message = (struct route_message){
		.header = { .nlmsg_len = NLMSG_LENGTH(sizeof(struct rtmsg)) + to.rta_len,
			    .nlmsg_type = RTM_GETROUTE,
			    .nlmsg_flags = NLM_F_REQUEST },
		.route = { .rtm_family = AF_INET6,
			   .rtm_dst_len = IPV6_MAX_BITLEN,
			   .rtm_flags = RTM_F_FIB_MATCH },
	};
	memcpy(message->attributes, &to, sizeof(to));
	memcpy(message->attributes + sizeof(to), address, sizeof(*address));
	if (send(fd, message, message->header.nlmsg_len, 0) > 0)
		length = recv(fd, message, sizeof(*message), 0);
	close(fd);
	return length == message->header.nlmsg_len && message->header.nlmsg_type == RTM_NEWROUTE;
}

bool bfd_sr_route_is_local(const struct in6_addr *address)
{
	struct route_message message;

	return get_route(&message, address) && message.route.rtm_type == RTN_LOCAL;
}

static struct rtattr *find(struct rtattr *attribute, int length, unsigned int type)
{
	for (; RTA_OK(attribute, length); attribute = RTA_NEXT(attribute, length))
		if ((attribute->rta_type & NLA_TYPE_MASK) == type)
			return attribute;
	return NULL;
}

enum bfd_sr_sid bfd_sr_route_sid(const struct in6_addr *address)
{
	struct prefix_ipv6 sid = { .family = AF_INET6, .prefix = *address };
	struct rtattr *type, *encap, *action;
	struct route_message message;

	if (!get_route(&message, address))
		return BFD_SR_SID_NOT_OURS;
	type = find(RTM_RTA(&message.route), RTM_PAYLOAD(&message.header), RTA_ENCAP_TYPE);
	encap = find(RTM_RTA(&message.route), RTM_PAYLOAD(&message.header), RTA_ENCAP);
	if (!type || !encap || *(uint16_t *)RTA_DATA(type) != LWTUNNEL_ENCAP_SEG6_LOCAL)
		return BFD_SR_SID_NOT_OURS;

	action = find(RTA_DATA(encap), RTA_PAYLOAD(encap), SEG6_LOCAL_ACTION);
	if (!action || *(uint32_t *)RTA_DATA(action) != SEG6_LOCAL_ACTION_END)
		return BFD_SR_SID_OTHER;

	sid.prefixlen = message.route.rtm_dst_len;
	apply_mask_ipv6(&sid);
	if (find(RTA_DATA(encap), RTA_PAYLOAD(encap), SEG6_LOCAL_FLAVORS) &&
	    !IPV6_ADDR_SAME(&sid.prefix, address))
		return BFD_SR_SID_OTHER;
	return BFD_SR_SID_END;
}
