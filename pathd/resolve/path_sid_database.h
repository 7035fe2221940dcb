// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: segments looked up in pathd's traffic-engineering database (RFC 9256 5.1).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_SID_DATABASE_H
#define _FRR_PATH_SID_DATABASE_H

#include "lib/sr_policy.h"

/* The SID of a segment of type C to K; one without a plane if it is unknown. */
extern struct sr_sid path_sid_resolve(const struct sr_segment *segment);

/* Whether some node advertises that label or SRv6 SID. */
extern bool path_sid_exists(const struct sr_sid *sid);
/* Whether some node advertises it as its End or uN SID, which decapsulates nothing. */
extern bool path_sid_is_end(const struct sr_sid *sid);

#endif /* _FRR_PATH_SID_DATABASE_H */
