// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: candidate paths from bgpd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/source/path_bgp.h"
#include "pathd/source/path_demand.h"

/* For a replay after zebra's restart, when bgpd itself never left. */
#define REPLAY_SECONDS 30U

static struct event *t_hold;
static uint32_t hold_seconds;
static bool replayed, in_sync;

bool path_bgp_replayed(void)
{
	return replayed || !path_bgpd_channel.up;
}

bool path_bgp_in_sync(void)
{
	return in_sync || !path_bgpd_channel.up;
}

/* bgpd has one best path per NLRI, so the distinguisher alone tells a policy's paths apart. */
static void receive_path(enum sr_record type, struct sr_reader *r)
{
	struct sr_path_message message;
	struct sr_path *path = NULL;

	sr_get_path_message(r, &message);
	if (r->failed)
		return;
	if (type == SR_RECORD_PATH_SET) {
		path = sr_path_message_path(&message);
		/* A report is never a candidate path. */
		r->failed = !path || path->report;
	}
	if (path && !r->failed) {
		path_store_set(&(struct path_offer){ message.nlri.key, PATH_ORIGIN_BGP,
						     message.nlri.distinguisher, message.originator,
						     .stale = message.stale },
			       path);
		if (sr_path_is_composite(path))
			path_demand_children(&message.nlri.key);
		return;
	}
	sr_path_free(&path);
	path_store_remove(path_store_candidate(&message.nlri.key, PATH_ORIGIN_BGP,
					       message.nlri.distinguisher));
}

static void sweep(struct event *event)
{
	event_cancel(&t_hold);
	PATH_EACH_POLICY(policy)
	path_store_sweep(policy, PATH_ORIGIN_BGP);
}

void path_bgp_receive(enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_PATH_SET || type == SR_RECORD_PATH_DELETE) {
		receive_path(type, r);
	} else if (type == SR_RECORD_HOLD) {
		hold_seconds = sr_get32(r);
	} else if (type == SR_RECORD_PATHS_REPLAYED) {
		replayed = true;
	} else if (type == SR_RECORD_SYNC_DONE) {
		in_sync = true;
		sweep(NULL);
	}
}

void path_bgp_channel_changed(void)
{
	replayed = in_sync = false;
	if (path_bgpd_channel.up)
		return;

	PATH_EACH_POLICY(policy)
	path_store_mark(policy, PATH_ORIGIN_BGP, true);
	event_cancel(&t_hold);
	/* If zebra's channel is down too, it was zebra that went. */
	event_add_timer(master, sweep, NULL,
			path_zebra_channel.up ? hold_seconds : MAX(hold_seconds, REPLAY_SECONDS),
			&t_hold);
}

void path_bgp_fini(void)
{
	event_cancel(&t_hold);
}
