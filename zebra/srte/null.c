// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the back end where there is no Linux. It refuses everything, and says why.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/backend.h"

#define REASON "zebra cannot install SR Policies on this system: that needs Linux"

static void apply(struct zsr_change *change)
{
	zsr_fail(&change->error, REASON);
	change->done(change);
}

static void read_counters(struct zsr_reading *reading)
{
	reading->done(reading);
}

static void find_neighbor(struct zsr_neighbor *neighbor)
{
	neighbor->way.ifindex = 0;
	neighbor->done(neighbor);
}

const struct zsr_backend *zsr_kernel_init(void)
{
	static const struct zsr_backend backend = { .apply = apply,
						    .read_counters = read_counters,
						    .find_neighbor = find_neighbor };

	zsr_fail(&zsr_status.problem, REASON);
	return &backend;
}
