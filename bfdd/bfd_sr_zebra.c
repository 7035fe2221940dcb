// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: bfdd's channel to zebra, for the encapsulation source and the ways of first labels.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_zebra.h"

DEFINE_MTYPE_STATIC(BFDD, SR_LABEL, "SR Policy first label");

PREDECL_RBTREE_UNIQ(first_labels);

struct first_label {
	struct first_labels_item item;
	struct sr_label_way way;
	size_t holders;
};

static int first_label_cmp(const struct first_label *a, const struct first_label *b)
{
	return numcmp(a->way.label, b->way.label);
}

DECLARE_RBTREE_UNIQ(first_labels, struct first_label, item, first_label_cmp);

static struct first_labels_head labels;
static struct sr_channel zebra;
static size_t holders;
static struct in6_addr source;
static bool source_known;
static void (*watch_session)(uint32_t id, bool wanted);

static struct first_label *label_find(mpls_label_t value)
{
	const struct first_label wanted = { .way.label = value };

	return first_labels_find(&labels, &wanted);
}

void bfd_sr_zebra_hold(const struct sr_stack *list)
{
	struct first_label *label;

	if (!holders++) {
		source_known = false;
		sr_channel_send32(&zebra, SR_RECORD_SOURCE_WATCH, true);
	}
	if (list->plane != SR_PLANE_MPLS)
		return;

	label = label_find(list->sids[0].label);
	if (!label) {
		label = XCALLOC(MTYPE_SR_LABEL, sizeof(*label));
		label->way.label = list->sids[0].label;
		first_labels_add(&labels, label);
		sr_channel_send32(&zebra, SR_RECORD_LABEL_WATCH, label->way.label);
	}
	label->holders++;
}

void bfd_sr_zebra_release(const struct sr_stack *list)
{
	struct first_label *label;

	if (!--holders)
		sr_channel_send32(&zebra, SR_RECORD_SOURCE_WATCH, false);

	label = list->plane == SR_PLANE_MPLS ? label_find(list->sids[0].label) : NULL;
	if (!label || --label->holders)
		return;
	sr_channel_send32(&zebra, SR_RECORD_LABEL_UNWATCH, label->way.label);
	first_labels_del(&labels, label);
	XFREE(MTYPE_SR_LABEL, label);
}

const struct in6_addr *bfd_sr_zebra_source(void)
{
	return source_known ? &source : NULL;
}

const struct sr_label_way *bfd_sr_zebra_way(const struct sr_stack *list)
{
	const struct first_label *label = label_find(list->sids[0].label);

	return label && label->way.ifindex ? &label->way : NULL;
}

void bfd_sr_zebra_listen(void (*watch)(uint32_t id, bool wanted), void (*changed)(void))
{
	watch_session = watch;
	zebra.changed = changed;
}

void bfd_sr_zebra_verdict(uint32_t id, bool up)
{
	sr_channel_send32(&zebra, up ? SR_RECORD_PROBE_UP : SR_RECORD_PROBE_DOWN, id);
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	struct first_label *label;
	struct sr_label_way way;

	if (type == SR_RECORD_SOURCE) {
		sr_get(r, &source, sizeof(source));
		source_known = !r->failed;
	} else if (type == SR_RECORD_LABEL_WAY) {
		sr_get_label_way(r, &way);
		label = r->failed ? NULL : label_find(way.label);
		if (label)
			label->way = way;
	} else if (type == SR_RECORD_PROBE_WATCH || type == SR_RECORD_PROBE_UNWATCH) {
		uint32_t id = sr_get32(r);

		if (!r->failed)
			watch_session(id, type == SR_RECORD_PROBE_WATCH);
	} else {
		r->failed = true;
	}
}

/* There is nothing to replay: sessions come after this channel, and go with it. */
void bfd_sr_zebra_init(struct zclient *zclient)
{
	zebra.remote = SR_DAEMON_ZEBRA;
	zebra.receive = receive;
	sr_client_open(zclient, &zebra);
}
