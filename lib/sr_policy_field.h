// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the fields that several messages between daemons have.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Each sr_get_*() fails its reader on bad input.
 */

#ifndef _FRR_SR_POLICY_FIELD_H
#define _FRR_SR_POLICY_FIELD_H

#include "lib/prefix.h"
#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"
#include "lib/sr_policy_color.h"

extern void sr_put_key(struct sr_writer *w, const struct sr_policy_key *key);
extern void sr_get_key(struct sr_reader *r, struct sr_policy_key *key);
extern void sr_put_sid(struct sr_writer *w, const struct sr_sid *sid);
extern void sr_get_sid(struct sr_reader *r, struct sr_sid *sid);
extern void sr_put_prefix(struct sr_writer *w, const struct prefix *prefix);
extern void sr_get_prefix(struct sr_reader *r, struct prefix *prefix);
extern void sr_put_colors(struct sr_writer *w, const struct sr_color *entries, uint8_t count);
extern void sr_get_colors(struct sr_reader *r, struct sr_colors *colors);

#endif /* _FRR_SR_POLICY_FIELD_H */
