// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our nftables tables, with the classifier, the guard and the outer DSCP.
 */

#include <zebra.h>

#include <linux/netlink.h>
#ifdef HAVE_NFTABLES
#include <nftables/libnftables.h>
#endif

#include "lib/darr.h"
#include "lib/privs.h"

#include "zebra/zebra_sr_anchor.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_firewall.h"
#include "zebra/zebra_sr_log.h"

extern struct zebra_privs_t zserv_privs;

struct table {
	const char *name;
	/* Texts are darrs. This one has the chains that are in the kernel, or is NULL. */
	char *installed;
	/* Nobody else can change or flush the table. */
	bool owned;
	bool inherited;
};

static struct table ip_table = { .name = "inet frr_sr_policy" };
static struct table label_table = { .name = "netdev frr_sr_policy" };

#ifdef HAVE_NFTABLES

static struct nft_ctx *nft;

static bool nft_open(void)
{
	/* libnftables would exit if this failed. */
	int probe = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_NETFILTER);

	if (probe < 0)
		return zsr_fail("the kernel has no nftables: %s", safe_strerror(errno));
	close(probe);

	nft = nft_ctx_new(NFT_CTX_DEFAULT);
	nft_ctx_buffer_output(nft);
	nft_ctx_buffer_error(nft);
	return true;
}

const char *zsr_nft_run(const char *commands)
{
	const char *output = NULL;

	frr_with_privs (&zserv_privs) {
		if (nft || nft_open()) {
			int failed = nft_run_cmd_from_buffer(nft, commands);
			const char *error = nft_ctx_get_error_buffer(nft);

			output = nft_ctx_get_output_buffer(nft);
			if (failed) {
				zsr_fail("nftables: %.*s", (int)strcspn(error, "\n"), error);
				output = NULL;
			}
		}
	}
	return output;
}

static void nft_close(void)
{
	if (nft)
		nft_ctx_free(nft);
	nft = NULL;
}

#else

const char *zsr_nft_run(const char *commands)
{
	zsr_fail("zebra was built without libnftables");
	return NULL;
}

static void nft_close(void)
{
}

#endif /* HAVE_NFTABLES */

void zsr_nft_put(char **text, const char *format, ...)
{
	char piece[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintfrr(piece, sizeof(piece), format, arguments);
	va_end(arguments);
	darr_in_strcat(*text, piece);
}

static const char *protocol_of(int family)
{
	return family == AF_INET ? "ip" : "ip6";
}

static void put_prefix(char **text, const char *field, const struct prefix *prefix)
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

static void put_rule(char **text, const struct sr_class_rule *rule, int family)
{
	if ((rule->source.family && rule->source.family != family) ||
	    (rule->destination.family && rule->destination.family != family))
		return;

	zsr_nft_put(text, "meta nfproto %s ", family == AF_INET ? "ipv4" : "ipv6");
	if (rule->interface[0])
		zsr_nft_put(text, "iifname \"%s\" ", rule->interface);
	put_prefix(text, "saddr", &rule->source);
	put_prefix(text, "daddr", &rule->destination);
	if (rule->has_dscp)
		zsr_nft_put(text, "%s dscp %u ", protocol_of(family), rule->dscp);
	put_ports(text, "sport", rule->source_ports);
	put_ports(text, "dport", rule->destination_ports);
	if (rule->protocol)
		zsr_nft_put(text, "meta l4proto %u ", rule->protocol);
	else if (rule->source_ports.last || rule->destination_ports.last)
		zsr_nft_put(text, "meta l4proto { %u, %u, %u } ", IPPROTO_TCP, IPPROTO_UDP,
			    IPPROTO_SCTP);
	zsr_nft_put(text, "goto class%u\n", rule->forwarding_class);
}

static void put_dscp_map(char **text, int family)
{
	zsr_nft_put(text, "%s dscp vmap { ", protocol_of(family));
	for (unsigned int dscp = 0; dscp < SR_DSCPS; dscp++)
		zsr_nft_put(text, "%u : goto class%u, ", dscp, zsr_base.settings.dscp_class[dscp]);
	zsr_nft_put(text, "}\n");
}

void zsr_nft_put_classes(char **text)
{
	const struct sr_settings *settings = &zsr_base.settings;
	uint32_t others = ~((uint32_t)(SR_CLASSES - 1) << settings->mark_shift);

	for (uint32_t fc = 0; fc < SR_CLASSES; fc++)
		zsr_nft_put(text, "chain class%u {\nmeta mark set meta mark & 0x%x | 0x%x\n}\n", fc,
			    others, fc << settings->mark_shift);
}

static void put_classifier(char **text)
{
	const struct sr_settings *settings = &zsr_base.settings;

	zsr_nft_put_classes(text);
	zsr_nft_put(text, "chain classify {\n");
	SR_EACH (rule, settings->rules, darr_len(settings->rules)) {
		put_rule(text, rule, AF_INET);
		put_rule(text, rule, AF_INET6);
	}
	put_dscp_map(text, AF_INET);
	put_dscp_map(text, AF_INET6);
	zsr_nft_put(
		text,
		"}\nchain output {\ntype filter hook output priority mangle\ngoto classify\n}\n");
}

/* After a local SID, the next segment is looked up without passing the firewall again. */
static void put_segment_guard(char **text)
{
	const struct prefix *range = &zsr_base.settings.ipv6_range;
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

static void put_prerouting(char **text, bool classify)
{
	put_segment_guard(text);
	zsr_nft_put(text, "chain prerouting {\ntype filter hook prerouting priority mangle\n");
	/* Local packets keep the class that they got on output. */
	zsr_nft_put(text, "iifname \"" ZSR_ANCHOR_PEER "\" accept\n");
	put_prefix(text, "daddr", &zsr_base.settings.ipv6_range);
	zsr_nft_put(text, "drop\n");
	put_prefix(text, "daddr", &zsr_base.settings.ipv4_range);
	zsr_nft_put(text, "drop\nip6 nexthdr %u jump segments\n", IPPROTO_ROUTING);
	/* A packet in a VRF comes by twice, and only the first time from its own interface. */
	if (classify)
		zsr_nft_put(text, "meta iifkind \"vrf\" accept\ngoto classify\n");
	zsr_nft_put(text, "}\n");
}

/* The kernel copies only an IPv6 payload's DSCP, and nftables cannot copy a field. */
static void put_outer_dscp(char **text)
{
	zsr_nft_put(text, "chain outer_dscp {\n");
	zsr_nft_put(text, "@th,8,6 0 accept\n");
	for (unsigned int dscp = 1; dscp < SR_DSCPS; dscp++)
		zsr_nft_put(text, "@th,8,6 %u ip6 dscp set %u accept\n", dscp, dscp);
	/* nft 1.1 aborts when it lists a rule that has both this protocol and @th. */
	zsr_nft_put(text, "}\nchain postrouting {\ntype filter hook postrouting priority mangle\n");
	zsr_nft_put(text, "meta l4proto %u ip6 dscp 0 oifname != \"" ZSR_ANCHOR "\" ",
		    IPPROTO_IPIP);
	if (IN6_IS_ADDR_UNSPECIFIED(&zsr_base.source))
		zsr_nft_put(text, "fib saddr type local ");
	else
		zsr_nft_put(text, "ip6 saddr %pI6 ", &zsr_base.source);
	zsr_nft_put(text, "goto outer_dscp\n}\n");
}

static char *wanted_chains(void)
{
	bool classify = zsr_base_has(ZSR_PART_CLASSIFIER) && !zsr_base.settings.operator_mark;
	char *text = NULL;

	if (classify)
		put_classifier(&text);
	if (zsr_base_has(ZSR_PART_RULES))
		put_prerouting(&text, classify);
	if (zsr_base_has(ZSR_PART_DSCP))
		put_outer_dscp(&text);
	return text;
}

/* An owned table that outlives its owner needs Linux 6.9. */
static bool replace_table(const struct table *table, const char *chains, bool own)
{
	char *text = NULL;
	bool ok;

	if (own)
		zsr_nft_put(&text, "destroy table %s\n", table->name);
	else
		zsr_nft_put(&text, "add table %s\ndelete table %s\n", table->name, table->name);
	if (chains) {
		zsr_nft_put(&text, "table %s {\n%s", table->name,
			    own ? "flags owner, persist\n" : "");
		darr_in_strcat(text, chains);
		zsr_nft_put(&text, "}\n");
	}
	ok = zsr_nft_run(text);
	darr_free(text);
	return ok;
}

static bool still_there(const struct table *table, const char *chain)
{
	const char *listing;
	char command[64];

	if (table->owned)
		return true;

	snprintf(command, sizeof(command), "list chain %s %s", table->name, chain);
	listing = zsr_nft_run(command);
	return listing && (strstr(listing, " accept\n") || strstr(listing, " goto "));
}

/* Takes the chains over. The witness is one of them, with a rule that accepts or goes on. */
static bool apply(struct table *table, char *chains, const char *witness)
{
	char earlier[sizeof(zsr_error)];
	bool own;

	if (!chains && !table->installed && !table->inherited)
		return true;
	if (chains && table->installed && strmatch(chains, table->installed) &&
	    still_there(table, witness)) {
		darr_free(chains);
		return true;
	}

	strlcpy(earlier, zsr_error, sizeof(earlier));
	own = replace_table(table, chains, true);
	/* A kernel that cannot have such a table has none from an earlier zebra. */
	if (!own && (table->owned || !replace_table(table, chains, false)) &&
	    (chains || table->installed)) {
		darr_free(chains);
		return false;
	}
	strlcpy(zsr_error, earlier, sizeof(zsr_error));

	darr_free(table->installed);
	table->installed = chains;
	table->owned = own && chains;
	table->inherited = false;
	return true;
}

bool zsr_firewall_apply(void)
{
	return apply(&ip_table, wanted_chains(),
		     zsr_base_has(ZSR_PART_RULES) ? "prerouting" : "postrouting");
}

bool zsr_firewall_apply_labels(void)
{
	return apply(&label_table,
		     zsr_base_has(ZSR_PART_LABEL_CLASSIFIER) ? zsr_nft_label_chains() : NULL,
		     "add_class");
}

void zsr_firewall_inherit(void)
{
	ip_table.inherited = label_table.inherited = true;
}

void zsr_firewall_finish(void)
{
	darr_free(ip_table.installed);
	darr_free(label_table.installed);
	nft_close();
}
