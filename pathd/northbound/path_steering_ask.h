// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: gathers what zebra and bgpd know of a route, for "show sr-te steering".
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_STEERING_ASK_H
#define _FRR_PATH_STEERING_ASK_H

#include "lib/sr_policy_message.h"

/* What the vty that asked gets as its answer. */
struct path_steering_answer {
	struct sr_steering steering;
	/* For each nexthop: what it sends by the IGP is dropped. */
	bool igp_dropped[SR_COLORS_MAX];
	/* For each color, an enum sr_unused. */
	uint8_t unused[SR_COLORS_MAX];
};

/* They take zebra's SR_RECORD_STEERING_ANSWER, and bgpd's SR_RECORD_UNUSED. */
extern void path_steering_receive(struct sr_reader *r);
extern void path_steering_receive_unused(struct sr_reader *r);
extern void path_steering_fini(void);

#endif /* _FRR_PATH_STEERING_ASK_H */
