// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what all policies share in the kernel.
 */

#include <zebra.h>

#include <linux/rtnetlink.h>
#include <sys/random.h>

#include "lib/darr.h"
#include "lib/network.h"

#include "zebra/zebra_sr_netlink.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_sr.h"
#include "zebra/zebra_sr_anchor.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_firewall.h"
#include "zebra/zebra_sr_icmp.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_rule.h"

/* Nothing tells us of a new tunnel source or sysctl, or of a flushed firewall. */
#define CHECK_SECONDS	2
#define CHECK_SOON_MSEC 20
/* For so long, a part that failed is not tried again for each policy that wants it. */
#define REFUSAL_USEC 1000000

struct refusal {
	struct timeval time;
	char reason[SR_ERROR_SIZE];
};

struct zsr_base zsr_base;

DEFINE_HOOK(zsr_settings_changed, (), ());

static size_t users[ZSR_PARTS];
static struct refusal refusals[ZSR_PARTS];
/* A darr. */
static ifindex_t *links;
static bool audit_nexthops, swept;
static struct event *t_check, *t_check_soon;
static void (*repair_targets)(void);

struct prefix zsr_base_half(bool tokens)
{
	struct prefix half = zsr_base.settings.ipv6_range;

	apply_mask(&half);
	if (tokens)
		half.u.prefix6.s6_addr[half.prefixlen / 8] |= 0x80 >> (half.prefixlen % 8);
	half.prefixlen++;
	return half;
}

static bool in_use(const struct ipaddr *address)
{
	struct zsr_place first = { .table = zsr_base.settings.table_base, .address = *address };
	struct zsr_place shared = { .table = zsr_base_shared_table(), .address = *address };

	return zsr_ledger_has(&first) || zsr_ledger_has(&shared);
}

/* These addresses never leave the router, so 63 random bits keep them from being guessed. */
static struct ipaddr new_secret(bool token)
{
	struct ipaddr address;

	do {
		struct in6_addr value = zsr_base_half(token).u.prefix6;
		uint32_t bits[2];

		if (getrandom(bits, sizeof(bits), GRND_NONBLOCK) != sizeof(bits)) {
			bits[0] = frr_weak_random();
			bits[1] = frr_weak_random();
		}
		value.s6_addr32[2] |= htonl(bits[0] >> 1);
		value.s6_addr32[3] = bits[1];
		address = zsr_address(AF_INET6, &value);
	} while (in_use(&address));
	return address;
}

struct ipaddr zsr_base_new_sid(void)
{
	return new_secret(false);
}

bool zsr_base_new_token(int family, struct ipaddr *token)
{
	const struct prefix *range = &zsr_base.settings.ipv4_range;
	uint32_t mask = UINT32_MAX >> range->prefixlen;
	static uint32_t last;

	if (family == AF_INET6) {
		*token = new_secret(true);
		return true;
	}

	/* All but the range's first and last address. */
	for (uint32_t tries = mask - 1; tries; tries--) {
		uint32_t value;

		last = last % (mask - 1) + 1;
		value = htonl((ntohl(range->u.prefix4.s_addr) & ~mask) | last);
		*token = zsr_address(AF_INET, &value);
		if (!in_use(token))
			return true;
	}
	return zsr_fail("all IPv4 steering addresses in %pFX are in use", range);
}

static void report(const char *problem)
{
	if (*problem && strcmp(problem, zsr_base.problem) != 0)
		flog_warn(EC_ZEBRA_SR_POLICY_KERNEL, "SR Policy: %s", problem);
	strlcpy(zsr_base.problem, problem, sizeof(zsr_base.problem));
}

/* An earlier zebra's policies go on forwarding until the sweep, and need every part. */
static bool inheriting(void)
{
	return !swept && zsr_ledger_counts()->stale;
}

/* Brings the kernel into line. Returns the parts that are unusable, and why in zsr_error. */
static unsigned int apply(void)
{
	unsigned int failed = 0;

	zsr_error[0] = '\0';
	zsr_base.source = zsr_tunnel_source_read();
	if (zsr_base_has(ZSR_PART_VRF_RULE) && IN6_IS_ADDR_UNSPECIFIED(&zsr_base.source))
		zsr_fail("steering in a VRF needs an SRv6 encapsulation source address");

	if (zsr_base_has(ZSR_PART_ANCHOR) && !zsr_anchor_ensure())
		failed |= 1U << ZSR_PART_ANCHOR;
	/* The guard comes before the rules that it guards. Only classes cannot do without it. */
	if (!failed && !(inheriting() && !zsr_base_has(ZSR_PART_CLASSIFIER)) &&
	    !zsr_firewall_apply())
		failed |= 1U << ZSR_PART_CLASSIFIER;
	if (!zsr_firewall_apply_labels())
		failed |= 1U << ZSR_PART_LABEL_CLASSIFIER;
	if (!zsr_rules_apply(inheriting()))
		failed |= 1U << ZSR_PART_RULES;
	if (!zsr_base_has(ZSR_PART_ANCHOR) && !inheriting())
		zsr_anchor_remove();

	zsr_icmp_enable(zsr_base_has(ZSR_PART_ANCHOR));
	report(zsr_error);
	return failed;
}

static void check(struct event *event)
{
	if (zsr_base.parts) {
		apply();
		event_add_timer(zrouter.master, check, NULL, CHECK_SECONDS, &t_check);
	}
	if (audit_nexthops)
		zsr_ledger_audit_nexthops();
	audit_nexthops = false;
	if (zsr_ledger_take_losses())
		repair_targets();
}

void zsr_base_check_soon(bool nexthops)
{
	if (!zsr_base.parts && !zsr_ledger_counts()->nexthops)
		return;

	audit_nexthops |= nexthops;
	event_add_timer_msec(zrouter.master, check, NULL, CHECK_SOON_MSEC, &t_check_soon);
}

static bool set_up(enum zsr_part part)
{
	struct refusal *refusal = &refusals[part];
	unsigned int bit = 1U << part;

	if (refusal->reason[0] && monotime_since(&refusal->time, NULL) < REFUSAL_USEC)
		return zsr_fail("%s", refusal->reason);

	if (part != ZSR_PART_RULES || zsr_rules_tables_free()) {
		zsr_base.parts |= bit;
		event_add_timer(zrouter.master, check, NULL, CHECK_SECONDS, &t_check);
		if (!(apply() & bit))
			return true;
	}

	strlcpy(refusal->reason, zsr_error, sizeof(refusal->reason));
	zsr_base.parts &= ~bit;
	apply();
	monotime(&refusal->time);
	return zsr_fail("%s", refusal->reason);
}

bool zsr_base_hold(unsigned int *held, enum zsr_part part)
{
	if (*held & (1U << part))
		return true;
	if (!zsr_base_has(part) && !set_up(part))
		return false;

	users[part]++;
	*held |= 1U << part;
	return true;
}

void zsr_base_release(unsigned int *held)
{
	for (int part = 0; part < ZSR_PARTS; part++)
		if (*held & (1U << part))
			users[part]--;
	*held = 0;
}

void zsr_base_trim(void)
{
	unsigned int before = zsr_base.parts;

	if (!zsr_ledger_counts()->nexthops)
		darr_free(links);

	for (int part = 0; part < ZSR_PARTS; part++)
		if (!users[part])
			zsr_base.parts &= ~(1U << part);
	if (zsr_base.parts != before)
		apply();
}

void zsr_base_configure(struct sr_settings *settings)
{
	struct sr_settings *old = &zsr_base.settings;

	if (old->table_base != settings->table_base ||
	    !prefix_same(&old->ipv6_range, &settings->ipv6_range) ||
	    !prefix_same(&old->ipv4_range, &settings->ipv4_range))
		zsr_base.layout++;

	sr_settings_free(old);
	*old = *settings;
	hook_call(zsr_settings_changed);
	memset(refusals, 0, sizeof(refusals));
	if (zsr_base.parts)
		apply();
}

static bool uses_link(ifindex_t ifindex)
{
	SR_EACH (link, links, darr_len(links))
		if (*link == ifindex)
			return true;
	return false;
}

void zsr_base_use_link(ifindex_t ifindex)
{
	if (!uses_link(ifindex))
		darr_push(links, ifindex);
}

void zebra_sr_link_changed(const struct interface *ifp)
{
	/* A binding label may have been pointed at the anchor before zebra had heard of that. */
	if (mpls_enabled && zsr_base_has(ZSR_PART_ANCHOR) && strmatch(ifp->name, ZSR_ANCHOR))
		zebra_mpls_lsp_schedule(zebra_vrf_lookup_by_id(VRF_DEFAULT));

	if (strmatch(ifp->name, ZSR_ANCHOR) || strmatch(ifp->name, ZSR_ANCHOR_PEER) ||
	    uses_link(ifp->ifindex))
		zsr_base_check_soon(true);
}

void zebra_sr_source_changed(void)
{
	hook_call(zsr_settings_changed);
	zsr_base_check_soon(false);
}

void zsr_base_sweep(void)
{
	swept = true;
	/* The anchor is the first to come and the last to go. */
	if (zsr_anchor_exists()) {
		zsr_firewall_inherit();
		apply();
	}
}

void zsr_base_init(void (*repair)(void))
{
	repair_targets = repair;
	sr_settings_default(&zsr_base.settings);
}

void zsr_base_finish(bool retain)
{
	zsr_base.parts = 0;
	if (!retain)
		zsr_base_sweep();

	EVENT_OFF(t_check);
	EVENT_OFF(t_check_soon);
	zsr_icmp_enable(false);
	zsr_firewall_finish();
	sr_settings_free(&zsr_base.settings);
	darr_free(links);
}
