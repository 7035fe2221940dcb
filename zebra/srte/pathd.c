// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the records that pathd sends, and what stays of them when it goes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_demand.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/binding_sid.h"
#include "zebra/srte/explain.h"
#include "zebra/srte/icmp.h"
#include "zebra/srte/inputs.h"
#include "zebra/srte/install.h"
#include "zebra/srte/label.h"
#include "zebra/srte/pathd.h"
#include "zebra/srte/relay.h"
#include "zebra/srte/restart.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_LABEL, "SR Policy first label");

PREDECL_RBTREE_UNIQ(labels);

/* A label that pathd watches. */
struct label {
	struct labels_item item;
	mpls_label_t value;
	bool up;
};

static int label_cmp(const struct label *a, const struct label *b)
{
	return numcmp(a->value, b->value);
}

DECLARE_RBTREE_UNIQ(labels, struct label, item, label_cmp);

static struct labels_head watched_labels;
static uint32_t hold_seconds;
static struct event *t_hold;
static bool terminated, bgpd_awaits_sync;

static struct label *label_find(mpls_label_t value)
{
	const struct label wanted = { .value = value };

	return labels_find(&watched_labels, &wanted);
}

static void label_report(struct label *label)
{
	label->up = zsr_label_nexthop(label->value);
	sr_channel_send32(&zsr_pathd, label->up ? SR_RECORD_LABEL_UP : SR_RECORD_LABEL_DOWN,
			  label->value);
}

static void label_watch(mpls_label_t value)
{
	struct label *label = label_find(value);

	if (!label) {
		label = XCALLOC(MTYPE_SR_LABEL, sizeof(*label));
		label->value = value;
		labels_add(&watched_labels, label);
	}
	label_report(label);
}

static void label_unwatch(struct label *label)
{
	if (label)
		labels_del(&watched_labels, label);
	XFREE(MTYPE_SR_LABEL, label);
}

void zsr_pathd_label_changed(mpls_label_t value)
{
	struct label *label = label_find(value);

	if (label && label->up == !zsr_label_nexthop(value))
		label_report(label);
}

static void mark_stale(void)
{
	struct zsr_policy *policy = NULL;

	while ((policy = zsr_policy_next(policy)))
		policy->stale = true;
	zsr_binding_sids_mark_stale();
	while (labels_count(&watched_labels))
		label_unwatch(labels_first(&watched_labels));
}

static void delete_stale(struct event *event)
{
	struct zsr_policy *policy, *next;

	event_cancel(&t_hold);
	for (policy = zsr_policy_next(NULL); policy; policy = next) {
		next = zsr_policy_next(policy);
		if (policy->stale)
			zsr_uninstall(policy);
	}
	zsr_binding_sids_sweep();
	if (zsr_pathd.up || !zsr_config.given)
		return;

	zsr_config.given = false;
	zsr_icmp_enable(false);
	zsr_labels_pop(zsr_config.settings.local_path_segments, NULL);
	darr_free(zsr_config.settings.local_path_segments);
	zsr_backends_call(configure);
}

/* A pathd that is back gets the whole time again, to get in sync. */
static void set_hold(uint32_t seconds)
{
	hold_seconds = seconds;
	if (!t_hold)
		return;

	event_cancel(&t_hold);
	event_add_timer(zrouter.master, delete_stale, NULL, seconds, &t_hold);
}

static void receive_settings(struct sr_reader *r)
{
	struct sr_settings settings = {};

	sr_get_settings(r, &settings);
	if (r->failed) {
		sr_settings_free(&settings);
		return;
	}

	zsr_labels_pop(zsr_config.settings.local_path_segments, settings.local_path_segments);
	sr_settings_free(&zsr_config.settings);
	zsr_config.settings = settings;
	zsr_config.given = true;
	zsr_icmp_enable(true);
	zsr_backends_call(configure);
}

static void receive_policy(enum sr_record type, struct sr_reader *r)
{
	struct sr_policy_message message = {};

	sr_get_policy_message(r, &message);
	if (r->failed)
		sr_policy_message_clear(&message);
	else if (type == SR_RECORD_POLICY_SET)
		zsr_install(&message);
	else
		zsr_install_try(&message);
}

static void receive_delete(struct sr_reader *r)
{
	struct sr_policy_key key;
	struct zsr_policy *policy;

	sr_get_key(r, &key);
	policy = r->failed ? NULL : zsr_policy_find(&key);
	if (policy)
		zsr_uninstall(policy);
}

static void receive_claim(enum sr_record type, struct sr_reader *r)
{
	struct sr_bsid_message message = {};

	sr_get_bsid_message(r, &message);
	if (r->failed || !message.wanted.plane)
		r->failed = true;
	else if (type == SR_RECORD_BSID_CLAIM)
		zsr_binding_sid_claim(&message);
	else
		zsr_binding_sid_release(&message);
}

static void receive_number(enum sr_record type, struct sr_reader *r)
{
	uint32_t number = sr_get32(r);

	if (r->failed)
		return;

	if (type == SR_RECORD_HOLD)
		set_hold(number);
	else if (type == SR_RECORD_LABEL_WATCH)
		label_watch(number);
	else
		label_unwatch(label_find(number));
}

static void pathd_receive(enum sr_record type, struct sr_reader *r)
{
	if (terminated)
		return;

	if (type == SR_RECORD_SYNC_DONE)
		delete_stale(NULL);
	else if (type == SR_RECORD_SETTINGS)
		receive_settings(r);
	else if (type == SR_RECORD_POLICY_SET || type == SR_RECORD_POLICY_TRY)
		receive_policy(type, r);
	else if (type == SR_RECORD_POLICY_DELETE)
		receive_delete(r);
	else if (type == SR_RECORD_BSID_CLAIM || type == SR_RECORD_BSID_RELEASE)
		receive_claim(type, r);
	else if (type == SR_RECORD_HOLD || type == SR_RECORD_LABEL_WATCH ||
		 type == SR_RECORD_LABEL_UNWATCH)
		receive_number(type, r);
	else if (type == SR_RECORD_STEERING_QUESTION)
		zsr_explain_steering(r);
	else if (type == SR_RECORD_DEMAND_COLORS)
		sr_demand_receive(&zsr_pathd, r);
	else if (type == SR_RECORD_HITS)
		zsr_explain_hits(r);
	else
		r->failed = true;
}

static void send_restart(void)
{
	struct sr_writer *w = sr_channel_begin(&zsr_pathd, SR_RECORD_RESTART);

	sr_put32(w, zsr_restart_seconds(ZSR_AWAITED_ROUTES));
	sr_put32(w, zsr_restart_seconds(ZSR_AWAITED_LABELS));
	sr_channel_end(&zsr_pathd);
}

static void pathd_changed(void)
{
	if (terminated)
		return;

	if (zsr_pathd.up) {
		sr_channel_send32(&zsr_pathd, SR_RECORD_STALE_POLICIES, zsr_policy_count());
		send_restart();
		sr_channel_send(&zsr_pathd, SR_RECORD_SYNC_DONE);
		return;
	}

	zsr_debug("pathd has gone; its policies stay for %u s", hold_seconds);
	mark_stale();
	event_cancel(&t_hold);
	event_add_timer(zrouter.master, delete_stale, NULL, hold_seconds, &t_hold);
}

static void bgpd_receive(enum sr_record type, struct sr_reader *r)
{
	r->failed = type != SR_RECORD_SYNC_DONE;
}

static void bgpd_changed(void)
{
	struct zsr_policy *policy = NULL;

	while (zsr_bgpd.up && (policy = zsr_policy_next(policy)))
		zsr_announce(policy, true);
	/* bgpd would withdraw the routes that only a policy makes reachable. */
	bgpd_awaits_sync = zsr_bgpd.up && zsr_restart_seconds(ZSR_AWAITED_ROUTES);
	if (!bgpd_awaits_sync)
		sr_channel_send(&zsr_bgpd, SR_RECORD_SYNC_DONE);
}

static int restart_passed(enum zsr_awaited kind)
{
	if (bgpd_awaits_sync)
		sr_channel_send(&zsr_bgpd, SR_RECORD_SYNC_DONE);
	bgpd_awaits_sync = false;
	return 0;
}

void zsr_pathd_init(void)
{
	zsr_pathd.receive = pathd_receive;
	zsr_pathd.changed = pathd_changed;
	zsr_bgpd.receive = bgpd_receive;
	zsr_bgpd.changed = bgpd_changed;
	hook_register(zsr_restart_passed, restart_passed);
	zebra_sr_relay_open(&zsr_pathd);
	zebra_sr_relay_open(&zsr_bgpd);
}

/* Nobody is told: to pathd and bgpd, this is a zebra that has gone. */
void zsr_pathd_finish(void)
{
	terminated = true;
	sr_demand_finish();
	sr_channel_set_up(&zsr_pathd, false);
	sr_channel_set_up(&zsr_bgpd, false);
	mark_stale();
	delete_stale(NULL);
}
