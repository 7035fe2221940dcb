// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what the external data plane has been told, and what it has yet to be.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_STREAM_STATE_H
#define _FRR_ZEBRA_SRTE_STREAM_STATE_H

#include "zebra/srte/stream/encode.h"

/* Begins a replay, and follows all changes. wake() says that there is a step to take. */
extern void zsr_stream_state_start(void (*send)(struct zsr_packed message), void (*wake)(void));
/* Sends the oldest changes, after what they name. Returns whether more are waiting. */
extern bool zsr_stream_state_step(void);
extern void zsr_stream_state_stop(void);

/* The back end's calls. */
extern void zsr_stream_settings(void);
extern void zsr_stream_policy(const struct sr_policy_key *key);
extern void zsr_stream_group(const struct zsr_steering *steering, bool gone);
extern void zsr_stream_route(const struct zsr_route_key *key, const struct zsr_steering *group);

struct zsr_stream_counts {
	size_t objects, routes, queued;
	bool replaying;
};

extern struct zsr_stream_counts zsr_stream_state_counts(void);

#endif /* _FRR_ZEBRA_SRTE_STREAM_STATE_H */
