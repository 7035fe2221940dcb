// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the routing rules that lead to steering SIDs and tokens.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <linux/fib_rules.h>

#include "zebra/srte/linux/netlink.h"
#include "zebra/srte/linux/rule.h"
#include "zebra/srte/linux/system.h"

/* Compared as bytes: it has no padding. */
struct rule {
	struct in6_addr source, destination;
	uint32_t priority, mark, mask;
	uint32_t table, target;
	/* Routes with a prefix of up to so many bits do not count, if it is not 0. */
	uint32_t suppress;
	uint16_t inverted, action;
	uint8_t family, source_length, destination_length, protocol;
};

/* Table 0 drops the packet. */
static struct rule *add(struct rule **rules, uint32_t step, const struct prefix *to, uint32_t table)
{
	struct rule *rule = darr_appendz(*rules);
	struct prefix masked = *to;

	apply_mask(&masked);
	rule->family = to->family;
	rule->protocol = RTPROT_SRTE;
	rule->priority = zsr_linux.settings.rule_priority + step;
	rule->table = table;
	rule->action = table ? FR_ACT_TO_TBL : FR_ACT_BLACKHOLE;
	rule->destination_length = to->prefixlen;
	memcpy(&rule->destination, &masked.u, prefix_blen(to));
	return rule;
}

static struct rule *from_tunnel_source(struct rule *rule)
{
	rule->source = zsr_linux.system.source;
	rule->source_length = IN6_IS_ADDR_UNSPECIFIED(&rule->source) ? 0 : IPV6_MAX_BITLEN;
	return rule;
}

static bool is_among_ours(const struct rule *rule)
{
	return rule->protocol != RTPROT_SRTE &&
	       rule->priority - zsr_linux.settings.rule_priority <= 2;
}

/* A lookup tries the rules one by one. Those for other addresses jump over ours, but no others. */
static void add_frame(struct rule **rules, const struct prefix *range, const struct rule *present)
{
	struct rule *jump;

	add(rules, 1, range, 0);
	SR_EACH (rule, present, darr_len(present))
		if (is_among_ours(rule))
			return;

	add(rules, 2, &(struct prefix){ .family = range->family }, 0)->action = FR_ACT_NOP;
	jump = add(rules, 0, range, 0);
	jump->inverted = true;
	jump->action = FR_ACT_GOTO;
	jump->target = jump->priority + 2;
}

static void add_token_rules(struct rule **rules, const struct prefix *tokens)
{
	const struct sr_settings *settings = &zsr_linux.settings;

	for (uint32_t fc = 0; fc < SR_CLASSES; fc++) {
		struct rule *rule = add(rules, 0, tokens, settings->table_base + fc);

		rule->mark = fc << settings->mark_shift;
		rule->mask = (uint32_t)(SR_CLASSES - 1) << settings->mark_shift;
	}
	/* For the classes whose tables lack the token. */
	add(rules, 0, tokens, zsr_shared_table());
}

static struct rule *wanted_rules(const struct rule *present)
{
	const struct prefix sids = zsr_range_half(false), tokens = zsr_range_half(true);
	const struct prefix anywhere = { .family = AF_INET6 };
	struct rule *rules = NULL;

	if (zsr_uses(ZSR_SHARED_RULES)) {
		add_frame(&rules, &zsr_linux.settings.ipv6_range, present);
		add_frame(&rules, &zsr_linux.settings.ipv4_range, present);
		add_token_rules(&rules, &tokens);
		add_token_rules(&rules, &zsr_linux.settings.ipv4_range);
		from_tunnel_source(add(&rules, 0, &sids, zsr_shared_table()));
		from_tunnel_source(add(&rules, 0, &sids, zsr_linux.main_table))->suppress =
			IPV6_MAX_BITLEN - 1;
	}
	if (zsr_uses(ZSR_SHARED_TUNNEL)) {
		struct rule *rule = add(&rules, 0, &sids, zsr_shared_table());
		const struct prefix sources = zsr_tunnel_sources();

		rule->source = sources.u.prefix6;
		rule->source_length = sources.prefixlen;
	}
	if (zsr_uses(ZSR_SHARED_VRF_RULE) && !IN6_IS_ADDR_UNSPECIFIED(&zsr_linux.system.source))
		from_tunnel_source(add(&rules, 2, &anywhere, zsr_linux.main_table));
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
	rule->target = zsr_attr_get32(attrs[FRA_GOTO]);
	rule->suppress = MAX((int32_t)zsr_attr_get32(attrs[FRA_SUPPRESS_PREFIXLEN]), 0);
	rule->inverted = !!CHECK_FLAG(header->flags, FIB_RULE_INVERT);
	rule->action = header->action;
	zsr_attr_get(attrs[FRA_SRC], &rule->source, size);
	zsr_attr_get(attrs[FRA_DST], &rule->destination, size);
	zsr_attr_get(attrs[FRA_PROTOCOL], &rule->protocol, sizeof(rule->protocol));
}

static struct rule *kernel_rules(void)
{
	struct zsr_request request;
	struct rule *rules = NULL;

	zsr_request_init(&request, RTM_GETRULE, NLM_F_DUMP, sizeof(struct fib_rule_hdr));
	zsr_request_read(&request, NETLINK_ROUTE, read_rule, &rules);
	return rules;
}

static bool send_rule(const struct rule *rule, uint16_t type, struct zsr_error *error)
{
	size_t size = rule->family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN;
	struct zsr_request request;
	struct fib_rule_hdr *header = zsr_request_init(&request, type,
						       type == RTM_NEWRULE ? NLM_F_CREATE : 0,
						       sizeof(*header));

	header->family = rule->family;
	header->action = rule->action;
	header->flags = rule->inverted ? FIB_RULE_INVERT : 0;
	header->src_len = rule->source_length;
	header->dst_len = rule->destination_length;
	zsr_attr(&request, FRA_PROTOCOL, &rule->protocol, sizeof(rule->protocol));
	zsr_attr32(&request, FRA_PRIORITY, rule->priority);
	if (rule->table)
		zsr_attr32(&request, FRA_TABLE, rule->table);
	if (rule->target)
		zsr_attr32(&request, FRA_GOTO, rule->target);
	if (rule->suppress)
		zsr_attr32(&request, FRA_SUPPRESS_PREFIXLEN, rule->suppress);
	if (rule->source_length)
		zsr_attr(&request, FRA_SRC, &rule->source, size);
	if (rule->destination_length)
		zsr_attr(&request, FRA_DST, &rule->destination, size);
	if (rule->mask) {
		zsr_attr32(&request, FRA_FWMARK, rule->mark);
		zsr_attr32(&request, FRA_FWMASK, rule->mask);
	}
	return !zsr_request_send(&request, "a routing rule", error);
}

static bool contains(const struct rule *rules, const struct rule *rule)
{
	SR_EACH (other, rules, darr_len(rules))
		if (!memcmp(other, rule, sizeof(*rule)))
			return true;
	return false;
}

static bool leads_to_our_table(const struct rule *rule, struct zsr_error *error)
{
	if (rule->protocol == RTPROT_SRTE ||
	    rule->table - zsr_linux.settings.table_base >= SR_TABLES)
		return false;

	zsr_fail(error, "table %u is in use by another routing rule, at priority %u", rule->table,
		 rule->priority);
	return true;
}

/* A clash that arises under running policies is reported, and nobody's rule is removed. */
static void note_clash(const struct rule *rule, struct zsr_error *error)
{
	if (!leads_to_our_table(rule, error) && is_among_ours(rule))
		zsr_fail(error, "priority %u is shared with another routing rule", rule->priority);
	/* Linux puts a rule that is added without a priority just before ours. */
	if (rule->priority < zsr_linux.settings.rule_priority && !rule->destination_length &&
	    rule->table == zsr_linux.main_table && zsr_uses(ZSR_SHARED_RULES))
		zsr_fail(
			error,
			"the routing rule at priority %u comes before ours, and a default route would take steered packets: give it a priority above %u",
			rule->priority, zsr_linux.settings.rule_priority + 2);
}

void zsr_rules_apply(bool keep_others, struct zsr_error *error, struct zsr_error *clash)
{
	struct rule *present = kernel_rules(), *wanted = wanted_rules(present);
	bool ok = true, added = false;

	/* Their order matters, and Linux adds a rule last among its priority. */
	SR_EACH (rule, wanted, darr_len(wanted)) {
		bool there = contains(present, rule);

		if (!ok ||
		    (there && (!added || rule->priority != zsr_linux.settings.rule_priority)))
			continue;
		ok = send_rule(rule, RTM_NEWRULE, error) &&
		     (!there || send_rule(rule, RTM_DELRULE, error));
		added = true;
	}

	SR_EACH (rule, present, darr_len(present)) {
		if (rule->protocol != RTPROT_SRTE) {
			if (wanted)
				note_clash(rule, clash);
		} else if (!keep_others && !contains(wanted, rule)) {
			send_rule(rule, RTM_DELRULE, clash);
		}
	}

	darr_free(wanted);
	darr_free(present);
}

static void read_foreign(struct nlmsghdr *reply, void *taken)
{
	const struct rtmsg *route = NLMSG_DATA(reply);

	if (route->rtm_protocol != RTPROT_SRTE && !CHECK_FLAG(route->rtm_flags, RTM_F_CLONED))
		*(bool *)taken = true;
}

static bool table_taken(int family, uint32_t table)
{
	struct zsr_request request;
	struct rtmsg *route = zsr_request_init(&request, RTM_GETROUTE, NLM_F_DUMP, sizeof(*route));
	bool taken = false;

	route->rtm_family = family;
	zsr_attr32(&request, RTA_TABLE, table);
	zsr_request_read(&request, NETLINK_ROUTE, read_foreign, &taken);
	return taken;
}

bool zsr_rules_tables_free(struct zsr_error *error)
{
	const uint32_t first = zsr_linux.settings.table_base;
	struct zsr_link *links = zsr_links_get();
	struct rule *present = kernel_rules();

	SR_EACH (rule, present, darr_len(present))
		leads_to_our_table(rule, error);
	SR_EACH (link, links, darr_len(links))
		if (link->vrf_table - first < SR_TABLES)
			zsr_fail(error, "table %u is in use by a VRF", link->vrf_table);
	for (uint32_t table = first; table - first < SR_TABLES; table++)
		if (table_taken(AF_INET, table) || table_taken(AF_INET6, table))
			zsr_fail(error, "table %u is in use by other routes", table);
	darr_free(present);
	darr_free(links);
	return !error->text[0];
}
