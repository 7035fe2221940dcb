// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the debug switch and the error codes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/base/bgp_sr_log.h"

#define LOG_INTERVAL_SECONDS 10

struct debug bgp_sr_debugging = { .conf = "debug bgp sr-policy", .desc = "BGP SR Policy" };

/* clang-format off */
struct log_ref bgp_sr_log_refs[] = {
	{
		.code = EC_BGP_SR_POLICY_WITHDRAWN,
		.title = "An SR Policy route was treated as withdrawn",
		.description =
			"The route is malformed, or over a limit of its neighbor. The session stays, and the policy uses its next candidate path.",
		.suggestion =
			"See the reason and the offending octets in `show bgp <ipv4|ipv6> sr-policy errors`. Check that the sender has the same code points, or raise the limit.",
	},
	{
		.code = EC_BGP_SR_POLICY_NLRI,
		.title = "SR Policy NLRI cannot be read",
		.description =
			"An NLRI runs past the end of its attribute, or the next hop has a wrong length. All routes of that family from the neighbor are dropped, and further ones ignored.",
		.suggestion =
			"Correct the sender, and check that both sides agree on ADD-PATH. Then reset the session with `clear bgp`.",
	},
	{
		.code = EC_BGP_SR_POLICY_UNSENT,
		.title = "An SR Policy route is too long to send",
		.description =
			"A candidate path or its report does not fit an UPDATE of this session, or a sub-TLV does not fit the one octet of length that a code point below 128 has.",
		.suggestion =
			"Use a neighbor that has extended messages (RFC 8654), a code point from 128 up, or fewer segment lists in the path.",
	},
	{
		.code = EC_BGP_SR_POLICY_COLORS,
		.title = "A route has too many next hops with colors",
		.description =
			"zebra steers a limited number of next hops of a route. The others carry none of its traffic.",
		.suggestion =
			"Lower `maximum-paths` to the number in the log.",
	},
	{
		.code = END_FERR,
	},
};
/* clang-format on */

bool bgp_sr_log_due(time_t *next)
{
	if (monotime(NULL) < *next)
		return false;
	*next = monotime(NULL) + LOG_INTERVAL_SECONDS;
	return true;
}
