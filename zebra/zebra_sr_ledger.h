// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the ledger of our nexthops and routes in the kernel.
 *
 * It knows which of them somebody else has removed, and which an earlier zebra left behind.
 */

#ifndef _FRR_ZEBRA_SR_LEDGER_H
#define _FRR_ZEBRA_SR_LEDGER_H

#include "lib/mpls.h"
#include "lib/prefix.h"

/* A nexthop's id, a host route's table and address, or a label. Unused bytes are zero. */
struct zsr_place {
	uint32_t id;
	uint32_t table;
	struct ipaddr address;
	mpls_label_t label;
};

extern struct ipaddr zsr_address(int family, const void *bytes);
extern struct prefix zsr_host_prefix(const struct ipaddr *address);

/* The kernel has acknowledged it. A later owner of the same place takes it over. */
extern void zsr_ledger_add(const struct zsr_place *place, const void *owner, bool on_anchor);
/* Deletes it from the kernel too, if it is still that owner's. */
extern void zsr_ledger_remove(const struct zsr_place *place, const void *owner);
/* Deletes what is not in the ledger. */
extern void zsr_kernel_delete(const struct zsr_place *place);
/* Whether it is ours, even if lost or stale. */
extern bool zsr_ledger_has(const struct zsr_place *place);
/* Whether it is in the kernel as that owner put it there. */
extern bool zsr_ledger_intact(const struct zsr_place *place, const void *owner);

/* A nexthop id that we do not use. */
extern uint32_t zsr_ledger_next_id(void);

/* The kernel deletes these in silence when a link goes down. */
extern void zsr_ledger_audit_nexthops(void);
extern void zsr_ledger_lose_anchored(void);
/* Whether anything was lost since the last call. */
extern bool zsr_ledger_take_losses(void);

/* Whether an earlier zebra left that route on one of its groups, and nothing has replaced it. */
extern bool zsr_ledger_inherited(uint32_t table, const struct prefix *prefix);
extern void zsr_ledger_disinherit(uint32_t table, const struct prefix *prefix);
/* The first forgets those routes; the second deletes all that is stale, and them with it. */
extern void zsr_ledger_disinherit_all(void);
extern void zsr_ledger_sweep(void);

struct zsr_ledger_counts {
	size_t nexthops, routes, stale, losses;
};

extern const struct zsr_ledger_counts *zsr_ledger_counts(void);

/* From now on, the kernel keeps what we remove. */
extern void zsr_ledger_retain(void);
extern void zsr_ledger_finish(void);

#endif /* _FRR_ZEBRA_SR_LEDGER_H */
