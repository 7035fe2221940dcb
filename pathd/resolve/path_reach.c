// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: whether first SIDs resolve.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/resolve/path_reach.h"

/* One sweep serves all the changes of this long, and a path that comes back finds its answer. */
#define COLLECT_SECONDS 1
#define COLLECT_PER_RUN 8192

static int watch_cmp(const struct path_watch *a, const struct path_watch *b)
{
	return sr_sid_cmp(&a->sid, &b->sid);
}

static uint32_t watch_hash(const struct path_watch *watch)
{
	return jhash(&watch->sid.value.address, sizeof(watch->sid.value.address), watch->sid.plane);
}

DECLARE_HASH(path_watches, struct path_watch, item, watch_cmp, watch_hash);

static struct path_watches_head watches;
static struct event *t_collect;
/* They run while a restarted zebra may lack a route, and a label. */
static struct event *t_routes_late, *t_labels_late;

static struct path_watch *find(const struct sr_sid *sid)
{
	struct path_watch wanted = { .sid = *sid };

	return path_watches_find(&watches, &wanted);
}

static void ask(const struct path_watch *watch, bool wanted)
{
	struct prefix host = { .family = AF_INET6, .prefixlen = IPV6_MAX_BITLEN };

	if (!path_zebra_channel.up)
		return;
	if (watch->sid.plane == SR_PLANE_MPLS) {
		sr_channel_send32(&path_zebra_channel,
				  wanted ? SR_RECORD_LABEL_WATCH : SR_RECORD_LABEL_UNWATCH,
				  watch->sid.value.label);
		return;
	}
	host.u.prefix6 = watch->sid.value.address;
	zclient_send_rnh(pathd_zclient, wanted ? ZEBRA_NEXTHOP_REGISTER : ZEBRA_NEXTHOP_UNREGISTER,
			 &host, SAFI_UNICAST, false, path_settings.resolve_via_default,
			 VRF_DEFAULT);
}

struct path_watch *path_reach_watch(const struct sr_sid *sid)
{
	struct path_watch *watch = find(sid);

	if (watch)
		return watch;
	watch = XCALLOC(MTYPE_PATH_MODULE, sizeof(*watch));
	watch->sid = *sid;
	path_users_init(&watch->users);
	path_watches_add(&watches, watch);
	ask(watch, true);
	return watch;
}

bool path_reach_waiting(const struct path_watch *watch)
{
	return !watch->answered && path_zebra_channel.up;
}

static void collect_event(struct event *event)
{
	struct path_watch *watch, **unused = NULL;

	/* A hash may shrink under a walk that deletes. */
	frr_each (path_watches, &watches, watch) {
		if (event && darr_len(unused) == COLLECT_PER_RUN) {
			event_add_timer_msec(master, collect_event, NULL, 0, &t_collect);
			break;
		}
		if (!path_users_count(&watch->users))
			darr_push(unused, watch);
	}
	SR_EACH (entry, unused, darr_len(unused)) {
		ask(*entry, false);
		path_watches_del(&watches, *entry);
		darr_free((*entry)->colors);
		XFREE(MTYPE_PATH_MODULE, *entry);
	}
	darr_free(unused);
}

void path_reach_collect(void)
{
	event_add_timer(master, collect_event, NULL, COLLECT_SECONDS, &t_collect);
}

void path_reach_touch(const struct sr_sid *sid)
{
	struct path_watch *watch = find(sid);

	if (watch)
		path_store_touch_users(&watch->users);
}

void path_reach_replay(void)
{
	struct path_watch *watch;

	frr_each (path_watches, &watches, watch)
		ask(watch, true);
}

static struct event **late_timer(enum sr_plane plane)
{
	return plane == SR_PLANE_MPLS ? &t_labels_late : &t_routes_late;
}

static void answer(const struct sr_sid *sid, bool resolves, bool over_default,
		   const struct sr_color *colors, size_t color_count)
{
	struct path_watch *watch = find(sid);

	if (watch) {
		watch->inherited &= !resolves;
		watch->late = watch->inherited && *late_timer(watch->sid.plane);
	}
	if (watch && watch->late)
		return;

	/* Most updates only move the next hop, which the kernel looks up for itself. */
	if (!watch || (watch->answered && watch->resolves == resolves &&
		       watch->over_default == over_default && !watch->colors && !color_count))
		return;

	watch->answered = true;
	watch->resolves = resolves;
	watch->over_default = over_default;
	darr_free(watch->colors);
	SR_EACH (color, colors, color_count)
		darr_push(watch->colors, *color);
	path_store_touch_users(&watch->users);
}

static void late_event(struct event *event)
{
	struct path_watch *watch;

	frr_each (path_watches, &watches, watch)
		if (watch->late)
			answer(&watch->sid, false, false, NULL, 0);
}

void path_reach_receive_restart(struct sr_reader *r)
{
	struct event **timers[] = { &t_routes_late, &t_labels_late };
	struct path_watch *watch;

	SR_EACH (timer, &timers[0], array_size(timers)) {
		uint32_t seconds = sr_get32(r);

		event_cancel(*timer);
		if (seconds && !r->failed)
			event_add_timer(master, late_event, NULL, seconds, *timer);
	}
	frr_each (path_watches, &watches, watch) {
		watch->inherited = watch->resolves;
		watch->late = false;
	}
}

void path_reach_receive(enum sr_record type, struct sr_reader *r)
{
	struct sr_sid sid = sr_sid_of_label(sr_get32(r));

	if (!r->failed)
		answer(&sid, type == SR_RECORD_LABEL_UP, false, NULL, 0);
}

void path_reach_nexthop_update(struct vrf *vrf, struct prefix *match, struct zapi_route *route)
{
	struct sr_sid sid = sr_sid_of_address(&match->u.prefix6);
	bool resolves = false;

	if (match->family != AF_INET6)
		return;
	SR_EACH (nexthop, route->nexthops, route->nexthop_num)
		resolves |= nexthop->type != NEXTHOP_TYPE_BLACKHOLE;
	answer(&sid, resolves, resolves && !route->prefix.prefixlen, route->colors.entries,
	       CHECK_FLAG(route->message, ZAPI_MESSAGE_SR_COLORS) ? route->colors.count : 0);
}

void path_reach_fini(void)
{
	event_cancel(&t_collect);
	event_cancel(&t_routes_late);
	event_cancel(&t_labels_late);
	collect_event(NULL);
	path_watches_fini(&watches);
}
