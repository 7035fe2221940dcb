// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what all policies share in the kernel.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/linux/device.h"
#include "zebra/srte/linux/firewall.h"
#include "zebra/srte/linux/hits.h"
#include "zebra/srte/linux/label_firewall.h"
#include "zebra/srte/linux/queue.h"
#include "zebra/srte/linux/rule.h"
#include "zebra/srte/linux/shared.h"

/* For so long, what has failed is not tried again for each policy that wants it. */
#define REFUSAL_USEC 1000000

static struct kind {
	const char *name;
	size_t users;
	/* Why it is unusable, or empty; and since when. */
	struct zsr_error error;
	struct timeval refused;
} kinds[ZSR_SHARED_KINDS] = {
	[ZSR_SHARED_DEVICE] = { "device" },
	[ZSR_SHARED_RULES] = { "rules" },
	[ZSR_SHARED_CLASSIFIER] = { "classifier" },
	[ZSR_SHARED_DSCP] = { "outer-dscp" },
	[ZSR_SHARED_VRF_RULE] = { "vrf-rule" },
	[ZSR_SHARED_LABEL_CLASSIFIER] = { "label-classifier" },
	[ZSR_SHARED_TUNNEL] = { "tunnel" },
};

static struct zsr_nft_table ip_table = { .name = "inet " ZSR_NFT_TABLE,
					 .save_counters = zsr_hits_collect };
static struct zsr_nft_table label_table = { .name = "netdev " ZSR_NFT_TABLE };
static struct zsr_error problem;
static bool swept;

static void take_status(void *status)
{
	zsr_core.status(status);
}

static const char *forward_hooks_reason(void)
{
	if (zsr_linux.settings.forward_hooks != SR_FORWARD_HOOKS_AUTO)
		return "configured";
	return zsr_linux.firewall[0] ? zsr_linux.firewall
				     : "no firewall has a forward or postrouting chain";
}

void zsr_status_send(void)
{
	struct zsr_status status = zsr_fib_counts;
	static struct zsr_status sent;
	size_t count = 0;

	for (int kind = 0; kind < ZSR_SHARED_KINDS; kind++)
		if (zsr_uses(kind))
			status.shared[count++] = kinds[kind].name;
	status.problem = problem;
	status.forward_hooks = zsr_forward_hooks();
	strlcpy(status.forward_hooks_reason, forward_hooks_reason(),
		sizeof(status.forward_hooks_reason));
	status.source = zsr_linux.system.source;
	status.label_limit = MAX(zsr_linux.system.platform_labels, 0);
	/* NOLINTNEXTLINE(*-memory-comparison,cert-exp42-c,cert-flp37-c): at worst, sent again */
	if (!memcmp(&status, &sent, sizeof(status)))
		return;

	memcpy(&sent, &status, sizeof(status));
	zsr_to_main(take_status, &status, sizeof(status));
}

/* Fills in why each kind is unusable, and returns what else is amiss. */
static struct zsr_error apply(struct zsr_error errors[ZSR_SHARED_KINDS])
{
	/* An earlier zebra's policies go on forwarding until the sweep, and need it all. */
	bool inheriting = !swept && zsr_fib_counts.stale;
	struct zsr_error other = {}, *firewall = &errors[ZSR_SHARED_CLASSIFIER];

	if (!zsr_uses(ZSR_SHARED_TUNNEL) && !inheriting)
		zsr_tunnel_stop(!zsr_uses(ZSR_SHARED_DEVICE), &other);
	if (zsr_uses(ZSR_SHARED_VRF_RULE) && IN6_IS_ADDR_UNSPECIFIED(&zsr_linux.system.source))
		zsr_fail(&other, "steering in a VRF needs an SRv6 encapsulation source address");

	/* The guard comes before what it guards. Steering SIDs and tokens can do without it. */
	if ((!zsr_uses(ZSR_SHARED_DEVICE) || zsr_device_ensure(&errors[ZSR_SHARED_DEVICE])) &&
	    (!inheriting || zsr_uses(ZSR_SHARED_CLASSIFIER)))
		zsr_nft_apply(&ip_table, zsr_firewall_chains(), firewall);
	errors[ZSR_SHARED_VRF_RULE] = errors[ZSR_SHARED_TUNNEL] = *firewall;
	zsr_nft_apply(&label_table, zsr_label_firewall_chains(),
		      &errors[ZSR_SHARED_LABEL_CLASSIFIER]);
	zsr_rules_apply(inheriting, &errors[ZSR_SHARED_RULES], &other);

	if (zsr_uses(ZSR_SHARED_TUNNEL) && !firewall->text[0])
		zsr_tunnel_ensure(&errors[ZSR_SHARED_TUNNEL]);
	if (!zsr_uses(ZSR_SHARED_DEVICE) && !inheriting)
		zsr_device_remove(&other);

	if (zsr_uses(ZSR_SHARED_DEVICE) && zsr_linux.system.rp_filter > 0)
		zsr_fail(
			&other,
			"net.ipv4.conf.all.rp_filter is %ld, which can drop IPv4 replies and VPN traffic of SRv6 policies: set it on single interfaces instead",
			zsr_linux.system.rp_filter);
	return other;
}

/* Returns why that kind is unusable, if it is. */
static struct zsr_error reconcile(enum zsr_shared wanted)
{
	struct zsr_error errors[ZSR_SHARED_KINDS] = {}, first = apply(errors);

	for (int kind = ZSR_SHARED_KINDS; kind--;)
		if (errors[kind].text[0])
			first = errors[kind];
	if (first.text[0] && !strmatch(first.text, problem.text))
		zsr_warn("%s", first.text);
	problem = first;
	return errors[wanted];
}

bool zsr_shared_hold(unsigned int *held, enum zsr_shared which, struct zsr_error *error)
{
	struct kind *kind = &kinds[which];
	unsigned int bit = 1U << which;

	if (!zsr_uses(which) && monotime_since(&kind->refused, NULL) >= REFUSAL_USEC) {
		kind->error = (struct zsr_error){};
		if (which != ZSR_SHARED_RULES || zsr_rules_tables_free(&kind->error)) {
			zsr_linux.shared |= bit;
			kind->error = reconcile(which);
		}
		if (kind->error.text[0]) {
			zsr_linux.shared &= ~bit;
			reconcile(which);
			monotime(&kind->refused);
		}
	}
	if (!zsr_uses(which))
		return zsr_fail(error, "%s", kind->error.text);

	kind->users += !(*held & bit);
	*held |= bit;
	return true;
}

void zsr_shared_release(unsigned int *held)
{
	for (int kind = 0; kind < ZSR_SHARED_KINDS; kind++)
		kinds[kind].users -= *held >> kind & 1;
	*held = 0;
}

void zsr_shared_trim(void)
{
	unsigned int before = zsr_linux.shared;

	if (zsr_linux.retain)
		return;
	if (!zsr_fib_counts.nexthops)
		darr_free(zsr_linux.links);

	for (int kind = 0; kind < ZSR_SHARED_KINDS; kind++)
		if (!kinds[kind].users)
			zsr_linux.shared &= ~(1U << kind);
	if (zsr_linux.shared != before)
		reconcile(0);
}

void zsr_shared_set_mtu(uint32_t mtu)
{
	zsr_linux.tunnel_mtu = mtu;
	if (mtu && zsr_uses(ZSR_SHARED_TUNNEL))
		zsr_tunnel_ensure(NULL);
}

void zsr_shared_check(void)
{
	SR_EACH (kind, kinds, ZSR_SHARED_KINDS)
		timerclear(&kind->refused);
	if (zsr_linux.shared)
		reconcile(0);
}

void zsr_shared_sweep(void)
{
	swept = true;
	/* The device is the first to come and the last to go. */
	if (zsr_device_exists()) {
		ip_table.inherited = label_table.inherited = true;
		reconcile(0);
	}
}

void zsr_shared_finish(void)
{
	zsr_shared_trim();
	if (!zsr_linux.retain)
		zsr_shared_sweep();
	darr_free(ip_table.installed);
	darr_free(label_table.installed);
	darr_free(zsr_linux.links);
}
