// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the candidate path model (RFC 9256), as every daemon sees it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_H
#define _FRR_SR_POLICY_H

#include "lib/ipaddr.h"
#include "lib/memory.h"
#include "lib/mpls.h"

DECLARE_MTYPE(SR_PATH);

#define SR_CLASSES	      8
#define SR_ALL_CLASSES	      0xff
#define SR_DEFAULT_PREFERENCE 100
#define SR_DEFAULT_PRIORITY   128
#define SR_DEFAULT_WEIGHT     1

struct sr_policy_key {
	uint32_t color;
	struct ipaddr endpoint;
};

/* By colour, then family, then endpoint: a colour's null endpoints lead their families. */
extern int sr_policy_key_cmp(const struct sr_policy_key *a, const struct sr_policy_key *b);

/* RFC 9256 2.4. An IPv4 address is in the low 32 bits. */
struct sr_originator {
	uint32_t asn;
	struct in6_addr address;
};

extern struct sr_originator sr_originator_of(uint32_t asn, const struct ipaddr *address);
extern int sr_originator_cmp(const struct sr_originator *a, const struct sr_originator *b);

enum sr_plane {
	SR_PLANE_NONE,
	SR_PLANE_MPLS,
	SR_PLANE_SRV6,
} __attribute__((packed));

union sr_sid_value {
	struct in6_addr address;
	mpls_label_t label;
};

/* RFC 9830 2.4.4.2.4; lengths are in bits. */
struct sr_sid_structure {
	uint16_t behavior;
	uint8_t block, node, function, argument;
};

/* A label or an SRv6 SID, or neither. Unused bytes are zero. */
struct sr_sid {
	union sr_sid_value value;
	enum sr_plane plane;
	bool has_structure;
	struct sr_sid_structure structure;
};

extern struct sr_sid sr_sid_of_label(mpls_label_t label);
extern struct sr_sid sr_sid_of_address(const struct in6_addr *address);
/* Compares the plane and the value. */
extern int sr_sid_cmp(const struct sr_sid *a, const struct sr_sid *b);

/* RFC 9256 4 */
enum sr_segment_type {
	SR_SEGMENT_A,
	SR_SEGMENT_B,
	SR_SEGMENT_C,
	SR_SEGMENT_D,
	SR_SEGMENT_E,
	SR_SEGMENT_F,
	SR_SEGMENT_G,
	SR_SEGMENT_H,
	SR_SEGMENT_I,
	SR_SEGMENT_J,
	SR_SEGMENT_K,
	SR_SEGMENT_TYPES,
} __attribute__((packed));

/* The fields that a segment type has. */
struct sr_segment_shape {
	enum sr_plane plane;
	/* Of the node or link addresses; IPADDR_NONE for types A and B. */
	enum ipaddr_type_t family;
	bool algorithm;
	bool remote;
	bool interfaces;
};

extern const struct sr_segment_shape sr_segment_shapes[SR_SEGMENT_TYPES];

struct sr_segment {
	enum sr_segment_type type;
	bool verify;
	bool has_algorithm;
	uint8_t algorithm;
	/* Of a label; 0 and 255 leave the choice to the headend. */
	uint8_t traffic_class, ttl;
	/* Of the local address, if it is configured as a prefix; else 0. */
	uint8_t prefix_length;
	struct sr_sid sid;
	struct ipaddr local, remote;
	uint32_t local_interface, remote_interface;
};

/* A state sub-TLV of draft-li-idr-bgp-sr-policy-state-report, with those nested in it. */
struct sr_state {
	uint32_t flags;
	uint32_t down_reason;
	uint8_t inactive_reason;
	uint8_t invalid_reason;
	bool present;
};

struct sr_path_segment {
	struct sr_sid sid;
	bool present;
	bool local;
};

struct sr_list {
	struct sr_segment *segments;
	struct sr_list *reverse;
	uint32_t segment_count;
	uint32_t weight;
	struct sr_path_segment path_segment;
	struct sr_state state;

	/* Only a configured list has these. */
	struct sr_name *name;
	bool shutdown;

	/* It has a sub-TLV that we do not know, which may be a segment. */
	bool unknown_segment;
	/* The Segment List ID and the Path MTU; 0 if it has none. */
	uint32_t id, mtu;
};

struct sr_constituent {
	uint32_t color;
	uint32_t weight;
	uint8_t forwarding_class;
	bool has_class;
	bool drop_upon_invalid;
};

struct sr_binding_sid {
	struct sr_sid sid;
	/* From sub-TLV 20, not 13. */
	bool srv6_form;
	bool specified_only;
	bool drop_upon_invalid;
};

/* Any bytes: only %pSRN makes them fit to show. */
struct sr_name {
	uint16_t length;
	uint8_t bytes[];
};

/* RFC 9830 2.4.5 */
enum sr_enlp {
	SR_ENLP_UNSET,
	SR_ENLP_IPV4,
	SR_ENLP_IPV6,
	SR_ENLP_BOTH,
	SR_ENLP_NONE,
} __attribute__((packed));

enum sr_path_type {
	SR_PATH_EXPLICIT,
	SR_PATH_DYNAMIC,
	SR_PATH_COMPOSITE,
	SR_PATH_PER_FLOW,
} __attribute__((packed));

/* What a state report adds to a path, beside the states of its lists. */
struct sr_report {
	struct sr_state policy;
	struct sr_state path;
	struct sr_sid active_binding_sid;
};

/* The contents of a candidate path. */
struct sr_path {
	uint32_t preference;
	enum sr_path_type type;
	enum sr_enlp enlp;
	uint8_t priority;
	/* Classes with no constituent are dropped. BGP cannot say this. */
	bool default_drop;

	uint16_t list_count;
	uint16_t constituent_count;
	uint16_t binding_sid_count;
	struct sr_list *lists;
	struct sr_constituent *constituents;
	struct sr_binding_sid *binding_sids;

	struct sr_name *name;
	struct sr_name *policy_name;
	struct sr_report *report;
};

extern struct sr_path *sr_path_new(void);
extern void sr_path_free(struct sr_path **path);

/* Each appends an element with default values, and moves those before it. */
extern struct sr_list *sr_path_add_list(struct sr_path *path);
extern struct sr_constituent *sr_path_add_constituent(struct sr_path *path);
extern struct sr_binding_sid *sr_path_add_binding_sid(struct sr_path *path);
extern struct sr_segment *sr_list_add_segment(struct sr_list *list, enum sr_segment_type type);

extern struct sr_list *sr_list_add_reverse(struct sr_list *list);
/* Makes the path a state report, if it is not one yet. */
extern struct sr_report *sr_path_report(struct sr_path *path);
extern struct sr_name *sr_name_new(const void *bytes, uint16_t length);

static inline bool sr_path_is_composite(const struct sr_path *path)
{
	return path->type == SR_PATH_COMPOSITE || path->type == SR_PATH_PER_FLOW;
}

extern bool sr_path_drops_upon_invalid(const struct sr_path *path);

#define SR_EACH(element, array, count)                                                             \
	for (__auto_type element = (array); element && element < (array) + (count); element++)

#endif /* _FRR_SR_POLICY_H */
