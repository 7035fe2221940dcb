// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the Linux back end, as a provider of zebra's data plane.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The calls of backend.h only queue a task. The data plane's thread runs the tasks in batches,
 * before the routes that were queued after them. layout.c turns a forwarding value into the
 * objects of object.c, kernel.c writes those, and shared.c keeps what they all need. When
 * monitor.c finds damage, the main thread is asked for that value again.
 */

#include <zebra.h>

#include <linux/rtnetlink.h>

#include "zebra/srte/linux/hits.h"
#include "zebra/srte/linux/layout.h"
#include "zebra/srte/linux/monitor.h"
#include "zebra/srte/linux/netlink.h"
#include "zebra/srte/linux/nft.h"
#include "zebra/srte/linux/object.h"
#include "zebra/srte/linux/path_segment.h"
#include "zebra/srte/linux/queue.h"
#include "zebra/srte/linux/shared.h"
#include "zebra/srte/linux/system.h"

static void run_configure(void *arg)
{
	struct sr_settings *old = &zsr_linux.settings;
	const struct zsr_config *config = arg;

	if (old->table_base != config->settings.table_base ||
	    !prefix_same(&old->ipv6_range, &config->settings.ipv6_range) ||
	    !prefix_same(&old->ipv4_range, &config->settings.ipv4_range))
		zsr_linux.generation++;

	sr_settings_free(old);
	*old = config->settings;
	zsr_monitor_check(config->given);
}

static void configure(void)
{
	const struct sr_settings *settings = &zsr_config.settings;
	struct zsr_config copy = zsr_config;

	copy.settings.rules = NULL;
	copy.settings.local_path_segments = NULL;
	SR_EACH (rule, settings->rules, darr_len(settings->rules))
		darr_push(copy.settings.rules, *rule);
	SR_EACH (sid, settings->local_path_segments, darr_len(settings->local_path_segments))
		darr_push(copy.settings.local_path_segments, *sid);
	zsr_to_dplane(run_configure, &copy, sizeof(copy));
}

static void applied(void *change)
{
	((struct zsr_change *)change)->done(change);
}

static void run_apply(void *change)
{
	zsr_layout_apply(change);
	zsr_to_main(applied, change, 0);
}

static void apply(struct zsr_change *change)
{
	zsr_to_dplane(run_apply, change, 0);
}

static void run_remove(void *arg)
{
	const struct zsr_fib_key *key = arg;

	zsr_layout_remove(key->id, key->label);
}

static void remove_layout(uint32_t id, mpls_label_t block)
{
	const struct zsr_fib_key key = { .id = id, .label = block };

	zsr_to_dplane(run_remove, &key, sizeof(key));
}

static void counters_read(void *reading)
{
	((struct zsr_reading *)reading)->done(reading);
}

static void run_read_counters(void *reading)
{
	zsr_objects_count();
	zsr_path_segments_read(reading);
	zsr_hits_read(reading);
	zsr_to_main(counters_read, reading, 0);
}

static void read_counters(struct zsr_reading *reading)
{
	zsr_to_dplane(run_read_counters, reading, 0);
}

static void neighbor_found(void *neighbor)
{
	((struct zsr_neighbor *)neighbor)->done(neighbor);
}

static void run_find_neighbor(void *neighbor)
{
	zsr_neighbor_find(&((struct zsr_neighbor *)neighbor)->way);
	zsr_to_main(neighbor_found, neighbor, 0);
}

static void find_neighbor(struct zsr_neighbor *neighbor)
{
	zsr_to_dplane(run_find_neighbor, neighbor, 0);
}

/* A darr: what the sweep has yet to delete, unless a new owner takes it over first. */
static struct zsr_fib_key *stale;
static struct event *t_sweep;

/* Returns whether it is done. Without an event, it does not pause. */
static bool remove_stale(struct event *event)
{
	while (darr_len(stale)) {
		const struct zsr_fib_key key = darr_pop(stale);

		zsr_kernel_remove(&key, NULL);
		if (event && event_should_yield(event))
			return false;
	}
	darr_free(stale);
	return true;
}

static void find_stale(void)
{
	darr_free(stale);
	stale = zsr_fib_stale();
}

static void sweep_some(struct event *event)
{
	if (remove_stale(event))
		zsr_shared_sweep();
	else
		zsr_later(sweep_some, 0, &t_sweep);
	zsr_status_send();
}

static void run_sweep(void *unused)
{
	find_stale();
	zsr_later(sweep_some, 0, &t_sweep);
}

static void sweep(void)
{
	zsr_to_dplane(run_sweep, NULL, 0);
}

static void run_finish(void *retain)
{
	zsr_linux.retain = *(bool *)retain;
}

static void finish(bool retain)
{
	zsr_to_dplane(run_finish, &retain, sizeof(retain));
}

static void pass_on(struct zebra_dplane_ctx *ctx)
{
	enum dplane_op_e op = dplane_ctx_get_op(ctx);
	struct zsr_fib_key key = {};

	if (op == DPLANE_OP_ROUTE_INSTALL || op == DPLANE_OP_ROUTE_UPDATE) {
		/* Its group was refused, and zebra will send it again when it hears of that. */
		key.id = dplane_ctx_get_steered_id(ctx);
		if (key.id && !zsr_fib_has(&key))
			dplane_ctx_set_skip_kernel(ctx);
	} else if (op == DPLANE_OP_LSP_INSTALL || op == DPLANE_OP_LSP_UPDATE) {
		/* zebra's label table takes a stale label over. */
		key.label = dplane_ctx_get_in_label(ctx);
		zsr_fib_remove(&key, NULL);
	}
}

static int process(struct zebra_dplane_provider *provider)
{
	struct zebra_dplane_ctx *ctx;

	if (zsr_queue_run())
		zsr_status_send();
	while ((ctx = dplane_provider_dequeue_in_ctx(provider))) {
		pass_on(ctx);
		dplane_provider_enqueue_out_ctx(provider, ctx);
	}
	return 0;
}

static void run_start(void *unused)
{
	zsr_monitor_start();
}

static int start(struct zebra_dplane_provider *provider)
{
	zsr_netlink_start();
	zsr_to_dplane(run_start, NULL, 0);
	return 0;
}

/* The second call is on the main thread, and the data plane's has ended. */
static int stop(struct zebra_dplane_provider *provider, bool early)
{
	if (early)
		return 0;

	zsr_queue_finish();
	zsr_layouts_finish();
	zsr_objects_finish();
	find_stale();
	remove_stale(NULL);
	zsr_shared_finish();
	zsr_monitor_finish();
	zsr_hits_finish();
	zsr_nft_finish();
	zsr_queue_finish();
	sr_settings_free(&zsr_linux.settings);
	return 0;
}

const struct zsr_backend *zsr_kernel_init(void)
{
	static const struct zsr_backend backend = { .configure = configure,
						    .apply = apply,
						    .remove = remove_layout,
						    .read_counters = read_counters,
						    .find_neighbor = find_neighbor,
						    .route_deleted = zsr_monitor_route_deleted,
						    .sweep = sweep,
						    .finish = finish };

	sr_settings_default(&zsr_linux.settings);
	zsr_linux.main_table = zsr_config.main_table;
	dplane_provider_register("SR Policy", DPLANE_PRIO_PRE_KERNEL, DPLANE_PROV_FLAGS_DEFAULT,
				 start, process, stop, NULL, NULL);
	return &backend;
}
