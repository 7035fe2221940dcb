// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the records that the daemons send each other.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Each sr_get_*() fails its reader on bad input; the caller then uses nothing of the result.
 */

#ifndef _FRR_SR_POLICY_MESSAGE_H
#define _FRR_SR_POLICY_MESSAGE_H

#include "lib/prefix.h"
#include "lib/srte.h"
#include "lib/vrf.h"
#include "lib/sr_policy_field.h"
#include "lib/sr_policy_forwarding.h"
#include "lib/sr_policy_protection.h"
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

	/*
	 * zebra to bgpd: routes can be steered into that policy, or no longer. A key, and an octet
	 * with the bit 1 << plane for each of its lists. UP is sent again when those change.
	 */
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

	/* pathd to zebra: sr_steering_question. */
	SR_RECORD_STEERING_QUESTION,
	/*
	 * zebra to pathd: that question's number in 32 bits, and an sr_steering. Then, for each
	 * nexthop, whether what it sends by the IGP is dropped, in an octet.
	 */
	SR_RECORD_STEERING_ANSWER,

	/* bgpd to pathd: those are all the paths so far, though SYNC_DONE may await its peers. */
	SR_RECORD_PATHS_REPLAYED,

	/* pathd to zebra and bgpd: a number, from 1 on each channel, and the templates' colors. */
	SR_RECORD_DEMAND_COLORS,
	/* Back: a key of such a color has its first route, or has lost its last. */
	SR_RECORD_DEMAND_SET,
	SR_RECORD_DEMAND_DELETE,
	/* Back: that number, once all keys of those colors have been sent. */
	SR_RECORD_DEMANDS_SENT,

	/*
	 * pathd to zebra: a number in 32 bits. Back: that number, and then to the record's end a
	 * rule's sequence or SR_HITS_BY_DSCP in 32 bits, with its packets and bytes in 64 each.
	 */
	SR_RECORD_HITS,
	/* pathd to bgpd: a number in 32 bits, and keys. Back: that number, and their sr_unused. */
	SR_RECORD_UNUSED,

	/* isisd and ospfd to pathd: sr_router; of a DELETE, only the id counts. */
	SR_RECORD_ROUTER_SET,
	SR_RECORD_ROUTER_DELETE,
	/* A replay starts: the routers that are not sent again before SYNC_DONE are gone. */
	SR_RECORD_ROUTERS_STALE,

	/* pathd to bfdd: sr_test. bfdd to pathd: its sr_test_result. */
	SR_RECORD_TEST,
	SR_RECORD_TEST_RESULT,
	/* pathd to bfdd: sr_delay_request, or a 32-bit id to delete. Back: sr_delay_figures. */
	SR_RECORD_DELAY_SET,
	SR_RECORD_DELAY_DELETE,
	SR_RECORD_DELAY_FIGURES,
	/* pathd to bfdd: 1 or 0. */
	SR_RECORD_STAMP_REFLECTOR,

	/* zebra to bfdd: a probe's id. bfdd sends zebra its verdict too, and each change. */
	SR_RECORD_PROBE_WATCH,
	SR_RECORD_PROBE_UNWATCH,
	/* zebra to pathd: sr_repair. */
	SR_RECORD_POLICY_REPAIR,
	/* zebra to pathd: the seconds that routes, and labels, may be late after its restart. */
	SR_RECORD_RESTART,

	/* bgpd to pathd: as SR_RECORD_REPORT_INTERVAL, for BGP-LS. */
	SR_RECORD_LINK_STATE_INTERVAL,
	/* pathd to bgpd: a path's descriptor for BGP-LS, and in a SET the TLVs of its attribute. */
	SR_RECORD_LINK_STATE_SET,
	SR_RECORD_LINK_STATE_DELETE,
};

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
	/* A configured policy may have color 0: only its binding SIDs forward. */
	struct sr_policy_key key;
	/* Comes back in the result. */
	uint32_t sequence;
	char name[SRTE_POLICY_NAME_MAX_LENGTH];
	/* Has no effect. */
	bool stock;
	bool count_packets;
	/* Granted by zebra. */
	uint8_t binding_sid_count;
	struct sr_sid binding_sids[SR_POLICY_BSIDS_MAX];
	/* Never empty. After sr_get_policy_message() the caller owns it. */
	struct sr_forwarding forwarding;
	/* A bit for each binding SID that is End.B6.Encaps.Red: its packets get a reduced SRH. */
	uint8_t reduced_binding_sids;
	/* NULL, unless there is a backup to change over to. The caller owns it likewise. */
	struct sr_protection *protection;
};

extern void sr_put_policy_message(struct sr_writer *w, const struct sr_policy_message *message);
extern void sr_get_policy_message(struct sr_reader *r, struct sr_policy_message *message);
/* Frees its forwarding and its protection. */
extern void sr_policy_message_clear(struct sr_policy_message *message);

/* zebra has left the forwarding of that sequence number by itself, or has gone back to it. */
struct sr_repair {
	struct sr_policy_key key;
	uint32_t sequence;
	/* Seconds since the epoch. */
	uint32_t time;
	bool repaired;
};

extern void sr_put_repair(struct sr_writer *w, const struct sr_repair *repair);
extern void sr_get_repair(struct sr_reader *r, struct sr_repair *repair);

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

/* How is the route to an address steered? */
struct sr_steering_question {
	uint32_t number;
	char vrf[VRF_NAMSIZ + 1];
	struct ipaddr destination;
};

extern void sr_put_steering_question(struct sr_writer *w,
				     const struct sr_steering_question *question);
extern void sr_get_steering_question(struct sr_reader *r, struct sr_steering_question *question);

/* Why bgpd has a path of a policy, and does not give it to pathd. One octet. */
enum sr_unused {
	SR_UNUSED_NO_PATH,
	SR_UNUSED_OTHER_HEADEND,
	SR_UNUSED_UNKNOWN_SUB_TLV,
	SR_UNUSED_KINDS,
};

/* One nexthop of a route. "Leg" is another name for it, which programs may use. */
#define sr_steering_leg sr_steering_nexthop
struct sr_steering_nexthop {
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
	union {
		uint8_t nexthop_count;
		uint8_t leg_count;
	};
	union {
		struct sr_steering_nexthop nexthops[SR_COLORS_MAX];
		struct sr_steering_nexthop legs[SR_COLORS_MAX];
	};
	/* There is no VRF of that name. */
	bool unknown_vrf;
	/* The route itself discards packets: it is a blackhole, or rejects them. */
	bool blackhole;
};

extern void sr_put_steering(struct sr_writer *w, const struct sr_steering *steering);
extern void sr_get_steering(struct sr_reader *r, struct sr_steering *steering);

#endif /* _FRR_SR_POLICY_MESSAGE_H */
