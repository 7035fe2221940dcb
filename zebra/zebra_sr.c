// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's dealings with pathd and bgpd, its start and its end.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "zebra/zebra_router.h"
#include "zebra/zebra_sr.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_claim.h"
#include "zebra/zebra_sr_egress.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_plan.h"
#include "zebra/zebra_sr_policy.h"
#include "zebra/zebra_sr_probe.h"
#include "zebra/zebra_sr_relay.h"
#include "zebra/zebra_sr_rnh.h"
#include "zebra/zebra_sr_route.h"
#include "zebra/zebra_sr_stream.h"
#include "zebra/zebra_sr_vty.h"
#include "zebra/zebra_sr_watch.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_LABEL, "SR Policy first label");

/* For routes to move off an earlier zebra's groups. */
#define SWEEP_DELAY_MSEC 1000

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
static struct event *t_hold, *t_sweep;
static bool terminated;

static struct label *label_find(mpls_label_t value)
{
	const struct label wanted = { .value = value };

	return labels_find(&watched_labels, &wanted);
}

static void label_report(struct label *label)
{
	label->up = zsr_label_is_up(label->value);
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

void zebra_sr_label_changed(mpls_label_t value)
{
	struct label *label = label_find(value);

	if (label && label->up != zsr_label_is_up(value))
		label_report(label);
	zsr_wake_label(value);
	zsr_probe_label_changed(value);
}

static void mark_stale(void)
{
	struct zsr_policy *policy = NULL;

	while ((policy = zsr_policy_next(policy)))
		policy->stale = true;
	zsr_claims_mark_stale();
	while (labels_count(&watched_labels))
		label_unwatch(labels_first(&watched_labels));
}

static void delete_stale(struct event *event)
{
	struct zsr_policy *policy, *next;

	EVENT_OFF(t_hold);
	for (policy = zsr_policy_next(NULL); policy; policy = next) {
		next = zsr_policy_next(policy);
		if (policy->stale)
			zsr_policy_delete(policy);
	}
	zsr_claims_sweep();
	if (!zsr_pathd.up)
		zsr_egress_configure(NULL);
}

/* A pathd that is back gets the whole time again, to get in sync. */
static void set_hold(uint32_t seconds)
{
	hold_seconds = seconds;
	if (!t_hold)
		return;

	EVENT_OFF(t_hold);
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

	zsr_egress_configure(settings.local_path_segments);
	zsr_base_configure(&settings);
	zsr_targets_repair();
}

static void receive_policy(enum sr_record type, struct sr_reader *r)
{
	struct sr_policy_message message = {};

	sr_get_policy_message(r, &message);
	if (r->failed || !message.key.color) {
		r->failed = true;
		sr_forwarding_clear(&message.forwarding);
	} else if (type == SR_RECORD_POLICY_SET) {
		zsr_policy_set(&message);
	} else {
		zsr_policy_try(&message);
	}
}

static void receive_delete(struct sr_reader *r)
{
	struct sr_policy_key key;
	struct zsr_policy *policy;

	sr_get_key(r, &key);
	policy = r->failed ? NULL : zsr_policy_find(&key);
	if (policy)
		zsr_policy_delete(policy);
}

static void receive_claim(enum sr_record type, struct sr_reader *r)
{
	struct sr_bsid_message message = {};

	sr_get_bsid_message(r, &message);
	if (r->failed || !message.wanted.plane)
		r->failed = true;
	else if (type == SR_RECORD_BSID_CLAIM)
		zsr_claim_add(&message);
	else
		zsr_claim_release(&message);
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
	else
		r->failed = true;
}

static void pathd_changed(void)
{
	if (terminated)
		return;

	if (zsr_pathd.up) {
		sr_channel_send32(&zsr_pathd, SR_RECORD_STALE_POLICIES, zsr_policy_count());
		sr_channel_send(&zsr_pathd, SR_RECORD_SYNC_DONE);
		return;
	}

	zsr_debug("pathd has gone; its policies stay for %u s", hold_seconds);
	mark_stale();
	EVENT_OFF(t_hold);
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
		zsr_policy_announce(policy, true);
	sr_channel_send(&zsr_bgpd, SR_RECORD_SYNC_DONE);
}

struct sr_channel zsr_pathd = { .remote = SR_DAEMON_PATHD,
				.receive = pathd_receive,
				.changed = pathd_changed };
struct sr_channel zsr_bgpd = { .remote = SR_DAEMON_BGPD,
			       .receive = bgpd_receive,
			       .changed = bgpd_changed };

static void describe_legs(const struct zsr_target *target, struct sr_steering *steering)
{
	for (size_t i = 0; i < darr_len(target->key.legs) && steering->leg_count < SR_COLORS_MAX;
	     i++) {
		const struct zsr_leg *leg = &target->key.legs[i];
		struct sr_steering_leg described = { .gate = leg->gate };

		if (leg->inactive)
			continue;
		if (target->steered)
			described.policy = target->policies[i];
		if (leg->has_service_sid)
			described.service = sr_sid_of_address(&leg->service_sid);
		else if (leg->label_count)
			described.service = sr_sid_of_label(leg->labels[leg->label_count - 1]);
		steering->legs[steering->leg_count++] = described;
	}
}

static void describe_route(const struct route_entry *re, struct sr_steering *steering)
{
	const struct zsr_target *target = re->sr ? re->sr->target : NULL;

	steering->route_type = re->type;
	zsr_route_colors(re, &steering->colors);
	if (target) {
		describe_legs(target, steering);
		return;
	}

	for (const struct nexthop *nexthop = re->nhe->nhg.nexthop;
	     nexthop && steering->leg_count < SR_COLORS_MAX; nexthop = nexthop->next)
		if (CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE))
			steering->legs[steering->leg_count++].gate = zsr_nexthop_gate(nexthop);
}

static int answer_query(struct sr_reader query, struct sr_writer *answer)
{
	struct sr_steering steering = {};
	const struct route_entry *re = NULL;
	char name[VRF_NAMSIZ + 1];
	struct ipaddr address;
	struct route_node *rn;
	const struct vrf *vrf;

	if (terminated || sr_get8(&query) != SR_QUERY_STEERING)
		return 0;

	sr_get_text(&query, name, sizeof(name));
	sr_get_address(&query, &address);
	vrf = query.failed ? NULL : vrf_lookup_by_name(name[0] ? name : VRF_DEFAULT_NAME);
	if (vrf && address.ipa_type != IPADDR_NONE)
		re = zsr_route_lookup(vrf->vrf_id, &address, &rn);
	if (re) {
		prefix_copy(&steering.prefix, &rn->p);
		describe_route(re, &steering);
	}
	sr_put_steering(answer, &steering);
	return 0;
}

static void sweep_kernel(struct event *event)
{
	zsr_ledger_sweep();
	zsr_kernel_sweep_labels();
	zsr_base_sweep();
}

void zebra_sr_sweep(void)
{
	if (terminated)
		return;

	zsr_routes_release_withheld();
	event_add_timer_msec(zrouter.master, sweep_kernel, NULL,
			     zrouter.graceful_restart ? SWEEP_DELAY_MSEC : 0, &t_sweep);
}

void zebra_sr_init(void)
{
	zsr_base_init(zsr_targets_repair);
	zsr_objects_init();
	zsr_targets_init();
	zsr_vty_init();
	zsr_probe_init();
	zsr_stream_init();
	zebra_sr_relay_open(&zsr_pathd);
	zebra_sr_relay_open(&zsr_bgpd);
	hook_register(zebra_sr_query, answer_query);
}

void zebra_sr_terminate(bool retain)
{
	terminated = true;
	zsr_stream_finish(retain);
	if (retain)
		zsr_ledger_retain();

	/* Nobody is told: to pathd and bgpd, this is a zebra that has gone. */
	sr_channel_set_up(&zsr_pathd, false);
	sr_channel_set_up(&zsr_bgpd, false);
	mark_stale();
	delete_stale(NULL);
	zsr_probe_finish();
	zsr_claims_finish();
	zsr_routes_finish(retain);
	zsr_rnh_finish();
	zsr_targets_finish();
	zsr_objects_finish();
	zsr_ledger_finish();
	zsr_base_finish(retain);
	EVENT_OFF(t_sweep);
}
