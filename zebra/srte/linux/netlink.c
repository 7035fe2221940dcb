// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: netlink requests, one at a time, with the kernel's own words for a refusal.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Routing requests use the data plane's socket, whose changes zebra's listeners filter out.
 */

#include <zebra.h>

#include "zebra/srte/linux/netlink.h"

static int route_socket;

void *zsr_request_init(struct zsr_request *request, uint16_t type, uint16_t flags,
		       size_t header_size)
{
	request->n = (struct nlmsghdr){ .nlmsg_len = NLMSG_LENGTH(header_size),
					.nlmsg_type = type,
					.nlmsg_flags = NLM_F_REQUEST | flags };
	return memset(request->body, 0, NLMSG_ALIGN(header_size));
}

struct rtmsg *zsr_request_init_route(struct zsr_request *request, uint16_t type, uint16_t flags,
				     const struct zsr_fib_key *key)
{
	struct rtmsg *route = zsr_request_init(request, type, flags, sizeof(*route));

	route->rtm_protocol = RTPROT_SRTE;
	route->rtm_type = RTN_UNICAST;
	if (key->label) {
		route->rtm_family = AF_MPLS;
		route->rtm_dst_len = MPLS_LABEL_LEN_BITS;
		route->rtm_table = RT_TABLE_MAIN;
		zsr_attr32(request, RTA_DST, mpls_lse_encode(key->label, 0, 0, 1));
	} else {
		route->rtm_family = ipaddr_family(&key->address);
		route->rtm_dst_len = IPADDRSZ(&key->address) * 8;
		zsr_attr(request, RTA_DST, &key->address.ip, IPADDRSZ(&key->address));
		zsr_attr32(request, RTA_TABLE, key->table);
	}
	return route;
}

struct ndmsg *zsr_request_init_neighbor(struct zsr_request *request, uint16_t type, uint16_t flags,
					ifindex_t ifindex, const struct ipaddr *address)
{
	struct ndmsg *header = zsr_request_init(request, type, flags, sizeof(*header));

	header->ndm_family = ipaddr_family(address);
	header->ndm_ifindex = ifindex;
	zsr_attr(request, NDA_DST, &address->ip, IPADDRSZ(address));
	return header;
}

void zsr_attr(struct zsr_request *request, int type, const void *data, size_t length)
{
	bool fits = nl_attr_put(&request->n, sizeof(*request), type, data, length);

	assert(fits);
}

void zsr_attr32(struct zsr_request *request, int type, uint32_t value)
{
	zsr_attr(request, type, &value, sizeof(value));
}

void zsr_attr_text(struct zsr_request *request, int type, const char *text)
{
	zsr_attr(request, type, text, strlen(text) + 1);
}

void zsr_attr_labels(struct zsr_request *request, int type, const struct zsr_hop *hop)
{
	mpls_lse_t entries[ZSR_LABELS_MAX];

	for (size_t i = 0; i < hop->count; i++)
		entries[i] = mpls_lse_encode(hop->labels[i], 0, 0, i + 1 == hop->count);
	zsr_attr(request, type, entries, hop->count * sizeof(entries[0]));
}

struct rtattr *zsr_nest(struct zsr_request *request, int type)
{
	return nl_attr_nest(&request->n, sizeof(*request), type);
}

void *zsr_reply_parse(struct nlmsghdr *reply, size_t header_size, struct rtattr **attrs, int max)
{
	uint8_t *header = NLMSG_DATA(reply);

	if (reply->nlmsg_len < NLMSG_SPACE(header_size))
		return NULL;

	netlink_parse_rtattr_flags(attrs, max, (struct rtattr *)(header + NLMSG_ALIGN(header_size)),
				   (int)(reply->nlmsg_len - NLMSG_SPACE(header_size)),
				   NLA_F_NESTED);
	return header;
}

bool zsr_attr_get(const struct rtattr *attr, void *to, size_t length)
{
	if (!attr || RTA_PAYLOAD(attr) != length)
		return false;

	memcpy(to, RTA_DATA(attr), length);
	return true;
}

uint32_t zsr_attr_get32(const struct rtattr *attr)
{
	uint32_t value = 0;

	zsr_attr_get(attr, &value, sizeof(value));
	return value;
}

const char *zsr_attr_get_text(const struct rtattr *attr)
{
	return attr && memchr(RTA_DATA(attr), '\0', RTA_PAYLOAD(attr)) ? RTA_DATA(attr) : "";
}

void zsr_nest_parse(struct rtattr **attrs, int max, struct rtattr *nest)
{
	netlink_parse_rtattr_flags(attrs, max, nest ? RTA_DATA(nest) : NULL,
				   nest ? (int)RTA_PAYLOAD(nest) : 0, NLA_F_NESTED);
}

bool zsr_route_parse(const struct rtmsg *route, struct rtattr **attrs, struct zsr_fib_key *key)
{
	*key = (struct zsr_fib_key){ .table = zsr_attr_get32(attrs[RTA_TABLE]),
				     .address = zsr_address(route->rtm_family, &in6addr_any) };
	zsr_attr_get(attrs[RTA_DST], &key->address.ip, IPADDRSZ(&key->address));
	return route->rtm_family == AF_INET || route->rtm_family == AF_INET6;
}

struct exchange {
	void (*read)(struct nlmsghdr *reply, void *arg);
	void *arg;
	/* The kernel's own words for a refusal, if any. They last until the next exchange. */
	const char *words;
};

static int read_ack(struct nlmsghdr *reply, struct exchange *exchange)
{
	const struct nlmsgerr *ack = NLMSG_DATA(reply);
	struct rtattr *attrs[NLMSGERR_ATTR_MAX + 1] = {};
	size_t echo = sizeof(*ack);

	if (!CHECK_FLAG(reply->nlmsg_flags, NLM_F_CAPPED))
		echo += ack->msg.nlmsg_len - sizeof(ack->msg);
	if (CHECK_FLAG(reply->nlmsg_flags, NLM_F_ACK_TLVS))
		zsr_reply_parse(reply, echo, attrs, NLMSGERR_ATTR_MAX);
	exchange->words = zsr_attr_get_text(attrs[NLMSGERR_ATTR_MSG]);
	return -ack->error;
}

/* The kernel handles a request within send(), so any answer is there at once. None is success. */
static int run(int sock, struct zsr_request *request, struct exchange *exchange)
{
	static struct nlmsghdr buffer[NL_RCV_PKT_BUF_SIZE / sizeof(struct nlmsghdr)];
	static uint32_t sequence;
	int error = 0;

	request->n.nlmsg_seq = ++sequence;
	frr_with_privs (&zserv_privs) {
		if (send(sock, request, request->n.nlmsg_len, 0) < 0)
			error = errno;
	}

	while (!error) {
		ssize_t left = recv(sock, buffer, sizeof(buffer), MSG_DONTWAIT);

		if (left < 0)
			return errno == EAGAIN && !exchange->read ? 0 : errno;

		for (struct nlmsghdr *reply = buffer; left > 0 && NLMSG_OK(reply, (size_t)left);
		     reply = NLMSG_NEXT(reply, left)) {
			if (reply->nlmsg_seq != request->n.nlmsg_seq)
				continue;
			if (reply->nlmsg_type == NLMSG_ERROR)
				return read_ack(reply, exchange);
			if (reply->nlmsg_type == NLMSG_DONE)
				return -*(int *)NLMSG_DATA(reply);
			if (exchange->read)
				exchange->read(reply, exchange->arg);
		}
	}
	return error;
}

int zsr_request_send(struct zsr_request *request, const char *what, struct zsr_error *error)
{
	struct exchange exchange = { .words = "" };
	int failure = run(route_socket, request, &exchange);

	if (failure)
		zsr_fail(error, "the kernel refused %s: %s", what,
			 exchange.words[0] ? exchange.words : safe_strerror(failure));
	return failure;
}

int zsr_request_read(struct zsr_request *request, int protocol,
		     void (*read)(struct nlmsghdr *reply, void *arg), void *arg)
{
	/* Only then does the kernel filter a dump, and spare us the main table. */
	int strict = request->n.nlmsg_type == RTM_GETROUTE, sock = route_socket, failure;

	if (protocol != NETLINK_ROUTE) {
		frr_with_privs (&zserv_privs) {
			sock = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, protocol);
		}
		failure = sock < 0 ? EPROTONOSUPPORT : 0;
		if (failure)
			return failure;
	}

	request->n.nlmsg_flags |= NLM_F_ACK;
	setsockopt(sock, SOL_NETLINK, NETLINK_GET_STRICT_CHK, &strict, sizeof(strict));
	failure = run(sock, request, &(struct exchange){ read, arg });
	if (sock != route_socket)
		close(sock);
	else if (strict)
		setsockopt(sock, SOL_NETLINK, NETLINK_GET_STRICT_CHK, &(int){ 0 }, sizeof(int));
	return failure;
}

void zsr_netlink_start(void)
{
	route_socket = zebra_ns_lookup(NS_DEFAULT)->netlink_dplane_out.sock;
}
