// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: whether first SIDs resolve.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/zclient.h"

#include "pathd/pathd.h"
#include "pathd/path_config.h"
#include "pathd/path_install.h"
#include "pathd/path_reach.h"

/* One sweep serves all the changes of this long, and a path that comes back finds its answer. */
#define COLLECT_SECONDS 1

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
	zclient_send_rnh(zclient, wanted ? ZEBRA_NEXTHOP_REGISTER : ZEBRA_NEXTHOP_UNREGISTER, &host,
			 SAFI_UNICAST, false, path_config.resolve_via_default, VRF_DEFAULT);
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

static void watch_free(struct path_watch *watch)
{
	path_users_fini(&watch->users);
	darr_free(watch->colors);
	XFREE(MTYPE_PATH_MODULE, watch);
}

static void collect_event(struct event *event)
{
	struct path_watch *watch, **unused = NULL;

	/* A hash may shrink under a walk that deletes. */
	frr_each (path_watches, &watches, watch)
		if (!path_users_count(&watch->users))
			darr_push(unused, watch);
	SR_EACH (entry, unused, darr_len(unused)) {
		ask(*entry, false);
		path_watches_del(&watches, *entry);
		watch_free(*entry);
	}
	darr_free(unused);
}

void path_reach_collect(void)
{
	event_add_timer(master, collect_event, NULL, COLLECT_SECONDS, &t_collect);
}

void path_reach_rebuild(const struct sr_sid *sid)
{
	struct path_watch *watch = find(sid);

	if (watch)
		path_users_rebuild(&watch->users);
}

void path_reach_replay(void)
{
	struct path_watch *watch;

	frr_each (path_watches, &watches, watch)
		ask(watch, true);
}

static void answer(const struct sr_sid *sid, bool resolves, bool over_default,
		   const struct sr_color *colors, size_t color_count)
{
	struct path_watch *watch = find(sid);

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
	path_users_rebuild(&watch->users);
}

void path_reach_label_update(mpls_label_t label, bool resolves)
{
	struct sr_sid sid = sr_sid_of_label(label);

	answer(&sid, resolves, false, NULL, 0);
}

static void nexthop_update(struct vrf *vrf, struct prefix *match, struct zapi_route *route)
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

void path_reach_init(void)
{
	path_watches_init(&watches);
	zclient->nexthop_update = nexthop_update;
}

void path_reach_fini(void)
{
	struct path_watch *watch;

	event_cancel(&t_collect);
	while ((watch = path_watches_pop(&watches)))
		watch_free(watch);
	path_watches_fini(&watches);
}
