// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SR Policy Module: who hears of what, and its start and end.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"

#include "pathd/path_module.h"
#include "pathd/channel/path_channel.h"
#include "pathd/northbound/path_compute_cli.h"
#include "pathd/northbound/path_delay_cli.h"
#include "pathd/northbound/path_demand_cli.h"
#include "pathd/northbound/path_oam.h"
#include "pathd/northbound/path_show.h"
#include "pathd/northbound/path_sr_cli.h"
#include "pathd/northbound/path_sr_nb.h"
#include "pathd/northbound/path_steering.h"
#include "pathd/output/path_history.h"
#include "pathd/output/path_install.h"
#include "pathd/output/path_lsp.h"
#include "pathd/output/path_originate.h"
#include "pathd/output/path_report.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_bsid.h"
#include "pathd/resolve/path_delay.h"
#include "pathd/resolve/path_liveness.h"
#include "pathd/resolve/path_reach.h"
#include "pathd/resolve/path_resolve.h"
#include "pathd/source/path_bgp.h"
#include "pathd/source/path_compute.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_demand.h"
#include "pathd/source/path_pce.h"
#include "pathd/source/path_pce_demand.h"

/* How long after our start the configuration may begin to arrive. */
#define CONFIG_WAIT_SECONDS  8
#define SETTLE_LIMIT_SECONDS 600
#define SYNC_POLL_MS	     100

/* No node has a callback of its own: the entry around it is read again as a whole. */
const struct frr_yang_module_info frr_pathd_sr_policy_info = {
	.name = "frr-pathd-sr-policy",
	.ignore_cfg_cbs = true,
	.nodes = { { .xpath = NULL } },
};

static struct event *t_sync;
static time_t start_time;
static bool config_loading, config_loaded;
/* The configuration and bgpd's paths are in, and selection has caught up with them. */
static bool settled;
/* They await our SR_RECORD_SYNC_DONE. */
static bool zebra_awaits_sync, bgpd_awaits_sync;
/* zebra holds policies of an earlier pathd. */
static bool zebra_has_stale;

static void state_changed(struct path_policy *policy)
{
	path_lsp_update(policy);
	path_report_update(policy);
}

static void selected(struct path_policy *policy, bool forwarding_changed)
{
	path_pce_review(&policy->key);
	path_bsid_review(policy);
	path_demand_review(&policy->key);
	path_history_record(policy, forwarding_changed);
	path_install_update(policy, forwarding_changed);
	state_changed(policy);
}

static int computed(struct path_policy *policy)
{
	path_report_update(policy);
	return 0;
}

static void candidate_removed(struct path_candidate *candidate)
{
	path_report_withdraw(candidate);
	path_resolve_forget(candidate);
	path_compute_forget(candidate);
}

static void policy_removed(struct path_policy *policy)
{
	path_bsid_release(&policy->configured_claims);
	path_bsid_release(&policy->dynamic_claims);
	path_install_forget(policy);
	path_report_forget(policy);
	path_history_forget(policy);
	path_demand_review(&policy->key);
	path_pce_review(&policy->key);
}

static const struct path_listener listener = {
	path_resolve, selected, state_changed, candidate_removed, policy_removed,
};

/* After a restart, zebra and bgpd keep what they had from us until we know all of it again. */
static void sync_event(struct event *event)
{
	time_t uptime = monotime(NULL) - start_time;
	bool configured = !config_loading && (config_loaded || uptime >= CONFIG_WAIT_SECONDS);
	bool idle = path_config_idle() && path_demand_idle() && path_compute_idle() &&
		    path_store_idle() && !path_resolve_waiting();
	/* bgpd may wait minutes for a peer's End-of-RIB: longer than zebra waits for us. */
	bool overdue = uptime >= (time_t)path_settings.hold_seconds / 2;

	settled |= (configured && idle && (path_bgp_in_sync() || overdue)) ||
		   uptime >= SETTLE_LIMIT_SECONDS;
	if (zebra_awaits_sync && settled)
		path_install_allow(PATH_INSTALL_ALL);
	else if (zebra_awaits_sync && zebra_has_stale && configured && idle && path_bgp_replayed())
		path_install_allow(PATH_INSTALL_CHANGES);
	if (settled && zebra_awaits_sync && path_install_idle()) {
		sr_channel_send(&path_zebra_channel, SR_RECORD_SYNC_DONE);
		zebra_awaits_sync = false;
	}
	if (settled && bgpd_awaits_sync && path_originate_idle() && path_report_idle()) {
		sr_channel_send(&path_bgpd_channel, SR_RECORD_SYNC_DONE);
		bgpd_awaits_sync = false;
	}
	if (!settled || zebra_awaits_sync || bgpd_awaits_sync)
		event_add_timer_msec(master, sync_event, NULL, SYNC_POLL_MS, &t_sync);
}

static void send_hold(uint32_t seconds)
{
	sr_channel_send32(&path_zebra_channel, SR_RECORD_HOLD, seconds);
	sr_channel_send32(&path_bgpd_channel, SR_RECORD_HOLD, seconds);
}

static void send_settings(void)
{
	sr_put_settings(sr_channel_begin(&path_zebra_channel, SR_RECORD_SETTINGS),
			&path_settings.steering);
	sr_channel_end(&path_zebra_channel);
}

static int settings_changed(const struct path_settings *former)
{
	struct sr_writer before = {}, after = {};

	sr_put_settings(&before, &former->steering);
	sr_put_settings(&after, &path_settings.steering);
	if (before.length != after.length || memcmp(before.data, after.data, after.length) != 0)
		send_settings();
	sr_writer_free(&before);
	sr_writer_free(&after);

	if (former->resolve_via_default != path_settings.resolve_via_default)
		path_reach_replay();
	if (former->stamp_reflector != path_settings.stamp_reflector)
		path_delay_send_reflector();
	send_hold(path_settings.hold_seconds);
	return 0;
}

static void zebra_receive(enum sr_record type, struct sr_reader *r)
{
	if (path_demand_receive(&path_zebra_channel, type, r))
		return;

	if (type == SR_RECORD_POLICY_RESULT) {
		path_install_receive(r);
	} else if (type == SR_RECORD_POLICY_REPAIR) {
		path_install_receive_repair(r);
	} else if (type == SR_RECORD_BSID_STATE) {
		path_bsid_receive(r);
	} else if (type == SR_RECORD_LABEL_UP || type == SR_RECORD_LABEL_DOWN) {
		path_reach_receive(type, r);
	} else if (type == SR_RECORD_RESTART) {
		path_reach_receive_restart(r);
	} else if (type == SR_RECORD_STEERING_ANSWER) {
		path_steering_receive(r);
	} else if (type == SR_RECORD_HITS) {
		path_show_classes_receive(r);
	} else if (type == SR_RECORD_STALE_POLICIES) {
		/* Half of our state would tear down what zebra has kept forwarding. */
		zebra_has_stale = sr_get32(r);
		if (!zebra_has_stale)
			path_install_allow(PATH_INSTALL_ALL);
		zebra_awaits_sync = true;
		event_add_timer_msec(master, sync_event, NULL, 0, &t_sync);
	}
}

/* Nobody can say any more what the kernel has. */
static void zebra_lost(void)
{
	zebra_awaits_sync = false;
	path_install_allow(PATH_INSTALL_NOTHING);
	path_install_replay();
}

static void zebra_changed(void)
{
	path_demand_channel_changed(&path_zebra_channel);
	zebra_lost();
	if (!path_zebra_channel.up)
		return;

	send_hold(path_settings.hold_seconds);
	send_settings();
	path_reach_replay();
	path_bsid_replay();
}

static void bgpd_receive(enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_REPORT_INTERVAL)
		path_report_set_interval(PATH_REPORT_SAFI_73, sr_get32(r));
	else if (type == SR_RECORD_LINK_STATE_INTERVAL)
		path_report_set_interval(PATH_REPORT_LINK_STATE, sr_get32(r));
	else if (type == SR_RECORD_UNUSED)
		path_steering_receive_unused(r);
	else if (!path_demand_receive(&path_bgpd_channel, type, r))
		path_bgp_receive(type, r);
}

static void bgpd_changed(void)
{
	bgpd_awaits_sync = path_bgpd_channel.up;
	path_report_set_interval(PATH_REPORT_SAFI_73, 0);
	path_report_set_interval(PATH_REPORT_LINK_STATE, 0);
	path_bgp_channel_changed();
	path_demand_channel_changed(&path_bgpd_channel);
	if (!path_bgpd_channel.up)
		return;

	sr_channel_send32(&path_bgpd_channel, SR_RECORD_HOLD, path_settings.hold_seconds);
	path_originate_replay();
	event_add_timer_msec(master, sync_event, NULL, SYNC_POLL_MS, &t_sync);
}

static void bgpd_writable(void)
{
	path_originate_resume();
	path_report_resume();
}

static void bfdd_receive(enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_TEST_RESULT)
		path_oam_receive(r);
	else if (type == SR_RECORD_DELAY_FIGURES)
		path_delay_receive(r);
	else
		path_liveness_receive(type, r);
}

static void bfdd_changed(void)
{
	path_oam_abort();
	path_delay_replay();
	path_liveness_replay();
}

static void config_start(SR_CONFIG_ARGUMENT)
{
	config_loading = true;
}

static void config_end(SR_CONFIG_ARGUMENT)
{
	config_loading = false;
	config_loaded = true;
}

void path_module_init(void)
{
	path_zebra_channel = (struct sr_channel){ SR_DAEMON_ZEBRA, zebra_receive, zebra_changed,
						  path_install_resume, zebra_lost };
	path_bgpd_channel = (struct sr_channel){ SR_DAEMON_BGPD, bgpd_receive, bgpd_changed,
						 bgpd_writable };
	path_bfdd_channel = (struct sr_channel){ SR_DAEMON_BFDD, bfdd_receive, bfdd_changed };
	sr_client_open(pathd_zclient, &path_zebra_channel);
	sr_client_open(pathd_zclient, &path_bgpd_channel);
	sr_client_open(pathd_zclient, &path_bfdd_channel);
	pathd_zclient->nexthop_update = path_reach_nexthop_update;

	path_store_init(master, &listener);
	path_config_init();
	path_demand_init();
	path_demand_cli_init();
	path_compute_init();
	path_compute_cli_init();
	path_sr_cli_init();
	path_sr_nb_init();
	path_show_init();
	path_steering_init();
	path_ping_init();
	path_traceroute_init();
	path_delay_cli_init();
	hook_register(path_settings_changed, settings_changed);
	hook_register(path_compute_concluded, computed);
	hook_register(pathd_policy_changed, path_pce_changed);
	hook_register(path_config_applied, path_pce_demand_follow);
	hook_register(path_config_applied, path_pce_follow_config);
	hook_register(pathd_ted_changed, path_resolve_database_changed);

	start_time = monotime(NULL);
	cmd_init_config_callbacks(config_start, config_end);
	event_add_timer_msec(master, sync_event, NULL, SYNC_POLL_MS, &t_sync);
}

/* A clean stop leaves nothing behind: with no hold time, our peers drop all that was ours. */
void path_module_fini(void)
{
	path_oam_abort();
	send_hold(0);
	sr_client_close();
	path_store_fini();
	event_cancel(&t_sync);
	path_sr_state_fini();
	path_steering_fini();
	path_originate_fini();
	path_report_fini();
	path_history_fini();
	path_install_fini();
	path_bgp_fini();
	path_demand_fini();
	path_compute_fini();
	path_config_fini();
	path_liveness_fini();
	path_delay_fini();
	path_reach_fini();
}
