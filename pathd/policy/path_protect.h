// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the tree of paths and children from which zebra changes over to a backup.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_PROTECT_H
#define _FRR_PATH_PROTECT_H

#include "pathd/policy/path_policy.h"

/* Call it once selection is over, and for the active path's children first. */
extern void path_protect(struct path_policy *policy);
/* What zebra is to have: NULL without a backup, or if the tree is too large. */
extern struct sr_protection *path_protection(const struct path_policy *policy);
/* For "show": ready, in-use or too-large; else NULL. */
extern const char *path_protection_status(const struct path_policy *policy);

#endif /* _FRR_PATH_PROTECT_H */
