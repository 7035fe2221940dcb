// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: netlink requests, one at a time, with the kernel's own words for a refusal.
 *
 * The kernel handles a request within send(), so nothing here waits. Requests use zebra's
 * command socket, whose changes zebra's listeners already filter out.
 */

#include <zebra.h>

#include <linux/genetlink.h>
#include <linux/rtnetlink.h>
#include <linux/seg6_genl.h>

#include "lib/privs.h"

#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_netlink.h"

extern struct zebra_privs_t zserv_privs;

void *zsr_request_init(struct zsr_request *request, uint16_t type, uint16_t flags,
		       size_t header_size)
{
	request->n = (struct nlmsghdr){ .nlmsg_len = NLMSG_LENGTH(header_size),
					.nlmsg_type = type,
					.nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags };
	request->read = NULL;
	request->arg = NULL;
	return memset(request->body, 0, NLMSG_ALIGN(header_size));
}

void zsr_request_init_label(struct zsr_request *request, uint16_t type, uint16_t flags,
			    mpls_label_t label)
{
	struct rtmsg *route = zsr_request_init(request, type, flags, sizeof(*route));

	route->rtm_family = AF_MPLS;
	route->rtm_dst_len = MPLS_LABEL_LEN_BITS;
	route->rtm_table = RT_TABLE_MAIN;
	route->rtm_protocol = RTPROT_SRTE;
	route->rtm_type = RTN_UNICAST;
	zsr_attr32(request, RTA_DST, mpls_lse_encode(label, 0, 0, 1));
}

void zsr_attr(struct zsr_request *request, int type, const void *data, size_t length)
{
	bool fits = nl_attr_put(&request->n, ZSR_REQUEST_SIZE, type, data, length);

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

struct rtattr *zsr_nest(struct zsr_request *request, int type)
{
	return nl_attr_nest(&request->n, ZSR_REQUEST_SIZE, type);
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

static int read_ack(struct nlmsghdr *reply, const char *what)
{
	const struct nlmsgerr *ack = NLMSG_DATA(reply);
	struct rtattr *attrs[NLMSGERR_ATTR_MAX + 1] = {};
	const struct rtattr *text;
	size_t echo = sizeof(*ack);

	if (!ack->error || !what)
		return -ack->error;

	if (!CHECK_FLAG(reply->nlmsg_flags, NLM_F_CAPPED))
		echo += ack->msg.nlmsg_len - sizeof(ack->msg);
	if (CHECK_FLAG(reply->nlmsg_flags, NLM_F_ACK_TLVS))
		zsr_reply_parse(reply, echo, attrs, NLMSGERR_ATTR_MAX);

	text = attrs[NLMSGERR_ATTR_MSG];
	if (text)
		zsr_fail("the kernel refused %s: %.*s", what, (int)RTA_PAYLOAD(text),
			 (const char *)RTA_DATA(text));
	else
		zsr_fail("the kernel refused %s: %s", what, safe_strerror(-ack->error));
	return -ack->error;
}

static int socket_failed(const char *what)
{
	int error = errno;

	if (what)
		zsr_fail("cannot ask the kernel for %s: %s", what, safe_strerror(error));
	return error;
}

static int exchange(int sock, struct zsr_request *request, const char *what)
{
	static struct nlmsghdr buffer[NL_RCV_PKT_BUF_SIZE / sizeof(struct nlmsghdr)];
	int error = 0;

	frr_with_privs (&zserv_privs) {
		if (send(sock, request, request->n.nlmsg_len, 0) < 0)
			error = socket_failed(what);
	}

	while (!error) {
		ssize_t left = recv(sock, buffer, sizeof(buffer), MSG_DONTWAIT);

		if (left < 0)
			return socket_failed(what);

		for (struct nlmsghdr *reply = buffer; left > 0 && NLMSG_OK(reply, (size_t)left);
		     reply = NLMSG_NEXT(reply, left)) {
			if (reply->nlmsg_seq != request->n.nlmsg_seq)
				continue;
			if (reply->nlmsg_type == NLMSG_ERROR)
				return read_ack(reply, what);
			if (reply->nlmsg_type == NLMSG_DONE)
				return -*(int *)NLMSG_DATA(reply);
			if (request->read)
				request->read(reply, request->arg);
		}
	}
	return error;
}

static void set_strict(int sock, int on)
{
	setsockopt(sock, SOL_NETLINK, NETLINK_GET_STRICT_CHK, &on, sizeof(on));
}

int zsr_request_send(struct zsr_request *request, const char *what)
{
	struct nlsock *nl = &zebra_ns_lookup(NS_DEFAULT)->netlink_cmd;
	/* Only then does the kernel filter a dump, and spare us the main table. */
	bool strict = request->n.nlmsg_type == RTM_GETROUTE;
	int error;

	request->n.nlmsg_seq = ++nl->seq;
	if (strict)
		set_strict(nl->sock, 1);
	error = exchange(nl->sock, request, what);
	if (strict)
		set_strict(nl->sock, 0);
	return error;
}

static void read_family(struct nlmsghdr *reply, void *family)
{
	struct rtattr *attrs[CTRL_ATTR_MAX + 1];

	if (zsr_reply_parse(reply, GENL_HDRLEN, attrs, CTRL_ATTR_MAX))
		zsr_attr_get(attrs[CTRL_ATTR_FAMILY_ID], family, sizeof(uint16_t));
}

static void read_source(struct nlmsghdr *reply, void *source)
{
	struct rtattr *attrs[SEG6_ATTR_MAX + 1];

	if (zsr_reply_parse(reply, GENL_HDRLEN, attrs, SEG6_ATTR_MAX))
		zsr_attr_get(attrs[SEG6_ATTR_DST], source, sizeof(struct in6_addr));
}

struct in6_addr zsr_tunnel_source_read(void)
{
	struct in6_addr source = {};
	struct zsr_request request;
	struct genlmsghdr *header;
	static uint16_t family;
	int sock = -1;

	/* zebra's generic netlink socket belongs to the data plane's thread. */
	frr_with_privs (&zserv_privs) {
		sock = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	}
	if (sock < 0)
		return source;

	if (!family) {
		header = zsr_request_init(&request, GENL_ID_CTRL, 0, GENL_HDRLEN);
		header->cmd = CTRL_CMD_GETFAMILY;
		zsr_attr_text(&request, CTRL_ATTR_FAMILY_NAME, SEG6_GENL_NAME);
		request.read = read_family;
		request.arg = &family;
		exchange(sock, &request, NULL);
	}
	if (family) {
		header = zsr_request_init(&request, family, 0, GENL_HDRLEN);
		header->cmd = SEG6_CMD_GET_TUNSRC;
		header->version = SEG6_GENL_VERSION;
		request.read = read_source;
		request.arg = &source;
		exchange(sock, &request, NULL);
	}
	close(sock);
	return source;
}
