// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for paths that pathd computes, and how their results are shown.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_COMPUTE_CLI_H
#define _FRR_PATH_COMPUTE_CLI_H

#include "lib/json.h"

#include "pathd/policy/path_policy.h"

struct vty;

extern void path_compute_cli_init(void);

/* Each does nothing for another path. */
extern void path_computed_json(json_object *json, const struct path_candidate *candidate);
extern void path_computed_show(struct vty *vty, const struct path_candidate *candidate);

#endif /* _FRR_PATH_COMPUTE_CLI_H */
