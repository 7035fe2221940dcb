// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colors and endpoints that the RIB's routes ask for.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_demand.h"

#include "zebra/srte/demand.h"

void zsr_demand(const struct zsr_key *key, bool has_routes)
{
	SR_EACH (color, key->colors, darr_len(key->colors)) {
		const struct sr_policy_key policy = { color->color, color->endpoint };

		if (has_routes)
			sr_demand_add(&policy);
		else
			sr_demand_remove(&policy);
	}
}
