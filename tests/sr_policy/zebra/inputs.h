// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: a made-up router for zebra to resolve in.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_TESTS_SR_POLICY_ZEBRA_INPUTS_H
#define _FRR_TESTS_SR_POLICY_ZEBRA_INPUTS_H

#include "zebra/srte/resolve.h"

#include "tests/sr_policy/support.h"

#define ENDPOINT "2001:db8::1"
#define ALL	 0xff

/* The route's key: it starts with no nexthop. */
extern struct zsr_key key;

/* Adds a nexthop to the key, with that color. */
extern struct zsr_nexthop *via(const char *gate, uint32_t color);
extern void also_color(uint32_t color);

/* Adds a hop to ENDPOINT's policy: SIDs or labels with spaces between, "igp" or "drop". */
extern struct sr_policy_message *hop(uint32_t color, uint8_t classes, unsigned int percent,
				     const char *list);
/* The IGP reaches every address over one more link, and every label too, swapping it for that. */
extern void igp_link(ifindex_t ifindex, const char *gate, mpls_label_t label);

/* Resolves the key. The value lasts until the next call; NULL comes with the error. */
extern struct zsr_forwarding *resolve(struct zsr_error *error);
/* Appends a hop's text to a darr. */
extern void put_hop(char **text, const struct zsr_hop *hop);

extern int inputs_reset(void **state);

extern int test_resolve(void);
extern int test_layout(void);

#endif /* _FRR_TESTS_SR_POLICY_ZEBRA_INPUTS_H */
