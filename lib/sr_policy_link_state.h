// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a candidate path and its state as BGP-LS carries them (RFC 9857).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * pathd encodes the attribute and the path's descriptor, and bgpd adds the headend to the NLRI.
 * bgpd decodes either only to show it: what it passes on are the bytes that it was given.
 */

#ifndef _FRR_SR_POLICY_LINK_STATE_H
#define _FRR_SR_POLICY_LINK_STATE_H

#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"

/* The Protocol-ID "Segment Routing". */
#define SR_LS_PROTOCOL 9

/* RFC 9857 8.4 */
enum sr_ls_origin {
	SR_LS_ORIGIN_PCEP = 1,
	SR_LS_ORIGIN_BGP = 2,
	SR_LS_ORIGIN_CONFIG = 3,
};

/* RFC 9857 4 */
struct sr_ls_descriptor {
	struct sr_policy_key key;
	struct sr_originator originator;
	uint32_t discriminator;
	uint8_t origin;
};

/* RFC 9857 3. What is zero is absent. */
struct sr_ls_headend {
	uint32_t asn, member_asn;
	struct in_addr bgp_id, ipv4;
	struct in6_addr ipv6;
};

struct sr_ls_nlri {
	uint8_t protocol;
	uint64_t identifier;
	struct sr_ls_headend headend;
	/* Its endpoint has no family if it is absent. */
	struct sr_ls_descriptor path;
	/* It was decoded from other bytes than these fields encode to. */
	bool has_more;
};

/* The whole TLV. */
extern void sr_ls_put_descriptor(struct sr_writer *w, const struct sr_ls_descriptor *path);
extern void sr_ls_get_descriptor(struct sr_reader *r, struct sr_ls_descriptor *path);

/* What follows the NLRI's type and length. Decoding fails only if a length overruns. */
extern void sr_ls_nlri_encode(struct sr_writer *w, const struct sr_ls_nlri *nlri);
extern bool sr_ls_nlri_decode(struct sr_reader r, struct sr_ls_nlri *nlri);

/* RFC 9857 5.3 */
#define SR_LS_PATH_SHUTDOWN	     0x8000
#define SR_LS_PATH_ACTIVE	     0x4000
#define SR_LS_PATH_BACKUP	     0x2000
#define SR_LS_PATH_EVALUATED	     0x1000
#define SR_LS_PATH_VALID	     0x0800
#define SR_LS_PATH_ON_DEMAND	     0x0400
#define SR_LS_PATH_DELEGATED	     0x0200
#define SR_LS_PATH_PROVISIONED	     0x0100
#define SR_LS_PATH_DROP_UPON_INVALID 0x0080
#define SR_LS_PATH_TRANSIT	     0x0040
#define SR_LS_PATH_DROPPING	     0x0020

/* RFC 9857 5.6 */
#define SR_LS_CONSTRAINTS_SRV6 0x8000

/* RFC 9857 5.7 */
#define SR_LS_LIST_SRV6	    0x8000
#define SR_LS_LIST_EXPLICIT 0x4000
#define SR_LS_LIST_COMPUTED 0x2000
#define SR_LS_LIST_VERIFIED 0x1000
#define SR_LS_LIST_RESOLVED 0x0800
#define SR_LS_LIST_FAILED   0x0400
#define SR_LS_LIST_FAULT    0x0080

/* RFC 9857 5.7.1. The segment itself says whether it has a SID, and an algorithm. */
#define SR_LS_SEGMENT_EXPLICIT 0x4000
#define SR_LS_SEGMENT_VERIFIED 0x2000
#define SR_LS_SEGMENT_RESOLVED 0x1000

/* RFC 9857 8.6 */
enum sr_ls_metric_type {
	SR_LS_METRIC_IGP = 0,
	SR_LS_METRIC_TE = 2,
	SR_LS_METRIC_HOPS = 3,
	SR_LS_METRIC_SIDS = 4,
	SR_LS_METRIC_DELAY = 6,
};

/* Only a constraint is optimized, and only a list has a value. */
struct sr_ls_metric {
	uint8_t type;
	bool optimized, has_bound, has_value;
	uint32_t bound, value;
};

/* Both SIDs have the same plane. A value of 0 is none. */
struct sr_ls_binding {
	struct sr_sid sid, specified;
	bool allocated, unavailable, fallback;
};

enum sr_ls_affinity {
	SR_LS_EXCLUDE_ANY,
	SR_LS_INCLUDE_ANY,
	SR_LS_INCLUDE_ALL,
	SR_LS_AFFINITIES,
};

/* From here on, each array is a darr. */
struct sr_ls_constraints {
	bool present;
	uint16_t flags;
	uint32_t *affinities[SR_LS_AFFINITIES];
	/* Bytes a second, or 0. */
	float bandwidth;
	struct sr_ls_metric *metrics;
};

struct sr_ls_segment {
	struct sr_segment segment;
	uint16_t flags;
};

struct sr_ls_list {
	uint16_t flags;
	/* The identifier is 0 if there is none. */
	uint32_t weight, id;
	struct sr_ls_segment *segments;
	struct sr_ls_metric *metrics;
};

/* The BGP-LS attribute of a candidate path. */
struct sr_ls_state {
	/* Whether it has the next three. */
	bool present;
	uint8_t priority;
	uint16_t flags;
	uint32_t preference;

	struct sr_name *name, *policy_name;
	/* Of those with a label, only the first is encoded. */
	struct sr_ls_binding *bindings;
	struct sr_ls_constraints constraints;
	struct sr_ls_list *lists;

	/* From decoding: the types of the TLVs, at any depth, that are unknown or malformed. */
	uint16_t *unread;
};

extern void sr_ls_state_encode(struct sr_writer *w, const struct sr_ls_state *state);
/* Reads what it can. A list that has an unreadable segment is itself unread. */
extern void sr_ls_state_decode(struct sr_reader r, struct sr_ls_state *state);
extern void sr_ls_state_clear(struct sr_ls_state *state);

#endif /* _FRR_SR_POLICY_LINK_STATE_H */
