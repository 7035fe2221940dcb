// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colours of a service route, and the policy that they choose.
 */

#include <zebra.h>

#include "lib/stream.h"
#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"
#include "lib/sr_policy_color.h"
#include "lib/sr_policy_message.h"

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

static const struct sr_policy_key *exactly(const struct sr_policy_key *key, sr_policy_seek seek)
{
	const struct sr_policy_key *found = seek(key);

	return found && !sr_policy_key_cmp(found, key) ? found : NULL;
}

/* Any endpoint will do, so take the lowest: the choice must not depend on arrival. */
static const struct sr_policy_key *in_family(const struct sr_policy_key *key, sr_policy_seek seek)
{
	const struct sr_policy_key *found = seek(key);

	if (found && found->color == key->color &&
	    found->endpoint.ipa_type == key->endpoint.ipa_type)
		return found;
	return NULL;
}

const struct sr_policy_key *sr_color_match(const struct sr_color *color, sr_policy_seek seek)
{
	struct sr_policy_key key = { color->color, color->endpoint };
	struct sr_policy_key same = { color->color }, other = { color->color };
	const struct sr_policy_key *found;

	if (!color->color)
		return NULL;
	same.endpoint.ipa_type = key.endpoint.ipa_type;
	other.endpoint.ipa_type = IS_IPADDR_V4(&key.endpoint) ? IPADDR_V6 : IPADDR_V4;

	found = exactly(&key, seek);
	if (found || color->match == SR_MATCH_ENDPOINT)
		return found;

	found = exactly(&same, seek);
	if (!found)
		found = exactly(&other, seek);
	if (found || color->match == SR_MATCH_NULL_ENDPOINT)
		return found;

	found = in_family(&same, seek);
	return found ? found : in_family(&other, seek);
}
