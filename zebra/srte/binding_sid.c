// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: binding SIDs that pathd claims from zebra's SRv6 SID manager and label manager.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"
#include "lib/srv6.h"

#include "zebra/rib.h"
#include "zebra/label_manager.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_srv6.h"
#include "zebra/srte/binding_sid.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/inputs.h"
#include "zebra/srte/label.h"
#include "zebra/srte/relay.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_CLAIM, "SR Policy binding SID");

DEFINE_HOOK(zsr_binding_sid_revoked, (const struct sr_policy_key *key, const struct sr_sid *sid),
	    (key, sid));

/* The managers do not tell when somebody else lets a SID go. */
#define RETRY_SECONDS 5
/* The SID manager searches all its SIDs for each new one. */
#define MANAGED_MAX 4000

PREDECL_RBTREE_UNIQ(claims);

struct claim {
	struct claims_item item;
	struct sr_bsid_message state;
	/* The SID manager has it, and knows it by this context. */
	bool managed;
	struct srv6_sid_ctx context;
	bool stale, review_due;
};

static int claim_cmp(const struct claim *a, const struct claim *b)
{
	int order = sr_policy_key_cmp(&a->state.key, &b->state.key);

	return order ? order : sr_sid_cmp(&a->state.wanted, &b->state.wanted);
}

DECLARE_RBTREE_UNIQ(claims, struct claim, item, claim_cmp);

static struct claims_head all_claims;
/* Where the review goes on, or NULL. */
static struct claim *next_review;
static struct event *t_review, *t_retry, *t_freed;
static size_t managed_count;
/* The SID manager wants a client, and these SIDs outlast pathd's session. */
static struct zserv sid_owner = { .proto = ZEBRA_ROUTE_SRTE };

static enum sr_reason acquire_label(struct claim *claim)
{
	mpls_label_t wanted = claim->state.wanted.value.label;
	const struct zebra_lsp *lsp = mpls_lsp_find(zebra_vrf_lookup_by_id(VRF_DEFAULT), wanted);
	const struct label_manager_chunk *chunk;

	if (wanted && (wanted < MPLS_LABEL_UNRESERVED_MIN ||
		       (lsp && lsp->best_nhlfe && lsp->best_nhlfe->type != ZEBRA_LSP_SRTE)))
		return SR_REASON_BSID_IN_USE;

	chunk = assign_label_chunk(ZEBRA_ROUTE_SRTE, 0, ZSR_LABEL_SESSION, true, 1,
				   wanted ? wanted : MPLS_LABEL_BASE_ANY);
	if (!chunk)
		return SR_REASON_BSID_IN_USE;

	claim->state.granted = sr_sid_of_label(chunk->start);
	return chunk->start < zsr_status.label_limit ? SR_REASON_NONE : SR_REASON_BSID_BEYOND_TABLE;
}

/* The locator that has the address; for ::, the first that is usable. */
static struct srv6_locator *locator_of(const struct in6_addr *address)
{
	const struct prefix host = { .family = AF_INET6,
				     .prefixlen = IPV6_MAX_BITLEN,
				     .u.prefix6 = *address };
	struct srv6_locator *locator;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(zebra_srv6_get_default()->locators, node, locator))
		if (locator->sid_block && locator->prefix.prefixlen &&
		    (IN6_IS_ADDR_UNSPECIFIED(address) || prefix_match(&locator->prefix, &host)))
			return locator;
	return NULL;
}

static struct zebra_srv6_sid_ctx *managed_sid(const struct in6_addr *address)
{
	const struct srv6_locator *locator = locator_of(address);
	struct zebra_srv6_sid_ctx *entry;

	if (!locator)
		return NULL;
	SR_EACH_SID (entry, locator)
		if (entry->sid && IPV6_ADDR_SAME(sr_sid_value(entry->sid), address))
			return entry;
	return NULL;
}

/* The manager deals in functions. It never hands out an address with later bits set. */
static bool is_function(const struct srv6_locator *locator, const struct in6_addr *address)
{
	const struct srv6_sid_format *format = locator->sid_format;
	struct prefix_ipv6 masked = { .family = AF_INET6, .prefix = *address };

	masked.prefixlen = locator->prefix.prefixlen +
			   (format ? format->function_len : locator->function_bits_length);
	masked.prefixlen = MIN(masked.prefixlen, IPV6_MAX_BITLEN);
	apply_mask_ipv6(&masked);
	return IPV6_ADDR_SAME(&masked.prefix, address);
}

static bool has_host_route(const struct in6_addr *address)
{
	struct ipaddr host = zsr_address(AF_INET6, address);
	struct route_node *rn;

	return zsr_route_lookup(VRF_DEFAULT, &host, &rn) && is_host_route(&rn->p);
}

static enum sr_reason acquire_sid(struct claim *claim)
{
	struct in6_addr address = claim->state.wanted.value.address;
	struct srv6_locator *locator = locator_of(&address);
	bool dynamic = IN6_IS_ADDR_UNSPECIFIED(&address);
	struct zebra_srv6_sid *sid;

	if (!locator)
		return SR_REASON_BSID_NO_LOCATOR;
	if (managed_count >= MANAGED_MAX && (dynamic || is_function(locator, &address)))
		return SR_REASON_BSID_LIMIT;
	if (!dynamic && (IPV6_ADDR_SAME(&address, &locator->prefix.prefix) ||
			 managed_sid(&address) || has_host_route(&address)))
		return SR_REASON_BSID_IN_USE;

	if (dynamic || is_function(locator, &address)) {
		if (sr_sid_get(&sid, &claim->context, dynamic ? NULL : &address, locator) < 0)
			return SR_REASON_BSID_IN_USE;
		sr_sid_hold(sid, locator, &sid_owner);
		claim->managed = true;
		managed_count++;
		address = *sr_sid_value(sid);
	}
	claim->state.granted = sr_sid_of_address(&address);
	return SR_REASON_NONE;
}

/* The manager drops a locator's SIDs when the locator changes. */
static struct zebra_srv6_sid_ctx *still_managed(const struct claim *claim)
{
	struct zebra_srv6_sid_ctx *entry = managed_sid(&claim->state.granted.value.address);

	return entry && !memcmp(&entry->ctx, &claim->context, sizeof(entry->ctx)) ? entry : NULL;
}

static void give_back(struct claim *claim)
{
	struct sr_sid *granted = &claim->state.granted;

	if (granted->plane == SR_PLANE_MPLS)
		release_label_chunk(ZEBRA_ROUTE_SRTE, 0, ZSR_LABEL_SESSION, granted->value.label,
				    granted->value.label);
	else if (claim->managed)
		sr_sid_release(still_managed(claim), locator_of(&granted->value.address),
			       &sid_owner);
	managed_count -= claim->managed;
	claim->managed = false;
	*granted = (struct sr_sid){};
}

static void answer(const struct claim *claim)
{
	if (claim->stale)
		return;

	sr_put_bsid_message(sr_channel_begin(&zsr_pathd, SR_RECORD_BSID_STATE), &claim->state);
	sr_channel_end(&zsr_pathd);
}

static bool holds(const struct claim *claim)
{
	const struct sr_sid *granted = &claim->state.granted;

	if (granted->plane != SR_PLANE_SRV6)
		return granted->plane && granted->value.label < zsr_status.label_limit;
	return claim->managed ? !!still_managed(claim) : !!locator_of(&granted->value.address);
}

static void retry(struct event *event);

/* Returns whether its state has changed. */
static bool review(struct claim *claim)
{
	const struct sr_bsid_message old = claim->state;

	if (holds(claim))
		return false;

	give_back(claim);
	claim->state.reason = old.wanted.plane == SR_PLANE_MPLS ? acquire_label(claim)
								: acquire_sid(claim);
	if (claim->state.reason)
		give_back(claim);
	if (claim->state.reason == SR_REASON_BSID_IN_USE ||
	    claim->state.reason == SR_REASON_BSID_LIMIT)
		event_add_timer(zrouter.master, retry, NULL, RETRY_SECONDS, &t_retry);

	if (!sr_sid_cmp(&old.granted, &claim->state.granted))
		return old.reason != claim->state.reason;
	hook_call(zsr_binding_sid_revoked, &old.key, &old.granted);
	return true;
}

static void review_some(struct event *event)
{
	while (next_review) {
		struct claim *claim = next_review;

		next_review = claims_next(&all_claims, claim);
		if (!claim->review_due)
			continue;

		claim->review_due = false;
		if (review(claim))
			answer(claim);
		if (event_should_yield(event)) {
			event_add_event(zrouter.master, review_some, NULL, 0, &t_review);
			return;
		}
	}
}

/* The claims that were refused for that reason, or all for SR_REASON_NONE. */
static void review_soon(enum sr_reason reason)
{
	struct claim *claim;

	frr_each (claims, &all_claims, claim)
		claim->review_due |= !reason || claim->state.reason == reason;
	next_review = claims_first(&all_claims);
	if (next_review)
		event_add_event(zrouter.master, review_some, NULL, 0, &t_review);
}

static void freed(struct event *event)
{
	review_soon(SR_REASON_BSID_IN_USE);
}

static void retry(struct event *event)
{
	review_soon(SR_REASON_BSID_IN_USE);
	review_soon(SR_REASON_BSID_LIMIT);
}

void zebra_sr_locators_changed(void)
{
	review_soon(SR_REASON_NONE);
}

static struct claim *find(const struct sr_bsid_message *message)
{
	const struct claim wanted = { .state = *message };

	return claims_find(&all_claims, &wanted);
}

void zsr_binding_sid_claim(const struct sr_bsid_message *message)
{
	struct claim *claim = find(message);
	static uint32_t serial;

	if (!claim) {
		claim = XCALLOC(MTYPE_SR_CLAIM, sizeof(*claim));
		claim->state.key = message->key;
		claim->state.wanted = message->wanted;
		/* All that matters is that no two are equal. */
		claim->context.behavior = ZEBRA_SEG6_LOCAL_ACTION_END_B6_ENCAP;
		claim->context.nh4.s_addr = ++serial;
		claims_add(&all_claims, claim);
	}
	claim->stale = false;
	review(claim);
	answer(claim);
}

static void claim_free(struct claim *claim)
{
	hook_call(zsr_binding_sid_revoked, &claim->state.key, &claim->state.granted);
	give_back(claim);
	if (claim == next_review)
		next_review = claims_next(&all_claims, claim);
	claims_del(&all_claims, claim);
	XFREE(MTYPE_SR_CLAIM, claim);

	if (t_retry)
		event_add_event(zrouter.master, freed, NULL, 0, &t_freed);
}

void zsr_binding_sid_release(const struct sr_bsid_message *message)
{
	struct claim *claim = find(message);

	if (claim)
		claim_free(claim);
}

bool zsr_binding_sid_granted(const struct sr_policy_key *key, const struct sr_sid *sid)
{
	const struct claim first = { .state.key = *key };

	for (struct claim *claim = claims_find_gteq(&all_claims, &first);
	     claim && !sr_policy_key_cmp(&claim->state.key, key);
	     claim = claims_next(&all_claims, claim))
		if (sid->plane && !sr_sid_cmp(&claim->state.granted, sid))
			return true;
	return false;
}

void zsr_binding_sids_mark_stale(void)
{
	struct claim *claim;

	frr_each (claims, &all_claims, claim)
		claim->stale = true;
}

void zsr_binding_sids_sweep(void)
{
	struct claim *claim;

	frr_each_safe (claims, &all_claims, claim)
		if (claim->stale)
			claim_free(claim);
}

void zsr_binding_sids_finish(void)
{
	zsr_binding_sids_mark_stale();
	zsr_binding_sids_sweep();
	event_cancel(&t_review);
	event_cancel(&t_retry);
	event_cancel(&t_freed);
}
