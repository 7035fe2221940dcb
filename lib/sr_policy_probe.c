// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a liveness session for one segment list.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_probe.h"

void sr_put_probe(struct sr_writer *w, const struct sr_probe *probe)
{
	sr_put32(w, probe->id);
	sr_put8(w, probe->settings.mode);
	sr_put32(w, probe->settings.interval_ms);
	sr_put8(w, probe->settings.multiplier);
	sr_put32(w, probe->settings.discriminator);
	sr_put_address(w, &probe->endpoint);
	sr_put_stack(w, probe->list);
	if (probe->reverse)
		sr_put_stack(w, probe->reverse);
}

void sr_get_probe(struct sr_reader *r, struct sr_probe *probe)
{
	memset(probe, 0, sizeof(*probe));
	probe->id = sr_get32(r);
	probe->settings.mode = sr_get_upto(r, SR_PROBE_SBFD);
	probe->settings.interval_ms = sr_get32(r);
	probe->settings.multiplier = sr_get8(r);
	probe->settings.discriminator = sr_get32(r);
	sr_get_address(r, &probe->endpoint);
	probe->list = sr_get_stack(r);
	if (probe->list && r->left) {
		probe->reverse = sr_get_stack(r);
		r->failed |= probe->reverse && probe->reverse->plane != probe->list->plane;
	}
	r->failed |= !probe->settings.mode || !probe->settings.interval_ms ||
		     !probe->settings.multiplier;
}

void sr_probe_free(struct sr_probe *probe)
{
	sr_stack_unref(&probe->list);
	sr_stack_unref(&probe->reverse);
}

void sr_put_label_way(struct sr_writer *w, const struct sr_label_way *way)
{
	sr_put32(w, way->label);
	sr_put32(w, way->ifindex);
	sr_put_address(w, &way->gate);
	sr_put(w, &way->mac, sizeof(way->mac));
	sr_put8(w, way->count);
	SR_EACH (label, way->labels, way->count)
		sr_put32(w, *label);
}

void sr_get_label_way(struct sr_reader *r, struct sr_label_way *way)
{
	memset(way, 0, sizeof(*way));
	way->label = sr_get32(r);
	way->ifindex = (ifindex_t)sr_get32(r);
	sr_get_address(r, &way->gate);
	sr_get(r, &way->mac, sizeof(way->mac));
	way->count = sr_get_upto(r, MPLS_MAX_LABELS);
	SR_EACH (label, way->labels, way->count)
		*label = sr_get32(r);
}
