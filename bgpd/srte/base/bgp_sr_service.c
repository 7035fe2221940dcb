// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the lengths within an SRv6 L3 Service TLV (RFC 9252 7).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_buffer.h"
#include "lib/sr_policy_compat.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/srte/base/bgp_sr_service.h"

/* At each depth one type holds the next, after fixed fields of that length. */
static const struct {
	uint8_t type, fixed;
} levels[] = {
	{ BGP_PREFIX_SID_SRV6_L3_SERVICE, 1 },
	{ BGP_PREFIX_SID_SRV6_L3_SERVICE_SID_INFO, BGP_PREFIX_SID_SRV6_L3_SERVICE_SID_INFO_LENGTH },
	{ BGP_PREFIX_SID_SRV6_L3_SERVICE_SID_STRUCTURE,
	  BGP_PREFIX_SID_SRV6_L3_SERVICE_SID_STRUCTURE_LENGTH },
};

/* The attribute's other TLVs, at depth 0, are FRR's to judge. */
/* NOLINTNEXTLINE(misc-no-recursion): there are three levels */
static bool overruns(struct sr_reader r, size_t depth)
{
	while (r.left && !r.failed) {
		bool known = sr_get8(&r) == levels[depth].type;
		struct sr_reader value = sr_get_reader(&r, sr_get16(&r));

		if (!known)
			continue;
		sr_skip(&value, levels[depth].fixed);
		if (r.failed || value.failed ||
		    (depth + 1 < array_size(levels) && overruns(value, depth + 1)))
			return true;
	}
	return r.failed && depth;
}

bool bgp_sr_service_is_malformed(const struct bgp_attr_parser_args *args)
{
	return overruns(sr_reader_of(stream_pnt(sr_bgp_session(sr_bgp_parser_peer(args))->curr),
				     args->length),
			0);
}
