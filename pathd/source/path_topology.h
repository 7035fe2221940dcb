// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the IGPs' routers, which are the part of the TE database that paths are computed in.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_TOPOLOGY_H
#define _FRR_PATH_TOPOLOGY_H

#include "lib/hook.h"
#include "lib/sr_policy_reason.h"

#include "pathd/compute/path_network.h"

DECLARE_HOOK(path_topology_changed, (), ());

extern void path_topology_init(void);
extern void path_topology_fini(void);
/* Whether each IGP that is there has sent all that it has. */
extern bool path_topology_in_sync(void);

/*
 * The network of the best area that has this router and the endpoint, and the endpoint's node in
 * it. It is good until the next event. Returns why there is none.
 */
extern enum sr_reason path_topology_locate(enum sr_plane plane, const struct ipaddr *endpoint,
					   struct path_network **network, uint32_t *node);

#endif /* _FRR_PATH_TOPOLOGY_H */
