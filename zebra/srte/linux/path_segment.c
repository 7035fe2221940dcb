// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: counts the packets of the path segments that end at this router.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Each plane has an nftables table with a set, whose elements carry the counters. The tables
 * belong to zebra's socket, and go with it.
 */

#include <zebra.h>

#include "zebra/srte/linux/nft.h"
#include "zebra/srte/linux/path_segment.h"
#include "zebra/srte/linux/system.h"

struct plane {
	const char *table;
	/* A darr of the elements that are in the kernel. */
	struct sr_sid *counted;
	/* A darr: the chain that is in the kernel. */
	char *chain;
	struct zsr_error error;
};

static struct plane planes[] = {
	[SR_PLANE_MPLS] = { .table = "netdev frr_sr_path_segments" },
	[SR_PLANE_SRV6] = { .table = "ip6 frr_sr_path_segments" },
};

static bool contains(const struct sr_sid *sids, const struct sr_sid *sid)
{
	SR_EACH (other, sids, darr_len(sids))
		if (!sr_sid_cmp(other, sid))
			return true;
	return false;
}

static void put_element(char **text, const char *verb, const struct sr_sid *sid)
{
	const uint32_t *words = sid->value.address.s6_addr32;

	zsr_nft_put(text, "%s element %s ids { ", verb, planes[sid->plane].table);
	if (sid->plane == SR_PLANE_MPLS)
		zsr_nft_put(text, "%u }\n", sid->value.label << MPLS_LS_LABEL_SHIFT);
	else
		zsr_nft_put(text, "0x%08x%08x%08x%08x }\n", ntohl(words[0]), ntohl(words[1]),
			    ntohl(words[2]), ntohl(words[3]));
}

/* Last Entry is at octet 44 of the packet, and the segments start at 48. */
static char *srv6_chain(void)
{
	char *text = NULL;

	zsr_nft_put(&text, "type filter hook prerouting priority raw\n");
	zsr_nft_put(&text, "ip6 nexthdr != %u accept\nmeta iifkind \"vrf\" accept\n",
		    IPPROTO_ROUTING);
	for (unsigned int last = 1; last < ZSR_NFT_SEGMENTS; last++)
		zsr_nft_put(&text, "@nh,352,8 %u @nh,%u,128 @ids accept\n", last,
			    (48 + 16 * last) * 8);
	return text;
}

/* A packet whose label above the path segment is popped here comes by again, on the loopback. */
static char *mpls_chain(void)
{
	char *text = NULL;
	struct zsr_link *links = zsr_links_get();

	zsr_nft_put(&text, "type filter hook ingress devices = { \"lo\"");
	SR_EACH (link, links, darr_len(links))
		if (zsr_link_takes_labels(link))
			zsr_nft_put(&text, ", \"%s\"", link->name);
	darr_free(links);
	/* nft 1.1 can neither look up 20 bits, nor list a rule with both this protocol and @nh. */
	zsr_nft_put(&text, " } priority 0\nmeta protocol != 0x%x accept\n", ETH_P_MPLS_UC);
	zsr_nft_put(&text, "@nh,0,32 & 0x%x @ids\n", MPLS_LS_LABEL_MASK);
	return text;
}

static void put_changes(char **text, enum sr_plane which, const struct sr_sid *sids,
			const char *chain)
{
	const struct plane *plane = &planes[which];

	if (!plane->chain)
		zsr_nft_put(text,
			    "table %s {\nflags owner\nset ids {\ntypeof @nh,0,%u\ncounter\n}\n}\n",
			    plane->table, which == SR_PLANE_MPLS ? 32 : 128);
	else if (!strmatch(chain, plane->chain))
		zsr_nft_put(text, "delete chain %s count\n", plane->table);

	if (!plane->chain || !strmatch(chain, plane->chain)) {
		zsr_nft_put(text, "add chain %s count {\n", plane->table);
		darr_in_strcat(*text, chain);
		zsr_nft_put(text, "}\n");
	}

	SR_EACH (sid, plane->counted, darr_len(plane->counted))
		if (!contains(sids, sid))
			put_element(text, "delete", sid);
	SR_EACH (sid, sids, darr_len(sids))
		if (!contains(plane->counted, sid))
			put_element(text, "add", sid);
}

static void update(enum sr_plane which)
{
	struct plane *plane = &planes[which];
	char *text = NULL, *chain = NULL;
	const struct sr_sid *wanted = zsr_linux.settings.local_path_segments;
	struct zsr_error error = {};
	struct sr_sid *sids = NULL;

	SR_EACH (sid, wanted, darr_len(wanted))
		if (sid->plane == which)
			darr_push(sids, *sid);

	if (sids) {
		chain = which == SR_PLANE_MPLS ? mpls_chain() : srv6_chain();
		put_changes(&text, which, sids, chain);
	} else if (plane->chain) {
		zsr_nft_put(&text, "delete table %s\n", plane->table);
	}

	if (text && !zsr_nft_run(text, &error) && sids) {
		if (!strmatch(plane->error.text, error.text))
			zsr_warn("cannot count path segments: %s", error.text);
		plane->error = error;
		darr_free(sids);
		darr_free(chain);
	} else {
		plane->error.text[0] = '\0';
		darr_free(plane->counted);
		darr_free(plane->chain);
		plane->counted = sids;
		plane->chain = chain;
	}
	darr_free(text);
}

void zsr_path_segments_update(void)
{
	update(SR_PLANE_MPLS);
	update(SR_PLANE_SRV6);
}

void zsr_path_segments_read(struct zsr_reading *reading)
{
	const struct sr_sid *sids = zsr_linux.settings.local_path_segments;

	SR_EACH (sid, sids, darr_len(sids)) {
		struct zsr_segment_count segment = { *sid, {}, planes[sid->plane].error };
		const char *listing;
		char *text = NULL;

		if (!sid->plane)
			continue;
		if (reading->clear) {
			put_element(&text, "delete", sid);
			put_element(&text, "add", sid);
		} else {
			put_element(&text, "get", sid);
		}
		listing = zsr_nft_run(text, NULL);
		segment.count.packets = zsr_nft_number(listing, " packets ");
		segment.count.bytes = zsr_nft_number(listing, " bytes ");
		darr_push(reading->segments, segment);
		darr_free(text);
	}
}
