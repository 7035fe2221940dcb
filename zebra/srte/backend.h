// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the interface to the back ends, which make forwarding so.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * One back end installs: linux/, or null.c where there is no Linux. stream/ follows what that one
 * has accepted. Every call and every answer is on the main thread, and none waits.
 */

#ifndef _FRR_ZEBRA_SRTE_BACKEND_H
#define _FRR_ZEBRA_SRTE_BACKEND_H

#include "lib/privs.h"
#include "lib/sr_policy_probe.h"
#include "lib/sr_policy_settings.h"

#include "zebra/srte/forwarding.h"
#include "zebra/srte/log.h"

/* A forwarding value on its way to the back end, and the answer. */
struct zsr_change {
	/* The group's. With 0, it is only tried, and no packet is affected. */
	uint32_t id;
	/* For a binding label: the first of the labels, one per class, that get the value. */
	mpls_label_t block;
	struct zsr_forwarding forwarding;
	void (*done)(struct zsr_change *change);

	/* Empty, or else all is as it was. */
	struct zsr_error error;
	/* A link that is unusable for now was left out. */
	bool partly;
	/* The routes that were on the group have gone from the kernel. */
	bool routes_lost;
	/* Somebody else has a label of the block. */
	bool block_taken;
	/* Where a binding label must lead, to reach its block. */
	struct zsr_hop to_block;
};

struct zsr_count {
	uint64_t packets, bytes;
};

/* A question for the counts. Those of the counters come by zsr_core.counted(), before done(). */
struct zsr_reading {
	void (*done)(struct zsr_reading *reading);
	/* A darr, in the order of the settings' local path segments. */
	struct zsr_segment_count {
		struct sr_sid sid;
		struct zsr_count count;
		struct zsr_error error;
	} *segments;
	/* A darr: the packets that each rule of the class map has matched. */
	struct zsr_hits {
		/* Its sequence, or SR_HITS_BY_DSCP plus a class. */
		uint32_t rule;
		struct zsr_count count;
	} *hits;
	/* Instead of being read, those two start again from zero. */
	bool clear;
};

/* A question for the link-layer address of way.gate. way.ifindex is cleared if it has none yet. */
struct zsr_neighbor {
	struct sr_label_way way;
	void (*done)(struct zsr_neighbor *neighbor);
};

struct zsr_status {
	size_t nexthops, routes, stale, losses;
	/* What all policies share, by name, up to a NULL. */
	const char *shared[8];
	struct zsr_error problem;
	/* Whether SRv6 packets take the kernel's forwarding step, and why. */
	bool forward_hooks;
	char forward_hooks_reason[96];
	/* Of SRv6 encapsulation; :: if there is no fixed one. */
	struct in6_addr source;
	/* The label table holds only labels below this. */
	mpls_label_t label_limit;
};

/* It has no padding, and unused bytes are zero. */
struct zsr_route_key {
	uint32_t table;
	uint16_t family, length;
	uint8_t address[IPV6_MAX_BYTELEN];
};

/* A back end leaves out what it has no use for. */
struct zsr_backend {
	/* zsr_config has changed, or else the system may have. */
	void (*configure)(void);
	/* A route that is queued after this call reaches the kernel after the change. */
	void (*apply)(struct zsr_change *change);
	void (*remove)(uint32_t id, mpls_label_t block);
	void (*read_counters)(struct zsr_reading *reading);
	void (*find_neighbor)(struct zsr_neighbor *neighbor);
	/* An IPv6 route has left the kernel. */
	void (*route_deleted)(void);
	/* What an earlier zebra left behind can go. */
	void (*sweep)(void);
	/* With retain, it goes on forwarding, whatever is removed from now on. */
	void (*finish)(bool retain);

	/* What has been accepted. A group stays valid while it has routes, or until it is gone. */
	void (*policy)(const struct sr_policy_key *key);
	void (*group)(const struct zsr_steering *group, bool gone);
	void (*route)(const struct zsr_route_key *key, const struct zsr_steering *group);
};

/* What a back end may call. */
struct zsr_core {
	struct event_loop *loop;
	/* That group must be applied again. */
	void (*lost)(uint32_t id);
	void (*counted)(uint32_t counter, struct zsr_count more);
	void (*status)(const struct zsr_status *status);
	const struct sr_policy_message *(*policy)(const struct sr_policy_key *key);
	uint32_t (*table)(vrf_id_t vrf_id);
	/* Tells of all policies, groups and routes again, then calls done. NULL ends that early. */
	void (*replay)(void (*done)(void));
};

struct zsr_config {
	struct sr_settings settings;
	/* Whether pathd has given them. */
	bool given;
	/* The encapsulation source address, as configured. */
	struct in6_addr source;
	uint32_t main_table;
};

extern const struct zsr_backend *zsr_backends[2];
extern struct zsr_core zsr_core;
extern struct zsr_config zsr_config;
/* As the back end last told it. */
extern struct zsr_status zsr_status;
/* zebra's own. */
extern struct zebra_privs_t zserv_privs;

#define zsr_backends_call(call, ...)                                                               \
	do {                                                                                       \
		for (size_t i_ = 0; i_ < array_size(zsr_backends); i_++)                           \
			if (zsr_backends[i_]->call)                                                \
				zsr_backends[i_]->call(__VA_ARGS__);                               \
	} while (0)

/* The back end that installs on this system, and the stream. */
extern const struct zsr_backend *zsr_kernel_init(void);
extern const struct zsr_backend *zsr_stream_init(void);

extern struct zsr_route_key zsr_route_key(uint32_t table, const struct prefix *prefix);

/* The routes that an earlier zebra left on its groups, and nothing has replaced; and its ids. */
extern void zsr_inherit_route(const struct zsr_route_key *key);
extern void zsr_inherit_id(uint32_t id);
extern bool zsr_route_is_inherited(uint32_t table, const struct prefix *prefix);
extern bool zsr_id_is_inherited(uint32_t id);
extern void zsr_disinherit_route(uint32_t table, const struct prefix *prefix);
/* The ids stay: their nexthops may outlast the routes. */
extern void zsr_disinherit_routes(void);
extern void zsr_disinherit_all(void);

/* Groups have the lower half of our nexthop ids, and the back end the rest. */
#define ZSR_FIRST_ID zclient_get_nhg_start(ZEBRA_ROUTE_SRTE)
#define ZSR_IDS	     (ZEBRA_NHG_PROTO_SPACING / 2)

#endif /* _FRR_ZEBRA_SRTE_BACKEND_H */
