// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: an IGP's channel to pathd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_igp.h"

DEFINE_MTYPE_STATIC(LIB, SR_IGP, "SR Policy changed router");

PREDECL_RBTREE_UNIQ(changes);

struct change {
	struct changes_item item;
	struct sr_router_id id;
};

static int change_cmp(const struct change *a, const struct change *b)
{
	return sr_router_id_cmp(&a->id, &b->id);
}

DECLARE_RBTREE_UNIQ(changes, struct change, item, change_cmp);

static void send_soon(void);

static struct sr_channel channel = { .remote = SR_DAEMON_PATHD,
				     .changed = sr_igp_replay,
				     .writable = send_soon };
static const struct sr_igp *igp;
static struct changes_head changes = INIT_RBTREE_UNIQ(changes);
static struct event *t_send, *t_replay;
static bool connected, introduced, replaying;

static void send_router(struct sr_router_id id)
{
	struct sr_router router = sr_router_of(id);
	bool exists = igp->describe(&router);

	sr_put_router(sr_channel_begin(&channel,
				       exists ? SR_RECORD_ROUTER_SET : SR_RECORD_ROUTER_DELETE),
		      &router);
	sr_channel_end(&channel);
	sr_router_clear(&router);
}

static void send_event(struct event *event)
{
	while (sr_channel_has_room(&channel)) {
		struct change *change = changes_pop(&changes);

		if (!change) {
			if (replaying)
				sr_channel_send(&channel, SR_RECORD_SYNC_DONE);
			replaying = false;
			return;
		}
		send_router(change->id);
		XFREE(MTYPE_SR_IGP, change);
	}
}

static void send_soon(void)
{
	event_add_event(channel.loop, send_event, NULL, 0, &t_send);
}

void sr_igp_changed(struct sr_router_id id)
{
	struct change *change;

	if (!channel.up)
		return;
	change = XCALLOC(MTYPE_SR_IGP, sizeof(*change));
	change->id = id;
	if (changes_add(&changes, change))
		XFREE(MTYPE_SR_IGP, change);
	send_soon();
}

/* zebra takes one daemon of a kind, so an instance that exports nothing keeps out of the way. */
static void replay_event(struct event *event)
{
	if (igp->list() && connected && !introduced) {
		introduced = true;
		sr_client_connected(igp->self);
	}
	sr_channel_send(&channel, SR_RECORD_ROUTERS_STALE);
	replaying = true;
	send_soon();
}

void sr_igp_replay(void)
{
	if (igp)
		event_add_event(channel.loop, replay_event, NULL, 0, &t_replay);
}

void sr_igp_connected(void)
{
	connected = true;
	introduced = false;
	sr_channel_set_up(&channel, false);
	sr_igp_replay();
}

void sr_igp_init(struct zclient *zclient, const struct sr_igp *new_igp)
{
	igp = new_igp;
	sr_client_open(zclient, &channel);
}

void sr_igp_finish(void)
{
	struct change *change;

	igp = NULL;
	sr_client_close();
	event_cancel(&t_send);
	event_cancel(&t_replay);
	while ((change = changes_pop(&changes)))
		XFREE(MTYPE_SR_IGP, change);
}
