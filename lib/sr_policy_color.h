// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colours of a service route, and the policy that they choose (RFC 9256 8).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_COLOR_H
#define _FRR_SR_POLICY_COLOR_H

#include "lib/ipaddr.h"

struct stream;
struct sr_policy_key;

/* The CO bits of a Color community (RFC 9830 3). */
enum sr_color_only {
	SR_MATCH_ENDPOINT,
	SR_MATCH_NULL_ENDPOINT,
	SR_MATCH_ANY_ENDPOINT,
};

struct sr_color {
	/* The gateway of the route's nexthop that has this colour. */
	struct ipaddr gate;
	/* The BGP next hop: the gateway, unless that is link-local or IPv4-mapped. */
	struct ipaddr endpoint;
	uint32_t color;
	enum sr_color_only match;
};

#define SR_COLORS_MAX 64

/* In a route or a nexthop update with ZAPI_MESSAGE_SR_COLORS. A gateway's highest comes first. */
struct sr_colors {
	uint8_t count;
	struct sr_color entries[SR_COLORS_MAX];
};

extern void sr_colors_encode(struct stream *s, const struct sr_color *entries, uint8_t count);
extern bool sr_colors_decode(struct stream *s, struct sr_colors *colors);

/* The first valid policy's key that is not before key, in sr_policy_key_cmp()'s order, or NULL. */
typedef const struct sr_policy_key *(*sr_policy_seek)(const struct sr_policy_key *key);

/* The policy for one colour, as in RFC 9256 8.8.1, or NULL. Colour 0 has none. */
extern const struct sr_policy_key *sr_color_match(const struct sr_color *color,
						  sr_policy_seek seek);

#endif /* _FRR_SR_POLICY_COLOR_H */
