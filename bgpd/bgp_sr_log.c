// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the debug switch and the error codes.
 */

#include <zebra.h>

#include "bgpd/bgp_sr_log.h"
#include "bgpd/bgp_sr_policy.h"

struct debug bgp_sr_debugging = { .conf = "debug bgp sr-policy", .desc = "BGP SR Policy" };

/* clang-format off */
static struct log_ref references[] = {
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
			"An NLRI runs past the end of its attribute. All routes of that family from the neighbor are dropped, and further ones ignored.",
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
		.title = "A route has too many colors",
		.description =
			"zebra takes a limited number of Color communities for a route, over all its next hops. The lowest colors do not steer it.",
		.suggestion =
			"Send fewer Color communities, or choose one with `set sr-te color` in a route-map.",
	},
	{
		.code = END_FERR,
	},
};
/* clang-format on */

void bgp_sr_log_init(void)
{
	log_ref_add(references);
	debug_install(&bgp_sr_debugging);
}
