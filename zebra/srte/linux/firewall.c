// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our nftables chains for IP: where packets are guarded, classified and left untracked.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A token is looked up by the packet's mark, which any other chain may overwrite. So we classify
 * last, just before routing. A packet that crosses our devices meets other chains again, and its
 * class travels outside the mark: in its priority up to the tunnel, and from there in the hop
 * limit of the outer header.
 */

#include <zebra.h>

#include <netinet/ip6.h>

#include "zebra/srte/linux/classifier.h"
#include "zebra/srte/linux/firewall.h"
#include "zebra/srte/linux/ttl.h"

/* Plus the class. */
#define CLASS_HOP_LIMIT 64
/* The same for a class that has both links and SRv6 lists, and its priority after the crossing. */
#define MIXED_HOP_LIMIT (CLASS_HOP_LIMIT + SR_CLASSES)
#define MIXED_PRIORITY	ZSR_CLASS_HANDLE ":1"

#define UNKNOWN_CODE 255

/* After a local SID, the next segment is looked up without passing the firewall again. */
static void put_segment_guard(char **text)
{
	const struct prefix *range = &zsr_linux.settings.ipv6_range;
	unsigned int bits = MAX(range->prefixlen, 1);
	uint64_t value;

	memcpy(&value, &range->u.prefix6, sizeof(value));
	value = be64toh(value) >> (64 - bits);

	/* Segments Left is at octet 43 of the packet, and the segments start at 48. */
	zsr_nft_put(text, "chain segments {\n");
	for (unsigned int i = 0; i < ZSR_NFT_SEGMENTS; i++)
		zsr_nft_put(text, "@nh,344,8 %u return\n@nh,%u,%u 0x%" PRIx64 " drop\n", i,
			    (48 + 16 * i) * 8, bits, value);
	zsr_nft_put(text, "}\n");
}

static void begin_hook(char **text, const char *hook, const char *priority)
{
	zsr_nft_put(text, "chain %s {\ntype filter hook %s priority %s\n", hook, hook, priority);
}

static bool classifies(void)
{
	return zsr_uses(ZSR_SHARED_CLASSIFIER) && !zsr_linux.settings.operator_mark;
}

/*
 * The tunnel takes every Time Exceeded about an encapsulated packet for its own, and tells the
 * sender "unreachable", which ends a traceroute. It passes over a code that it does not know.
 */
static void put_expired(char **text)
{
	const uint32_t *source = zsr_linux.system.source.s6_addr32;

	/* The quote starts at octet 8: its Next Header is at 14, its source at 16, an SRH at 48. */
	zsr_nft_put(text, "chain expired {\n");
	if (!IN6_IS_ADDR_UNSPECIFIED(&zsr_linux.system.source))
		zsr_nft_put(text, "@th,128,128 != 0x%08x%08x%08x%08x return\n", ntohl(source[0]),
			    ntohl(source[1]), ntohl(source[2]), ntohl(source[3]));
	zsr_nft_put(text, "@th,112,8 { %u, %u } goto recode\n", IPPROTO_IPIP, IPPROTO_IPV6);
	zsr_nft_put(text, "@th,112,8 %u @th,384,8 { %u, %u } goto recode\n}\n", IPPROTO_ROUTING,
		    IPPROTO_IPIP, IPPROTO_IPV6);
	zsr_nft_put(text, "chain recode {\nfib daddr type local icmpv6 code set %u\n}\n",
		    UNKNOWN_CODE);
}

static void put_prerouting(char **text)
{
	const struct sr_settings *settings = &zsr_linux.settings;

	if (zsr_uses(ZSR_SHARED_RULES))
		put_segment_guard(text);
	if (zsr_uses(ZSR_SHARED_TUNNEL))
		put_expired(text);
	begin_hook(text, "prerouting", ZSR_NFT_LAST);
	zsr_nft_put(text, "iifname \"" ZSR_DEVICE_PEER "\" %s\n",
		    zsr_uses(ZSR_SHARED_CLASSIFIER) ? "goto restore_class" : "accept");
	/* An external tunnel decapsulates for any sender. */
	if (zsr_uses(ZSR_SHARED_TUNNEL))
		zsr_nft_put(text, "iifname \"" ZSR_TUNNEL "\" drop\n");
	if (zsr_uses(ZSR_SHARED_TUNNEL))
		zsr_nft_put(text, "icmpv6 type time-exceeded icmpv6 code 0 jump expired\n");
	/* Our rule would take it for what we have encapsulated, and route it in the core. */
	if (zsr_uses(ZSR_SHARED_VRF_RULE))
		zsr_nft_put(text, "ip6 saddr %pI6 meta iifkind \"vrf\" drop\n",
			    &zsr_linux.system.source);
	if (zsr_uses(ZSR_SHARED_RULES)) {
		zsr_nft_put_prefix(text, "daddr", &settings->ipv6_range);
		zsr_nft_put(text, "drop\n");
		zsr_nft_put_prefix(text, "daddr", &settings->ipv4_range);
		zsr_nft_put(text, "drop\nip6 nexthdr %u jump segments\n", IPPROTO_ROUTING);
	}
	zsr_nft_put(text, "%s}\n", classifies() ? "goto classify\n" : "");
}

static void put_into_tunnel(char **text)
{
	if (!zsr_uses(ZSR_SHARED_TUNNEL) || !zsr_uses(ZSR_SHARED_CLASSIFIER))
		return;
	zsr_nft_put(text, "oifname \"" ZSR_TUNNEL "\" ");
	zsr_nft_put_priority_of_mark(text, ZSR_CLASS_HANDLE);
}

/* A packet for a steering SID has no SRH, and its outer header never leaves this router. */
static void put_for_steering_sid(char **text)
{
	zsr_nft_put_prefix(text, "daddr", &zsr_linux.settings.ipv6_range);
	zsr_nft_put(text, "ip6 nexthdr != %u ", IPPROTO_ROUTING);
}

static void put_classes(char **text)
{
	zsr_nft_put_classes(text);
	if (classifies())
		zsr_nft_put_classifier(text);

	zsr_nft_put(text, "chain restore_class {\n");
	put_for_steering_sid(text);
	zsr_nft_put(text, "ip6 hoplimit vmap { ");
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
		zsr_nft_put(text, "%u : goto class%u, ", CLASS_HOP_LIMIT + fc, fc);
	zsr_nft_put(text, "}\n");
	for (unsigned int fc = 0; zsr_uses(ZSR_SHARED_TUNNEL) && fc < SR_CLASSES; fc++) {
		put_for_steering_sid(text);
		zsr_nft_put(text,
			    "ip6 hoplimit %u meta priority set " MIXED_PRIORITY " goto class%u\n",
			    MIXED_HOP_LIMIT + fc, fc);
	}
	zsr_nft_put(text, "}\n");

	/* An outer header of ours keeps its payload's class. */
	begin_hook(text, "output", ZSR_NFT_LAST);
	zsr_nft_put_prefix(text, "daddr", &zsr_linux.settings.ipv6_range);
	zsr_nft_put(text, "accept\n%s", classifies() ? "jump classify\n" : "");
	put_into_tunnel(text);
	zsr_nft_put(text, "}\n");
}

/* Without a classifier, the hop limit stays that of class 0. */
static void put_from_tunnel(char **text)
{
	const struct prefix sources = zsr_tunnel_sources();
	const unsigned int any = 8 * (offsetof(struct ip6_hdr, ip6_dst) - 1), mixed = any - 8;

	zsr_nft_put_refund(text);
	zsr_nft_put(text, "chain tell_mixed {\n");
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
		zsr_nft_put(text,
			    "ip6 hoplimit %u @nh,%u,8 & 0x%x != 0 ip6 hoplimit set %u goto refund\n",
			    CLASS_HOP_LIMIT + fc, mixed, 1U << fc, MIXED_HOP_LIMIT + fc);
	zsr_nft_put(text, "}\n");

	zsr_nft_put(text, "chain tunnelled {\nnotrack ip6 hoplimit set meta priority map { ");
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
		zsr_nft_put(text, ZSR_CLASS_PRIORITY " : %u, ", fc, CLASS_HOP_LIMIT + fc);
	zsr_nft_put(text, "}\n@nh,%u,8 0 accept\n@nh,%u,8 != 0 jump tell_mixed\n", any, mixed);
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
		zsr_nft_put(text, "ip6 hoplimit %u @nh,%u,8 & 0x%x != 0 goto refund\n",
			    CLASS_HOP_LIMIT + fc, any, 1U << fc);

	zsr_nft_put(text,
		    "}\nchain from_tunnel {\ntype filter hook output priority " ZSR_NFT_FIRST "\n");
	zsr_nft_put(text, "ip6 saddr %pFX goto tunnelled\n}\n", &sources);
}

/* A chain goes with its device. With the index in its name, a new device changes the text. */
static void put_crossing(char **text)
{
	const struct prefix tunnel = zsr_tunnel_sources();
	unsigned int shift = zsr_linux.settings.mark_shift;

	zsr_nft_put(text,
		    "chain from%d {\ntype filter hook ingress device \"" ZSR_DEVICE_PEER
		    "\" priority 0\n",
		    zsr_linux.ifindex);
	if (zsr_uses(ZSR_SHARED_TUNNEL))
		zsr_nft_put(text, "ip6 saddr %pFX notrack accept\n", &tunnel);
	put_for_steering_sid(text);
	zsr_nft_put(text, "ip6 hoplimit set meta mark & 0x%x map { ", (SR_CLASSES - 1U) << shift);
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
		zsr_nft_put(text, "0x%x : %u, ", fc << shift, CLASS_HOP_LIMIT + fc);
	zsr_nft_put(text, "}\n}\n");
}

static void put_from_us(char **text)
{
	if (IN6_IS_ADDR_UNSPECIFIED(&zsr_linux.system.source))
		zsr_nft_put(text, "fib saddr type local ");
	else
		zsr_nft_put(text, "ip6 saddr %pI6 ", &zsr_linux.system.source);
}

/* The packets of a mixed class that have taken an SRv6 list. */
static void put_mixed(char **text)
{
	zsr_nft_put_charge(text);
	zsr_nft_put(text, "chain mixed {\nmeta priority set none meta nfproto ipv6 ");
	put_from_us(text);
	zsr_nft_put(text, "meta l4proto vmap { %u : goto charge_ipv4, %u : goto charge_ipv6 }\n}\n",
		    IPPROTO_IPIP, IPPROTO_IPV6);
}

/* Encapsulation drops a packet's conntrack entry, which would make it "invalid". */
static void put_forward(char **text)
{
	bool may_mix = zsr_uses(ZSR_SHARED_TUNNEL) && zsr_uses(ZSR_SHARED_CLASSIFIER);

	if (may_mix)
		put_mixed(text);
	begin_hook(text, "forward", ZSR_NFT_FIRST);
	if (may_mix)
		zsr_nft_put(text, "meta priority " MIXED_PRIORITY " iifname \"" ZSR_DEVICE_PEER
				  "\" notrack goto mixed\n");
	zsr_nft_put(text, "iifname \"" ZSR_DEVICE_PEER "\" notrack accept\n");
	if (!zsr_forward_hooks())
		zsr_nft_put(text, "ip6 saddr %pI6 notrack\n", &zsr_linux.system.source);
	/* A steering SID has passed it on to a link. */
	if (!zsr_forward_hooks() && zsr_uses(ZSR_SHARED_RULES))
		zsr_nft_put(text, "fib daddr oifname \"" ZSR_DEVICE "\" notrack\n");
	put_into_tunnel(text);
	zsr_nft_put(text, "}\n");
}

/* The kernel copies an IPv6 payload's hop limit, so a traceroute's packets expire in the core. */
static void put_hide_core(char **text)
{
	zsr_nft_put(text,
		    "chain hide_core {\ntype filter hook forward priority " ZSR_NFT_LAST "\n");
	zsr_nft_put(text, "ip6 hoplimit < %u meta l4proto %u ", IPDEFTTL, IPPROTO_IPV6);
	put_from_us(text);
	zsr_nft_put(text, "ip6 hoplimit set %u accept\n}\n", IPDEFTTL);
}

/* The kernel copies only an IPv6 payload's DSCP, and nftables cannot copy a field. */
static void put_outer_dscp(char **text)
{
	zsr_nft_put(text, "chain outer_dscp {\n");
	/* Nothing has looked at its TTL. We pass the next router's report on as ours. */
	if (!zsr_forward_hooks())
		zsr_nft_put(text, "@th,64,8 1 meta iif != 0 ip6 hoplimit set 1\n");
	zsr_nft_put(text, "@th,8,6 0 accept\n");
	for (unsigned int dscp = 1; dscp < SR_DSCPS; dscp++)
		zsr_nft_put(text, "@th,8,6 %u ip6 dscp set %u accept\n", dscp, dscp);
	/* nft 1.1 aborts when it lists a rule that has both this protocol and @th. */
	zsr_nft_put(text, "}\nchain postrouting {\ntype filter hook postrouting priority mangle\n");
	zsr_nft_put(text, "meta l4proto %u ip6 dscp 0 oifname != \"" ZSR_DEVICE "\" ",
		    IPPROTO_IPIP);
	put_from_us(text);
	zsr_nft_put(text, "goto outer_dscp\n}\n");
}

char *zsr_firewall_chains(void)
{
	char *text = NULL;

	if (zsr_uses(ZSR_SHARED_CLASSIFIER))
		put_classes(&text);
	if (zsr_uses(ZSR_SHARED_CLASSIFIER) || zsr_uses(ZSR_SHARED_TUNNEL))
		put_crossing(&text);
	if (zsr_uses(ZSR_SHARED_TUNNEL))
		put_from_tunnel(&text);
	if (zsr_uses(ZSR_SHARED_RULES) || zsr_uses(ZSR_SHARED_VRF_RULE))
		put_prerouting(&text);
	if (zsr_uses(ZSR_SHARED_TUNNEL) || (zsr_uses(ZSR_SHARED_DEVICE) && zsr_linux.firewall[0]))
		put_forward(&text);
	if (zsr_uses(ZSR_SHARED_DSCP))
		put_outer_dscp(&text);
	if (zsr_uses(ZSR_SHARED_DEVICE) && zsr_linux.settings.hide_core)
		put_hide_core(&text);
	return text;
}
