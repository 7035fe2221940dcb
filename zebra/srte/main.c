// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy in zebra: its start, its end, and the news that concern several of its modules.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * pathd.c takes policies, and route.c puts the routes that are steered alike into a group. When a
 * group's inputs change, group.c has resolve.c work out its forwarding, and hands that value to
 * the back ends. Their answers come later, and install.c passes them on to pathd.
 */

#include <zebra.h>

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_srv6.h"
#include "zebra/srte/bfdd.h"
#include "zebra/srte/binding_sid.h"
#include "zebra/srte/counter.h"
#include "zebra/srte/explain.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/install.h"
#include "zebra/srte/northbound.h"
#include "zebra/srte/pathd.h"
#include "zebra/srte/relay.h"
#include "zebra/srte/replay.h"
#include "zebra/srte/restart.h"
#include "zebra/srte/rnh.h"
#include "zebra/srte/route.h"
#include "zebra/srte/vty.h"

/* For routes to move off an earlier zebra's groups. */
#define SWEEP_DELAY_MSEC 1000

static struct event *t_sweep;

void zebra_sr_label_changed(mpls_label_t label)
{
	zsr_pathd_label_changed(label);
	zsr_wake((struct zsr_topic){ ZSR_TOPIC_LABEL, label });
	zsr_bfdd_label_changed(label);
}

void zebra_sr_source_changed(void)
{
	zsr_config.source = zebra_srv6_get_default()->encap_src_addr;
	zsr_backends_call(configure);
}

/* The kernel's provider marks the nexthops only of a route that it has written. */
static void mark_installed(const struct nexthop_group *nexthops)
{
	struct nexthop *nexthop;

	for (ALL_NEXTHOPS_PTR(nexthops, nexthop))
		if (CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE) &&
		    !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE))
			SET_FLAG(nexthop->flags, NEXTHOP_FLAG_FIB);
}

void zebra_sr_route_result(const struct zebra_dplane_ctx *ctx)
{
	if (dplane_ctx_get_steered_id(ctx) && dplane_ctx_is_skip_kernel(ctx))
		mark_installed(dplane_ctx_get_ng(ctx));
	if (dplane_ctx_get_op(ctx) == DPLANE_OP_ROUTE_DELETE &&
	    dplane_ctx_get_dest(ctx)->family == AF_INET6)
		zsr_backends_call(route_deleted);
}

static void set_status(const struct zsr_status *status)
{
	const struct zsr_status old = zsr_status;

	zsr_status = *status;
	if (old.label_limit != status->label_limit)
		zebra_sr_locators_changed();
	if (!IPV6_ADDR_SAME(&old.source, &status->source))
		zsr_bfdd_source_changed();
}

static uint32_t table_of(vrf_id_t vrf_id)
{
	const struct zebra_vrf *zvrf = zebra_vrf_lookup_by_id(vrf_id);

	return zvrf ? zvrf->table_id : 0;
}

static void sweep(struct event *event)
{
	zsr_backends_call(sweep);
}

void zebra_sr_sweep(void)
{
	if (zebra_router_in_shutdown())
		return;

	zsr_restart_end();
	zsr_routes_release_withheld();
	event_add_timer_msec(zrouter.master, sweep, NULL,
			     zrouter.graceful_restart ? SWEEP_DELAY_MSEC : 0, &t_sweep);
}

void zebra_sr_init(void)
{
	zsr_core = (struct zsr_core){ .loop = zrouter.master,
				      .lost = zsr_group_lost,
				      .counted = zsr_counter_add,
				      .status = set_status,
				      .policy = zsr_policy_in_force,
				      .table = table_of,
				      .replay = zsr_replay };
	sr_settings_default(&zsr_config.settings);
	zsr_config.main_table = rt_table_main_id;
	zsr_backends[0] = zsr_kernel_init();
	zsr_backends[1] = zsr_stream_init();

	zsr_route_init();
	zsr_install_init();
	zsr_pathd_init();
	zsr_bfdd_init();
	zsr_vty_init();
	zsr_northbound_init();
	zebra_sr_relay_answer(zsr_explain_query);
}

void zebra_sr_terminate(bool retain)
{
	zebra_sr_relay_answer(NULL);
	zsr_backends_call(finish, retain);
	zsr_pathd_finish();
	zsr_restart_end();
	zsr_bfdd_finish();
	zsr_binding_sids_finish();
	zsr_route_finish(retain);
	zsr_rnh_finish();
	zsr_northbound_finish();
	zsr_groups_finish();
	zsr_labels_finish();
	zsr_disinherit_all();
	sr_settings_free(&zsr_config.settings);
	event_cancel(&t_sweep);
}
