// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: what pathd gives us to send: paths for other headends, and state reports.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_compat.h"

#include "bgpd/srte/rib/bgp_sr_local.h"
#include "bgpd/srte/base/bgp_sr_log.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_LOCAL, "BGP SR Policy from pathd");
DEFINE_HOOK(bgp_sr_report_changed, (struct bgp *bgp, const struct sr_nlri *nlri), (bgp, nlri));

/* Odd, so no two identifiers give the same product; and neighboring ones give distant ones. */
#define DISTINGUISHER_FACTOR 2654435761U

struct bgp_sr_locals_head bgp_sr_originated, bgp_sr_reports;

int bgp_sr_local_cmp(const struct bgp_sr_local *a, const struct bgp_sr_local *b)
{
	int order = sr_policy_key_cmp(&a->nlri.key, &b->nlri.key);

	return order ? order : numcmp(a->nlri.distinguisher, b->nlri.distinguisher);
}

struct sr_nlri bgp_sr_reflected_nlri(struct sr_nlri nlri, struct in_addr headend)
{
	nlri.distinguisher ^= ntohl(headend.s_addr) * DISTINGUISHER_FACTOR;
	return nlri;
}

static struct bgp_sr_locals_head *store(bool report)
{
	return report ? &bgp_sr_reports : &bgp_sr_originated;
}

static struct bgp_sr_local *find(const struct sr_nlri *nlri, bool report)
{
	struct bgp_sr_local wanted = { .nlri = *nlri };

	return bgp_sr_locals_find(store(report), &wanted);
}

struct bgp_tunnel_encap *bgp_sr_report_find(const struct sr_nlri *nlri)
{
	struct bgp_sr_local *local = find(nlri, true);

	return local ? local->value : NULL;
}

static struct bgp_tunnel_encap *translate(const struct bgp_sr_local *local)
{
	struct bgp_tunnel_encap *source = local->source, *value = NULL;
	struct sr_writer w = {};
	struct sr_verdict verdict;
	struct sr_path *path;

	if (!memcmp(&bgp_sr_config.codes, &sr_default_code_points, sizeof(struct sr_code_points)))
		return bgp_tunnel_encap_ref(source);

	path = sr_wire_decode(source->bytes, source->length, local->nlri.key.color,
			      &sr_default_code_points, &verdict);
	if (path && sr_wire_encode(&w, path, &bgp_sr_config.codes) && w.length <= UINT16_MAX) {
		value = bgp_tunnel_encap_intern(w.data, w.length, false);
	} else {
		struct prefix prefix = bgp_sr_prefix(&local->nlri);

		flog_err(EC_BGP_SR_POLICY_UNSENT,
			 "SR Policy %pFX is not sent: it is too long for the configured code points",
			 &prefix);
	}
	sr_path_free(&path);
	sr_writer_free(&w);
	return value;
}

static struct bgp_path_info *own_path(struct bgp *bgp, struct bgp_dest *dest)
{
	BGP_SR_EACH_PATH (dest, path)
		if (path->peer == bgp->peer_self)
			return path;
	return NULL;
}

static void originate(struct bgp *bgp, struct bgp_dest *dest, const struct bgp_sr_local *local)
{
	afi_t afi = bgp_sr_nlri_afi(&local->nlri);
	struct attr *attr = bgp_sr_attr_new(bgp, afi, NULL, local->headend, false);
	struct bgp_path_info *path = own_path(bgp, dest);

	if (path && path->attr == attr && path->tunnel_encap == local->value &&
	    !CHECK_FLAG(path->flags, BGP_PATH_REMOVED)) {
		bgp_attr_unintern(&attr);
		return;
	}
	if (!path) {
		path = info_make(ZEBRA_ROUTE_BGP, BGP_ROUTE_STATIC, 0, bgp->peer_self, attr, dest);
		SET_FLAG(path->flags, BGP_PATH_VALID);
		bgp_path_info_add(dest, path);
	} else {
		bgp_path_info_restore(dest, path);
		bgp_path_info_set_flag(dest, path, BGP_PATH_ATTR_CHANGED);
		bgp_attr_unintern(&path->attr);
		path->attr = attr;
		path->uptime = monotime(NULL);
	}
	bgp_path_set_encap(path, local->value);
	bgp_process(bgp, dest, path, afi, SAFI_SR_POLICY);
}

static void withdraw(struct bgp *bgp, struct bgp_dest *dest)
{
	struct bgp_path_info *path = own_path(bgp, dest);

	if (!path)
		return;
	bgp_path_info_mark_for_delete(dest, path);
	bgp_process(bgp, dest, path, bgp_dest_table(dest)->afi, SAFI_SR_POLICY);
}

static void publish(const struct bgp_sr_local *local, bool report)
{
	struct bgp *bgp = bgp_sr_config.instance;
	struct bgp_dest *dest;

	if (!bgp)
		return;
	if (report) {
		hook_call(bgp_sr_report_changed, bgp, &local->nlri);
		return;
	}
	dest = bgp_sr_dest_get(bgp, &local->nlri);
	if (local->value)
		originate(bgp, dest, local);
	else
		withdraw(bgp, dest);
	bgp_dest_unlock_node(dest);
}

static void refresh(struct bgp_sr_local *local, bool report)
{
	struct bgp_tunnel_encap *former = local->value;

	local->value = translate(local);
	if (!report || local->value != former)
		publish(local, report);
	bgp_tunnel_encap_unintern(&former);
}

void bgp_sr_local_set(const struct sr_path_message *message, bool report)
{
	static uint64_t sequence;
	struct bgp_sr_local *local = find(&message->nlri, report);

	if (!local) {
		local = XCALLOC(MTYPE_BGP_SR_LOCAL, sizeof(*local));
		local->nlri = message->nlri;
		bgp_sr_locals_add(store(report), local);
	}
	bgp_tunnel_encap_unintern(&local->source);
	local->source = bgp_tunnel_encap_intern(message->value.data, message->value.left, false);
	local->headend = message->headend;
	local->sequence = ++sequence;
	local->stale = false;
	refresh(local, report);
}

static void remove_local(struct bgp_sr_local *local, bool report)
{
	bgp_sr_locals_del(store(report), local);
	bgp_tunnel_encap_unintern(&local->source);
	bgp_tunnel_encap_unintern(&local->value);
	publish(local, report);
	XFREE(MTYPE_BGP_SR_LOCAL, local);
}

void bgp_sr_local_delete(const struct sr_nlri *nlri, bool report)
{
	struct bgp_sr_local *local = find(nlri, report);

	if (local)
		remove_local(local, report);
}

static bool is_composite(const struct bgp_sr_local *local)
{
	return bgp_sr_summary(local->value)->constituents;
}

/* pathd sends a child before its parent, but may have changed an explicit child since. */
static int children_first(const void *pa, const void *pb)
{
	const struct bgp_sr_local *a = *(void *const *)pa, *b = *(void *const *)pb;
	int order = is_composite(a) - is_composite(b);

	return order ? order : numcmp(a->sequence, b->sequence);
}

static struct bgp_sr_local **originated_in_order(void)
{
	struct bgp_sr_local **all = NULL, *local;

	frr_each (bgp_sr_locals, &bgp_sr_originated, local)
		darr_push(all, local);
	if (all)
		qsort(all, darr_len(all), sizeof(struct bgp_sr_local *), children_first);
	return all;
}

void bgp_sr_local_refresh(void)
{
	struct bgp_sr_local **all = originated_in_order(), *local;

	SR_EACH (next, all, darr_len(all))
		refresh(*next, false);
	darr_free(all);
	frr_each (bgp_sr_locals, &bgp_sr_reports, local)
		refresh(local, true);
}

void bgp_sr_local_mark_stale(void)
{
	struct bgp_sr_local *local;

	frr_each (bgp_sr_locals, &bgp_sr_originated, local)
		local->stale = true;
	frr_each (bgp_sr_locals, &bgp_sr_reports, local)
		local->stale = true;
}

void bgp_sr_local_sweep(void)
{
	struct bgp_sr_local **all = originated_in_order(), *local;

	for (size_t i = darr_len(all); i > 0; i--)
		if (all[i - 1]->stale)
			remove_local(all[i - 1], false);
	darr_free(all);
	frr_each_safe (bgp_sr_locals, &bgp_sr_reports, local)
		if (local->stale)
			remove_local(local, true);
}

void bgp_sr_local_drop_reports(void)
{
	struct bgp_sr_local *local;

	frr_each_safe (bgp_sr_locals, &bgp_sr_reports, local)
		remove_local(local, true);
}

void bgp_sr_local_finish(void)
{
	bgp_sr_local_mark_stale();
	bgp_sr_local_sweep();
}
