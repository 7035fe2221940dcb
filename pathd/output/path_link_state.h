// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a candidate path's state in the terms of BGP-LS (RFC 9857).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_LINK_STATE_H
#define _FRR_PATH_LINK_STATE_H

#include "pathd/policy/path_policy.h"

/* The descriptor that tells the path from all others. */
extern void path_link_state_put_descriptor(struct sr_writer *w,
					   const struct path_candidate *candidate);
/* The TLVs of its attribute. Selection must have caught up with its policy. */
extern void path_link_state_put_attribute(struct sr_writer *w,
					  const struct path_candidate *candidate);

#endif /* _FRR_PATH_LINK_STATE_H */
