// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: netlink requests, one at a time, with the kernel's own words for a refusal.
 */

#ifndef _FRR_ZEBRA_SR_NETLINK_H
#define _FRR_ZEBRA_SR_NETLINK_H

#include <linux/netlink.h>
#include <linux/rtnetlink.h>

#include "zebra/zebra_ns.h"
#include "zebra/zebra_dplane.h"
#include "zebra/kernel_netlink.h"
#include "zebra/rt_netlink.h"

struct zsr_request {
	struct nlmsghdr n;
	/* The largest is a group of ZSR_MEMBERS_MAX. */
	uint8_t body[8192];
	/* Optional: gets each message of the answer. */
	void (*read)(struct nlmsghdr *reply, void *arg);
	void *arg;
};

#define ZSR_REQUEST_SIZE offsetof(struct zsr_request, read)

/* Returns the family's header, zeroed. */
extern void *zsr_request_init(struct zsr_request *request, uint16_t type, uint16_t flags,
			      size_t header_size);
/* For a route of the label table. */
extern void zsr_request_init_label(struct zsr_request *request, uint16_t type, uint16_t flags,
				   mpls_label_t label);
extern void zsr_attr(struct zsr_request *request, int type, const void *data, size_t length);
extern void zsr_attr32(struct zsr_request *request, int type, uint32_t value);
extern void zsr_attr_text(struct zsr_request *request, int type, const char *text);
/* A nest ends with nl_attr_nest_end(). */
extern struct rtattr *zsr_nest(struct zsr_request *request, int type);

/* Returns 0 or an errno. Unless what is NULL, a refusal goes to zsr_fail() under that name. */
extern int zsr_request_send(struct zsr_request *request, const char *what);

/* Indexes a reply's attributes, and returns its header; NULL if it is too short. */
extern void *zsr_reply_parse(struct nlmsghdr *reply, size_t header_size, struct rtattr **attrs,
			     int max);
/* Copies an attribute's value, if it is there and has that size. */
extern bool zsr_attr_get(const struct rtattr *attr, void *to, size_t length);
/* 0 if it is absent. */
extern uint32_t zsr_attr_get32(const struct rtattr *attr);

/* The source address of SRv6 encapsulations; :: if the kernel chooses one for each. */
extern struct in6_addr zsr_tunnel_source_read(void);

#endif /* _FRR_ZEBRA_SR_NETLINK_H */
