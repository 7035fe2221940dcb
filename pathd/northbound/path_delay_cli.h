// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for delay measurement, and its figures as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_DELAY_CLI_H
#define _FRR_PATH_DELAY_CLI_H

#include "lib/json.h"

#include "pathd/resolve/path_delay.h"

extern void path_delay_cli_init(void);
extern void path_delay_json(json_object *json, const struct path_delay *delay);

#endif /* _FRR_PATH_DELAY_CLI_H */
