// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: "show sr-te steering".
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_STEERING_H
#define _FRR_PATH_STEERING_H

#include "pathd/northbound/path_steering_ask.h"

extern void path_steering_init(void);

#endif /* _FRR_PATH_STEERING_H */
