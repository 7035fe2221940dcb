// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the Linux back end's settings, what it knows of the system, and its addresses.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_STATE_H
#define _FRR_ZEBRA_SRTE_LINUX_STATE_H

#include "zebra/srte/linux/fib.h"

/* Local packets leave by the first, and come back by the second to meet a local SID. */
#define ZSR_DEVICE	"srpolicy0"
#define ZSR_DEVICE_PEER "srpolicy1"
/* The forwarding step: packets are forwarded into it, and so come to a steering SID. */
#define ZSR_TUNNEL "srpolicy2"

#define ZSR_NFT_TABLE "frr_sr_policy"

/* What all policies share in the kernel. */
enum zsr_shared {
	ZSR_SHARED_DEVICE,
	/* The rules that lead to steering SIDs and tokens, and the firewall's guard on them. */
	ZSR_SHARED_RULES,
	ZSR_SHARED_CLASSIFIER,
	/* Gives the outer header an IPv4 payload's DSCP. */
	ZSR_SHARED_DSCP,
	/* Routes what was encapsulated in a VRF by the main table. */
	ZSR_SHARED_VRF_RULE,
	/* Classifies labelled packets, and adds the class to the label of a block. */
	ZSR_SHARED_LABEL_CLASSIFIER,
	ZSR_SHARED_TUNNEL,
	ZSR_SHARED_KINDS,
};

/* What the kernel tells nobody of when it changes. Compared as bytes. */
struct zsr_system {
	/* Of SRv6 encapsulations; :: if the kernel chooses one for each. */
	struct in6_addr source;
	long platform_labels, rp_filter, nexthop_compat_mode;
	/* iptables-legacy has a table with a forward or postrouting chain. */
	long legacy_firewall;
};

struct zsr_linux {
	struct sr_settings settings;
	uint32_t main_table;
	struct zsr_system system;
	/* Changes with the tables and the address ranges. */
	uint32_t generation;
	/* A bit for each enum zsr_shared that we keep in the kernel. */
	unsigned int shared;
	/* ZSR_DEVICE's and ZSR_TUNNEL's. */
	ifindex_t ifindex, tunnel_ifindex;
	/* The least MTU of all lists behind the tunnel, or 0. */
	uint32_t tunnel_mtu;
	/* Somebody else's forward or postrouting chain, or empty. */
	char firewall[64];
	/* From now on, the kernel keeps what we remove. */
	bool retain;
	/* A darr: the links that have had a nexthop of ours. */
	ifindex_t *links;
};

extern struct zsr_linux zsr_linux;

/* Any gateway will do: our devices have no neighbor discovery. */
extern const struct in6_addr zsr_device_gate;
/* But for this one, whose neighbor entry stays failed. A group passes its nexthop over. */
extern const struct in6_addr zsr_dead_gate;

static inline bool zsr_uses(enum zsr_shared kind)
{
	return zsr_linux.shared & (1U << kind);
}

/* Holds steering SIDs, and each token's route for the classes that have none of their own. */
static inline uint32_t zsr_shared_table(void)
{
	return zsr_linux.settings.table_base + SR_CLASSES;
}

/* Whether packets must take the kernel's forwarding step before they are encapsulated. */
static inline bool zsr_forward_hooks(void)
{
	if (zsr_linux.settings.forward_hooks == SR_FORWARD_HOOKS_AUTO)
		return zsr_linux.firewall[0];
	return zsr_linux.settings.forward_hooks == SR_FORWARD_HOOKS_ON;
}

extern bool zsr_uses_link(ifindex_t ifindex);
extern void zsr_use_link(ifindex_t ifindex);

/* The IPv6 range's lower half has the steering SIDs, and its upper half the tokens. */
extern struct prefix zsr_range_half(bool tokens);
/* The first of the steering SIDs' half, which is no SID, and so a way to drop. */
extern struct in6_addr zsr_no_sid(void);

/* A bit for each class that has SRv6 lists and also links, and for each that has any link. */
struct zsr_link_classes {
	uint8_t mixed, any;
};

/* The tunnel's sources, each of which ends in a struct zsr_link_classes. */
extern struct prefix zsr_tunnel_sources(void);
/* An address that is not in use. Only IPv4 tokens can run out. */
extern struct ipaddr zsr_new_sid(void);
extern bool zsr_new_token(int family, struct ipaddr *token, struct zsr_error *error);

#endif /* _FRR_ZEBRA_SRTE_LINUX_STATE_H */
