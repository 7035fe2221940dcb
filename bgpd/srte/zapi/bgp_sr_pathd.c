// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the channel to pathd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The queue holds table nodes, not records: a node that changes many times while pathd is
 * busy is sent once, as it is by then.
 */

#include <zebra.h>

#include "lib/sr_policy_demand.h"
#include "lib/workqueue.h"

#include "bgpd/srte/zapi/bgp_sr_pathd.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/srte/rib/bgp_sr_link_state.h"
#include "bgpd/srte/rib/bgp_sr_local.h"
#include "bgpd/srte/base/bgp_sr_log.h"
#include "bgpd/srte/rib/bgp_sr_receive.h"
#include "bgpd/srte/zapi/bgp_sr_explain.h"
#include "bgpd/bgp_vty.h"

#define NODES_PER_RUN	 1024
#define SYNC_POLL_MS	 250
#define NEVER_SENT	 UINT32_MAX
#define NODE_KNOWN_FLAGS (BGP_NODE_SR_SENT | BGP_NODE_SR_SENT_STALE)

static struct sr_channel *const channel = &bgp_sr_pathd_channel;

/* The nodes that pathd is to hear of, each locked. */
static struct list queue;
static struct event *t_send;

static struct {
	uint32_t hold, report_interval, link_state_interval;
	bool replayed, sync_done;
} sent;

/* When the configuration was first complete, and whether the table has been since. */
static time_t configured_at;
static bool converged;
static struct event *t_converged;

/* For how long pathd's own paths and reports outlive it. */
static uint32_t pathd_hold;
static struct event *t_pathd_hold;

static void send_node(struct bgp_dest *dest, const struct bgp_path_info *best)
{
	struct sr_path_message message = { .nlri = bgp_sr_nlri(bgp_dest_get_prefix(dest)) };
	bool usable = best && bgp_sr_usability(best) == BGP_SR_USABLE;
	struct ipaddr address;

	if (!usable && !CHECK_FLAG(dest->flags, BGP_NODE_SR_SENT))
		return;
	if (usable) {
		const struct bgp_tunnel_encap *value = best->tunnel_encap;

		message.originator = bgp_sr_originator(best, &address);
		message.stale = bgp_sr_path_stale(best);
		message.codes = bgp_sr_config.codes;
		message.value = sr_reader_of(value->bytes, value->length);
	}
	sr_put_path_message(sr_channel_begin(channel,
					     usable ? SR_RECORD_PATH_SET : SR_RECORD_PATH_DELETE),
			    &message);
	sr_channel_end(channel);
	bgp_sr_debug("%pFX is %s pathd%s", bgp_dest_get_prefix(dest),
		     usable ? "given to" : "taken from", message.stale ? ", as stale" : "");
	COND_FLAG(dest->flags, BGP_NODE_SR_SENT, usable);
	COND_FLAG(dest->flags, BGP_NODE_SR_SENT_STALE, message.stale);
}

static struct bgp_dest *dequeue(void)
{
	struct bgp_dest *dest = listnode_head(&queue);

	if (dest) {
		list_delete_node(&queue, queue.head);
		UNSET_FLAG(dest->flags, BGP_NODE_SR_QUEUED);
	}
	return dest;
}

static void send_queued(struct event *event);

static void schedule_send(void)
{
	if (sr_channel_has_room(channel))
		event_add_event(bm->master, send_queued, NULL, 0, &t_send);
}

static void send_queued(struct event *event)
{
	for (int i = 0; i < NODES_PER_RUN && sr_channel_has_room(channel); i++) {
		struct bgp_dest *dest = dequeue();

		if (!dest) {
			if (!sent.replayed)
				sr_channel_send(channel, SR_RECORD_PATHS_REPLAYED);
			sent.replayed = true;
			if (converged && !sent.sync_done)
				sr_channel_send(channel, SR_RECORD_SYNC_DONE);
			sent.sync_done = converged;
			return;
		}
		send_node(dest, bgp_sr_best(dest));
		bgp_dest_unlock_node(dest);
	}
	schedule_send();
}

static void enqueue(struct bgp_dest *dest, const struct bgp_path_info *best)
{
	if (!channel->up || CHECK_FLAG(dest->flags, BGP_NODE_SR_QUEUED))
		return;
	if (!CHECK_FLAG(dest->flags, BGP_NODE_SR_SENT) &&
	    (!best || bgp_sr_usability(best) != BGP_SR_USABLE))
		return;
	SET_FLAG(dest->flags, BGP_NODE_SR_QUEUED);
	listnode_add(&queue, bgp_dest_lock_node(dest));
	schedule_send();
}

static void drop_queue(void)
{
	struct bgp_dest *dest;

	while ((dest = dequeue()))
		bgp_dest_unlock_node(dest);
}

void bgp_sr_pathd_selected(struct bgp_dest *dest, const struct bgp_path_info *former,
			   const struct bgp_path_info *best)
{
	if (!bgp_sr_config.instance)
		return;
	if (best && best == former && !CHECK_FLAG(best->flags, BGP_PATH_ATTR_CHANGED) &&
	    bgp_sr_path_stale(best) == !!CHECK_FLAG(dest->flags, BGP_NODE_SR_SENT_STALE))
		return;
	enqueue(dest, best);
}

void bgp_sr_pathd_resend(struct bgp *bgp)
{
	FOREACH_SR_AFI (afi)
		BGP_SR_EACH_DEST (bgp, afi, dest)
			enqueue(dest, bgp_sr_best(dest));
}

void bgp_sr_pathd_forget(struct bgp *bgp)
{
	/* On exit the hold time decides. */
	if (!bm->terminating)
		FOREACH_SR_AFI (afi)
			BGP_SR_EACH_DEST (bgp, afi, dest)
				send_node(dest, NULL);
	drop_queue();
}

static bool has_family(const struct peer *peer)
{
	return peer->afc[AFI_IP][SAFI_SR_POLICY] || peer->afc[AFI_IP6][SAFI_SR_POLICY];
}

static bool restarts_gracefully(struct bgp *bgp)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (has_family(peer) && CHECK_FLAG(peer->flags, PEER_FLAG_GRACEFUL_RESTART))
			return true;
	return bgp_global_gr_mode_get(bgp) == GLOBAL_GR;
}

/* RFC 4724 4.1 */
static bool awaits_end_of_rib(struct peer *peer, afi_t afi)
{
	if (!peer->afc[afi][SAFI_SR_POLICY] || CHECK_FLAG(peer->flags, PEER_FLAG_SHUTDOWN) ||
	    !CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE))
		return false;
	if (!peer_established(peer->connection))
		return true;
	return peer->afc_nego[afi][SAFI_SR_POLICY] && CHECK_FLAG(peer->cap, PEER_CAP_RESTART_RCV) &&
	       !CHECK_FLAG(peer->af_sflags[afi][SAFI_SR_POLICY], PEER_STATUS_EOR_RECEIVED);
}

static bool awaits_dynamic_peer(const struct peer_group *group)
{
	return has_family(group->conf) && list_isempty(group->peer) &&
	       (!list_isempty(group->listen_range[AFI_IP]) ||
		!list_isempty(group->listen_range[AFI_IP6]));
}

/* Whether a path that pathd kept over our restart, and that we lack now, is really gone. */
static bool table_complete(struct bgp *bgp)
{
	struct peer_group *group;
	struct listnode *node;
	struct peer *peer;

	if (!restarts_gracefully(bgp))
		return true;
	FOREACH_SR_AFI (afi)
		if (bgp->gr_info[afi][SAFI_SR_POLICY].gr_deferred)
			return false;
	if (monotime(NULL) - configured_at >= (time_t)bgp->select_defer_time)
		return true;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (awaits_end_of_rib(peer, AFI_IP) || awaits_end_of_rib(peer, AFI_IP6))
			return false;
	for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group))
		if (awaits_dynamic_peer(group))
			return false;
	return !bgp_update_delay_active(bgp) && work_queue_empty(bgp->process_queue);
}

static void check_converged(struct event *event)
{
	struct bgp *bgp = bgp_sr_config.instance;

	converged = !bgp || table_complete(bgp);
	if (converged)
		schedule_send();
	else
		event_add_timer_msec(bm->master, check_converged, NULL, SYNC_POLL_MS, &t_converged);
}

static bool reports_wanted(struct bgp *bgp)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		FOREACH_SR_AFI (afi)
			if (peer->afc[afi][SAFI_SR_POLICY] &&
			    bgp_sr_peer_flag(peer, afi, PEER_FLAG_SR_STATE_REPORT))
				return true;
	return false;
}

static void send_number(enum sr_record type, uint32_t *last, uint32_t value)
{
	if (*last != value)
		sr_channel_send32(channel, type, value);
	*last = value;
}

void bgp_sr_pathd_send_settings(void)
{
	struct bgp *bgp = bgp_sr_config.instance;
	bool reports = bgp && reports_wanted(bgp);
	bool link_state = SR_HAVE_BGP_LS && bgp && bgp_sr_config.link_state;

	/* Until the configuration is in, pathd goes by what we said before a restart. */
	if (!configured_at && (!bgp || bgp_config_inprocess()))
		return;
	if (!configured_at) {
		configured_at = monotime(NULL);
		check_converged(NULL);
	}

	send_number(SR_RECORD_HOLD, &sent.hold,
		    bgp && restarts_gracefully(bgp) ? bgp->rib_stale_time : 0);
	send_number(SR_RECORD_REPORT_INTERVAL, &sent.report_interval,
		    reports ? bgp_sr_config.report_interval : 0);
	if (!reports)
		bgp_sr_local_drop_reports();
	send_number(SR_RECORD_LINK_STATE_INTERVAL, &sent.link_state_interval,
		    link_state ? bgp_sr_config.report_interval : 0);
	if (!link_state)
		bgp_sr_link_state_drop();
}

static void sweep(struct event *event)
{
	event_cancel(&t_pathd_hold);
	bgp_sr_local_sweep();
	bgp_sr_link_state_sweep();
}

static void receive_path(enum sr_record type, struct sr_reader *r)
{
	bool report = type == SR_RECORD_REPORT_SET || type == SR_RECORD_REPORT_DELETE;
	bool deleted = type == SR_RECORD_ORIGINATE_DELETE || type == SR_RECORD_REPORT_DELETE;
	struct sr_path_message message;
	struct prefix prefix;

	sr_get_path_message(r, &message);
	r->failed |= IS_IPADDR_NONE(&message.nlri.key.endpoint) || message.value.left > UINT16_MAX;
	if (r->failed)
		return;

	prefix = bgp_sr_prefix(&message.nlri);
	bgp_sr_debug("%pFX: pathd %s its %s", &prefix, deleted ? "withdraws" : "sends",
		     report ? "state report" : "candidate path");
	if (deleted)
		bgp_sr_local_delete(&message.nlri, report);
	else if (!report || sent.report_interval)
		bgp_sr_local_set(&message, report);
}

static void receive_link_state(enum sr_record type, struct sr_reader *r)
{
	bool deleted = type == SR_RECORD_LINK_STATE_DELETE;
	struct sr_ls_descriptor path;
	struct sr_reader attribute;

	sr_ls_get_descriptor(r, &path);
	attribute = sr_get_reader(r, r->left);
	r->failed |= !deleted && !attribute.left;
	if (r->failed)
		return;

	bgp_sr_debug("color %u endpoint %pIA: pathd %s a path's state for BGP-LS", path.key.color,
		     &path.key.endpoint, deleted ? "withdraws" : "sends");
	if (deleted)
		bgp_sr_link_state_delete(&path);
	else if (sent.link_state_interval)
		bgp_sr_link_state_set(&path, attribute);
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_HOLD)
		pathd_hold = sr_get32(r);
	else if (type == SR_RECORD_SYNC_DONE)
		sweep(NULL);
	else if (type == SR_RECORD_ORIGINATE_SET || type == SR_RECORD_ORIGINATE_DELETE ||
		 type == SR_RECORD_REPORT_SET || type == SR_RECORD_REPORT_DELETE)
		receive_path(type, r);
	else if (type == SR_RECORD_LINK_STATE_SET || type == SR_RECORD_LINK_STATE_DELETE)
		receive_link_state(type, r);
	else if (type == SR_RECORD_DEMAND_COLORS)
		sr_demand_receive(channel, r);
	else if (type == SR_RECORD_UNUSED)
		bgp_sr_explain(channel, r);
	else
		r->failed = true;
}

static void changed(void)
{
	struct bgp *bgp = bgp_sr_config.instance;

	bgp_sr_debug("channel to pathd is %s", channel->up ? "up" : "down");
	if (!channel->up) {
		drop_queue();
		bgp_sr_local_mark_stale();
		bgp_sr_link_state_mark_stale();
		if (pathd_hold)
			event_add_timer(bm->master, sweep, NULL, pathd_hold, &t_pathd_hold);
		else
			sweep(NULL);
		return;
	}

	sent.hold = sent.report_interval = sent.link_state_interval = NEVER_SENT;
	sent.replayed = sent.sync_done = false;
	bgp_sr_pathd_send_settings();
	if (bgp)
		FOREACH_SR_AFI (afi)
			BGP_SR_EACH_DEST (bgp, afi, dest) {
				UNSET_FLAG(dest->flags, NODE_KNOWN_FLAGS);
				enqueue(dest, bgp_sr_best(dest));
			}
	schedule_send();
}

/* Without zebra, nobody knows what the kernel has. */
static void lost(void)
{
	bgp_sr_local_drop_reports();
	bgp_sr_link_state_drop();
}

struct sr_channel bgp_sr_pathd_channel = {
	.remote = SR_DAEMON_PATHD,
	.receive = receive,
	.changed = changed,
	.writable = schedule_send,
	.lost = lost,
};

void bgp_sr_pathd_init(void)
{
}

void bgp_sr_pathd_finish(void)
{
	event_cancel(&t_send);
	event_cancel(&t_converged);
	event_cancel(&t_pathd_hold);
}
