// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: works out what selection must know of a candidate path's lists and constituents.
 */

#ifndef _FRR_PATH_LEGS_H
#define _FRR_PATH_LEGS_H

#include "pathd/path_module.h"

extern void path_legs_start(void);

/* Around each change of a path's contents. */
extern void path_legs_init(struct path_candidate *candidate);
extern void path_legs_free(struct path_candidate *candidate);

/* Sets legs, edges and "waiting", and subscribes the path to all that they rest on. */
extern void path_legs_build(struct path_candidate *candidate, const struct path_options *options);

/* Whether any path waits for zebra's or bfdd's first answer. */
extern bool path_legs_waiting(void);

extern void path_legs_database_changed(void);

#endif /* _FRR_PATH_LEGS_H */
