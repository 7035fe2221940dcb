// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: tells pathd why it has been given no path of a policy.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_EXPLAIN_H
#define _FRR_BGP_SR_EXPLAIN_H

#include "lib/sr_policy_channel.h"

/* Answers an SR_RECORD_UNUSED on that channel. */
extern void bgp_sr_explain(struct sr_channel *channel, struct sr_reader *r);

#endif /* _FRR_BGP_SR_EXPLAIN_H */
