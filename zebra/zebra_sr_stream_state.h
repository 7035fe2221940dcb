// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what the external data plane has been told, and what it has yet to be.
 */

#ifndef _FRR_ZEBRA_SR_STREAM_STATE_H
#define _FRR_ZEBRA_SR_STREAM_STATE_H

#include "zebra/zebra_sr_stream_encode.h"

/* Begins a replay, and follows all changes. wake() says that there is a step to take. */
extern void zsr_stream_state_start(void (*send)(struct zsr_packed message), void (*wake)(void));
/* Sends the oldest changes, after what they name. Returns whether more are waiting. */
extern bool zsr_stream_state_step(void);
extern void zsr_stream_state_stop(void);

struct zsr_stream_counts {
	size_t objects, routes, queued;
	bool replaying;
};

extern struct zsr_stream_counts zsr_stream_state_counts(void);

#endif /* _FRR_ZEBRA_SR_STREAM_STATE_H */
