// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: why a policy, path, list or constituent is not in use.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_REASON_H
#define _FRR_SR_POLICY_REASON_H

/* The draft's flags: draft-li-idr-bgp-sr-policy-state-report 2.2 to 2.4. */
#define SR_STATE_ADMIN_DOWN   0x80000000U
#define SR_STATE_DOWN	      0x40000000U
#define SR_STATE_LIST_VALID   0x20000000U
#define SR_STATE_PATH_ACTIVE  0x20000000U
#define SR_STATE_PATH_BACKUP  0x10000000U
#define SR_STATE_PATH_VALID   0x08000000U
#define SR_STATE_PATH_INVALID 0x04000000U

#define SR_DOWN_BFD	0x80000000U
#define SR_DOWN_IGP	0x40000000U
#define SR_DOWN_UNKNOWN 0x00000001U

enum sr_reason {
	SR_REASON_NONE,
	SR_REASON_SHUTDOWN,
	SR_REASON_ZERO_WEIGHT,

	/* Segment lists */
	SR_REASON_EMPTY_LIST,
	SR_REASON_MIXED_PLANES,
	SR_REASON_LIST_TOO_LONG,
	SR_REASON_BAD_STRUCTURE,
	SR_REASON_SID_UNRESOLVED,
	SR_REASON_SID_UNVERIFIED,
	SR_REASON_FIRST_SID_UNRESOLVED,
	SR_REASON_FIRST_SID_DEFAULT_ROUTE,
	SR_REASON_FIRST_SID_LOOP,
	SR_REASON_LIVENESS_DOWN,
	SR_REASON_REVERT_DELAY,

	/* Constituents */
	SR_REASON_CHILD_MISSING,
	SR_REASON_CHILD_INVALID,
	SR_REASON_CYCLE,
	SR_REASON_TOO_DEEP,

	/* Candidate paths that are invalid */
	SR_REASON_NO_VALID_LIST,
	SR_REASON_TOO_FEW_LISTS,
	SR_REASON_NOT_COMPUTED,
	SR_REASON_NO_VALID_CONSTITUENT,
	SR_REASON_TOO_WIDE,
	SR_REASON_BSID_REQUIRED,
	SR_REASON_REFUSED,

	/* Candidate paths that are valid, and lost */
	SR_REASON_LOWER_PREFERENCE,
	SR_REASON_LOWER_ORIGIN,
	SR_REASON_NOT_INCUMBENT,
	SR_REASON_HIGHER_ORIGINATOR,
	SR_REASON_LOWER_DISCRIMINATOR,

	/* Binding SIDs */
	SR_REASON_BSID_CONFLICT,
	SR_REASON_BSID_NO_LOCATOR,
	SR_REASON_BSID_IN_USE,
	SR_REASON_BSID_PENDING,
	SR_REASON_BSID_BEYOND_TABLE,

	/* Policies */
	SR_REASON_NO_VALID_PATH,

	/* Segment lists, again */
	SR_REASON_UNKNOWN_SEGMENT,
	/* Binding SIDs, again */
	SR_REASON_BSID_TOO_MANY,
	/* Candidate paths that are invalid, again */
	SR_REASON_NO_COLOR,
	SR_REASON_TOO_MANY_REFUSALS,
	/* Paths that pathd computes, and has no list for */
	SR_REASON_NO_TOPOLOGY,
	SR_REASON_ENDPOINT_UNKNOWN,
	SR_REASON_NO_PATH,
	SR_REASON_BOUND_EXCEEDED,
	SR_REASON_SID_DEPTH_EXCEEDED,
	SR_REASON_SIDS_LACKING,
	SR_REASON_UNSUPPORTED_CONSTRAINT,
	/* Segment lists, again */
	SR_REASON_DELAY_BOUND,
	/* Binding SIDs, again */
	SR_REASON_BSID_LIMIT,

	SR_REASONS,
} __attribute__((packed));

struct sr_reason_info {
	/* For JSON and YANG: it never changes. */
	const char *name;
	const char *text;
	/* In a state report: the Invalid or Inactive Reason, and the Down Reason. */
	uint8_t report_code;
	uint32_t report_down;
};

extern const struct sr_reason_info sr_reasons[SR_REASONS];

#endif /* _FRR_SR_POLICY_REASON_H */
