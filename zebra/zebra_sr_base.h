// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what all policies share in the kernel. Each part comes with its first user, is
 * checked and mended while it has any, and goes with the last.
 */

#ifndef _FRR_ZEBRA_SR_BASE_H
#define _FRR_ZEBRA_SR_BASE_H

#include "lib/hook.h"
#include "lib/sr_policy_settings.h"

#include "zebra/zebra_sr_ledger.h"

enum zsr_part {
	ZSR_PART_ANCHOR,
	/* The rules that lead to steering SIDs and tokens, and the firewall's guard on them. */
	ZSR_PART_RULES,
	ZSR_PART_CLASSIFIER,
	/* Gives the outer header an IPv4 payload's DSCP. */
	ZSR_PART_DSCP,
	/* Routes what was encapsulated in a VRF by the main table. */
	ZSR_PART_VRF_RULE,
	/* Classifies labelled packets, and adds the class to the label of a block. */
	ZSR_PART_LABEL_CLASSIFIER,
	ZSR_PARTS,
};

struct zsr_base {
	struct sr_settings settings;
	/* Changes with the tables and the address ranges. */
	uint32_t layout;
	/* A bit for each part that we keep in the kernel. */
	unsigned int parts;
	struct in6_addr source;
	/* What is amiss, or empty. */
	char problem[160];
};

extern struct zsr_base zsr_base;

/* The settings, or the configured encapsulation source address. */
DECLARE_HOOK(zsr_settings_changed, (), ());

static inline bool zsr_base_has(enum zsr_part part)
{
	return zsr_base.parts & (1U << part);
}

/* Holds steering SIDs, and the tokens that are the same for all classes. */
static inline uint32_t zsr_base_shared_table(void)
{
	return zsr_base.settings.table_base + SR_CLASSES;
}

/* The IPv6 range's lower half has the steering SIDs, and its upper half the tokens. */
extern struct prefix zsr_base_half(bool tokens);
/* An address that is not in use. Only IPv4 tokens can run out. */
extern struct ipaddr zsr_base_new_sid(void);
extern bool zsr_base_new_token(int family, struct ipaddr *token);

/* Sets up a part, and adds it to the bits that its user holds. */
extern bool zsr_base_hold(unsigned int *held, enum zsr_part part);
extern void zsr_base_release(unsigned int *held);
/* Removes the parts that nobody holds. */
extern void zsr_base_trim(void);

/* Takes the settings over. */
extern void zsr_base_configure(struct sr_settings *settings);

/* With nexthops, also looks for those that the kernel has deleted in silence. */
extern void zsr_base_check_soon(bool nexthops);
/* A nexthop of ours is on that link. */
extern void zsr_base_use_link(ifindex_t ifindex);

/* An earlier zebra's parts are no longer needed. */
extern void zsr_base_sweep(void);

/* repair() is called when nexthops or routes were lost. */
extern void zsr_base_init(void (*repair)(void));
extern void zsr_base_finish(bool retain);

#endif /* _FRR_ZEBRA_SR_BASE_H */
