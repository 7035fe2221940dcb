// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the key of a steering group, and the forwarding value that it resolves to.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Both are compared as bytes, so start from zeros.
 */

#ifndef _FRR_ZEBRA_SRTE_FORWARDING_H
#define _FRR_ZEBRA_SRTE_FORWARDING_H

#include "lib/darr.h"
#include "lib/nexthop.h"
#include "lib/sr_policy_color.h"
#include "lib/sr_policy_message.h"

#define ZSR_NEXTHOPS_MAX 256
/* A list, its path segment, a service SID, and one that the back end puts in front. */
#define ZSR_SIDS_MAX (SR_STACK_MAX + 3)
/* As many as Linux can push. */
#define ZSR_LABELS_MAX 30
/* In one class. */
#define ZSR_MEMBERS_MAX 512

#define darr_size(array) (darr_len(array) * sizeof(*(array)))

struct zsr_color {
	struct ipaddr endpoint;
	uint32_t color;
	uint16_t match;
	/* From a route-map or a static route. */
	uint16_t configured;
};

/* One nexthop of a route. */
struct zsr_nexthop {
	/* Zero for an interface route. Never IPv4-mapped. */
	struct ipaddr gate;
	vrf_id_t vrf_id;
	/* Set if the gateway needs no resolving. */
	ifindex_t ifindex;
	uint32_t weight;
	struct in6_addr service_sid;
	mpls_label_t labels[MPLS_MAX_LABELS];
	uint16_t first_color, color_count;
	uint8_t label_count;
	bool has_service_sid;
	bool onlink;
	/* It takes no packets, but a policy may bring it to life. */
	bool inactive;
};

struct zsr_key {
	int family;
	bool in_vrf;
	/* If it has a plane, the packets come for this binding SID, and not by a route. */
	struct sr_sid binding;
	/* That is End.B6.Encaps.Red. */
	bool reduced;
	/* darrs. A nexthop's colors are in order of preference. */
	struct zsr_nexthop *nexthops;
	struct zsr_color *colors;
};

extern int zsr_key_cmp(const struct zsr_key *a, const struct zsr_key *b);
extern void zsr_key_free(struct zsr_key *key);
/* Adds a color to the key's last nexthop. */
extern void zsr_key_add_color(struct zsr_key *key, const struct zsr_color *color);
/* The key of the plainest route that a policy steers, or of one of its binding SIDs. */
extern struct zsr_key zsr_key_of(const struct sr_policy_key *policy, const struct sr_sid *binding);

/* Which policies a group follows. */
struct zsr_steering {
	uint32_t id;
	struct zsr_key key;
	/* Routes are to be on the group. */
	bool steered;
	/* One for each nexthop; without an endpoint if that has none. */
	struct sr_policy_key *policies;
};

/* The policy that steers that nexthop of the key, or NULL. */
extern const struct sr_policy_key *zsr_steering_policy(const struct zsr_steering *steering,
						       size_t nexthop);

enum zsr_hop_type {
	ZSR_HOP_DROP,
	/* Leaves on a link, with any labels. */
	ZSR_HOP_LINK,
	/* Is encapsulated, and routed afresh. */
	ZSR_HOP_SRV6,
} __attribute__((packed));

/* A nexthop that needs no more resolving. */
struct zsr_hop {
	enum zsr_hop_type type;
	uint8_t count;
	bool reduced;
	bool onlink;
	ifindex_t ifindex;
	/* Of a link. Its family is the hop's, also where it is zero for want of a gateway. */
	struct ipaddr gate;
	/* The first segment comes first. */
	union {
		struct in6_addr sids[ZSR_SIDS_MAX];
		mpls_label_t labels[ZSR_LABELS_MAX];
	};
};

/* The bytes that are in use. */
extern size_t zsr_hop_size(const struct zsr_hop *hop);
/* The bytes that an SRv6 hop adds to a packet. */
extern uint32_t zsr_hop_overhead(const struct zsr_hop *hop);

struct zsr_member {
	struct zsr_hop hop;
	/* Of each of its classes' flows. */
	uint32_t share;
	/* The id of the counter for its packets, or 0. */
	uint32_t counter;
	/* For SRv6: the largest packet that fits the first links once encapsulated, or 0. */
	uint32_t mtu;
	/* For SRv6: there are several equal-cost paths to the first SID. */
	bool multipath;
	/* A bit per class. */
	uint8_t classes;
	/* It is a segment list, and not the IGP's path. */
	bool is_list;
	/* The hop's first SID is a path segment. */
	bool path_segment;
};

/* What becomes of a group's packets. A class without a member is dropped. */
struct zsr_forwarding {
	int family;
	bool in_vrf;
	struct sr_sid binding;
	/* Otherwise every member has all classes. */
	bool by_class;
	/* A darr. */
	struct zsr_member *members;
};

/* The class's first member after that one, or after NULL its first of all. NULL at the end. */
static inline struct zsr_member *zsr_next_member(struct zsr_member *members,
						 struct zsr_member *member, int fc)
{
	size_t i = member ? member - members + 1 : 0;

	for (; i < darr_len(members); i++)
		if (members[i].classes >> fc & 1)
			return &members[i];
	return NULL;
}

#define ZSR_EACH_MEMBER(member, forwarding, fc)                                                    \
	for (struct zsr_member *member = NULL;                                                     \
	     (member = zsr_next_member((forwarding)->members, member, (fc)));)

extern struct ipaddr zsr_address(int family, const void *bytes);
/* With an IPv4-mapped address as IPv4. */
extern struct ipaddr zsr_unmapped(int family, const void *bytes);
extern struct prefix zsr_host_prefix(const struct ipaddr *address);

/* Whether an SRv6 list is sent with H.Encaps.Red. */
extern bool zsr_stack_is_reduced(const struct sr_stack *stack);
/* Whether the policy's SR-MPLS list ends in an explicit null, for unlabelled packets. */
extern bool zsr_wants_explicit_null(const struct sr_policy_key *policy,
				    const struct sr_stack *stack, int family);

#endif /* _FRR_ZEBRA_SRTE_FORWARDING_H */
