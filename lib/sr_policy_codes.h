// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the wire's code points, and the reasons to treat a route as withdrawn.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_CODES_H
#define _FRR_SR_POLICY_CODES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
	SR_CODE_PATH_MTU,
	SR_CODE_POINTS,
};

struct sr_code_points {
	uint8_t type[SR_CODE_POINTS];
};

extern const struct sr_code_points sr_default_code_points;
extern const char *const sr_code_point_names[SR_CODE_POINTS];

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
	SR_FAULT_NEXT_HOP,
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

#endif /* _FRR_SR_POLICY_CODES_H */
