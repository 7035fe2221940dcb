// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the value of BGP's Tunnel Encapsulation attribute, and the SAFI 73 NLRI.
 */

#ifndef _FRR_SR_POLICY_WIRE_H
#define _FRR_SR_POLICY_WIRE_H

#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"

/* Sub-TLV types that IANA has not assigned for good. */
enum sr_code_point {
	SR_CODE_CONSTITUENT,
	SR_CODE_FORWARDING_CLASS,
	SR_CODE_PATH_SEGMENT,
	SR_CODE_REVERSE_LIST,
	SR_CODE_POLICY_STATE,
	SR_CODE_ACTIVE_PATH,
	SR_CODE_POLICY_DOWN,
	SR_CODE_PATH_STATE,
	SR_CODE_PATH_DOWN,
	SR_CODE_PATH_INACTIVE,
	SR_CODE_PATH_INVALID,
	SR_CODE_LIST_STATE,
	SR_CODE_LIST_DOWN,
	SR_CODE_LIST_INVALID,
	SR_CODE_POINTS,
};

struct sr_code_points {
	uint8_t type[SR_CODE_POINTS];
};

extern const struct sr_code_points sr_default_code_points;
extern const char *const sr_code_point_names[SR_CODE_POINTS];

/* The name of what keeps that code point from having its value, or NULL. */
extern const char *sr_code_point_collision(const struct sr_code_points *codes,
					   enum sr_code_point point);

/* Why a route is treated as withdrawn. */
enum sr_fault {
	SR_FAULT_NONE,
	/* Conditions 1 to 11 of the composite draft's section 7, under their numbers. */
	SR_FAULT_LIST_AND_CONSTITUENT,
	SR_FAULT_DUPLICATE_CLASS,
	SR_FAULT_ALL_WEIGHTS_ZERO,
	SR_FAULT_REPEATED_CLASS,
	SR_FAULT_CLASS_LENGTH,
	SR_FAULT_MIXED_MODES,
	SR_FAULT_OWN_COLOR,
	SR_FAULT_CONSTITUENT_LENGTH,
	SR_FAULT_CONSTITUENT_COLOR_ZERO,
	SR_FAULT_DUPLICATE_COLOR,
	SR_FAULT_EMPTY,

	SR_FAULT_TRUNCATED,
	SR_FAULT_LENGTH,
	SR_FAULT_TUNNEL_TYPE,
	SR_FAULT_SECOND_TUNNEL,
	SR_FAULT_PATH_SEGMENT_LABEL,
	SR_FAULT_REVERSE_MISPLACED,
	SR_FAULT_REVERSE_INCOMPLETE,
	SR_FAULT_TOO_LARGE,

	/* These concern the rest of the UPDATE. */
	SR_FAULT_NO_ATTRIBUTE,
	SR_FAULT_BAD_ATTRIBUTE,
	SR_FAULT_NO_TARGET,
	SR_FAULT_NLRI_LENGTH,
	SR_FAULT_COLOR_ZERO,
	SR_FAULT_MAX_COMPOSITE,
	SR_FAULT_MAX_CONSTITUENTS,
	SR_FAULTS,
};

struct sr_fault_info {
	const char *name;
	const char *text;
};

extern const struct sr_fault_info sr_faults[SR_FAULTS];

struct sr_verdict {
	enum sr_fault fault;
	/* The offending TLV, from its type on, and its name; else all bytes and NULL. */
	size_t offset, length;
	const char *tlv;

	/* The first sub-TLV that we do not know (RFC 9830 4.2.2). */
	bool unknown;
	uint8_t unknown_type;
};

/* Returns NULL if the value is malformed. color is the NLRI's. */
extern struct sr_path *sr_wire_decode(const uint8_t *value, size_t length, uint32_t color,
				      const struct sr_code_points *codes,
				      struct sr_verdict *verdict);

/* Appends the value, and returns whether it fits its length fields. */
extern bool sr_wire_encode(struct sr_writer *w, const struct sr_path *path,
			   const struct sr_code_points *codes);

/* The fault that a receiver would find in this path. */
extern enum sr_fault sr_wire_check(const struct sr_path *path, uint32_t color);

struct sr_nlri {
	uint32_t distinguisher;
	struct sr_policy_key key;
};

/*
 * Reads one NLRI. SR_FAULT_TRUNCATED means that the following ones are lost too;
 * after any other fault the reader is at the next.
 */
extern enum sr_fault sr_nlri_decode(struct sr_reader *r, afi_t afi, struct sr_nlri *nlri);
extern void sr_nlri_encode(struct sr_writer *w, const struct sr_nlri *nlri);

#endif /* _FRR_SR_POLICY_WIRE_H */
