// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the states that pathd gives us for BGP-LS, under the NLRI of this headend.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/rib/bgp_sr_link_state.h"
#include "bgpd/srte/base/bgp_sr_log.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_LINK_STATE, "BGP SR Policy link state");
DEFINE_HOOK(bgp_sr_link_state_changed,
	    (struct bgp *bgp, const struct sr_writer *nlri, const struct sr_reader *attribute),
	    (bgp, nlri, attribute));

PREDECL_RBTREE_UNIQ(entries);

struct entry {
	struct entries_item item;
	struct sr_ls_descriptor path;
	/* pathd has gone, and has not said this again yet. */
	bool stale;
	uint16_t length;
	uint8_t attribute[];
};

/* As pathd tells paths apart: a path's originator may change. */
static int entry_cmp(const struct entry *a, const struct entry *b)
{
	int order = sr_policy_key_cmp(&a->path.key, &b->path.key);

	order = order ? order : numcmp(a->path.origin, b->path.origin);
	return order ? order : numcmp(a->path.discriminator, b->path.discriminator);
}

DECLARE_RBTREE_UNIQ(entries, struct entry, item, entry_cmp);

static struct entries_head entries;
/* What the routes in the table have. Without a BGP identifier, there are none. */
static struct sr_ls_headend headend;
static uint32_t identifier;

static void publish(const struct entry *entry, bool announce)
{
	struct sr_ls_nlri nlri = { SR_LS_PROTOCOL, identifier, headend, entry->path };
	struct sr_reader attribute = sr_reader_of(entry->attribute, entry->length);
	struct sr_writer w = {};

	if (!bgp_sr_config.instance || !headend.bgp_id.s_addr)
		return;
	sr_ls_nlri_encode(&w, &nlri);
	hook_call(bgp_sr_link_state_changed, bgp_sr_config.instance, &w,
		  announce ? &attribute : NULL);
	sr_writer_free(&w);
}

static struct entry *find(const struct sr_ls_descriptor *path)
{
	struct entry wanted = { .path = *path };

	return entries_find(&entries, &wanted);
}

static void remove_entry(struct entry *entry, bool withdraw)
{
	if (withdraw)
		publish(entry, false);
	entries_del(&entries, entry);
	XFREE(MTYPE_BGP_SR_LINK_STATE, entry);
}

void bgp_sr_link_state_delete(const struct sr_ls_descriptor *path)
{
	struct entry *entry = find(path);

	if (entry)
		remove_entry(entry, true);
}

void bgp_sr_link_state_set(const struct sr_ls_descriptor *path, struct sr_reader attribute)
{
	struct entry *entry = find(path);
	size_t length = attribute.left;

	if (length > UINT16_MAX) {
		flog_err(
			EC_BGP_SR_POLICY_UNSENT,
			"SR Policy color %u endpoint %pIA: a path is not in BGP-LS: no attribute holds its %zu octets",
			path->key.color, &path->key.endpoint, length);
		bgp_sr_link_state_delete(path);
		return;
	}
	if (entry)
		remove_entry(entry, sr_originator_cmp(&entry->path.originator, &path->originator));

	entry = XCALLOC(MTYPE_BGP_SR_LINK_STATE, sizeof(*entry) + length);
	entry->path = *path;
	entry->length = length;
	sr_get(&attribute, entry->attribute, length);
	entries_add(&entries, entry);
	publish(entry, true);
}

/* RFC 9857 3.1 */
static struct sr_ls_headend headend_of(const struct bgp *bgp)
{
	struct sr_ls_headend now = { bgp->as, 0, bgp->router_id, bgp->router_id };

	if (CHECK_FLAG(bgp->config, BGP_CONFIG_CONFEDERATION)) {
		now.asn = bgp->confed_id;
		now.member_asn = bgp->as;
	}
	return now;
}

void bgp_sr_link_state_refresh(void)
{
	struct sr_ls_headend now = {};
	struct entry *entry;

	if (bgp_sr_config.instance)
		now = headend_of(bgp_sr_config.instance);
	if (!memcmp(&now, &headend, sizeof(now)) && identifier == bgp_sr_config.link_state_id)
		return;

	frr_each (entries, &entries, entry)
		publish(entry, false);
	headend = now;
	identifier = bgp_sr_config.link_state_id;
	frr_each (entries, &entries, entry)
		publish(entry, true);
}

void bgp_sr_link_state_mark_stale(void)
{
	struct entry *entry;

	frr_each (entries, &entries, entry)
		entry->stale = true;
}

void bgp_sr_link_state_sweep(void)
{
	struct entry *entry;

	frr_each_safe (entries, &entries, entry)
		if (entry->stale)
			remove_entry(entry, true);
}

void bgp_sr_link_state_drop(void)
{
	bgp_sr_link_state_mark_stale();
	bgp_sr_link_state_sweep();
}
