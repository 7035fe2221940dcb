// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: policies, their candidate paths, and their state.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This folder does no I/O. Sources of paths write to the store (path_store.h), which marks what
 * has changed. For each such policy and its parents (path_graph.h), resolve/ adds what is known
 * of the network, and selection (path_select.h) turns all that into one struct path_state.
 * Everything in output/ and northbound/ reads that state, and none of it can change it.
 */

#ifndef _FRR_PATH_POLICY_H
#define _FRR_PATH_POLICY_H

#include "lib/typesafe.h"
#include "lib/sr_policy_message.h"
#include "lib/sr_policy_probe.h"
#include "lib/sr_policy_settings.h"

DECLARE_MGROUP(PATHD);
DECLARE_MTYPE(PATH_MODULE);

PREDECL_RBTREE_UNIQ(path_policies);
PREDECL_RBTREE_UNIQ(path_candidates);
PREDECL_HASH(path_identities);
PREDECL_RBTREE_NONUNIQ(path_edges);
PREDECL_HEAP(path_agenda);
PREDECL_DLIST(path_users);
PREDECL_RBTREE_UNIQ(path_claims);
PREDECL_RBTREE_UNIQ(path_rivals);
PREDECL_RBTREE_UNIQ(path_grants);
PREDECL_HASH(path_refusals);
PREDECL_DLIST(path_install_queue);
PREDECL_DLIST(path_report_queue);

/* A name of 255 bytes, every one escaped; a longer text ends in an ellipsis. */
#define PATH_NAME_TEXT_SIZE 1024

/* RFC 9256 2.3 */
enum path_origin {
	PATH_ORIGIN_PCEP = 10,
	PATH_ORIGIN_BGP = 20,
	PATH_ORIGIN_CONFIG = 30,
} __attribute__((packed));

/* What can be configured for all policies, and for one. */
struct path_options {
	bool reduced;
	bool compress;
	bool insert_path_segment;
	bool counters;
	bool standby_protection;
	bool drop_upon_invalid;
	bool specified_binding_sid_only;
	enum sr_plane dynamic_binding_sid;
	enum sr_enlp enlp;
	struct sr_probe_settings liveness;
	uint16_t minimum_live_lists;
	uint32_t revert_delay_ms;
	/* Each is 0 if it is off. */
	uint32_t delay_interval_ms, delay_bound_us;
};

/* What is configured for all policies. */
extern struct path_settings {
	struct path_options options;
	/* For zebra. */
	struct sr_settings steering;
	uint8_t max_depth;
	/* RFC 9256 2.9, rule 2. */
	bool prefer_installed;
	bool resolve_via_default;
	bool stamp_reflector;
	uint32_t hold_seconds;
} path_settings;

/* What a policy has beside its paths. With it, a policy exists even without any. */
struct path_attributes {
	struct path_options options;
	char name[SRTE_POLICY_NAME_MAX_LENGTH + 1];
	/* A label and an SRv6 SID, for the paths that specify none. */
	struct sr_sid binding_sids[2];
	bool shutdown, has_priority;
	/* They are a template's. */
	bool on_demand;
	uint8_t priority;
};

enum path_edge_kind {
	PATH_EDGE_CONSTITUENT,
	/* A list starts with the child's binding SID. */
	PATH_EDGE_BINDING_SID,
	/* A list's first SID resolves over a route that the child would steer. */
	PATH_EDGE_STEERED_ROUTE,
} __attribute__((packed));

/* A candidate path's dependence on another policy, its child, which need not exist. */
struct path_edge {
	struct path_edges_item item;
	struct path_candidate *candidate;
	struct sr_policy_key key;
	/* Of the constituent, or the list. A composite's edges are in its constituents' order. */
	uint16_t index;
	enum path_edge_kind kind;

	/* From the graph; child is good only during selection. */
	bool cycle;
	struct path_policy *child;

	/* From selection, for a constituent. */
	enum sr_reason reason;
};

/* A segment list: its SIDs, what stands against it but for its edges, and why it is invalid. */
struct path_list {
	struct sr_stack *stack;
	enum sr_reason fault, reason;
	/* NULL unless its delay is measured. */
	const struct path_delay *delay;
	/* The id of its liveness probe, or 0. */
	uint32_t probe;
};

/* A candidate path among those that depend on one thing: a first SID, a probe, the TE database. */
struct path_use {
	struct path_users_item item;
	struct path_users_head *users;
	struct path_candidate *candidate;
};

/* What a policy would do with a binding SID. The highest wins it. */
enum path_need {
	PATH_NEED_NONE,
	PATH_NEED_DROP,
	PATH_NEED_STANDBY,
	PATH_NEED_ACTIVE,
} __attribute__((packed));

/* A policy's request for a binding SID. */
struct path_claim {
	struct path_claims_item item;
	struct path_rivals_item rival_item;
	struct path_grants_item grant_item;
	struct path_policy *policy;
	uint32_t references;

	/* A value of 0 asks for any SID of that plane. */
	struct sr_sid wanted;
	/* Why it cannot be had, whoever else wants it. */
	enum sr_reason barred;
	/* Without a plane, unless reason is SR_REASON_NONE. */
	struct sr_sid granted;
	enum sr_reason reason;
	enum path_need need, next_need;
	bool configured;
	/* No other policy's comes before it, and zebra knows of it. */
	bool won;

	/* How often in a row it has lost the SID for want of need, and when it last did. */
	uint8_t losses;
	uint32_t lost_at;
	struct event *t_hold_down;
};

enum path_report_form {
	PATH_REPORT_SAFI_73,
	PATH_REPORT_LINK_STATE,
	PATH_REPORT_FORMS,
};

struct path_candidate {
	struct path_candidates_item item;
	struct path_identities_item identity_item;
	struct path_policy *policy;

	/* From its source */
	struct sr_path *path;
	struct sr_originator originator;
	uint32_t discriminator;
	enum path_origin origin;
	/* Why the source keeps it out of use. */
	enum sr_reason withheld;
	/* Kept by BGP's graceful restart; not yet repeated by a source that replays. */
	bool stale, unconfirmed;
	/* Selection has not seen these contents yet. */
	bool fresh;
	/* Of a path that pathd computes: its result, why it has no list, or that it is due. */
	struct path_computed *computed;
	enum sr_reason unsolved;
	bool computing;
	/* Its list's last SID is the endpoint's own, and not that of a link to it. */
	bool ends_with_node;

	/* From resolution, which is due while "changed" is set. claims is a darr. */
	bool changed, waiting;
	enum sr_reason fault;
	struct path_list *lists;
	struct path_edge *edges;
	struct path_use *uses;
	uint32_t edge_count, use_count;
	struct path_claim **claims;

	/* From selection: why it is invalid; or else why it lost, unless it is active. */
	enum sr_reason reason, loss;
	/* It would be valid if it had its specified binding SID. */
	bool lacks_only_binding_sid;

	/* path_report.c's: a digest of its last state report in each form; 0 if there is none. */
	uint64_t reported[PATH_REPORT_FORMS];
};

/* Forwarding that the kernel has refused: a path that comes to the same is invalid. */
struct path_refusal {
	struct path_refusals_item item;
	struct sr_forwarding forwarding;
	char error[SR_ERROR_SIZE];
	/* From selection: whether it stands against anything, and the path, unless it drops. */
	bool in_use;
	const struct path_candidate *candidate;
};

/* All that is decided about a policy, beside the reasons on its paths, lists and edges. */
struct path_state {
	enum sr_reason reason;
	/* The number of composites from here down. */
	uint8_t depth;
	/* The kernel has this forwarding. */
	bool installed;
	/* It has other forwarding, as zebra has taken a failed part out by itself. */
	bool repaired;
	/* What path_protection() gives is new; there is no tree, for its size. */
	bool protection_changed, too_large_to_protect;
	struct path_candidate *active;
	/* With standby protection: the valid path that would take over. */
	struct path_candidate *backup;
	/* Of an invalid policy: the best path with drop-upon-invalid, which is active to drop. */
	struct path_candidate *dropping;
	/* Without an active path, this is empty or drops. */
	struct sr_forwarding forwarding;
	/* With standby protection here or below: see path_protect.h. */
	struct sr_protection *protection;
};

struct path_policy {
	struct path_policies_item item;
	struct sr_policy_key key;

	/* From the sources. The most preferred path comes first. */
	struct path_candidates_head candidates;
	struct path_attributes *attributes;

	/* From resolution. Darrs: the claims of its attributes, and that for a dynamic SID. */
	struct path_claims_head claims;
	struct path_claim **configured_claims, **dynamic_claims;
	uint8_t priority;
	/* An answer is awaited. The state stays as it is, so that traffic does too. */
	bool waiting;

	/* From the kernel */
	struct path_refusals_head refusals;

	struct path_state state;

	/* The store's: it counts as valid; its active path was removed since the last selection. */
	bool counted, lost_active;
	/* The graph's */
	struct path_agenda_item agenda;
	uint32_t ticket, visit;
	/* What each output has made of the state so far. */
	bool sent;
	uint8_t history_count;
	uint32_t sequence, sent_digest;
	struct path_install_queue_item install_item;
	struct path_report_queue_item report_item;
	struct path_change *history;
};

/* Why a loses to b, or SR_REASON_NONE. The installed path may be NULL. */
extern enum sr_reason path_candidate_loss(const struct path_candidate *a,
					  const struct path_candidate *b,
					  const struct path_candidate *installed);
extern int path_candidate_cmp(const struct path_candidate *a, const struct path_candidate *b);
extern int path_claim_cmp(const struct path_claim *a, const struct path_claim *b);
extern int path_refusal_cmp(const struct path_refusal *a, const struct path_refusal *b);
extern uint32_t path_refusal_hash(const struct path_refusal *refusal);

DECLARE_HASH(path_refusals, struct path_refusal, item, path_refusal_cmp, path_refusal_hash);
DECLARE_RBTREE_UNIQ(path_candidates, struct path_candidate, item, path_candidate_cmp);
DECLARE_RBTREE_UNIQ(path_claims, struct path_claim, item, path_claim_cmp);
DECLARE_DLIST(path_users, struct path_use, item);

extern const char *path_origin_name(enum path_origin origin);
/* It carries the policy's traffic, or drops it. */
extern bool path_candidate_is_active(const struct path_candidate *candidate);
/* Why a path is not active. For a want of lists or constituents: why the first is invalid. */
extern enum sr_reason path_candidate_cause(const struct path_candidate *candidate);
/* Why its first invalid list or constituent is invalid. */
extern enum sr_reason path_candidate_invalid_part(const struct path_candidate *candidate);
/* The color of that constituent; else 0. */
extern uint32_t path_candidate_invalid_child(const struct path_candidate *candidate);

extern const struct path_options *path_policy_options(const struct path_policy *policy);
extern bool path_policy_is_shut_down(const struct path_policy *policy);
/* It is valid, and installed. */
extern bool path_policy_is_up(const struct path_policy *policy);
/* It has lost its last path, and the next selection deletes it. */
extern bool path_policy_is_gone(const struct path_policy *policy);
/* The configured name, or one that a path gives it, as text; empty if there is none. */
extern const char *path_policy_name(const struct path_policy *policy, char *buffer, size_t size);
/* What the kernel said to that path, or with NULL to the policy's drop; else NULL. */
extern const char *path_policy_error(const struct path_policy *policy,
				     const struct path_candidate *candidate);
/* The SIDs that lead into the policy now; returns their number. */
extern size_t path_policy_binding_sids(const struct path_policy *policy,
				       struct sr_sid sids[SR_POLICY_BSIDS_MAX]);
extern bool path_policy_binds(const struct path_policy *policy, const struct sr_sid *sid);
/* Whether the active path gives that one of them the behavior End.B6.Encaps.Red. */
extern bool path_policy_reduces(const struct path_policy *policy, const struct sr_sid *sid);

/* A darr: the path's own claims, or else its policy's. The path may be NULL. */
extern struct path_claim **path_claims_of(const struct path_policy *policy,
					  const struct path_candidate *candidate);
extern bool path_claim_is_dynamic(const struct path_claim *claim);

#endif /* _FRR_PATH_POLICY_H */
