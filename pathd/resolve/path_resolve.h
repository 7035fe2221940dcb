// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: resolution, which gives selection all that it must know of the network.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A path's lists get their SIDs from the TE database (path_sid_database.h), their reachability
 * from zebra (path_reach.h) and their liveness from bfdd (path_liveness.h). zebra also grants
 * binding SIDs (path_bsid.h). A path is a user of each answer that it rests on, and is resolved
 * again when that changes. Until the first answer has come, its policy waits.
 */

#ifndef _FRR_PATH_RESOLVE_H
#define _FRR_PATH_RESOLVE_H

#include "pathd/policy/path_policy.h"

extern void path_resolve(struct path_policy *policy);
extern void path_resolve_forget(struct path_candidate *candidate);
/* Whether any path waits for zebra's or bfdd's first answer. */
extern bool path_resolve_waiting(void);
extern int path_resolve_database_changed(void);

#endif /* _FRR_PATH_RESOLVE_H */
