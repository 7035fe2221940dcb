// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's state as the messages of sr_policy_stream.proto.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_STREAM_ENCODE_H
#define _FRR_ZEBRA_SRTE_STREAM_ENCODE_H

#include "zebra/srte/backend.h"

/* A packed Message. It lasts until the next is made. */
struct zsr_packed {
	const uint8_t *data;
	size_t size;
};

extern struct zsr_packed zsr_encode_replay_start(void);
extern struct zsr_packed zsr_encode_replay_end(void);
extern struct zsr_packed zsr_encode_settings(void);
extern struct zsr_packed zsr_encode_policy(const struct sr_policy_message *policy);
extern struct zsr_packed zsr_encode_policy_delete(const struct sr_policy_key *key);
extern struct zsr_packed zsr_encode_binding(const struct zsr_steering *steering);
extern struct zsr_packed zsr_encode_binding_delete(const struct sr_sid *sid);
extern struct zsr_packed zsr_encode_group(const struct zsr_steering *steering);
extern struct zsr_packed zsr_encode_group_delete(uint32_t id);
extern struct zsr_packed zsr_encode_route(const struct zsr_route_key *key, uint32_t group);
extern struct zsr_packed zsr_encode_route_delete(const struct zsr_route_key *key);
/* Packs into the caller's space, which the piece must fit with 16 more bytes. Returns the size. */
extern size_t zsr_encode_fragment(uint8_t *space, struct zsr_packed piece, bool last);

/* The policy that a binding or a group names for that nexthop, or NULL. */
extern const struct sr_policy_message *zsr_encoded_policy(const struct zsr_steering *steering,
							  size_t nexthop);

extern void zsr_encode_finish(void);

#endif /* _FRR_ZEBRA_SRTE_STREAM_ENCODE_H */
