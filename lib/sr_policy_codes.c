// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the wire's code points, and the reasons to treat a route as withdrawn.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_codes.h"

/* clang-format off */
const struct sr_fault_info sr_faults[SR_FAULTS] = {
	[SR_FAULT_NONE] = { "none", "well formed" },
	[SR_FAULT_LIST_AND_CONSTITUENT] = {
		"list-and-constituent", "a segment list beside a constituent (condition 1)" },
	[SR_FAULT_DUPLICATE_CLASS] = {
		"duplicate-class",
		"two constituents have the same forwarding class (condition 2)" },
	[SR_FAULT_ALL_WEIGHTS_ZERO] = {
		"all-weights-zero", "every constituent's weight is zero (condition 3)" },
	[SR_FAULT_REPEATED_CLASS] = {
		"repeated-class", "a constituent has two forwarding classes (condition 4)" },
	[SR_FAULT_CLASS_LENGTH] = {
		"class-length", "a forwarding class's length is not 2 (condition 5)" },
	[SR_FAULT_MIXED_MODES] = {
		"mixed-modes", "only some constituents have a forwarding class (condition 6)" },
	[SR_FAULT_OWN_COLOR] = {
		"own-color", "a constituent has its parent's color (condition 7)" },
	[SR_FAULT_CONSTITUENT_LENGTH] = {
		"constituent-length", "a constituent's length is less than 10 (condition 8)" },
	[SR_FAULT_CONSTITUENT_COLOR_ZERO] = {
		"constituent-color-zero", "a constituent's color is zero (condition 9)" },
	[SR_FAULT_DUPLICATE_COLOR] = {
		"duplicate-color", "two constituents have the same color (condition 10)" },
	[SR_FAULT_EMPTY] = { "empty", "no segment list and no constituent (condition 11)" },

	[SR_FAULT_TRUNCATED] = { "truncated", "a length runs past the end of its container" },
	[SR_FAULT_LENGTH] = { "bad-length", "a sub-TLV has a length that its type does not allow" },
	[SR_FAULT_TUNNEL_TYPE] = { "tunnel-type", "a tunnel type other than SR Policy" },
	[SR_FAULT_SECOND_TUNNEL] = { "second-tunnel", "more than one SR Policy tunnel" },
	[SR_FAULT_PATH_SEGMENT_LABEL] = {
		"path-segment-label", "a path segment is a reserved label" },
	[SR_FAULT_REVERSE_MISPLACED] = {
		"reverse-misplaced", "a reverse list does not directly follow a segment list" },
	[SR_FAULT_REVERSE_INCOMPLETE] = {
		"reverse-incomplete", "a reverse list has no path segment, or no segments" },
	[SR_FAULT_TOO_LARGE] = { "too-large", "the path does not fit in a BGP message" },

	[SR_FAULT_NO_ATTRIBUTE] = { "no-attribute", "no Tunnel Encapsulation attribute" },
	[SR_FAULT_BAD_ATTRIBUTE] = { "bad-attribute", "a path attribute is malformed or missing" },
	[SR_FAULT_NO_TARGET] = {
		"no-target", "neither NO_ADVERTISE nor a route target in IPv4 address format" },
	[SR_FAULT_NLRI_LENGTH] = { "nlri-length", "an NLRI's length does not suit its family" },
	[SR_FAULT_COLOR_ZERO] = { "color-zero", "the policy's color is zero" },
	[SR_FAULT_MAX_COMPOSITE] = {
		"maximum-composite", "more composite paths than maximum-composite allows" },
	[SR_FAULT_MAX_CONSTITUENTS] = {
		"maximum-constituents", "more constituents than maximum-constituents allows" },
	[SR_FAULT_NEXT_HOP] = { "next-hop-length", "the next hop has not 4, 16 or 32 octets" },
};

const struct sr_code_points sr_default_code_points = { {
	[SR_CODE_CONSTITUENT] = 126,
	[SR_CODE_FORWARDING_CLASS] = 1,
	[SR_CODE_PATH_SEGMENT] = 24,
	[SR_CODE_REVERSE_LIST] = 131,
	[SR_CODE_POLICY_STATE] = 100,
	[SR_CODE_ACTIVE_PATH] = 101,
	[SR_CODE_POLICY_DOWN] = 102,
	[SR_CODE_PATH_STATE] = 103,
	[SR_CODE_PATH_DOWN] = 104,
	[SR_CODE_PATH_INACTIVE] = 105,
	[SR_CODE_PATH_INVALID] = 106,
	[SR_CODE_LIST_STATE] = 107,
	[SR_CODE_LIST_DOWN] = 108,
	[SR_CODE_LIST_INVALID] = 109,
	[SR_CODE_PATH_MTU] = 25,
} };
/* clang-format on */

const char *const sr_code_point_names[SR_CODE_POINTS] = {
	[SR_CODE_CONSTITUENT] = "constituent",
	[SR_CODE_FORWARDING_CLASS] = "forwarding-class",
	[SR_CODE_PATH_SEGMENT] = "path-segment",
	[SR_CODE_REVERSE_LIST] = "reverse-segment-list",
	[SR_CODE_POLICY_STATE] = "policy-state",
	[SR_CODE_ACTIVE_PATH] = "active-candidate-path",
	[SR_CODE_POLICY_DOWN] = "policy-down-reason",
	[SR_CODE_PATH_STATE] = "candidate-path-state",
	[SR_CODE_PATH_DOWN] = "candidate-path-down-reason",
	[SR_CODE_PATH_INACTIVE] = "candidate-path-inactive-reason",
	[SR_CODE_PATH_INVALID] = "candidate-path-invalid-reason",
	[SR_CODE_LIST_STATE] = "segment-list-state",
	[SR_CODE_LIST_DOWN] = "segment-list-down-reason",
	[SR_CODE_LIST_INVALID] = "segment-list-invalid-reason",
	[SR_CODE_PATH_MTU] = "path-mtu",
};
