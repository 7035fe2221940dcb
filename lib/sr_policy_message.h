// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the records that the daemons send each other.
 *
 * Each sr_get_*() fails its reader on bad input; the caller then uses nothing of the result.
 */

#ifndef _FRR_SR_POLICY_MESSAGE_H
#define _FRR_SR_POLICY_MESSAGE_H

#include "lib/prefix.h"
#include "lib/srte.h"
#include "lib/sr_policy_color.h"
#include "lib/sr_policy_forwarding.h"
#include "lib/sr_policy_reason.h"
#include "lib/sr_policy_wire.h"

enum sr_record {
	/* All of the sender's state has been replayed: what is still stale can go. */
	SR_RECORD_SYNC_DONE,
	/* Seconds to keep the sender's state after it has gone, or until it is in sync; else 0. */
	SR_RECORD_HOLD,

	/* bgpd to pathd: sr_path_message, for a usable best path. */
	SR_RECORD_PATH_SET,
	SR_RECORD_PATH_DELETE,
	/* bgpd to pathd: milliseconds between a path's reports; 0 while nobody wants them. */
	SR_RECORD_REPORT_INTERVAL,
	/* pathd to bgpd: sr_path_message, in the order in which to announce or withdraw. */
	SR_RECORD_ORIGINATE_SET,
	SR_RECORD_ORIGINATE_DELETE,
	SR_RECORD_REPORT_SET,
	SR_RECORD_REPORT_DELETE,

	/* zebra to pathd, first of all: the number of policies that it holds from before. */
	SR_RECORD_STALE_POLICIES,
	/* pathd to zebra: sr_settings, before any policy. */
	SR_RECORD_SETTINGS,
	/* pathd to zebra: sr_policy_message, for a policy that forwards or drops. */
	SR_RECORD_POLICY_SET,
	/* Likewise, only to learn whether the kernel would take it: no packet is affected. */
	SR_RECORD_POLICY_TRY,
	/* pathd to zebra: a key. */
	SR_RECORD_POLICY_DELETE,
	/* zebra to pathd: sr_result, for the latest SET, again if that changes, and for a TRY. */
	SR_RECORD_POLICY_RESULT,
	/* pathd to zebra: a label that starts a list. zebra answers, and follows each change. */
	SR_RECORD_LABEL_WATCH,
	SR_RECORD_LABEL_UNWATCH,
	SR_RECORD_LABEL_UP,
	SR_RECORD_LABEL_DOWN,
	/* sr_bsid_message. zebra answers a claim with its state, and follows each change. */
	SR_RECORD_BSID_CLAIM,
	SR_RECORD_BSID_RELEASE,
	SR_RECORD_BSID_STATE,

	/* zebra to bgpd: a key. Routes can be steered into that policy, or no longer. */
	SR_RECORD_POLICY_UP,
	SR_RECORD_POLICY_DOWN,

	/* pathd to bfdd and back: sr_probe; a 32-bit id to delete, or that is up or down. */
	SR_RECORD_PROBE_SET,
	SR_RECORD_PROBE_DELETE,
	SR_RECORD_PROBE_UP,
	SR_RECORD_PROBE_DOWN,

	/* bfdd to zebra: 1 or 0. zebra answers with the encapsulation source, and each change. */
	SR_RECORD_SOURCE_WATCH,
	SR_RECORD_SOURCE,
	/* zebra to bfdd: sr_label_way, in answer to SR_RECORD_LABEL_WATCH and on each change. */
	SR_RECORD_LABEL_WAY,
};

extern void sr_put_key(struct sr_writer *w, const struct sr_policy_key *key);
extern void sr_get_key(struct sr_reader *r, struct sr_policy_key *key);
extern void sr_put_sid(struct sr_writer *w, const struct sr_sid *sid);
extern void sr_get_sid(struct sr_reader *r, struct sr_sid *sid);
extern void sr_put_prefix(struct sr_writer *w, const struct prefix *prefix);
extern void sr_get_prefix(struct sr_reader *r, struct prefix *prefix);
extern void sr_put_colors(struct sr_writer *w, const struct sr_color *entries, uint8_t count);
extern void sr_get_colors(struct sr_reader *r, struct sr_colors *colors);

/* A candidate path, known by its NLRI. A DELETE has nothing else. */
struct sr_path_message {
	struct sr_nlri nlri;
	struct sr_originator originator;
	/* To originate: the route target. */
	struct in_addr headend;
	/* Kept by graceful restart. */
	bool stale;
	struct sr_code_points codes;
	/* The path, as sr_wire_encode() writes it with those code points. */
	struct sr_reader value;
};

extern void sr_put_path_message(struct sr_writer *w, const struct sr_path_message *message);
/* The value borrows the reader's bytes. */
extern void sr_get_path_message(struct sr_reader *r, struct sr_path_message *message);
/* The contents, or NULL if they are malformed. */
extern struct sr_path *sr_path_message_path(const struct sr_path_message *message);

#define SR_POLICY_BSIDS_MAX 4

struct sr_policy_message {
	struct sr_policy_key key;
	/* Comes back in the result. */
	uint32_t sequence;
	char name[SRTE_POLICY_NAME_MAX_LENGTH];
	/*
	 * Also sent as ZEBRA_SR_POLICY_SET, which installs its configured binding label, and
	 * resolves nexthops that have a colour from a route-map or a static route.
	 */
	bool stock;
	bool count_packets;
	/* Granted by zebra, except a stock binding label. */
	uint8_t binding_sid_count;
	struct sr_sid binding_sids[SR_POLICY_BSIDS_MAX];
	/* Never empty. After sr_get_policy_message() the caller owns it. */
	struct sr_forwarding forwarding;
};

extern void sr_put_policy_message(struct sr_writer *w, const struct sr_policy_message *message);
extern void sr_get_policy_message(struct sr_reader *r, struct sr_policy_message *message);

#define SR_ERROR_SIZE 160

struct sr_result {
	struct sr_policy_key key;
	uint32_t sequence;
	/* Empty if the kernel acknowledged everything. After a refusal the former state stays. */
	char error[SR_ERROR_SIZE];
};

extern void sr_put_result(struct sr_writer *w, const struct sr_result *result);
extern void sr_get_result(struct sr_reader *r, struct sr_result *result);

/* A claim is known by the policy and the wanted SID. pathd settles conflicts between policies. */
struct sr_bsid_message {
	struct sr_policy_key key;
	/* A value of 0 asks zebra to allocate one in that plane. */
	struct sr_sid wanted;
	/* In a state: the SID, or else why there is none. */
	struct sr_sid granted;
	enum sr_reason reason;
};

extern void sr_put_bsid_message(struct sr_writer *w, const struct sr_bsid_message *message);
extern void sr_get_bsid_message(struct sr_reader *r, struct sr_bsid_message *message);

/* The first octet of an SR_FRAME_QUERY. */
enum sr_query {
	/* A VRF's name as text, and an address; the answer is an sr_steering. */
	SR_QUERY_STEERING,
};

/* One nexthop of a route. */
struct sr_steering_leg {
	struct ipaddr gate;
	/* Colour 0 if it is not steered. */
	struct sr_policy_key policy;
	struct sr_sid service;
};

struct sr_steering {
	/* AF_UNSPEC if there is no route. */
	struct prefix prefix;
	uint8_t route_type;
	struct sr_colors colors;
	uint8_t leg_count;
	struct sr_steering_leg legs[SR_COLORS_MAX];
};

extern void sr_put_steering(struct sr_writer *w, const struct sr_steering *steering);
extern void sr_get_steering(struct sr_reader *r, struct sr_steering *steering);

#endif /* _FRR_SR_POLICY_MESSAGE_H */
