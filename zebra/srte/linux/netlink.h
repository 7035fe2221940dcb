// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: netlink requests, one at a time, with the kernel's own words for a refusal.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_NETLINK_H
#define _FRR_ZEBRA_SRTE_LINUX_NETLINK_H

#include <linux/neighbour.h>
#include <linux/netlink.h>
#include <linux/rtnetlink.h>

#include "lib/sr_policy_compat.h"

#include "zebra/zebra_ns.h"
#include "zebra/zebra_dplane.h"
#include "zebra/kernel_netlink.h"
#include SR_NETLINK_H
#include "zebra/rt_netlink.h"
#include "zebra/srte/linux/fib.h"

struct zsr_request {
	struct nlmsghdr n;
	/* The largest is a group of ZSR_MEMBERS_MAX. */
	uint8_t body[8192];
};

/* Returns the family's header, zeroed. */
extern void *zsr_request_init(struct zsr_request *request, uint16_t type, uint16_t flags,
			      size_t header_size);
/* For a route of ours, to an address or a label. */
extern struct rtmsg *zsr_request_init_route(struct zsr_request *request, uint16_t type,
					    uint16_t flags, const struct zsr_fib_key *key);
extern struct ndmsg *zsr_request_init_neighbor(struct zsr_request *request, uint16_t type,
					       uint16_t flags, ifindex_t ifindex,
					       const struct ipaddr *address);
extern void zsr_attr(struct zsr_request *request, int type, const void *data, size_t length);
extern void zsr_attr32(struct zsr_request *request, int type, uint32_t value);
extern void zsr_attr_text(struct zsr_request *request, int type, const char *text);
extern void zsr_attr_labels(struct zsr_request *request, int type, const struct zsr_hop *hop);
/* A nest ends with nl_attr_nest_end(). */
extern struct rtattr *zsr_nest(struct zsr_request *request, int type);

/* Both return 0 or an errno. An error says that the kernel refused what it names. */
extern int zsr_request_send(struct zsr_request *request, const char *what, struct zsr_error *error);
extern int zsr_request_read(struct zsr_request *request, int protocol,
			    void (*read)(struct nlmsghdr *reply, void *arg), void *arg);

/* Indexes a reply's attributes, and returns its header; NULL if it is too short. */
extern void *zsr_reply_parse(struct nlmsghdr *reply, size_t header_size, struct rtattr **attrs,
			     int max);
/* Copies an attribute's value, if it is there and has that size. */
extern bool zsr_attr_get(const struct rtattr *attr, void *to, size_t length);
/* 0 if it is absent. */
extern uint32_t zsr_attr_get32(const struct rtattr *attr);

/* Empty if it is absent. */
extern const char *zsr_attr_get_text(const struct rtattr *attr);
/* An absent nest has no attributes. */
extern void zsr_nest_parse(struct rtattr **attrs, int max, struct rtattr *nest);
/* Fails unless it is an IP route. */
extern bool zsr_route_parse(const struct rtmsg *route, struct rtattr **attrs,
			    struct zsr_fib_key *key);

extern void zsr_netlink_start(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_NETLINK_H */
