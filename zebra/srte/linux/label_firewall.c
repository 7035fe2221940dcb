// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's chains that steer a binding label by class.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/linux/classifier.h"
#include "zebra/srte/linux/label_firewall.h"
#include "zebra/srte/linux/system.h"

/* The payload is looked for under so many labels. */
#define LABELS_DEEP 8
/* A Traffic Class counts as the class selector of the same number. */
#define CLASS_SELECTOR_SHIFT 3

/* nft 1.1 looks up only whole octets, so the IP version and the DSCP are masked out of two. */
static void put_payload(char **text, unsigned int offset, unsigned int version, unsigned int shift)
{
	zsr_nft_put(text, "@nh,%u,16 & 0x%x vmap { ", offset, 0xf000 | (SR_DSCPS - 1) << shift);
	for (unsigned int dscp = 0; dscp < SR_DSCPS; dscp++)
		zsr_nft_put(text, "0x%x : goto class%u, ", version << 12 | dscp << shift,
			    zsr_linux.settings.dscp_class[dscp]);
	zsr_nft_put(text, "}\n");
}

static bool names_only_an_interface(const struct sr_class_rule *rule)
{
	return !rule->source.family && !rule->destination.family && !rule->protocol &&
	       !rule->source_ports.last && !rule->destination_ports.last && !rule->has_dscp &&
	       !rule->vrf[0] && !rule->has_dot1p && rule->interface[0];
}

static void put_classifier(char **text)
{
	const struct sr_settings *settings = &zsr_linux.settings;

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

char *zsr_label_firewall_chains(void)
{
	const struct sr_settings *settings = &zsr_linux.settings;
	struct zsr_link *links;
	char *text = NULL;

	if (!zsr_uses(ZSR_SHARED_LABEL_CLASSIFIER))
		return NULL;

	/* The kernel clears the Traffic Class as it swaps a label, so the mark has the class. */
	if (!settings->operator_mark) {
		put_classifier(&text);
		links = zsr_links_get();
		SR_EACH (link, links, darr_len(links))
			if (zsr_link_takes_labels(link))
				put_hook(&text, link->name, link->ifindex, "classify");
		darr_free(links);
	}

	zsr_nft_put(&text, "chain add_class {\n");
	for (uint32_t fc = 1; fc < SR_CLASSES; fc++)
		zsr_nft_put(&text, "meta mark & 0x%x == 0x%x @nh,17,3 set %u accept\n",
			    (uint32_t)(SR_CLASSES - 1) << settings->mark_shift,
			    fc << settings->mark_shift, fc);
	zsr_nft_put(&text, "}\n");
	put_hook(&text, ZSR_DEVICE_PEER, zsr_linux.ifindex, "add_class");
	return text;
}
