// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: tells pathd why it has been given no path of a policy.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/zapi/bgp_sr_explain.h"
#include "bgpd/srte/rib/bgp_sr_receive.h"

/* A reflector may hold any number of paths of one color, and an answer must not take long. */
#define NODES_PER_ANSWER 100000

/* A policy's paths differ in the distinguisher, which is between the color and the endpoint. */
static enum sr_unused why_unused(struct bgp *bgp, const struct sr_policy_key *key,
				 size_t *allowance)
{
	const struct sr_nlri first = { .key = *key };
	struct prefix color = bgp_sr_prefix(&first);
	enum sr_unused why = SR_UNUSED_NO_PATH;
	struct bgp_dest *dest;

	color.prefixlen = 8 * sizeof(key->color);
	dest = bgp_table_get_next(bgp->rib[bgp_sr_nlri_afi(&first)][SAFI_SR_POLICY], &color);
	for (; dest && *allowance && prefix_match(&color, bgp_dest_get_prefix(dest));
	     dest = bgp_route_next(dest)) {
		const struct bgp_path_info *best = bgp_sr_best(dest);
		struct sr_nlri nlri;

		--*allowance;
		if (!best)
			continue;
		nlri = bgp_sr_nlri(bgp_dest_get_prefix(dest));
		if (sr_policy_key_cmp(&nlri.key, key))
			continue;
		if (bgp_sr_usability(best) == BGP_SR_UNKNOWN_SUB_TLV)
			why = SR_UNUSED_UNKNOWN_SUB_TLV;
		else if (!why && bgp_sr_usability(best) == BGP_SR_OTHER_HEADEND)
			why = SR_UNUSED_OTHER_HEADEND;
	}
	if (dest)
		bgp_dest_unlock_node(dest);
	return why;
}

void bgp_sr_explain(struct sr_channel *channel, struct sr_reader *r)
{
	struct sr_writer *w = sr_channel_begin(channel, SR_RECORD_UNUSED);
	struct bgp *bgp = bgp_sr_config.instance;
	size_t allowance = NODES_PER_ANSWER;

	sr_put32(w, sr_get32(r));
	while (r->left && !r->failed) {
		struct sr_policy_key key;

		sr_get_key(r, &key);
		if (bgp && !r->failed)
			sr_put8(w, why_unused(bgp, &key, &allowance));
		else
			sr_put8(w, SR_UNUSED_NO_PATH);
	}
	sr_channel_end(channel);
}
