// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routing rules that lead to steering SIDs and tokens.
 */

#include <zebra.h>

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

#include "lib/darr.h"

#include "zebra/zebra_router.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_kernel.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_netlink.h"
#include "zebra/zebra_sr_rule.h"

/* Compared as bytes: it has no padding. */
struct rule {
	struct in6_addr source, destination;
	uint32_t priority, mark, mask;
	/* 0 drops the packet. */
	uint32_t table;
	uint8_t family, source_length, destination_length, protocol;
};

static struct rule *add(struct rule **rules, uint32_t step, const struct prefix *to, uint32_t table)
{
	struct rule *rule = darr_appendz(*rules);
	struct prefix masked = *to;

	apply_mask(&masked);
	rule->family = to->family;
	rule->protocol = RTPROT_SRTE;
	rule->priority = zsr_base.settings.rule_priority + step;
	rule->table = table;
	rule->destination_length = to->prefixlen;
	memcpy(&rule->destination, &masked.u, prefix_blen(to));
	return rule;
}

static void from_tunnel_source(struct rule *rule)
{
	if (IN6_IS_ADDR_UNSPECIFIED(&zsr_base.source))
		return;

	rule->source = zsr_base.source;
	rule->source_length = IPV6_MAX_BITLEN;
}

static void add_token_rules(struct rule **rules, const struct prefix *tokens)
{
	const struct sr_settings *settings = &zsr_base.settings;

	for (uint32_t fc = 0; fc < SR_CLASSES; fc++) {
		struct rule *rule = add(rules, 0, tokens, settings->table_base + fc);

		rule->mark = fc << settings->mark_shift;
		rule->mask = (uint32_t)(SR_CLASSES - 1) << settings->mark_shift;
	}
	/* A token is in all the class tables or in this one, so their order does not matter. */
	add(rules, 0, tokens, zsr_base_shared_table());
}

static struct rule *wanted_rules(void)
{
	const struct prefix sids = zsr_base_half(false), tokens = zsr_base_half(true);
	const struct prefix anywhere = { .family = AF_INET6 };
	struct rule *rules = NULL;

	if (zsr_base_has(ZSR_PART_RULES)) {
		add(&rules, 1, &zsr_base.settings.ipv6_range, 0);
		add(&rules, 1, &zsr_base.settings.ipv4_range, 0);
		add_token_rules(&rules, &tokens);
		add_token_rules(&rules, &zsr_base.settings.ipv4_range);
		from_tunnel_source(add(&rules, 0, &sids, zsr_base_shared_table()));
	}
	if (zsr_base_has(ZSR_PART_VRF_RULE) && !IN6_IS_ADDR_UNSPECIFIED(&zsr_base.source))
		from_tunnel_source(add(&rules, 2, &anywhere, rt_table_main_id));
	return rules;
}

static void read_rule(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *attrs[FRA_MAX + 1];
	const struct fib_rule_hdr *header = zsr_reply_parse(reply, sizeof(*header), attrs, FRA_MAX);
	struct rule **rules = arg, *rule;
	size_t size;

	if (!header || (header->family != AF_INET && header->family != AF_INET6))
		return;

	size = header->family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN;
	rule = darr_appendz(*rules);
	rule->family = header->family;
	rule->source_length = header->src_len;
	rule->destination_length = header->dst_len;
	rule->priority = zsr_attr_get32(attrs[FRA_PRIORITY]);
	rule->mark = zsr_attr_get32(attrs[FRA_FWMARK]);
	rule->mask = zsr_attr_get32(attrs[FRA_FWMASK]);
	rule->table = zsr_attr_get32(attrs[FRA_TABLE]);
	zsr_attr_get(attrs[FRA_SRC], &rule->source, size);
	zsr_attr_get(attrs[FRA_DST], &rule->destination, size);
	zsr_attr_get(attrs[FRA_PROTOCOL], &rule->protocol, sizeof(rule->protocol));
}

static struct rule *kernel_rules(void)
{
	struct zsr_request request;
	struct rule *rules = NULL;

	zsr_request_init(&request, RTM_GETRULE, NLM_F_DUMP, sizeof(struct fib_rule_hdr));
	request.read = read_rule;
	request.arg = &rules;
	zsr_request_send(&request, NULL);
	return rules;
}

static bool send_rule(const struct rule *rule, uint16_t type)
{
	size_t size = rule->family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN;
	struct zsr_request request;
	struct fib_rule_hdr *header = zsr_request_init(&request, type,
						       type == RTM_NEWRULE ? NLM_F_CREATE : 0,
						       sizeof(*header));

	header->family = rule->family;
	header->action = rule->table ? FR_ACT_TO_TBL : FR_ACT_BLACKHOLE;
	header->src_len = rule->source_length;
	header->dst_len = rule->destination_length;
	zsr_attr(&request, FRA_PROTOCOL, &rule->protocol, sizeof(rule->protocol));
	zsr_attr32(&request, FRA_PRIORITY, rule->priority);
	if (rule->table)
		zsr_attr32(&request, FRA_TABLE, rule->table);
	if (rule->source_length)
		zsr_attr(&request, FRA_SRC, &rule->source, size);
	if (rule->destination_length)
		zsr_attr(&request, FRA_DST, &rule->destination, size);
	if (rule->mask) {
		zsr_attr32(&request, FRA_FWMARK, rule->mark);
		zsr_attr32(&request, FRA_FWMASK, rule->mask);
	}
	return !zsr_request_send(&request, "a routing rule");
}

static bool contains(const struct rule *rules, const struct rule *rule)
{
	SR_EACH (other, rules, darr_len(rules))
		if (!memcmp(other, rule, sizeof(*rule)))
			return true;
	return false;
}

static bool leads_to_our_table(const struct rule *rule)
{
	if (rule->protocol == RTPROT_SRTE ||
	    rule->table - zsr_base.settings.table_base >= SR_TABLES)
		return false;

	zsr_fail("table %u is in use by another routing rule, at priority %u", rule->table,
		 rule->priority);
	return true;
}

/* A clash that arises under running policies is reported, and nobody's rule is removed. */
static void note_clash(const struct rule *rule)
{
	if (!leads_to_our_table(rule) && rule->priority - zsr_base.settings.rule_priority <= 2)
		zsr_fail("priority %u is shared with another routing rule", rule->priority);
}

bool zsr_rules_apply(bool keep_others)
{
	struct rule *wanted = wanted_rules(), *present = kernel_rules();
	bool ok = true;

	SR_EACH (rule, wanted, darr_len(wanted))
		if (ok && !contains(present, rule))
			ok = send_rule(rule, RTM_NEWRULE);

	SR_EACH (rule, present, darr_len(present)) {
		if (rule->protocol != RTPROT_SRTE) {
			if (wanted && !zsr_error[0])
				note_clash(rule);
		} else if (!keep_others && !contains(wanted, rule)) {
			send_rule(rule, RTM_DELRULE);
		}
	}

	darr_free(wanted);
	darr_free(present);
	return ok;
}

bool zsr_rules_tables_free(void)
{
	struct rule *present = kernel_rules();
	bool ok = true;

	SR_EACH (rule, present, darr_len(present))
		ok = ok && !leads_to_our_table(rule);
	darr_free(present);

	for (uint32_t i = 0; ok && i < SR_TABLES; i++) {
		uint32_t table = zsr_base.settings.table_base + i;

		if (zebra_vrf_lookup_by_table(table, NS_DEFAULT) != VRF_DEFAULT)
			ok = zsr_fail("table %u is in use by a VRF", table);
		else if (zsr_kernel_table_taken(table))
			ok = zsr_fail("table %u is in use by other routes", table);
	}
	return ok;
}
