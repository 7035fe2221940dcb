// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds an UPDATE's family, which may come after the attributes that depend on it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_buffer.h"
#include "lib/sr_policy_compat.h"

#include "bgpd/bgp_family.h"

/* Reads MP_REACH_NLRI or MP_UNREACH_NLRI as far as its NLRI. */
static void locate_nlri(struct sr_reader value, bool reach, struct bgp_nlri *nlri)
{
	iana_afi_t iana_afi = sr_get16(&value);
	iana_safi_t iana_safi = sr_get8(&value);
	afi_t afi;
	safi_t safi;

	if (reach)
		sr_skip(&value, sr_get8(&value) + 1);
	if (value.failed || bgp_map_afi_safi_iana2int(iana_afi, iana_safi, &afi, &safi))
		return;
	nlri->afi = afi;
	nlri->safi = safi;
	nlri->nlri = (uint8_t *)value.data;
	nlri->length = value.left;
}

size_t bgp_update_locate_nlri(struct peer *peer, struct bgp_nlri *reach, struct bgp_nlri *unreach)
{
	size_t length = stream_get_endp(sr_bgp_session(peer)->curr);
	struct sr_reader message = sr_reader_of(STREAM_DATA(sr_bgp_session(peer)->curr), length), r;

	sr_skip(&message, BGP_HEADER_SIZE);
	sr_skip(&message, sr_get16(&message));
	r = sr_get_reader(&message, sr_get16(&message));
	while (r.left && !r.failed) {
		bool wide = sr_get8(&r) & BGP_ATTR_FLAG_EXTLEN;
		uint8_t type = sr_get8(&r);
		struct sr_reader value = sr_get_reader(&r, wide ? sr_get16(&r) : sr_get8(&r));

		if (type == BGP_ATTR_MP_REACH_NLRI && !reach->nlri)
			locate_nlri(value, true, reach);
		else if (type == BGP_ATTR_MP_UNREACH_NLRI && !unreach->nlri)
			locate_nlri(value, false, unreach);
	}
	return length - message.left;
}

const struct bgp_family *bgp_update_family(struct peer *peer)
{
	struct bgp_nlri reach = {}, unreach = {};

	bgp_update_locate_nlri(peer, &reach, &unreach);
	return bgp_family(reach.nlri ? reach.safi : unreach.safi);
}
