// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's state as the messages of sr_policy_stream.proto.
 */

#ifndef _FRR_ZEBRA_SR_STREAM_ENCODE_H
#define _FRR_ZEBRA_SR_STREAM_ENCODE_H

#include "zebra/zebra_sr_policy.h"

/* A packed Message. It lasts until the next is made. */
struct zsr_packed {
	const uint8_t *data;
	size_t size;
};

/* It has no padding, and unused bytes are zero. */
struct zsr_route_key {
	uint32_t table;
	uint16_t family, length;
	uint8_t address[IPV6_MAX_BYTELEN];
};

extern struct zsr_packed zsr_encode_replay_start(void);
extern struct zsr_packed zsr_encode_replay_end(void);
extern struct zsr_packed zsr_encode_settings(void);
extern struct zsr_packed zsr_encode_policy(const struct zsr_policy *policy);
extern struct zsr_packed zsr_encode_policy_delete(const struct sr_policy_key *key);
extern struct zsr_packed zsr_encode_binding(const struct zsr_target *target);
extern struct zsr_packed zsr_encode_binding_delete(const struct sr_sid *sid);
extern struct zsr_packed zsr_encode_group(const struct zsr_target *target);
extern struct zsr_packed zsr_encode_group_delete(uint32_t id);
extern struct zsr_packed zsr_encode_route(const struct zsr_route_key *key, uint32_t group);
extern struct zsr_packed zsr_encode_route_delete(const struct zsr_route_key *key);
/* Packs into the caller's space, which the piece must fit with 16 more bytes. Returns the size. */
extern size_t zsr_encode_fragment(uint8_t *space, struct zsr_packed piece, bool last);

/* The policy that a binding or a group names for that leg, or NULL. */
extern const struct zsr_policy *zsr_encoded_policy(const struct zsr_target *target, size_t leg);

extern void zsr_encode_finish(void);

#endif /* _FRR_ZEBRA_SR_STREAM_ENCODE_H */
