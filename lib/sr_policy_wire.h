// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the value of BGP's Tunnel Encapsulation attribute, and the SAFI 73 NLRI.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_WIRE_H
#define _FRR_SR_POLICY_WIRE_H

#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"
#include "lib/sr_policy_codes.h"

/* The name of what keeps that code point from having its value, or NULL. */
extern const char *sr_code_point_collision(const struct sr_code_points *codes,
					   enum sr_code_point point);

/* Returns NULL if the value is malformed. color is the NLRI's. */
extern struct sr_path *sr_wire_decode(const uint8_t *value, size_t length, uint32_t color,
				      const struct sr_code_points *codes,
				      struct sr_verdict *verdict);

/* Appends the value, and returns whether it fits its length fields. */
extern bool sr_wire_encode(struct sr_writer *w, const struct sr_path *path,
			   const struct sr_code_points *codes);

/* The fault that a receiver would find in this path. */
extern enum sr_fault sr_wire_check(const struct sr_path *path, uint32_t color);

struct sr_nlri {
	uint32_t distinguisher;
	struct sr_policy_key key;
};

/*
 * Reads one NLRI. SR_FAULT_TRUNCATED means that the following ones are lost too;
 * after any other fault the reader is at the next.
 */
extern enum sr_fault sr_nlri_decode(struct sr_reader *r, afi_t afi, struct sr_nlri *nlri);
extern void sr_nlri_encode(struct sr_writer *w, const struct sr_nlri *nlri);

#endif /* _FRR_SR_POLICY_WIRE_H */
