// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sessions whose verdicts zebra watches, to change over without pathd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Such a session outlives its pathd for as long as zebra keeps that pathd's policies.
 */

#include <zebra.h>

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_session.h"
#include "bfdd/bfd_sr_watch.h"
#include "bfdd/bfd_sr_zebra.h"

DEFINE_MTYPE_STATIC(BFDD, SR_WATCH, "SR Policy session watch");

PREDECL_RBTREE_UNIQ(watches);

/* It lasts while it is owned or watched. zebra may ask before pathd does. */
struct watch {
	struct watches_item item;
	uint32_t id;
	bool owned, watched;
	bool answered, up;
};

static int watch_cmp(const struct watch *a, const struct watch *b)
{
	return numcmp(a->id, b->id);
}

DECLARE_RBTREE_UNIQ(watches, struct watch, item, watch_cmp);

static struct watches_head all;

static struct watch *get(uint32_t id)
{
	struct watch *watch = watches_find(&all, &(struct watch){ .id = id });

	if (!watch) {
		watch = XCALLOC(MTYPE_SR_WATCH, sizeof(*watch));
		watch->id = id;
		watches_add(&all, watch);
	}
	return watch;
}

static void collect(struct watch *watch)
{
	if (watch->owned || watch->watched)
		return;

	bfd_sr_session_delete(watch->id);
	watches_del(&all, watch);
	XFREE(MTYPE_SR_WATCH, watch);
}

static void tell(const struct watch *watch)
{
	if (watch->watched && watch->answered)
		bfd_sr_zebra_verdict(watch->id, watch->up);
}

void bfd_sr_watch_own(uint32_t id, bool owned)
{
	struct watch *watch = get(id);

	watch->owned = owned;
	watch->answered = false;
	collect(watch);
}

void bfd_sr_watch_disown_all(void)
{
	struct watch *watch;

	frr_each_safe (watches, &all, watch) {
		watch->owned = false;
		collect(watch);
	}
}

void bfd_sr_watch_report(uint32_t id, bool up)
{
	struct watch *watch = get(id);

	watch->answered = true;
	watch->up = up;
	tell(watch);
}

static void set_watched(uint32_t id, bool watched)
{
	struct watch *watch = get(id);

	watch->watched = watched;
	tell(watch);
	collect(watch);
}

static void unwatch_all(void)
{
	struct watch *watch;

	frr_each_safe (watches, &all, watch) {
		watch->watched = false;
		collect(watch);
	}
}

void bfd_sr_watch_init(void)
{
	bfd_sr_zebra_listen(set_watched, unwatch_all);
}

void bfd_sr_watch_finish(void)
{
	struct watch *watch;

	while ((watch = watches_pop(&all)))
		XFREE(MTYPE_SR_WATCH, watch);
}
