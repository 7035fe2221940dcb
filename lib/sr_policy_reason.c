// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the one table of reasons, for logs, JSON, YANG and state reports.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_reason.h"

/* clang-format off */
const struct sr_reason_info sr_reasons[SR_REASONS] = {
	[SR_REASON_NONE] = { "none", "valid" },
	[SR_REASON_SHUTDOWN] = { "shutdown", "it is shut down" },
	[SR_REASON_ZERO_WEIGHT] = { "zero-weight", "its weight is 0", 2 },

	[SR_REASON_EMPTY_LIST] = { "empty-list", "the list is empty", 1 },
	[SR_REASON_UNKNOWN_SEGMENT] = {
		"unknown-segment", "the list has an unknown sub-TLV, which may be a segment", 6 },
	[SR_REASON_MIXED_PLANES] = { "mixed-data-planes", "the list mixes SR-MPLS and SRv6", 3 },
	[SR_REASON_LIST_TOO_LONG] = {
		"list-too-long", "the list is too long: at most 16 SIDs can be installed", 6 },
	[SR_REASON_BAD_STRUCTURE] = {
		"bad-sid-structure", "a SID's structure is longer than 128 bits", 6 },
	[SR_REASON_SID_UNRESOLVED] = {
		"sid-unresolved", "a segment has no SID in the TE database", 5, SR_DOWN_IGP },
	[SR_REASON_SID_UNVERIFIED] = {
		"sid-verification-failed", "a SID that must be verified is unknown, or differs",
		5, SR_DOWN_IGP },
	[SR_REASON_FIRST_SID_UNRESOLVED] = {
		"first-sid-unresolved", "the first SID does not resolve", 4, SR_DOWN_IGP },
	[SR_REASON_FIRST_SID_DEFAULT_ROUTE] = {
		"first-sid-default-route", "the first SID resolves only over a default route",
		4, SR_DOWN_IGP },
	[SR_REASON_FIRST_SID_LOOP] = {
		"first-sid-loop", "the first SID leads back into this policy, in a loop", 4 },
	[SR_REASON_LIVENESS_DOWN] = {
		"liveness-down", "its liveness probes do not return", 0, SR_DOWN_BFD },
	[SR_REASON_REVERT_DELAY] = {
		"revert-delay", "it is live again, and waits out the revert delay",
		0, SR_DOWN_BFD },
	[SR_REASON_DELAY_BOUND] = {
		"delay-bound-exceeded", "its delay is above the bound", 0, SR_DOWN_UNKNOWN },

	[SR_REASON_CHILD_MISSING] = { "policy-missing", "there is no such policy" },
	[SR_REASON_CHILD_INVALID] = { "policy-invalid", "that policy has no valid path" },
	[SR_REASON_CYCLE] = { "cycle", "it leads back to this policy, in a cycle" },
	[SR_REASON_TOO_DEEP] = { "too-deep", "composites nest beyond the maximum depth" },

	[SR_REASON_NO_VALID_LIST] = { "no-valid-list", "no segment list is valid", 1 },
	[SR_REASON_TOO_FEW_LISTS] = {
		"too-few-live-lists", "fewer lists are live than the minimum", 0, SR_DOWN_BFD },
	[SR_REASON_NOT_COMPUTED] = { "not-computed", "no segment list has been computed", 3 },
	[SR_REASON_NO_TOPOLOGY] = {
		"no-topology", "this router is not in the TE database", 3, SR_DOWN_IGP },
	[SR_REASON_ENDPOINT_UNKNOWN] = {
		"endpoint-unknown", "the endpoint is no other router of the TE database",
		3, SR_DOWN_IGP },
	[SR_REASON_NO_PATH] = {
		"no-path", "no path has only links and routers that meet the constraints",
		3, SR_DOWN_IGP },
	[SR_REASON_BOUND_EXCEEDED] = {
		"bound-exceeded", "no path is within the metric bounds", 3, SR_DOWN_IGP },
	[SR_REASON_SID_DEPTH_EXCEEDED] = {
		"sid-depth-exceeded", "no list within the SID depth meets the constraints",
		3, SR_DOWN_IGP },
	[SR_REASON_SIDS_LACKING] = {
		"sids-lacking", "there is a path, but its routers lack the SIDs for it",
		3, SR_DOWN_IGP },
	[SR_REASON_UNSUPPORTED_CONSTRAINT] = {
		"unsupported-constraint", "only a PCE can compute with a required constraint", 3 },
	[SR_REASON_NO_VALID_CONSTITUENT] = {
		"no-valid-constituent", "no constituent is valid", 4 },
	[SR_REASON_TOO_WIDE] = {
		"too-many-lists", "a class would be spread over more than 256 segment lists" },
	[SR_REASON_BSID_REQUIRED] = {
		"binding-sid-unavailable", "it needs its specified binding SID, and has none" },
	[SR_REASON_TOO_MANY_REFUSALS] = {
		"too-many-refusals", "it is not tried: the kernel refused 64 better paths" },
	[SR_REASON_NO_COLOR] = {
		"no-color", "its PCE gave no color, and color 1 has paths of another origin" },
	[SR_REASON_REFUSED] = { "kernel-refused", "the kernel refused it" },

	[SR_REASON_LOWER_PREFERENCE] = { "lower-preference", "its preference is lower", 1 },
	[SR_REASON_LOWER_ORIGIN] = { "lower-origin", "its protocol origin is lower", 2 },
	[SR_REASON_NOT_INCUMBENT] = {
		"installed-path-kept", "the installed path is kept, as configured", 3 },
	[SR_REASON_HIGHER_ORIGINATOR] = { "higher-originator", "its originator is higher" },
	[SR_REASON_LOWER_DISCRIMINATOR] = {
		"lower-discriminator", "its discriminator is lower", 4 },

	[SR_REASON_BSID_CONFLICT] = { "binding-sid-conflict", "another policy has it" },
	[SR_REASON_BSID_NO_LOCATOR] = { "binding-sid-no-locator", "it is in no local locator" },
	[SR_REASON_BSID_IN_USE] = { "binding-sid-in-use", "it is reserved, or in other use" },
	[SR_REASON_BSID_TOO_MANY] = {
		"too-many-binding-sids", "only the first four of a path can be bound" },
	[SR_REASON_BSID_LIMIT] = {
		"binding-sid-limit", "too many functions of locators are binding SIDs already" },
	[SR_REASON_BSID_PENDING] = { "binding-sid-pending", "zebra has not yet answered" },
	[SR_REASON_BSID_BEYOND_TABLE] = {
		"binding-sid-beyond-table", "it is not below net.mpls.platform_labels" },

	[SR_REASON_NO_VALID_PATH] = { "no-valid-path", "no candidate path is valid" },
};
/* clang-format on */
