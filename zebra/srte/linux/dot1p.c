// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's chains that keep a VLAN tag's priority for the classifier.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Only the link under a VLAN interface sees the tag, and the VLAN interface overwrites the packet's
 * priority. So the three bits cross it in our part of the mark, and move to the priority before
 * anybody else's chain can set the mark.
 */

#include <zebra.h>

#include "zebra/srte/linux/dot1p.h"

/* In a frame: the tag's type, and its first octet, whose top bits are the priority. */
#define TAG_TYPE    "@ll,96,16"
#define TAG_CONTROL "@ll,112,8"
#define DOT1P_SHIFT 5

static bool is_wanted(const struct zsr_link *vlan)
{
	const struct sr_class_rule *rules = zsr_linux.settings.rules;

	SR_EACH (rule, rules, darr_len(rules))
		if (rule->has_dot1p &&
		    (!rule->interface[0] || strmatch(rule->interface, vlan->name)))
			return true;
	return false;
}

/* A chain goes with its device. With the index in its name, a new device changes the text. */
static void put_parent(char **text, const struct zsr_link *links, ifindex_t ifindex)
{
	SR_EACH (link, links, darr_len(links)) {
		if (link->ifindex != ifindex || !zsr_link_can_be_named(link))
			continue;
		zsr_nft_put(text,
			    "chain tagged%d {\ntype filter hook ingress device \"%s\" priority %s\n",
			    ifindex, link->name, ZSR_NFT_LAST);
		zsr_nft_put(text, TAG_TYPE " { 0x%x, 0x%x } goto read_tag\n}\n", ETH_P_8021Q,
			    ETH_P_8021AD);
	}
}

static bool contains(const ifindex_t *indexes, ifindex_t ifindex)
{
	SR_EACH (each, indexes, darr_len(indexes))
		if (*each == ifindex)
			return true;
	return false;
}

void zsr_nft_put_dot1p(char **text, const struct zsr_link *links)
{
	ifindex_t *vlans = NULL, *parents = NULL;

	SR_EACH (link, links, darr_len(links)) {
		if (!link->vlan_parent || !is_wanted(link))
			continue;
		darr_push(vlans, link->ifindex);
		if (!contains(parents, link->vlan_parent))
			darr_push(parents, link->vlan_parent);
	}
	if (!vlans)
		return;

	zsr_nft_put(text, "chain read_tag {\n" TAG_CONTROL " & 0x%x vmap { ",
		    (SR_CLASSES - 1) << DOT1P_SHIFT);
	for (unsigned int dot1p = 0; dot1p < SR_CLASSES; dot1p++)
		zsr_nft_put(text, "0x%x : goto class%u, ", dot1p << DOT1P_SHIFT, dot1p);
	zsr_nft_put(text, "}\n}\n");
	SR_EACH (parent, parents, darr_len(parents))
		put_parent(text, links, *parent);

	zsr_nft_put(text,
		    "chain untagged {\ntype filter hook prerouting priority " ZSR_NFT_FIRST "\n");
	zsr_nft_put_from(text, true, vlans);
	zsr_nft_put(text, "accept\n");
	zsr_nft_put_priority_of_mark(text, ZSR_DOT1P_HANDLE);
	zsr_nft_put(text, "goto class0\n}\n");
	darr_free(vlans);
	darr_free(parents);
}
