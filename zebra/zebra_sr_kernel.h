// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: writing nexthops, groups and routes to the kernel, and into the ledger.
 *
 * Each function that returns false leaves the kernel as it was, and the reason in zsr_error.
 */

#ifndef _FRR_ZEBRA_SR_KERNEL_H
#define _FRR_ZEBRA_SR_KERNEL_H

#include "lib/nexthop.h"
#include "lib/sr_policy_forwarding.h"

#include "zebra/zebra_sr_ledger.h"

struct zsr_request;

/* A list, its path segment and a service SID. */
#define ZSR_SIDS_MAX (SR_STACK_MAX + 2)
/* The kernel's MAX_NEW_LABELS. */
#define ZSR_LABELS_MAX	30
#define ZSR_MEMBERS_MAX 512

enum zsr_hop_type {
	ZSR_HOP_DROP,
	/* Leaves on a link, with any labels. */
	ZSR_HOP_LINK,
	/* Is encapsulated, and routed afresh. */
	ZSR_HOP_SRV6,
} __attribute__((packed));

/* A kernel nexthop. It is compared as bytes, so start from zeros. */
struct zsr_hop {
	enum zsr_hop_type type;
	uint8_t count;
	bool reduced;
	bool onlink;
	ifindex_t ifindex;
	/* Of a link. Its family is the nexthop's, also where it is zero for want of a gateway. */
	struct ipaddr gate;
	/* The first segment comes first. */
	union {
		struct in6_addr sids[ZSR_SIDS_MAX];
		mpls_label_t labels[ZSR_LABELS_MAX];
	};
};

/* The bytes that are in use. */
extern size_t zsr_hop_size(const struct zsr_hop *hop);
extern void zsr_attr_labels(struct zsr_request *request, int type, const struct zsr_hop *hop);

struct zsr_share {
	uint32_t id;
	uint32_t share;
};

/* A place without an id gets one. A group that has one is replaced. */
extern bool zsr_kernel_nexthop(struct zsr_place *place, const void *owner,
			       const struct zsr_hop *hop);
extern bool zsr_kernel_group(struct zsr_place *place, const void *owner,
			     const struct zsr_share *members, size_t count);

extern bool zsr_kernel_route(const struct zsr_place *place, const void *owner, uint32_t id);

enum zsr_behavior {
	ZSR_END,
	ZSR_END_X,
	/* End.DX4 or End.DX6, by the token's family. */
	ZSR_END_DX,
	ZSR_END_DX_COUNTED,
};

/* Adds or replaces a local SID. */
extern bool zsr_kernel_sid(const struct zsr_place *place, const void *owner,
			   enum zsr_behavior behavior, const struct ipaddr *token);

struct zsr_count {
	uint64_t packets, bytes;
};

/* What a ZSR_END_DX_COUNTED SID has passed on. */
extern struct zsr_count zsr_kernel_sid_count(const struct zsr_place *place);

/* Whether a table has a route of somebody else's. */
extern bool zsr_kernel_table_taken(uint32_t table);

struct zsr_label_hop {
	struct zsr_hop hop;
	uint32_t share;
};

/* Adds a label with a darr of hops on links. Returns 0 or an errno: EEXIST if it is taken. */
extern int zsr_kernel_label(const struct zsr_place *place, const void *owner,
			    const struct zsr_label_hop *hops);
/* Deletes the labels that an earlier zebra left in the kernel. */
extern void zsr_kernel_sweep_labels(void);

#endif /* _FRR_ZEBRA_SR_KERNEL_H */
