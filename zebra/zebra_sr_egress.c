// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: counts the packets of the path segments that end at this router.
 *
 * Each plane has an nftables table with a set, whose elements carry the counters. The tables
 * belong to zebra's socket, and go with it.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "zebra/zebra_mpls.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_sr_counter.h"
#include "zebra/zebra_sr_egress.h"
#include "zebra/zebra_sr_firewall.h"
#include "zebra/zebra_sr_log.h"

/* To follow the interfaces that take MPLS, and to try again after a refusal. */
#define REVIEW_SECONDS 2

struct plane {
	const char *table;
	/* A darr of the elements that are in the kernel. */
	struct sr_sid *counted;
	/* A darr: the chain that is in the kernel. */
	char *chain;
	char error[SR_ERROR_SIZE];
};

static struct plane planes[] = {
	[SR_PLANE_MPLS] = { .table = "netdev frr_sr_path_segments" },
	[SR_PLANE_SRV6] = { .table = "ip6 frr_sr_path_segments" },
};

/* A darr. */
static struct sr_sid *wanted;
static struct event *t_review;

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
	struct interface *ifp;

	zsr_nft_put(&text, "type filter hook ingress devices = { \"lo\"");
	FOR_ALL_INTERFACES (vrf_lookup_by_id(VRF_DEFAULT), ifp)
		if (zsr_nft_takes_labels(ifp))
			zsr_nft_put(&text, ", \"%s\"", ifp->name);
	/* nft 1.1 can neither look up 20 bits, nor list a rule with both this protocol and @nh. */
	zsr_nft_put(&text, " } priority 0\nmeta protocol != 0x%x accept\n", ETH_P_MPLS_UC);
	zsr_nft_put(&text, "@nh,0,32 & 0x%x @ids\n", MPLS_LS_LABEL_MASK);
	return text;
}

/* RFC 9545 2: the egress pops the path segment, and goes on with what follows. */
static void set_pop(mpls_label_t label, bool pop)
{
	static const mpls_label_t none = MPLS_LABEL_IMPLICIT_NULL;
	static const union g_addr no_gate;
	struct zebra_vrf *zvrf = zebra_vrf_lookup_by_id(VRF_DEFAULT);
	const struct interface *loopback = if_get_vrf_loopback(VRF_DEFAULT);

	if (!loopback || zebra_router_in_shutdown())
		return;

	if (pop)
		mpls_lsp_install(zvrf, ZEBRA_LSP_SRTE, label, 1, &none, NEXTHOP_TYPE_IFINDEX,
				 &no_gate, loopback->ifindex);
	else
		mpls_lsp_uninstall(zvrf, ZEBRA_LSP_SRTE, label, NEXTHOP_TYPE_IFINDEX, &no_gate,
				   loopback->ifindex, false);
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

	if (text && !zsr_nft_run(text) && sids) {
		if (!strmatch(plane->error, zsr_error))
			flog_warn(EC_ZEBRA_SR_POLICY_KERNEL,
				  "SR Policy: cannot count path segments: %s", zsr_error);
		strlcpy(plane->error, zsr_error, sizeof(plane->error));
		darr_free(sids);
		darr_free(chain);
	} else {
		plane->error[0] = '\0';
		darr_free(plane->counted);
		darr_free(plane->chain);
		plane->counted = sids;
		plane->chain = chain;
	}
	darr_free(text);
}

static void review(struct event *event)
{
	update(SR_PLANE_MPLS);
	update(SR_PLANE_SRV6);

	EVENT_OFF(t_review);
	if (planes[SR_PLANE_MPLS].chain || planes[SR_PLANE_MPLS].error[0] ||
	    planes[SR_PLANE_SRV6].error[0])
		event_add_timer(zrouter.master, review, NULL, REVIEW_SECONDS, &t_review);
}

void zsr_egress_configure(const struct sr_sid *path_segments)
{
	struct sr_sid *old = wanted;

	wanted = NULL;
	SR_EACH (sid, path_segments, darr_len(path_segments)) {
		if (!sid->plane)
			continue;
		darr_push(wanted, *sid);
		if (sid->plane == SR_PLANE_MPLS && !contains(old, sid))
			set_pop(sid->value.label, true);
	}
	SR_EACH (sid, old, darr_len(old))
		if (sid->plane == SR_PLANE_MPLS && !contains(wanted, sid))
			set_pop(sid->value.label, false);
	darr_free(old);
	review(NULL);
}

static uint64_t number_after(const char *text, const char *word)
{
	const char *found = text ? strstr(text, word) : NULL;

	return found ? strtoull(found + strlen(word), NULL, 10) : 0;
}

static struct zsr_count count_of(const struct sr_sid *sid)
{
	const char *listing;
	char *text = NULL;

	put_element(&text, "get", sid);
	listing = zsr_nft_run(text);
	darr_free(text);
	return (struct zsr_count){ number_after(listing, " packets "),
				   number_after(listing, " bytes ") };
}

void zsr_egress_show(struct vty *vty, json_object *json)
{
	json_object *rows = json ? json_object_new_array() : NULL;

	if (json)
		json_object_object_add(json, "pathSegments", rows);
	else if (wanted)
		vty_out(vty,
			"Local path segments\n             Packets           Bytes  Path segment\n");

	SR_EACH (sid, wanted, darr_len(wanted)) {
		const char *error = planes[sid->plane].error;
		struct zsr_count count = count_of(sid);
		json_object *row;

		if (!json) {
			vty_out(vty, "%20" PRIu64 " %15" PRIu64 "  %pSRS%s%s\n", count.packets,
				count.bytes, sid, error[0] ? ", not counted: " : "", error);
			continue;
		}

		row = json_object_new_object();
		json_object_array_add(rows, row);
		json_object_string_addf(row, "pathSegment", "%pSRS", sid);
		if (error[0])
			json_object_string_add(row, "error", error);
		else
			zsr_count_json(row, count);
	}
}
