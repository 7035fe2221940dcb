// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: targets. All routes with the same nexthops, colours and service SIDs or labels
 * share one, and are installed on its nexthop group. It follows their policies in place.
 */

#ifndef _FRR_ZEBRA_SR_TARGET_H
#define _FRR_ZEBRA_SR_TARGET_H

#include "lib/hook.h"
#include "lib/sr_policy_message.h"
#include "lib/typesafe.h"

#include "zebra/zebra_sr_object.h"

struct zsr_policy;
struct zsr_watch;

#define ZSR_LEGS_MAX 256

/* Colours and legs are compared as bytes, so start from zeros. */
struct zsr_color {
	struct ipaddr endpoint;
	uint32_t color;
	uint16_t match;
	/* From a route-map or a static route, which is all that FRR's own SR-TE steers by. */
	uint16_t configured;
};

/* One nexthop of a route. */
struct zsr_leg {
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

struct zsr_target_key {
	int family;
	bool in_vrf;
	/* If it has a plane, the packets come for this binding SID, and not by a route. */
	struct sr_sid binding;
	/* darrs. A leg's colours are in order of preference. */
	struct zsr_leg *legs;
	struct zsr_color *colors;
};

PREDECL_HASH(zsr_target_table);
PREDECL_DLIST(zsr_target_queue);
PREDECL_DLIST(zsr_target_idle);
PREDECL_DLIST(zsr_routes);

struct zsr_target {
	struct zsr_target_table_item item;
	struct zsr_target_key key;
	uint32_t references;
	struct zsr_routes_head routes;
	/* The number of routes that the kernel has on the group. */
	uint32_t written;
	/* The policy whose result depends on it, if any. */
	struct zsr_policy *owner;

	/* Routes are to be on the group. */
	bool steered;
	/* For each leg, its policy; colour 0 for none. */
	struct sr_policy_key *policies;
	/* Why it is not steered in spite of a policy, or NULL. */
	char *error;

	struct zsr_place group;
	/* Counts the times that the kernel has lost the group, and the routes with it. */
	uint32_t losses;
	/* A darr. */
	struct zsr_member *members;
	/* Its steering SID, its SRv6 binding SID, or the label block of its binding label. */
	struct zsr_object *sid;
	bool has_lsp;
	unsigned int parts;

	/* A darr. */
	struct zsr_watch **watches;
	struct zsr_target_queue_head *queue;
	struct zsr_target_queue_item queue_item;
	struct zsr_target_idle_item idle_item;
	struct timeval idle_since;
};

/* It has been updated, or is about to be freed. */
DECLARE_HOOK(zsr_target_changed, (const struct zsr_target *target, bool gone), (target, gone));

extern void zsr_target_key_free(struct zsr_target_key *key);
/* Adds a colour to the key's last leg. */
extern void zsr_target_key_add_color(struct zsr_target_key *key, const struct zsr_color *color);
/* The key of the plainest route that a policy steers, or of one of its binding SIDs. */
extern struct zsr_target_key zsr_target_key_of(const struct sr_policy_key *policy,
					       const struct sr_sid *binding);

/* Returns a reference, and frees the key. A new target has yet to be updated. */
extern struct zsr_target *zsr_target_get(struct zsr_target_key *key, bool *is_new);
extern void zsr_target_unref(struct zsr_target **target);
/* A route has left the group. */
extern void zsr_target_unwrite(struct zsr_target **target);

/* Follows the present policies. After a refusal, all stays as it was. */
extern bool zsr_target_attempt(struct zsr_target *target);
/* Likewise, but after a refusal it goes unsteered, and tries again later. */
extern void zsr_target_update(struct zsr_target *target);
extern void zsr_target_update_soon(struct zsr_target *target);
/* Whether the kernel would take that policy. No packet is affected. */
extern bool zsr_target_try(const struct zsr_policy *policy);

/* The policy for a leg, by RFC 9256 8.4 and 8.8. *stock: FRR's own SR-TE steers it already. */
extern const struct zsr_policy *zsr_leg_policy(const struct zsr_target_key *key,
					       const struct zsr_leg *leg, bool *stock);

/* Walks all targets, from NULL to NULL. */
extern struct zsr_target *zsr_target_next(struct zsr_target *target);
/* Updates the targets that have lost something in the kernel. */
extern void zsr_targets_repair(void);

extern void zsr_targets_init(void);
extern void zsr_targets_finish(void);

#endif /* _FRR_ZEBRA_SR_TARGET_H */
