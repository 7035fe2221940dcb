// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's rules that give an IP packet its class.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/vrf.h"

#include "zebra/srte/linux/classifier.h"
#include "zebra/srte/linux/dot1p.h"
#include "zebra/srte/linux/hits.h"

static const char *protocol_of(int family)
{
	return family == AF_INET ? "ip" : "ip6";
}

void zsr_nft_put_prefix(char **text, const char *field, const struct prefix *prefix)
{
	struct prefix masked = *prefix;

	if (!prefix->family)
		return;

	apply_mask(&masked);
	zsr_nft_put(text, "%s %s %pFX ", protocol_of(prefix->family), field, &masked);
}

static void put_ports(char **text, const char *field, struct sr_port_range ports)
{
	if (ports.first == ports.last && ports.first)
		zsr_nft_put(text, "th %s %u ", field, ports.first);
	else if (ports.last)
		zsr_nft_put(text, "th %s %u-%u ", field, ports.first, ports.last);
}

/* The interfaces are those of the rule's VRF, or for the default VRF all others. */
static void put_rule(char **text, const struct sr_class_rule *rule, int family,
		     const ifindex_t *interfaces)
{
	if ((rule->source.family && rule->source.family != family) ||
	    (rule->destination.family && rule->destination.family != family))
		return;

	zsr_nft_put(text, "meta nfproto %s ", family == AF_INET ? "ipv4" : "ipv6");
	if (rule->interface[0])
		zsr_nft_put(text, "iifname \"%s\" ", rule->interface);
	if (interfaces)
		zsr_nft_put_from(text, strmatch(rule->vrf, VRF_DEFAULT_NAME), interfaces);
	if (rule->has_dot1p)
		zsr_nft_put(text, "meta priority " ZSR_DOT1P_HANDLE ":%u0 ", rule->dot1p);
	zsr_nft_put_prefix(text, "saddr", &rule->source);
	zsr_nft_put_prefix(text, "daddr", &rule->destination);
	if (rule->has_dscp)
		zsr_nft_put(text, "%s dscp %u ", protocol_of(family), rule->dscp);
	/* Only a datagram's first fragment has ports, and all of them must take one class. */
	if (rule->source_ports.last || rule->destination_ports.last)
		zsr_nft_put(text, family == AF_INET ? "ip frag-off & 0x3fff == 0 "
						    : "exthdr frag missing ");
	put_ports(text, "sport", rule->source_ports);
	put_ports(text, "dport", rule->destination_ports);
	if (rule->protocol)
		zsr_nft_put(text, "meta l4proto %u ", rule->protocol);
	else if (rule->source_ports.last || rule->destination_ports.last)
		zsr_nft_put(text, "meta l4proto { %u, %u, %u } ", IPPROTO_TCP, IPPROTO_UDP,
			    IPPROTO_SCTP);
	zsr_nft_put(text, "counter name " ZSR_HITS_COUNTER " goto class%u\n", rule->sequence,
		    rule->forwarding_class);
}

static void put_dscp_map(char **text, int family)
{
	zsr_nft_put(text, "%s dscp vmap { ", protocol_of(family));
	for (unsigned int dscp = 0; dscp < SR_DSCPS; dscp++)
		zsr_nft_put(text, "%u : goto by_dscp%u, ", dscp,
			    zsr_linux.settings.dscp_class[dscp]);
	zsr_nft_put(text, "}\n");
}

/* Ends a chain. */
static void put_mark(char **text, uint32_t fc)
{
	unsigned int shift = zsr_linux.settings.mark_shift;

	zsr_nft_put(text, "meta mark set meta mark & 0x%x | 0x%x\n}\n",
		    ~((SR_CLASSES - 1U) << shift), fc << shift);
}

void zsr_nft_put_classes(char **text)
{
	for (uint32_t fc = 0; fc < SR_CLASSES; fc++) {
		zsr_nft_put(text, "chain class%u {\n", fc);
		put_mark(text, fc);
	}
}

static bool is_named_by_a_rule(const struct zsr_link *link)
{
	SR_EACH (rule, zsr_linux.settings.rules, darr_len(zsr_linux.settings.rules))
		if (strmatch(rule->interface, link->name))
			return true;
	return false;
}

/* A new darr for put_rule(), or NULL if there is no such VRF. The router's own packets have 0. */
static ifindex_t *interfaces_of(const char *name, const struct zsr_link *links)
{
	bool is_default = strmatch(name, VRF_DEFAULT_NAME);
	ifindex_t *interfaces = NULL, vrf = 0;

	SR_EACH (link, links, darr_len(links))
		if (link->vrf_table && strmatch(link->name, name))
			vrf = link->ifindex;
	if (!vrf && !is_default)
		return NULL;

	darr_push(interfaces, vrf);
	SR_EACH (link, links, darr_len(links))
		if (is_default ? link->vrf_table || link->in_vrf : link->master == vrf)
			darr_push(interfaces, link->ifindex);
	return interfaces;
}

/*
 * A packet in a VRF comes by twice: from its own interface, and then from the VRF. It is matched
 * once, and the first time only if a rule names its interface. Its class then waits in the
 * priority, as other chains may set the mark in between.
 */
static void put_vrf_passes(char **text, const struct zsr_link *links)
{
	ifindex_t *early = NULL, *late = NULL;

	SR_EACH (link, links, darr_len(links)) {
		if (link->in_vrf && is_named_by_a_rule(link))
			darr_push(early, link->ifindex);
		else if (link->in_vrf)
			darr_push(late, link->ifindex);
	}
	if (late) {
		zsr_nft_put_from(text, false, late);
		zsr_nft_put(text, "accept\n");
	}
	if (early) {
		for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
			zsr_nft_put(text,
				    "meta priority " ZSR_CLASS_PRIORITY
				    " meta iifkind \"vrf\" goto class%u\n",
				    fc, fc);
		zsr_nft_put(text, "jump match\n");
		zsr_nft_put_from(text, false, early);
		zsr_nft_put_priority_of_mark(text, ZSR_CLASS_HANDLE);
		zsr_nft_put(text, "}\nchain match {\n");
	}
	darr_free(early);
	darr_free(late);
}

void zsr_nft_put_classifier(char **text)
{
	const struct sr_settings *settings = &zsr_linux.settings;
	struct zsr_link *links = zsr_links_get();

	zsr_hits_put(text);
	for (uint32_t fc = 0; fc < SR_CLASSES; fc++) {
		zsr_nft_put(text, "chain by_dscp%u {\ncounter name " ZSR_HITS_COUNTER " ", fc,
			    SR_HITS_BY_DSCP + fc);
		put_mark(text, fc);
	}
	zsr_nft_put_dot1p(text, links);

	zsr_nft_put(text, "chain classify {\n");
	put_vrf_passes(text, links);
	SR_EACH (rule, settings->rules, darr_len(settings->rules)) {
		ifindex_t *interfaces = rule->vrf[0] ? interfaces_of(rule->vrf, links) : NULL;

		if (rule->vrf[0] && !interfaces)
			continue;
		put_rule(text, rule, AF_INET, interfaces);
		put_rule(text, rule, AF_INET6, interfaces);
		darr_free(interfaces);
	}
	put_dscp_map(text, AF_INET);
	put_dscp_map(text, AF_INET6);
	zsr_nft_put(text, "}\n");
	darr_free(links);
}
