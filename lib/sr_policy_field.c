// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the fields that several messages between daemons have, a route's colors among them.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/stream.h"
#include "lib/sr_policy_field.h"

void sr_put_key(struct sr_writer *w, const struct sr_policy_key *key)
{
	sr_put32(w, key->color);
	sr_put_address(w, &key->endpoint);
}

void sr_get_key(struct sr_reader *r, struct sr_policy_key *key)
{
	key->color = sr_get32(r);
	sr_get_address(r, &key->endpoint);
	r->failed |= IS_IPADDR_NONE(&key->endpoint);
}

void sr_put_sid(struct sr_writer *w, const struct sr_sid *sid)
{
	sr_put8(w, sid->plane);
	if (sid->plane == SR_PLANE_MPLS)
		sr_put32(w, sid->value.label);
	else if (sid->plane == SR_PLANE_SRV6)
		sr_put(w, &sid->value.address, sizeof(sid->value.address));
}

void sr_get_sid(struct sr_reader *r, struct sr_sid *sid)
{
	memset(sid, 0, sizeof(*sid));
	sid->plane = sr_get_upto(r, SR_PLANE_SRV6);
	if (sid->plane == SR_PLANE_MPLS) {
		sid->value.label = sr_get32(r);
		r->failed |= sid->value.label > MPLS_LABEL_MAX;
	} else if (sid->plane == SR_PLANE_SRV6) {
		sr_get(r, &sid->value.address, sizeof(sid->value.address));
	}
}

void sr_put_prefix(struct sr_writer *w, const struct prefix *prefix)
{
	sr_put8(w, prefix_blen(prefix));
	sr_put(w, &prefix->u.prefix, prefix_blen(prefix));
	sr_put8(w, prefix->prefixlen);
}

void sr_get_prefix(struct sr_reader *r, struct prefix *prefix)
{
	struct ipaddr address;

	memset(prefix, 0, sizeof(*prefix));
	sr_get_address(r, &address);
	prefix->family = ipaddr_family(&address);
	memcpy(&prefix->u.prefix, &address.ip, prefix_blen(prefix));
	prefix->prefixlen = sr_get_upto(r, 8 * prefix_blen(prefix));
}

void sr_put_colors(struct sr_writer *w, const struct sr_color *entries, uint8_t count)
{
	sr_put8(w, count);
	SR_EACH (entry, entries, count) {
		sr_put_address(w, &entry->gate);
		sr_put_address(w, &entry->endpoint);
		sr_put32(w, entry->color);
		sr_put8(w, entry->match);
	}
}

void sr_get_colors(struct sr_reader *r, struct sr_colors *colors)
{
	colors->count = sr_get_upto(r, SR_COLORS_MAX);
	SR_EACH (entry, colors->entries, colors->count) {
		sr_get_address(r, &entry->gate);
		sr_get_address(r, &entry->endpoint);
		entry->color = sr_get32(r);
		entry->match = sr_get_upto(r, SR_MATCH_ANY_ENDPOINT);
		r->failed |= IS_IPADDR_NONE(&entry->endpoint);
	}
}

void sr_colors_encode(struct stream *s, const struct sr_color *entries, uint8_t count)
{
	struct sr_writer w = {};

	sr_put_colors(&w, entries, count);
	stream_put(s, w.data, w.length);
	sr_writer_free(&w);
}

bool sr_colors_decode(struct stream *s, struct sr_colors *colors)
{
	struct sr_reader r = sr_reader_of(stream_pnt(s), STREAM_READABLE(s));

	sr_get_colors(&r, colors);
	if (r.failed)
		return false;
	stream_forward_getp(s, STREAM_READABLE(s) - r.left);
	return true;
}
