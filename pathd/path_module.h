// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SR Policy Module: what it adds to pathd's policies and candidate paths.
 *
 * Configuration, PCEP, BGP and the network only mark things as changed. An event then brings
 * the inputs of selection up to date, selects, and queues the results for zebra and bgpd.
 */

#ifndef _FRR_PATH_MODULE_H
#define _FRR_PATH_MODULE_H

#include "lib/sr_policy_probe.h"

#include "pathd/path_graph.h"

DECLARE_MTYPE(PATH_MODULE);

struct srte_candidate;
struct srte_policy;
struct srte_segment_list;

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
};

struct path_policy_config {
	struct path_options options;
	struct sr_sid srv6_binding_sid;
	bool has_priority;
	uint8_t priority;
	/* A darr: the lists that its paths name. */
	const struct srte_segment_list **lists;
};

/* Candidate paths that depend on one thing: a first SID, a probe, the TE database. */
PREDECL_DLIST(path_users);

struct path_use {
	struct path_users_item item;
	struct path_users_head *users;
	struct path_candidate *candidate;
};

DECLARE_DLIST(path_users, struct path_use, item);

/* A candidate path of any origin. */
struct path_candidate {
	struct path_choice choice;
	struct path_use *uses;
	uint32_t use_count;
	/* Its legs and edges must be worked out again. */
	bool changed;
	bool waiting;
	bool shutdown;
	/* Kept by BGP's graceful restart. */
	bool stale;
	/* A digest of its last state report; 0 if there is none. */
	uint64_t reported;
};

PREDECL_DLIST(path_install_queue);
PREDECL_DLIST(path_report_queue);

#define PATH_HISTORY	      8
#define PATH_CHANGE_TEXT_SIZE 192
/* A name of 255 bytes, every one escaped; a longer text ends in an ellipsis. */
#define PATH_NAME_TEXT_SIZE 1024

struct path_change {
	uint32_t time;
	/* The new active path; origin is 0 if there is none. */
	uint32_t preference, discriminator;
	enum path_origin origin;
	/* What became of the former one, or of a part of this one; else SR_REASON_NONE. */
	enum sr_reason reason;
	bool same_path, withdrawn;
};

/* The Module's part of a struct srte_policy. */
struct path_policy {
	struct path_node node;

	/* NULL unless it is configured, and that has been read. */
	struct path_policy_config *config;
	bool configured, config_changed;
	/* The active path was removed since the last selection. */
	bool lost_active;
	/* It counts among path_totals.valid. */
	bool valid;

	/* zebra has forwarding for it; also as a stock policy; the kernel has the latest. */
	bool sent, sent_stock, installed;
	uint8_t history_count;
	uint32_t sequence;
	/* Of what zebra gets beside the forwarding. */
	uint32_t extras_digest;
	struct path_install_queue_item install_item;
	struct path_report_queue_item report_item;

	struct path_claim *claims;
	/* The oldest comes first. */
	struct path_change *history;
};

extern struct path_graph path_graph;

extern struct path_totals {
	size_t policies, valid, candidates;
} path_totals;

#define path_policy_of(pointer)	   container_of(pointer, struct srte_policy, sr.node)
#define path_candidate_of(pointer) container_of(pointer, struct path_candidate, choice)

extern void path_module_init(void);
extern void path_module_stop(void);
extern void path_module_fini(void);

/* Hooks in pathd's store. */
extern void path_policy_init(struct srte_policy *policy);
extern void path_policy_fini(struct srte_policy *policy);
extern void path_policy_sync(struct srte_policy *policy);
extern void path_policy_unconfigure(struct srte_policy *policy);
extern void path_stock_candidate_init(struct srte_candidate *candidate);

extern void path_candidate_init(struct path_candidate *candidate, struct srte_policy *policy,
				enum path_origin origin, uint32_t discriminator);
extern void path_candidate_fini(struct path_candidate *candidate);
/* Takes the contents over. */
extern void path_candidate_set(struct path_candidate *candidate, struct sr_path *path);
/* The configured or PCEP path that it is part of, or NULL. */
extern struct srte_candidate *path_candidate_stock(const struct path_choice *choice);

extern struct srte_policy *path_policy_find(const struct sr_policy_key *key);
/* It has lost its last path, and the next selection deletes it. */
extern bool path_policy_is_gone(const struct srte_policy *policy);
extern const struct path_options *path_policy_options(const struct srte_policy *policy);
/* The configured name, or one that a path gives it, as text; empty if there is none. */
extern const char *path_policy_name(const struct srte_policy *policy, char *buffer, size_t size);
/* Why a path is not active. For a want of lists or constituents: why the first is invalid. */
extern enum sr_reason path_choice_cause(const struct path_choice *choice);
/* Why its first invalid list or constituent is invalid. */
extern enum sr_reason path_choice_invalid_part(const struct path_choice *choice);
/* The path that would take over, if the policy has standby protection; else NULL. */
extern const struct path_choice *path_policy_backup(const struct srte_policy *policy);

/* In path_history.c */
extern void path_history_record(struct srte_policy *policy, bool forwarding_changed);
extern const char *path_change_text(const struct path_change *change, char *buffer, size_t size);

/* Each has selection run again: as it is, or with the paths' legs and edges made anew. */
extern void path_policy_touch(struct srte_policy *policy);
extern void path_policy_rebuild(struct srte_policy *policy);
extern void path_users_rebuild(struct path_users_head *users);
extern void path_rebuild_all(void);
/* Touches a policy that has been given a path of that priority. */
extern void path_policy_hasten(struct srte_policy *policy, uint8_t priority);

/* Whether the configuration and bgpd's paths are in, and selection has caught up with them. */
extern bool path_module_settled(void);

#endif /* _FRR_PATH_MODULE_H */
