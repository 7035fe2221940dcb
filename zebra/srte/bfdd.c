// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells bfdd the encapsulation source, and where a first label leads; and hears its
 * verdicts on protected policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * bfdd may neither read the former nor make the kernel resolve a neighbor. Probes bypass the
 * neighbor table, so zebra keeps those entries fresh while bfdd has sessions.
 */

#include <zebra.h>

#include "zebra/zebra_router.h"
#include "zebra/srte/backend.h"
#include "zebra/srte/bfdd.h"
#include "zebra/srte/inputs.h"
#include "zebra/srte/relay.h"
#include "zebra/srte/verdict.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_PROBE_LABEL, "SR Policy probed label");

#define REVIEW_MSEC 1000
/* While a neighbor is being resolved; it doubles up to the above. */
#define RETRY_MSEC 4

PREDECL_RBTREE_UNIQ(probed_labels);

struct probed_label {
	struct probed_labels_item item;
	/* What bfdd was last told. */
	struct sr_label_way way;
	long delay_msec;
	struct event *t_review;
};

static int probed_label_cmp(const struct probed_label *a, const struct probed_label *b)
{
	return numcmp(a->way.label, b->way.label);
}

DECLARE_RBTREE_UNIQ(probed_labels, struct probed_label, item, probed_label_cmp);

static struct probed_labels_head labels;
static struct sr_channel bfdd;
static bool source_watched;

void zsr_bfdd_source_changed(void)
{
	if (!source_watched)
		return;
	sr_put(sr_channel_begin(&bfdd, SR_RECORD_SOURCE), &zsr_status.source,
	       sizeof(zsr_status.source));
	sr_channel_end(&bfdd);
}

static struct probed_label *label_find(mpls_label_t value)
{
	return probed_labels_find(&labels, &(struct probed_label){ .way.label = value });
}

static bool same_way(const struct sr_label_way *a, const struct sr_label_way *b)
{
	return a->ifindex == b->ifindex && !ipaddr_cmp(&a->gate, &b->gate) &&
	       !memcmp(&a->mac, &b->mac, sizeof(a->mac)) && a->count == b->count &&
	       !memcmp(a->labels, b->labels, sizeof(a->labels));
}

static void neighbor_found(struct zsr_neighbor *neighbor)
{
	struct probed_label *label = label_find(neighbor->way.label);
	struct sr_label_way way = neighbor->way;

	XFREE(MTYPE_SR_PROBE_LABEL, neighbor);
	if (!way.ifindex)
		way = (struct sr_label_way){ .label = way.label, .gate = way.gate };
	if (!label || same_way(&way, &label->way))
		return;

	label->way = way;
	sr_put_label_way(sr_channel_begin(&bfdd, SR_RECORD_LABEL_WAY), &way);
	sr_channel_end(&bfdd);
}

static void review_label(struct event *event)
{
	struct zsr_neighbor *neighbor = XCALLOC(MTYPE_SR_PROBE_LABEL, sizeof(*neighbor));
	struct probed_label *label = EVENT_ARG(event);
	const struct nexthop *nexthop = zsr_label_nexthop(label->way.label);
	struct sr_label_way *way = &neighbor->way;

	label->delay_msec = MIN(2 * label->delay_msec, REVIEW_MSEC);
	event_add_timer_msec(zrouter.master, review_label, label, label->delay_msec,
			     &label->t_review);

	*neighbor = (struct zsr_neighbor){ { .label = label->way.label }, neighbor_found };
	if (!nexthop) {
		neighbor_found(neighbor);
		return;
	}

	way->ifindex = nexthop->ifindex;
	way->gate = zsr_nexthop_gate(nexthop);
	for (size_t i = 0; nexthop->nh_label && i < nexthop->nh_label->num_labels; i++)
		if (way->count < MPLS_MAX_LABELS)
			way->labels[way->count++] = nexthop->nh_label->label[i];
	zsr_backends_call(find_neighbor, neighbor);
}

void zsr_bfdd_label_changed(mpls_label_t value)
{
	struct probed_label *label = label_find(value);

	if (!label)
		return;
	label->delay_msec = RETRY_MSEC;
	event_cancel(&label->t_review);
	event_add_event(zrouter.master, review_label, label, 0, &label->t_review);
}

static void unwatch(struct probed_label *label)
{
	if (!label)
		return;
	event_cancel(&label->t_review);
	probed_labels_del(&labels, label);
	XFREE(MTYPE_SR_PROBE_LABEL, label);
}

static void watch(mpls_label_t value)
{
	struct probed_label *label = XCALLOC(MTYPE_SR_PROBE_LABEL, sizeof(*label));

	unwatch(label_find(value));
	label->way.label = value;
	probed_labels_add(&labels, label);
	zsr_bfdd_label_changed(value);
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	uint32_t number = sr_get32(r);

	if (r->failed)
		return;

	if (type == SR_RECORD_LABEL_WATCH)
		watch(number);
	else if (type == SR_RECORD_LABEL_UNWATCH)
		unwatch(label_find(number));
	else if (type == SR_RECORD_PROBE_UP || type == SR_RECORD_PROBE_DOWN)
		zsr_verdict_set(number, type == SR_RECORD_PROBE_UP);
	else if (type != SR_RECORD_SOURCE_WATCH)
		r->failed = true;
	else
		source_watched = number;

	if (type == SR_RECORD_SOURCE_WATCH)
		zsr_bfdd_source_changed();
}

static int want_verdict(uint32_t probe, bool wanted)
{
	sr_channel_send32(&bfdd, wanted ? SR_RECORD_PROBE_WATCH : SR_RECORD_PROBE_UNWATCH, probe);
	return 0;
}

static void changed(void)
{
	source_watched = false;
	while (probed_labels_count(&labels))
		unwatch(probed_labels_first(&labels));
	if (bfdd.up)
		zsr_verdicts_replay();
}

void zsr_bfdd_init(void)
{
	bfdd.remote = SR_DAEMON_BFDD;
	bfdd.receive = receive;
	bfdd.changed = changed;
	hook_register(zsr_verdict_wanted, want_verdict);
	zebra_sr_relay_open(&bfdd);
}

void zsr_bfdd_finish(void)
{
	sr_channel_set_up(&bfdd, false);
}
