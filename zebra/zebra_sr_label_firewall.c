// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's chains that steer a binding label by class.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "zebra/interface.h"
#include "zebra/zebra_sr_anchor.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_firewall.h"

/* The payload is looked for under so many labels. */
#define LABELS_DEEP 8
/* A Traffic Class counts as the class selector of the same number. */
#define CLASS_SELECTOR_SHIFT 3

bool zsr_nft_takes_labels(const struct interface *ifp)
{
	const struct zebra_if *zif = ifp->info;

	return zif->mpls && ifp->ifindex != IFINDEX_INTERNAL && !if_is_loopback(ifp) &&
	       !strmatch(ifp->name, ZSR_ANCHOR_PEER) && !strpbrk(ifp->name, "\"*\\");
}

/* nft 1.1 looks up only whole octets, so the IP version and the DSCP are masked out of two. */
static void put_payload(char **text, unsigned int offset, unsigned int version, unsigned int shift)
{
	zsr_nft_put(text, "@nh,%u,16 & 0x%x vmap { ", offset, 0xf000 | (SR_DSCPS - 1) << shift);
	for (unsigned int dscp = 0; dscp < SR_DSCPS; dscp++)
		zsr_nft_put(text, "0x%x : goto class%u, ", version << 12 | dscp << shift,
			    zsr_base.settings.dscp_class[dscp]);
	zsr_nft_put(text, "}\n");
}

static bool names_only_an_interface(const struct sr_class_rule *rule)
{
	return !rule->source.family && !rule->destination.family && !rule->protocol &&
	       !rule->source_ports.last && !rule->destination_ports.last && !rule->has_dscp &&
	       rule->interface[0];
}

static void put_classifier(char **text)
{
	const struct sr_settings *settings = &zsr_base.settings;

	zsr_nft_put_classes(text);
	for (unsigned int depth = 1; depth <= LABELS_DEEP; depth++) {
		zsr_nft_put(text, "chain under%u {\n", depth);
		put_payload(text, 32 * depth, 4, 2);
		put_payload(text, 32 * depth, 6, 6);
		zsr_nft_put(text, "goto class%u\n}\n", settings->dscp_class[0]);
	}

	zsr_nft_put(text, "chain classify {\n");
	SR_EACH (rule, settings->rules, darr_len(settings->rules))
		if (names_only_an_interface(rule))
			zsr_nft_put(text, "iifname \"%s\" goto class%u\n", rule->interface,
				    rule->forwarding_class);

	/* A label's third octet ends with the Traffic Class and the bottom-of-stack bit. */
	zsr_nft_put(text, "@nh,16,8 & 0x0e vmap { ");
	for (unsigned int tc = 1; tc < SR_CLASSES; tc++)
		zsr_nft_put(text, "%u : goto class%u, ", tc << 1,
			    settings->dscp_class[tc << CLASS_SELECTOR_SHIFT]);
	zsr_nft_put(text, "}\n");
	for (unsigned int depth = 1; depth <= LABELS_DEEP; depth++)
		zsr_nft_put(text, "@nh,%u,8 & 1 == 1 goto under%u\n", 32 * depth - 16, depth);
	zsr_nft_put(text, "goto class%u\n}\n", settings->dscp_class[0]);
}

/* A chain goes with its device. With the index in its name, a new device changes the text. */
static void put_hook(char **text, const char *name, ifindex_t ifindex, const char *chain)
{
	zsr_nft_put(text, "chain from%d {\ntype filter hook ingress device \"%s\" priority 0\n",
		    ifindex, name);
	zsr_nft_put(text, "meta protocol 0x%x goto %s\n}\n", ETH_P_MPLS_UC, chain);
}

char *zsr_nft_label_chains(void)
{
	const struct sr_settings *settings = &zsr_base.settings;
	struct interface *ifp;
	char *text = NULL;

	/* The kernel clears the Traffic Class as it swaps a label, so the mark has the class. */
	if (!settings->operator_mark) {
		put_classifier(&text);
		FOR_ALL_INTERFACES (vrf_lookup_by_id(VRF_DEFAULT), ifp)
			if (zsr_nft_takes_labels(ifp))
				put_hook(&text, ifp->name, ifp->ifindex, "classify");
	}

	zsr_nft_put(&text, "chain add_class {\n");
	for (uint32_t fc = 1; fc < SR_CLASSES; fc++)
		zsr_nft_put(&text, "meta mark & 0x%x == 0x%x @nh,17,3 set %u accept\n",
			    (uint32_t)(SR_CLASSES - 1) << settings->mark_shift,
			    fc << settings->mark_shift, fc);
	zsr_nft_put(&text, "}\n");
	put_hook(&text, ZSR_ANCHOR_PEER, zsr_anchor_ifindex(), "add_class");
	return text;
}
